//! `multihop sweep`, and the flags that `multihop reproduce` shares with it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::HumanDuration;

use super::{print, quantity};
use crate::input::units::{Bytes, Time};
use crate::report::{Data, throughput_table};
use crate::run::{Limits, Worker};
use crate::sweep::{
    self, Array, Grid, Job, Refinement, Runner, Shard, Size, Store, Study, Tally, Work,
};
use crate::{Error, Result, escape, parallel, tell};

/// A larger table would scroll away.
const MAX_CELLS_PRINTED: usize = 200;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A study file
    study: PathBuf,
    #[command(flatten)]
    how: How,
}

#[derive(Debug, clap::Args)]
pub(super) struct How {
    /// The result folder. Repeat the command to resume
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// How much to run
    #[arg(long, value_enum, default_value = "standard", ignore_case = true)]
    pub(super) size: Size,
    /// Runs at once [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Run only share I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Wall-clock time for each run, as in 90min [default: the study's, or 6h]
    #[arg(long, value_name = "TIME", value_parser = |text: &str| quantity(text, Limits::TIME))]
    time_limit: Option<Time>,
    /// Memory for each run, as in 2GB [default: the study's, or 8GB]
    #[arg(long, value_name = "SIZE", value_parser = |text: &str| quantity(text, Limits::MEMORY))]
    memory_limit: Option<Bytes>,
    /// Only estimate the CPU time, from a few short trials
    #[arg(long)]
    pub(super) estimate: bool,
    /// Submit a Slurm job array, and return
    #[arg(long, conflicts_with = "jobs")]
    slurm: bool,
    /// The most tasks in that array, which holds every study
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "slurm",
          value_parser = clap::value_parser!(u32).range(1..))]
    tasks: u32,
    /// The most of those tasks that run at once [default: as many as Slurm allows]
    #[arg(long, value_name = "N", requires = "slurm",
          value_parser = clap::value_parser!(u32).range(1..))]
    max_running: Option<u32>,
    /// Passed to sbatch, as in -- --partition=short --time=2:00:00
    #[arg(last = true, value_name = "SBATCH OPTION", requires = "slurm")]
    sbatch: Vec<String>,
}

/// A study that has been checked, and where its results go.
pub(super) struct Prepared {
    pub(super) store: Store,
    limits: Limits,
}

/// What a study lacks of this command's share.
struct Outstanding {
    work: Work,
    stored: usize,
    /// The runs that are sure to be needed.
    pending: Vec<Job>,
    /// How many more a precision may add.
    further: usize,
}

pub(super) fn main(args: &Args) -> Result<()> {
    let how = &args.how;
    let study = Study::read(&args.study, how.size)?;
    let worker = Worker::find()?;
    let studies = [how.prepare(&study, &how.out, &worker)?];
    if !how.estimate_first(&studies, &worker)? {
        return Ok(());
    }
    let failed = how.carry_out(&studies, &worker)?;
    let [Prepared { store, .. }] = studies;
    if how.finishes_here() && store.grid.cells.len() <= MAX_CELLS_PRINTED {
        print(&throughput_table(&Data::load(store)?))?;
    }
    tell(&format!("\nFor figures and tables: multihop report {}", escape::shell_path(&how.out)));
    fail_if_any(failed)
}

pub(super) fn fail_if_any(failed: usize) -> Result<()> {
    match failed {
        0 => Ok(()),
        _ => Err(Error::Failed(format!(
            "runs that failed: {failed}. Repeat the command to try them again"
        ))),
    }
}

impl How {
    /// Whether every run is over when the command returns.
    pub(super) fn finishes_here(&self) -> bool {
        !self.slurm && self.shard.is_none()
    }

    /// Checks every scenario of a study. Nothing is written yet.
    pub(super) fn prepare(
        &self,
        study: &Study,
        folder: &Path,
        worker: &Worker,
    ) -> Result<Prepared> {
        let (grid, notes) = Grid::expand(study, worker.versions()?)?;
        notes.iter().for_each(|note| tell(&format!("note: {note}")));
        let limits = study.limits.with(self.time_limit, self.memory_limit);
        let store = Store::new(folder, grid).with_precision(study.precision.clone());
        Ok(Prepared { store, limits })
    }

    fn runner<'a>(&self, study: &'a Prepared, worker: &'a Worker) -> Runner<'a> {
        let jobs = self.jobs.map_or_else(parallel::cores, usize::from);
        Runner { store: &study.store, worker, limits: study.limits, jobs }
    }

    fn outstanding(&self, runner: &Runner<'_>) -> Result<Outstanding> {
        let (store, shard) = (runner.store, self.shard.unwrap_or(Shard::WHOLE));
        let Some(precision) = store.precision() else {
            let share: Vec<_> = shard.pick(store.grid.jobs()).collect();
            let pending = runner.pending(&share)?;
            let (work, stored) = (Work::Runs(pending.clone()), share.len() - pending.len());
            return Ok(Outstanding { work, stored, pending, further: 0 });
        };
        let refinement = Refinement::share(store, precision, shard)?;
        let standings = precision.standings(store, &refinement.groups)?;
        let pending = refinement.next_runs(store, &standings);
        let open = refinement.groups.iter().zip(&standings).filter(|it| !it.1.lacking.is_empty());
        let most = open.map(|(group, it)| precision.runs_left(group, it));
        let further = most.sum::<usize>().saturating_sub(pending.len());
        let further = if pending.is_empty() { 0 } else { further };
        let stored = standings.iter().map(|standing| standing.done).sum();
        Ok(Outstanding { work: Work::Refine(refinement), stored, pending, further })
    }

    /// Tells the cost if that is asked for or will be high, and says whether to go on.
    pub(super) fn estimate_first(&self, studies: &[Prepared], worker: &Worker) -> Result<bool> {
        if !self.estimate && self.size != Size::Paper {
            return Ok(true);
        }
        let (mut runs, mut cpu, mut more_cpu) = (0, Duration::ZERO, Duration::ZERO);
        for study in studies {
            let runner = self.runner(study, worker);
            let Outstanding { pending, further, .. } = self.outstanding(&runner)?;
            let own = sweep::estimate_cpu(&runner, &pending)?;
            let more = own.mul_f64(further as f64 / pending.len().max(1) as f64);
            let budget = study.store.precision().and_then(|precision| precision.budget_s);
            let budget = budget.and_then(|it| Duration::try_from_secs_f64(it).ok());
            more_cpu += budget.map_or(more, |budget| more.min(budget.saturating_sub(own)));
            (runs, cpu) = (runs + pending.len(), cpu + own);
        }
        let cores = self.jobs.map_or_else(parallel::cores, usize::from);
        let hours = |cpu: Duration| cpu.as_secs_f64() / 3600.0;
        let mut text = format!(
            "Estimate: {runs} runs to do, {:.2} CPU hours; about {} on {cores} cores like these",
            hours(cpu),
            HumanDuration(cpu / cores as u32)
        );
        if !more_cpu.is_zero() {
            text += &format!(". The precision may add up to {:.2} CPU hours", hours(more_cpu));
        }
        if self.estimate {
            print(&(text + "\n"))?;
        } else {
            tell(&text);
        }
        Ok(!self.estimate)
    }

    /// Runs or submits what the studies lack, and returns how many runs failed.
    pub(super) fn carry_out(&self, studies: &[Prepared], worker: &Worker) -> Result<usize> {
        studies.iter().try_for_each(|study| study.store.save_grid())?;
        let runners: Vec<_> = studies.iter().map(|study| self.runner(study, worker)).collect();
        let (mut failed, mut for_slurm) = (0, Vec::new());
        for runner in &runners {
            let Outstanding { work, stored, pending, further } = self.outstanding(runner)?;
            let (name, to_do) = (&runner.store.grid.name, pending.len());
            let more = match further {
                0 => String::new(),
                _ => format!(", and up to {further} more for the precision"),
            };
            tell(&format!("{name}: {} runs, {stored} stored, {to_do} to do{more}", stored + to_do));
            tell_of_other_builds(runner.store);
            if self.slurm {
                for_slurm.extend((to_do > 0).then_some((runner, work)));
            } else if to_do > 0 || runner.store.precision().is_some() {
                let Tally { shared, failed: own, .. } = runner.work(&work)?;
                if shared > 0 {
                    tell(&format!("Another sweep of this folder did {shared} of them"));
                }
                failed += own;
            }
        }
        self.submit(&for_slurm, worker).map(|()| failed)
    }

    fn submit(&self, studies: &[(&Runner<'_>, Work)], worker: &Worker) -> Result<()> {
        let name = match studies {
            [] => return Ok(()),
            [(runner, _)] => runner.store.grid.name.clone(),
            _ => format!("{} studies", studies.len()),
        };
        let array = Array {
            name: &name,
            out: &self.out,
            worker,
            max_tasks: self.tasks as usize,
            max_running: self.max_running,
            options: &self.sbatch,
        };
        let job = array.submit(&Vec::from_iter(studies.iter().map(|(it, work)| (*it, work))))?;
        tell(&format!("Submitted as job {}, an array of {} tasks", job.id, job.tasks));
        print(&format!("{}\n", job.id))
    }
}

pub(super) fn tell_of_other_builds(store: &Store) {
    for other in store.other_builds() {
        tell(&format!(
            "note: this is build {}. The results of build {other} are kept apart, and not used: \
             multihop report {} --build {other}",
            store.grid.versions.build,
            escape::shell_path(store.folder())
        ));
    }
}
