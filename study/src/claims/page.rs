//! The outputs of a reproduction: `claims.csv`, `results.csv` and `report.html`.

use std::path::Path;

use maud::{Markup, Render, html};

use super::{Claim, Findings, Judgement, Paper};
use crate::Result;
use crate::files::write_atomically;
use crate::report::html::{Html, file_links, gallery, link, table};
use crate::report::tables::{self, Csv, with_interval};
use crate::report::{self, Data};
use crate::stats::{Estimate, significant};

/// Writes each study's report, and then the reproduction's own.
pub fn write_report(folder: &Path, findings: &[Findings<'_>]) -> Result<()> {
    let studies: Vec<_> = findings.iter().flat_map(|it| it.sources.values()).collect();
    studies.iter().try_for_each(|data| report::write(data))?;
    write_atomically(&folder.join("results.csv"), &tables::results(&studies, true))?;

    let heading = [
        "id", "stated", "measured", "ci_low", "ci_high", "verdict", "note", "unit", "where", "what",
    ];
    let mut csv = Csv::new(heading);
    for (claim, judgement) in findings.iter().flat_map(Findings::judged_claims) {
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
    let rows = findings.judged_claims().map(|(claim, judgement)| claim_cells(claim, judgement));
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
    let (value, interval) = judgement.measured.map(value_and_interval).unwrap_or_default();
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
fn value_and_interval(measured: Estimate) -> (String, String) {
    let Estimate { value, interval, runs } = measured;
    let interval = interval.filter(|_| runs > 0);
    let interval = interval.map(|(low, high)| {
        format!("{}\u{a0}to\u{a0}{}", significant(low, 3), significant(high, 3))
    });
    (significant(value, if runs > 0 { 3 } else { 6 }), interval.unwrap_or_default())
}
