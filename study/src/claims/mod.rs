//! Judging what a paper states against what we measure.
//!
//! A paper is a folder of data: `claims.csv`, and the studies that its formulas name.
//! `docs/reproduce.md` gives the format and the rule.

mod curves;
mod findings;
mod formula;
mod judge;
mod measure;
mod page;
mod paper;

pub use findings::Findings;
pub use formula::Formula;
pub use judge::{Judgement, Relation, Verdict, judge_exact, judge_relation, judge_value};
pub use measure::{Sources, judge};
pub use page::write_report;
pub use paper::{Claim, Paper, Reproduction};
