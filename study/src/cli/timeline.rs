//! The flags of `multihop run` that draw a timeline.

use std::path::PathBuf;

use multihop_core::protocol::STOCK;
use multihop_core::wifi::wire;
use multihop_core::{Duration, wpan};

use super::quantity;
use crate::files::write_atomically;
use crate::input::units::Time;
use crate::plot::{Panel, timeline_chart, wpan_timeline_chart};
use crate::report::html::Html;
use crate::run::{Finished, Window};
use crate::scenario::{Checked, Scenario};
use crate::{Error, Result};

const MAX_LANES: u32 = 60;
const MAX_WINDOW: Time = Time::secs(2);

#[derive(Debug, clap::Args)]
#[group(id = "drawing")]
pub(super) struct Args {
    /// Draw a sequence chart of the frames, as .svg or .html
    #[arg(long, value_name = "FILE")]
    timeline: Option<PathBuf>,
    /// Its span of time, as in 2s..2.03s [default: some exchanges after the warm-up]
    #[arg(long, value_name = "FROM..TO", requires = "timeline", value_parser = times)]
    window: Option<(Time, Time)>,
    /// Its nodes, as in 0..9 [default: the first 60]
    #[arg(long, value_name = "FIRST..LAST", requires = "timeline", value_parser = nodes)]
    lanes: Option<(u32, u32)>,
    /// Add a second chart, of the scenario with this changed
    #[arg(long, value_name = "KEY=VALUE", requires = "timeline")]
    pub(super) beside: Vec<String>,
}

fn times(text: &str) -> std::result::Result<(Time, Time), String> {
    let (from, to) = text.split_once("..").ok_or("write FROM..TO, as in 2s..2.03s")?;
    let [from, to] = [from, to].map(|time| quantity(time, Time::ZERO..=Time::secs(2_000_000)));
    let (from, to) = (from?, to?);
    let fits = from < to && to.0 - from.0 <= MAX_WINDOW.0;
    fits.then_some((from, to)).ok_or(format!("TO must come after FROM, by at most {MAX_WINDOW}"))
}

fn nodes(text: &str) -> std::result::Result<(u32, u32), String> {
    let ends = text.split_once("..").and_then(|(a, b)| Some((a.parse().ok()?, b.parse().ok()?)));
    ends.filter(|&(first, last): &(u32, u32)| first <= last && last - first < MAX_LANES)
        .ok_or(format!("write FIRST..LAST for at most {MAX_LANES} nodes, as in 0..9"))
}

/// The time of some exchanges.
fn usual_span(scenario: &Scenario) -> Duration {
    let size = scenario.flows.iter().map(|flow| flow.size).max().unwrap_or(0);
    let Some(radio) = scenario.stack.wifi().map(|wifi| &wifi.radio) else {
        return (wpan::airtime(size + wpan::wire::OVERHEAD) + wpan::ACK_WAIT) * 25;
    };
    let timing = radio.timing();
    (timing.airtime(size, radio.data_rate) + timing.airtime(wire::RTS_LEN, radio.control_rate) * 3)
        * 10
}

impl Args {
    /// What to record of a scenario, if a timeline is wanted.
    pub(super) fn window(&self, scenario: &Scenario) -> Result<Option<Window>> {
        let Some(file) = &self.timeline else { return Ok(None) };
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
        if !matches!(self.extension().as_str(), "svg" | "html") || file.is_dir() {
            return Err(Error::Input(format!(
                "--timeline must be a .svg or .html file, not {}",
                file.display()
            )));
        } else if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            return Err(Error::Input(format!(
                "--timeline: there is no folder {}",
                folder.display()
            )));
        }

        let end = Time(scenario.warmup.0 + scenario.duration.0);
        let (from, to) = self
            .window
            .unwrap_or_else(|| (scenario.warmup, Time(scenario.warmup.0 + usual_span(scenario))));
        if from >= end {
            return Err(Error::Input(format!(
                "--window begins at {from}, but the run ends at {end}"
            )));
        }
        let last = scenario.topology.nodes() - 1;
        let (first_node, last_node) = self.lanes.unwrap_or((0, MAX_LANES - 1));
        if first_node > last {
            return Err(Error::Input(format!(
                "--lanes begins at {first_node}, but the last node is {last}"
            )));
        }
        Ok(Some(Window { from, to: to.min(end), first_node, last_node: last_node.min(last) }))
    }

    fn extension(&self) -> String {
        let extension = self.timeline.as_ref().and_then(|file| file.extension());
        extension.unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Draws the runs, of which the second is the one `--beside`.
    pub(super) fn write(&self, runs: &[(&Checked, Option<Window>, &Finished)]) -> Result<()> {
        let Some(file) = &self.timeline else { return Ok(()) };
        let title = |(at, (checked, _, done)): (usize, &(&Checked, _, &Finished))| {
            let kind = checked.scenario.stack.mac_kind();
            let changes =
                self.beside.iter().filter(|change| at > 0 && !change.starts_with("mac.kind="));
            let changes: String = changes.map(|change| format!(", {change}")).collect();
            let is_mute = kind == STOCK && checked.scenario.stack.wifi().is_some();
            let caveat = if is_mute { " (the stock MAC tells of no NAV or backoff)" } else { "" };
            format!("{kind}{changes}: {:.0} kb/s{caveat}", done.result.throughput_bps / 1e3)
        };
        let titles: Vec<_> = runs.iter().enumerate().map(title).collect();
        let panels = runs.iter().zip(&titles).filter_map(|((_, window, done), title)| {
            Some(Panel { title, window: (*window)?, timeline: done.timeline.as_ref()? })
        });
        let is_wpan = runs.iter().all(|(checked, ..)| checked.scenario.stack.wpan().is_some());
        let draw = if is_wpan { wpan_timeline_chart } else { timeline_chart };
        let mut chart = draw(&panels.collect::<Vec<_>>());
        if self.extension() == "html" {
            chart = Html::drawing(chart).into_page("Timeline");
        }
        write_atomically(file, chart.as_bytes())
    }
}
