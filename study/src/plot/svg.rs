//! The few SVG elements that the figures need.
//!
//! maud writes them and escapes their text. An empty element ends in `{}`, because XML needs the
//! end tag that `;` would leave out.

use maud::{Markup, html};

use crate::escape::printable;

/// Where a text's position lies along it.
#[derive(Debug, Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// How a shape is filled and outlined. What is not set has SVG's default.
#[derive(Debug, Clone, Copy)]
pub(super) struct Paint {
    pub(super) fill: Option<&'static str>,
    pub(super) fill_opacity: Option<f64>,
    pub(super) stroke: Option<&'static str>,
    pub(super) stroke_width: Option<f64>,
    pub(super) dashes: Option<&'static str>,
}

impl Paint {
    const UNSET: Self =
        Self { fill: None, fill_opacity: None, stroke: None, stroke_width: None, dashes: None };

    pub(super) const fn filled(colour: &'static str) -> Self {
        Self::UNSET.with_fill(colour)
    }

    pub(super) const fn stroked(colour: &'static str) -> Self {
        Self { stroke: Some(colour), ..Self::UNSET }
    }

    pub(super) const fn with_fill(self, colour: &'static str) -> Self {
        Self { fill: Some(colour), ..self }
    }

    pub(super) const fn with_width(self, pixels: f64) -> Self {
        Self { stroke_width: Some(pixels), ..self }
    }

    pub(super) const fn with_dashes(self, pattern: &'static str) -> Self {
        Self { dashes: Some(pattern), ..self }
    }
}

/// How a text differs from the plain one, which is black and 13 px high.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct TextStyle {
    pub(super) size: Option<u8>,
    pub(super) colour: Option<&'static str>,
    pub(super) bold: bool,
    /// Gives it a white edge, so that it can be read across lines.
    pub(super) outlined: bool,
    /// Turns it, and the axes of its position, a quarter to the left.
    pub(super) rotated: bool,
    /// Lets the tooltip of the shape below it show.
    pub(super) ignores_pointer: bool,
}

/// A drawing in progress.
#[derive(Debug, Default)]
pub(super) struct Svg {
    elements: Vec<Markup>,
}

/// About how wide `text` is in the 13 px font.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if c.is_lowercase() || c == ' ' { 6.6 } else { 8.6 }).sum()
}

/// A position or a length, to a tenth of a pixel.
fn rounded(pixels: f64) -> String {
    format!("{pixels:.1}")
}

impl Svg {
    fn add(&mut self, element: Markup) {
        self.elements.push(element);
    }

    /// A path that begins at `[x, y]`, and goes on by SVG's path `commands`.
    pub(super) fn path(&mut self, [x, y]: [f64; 2], commands: &str, paint: Paint) {
        self.add(html! {
            path d={ "M" (rounded(x)) " " (rounded(y)) (commands) }
                fill=[paint.fill] fill-opacity=[paint.fill_opacity] stroke=[paint.stroke]
                stroke-width=[paint.stroke_width] stroke-dasharray=[paint.dashes] {}
        });
    }

    pub(super) fn line(&mut self, from: [f64; 2], [x, y]: [f64; 2], paint: Paint) {
        self.path(from, &format!("L{x:.1} {y:.1}"), paint);
    }

    /// A line through `points`, which is never filled.
    pub(super) fn polyline(&mut self, points: impl Iterator<Item = [f64; 2]>, paint: Paint) {
        let points: Vec<_> = points.map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.add(html! {
            polyline points=(points.join(" ")) fill="none" stroke=[paint.stroke]
                stroke-width=[paint.stroke_width] stroke-dasharray=[paint.dashes] {}
        });
    }

    pub(super) fn circle(&mut self, [x, y]: [f64; 2], radius: f64, paint: Paint) {
        self.add(html! {
            circle cx=(rounded(x)) cy=(rounded(y)) r=(radius)
                fill=[paint.fill] fill-opacity=[paint.fill_opacity] stroke=[paint.stroke]
                stroke-width=[paint.stroke_width] stroke-dasharray=[paint.dashes] {}
        });
    }

    pub(super) fn rect(&mut self, corner: [f64; 2], size: [f64; 2], paint: Paint) {
        self.rect_with_tooltip(corner, size, paint, None);
    }

    pub(super) fn rect_with_tooltip(
        &mut self,
        [x, y]: [f64; 2],
        [width, height]: [f64; 2],
        paint: Paint,
        tooltip: Option<&str>,
    ) {
        self.add(html! {
            rect x=(rounded(x)) y=(rounded(y)) width=(rounded(width)) height=(rounded(height))
                fill=[paint.fill] fill-opacity=[paint.fill_opacity] stroke=[paint.stroke]
                stroke-width=[paint.stroke_width] stroke-dasharray=[paint.dashes]
            {
                @if let Some(tooltip) = tooltip { title { (tooltip) } }
            }
        });
    }

    /// Text that is centred on the height of `at`.
    pub(super) fn text(&mut self, at: [f64; 2], anchor: Anchor, text: &str) {
        self.styled_text(at, anchor, TextStyle::default(), text);
    }

    pub(super) fn styled_text(
        &mut self,
        [x, y]: [f64; 2],
        anchor: Anchor,
        style: TextStyle,
        text: &str,
    ) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        self.add(html! {
            text x=(rounded(x)) y=(rounded(y)) dy="0.35em" text-anchor=(anchor)
                font-size=[style.size] fill=[style.colour]
                font-weight=[style.bold.then_some("bold")]
                stroke=[style.outlined.then_some("white")] stroke-width=[style.outlined.then_some(3)]
                paint-order=[style.outlined.then_some("stroke")]
                transform=[style.rotated.then_some("rotate(-90)")]
                pointer-events=[style.ignores_pointer.then_some("none")]
            { (text) }
        });
    }

    pub(super) fn finish(self, size: [f64; 2], description: &str) -> String {
        let [width, height] = size.map(|pixels| format!("{pixels:.0}"));
        let drawing = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
                viewBox={ "0 0 " (width) " " (height) } font-family="Helvetica, Arial, sans-serif"
                font-size="13" role="img" aria-label=(description)
            {
                "\n" rect width="100%" height="100%" fill="white" {} "\n"
                @for element in &self.elements { (element) "\n" }
            }
            "\n"
        };
        printable(&drawing.into_string())
    }
}
