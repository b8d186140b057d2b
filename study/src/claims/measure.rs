//! Working out a claim's formula from studies and models.

use std::collections::BTreeMap;

use super::formula::{Body, Expression, Formula, Term, apply_function, parse_choices};
use super::{Claim, Judgement, Relation, Verdict, judge_exact, judge_relation, judge_value};
use crate::model;
use crate::report::{Data, Detail, METRICS};
use crate::stats::Estimate;

/// The most points at which one claim is tried.
const MAX_POINTS: usize = 1_000;

/// The fewest runs on which a share or a median of runs is judged.
const MIN_RUNS: usize = 10;

/// The most characters of a formula that a note quotes.
const MAX_QUOTED: usize = 300;

/// Stands for the level at which a term's mean is largest.
const PEAK: &str = "peak";

/// A paper's studies, by the names of their files.
pub type Sources = BTreeMap<String, Data>;

type Choices = Vec<(String, String)>;

/// Why a formula has no value.
enum NoValue {
    /// The claim is wrongly written.
    Mistake(String),
    /// The runs are not there.
    NotRun(String),
}

/// What a term stands for.
enum TermValue<'a> {
    Runs(&'a [f64]),
    Exact(f64),
}

/// Judges a claim. It is an error only if the claim itself is wrongly written.
///
/// With several points or comparisons, the worst of them decides.
pub fn judge(claim: &Claim, sources: &Sources) -> Result<Judgement, String> {
    let not_run = |note| Ok(Judgement { verdict: Verdict::NotRun, measured: None, note });
    if claim.formula.is_empty() {
        return match claim.note.as_str() {
            "" => Err("a claim without a formula needs a note that says why".into()),
            _ => not_run(String::new()),
        };
    }
    let formula = Formula::parse(&claim.formula)?;
    if !matches!(formula.body, Body::Comparisons(_))
        && !claim.stated.parse().is_ok_and(f64::is_finite)
    {
        return Err("the formula gives a value, so the stated value must be a number".into());
    }
    let points = expand_points(&claim.at)?;
    let (mut checks, mut not_run_reasons) = (Vec::new(), Vec::new());
    for point in &points {
        match judge_point(claim, &formula, point, sources) {
            Ok(found) => checks.extend(found.into_iter().map(|check| (point, check))),
            Err(NoValue::Mistake(why)) => return Err(why),
            Err(NoValue::NotRun(why)) => not_run_reasons.push(why),
        }
    }

    let (count, held) =
        (checks.len(), checks.iter().filter(|it| it.1.verdict == Verdict::Reproduced).count());
    let by_weakness =
        |a: &Check, b: &Check| a.verdict.cmp(&b.verdict).then(b.margin.total_cmp(&a.margin));
    let Some((point, worst)) = checks.into_iter().max_by(|a, b| by_weakness(&a.1, &b.1)) else {
        return not_run(not_run_reasons.swap_remove(0));
    };
    let mut notes = Vec::new();
    if count > 1 {
        notes.push(format!("{held} of {count} checks hold; the weakest is shown"));
    }
    let varying =
        point.iter().enumerate().filter(|(at, it)| points.iter().any(|other| other[*at] != **it));
    let place: Vec<_> = varying.map(|(_, (key, value))| format!("{key}={value}")).collect();
    let place = if place.is_empty() { String::new() } else { format!("at {}", place.join(", ")) };
    notes.push([worst.what, place].join(" ").trim().to_owned());
    // What fails at one point is ruled out, but what holds at some is not yet shown.
    let mut verdict = worst.verdict;
    if let Some(why) = not_run_reasons.first() {
        notes.push(format!(
            "{} of {} points were not run: {why}",
            not_run_reasons.len(),
            points.len()
        ));
        verdict = verdict.max(Verdict::Inconclusive);
    }
    notes.retain(|note| !note.is_empty());
    Ok(Judgement { verdict, measured: Some(worst.measured), note: notes.join(": ") })
}

/// One value or comparison at one point.
struct Check {
    verdict: Verdict,
    measured: Estimate,
    /// How comfortably it holds, as a share; less is worse.
    margin: f64,
    what: String,
}

fn judge_point(
    claim: &Claim,
    formula: &Formula,
    point: &Choices,
    sources: &Sources,
) -> Result<Vec<Check>, NoValue> {
    let mut used = vec![false; point.len()];
    let inputs: Vec<_> =
        formula.terms.iter().map(|term| resolve_term(term, point, &mut used, sources)).collect();
    let is_mistake = |input: &Result<_, _>| matches!(input, Err(NoValue::Mistake(_)));
    if let (Some(at), false) = (used.iter().position(|used| !used), inputs.iter().any(is_mistake)) {
        return Err(NoValue::Mistake(format!("nothing in the formula takes {}", point[at].0)));
    }
    let (mistakes, inputs): (Vec<_>, Vec<_>) = inputs.into_iter().partition(is_mistake);
    let inputs = mistakes.into_iter().chain(inputs).collect::<Result<Vec<_>, _>>()?;

    let measure = |of: &dyn Fn(&[f64]) -> f64| estimate(&inputs, of).ok_or_else(runs_missing);
    match &formula.body {
        Body::Value(expression) => {
            let mut measured = measure(&|terms| expression.value(terms))?;
            if let Some((name, arguments)) = expression.as_step_function() {
                // The jackknife sees no error in a step function, so its inputs' bounds give its own.
                let parts = arguments.iter().map(|part| measure(&|terms| part.value(terms)));
                let bounds: Option<Vec<_>> =
                    parts.collect::<Result<Vec<_>, _>>()?.iter().map(|it| it.interval).collect();
                measured.interval = bounds.map(|bounds| {
                    let (lows, highs): (Vec<_>, Vec<_>) = bounds.into_iter().unzip();
                    let (a, b) = (apply_function(name, &lows), apply_function(name, &highs));
                    (a.min(b).min(measured.value), a.max(b).max(measured.value))
                });
            }
            let stated: f64 = claim.stated.parse().unwrap_or_default();
            let verdict = match measured.runs {
                0 => judge_exact(measured.value, &claim.stated),
                _ => judge_value(measured, stated),
            };
            Ok(vec![Check {
                verdict,
                measured,
                margin: -(measured.value - stated).abs(),
                what: String::new(),
            }])
        }
        Body::Percent(limit, expression) => over_runs(claim, &inputs, expression, |values| {
            let hits = values.iter().filter(|&value| value >= limit).count();
            Some(Estimate::share(hits, values.len())?.scaled(100.0))
        }),
        Body::Median(expression) => over_runs(claim, &inputs, expression, Estimate::median),
        Body::Comparisons(comparisons) => {
            let check = |left: &Expression, relation, right: &Expression, text: &str| {
                let by_ratio = matches!(relation, Relation::Equal | Relation::Near);
                let measured = measure(&|terms| match by_ratio {
                    true => left.value(terms) / right.value(terms),
                    false => left.value(terms) - right.value(terms),
                })?;
                let size =
                    measure(&|terms| left.value(terms).abs() + right.value(terms).abs())?.value;
                let (margin, kind) = match by_ratio {
                    true => (-(measured.value - 1.0).abs(), "ratio"),
                    false => (measured.value / size.max(f64::MIN_POSITIVE), "difference"),
                };
                let shown: String = text.chars().take(MAX_QUOTED).collect();
                let more = if shown.len() < text.len() { "…" } else { "" };
                let what = format!("the {kind} of the two sides of {shown}{more}");
                Ok(Check { verdict: judge_relation(relation, measured), measured, margin, what })
            };
            comparisons.iter().map(|it| check(&it.left, it.relation, &it.right, &it.text)).collect()
        }
    }
}

/// Judges a statistic of an expression's value in each run. Runs that give none are left out.
fn over_runs(
    claim: &Claim,
    inputs: &[TermValue<'_>],
    expression: &Expression,
    statistic: impl Fn(&[f64]) -> Option<Estimate>,
) -> Result<Vec<Check>, NoValue> {
    let lengths = inputs
        .iter()
        .filter_map(|it| if let TermValue::Runs(runs) = it { Some(runs.len()) } else { None });
    let runs = lengths.min().unwrap_or(0);
    let value = |run: usize| {
        let terms = inputs.iter().map(|input| match input {
            TermValue::Runs(runs) => runs[run],
            TermValue::Exact(value) => *value,
        });
        expression.value(&terms.collect::<Vec<_>>())
    };
    let values: Vec<_> = (0..runs).map(value).filter(|value| value.is_finite()).collect();
    let measured = statistic(&values).ok_or_else(runs_missing)?;
    let stated: f64 = claim.stated.parse().unwrap_or_default();
    let mut what = format!("over {} of {runs} runs", values.len());
    let mut verdict = judge_value(measured, stated);
    if values.len() < MIN_RUNS {
        (verdict, what) =
            (Verdict::Inconclusive, format!("{what}, and a verdict needs {MIN_RUNS}"));
    }
    Ok(vec![Check { verdict, measured, margin: -(measured.value - stated).abs(), what }])
}

fn runs_missing() -> NoValue {
    NoValue::NotRun("its runs are missing, or give no value".into())
}

fn estimate(inputs: &[TermValue<'_>], of: &dyn Fn(&[f64]) -> f64) -> Option<Estimate> {
    let runs = inputs
        .iter()
        .filter_map(|input| if let TermValue::Runs(runs) = input { Some(*runs) } else { None });
    let columns: Vec<_> = runs.collect();
    let with_means = |means: &[f64]| {
        let mut means = means.iter();
        let terms = inputs.iter().map(|input| match input {
            TermValue::Exact(value) => *value,
            TermValue::Runs(_) => means.next().copied().unwrap_or(f64::NAN),
        });
        of(&terms.collect::<Vec<_>>())
    };
    if columns.is_empty() {
        return Some(with_means(&[])).filter(|value| value.is_finite()).map(Estimate::exact);
    }
    Estimate::paired(&columns, with_means)
}

/// Resolves a term. Its own choices win over the point's, of which it marks those that it knows.
fn resolve_term<'a>(
    term: &Term,
    point: &Choices,
    used: &mut [bool],
    sources: &'a Sources,
) -> Result<TermValue<'a>, NoValue> {
    let data = sources.get(&term.source);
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
    let Some(data) = data else {
        return model::output(&term.source, &choices, &term.path)
            .map(TermValue::Exact)
            .map_err(NoValue::Mistake);
    };

    let grid = data.grid();
    let mistake =
        |problem: String| NoValue::Mistake(format!("the study {} {problem}", term.source));
    let metric = data.metric(&term.path).ok_or_else(|| {
        let keys: Vec<_> =
            METRICS.iter().map(|metric| metric.key).chain(Detail::patterns()).collect();
        mistake(format!("has no metric {}. There are {}", term.path, keys.join(", ")))
    })?;
    let mut labels = vec![None; grid.axes.len()];
    for (key, label) in &choices {
        labels[grid.axis(key).ok_or_else(|| mistake(format!("does not vary {key}")))?] =
            Some(label);
    }
    if let Some(open) = labels.iter().position(Option::is_none) {
        return Err(mistake(format!("needs a value for {}", grid.axes[open].name)));
    }
    let mut cells = vec![0];
    for (axis, label) in grid.axes.iter().zip(labels.into_iter().flatten()) {
        let count = axis.levels.len();
        let levels = match axis.levels.iter().position(|level| level.label == *label) {
            Some(level) => level..level + 1,
            None if label == PEAK => 0..count,
            None => {
                let (study, key) = (&term.source, &axis.name);
                return Err(NoValue::NotRun(format!(
                    "{study} has no {key} = {label} at this size"
                )));
            }
        };
        cells =
            cells.iter().flat_map(|cell| levels.clone().map(move |it| cell * count + it)).collect();
    }
    // A cell without a result may be the peak, so it wins, and the claim is not run.
    let mean = |cell: &usize| data.mean(*cell, metric).map_or(f64::INFINITY, |mean| mean.value);
    let peak = cells.into_iter().max_by(|a, b| mean(a).total_cmp(&mean(b)));
    Ok(TermValue::Runs(data.samples(peak.unwrap_or(0), metric)))
}

/// Every combination of `key=a|b, key=3..10`.
fn expand_points(at: &str) -> Result<Vec<Choices>, String> {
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
