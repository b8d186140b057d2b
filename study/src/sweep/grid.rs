//! A study with every scenario resolved. It is stored with the results, which so stand alone.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::Study;
use crate::files::FORMAT;
use crate::input::Node;
use crate::input::units::{BitRate, Length, Power, Quantity, Time};
use crate::run::Versions;
use crate::scenario::{self, Checked, Topology};
use crate::{Error, Result, parallel};

/// One value of a varied key, or one named variant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Level {
    /// As the study writes it.
    pub label: String,
    /// In the axis's unit, if every level of the axis is a number.
    pub number: Option<f64>,
}

/// One thing that a study varies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// A dotted path, or the name of a set of variants.
    pub name: String,
    /// `bps`, `s`, `m` or `dBm`, if its levels are such quantities.
    pub unit: Option<String>,
    /// Its levels, in the study's order.
    pub levels: Vec<Level>,
}

impl Axis {
    pub(super) fn new(name: &str, labels: Vec<String>) -> std::result::Result<Self, String> {
        let mut seen = HashSet::new();
        if let Some(twice) = labels.iter().find(|label| !seen.insert(label.as_str())) {
            return Err(format!("lists {twice} twice"));
        } else if labels.is_empty() {
            return Err("is empty. List at least one value".into());
        }
        type Parse = fn(&str) -> Option<f64>;
        let kinds: [(Option<&str>, Parse); 5] = [
            (None, |text| text.parse().ok().filter(|number: &f64| number.is_finite())),
            (Some("bps"), BitRate::parse),
            (Some("s"), |text| Some(Time::parse(text)? / 1e9)),
            (Some("m"), Length::parse),
            (Some("dBm"), Power::parse),
        ];
        let kind =
            kinds.iter().find(|(_, parse)| labels.iter().all(|label| parse(label).is_some()));
        let level =
            |label: String| Level { number: kind.and_then(|(_, parse)| parse(&label)), label };
        let unit = kind.and_then(|(unit, _)| unit.map(str::to_owned));
        Ok(Self { name: name.into(), unit, levels: labels.into_iter().map(level).collect() })
    }

    /// Whether its levels are numbers.
    pub fn is_numeric(&self) -> bool {
        self.levels.iter().all(|level| level.number.is_some())
    }

    /// The last part of its name: `hops` for `topology.hops`.
    pub fn short_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }
}

/// How a report lays out the axes. Those that it does not name each get figures of their own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct View {
    /// The axis along the bottom.
    pub x: Option<usize>,
    /// Its label, if not made from its name.
    pub x_label: Option<String>,
    /// The axis whose levels are the curves.
    pub compare: Option<usize>,
    /// The level of that axis by which ratios divide.
    pub baseline: usize,
    /// What it shows beside the standard metrics.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub metrics: Vec<NamedMetric>,
}

/// A [`Detail`](crate::report::Detail), and what a report calls it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct NamedMetric {
    pub key: String,
    pub name: String,
}

/// One combination of levels.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Cell {
    /// A digest of `scenario`, which names the folder of its results.
    pub key: String,
    /// Every setting in force, with `run` at 1.
    pub scenario: Box<RawValue>,
}

/// One run of one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Job {
    /// Its place in [`Grid::cells`].
    pub cell: usize,
    /// ns-3's run number, from 1.
    pub run: u32,
}

/// Every run of a study.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Grid {
    /// The version of the result folder's format.
    pub format: u32,
    /// The study's name.
    pub name: String,
    /// The build that computes it.
    pub versions: Versions,
    /// Runs in each cell. A [`Precision`](super::Precision) adds to them.
    pub runs: u32,
    /// What it varies.
    pub axes: Vec<Axis>,
    /// How to plot it.
    pub view: View,
    /// Every combination, with the last axis changing fastest.
    pub cells: Vec<Cell>,
}

impl Grid {
    /// Checks every scenario of a study. It also returns the notes that hold for all of them.
    pub fn expand(study: &Study, versions: Versions) -> Result<(Self, Vec<String>)> {
        let mut grid = Self {
            format: FORMAT,
            name: study.name.clone(),
            versions,
            runs: study.runs,
            axes: study.dimensions.iter().map(|dimension| dimension.axis.clone()).collect(),
            view: study.view.clone(),
            cells: Vec::new(),
        };
        let count = grid.axes.iter().map(|axis| axis.levels.len()).product();
        let resolve = |cell, runs| {
            resolve(study, &grid.levels(cell), runs).map_err(|error| {
                match grid.describe(cell).as_str() {
                    "" => error,
                    levels => Error::Input(format!("{error}\n  with {levels}")),
                }
            })
        };
        // A misspelt value shows in the first cell that has it, so those are tried before the rest.
        let (_, mut notes) = resolve(0, 1)?;
        let mut stride = 1;
        for axis in grid.axes.iter().rev() {
            (1..axis.levels.len()).try_for_each(|level| resolve(level * stride, 1).map(drop))?;
            stride *= axis.levels.len();
        }
        let first_fault = AtomicUsize::new(usize::MAX);
        let resolved = parallel::map(count, parallel::cores(), |cell| {
            let outcome = (cell < first_fault.load(Ordering::Relaxed))
                .then(|| resolve(cell, study.most_runs()));
            outcome.inspect(|outcome| {
                if outcome.is_err() {
                    first_fault.fetch_min(cell, Ordering::Relaxed);
                }
            })
        });
        for outcome in resolved.into_iter().flatten() {
            let (cell, own) = outcome?;
            notes.retain(|note| own.contains(note));
            grid.cells.push(cell);
        }
        grid.show_energy();
        Ok((grid, notes))
    }

    /// Adds the metrics of energy to the view, if any cell measures them.
    fn show_energy(&mut self) {
        #[derive(Deserialize)]
        struct Tables {
            energy: Option<serde_json::Value>,
        }
        let energy = |cell: &Cell| serde_json::from_str::<Tables>(cell.scenario.get()).ok()?.energy;
        let tables: Vec<_> = self.cells.iter().filter_map(energy).collect();
        let metrics = [
            ("energy_j", "Energy", !tables.is_empty()),
            ("energy_per_bit_j", "Energy for each bit delivered", !tables.is_empty()),
            (
                "lifetime_s",
                "Time until the first battery ran out",
                tables.iter().any(|it| !it["battery"].is_null()),
            ),
        ];
        for (key, name, is_measured) in metrics {
            if is_measured && self.view.metrics.iter().all(|own| own.key != key) {
                self.view.metrics.push(NamedMetric { key: key.into(), name: name.into() });
            }
        }
    }

    /// The axis of this name, or else the one whose name ends in it.
    pub fn axis(&self, key: &str) -> Option<usize> {
        let whole = self.axes.iter().position(|axis| axis.name == key);
        whole.or_else(|| self.axes.iter().position(|axis| axis.short_name() == key))
    }

    /// The level of each axis in a cell.
    pub fn levels(&self, cell: usize) -> Vec<usize> {
        let mut rest = cell;
        let mut take = |axis: &Axis| {
            let level = rest % axis.levels.len();
            rest /= axis.levels.len();
            level
        };
        let mut levels: Vec<_> = self.axes.iter().rev().map(&mut take).collect();
        levels.reverse();
        levels
    }

    /// The cell with these levels.
    pub fn cell(&self, levels: &[usize]) -> usize {
        self.axes.iter().zip(levels).fold(0, |cell, (axis, level)| cell * axis.levels.len() + level)
    }

    /// The key of each of `cells`, by which sets of cells with equal settings are known as one.
    pub(crate) fn keys(&self, cells: &[usize]) -> Vec<&str> {
        cells.iter().map(|&cell| self.cells[cell].key.as_str()).collect()
    }

    /// A cell's levels in words.
    pub fn describe(&self, cell: usize) -> String {
        let levels = self.axes.iter().zip(self.levels(cell));
        let parts =
            levels.map(|(axis, level)| format!("{} = {}", axis.name, axis.levels[level].label));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// A job in words.
    pub fn describe_job(&self, job: Job) -> String {
        let comma = if self.axes.is_empty() { "" } else { ", " };
        format!("{}{comma}run {}", self.describe(job.cell), job.run)
    }

    /// Every run, cell by cell. Of cells with equal settings only the first counts.
    pub fn jobs(&self) -> impl Iterator<Item = Job> {
        let mut seen = HashSet::new();
        let distinct =
            (0..self.cells.len()).filter(move |&cell| seen.insert(&self.cells[cell].key));
        distinct.flat_map(|cell| (1..=self.runs).map(move |run| Job { cell, run }))
    }

    /// The scenario of a job, with `KEY=VALUE` changes.
    pub fn scenario(&self, job: Job, changes: &[&str]) -> Result<Checked> {
        self.scenario_in(Path::new(""), job, changes)
    }

    /// The same, for a grid whose large traces are in the result folder `folder`.
    pub(super) fn scenario_in(&self, folder: &Path, job: Job, changes: &[&str]) -> Result<Checked> {
        let text = self.cells[job.cell].scenario.get();
        let mut document =
            scenario::stored::as_it_ran(Node::parse(text, &folder.join("study.json"))?)?;
        document.assign(&format!("run={}", job.run))?;
        changes.iter().try_for_each(|change| document.assign(change))?;
        scenario::check(&document)
    }

    /// The digests of the large traces that its scenarios name.
    pub(super) fn traces(&self) -> BTreeSet<String> {
        let digest = |text: &str| {
            let scenario: serde_json::Value = serde_json::from_str(text).ok()?;
            Some(scenario["mobility"]["digest"].as_str()?.to_owned())
        };
        let texts = self.cells.iter().map(|cell| cell.scenario.get());
        texts.filter(|text| text.contains("\"digest\"")).filter_map(digest).collect()
    }

    /// Whether a grid that was read from a file hangs together, and names nothing but folders.
    pub(super) fn is_sound(&self) -> bool {
        let is_digest =
            |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_hexdigit());
        let cells =
            self.axes.iter().try_fold(1, |cells: usize, it| cells.checked_mul(it.levels.len()));
        let View { x, compare, baseline, .. } = self.view;
        cells == Some(self.cells.len())
            && (1..=super::MAX_RUNS).contains(&self.cells.len().saturating_mul(self.runs as usize))
            && is_digest(&self.versions.build)
            && self.cells.iter().all(|cell| is_digest(&cell.key))
            && x.is_none_or(|at| at < self.axes.len())
            && compare
                .is_none_or(|at| self.axes.get(at).is_some_and(|it| baseline < it.levels.len()))
    }
}

/// Checks one cell, and if its topology is random the layouts of its first `runs` runs.
fn resolve(study: &Study, levels: &[usize], runs: u32) -> Result<(Cell, Vec<String>)> {
    let mut document = study.base.clone();
    // A varied key is the more specific, so it wins over a variant. Those come last in the list.
    for (dimension, &level) in study.dimensions.iter().zip(levels).rev() {
        for (path, node) in &dimension.changes[level] {
            document.set(path, node.clone())?;
        }
    }
    document.assign("run=1")?;
    let Checked { mut scenario, notes, .. } = scenario::check(&document)?;
    if study.records_series && scenario.interval.is_none() {
        let step = (scenario.duration.nanos() / 10).max(scenario.end().nanos().div_ceil(1_000));
        document.assign(&format!("interval={step}ns"))?;
        scenario = scenario::check(&document)?.scenario;
    }
    if matches!(scenario.topology, Topology::Random { .. }) {
        for run in 2..=runs {
            document.assign(&format!("run={run}"))?;
            scenario::check(&document)
                .map_err(|error| Error::Input(format!("{error}, in run {run}")))?;
        }
    }
    let scenario =
        serde_json::value::to_raw_value(&scenario.to_json()).expect("it is JSON already");
    Ok((Cell { key: digest(scenario.get()), scenario }, notes))
}

/// 96 bits of SHA-256, in hexadecimal.
pub(super) fn digest(text: &str) -> String {
    Sha256::digest(text)[..12].iter().fold(String::new(), |mut hex, byte| {
        let _ = write!(hex, "{byte:02x}");
        hex
    })
}
