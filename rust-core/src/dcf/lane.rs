// SPDX-License-Identifier: GPL-2.0-or-later

//! One queue, and the backoff by which it contends.

use super::backoff::Backoff;
use super::duplicates::DuplicateFilter;
use super::queue::Queue;
use super::{Access, Category, Class, Config, Packet};

/// A station has one lane; or with [per-class queues](super::Priority::per_class_queue) one for
/// each class; or under QoS one for each category. Those contend side by side (10.22.2).
#[derive(Debug)]
pub(super) struct Lane {
    pub(super) category: Category,
    pub(super) queue: Queue,
    pub(super) backoff: Backoff,
    /// The head of the queue found the medium idle, and has drawn no backoff.
    pub(super) immediate_access: bool,
    /// Without QoS, the lanes take sequence numbers in turn. That stands in for the TID, by which a
    /// receiver knows a retry that frames of the other class have overtaken (10.3.2.11).
    pub(super) next_sequence: u16,
    pub(super) duplicates: DuplicateFilter,
    /// The rules while the queue is empty.
    idle_access: Access,
}

impl Lane {
    /// A station's lanes, the favoured one last.
    pub(super) fn all(config: &Config) -> Vec<Self> {
        let new = |category, class, next_sequence| Self {
            category,
            queue: Queue::new(config.contention(category).queue_limit),
            backoff: Backoff::new(config.edca.is_some()),
            immediate_access: false,
            next_sequence,
            duplicates: DuplicateFilter::default(),
            idle_access: config.access_in(category, class, false),
        };
        if config.edca.is_some() {
            let class = |it| if it == Category::Voice { Class::Command } else { Class::Data };
            return Category::ALL.map(|category| new(category, class(category), 0)).into();
        }
        let classes = config.priority.lanes().iter().zip(0..);
        classes.map(|(&class, index)| new(Category::BestEffort, class, index)).collect()
    }

    /// Takes the settings that `fresh`, a new lane for the same place, has.
    pub(super) fn reconfigure(&mut self, fresh: &Self, config: &Config) {
        self.idle_access = fresh.idle_access;
        self.queue.set_limit(config.contention(self.category).queue_limit);
    }

    /// The place among those of the lane that `packet` joins.
    pub(super) fn place_of(config: &Config, packet: &Packet) -> usize {
        if config.edca.is_some() {
            return packet.category() as usize;
        }
        config.priority.lanes().iter().position(|&class| class == packet.class).unwrap_or(0)
    }

    /// The rules that the backoff follows at present.
    pub(super) fn access(&self) -> Access {
        self.queue.head().map_or(self.idle_access, |entry| entry.access)
    }
}
