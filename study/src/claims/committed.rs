// SPDX-License-Identifier: GPL-2.0-or-later

//! The verdicts that are committed beside each paper's claims, drawn again for the manual.

use std::collections::BTreeMap;
use std::path::Path;

use super::assessment::Lead;
use super::judge::scale_of;
use super::{
    Assessment, Basis, Claim, Formula, Judgement, Paper, Ruling, Sources, Verdict, figures,
};
use crate::stats::Estimate;

/// Each cell by its column's name.
pub(crate) type Row = BTreeMap<String, String>;

pub(crate) fn read_csv(file: &Path) -> Vec<Row> {
    let fail = |error| panic!("{}: {error}", file.display());
    let rows = csv::Reader::from_path(file).and_then(|it| it.into_deserialize().collect());
    rows.unwrap_or_else(fail)
}

/// Each figure of the report by a name such as `smhp-headline-1` or `smhp-curves-2`.
pub(crate) fn figures(experiments: &Path) -> BTreeMap<String, String> {
    let mut found = BTreeMap::new();
    for name in Paper::names(experiments, None).unwrap() {
        let (paper, rubric) = Paper::read_with_rubric(experiments, &name).unwrap();
        let [verdicts, headlines] =
            ["verdicts.csv", "headlines.csv"].map(|it| read_csv(&experiments.join(&name).join(it)));
        let lead = |rows: &[Row]| {
            let headline = rubric.headlines.iter().find(|it| it.claim == rows[0]["id"]).unwrap();
            let claim = paper.claims.iter().find(|claim| claim.id == headline.claim).unwrap();
            let names = [""].into_iter().chain(headline.beside.iter().map(|(name, _)| &**name));
            let rulings =
                rows.iter().map(|row| as_headline(row, claim, rubric.grounds[&claim.id].out_of));
            Lead { label: &headline.label, claim, cases: names.zip(rulings).collect() }
        };
        let assessment = Assessment {
            paper: &paper,
            rubric: &rubric,
            size: "",
            sources: &Sources::new(),
            rulings: verdicts.iter().map(ruling).collect(),
            leads: headlines.chunk_by(|_, next| !next["case"].is_empty()).map(lead).collect(),
        };
        let kinds = [
            ("headline", figures::headlines(&assessment)),
            ("curves", figures::curves(&assessment)),
        ];
        for (kind, figures) in kinds {
            found
                .extend((1..).zip(figures).map(|(at, it)| (format!("{name}-{kind}-{at}"), it.svg)));
        }
    }
    found
}

fn ruling(row: &Row) -> Ruling {
    let number = |key: &str| row[key].parse().ok();
    let (interval, runs) =
        (number("ci_low").zip(number("ci_high")), row["runs"].parse().unwrap_or(0));
    let judgement = Judgement {
        verdict: Verdict::ALL.into_iter().find(|it| it.name() == row["verdict"]).unwrap(),
        measured: number("measured").map(|value| Estimate { value, interval, runs }),
        note: String::new(),
    };
    let phys = row["phy"].split_terminator(" and ").map(str::to_owned).collect();
    // No figure shows the basis.
    Ruling { judgement, basis: Basis::Simulated, phys, ratio: None, scale: None }
}

fn as_headline(row: &Row, claim: &Claim, out_of: Option<f64>) -> Ruling {
    let ruling = ruling(row);
    let measured = ruling.judgement.measured;
    if Formula::parse(&claim.formula).unwrap().compares() {
        return Ruling { ratio: measured, ..ruling };
    }
    Ruling { scale: scale_of(claim, out_of).ok().filter(|_| !row["runs"].is_empty()), ..ruling }
}
