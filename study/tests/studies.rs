//! Study files and their grids.

mod common;

use std::path::Path;

use common::*;
use multihop_study::Result;
use multihop_study::sweep::{Grid, Job, Shard, Size, Study};

fn expand(path: &Path, size: Size) -> Result<Grid> {
    expand_study(&Study::read(path, size)?)
}

fn study_at(size: Size, study: &str) -> Result<Study> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("chain.toml"), CHAIN).unwrap();
    let path = folder.path().join("study.toml");
    std::fs::write(&path, format!("scenario = 'chain.toml'\n{study}")).unwrap();
    Study::read(&path, size)
}

fn grid_at(size: Size, study: &str) -> Result<Grid> {
    expand_study(&study_at(size, study)?)
}

fn grid(study: &str) -> Result<Grid> {
    grid_at(Size::Standard, study)
}

#[test]
fn the_sample_study_has_nine_cells_of_three_runs() {
    let grid = expand(&root().join("scenarios/study.toml"), Size::Standard).unwrap();
    assert_eq!(grid.jobs().count(), 27);
    assert_eq!(grid.describe(5), "topology.hops = 3, mac.kind = smhp");
    let expected = chain(&["duration=5s", "topology.hops=3", "run=2"]).scenario;
    assert_eq!(grid.scenario(Job { cell: 5, run: 2 }, &[]).unwrap().scenario, expected);
    assert_eq!((grid.view.x, grid.view.compare), (Some(0), Some(1)));
}

#[test]
fn a_variant_changes_several_settings_and_a_varied_key_wins_over_it() {
    let grid = grid(
        "vary.mac.queue = [5]\n[variants.mac.plain]\nmac = { kind = 'dcf', rts = false, queue = 9 }",
    );
    let expected = chain(&["mac.kind=dcf", "mac.rts=false", "mac.queue=5"]).scenario;
    assert_eq!(grid.unwrap().scenario(Job { cell: 0, run: 1 }, &[]).unwrap().scenario, expected);
}

#[test]
fn a_cell_is_keyed_by_its_settings_however_they_are_written() {
    let key = |study| grid(study).unwrap().cells[0].key.clone();
    assert_eq!(key("set.duration = '20000ms'\nruns = 7"), key("name = 'other'"));
    assert_ne!(key("set.mac.queue = 51"), key(""));
    assert_eq!(grid("vary.duration = ['1s', '1000ms']").unwrap().jobs().count(), 1);
}

#[test]
fn a_size_replaces_runs_settings_and_values() {
    let study = "runs = 5\nvary.topology.hops = [1, 2, 3]\n[sizes.quick]\nruns = 2\nvary.topology.hops = [2]";
    let jobs = |size| grid_at(size, study).unwrap().jobs().count();
    assert_eq!([Size::Quick, Size::Standard, Size::Paper].map(jobs), [2, 15, 15]);
}

#[test]
fn a_size_that_gives_its_runs_has_no_precision_but_its_own() {
    let runs = |size, text: &str| {
        let study = study_at(size, &format!("precision.within = '2 %'\n{text}")).unwrap();
        (study.runs, study.precision.map(|it| (it.within, it.max_runs)))
    };
    assert_eq!(runs(Size::Quick, "sizes.quick.set.duration = '1s'"), (10, Some((0.02, 200))));
    assert_eq!(runs(Size::Quick, "sizes.quick.runs = 2"), (2, None));
    let paper = "[sizes.paper]\nruns = 300\nprecision.within = 0.01";
    assert_eq!(runs(Size::Paper, paper), (300, Some((0.01, 300))));
}

#[test]
fn shards_cover_every_run_once() {
    let mut all: Vec<_> =
        (1..=3).flat_map(|i| format!("{i}/3").parse::<Shard>().unwrap().pick(0..10)).collect();
    all.sort();
    assert_eq!(all, Vec::from_iter(0..10));
    assert!(["0/3", "4/3", "1", "a/b", "1/0"].iter().all(|text| text.parse::<Shard>().is_err()));
}

#[test]
fn mistakes_in_a_study_are_found_before_any_run() {
    let wide = format!("vary.topology.hops = {:?}\nruns = 100000", Vec::from_iter(1..=11));
    for (study, parts) in [
        ("run = 3", &["line 2: run is not a key. Did you mean runs?"][..]),
        ("[vary]\n'topology.hop' = [1]", &["line 3: topology.hop is not a key"]),
        (
            "[vary]\n'topology.hops' = [1,\n0]",
            &["line 4: topology.hops must be", "with topology.hops = 0"],
        ),
        ("vary.mac.rts = [true, false]", &["mac.rts must put RTS/CTS", "with mac.rts = false"]),
        ("vary.topology.hops = 3", &["vary.topology.hops must be a list"]),
        ("vary.topology.hops = []", &["is empty"]),
        ("vary.topology.hops = [3, 3]", &["lists 3 twice"]),
        ("vary.run = [1, 2]", &["with runs"]),
        ("[variants.fast]\nduration = '1s'", &["variants.fast.duration is not a variant"]),
        ("vary.mac.queue = [1]\nreport.x = 'hops'", &["report.x must be one of: mac.queue"]),
        ("limits.memory = '1MB'", &["limits.memory must be from 100MB"]),
        ("precision.max_runs = 50", &["precision.within is missing"]),
        ("precision.within = 2", &["precision.within must be a share", "\"2%\""]),
        ("precision.within = '0%'", &["precision.within must be a share"]),
        ("runs = 2\nprecision.within = '2%'", &["line 2: runs must be at least 5"]),
        (
            "precision = { within = '2%', max_runs = 9 }",
            &["max_runs must be a whole number from 10"],
        ),
        ("precision = { within = '2%', budget = 30 }", &["precision.budget must be a time"]),
        (
            "precision = { within = '2%', metrics = ['delay_mean'] }",
            &["Did you mean delay_mean_s?"],
        ),
        ("precision = { within = '2%', metrics = ['throughput_ratio'] }", &["compares nothing"]),
        (
            "precision = { within = '2%', max_runs = 1e6 }\nvary.mac.queue = [1, 2]",
            &["split the study"],
        ),
        (&wide, &["11 combinations of 100000 runs"]),
    ] {
        assert_refused(grid(study), parts);
    }
    assert_refused(expand(&root().join("scenarios/chain.toml"), Size::Quick), &["not a study"]);
}
