// SPDX-License-Identifier: GPL-2.0-or-later

//! Finding what the terms of a formula stand for, and whether those runs may decide anything.

use std::collections::BTreeMap;

use super::Rubric;
use super::formula::{Term, parse_choices};
use crate::model;
use crate::report::{Data, Detail, METRICS};
use crate::stats::{Estimate, significant};

/// The most points at which one claim is tried.
const MAX_POINTS: usize = 1_000;

/// Stands for the level at which a term's mean is largest.
const PEAK: &str = "peak";

/// How far throughput may be shown to move from the first half of the measured time to the second.
const MAX_DRIFT: f64 = 0.05;

/// A paper's studies, by the names of their files.
pub type Sources = BTreeMap<String, Data>;

pub(super) type Choices = Vec<(String, String)>;

/// Why a formula has no value.
pub(super) enum NoValue {
    /// The claim is wrongly written.
    Mistake(String),
    /// The runs are not there.
    NotRun(String),
}

/// What a term stands for.
pub(super) enum Input<'a> {
    Exact(f64),
    Runs(Runs<'a>),
}

/// A metric in each run of a cell.
pub(super) struct Runs<'a> {
    /// One column, or for a peak one for each level.
    pub(super) columns: Vec<&'a [f64]>,
    pub(super) phy: Option<&'a str>,
    /// Why they may decide nothing.
    pub(super) objection: Option<String>,
    /// Whether they lack the record that shows if their warm-up was long enough, as those of
    /// release 0.1 may.
    pub(super) is_unchecked: bool,
}

/// Resolves each term at a point, which must have no key that none of them takes.
pub(super) fn resolve_all<'a>(
    terms: &[Term],
    point: &Choices,
    sources: &'a Sources,
    rubric: &Rubric,
) -> Result<Vec<Input<'a>>, NoValue> {
    let mut used = vec![false; point.len()];
    let resolve = |term: &Term| {
        let data = sources.get(&term.source);
        let choices = choices_of(term, point, &mut used, data);
        match data {
            Some(data) => resolve_runs(term, &choices, data, rubric).map(Input::Runs),
            None => model::output(&term.source, &choices, &term.path)
                .map(Input::Exact)
                .map_err(NoValue::Mistake),
        }
    };
    let (mistakes, inputs): (Vec<_>, Vec<_>) =
        terms.iter().map(resolve).partition(|input| matches!(input, Err(NoValue::Mistake(_))));
    match used.iter().position(|used| !used) {
        Some(at) if mistakes.is_empty() => {
            Err(NoValue::Mistake(format!("nothing in the formula takes {}", point[at].0)))
        }
        _ => mistakes.into_iter().chain(inputs).collect(),
    }
}

/// A term's own choices win over the point's, of which it marks those that it knows.
fn choices_of(term: &Term, point: &Choices, used: &mut [bool], data: Option<&Data>) -> Choices {
    let takes = |key: &str| match data {
        Some(data) => data.grid().axis(key).is_some(),
        None => model::takes(&term.source, key),
    };
    let mut choices = term.choices.clone();
    for (choice, used) in point.iter().zip(used).filter(|((key, _), _)| takes(key)) {
        *used = true;
        if choices.iter().all(|(key, _)| *key != choice.0) {
            choices.push(choice.clone());
        }
    }
    choices
}

fn resolve_runs<'a>(
    term: &Term,
    choices: &Choices,
    data: &'a Data,
    rubric: &Rubric,
) -> Result<Runs<'a>, NoValue> {
    let (study, grid) = (&term.source, data.grid());
    let mistake = |problem: String| NoValue::Mistake(format!("the study {study} {problem}"));
    let metric = data.metric(&term.path).ok_or_else(|| {
        let keys: Vec<_> =
            METRICS.iter().map(|metric| metric.key).chain(Detail::patterns()).collect();
        mistake(format!("has no metric {}. There are {}", term.path, keys.join(", ")))
    })?;
    let mut labels = vec![None; grid.axes.len()];
    for (key, label) in choices {
        labels[grid.axis(key).ok_or_else(|| mistake(format!("does not vary {key}")))?] =
            Some(label);
    }
    if let Some(open) = labels.iter().position(Option::is_none) {
        return Err(mistake(format!("needs a value for {}", grid.axes[open].name)));
    }
    let (mut cells, mut peak_axes) = (vec![0], Vec::new());
    for (at, (axis, label)) in grid.axes.iter().zip(labels.into_iter().flatten()).enumerate() {
        let count = axis.levels.len();
        let levels = match axis.levels.iter().position(|level| level.label == *label) {
            Some(level) => level..level + 1,
            None if label == PEAK => {
                peak_axes.push(at);
                0..count
            }
            None => {
                let key = &axis.name;
                return Err(NoValue::NotRun(format!(
                    "{study} has no {key} = {label} at this size"
                )));
            }
        };
        cells =
            cells.iter().flat_map(|cell| levels.clone().map(move |it| cell * count + it)).collect();
    }

    let mean = |cell: &usize| data.mean(*cell, metric).map_or(f64::INFINITY, |mean| mean.value);
    let top = cells.iter().copied().max_by(|a, b| mean(a).total_cmp(&mean(b))).unwrap_or(0);
    let is_shortcut = rubric.shortcuts.get(study).is_some_and(|it| {
        cells.iter().any(|cell| it.cells.contains(cell))
            || peak_axes.iter().any(|axis| it.axes.contains(axis))
    });
    let must_settle = !rubric.transient.contains(study);
    Ok(Runs {
        columns: cells.iter().map(|&cell| data.samples(cell, metric)).collect(),
        phy: data.phy(top),
        objection: match is_shortcut {
            true => Some("only a first look, with less than the standard size runs".into()),
            false => unsettled(study, data, top).filter(|_| must_settle),
        },
        is_unchecked: must_settle && data.halves(top).is_none(),
    })
}

/// How a cell's throughput still moves after its warm-up, if it is shown to.
fn unsettled(study: &str, data: &Data, cell: usize) -> Option<String> {
    let halves = data.halves(cell)?;
    let Some(first) = Estimate::mean(halves[0]).map(|mean| mean.value) else {
        return Some(format!("the interval of {study} is too long to check its warm-up"));
    };
    let beyond = |factor: f64| Estimate::paired(&halves, |means| means[1] - factor * means[0]);
    let has_risen = beyond(1.0 + MAX_DRIFT)?.interval?.0 > 0.0;
    let has_fallen = beyond(1.0 - MAX_DRIFT)?.interval?.1 < 0.0;
    let percent = 100.0 * beyond(1.0)?.value.abs() / first;
    let change = match (percent.is_finite(), has_risen) {
        (false, _) => "rises from nothing".into(),
        (_, true) => format!("rises by {}%", significant(percent, 2)),
        (_, false) => format!("falls by {}%", significant(percent, 2)),
    };
    let place = [study, &data.grid().describe(cell)].join(" with ");
    let place = place.trim_end_matches(" with ");
    (has_risen || has_fallen).then(|| {
        format!(
            "the warm-up is too short: in {place}, throughput {change} within the measured time"
        )
    })
}

/// Every combination of `key=a|b, key=3..10`.
pub(super) fn expand_points(at: &str) -> Result<Vec<Choices>, String> {
    let mut points = vec![Choices::new()];
    for (key, values) in parse_choices(at)? {
        let values = values.split('|').flat_map(|value| {
            let range = value
                .split_once("..")
                .and_then(|(a, b)| Some(a.parse::<u32>().ok()?..=b.parse().ok()?));
            match range {
                Some(range) => {
                    range.take(MAX_POINTS + 1).map(|number| number.to_string()).collect()
                }
                None => vec![value.trim().to_owned()],
            }
        });
        let values: Vec<_> = values.collect();
        if !(1..=MAX_POINTS).contains(&(points.len() * values.len())) {
            return Err(format!("{key} must make from 1 to {MAX_POINTS} points"));
        }
        let extend = |point: &Choices| {
            values
                .iter()
                .map(|value| [point.clone(), vec![(key.clone(), value.clone())]].concat())
                .collect::<Vec<_>>()
        };
        points = points.iter().flat_map(extend).collect();
    }
    Ok(points)
}
