//! The drop-tail transmit queue.

use std::collections::VecDeque;

use super::{Access, Packet};
use crate::Instant;

/// A packet, and the progress of sending it.
#[derive(Debug)]
pub(super) struct Entry {
    pub(super) packet: Packet,
    pub(super) access: Access,
    /// Whether the policy or the priority has decided about RTS/CTS, so that no plan does.
    pub(super) rts_is_decided: bool,
    pub(super) expiry: Option<Instant>,
    /// Given when the data frame first goes on the air.
    pub(super) sequence: Option<u16>,
    pub(super) short_retries: u32,
    pub(super) long_retries: u32,
}

impl Entry {
    pub(super) fn new(packet: Packet, access: Access, expiry: Option<Instant>) -> Self {
        Self {
            packet,
            access,
            rts_is_decided: false,
            expiry,
            sequence: None,
            short_retries: 0,
            long_retries: 0,
        }
    }
}

/// The packet being sent stays at the head, and counts towards the limit.
#[derive(Debug)]
pub(super) struct Queue {
    entries: VecDeque<Entry>,
    limit: usize,
}

impl Queue {
    pub(super) fn new(limit: u32) -> Self {
        Self { entries: VecDeque::new(), limit: limit as usize }
    }

    /// Packets beyond a lower limit stay.
    pub(super) fn set_limit(&mut self, limit: u32) {
        self.limit = limit as usize;
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.entries.len() >= self.limit
    }

    pub(super) fn push(&mut self, entry: Entry) {
        debug_assert!(!self.is_full());
        self.entries.push_back(entry);
    }

    pub(super) fn head(&self) -> Option<&Entry> {
        self.entries.front()
    }

    pub(super) fn head_mut(&mut self) -> Option<&mut Entry> {
        self.entries.front_mut()
    }

    pub(super) fn pop(&mut self) -> Option<Packet> {
        self.entries.pop_front().map(|entry| entry.packet)
    }

    /// Takes out the oldest packet if it has expired, passing over a head that is on the air.
    pub(super) fn pop_expired(&mut self, now: Instant, head_in_use: bool) -> Option<Packet> {
        let oldest = usize::from(head_in_use);
        if self.entries.get(oldest)?.expiry? > now {
            return None;
        }
        self.entries.remove(oldest).map(|entry| entry.packet)
    }
}
