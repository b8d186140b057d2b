// SPDX-License-Identifier: GPL-2.0-or-later

//! DSR's discovery, maintenance and metrics, on ideal links.

mod common;

use std::net::Ipv4Addr;

use common::dsr::*;
use common::*;
use multihop_core::Instant;
use multihop_core::dsr::metric::NAMES;
use multihop_core::dsr::{Envelope, Loss};
use multihop_core::testing::mesh::{Mesh, Verdict, ip};
use multihop_core::wifi::Rate;

fn congested(settings: &[(&str, &str)]) -> Mesh {
    let mut mesh = mesh(TWO_WAYS, settings);
    for (node, aef) in [(0, 0.1), (1, 0.4), (2, 0.9), (3, 0.6), (4, 0.1)] {
        measure(&mut mesh, node, Rate::CCK_11, |it| it.aef = aef);
    }
    mesh
}

#[test]
fn a_line_forms_its_route_under_every_metric() {
    for metric in NAMES {
        let mut mesh = mesh(&[&[0, 1, 2]], &[("metric", metric)]);
        assert_eq!(mesh.trace(0, 2), [0, 1, 2], "{metric}");
        assert_eq!(mesh.trace(2, 0), [2, 1, 0]);
        assert!(mesh.trips().iter().all(|trip| (trip.deliveries, trip.copies) == (1, 0)));
        assert_eq!(mesh.node(2).stats().discoveries, 0, "the way back is learned from the data");
    }
}

#[test]
fn a_search_asks_the_neighbours_and_then_floods_ever_more_slowly() {
    let mut mesh = linked(&[&[0, 1], &[2]], &[NO_JITTER]);
    mesh.send(0, 2);
    mesh.run_for(ms(60_000));
    let own = mesh.frames().iter().filter(|frame| frame.from == 0);
    let requests: Vec<_> =
        own.map(|it| ((it.start - Instant::ZERO) / ms(1), it.tx.ip.ttl > 1)).collect();
    let floods = [30, 530, 1530, 3530, 7530, 15_530, 25_530].map(|at| (at, true));
    assert_eq!(requests, [&[(0, false)], &floods[..]].concat());
    assert_eq!(mesh.trips()[0].losses, [Loss::NoRoute]);
    assert_eq!(mesh.node(0).poll_timeout(), None);
    // Only a reply ends the backoff, so a later packet brings one flood in ten seconds (8.2.1).
    mesh.send(0, 2);
    mesh.run_for(ms(9_999));
    assert_eq!(mesh.node(0).stats().requests, 9);
}

#[test]
fn the_send_buffer_gives_up_its_oldest_and_a_search_its_last_retry() {
    let mut mesh = linked(&[&[0, 1], &[2]], &[("send_buffer", "2"), ("request_retries", "1")]);
    (0..3).for_each(|_| mesh.send(0, 2));
    mesh.run_for(ms(1600));
    let losses: Vec<_> = mesh.trips().iter().flat_map(|trip| trip.losses.clone()).collect();
    assert_eq!(losses, [Loss::SendBufferFull, Loss::NoRoute, Loss::NoRoute]);
    assert_eq!(mesh.node(0).stats().requests, 3);
}

#[test]
fn a_relay_answers_from_its_cache_with_the_least_value_of_the_joined_route() {
    for (replies, floods) in [("true", 0), ("false", 1)] {
        let mut mesh = mesh(&[&[0, 1, 2, 3]], &[AEF, ("cache_replies", replies)]);
        measure(&mut mesh, 2, Rate::CCK_11, |it| it.aef = 0.75);
        mesh.trace(1, 3);
        measure(&mut mesh, 1, Rate::CCK_11, |it| it.aef = 0.5);
        let before = mesh.frames().len();
        assert_eq!(mesh.trace(0, 3), [0, 1, 2, 3]);
        assert_eq!(
            mesh.frames()[before..]
                .iter()
                .filter(|it| it.from == 1 && it.header().request.is_some())
                .count(),
            floods
        );
        assert_eq!(mesh.frames().last().unwrap().header().metric.unwrap().numbers, [0.5]);
    }
}

#[test]
fn a_cached_route_that_leads_back_through_the_asker_is_not_offered() {
    let mut mesh = mesh(&[&[0, 1, 2]], &[]);
    mesh.trace(0, 2);
    mesh.topology_mut().cut(1, 2);
    mesh.topology_mut().link(0, 2);
    assert_eq!(chosen(&mut mesh, 1, 2), [1, 0, 2]);
    assert!(mesh.nodes().all(|node| node.stats().malformed == 0));
}

#[test]
fn hop_count_keeps_the_short_way_and_aef_avoids_its_congested_relay() {
    assert_eq!(chosen(&mut congested(&[]), 0, 4), [0, 1, 4]);
    assert_eq!(chosen(&mut congested(&[AEF]), 0, 4), [0, 2, 3, 4]);
}

#[test]
fn use_does_not_keep_a_route_so_aef_moves_within_one_lifetime() {
    let mut mesh = congested(&[AEF, ("cache_replies", "false")]);
    assert_eq!(chosen(&mut mesh, 0, 4), [0, 2, 3, 4]);
    measure(&mut mesh, 3, Rate::CCK_11, |it| it.aef = 0.2);
    let lengths: Vec<_> = (0..11).map(|_| mesh.trace(0, 4).len()).collect();
    // The route lasts 8 s, and each packet is given a second.
    assert_eq!(lengths, [4, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3]);
    assert_eq!(mesh.node(0).stats().discoveries, 2);
}

#[test]
fn data_in_both_directions_does_not_keep_an_old_value_alive() {
    let mut mesh = mesh(&[&[5, 0, 1, 4], &[0, 2, 3, 4]], &[AEF]);
    mesh.trace(0, 4);
    mesh.run_for(ms(4000));
    for _ in 0..20 {
        mesh.trace(5, 4);
        mesh.trace(4, 5);
        measure(&mut mesh, 1, Rate::CCK_11, |it| it.aef = 0.4);
    }
    let requests = mesh.frames().iter().filter(|it| it.from == 1 && it.header().request.is_some());
    assert!(requests.count() >= 3);
    assert_eq!(mesh.trace(5, 4), [5, 0, 2, 3, 4]);
}

#[test]
fn a_packet_that_no_link_will_carry_is_given_up_in_the_end() {
    let mut mesh = mesh(&[&[0, 1]], &[]);
    mesh.judge(|frame, _| if frame.tx.body.is_some() { Verdict::Lost } else { Verdict::Arrives });
    mesh.send(0, 1);
    mesh.run_for(ms(31_000));
    assert_eq!((mesh.trips()[0].losses.len(), mesh.node(0).poll_timeout()), (1, None));
}

#[test]
fn packets_of_two_gateways_with_one_id_are_both_delivered() {
    let mut mesh = mesh(&[&[0, 1, 2]], &[]);
    for gateway in [0, 2] {
        mesh.node_mut(gateway).serve(ip(200));
        mesh.send_with(
            gateway,
            Envelope { source: ip(200), destination: ip(1), id: 0, ttl: 64 },
            520,
        );
        mesh.run_for(ms(100));
        assert_eq!(mesh.trips().last().unwrap().deliveries, 1);
    }
}

#[test]
fn a_hop_limit_restores_the_short_way_and_cuts_off_what_lies_beyond() {
    assert_eq!(chosen(&mut congested(&[AEF, ("hop_limit", "3")]), 0, 4), [0, 2, 3, 4]);
    assert_eq!(chosen(&mut congested(&[AEF, ("hop_limit", "2")]), 0, 4), [0, 1, 4]);
    let mut mesh = mesh(&[&[0, 1, 2, 3]], &[("hop_limit", "2")]);
    assert_eq!(mesh.trace(1, 3), [1, 2, 3]);
    assert_eq!(mesh.trace(0, 3), [0]);
}

#[test]
fn mod_aef_differs_from_aef_only_through_each_relays_own_packet_size() {
    let way = |settings: &[(&str, &str)]| {
        let mut mesh = congested(&[&[("metric", "mod-aef")], settings].concat());
        mesh.send_between(1, ip(1), ip(0), 100);
        mesh.run_for(ms(100));
        measure(&mut mesh, 1, Rate::CCK_11, |it| it.aef = 0.4);
        chosen(&mut mesh, 0, 4).len() - 1
    };
    assert_eq!(way(&[("alpha", "0")]), 3);
    assert_eq!(way(&[("alpha", "2"), ("fixed_size", "true")]), 3);
    // 0.4 / 144 against 0.6 / 512. They are equal at an alpha of 0.32.
    assert_eq!([way(&[("alpha", "0.3")]), way(&[("alpha", "0.34")]), way(&[])], [3, 2, 2]);
}

#[test]
fn ett_prefers_two_fast_hops_to_a_slow_one_and_etx_does_not() {
    for (metric, expected) in [("ett", &[0, 2, 3, 4][..]), ("etx", &[0, 1, 4])] {
        let mut mesh = linked(TWO_WAYS, &[("metric", metric)]);
        (0..5).for_each(|node| {
            measure(&mut mesh, node, if node == 1 { Rate::DSSS_1 } else { Rate::CCK_11 }, |_| ())
        });
        mesh.run_for(ms(3000));
        assert_eq!(chosen(&mut mesh, 0, 4), expected);
        if metric == "ett" {
            let last_data = mesh.frames().iter().rfind(|it| it.tx.body.is_some()).unwrap();
            assert_eq!(last_data.header().metric.unwrap().numbers, [4096.0 / 11.0; 3]);
            let probes = mesh
                .frames()
                .iter()
                .filter(|it| it.from == 2 && it.header().probe.is_some())
                .take(2);
            let probes: Vec<_> = probes
                .map(|it| (it.tx.rate, it.tx.header.len() as u32 + it.tx.padding > 500))
                .collect();
            assert_eq!(probes, [(Some(Rate::DSSS_1), false), (Some(Rate::CCK_11), true)]);
        }
    }
}

#[test]
fn etx_counts_losses_in_both_directions() {
    for lossy in [(1, 4), (4, 1)] {
        let mut mesh = linked(TWO_WAYS, &[("metric", "etx")]);
        let mut probes = 0;
        mesh.judge(move |frame, to| {
            let counts = (frame.from, to) == lossy && frame.header().probe.is_some();
            probes += u32::from(counts);
            if counts && probes % 3 != 0 { Verdict::Lost } else { Verdict::Arrives }
        });
        mesh.run_for(ms(12_000));
        assert_eq!(chosen(&mut mesh, 0, 4), [0, 2, 3, 4]);
    }
}

#[test]
fn mp_takes_retries_over_bandwidth_and_without_any_the_wider_bottleneck() {
    for (retries, expected) in [(0.0, 3), (0.5, 2)] {
        let mut mesh = linked(TWO_WAYS, &[("metric", "mp")]);
        (0..5).for_each(|node| {
            measure(&mut mesh, node, Rate::CCK_11, |it| it.idle = if node == 1 { 0.3 } else { 0.8 })
        });
        measure(&mut mesh, 3, Rate::CCK_11, |it| it.retries = retries);
        mesh.run_for(ms(3000));
        assert_eq!(chosen(&mut mesh, 0, 4).len() - 1, expected);
    }
}

#[test]
fn forwarding_better_copies_finds_a_route_that_joins_before_the_target() {
    for (again, expected) in [("false", 3), ("true", 4)] {
        let paths: &[&[usize]] = &[&[0, 1, 4, 5], &[0, 2, 3, 4]];
        let mut mesh = mesh(paths, &[AEF, NO_JITTER, ("forward_better", again)]);
        measure(&mut mesh, 1, Rate::CCK_11, |it| it.aef = 0.4);
        assert_eq!(chosen(&mut mesh, 0, 5).len() - 1, expected);
    }
}

#[test]
fn a_broken_link_is_reported_and_the_packet_salvaged_within_the_hop_limit() {
    let paths: &[&[usize]] = &[&[0, 1, 2, 5], &[1, 3, 4, 5]];
    for acks in ["link", "network"] {
        for (setting, saved) in
            [(("hop_limit", "4"), true), (("hop_limit", "3"), false), (("salvage", "false"), false)]
        {
            let mut mesh = mesh(paths, &[setting, ("acks", acks)]);
            mesh.trace(1, 5);
            assert_eq!(chosen(&mut mesh, 0, 5), [0, 1, 2, 5]);
            mesh.topology_mut().cut(1, 2);
            mesh.send(0, 5);
            mesh.run_for(ms(2000));
            let trip = mesh.trips().last().unwrap();
            assert_eq!(trip.nodes, if saved { &[0, 1, 3, 4, 5][..] } else { &[0, 1] });
            assert_eq!(trip.losses, if saved { &[][..] } else { &[Loss::LinkBroken] });
            let relay = mesh.node(1).stats();
            assert_eq!(
                (relay.retransmissions, relay.errors),
                (if acks == "link" { 0 } else { 2 }, 1)
            );
            assert_eq!(routes(&mut mesh, 0, 5), 0);
        }
    }
}

#[test]
fn the_error_rides_on_the_next_request_and_clears_other_caches() {
    let mut mesh = mesh(&[&[0, 1, 2], &[3, 1], &[0, 3]], &[]);
    mesh.trace(3, 2);
    assert_eq!(chosen(&mut mesh, 0, 2), [0, 1, 2]);
    mesh.topology_mut().cut(1, 2);
    mesh.trace(0, 2);
    assert!(routes(&mut mesh, 3, 2) > 0);
    assert_eq!(mesh.trace(0, 2), [0]);
    assert_eq!(routes(&mut mesh, 3, 2), 0);
}

#[test]
fn a_lost_ack_during_two_discoveries_brings_no_duplicate_and_the_floods_end() {
    for acks in ["link", "network"] {
        let mut mesh = mesh(
            &[&[0, 1, 2, 3], &[4, 1], &[4, 0], &[2, 5, 3]],
            &[("acks", acks), ("ack_holdoff", "0"), ("link_retransmissions", "1")],
        );
        let (mut data_seen, mut lost) = (false, false);
        mesh.judge(move |frame, _| {
            let header = frame.header();
            data_seen |= header.next.is_some();
            let wanted = if acks == "link" {
                header.next.is_some()
            } else {
                data_seen && header.ack.is_some()
            };
            match (wanted && !std::mem::replace(&mut lost, true), acks) {
                (true, "link") => Verdict::Unacknowledged,
                (true, _) => Verdict::Lost,
                _ => Verdict::Arrives,
            }
        });
        mesh.send(0, 3);
        mesh.send(4, 5);
        mesh.run_for(ms(5000));
        assert!(mesh.trips().iter().all(|trip| (trip.deliveries, trip.copies) == (1, 0)));
        assert_eq!(mesh.nodes().map(|node| node.stats().retransmissions).sum::<u64>(), 1);
        assert!(
            mesh.nodes().all(|node| node.poll_timeout().is_none() && node.stats().requests <= 3)
        );
    }
}

#[test]
fn an_ack_spares_its_sender_the_next_for_a_while() {
    let mut mesh = mesh(&[&[0, 1]], &[("acks", "network")]);
    mesh.trace(0, 1);
    let before = mesh.node(1).stats().acks;
    for _ in 0..100 {
        mesh.send(0, 1);
        mesh.run_for(ms(10));
    }
    assert_eq!(mesh.node(1).stats().acks - before, 4);
}

#[test]
fn gateways_share_an_address_and_the_metric_chooses_between_them() {
    let shared = Ipv4Addr::new(10, 0, 0, 254);
    for (metric, expected) in [("hop-count", &[2, 1, 0][..]), ("aef", &[2, 3, 4, 5])] {
        let mut mesh = mesh(&[&[0, 1, 2, 3, 4, 5]], &[("metric", metric)]);
        [0, 5].into_iter().for_each(|gateway| mesh.node_mut(gateway).serve(shared));
        measure(&mut mesh, 1, Rate::CCK_11, |it| it.aef = 0.3);
        for _ in 0..2 {
            mesh.send_between(2, ip(2), shared, 520);
            mesh.run_for(ms(1000));
        }
        assert_eq!((&mesh.trips()[1].nodes[..], mesh.trips()[1].deliveries), (expected, 1));
        mesh.send_between(expected[expected.len() - 1], shared, ip(2), 520);
        mesh.run_for(ms(1000));
        assert_eq!(mesh.trips()[2].deliveries, 1);
    }
}

#[test]
fn the_longest_route_fits_its_options() {
    let line: Vec<_> = (0..=62).collect();
    let mut mesh = mesh(&[&line], &[("metric", "etx"), NO_JITTER]);
    mesh.node_mut(61).serve(ip(200));
    mesh.send_between(0, ip(0), ip(200), 520);
    mesh.send(0, 62);
    mesh.run_for(ms(2000));
    assert_eq!([mesh.trips()[0].deliveries, mesh.trips()[1].deliveries], [1, 0]);
}
