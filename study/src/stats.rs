//! Means and their 95% intervals.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, StudentsT};

/// A value, and its 95% confidence interval if there are at least two runs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// Its lower and upper bound.
    pub interval: Option<(f64, f64)>,
    /// The runs behind it.
    pub runs: usize,
}

impl Estimate {
    /// The mean of `samples` with Student's interval. Samples that are NaN are left out.
    pub fn mean(samples: &[f64]) -> Option<Self> {
        Self::paired(&[samples], |means| means[0])
    }

    /// The ratio of two means, from runs that are paired by their place.
    pub fn ratio(above: &[f64], below: &[f64]) -> Option<Self> {
        Self::paired(&[above, below], |means| means[0] / means[1])
    }

    /// `formula` applied to the means of `columns`, whose rows are runs.
    ///
    /// The interval is Student's on the jackknife's standard error, leaving out one whole run at a
    /// time. For a mean or a difference that is exactly the usual, or paired, t interval. A run
    /// that any column lacks is left out, and with no run or no finite value there is no estimate.
    pub fn paired(columns: &[&[f64]], formula: impl Fn(&[f64]) -> f64) -> Option<Self> {
        let rows = columns.iter().map(|column| column.len()).min()?;
        let complete = |row: &usize| columns.iter().all(|column| !column[*row].is_nan());
        let rows: Vec<_> = (0..rows).filter(complete).collect();
        let (runs, n) = (rows.len(), rows.len() as f64);
        // Counted from the first sample, so that equal samples give exactly their value.
        let first = *rows.first()?;
        let mean = |column: &&[f64]| {
            column[first] + rows.iter().map(|&row| column[row] - column[first]).sum::<f64>() / n
        };
        let means: Vec<_> = columns.iter().map(mean).collect();
        let value = Some(formula(&means)).filter(|value| value.is_finite())?;
        if runs < 2 {
            return Some(Self { value, interval: None, runs });
        }

        let without = |&row: &usize| {
            let others =
                columns.iter().zip(&means).map(|(it, mean)| mean + (mean - it[row]) / (n - 1.0));
            formula(&others.collect::<Vec<_>>()) - value
        };
        let shifts: Vec<_> = rows.iter().map(without).collect();
        let centre = shifts.iter().sum::<f64>() / n;
        let squares: f64 = shifts.iter().map(|shift| (shift - centre).powi(2)).sum();
        let half = t_quantile(runs - 1) * (squares * (n - 1.0) / n).sqrt();
        Some(Self {
            value,
            interval: half.is_finite().then_some((value - half, value + half)),
            runs,
        })
    }

    /// As [`Self::paired`], for columns that may differ in length because some needed more runs.
    ///
    /// The further runs count, unless the columns vary together, as they do with a random topology.
    /// Runs without a partner would then only add that variation. They are taken to do so if pairing
    /// halves the interval of the runs that all columns have.
    pub fn of_means(columns: &[&[f64]], formula: impl Fn(&[f64]) -> f64) -> Option<Self> {
        let paired = Self::paired(columns, &formula)?;
        let shared = columns.iter().map(|column| column.len()).min()?;
        if columns.iter().all(|column| column.len() == shared) {
            return Some(paired);
        }
        let means = columns.iter().map(|column| Some(Self::mean(&column[..shared])?.value));
        let means: Vec<_> = means.collect::<Option<_>>()?;
        let reach_alone = |at: usize| {
            let moved = |own: &[f64]| formula(&[&means[..at], own, &means[at + 1..]].concat());
            Self::paired(&[&columns[at][..shared]], moved).map_or(f64::INFINITY, Self::reach)
        };
        let unpaired = (0..columns.len()).map(reach_alone).fold(0.0, f64::hypot);
        if paired.reach() < unpaired / 2.0 {
            return Some(paired);
        }
        Self::of_whole_columns(columns, &formula).or(Some(paired))
    }

    /// The jackknife again, in which leaving out a run moves only the columns that have it. Its
    /// degrees of freedom are Welch's.
    fn of_whole_columns(columns: &[&[f64]], formula: impl Fn(&[f64]) -> f64) -> Option<Self> {
        let parts = columns.iter().map(|column| Self::mean(column).filter(|mean| mean.runs > 1));
        let parts: Vec<_> = parts.collect::<Option<_>>()?;
        let means: Vec<_> = parts.iter().map(|part| part.value).collect();
        let value = Some(formula(&means)).filter(|value| value.is_finite())?;
        let mut shifts = vec![0.0; columns.iter().map(|column| column.len()).max()?];
        let (mut variances, mut spread, mut moved) = (0.0, 0.0, means.clone());
        for (at, (column, part)) in columns.iter().zip(&parts).enumerate() {
            let (n, mut variance) = (part.runs as f64, 0.0);
            for (sample, sum) in column.iter().zip(&mut shifts).filter(|it| !it.0.is_nan()) {
                moved[at] = part.value + (part.value - sample) / (n * (n - 1.0)).sqrt();
                let shift = formula(&moved) - value;
                (*sum, variance) = (*sum + shift, variance + shift * shift);
            }
            moved[at] = part.value;
            (variances, spread) = (variances + variance, spread + variance * variance / (n - 1.0));
        }
        let degrees = ((variances * variances / spread + 1e-9) as usize).clamp(1, shifts.len() - 1);
        let half = t_quantile(degrees) * shifts.iter().map(|it| it * it).sum::<f64>().sqrt();
        let runs = parts.iter().map(|part| part.runs).min()?;
        half.is_finite().then_some(Self {
            value,
            interval: Some((value - half, value + half)),
            runs,
        })
    }

    /// The mean of two estimates from separate runs.
    pub(crate) fn mean_with(self, other: Self) -> Self {
        let (value, half) =
            (self.value.midpoint(other.value), self.reach().hypot(other.reach()) / 2.0);
        let interval = half.is_finite().then_some((value - half, value + half));
        Self { value, interval, runs: self.runs + other.runs }
    }

    /// Half the width of its interval, which is infinite if it has none.
    fn reach(self) -> f64 {
        self.interval.map_or(f64::INFINITY, |(low, high)| (high - low) / 2.0)
    }

    /// The share of `runs` that `hits` are, with Wilson's interval.
    pub fn share(hits: usize, runs: usize) -> Option<Self> {
        const Z: f64 = 1.959_963_984_540_054;
        if runs == 0 {
            return None;
        }
        let (n, value) = (runs as f64, hits as f64 / runs as f64);
        let middle = (value + Z * Z / (2.0 * n)) / (1.0 + Z * Z / n);
        let half =
            Z * (value * (1.0 - value) / n + (Z / (2.0 * n)).powi(2)).sqrt() / (1.0 + Z * Z / n);
        let interval = Some(((middle - half).clamp(0.0, value), (middle + half).clamp(value, 1.0)));
        Some(Self { value, interval, runs })
    }

    /// The median of `samples`. From six on, two of them bound it whatever their distribution.
    pub fn median(samples: &[f64]) -> Option<Self> {
        let (mut sorted, runs) = (samples.to_vec(), samples.len());
        sorted.sort_by(f64::total_cmp);
        let value = (sorted.get(runs / 2)? + sorted[(runs - 1) / 2]) / 2.0;
        let below = Binomial::new(0.5, runs as u64).ok()?;
        let outer = (0..runs / 2).take_while(|&rank| below.cdf(rank as u64) <= 0.025).last();
        Some(Self {
            value,
            interval: outer.map(|rank| (sorted[rank], sorted[runs - 1 - rank])),
            runs,
        })
    }

    /// A value that is known without error.
    pub fn exact(value: f64) -> Self {
        Self { value, interval: Some((value, value)), runs: 0 }
    }

    /// The same in other units. `factor` must be positive.
    pub fn scaled(self, factor: f64) -> Self {
        let interval = self.interval.map(|(low, high)| (low * factor, high * factor));
        Self { value: self.value * factor, interval, ..self }
    }
}

/// The 97.5th percentile of Student's t.
fn t_quantile(degrees: usize) -> f64 {
    let t = StudentsT::new(0.0, 1.0, degrees as f64).expect("there are at least two runs");
    t.inverse_cdf(0.975)
}

/// Jain's index: 1 for equal shares, and 1/n when one of n gets everything.
pub fn fairness(shares: impl Iterator<Item = f64>) -> Option<f64> {
    let add = |(n, sum, squares), share: f64| (n + 1.0, sum + share, squares + share * share);
    let (n, sum, squares) = shares.fold((0.0, 0.0, 0.0), add);
    (squares > 0.0).then(|| sum * sum / (n * squares))
}

/// `value` to `digits` significant digits, with no exponent and no digit before the point lost.
pub fn significant(value: f64, digits: i32) -> String {
    format!("{value:.*}", decimals(value, digits))
}

/// The places after the point that leave `value` with `digits` significant digits.
pub fn decimals(value: f64, digits: i32) -> usize {
    if value == 0.0 {
        0
    } else {
        (digits - 1 - value.abs().log10().floor() as i32).clamp(0, 12) as usize
    }
}
