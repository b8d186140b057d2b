//! A report's numbers, as CSV and for a terminal.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::layout::{Panel, labels, series_names};
use super::{Data, METRICS};
use crate::stats::Estimate;
use crate::sweep::Grid;
use crate::{escape, text_table};

/// A CSV file in memory. No cell can act as a formula.
pub(crate) struct Csv(csv::Writer<Vec<u8>>);

impl Csv {
    pub(crate) fn new<T: AsRef<str>>(heading: impl IntoIterator<Item = T>) -> Self {
        let mut table = Self(csv::Writer::from_writer(Vec::new()));
        table.row(heading);
        table
    }

    pub(crate) fn row<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) {
        let cells = cells.into_iter().map(|cell| escape::cell(cell.as_ref()).into_owned());
        self.0.write_record(cells).expect("rows have the heading's length, and go to memory");
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        self.0.into_inner().expect("memory takes every write")
    }
}

/// Exactly, or as an empty cell, which pandas and R read as missing.
pub(crate) fn number(value: Option<f64>) -> String {
    value.filter(|value| !value.is_nan()).map(|value| value.to_string()).unwrap_or_default()
}

/// The value and the two bounds of an estimate.
pub(crate) fn with_interval(estimate: Option<Estimate>) -> [String; 3] {
    let interval = estimate.and_then(|it| it.interval);
    [estimate.map(|it| it.value), interval.map(|it| it.0), interval.map(|it| it.1)].map(number)
}

/// A cell's columns: each axis as written, and a quantity once more as a number.
fn settings(grid: &Grid, cell: usize) -> Vec<(Cow<'_, str>, String)> {
    let mut columns = Vec::new();
    for (axis, level) in grid.axes.iter().zip(grid.levels(cell)) {
        let level = &axis.levels[level];
        columns.push((axis.name.as_str().into(), level.label.clone()));
        if let Some(unit) = &axis.unit {
            columns.push((
                format!("{}_{}", axis.name, unit.to_lowercase()).into(),
                number(level.number),
            ));
        }
    }
    columns
}

fn setting_names(grid: &Grid) -> impl Iterator<Item = String> {
    settings(grid, 0).into_iter().map(|(name, _)| name.into_owned())
}

fn setting_values(grid: &Grid, cell: usize) -> impl Iterator<Item = String> {
    settings(grid, cell).into_iter().map(|(_, value)| value)
}

/// The standard metrics, and then each study's own.
fn metric_keys<'a>(studies: &[&'a Data]) -> Vec<&'a str> {
    let own: BTreeSet<_> =
        studies.iter().flat_map(|data| data.own_details()).map(|it| &*it.key).collect();
    METRICS.iter().map(|metric| metric.key).chain(own).collect()
}

/// A row per run of every study, headed by the study's name if `named`. It holds nothing that
/// depends on the machine, so equal sweeps give equal files.
pub(crate) fn results(studies: &[&Data], named: bool) -> Vec<u8> {
    let mut columns = Vec::from_iter(named.then(|| "study".to_owned()));
    for name in studies.iter().flat_map(|data| setting_names(data.grid())) {
        if !columns.contains(&name) {
            columns.push(name);
        }
    }
    let metrics = metric_keys(studies);
    let mut table =
        Csv::new(columns.iter().map(String::as_str).chain(["run"]).chain(metrics.iter().copied()));
    for data in studies {
        for (job, _) in data.done() {
            let mut own = settings(data.grid(), job.cell);
            own.push(("study".into(), data.grid().name.clone()));
            let value = |column: &String| {
                own.iter().find(|(name, _)| name == column).map(|it| it.1.clone())
            };
            let sample = |key: &&str| {
                number(data.metric(key).map(|it| data.samples(job.cell, it)[job.run as usize - 1]))
            };
            let settings = columns.iter().map(|column| value(column).unwrap_or_default());
            table.row(settings.chain([job.run.to_string()]).chain(metrics.iter().map(sample)));
        }
    }
    table.finish()
}

/// A row per cell: each metric's mean and 95% interval, and the paired ratio of throughput.
pub(crate) fn summary(data: &Data) -> Vec<u8> {
    let grid = data.grid();
    let metrics = metric_keys(&[data]);
    let keys = metrics.iter().copied().chain(["throughput_ratio"]);
    let keys = keys.flat_map(|key| ["", "_ci_low", "_ci_high"].map(|part| format!("{key}{part}")));
    let mut table = Csv::new(setting_names(grid).chain(["runs".into()]).chain(keys));
    for cell in 0..grid.cells.len() {
        let runs = data.throughput(cell).map_or(0, |mean| mean.runs);
        let means = metrics.iter().map(|key| data.mean(cell, data.metric(key)?));
        let numbers = means.chain([data.throughput_ratio(cell)]).flat_map(with_interval);
        table.row(setting_values(grid, cell).chain([runs.to_string()]).chain(numbers));
    }
    table.finish()
}

/// A row per run: what it cost.
pub(crate) fn usage(data: &Data) -> Vec<u8> {
    let grid = data.grid();
    let keys = ["run", "cpu_s", "wall_s", "peak_memory_bytes"].map(String::from);
    let mut table = Csv::new(setting_names(grid).chain(keys));
    for (job, usage) in data.done() {
        let numbers = [job.run.into(), usage.cpu_s, usage.wall_s, usage.peak_memory_bytes as f64];
        table.row(setting_values(grid, job.cell).chain(numbers.map(|value| number(Some(value)))));
    }
    table.finish()
}

/// Mean throughput in kb/s with its interval, a row per position and a column per curve.
pub fn throughput_table(data: &Data) -> String {
    let grid = data.grid();
    let names = series_names(grid);
    let corner = grid.view.x.map_or(String::new(), |at| grid.axes[at].name.clone());
    let table = |panel: Panel<'_>| {
        let mut rows = vec![[vec![corner.clone()], names.clone()].concat()];
        for (x, label) in labels(grid, grid.view.x).into_iter().enumerate() {
            let mean = |series| match data.throughput(panel.cell(x, series)) {
                Some(Estimate { value, interval: Some((_, high)), .. }) => {
                    format!("{:.0} ±{:>4.0}", value / 1e3, (high - value) / 1e3)
                }
                Some(Estimate { value, .. }) => format!("{:.0}", value / 1e3),
                None => "-".into(),
            };
            rows.push([label.to_owned()].into_iter().chain((0..names.len()).map(mean)).collect());
        }
        let title = panel.title();
        format!(
            "\n{title}{}{}",
            if title.is_empty() { "" } else { "\n" },
            text_table::render(&rows, 1)
        )
    };
    let tables: String = Panel::all(grid).map(table).collect();
    format!("Throughput in kb/s, with its 95% interval\n{tables}")
}
