//! What a sweep will cost, from a few short trials.

use std::time::Duration;

use super::{Job, Runner};
use crate::run::RunOptions;
use crate::{Result, parallel};

const TRIALS: usize = 8;
/// The most measured time in a trial, in seconds.
const TRIAL_TIME: f64 = 3.0;

/// The CPU time of `pending`: that of some trials, scaled to their full length and number.
pub fn estimate_cpu(runner: &Runner<'_>, pending: &[Job]) -> Result<Duration> {
    let trials = pending.len().min(TRIALS);
    let costs = parallel::map(trials, runner.jobs, |trial| {
        // Steps of the golden ratio spread evenly, and fall in with no axis's period.
        let place = ((trial as f64 + 0.5) * 0.618_033_988_75).fract();
        let job = pending[(place * pending.len() as f64) as usize];
        let mut checked = runner.store.scenario(job)?;
        let full = &mut checked.scenario;
        let (warmup, duration) = (full.warmup.0.as_secs_f64(), full.duration.0.as_secs_f64());
        let short = duration.min(TRIAL_TIME);
        // Cut short after the checks, which hold other times against the duration.
        full.duration.0 =
            full.duration.0.min(multihop_core::Duration::from_secs(TRIAL_TIME as u64));
        let options = RunOptions { limits: Some(runner.limits), ..RunOptions::default() };
        let usage = runner.worker.run(&checked, &options, |_| {})?.usage;
        Ok(usage.cpu_s * (warmup + duration) / (warmup + short))
    });
    let total: f64 = costs.into_iter().sum::<Result<_>>()?;
    Ok(Duration::from_secs_f64(total / trials.max(1) as f64 * pending.len() as f64))
}
