//! `multihop reproduce`.

use std::mem;
use std::path::{Path, PathBuf};

use super::installed;
use super::report::judge;
use super::sweep::{How, Prepared, fail_if_any};
use crate::claims::{Assessment, Paper, Reproduction, Rubric, Sources};
use crate::report::Data;
use crate::run::Worker;
use crate::sweep::{Grid, Size, Store, Study};
use crate::{Error, Result, escape, tell};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A paper's short name, such as smhp [default: every paper]
    paper: Option<String>,
    /// A folder with a subfolder for each paper [default: those that come with multihop]
    #[arg(long, value_name = "DIR")]
    experiments: Option<PathBuf>,
    #[command(flatten)]
    how: How,
}

pub(super) fn main(args: &Args) -> Result<()> {
    let how = &args.how;
    let experiments = args.experiments.clone().or_else(|| installed("experiments"));
    let experiments = experiments.ok_or_else(|| {
        let problem = "the experiments are not installed beside this program. Give --experiments";
        Error::Failed(problem.into())
    })?;
    let names = Paper::names(&experiments, args.paper.as_deref())?;
    let worker = Worker::find()?;
    let (mut papers, mut studies) = (Vec::new(), Vec::new());
    for name in names {
        let (paper, mut rubric) = Paper::read_with_rubric(&experiments, &name)?;
        let (folder, mut own) = (experiments.join(&name), Vec::new());
        for study in &paper.studies {
            // Throughput over time shows whether a warm-up is long enough.
            let read = |size| {
                Study::read(&folder.join(format!("{study}.toml")), size).map(Study::with_series)
            };
            let prepared =
                how.prepare(&read(how.size)?, &how.out.join(paper.study_folder(study)), &worker)?;
            if how.size == Size::Quick {
                let standard = settings_of(read(Size::Standard)?, &prepared.store)?;
                rubric.note_shortcuts(study, &prepared.store, &standard);
            }
            own.push(prepared);
        }
        check_claims((&paper, &rubric), &own, &folder)?;
        studies.extend(own);
        papers.push((paper, rubric));
    }
    Reproduction::open(&how.out)?;
    if !how.estimate_first(&studies, &worker)? {
        return Ok(());
    }

    // The claims are on the disk before anything runs, and every study that they name.
    studies.iter().try_for_each(|study| study.store.save_grid())?;
    let record = Reproduction::record_with(&how.out, papers, how.size.name())?;
    let failed = how.carry_out(&studies, &worker)?;
    if how.finishes_here() {
        judge(&how.out, &record)?;
    } else {
        tell(&format!("When every run is done: multihop report {}", escape::shell_path(&how.out)));
    }
    fail_if_any(failed)
}

/// A study as it would be swept into the folder of `store`, without a check of every run's topology.
fn settings_of(mut study: Study, store: &Store) -> Result<Store> {
    let (runs, precision) = (mem::replace(&mut study.runs, 1), study.precision.take());
    let (grid, _) = Grid::expand(&study, store.grid.versions.clone())?;
    Ok(Store::new(store.folder(), Grid { runs, ..grid }).with_precision(precision))
}

/// Tries every formula on the studies as they stand, so that a mistake costs no run.
fn check_claims(
    (paper, rubric): (&Paper, &Rubric),
    studies: &[Prepared],
    folder: &Path,
) -> Result<()> {
    let blank = |(name, Prepared { store, .. }): (&String, &Prepared)| {
        let store = Store::new(store.folder(), store.grid.clone());
        (name.clone(), Data::blank(store, &paper.metrics_under(rubric, name)))
    };
    let sources: Sources = paper.studies.iter().zip(studies).map(blank).collect();
    Assessment::new(folder, (paper, rubric), "", &sources).map(drop)
}
