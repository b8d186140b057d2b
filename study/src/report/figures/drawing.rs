// SPDX-License-Identifier: GPL-2.0-or-later

//! What every kind of figure shares: a curve for each compared level, and a chart for each panel.

use crate::escape::slug;
use crate::plot::{Chart, Scale, Series};
use crate::report::Data;
use crate::report::layout::{Panel, series_names, unit_for, with_unit};
use crate::report::plotted::Plotted;
use crate::stats::Estimate;

// More would make the page unreadable. summary.csv has every cell.
pub(in crate::report) const MAX_PANELS: usize = 24;
pub(in crate::report) const MAX_SERIES: usize = 14;
pub(super) const MAX_POINTS: usize = 500;

/// A finished figure.
#[derive(Debug, Clone)]
pub struct Figure {
    /// Its file's name within `figures/`.
    pub file: String,
    /// What it shows, beyond what its axes say.
    pub caption: String,
    /// The drawing.
    pub svg: String,
}

/// A figure for each panel whose `chart` has a point. Their files' names begin with `stem`, and
/// their captions end with `condition`.
pub(super) fn per_panel(
    data: &Data,
    stem: &str,
    condition: &str,
    chart: impl Fn(&Panel<'_>) -> Chart,
) -> Vec<Figure> {
    let figure = |(index, panel): (usize, Panel<'_>)| {
        let mut chart = chart(&panel);
        chart.series.retain(|series| !series.points.is_empty());
        let title = panel.title();
        let file = match title.as_str() {
            "" => format!("{stem}.svg"),
            _ => format!("{stem}-{}-{}.svg", index + 1, slug(&title)),
        };
        let parts: Vec<_> = [&title, condition].into_iter().filter(|it| !it.is_empty()).collect();
        (!chart.series.is_empty()).then(|| Figure {
            file,
            caption: parts.join(", "),
            svg: chart.to_svg(),
        })
    };
    Panel::all(data.grid()).take(MAX_PANELS).enumerate().filter_map(figure).collect()
}

/// A curve for each compared level, of the `points` that its place gives.
pub(super) fn curves(data: &Data, points: impl Fn(usize) -> Vec<(f64, Estimate)>) -> Vec<Series> {
    let names = series_names(data.grid()).into_iter().take(MAX_SERIES).enumerate();
    names.map(|(style, name)| Series { name, style, points: points(style) }).collect()
}

/// A chart without markers, whose vertical axis begins at 0 and has no label yet.
pub(super) fn line_chart(x_label: &str, x_scale: Scale, series: Vec<Series>) -> Chart {
    let (x_label, y_label) = (x_label.into(), String::new());
    Chart { x_label, x_scale, y_label, y_origin: 0.0, markers: false, series }
}

/// Scales a chart whose values are in the metric's base unit, and labels it.
pub(super) fn in_units(mut chart: Chart, metric: Plotted<'_>) -> Chart {
    let points = chart.series.iter().flat_map(|series| &series.points);
    let (factor, unit) =
        unit_for(metric.base_unit, points.map(|(_, y)| y.value).fold(0.0, f64::max));
    for (_, y) in chart.series.iter_mut().flat_map(|series| &mut series.points) {
        *y = y.scaled(factor);
    }
    Chart { y_label: with_unit(metric.name, unit), ..chart }
}

/// The name of the baseline's curve, cut short to fit in an axis's label.
pub(super) fn short_baseline_name(data: &Data) -> String {
    series_names(data.grid())[data.grid().view.baseline].chars().take(24).collect()
}
