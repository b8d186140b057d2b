// SPDX-License-Identifier: GPL-2.0-or-later

//! How long to wait for a neighbour's network-layer ACK. RFC 4728 (8.3.3) asks for TCP's
//! estimator, which is that of RFC 6298.

use crate::Duration;

/// A neighbour's delays, in seconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct AckTimer {
    smoothed: f64,
    variation: f64,
}

impl AckTimer {
    pub(super) fn new(first: Duration) -> Self {
        Self { smoothed: first.as_secs_f64(), variation: first.as_secs_f64() / 2.0 }
    }

    pub(super) fn add(&mut self, delay: Duration) {
        let error = delay.as_secs_f64() - self.smoothed;
        self.variation += (error.abs() - self.variation) / 4.0;
        self.smoothed += error / 8.0;
    }

    /// From a tenth of `usual` to four times it. It doubles with each retransmission.
    pub(super) fn timeout(&self, usual: Duration, retransmissions: u32) -> Duration {
        let usual = usual.as_secs_f64();
        let first = (self.smoothed + 4.0 * self.variation).max(usual / 10.0);
        let seconds = (first * f64::from(1 << retransmissions.min(8))).min(4.0 * usual);
        Duration::from_nanos((seconds * 1e9).round() as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_rfc_6298_within_its_bounds() {
        let (ms, usual) = (Duration::from_millis, Duration::from_millis(500));
        let mut timer = AckTimer::new(ms(80));
        assert_eq!(timer.timeout(usual, 0), ms(80 + 4 * 40));
        // The variation becomes 3/4 × 40 + 1/4 × 80, and the mean 7/8 × 80 + 1/8 × 160.
        timer.add(ms(160));
        let timeouts = [0, 1, 2, 3].map(|retransmissions| timer.timeout(usual, retransmissions));
        assert_eq!(timeouts, [290, 580, 1160, 2000].map(ms));
        assert_eq!(AckTimer::new(ms(1)).timeout(usual, 0), ms(50));
    }
}
