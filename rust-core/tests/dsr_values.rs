// SPDX-License-Identifier: GPL-2.0-or-later

//! That DSR's metrics choose by values that are measured and current, among all good routes.

mod common;

use common::dsr::*;
use common::*;
use multihop_core::dsr::metric::{Metric, Probes, Shape};
use multihop_core::dsr::{Dsr, Settings};
use multihop_core::testing::Topology;
use multihop_core::testing::mesh::{Frame, Mesh, Verdict, ip};
use multihop_core::wifi::Rate;
use multihop_core::{Instant, Rng};

const ETX: (&str, &str) = ("metric", "etx");
const NO_AGES: (&str, &str) = ("value_ages", "false");
const NOT_EARLY: (&str, &str) = ("early_expiry", "0");
/// From 0 to 2: directly, or by way of 1.
const TRIANGLE: &[&[usize]] = &[&[0, 1, 2], &[0, 2]];

fn set_aef(mesh: &mut Mesh, node: usize, aef: f64) {
    measure(mesh, node, Rate::CCK_11, |it| it.aef = aef);
}

/// The packets of all nodes on routes that were unmeasured, and on those that were stale.
fn without_value(mesh: &Mesh) -> [u64; 2] {
    let each = mesh.nodes().map(|node| node.age_stats().unwrap());
    each.fold([0, 0], |[a, b], it| [a + it.data_unmeasured, b + it.data_stale])
}

fn is_large_probe(frame: &Frame) -> bool {
    frame.header().probe.is_some_and(|probe| probe.large)
}

/// The AEF of the route on which the last data packet went.
fn last_value(mesh: &Mesh) -> f32 {
    let last = mesh.frames().iter().rfind(|it| it.tx.body.is_some()).unwrap();
    last.header().metric.unwrap().numbers[0]
}

#[test]
fn a_relay_that_has_not_measured_loses_to_any_that_has() {
    for metric in ["aef", "mod-aef"] {
        for (ages, expected) in [("true", &[0, 2, 3, 4][..]), ("false", &[0, 1, 4])] {
            let mut mesh = mesh(TWO_WAYS, &[("metric", metric), ("value_ages", ages)]);
            mesh.node_mut(1).begin_measuring(Rate::CCK_11);
            [2, 3].into_iter().for_each(|node| set_aef(&mut mesh, node, 0.2));
            assert_eq!(chosen(&mut mesh, 0, 4), expected, "{metric}");
        }
    }
    let mut mesh = mesh(TWO_WAYS, &[("metric", "mp")]);
    mesh.node_mut(1).begin_measuring(Rate::CCK_11);
    measure(&mut mesh, 3, Rate::CCK_11, |it| it.retries = 2.0);
    mesh.run_for(ms(3000));
    assert_eq!(chosen(&mut mesh, 0, 4), [0, 2, 3, 4]);
}

#[test]
fn an_unmeasured_route_serves_until_the_first_window_ends_and_is_counted() {
    let mut mesh = linked(TWO_WAYS, &[AEF]);
    (0..5).for_each(|node| mesh.node_mut(node).begin_measuring(Rate::CCK_11));
    mesh.send(0, 4);
    mesh.run_for(ms(500));
    assert_eq!((&mesh.trips()[0].nodes[..], without_value(&mesh)), (&[0, 1, 4][..], [2, 0]));
    (0..5).for_each(|node| set_aef(&mut mesh, node, if node == 1 { 0.3 } else { 0.6 }));
    assert_eq!(mesh.trace(0, 4), [0, 2, 3, 4]);
    assert_eq!(without_value(&mesh), [2, 0]);
}

#[test]
fn a_relay_that_sent_nothing_offers_its_idle_share() {
    for (settings, expected) in [(&[AEF][..], 0.6), (&[AEF, NO_AGES], 1.0)] {
        let mut mesh = mesh(TWO_WAYS, settings);
        measure(&mut mesh, 1, Rate::CCK_11, |it| (it.aef, it.load, it.idle) = (1.0, 0.0, 0.25));
        [2, 3].into_iter().for_each(|node| set_aef(&mut mesh, node, 0.6));
        chosen(&mut mesh, 0, 4);
        assert_eq!(last_value(&mesh), expected);
    }
}

#[test]
fn a_route_from_a_cache_expires_by_when_it_was_measured() {
    for (settings, seconds) in [(&[AEF][..], 3), (&[AEF, NOT_EARLY], 5), (&[AEF, NO_AGES], 10)] {
        let mut mesh = mesh(&[&[0, 1, 2, 3]], settings);
        mesh.trace(1, 3);
        mesh.run_for(ms(4000));
        mesh.send(0, 3);
        mesh.run_for(ms(seconds * 1000 - 100));
        assert_eq!((routes(&mut mesh, 0, 3), mesh.node(3).stats().replies), (1, 1));
        mesh.run_for(ms(200));
        assert_eq!(routes(&mut mesh, 0, 3), 0);
    }
}

#[test]
fn no_source_on_a_line_uses_a_value_for_longer_than_a_lifetime() {
    // Node 5's AEF tells the time, and each source sends in turn, so routes pass from cache to cache.
    let oldest = |settings: &[(&str, &str)]| {
        let (mut mesh, mut oldest) = (mesh(&[&[0, 1, 2, 3, 4, 5, 6]], settings), 0.0_f32);
        for second in 1..100 {
            set_aef(&mut mesh, 5, f64::from(second) / 128.0);
            mesh.trace(4 - second as usize / 3 % 5, 6);
            oldest = oldest.max(second as f32 - 128.0 * last_value(&mesh));
        }
        oldest
    };
    assert!(oldest(&[AEF]) <= 10.0 && oldest(&[AEF, NO_AGES]) > 10.0);
}

#[test]
fn a_packet_that_outlives_its_value_on_the_way_counts_as_stale() {
    let mut mesh = mesh(&[&[0, 1, 2, 3, 4, 5]], &[AEF, NO_JITTER, NOT_EARLY]);
    mesh.trace(0, 5);
    mesh.run_for(ms(8_900));
    assert_eq!(without_value(&mesh), [0, 0]);
    // Each hop takes a millisecond, so the last few packets on the route pass its expiry on the way.
    for _ in 0..200 {
        mesh.send(0, 5);
        mesh.run_for(ms(1));
    }
    assert!(matches!(without_value(&mesh), [0, 6..=10]), "{:?}", without_value(&mesh));
}

/// The direct link carries a third of the large frames, and all small ones.
fn grey_triangle(settings: &[(&str, &str)]) -> Mesh {
    let mut mesh = linked(TRIANGLE, settings);
    let mut sent = 0;
    mesh.judge(move |frame, to| {
        let is_at_risk = (frame.from, to) == (0, 2) && is_large_probe(frame);
        sent += u32::from(is_at_risk);
        if is_at_risk && sent % 3 != 0 { Verdict::Lost } else { Verdict::Arrives }
    });
    mesh.run_for(ms(12_000));
    mesh
}

#[test]
fn even_the_first_packet_keeps_off_a_link_that_loses_only_data() {
    for metric in ["etx", "ett"] {
        let first = |key| grey_triangle(&[("metric", metric), key]).trace(0, 2);
        assert_eq!(first(("hop_limit", "0")), [0, 1, 2]);
        assert_eq!(first(("reply_wait", "0s")), [0, 2]);
        assert_eq!(first(("thorough_search", "false")), [0, 2]);
    }
    assert_eq!(chosen(&mut grey_triangle(&[ETX, ("probes_like_data", "false")]), 0, 2), [0, 2]);
}

#[test]
fn a_large_probe_has_the_data_rate_and_the_size_of_the_data() {
    for (size, expected) in [("0", 1000..1100), ("300", 300..301)] {
        let mut mesh = mesh(&[&[0, 1]], &[ETX, ("probe_size", size)]);
        mesh.send_between(0, ip(0), ip(1), 1000);
        mesh.run_for(ms(100));
        measure(&mut mesh, 0, Rate::CCK_11, |_| ());
        mesh.run_for(ms(2000));
        let probe =
            &mesh.frames().iter().rfind(|it| it.from == 0 && is_large_probe(it)).unwrap().tx;
        assert!(expected.contains(&(probe.header.len() as u32 + probe.padding)), "{probe:?}");
        assert_eq!(probe.rate, Some(Rate::CCK_11));
    }
}

#[test]
fn the_expired_route_is_asked_too_so_a_flood_that_misses_it_does_no_harm() {
    for (recheck, expected) in [("true", &[0, 1, 2][..]), ("false", &[0, 2])] {
        let mut mesh = grey_triangle(&[ETX, ("recheck_route", recheck)]);
        assert_eq!(mesh.trace(0, 2), [0, 1, 2]);
        mesh.judge(|frame, to| {
            let is_flood = frame.tx.next_hop.is_none() && frame.header().request.is_some();
            let is_grey =
                (frame.from, to) == (0, 2) && is_large_probe(frame) && frame.tx.ip.id % 3 > 0;
            if (is_flood && to == 1) || is_grey { Verdict::Lost } else { Verdict::Arrives }
        });
        mesh.run_for(ms(10_000));
        assert_eq!(mesh.trace(0, 2), expected);
        assert_eq!(mesh.node(0).route_stats().rechecks, u64::from(recheck == "true"));
    }
}

#[test]
fn a_quick_reply_along_the_expired_route_does_not_cancel_the_flood() {
    let mut mesh = linked(TRIANGLE, &[ETX]);
    for _ in 0..10 {
        mesh.run_for(ms(10_000));
        mesh.trace(0, 2);
    }
    assert_eq!((mesh.node(0).route_stats().rechecks, mesh.node(0).stats().requests), (9, 10));
}

#[test]
fn a_route_that_broke_by_chance_is_asked_again_when_floods_fail() {
    for (recheck, delivered) in [("true", 2), ("false", 1)] {
        let mut mesh = linked(&[&[0, 1, 2]], &[ETX, ("recheck_route", recheck)]);
        mesh.run_for(ms(10_000));
        assert_eq!(mesh.trace(0, 2), [0, 1, 2]);
        let mut is_first_data = true;
        mesh.judge(move |frame, _| {
            let is_flood = frame.tx.next_hop.is_none() && frame.header().request.is_some();
            let is_unlucky = frame.tx.body.is_some() && std::mem::take(&mut is_first_data);
            if is_flood || is_unlucky { Verdict::Lost } else { Verdict::Arrives }
        });
        mesh.send(0, 2);
        mesh.run_for(ms(1000));
        let arrived = mesh.trips().iter().filter(|trip| trip.nodes.last() == Some(&2));
        assert_eq!(arrived.count(), delivered);
    }
}

#[test]
fn a_lossy_link_seldom_wins_by_luck() {
    // At 0.6 each way the direct link takes 2.8 transmissions. Ten probes each way put that at 2 or
    // less with a chance of over an eighth, by the binomial distribution.
    let lucky = |settings: &[(&str, &str)]| {
        let (mut mesh, mut rng) = (linked(TRIANGLE, settings), Rng::new(1));
        mesh.judge(move |frame, to| {
            let is_at_risk = frame.from + to == 2 && frame.header().probe.is_some();
            if is_at_risk && rng.unit() > 0.6 { Verdict::Lost } else { Verdict::Arrives }
        });
        mesh.run_for(ms(60_000));
        let ways = (0..200).map(|_| {
            mesh.run_for(ms(10_000));
            mesh.trace(0, 2)
        });
        ways.filter(|way| way.len() == 2).count()
    };
    let plain = lucky(&[ETX, ("steady_history", "0"), ("probe_margin", "0")]);
    assert!(plain >= 200 / 8, "{plain}");
    assert!(lucky(&[ETX, ("steady_history", "0")]) < plain / 2);
    // Now it takes ten good probes in a row, either way, which pass for a change: 2 × 0.6¹⁰ = 1.2%.
    // That gives over 7 of 200 with a chance of 0.3%.
    let steady = lucky(&[ETX]);
    assert!(steady <= 7, "{steady}");
}

#[test]
fn a_long_good_record_does_not_hide_that_a_link_has_gone_bad() {
    let mut mesh = linked(TRIANGLE, &[ETX]);
    mesh.run_for(ms(70_000));
    let mut sent = 0;
    mesh.judge(move |frame, to| {
        let is_at_risk = (frame.from, to) == (0, 2) && is_large_probe(frame);
        sent += u32::from(is_at_risk);
        if is_at_risk && sent % 3 != 0 { Verdict::Lost } else { Verdict::Arrives }
    });
    mesh.run_for(ms(10_000));
    assert_eq!(mesh.trace(0, 2), [0, 1, 2]);
}

#[test]
fn etx_finds_the_best_route_of_a_ladder_although_the_worse_copies_come_first() {
    // Each shortcut past one node loses two thirds of its large probes.
    let paths: &[&[usize]] = &[&[0, 1, 2, 3, 4, 5, 6], &[0, 2, 4, 6], &[1, 3, 5]];
    let mut mesh = linked(paths, &[ETX, NO_JITTER]);
    let mut sent = [0; 7];
    mesh.judge(move |frame, to| {
        let is_at_risk = to == frame.from + 2 && is_large_probe(frame);
        sent[to] += u32::from(is_at_risk);
        if is_at_risk && sent[to] % 3 != 0 { Verdict::Lost } else { Verdict::Arrives }
    });
    mesh.run_for(ms(12_000));
    assert_eq!(mesh.trace(0, 6), paths[0]);
}

#[derive(Debug)]
struct TwoNumbersALink;

impl Metric for TwoNumbersALink {
    fn shape(&self) -> Shape {
        Shape { option: 20, width: 2, per_link: true, probes: Probes::None, needs_our_mac: false }
    }
}

#[test]
fn a_route_is_no_longer_than_its_values_have_room_for() {
    // An option holds 63 numbers.
    let settings = Settings::parse(&[NO_JITTER]).unwrap();
    let mut mesh = Mesh::new(Topology::chain(33), |node, address| {
        let metric = Box::new(TwoNumbersALink);
        Dsr::with_metric(metric, settings.clone(), address, node as u64, Instant::ZERO).unwrap()
    });
    assert_eq!([mesh.trace(0, 31).len(), mesh.trace(0, 32).len()], [32, 1]);
}
