// SPDX-License-Identifier: GPL-2.0-or-later

//! When throughput has settled.

use super::details::scenario_seconds;
use crate::run::RunResult;

/// Seconds over which throughput is averaged.
const SMOOTHING_SECONDS: f64 = 5.0;
/// The final level is the mean of so many last seconds, or of the last third if that is less.
const FINAL_SECONDS: f64 = 100.0;
const TOLERANCE: f64 = 0.1;

/// The time in seconds after which the moving mean of `series` stays near its final level. It is
/// the start of the first such window.
pub(super) fn settling_time(series: &[f64], interval: f64) -> Option<f64> {
    let count = |seconds: f64| ((seconds / interval).round() as usize).max(1);
    let level = mean(&series[series.len() - count(FINAL_SECONDS).min(series.len() / 3)..]);
    let mut windows = series.windows(count(SMOOTHING_SECONDS));
    let unsettled = windows.rposition(|window| (mean(window) / level - 1.0).abs() > TOLERANCE);
    (level > 0.0 && series.len() >= count(SMOOTHING_SECONDS))
        .then(|| unsettled.map_or(0, |last| last + 1) as f64 * interval)
}

/// A run's throughput in the first and in the second half of its measured time, if it has a record.
pub(super) fn halves(run: &RunResult) -> Option<[f64; 2]> {
    let warmup = scenario_seconds(run, "/warmup")? / scenario_seconds(run, "/interval")?;
    let measured = run.throughput_series_bps.get((warmup - 1e-9).ceil() as usize..)?;
    let half = Some(measured.len() / 2).filter(|&half| half > 0)?;
    Some([mean(&measured[..half]), mean(&measured[measured.len() - half..])])
}

fn mean(part: &[f64]) -> f64 {
    part.iter().sum::<f64>() / part.len() as f64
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
