//! A sequence chart: one lane per node, with what it sends and why it waits.

use std::collections::BTreeSet;

use super::axis::Ruler;
use super::svg::{Anchor, Paint, Svg, TextStyle, text_width};
use super::{BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION};
use crate::run::{Timeline, TimelineFrame, Window};

const WIDTH: f64 = 1000.0;
const LEFT: f64 = 70.0;
const LANE_HEIGHT: f64 = 30.0;
const FRAME_HEIGHT: f64 = 16.0;
const NAV: Paint = Paint::filled("#b0b0b0");
const BACKOFF: Paint = Paint::stroked("black").with_width(5.0).with_dashes("1 1.5");

/// Each kind of frame, its colour, and that of its label.
const FRAME_KINDS: [(&str, &str, &str); 11] = [
    ("RTS", ORANGE, "black"),
    ("CTS", SKY, "black"),
    ("DATA", BLUE, "white"),
    ("ACK", GREEN, "white"),
    ("S_CTS", PURPLE, "black"),
    ("S_ACK", "#f0e442", "black"),
    ("BA", "#005a41", "white"),
    ("BAR", "#8fd9c4", "black"),
    ("BEACON", PURPLE, "black"),
    ("COMMAND", ORANGE, "black"),
    ("OTHER", "#555555", "white"),
];

/// One run's part of the chart.
#[derive(Debug, Clone, Copy)]
pub struct Panel<'a> {
    /// What it shows.
    pub title: &'a str,
    /// What was recorded.
    pub window: Window,
    /// What happened.
    pub timeline: &'a Timeline,
}

/// What the spans below the frames show.
#[derive(Debug, Clone, Copy)]
enum Waits {
    NavAndBackoff,
    Sleep,
}

/// Draws panels of Wi-Fi one below the other.
pub fn timeline_chart(panels: &[Panel<'_>]) -> String {
    chart(panels, Waits::NavAndBackoff, "Frames, NAV and backoff of each node over time")
}

/// The same, for 802.15.4.
pub fn wpan_timeline_chart(panels: &[Panel<'_>]) -> String {
    chart(panels, Waits::Sleep, "Frames and sleep of each node over time")
}

fn chart(panels: &[Panel<'_>], waits: Waits, description: &str) -> String {
    let mut svg = Svg::default();
    legend(&mut svg, panels, waits);
    let bottom = panels.iter().fold(34.0, |top, panel| draw_panel(&mut svg, panel, top));
    svg.finish([WIDTH, bottom], description)
}

fn legend(svg: &mut Svg, panels: &[Panel<'_>], waits: Waits) {
    let mut at = LEFT;
    let mut item = |name: &str, draw: &dyn Fn(&mut Svg, f64)| {
        draw(svg, at);
        svg.text([at + 24.0, 16.0], Anchor::Start, name);
        at += 42.0 + text_width(name);
    };
    let frames = || panels.iter().flat_map(|panel| &panel.timeline.frames);
    for (name, colour, _) in
        FRAME_KINDS.iter().filter(|(name, ..)| frames().any(|it| it.kind == *name))
    {
        item(name, &|svg, x| svg.rect([x, 10.0], [18.0, 12.0], Paint::filled(colour)));
    }
    let bar = |svg: &mut Svg, x| svg.rect([x, 13.5], [18.0, 5.0], NAV);
    match waits {
        Waits::Sleep => item("asleep", &bar),
        Waits::NavAndBackoff => {
            item("NAV", &bar);
            item("backoff", &|svg, x| svg.line([x, 16.0], [x + 18.0, 16.0], BACKOFF));
        }
    }
    item("lost at the addressee", &|svg, x| cross(svg, [x + 10.0, 16.0]));
}

/// Returns where the panel ends.
fn draw_panel(svg: &mut Svg, panel: &Panel<'_>, top: f64) -> f64 {
    let Panel { title, window, timeline } = *panel;
    let (from, to) = (window.from.nanos(), window.to.nanos());
    let ruler = Ruler::exact([0.0, (to - from) as f64 / 1e6], [LEFT, WIDTH - 20.0]);
    let x = |nanos: u64| ruler.at((nanos as f64 - from as f64) / 1e6);
    let shown = |start: u64, end: u64| start < to && end > from;
    let lanes = top + 26.0;
    let nodes = window.first_node..=window.last_node;
    let lane = |node: u32| {
        nodes.contains(&node).then(|| lanes + LANE_HEIGHT * f64::from(node - nodes.start()))
    };
    let bottom = lanes + LANE_HEIGHT * nodes.clone().count() as f64;

    let channels: BTreeSet<_> = timeline.frames.iter().map(|frame| frame.channel).collect();
    let numbers: Vec<_> = channels.iter().map(u8::to_string).collect();
    let bold = TextStyle { bold: true, ..TextStyle::default() };
    svg.styled_text([LEFT, top + 12.0], Anchor::Start, bold, title);
    if !numbers.is_empty() {
        let on = format!("channel {}", numbers.join(", "));
        svg.text([WIDTH - 20.0, top + 12.0], Anchor::End, &on);
    }
    ruler.draw_below(svg, [lanes, bottom], &format!("Time after {} (ms)", window.from));
    for (node, y) in nodes.clone().filter_map(|node| Some((node, lane(node)?))) {
        svg.text([LEFT - 8.0, y + LANE_HEIGHT / 2.0], Anchor::End, &format!("node {node}"));
        svg.line([LEFT, y + LANE_HEIGHT], [WIDTH - 20.0, y + LANE_HEIGHT], Paint::stroked("#999"));
    }

    for span in timeline.navs.iter().filter(|span| shown(span.start, span.end)) {
        if let Some(y) = lane(span.node) {
            svg.rect([x(span.start), y + 23.0], [x(span.end) - x(span.start), 5.0], NAV);
        }
    }
    for span in timeline.countdowns.iter().filter(|span| shown(span.start, span.end)) {
        if let Some(y) = lane(span.node) {
            svg.line([x(span.start), y + 25.5], [x(span.end), y + 25.5], BACKOFF);
        }
    }
    let frames = || timeline.frames.iter().filter(|frame| shown(frame.start, frame.end));
    for (frame, y) in frames().filter_map(|frame| Some((frame, lane(frame.node)?))) {
        draw_frame(svg, frame, [x(frame.start), x(frame.end)], y + 5.0, channels.len() > 1);
    }
    for frame in frames().filter(|frame| frame.lost) {
        if let Some(y) = frame.to.and_then(lane) {
            let at = [(x(frame.start) + x(frame.end)) / 2.0, y + 5.0 + FRAME_HEIGHT / 2.0];
            if let Some(sender) = lane(frame.node) {
                let edge = sender + 5.0 + if sender < y { FRAME_HEIGHT } else { 0.0 };
                svg.line([at[0], edge], at, Paint::stroked(VERMILION));
            }
            cross(svg, at);
        }
    }
    bottom + 52.0
}

fn draw_frame(
    svg: &mut Svg,
    frame: &TimelineFrame,
    [start, end]: [f64; 2],
    y: f64,
    names_channel: bool,
) {
    let known = FRAME_KINDS.iter().find(|(name, ..)| *name == frame.kind);
    let (_, colour, label_colour) = known.unwrap_or(&FRAME_KINDS[2]);
    let to = frame.to.map_or("all".into(), |node| node.to_string());
    let tooltip = format!(
        "{} from {} to {to} on channel {}, {:.6} s to {:.6} s{}",
        frame.kind,
        frame.node,
        frame.channel,
        frame.start as f64 / 1e9,
        frame.end as f64 / 1e9,
        if frame.lost { ", lost" } else { "" }
    );
    let width = (end - start).max(0.5);
    svg.rect_with_tooltip([start, y], [width, FRAME_HEIGHT], Paint::filled(colour), Some(&tooltip));
    let on = if names_channel { format!(" ch{}", frame.channel) } else { String::new() };
    let labels = [format!("{} → {to}{on}", frame.kind), format!("→ {to}{on}"), on];
    if let Some(label) = labels.iter().find(|it| !it.is_empty() && text_width(it) * 0.8 < width) {
        let style = TextStyle {
            size: Some(10),
            colour: Some(label_colour),
            ignores_pointer: true,
            ..TextStyle::default()
        };
        svg.styled_text(
            [start + width / 2.0, y + FRAME_HEIGHT / 2.0],
            Anchor::Middle,
            style,
            label,
        );
    }
}

fn cross(svg: &mut Svg, at: [f64; 2]) {
    for (colour, width) in [("white", 4.5), (VERMILION, 2.0)] {
        svg.path(at, "m-4-4l8 8m0-8l-8 8", Paint::stroked(colour).with_width(width));
    }
}
