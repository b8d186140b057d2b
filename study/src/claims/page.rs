//! The outputs of a reproduction: `claims.csv`, `results.csv` and `report.html`.

use std::path::Path;

use maud::{Markup, Render, html};

use super::{Claim, Judgement, Paper, Sources, Verdict, judge};
use crate::files::write_atomically;
use crate::report::html::{Html, file_links, gallery, link, table};
use crate::report::tables::{self, Csv, with_interval};
use crate::report::{self, Data};
use crate::stats::{Estimate, significant};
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

    fn rows(&self) -> impl Iterator<Item = (&Claim, &Judgement)> {
        self.paper.claims.iter().zip(&self.judgements)
    }
}

/// Writes each study's report, and then the reproduction's own.
pub fn write_report(folder: &Path, findings: &[Findings<'_>]) -> Result<()> {
    let studies: Vec<_> = findings.iter().flat_map(|it| it.sources.values()).collect();
    studies.iter().try_for_each(|data| report::write(data))?;
    write_atomically(&folder.join("results.csv"), &tables::results(&studies, true))?;

    let heading = [
        "id", "stated", "measured", "ci_low", "ci_high", "verdict", "note", "unit", "where", "what",
    ];
    let mut csv = Csv::new(heading);
    for (claim, judgement) in findings.iter().flat_map(Findings::rows) {
        let [value, low, high] = with_interval(judgement.measured);
        let notes: Vec<_> =
            [&*claim.note, &judgement.note].into_iter().filter(|it| !it.is_empty()).collect();
        let (verdict, note) = (judgement.verdict.name(), notes.join(" | "));
        csv.row([
            &*claim.id,
            &claim.stated,
            &value,
            &low,
            &high,
            verdict,
            &note,
            &claim.unit,
            &claim.place,
            &claim.what,
        ]);
    }
    write_atomically(&folder.join("claims.csv"), &csv.finish())?;

    let body = html! {
        p { (RULE) }
        (file_links(&["claims.csv", "results.csv"]))
        @for findings in findings { (paper_section(findings)) }
    };
    let page = Html(body).into_page("Published claims, tested");
    write_atomically(&folder.join("report.html"), page.as_bytes())
}

const RULE: &str = "A computed value is reproduced when it agrees to its printed precision. A \
    simulated one is when the mean lies within 10% of it and the 95% interval within 25%, and an \
    ordering when the paired interval excludes a tie. A claim differs when the interval rules that \
    out, and is otherwise inconclusive.";

fn paper_section(findings: &Findings<'_>) -> Markup {
    let Findings { paper, size, sources, .. } = findings;
    let versions = sources.values().next().map(|data| &data.grid().versions);
    let build = versions
        .map(|it| format!(", by multihop {} (build {}) on ns-{}", it.multihop, it.build, it.ns3));
    let without_result: usize = sources.values().map(|data| data.problems.len()).sum();
    let rows = findings.rows().map(|(claim, judgement)| claim_cells(claim, judgement));
    html! {
        h2 { (paper.title) }
        p { (findings.tally()) ". At the " (size) " size" (build.unwrap_or_default()) "." }
        @if without_result > 0 {
            p.warning {
                (without_result) " runs have no result. They are listed under their studies."
            }
        }
        (table(&["Claim", "What", "Stated", "Measured", "Verdict", "Note"], 2..4, rows))
        @for study in &paper.studies {
            @if let Some(data) = sources.get(study) { (study_section(paper, study, data)) }
        }
    }
}

fn claim_cells(claim: &Claim, judgement: &Judgement) -> Vec<Markup> {
    let verdict = judgement.verdict.name();
    let (value, interval) = judgement.measured.map(in_words).unwrap_or_default();
    vec![
        html! { span.whole { (claim.id) } div.fine { (claim.place) } },
        claim.what.render(),
        html! { (claim.stated) div.fine { (claim.unit) } },
        html! { (value) div.fine { (interval) } },
        html! { span.verdict.(verdict) { (verdict) } },
        html! { (claim.note) div.fine { (judgement.note) } },
    ]
}

fn study_section(paper: &Paper, study: &str, data: &Data) -> Markup {
    let folder = format!("{}/{study}", paper.name);
    html! {
        h3 { (data.grid().name) }
        p { (link(&format!("{folder}/report.html"), &format!("Full report of {study}"))) }
        (report::problems(data))
        (gallery(&report::headline(data), &format!("{folder}/figures")))
    }
}

/// A value, and its interval if it was simulated.
fn in_words(measured: Estimate) -> (String, String) {
    let Estimate { value, interval, runs } = measured;
    let interval = interval.filter(|_| runs > 0);
    let interval = interval.map(|(low, high)| {
        format!("{}\u{a0}to\u{a0}{}", significant(low, 3), significant(high, 3))
    });
    (significant(value, if runs > 0 { 3 } else { 6 }), interval.unwrap_or_default())
}
