// SPDX-License-Identifier: GPL-2.0-or-later

//! One queue, and the backoff by which it contends.

use super::Access;
use super::backoff::Backoff;
use super::duplicates::DuplicateFilter;
use super::queue::Queue;

/// A station has one lane, or with [per-class queues](super::Priority::per_class_queue) one for
/// each class. Those contend side by side, as EDCA's access categories do (10.22.2).
#[derive(Debug)]
pub(super) struct Lane {
    pub(super) queue: Queue,
    pub(super) backoff: Backoff,
    /// The head of the queue found the medium idle, and has drawn no backoff.
    pub(super) immediate_access: bool,
    /// The lanes take sequence numbers in turn. That stands in for the TID of a QoS frame, by which
    /// a receiver knows a retry that frames of the other class have overtaken (10.3.2.11).
    pub(super) next_sequence: u16,
    pub(super) duplicates: DuplicateFilter,
    /// The rules while the queue is empty.
    idle_access: Access,
}

impl Lane {
    pub(super) fn new(index: u16, limit: u32, idle_access: Access) -> Self {
        Self {
            queue: Queue::new(limit),
            backoff: Backoff::default(),
            immediate_access: false,
            next_sequence: index,
            duplicates: DuplicateFilter::default(),
            idle_access,
        }
    }

    /// The rules that the backoff follows at present.
    pub(super) fn access(&self) -> Access {
        self.queue.head().map_or(self.idle_access, |entry| entry.access)
    }
}
