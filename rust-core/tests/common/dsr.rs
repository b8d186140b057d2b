// SPDX-License-Identifier: GPL-2.0-or-later

//! Setting up DSR nodes.

use multihop_core::Instant;
use multihop_core::dcf::Bandwidth;
use multihop_core::dsr::{Dsr, Settings};
use multihop_core::testing::Topology;
use multihop_core::testing::mesh::Mesh;
use multihop_core::wifi::Rate;

/// The nodes of `paths`, with a link between each two that follow each other.
pub(crate) fn linked(paths: &[&[usize]], settings: &[(&str, &str)]) -> Mesh {
    Mesh::new(Topology::of_paths(paths), |node, address| {
        Dsr::new(Settings::parse(settings).unwrap(), address, node as u64, Instant::ZERO).unwrap()
    })
}

/// Tells a node what its MAC has measured.
pub(crate) fn measure(mesh: &mut Mesh, node: usize, rate: Rate, set: impl Fn(&mut Bandwidth)) {
    let mut bandwidth = Bandwidth::default();
    set(&mut bandwidth);
    mesh.node_mut(node).set_measurements(bandwidth, rate);
}
