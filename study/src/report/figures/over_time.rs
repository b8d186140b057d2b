// SPDX-License-Identifier: GPL-2.0-or-later

//! Figures of throughput over time.

use super::drawing::{Figure, MAX_SERIES, curves, in_units, line_chart, per_panel};
use crate::plot::{Chart, Scale, Series};
use crate::report::Data;
use crate::report::layout::series_names;
use crate::report::plotted::THROUGHPUT;
use crate::stats::Estimate;

/// The total of each curve, and then the flows of each, at level `x` of the horizontal axis.
pub(super) fn figures(data: &Data, x: usize, condition: &str) -> Vec<Figure> {
    let mut figures = per_panel(data, "series", condition, |panel| {
        time_chart(curves(data, |series| points(data, panel.cell(x, series), None)))
    });
    for (series, name) in series_names(data.grid()).iter().take(MAX_SERIES).enumerate() {
        let stem = format!("flows-{}", series + 1);
        let condition = [condition, name].join(", ");
        figures.extend(per_panel(data, &stem, condition.trim_matches([',', ' ']), |panel| {
            time_chart(flow_curves(data, panel.cell(x, series)))
        }));
    }
    figures
}

fn time_chart(series: Vec<Series>) -> Chart {
    in_units(line_chart("Time (s)", Scale::Linear, series), THROUGHPUT)
}

/// A curve for each flow of a cell. A lone flow gets none, because it is the total.
fn flow_curves(data: &Data, cell: usize) -> Vec<Series> {
    let curve = |flow| Series {
        name: format!("flow {flow}"),
        style: flow,
        points: points(data, cell, Some(flow)),
    };
    match data.series(cell).flows() {
        1 => Vec::new(),
        flows => (0..flows).map(curve).collect(),
    }
}

/// The throughput of one flow, or of all.
fn points(data: &Data, cell: usize, flow: Option<usize>) -> Vec<(f64, Estimate)> {
    data.series(cell).points(flow).map(|(time, bps)| (time, Estimate::exact(bps))).collect()
}
