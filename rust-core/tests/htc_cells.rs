// SPDX-License-Identifier: GPL-2.0-or-later

//! HTC with cells, on a radio where any overlap destroys a frame.

mod common;

use std::collections::BTreeSet;

use common::wpan::{RANGE, SIZE, disc, line, load, pan, total};
use multihop_core::htc::cells::message::Command;
use multihop_core::htc::cells::{MAX_PAYLOAD, Node, Settings};
use multihop_core::htc::{Config, Fate, Geometry, Loss, Mac, Request, Rings, SINK, hidden};
use multihop_core::testing::pan::Pan;
use multihop_core::wpan::wire::{BROADCAST, Header, Kind};
use multihop_core::{Duration, Instant, Rng};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Net = Pan<Node>;

/// A load of 1 at a density of 0.02, in packets a second from each node.
const FULL_LOAD: f64 = 625.0 / 25.13;

fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn net_with(points: &[[f64; 2]], options: &[(&str, &str)], learn: bool, seed: u64) -> Net {
    let points: Vec<_> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    let (settings, mut seeds) = (Settings::parse(options).unwrap(), Rng::new(seed));
    let rule = if learn { Rings::ByHops } else { Rings::ByDistance };
    Pan::new(Geometry::new(&points, RANGE, rule), |address, oracle| {
        let mut config = Config::default();
        (config.address, config.learn) = (address, learn);
        Node::new(config, settings, oracle, seeds.next_u64(), Instant::ZERO).unwrap()
    })
}

fn net(points: &[[f64; 2]]) -> Net {
    net_with(points, &[], false, 1)
}

/// The sensors that have a way to the sink.
fn reachable(net: &Net) -> Vec<usize> {
    let geometry = net.geometry();
    geometry.nodes().skip(1).filter(|&it| geometry.ring(it).is_some()).map(usize::from).collect()
}

/// Gives each reachable sensor Poisson arrivals for `span` from now, and counts them.
fn offer(net: &mut Net, per_second: f64, span: Duration) -> usize {
    let (mut rng, mut packets) = (Rng::new(net.now().as_nanos() + 7), 0);
    for node in reachable(net) {
        let gap =
            |_: &Instant, unit: f64| Duration::from_nanos((-1e9 * unit.ln() / per_second) as u64);
        let next = |time: &Instant| Some(*time + gap(time, 1.0 - rng.unit()));
        let (start, end) = (net.now(), net.now() + span);
        for time in std::iter::successors(Some(start), next).skip(1).take_while(|&it| it < end) {
            net.send_at(time, node, SIZE);
            packets += 1;
        }
    }
    packets
}

/// How much a measure grows while `time` passes.
fn growth<M: Mac>(net: &mut Pan<M>, time: Duration, measure: impl Fn(&Pan<M>) -> u64) -> f64 {
    let before = measure(net);
    net.run_for(time);
    (measure(net) - before) as f64
}

fn per_second<M: Mac>(net: &mut Pan<M>, seconds: u64) -> f64 {
    growth(net, secs(seconds), |net| net.delivered() as u64) / seconds as f64
}

/// Each delivery: the node, and the origin and destination that it was told.
fn deliveries(net: &Net) -> Vec<(usize, u16, u16)> {
    let delivery = |&(node, _, fate)| match fate {
        Fate::Delivered(Header { from, to, .. }) => Some((node, from, to)),
        _ => None,
    };
    net.fates().iter().filter_map(delivery).collect()
}

fn count(net: &Net, node: usize, name: &str) -> u64 {
    net.node(node).counters(net.now()).into_iter().find(|it| it.0 == name).unwrap().1
}

/// Checks the cells that the nodes themselves hold against the true geometry.
fn assert_conflict_free(net: &Net, nodes: &[usize]) {
    let reaches =
        |a: usize, b: u16| a == b.into() || net.geometry().neighbours(b).contains(&(a as u16));
    for &a in nodes {
        assert!(!net.node(a).cells().is_empty(), "node {a} has no cell");
        for &b in nodes.iter().filter(|&&b| b != a) {
            let shares = net.node(a).cells().iter().any(|it| net.node(b).cells().contains(it));
            let disturbs = reaches(a, net.node(b).relay().unwrap());
            assert!(!(shares && disturbs), "{a} sends in a cell of {b}");
        }
    }
}

#[test]
fn nodes_couple_within_ten_seconds_and_their_cells_do_not_conflict() {
    for (rings, learn, seed) in [(2, false, 1), (2, true, 2), (3, false, 3), (3, true, 4)] {
        let mut net = net_with(&disc(25 * rings * rings, rings as f64, seed), &[], learn, seed);
        let nodes = reachable(&net);
        net.run_for(secs(10));
        let coupled = nodes.iter().filter(|&&it| net.node(it).coupled_at().is_some()).count();
        assert!(coupled * 100 >= nodes.len() * 95, "{coupled} of {} in {rings} rings", nodes.len());
        net.run_for(secs(30));
        assert_conflict_free(&net, &nodes);
    }
}

#[test]
fn the_sink_derives_each_links_hidden_terminals_from_what_it_was_told() {
    let mut net = net_with(&disc(40, 2.0, 5), &[], true, 5);
    net.run_for(secs(30));
    let (couples, geometry) = (net.node(0).known_couples(), net.geometry());
    assert_eq!(couples.len(), reachable(&net).len());
    for it in couples {
        let [of_source, of_relay] = [it.source, it.relay].map(|node| geometry.neighbours(node));
        assert_eq!(it.hidden_from_source, hidden(it.source, of_source, of_relay));
    }
}

#[test]
fn under_overload_it_nears_the_ceiling_and_starves_nobody() {
    let points = disc(100, 2.0, 1);
    let mut net = net(&points);
    offer(&mut net, 0.3 * FULL_LOAD, secs(20));
    net.run_for(secs(15));
    let before = deliveries(&net).len();
    let carried = per_second(&mut net, 5);
    // Seven eighths of the time, in cells of 2.56 ms.
    let ceiling = 0.875 / 2.56e-3;
    assert!((0.85 * ceiling..1.01 * ceiling).contains(&carried), "{carried} a second");

    let (deliveries, nodes) = (&deliveries(&net)[before..], reachable(&net));
    let of = |node: &usize| deliveries.iter().filter(|it| usize::from(it.1) == *node).count();
    let least = nodes.iter().map(of).min().unwrap();
    assert!(least * 3 * nodes.len() >= deliveries.len(), "one source got {least} through");

    let mut plain = pan(&points, &[("silencing", "off")]);
    load(&mut plain, 0.3 * FULL_LOAD, secs(4), 1);
    plain.run_for(secs(1));
    assert!(carried > 4.0 * per_second(&mut plain, 3));
}

/// The mean delay in milliseconds from second 15 on, and the share of that time with contention.
fn light_load(share: f64, contention: &str) -> (f64, f64) {
    let mut net = net_with(&disc(100, 2.0, 1), &[("contention", contention)], false, 1);
    let offered = offer(&mut net, share * FULL_LOAD, secs(25));
    net.run_for(secs(15));
    let before = net.delivered();
    let (mut waited, mut open) = (0.0, 0.0);
    for _ in 0..12 {
        waited += growth(&mut net, secs(1), |net| total(net, "queued_ns"));
        let layout = net.node(0).layout(net.now()).unwrap();
        open += f64::from(layout.open > layout.common);
    }
    assert!(net.delivered() * 100 >= offered * 97, "{} of {offered}", net.delivered());
    (waited / 1e6 / (net.delivered() - before) as f64, open / 12.0)
}

#[test]
fn at_light_load_packets_contend_and_do_not_wait_for_their_cells() {
    let [(with, open), (without, _)] = ["true", "false"].map(|it| light_load(0.02, it));
    assert_eq!(open, 1.0);
    assert!(with < 100.0 && without > 2.0 * with, "{with} ms, and {without} ms");
}

#[test]
fn the_sink_closes_contention_where_hidden_terminals_defeat_it() {
    let [(with, open), (without, _)] = ["true", "false"].map(|it| light_load(0.07, it));
    assert!(open < 0.5, "contention was open for {open} of the time");
    assert!(with < 1.5 * without, "{with} ms, and {without} ms in cells alone");
}

#[test]
fn once_many_links_are_disturbed_all_keep_two_hops_apart() {
    let points = disc(60, 2.0, 3);
    let mut net = net(&points);
    // Signals reach further than the given lists say.
    let wider: Vec<_> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    let wider = Geometry::new(&wider, 1.3 * RANGE, Rings::ByHops);
    for node in wider.nodes() {
        for &other in wider.neighbours(node) {
            net.topology_mut().link(node.into(), other.into());
        }
    }
    offer(&mut net, 10.0, secs(20));
    net.run_for(secs(15));
    let lost = |net: &Net| total(net, "data_sent") - total(net, "data_arrived");
    let before = net.delivered();
    let lost = growth(&mut net, secs(4), lost);
    assert!(lost < 0.02 * (net.delivered() - before) as f64, "{lost} frames were lost");
}

#[test]
fn random_losses_are_not_taken_for_disturbance() {
    let settle = |count, seed, loss| {
        let mut net = net(&disc(count, 2.0, seed));
        let mut rng = Rng::new(seed);
        net.lose(move |frame, _| frame.body.is_some() && rng.unit() < loss);
        offer(&mut net, 10.0, secs(25));
        net.run_for(secs(25));
        assert_eq!(total(&net, "move_requests") > 10, loss > 0.0);
        (f64::from(net.node(0).layout(net.now()).unwrap().cycle), reachable(&net).len() as f64)
    };
    // Keeping links two hops apart would add over a third. The first of these does so for a while.
    for seed in 1..=3 {
        let [(lossy, _), (clean, _)] = [0.25, 0.0].map(|loss| settle(50, seed, loss));
        assert!(lossy < 1.1 * clean, "{lossy} cells, and {clean} without losses");
    }
    // Among so many, the sink's one cell for each sensor is nearly the whole cycle.
    let (cycle, sensors) = settle(100, 1, 0.2);
    assert!(cycle < 1.15 * sensors, "{cycle} cells for {sensors} sensors");
}

#[test]
fn a_packet_that_wants_no_acks_is_sent_once_on_each_hop_and_inward_only_in_cells() {
    let mut net = net(&line(3));
    net.run_for(secs(10));
    let send = |net: &mut Net, from, to| {
        let mut request = Request::new(to, SIZE);
        request.wants_ack = false;
        net.request_at(net.now(), from, request);
        net.run_for(secs(1));
    };
    send(&mut net, 3, SINK);
    send(&mut net, 0, 3);
    assert_eq!(deliveries(&net), [(0, 3, SINK), (3, SINK, 3)]);
    assert_eq!((net.data().count(), total(&net, "data_in_cells")), (6, 3));
    assert!(net.data().all(|frame| !frame.header().ack_request));

    net.lose(|frame, _| frame.body.is_some());
    send(&mut net, 3, SINK);
    assert_eq!((net.data().count(), net.delivered()), (7, 2));
    assert!(matches!(net.fates().last(), Some((3, _, Fate::PassedOn))));
}

#[test]
fn a_node_that_changes_its_relay_passes_over_those_that_have_fallen_silent() {
    let relays = (0..8).map(|it| [15.0, f64::from(it) - 3.5]);
    let points: Vec<_> = [[0.0, 0.0]].into_iter().chain(relays).chain([[30.0, 0.0]]).collect();
    let mut net = net_with(&points, &[], true, 1);
    net.run_for(secs(10));
    let used = usize::from(net.node(9).relay().unwrap());
    let spare = used % 8 + 1;
    (1..=8).filter(|it| ![used, spare].contains(it)).for_each(|it| net.switch(it, false));
    net.run_for(secs(15));
    net.switch(used, false);
    offer(&mut net, 10.0, secs(10));
    assert_eq!(growth(&mut net, secs(10), |net| count(net, 9, "couplings")), 1.0);
    assert_eq!(net.node(9).relay(), Some(spare as u16));
}

#[test]
fn the_cycle_and_a_links_cells_follow_the_load() {
    let mut net = net(&disc(12, 0.5, 1));
    net.run_for(secs(8));
    let idle = net.node(0).layout(net.now()).unwrap();
    assert_eq!((idle.cycle, idle.common, idle.open), (12, 1, 6));
    for packet in 0..4_000 {
        net.send_at(net.now() + Duration::from_micros(2_500) * packet, 5, SIZE);
    }
    net.run_for(secs(6));
    assert_eq!([4, 5].map(|node| net.node(node).cells().len()), [1, 12]);
    let busy = net.node(0).layout(net.now()).unwrap();
    assert_eq!((busy.cycle, busy.open), (23, 1));
}

#[test]
fn a_chain_of_twelve_hops_takes_its_clock_from_beacons_and_names_the_origin() {
    let mut net = net_with(&line(12), &[], true, 1);
    net.send_at(Instant::ZERO, 12, SIZE);
    net.run_for(secs(40));
    assert_eq!(deliveries(&net), [(0, 12, SINK)]);
    assert!(net.nodes().zip(0..).all(|(node, ring)| node.ring() == Some(ring)));
}

#[test]
fn a_node_that_hears_no_beacon_sends_nothing() {
    let mut net = net(&line(1));
    net.lose(|frame, _| frame.header().kind == Kind::Beacon);
    net.send_at(Instant::ZERO, 1, SIZE);
    net.run_for(secs(5));
    assert!(net.frames().iter().all(|frame| frame.from == 0));
}

#[test]
fn a_node_notices_that_the_beacons_have_stopped_and_joins_again() {
    let mut net = net(&line(1));
    net.run_for(secs(5));
    net.switch(0, false);
    net.run_for(secs(40));
    assert_eq!((count(&net, 1, "beacon_losses"), net.node(1).layout(net.now())), (1, None));
    net.switch(0, true);
    net.send_at(net.now(), 1, SIZE);
    net.run_for(secs(5));
    assert_eq!(net.delivered(), 1);
}

#[test]
fn the_longest_frames_go_up_and_down_once_the_cells_have_grown() {
    let mut net = net_with(&line(3), &[("contention", "false")], false, 1);
    net.run_for(secs(8));
    net.send_at(net.now(), 3, MAX_PAYLOAD);
    net.send_at(net.now(), 3, MAX_PAYLOAD + 1);
    net.run_for(secs(5));
    net.request_at(net.now(), 0, Request::new(3, MAX_PAYLOAD));
    net.request_at(net.now(), 0, Request::new(9, 1));
    net.run_for(secs(2));
    assert_eq!(deliveries(&net), [(0, 3, SINK), (3, SINK, 3)]);
    assert_eq!(["too_long", "no_route", "data_in_cells"].map(|it| total(&net, it)), [1, 1, 3]);
    assert_eq!(net.data().map(|frame| frame.bytes.len() + 2).max(), Some(127));
}

#[test]
fn the_sinks_broadcast_reaches_all_and_a_sensors_reaches_its_neighbours_and_the_sink() {
    let mut net = net(&line(4));
    net.run_for(secs(10));
    net.request_at(net.now(), 0, Request::new(BROADCAST, 20));
    net.run_for(secs(1));
    net.request_at(net.now(), 3, Request::new(BROADCAST, 20));
    net.run_for(secs(1));
    let down = (1..=4).map(|node| (node, SINK, BROADCAST));
    let around = [(2, 3, BROADCAST), (4, 3, BROADCAST), (0, 3, SINK)];
    assert_eq!(deliveries(&net), down.chain(around).collect::<Vec<_>>());
}

#[test]
fn a_late_joiner_gets_cells_under_overload_and_disturbs_no_others() {
    let mut net = net_with(&disc(60, 2.0, 2), &[], true, 2);
    let nodes = reachable(&net);
    let late = *nodes.iter().find(|&&it| net.geometry().ring(it as u16) == Some(2)).unwrap();
    net.switch(late, false);
    offer(&mut net, 10.0, secs(25));
    net.run_for(secs(15));
    let before = per_second(&mut net, 2);
    net.switch(late, true);
    assert!(per_second(&mut net, 6) > 0.93 * before);
    assert!(deliveries(&net).iter().any(|it| usize::from(it.1) == late));
}

#[test]
fn the_nodes_behind_a_failed_relay_find_another_and_its_cells_are_freed() {
    for learn in [false, true] {
        let mut net = net_with(&disc(100, 2.0, 1), &[], learn, 1);
        offer(&mut net, 1.0, secs(22));
        net.run_for(secs(12));
        let behind = |net: &Net, relay: usize| -> Vec<_> {
            (0..101).filter(|&it| net.node(it).relay() == Some(relay as u16)).collect()
        };
        let relay = (1..101).max_by_key(|&it| behind(&net, it).len()).unwrap();
        let orphans = behind(&net, relay);
        net.switch(relay, false);
        net.run_for(secs(10));
        let before = deliveries(&net).len();
        orphans.iter().for_each(|&node| net.send_at(net.now(), node, SIZE));
        net.run_for(secs(2));
        let heard: BTreeSet<_> =
            deliveries(&net)[before..].iter().map(|it| usize::from(it.1)).collect();
        assert!(
            orphans.len() > 3 && orphans.iter().all(|it| heard.contains(it)),
            "{orphans:?}: {heard:?}"
        );
        net.run_for(secs(60));
        assert!(net.node(0).assignments().all(|it| ![it.node, it.relay].contains(&(relay as u16))));
    }
}

#[test]
fn a_relay_that_comes_back_learns_its_links_again() {
    let mut net = net(&line(3));
    net.run_for(secs(8));
    net.switch(1, false);
    net.send_at(net.now(), 1, SIZE);
    net.run_for(secs(1));
    net.switch(1, true);
    assert!(matches!(net.fates(), [(1, _, Fate::Dropped(Loss::RadioOff))]));
    offer(&mut net, 2.0, secs(15));
    net.run_for(secs(20));
    net.request_at(net.now(), 0, Request::new(3, SIZE));
    net.run_for(secs(1));
    assert_eq!(deliveries(&net).last(), Some(&(3, SINK, 3)));
}

#[test]
fn a_link_is_moved_from_a_disturber_that_no_list_names() {
    let mut net = net_with(
        &[[0.0, 0.0], [19.0, 0.0], [38.0, 0.0], [-19.0, 0.0], [-38.0, 0.0]],
        &[("contention", "false")],
        false,
        1,
    );
    offer(&mut net, 200.0, secs(20));
    net.run_for(secs(8));
    let shares =
        |net: &Net, a, b| net.node(a).cells().iter().any(|it| net.node(b).cells().contains(it));
    let sharer = [3, 4].into_iter().find(|&it| shares(&net, 2, it)).unwrap();
    net.topology_mut().link(sharer, 1);
    net.run_for(secs(8));
    assert!(total(&net, "move_requests") > 0 && !shares(&net, 2, sharer));
    let lost = |net: &Net| count(net, 2, "data_sent") - count(net, 2, "data_arrived");
    assert_eq!(growth(&mut net, secs(3), lost), 0.0);
}

#[test]
fn a_settled_leaf_listens_only_in_the_common_part() {
    for (order, sleep, share) in
        [("3", "true", 1.0 / 8.0), ("6", "true", 1.0 / 64.0), ("3", "false", 1.0)]
    {
        let mut net = net_with(&line(2), &[("beacon_order", order), ("sleep", sleep)], false, 1);
        net.run_for(secs(60));
        let on = growth(&mut net, secs(60), |net| count(net, 2, "radio_on_ns")) / 60e9;
        assert!((on / share - 1.0).abs() < 0.03, "{on} of the time, at order {order}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_frames_stop_no_node(seed in 0..1_000_u64, learn: bool) {
        let (mut net, mut rng) = (net_with(&disc(12, 1.8, seed), &[], learn, seed), Rng::new(seed));
        offer(&mut net, 5.0, secs(6));
        net.run_for(secs(2));
        for _ in 0..400 {
            let mut bytes = net.frames()[rng.up_to(net.frames().len() as u32 - 1) as usize].bytes.clone();
            let at = rng.up_to(bytes.len() as u32 - 1) as usize;
            let to = Header::parse(&bytes).unwrap().0.to;
            bytes[at] = rng.next_u64() as u8;
            net.inject(if to > 12 { rng.up_to(12) as usize } else { to.into() }, &bytes);
            net.run_for(Duration::from_millis(10));
        }
        prop_assert!(total(&net, "malformed") > 0);
    }

    #[test]
    fn after_losses_and_failures_every_packet_has_a_fate_and_the_network_mends(seed in 0..1_000_u64, learn: bool) {
        let mut net = net_with(&disc(30, 1.8, seed), &[], learn, seed);
        let mut rng = Rng::new(seed);
        let mut losses = rng.clone();
        net.lose(move |frame, _| frame.start < Instant::ZERO + secs(12) && losses.unit() < 0.2);
        offer(&mut net, 3.0, secs(12));
        for _ in 0..6 {
            let node = rng.up_to(30) as usize;
            net.switch(node, false);
            net.run_for(secs(2));
            net.switch(node, true);
        }
        net.run_for(secs(60));
        prop_assert_eq!(net.accepted().len(), net.fates().len());
        let (before, nodes) = (net.delivered(), reachable(&net));
        for (&node, turn) in nodes.iter().zip(0..) {
            let time = net.now() + Duration::from_millis(300) * turn;
            net.send_at(time, node, SIZE);
            net.request_at(time, 0, Request::new(node as u16, SIZE));
        }
        net.run_for(secs(15));
        prop_assert_eq!(net.delivered() - before, 2 * nodes.len());
        for frame in net.frames().iter().filter(|frame| frame.header().kind == Kind::Command) {
            let (payload, mut again) = (Header::parse(&frame.bytes).unwrap().1, Vec::new());
            Command::parse(payload).unwrap().emit(&mut again);
            prop_assert_eq!(payload, &again[..]);
        }
    }
}
