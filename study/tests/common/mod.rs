//! Checking the sample scenario with changes.

#![allow(dead_code)] // Each test file uses its own part.

use std::path::Path;

use multihop_study::Result;
use multihop_study::input::Node;
use multihop_study::scenario::{self, Checked};

pub(crate) const CHAIN: &str = include_str!("../../../scenarios/chain.toml");

/// Checks `text` as the file `chain.toml`, with `--set` for each of `changes`.
pub(crate) fn check_text(text: &str, changes: &[&str]) -> Result<Checked> {
    let mut document = Node::parse(text, Path::new("chain.toml"))?;
    changes.iter().try_for_each(|change| document.assign(change))?;
    scenario::check(&document)
}

#[track_caller]
pub(crate) fn chain(changes: &[&str]) -> Checked {
    check_text(CHAIN, changes).unwrap()
}

/// Asserts that `outcome` is bad input, with each of `parts` in its message.
#[track_caller]
pub(crate) fn assert_refused<T>(outcome: Result<T>, parts: &[&str]) {
    let Err(error) = outcome else { panic!("accepted, instead of: {parts:?}") };
    assert_eq!(error.status(), 2);
    assert!(parts.iter().all(|part| error.to_string().contains(part)), "{error}\nlacks {parts:?}");
}
