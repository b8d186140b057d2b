//! The outputs of a reproduction, and above all its `report.html`.

use std::path::Path;
use std::slice;

use maud::{Markup, Render, html};

use super::measure::MIN_RUNS;
use super::{Assessment, Basis, Claim, Ruling, Verdict, figures, tables};
use crate::Result;
use crate::files::write_atomically;
use crate::report::html::{Html, file_links, gallery, link, table};
use crate::report::{self, Data, Figure};
use crate::stats::{Estimate, significant};

/// Writes each study's report, each paper's verdicts and figures, and then the reproduction's own.
pub fn write_outputs(folder: &Path, papers: &[Assessment<'_>]) -> Result<()> {
    papers.iter().flat_map(|paper| paper.sources.values()).try_for_each(report::write)?;
    write_atomically(&folder.join("results.csv"), &tables::results_table(papers))?;
    write_atomically(&folder.join("claims.csv"), &tables::claims_table(papers))?;

    let (mut leads, mut sections) = (Vec::new(), Vec::new());
    for paper in papers {
        let own = folder.join(&paper.paper.name);
        write_atomically(&own.join("verdicts.csv"), &tables::claims_table(slice::from_ref(paper)))?;
        write_atomically(&own.join("headlines.csv"), &tables::headlines(paper))?;
        let (headlines, curves) = (figures::headlines(paper), figures::curves(paper));
        for Figure { file, svg, .. } in headlines.iter().chain(&curves) {
            write_atomically(&own.join("figures").join(file), svg.as_bytes())?;
        }
        leads.push(lead_section(paper, &headlines));
        sections.push(detail_section(paper, &curves));
    }
    let body = html! {
        p { (rule()) }
        (file_links(&["claims.csv", "results.csv"]))
        @for section in leads.iter().chain(&sections) { (section) }
    };
    let page = Html(body).into_page("Published claims, tested");
    write_atomically(&folder.join("report.html"), page.as_bytes())
}

fn rule() -> String {
    format!(
        "A simulated value is reproduced when our mean lies within 10% of it, which is the grey \
         band in a figure, and our 95% interval within 25%. An ordering is when the interval \
         excludes a tie. A claim differs when the interval rules that out. It is inconclusive \
         otherwise, and also with fewer than {MIN_RUNS} runs or with too short a warm-up."
    )
}

fn figure_folder(paper: &Assessment<'_>) -> String {
    format!("{}/figures", paper.paper.name)
}

/// A paper's headlines and totals.
fn lead_section(paper: &Assessment<'_>, headlines: &[Figure]) -> Markup {
    let versions = paper.sources.values().next().map(|data| &data.grid().versions);
    let build = versions
        .map(|it| format!(", by multihop {} (build {}) on ns-{}", it.multihop, it.build, it.ns3));
    let without_result: usize = paper.sources.values().map(|data| data.problems.len()).sum();
    let heading = ["Basis", "Reproduced", "Differs", "Inconclusive", "Not run", "Meaning"];
    let totals = paper.totals().into_iter().map(|(basis, counts)| {
        let cells = [basis.name().to_owned()].into_iter().chain(counts.map(|it| it.to_string()));
        let cell = |text| html! { @if basis == Basis::Simulated { b { (text) } } @else { (text) } };
        cells.chain([basis.meaning().to_owned()]).map(cell).collect()
    });
    html! {
        h2 { (paper.paper.title) }
        (gallery(headlines, &figure_folder(paper)))
        (table(&heading, 1..5, totals))
        p {
            "At the " (paper.size) " size" (build.unwrap_or_default()) ". "
            a href={ "#" (paper.paper.name) } { "Curves and every claim" }
        }
        @if without_result > 0 {
            p.warning {
                "Runs that have no result: " (without_result) ". They are listed under their studies."
            }
        }
    }
}

/// A paper's curves, and folded away below them its claims and studies.
fn detail_section(paper: &Assessment<'_>, curves: &[Figure]) -> Markup {
    let folded = |title: String, wanted: &dyn Fn(&Ruling) -> bool| {
        let claims = paper.judged_claims().filter(|(_, ruling)| wanted(ruling));
        let rows: Vec<_> = claims.map(|(claim, ruling)| claim_cells(claim, ruling)).collect();
        let heading = ["Claim", "What", "Stated", "Measured", "Verdict", "Note"];
        html! {
            @if !rows.is_empty() {
                details {
                    summary { (title) " (" (rows.len()) ")" }
                    (table(&heading, 2..4, rows.into_iter()))
                }
            }
        }
    };
    html! {
        h2 id=(paper.paper.name) { (paper.paper.name) ", in detail" }
        (gallery(curves, &figure_folder(paper)))
        h3 { "Claims" }
        @for verdict in Verdict::ALL {
            (folded(format!("simulated: {}", verdict.name()), &|it| {
                it.basis == Basis::Simulated && it.judgement.verdict == verdict
            }))
        }
        @for &basis in Basis::ALL.iter().filter(|&&basis| basis != Basis::Simulated) {
            (folded(basis.name().into(), &|it| it.basis == basis))
        }
        h3 { "Studies" }
        @for study in &paper.paper.studies {
            @if let Some(data) = paper.sources.get(study) {
                (study_section(&paper.paper.name, study, data))
            }
        }
    }
}

fn claim_cells(claim: &Claim, ruling: &Ruling) -> Vec<Markup> {
    let judgement = &ruling.judgement;
    let verdict = judgement.verdict.name();
    let (value, interval) = judgement.measured.map(value_and_interval).unwrap_or_default();
    let evidence = match tables::evidence(ruling) {
        [_, runs] if runs.is_empty() => runs,
        [phy, runs] => format!("{runs} run{}, {phy}", if runs == "1" { "" } else { "s" }),
    };
    vec![
        html! { span.whole { (claim.id) } div.fine { (claim.place) } },
        claim.what.render(),
        html! { (claim.stated) div.fine { (claim.unit) } },
        html! { (value) div.fine { (interval) } },
        html! { span.verdict.(verdict) { (verdict) } div.fine { (evidence) } },
        html! { (claim.note) div.fine.wrapped { (judgement.note) } },
    ]
}

fn study_section(paper: &str, study: &str, data: &Data) -> Markup {
    let folder = format!("{paper}/{study}");
    html! {
        details open=[(!data.problems.is_empty()).then_some("open")] {
            summary { (data.grid().name) }
            p { (link(&format!("{folder}/report.html"), &format!("Full report of {study}"))) }
            (report::problems(data))
            (gallery(&report::headline(data), &format!("{folder}/figures")))
        }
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
