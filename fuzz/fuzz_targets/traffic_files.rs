// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as a file of traffic.

#![no_main]

use std::path::Path;

use multihop_study::input::Node;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (file, sample) = (multihop_fuzz::file(data), include_str!("../../scenarios/chain.toml"));
    let mut document = Node::parse(sample, Path::new("fuzz.toml")).unwrap();
    document.assign(&format!("traffic.file={:?}", file.path())).unwrap();
    if let Err(error) = multihop_study::scenario::check(&document) {
        assert_eq!(error.status(), 2);
    }
});
