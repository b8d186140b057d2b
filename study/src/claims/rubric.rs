// SPDX-License-Identifier: GPL-2.0-or-later

//! How a paper's claims are weighed and shown: what each rests on, its headlines, and its curves.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Claim;
use crate::Result;
use crate::input::{Field, Table, Value, suggestion};
use crate::sweep::Store;

const MAX_HEADLINES: usize = 20;
const MAX_FIGURES: usize = 100;

/// What a verdict rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// Our runs, which could have come out otherwise.
    Simulated,
    /// The paper's own equations, worked out again.
    Computed,
    /// A model of ours that was fitted to the paper's numbers.
    Fitted,
    /// Something that we set, or took from the paper, and read back.
    Input,
    /// The same test as another claim.
    Repeat,
    /// Nothing of ours measures what the paper did.
    NotComparable,
}

impl Basis {
    /// Every basis, in the order of the totals.
    pub const ALL: &[Self] = &[
        Self::Simulated,
        Self::Computed,
        Self::Fitted,
        Self::Input,
        Self::Repeat,
        Self::NotComparable,
    ];

    /// Its word in `claims.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Simulated => "simulated",
            Self::Computed => "computed",
            Self::Fitted => "fitted",
            Self::Input => "input",
            Self::Repeat => "repeat",
            Self::NotComparable => "not-comparable",
        }
    }

    /// What it means, for a reader of the report.
    pub(super) fn meaning(self) -> &'static str {
        match self {
            Self::Simulated => "Tested by our own runs",
            Self::Computed => "The paper's equations, worked out again",
            Self::Fitted => "Rests on a model that we fitted to the paper's numbers",
            Self::Input => "Reads back what we set, or took from the paper",
            Self::Repeat => "The same test as another claim",
            Self::NotComparable => "Nothing of ours measures what the paper did",
        }
    }
}

/// What a claim's row says beside the claim itself.
#[derive(Debug, Default, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Grounds {
    /// Without one, it follows from the formula.
    pub(super) basis: Option<Basis>,
    /// The whole of which the stated value is a part.
    pub(super) out_of: Option<f64>,
}

// Its number is finite.
impl Eq for Grounds {}

impl Grounds {
    /// Reads the cells `basis` and `out_of`, either of which may be empty.
    pub(super) fn read(basis: &str, out_of: &str) -> std::result::Result<Self, String> {
        let word = basis.replace([' ', '_'], "-");
        let found = Basis::ALL.iter().find(|it| it.name().eq_ignore_ascii_case(&word)).copied();
        if found.is_none() && !basis.is_empty() {
            let names: Vec<_> = Basis::ALL.iter().map(|basis| basis.name()).collect();
            return Err(format!(
                "the basis cannot be {basis:?}. It is one of {}",
                names.join(", ")
            ));
        }
        let whole = out_of.parse().ok().filter(|whole: &f64| whole.is_finite() && *whole > 0.0);
        if whole.is_none() && !out_of.is_empty() {
            return Err(format!("out_of must be a number above 0, not {out_of:?}"));
        }
        Ok(Self { basis: found, out_of: whole })
    }
}

/// A claim with which the report leads.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Headline {
    pub(super) claim: String,
    pub(super) label: String,
    /// Other ways to measure it, each with its name and its formula.
    pub(super) beside: Vec<(String, String)>,
}

/// A figure of the paper's whose points are claims.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct PaperFigure {
    pub(super) title: String,
    pub(super) x_label: String,
    pub(super) y_label: String,
    pub(super) curves: Vec<Curve>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Curve {
    pub(super) name: String,
    /// Each claim, and its position: a number, or a name.
    pub(super) points: Vec<(String, String)>,
}

/// The parts of a quick study that are not run as the standard size runs them.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Shortcuts {
    pub(super) cells: BTreeSet<usize>,
    /// The axes that have other levels, and so may have another peak.
    pub(super) axes: BTreeSet<usize>,
}

/// How a paper's claims are weighed and shown.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rubric {
    /// By the claim's id.
    pub(super) grounds: BTreeMap<String, Grounds>,
    pub(super) headlines: Vec<Headline>,
    pub(super) figures: Vec<PaperFigure>,
    /// The studies that measure a change, and so need not have settled.
    pub(super) transient: Vec<String>,
    /// By the study's name.
    pub(super) shortcuts: BTreeMap<String, Shortcuts>,
}

impl Rubric {
    /// Reads what `paper.toml` says of a paper's `studies` and `claims`.
    pub(super) fn read(root: &Table<'_>, studies: &[String], claims: &[Claim]) -> Result<Self> {
        let items = |key, max| Result::Ok(root.get(key).list(max)?.unwrap_or_default());
        let study = |field: &Field<'_>| {
            let name = field.text()?.filter(|name| studies.iter().any(|known| known == name));
            name.map(str::to_owned).ok_or_else(|| field.must_be("one of the paper's studies"))
        };
        let headline = |field| read_headline(field, claims);
        let figure = |field| read_figure(field, claims);
        Ok(Self {
            headlines: items("headlines", MAX_HEADLINES)?
                .iter()
                .map(headline)
                .collect::<Result<_>>()?,
            figures: items("figures", MAX_FIGURES)?.iter().map(figure).collect::<Result<_>>()?,
            transient: items("transient", studies.len())?
                .iter()
                .map(study)
                .collect::<Result<_>>()?,
            ..Self::default()
        })
    }

    /// Notes where the quick size of a study departs from its `standard` one. Those parts decide
    /// no claim, so the quick size cannot contradict the other.
    pub fn note_shortcuts(&mut self, study: &str, quick: &Store, standard: &Store) {
        let (own, full) = (&quick.grid, &standard.grid);
        let axes: BTreeSet<_> =
            (0..own.axes.len()).filter(|&at| !full.axes.contains(&own.axes[at])).collect();
        let lacks_partners = own.view.compare.is_some_and(|axis| axes.contains(&axis))
            && quick.precision().is_some_and(|precision| precision.pairs_runs());
        // What a budget buys depends on how many cells share it.
        let has_budget = quick.precision().is_some_and(|precision| precision.budget_s.is_some());
        let same_rule = own.runs == full.runs && quick.precision() == standard.precision();
        let keys: BTreeMap<_, _> = full
            .cells
            .iter()
            .enumerate()
            .map(|(at, cell)| (full.describe(at), &cell.key))
            .collect();
        let cells = (0..own.cells.len()).filter(|&at| {
            let is_same = keys.get(&own.describe(at)) == Some(&&own.cells[at].key);
            !is_same || !same_rule || has_budget || lacks_partners
        });
        self.shortcuts.insert(study.into(), Shortcuts { cells: cells.collect(), axes });
    }

    /// The formulas that it adds to those of the claims.
    pub(super) fn formulas(&self) -> impl Iterator<Item = &str> {
        self.headlines.iter().flat_map(|it| &it.beside).map(|(_, formula)| formula.as_str())
    }
}

fn required_text(table: &Table<'_>, key: &'static str, example: &str) -> Result<String> {
    let field = table.get(key);
    Ok(field.text()?.ok_or_else(|| field.missing(example))?.to_owned())
}

fn find_claim<'a>(id: &str, field: &Field<'_>, claims: &'a [Claim]) -> Result<&'a Claim> {
    claims.iter().find(|claim| claim.id.eq_ignore_ascii_case(id)).ok_or_else(|| {
        let ids: Vec<_> = claims.iter().map(|claim| claim.id.as_str()).collect();
        let hint = suggestion(id, &ids).map(|id| format!(". Did you mean {id}?"));
        field.error(format_args!("names no claim of claims.csv{}", hint.unwrap_or_default()))
    })
}

fn read_headline(field: &Field<'_>, claims: &[Claim]) -> Result<Headline> {
    let table = field.table(&["claim", "label", "beside"])?;
    let id = required_text(&table, "claim", "\"smhp-f3.2a-03\"")?;
    let claim = find_claim(&id, &table.get("claim"), claims)?;
    let other = |(name, field): (&str, Field<'_>)| {
        Ok((name.to_owned(), field.text()?.unwrap_or_default().to_owned()))
    };
    Ok(Headline {
        claim: claim.id.clone(),
        label: table.get("label").text()?.unwrap_or(&claim.what).to_owned(),
        beside: table.get("beside").entries()?.into_iter().map(other).collect::<Result<_>>()?,
    })
}

fn read_figure(field: &Field<'_>, claims: &[Claim]) -> Result<PaperFigure> {
    let table = field.table(&["title", "x_label", "y_label", "curves"])?;
    let point = |(id, field): (&str, Field<'_>)| {
        let claim = find_claim(id, &field, claims)?;
        if !claim.stated.parse().is_ok_and(f64::is_finite) {
            return Err(field.error("cannot be drawn, since the claim states no number"));
        }
        let position = match field.node().map(|node| &node.value) {
            Some(Value::Text(name)) => name.clone(),
            _ => field.number(-1e15..=1e15)?.unwrap_or_default().to_string(),
        };
        Ok((claim.id.clone(), position))
    };
    let curve = |(name, field): (&str, Field<'_>)| {
        let points = field.entries()?.into_iter().map(point).collect::<Result<_>>()?;
        Ok(Curve { name: name.into(), points })
    };
    let curves =
        table.get("curves").entries()?.into_iter().map(curve).collect::<Result<Vec<_>>>()?;
    if curves.iter().all(|curve| curve.points.is_empty()) {
        return Err(table.get("curves").missing("{ DCF = { \"smhp-t3.1-05\" = 0.01 } }"));
    }
    Ok(PaperFigure {
        title: required_text(&table, "title", "\"Table 3.1\"")?,
        x_label: required_text(&table, "x_label", "\"Packet error rate\"")?,
        y_label: required_text(&table, "y_label", "\"Throughput lost (%)\"")?,
        curves,
    })
}
