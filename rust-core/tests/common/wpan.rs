// SPDX-License-Identifier: GPL-2.0-or-later

//! Setting up 802.15.4 nodes and their traffic.

use multihop_core::htc::{Config, Geometry, Mac, Node, Rings, SINK, Scheme, Settings};
use multihop_core::testing::pan::Pan;
use multihop_core::{Duration, Instant, Rng};

pub(crate) const RANGE: f64 = 20.0;
/// With its headers, five slots.
pub(crate) const SIZE: u32 = 33;

/// A sink, and `count` nodes uniform on a disc of so many ranges.
pub(crate) fn disc(count: usize, rings: f64, seed: u64) -> Vec<[f64; 2]> {
    let mut rng = Rng::new(seed);
    let place = |_| {
        let (distance, angle) =
            (rings * RANGE * rng.unit().sqrt(), std::f64::consts::TAU * rng.unit());
        [distance * angle.cos(), distance * angle.sin()]
    };
    [[0.0; 2]].into_iter().chain((0..count).map(place)).collect()
}

pub(crate) fn line(hops: u32) -> Vec<[f64; 2]> {
    (0..=hops).map(|hop| [f64::from(hop) * 19.0, 0.0]).collect()
}

/// Nodes that run HTC.
pub(crate) fn pan(points: &[[f64; 2]], options: &[(&str, &str)]) -> Pan {
    pan_with(points, options, Config::new(Scheme::Htc, SINK), 1)
}

/// Nodes that each have `config`, but for its address.
pub(crate) fn pan_with(
    points: &[[f64; 2]],
    options: &[(&str, &str)],
    mut config: Config,
    seed: u64,
) -> Pan {
    let points: Vec<_> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    let (settings, mut seeds) = (Settings::parse(options).unwrap(), Rng::new(seed));
    Pan::new(Geometry::new(&points, RANGE, Rings::ByDistance), |address, oracle| {
        config.address = address;
        Node::new(config, settings.clone(), oracle, seeds.next_u64(), Instant::ZERO).unwrap()
    })
}

/// Gives each node that has a ring Poisson arrivals for `span` from now, and counts them.
pub(crate) fn load(net: &mut Pan<impl Mac>, per_second: f64, span: Duration, seed: u64) -> usize {
    let (mut rng, mut packets) = (Rng::new(seed), 0);
    for node in 1..net.nodes().count() {
        let mut time = net.now();
        while net.node(node).ring().is_some() {
            time =
                time + Duration::from_nanos((-1e9 * (1.0 - rng.unit()).ln() / per_second) as u64);
            if time >= net.now() + span {
                break;
            }
            net.send_at(time, node, SIZE);
            packets += 1;
        }
    }
    packets
}

/// The sum of one count over all nodes.
pub(crate) fn total(net: &Pan<impl Mac>, name: &str) -> u64 {
    let counts = net.nodes().flat_map(|node| node.counters(net.now()));
    let named = counts.filter(|it| it.0 == name).map(|it| it.1);
    named.reduce(|a, b| a + b).unwrap_or_else(|| panic!("no count is called {name}"))
}
