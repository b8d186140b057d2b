//! Computing the runs that a store lacks.

use std::io::IsTerminal;
use std::ops::AddAssign;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::locks::Locks;
use super::{Job, Store, Stored, Work};
use crate::run::{Limits, RunOptions, Worker, silent_flows};
use crate::{Error, Result, parallel, progress, tell};

/// One of several equal shares of a study's runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    /// From 0.
    index: usize,
    count: usize,
}

impl Shard {
    /// Every run.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// This shard's items. The share depends only on their order.
    pub fn pick<T>(self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        items.skip(self.index).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let numbers =
            text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        match numbers {
            Some((index @ 1.., count)) if index <= count => Ok(Self { index: index - 1, count }),
            _ => Err("write I/N with I from 1 to N, as in 2/8".into()),
        }
    }
}

/// What became of the runs that were asked for.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct Tally {
    /// Computed now.
    pub computed: usize,
    /// Stored meanwhile by another sweep.
    pub shared: usize,
    /// Failed, and recorded.
    pub failed: usize,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.computed += other.computed;
        self.shared += other.shared;
        self.failed += other.failed;
    }
}

enum Turn {
    Computed,
    Shared,
    Failed,
    /// Another process is running it.
    Taken,
    /// The sweep is stopping.
    Skipped,
}

/// Runs jobs into a store.
#[derive(Debug)]
pub struct Runner<'a> {
    /// Where the results go.
    pub store: &'a Store,
    /// The simulator.
    pub worker: &'a Worker,
    /// What each run may use.
    pub limits: Limits,
    /// How many run at once.
    pub jobs: usize,
}

impl Runner<'_> {
    /// Those of `jobs` that have no result. Run 1 of every cell comes first, so that a sweep that
    /// is cut short covers the whole grid.
    pub fn pending(&self, jobs: &[Job]) -> Result<Vec<Job>> {
        let lacking = parallel::map(jobs.len(), parallel::cores(), |at| {
            Ok(match self.store.read(jobs[at])? {
                Stored::Done(..) => None,
                Stored::Damaged(why) => {
                    tell(&format!("warning: {why}. It will be computed again"));
                    Some(jobs[at])
                }
                Stored::Missing | Stored::Failed(_) => Some(jobs[at]),
            })
        });
        let mut pending: Vec<_> =
            lacking.into_iter().filter_map(Result::transpose).collect::<Result<_>>()?;
        pending.sort_by_key(|job| job.run);
        Ok(pending)
    }

    /// Computes `pending`. A failed run is recorded and the rest go on; a store that cannot be
    /// written stops the sweep.
    pub fn run(&self, pending: &[Job]) -> Result<Tally> {
        self.run_noting(pending, &Once::new())
    }

    /// Does either kind of work.
    pub(crate) fn work(&self, work: &Work) -> Result<Tally> {
        match (work, self.store.precision()) {
            (Work::Runs(jobs), _) => self.run(jobs),
            (Work::Refine(refinement), Some(precision)) => refinement.run(self, precision),
            (Work::Refine(_), None) => Ok(Tally::default()),
        }
    }

    /// As [`Self::run`], with at most one note on flows that deliver nothing for each `first_silence`.
    pub(super) fn run_noting(&self, pending: &[Job], first_silence: &Once) -> Result<Tally> {
        let locks = self.store.locks()?;
        let progress = Progress::new(pending.len(), first_silence);
        let stopping = AtomicBool::new(false);
        let mut tally = Tally::default();
        let mut queue = pending.to_vec();
        // First pass by whatever another sweep is running, and then wait for it.
        for wait in [false, true] {
            let turns = parallel::map(queue.len(), self.jobs, |at| {
                if stopping.load(Ordering::Relaxed) {
                    return Ok(Turn::Skipped);
                }
                let turn = self.take_turn(queue[at], &locks, wait, &progress);
                match turn {
                    Err(_) => stopping.store(true, Ordering::Relaxed),
                    Ok(Turn::Taken) => {}
                    Ok(_) => progress.advance(),
                }
                turn
            });
            let mut taken = Vec::new();
            for (job, turn) in queue.iter().zip(turns) {
                match turn.map_err(|error| match error {
                    Error::Failed(why) => Error::Failed(format!(
                        "{why}\nEvery finished run is stored. Put that right, and repeat the command"
                    )),
                    input => input,
                })? {
                    Turn::Computed => tally.computed += 1,
                    Turn::Shared => tally.shared += 1,
                    Turn::Failed => tally.failed += 1,
                    Turn::Taken => taken.push(*job),
                    Turn::Skipped => {}
                }
            }
            queue = taken;
        }
        Ok(tally)
    }

    fn take_turn(
        &self,
        job: Job,
        locks: &Locks,
        wait: bool,
        progress: &Progress<'_>,
    ) -> Result<Turn> {
        let grid = &self.store.grid;
        let Some(_lock) = locks.claim(grid, job, wait) else { return Ok(Turn::Taken) };
        if matches!(self.store.read(job)?, Stored::Done(..)) {
            return Ok(Turn::Shared);
        }
        let checked = self.store.scenario(job)?;
        let slot = self.store.reserve(job, checked.network.connections.len())?;
        let options = RunOptions { limits: Some(self.limits), ..RunOptions::default() };
        match self.worker.run(&checked, &options, |_| {}) {
            Ok(done) if done.result.versions.build != grid.versions.build => {
                Err(Error::Failed(format!(
                    "the simulator is now of build {}, but this sweep is of {}",
                    done.result.versions.build, grid.versions.build
                )))
            }
            Ok(done) => {
                if let Some(warning) = done.result.imbalance() {
                    progress.say(&format!("warning: {}: {warning}", grid.describe_job(job)));
                }
                if let Some(note) = silent_flows(&checked, &done.result) {
                    let note = format!(
                        "note: {}: {note}. Other such runs get no note",
                        grid.describe_job(job)
                    );
                    progress.first_silence.call_once(|| progress.say(&note));
                }
                slot.succeed(done.result, done.usage).map(|()| Turn::Computed)
            }
            Err(error) => {
                let failure = slot.fail(error.to_string(), checked.scenario.to_json())?;
                let (name, command) = (grid.describe_job(job), failure.command);
                progress.say(&format!("failed: {name}: {error}\n  Repeat it with: {command}"));
                Ok(Turn::Failed)
            }
        }
    }
}

/// A bar on a terminal, and elsewhere a line now and then.
struct Progress<'a> {
    bar: ProgressBar,
    /// When the last line was written, if lines are in use.
    last_line: Mutex<Option<Instant>>,
    first_silence: &'a Once,
}

impl<'a> Progress<'a> {
    const LINE_EVERY: Duration = Duration::from_secs(30);

    fn new(runs: usize, first_silence: &'a Once) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs  {msg}");
        let bar = ProgressBar::new(runs as u64).with_style(style.expect("the template is valid"));
        bar.tick();
        Self {
            bar,
            first_silence,
            last_line: Mutex::new((!std::io::stderr().is_terminal()).then(Instant::now)),
        }
    }

    fn advance(&self) {
        // Held throughout, so that the counts are told in order.
        let mut last_line = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
        self.bar.inc(1);
        let (done, all) = (self.bar.position(), self.bar.length().unwrap_or(0));
        progress::tell_caller(done, all);
        // Runs differ too much in length for a moving average.
        let left = HumanDuration(
            self.bar.elapsed().mul_f64(all.saturating_sub(done) as f64 / done as f64),
        );
        self.bar.set_message(format!("about {left} left"));
        if let Some(last) = &mut *last_line
            && last.elapsed() >= Self::LINE_EVERY
        {
            *last = Instant::now();
            tell(&format!("{done}/{all} runs, about {left} left"));
        }
    }

    fn say(&self, message: &str) {
        self.bar.suspend(|| tell(message));
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
