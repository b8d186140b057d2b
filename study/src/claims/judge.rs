//! The rule by which a claim is judged. It is the same for every paper, and knows none of them.

use crate::stats::Estimate;

/// A simulated mean must lie this near the stated value, and its interval within the second.
const MEAN_WITHIN: f64 = 0.10;
const INTERVAL_WITHIN: f64 = 0.25;
/// Room for rounding in arithmetic.
const EPSILON: f64 = 1e-9;

/// What became of a claim, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// We find the same.
    Reproduced,
    /// The runs do not decide it.
    Inconclusive,
    /// What we find rules it out.
    Differs,
    /// It was not measured.
    NotRun,
}

impl Verdict {
    /// Every verdict.
    pub const ALL: [Self; 4] = [Self::Reproduced, Self::Differs, Self::Inconclusive, Self::NotRun];

    /// Its word in `claims.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Inconclusive => "inconclusive",
            Self::Differs => "differs",
            Self::NotRun => "not-run",
        }
    }
}

/// A verdict, and what it rests on.
#[derive(Debug, Clone, PartialEq)]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// Our value, unless the claim was not run.
    pub measured: Option<Estimate>,
    /// What `measured` is, or why there is none.
    pub note: String,
}

/// How two things are said to stand to each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// `>`, judged on their difference.
    Above,
    /// `>=`, judged on their difference.
    AtLeast,
    /// `==`, a formula that holds exactly; judged on their ratio.
    Equal,
    /// `~`, judged on their ratio as a simulated value is against 1.
    Near,
}

/// Judges a simulated value or ratio.
pub fn judge_value(measured: Estimate, stated: f64) -> Verdict {
    let off = |value: f64| (value - stated).abs();
    let [near, wide] = [MEAN_WITHIN, INTERVAL_WITHIN].map(|share| (share + EPSILON) * stated.abs());
    match measured.interval {
        Some((low, high)) if off(measured.value) <= near && off(low).max(off(high)) <= wide => {
            Verdict::Reproduced
        }
        // No value in the interval would be near enough.
        Some((low, high)) if off(stated.clamp(low, high)) > near => Verdict::Differs,
        _ => Verdict::Inconclusive,
    }
}

/// Judges a computed value: rounded or cut off at the last printed digit, it must be `stated`.
pub fn judge_exact(measured: f64, stated: &str) -> Verdict {
    let (digits, power) = stated.split_once(['e', 'E']).unwrap_or((stated, "0"));
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let last_digit = 10f64.powi(power.parse().unwrap_or(0) - places);
    let Ok(stated) = stated.parse::<f64>() else { return Verdict::Differs };
    let beyond = (measured - stated) / last_digit * if stated < 0.0 { -1.0 } else { 1.0 };
    if (-0.5 - 1e-6..1.0 - 1e-6).contains(&beyond) { Verdict::Reproduced } else { Verdict::Differs }
}

/// Judges a relation by the difference or the ratio of its two sides.
pub fn judge_relation(relation: Relation, measured: Estimate) -> Verdict {
    let decide = |holds: fn(f64) -> bool| match measured.interval {
        Some((low, _)) if holds(low) => Verdict::Reproduced,
        Some((_, high)) if !holds(high) => Verdict::Differs,
        _ => Verdict::Inconclusive,
    };
    match relation {
        Relation::Above => decide(|difference| difference > 0.0),
        Relation::AtLeast => decide(|difference| difference >= 0.0),
        Relation::Near => judge_value(measured, 1.0),
        Relation::Equal if (measured.value - 1.0).abs() <= EPSILON => Verdict::Reproduced,
        Relation::Equal => Verdict::Differs,
    }
}
