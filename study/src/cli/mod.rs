//! The command line. Data goes to stdout; progress and messages go to stderr.

mod agreement;
mod list;
mod new;
mod report;
mod reproduce;
mod run;
mod run_table;
mod sweep;
mod timeline;

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::input::units::Quantity;
use crate::model::{self, Model};
use crate::{Error, Result, tell};

/// Simulates multi-hop wireless protocols in ns-3.
#[derive(Debug, Parser)]
#[command(name = "multihop", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  multihop new samples
  multihop run scenarios/chain.toml --set mac.kind=dcf --set topology.hops=9
  multihop sweep scenarios/study.toml --out results
  multihop report results
  multihop reproduce smhp --size quick --out claims
  multihop model chain --hops 5

The exit status is 0, 2 for bad input, or 1 for a failed run.";

#[derive(Debug, Subcommand)]
enum Command {
    /// Write a commented scenario or study to start from
    #[command(subcommand)]
    New(new::What),
    /// Simulate one scenario, and print its result
    Run(run::Args),
    /// Simulate every run of a study into a folder
    Sweep(sweep::Args),
    /// Turn that folder into tables, figures and a page
    Report(report::Args),
    /// Run a sample of a study on the fast radio and on ns-3's PHY, and print the gap
    Agreement(agreement::Args),
    /// Run a paper's experiments, and judge its claims
    Reproduce(reproduce::Args),
    /// List this build's protocols, or explain the keys of a scenario's table
    List(list::Args),
    /// Evaluate a paper's analytic model
    Model {
        #[command(subcommand)]
        model: Model,
        /// Print JSON
        #[arg(long, global = true)]
        json: bool,
    },
    /// Print a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
    /// One task of a job array, as the script of sweep --slurm runs it
    #[command(hide = true)]
    SlurmTask { order: PathBuf, index: usize, jobs: usize },
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::New(what) => new::main(&what),
        Command::Run(args) => run::main(&args),
        Command::Sweep(args) => sweep::main(&args),
        Command::Report(args) => report::main(&args),
        Command::Agreement(args) => agreement::main(&args),
        Command::Reproduce(args) => reproduce::main(&args),
        Command::List(args) => list::main(&args),
        Command::Model { model, json: true } => model.evaluate().and_then(|it| print_json(&it)),
        Command::Model { model, .. } => model.evaluate().and_then(|it| print(&model::render(&it))),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "multihop", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
        Command::SlurmTask { order, index, jobs } => {
            crate::sweep::run_task(&order, index, jobs.max(1))
                .and_then(|tally| sweep::fail_if_any(tally.failed))
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(&format!("error: {error}"));
            ExitCode::from(error.status())
        }
    }
}

/// Writes data. A reader that has gone, as `head` does, is no error.
fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

fn print_json(data: &impl serde::Serialize) -> Result<()> {
    print(&(serde_json::to_string_pretty(data).expect("it is plain data") + "\n"))
}

/// A folder in `share/multihop`, beside the `bin` folder of this program.
fn installed(name: &str) -> Option<PathBuf> {
    let program = std::env::current_exe().ok()?;
    Some(program.ancestors().nth(2)?.join("share/multihop").join(name)).filter(|it| it.is_dir())
}

/// Reads a flag's value that has a unit.
fn quantity<Q: Quantity>(text: &str, range: RangeInclusive<Q>) -> std::result::Result<Q, String> {
    Q::read(text, range).map_err(|wanted| format!("it must be {wanted}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_well_declared() {
        Cli::command().debug_assert();
    }
}
