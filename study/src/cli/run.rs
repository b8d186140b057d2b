//! `multihop run`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use super::{print, run_table, tell};
use crate::run::{RunOptions, Worker};
use crate::{Result, scenario};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A scenario file, or a result to repeat
    scenario: PathBuf,
    /// Change or add a setting, as in flows.0.rate=1Mbps
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print the whole result as JSON
    #[arg(long)]
    json: bool,
    /// Write each node's frames to DIR/node-N.pcap
    #[arg(long, value_name = "DIR")]
    pcap: Option<PathBuf>,
}

pub(super) fn main(args: &Args) -> Result<()> {
    let mut document = scenario::read(&args.scenario)?;
    args.set.iter().try_for_each(|assignment| document.assign(assignment))?;
    let checked = scenario::check(&document)?;
    checked.notes.iter().for_each(|note| tell(&format!("note: {note}")));

    // indicatif draws only on a terminal.
    let style = ProgressStyle::with_template("simulating {wide_bar} {percent:>3}%  {eta} left");
    let bar = ProgressBar::new(100).with_style(style.expect("the template is valid"));
    let options = RunOptions { pcap: args.pcap.clone() };
    let result = Worker::find()?.run(&checked, &options, |percent| bar.set_position(percent));
    bar.finish_and_clear();
    let result = result?;

    for (index, _) in result.flows.iter().enumerate().filter(|(_, flow)| !flow.balances()) {
        tell(&format!("warning: some packets of flow {index} vanished where no trace tells of it"));
    }
    if args.json {
        print(&(serde_json::to_string_pretty(&result).expect("a result is plain data") + "\n"))
    } else {
        print(&run_table::render(&checked.scenario, &result))
    }
}
