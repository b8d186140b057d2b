//! `multihop run`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use super::{print, print_json, run_table, timeline};
use crate::run::{Finished, RunOptions, Worker, silent_flows};
use crate::scenario::{self, Checked};
use crate::{Result, progress, tell};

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
    #[command(flatten)]
    timeline: timeline::Args,
}

pub(super) fn main(args: &Args) -> Result<()> {
    let mut document = scenario::read(&args.scenario)?;
    let mut check = |changes: &[String]| {
        changes.iter().try_for_each(|assignment| document.assign(assignment))?;
        let checked = scenario::check(&document)?;
        args.timeline.window(&checked.scenario).map(|window| (checked, window))
    };
    let (checked, window) = check(&args.set)?;
    let beside =
        (!args.timeline.beside.is_empty()).then(|| check(&args.timeline.beside)).transpose()?;
    checked.notes.iter().for_each(|note| tell(&format!("note: {note}")));

    let done = simulate(&checked, &RunOptions { pcap: args.pcap.clone(), window, limits: None })?;
    if args.json {
        print_json(&done.result)?;
    } else {
        print(&run_table::render(&checked.scenario, &done.result))?;
    }
    match &beside {
        None => args.timeline.write(&[(&checked, window, &done)]),
        Some((other, its_window)) => {
            let its =
                simulate(other, &RunOptions { window: *its_window, ..RunOptions::default() })?;
            args.timeline.write(&[(&checked, window, &done), (other, *its_window, &its)])
        }
    }
}

fn simulate(checked: &Checked, options: &RunOptions) -> Result<Finished> {
    // indicatif draws only on a terminal.
    let style = ProgressStyle::with_template("simulating {wide_bar} {percent:>3}%  {eta} left");
    let bar = ProgressBar::new(100).with_style(style.expect("the template is valid"));
    let done = Worker::find()?.run(checked, options, |percent| {
        bar.set_position(percent);
        progress::tell_caller(percent, 100);
    });
    bar.finish_and_clear();
    let done = done?;
    progress::tell_caller(100, 100);
    if let Some(warning) = done.result.imbalance() {
        tell(&format!("warning: {warning}"));
    }
    if let Some(note) = silent_flows(checked, &done.result) {
        tell(&format!("note: {note}"));
    }
    Ok(done)
}
