// SPDX-License-Identifier: GPL-2.0-or-later

//! The superframe, as slots that are numbered from its first beacon (7.5.1.1).

use std::ops::Range;

use super::{SLOT, TURNAROUND, airtime, slots, wire};
use crate::{Duration, Instant};

/// aBaseSuperframeDuration, in slots.
const BASE: u64 = 48;

/// The part of the contention access periods in which a node may send.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Share {
    /// The superframes after which it repeats.
    pub cycle: u64,
    /// Which of them, counted from 0.
    pub turn: u64,
    /// Counted from the start of that one's contention access period. A frame that does not fit
    /// into them is never sent.
    pub slots: Range<u64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Superframe {
    origin: Instant,
    interval: u64,
    cap: Range<u64>,
}

impl Superframe {
    pub(crate) fn new(beacon_order: u32, superframe_order: u32, beacons: bool) -> Self {
        let first = if beacons { slots(airtime(wire::BEACON_LEN) + TURNAROUND) } else { 0 };
        Self {
            // A slot in, so that radios have time to wake.
            origin: Instant::ZERO + SLOT,
            interval: BASE << beacon_order,
            cap: first..BASE << superframe_order,
        }
    }

    /// Takes the clock from a beacon that began at `start`.
    pub(crate) fn align(&mut self, start: Instant) {
        self.origin = Instant::from_nanos(start.as_nanos() % self.period().as_nanos());
    }

    pub(crate) fn period(&self) -> Duration {
        SLOT * self.interval as u32
    }

    pub(crate) fn cap_len(&self) -> u64 {
        self.cap.end - self.cap.start
    }

    pub(crate) fn start_of(&self, slot: u64) -> Instant {
        self.origin + Duration::from_nanos(slot * SLOT.as_nanos())
    }

    /// The first slot that begins no earlier than `time`.
    pub(crate) fn slot_from(&self, time: Instant) -> u64 {
        slots(time - self.origin)
    }

    /// The number of the superframe that `time` is in.
    pub(crate) fn number(&self, time: Instant) -> u64 {
        (time - self.origin) / self.period()
    }

    pub(crate) fn beacon(&self, number: u64) -> Instant {
        self.start_of(number * self.interval)
    }

    /// The number of the first beacon for which a radio can still turn round at `now`.
    pub(crate) fn next_beacon(&self, now: Instant) -> u64 {
        let this = self.number(now);
        (this..).find(|&number| self.beacon(number) >= now + TURNAROUND).unwrap_or(this)
    }

    /// The first active period that ends after `time`, unless there is no inactive one.
    pub(crate) fn active(&self, time: Instant) -> Option<Range<Instant>> {
        let of = |number| self.beacon(number)..self.start_of(number * self.interval + self.cap.end);
        let this = (self.cap.end < self.interval).then(|| of(self.number(time)))?;
        Some(if time < this.end { this } else { of(self.number(time) + 1) })
    }

    /// The first run of slots from `slot` on in which a node may send.
    pub(crate) fn window(&self, slot: u64, share: Option<&Share>) -> Range<u64> {
        let whole = Share { cycle: 1, turn: 0, slots: 0..self.cap_len() };
        if share.is_none() && self.cap_len() == self.interval {
            return slot..u64::MAX;
        }
        let Share { cycle, turn, slots } = share.unwrap_or(&whole);
        let period = cycle * self.interval;
        let mut base = slot / period * period + turn * self.interval + self.cap.start;
        if base + slots.end <= slot {
            base += period;
        }
        (base + slots.start).max(slot)..base + slots.end
    }

    /// The slot at which a backoff of `count` from `slot` ends. It pauses between windows (7.5.1.4).
    pub(crate) fn count_down(&self, mut slot: u64, mut count: u64, share: Option<&Share>) -> u64 {
        loop {
            let window = self.window(slot, share);
            if count <= window.end - window.start {
                return window.start + count;
            }
            (slot, count) = (window.end, count - (window.end - window.start));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backoff_pauses_only_if_it_is_longer_than_what_is_left() {
        let share = Share { cycle: 1, turn: 0, slots: 10..20 };
        let end = |count| Superframe::new(0, 0, false).count_down(15, count, Some(&share));
        assert_eq!([4, 5, 6].map(end), [19, 20, 48 + 11]);
    }
}
