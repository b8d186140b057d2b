// SPDX-License-Identifier: GPL-2.0-or-later

//! The committed results, and formulas over them.

use std::collections::BTreeMap;
use std::path::Path;

use super::{files, root, table};
use crate::claims::committed::{Row, read_csv};
use crate::claims::{Basis, Formula, Paper, Term, Verdict};
use crate::stats::Estimate;

pub(super) type Found<T> = Result<T, String>;

/// Each table by its name: those in `docs/data/`, and `claims`, `headlines` and `totals`.
pub(super) struct Results(BTreeMap<String, Vec<Row>>);

impl Results {
    pub(super) fn read() -> Self {
        let name = |file: &Path| file.file_stem().unwrap().to_string_lossy().into_owned();
        let data = files("docs/data", "csv").into_iter();
        let mut tables: BTreeMap<_, _> = data.map(|file| (name(&file), read_csv(&file))).collect();
        let experiments = root().join("experiments");
        for paper in Paper::names(&experiments, None).unwrap() {
            for (table, file) in [("claims", "verdicts.csv"), ("headlines", "headlines.csv")] {
                let mut rows = read_csv(&experiments.join(&paper).join(file));
                rows.iter_mut().for_each(|row| drop(row.insert("paper".into(), paper.clone())));
                tables.entry(table.into()).or_default().extend(rows);
            }
        }
        tables.insert("totals".into(), totals(&tables["claims"]));
        Self(tables)
    }

    /// The rows of a term's table that its choices pick.
    pub(super) fn rows(&self, term: &Term) -> Found<Vec<&Row>> {
        let rows = self.0.get(&term.source).ok_or(format!("there is no table {}", term.source))?;
        let mut picked: Vec<_> = rows.iter().collect();
        for (key, value) in &term.choices {
            let key = column(&rows[0], key).ok_or(format!("{} has no {key}", term.source))?;
            picked.retain(|row| row[key] == *value);
        }
        Ok(picked)
    }

    /// A formula's value, with an interval if it has just one term and that has one. `point` is a
    /// further choice, for the terms that have that column and do not set it.
    pub(super) fn value(&self, formula: &Formula, point: Option<(&str, &str)>) -> Found<Estimate> {
        let parts = formula.terms().iter().map(|term| self.term(term, point));
        let parts = parts.collect::<Found<Vec<_>>>()?;
        let of = |terms: &[f64]| formula.value(terms).ok_or("the formula must be arithmetic");
        let value = of(&Vec::from_iter(parts.iter().map(|part| part.value)))?;
        let interval = match parts[..] {
            [Estimate { interval: Some((low, high)), .. }] => Some((of(&[low])?, of(&[high])?)),
            _ => None,
        };
        Ok(Estimate { value, interval: interval.map(|(a, b)| (a.min(b), a.max(b))), runs: 1 })
    }

    fn term(&self, term: &Term, point: Option<(&str, &str)>) -> Found<Estimate> {
        let mut rows = self.rows(term)?;
        if let Some((key, value)) = point.filter(|_| rows.len() > 1) {
            rows.retain(|row| column(row, key).is_none_or(|key| row[key] == value));
        }
        let [row] = rows[..] else {
            return Err(format!("{:?} picks {} rows of {}", term.choices, rows.len(), term.source));
        };
        let number = |key: &str| row.get(key)?.parse().ok();
        let prefix =
            if term.path == "measured" { String::new() } else { format!("{}_", term.path) };
        Ok(Estimate {
            value: number(&term.path).ok_or(format!("that row has no number {}", term.path))?,
            interval: number(&format!("{prefix}ci_low")).zip(number(&format!("{prefix}ci_high"))),
            runs: 1,
        })
    }

    /// The verdicts of one paper, or of `all`, by their basis.
    pub(super) fn totals_table(&self, paper: &str) -> Found<String> {
        let counts = ["reproduced", "differs", "inconclusive", "not_run"];
        let cells = |row: &Row| {
            let counts = counts.iter().map(|verdict| row[*verdict].clone());
            [format!("`{}`", row["basis"])].into_iter().chain(counts).collect()
        };
        let own =
            self.0["totals"].iter().filter(|row| row["paper"] == paper && row["basis"] != "all");
        let rows: Vec<_> = own.map(cells).collect();
        let heading = ["Basis", "Reproduced", "Differs", "Inconclusive", "Not run"];
        (!rows.is_empty()).then(|| table(&heading, &rows)).ok_or(format!("{paper} is no paper"))
    }
}

/// The column of this name, or else the one whose name ends in it.
pub(super) fn column<'a>(row: &'a Row, key: &str) -> Option<&'a str> {
    let mut names = row.keys().map(String::as_str);
    names
        .clone()
        .find(|name| *name == key)
        .or_else(|| names.find(|it| it.rsplit('.').next() == Some(key)))
}

/// A row for each paper and basis, and for `all` of either, with a count for each verdict.
fn totals(claims: &[Row]) -> Vec<Row> {
    let mut papers: Vec<_> =
        claims.iter().map(|row| row["paper"].as_str()).chain(["all"]).collect();
    papers.dedup();
    let mut rows = Vec::new();
    for paper in papers {
        for basis in Basis::ALL.iter().map(|basis| basis.name()).chain(["all"]) {
            let is = |row: &Row, key: &str, wanted: &str| wanted == "all" || row[key] == wanted;
            let own =
                claims.iter().filter(|row| is(row, "paper", paper) && is(row, "basis", basis));
            let count = |verdict: &str| {
                let count = own.clone().filter(|row| is(row, "verdict", verdict)).count();
                (verdict.replace('-', "_"), count.to_string())
            };
            let names = [("paper".into(), paper.into()), ("basis".into(), basis.into())];
            let counts = Verdict::ALL.map(Verdict::name).into_iter().chain(["all"]).map(count);
            rows.extend(own.clone().next().map(|_| counts.chain(names).collect()));
        }
    }
    rows
}
