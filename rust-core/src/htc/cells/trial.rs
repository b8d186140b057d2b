// SPDX-License-Identifier: GPL-2.0-or-later

//! Whether contention for data pays, as the sink sees it.
//!
//! While it works, few packets are left for the cells. Where hidden terminals defeat it, the cells
//! fill up, and would do better with its time as well.

/// The sink judges once so many of its cells have passed.
const SAMPLE: f64 = 128.0;
/// Contention has failed if more than this share of them was used.
const MAX_USED: f64 = 0.45;
/// The superframes for which it is then first closed. That doubles with each further failure.
const CLOSURE: u32 = 32;
const MAX_DOUBLINGS: u32 = 6;
/// So many good samples in a row make up for one failure.
const GOOD_SAMPLES: u32 = 16;

#[derive(Debug, Default)]
pub(super) struct Trial {
    passed: f64,
    used: f64,
    failures: u32,
    good_samples: u32,
    closed_until: u32,
    /// The load at the last failure. At half of that, contention is tried again at once.
    failed_at: f64,
}

impl Trial {
    /// A frame has come in one of the sink's cells.
    pub(super) fn count_use(&mut self) {
        self.used += 1.0;
    }

    /// Forgets the sample so far, since there has been no contention to judge.
    pub(super) fn restart(&mut self) {
        (self.passed, self.used) = (0.0, 0.0);
    }

    /// So many of the sink's `cells` have passed beside contention, under this `load`.
    pub(super) fn judge(&mut self, superframe: u32, cells: f64, load: f64) {
        self.passed += cells;
        if self.passed < SAMPLE {
            return;
        }
        if self.used > MAX_USED * self.passed {
            log::info!("contention has left {} of {:.0} cells in use", self.used, self.passed);
            self.closed_until = superframe + (CLOSURE << self.failures);
            self.failures = MAX_DOUBLINGS.min(self.failures + 1);
            (self.good_samples, self.failed_at) = (0, load);
        } else {
            self.good_samples = (self.good_samples + 1) % GOOD_SAMPLES;
            self.failures = self.failures.saturating_sub((self.good_samples == 0).into());
        }
        self.restart();
    }

    pub(super) fn allows_contention(&self, superframe: u32, load: f64) -> bool {
        superframe >= self.closed_until || load < self.failed_at / 2.0
    }
}
