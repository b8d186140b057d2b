// SPDX-License-Identifier: GPL-2.0-or-later

//! A reproduction's verdicts and runs as CSV files.

use super::assessment::Lead;
use super::{Assessment, Claim, Ruling};
use crate::report::tables::{Csv, results, with_interval};
use crate::stats::Estimate;

/// A row for each run of every study.
pub(crate) fn results_table(papers: &[Assessment<'_>]) -> Vec<u8> {
    results(&Vec::from_iter(papers.iter().flat_map(|paper| paper.sources.values())), true)
}

/// A row for each claim.
pub(crate) fn claims_table(papers: &[Assessment<'_>]) -> Vec<u8> {
    let mut csv = Csv::new([
        "id", "stated", "measured", "ci_low", "ci_high", "verdict", "note", "unit", "where",
        "what", "basis", "phy", "runs",
    ]);
    for (claim, ruling) in papers.iter().flat_map(Assessment::judged_claims) {
        let Claim { id, stated, unit, place, what, .. } = claim;
        let judgement = &ruling.judgement;
        let [value, low, high] = with_interval(judgement.measured);
        let notes = [&*claim.note, &judgement.note].into_iter().filter(|it| !it.is_empty());
        let (note, [phy, runs]) = (Vec::from_iter(notes).join(" | "), evidence(ruling));
        let (verdict, basis) = (judgement.verdict.name(), ruling.basis.name());
        csv.row([
            id, stated, &value, &low, &high, verdict, &note, unit, place, what, basis, &phy, &runs,
        ]);
    }
    csv.finish()
}

/// A row for each way in which a headline claim was measured.
pub(super) fn headlines(paper: &Assessment<'_>) -> Vec<u8> {
    let mut csv = Csv::new([
        "id", "label", "case", "stated", "measured", "ci_low", "ci_high", "verdict", "phy", "runs",
    ]);
    for Lead { label, claim, cases } in &paper.leads {
        for (case, ruling) in cases {
            let ([value, low, high], [phy, runs]) =
                (with_interval(shown(ruling)), evidence(ruling));
            let verdict = ruling.judgement.verdict.name();
            csv.row([
                &*claim.id,
                label,
                case,
                &claim.stated,
                &value,
                &low,
                &high,
                verdict,
                &phy,
                &runs,
            ]);
        }
    }
    csv.finish()
}

/// What a headline shows of a ruling: its value, or for a comparison the ratio of the two sides.
pub(super) fn shown(ruling: &Ruling) -> Option<Estimate> {
    ruling.ratio.or(ruling.judgement.measured)
}

/// The PHY and the number of runs. Both are empty if nothing was simulated.
pub(super) fn evidence(ruling: &Ruling) -> [String; 2] {
    let runs = ruling.judgement.measured.map(|it| it.runs).filter(|&runs| runs > 0);
    let phys: Vec<_> = ruling.phys.iter().map(String::as_str).collect();
    [phys.join(" and "), runs.map(|runs| runs.to_string()).unwrap_or_default()]
}
