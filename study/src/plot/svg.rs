//! The few SVG elements that the figures need.

use std::fmt::{Arguments, Write};

use crate::escape::xml;

/// Where a text's position lies along it.
#[derive(Debug, Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// A drawing in progress. `style` arguments are attributes, and never a user's text.
#[derive(Debug, Default)]
pub(super) struct Svg(String);

/// About how wide `text` is in the 13 px font.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if c.is_lowercase() || c == ' ' { 6.6 } else { 8.6 }).sum()
}

impl Svg {
    pub(super) fn raw(&mut self, element: Arguments<'_>) {
        let _ = writeln!(self.0, "{element}");
    }

    pub(super) fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], style: &str) {
        self.raw(format_args!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" {style}/>"#));
    }

    pub(super) fn polyline(&mut self, points: impl Iterator<Item = [f64; 2]>, style: &str) {
        let points: Vec<_> = points.map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.raw(format_args!(r#"<polyline points="{}" fill="none" {style}/>"#, points.join(" ")));
    }

    pub(super) fn circle(&mut self, [x, y]: [f64; 2], radius: f64, style: &str) {
        self.raw(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" {style}/>"#));
    }

    /// A rectangle, with a tooltip unless that is empty.
    pub(super) fn rect(&mut self, [x, y]: [f64; 2], [w, h]: [f64; 2], style: &str, tooltip: &str) {
        let title = if tooltip.is_empty() {
            String::new()
        } else {
            format!("<title>{}</title>", xml(tooltip))
        };
        self.raw(format_args!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{w:.1}" height="{h:.1}" {style}>{title}</rect>"#
        ));
    }

    /// Text that is centred on `y`.
    pub(super) fn text(&mut self, [x, y]: [f64; 2], anchor: Anchor, style: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        self.raw(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" dy="0.35em" text-anchor="{anchor}" {style}>{}</text>"#,
            xml(text)
        ));
    }

    pub(super) fn finish(self, [width, height]: [f64; 2], description: &str) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"13\" role=\"img\" aria-label=\"{}\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            xml(description),
            self.0
        )
    }
}
