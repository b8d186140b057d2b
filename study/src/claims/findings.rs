// SPDX-License-Identifier: GPL-2.0-or-later

//! A whole paper, judged by the results in a folder.

use std::path::Path;

use super::{Claim, Judgement, Paper, Sources, Verdict, judge};
use crate::report::Data;
use crate::sweep::Store;
use crate::{Error, Result};

/// A paper's claims, judged.
#[derive(Debug)]
pub struct Findings<'a> {
    /// The paper.
    pub paper: &'a Paper,
    /// The size of its studies.
    pub size: &'a str,
    /// Their results.
    pub sources: Sources,
    /// One for each claim.
    pub judgements: Vec<Judgement>,
}

impl<'a> Findings<'a> {
    /// Judges a paper by the results in the reproduction's `folder`.
    pub fn new(folder: &Path, paper: &'a Paper, size: &'a str) -> Result<Self> {
        let load = |study: &String| {
            Ok((
                study.clone(),
                Data::load_with(
                    Store::open(&folder.join(paper.study_folder(study)), None)?,
                    &paper.metrics(study),
                )?,
            ))
        };
        let sources: Sources = paper.studies.iter().map(load).collect::<Result<_>>()?;
        let mut builds = sources.values().map(|data| &data.grid().versions.build);
        if builds.next().is_some_and(|first| builds.any(|build| build != first)) {
            return Err(Error::Input(format!(
                "the studies of {} in {} are of different builds. Repeat multihop reproduce",
                paper.name,
                folder.display()
            )));
        }
        let judged = |claim: &Claim| {
            judge(claim, &sources).map_err(|why| Error::Input(format!("{}: {why}", claim.id)))
        };
        let judgements = paper.claims.iter().map(judged).collect::<Result<_>>()?;
        Ok(Self { paper, size, sources, judgements })
    }

    /// How many claims have each verdict, in words.
    pub fn tally(&self) -> String {
        let count = |verdict| self.judgements.iter().filter(|it| it.verdict == verdict).count();
        Verdict::ALL.map(|verdict| format!("{} {}", count(verdict), verdict.name())).join(", ")
    }

    /// Each claim with its judgement.
    pub(super) fn judged_claims(&self) -> impl Iterator<Item = (&Claim, &Judgement)> {
        self.paper.claims.iter().zip(&self.judgements)
    }
}
