//! Judging what a paper states against what we measure.
//!
//! A paper is a folder of data: `claims.csv`, and the studies that its formulas name.
//! `docs/reproduce.md` gives the format and the rule.

mod assessment;
#[cfg(test)]
pub(crate) mod committed;
mod curves;
mod estimate;
mod figures;
mod formula;
mod judge;
mod measure;
mod page;
mod paper;
mod record;
mod released;
mod rubric;
mod tables;
mod terms;

pub use assessment::{Assessment, load_sources};
pub use formula::Formula;
#[cfg(test)]
pub(crate) use formula::Term;
pub use judge::{
    Judgement, Relation, Verdict, judge_exact, judge_relation, judge_value, judge_value_at_scale,
};
pub use measure::{Ruling, judge, rule};
pub use page::write_outputs;
pub use paper::{Claim, Paper};
pub use record::Reproduction;
#[allow(deprecated)]
pub use released::{Findings, write_report};
pub use rubric::{Basis, Rubric};
pub(crate) use tables::{claims_table, results_table};
pub use terms::Sources;
