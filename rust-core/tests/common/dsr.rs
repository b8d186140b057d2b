// SPDX-License-Identifier: GPL-2.0-or-later

//! Setting up DSR nodes.

use multihop_core::Instant;
use multihop_core::dcf::Bandwidth;
use multihop_core::dsr::{Dsr, Settings};
use multihop_core::testing::Topology;
use multihop_core::testing::mesh::{Mesh, ip};
use multihop_core::wifi::Rate;

use super::ms;

/// From 0 to 4: by way of 1, or by way of 2 and 3.
pub(crate) const TWO_WAYS: &[&[usize]] = &[&[0, 1, 4], &[0, 2, 3, 4]];
pub(crate) const AEF: (&str, &str) = ("metric", "aef");
pub(crate) const NO_JITTER: (&str, &str) = ("jitter", "0");

/// The nodes of `paths`, with a link between each two that follow each other.
pub(crate) fn linked(paths: &[&[usize]], settings: &[(&str, &str)]) -> Mesh {
    Mesh::new(Topology::of_paths(paths), |node, address| {
        Dsr::new(Settings::parse(settings).unwrap(), address, node as u64, Instant::ZERO).unwrap()
    })
}

/// The same, once it has settled.
pub(crate) fn mesh(paths: &[&[usize]], settings: &[(&str, &str)]) -> Mesh {
    let mut mesh = linked(paths, settings);
    // Probes need three periods to show a link both ways.
    mesh.run_for(ms(3000));
    mesh
}

/// The way of a packet that is sent once every reply is in.
pub(crate) fn chosen(mesh: &mut Mesh, from: usize, to: usize) -> Vec<usize> {
    mesh.trace(from, to);
    mesh.trace(from, to)
}

/// How many routes to `to` are in the cache of `node`.
pub(crate) fn routes(mesh: &mut Mesh, node: usize, to: usize) -> usize {
    let now = mesh.now();
    mesh.node_mut(node).routes(now, ip(to)).count()
}

/// Tells a node what its MAC has measured.
pub(crate) fn measure(mesh: &mut Mesh, node: usize, rate: Rate, set: impl Fn(&mut Bandwidth)) {
    let mut bandwidth = Bandwidth::default();
    set(&mut bandwidth);
    mesh.node_mut(node).set_measurements(bandwidth, rate);
}
