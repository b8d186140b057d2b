//! `multihop sweep`, and the flags that `multihop reproduce` shares with it.

use std::path::{Path, PathBuf};

use indicatif::HumanDuration;

use super::{print, quantity};
use crate::input::units::{Bytes, Time};
use crate::report::{Data, throughput_table};
use crate::run::{Limits, Worker};
use crate::sweep::{self, Grid, Job, Runner, Shard, Size, Store, Study, Tally};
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
    /// The most tasks in that array
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "slurm",
          value_parser = clap::value_parser!(u32).range(1..))]
    tasks: u32,
    /// Passed to sbatch, as in -- --partition=short --time=2:00:00
    #[arg(last = true, value_name = "SBATCH OPTION", requires = "slurm")]
    sbatch: Vec<String>,
}

/// A study that has been checked, and where its results go.
pub(super) struct Prepared {
    pub(super) store: Store,
    limits: Limits,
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
        Ok(Prepared { store: Store::new(folder, grid), limits })
    }

    fn runner<'a>(&self, study: &'a Prepared, worker: &'a Worker) -> Runner<'a> {
        let jobs = self.jobs.map_or_else(parallel::cores, usize::from);
        Runner { store: &study.store, worker, limits: study.limits, jobs }
    }

    fn share(&self, study: &Prepared) -> Vec<Job> {
        self.shard.unwrap_or(Shard::WHOLE).pick(study.store.grid.jobs()).collect()
    }

    /// Tells the cost if that is asked for or will be high, and says whether to go on.
    pub(super) fn estimate_first(&self, studies: &[Prepared], worker: &Worker) -> Result<bool> {
        if !self.estimate && self.size != Size::Paper {
            return Ok(true);
        }
        let (mut runs, mut cpu) = (0, std::time::Duration::ZERO);
        for study in studies {
            let runner = self.runner(study, worker);
            let pending = runner.pending(&self.share(study))?;
            runs += pending.len();
            cpu += sweep::estimate_cpu(&runner, &pending)?;
        }
        let cores = self.jobs.map_or_else(parallel::cores, usize::from);
        let text = format!(
            "Estimate: {runs} runs to do, {:.2} CPU hours; about {} on {cores} cores like these",
            cpu.as_secs_f64() / 3600.0,
            HumanDuration(cpu / cores as u32)
        );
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
        let mut failed = 0;
        for study in studies {
            let (store, runner, share) =
                (&study.store, self.runner(study, worker), self.share(study));
            let pending = runner.pending(&share)?;
            let (all, stored) = (share.len(), share.len() - pending.len());
            tell(&format!(
                "{}: {all} runs, {stored} stored, {} to do",
                store.grid.name,
                pending.len()
            ));
            tell_of_other_builds(store);
            if pending.is_empty() {
                continue;
            } else if self.slurm {
                let job = sweep::submit(&runner, &pending, self.tasks as usize, &self.sbatch)?;
                tell(&format!("Submitted as job {}, an array of {} tasks", job.id, job.tasks));
                print(&format!("{}\n", job.id))?;
                continue;
            }
            let Tally { shared, failed: own, .. } = runner.run(&pending)?;
            if shared > 0 {
                tell(&format!("Another sweep of this folder did {shared} of them"));
            }
            failed += own;
        }
        Ok(failed)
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
