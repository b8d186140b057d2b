//! A result folder, reduced to the numbers that reports need.

use std::collections::{HashMap, HashSet};

use super::metrics::standard_index;
use super::series::MeanSeries;
use super::settling::halves;
use super::{Detail, METRICS, Metric};
use crate::run::Usage;
use crate::stats::Estimate;
use crate::sweep::{Grid, Job, Store, Stored};
use crate::{Result, parallel};

/// A run that has no result.
#[derive(Debug, Clone)]
pub struct Problem {
    /// Which run.
    pub job: Job,
    /// `missing`, `failed` or `damaged`.
    pub state: &'static str,
    /// What is known of it.
    pub detail: String,
}

#[derive(Debug, Default)]
struct CellData {
    runs: usize,
    /// Whether it has the precision that the study asks for.
    is_narrow: bool,
    /// Its `radio.phy`, once it has a result.
    phy: Option<String>,
    /// Each run's throughput in the first and in the second half of the measured time.
    halves: [Vec<f64>; 2],
    /// By metric, then by run. NaN stands for no value.
    samples: Vec<f64>,
    /// By run; `None` for one without a result.
    usage: Vec<Option<Usage>>,
    /// Percentiles 0 to 100 of the delay, with each run weighing the same.
    delays: Vec<f64>,
    series: MeanSeries,
}

impl CellData {
    fn blank(runs: u32, details: &[Detail]) -> Self {
        Self {
            runs: runs as usize,
            samples: vec![f64::NAN; (METRICS.len() + details.len()) * runs as usize],
            ..Self::default()
        }
    }
}

/// Every run's metrics.
#[derive(Debug)]
pub struct Data {
    /// Where they come from.
    pub store: Store,
    /// The runs that have none.
    pub problems: Vec<Problem>,
    /// They follow [`METRICS`]: first the study's own, and then those asked for.
    details: Vec<Detail>,
    cells: Vec<CellData>,
}

impl Data {
    /// Reads every result of the store's study.
    pub fn load(store: Store) -> Result<Self> {
        Self::load_with(store, &[])
    }

    /// The same, with those of `keys` that name a [`Detail`].
    pub fn load_with(store: Store, keys: &[String]) -> Result<Self> {
        let details = details_to_load(&store.grid, keys);
        let extents = extents(&store)?;
        let loaded = parallel::map(extents.len(), parallel::cores(), |at| {
            let (runs, is_narrow) = extents[at];
            let (cell, problems) = load_cell(&store, at, runs, &details)?;
            Result::Ok((CellData { is_narrow, ..cell }, problems))
        });
        let mut data = Self { store, problems: Vec::new(), details, cells: Vec::new() };
        for outcome in loaded {
            let (cell, problems) = outcome?;
            data.cells.push(cell);
            data.problems.extend(problems);
        }
        Ok(data)
    }

    /// The study as if nothing had run yet.
    pub fn blank(store: Store, keys: &[String]) -> Self {
        let details = details_to_load(&store.grid, keys);
        let cells =
            store.grid.cells.iter().map(|_| CellData::blank(store.grid.runs, &details)).collect();
        Self { store, problems: Vec::new(), details, cells }
    }

    /// The study.
    pub fn grid(&self) -> &Grid {
        &self.store.grid
    }

    /// The place of a standard metric, or of a detail that was loaded.
    pub fn metric(&self, key: &str) -> Option<usize> {
        let detail = || self.details.iter().position(|detail| detail.key == key);
        Metric::index(key).or_else(|| Some(METRICS.len() + detail()?))
    }

    /// The details that the study's report shows.
    pub(super) fn own_details(&self) -> impl Iterator<Item = &Detail> {
        self.details
            .iter()
            .filter(|it| self.grid().view.metrics.iter().any(|own| own.key == it.key))
    }

    /// A metric in each run of a cell, with NaN where there is none.
    pub fn samples(&self, cell: usize, metric: usize) -> &[f64] {
        let runs = self.cells[cell].runs;
        &self.cells[cell].samples[metric * runs..][..runs]
    }

    /// The mean of those.
    pub fn mean(&self, cell: usize, metric: usize) -> Option<Estimate> {
        Estimate::mean(self.samples(cell, metric))
    }

    /// How many runs the cells should have in all.
    pub(super) fn expected_runs(&self) -> usize {
        self.cells.iter().map(|cell| cell.runs).sum()
    }

    /// How many cells have the precision that the study asks for.
    pub(super) fn narrow_cells(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_narrow).count()
    }

    /// The PHY on which a cell ran.
    pub(crate) fn phy(&self, cell: usize) -> Option<&str> {
        self.cells[cell].phy.as_deref()
    }

    /// The throughput of each run of a cell in the first and in the second half of the measured
    /// time. It is `None` with no record over time, and empty if that record is too coarse.
    pub(crate) fn halves(&self, cell: usize) -> Option<[&[f64]; 2]> {
        let CellData { halves, series, .. } = &self.cells[cell];
        series.is_recorded().then(|| halves.each_ref().map(Vec::as_slice))
    }

    /// The mean throughput of a cell.
    pub(super) fn throughput(&self, cell: usize) -> Option<Estimate> {
        self.mean(cell, standard_index("throughput_bps"))
    }

    /// A cell's throughput over that of its baseline, unless it is the baseline.
    pub(super) fn throughput_ratio(&self, cell: usize) -> Option<Estimate> {
        let grid = self.grid();
        let mut levels = grid.levels(cell);
        levels[grid.view.compare?] = grid.view.baseline;
        let baseline = Some(grid.cell(&levels)).filter(|&baseline| baseline != cell)?;
        let throughput = standard_index("throughput_bps");
        let columns = [cell, baseline].map(|cell| self.samples(cell, throughput));
        Estimate::of_means(&columns, |means| means[0] / means[1])
    }

    /// Each run that has a result, and what it cost.
    pub fn done(&self) -> impl Iterator<Item = (Job, Usage)> {
        self.cells.iter().enumerate().flat_map(|(cell, data)| {
            (1..)
                .zip(&data.usage)
                .filter_map(move |(run, usage)| Some((Job { cell, run }, (*usage)?)))
        })
    }

    /// A cell's throughput over time.
    pub(super) fn series(&self, cell: usize) -> &MeanSeries {
        &self.cells[cell].series
    }

    /// Percentiles 0 to 100 of a cell's delay, or nothing if it delivered nothing.
    pub fn delays(&self, cell: usize) -> &[f64] {
        &self.cells[cell].delays
    }
}

fn details_to_load(grid: &Grid, keys: &[String]) -> Vec<Detail> {
    let own = grid.view.metrics.iter().map(|metric| metric.key.as_str());
    let models: Vec<_> = own.clone().map(Detail::model_of).collect();
    let mut seen = HashSet::new();
    own.chain(keys.iter().chain(&models).map(String::as_str))
        .filter(|key| seen.insert(*key))
        .filter_map(Detail::find)
        .collect()
}

/// For each cell, how many of its runs count, and whether they have the study's precision.
fn extents(store: &Store) -> Result<Vec<(u32, bool)>> {
    let grid = &store.grid;
    let Some(precision) = store.precision() else {
        return Ok(vec![(grid.runs, false); grid.cells.len()]);
    };
    let groups = precision.groups(grid);
    let standings = precision.standings(store, &groups)?;
    let by_keys: HashMap<_, _> =
        groups.iter().map(|group| grid.keys(group)).zip(standings).collect();
    let standing = |cell| &by_keys[&grid.keys(&precision.group_of(grid, cell))];
    Ok((0..grid.cells.len()).map(standing).map(|it| (it.runs, it.is_narrow())).collect())
}

fn load_cell(
    store: &Store,
    cell: usize,
    runs: u32,
    details: &[Detail],
) -> Result<(CellData, Vec<Problem>)> {
    let mut data = CellData::blank(runs, details);
    let runs = data.runs;
    let (mut problems, mut delays) = (Vec::new(), Vec::new());
    for (at, run) in (0..runs).zip(1..) {
        let job = Job { cell, run };
        let (state, detail) = match store.read(job)? {
            Stored::Done(result, usage) => {
                let standard = METRICS.iter().map(|metric| (metric.of)(&result));
                let values = standard.chain(details.iter().map(|detail| detail.of(&result)));
                for (index, value) in values.enumerate() {
                    data.samples[index * runs + at] = value.unwrap_or(f64::NAN);
                }
                data.usage.push(Some(usage));
                data.phy = result.scenario["radio"]["phy"].as_str().map(str::to_owned);
                data.series.add(&result);
                for (column, mean) in data.halves.iter_mut().zip(halves(&result).iter().flatten()) {
                    column.push(*mean);
                }
                delays.extend(result.delay_percentiles_s);
                continue;
            }
            Stored::Missing => ("missing", String::new()),
            Stored::Failed(it) => {
                ("failed", format!("{}\nRepeat it with: {}", it.message, it.command))
            }
            Stored::Damaged(why) => ("damaged", why),
        };
        data.usage.push(None);
        problems.push(Problem { job, state, detail });
    }
    delays.sort_by(f64::total_cmp);
    if let Some(last) = delays.len().checked_sub(1) {
        data.delays = (0..=100).map(|percent| delays[(last * percent + 50) / 100]).collect();
    }
    Ok((data, problems))
}
