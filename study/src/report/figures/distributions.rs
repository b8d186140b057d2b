// SPDX-License-Identifier: GPL-2.0-or-later

//! Figures of how delay, throughput and the change over the baseline are distributed.

use super::drawing::{
    Figure, MAX_POINTS, MAX_SERIES, curves, line_chart, per_panel, short_baseline_name,
};
use crate::plot::{Chart, Scale};
use crate::report::Data;
use crate::report::layout::{Panel, series_names, unit_for};
use crate::report::metrics::standard_index;
use crate::report::plotted::{DELAY, Plotted, THROUGHPUT};
use crate::stats::Estimate;

/// With fewer runs, their distribution says little.
const MIN_RUNS_FOR_CDF: u32 = 5;

/// All of them, at level `x` of the study's horizontal axis.
pub(super) fn figures(data: &Data, x: usize, condition: &str) -> Vec<Figure> {
    [
        per_panel(data, "delay-cdf", condition, |panel| delay_cdf(data, panel, x)),
        per_panel(data, "throughput-cdf", condition, |panel| throughput_cdf(data, panel, x)),
        per_panel(data, "throughput-gain", condition, |panel| {
            gain_ccdf(data, panel, x, THROUGHPUT)
        }),
        per_panel(data, "delay-increase", condition, |panel| gain_ccdf(data, panel, x, DELAY)),
    ]
    .concat()
}

fn delay_cdf(data: &Data, panel: &Panel<'_>, x: usize) -> Chart {
    let series = curves(data, |series| {
        let percentiles = data.delays(panel.cell(x, series)).iter().zip(0..);
        let point = |(delay, percent): (&f64, u8)| {
            (delay * 1e3, Estimate::exact(f64::from(percent) / 100.0))
        };
        percentiles.map(point).filter(|(millis, _)| *millis > 0.0).collect()
    });
    let chart = line_chart("Delay (ms)", Scale::Log, series);
    Chart { y_label: "Cumulative share of packets".into(), ..chart }
}

fn throughput_cdf(data: &Data, panel: &Panel<'_>, x: usize) -> Chart {
    let sorted = |series| {
        let samples =
            data.samples(panel.cell(x, series), standard_index(THROUGHPUT.key)).iter().copied();
        let mut samples: Vec<_> = samples.filter(|sample| !sample.is_nan()).collect();
        samples.sort_by(f64::total_cmp);
        samples
    };
    let count = series_names(data.grid()).len().min(MAX_SERIES);
    let (factor, unit) = unit_for("bps", (0..count).flat_map(sorted).fold(0.0, f64::max));
    let series = curves(data, |series| {
        let steps = staircase(&sorted(series)).into_iter();
        steps.map(|(bps, below)| (bps * factor, Estimate::exact(below))).collect()
    });
    let chart = line_chart(&format!("Throughput ({unit})"), Scale::Linear, series);
    Chart { y_label: "Cumulative share of runs".into(), ..chart }
}

/// For each change over the baseline, the share of paired runs that have at least that.
fn gain_ccdf(data: &Data, panel: &Panel<'_>, x: usize, metric: Plotted<'_>) -> Chart {
    let baseline = data.grid().view.baseline;
    let samples = |series| data.samples(panel.cell(x, series), standard_index(metric.key));
    let series = curves(data, |series| {
        let gains = samples(series)
            .iter()
            .zip(samples(baseline))
            .map(|(own, base)| 100.0 * (own / base - 1.0));
        let mut gains: Vec<_> =
            gains.filter(|gain| gain.is_finite() && series != baseline).collect();
        gains.sort_by(f64::total_cmp);
        let steps = staircase(&gains).into_iter();
        steps.map(|(gain, below)| (gain, Estimate::exact(1.0 - below))).collect()
    });
    let x_label = format!("{}: change over {} (%)", metric.name, short_baseline_name(data));
    let chart = line_chart(&x_label, Scale::Linear, series);
    Chart { y_label: "Share of runs with at least that".into(), ..chart }
}

/// The corners of the cumulative distribution of sorted samples, if there are enough of them.
fn staircase(samples: &[f64]) -> Vec<(f64, f64)> {
    let runs = if samples.len() < MIN_RUNS_FOR_CDF as usize { 0 } else { samples.len() };
    let stride = runs.div_ceil(MAX_POINTS).max(1);
    let step = |at: usize| {
        [at, (at + stride).min(runs)].map(|below| (samples[at], below as f64 / runs as f64))
    };
    (0..runs).step_by(stride).flat_map(step).collect()
}
