//! Curves with error bars, and distribution functions.

use super::axis::{OUTLINE, Ruler, Scale};
use super::svg::{Anchor, Paint, Svg, text_width};
use super::{BLACK, BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION};
use crate::stats::Estimate;

const WIDTH: f64 = 520.0;
const PLOT_HEIGHT: f64 = 250.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 20.0;

// The lengths differ, so that combinations do not repeat for a long time.
const COLOURS: [&str; 7] = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK];
const DASHES: [&str; 5] = ["none", "7 3", "2 3", "9 3 2 3", "4 4"];
const MARKERS: [&str; 6] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-4.5l4.5 8h-9z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 4.5l4.5-8h-9z",
    "m-4-4l8 8m0-8l-8 8",
];
const CROSS: usize = 5;

/// One curve.
#[derive(Debug, Clone)]
pub struct Series {
    /// Its name in the legend, where an empty one is left out.
    pub name: String,
    /// Which colour, dash and marker it has. Keep it the same from figure to figure.
    pub style: usize,
    /// Positions, and the values there.
    pub points: Vec<(f64, Estimate)>,
}

impl Series {
    /// The same as a model's curve, which has its colour, another dash, and no markers.
    pub fn into_model(self) -> Self {
        let name = self.name_with("model");
        let points = self.points.iter().map(|(x, y)| (*x, Estimate::exact(y.value))).collect();
        Self { name, style: self.style + COLOURS.len(), points }
    }

    /// The same as a curve that a paper states, which is dotted and has crosses.
    pub(crate) fn into_stated(self) -> Self {
        self.into_one_of_a_pair("stated", "2 3", CROSS)
    }

    /// The same as our own curve beside that, which is solid.
    pub(crate) fn into_ours(self) -> Self {
        let marker = self.style % CROSS;
        self.into_one_of_a_pair("ours", "none", marker)
    }

    /// It keeps its colour. Exact points get the marker too.
    fn into_one_of_a_pair(mut self, kind: &str, dashes: &str, marker: usize) -> Self {
        for (_, y) in self.points.iter_mut().filter(|(_, y)| y.runs == 0) {
            *y = Estimate { interval: None, runs: 1, ..*y };
        }
        let mut alike = (self.style..).step_by(COLOURS.len()).take(DASHES.len() * MARKERS.len());
        let style = alike.find(|style| {
            DASHES[style % DASHES.len()] == dashes && style % MARKERS.len() == marker
        });
        Self { name: self.name_with(kind), style: style.unwrap_or(self.style), ..self }
    }

    fn name_with(&self, kind: &str) -> String {
        format!("{}, {kind}", self.name).trim_start_matches(", ").into()
    }

    fn is_measured(&self) -> bool {
        self.points.iter().any(|(_, estimate)| estimate.runs > 0)
    }
}

/// A figure of several curves.
#[derive(Debug, Clone)]
pub struct Chart {
    /// The label of the horizontal axis, with its unit.
    pub x_label: String,
    /// Its scale.
    pub x_scale: Scale,
    /// The label of the vertical axis, with its unit.
    pub y_label: String,
    /// A value that the vertical axis must reach: 0 for amounts, 1 for ratios.
    pub y_origin: f64,
    /// Whether points get markers and error bars.
    pub markers: bool,
    /// The curves.
    pub series: Vec<Series>,
}

impl Chart {
    /// Draws it.
    pub fn to_svg(&self) -> String {
        let mut svg = Svg::default();
        let top = self.legend(&mut svg);
        let bottom = top + PLOT_HEIGHT;
        let points = || self.series.iter().flat_map(|series| &series.points);
        let xs: Vec<_> = points().map(|(x, _)| *x).collect();
        // A wide interval may reach below zero where no value can.
        let floor = if points().any(|(_, y)| y.value < 0.0) { f64::MIN } else { 0.0 };
        let ys =
            points().flat_map(|(_, y)| y.interval.map_or([y.value; 2], |(low, high)| [low, high]));
        let ys: Vec<_> = ys.map(|y| y.max(floor)).chain([self.y_origin]).collect();
        let inset = if self.markers { 12.0 } else { 0.0 };
        let x = Ruler::fit(&self.x_scale, &xs, [LEFT + inset, RIGHT - inset]);
        let y = Ruler::fit(&Scale::Linear, &ys, [bottom, top + 8.0]);
        x.draw_below(&mut svg, [top, bottom], &self.x_label);
        y.draw_left(&mut svg, [LEFT, RIGHT], &self.y_label);
        if self.y_origin != 0.0 {
            let level = y.at(self.y_origin);
            svg.line([LEFT, level], [RIGHT, level], Paint::stroked("#777"));
        }
        svg.rect([LEFT, top], [RIGHT - LEFT, PLOT_HEIGHT], OUTLINE);

        let by_name = matches!(self.x_scale, Scale::Names(_));
        for (index, series) in self.series.iter().enumerate() {
            // Names have no order, so their points stand side by side and are not joined.
            let shift = (index as f64 + 0.5) / self.series.len() as f64 - 0.5;
            let place = |at: f64| x.at(if by_name { at + 0.6 * shift } else { at });
            if !by_name {
                let line = series.points.iter().map(|(at, it)| [place(*at), y.at(it.value)]);
                svg.polyline(line, curve_paint(series.style));
            }
            for (at, estimate) in series.points.iter().filter(|_| self.has_markers(series)) {
                let at = place(*at);
                if let Some((low, high)) = estimate.interval {
                    error_bar(&mut svg, at, [y.at(low), y.at(high)], series.style);
                }
                marker(&mut svg, [at, y.at(estimate.value)], series.style);
            }
        }
        svg.finish([WIDTH, bottom + 50.0], &format!("{} against {}", self.y_label, self.x_label))
    }

    fn has_markers(&self, series: &Series) -> bool {
        self.markers && (series.is_measured() || matches!(self.x_scale, Scale::Names(_)))
    }

    /// Draws the legend above the plot, where it hides nothing, and returns where it ends.
    fn legend(&self, svg: &mut Svg) -> f64 {
        let (mut x, mut y) = (RIGHT, -4.0);
        for series in self.series.iter().filter(|series| !series.name.is_empty()) {
            let name: String = series.name.chars().take(55).collect();
            let width = 34.0 + text_width(&name) + 12.0;
            if x + width > WIDTH {
                (x, y) = (LEFT, y + 18.0);
            }
            if !matches!(self.x_scale, Scale::Names(_)) {
                svg.line([x, y], [x + 28.0, y], curve_paint(series.style));
            }
            if self.has_markers(series) {
                marker(svg, [x + 14.0, y], series.style);
            }
            svg.text([x + 34.0, y], Anchor::Start, &name);
            x += width;
        }
        y + 16.0
    }
}

fn colour_of(style: usize) -> Paint {
    Paint::stroked(COLOURS[style % COLOURS.len()])
}

fn curve_paint(style: usize) -> Paint {
    colour_of(style).with_width(1.8).with_dashes(DASHES[style % DASHES.len()])
}

/// For markers and error bars, which are thinner than their curve and never dashed.
fn point_paint(style: usize) -> Paint {
    colour_of(style).with_width(1.2).with_dashes("none")
}

fn error_bar(svg: &mut Svg, x: f64, [low, high]: [f64; 2], style: usize) {
    let capped_line = format!("m-3 0h6m-3 0V{high:.1}m-3 0h6");
    svg.path([x, low], &capped_line, point_paint(style).with_fill("none"));
}

/// Markers are hollow, so that curves that coincide can both be seen.
fn marker(svg: &mut Svg, at: [f64; 2], style: usize) {
    let paint = Paint { fill_opacity: Some(0.6), ..point_paint(style).with_fill("white") };
    svg.path(at, MARKERS[style % MARKERS.len()], paint);
}
