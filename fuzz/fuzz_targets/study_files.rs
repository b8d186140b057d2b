// SPDX-License-Identifier: GPL-2.0-or-later

//! Any text, as a study of a sample scenario.

#![no_main]

use multihop_study::run::Versions;
use multihop_study::sweep::{Grid, Size, Study};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if multihop_fuzz::may_name_a_file(text) {
        return;
    }
    let own_keys = text.lines().filter(|line| !line.starts_with("scenario"));
    let study = format!("scenario = 'chain.toml'\n{}", Vec::from_iter(own_keys).join("\n"));
    let folder = multihop_fuzz::folder(&[
        ("chain.toml", include_bytes!("../../scenarios/chain.toml")),
        ("study.toml", study.as_bytes()),
    ]);
    for size in [Size::Quick, Size::Standard, Size::Paper] {
        let expanded =
            Study::read(&folder.path().join("study.toml"), size).and_then(|mut study| {
                // Each further run would have its random topology checked too.
                (study.runs, study.precision) = (1, None);
                let [multihop, commit, ns3, build] = ["0", "0", "3.44", "0"].map(String::from);
                Grid::expand(&study, Versions { multihop, commit, ns3, build })
            });
        match expanded {
            Ok((grid, _)) => assert!(!grid.cells.is_empty()),
            Err(error) => assert_eq!(error.status(), 2),
        }
    }
});
