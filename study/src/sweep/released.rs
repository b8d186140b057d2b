// SPDX-License-Identifier: GPL-2.0-or-later

//! What release 0.1 had, and later code does without.

use super::{Array, Job, Runner, Submission, Work};
use crate::Result;

/// Submits `pending` to Slurm as at most `max_tasks` tasks. `options` go to `sbatch` as they are.
#[deprecated = "run `multihop sweep --slurm`"]
pub fn submit(
    runner: &Runner<'_>,
    pending: &[Job],
    max_tasks: usize,
    options: &[String],
) -> Result<Submission> {
    let (name, out) = (&runner.store.grid.name, runner.store.folder());
    let array = Array { name, out, worker: runner.worker, max_tasks, max_running: None, options };
    array.submit(&[(runner, &Work::Runs(pending.into()))])
}
