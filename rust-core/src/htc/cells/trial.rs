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
/// Contention would take time from the cells, so it does not open while more than this share is used.
const BACKLOG: f64 = 0.7;
/// The superframes for which it is first closed after a failure. That doubles with each further failure.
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
    has_backlog: bool,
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

    /// Forgets the sample so far, since the layout is changing.
    pub(super) fn restart(&mut self) {
        (self.passed, self.used) = (0.0, 0.0);
    }

    /// Packets are piling up, since the cells have little time.
    pub(super) fn expect_backlog(&mut self) {
        (self.has_backlog, self.last_share) = (true, 0.0);
        self.restart();
    }

    /// Counts so many `cells`, and returns the share in use if that completes a sample.
    fn sample(&mut self, cells: f64) -> Option<f64> {
        self.passed += cells;
        let share = (self.passed >= SAMPLE).then(|| self.used / self.passed)?;
        self.restart();
        Some(share)
    }

    /// So many of the sink's `cells` have passed without contention.
    pub(super) fn watch(&mut self, cells: f64) {
        if let Some(share) = self.sample(cells) {
            (self.has_backlog, self.last_share) = (share > BACKLOG, 0.0);
        }
    }

    /// So many of the sink's `cells` have passed beside contention, under this `load`.
    pub(super) fn judge(&mut self, superframe: u32, cells: f64, load: f64) {
        let Some(share) = self.sample(cells) else { return };
        let before = std::mem::replace(&mut self.last_share, share);
        if before > MAX_USED && share >= before {
            log::info!("contention has left {:.0}% of the cells in use", 100.0 * share);
            self.closed_until = superframe + (CLOSURE << self.failures);
            self.failures = MAX_DOUBLINGS.min(self.failures + 1);
            (self.good_samples, self.failed_at, self.last_share) = (0, load, 0.0);
        } else if share <= MAX_USED {
            self.good_samples = (self.good_samples + 1) % GOOD_SAMPLES;
            self.failures = self.failures.saturating_sub((self.good_samples == 0).into());
        }
    }

    pub(super) fn allows_contention(&self, superframe: u32, load: f64) -> bool {
        !self.has_backlog && (superframe >= self.closed_until || load < self.failed_at / 2.0)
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

    #[test]
    fn contention_opens_only_once_the_cells_have_caught_up() {
        let mut trial = Trial::default();
        trial.expect_backlog();
        for (used, is_allowed) in [(190, false), (80, true)] {
            (0..used).for_each(|_| trial.count_use());
            trial.watch(200.0);
            assert_eq!(trial.allows_contention(1, 1.0), is_allowed);
        }
    }
}
