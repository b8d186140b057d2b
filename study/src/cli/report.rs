//! `multihop report`.

use std::path::{Path, PathBuf};

use super::print;
use super::sweep::tell_of_other_builds;
use crate::claims::{self, Assessment, Reproduction};
use crate::report::{self, Data, tables};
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
    /// Print one table as CSV, and write nothing
    #[arg(long, value_enum, value_name = "TABLE", ignore_case = true)]
    print: Option<Table>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Table {
    /// A row for each run
    Results,
    /// A row for each combination, of one study
    Summary,
    /// What each run of one study cost
    Usage,
    /// A row for each claim, of a reproduction
    Claims,
}

pub(super) fn main(args: &Args) -> Result<()> {
    match Reproduction::open(&args.folder)? {
        Some(_) if args.build.is_some() => {
            return Err(Error::Input("--build serves one study. Give that study's folder".into()));
        }
        Some(record) => match args.print {
            None => return judge(&args.folder, &record),
            Some(table) => return print_of_reproduction(&args.folder, &record, table),
        },
        None => {}
    }
    let data = Data::load(Store::open(&args.folder, args.build.as_deref())?)?;
    tell_of_other_builds(&data.store);
    tell_of_problems(&data);
    match args.print {
        None => {
            report::write(&data)?;
            name_files(&args.folder, &["report.html", "results.csv"])
        }
        Some(Table::Results) => print_csv(&tables::results(&[&data], false)),
        Some(Table::Summary) => print_csv(&tables::summary(&data)),
        Some(Table::Usage) => print_csv(&tables::usage(&data)),
        Some(Table::Claims) => {
            Err(Error::Input("only the folder of multihop reproduce has claims".into()))
        }
    }
}

/// Judges the papers of a reproduction, and writes its report.
pub(super) fn judge(folder: &Path, record: &Reproduction) -> Result<()> {
    with_papers(folder, record, |papers| {
        claims::write_outputs(folder, papers)?;
        papers.iter().try_for_each(|paper| print(&(paper.totals_table() + "\n")))
    })?;
    name_files(folder, &["report.html", "claims.csv"])
}

fn print_of_reproduction(folder: &Path, record: &Reproduction, table: Table) -> Result<()> {
    let csv = match table {
        Table::Results => claims::results_table,
        Table::Claims => claims::claims_table,
        Table::Summary | Table::Usage => {
            return Err(Error::Input(
                "that table serves one study. Give that study's folder".into(),
            ));
        }
    };
    with_papers(folder, record, |papers| print_csv(&csv(papers)))
}

fn with_papers(
    folder: &Path,
    record: &Reproduction,
    then: impl FnOnce(&[Assessment<'_>]) -> Result<()>,
) -> Result<()> {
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
    then(&papers.collect::<Result<Vec<_>>>()?)
}

fn print_csv(table: &[u8]) -> Result<()> {
    print(&String::from_utf8_lossy(table))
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
