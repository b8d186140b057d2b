//! Intervals against SciPy 1.17, and the claim judge on each of its verdicts.

use multihop_study::claims::Verdict::{Differs, Inconclusive, Reproduced};
use multihop_study::claims::{Relation, judge_exact, judge_relation, judge_value};
use multihop_study::stats::{Estimate, fairness};

const A: [f64; 7] = [912.0, 1004.5, 987.25, 1043.0, 951.5, 1020.0, 968.0];
const B: [f64; 7] = [1650.0, 1741.5, 1702.0, 1799.0, 1688.25, 1735.0, 1690.0];

#[track_caller]
fn assert_interval(estimate: Option<Estimate>, low: f64, high: f64) {
    let Estimate { value, interval, .. } = estimate.unwrap();
    let (our_low, our_high) = interval.unwrap();
    for (ours, theirs) in [(value, (low + high) / 2.0), (our_low, low), (our_high, high)] {
        assert!((ours / theirs - 1.0).abs() < 1e-9, "{ours} is not {theirs}");
    }
}

/// `stats.t.interval(0.95, len(x) - 1, x.mean(), stats.sem(x))`
#[test]
fn means_agree_with_scipy() {
    assert_interval(Estimate::mean(&A), 942.903_591_330_877_4, 1_024.596_408_669_122_6);
    assert_interval(Estimate::mean(&A[..2]), 370.588_030_951_920_36, 1_545.911_969_048_079_8);
    let roots: Vec<_> = (1..=1000).map(|n| f64::from(n).sqrt()).collect();
    assert_interval(Estimate::mean(&roots), 20.635_355_480_736_994, 21.559_556_294_224_475);
}

/// `stats.ttest_rel(b, a).confidence_interval()`
#[test]
fn a_paired_difference_agrees_with_scipy() {
    let difference = Estimate::paired(&[&B, &A], |means| means[0] - means[1]);
    assert_interval(difference, 717.519_273_789_915, 745.195_011_924_370_8);
}

/// `stats.t.interval(0.95, 6, ratio, stats.sem(pseudovalues))`
#[test]
fn a_paired_ratio_agrees_with_a_jackknife_in_scipy() {
    assert_interval(Estimate::ratio(&B, &A), 1.711_053_892_171_209_7, 1.775_822_128_885_243_4);
}

#[test]
fn missing_runs_are_left_out_in_pairs() {
    let ratio = Estimate::ratio(&[2.0, f64::NAN, 6.0, 9.0], &[1.0, 50.0, 3.0, f64::NAN]).unwrap();
    assert_eq!((ratio.value, ratio.runs), (2.0, 2));
    assert_eq!(Estimate::mean(&[5.0]).unwrap().interval, None);
    assert_eq!(Estimate::mean(&[0.1; 3]).unwrap().interval, Some((0.1, 0.1)));
    assert_eq!(Estimate::mean(&[f64::NAN]), None);
    assert_eq!(Estimate::ratio(&[1.0], &[0.0]), None);
    assert_eq!(fairness([4.0, 0.0, 0.0, 0.0].into_iter()), Some(0.25));
}

#[test]
fn further_runs_of_one_column_count_unless_the_pairs_say_more() {
    let difference = |a: &[f64], b: &[f64]| Estimate::of_means(&[a, b], |it| it[0] - it[1]);
    // Against a constant, it is the interval of all seven.
    let against_zero = difference(&A, &[0.0; 3]);
    assert_interval(against_zero, 942.903_591_330_877_4, 1_024.596_408_669_122_6);
    assert_eq!(against_zero.unwrap().runs, 3);
    // So it is when the first runs happen to agree.
    assert_eq!(difference(&[5.0, 5.0, 5.0, 9.0], &[0.0; 3]).unwrap().value, 6.0);
    // Columns that move together have no error as pairs.
    assert_interval(difference(&A, &A.map(|it| it - 5.0)[..4]), 5.0, 5.0);
    assert_eq!(difference(&B, &A), Estimate::paired(&[&B, &A], |it| it[0] - it[1]));
}

fn around(value: f64, half: f64) -> Estimate {
    Estimate { value, interval: Some((value - half, value + half)), runs: 5 }
}

#[test]
fn a_simulated_value_needs_a_near_mean_and_a_narrow_interval() {
    for (value, half, verdict) in [
        (110.0, 15.0, Reproduced),
        (90.0, 1.0, Reproduced),
        (100.0, 26.0, Inconclusive),
        (111.0, 2.0, Inconclusive),
        (150.0, 45.0, Inconclusive),
        (112.0, 1.0, Differs),
        (50.0, 39.0, Differs),
    ] {
        assert_eq!(judge_value(around(value, half), 100.0), verdict, "{value} ± {half}");
        assert_eq!(judge_value(around(-value, half), -100.0), verdict, "-{value} ± {half}");
    }
    assert_eq!(judge_value(Estimate::mean(&[100.0]).unwrap(), 100.0), Inconclusive);
    assert_eq!(judge_value(around(0.0, 0.0), 0.0), Reproduced);
    assert_eq!(judge_value(around(0.2, 0.1), 0.0), Differs);
}

#[test]
fn a_computed_value_must_round_or_cut_to_the_printed_one() {
    for (value, printed, verdict) in [
        (25.4638, "25.463", Reproduced),
        (25.4638, "25.464", Reproduced),
        (25.4638, "25.465", Differs),
        (25.4640, "25.463", Differs),
        (5.74, "5.8", Differs),
        (20.4, "20.360", Differs),
        (-1.27, "-1.2", Reproduced),
        (1.17e-5, "1.2e-5", Reproduced),
        (1.3e-5, "1.2e-5", Differs),
    ] {
        assert_eq!(judge_exact(value, printed), verdict, "{value} as {printed}");
    }
}

#[test]
fn an_ordering_needs_an_interval_that_excludes_a_tie() {
    assert_eq!(judge_relation(Relation::Above, around(5.0, 4.0)), Reproduced);
    assert_eq!(judge_relation(Relation::Above, around(5.0, 6.0)), Inconclusive);
    assert_eq!(judge_relation(Relation::Above, around(-5.0, 4.0)), Differs);
    assert_eq!(judge_relation(Relation::Above, around(0.0, 0.0)), Differs);
    assert_eq!(judge_relation(Relation::AtLeast, around(0.0, 0.0)), Reproduced);
    assert_eq!(judge_relation(Relation::Near, around(1.05, 0.1)), Reproduced);
    assert_eq!(judge_relation(Relation::Equal, Estimate::exact(1.0001)), Differs);
}
