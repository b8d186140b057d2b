//! `multihop report`.

use std::path::{Path, PathBuf};

use super::print;
use super::sweep::tell_of_other_builds;
use crate::claims::{self, Assessment, Reproduction};
use crate::report::{self, Data};
use crate::sweep::Store;
use crate::{Error, Result, tell};

/// The page lists more.
const MAX_PROBLEMS_TOLD: usize = 10;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The --out folder of a sweep or a reproduction
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Report the results of this build [default: that of the last sweep]
    #[arg(long, value_name = "ID")]
    build: Option<String>,
}

pub(super) fn main(args: &Args) -> Result<()> {
    match Reproduction::open(&args.folder)? {
        Some(_) if args.build.is_some() => {
            return Err(Error::Input("--build serves one study. Give that study's folder".into()));
        }
        Some(record) => return judge(&args.folder, &record),
        None => {}
    }
    let data = Data::load(Store::open(&args.folder, args.build.as_deref())?)?;
    tell_of_other_builds(&data.store);
    tell_of_problems(&data);
    report::write(&data)?;
    name_files(&args.folder, &["report.html", "results.csv"])
}

/// Judges the papers of a reproduction, and writes its report.
pub(super) fn judge(folder: &Path, record: &Reproduction) -> Result<()> {
    let mut loaded = Vec::new();
    for (paper, size) in &record.papers {
        let rubric = record.rubric(paper);
        let sources = claims::load_sources(folder, paper, &rubric)?;
        sources.values().for_each(tell_of_problems);
        loaded.push((paper, rubric, size, sources));
    }
    let papers = loaded.iter().map(|(paper, rubric, size, sources)| {
        Assessment::new(Path::new(&paper.name), (paper, rubric), size, sources)
    });
    let papers = papers.collect::<Result<Vec<_>>>()?;
    claims::write_outputs(folder, &papers)?;
    papers.iter().try_for_each(|paper| print(&(paper.totals_table() + "\n")))?;
    name_files(folder, &["report.html", "claims.csv"])
}

fn name_files(folder: &Path, files: &[&str]) -> Result<()> {
    files.iter().try_for_each(|file| print(&format!("{}\n", folder.join(file).display())))
}

fn tell_of_problems(data: &Data) {
    let grid = data.grid();
    let explained = data.problems.iter().filter(|problem| !problem.detail.is_empty());
    for problem in explained.take(MAX_PROBLEMS_TOLD) {
        tell(&format!("warning: {}: {}", grid.describe_job(problem.job), problem.detail));
    }
    if !data.problems.is_empty() {
        let count = data.problems.len();
        tell(&format!(
            "warning: {}: runs that have no result, and are left out: {count}",
            grid.name
        ));
    }
}
