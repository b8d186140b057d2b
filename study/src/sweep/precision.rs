// SPDX-License-Identifier: GPL-2.0-or-later

//! How narrow a study wants its intervals, and how far each combination has come.
//!
//! Runs are added in stages, and a combination stops at the first stage whose interval is narrow
//! enough. So its number of runs follows from its results alone, whatever their order in time.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Grid, Job, MAX_RUNS, Store, Stored};
use crate::input::units::Time;
use crate::input::{Field, Value, suggestion};
use crate::report::{self, Detail, METRICS};
use crate::stats::Estimate;
use crate::{Result, parallel};

/// The paired ratio of throughput to the baseline's, as `summary.csv` calls it.
const RATIO: &str = "throughput_ratio";
const THROUGHPUT: &str = "throughput_bps";
const MAX_METRICS: usize = 32;
const DEFAULT_MAX_RUNS: u32 = 200;

/// The `[precision]` of a study.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Precision {
    /// How far a 95% interval may reach from its mean, as a share of the mean.
    pub within: f64,
    /// The metrics whose intervals must be that narrow.
    pub metrics: Vec<String>,
    /// The most runs of one combination.
    pub max_runs: u32,
    /// The CPU time of the whole study, in seconds, beyond which no run is added.
    pub budget_s: Option<f64>,
}

impl Precision {
    /// The first runs of a study that does not say how many it has.
    pub(super) const DEFAULT_FIRST_RUNS: u32 = 10;
    /// Fewer runs agree by chance too often for their interval to stop anything.
    pub(super) const MIN_FIRST_RUNS: u32 = 5;

    /// Reads the table of a study that begins with `first_runs`, and may have something to compare.
    pub(super) fn read(field: &Field<'_>, first_runs: u32, compares: bool) -> Result<Self> {
        let table = field.table(&["within", "metrics", "max_runs", "budget"])?;
        let within = read_share(&table.get("within"))?;
        let listed = table.get("metrics").list(MAX_METRICS)?.unwrap_or_default();
        let mut metrics =
            listed.iter().map(|it| read_metric(it, compares)).collect::<Result<Vec<_>>>()?;
        if metrics.is_empty() {
            metrics.push(THROUGHPUT.into());
        }
        let max_runs = table.get("max_runs").count(first_runs..=MAX_RUNS as u32)?;
        let budget = table.get("budget").quantity(Time::secs(1)..=Time::secs(1_000_000_000))?;
        Ok(Self {
            within,
            metrics,
            max_runs: max_runs.unwrap_or(DEFAULT_MAX_RUNS.max(first_runs)),
            budget_s: budget.map(|time| time.0.as_secs_f64()),
        })
    }

    /// Whether one that was read from a file suits its grid.
    pub(super) fn is_sound(&self, grid: &Grid) -> bool {
        self.max_runs >= grid.runs
            && (grid.view.compare.is_some() || !self.pairs_runs())
            && grid.cells.len().saturating_mul(self.max_runs as usize) <= MAX_RUNS
    }

    /// Whether the compared combinations have their runs in common, as a ratio's pairs must.
    pub(crate) fn pairs_runs(&self) -> bool {
        self.metrics.iter().any(|metric| metric == RATIO)
    }

    /// The sets of cells that get their runs together. Of equal sets only the first counts.
    pub(crate) fn groups(&self, grid: &Grid) -> Vec<Vec<usize>> {
        let mut seen = HashSet::new();
        let groups = (0..grid.cells.len()).map(|cell| self.group_of(grid, cell));
        groups.filter(|group| seen.insert(grid.keys(group))).collect()
    }

    /// A cell alone, or for a ratio all that it is compared with, in the order of their levels.
    pub(crate) fn group_of(&self, grid: &Grid, cell: usize) -> Vec<usize> {
        let Some(axis) = grid.view.compare.filter(|_| self.pairs_runs()) else { return vec![cell] };
        let mut levels = grid.levels(cell);
        let at_level = |level| {
            levels[axis] = level;
            grid.cell(&levels)
        };
        (0..grid.axes[axis].levels.len()).map(at_level).collect()
    }

    /// The most runs that a group may still get.
    pub(crate) fn runs_left(&self, group: &[usize], standing: &Standing) -> usize {
        group.len() * self.max_runs as usize - standing.done
    }

    /// How far each of `groups` has come.
    pub(crate) fn standings(&self, store: &Store, groups: &[Vec<usize>]) -> Result<Vec<Standing>> {
        parallel::map(groups.len(), parallel::cores(), |at| self.standing(store, &groups[at]))
            .into_iter()
            .collect()
    }

    fn standing(&self, store: &Store, group: &[usize]) -> Result<Standing> {
        let mut standing = Standing::default();
        let mut samples = BTreeMap::<_, Vec<f64>>::new();
        let mut stage = 1..=store.grid.runs;
        loop {
            for (run, &cell) in stage.clone().flat_map(|run| group.iter().map(move |it| (run, it)))
            {
                let job = Job { cell, run };
                let stored = store.read(job)?;
                standing.count(job, &stored);
                for (index, metric) in self.metrics.iter().enumerate() {
                    let value = match &stored {
                        Stored::Done(result, _) if metric == RATIO => Some(result.throughput_bps),
                        Stored::Done(result, _) => report::metric_value(metric, result),
                        _ => None,
                    };
                    samples.entry((index, cell)).or_default().push(value.unwrap_or(f64::NAN));
                }
            }
            standing.runs = standing.runs.max(store.grid.runs);
            let end = *stage.end();
            if !standing.lacking.is_empty() {
                return Ok(standing);
            }
            let estimate = |(&(index, _), own): (&(usize, usize), &Vec<f64>)| match self.metrics
                [index]
                .as_str()
            {
                RATIO => Estimate::ratio(own, &samples[&(index, group[store.grid.view.baseline])]),
                _ => Estimate::mean(own),
            };
            let estimates: Vec<_> = samples.iter().map(estimate).collect();
            // A metric that no run has, such as the delay where nothing arrives, asks for no more.
            let is_narrow = estimates.iter().flatten().all(|estimate| self.is_narrow(*estimate));
            if is_narrow || end == self.max_runs {
                standing.stop = Some(match (is_narrow, estimates.contains(&None)) {
                    (true, false) => Stop::Narrow,
                    (true, true) => Stop::NoValue,
                    (false, _) => Stop::MostRuns,
                });
                return Ok(standing);
            }
            stage = end + 1..=self.stage_after(end);
        }
    }

    /// The runs at the end of the next stage: half as many again.
    fn stage_after(&self, runs: u32) -> u32 {
        (runs + runs.div_ceil(2)).min(self.max_runs)
    }

    fn is_narrow(&self, Estimate { value, interval, .. }: Estimate) -> bool {
        interval.is_some_and(|(_, high)| high - value <= self.within * value.abs())
    }

    /// Its target in words, as in "throughput_bps within 2%".
    pub(crate) fn describe(&self) -> String {
        format!("{} within {}%", self.metrics.join(", "), (self.within * 1e8).round() / 1e6)
    }
}

/// Why a group of cells gets no more runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Narrow,
    /// No run has a value of some metric, and any other is narrow.
    NoValue,
    MostRuns,
}

/// How far one group of cells has come.
#[derive(Debug, Default, Clone)]
pub(crate) struct Standing {
    /// The runs of each cell that count. Any that are stored beyond them do not.
    pub(crate) runs: u32,
    /// Why it needs no more, if it does not.
    pub(crate) stop: Option<Stop>,
    /// What its present stage lacks.
    pub(crate) lacking: Vec<Job>,
    /// The runs that failed, which the next sweep tries again.
    pub(crate) failed: Vec<Job>,
    /// How many have a result.
    pub(crate) done: usize,
    /// Their CPU time.
    pub(crate) cpu_s: f64,
}

impl Standing {
    pub(crate) fn is_narrow(&self) -> bool {
        self.stop == Some(Stop::Narrow)
    }

    /// Whether a sweep has anything to do for it.
    pub(super) fn is_open(&self) -> bool {
        self.stop.is_none() || !self.failed.is_empty()
    }

    /// The CPU time that one more run is expected to take.
    pub(super) fn run_cost(&self) -> f64 {
        self.cpu_s / self.done.max(1) as f64
    }

    fn count(&mut self, job: Job, stored: &Stored) {
        match stored {
            Stored::Done(_, usage) => {
                (self.done, self.cpu_s) = (self.done + 1, self.cpu_s + usage.cpu_s)
            }
            Stored::Failed(_) => self.failed.push(job),
            Stored::Missing | Stored::Damaged(_) => self.lacking.push(job),
        }
        if !matches!(stored, Stored::Missing) {
            self.runs = job.run;
        }
    }
}

fn read_share(field: &Field<'_>) -> Result<f64> {
    let share = match &field.node().ok_or_else(|| field.missing("\"2%\""))?.value {
        Value::Text(text) if text.trim().ends_with('%') => {
            let percent = text.trim().trim_end_matches('%').trim().replace(',', ".");
            percent.parse().ok().map(|percent: f64| percent / 100.0)
        }
        _ => field.number(0.0..=1.0).ok().flatten(),
    };
    share
        .filter(|share| *share > 0.0 && *share < 1.0)
        .ok_or_else(|| field.must_be("a share of the mean between 0 and 100%, as in \"2%\""))
}

fn read_metric(field: &Field<'_>, compares: bool) -> Result<String> {
    let key = field.text()?.unwrap_or_default().trim().to_ascii_lowercase();
    let standard: Vec<_> = METRICS.iter().map(|metric| metric.key).chain([RATIO]).collect();
    if key == RATIO && !compares {
        return Err(field.error("is a ratio, but the study compares nothing"));
    } else if standard.contains(&key.as_str()) || Detail::find(&key).is_some() {
        return Ok(key);
    }
    let known: Vec<_> = standard.into_iter().chain(Detail::patterns()).collect();
    Err(field.error(match suggestion(&key, &known) {
        Some(known) => format!("is not a metric. Did you mean {known}?"),
        None => format!("is not a metric. Those are {}", known.join(", ")),
    }))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::Rng;
    use proptest::test_runner::{RngAlgorithm, TestRng};
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;

    #[test]
    fn stopping_on_the_width_costs_an_interval_little_of_its_confidence() {
        let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
        let precision = Precision { within: 0.05, metrics: vec![], max_runs: 200, budget_s: None };
        // The means of these need about 8, 25 and 60 runs.
        for deviation in [0.06, 0.12, 0.2] {
            let normal = Normal::new(1.0, deviation).unwrap();
            let mut draw =
                || normal.inverse_cdf((f64::from(random.next_u32()) + 0.5) / 2f64.powi(32));
            let mut holds = || {
                let (mut samples, mut runs) = (Vec::new(), Precision::DEFAULT_FIRST_RUNS);
                while samples.is_empty() || !precision.is_narrow(Estimate::mean(&samples).unwrap())
                {
                    samples.resize_with(runs as usize, &mut draw);
                    runs = precision.stage_after(runs);
                }
                let (low, high) = Estimate::mean(&samples).unwrap().interval.unwrap();
                (low..high).contains(&1.0)
            };
            let share = (0..2_000).filter(|_| holds()).count() as f64 / 2_000.0;
            assert!((0.92..0.97).contains(&share), "{share} with a deviation of {deviation}");
        }
    }
}
