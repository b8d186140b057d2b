// SPDX-License-Identifier: GPL-2.0-or-later

//! Adding runs to a study's combinations until they have its precision.

use std::collections::HashSet;
use std::sync::Once;

use serde::{Deserialize, Serialize};

use super::precision::{Standing, Stop};
use super::{Job, Precision, Runner, Shard, Store, Tally};
use crate::{Result, tell};

/// The groups of cells that one process refines, and the CPU time that they may take in all.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Refinement {
    pub(crate) groups: Vec<Vec<usize>>,
    pub(crate) budget_s: Option<f64>,
    /// Where in each stage to begin, from 0 to 1, so that processes with the same groups keep apart.
    pub(crate) offset: f64,
}

impl Refinement {
    /// A shard's share of the groups, and of the budget as far as the others have left it.
    pub(crate) fn share(store: &Store, precision: &Precision, shard: Shard) -> Result<Self> {
        let all = precision.groups(&store.grid);
        let groups: Vec<_> = shard.pick(all.iter().cloned()).collect();
        let mut budget_s = precision.budget_s;
        if let Some(budget) = budget_s.as_mut().filter(|_| groups.len() < all.len()) {
            let standings = precision.standings(store, &all)?;
            let costs = || standings.iter().map(|standing| standing.cpu_s);
            let of_others = costs().sum::<f64>() - shard.pick(costs()).sum::<f64>();
            *budget = (*budget * groups.len() as f64 / all.len() as f64).min(*budget - of_others);
        }
        Ok(Self { groups, budget_s, offset: 0.0 })
    }

    /// The runs to do next. The budget never holds back the first runs, nor a repeat of a failed one.
    pub(crate) fn next_runs(&self, store: &Store, standings: &[Standing]) -> Vec<Job> {
        let mut left = self.budget_s.unwrap_or(f64::INFINITY);
        left -= standings.iter().map(|standing| standing.cpu_s).sum::<f64>();
        let mut lacking: Vec<_> = standings
            .iter()
            .flat_map(|standing| standing.lacking.iter().map(move |job| (*job, standing)))
            .collect();
        // Those with the fewest runs gain the most from another.
        lacking.sort_by_key(|(job, _)| job.run);
        let mut jobs: Vec<_> = standings.iter().flat_map(|it| it.failed.clone()).collect();
        let same_run = |a: &(Job, &Standing), b: &(Job, &Standing)| {
            a.0.run == b.0.run && std::ptr::eq(a.1, b.1)
        };
        for run in lacking.chunk_by(same_run) {
            let (job, standing) = run[0];
            left -= run.len() as f64 * standing.run_cost();
            if job.run <= standing.runs || left >= 0.0 {
                jobs.extend(run.iter().map(|(job, _)| *job));
            }
        }
        let mut seen = HashSet::new();
        jobs.retain(|job| seen.insert((&store.grid.cells[job.cell].key, job.run)));
        jobs
    }

    /// Computes stage after stage, and tells how far the groups have come.
    pub(crate) fn run(&self, runner: &Runner<'_>, precision: &Precision) -> Result<Tally> {
        let (store, first_silence) = (runner.store, Once::new());
        let mut standings = precision.standings(store, &self.groups)?;
        let (mut tally, mut tried) = (Tally::default(), HashSet::new());
        loop {
            let mut jobs = self.next_runs(store, &standings);
            jobs.retain(|job| tried.insert((&store.grid.cells[job.cell].key, job.run)));
            if jobs.is_empty() {
                break;
            }
            let mut jobs = runner.pending(&jobs)?;
            let start = ((self.offset * jobs.len() as f64) as usize).min(jobs.len());
            jobs.rotate_left(start);
            if tally != Tally::default() {
                tell(&format!("Adding {} runs where an interval is still too wide", jobs.len()));
            }
            tally += runner.run_noting(&jobs, &first_silence)?;

            let open: Vec<_> = (0..standings.len()).filter(|&at| standings[at].is_open()).collect();
            let groups: Vec<_> = open.iter().map(|&at| self.groups[at].clone()).collect();
            for (at, standing) in open.into_iter().zip(precision.standings(store, &groups)?) {
                standings[at] = standing;
            }
        }
        tell(&self.outcome(precision, &standings));
        Ok(tally)
    }

    fn outcome(&self, precision: &Precision, standings: &[Standing]) -> String {
        let cells = |stop: Option<Stop>| -> usize {
            let groups = self.groups.iter().zip(standings);
            groups.filter(|(_, standing)| standing.stop == stop).map(|(group, _)| group.len()).sum()
        };
        let (narrow, all) = (cells(Some(Stop::Narrow)), self.groups.concat().len());
        let mut text = format!("{narrow} of {all} combinations have {}", precision.describe());
        let limit = format!("stopped at precision.max_runs, which is {}", precision.max_runs);
        let others = [
            (Some(Stop::MostRuns), limit.as_str()),
            (None, "stopped because precision.budget is spent"),
            (
                Some(Stop::NoValue),
                "stopped because no run has a value for one of precision.metrics",
            ),
        ];
        for (stop, why) in others.into_iter().filter(|(stop, _)| cells(*stop) > 0) {
            text += &format!("; {} {why}", cells(stop));
        }
        text
    }
}
