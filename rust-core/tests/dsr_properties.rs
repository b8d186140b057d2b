// SPDX-License-Identifier: GPL-2.0-or-later

//! What must hold of DSR for any bytes, on any network, and after any length of time.

mod common;

use common::dsr::linked;
use common::*;
use multihop_core::dcf::Handle;
use multihop_core::dsr::metric::NAMES;
use multihop_core::dsr::wire::{
    Ack, Header, MetricOption, Reply, Request, RouteError, SourceRoute,
};
use multihop_core::dsr::{Envelope, Fate, Output};
use multihop_core::testing::mesh::{Mesh, Verdict, ip};
use multihop_core::{Instant, Rng};
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::RngSeed;

fn route(nodes: &[usize], segments_left: u8) -> Option<SourceRoute> {
    let addresses = nodes.iter().copied().map(ip).collect();
    Some(SourceRoute {
        first_external: false,
        last_external: false,
        salvage: 0,
        segments_left,
        addresses,
    })
}

/// Whether node 1 counts as malformed, and does nothing about, these bytes from node 0 for `to`.
fn is_refused(bytes: &[u8], to: Option<usize>) -> bool {
    let mut mesh = linked(&[&[0, 1, 2]], &[("metric", "aef")]);
    let destination = to.map_or([255; 4].into(), ip);
    let envelope = Envelope { source: ip(0), destination, id: 1, ttl: 9 };
    let node = mesh.node_mut(1);
    node.receive(Instant::ZERO, envelope, bytes, 100, Handle(7));
    let outputs: Vec<_> = std::iter::from_fn(|| node.poll_output()).collect();
    node.stats().malformed == 1
        && outputs == [Output::Done(Handle(7), Fate::Ignored)]
        && node.entries() == 0
}

#[test]
fn options_have_the_layout_of_rfc_4728() {
    let request = Request { id: 0x1234, target: ip(8), relays: vec![ip(1)] };
    let error = RouteError { salvage: 3, from: ip(1), notify: ip(0), unreachable: ip(2) };
    let salvaged = SourceRoute { salvage: 5, last_external: true, ..route(&[1, 2], 1).unwrap() };
    let cases: [(Header, &[u8]); 5] = [
        (
            Header { request: Some(request), ..Header::default() },
            &[59, 0, 0, 12, 1, 10, 0x12, 0x34, 10, 0, 0, 9, 10, 0, 0, 2],
        ),
        (
            Header {
                reply: Some(Reply { last_external: true, addresses: vec![ip(1)] }),
                ..Header::default()
            },
            &[59, 0, 0, 7, 2, 5, 0x80, 10, 0, 0, 2],
        ),
        (
            Header { error: Some(error), ..Header::default() },
            &[59, 0, 0, 16, 3, 14, 1, 3, 10, 0, 0, 2, 10, 0, 0, 1, 10, 0, 0, 3],
        ),
        (
            Header { ack: Some(Ack { id: 1, from: ip(1), to: ip(0) }), ..Header::default() },
            &[59, 0, 0, 12, 32, 10, 0, 1, 10, 0, 0, 2, 10, 0, 0, 1],
        ),
        (
            Header {
                next: Some(17),
                ack_request: Some(2),
                route: Some(salvaged),
                ..Header::default()
            },
            &[17, 0, 0, 16, 160, 2, 0, 2, 96, 10, 0x41, 0x41, 10, 0, 0, 2, 10, 0, 0, 3],
        ),
    ];
    for (header, bytes) in cases {
        assert_eq!(header.emit(), bytes);
        assert_eq!(Header::parse(bytes), Ok((header, bytes.len())));
    }
}

#[test]
fn truncated_looping_and_nonsensical_options_are_counted_and_dropped() {
    let aef = |value| Some(MetricOption { kind: 8, numbers: vec![value] });
    let good =
        Header { next: Some(17), route: route(&[1], 1), metric: aef(0.5), ..Header::default() };
    assert!(!is_refused(&good.emit(), Some(2)));
    assert!((0..good.emit().len()).all(|len| is_refused(&good.emit()[..len], Some(2))));
    let reply = |nodes: &[usize]| {
        Some(Reply { last_external: false, addresses: nodes.iter().copied().map(ip).collect() })
    };
    let bad = [
        Header { route: route(&[1, 3, 1], 3), ..good.clone() },
        Header { route: route(&[1, 0], 2), ..good.clone() },
        Header { route: route(&[1], 2), ..good.clone() },
        Header { route: route(&[3], 1), ..good.clone() },
        Header { reply: reply(&[1, 3, 1]), ..good.clone() },
        Header { reply: reply(&[]), ..good.clone() },
        Header { metric: None, ..good.clone() },
    ];
    let values = [f32::NAN, f32::INFINITY, -0.1, 1.1]
        .map(|value| Header { metric: aef(value), ..good.clone() });
    for header in bad.iter().chain(&values) {
        assert!(is_refused(&header.emit(), Some(2)), "{header:?}");
    }
    let request = Some(Request { id: 1, target: ip(2), relays: vec![ip(3), ip(4), ip(3)] });
    assert!(is_refused(&Header { request, metric: aef(1.0), ..Header::default() }.emit(), None));
    // An unknown option is passed over, unless its type forbids that.
    assert!(!is_refused(&[59, 0, 0, 3, 0x40, 1, 0], Some(1)));
    assert!(is_refused(&[59, 0, 0, 3, 0x61, 1, 0], Some(1)));
}

/// A ring with chords, on which frames are lost at random.
fn lossy(nodes: usize, settings: &[(&str, &str)], loss: f64, seed: u64) -> Mesh {
    let ring: Vec<_> = (0..nodes).chain([0]).collect();
    let chords: Vec<_> = (0..nodes).step_by(3).collect();
    let (mut mesh, mut rng) = (linked(&[&ring, &chords], settings), Rng::new(seed));
    mesh.judge(move |_, _| match rng.unit() {
        draw if draw < loss / 2.0 => Verdict::Lost,
        draw if draw < loss => Verdict::Unacknowledged,
        _ => Verdict::Arrives,
    });
    mesh
}

#[test]
fn an_hour_of_traffic_and_breaking_links_leaves_the_tables_no_larger() {
    let mut mesh = lossy(12, &[("metric", "etx"), ("acks", "network")], 0.1, 1);
    let (all, mut rng, mut peaks) = (mesh.topology_mut().clone(), Rng::new(2), [0; 6]);
    for step in 0..18_000 {
        if step % 25 == 0 {
            let node = rng.up_to(10) as usize;
            mesh.topology_mut().clone_from(&all);
            mesh.topology_mut().cut(node, node + 1);
        }
        // One destination in twelve does not exist.
        let from = rng.up_to(11) as usize;
        mesh.send(from, (from + 1 + rng.up_to(11) as usize) % 13);
        mesh.run_for(ms(200));
        peaks[step / 3000] =
            mesh.nodes().map(|node| node.entries()).fold(peaks[step / 3000], usize::max);
    }
    assert!(peaks[5] * 10 < peaks[0] * 13 && peaks[5] < 1000, "{peaks:?}");
    assert!(mesh.trips().iter().filter(|trip| trip.deliveries == 1).count() > 14_000);
}

/// Each switch with the value that is not its default.
const SWITCHES: [(&str, &str); 15] = [
    ("value_ages", "false"),
    ("thorough_search", "false"),
    ("reply_wait", "0s"),
    ("recheck_route", "false"),
    ("probes_like_data", "false"),
    ("learn_from_requests", "false"),
    ("learn_prefixes", "false"),
    ("offer_data_routes", "false"),
    ("blacklist_time", "0s"),
    ("unknown_options", "false"),
    ("adaptive_ack_timeout", "false"),
    ("request_data", "600"),
    ("overhear", "true"),
    ("shorten_routes", "true"),
    ("ring_search", "true"),
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_packet_is_delivered_twice_held_for_ever_or_carried_past_the_limit(
        (nodes, loss, seed) in (3..14usize, 0.0..0.8, any::<u64>()),
        (metric, acks) in (select(&NAMES[..]), select(&["link", "network"][..])),
        (limit, small) in (select(&["0", "2", "4"][..]), select(&["1", "3", "99"][..])),
        switches in subsequence(&SWITCHES[..], 0..=SWITCHES.len()),
        packets in prop::collection::vec((any::<Index>(), any::<Index>(), 0..400u64), 1..40),
    ) {
        let sizes = ["cache_size", "send_buffer", "maintenance_buffer"].map(|key| (key, small));
        let settings = [&[("metric", metric), ("acks", acks), ("hop_limit", limit)], &sizes[..], &switches].concat();
        let mut mesh = lossy(nodes, &settings, loss, seed);
        for (from, to, gap) in packets {
            let from = from.index(nodes);
            mesh.send(from, (from + 1 + to.index(nodes - 1)) % nodes);
            mesh.run_for(ms(gap));
        }
        mesh.judge(|_, _| Verdict::Arrives);
        mesh.run_for(ms(80_000));
        // Loss may take any packet. Now that the links are sound, one within every limit must arrive.
        mesh.trace(0, 2);
        prop_assert_eq!(mesh.trips().last().unwrap().deliveries, 1);
        prop_assert!(mesh.trips().iter().all(|trip| trip.deliveries <= 1 && trip.copies == 0), "{:?}", mesh.trips());
        prop_assert!(mesh.trips().iter().all(|trip| trip.deliveries == 1 || !trip.losses.is_empty()));
        prop_assert!(mesh.nodes().all(|node| node.stats().malformed == 0));
        let longest = if limit == "0" { 61 } else { limit.parse().unwrap() };
        for frame in mesh.frames().iter().filter(|it| it.tx.body.is_some() && it.tx.next_hop.is_some()) {
            let left = frame.header().route.unwrap().segments_left + 1;
            prop_assert!(left <= frame.tx.ip.ttl && frame.tx.ip.ttl <= longest);
        }
    }

    #[test]
    fn damaged_packets_are_survived_and_each_comes_back_once(
        metric in select(&NAMES[..]),
        switches in subsequence(&SWITCHES[..], 0..=SWITCHES.len()),
        damage in prop::collection::vec((any::<Index>(), any::<Index>(), any::<u8>(), any::<Index>()), 100),
    ) {
        let mut mesh = lossy(6, &[&[("metric", metric), ("acks", "network")], &switches[..]].concat(), 0.3, 1);
        for from in [0, 1, 2, 4, 5, 0, 1] {
            mesh.trace(from, 3);
        }
        let mut now = mesh.now();
        for (which, place, byte, receiver) in damage {
            let frame = which.get(mesh.frames()).tx.clone();
            let mut bytes = frame.header;
            *place.get_mut(&mut bytes) = if byte % 2 == 0 { byte } else { byte % 8 };
            let node = frame.next_hop.map_or(receiver.index(6), |hop| usize::from(hop.octets()[3]) - 1);
            let node = mesh.node_mut(node);
            node.overhear(now, frame.ip, &bytes);
            node.receive(now, frame.ip, &bytes, 100, Handle(u32::MAX));
            // Data on a request is held for as long as the request is.
            now = now + ms(10);
            node.handle_timeout(now);
            let mut returned = 0;
            while let Some(output) = node.poll_output() {
                match output {
                    Output::Done(Handle(u32::MAX), _) => returned += 1,
                    Output::Transmit(sent) => {
                        prop_assert!(Header::parse(&sent.header).is_ok());
                        let refusal = Err(multihop_core::dcf::DropReason::QueueFull);
                        sent.token.into_iter().for_each(|token| node.handle_outcome(now, token, refusal));
                    }
                    _ => {}
                }
            }
            prop_assert_eq!(returned, 1);
        }
    }
}
