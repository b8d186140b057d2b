// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop agreement`: a sample of a study on both the fast radio and ns-3's PHY.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use indicatif::ProgressBar;
use serde::Serialize;

use super::{print, print_json};
use crate::run::{Finished, RunOptions, Worker};
use crate::scenario::{Checked, Phy};
use crate::stats::Estimate;
use crate::sweep::{Grid, Job, Size, Study};
use crate::{Error, Result, parallel, tell, text_table};

/// The gaps, in percent, up to which the two are said to agree.
const THROUGHPUT_BOUND: f64 = 3.0;
const DELAY_BOUND: f64 = 10.0;

const UNCLEAR: &str = "unclear";

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A study file
    study: PathBuf,
    /// How many of its combinations of settings to try, spread evenly over it
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    cases: u32,
    /// The pairs of runs for each [default: the study's, but at least 5]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000))]
    runs: Option<u32>,
    /// Double the runs of each case that is unclear, until it is clear or has so many
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000))]
    up_to: Option<u32>,
    /// Which size of the study to take
    #[arg(long, value_enum, default_value = "standard", ignore_case = true)]
    size: Size,
    /// Runs at once [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// What is kept of one run.
#[derive(Debug, Clone, Copy)]
struct Sample {
    throughput: f64,
    delay: Option<f64>,
    cpu_s: f64,
}

impl Sample {
    fn of(Finished { result, usage, .. }: &Finished) -> Self {
        Self { throughput: result.throughput_bps, delay: result.delay_mean_s, cpu_s: usage.cpu_s }
    }
}

/// The fast radio's mean over that of ns-3's PHY, less one, in percent.
#[derive(Debug, Clone, Copy, Serialize)]
struct Gap {
    percent: f64,
    /// Half of its 95% confidence interval.
    margin: Option<f64>,
}

#[derive(Debug, Serialize)]
struct Row {
    case: String,
    runs: u32,
    throughput: Option<Gap>,
    delay: Option<Gap>,
    times_as_fast: f64,
    verdict: &'static str,
}

pub(super) fn main(args: &Args) -> Result<()> {
    let study = Study::read(&args.study, args.size)?;
    let worker = Worker::find()?;
    let (grid, _) = Grid::expand(&study, worker.versions()?)?;
    let cells = sample(&grid, args.cases as usize)?;
    let runs = args.runs.unwrap_or(study.runs.max(5));
    let most = args.up_to.unwrap_or(runs).max(runs);

    let bar = ProgressBar::new(0);
    let options = RunOptions { limits: Some(study.limits), ..RunOptions::default() };
    let run_pair = |job| {
        let [stock, fast] = on_both(&grid, job)?.map(|it| worker.run(&it, &options, |_| {}));
        bar.inc(1);
        Ok([Sample::of(&stock?), Sample::of(&fast?)])
    };
    let (mut pairs, mut wanted) = (BTreeMap::<usize, Vec<_>>::new(), runs);
    let mut jobs = runs_of(&cells, 1..=wanted);
    while !jobs.is_empty() {
        bar.inc_length(jobs.len() as u64);
        let at_once = args.jobs.map_or_else(parallel::cores, usize::from);
        for (job, pair) in
            jobs.iter().zip(parallel::map(jobs.len(), at_once, |at| run_pair(jobs[at])))
        {
            let pair: Result<_> = pair.inspect_err(|_| bar.finish_and_clear());
            pairs.entry(job.cell).or_default().push(pair?);
        }
        let is_unclear = |cell: &usize| Row::new(String::new(), &pairs[cell]).verdict == UNCLEAR;
        let unclear: Vec<_> = cells.iter().copied().filter(is_unclear).collect();
        let more = most.min(2 * wanted);
        (jobs, wanted) = (runs_of(&unclear, wanted + 1..=more), more);
    }
    bar.finish_and_clear();

    let rows: Vec<_> =
        pairs.iter().map(|(&cell, pairs)| Row::new(grid.describe(cell), pairs)).collect();
    if args.json {
        return print_json(&rows);
    }
    let heading =
        ["Case", "Runs", "Throughput", "Delay", "Times as fast", "Verdict"].map(String::from);
    let lines: Vec<_> = [heading.to_vec()].into_iter().chain(rows.iter().map(Row::cells)).collect();
    print(&text_table::render(&lines, 1))?;
    tell(&format!(
        "\nEach gap is that of the fast radio from ns-3's PHY over the pairs of runs, with its 95% \
         interval.\nThey agree if those intervals lie within {THROUGHPUT_BOUND}% for throughput and \
         {DELAY_BOUND}% for delay. More --runs, or --up-to, settle an unclear case."
    ));
    Ok(())
}

fn runs_of(cells: &[usize], runs: RangeInclusive<u32>) -> Vec<Job> {
    cells.iter().flat_map(|&cell| runs.clone().map(move |run| Job { cell, run })).collect()
}

/// Up to `wanted` of the cells that both PHYs can run.
fn sample(grid: &Grid, wanted: usize) -> Result<Vec<usize>> {
    let mut cells: Vec<_> = grid.jobs().filter(|job| job.run == 1).map(|job| job.cell).collect();
    // Steps of the golden ratio spread evenly, and fall in with no axis's period.
    let place = |cell: usize| (cell as f64 * 0.618_033_988_75).fract();
    cells.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    let (mut picked, mut refusal) = (Vec::new(), None);
    for cell in cells {
        match on_both(grid, Job { cell, run: 1 }) {
            Ok(_) => picked.push(cell),
            Err(error) => refusal = refusal.or(Some(error)),
        }
        if picked.len() == wanted {
            break;
        }
    }
    match refusal {
        Some(error) if picked.is_empty() => {
            return Err(Error::Input(format!("no case of this study runs on both PHYs: {error}")));
        }
        Some(error) => {
            tell(&format!("note: cases that only one PHY can run are left out: {error}"))
        }
        None => {}
    }
    picked.sort_unstable();
    Ok(picked)
}

/// A job on the study's own PHY, or if that is the fast radio on ns-3's usual one; and on the fast.
fn on_both(grid: &Grid, job: Job) -> Result<[Checked; 2]> {
    let own = grid.scenario(job, &[])?;
    if own.scenario.medium.phy != Phy::Fast {
        return Ok([own, grid.scenario(job, &["radio.phy=fast"])?]);
    }
    let is_wifi = own.scenario.stack.wifi().is_some();
    Ok([grid.scenario(job, &[if is_wifi { "radio.phy=yans" } else { "radio.phy=spectrum" }])?, own])
}

impl Gap {
    fn of(pairs: &[[Sample; 2]], measure: impl Fn(&Sample) -> Option<f64>) -> Option<Self> {
        let column = |side: usize| -> Vec<_> {
            pairs.iter().map(|pair| measure(&pair[side]).unwrap_or(f64::NAN)).collect()
        };
        let ratio = Estimate::ratio(&column(1), &column(0))?;
        let margin = ratio.interval.map(|(low, high)| 50.0 * (high - low));
        Some(Self { percent: 100.0 * (ratio.value - 1.0), margin })
    }

    /// Whether its interval lies within `bound`, unless it reaches across that.
    fn is_within(self, bound: f64) -> Option<bool> {
        let (size, margin) = (self.percent.abs(), self.margin?);
        (size + margin <= bound || size - margin > bound).then_some(size <= bound)
    }

    fn text(self) -> String {
        match self.margin {
            Some(margin) => format!("{:+.1} ± {margin:.1}%", self.percent),
            None => format!("{:+.1}%", self.percent),
        }
    }
}

impl Row {
    fn new(case: String, pairs: &[[Sample; 2]]) -> Self {
        let throughput = Gap::of(pairs, |run| Some(run.throughput));
        let delay = Gap::of(pairs, |run| run.delay);
        let cpu = |side: usize| pairs.iter().map(|pair| pair[side].cpu_s).sum::<f64>();
        let within = [(throughput, THROUGHPUT_BOUND), (delay, DELAY_BOUND)]
            .map(|(gap, bound)| gap?.is_within(bound));
        let verdict = match within {
            [Some(true), Some(true)] => "agrees",
            _ if within.contains(&Some(false)) => "differs",
            _ => UNCLEAR,
        };
        Self {
            case,
            runs: pairs.len() as u32,
            throughput,
            delay,
            times_as_fast: cpu(0) / cpu(1).max(1e-3),
            verdict,
        }
    }

    fn cells(&self) -> Vec<String> {
        let gap = |gap: Option<Gap>| gap.map_or("none".into(), Gap::text);
        let speed = format!("{:.1}", self.times_as_fast);
        vec![
            self.case.clone(),
            self.runs.to_string(),
            gap(self.throughput),
            gap(self.delay),
            speed,
            self.verdict.into(),
        ]
    }
}
