// SPDX-License-Identifier: GPL-2.0-or-later

//! A few values with their intervals, one above the other, against a marked value.

use super::axis::{OUTLINE, Ruler, Scale};
use super::svg::{Anchor, Paint, Svg, TextStyle, text_width};
use super::{BLUE, VERMILION};
use crate::stats::{Estimate, significant};

const WIDTH: f64 = 520.0;
const LEFT: f64 = 12.0;
const RIGHT: f64 = WIDTH - 12.0;
/// Leaves room for the labels of the outer ticks.
const INSET: f64 = 14.0;
const LINE_HEIGHT: f64 = 17.0;
const ROW_HEIGHT: f64 = 40.0;

/// One value of an [`IntervalChart`].
#[derive(Debug, Clone)]
pub(crate) struct IntervalRow {
    pub(crate) name: String,
    pub(crate) value: Estimate,
    /// It follows the value.
    pub(crate) remark: String,
}

#[derive(Debug, Clone)]
pub(crate) struct IntervalChart {
    pub(crate) title: String,
    /// The label of the axis.
    pub(crate) axis: String,
    /// The value that the rows are held against.
    pub(crate) mark: f64,
    pub(crate) mark_name: String,
    /// How far a band reaches to each side of the mark.
    pub(crate) margin: f64,
    pub(crate) rows: Vec<IntervalRow>,
}

impl IntervalChart {
    pub(crate) fn to_svg(&self) -> String {
        let mut svg = Svg::default();
        let title = wrapped(&self.title, (RIGHT - LEFT) / 1.1);
        for (line, text) in (0..).zip(&title) {
            let bold = TextStyle { bold: true, ..TextStyle::default() };
            svg.styled_text(
                [LEFT, 12.0 + LINE_HEIGHT * f64::from(line)],
                Anchor::Start,
                bold,
                text,
            );
        }
        let top = 26.0 + LINE_HEIGHT * title.len() as f64;
        let height = ROW_HEIGHT * self.rows.len() as f64;
        let band = [self.mark - self.margin, self.mark + self.margin];
        let values: Vec<_> =
            self.rows.iter().flat_map(|row| bounds(row.value)).chain(band).collect();
        let values = [values, vec![0.0]].concat();
        let x = Ruler::fit(&Scale::Linear, &values, [LEFT + INSET, RIGHT - INSET]);

        let [from, to] = band.map(|value| x.at(value));
        svg.rect([from, top], [to - from, height], Paint::filled("#e4e4e4"));
        x.draw_below(&mut svg, [top + height; 2], &self.axis);
        let at = x.at(self.mark);
        svg.line([at, top - 4.0], [at, top + height], Paint::stroked(VERMILION).with_width(1.8));
        let reach = text_width(&self.mark_name).min(RIGHT - LEFT) / 2.0;
        let name_at = [at.clamp(LEFT + reach, RIGHT - reach), top - 12.0];
        svg.text(name_at, Anchor::Middle, &self.mark_name);
        for (index, row) in (0..).zip(&self.rows) {
            row.draw(&mut svg, &x, top + ROW_HEIGHT * f64::from(index));
        }
        svg.rect([LEFT, top], [RIGHT - LEFT, height], OUTLINE);
        svg.finish([WIDTH, top + height + 48.0], &self.title)
    }
}

impl IntervalRow {
    fn draw(&self, svg: &mut Svg, x: &Ruler, top: f64) {
        let [low, high] = bounds(self.value);
        let number = |value| significant(value, 3);
        let mut text = number(self.value.value);
        if number(low) != number(high) {
            text += &format!(" ({} to {})", number(low), number(high));
        }
        let text = format!("{text}, {}", self.remark);
        let name = &wrapped(&self.name, RIGHT - LEFT - 20.0 - text_width(&text))[0];
        let more = if name.len() < self.name.trim().len() { "…" } else { "" };
        let style = TextStyle { outlined: true, ..TextStyle::default() };
        svg.styled_text(
            [LEFT + 6.0, top + 13.0],
            Anchor::Start,
            style,
            &format!("{name}{more}: {text}"),
        );

        let y = top + 29.0;
        svg.line([x.at(low), y], [x.at(high), y], Paint::stroked(BLUE).with_width(2.5));
        svg.circle([x.at(self.value.value), y], 4.5, Paint::filled(BLUE));
    }
}

fn bounds(value: Estimate) -> [f64; 2] {
    value.interval.map_or([value.value; 2], |(low, high)| [low, high])
}

/// The lines of a text within `width`, of which there is at least one.
fn wrapped(text: &str, width: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if text_width(line) + text_width(word) < width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
