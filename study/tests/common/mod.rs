//! Checking the sample scenario with changes.

#![allow(dead_code)] // Each test file uses its own part.

use std::path::Path;

use multihop_study::Result;
use multihop_study::input::Node;
use multihop_study::run::Versions;
use multihop_study::scenario::{self, Checked};
use multihop_study::sweep::{Grid, Study};
use proptest::test_runner::{Config, RngSeed};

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

/// The top of the repository.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub(crate) fn expand_study(study: &Study) -> Result<Grid> {
    let [multihop, commit, ns3, build] = ["0", "0", "3.44", "0"].map(String::from);
    Ok(Grid::expand(study, Versions { multihop, commit, ns3, build })?.0)
}

/// Calls `read` on a file that holds `bytes`.
pub(crate) fn with_file<T>(bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read(file.path())
}

/// Checks the scenario of this name in `tests/files`.
pub(crate) fn case(name: &str, changes: &[&str]) -> Result<Checked> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/files");
    let mut document = scenario::read(&folder.join(name).with_extension("toml"))?;
    changes.iter().try_for_each(|change| document.assign(change))?;
    scenario::check(&document)
}

/// Asserts that the scenario in a result is that of `checked`, and needs no file.
#[track_caller]
pub(crate) fn assert_reads_back(checked: &Checked) {
    let again = check_text(&checked.scenario.to_json().to_string(), &[]).unwrap();
    assert_eq!((&again.scenario, &again.network), (&checked.scenario, &checked.network));
}

/// Asserts that there is one note, with each of `parts` in it.
#[track_caller]
pub(crate) fn assert_noted(notes: &[String], parts: &[&str]) {
    let is_noted = notes.len() == 1 && parts.iter().all(|part| notes[0].contains(part));
    assert!(is_noted, "{notes:#?}\nis not one note with {parts:?}");
}

/// Asserts that `outcome` is bad input, with each of `parts` in its message.
#[track_caller]
pub(crate) fn assert_refused<T>(outcome: Result<T>, parts: &[&str]) {
    let Err(error) = outcome else { panic!("accepted, instead of: {parts:?}") };
    assert_eq!(error.status(), 2);
    assert!(parts.iter().all(|part| error.to_string().contains(part)), "{error}\nlacks {parts:?}");
}

/// A property test of so many cases, which are the same each time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
