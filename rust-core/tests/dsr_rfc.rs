// SPDX-License-Identifier: GPL-2.0-or-later

//! The parts of RFC 4728 that each have a key: what a node learns, the blacklist, unknown options,
//! data on requests, the ACK timeout, overhearing, shortening and the ring search.

mod common;

use common::dsr::*;
use common::*;
use multihop_core::dcf::Handle;
use multihop_core::dsr::wire::{Header, SourceRoute};
use multihop_core::dsr::{Envelope, Output, Transmit};
use multihop_core::testing::mesh::{Frame, Mesh, Verdict, ip};
use multihop_core::{Duration, Instant};

const LINE: &[&[usize]] = &[&[0, 1, 2, 3, 4]];

fn floods_by(mesh: &Mesh, node: usize) -> impl Iterator<Item = &Frame> {
    let is_flood = |it: &Frame| it.tx.next_hop.is_none() && it.header().request.is_some();
    mesh.frames().iter().filter(move |it| it.from == node && is_flood(it))
}

#[test]
fn a_node_off_the_route_learns_the_way_back_from_the_request() {
    for (learns, searches) in [("true", 0), ("false", 1)] {
        let mut mesh = mesh(&[&[0, 1, 2], &[1, 3, 4]], &[("learn_from_requests", learns)]);
        mesh.trace(0, 2);
        assert_eq!(mesh.trace(4, 0), [4, 3, 1, 0]);
        assert_eq!(mesh.node(4).stats().discoveries, searches);
    }
}

#[test]
fn each_prefix_of_a_route_is_learned_where_it_has_a_value() {
    let cases =
        [("hop-count", "true", 1), ("etx", "true", 1), ("aef", "true", 0), ("etx", "false", 0)];
    for (metric, learns, known) in cases {
        let mut mesh = mesh(LINE, &[("metric", metric), ("learn_prefixes", learns)]);
        mesh.trace(0, 4);
        assert_eq!([2, 3].map(|to| routes(&mut mesh, 0, to)), [known; 2], "{metric}");
    }
    let mut mesh = mesh(LINE, &[("metric", "etx")]);
    mesh.trace(0, 4);
    mesh.trace(0, 2);
    let data = mesh.frames().iter().rfind(|it| it.tx.body.is_some()).unwrap();
    assert_eq!(data.header().metric.unwrap().numbers.len(), 2);
}

#[test]
fn routes_learned_by_the_way_never_push_out_one_that_was_searched_for() {
    let mut mesh = mesh(&[&[0, 1, 2, 3, 4, 5, 6]], &[("cache_size", "2")]);
    mesh.trace(3, 6);
    (0..3).for_each(|from| drop(mesh.trace(from, 100)));
    assert_eq!(routes(&mut mesh, 3, 6), 1);
}

/// The hops of each packet of the last of twelve route lifetimes, beyond the fewest that there are.
/// All nodes of a grid send to its corner, so a node needs as many hops as its row and its column.
fn surplus_hops_on_a_grid(settings: &[(&str, &str)]) -> usize {
    const SIDE: usize = 5;
    let lines = |across: usize, along: usize| {
        (0..SIDE).map(move |line| Vec::from_iter((0..SIDE).map(|at| line * across + at * along)))
    };
    let lines: Vec<_> = lines(SIDE, 1).chain(lines(1, SIDE)).collect();
    let mut mesh = mesh(&Vec::from_iter(lines.iter().map(Vec::as_slice)), settings);
    for round in 0..300 {
        for from in 1..(SIDE * SIDE).min(round + 2) {
            mesh.send(from * 7 % (SIDE * SIDE), 0);
            mesh.run_for(ms(17));
        }
    }
    let surplus = |way: &Vec<usize>| way.len() - 1 - way[0] / SIDE - way[0] % SIDE;
    mesh.trips().iter().rev().skip(1).take(600).map(|trip| surplus(&trip.nodes)).sum()
}

#[test]
fn routes_do_not_grow_longer_as_they_expire_and_are_learned_again_from_caches() {
    assert_eq!(surplus_hops_on_a_grid(&[]), 0);
    assert!(surplus_hops_on_a_grid(&[("offer_data_routes", "false")]) > 0);
}

/// A line on which broadcasts reach two hops, and unicast packets one.
fn far_reaching_broadcasts(settings: &[(&str, &str)]) -> Mesh {
    let mut mesh = mesh(&[&[0, 1, 2, 3, 4, 5, 6], &[0, 2, 4, 6], &[1, 3, 5]], settings);
    mesh.judge(|frame, to| {
        let is_too_far = frame.tx.next_hop.is_some() && frame.from.abs_diff(to) > 1;
        if is_too_far { Verdict::Lost } else { Verdict::Arrives }
    });
    mesh
}

#[test]
fn the_blacklist_finds_a_route_where_requests_reach_further_than_replies() {
    for (time, deliveries) in [("3s", 1), ("0s", 0)] {
        let mut mesh = far_reaching_broadcasts(&[NO_JITTER, ("blacklist_time", time)]);
        mesh.send(0, 6);
        mesh.run_for(ms(31_000));
        assert_eq!(mesh.trips()[0].deliveries, deliveries);
        let listed: u64 = mesh.nodes().map(|node| node.route_stats().blacklisted).sum();
        assert_eq!(listed > 0, deliveries > 0);
    }
}

#[test]
fn once_the_long_links_are_known_each_later_search_succeeds_at_once() {
    let mut mesh = far_reaching_broadcasts(&[]);
    for _ in 0..120 {
        mesh.trace(0, 6);
    }
    assert!(mesh.trips().iter().all(|trip| trip.deliveries == 1));
    let in_time = (0..30).filter(|_| mesh.trace(0, 6).len() == 7);
    assert_eq!(in_time.count(), 30);
}

#[test]
fn a_neighbour_leaves_the_blacklist_when_its_link_works_again() {
    let mut mesh = mesh(&[&[0, 1, 2]], &[NO_JITTER]);
    mesh.judge(|frame, to| {
        let is_cut = (frame.from, to) == (1, 0) && frame.tx.next_hop.is_some();
        if is_cut { Verdict::Lost } else { Verdict::Arrives }
    });
    mesh.send(0, 2);
    mesh.run_for(ms(2000));
    assert_eq!((floods_by(&mesh, 0).count(), floods_by(&mesh, 1).count()), (4, 1));
    mesh.judge(|_, _| Verdict::Arrives);
    mesh.run_for(ms(2000));
    assert_eq!((mesh.trips()[0].deliveries, mesh.node(1).route_stats().blacklisted), (1, 1));
}

#[test]
fn a_link_that_has_just_worked_is_not_blacklisted_for_one_lost_packet() {
    let mut mesh = mesh(&[&[0, 1]], &[]);
    mesh.trace(0, 1);
    let mut is_first = true;
    mesh.judge(
        move |_, _| if std::mem::take(&mut is_first) { Verdict::Lost } else { Verdict::Arrives },
    );
    assert_eq!(mesh.trace(0, 1), [0, 1]);
    assert_eq!(mesh.node(0).route_stats().blacklisted, 0);
}

/// What node 1 sends on getting data from 0 for 2 with a further option of this type.
fn sent_for_option(kind: u8, settings: &[(&str, &str)]) -> Vec<Transmit> {
    let (first_external, last_external, addresses) = (false, false, vec![ip(1)]);
    let route =
        SourceRoute { first_external, last_external, salvage: 0, segments_left: 1, addresses };
    let mut bytes = Header { next: Some(17), route: Some(route), ..Header::default() }.emit();
    bytes.extend([kind, 2, 0x11, 0x22]);
    bytes[3] += 4;
    let mut mesh = linked(&[&[0, 1, 2]], settings);
    let (node, envelope) =
        (mesh.node_mut(1), Envelope { source: ip(0), destination: ip(2), id: 1, ttl: 9 });
    node.receive(Instant::ZERO, envelope, &bytes, 100, Handle(7));
    let outputs = std::iter::from_fn(|| node.poll_output());
    outputs
        .filter_map(|it| if let Output::Transmit(sent) = it { Some(sent) } else { None })
        .collect()
}

fn holds(sent: &Transmit, bytes: &[u8]) -> bool {
    sent.header.windows(bytes.len()).any(|window| window == bytes)
}

#[test]
fn an_unknown_option_is_kept_removed_marked_or_fatal_as_its_type_says() {
    // Section 6.1 gives the meaning of the type's three highest bits.
    let passed_on = |kind: u8, settings| {
        let data = sent_for_option(kind, settings).into_iter().find(|it| it.body.is_some())?;
        Some([0x11, 0x91].into_iter().find(|&first| holds(&data, &[kind, 2, first, 0x22])))
    };
    for report in [0x00, 0x80] {
        let fates = [0x05, 0x25, 0x45, 0x65].map(|kind| passed_on(kind | report, &[]));
        assert_eq!(fates, [Some(Some(0x11)), Some(None), Some(Some(0x91)), None]);
    }
    assert_eq!(passed_on(0x05, &[("unknown_options", "false")]), Some(None));
}

#[test]
fn the_source_is_told_of_an_unknown_option_whose_type_asks_for_that() {
    // A Route Error of 11 bytes, of the type OPTION_NOT_SUPPORTED, from 10.0.0.2 to 10.0.0.1 (6.4).
    let is_reported = |kind: u8, settings| {
        let error = [3, 11, 3, 0, 10, 0, 0, 2, 10, 0, 0, 1, kind];
        sent_for_option(kind, settings)
            .iter()
            .any(|it| it.next_hop == Some(ip(0)) && holds(it, &error))
    };
    assert_eq!([0x05, 0x85, 0xe5].map(|kind| is_reported(kind, &[])), [false, true, true]);
    assert!(!is_reported(0x85, &[("unknown_options", "false")]));
}

#[test]
fn a_small_packet_rides_on_its_request_and_arrives_once() {
    for (most, delivered_at_once) in [("100", 1), ("99", 0), ("0", 0)] {
        let settings = [NO_JITTER, ("one_hop_timeout", "0s"), ("request_data", most)];
        let mut mesh = mesh(&[&[0, 1, 3, 4], &[0, 2, 3]], &settings);
        mesh.send_between(0, ip(0), ip(4), 100);
        mesh.run_for(ms(4));
        assert_eq!(mesh.trips()[0].deliveries, delivered_at_once);
        mesh.run_for(ms(1000));
        assert_eq!((mesh.trips()[0].deliveries, mesh.trips()[0].copies), (1, 0));
    }
}

#[test]
fn a_node_that_answers_from_its_cache_sends_the_rider_on() {
    let mut mesh = mesh(LINE, &[NO_JITTER, ("request_data", "100")]);
    mesh.trace(1, 4);
    mesh.send_between(0, ip(0), ip(4), 100);
    mesh.run_for(ms(5));
    assert_eq!(mesh.trips()[1].deliveries, 1);
    mesh.run_for(ms(1000));
    assert_eq!((mesh.trips()[1].deliveries, mesh.trips()[1].copies), (1, 0));
}

#[test]
fn a_neighbour_that_acknowledges_quickly_is_waited_for_briefly() {
    // Each try takes a millisecond, and then the timeout, whose least is a tenth of 500 ms.
    for (adaptive, gaps) in [("true", [51, 101]), ("false", [501, 501])] {
        let mut mesh = mesh(&[&[0, 1]], &[("acks", "network"), ("adaptive_ack_timeout", adaptive)]);
        mesh.trace(0, 1);
        mesh.topology_mut().cut(0, 1);
        let before = mesh.frames().len();
        mesh.send(0, 1);
        mesh.run_for(ms(2000));
        let tries: Vec<_> =
            mesh.frames()[before..].iter().filter(|it| it.tx.body.is_some()).collect();
        let waits: Vec<Duration> =
            tries.windows(2).map(|two| two[1].start - two[0].start).collect();
        assert_eq!(waits, gaps.map(ms));
    }
}

#[test]
fn a_bystander_learns_routes_and_errors_that_it_overhears() {
    for metric in ["hop-count", "etx"] {
        for (overhear, known) in [("true", 1), ("false", 0)] {
            let mut mesh = mesh(&[LINE[0], &[2, 5]], &[("metric", metric), ("overhear", overhear)]);
            mesh.trace(0, 4);
            assert_eq!(routes(&mut mesh, 5, 4), known);
            mesh.topology_mut().cut(3, 4);
            mesh.send(0, 4);
            mesh.run_for(ms(10));
            assert_eq!(routes(&mut mesh, 5, 4), 0);
        }
    }
}

#[test]
fn a_node_that_has_come_closer_shortens_the_route_and_says_so_once() {
    for (shorten, expected) in [("true", &[0, 1, 3, 4][..]), ("false", LINE[0])] {
        let mut mesh = mesh(LINE, &[("shorten_routes", shorten)]);
        mesh.trace(0, 4);
        mesh.topology_mut().link(1, 3);
        (0..5).for_each(|_| mesh.send(0, 4));
        mesh.run_for(ms(100));
        assert_eq!(mesh.trace(0, 4), expected);
        assert_eq!(mesh.node(3).route_stats().shortened, u64::from(shorten == "true"));
    }
}

#[test]
fn no_shortcut_is_offered_that_the_metric_rates_worse() {
    let paths: &[&[usize]] = &[LINE[0], &[1, 3]];
    let mut mesh = linked(paths, &[("metric", "etx"), ("shorten_routes", "true")]);
    mesh.judge(|frame, to| {
        let is_lost = frame.from.abs_diff(to) == 2
            && frame.header().probe.is_some()
            && frame.tx.ip.id % 3 > 0;
        if is_lost { Verdict::Lost } else { Verdict::Arrives }
    });
    mesh.run_for(ms(12_000));
    assert_eq!(chosen(&mut mesh, 0, 4), LINE[0]);
    assert_eq!(mesh.node(3).route_stats().shortened, 0);
}

#[test]
fn a_ring_search_doubles_its_reach_and_stops_at_the_target() {
    let line: Vec<_> = (0..12).collect();
    let cases = [
        (3, &[(0, 1), (30, 2), (90, 4)][..]),
        (11, &[(0, 1), (30, 2), (90, 4), (210, 8), (450, 61)]),
    ];
    for (target, expected) in cases {
        let mut mesh =
            linked(&[&line, &[0, 12, 13, 14, 15, 16]], &[NO_JITTER, ("ring_search", "true")]);
        assert_eq!(mesh.trace(0, target).len(), target + 1);
        let requests =
            floods_by(&mesh, 0).map(|it| ((it.start - Instant::ZERO) / ms(1), it.tx.ip.ttl));
        assert_eq!(requests.collect::<Vec<_>>(), expected);
        assert_eq!(floods_by(&mesh, 15).count() > 0, target > 4);
    }
}
