//! Axes: their ranges and ticks.

use super::svg::{Anchor, Paint, Svg, TextStyle};

/// How values are spread along an axis.
#[derive(Debug, Clone, PartialEq)]
pub enum Scale {
    /// Evenly.
    Linear,
    /// By decades. Values must be above zero.
    Log,
    /// Value `n` stands for the `n`th of these names.
    Names(Vec<String>),
}

/// A scale that has been fitted to data, and to a span of pixels.
#[derive(Debug, Clone)]
pub(super) struct Ruler {
    log: bool,
    range: [f64; 2],
    pixels: [f64; 2],
    pub(super) ticks: Vec<(f64, String)>,
}

impl Ruler {
    /// Covers `values`, and ends on round numbers.
    pub(super) fn fit(scale: &Scale, values: &[f64], pixels: [f64; 2]) -> Self {
        let low = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let high = values.iter().copied().reduce(f64::max).unwrap_or(1.0);
        match scale {
            Scale::Names(names) => {
                let ticks = names.iter().enumerate().map(|(at, name)| (at as f64, name.clone()));
                Self {
                    log: false,
                    range: [-0.5, names.len() as f64 - 0.5],
                    pixels,
                    ticks: ticks.collect(),
                }
            }
            Scale::Log => {
                let first = low.log10().floor() as i32;
                let last = (high.log10().ceil() as i32).max(first + 1);
                let tick = |power: i32| {
                    let value = 10f64.powi(power);
                    (value, format!("{value:.*}", (-power).max(0) as usize))
                };
                let ticks =
                    (first..=last).step_by((last - first) as usize / 8 + 1).map(tick).collect();
                Self { log: true, range: [first.into(), last.into()], pixels, ticks }
            }
            Scale::Linear => {
                let pad = if high > low { 0.0 } else { (high.abs() / 2.0).max(1.0) };
                let (low, high) = (if low == 0.0 { low } else { low - pad }, high + pad);
                let whole = values.iter().all(|value| value.fract() == 0.0);
                let step = round_step(high - low, pixels);
                let step = if whole && high - low > 1.0 { step.max(1.0) } else { step };
                let range =
                    [(low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step];
                Self { log: false, range, pixels, ticks: ticks(range, step) }
            }
        }
    }

    /// Covers exactly `range`.
    pub(super) fn exact(range: [f64; 2], pixels: [f64; 2]) -> Self {
        let ticks = ticks(range, round_step(range[1] - range[0], pixels));
        Self { log: false, range, pixels, ticks }
    }

    /// The pixel of `value`, or of the nearest end.
    pub(super) fn at(&self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        let share = (value - self.range[0]) / (self.range[1] - self.range[0]);
        self.pixels[0] + share.clamp(0.0, 1.0) * (self.pixels[1] - self.pixels[0])
    }

    /// Draws it as a horizontal axis at `bottom`, with grid lines up to `top`.
    pub(super) fn draw_below(&self, svg: &mut Svg, [top, bottom]: [f64; 2], label: &str) {
        for (value, text) in &self.ticks {
            let x = self.at(*value);
            svg.line([x, top], [x, bottom], GRID_LINE);
            svg.line([x, bottom], [x, bottom + 4.0], OUTLINE);
            svg.text([x, bottom + 15.0], Anchor::Middle, text);
        }
        svg.text([(self.pixels[0] + self.pixels[1]) / 2.0, bottom + 36.0], Anchor::Middle, label);
    }

    /// Draws it as a vertical axis at `left`, with grid lines across to `right`.
    pub(super) fn draw_left(&self, svg: &mut Svg, [left, right]: [f64; 2], label: &str) {
        for (value, text) in &self.ticks {
            let y = self.at(*value);
            svg.line([left, y], [right, y], GRID_LINE);
            svg.line([left - 4.0, y], [left, y], OUTLINE);
            svg.text([left - 7.0, y], Anchor::End, text);
        }
        let middle = (self.pixels[0] + self.pixels[1]) / 2.0;
        let rotated = TextStyle { rotated: true, ..TextStyle::default() };
        svg.styled_text([-middle, 13.0], Anchor::Middle, rotated, label);
    }
}

const GRID_LINE: Paint = Paint::stroked("#e4e4e4");
pub(super) const OUTLINE: Paint = Paint::stroked("black").with_fill("none");

/// 1, 2 or 5 times a power of ten, so that ticks are at least 36 pixels apart.
fn round_step(span: f64, pixels: [f64; 2]) -> f64 {
    let least = span / ((pixels[1] - pixels[0]).abs() / 36.0).clamp(2.0, 10.0);
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= least * 0.999).unwrap_or(10.0) * power
}

fn ticks([low, high]: [f64; 2], step: f64) -> Vec<(f64, String)> {
    let places = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let steps = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
    steps
        .map(|count| count as f64 * step)
        .map(|value| (value, format!("{value:.places$}")))
        .collect()
}
