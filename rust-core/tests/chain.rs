// SPDX-License-Identifier: GPL-2.0-or-later

//! The chain model against brute force and the thesis's worked values, and the two chain MACs.

mod common;

use common::*;
use multihop_core::Instant;
use multihop_core::chain::combinations::{self, Triple};
use multihop_core::chain::model::{self, Cycle, Triples};
use multihop_core::testing::{Network, Topology};
use multihop_core::wifi::Rate;

/// Every set of two or more links whose successive gaps all pass `fits`.
fn sets(hops: u32, fits: fn(u32) -> bool) -> Vec<Vec<u32>> {
    let all =
        (0u32..1 << hops).map(|bits| (1..=hops).filter(|i| bits >> (i - 1) & 1 == 1).collect());
    all.filter(|set: &Vec<u32>| set.len() > 1 && set.windows(2).all(|pair| fits(pair[1] - pair[0])))
        .collect()
}

#[test]
fn the_closed_forms_equal_brute_force() {
    for hops in 1..=15 {
        let (hidden, reuse) = (sets(hops, |gap| gap == 3), sets(hops, |gap| gap >= 4));
        for senders in 2..=6 {
            let count = |sets: &[Vec<u32>]| {
                sets.iter().filter(|set| set.len() == senders as usize).count() as u64
            };
            assert_eq!(combinations::hidden(hops, senders), count(&hidden), "{hops} {senders}");
            assert_eq!(combinations::reuse(hops, senders), count(&reuse), "{hops} {senders}");
        }
        for link in 1..=hops {
            let count =
                |sets: &[Vec<u32>]| sets.iter().filter(|set| set.contains(&link)).count() as u64;
            let expected = Triple { hidden: count(&hidden), reuse: count(&reuse) };
            assert_eq!(combinations::enumerated(hops, link), expected, "{hops} {link}");
        }
    }
}

#[test]
fn the_printed_table_differs_from_the_true_counts_in_twenty_entries() {
    let links = (1..=10).flat_map(|hops| (1..=hops).map(move |link| (hops, link)));
    let differing =
        links.filter(|&(n, i)| combinations::printed(n, i) != Some(combinations::enumerated(n, i)));
    assert_eq!(differing.count(), 20);
    assert_eq!(combinations::printed(11, 1), None);
}

#[test]
fn the_cycle_and_the_capacities_are_the_worked_ones() {
    let cycle = Cycle::THESIS;
    assert_near(cycle.time(), 3016.909e-6, 1e-7);
    assert_near(Cycle { headers: 36, ..cycle }.time(), 3043.091e-6, 1e-7);
    assert_near(model::rmp(&cycle, 4), 2706.0e3, 2e-5);
    assert_near(model::original(&cycle, 9), 589.3e3, 1e-4);
    assert_near(model::max_min(&cycle, 9), 1205.75e3, 1e-9);
    // Eq. 6 at six hops: four cycles, and two hidden times.
    assert_near(model::earlier(&cycle, 6), 16e9 / (4.0 * 3016.909 + 2.0 * 3500.958), 1e-6);
    let tables = [
        (
            Triples::Printed,
            [3500.958, 608.520],
            [1274.7, 1120.0, 1057.1, 1043.3, 1010.1, 1002.0, 1014.5],
        ),
        (
            Triples::Enumerated,
            [3702.974, 103.478],
            [1254.5, 1120.0, 1086.1, 1058.1, 1010.8, 1002.0, 1001.6],
        ),
    ];
    for (triples, micros, kbps) in tables {
        for (cycles, micros) in triples.fit().into_iter().zip(micros) {
            assert_near(cycles * cycle.time() * 1e6, micros, 1e-5);
        }
        for (kbps, hops) in [5303.4, 2651.7, 1767.8].into_iter().chain(kbps).zip(1..) {
            assert_near(model::capacity(&cycle, triples, hops).unwrap(), 1e3 * kbps, 6e-5);
        }
    }
}

#[test]
fn the_fit_rises_on_long_chains_and_admission_does_not_follow_it() {
    let cycle = Cycle::THESIS;
    assert_near(model::capacity(&cycle, Triples::Enumerated, 20).unwrap(), 2166e3, 5e-4);
    for hops in [9, 10, 20, 100, 250] {
        assert_near(model::running_minimum(&cycle, hops), 1002e3, 1e-4);
    }
    for (triples, hops) in
        [(Triples::Printed, 0), (Triples::Printed, 11), (Triples::Enumerated, 101)]
    {
        assert!(model::capacity(&cycle, triples, hops).is_err());
    }
}

/// The thesis's chain, on which a sender disturbs two hops to each side.
fn chain(hops: usize, protocol: &str) -> Network {
    let points: Vec<_> = (0..=hops).map(|node| (40.0 * node as f64, 0.0)).collect();
    let builder = Network::builder(Topology::disc(&points, 45.0, 90.0)).configure(|config| {
        (config.control_rate, config.basic_rates) =
            (Rate::DSSS_1, [Rate::DSSS_1].into_iter().collect());
    });
    let mut network = builder.protocol(protocol, &[]).build();
    network.saturate(0, hops, 2000);
    network
}

#[test]
fn rmp_carries_a_packet_every_three_slots_without_rts() {
    // Data, SIFS, ACK, and a PIFS between slots.
    let slot = 1667.0 + 10.0 + 304.0 + 30.0;
    for hops in [1, 2, 3, 4, 7, 10] {
        let mut network = chain(hops, "rmp");
        assert_near(packet_rate(&mut network, 3), 1e6 / slot / hops.min(3) as f64, 0.01);
        for node in 0..hops {
            let last_rts = sent(&network, node, "RTS").last().unwrap().start;
            assert!(last_rts < Instant::ZERO + ms(500), "{hops} {node} {last_rts:?}");
            let data = sent(&network, node, "DATA");
            assert!(data.iter().all(|frame| usize::from(frame.tx.channel.0) == node % 2));
        }
    }
}

#[test]
fn rmp_logs_the_slots_that_it_takes() {
    let lines = logs::logged("chain", || chain(4, "rmp").run_for(ms(200)));
    for hop in 1..4 {
        let taken = format!("hop {hop} takes the slot at");
        assert!(lines.iter().any(|line| line.starts_with(&taken)), "{hop}: {lines:?}");
    }
}

#[test]
fn rmp_returns_to_its_rate_after_lost_frames() {
    let mut network = chain(7, "rmp");
    let (mut count, end) = (0, network.now() + ms(500));
    network.lose(move |frame, _| {
        count += 1;
        frame.start < end && count % 23 == 0
    });
    assert_near(packet_rate(&mut network, 3), 1e6 / 2011.0 / 3.0, 0.02);
}

#[test]
fn four_channels_carry_what_one_hop_does() {
    for hops in [1, 4, 9] {
        let mut network = chain(hops, "four-channel");
        assert_near(packet_rate(&mut network, 5), 1e6 / 3017.0, 0.02);
        for node in 0..hops {
            let data = sent(&network, node, "DATA");
            assert!(data.iter().all(|frame| usize::from(frame.tx.channel.0) == node % 4));
        }
    }
}
