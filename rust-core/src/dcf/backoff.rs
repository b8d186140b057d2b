//! The backoff counter and the contention window (10.3.3, 10.3.4.3).

use super::Access;
use crate::{Duration, Instant};

/// The counter is not stepped slot by slot. It is brought up to date before each change to the
/// medium, which freezes it without an event.
#[derive(Debug)]
pub(super) struct Backoff {
    slots: u32,
    /// No slot that begins before this counts.
    counted_to: Instant,
    /// How often the window has doubled.
    stage: u32,
    /// Whether a slot counts as it begins, as under EDCA (10.22.2.4), instead of as it ends.
    counts_at_start: bool,
}

impl Backoff {
    pub(super) fn new(counts_at_start: bool) -> Self {
        Self { slots: 0, counted_to: Instant::ZERO, stage: 0, counts_at_start }
    }

    pub(super) fn start(&mut self, slots: u32, from: Instant) {
        self.slots = slots;
        self.counted_to = from;
    }

    /// Keeps any slot that begins before `until` from counting.
    pub(super) fn freeze(&mut self, until: Instant) {
        self.counted_to = self.counted_to.max(until);
    }

    pub(super) fn is_spent(&self) -> bool {
        self.slots == 0
    }

    pub(super) fn has_slots_left(&self) -> bool {
        self.slots > 0
    }

    /// Counts off the idle slots between `available` and `now`, and returns their span.
    pub(super) fn count_down(
        &mut self,
        available: Instant,
        now: Instant,
        slot: Duration,
    ) -> Option<(Instant, Instant)> {
        let start = available.max(self.counted_to);
        if now < start {
            return None;
        }
        let begun = u64::from(self.counts_at_start);
        let counted = ((now - start) / slot + begun).min(self.slots.into()) as u32;
        (counted > 0).then(|| {
            self.start(self.slots - counted, start + slot * counted);
            (start, self.counted_to)
        })
    }

    /// When the counter reaches zero, if the medium stays available from `available` on.
    pub(super) fn end(&self, available: Instant, slot: Duration) -> Instant {
        available.max(self.counted_to) + slot * self.slots
    }

    pub(super) fn window(&self, access: &Access) -> u32 {
        // After 16 doublings any window is at its largest.
        let doubled = ((u64::from(access.cw_min) + 1) << self.stage.min(16)) - 1;
        doubled.min(access.cw_max.into()) as u32
    }

    /// Doubles the window, or shrinks it if it has doubled `limit` times already.
    pub(super) fn double_window(&mut self, limit: u32) {
        self.stage = if self.stage < limit { self.stage + 1 } else { 0 };
    }

    pub(super) fn reset_window(&mut self) {
        self.stage = 0;
    }
}
