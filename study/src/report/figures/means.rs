// SPDX-License-Identifier: GPL-2.0-or-later

//! Figures of means and paired ratios, along the study's horizontal axis or along the rings.

use std::collections::BTreeMap;

use super::drawing::{
    Figure, MAX_POINTS, curves, in_units, line_chart, per_panel, short_baseline_name,
};
use crate::escape::slug;
use crate::plot::{Chart, Scale, Series};
use crate::report::layout::{HorizontalAxis, Panel};
use crate::report::plotted::{Plotted, plotted};
use crate::report::{Data, Detail};
use crate::stats::Estimate;

/// The figures of each plotted metric in turn. One that [`by_ring`] draws has none here.
pub(super) fn by_metric(data: &Data) -> impl Iterator<Item = Vec<Figure>> {
    let own = data.own_details().count();
    let drawn_by_ring = ring_families(data).concat();
    plotted(data).into_iter().enumerate().map(move |(at, metric)| {
        if drawn_by_ring.iter().any(|(_, other)| *other == metric) {
            return Vec::new();
        }
        let stem = slug(if at < own { metric.key } else { metric.name });
        per_panel(data, &stem, "", |panel| mean_chart(data, panel, metric))
    })
}

/// Figures along the rings, at level `x` of the study's horizontal axis.
pub(super) fn by_ring(data: &Data, x: usize, condition: &str) -> Vec<Figure> {
    let figures = |mut family: RingFamily<'_>| {
        family.sort();
        let stem = format!("rings-{}", slug(family[0].1.name));
        per_panel(data, &stem, condition, |panel| ring_chart(data, panel, x, &family))
    };
    ring_families(data).into_iter().flat_map(figures).collect()
}

/// Each curve's throughput over that of the baseline.
pub(super) fn ratios(data: &Data) -> Vec<Figure> {
    per_panel(data, "throughput-ratio", "", |panel| {
        let series = curves_along_x(data, |x, series| data.throughput_ratio(panel.cell(x, series)));
        let y_label = format!("Throughput / {}", short_baseline_name(data));
        Chart { y_label, y_origin: 1.0, ..chart_along_x(data, series) }
    })
}

/// The same metric of several rings, each with its ring.
type RingFamily<'a> = Vec<(usize, Plotted<'a>)>;

/// The study's own metrics that are the same one of three rings or more.
fn ring_families(data: &Data) -> Vec<RingFamily<'_>> {
    let mut families = BTreeMap::<_, Vec<_>>::new();
    for (detail, metric) in data.own_details().zip(plotted(data)) {
        if let Some((ring, family)) = detail.ring() {
            families.entry(family).or_default().push((ring, metric));
        }
    }
    families.into_values().filter(|family| family.len() > 2).collect()
}

fn ring_chart(data: &Data, panel: &Panel<'_>, x: usize, family: &RingFamily<'_>) -> Chart {
    let series = measured_and_modelled(|key_of| {
        curves(data, |series| {
            let point = |(ring, metric): &(usize, Plotted<'_>)| {
                let metric = data.metric(&key_of(metric.key))?;
                Some((*ring as f64, data.mean(panel.cell(x, series), metric)?))
            };
            family.iter().filter_map(point).collect()
        })
    });
    in_units(Chart { markers: true, ..line_chart("Ring", Scale::Linear, series) }, family[0].1)
}

fn mean_chart(data: &Data, panel: &Panel<'_>, metric: Plotted<'_>) -> Chart {
    let series = measured_and_modelled(|key_of| {
        let index = data.metric(&key_of(metric.key));
        curves_along_x(data, |x, series| data.mean(panel.cell(x, series), index?))
    });
    in_units(chart_along_x(data, series), metric)
}

/// The curves of a metric, and then those that a model predicts for it, if one does. `curves` is
/// given the function that turns the metric's key into the one to draw.
fn measured_and_modelled(curves: impl Fn(fn(&str) -> String) -> Vec<Series>) -> Vec<Series> {
    let models = curves(Detail::model_of).into_iter().map(Series::into_model);
    curves(str::to_owned).into_iter().chain(models).collect()
}

/// The curves of `value(x, series)` along the study's horizontal axis.
fn curves_along_x(data: &Data, value: impl Fn(usize, usize) -> Option<Estimate>) -> Vec<Series> {
    let positions = HorizontalAxis::of(data.grid()).positions;
    let drawn = || positions.iter().step_by(positions.len().div_ceil(MAX_POINTS));
    curves(data, |series| drawn().filter_map(|&(x, at)| Some((at, value(x, series)?))).collect())
}

fn chart_along_x(data: &Data, series: Vec<Series>) -> Chart {
    let HorizontalAxis { label, scale, .. } = HorizontalAxis::of(data.grid());
    Chart { markers: true, ..line_chart(&label, scale, series) }
}
