// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as a file of movements or of activity.

#![no_main]

use std::path::Path;

use multihop_study::input::Node;
use multihop_study::scenario::Checked;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (file, sample) = (multihop_fuzz::file(data), include_str!("../../scenarios/mesh.toml"));
    for key in ["file", "activity"] {
        let mut document = Node::parse(sample, Path::new("fuzz.toml")).unwrap();
        document.assign("topology.nodes=4").unwrap();
        document.assign(&format!("mobility.{key}={:?}", file.path())).unwrap();
        match multihop_study::scenario::check(&document) {
            Ok(Checked { scenario, network, .. }) => {
                // ns-3 aborts on waypoints that are out of order.
                assert!(network.ways.iter().all(|way| way.is_sorted_by(|a, b| a.0 < b.0)));
                assert!(scenario.switches(&network).is_sorted_by_key(|it| (it.node, it.at)));
            }
            Err(error) => assert_eq!(error.status(), 2),
        }
    }
});
