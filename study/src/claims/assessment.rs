// SPDX-License-Identifier: GPL-2.0-or-later

//! A whole paper, judged by the results in a folder.

use std::path::Path;

use super::rubric::Headline;
use super::{Basis, Claim, Paper, Rubric, Ruling, Sources, Verdict, rule};
use crate::input::Origin;
use crate::report::Data;
use crate::sweep::Store;
use crate::{Error, Result};

/// Reads the results of a paper's studies from the reproduction's `folder`.
pub fn load_sources(folder: &Path, paper: &Paper, rubric: &Rubric) -> Result<Sources> {
    let load = |study: &String| {
        let store = Store::open(&folder.join(paper.study_folder(study)), None)?;
        Ok((study.clone(), Data::load_with(store, &paper.metrics_under(rubric, study))?))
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
    Ok(sources)
}

/// A headline claim, and the other ways in which it was measured.
#[derive(Debug)]
pub(super) struct Lead<'a> {
    pub(super) label: &'a str,
    pub(super) claim: &'a Claim,
    /// Each with its name. The first is the claim's own, and has none.
    pub(super) cases: Vec<(&'a str, Ruling)>,
}

/// A paper's claims, judged.
#[derive(Debug)]
pub struct Assessment<'a> {
    pub(super) paper: &'a Paper,
    pub(super) rubric: &'a Rubric,
    pub(super) size: &'a str,
    pub(super) sources: &'a Sources,
    /// One for each claim.
    pub(super) rulings: Vec<Ruling>,
    pub(super) leads: Vec<Lead<'a>>,
}

impl<'a> Assessment<'a> {
    /// Judges a paper by its `sources`. A mistake in a claim names the paper's files in `folder`.
    pub fn new(
        folder: &Path,
        (paper, rubric): (&'a Paper, &'a Rubric),
        size: &'a str,
        sources: &'a Sources,
    ) -> Result<Self> {
        let judged = |claim: &Claim| {
            rule(claim, rubric, sources).map_err(|why| {
                let line = Some(claim.line).filter(|&line| line > 0);
                Origin::File(folder.join("claims.csv").into(), line)
                    .error(format_args!("{}: {why}", claim.id))
            })
        };
        let rulings = paper.claims.iter().map(judged).collect::<Result<_>>()?;
        let mut own = Self { paper, rubric, size, sources, rulings, leads: Vec::new() };
        let leads = rubric.headlines.iter().map(|headline| {
            own.lead(headline).map_err(|why| {
                let problem = format_args!("the headline {}: {why}", headline.claim);
                Origin::File(folder.join("paper.toml").into(), None).error(problem)
            })
        });
        own.leads = leads.collect::<Result<_>>()?;
        Ok(own)
    }

    fn lead(&self, headline: &'a Headline) -> std::result::Result<Lead<'a>, String> {
        let (claim, ruling) = self.find(&headline.claim).ok_or("it is no claim")?;
        let mut cases = vec![("", ruling.clone())];
        for (name, formula) in &headline.beside {
            let other = Claim { formula: formula.clone(), ..claim.clone() };
            let ruling = rule(&other, self.rubric, self.sources);
            cases.push((name, ruling.map_err(|why| format!("{name}: {why}"))?));
        }
        Ok(Lead { label: &headline.label, claim, cases })
    }

    /// The claim of an id, with its ruling.
    pub(super) fn find(&self, id: &str) -> Option<(&'a Claim, &Ruling)> {
        self.judged_claims().find(|(claim, _)| claim.id == id)
    }

    /// Each claim with its ruling.
    pub fn judged_claims(&self) -> impl Iterator<Item = (&'a Claim, &Ruling)> {
        self.paper.claims.iter().zip(&self.rulings)
    }

    /// For each basis that it has, the number of claims with each of [`Verdict::ALL`].
    pub(super) fn totals(&self) -> Vec<(Basis, [usize; 4])> {
        let of_basis = |&basis: &Basis| {
            let own = || self.rulings.iter().filter(|ruling| ruling.basis == basis);
            let count = |verdict| own().filter(|it| it.judgement.verdict == verdict).count();
            own().next().map(|_| (basis, Verdict::ALL.map(count)))
        };
        Basis::ALL.iter().filter_map(of_basis).collect()
    }

    /// Its totals, as a table for a terminal.
    pub fn totals_table(&self) -> String {
        let heading = [self.paper.name.as_str()].into_iter().chain(Verdict::ALL.map(Verdict::name));
        let mut rows = vec![heading.map(str::to_owned).collect::<Vec<_>>()];
        for (basis, counts) in self.totals() {
            let counts = counts.iter().map(usize::to_string);
            rows.push([basis.name().to_owned()].into_iter().chain(counts).collect());
        }
        crate::text_table::render(&rows, 1)
    }
}
