// SPDX-License-Identifier: GPL-2.0-or-later

//! The crate's protocols on the in-memory radio, which needs no ns-3.

use multihop_core::dcf::Bandwidth;
use multihop_core::dsr::{Dsr, Settings};
use multihop_core::testing::{Network, Topology, mesh::Mesh};
use multihop_core::wifi::Rate;
use multihop_core::{Duration, Instant, protocol};
use own_protocol::PROTOCOLS;

/// The packets that one saturated hop carries in two seconds.
fn carried(mac: &str, settings: &[(&str, &str)]) -> f64 {
    protocol::add(PROTOCOLS).unwrap();
    let mut network = Network::builder(Topology::chain(1)).protocol(mac, settings).build();
    network.saturate(0, 1, 1500);
    network.run_for(Duration::from_secs(2));
    network.delivered() as f64
}

#[test]
fn a_paced_source_sends_in_one_round_of_three() {
    let share = carried("paced", &[]) / carried("dcf", &[]);
    assert!((0.3..0.4).contains(&share), "{share}");
}

#[test]
fn with_a_pause_of_one_round_it_sends_in_every_other() {
    let share = carried("paced", &[("rounds", "1")]) / carried("dcf", &[]);
    assert!((0.45..0.6).contains(&share), "{share}");
}

/// The route from node 0 to node 4, when node 1 on the shorter way has a busy medium.
fn route(metric: &str) -> Vec<usize> {
    protocol::add(PROTOCOLS).unwrap();
    let settings = Settings::parse(&[("metric", metric)]).unwrap();
    let mut mesh = Mesh::new(Topology::of_paths(&[&[0, 1, 4], &[0, 2, 3, 4]]), |node, address| {
        Dsr::new(settings.clone(), address, node as u64, Instant::ZERO).unwrap()
    });
    let mut measured = Bandwidth::default();
    measured.busy = 0.5;
    mesh.node_mut(1).set_measurements(measured, Rate::CCK_11);
    // The first packet takes whichever route is found first.
    mesh.trace(0, 4);
    mesh.trace(0, 4)
}

#[test]
fn quiet_goes_around_a_busy_relay() {
    assert_eq!(route("hop-count"), [0, 1, 4]);
    assert_eq!(route("quiet"), [0, 2, 3, 4]);
}
