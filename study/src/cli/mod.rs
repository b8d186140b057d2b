//! The command line. Data goes to stdout; progress and messages go to stderr.

mod run;
mod run_table;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{Error, Result};

/// Simulates multi-hop wireless protocols in ns-3.
#[derive(Debug, Parser)]
#[command(name = "multihop", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  multihop run scenarios/chain.toml
  multihop run scenarios/chain.toml --set mac.kind=dcf --set topology.hops=9 --json

The exit status is 0, 2 for bad input, or 1 for a failed run.";

#[derive(Debug, Subcommand)]
enum Command {
    /// Simulate one scenario, and print its result
    Run(run::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => run::main(&args),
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

/// Writes a message. Unlike `eprintln!`, it does not panic when nobody listens.
fn tell(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}
