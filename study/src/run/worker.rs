//! Running `multihop-sim`, the program that is linked with ns-3.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;
use std::{env, thread};

use super::measurements::Measurements;
use super::plan::Plan;
use super::{Limits, RunResult, Timeline, Usage, Versions, Window, process};
use crate::scenario::Checked;
use crate::{Error, Result};

/// Each capture is an open file, and processes usually may have 1024.
const MAX_CAPTURES: usize = 1_000;

/// What a run does besides giving its result.
#[derive(Debug, Default, Clone)]
pub struct RunOptions {
    /// A folder for one capture per node.
    pub pcap: Option<PathBuf>,
    /// What to record for a timeline.
    pub window: Option<Window>,
    /// What the run may use.
    pub limits: Option<Limits>,
}

/// A run that has succeeded.
#[derive(Debug, Clone)]
pub struct Finished {
    /// Its result.
    pub result: RunResult,
    /// What it cost.
    pub usage: Usage,
    /// What it recorded, if it was given a window.
    pub timeline: Option<Timeline>,
}

/// The simulator.
#[derive(Debug, Clone)]
pub struct Worker {
    program: PathBuf,
}

impl Worker {
    /// Finds the worker beside this program, or where `MULTIHOP_SIM` says.
    pub fn find() -> Result<Self> {
        let beside = || Some(env::current_exe().ok()?.with_file_name("multihop-sim"));
        let program = env::var_os("MULTIHOP_SIM").map(PathBuf::from).or_else(beside);
        match program {
            Some(program) if program.is_file() => Ok(Self { program }),
            _ => Err(Error::Failed(format!(
                "the simulator {} is missing. Build with make and use build/bin/multihop, or set \
                 MULTIHOP_SIM",
                program.unwrap_or_default().display()
            ))),
        }
    }

    /// The worker's path.
    pub fn program(&self) -> &Path {
        &self.program
    }

    /// The worker's build.
    pub fn versions(&self) -> Result<Versions> {
        let answer = Command::new(&self.program).arg("--versions").output();
        let answer = answer.map_err(|cause| self.broke(cause))?;
        serde_json::from_slice(&answer.stdout).map_err(|_| {
            self.broke(format!("it tells no version{}", last_lines(&answer.stderr[..])))
        })
    }

    fn broke(&self, cause: impl std::fmt::Display) -> Error {
        Error::Failed(format!("cannot run {}: {cause}", self.program.display()))
    }

    /// Simulates a scenario, and tells `progress` each percent of the way.
    pub fn run(
        &self,
        checked: &Checked,
        options: &RunOptions,
        progress: impl FnMut(u64),
    ) -> Result<Finished> {
        let checked = &*checked.with_changes()?;
        let mut command = Command::new(&self.program);
        command.arg("--plan").stdin(Stdio::piped()).stdout(Stdio::piped());
        // These would change a result without showing in it.
        command.env_remove("NS_ATTRIBUTE_DEFAULT").env_remove("NS_GLOBAL_VALUE");
        if env::var_os("NS_LOG").is_none_or(|components| components.is_empty()) {
            command.stderr(Stdio::piped());
        }
        if let Some(folder) = &options.pcap {
            let channels = checked.scenario.stack.wifi().map_or(1, |wifi| wifi.mac.channels());
            prepare_captures(folder, checked.network.positions.len(), channels)?;
            command.arg("--pcap").arg(folder);
        }
        if let Some(limits) = options.limits {
            limits.impose(&mut command);
        }

        let plan = serde_json::to_string(&Plan::new(checked, options.window));
        let (plan, started) = (plan.expect("its keys are text"), Instant::now());
        let mut child = command.spawn().map_err(|cause| self.broke(cause))?;
        let (output, complaint) = converse(&mut child, &plan, progress);
        let (status, mut usage) =
            process::wait(child, started).map_err(|cause| self.broke(cause))?;
        if !status.success() {
            let breach = options.limits.and_then(|limits| limits.breach(status, &complaint));
            return Err(Error::Failed(match breach {
                Some(breach) => format!("the simulation was stopped: {breach}"),
                None => format!("the simulation failed ({status}){complaint}"),
            }));
        }
        let output = output.map_err(|cause| self.broke(cause))?;
        let mut measured: Measurements = serde_json::from_str(&output)
            .map_err(|error| self.broke(format!("it gave no result: {error}")))?;
        // Linux starts a child's peak at its parent's size, which for a large study is the larger.
        usage.peak_memory_bytes =
            usage.peak_memory_bytes.min(measured.peak_memory_bytes.unwrap_or(u64::MAX));
        let timeline = measured.timeline.take();
        Ok(Finished { result: RunResult::new(checked, measured), usage, timeline })
    }
}

/// Sends the plan, and returns the worker's last line and the end of what it complained of.
fn converse(
    child: &mut Child,
    plan: &str,
    mut progress: impl FnMut(u64),
) -> (io::Result<String>, String) {
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    thread::scope(|scope| {
        // A worker that dies before it has read the plan says why by its status.
        scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(plan.as_bytes())));
        let complaint = scope.spawn(move || stderr.map(last_lines).unwrap_or_default());
        let mut lines = stdout.into_iter().flat_map(|stdout| BufReader::new(stdout).lines());
        let output = lines.try_fold(String::new(), |last, line| {
            let line = line?;
            let Some(percent) = line.strip_prefix("progress ") else { return Ok(line) };
            progress(percent.parse().unwrap_or(0));
            Ok(last)
        });
        (output, complaint.join().unwrap_or_default())
    })
}

fn last_lines(stream: impl Read) -> String {
    let mut last = Vec::new();
    for line in BufReader::new(stream).split(b'\n').map_while(io::Result::ok) {
        last.push(format!("\n  {}", String::from_utf8_lossy(&line)));
        last.drain(..last.len().saturating_sub(5));
    }
    last.concat()
}

/// Makes sure of each file now, since ns-3 would abort on one that it cannot open.
fn prepare_captures(folder: &Path, nodes: usize, channels: u8) -> Result<()> {
    let most = MAX_CAPTURES / usize::from(channels);
    if nodes > most {
        let problem = format!("--pcap serves at most {most} nodes, and there are {nodes}");
        return Err(Error::Input(problem));
    }
    fs::create_dir_all(folder)
        .map_err(|cause| Error::bad_path("make the folder", folder, cause))?;
    (0..nodes).map(|node| folder.join(format!("node-{node}.pcap"))).try_for_each(|file| {
        File::create(&file).map(drop).map_err(|cause| Error::bad_path("write", &file, cause))
    })
}
