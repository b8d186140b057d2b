// SPDX-License-Identifier: GPL-2.0-or-later

//! Whether contention for data pays, as the sink sees it.
//!
//! While it works, few packets are left for the cells. Where hidden terminals defeat it, the cells
//! fill up, and would do better with its time as well. They are also full at first, with the packets
//! that were waiting when contention opened, so it has failed only if their use does not fall.

/// The sink judges once so many of its cells have passed.
const SAMPLE: f64 = 128.0;
/// Contention has failed if more than this share of them was used, and no less in the next sample.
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
    /// The share that was used in the sample before.
    last_share: f64,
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
        let share = self.used / self.passed;
        let before = std::mem::replace(&mut self.last_share, share);
        if before > MAX_USED && share >= before {
            log::info!("contention has left {} of {:.0} cells in use", self.used, self.passed);
            self.closed_until = superframe + (CLOSURE << self.failures);
            self.failures = MAX_DOUBLINGS.min(self.failures + 1);
            (self.good_samples, self.failed_at, self.last_share) = (0, load, 0.0);
        } else if share <= MAX_USED {
            self.good_samples = (self.good_samples + 1) % GOOD_SAMPLES;
            self.failures = self.failures.saturating_sub((self.good_samples == 0).into());
        }
        self.restart();
    }

    pub(super) fn allows_contention(&self, superframe: u32, load: f64) -> bool {
        superframe >= self.closed_until || load < self.failed_at / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether contention is still allowed after samples with these percentages of cells in use.
    fn survives(percentages: &[u32]) -> bool {
        let mut trial = Trial::default();
        for &percentage in percentages {
            (0..2 * percentage).for_each(|_| trial.count_use());
            trial.judge(0, 200.0, 1.0);
        }
        trial.allows_contention(1, 1.0)
    }

    #[test]
    fn contention_is_closed_for_full_cells_but_not_for_a_backlog_or_a_burst() {
        assert!(survives(&[95, 85, 80, 60, 40, 25]));
        assert!(survives(&[25, 55, 30, 35]));
        assert!(!survives(&[100, 100]));
        assert!(!survives(&[80, 70, 72]));
    }
}
