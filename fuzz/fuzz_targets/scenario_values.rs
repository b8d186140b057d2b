// SPDX-License-Identifier: GPL-2.0-or-later

//! Any text, as a scenario and as lines of `--set` for each sample.

#![no_main]

use std::path::Path;

use multihop_study::input::Node;
use multihop_study::scenario::check;

const SAMPLES: [&str; 4] = [
    include_str!("../../scenarios/chain.toml"),
    include_str!("../../scenarios/path-c.toml"),
    include_str!("../../scenarios/mesh.toml"),
    include_str!("../../scenarios/rings.toml"),
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    if multihop_fuzz::may_name_a_file(text) {
        return;
    }
    let parse = |text| Node::parse(text, Path::new("fuzz.toml"));
    let changed = parse(SAMPLES[text.len() % SAMPLES.len()]).and_then(|mut document| {
        text.lines().try_for_each(|line| document.assign(line)).map(|()| document)
    });
    for document in [parse(text), changed] {
        match document.and_then(|document| check(&document)) {
            Ok(checked) => drop(checked.scenario.to_json()),
            Err(error) => assert_eq!(error.status(), 2),
        }
    }
});
