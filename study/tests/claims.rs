//! Formulas, and the papers that come with multihop.

mod common;

use std::collections::HashMap;

use common::*;
use multihop_study::claims::{
    Assessment, Basis, Claim, Formula, Paper, Rubric, Sources, Verdict, judge,
};
use multihop_study::input::read_rows;
use multihop_study::report::Data;
use multihop_study::sweep::{Size, Store, Study};
use proptest::prelude::*;

fn papers() -> impl Iterator<Item = (Paper, Rubric)> {
    let experiments = root().join("experiments");
    let names = Paper::names(&experiments, None).unwrap().into_iter();
    names.map(move |name| Paper::read_with_rubric(&experiments, &name).unwrap())
}

/// A paper's studies with no result yet.
fn blank_sources(paper: &Paper, rubric: &Rubric, size: Size) -> Sources {
    let blank = |study: &String| {
        let file = root().join("experiments").join(&paper.name).join(format!("{study}.toml"));
        let mut read = Study::read(&file, size).unwrap();
        // Each further run would have its random topology checked too.
        (read.runs, read.precision) = (1, None);
        let store = Store::new(root(), expand_study(&read).unwrap());
        (study.clone(), Data::blank(store, &paper.metrics_under(rubric, study)))
    };
    paper.studies.iter().map(blank).collect()
}

#[test]
fn every_claim_of_every_paper_can_be_measured_at_its_sizes() {
    for (paper, rubric) in papers() {
        for size in [Size::Quick, Size::Standard, Size::Paper] {
            let sources = blank_sources(&paper, &rubric, size);
            let judged = Assessment::new(root(), (&paper, &rubric), "", &sources).unwrap();
            for (claim, ruling) in judged.judged_claims().filter(|_| size != Size::Quick) {
                let note = &ruling.judgement.note;
                assert!(!note.contains("at this size"), "{}: {note}", claim.id);
            }
            if size == Size::Standard {
                assert_counts_no_test_twice(&judged);
                assert_has_todays_verdicts(&paper, &judged);
            }
        }
    }
}

fn assert_counts_no_test_twice(judged: &Assessment<'_>) {
    let mut tests = HashMap::new();
    for (claim, ruling) in judged.judged_claims() {
        if [Basis::Simulated, Basis::Computed].contains(&ruling.basis) {
            let twin = tests.insert((&claim.formula, &claim.at, &claim.stated), &claim.id);
            assert_eq!(twin, None, "{} repeats it", claim.id);
        }
    }
}

/// The committed verdicts are of these claims, and those that need no run are what we compute now.
fn assert_has_todays_verdicts(paper: &Paper, judged: &Assessment<'_>) {
    let file = root().join("experiments").join(&paper.name).join("verdicts.csv");
    let (heading, rows) = read_rows(&file, &["id", "verdict"]).unwrap().unwrap();
    assert_eq!(rows.len(), paper.claims.len(), "{}", paper.name);
    for ((claim, ruling), row) in judged.judged_claims().zip(rows) {
        let column = |name| heading.cells.iter().position(|it| it == name).unwrap();
        let cell = |name| row.cells.get(column(name)).map_or("", String::as_str);
        assert_eq!([cell("id"), cell("basis")], [&claim.id, ruling.basis.name()]);
        assert!(cell("note").contains(&claim.note), "{}", claim.id);
        if ruling.judgement.measured.is_some() && cell("runs").is_empty() {
            assert_eq!(cell("verdict"), ruling.judgement.verdict.name(), "{}", claim.id);
        }
    }
}

fn judged(stated: &str, at: &str, formula: &str) -> std::result::Result<(Verdict, f64), String> {
    let claim =
        Claim { stated: stated.into(), at: at.into(), formula: formula.into(), ..Claim::default() };
    judge(&claim, &Sources::new()).map(|it| (it.verdict, it.measured.unwrap().value))
}

#[test]
fn formulas_follow_arithmetic_and_the_worst_point_decides() {
    assert_eq!(judged("5", "", "1 + 2 * (4 - 1) / 3 - -2"), Ok((Verdict::Reproduced, 5.0)));
    assert_eq!(
        judged("24", "", "last_keeping(9, 36, 10, 24, 9, 18, 8, 12, max(9, 1))"),
        Ok((Verdict::Reproduced, 24.0))
    );
    assert_eq!(judged("", "", "3 > 2 >= 2 and 1 > 5"), Ok((Verdict::Differs, -4.0)));
    let above_each = Claim { formula: "min(3, 4) > max(1, 2)".into(), ..Claim::default() };
    assert!(judge(&above_each, &Sources::new()).unwrap().note.starts_with("4 of 4 checks hold"));
    let third = "3 * smhp.limit_bps == smhp[hops=1].limit_bps";
    assert_eq!(judged("", "hops=3..9", third).unwrap().0, Verdict::Reproduced);
    assert_eq!(judged("", "hops=2|3", third), Ok((Verdict::Differs, 1.5)));

    for (at, formula, words) in [
        ("", "1 +", "at the end"),
        ("", "smph.round_s", "neither one of the paper's studies nor a model"),
        ("", "smhp.nothing", "gives no number nothing"),
        ("", "smhp[hops=0].round_s", "--hops"),
        ("hosp=3", "smhp.round_s", "nothing in the formula takes hosp"),
        ("", "", "needs a note"),
    ] {
        let why = judged("1", at, formula).unwrap_err();
        assert!(why.contains(words), "{why}");
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_formula_is_parsed_or_explained(text in "([0-9a.,=é ()\\[\\]+*/>~-]|min\\(|and|last_keeping\\(){0,14}") {
        match Formula::parse(&text) {
            Ok(_) => prop_assert_eq!(text.matches('[').count().min(1), text.matches(']').count().min(1)),
            Err(why) => prop_assert!(!why.is_empty()),
        }
    }
}
