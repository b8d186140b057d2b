// SPDX-License-Identifier: GPL-2.0-or-later

//! When throughput has settled.

/// Seconds over which throughput is averaged.
const SMOOTHING_SECONDS: f64 = 5.0;
/// The final level is the mean of so many last seconds, or of the last third if that is less.
const FINAL_SECONDS: f64 = 100.0;
const TOLERANCE: f64 = 0.1;

/// The time in seconds after which the moving mean of `series` stays near its final level. It is
/// the start of the first such window.
pub(super) fn settling_time(series: &[f64], interval: f64) -> Option<f64> {
    let count = |seconds: f64| ((seconds / interval).round() as usize).max(1);
    let mean = |part: &[f64]| part.iter().sum::<f64>() / part.len() as f64;
    let level = mean(&series[series.len() - count(FINAL_SECONDS).min(series.len() / 3)..]);
    let mut windows = series.windows(count(SMOOTHING_SECONDS));
    let unsettled = windows.rposition(|window| (mean(window) / level - 1.0).abs() > TOLERANCE);
    (level > 0.0 && series.len() >= count(SMOOTHING_SECONDS))
        .then(|| unsettled.map_or(0, |last| last + 1) as f64 * interval)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_end_of_the_last_disturbance() {
        let mut series = [100.0; 60];
        assert_eq!(settling_time(&series, 1.0), Some(0.0));
        (series[0], series[1], series[20], series[30]) = (0.0, 0.0, 0.0, 60.0);
        assert_eq!(settling_time(&series, 1.0), Some(21.0));
        assert_eq!(settling_time(&[0.0; 60], 1.0), None);
        assert_eq!(settling_time(&[], 1.0), None);
    }
}
