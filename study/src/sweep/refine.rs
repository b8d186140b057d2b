// SPDX-License-Identifier: GPL-2.0-or-later

//! Adding runs to a study's combinations until they have its precision.

use std::collections::HashSet;
use std::sync::Once;

use serde::{Deserialize, Serialize};

use super::precision::Standing;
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
    /// A shard's share of the groups and of the budget.
    pub(crate) fn share(store: &Store, precision: &Precision, shard: Shard) -> Self {
        let all = precision.groups(&store.grid);
        let groups: Vec<_> = shard.pick(all.iter().cloned()).collect();
        let share = groups.len() as f64 / all.len() as f64;
        Self { groups, budget_s: precision.budget_s.map(|budget| budget * share), offset: 0.0 }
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
            left -= run.len() as f64 * standing.cpu_s / standing.done.max(1) as f64;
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

            let is_open = |at: &usize| {
                !standings[*at].lacking.is_empty() || !standings[*at].failed.is_empty()
            };
            let open: Vec<_> = (0..standings.len()).filter(is_open).collect();
            let groups: Vec<_> = open.iter().map(|&at| self.groups[at].clone()).collect();
            for (at, standing) in open.into_iter().zip(precision.standings(store, &groups)?) {
                standings[at] = standing;
            }
        }
        tell(&self.outcome(precision, &standings));
        Ok(tally)
    }

    fn outcome(&self, precision: &Precision, standings: &[Standing]) -> String {
        let cells = |wanted: fn(&Standing) -> bool| -> usize {
            let groups = self.groups.iter().zip(standings);
            groups.filter(|(_, standing)| wanted(standing)).map(|(group, _)| group.len()).sum()
        };
        let (all, narrow, open) =
            (cells(|_| true), cells(|it| it.is_narrow), cells(|it| !it.lacking.is_empty()));
        let mut text = format!("{narrow} of {all} combinations have {}", precision.describe());
        if all > narrow + open {
            let (count, limit) = (all - narrow - open, precision.max_runs);
            text += &format!("; {count} stopped at precision.max_runs, which is {limit}");
        }
        if open > 0 {
            text += &format!("; {open} stopped because precision.budget is spent");
        }
        text
    }
}
