//! Which cells make up a figure, and what its axes are called.

use crate::plot::Scale;
use crate::sweep::{Axis, Grid};

/// The cells that share their levels on every axis that is neither plotted nor compared.
#[derive(Debug, Clone)]
pub(super) struct Panel<'a> {
    grid: &'a Grid,
    levels: Vec<usize>,
}

impl<'a> Panel<'a> {
    pub(super) fn all(grid: &'a Grid) -> impl Iterator<Item = Self> {
        let panels =
            (0..grid.cells.len()).map(move |cell| Self { grid, levels: grid.levels(cell) });
        panels.filter(|it| {
            [grid.view.x, grid.view.compare].iter().flatten().all(|&at| it.levels[at] == 0)
        })
    }

    /// Its levels in words.
    pub(super) fn title(&self) -> String {
        let view = &self.grid.view;
        let axes = self.grid.axes.iter().zip(&self.levels).enumerate();
        let own = axes.filter(|(at, _)| Some(*at) != view.x && Some(*at) != view.compare);
        let parts =
            own.map(|(_, (axis, &at))| format!("{} = {}", axis.name, axis.levels[at].label));
        parts.collect::<Vec<_>>().join(", ")
    }

    pub(super) fn cell(&self, x: usize, series: usize) -> usize {
        let mut levels = self.levels.clone();
        for (axis, level) in [(self.grid.view.x, x), (self.grid.view.compare, series)] {
            if let Some(axis) = axis {
                levels[axis] = level;
            }
        }
        self.grid.cell(&levels)
    }
}

/// The labels of an axis's levels; without the axis, one that is empty.
pub(super) fn labels(grid: &Grid, axis: Option<usize>) -> Vec<&str> {
    axis.map_or(vec![""], |at| grid.axes[at].levels.iter().map(|it| it.label.as_str()).collect())
}

/// The names of the curves. A bare number or switch is given with its key.
pub(super) fn series_names(grid: &Grid) -> Vec<String> {
    let key = grid.view.compare.map_or("", |at| grid.axes[at].short_name());
    let bare = |label: &str| label.parse::<f64>().is_ok() || label.parse::<bool>().is_ok();
    let name = |label: &str| if bare(label) { format!("{key} = {label}") } else { label.into() };
    labels(grid, grid.view.compare).into_iter().map(name).collect()
}

/// A factor and a unit that make `largest`, which is in `base`, read well.
pub(super) fn unit_for(base: &str, largest: f64) -> (f64, &str) {
    match base {
        "bps" if largest >= 1e6 => (1e-6, "Mb/s"),
        "bps" => (1e-3, "kb/s"),
        "s" if largest < 1e-3 => (1e6, "µs"),
        "s" if largest < 10.0 => (1e3, "ms"),
        "J" if largest < 1e-3 => (1e6, "µJ"),
        "J" if largest < 1.0 => (1e3, "mJ"),
        "share" => (100.0, "%"),
        _ => (1.0, base),
    }
}

pub(super) fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

/// The horizontal axis of a study's figures.
#[derive(Debug)]
pub(super) struct HorizontalAxis {
    pub(super) label: String,
    pub(super) scale: Scale,
    /// Each level, and its position, from left to right.
    pub(super) positions: Vec<(usize, f64)>,
}

impl HorizontalAxis {
    pub(super) fn of(grid: &Grid) -> Self {
        let axis = grid.view.x.map(|at| &grid.axes[at]);
        let name = grid.view.x_label.clone().or(axis.map(default_label)).unwrap_or_default();
        let Some(axis) = axis.filter(|axis| axis.is_numeric()) else {
            let names: Vec<_> = labels(grid, grid.view.x).into_iter().map(str::to_owned).collect();
            let positions = (0..names.len()).map(|level| (level, level as f64)).collect();
            return Self { label: name, scale: Scale::Names(names), positions };
        };
        let numbers = || axis.levels.iter().filter_map(|level| level.number);
        let (low, high) = (numbers().fold(f64::MAX, f64::min), numbers().fold(f64::MIN, f64::max));
        let (factor, unit) = unit_for(axis.unit.as_deref().unwrap_or(""), high);
        let mut positions: Vec<_> = numbers().map(|number| number * factor).enumerate().collect();
        positions.sort_by(|a, b| a.1.total_cmp(&b.1));
        let by_decades = low > 0.0
            && high / low >= 100.0
            && positions[positions.len() / 2].1 < high * factor / 5.0;
        Self {
            label: with_unit(&name, unit),
            scale: if by_decades { Scale::Log } else { Scale::Linear },
            positions,
        }
    }
}

fn default_label(axis: &Axis) -> String {
    match (axis.name.split('.').next(), axis.short_name()) {
        (Some("flows"), "rate") => "Offered load".into(),
        (Some("flows"), "size") => "Payload (bytes)".into(),
        (Some("mac"), "queue") => "Queue (packets)".into(),
        (_, "kind") => axis.name.clone(),
        (_, name) => {
            let mut letters = name.chars().map(|c| if c == '_' { ' ' } else { c });
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
        }
    }
}
