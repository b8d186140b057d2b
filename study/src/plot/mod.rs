//! Figures as SVG: self-contained, in black text on white, and legible without colour.

mod axis;
mod chart;
mod graph;
mod intervals;
mod map;
mod svg;
mod timeline;

pub use axis::Scale;
pub use chart::{Chart, Series};
pub(crate) use intervals::{IntervalChart, IntervalRow};
pub use map::topology_map;
pub use timeline::{Panel, timeline_chart, wpan_timeline_chart};

/// Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
const BLUE: &str = "#0072b2";
const VERMILION: &str = "#d55e00";
const GREEN: &str = "#009e73";
const PURPLE: &str = "#cc79a7";
const ORANGE: &str = "#e69f00";
const SKY: &str = "#56b4e9";
const BLACK: &str = "#000000";
