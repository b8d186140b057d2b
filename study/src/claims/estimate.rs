// SPDX-License-Identifier: GPL-2.0-or-later

//! The value of an expression over runs, with its interval.
//!
//! The largest of several noisy means is too large, since luck helped to pick it. So whatever
//! picks, be it a peak, `max` or `min`, does so on the odd runs for the even ones, and the other
//! way round.

use super::formula::{Expression, apply_function};
use super::terms::Input;
use crate::stats::Estimate;

/// The most step functions in one expression for which an interval is worked out.
const MAX_STEPS: usize = 6;

/// The odd runs or the even ones, by their place from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Half(usize);

impl Half {
    const BOTH: [Self; 2] = [Self(0), Self(1)];

    fn other(self) -> Self {
        Self(1 - self.0)
    }

    fn of(self, column: &[f64]) -> Vec<f64> {
        column.iter().copied().skip(self.0).step_by(2).collect()
    }

    /// A column's mean here, or over all of it if this half has no value.
    fn mean(self, column: &[f64]) -> f64 {
        let mean = Estimate::mean(&self.of(column)).or_else(|| Estimate::mean(column));
        // A cell without a result may be the peak, so it wins, and the claim is not run.
        mean.map_or(f64::INFINITY, |mean| mean.value)
    }
}

/// An expression with nothing left to pick.
#[derive(PartialEq)]
struct Picked {
    expression: Expression,
    /// The column of each term.
    columns: Vec<usize>,
}

/// The column of each term that `half` picks, and its mean there.
fn pick_columns(inputs: &[Input<'_>], half: Half) -> (Vec<usize>, Vec<f64>) {
    let pick = |input: &Input<'_>| match input {
        Input::Exact(value) => (0, *value),
        Input::Runs(runs) => {
            let means = runs.columns.iter().map(|column| half.mean(column)).enumerate();
            means.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
        }
    };
    inputs.iter().map(pick).unzip()
}

impl Picked {
    fn by(half: Half, expression: &Expression, inputs: &[Input<'_>]) -> Self {
        let (mut columns, means) = pick_columns(inputs, half);
        let expression = expression.picked(&means);
        let used = expression.terms();
        (0..columns.len()).filter(|term| !used.contains(term)).for_each(|term| columns[term] = 0);
        Self { expression, columns }
    }

    /// Its estimate from all runs, or from one half of them.
    fn estimate(&self, inputs: &[Input<'_>], half: Option<Half>) -> Option<Estimate> {
        let mut values = vec![f64::NAN; inputs.len()];
        let (mut simulated, mut columns) = (Vec::new(), Vec::new());
        for term in self.expression.terms() {
            match &inputs[term] {
                Input::Exact(value) => values[term] = *value,
                Input::Runs(runs) => {
                    let column = runs.columns[self.columns[term]];
                    simulated.push(term);
                    columns.push(half.map_or_else(|| column.to_vec(), |half| half.of(column)));
                }
            }
        }
        let with_means = |means: &[f64]| {
            let mut values = values.clone();
            simulated.iter().zip(means).for_each(|(&term, mean)| values[term] = *mean);
            self.expression.value(&values)
        };
        if columns.is_empty() {
            return Some(with_means(&[])).filter(|value| value.is_finite()).map(Estimate::exact);
        }
        Estimate::of_means(&Vec::from_iter(columns.iter().map(Vec::as_slice)), with_means)
    }
}

/// The value of an expression at the means of its terms, unless one of those has no run.
pub(super) fn estimate(expression: &Expression, inputs: &[Input<'_>]) -> Option<Estimate> {
    let found = cross_fitted(expression, inputs)?;
    let bounds = || {
        let extremes = with_steps_at_bounds(expression, inputs)?;
        let mut intervals = extremes.iter().map(|it| cross_fitted(it, inputs)?.interval);
        intervals.try_fold((found.value, found.value), |(low, high), interval| {
            interval.map(|(own_low, own_high)| (low.min(own_low), high.max(own_high)))
        })
    };
    // The jackknife sees no error in a step function, so its inputs' bounds give its own.
    Some(if expression.has_steps() { Estimate { interval: bounds(), ..found } } else { found })
}

/// The expression with each step function at its least and at its most, in every combination.
fn with_steps_at_bounds(expression: &Expression, inputs: &[Input<'_>]) -> Option<Vec<Expression>> {
    if let Some((name, arguments)) = expression.as_step_function() {
        let bounds = arguments.iter().map(|argument| estimate(argument, inputs)?.interval);
        let (lows, highs): (Vec<_>, Vec<_>) = bounds.collect::<Option<_>>()?;
        return Some([lows, highs].map(|it| Expression::Number(apply_function(name, &it))).into());
    }
    let mut all = vec![expression.clone()];
    for (at, part) in expression.parts().into_iter().enumerate().filter(|it| it.1.has_steps()) {
        let options = with_steps_at_bounds(part, inputs)?;
        let each = all.iter().flat_map(|whole| options.iter().map(|it| whole.with_part(at, it)));
        all = Some(each.collect::<Vec<_>>()).filter(|all| all.len() <= 1 << MAX_STEPS)?;
    }
    Some(all)
}

fn cross_fitted(expression: &Expression, inputs: &[Input<'_>]) -> Option<Estimate> {
    let mut fewest_runs = None;
    for term in expression.terms() {
        if let Input::Runs(runs) = &inputs[term] {
            for column in &runs.columns {
                let runs = column.iter().filter(|value| !value.is_nan()).count();
                fewest_runs = Some(runs.min(fewest_runs.unwrap_or(runs)));
            }
        }
    }
    if fewest_runs == Some(0) {
        return None;
    }
    let [for_odd, for_even] = Half::BOTH.map(|half| Picked::by(half.other(), expression, inputs));
    let runs = fewest_runs.unwrap_or(0);
    if for_odd == for_even {
        let found = for_odd.estimate(inputs, None)?;
        // A constant that won against runs rests on those runs.
        return Some(Estimate {
            runs: if found.runs > 0 { found.runs.min(runs) } else { runs },
            ..found
        });
    }
    let halves = [(&for_odd, Half(0)), (&for_even, Half(1))];
    match halves.map(|(picked, half)| picked.estimate(inputs, Some(half))) {
        [Some(odd), Some(even)] => Some(Estimate { runs, ..odd.mean_with(even) }),
        [odd, even] => odd.or(even),
    }
}

/// The value of an expression in each run, which is not finite where a run gives none.
pub(super) fn each_run(expression: &Expression, inputs: &[Input<'_>]) -> Vec<f64> {
    let picks = Half::BOTH.map(|half| pick_columns(inputs, half.other()).0);
    let value = |run: usize| {
        let terms = inputs.iter().zip(&picks[run % 2]).map(|(input, &column)| match input {
            Input::Runs(runs) => runs.columns[column].get(run).copied(),
            Input::Exact(value) => Some(*value),
        });
        let terms: Vec<_> = terms.collect::<Option<_>>()?;
        // `max` and the step functions would pass over a missing value.
        Some(if terms.iter().any(|it| it.is_nan()) { f64::NAN } else { expression.value(&terms) })
    };
    let has_runs = inputs.iter().any(|input| matches!(input, Input::Runs(_)));
    (0..).take_while(|_| has_runs).map_while(value).collect()
}

#[cfg(test)]
mod tests {
    use super::super::formula::{Body, Formula};
    use super::super::terms::Runs;
    use super::*;

    fn runs<'a>(columns: &[&'a [f64]]) -> Input<'a> {
        Input::Runs(Runs {
            columns: columns.into(),
            phy: None,
            objection: None,
            is_unchecked: false,
        })
    }

    fn value(formula: &str, inputs: &[Input<'_>]) -> Option<(f64, usize)> {
        let Body::Value(expression) = Formula::parse(formula).unwrap().body else { panic!() };
        estimate(&expression, inputs).map(|it| (it.value, it.runs))
    }

    #[test]
    fn luck_in_the_runs_that_pick_a_peak_does_not_raise_it() {
        // Each level is lucky in one half, so the largest mean of all runs is 11.
        let (a, b) = ([14.0, 8.0, 14.0, 8.0], [9.0, 12.0, 9.0, 12.0]);
        assert_eq!(value("s.x", &[runs(&[&a, &b])]), Some((8.5, 4)));
        assert_eq!(value("max(s.x, s.y)", &[runs(&[&a]), runs(&[&b])]), Some((8.5, 4)));
        assert_eq!(value("max(s.x, 10)", &[runs(&[&a])]), Some((9.0, 4)));
        assert_eq!(value("min(s.x, s.y)", &[runs(&[&a]), runs(&[&b])]), Some((13.0, 4)));
        assert_eq!(each_run(&Expression::Term(0), &[runs(&[&a, &b])]), [9.0, 8.0, 9.0, 8.0]);
    }

    #[test]
    fn a_step_is_uncertain_while_its_input_may_lie_on_either_side_wherever_it_stands() {
        let interval = |formula| {
            let Body::Value(expression) = Formula::parse(formula).unwrap().body else { panic!() };
            estimate(&expression, &[runs(&[&[9.0, 10.0, 11.0]])]).unwrap().interval
        };
        // Student's interval of that mean is from 7.5 to 12.5.
        assert_eq!(interval("count_above(8, s.x)"), Some((0.0, 1.0)));
        assert_eq!(interval("5 - 2 * count_above(8, s.x)"), Some((3.0, 5.0)));
        assert_eq!(interval("5 - 2 * count_above(7, s.x)"), Some((3.0, 3.0)));
    }

    #[test]
    fn a_clear_peak_has_the_mean_of_all_its_runs_unless_a_level_has_none() {
        let (high, low) = ([20.0, 22.0, 24.0], [1.0, 2.0, 3.0]);
        assert_eq!(value("s.x", &[runs(&[&low, &high])]), Some((22.0, 3)));
        assert_eq!(value("max(30, s.x)", &[runs(&[&high])]), Some((30.0, 3)));
        assert_eq!(value("s.x", &[runs(&[&[f64::NAN; 3], &high])]), None);
        let count = Expression::Call(
            "count_above".into(),
            vec![Expression::Number(0.0), Expression::Term(0)],
        );
        assert!(each_run(&count, &[runs(&[&[f64::NAN]])])[0].is_nan());
    }
}
