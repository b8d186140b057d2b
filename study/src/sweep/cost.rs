//! What a sweep will cost.

use std::time::Duration;

use multihop_core::Duration as SimulatedTime;

use super::{Job, Runner, Store, Stored};
use crate::run::RunOptions;
use crate::{Result, parallel};

const TRIALS: usize = 8;
/// The longest warm-up and measured time of a trial.
const TRIAL_WARMUP: SimulatedTime = SimulatedTime::from_secs(15);
const TRIAL_DURATION: SimulatedTime = SimulatedTime::from_secs(3);

/// Rough CPU times in seconds: of starting the simulator, and of one Wi-Fi node for one simulated
/// second. They are typical of the papers' studies, in which they are off by up to ten times.
const START_COST: f64 = 0.07;
const FAST_NODE_COST: f64 = 0.003;
const NS3_NODE_COST: f64 = 0.03;
/// What a node of 802.15.4 costs, as a share of that.
const WPAN_SHARE: f64 = 0.07;

/// The CPU time of `pending`: that of some trials, scaled to their full length and number.
pub fn estimate_cpu(runner: &Runner<'_>, pending: &[Job]) -> Result<Duration> {
    let trials = pending.len().min(TRIALS);
    let costs = parallel::map(trials, runner.jobs, |trial| {
        // Steps of the golden ratio spread evenly, and fall in with no axis's period.
        let place = ((trial as f64 + 0.5) * 0.618_033_988_75).fract();
        let job = pending[(place * pending.len() as f64) as usize];
        let mut checked = runner.store.scenario(job)?;
        let scenario = &mut checked.scenario;
        let full = scenario.end().0.as_secs_f64();
        // Cut short after the checks, which hold other times against these.
        scenario.warmup.0 = scenario.warmup.0.min(TRIAL_WARMUP);
        scenario.duration.0 = scenario.duration.0.min(TRIAL_DURATION);
        let short = scenario.end().0.as_secs_f64();
        let options = RunOptions { limits: Some(runner.limits), ..RunOptions::default() };
        let usage = runner.worker.run(&checked, &options, |_| {})?.usage;
        Ok(usage.cpu_s * full / short)
    });
    let total: f64 = costs.into_iter().sum::<Result<_>>()?;
    Ok(Duration::from_secs_f64(total / trials.max(1) as f64 * pending.len() as f64))
}

/// The CPU time of a run of each cell, without running any: that of its first run where this is
/// stored, and else a guess from its size, scaled by how the guess fared on the other cells.
pub(super) fn cell_costs(store: &Store) -> Result<Vec<f64>> {
    let cells = parallel::map(store.grid.cells.len(), parallel::cores(), |cell| {
        let job = Job { cell, run: 1 };
        let checked = store.scenario(job)?;
        let is_fast = checked.scenario.to_json()["radio"]["phy"] == "fast";
        let node_seconds =
            checked.network.positions.len() as f64 * checked.scenario.end().0.as_secs_f64();
        let node_cost = if is_fast { FAST_NODE_COST } else { NS3_NODE_COST };
        let share = if checked.scenario.stack.wifi().is_some() { 1.0 } else { WPAN_SHARE };
        let guess = START_COST + node_seconds * node_cost * share;
        Ok(match store.read(job)? {
            Stored::Done(_, usage) => (guess, Some(usage.cpu_s)),
            _ => (guess, None),
        })
    });
    let cells = cells.into_iter().collect::<Result<Vec<_>>>()?;
    let known = || cells.iter().filter_map(|&(guess, measured)| Some((guess, measured?)));
    let scale = known().map(|it| it.1).sum::<f64>() / known().map(|it| it.0).sum::<f64>();
    let scale = if scale > 0.0 { scale } else { 1.0 };
    Ok(cells.iter().map(|(guess, measured)| measured.unwrap_or(guess * scale)).collect())
}
