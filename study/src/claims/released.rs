// SPDX-License-Identifier: GPL-2.0-or-later

//! What release 0.1 had, and later code does without.

#![allow(deprecated)]

use std::path::Path;

use super::{Assessment, Judgement, Paper, Rubric, Sources, Verdict, load_sources, write_outputs};
use crate::Result;

/// A paper's claims, judged.
#[deprecated = "use `Assessment`, which knows what each verdict rests on"]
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
        let rubric = Rubric::default();
        let sources = load_sources(folder, paper, &rubric)?;
        let rulings = Assessment::new(folder, (paper, &rubric), size, &sources)?.rulings;
        let judgements = rulings.into_iter().map(|ruling| ruling.judgement).collect();
        Ok(Self { paper, size, sources, judgements })
    }

    /// How many claims have each verdict, in words.
    pub fn tally(&self) -> String {
        let count = |verdict| self.judgements.iter().filter(|it| it.verdict == verdict).count();
        Verdict::ALL.map(|verdict| format!("{} {}", count(verdict), verdict.name())).join(", ")
    }
}

/// Writes each study's report, and then the reproduction's own.
#[deprecated = "use `write_outputs`"]
pub fn write_report(folder: &Path, findings: &[Findings<'_>]) -> Result<()> {
    let rubric = Rubric::default();
    let mut papers = Vec::new();
    for Findings { paper, size, sources, judgements } in findings {
        let mut assessment = Assessment::new(folder, (paper, &rubric), size, sources)?;
        for (ruling, judgement) in assessment.rulings.iter_mut().zip(judgements) {
            ruling.judgement = judgement.clone();
        }
        papers.push(assessment);
    }
    write_outputs(folder, &papers)
}
