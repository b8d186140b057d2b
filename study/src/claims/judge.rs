//! The rule by which a claim is judged. It is the same for every paper, and knows none of them.

use super::Claim;
use crate::stats::Estimate;

/// A simulated mean must lie this near the stated value, and its interval within the second.
pub(super) const MEAN_WITHIN: f64 = 0.10;
const INTERVAL_WITHIN: f64 = 0.25;
/// The scale of a part is at least this share of its whole, so its mean may be off by 1% of that.
const LEAST_PART: f64 = 0.10;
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

/// The amount of which the rule takes its shares, for a claim that states a number.
///
/// That is the number itself, with two exceptions. A part of a whole is judged by the smaller of
/// itself and the rest, or a loss would hide behind what arrives. And 0 has no shares, so it gets
/// ten percentage points, or else its last printed digit.
pub(super) fn scale_of(claim: &Claim, out_of: Option<f64>) -> Result<f64, String> {
    let stated = claim.stated.parse().ok().filter(|stated: &f64| stated.is_finite());
    let stated = stated.ok_or("the formula gives a value, so the stated value must be a number")?;
    Ok(match out_of {
        Some(whole) => stated.abs().min((whole - stated).abs()).max(LEAST_PART * whole),
        None if stated != 0.0 => stated.abs(),
        None if claim.unit.starts_with('%') => LEAST_PART * 100.0,
        None => last_digit(&claim.stated),
    })
}

/// What a 1 in the last printed place of a number is worth.
fn last_digit(printed: &str) -> f64 {
    let (digits, power) = printed.split_once(['e', 'E']).unwrap_or((printed, "0"));
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    10f64.powi(power.parse().unwrap_or(0i32).saturating_sub(places))
}

/// Judges a simulated value or ratio by shares of the stated one.
pub fn judge_value(measured: Estimate, stated: f64) -> Verdict {
    judge_value_at_scale(measured, stated, stated.abs())
}

/// Judges a simulated value by shares of `scale`.
pub fn judge_value_at_scale(measured: Estimate, stated: f64, scale: f64) -> Verdict {
    let off = |value: f64| (value - stated).abs();
    let [near, wide] = [MEAN_WITHIN, INTERVAL_WITHIN].map(|share| (share + EPSILON) * scale);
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
    let last_digit = last_digit(stated);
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
