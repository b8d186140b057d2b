//! One sweep or several as one Slurm job array.

use std::io;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

use super::grid::digest;
use super::packing::{Task, pack};
use super::{Grid, Precision, Runner, Store, Tally, Work};
use crate::files::{FORMAT, Unreadable, read_json, write_atomically};
use crate::run::{Limits, Worker};
use crate::{Error, Result, escape};

/// Slurm's default `MaxArraySize`, for when `scontrol` does not tell.
const DEFAULT_ARRAY_SIZE: usize = 1_001;

/// What the tasks of one array share. It never changes, so later sweeps cannot disturb them.
#[derive(Serialize, Deserialize)]
struct Order {
    format: u32,
    studies: Vec<OrderedStudy>,
    tasks: Vec<Task>,
}

#[derive(Serialize, Deserialize)]
struct OrderedStudy {
    /// Its result folder, within the one that has the order's `slurm/`.
    folder: PathBuf,
    limits: Limits,
    precision: Option<Precision>,
    grid: Grid,
}

/// A job array that Slurm has accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Submission {
    /// Slurm's job number.
    pub id: String,
    /// The tasks among which the runs are shared.
    pub tasks: usize,
}

/// How to submit a job array.
#[derive(Debug)]
pub(crate) struct Array<'a> {
    /// The job's name.
    pub(crate) name: &'a str,
    /// The result folder, in which those of all the studies lie.
    pub(crate) out: &'a Path,
    pub(crate) worker: &'a Worker,
    pub(crate) max_tasks: usize,
    /// The most tasks that run at once.
    pub(crate) max_running: Option<u32>,
    /// They go to `sbatch` as they are.
    pub(crate) options: &'a [String],
}

impl Array<'_> {
    /// Submits the work of each study, of which there must be some.
    pub(crate) fn submit(&self, studies: &[(&Runner<'_>, &Work)]) -> Result<Submission> {
        if self.options.iter().any(|it| it.starts_with("--array") || it.starts_with("-a")) {
            return Err(Error::Input(
                "the sweep sets --array itself. Use --tasks and --max-running to limit it".into(),
            ));
        }
        let work: Vec<_> = studies.iter().map(|(runner, work)| (runner.store, *work)).collect();
        let ordered = |(Runner { store, limits, .. }, _): &(&Runner<'_>, &Work)| OrderedStudy {
            folder: store.folder().strip_prefix(self.out).unwrap_or(Path::new("")).into(),
            limits: *limits,
            precision: store.precision().cloned(),
            grid: store.grid.clone(),
        };
        let tasks = pack(&work, self.max_tasks.min(max_array_size()).max(1))?;
        send(self, &Order { format: FORMAT, studies: studies.iter().map(ordered).collect(), tasks })
    }
}

fn send(array: &Array<'_>, order: &Order) -> Result<Submission> {
    let broke = |cause: io::Error| Error::Failed(format!("cannot submit the sweep: {cause}"));
    let tasks = order.tasks.len().max(1);
    let json = serde_json::to_string(order).expect("an order is plain data");
    let folder = path::absolute(array.out).map_err(broke)?.join("slurm");
    if folder.to_string_lossy().contains('\\') {
        let folder = folder.display();
        return Err(Error::Input(format!(
            "Slurm cannot write logs to {folder}, which has a backslash"
        )));
    }
    let [order_file, script_file] =
        ["json", "sh"].map(|suffix| folder.join(format!("{}.{suffix}", digest(&json))));

    // sbatch reads #SBATCH even inside quotes, so the name keeps to one line.
    let name: String = array.name.chars().filter(|c| !c.is_control()).take(100).collect();
    let script = format!(
        "#!/bin/sh\n# One task of a multihop sweep.\nprintf 'study: %s\\n' {}\n\
         export MULTIHOP_SIM={}\n\
         exec {} slurm-task {} \"$SLURM_ARRAY_TASK_ID\" \
         \"${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}\"\n",
        escape::shell(&name),
        escape::shell_path(&path::absolute(array.worker.program()).map_err(broke)?),
        escape::shell_path(&std::env::current_exe().map_err(broke)?),
        escape::shell_path(&order_file),
    );
    write_atomically(&order_file, json.as_bytes())?;
    write_atomically(&script_file, script.as_bytes())?;

    // Slurm expands % in the whole path of a log.
    let logs = format!("--output={}/%A_%a.log", folder.to_string_lossy().replace('%', "%%"));
    let at_once = array.max_running.map(|tasks| format!("%{tasks}")).unwrap_or_default();
    let answer = Command::new("sbatch")
        .args(["--parsable", &format!("--job-name=multihop {name}"), &logs])
        // Tasks would inherit this from a job that submits them.
        .env_remove("SLURM_CPUS_PER_TASK")
        .args(array.options)
        .arg(format!("--array=0-{}{at_once}", tasks - 1))
        .arg(&script_file)
        .output()
        .map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => Error::Input(
                "--slurm needs sbatch, which is not on the PATH. Run this on a cluster's login \
                 node, or use --shard with another scheduler"
                    .into(),
            ),
            _ => broke(cause),
        })?;
    let printed = String::from_utf8_lossy(&answer.stdout);
    let id = printed.trim().split(';').next().unwrap_or_default().to_owned();
    match (answer.status.success(), id.is_empty()) {
        (true, false) => Ok(Submission { id, tasks }),
        // As with --test-only.
        (true, true) => Err(Error::Failed(format!(
            "sbatch submitted no job:\n{}",
            String::from_utf8_lossy(&answer.stderr).trim_end()
        ))),
        (false, true) => Err(Error::Failed(format!(
            "sbatch refused the sweep:\n{}",
            String::from_utf8_lossy(&answer.stderr).trim_end()
        ))),
        // With --wait, its status is that of the tasks.
        (false, false) => {
            Err(Error::Failed(format!("some tasks of job {id} failed: see {}", folder.display())))
        }
    }
}

fn max_array_size() -> usize {
    let config = Command::new("scontrol").args(["show", "config"]).output();
    let config =
        config.map(|it| String::from_utf8_lossy(&it.stdout).into_owned()).unwrap_or_default();
    let number_after = |key: &str| {
        let rest = config.split(key).nth(1)?.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    let size = number_after("MaxArraySize").unwrap_or(DEFAULT_ARRAY_SIZE);
    number_after("max_array_tasks").map_or(size, |tasks: usize| tasks.min(size))
}

/// Runs task `index` of the order in `file`, `jobs` runs at a time.
pub fn run_task(file: &Path, index: usize, jobs: usize) -> Result<Tally> {
    let unusable = || {
        let problem = "is not the order of a sweep by this release. Submit the sweep again";
        Error::Input(format!("{} {problem}", file.display()))
    };
    let order = match read_json::<Order>(file) {
        Err(Unreadable::Newer(error)) => return Err(error),
        other => other.ok().flatten().ok_or_else(unusable)?,
    };
    let (out, worker) = (file.ancestors().nth(2).ok_or_else(unusable)?, Worker::find()?);
    let mut tally = Tally::default();
    for (study, work) in order.tasks.get(index).ok_or_else(unusable)? {
        let OrderedStudy { folder, limits, precision, grid } =
            order.studies.get(*study).ok_or_else(unusable)?;
        let store = Store::new(&out.join(folder), grid.clone()).with_precision(precision.clone());
        if !store.is_sound() || !work.suits(&store) {
            return Err(unusable());
        }
        tally += Runner { store: &store, worker: &worker, limits: *limits, jobs }.work(work)?;
    }
    Ok(tally)
}
