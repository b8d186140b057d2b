// SPDX-License-Identifier: GPL-2.0-or-later

//! How many packets a node has to send.

use crate::{Duration, Instant};

/// The unit of a [`Load`]'s time.
const TICK: Duration = Duration::from_millis(1);
/// The meter forgets half of what it has seen at so many packets, or after so many ticks.
const MEMORY: Load = Load { packets: 128, ticks: 32_000 };
/// So many packets are enough to show a sudden change.
const BURST: u8 = 16;

/// A count of packets, and the time that it took. The two together tell how sure their ratio is.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Load {
    /// The count.
    pub packets: u8,
    /// The time, in milliseconds.
    pub ticks: u16,
}

impl Load {
    fn seconds(self) -> f64 {
        // A few packets in a moment say little.
        let least = if self.packets < BURST { 100 } else { 10 };
        f64::from(self.ticks.max(least)) * TICK.as_secs_f64()
    }

    /// Packets a second.
    pub(super) fn rate(self) -> f64 {
        f64::from(self.packets) / self.seconds()
    }

    /// Whether it is far from `rate`, and further than Poisson arrivals would be by chance.
    pub(super) fn departs_from(self, rate: f64) -> bool {
        let (seen, expected) = (f64::from(self.packets), rate * self.seconds());
        let (less, more) = (seen.min(expected), seen.max(expected));
        more > 1.5 * less && more - less > 3.0 * more.sqrt()
    }

    /// Whether it says enough more than `reported` to be worth a frame.
    pub(super) fn outdates(self, reported: Self) -> bool {
        let is_surer = self.packets >= 8 && self.ticks / 8 > reported.ticks;
        is_surer || self.departs_from(reported.rate())
    }
}

#[derive(Debug)]
pub(super) struct LoadMeter {
    packets: u8,
    since: Instant,
    /// The same for the last few packets, which show a sudden rise.
    burst: (u8, Instant),
}

impl LoadMeter {
    pub(super) fn new(now: Instant) -> Self {
        Self { packets: 0, since: now, burst: (0, now) }
    }

    pub(super) fn count(&mut self, now: Instant) {
        let before = self.read(now);
        self.packets += 1;
        self.burst = if self.burst.0 == 0 { (1, now) } else { (self.burst.0 + 1, self.burst.1) };
        if self.burst.0 == BURST {
            let (packets, since) = std::mem::replace(&mut self.burst, (0, now));
            let ticks = ((now - since) / TICK).min(MEMORY.ticks.into()) as u16;
            if (Load { packets, ticks }).departs_from(before.rate()) {
                (self.packets, self.since) = (packets, since);
            }
        }
    }

    pub(super) fn read(&mut self, now: Instant) -> Load {
        while self.packets >= MEMORY.packets || (now - self.since) / TICK >= MEMORY.ticks.into() {
            self.packets /= 2;
            self.since = now - Duration::from_nanos((now - self.since).as_nanos() / 2);
        }
        Load { packets: self.packets, ticks: ((now - self.since) / TICK) as u16 }
    }
}
