//! Working out a claim's formula from studies and models, and ruling on it.

use std::collections::BTreeSet;

use super::estimate::{each_run, estimate};
use super::formula::{Body, Comparison, Expression, Formula};
use super::judge::scale_of;
use super::rubric::Grounds;
use super::terms::{Choices, Input, NoValue, Runs, expand_points, resolve_all};
use super::{
    Basis, Claim, Judgement, Relation, Rubric, Sources, Verdict, judge_exact, judge_relation,
    judge_value_at_scale,
};
use crate::stats::Estimate;

/// The fewest runs on which a simulated claim is decided.
pub(super) const MIN_RUNS: usize = 10;

/// The most characters of a formula that a note quotes.
const MAX_QUOTED: usize = 300;

/// A judgement, and what it rests on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ruling {
    /// The verdict and our value.
    pub judgement: Judgement,
    /// The kind of evidence.
    pub basis: Basis,
    /// The `radio.phy` of its runs.
    pub phys: BTreeSet<String>,
    /// For a comparison, the ratio of the sides whose difference was measured.
    pub ratio: Option<Estimate>,
    /// For a simulated value, the amount of which the rule takes its shares.
    pub scale: Option<f64>,
}

/// Judges a claim that has nothing but its formula to say what it rests on.
pub fn judge(claim: &Claim, sources: &Sources) -> Result<Judgement, String> {
    rule(claim, &Rubric::default(), sources).map(|ruling| ruling.judgement)
}

/// Judges a claim. It is an error only if the claim itself is wrongly written.
///
/// With several points or comparisons, the worst of them decides.
pub fn rule(claim: &Claim, rubric: &Rubric, sources: &Sources) -> Result<Ruling, String> {
    let grounds = rubric.grounds.get(&claim.id).copied().unwrap_or_default();
    let formula = Some(&claim.formula).filter(|it| !it.is_empty()).map(|it| Formula::parse(it));
    let formula = formula.transpose()?;
    let basis = basis_of(claim, formula.as_ref(), grounds, sources)?;
    let not_run = |note| {
        let judgement = Judgement { verdict: Verdict::NotRun, measured: None, note };
        Ok(Ruling { judgement, basis, phys: BTreeSet::new(), ratio: None, scale: None })
    };
    let Some(formula) = formula else { return not_run(String::new()) };
    if formula.compares() && grounds.out_of.is_some() {
        return Err("out_of has no effect on a comparison".into());
    }
    let scale = (!formula.compares()).then(|| scale_of(claim, grounds.out_of)).transpose()?;

    let points = expand_points(&claim.at)?;
    let (mut checks, mut not_run_reasons) = (Vec::new(), Vec::new());
    let (mut phys, mut is_unchecked) = (BTreeSet::new(), false);
    for point in &points {
        let found = resolve_all(&formula.terms, point, sources, rubric).and_then(|inputs| {
            for runs in simulated(&inputs, 0..inputs.len()) {
                phys.extend(runs.phy.map(str::to_owned));
                is_unchecked |= runs.is_unchecked;
            }
            Point { claim, scale: scale.unwrap_or_default(), inputs }.checks(&formula.body)
        });
        match found {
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
    notes.push([worst.what, place_of(point, &points)].join(" ").trim().to_owned());
    notes.extend(worst.objection);
    // What fails at one point is ruled out, but what holds at some is not yet shown.
    let mut verdict = worst.verdict;
    if let Some(why) = not_run_reasons.first() {
        let (missing, all) = (not_run_reasons.len(), points.len());
        notes.push(format!("{missing} of {all} points were not run: {why}"));
        verdict = verdict.max(Verdict::Inconclusive);
    }
    if basis == Basis::NotComparable {
        verdict = Verdict::Inconclusive;
    } else if is_unchecked {
        notes.push("its warm-up is unchecked, since its runs have no interval".into());
    }
    notes.retain(|note| !note.is_empty());
    let judgement = Judgement { verdict, measured: Some(worst.measured), note: notes.join(": ") };
    let scale = scale.filter(|_| worst.measured.runs > 0);
    Ok(Ruling { judgement, basis, phys, ratio: worst.ratio, scale })
}

/// A claim's basis, which must agree with its formula, and be explained where that does not show it.
fn basis_of(
    claim: &Claim,
    formula: Option<&Formula>,
    grounds: Grounds,
    sources: &Sources,
) -> Result<Basis, String> {
    let evident = match formula {
        None => Basis::NotComparable,
        Some(it) if it.terms.iter().any(|term| sources.contains_key(&term.source)) => {
            Basis::Simulated
        }
        Some(_) => Basis::Computed,
    };
    match grounds.basis.unwrap_or(evident) {
        _ if formula.is_none() && claim.note.is_empty() => {
            Err("a claim without a formula needs a note that says why".into())
        }
        Basis::Simulated if evident == Basis::Computed => {
            Err("its basis is simulated, but its formula names no study".into())
        }
        Basis::Computed if evident == Basis::Simulated => {
            Err("its basis is computed, but its formula names a study".into())
        }
        basis if basis != evident && claim.note.is_empty() => {
            Err(format!("the basis {} needs a note that says why", basis.name()))
        }
        basis => Ok(basis),
    }
}

/// The choices of a point that differ from point to point, in words.
fn place_of(point: &Choices, points: &[Choices]) -> String {
    let varying =
        point.iter().enumerate().filter(|(at, it)| points.iter().any(|other| other[*at] != **it));
    let place: Vec<_> = varying.map(|(_, (key, value))| format!("{key}={value}")).collect();
    if place.is_empty() { String::new() } else { format!("at {}", place.join(", ")) }
}

fn simulated<'a, 'd>(
    inputs: &'a [Input<'d>],
    terms: impl IntoIterator<Item = usize>,
) -> impl Iterator<Item = &'a Runs<'d>> {
    terms.into_iter().filter_map(|term| match &inputs[term] {
        Input::Runs(runs) => Some(runs),
        Input::Exact(_) => None,
    })
}

/// One value or comparison at one point.
struct Check {
    verdict: Verdict,
    measured: Estimate,
    ratio: Option<Estimate>,
    /// How comfortably it holds, as a share; less is worse.
    margin: f64,
    what: String,
    /// Why its runs decide nothing, whatever they show.
    objection: Option<String>,
}

/// A claim at one of its points.
struct Point<'a> {
    claim: &'a Claim,
    scale: f64,
    inputs: Vec<Input<'a>>,
}

impl Point<'_> {
    fn checks(&self, body: &Body) -> Result<Vec<Check>, NoValue> {
        let only = match body {
            Body::Value(expression) => self
                .measure(expression)
                .map(|measured| self.against_stated(expression, measured, String::new())),
            Body::Percent(limit, expression) => self.over_runs(expression, |values| {
                let hits = values.iter().filter(|&value| value >= limit).count();
                Some(Estimate::share(hits, values.len())?.scaled(100.0))
            }),
            Body::Median(expression) => self.over_runs(expression, Estimate::median),
            Body::Comparisons(all) => return all.iter().map(|it| self.comparison(it)).collect(),
        };
        Ok(vec![only?])
    }

    fn measure(&self, expression: &Expression) -> Result<Estimate, NoValue> {
        estimate(expression, &self.inputs).ok_or_else(runs_missing)
    }

    /// Judges a statistic of an expression's value in each run. Runs that give none are left out.
    fn over_runs(
        &self,
        expression: &Expression,
        statistic: impl Fn(&[f64]) -> Option<Estimate>,
    ) -> Result<Check, NoValue> {
        let all = each_run(expression, &self.inputs);
        let values: Vec<_> = all.iter().copied().filter(|value| value.is_finite()).collect();
        let measured = statistic(&values).ok_or_else(runs_missing)?;
        let what = match all.len() - values.len() {
            0 => String::new(),
            without => format!("{without} of {} runs give no value", all.len()),
        };
        Ok(self.against_stated(expression, measured, what))
    }

    fn against_stated(&self, expression: &Expression, measured: Estimate, what: String) -> Check {
        let stated: f64 = self.claim.stated.parse().unwrap_or_default();
        let verdict = match measured.runs {
            0 => judge_exact(measured.value, &self.claim.stated),
            _ => judge_value_at_scale(measured, stated, self.scale),
        };
        let margin = -(measured.value - stated).abs();
        let check = Check { verdict, measured, ratio: None, margin, what, objection: None };
        self.unless_objected(expression, check)
    }

    fn comparison(&self, comparison: &Comparison) -> Result<Check, NoValue> {
        let Comparison { left, relation, right, text } = comparison;
        let [difference, quotient] = ['-', '/']
            .map(|sign| Expression::Arithmetic(left.clone().into(), sign, right.clone().into()));
        let ratio = self.measure(&quotient);
        let (measured, margin, kind) = match (relation, &ratio) {
            (Relation::Equal | Relation::Near, Err(_)) => return Err(runs_missing()),
            (Relation::Equal | Relation::Near, Ok(ratio)) => {
                (*ratio, -(ratio.value - 1.0).abs(), "ratio")
            }
            (Relation::Above | Relation::AtLeast, _) => {
                let measured = self.measure(&difference)?;
                let size = self.measure(left)?.value.abs() + self.measure(right)?.value.abs();
                (measured, measured.value / size.max(f64::MIN_POSITIVE), "difference")
            }
        };
        let shown: String = text.chars().take(MAX_QUOTED).collect();
        let more = if shown.len() < text.len() { "…" } else { "" };
        let what = format!("the {kind} of the two sides of {shown}{more}");
        let (verdict, ratio) = (judge_relation(*relation, measured), ratio.ok());
        let check = Check { verdict, measured, ratio, margin, what, objection: None };
        Ok(self.unless_objected(&difference, check))
    }

    /// Takes the verdict from a check whose runs are too few, too short or unsettled.
    fn unless_objected(&self, expression: &Expression, check: Check) -> Check {
        let runs = check.measured.runs;
        let too_few = (1..MIN_RUNS)
            .contains(&runs)
            .then(|| format!("a verdict needs {MIN_RUNS} runs, and this has {runs}"));
        let of_runs =
            simulated(&self.inputs, expression.terms()).find_map(|it| it.objection.clone());
        match too_few.or(of_runs) {
            None => check,
            objection => Check { verdict: Verdict::Inconclusive, objection, ..check },
        }
    }
}

fn runs_missing() -> NoValue {
    NoValue::NotRun("its runs are missing, or give no value".into())
}
