// SPDX-License-Identifier: GPL-2.0-or-later

//! Meshes in scenarios: density, gateways, dealt rates, movement and failures.

mod common;

use std::path::Path;

use common::*;
use multihop_study::scenario::Checked;
use multihop_study::stats::Estimate;

const MESH: &str = include_str!("../../scenarios/mesh.toml");

fn mesh(changes: &[&str]) -> Checked {
    check_text(MESH, changes).unwrap()
}

#[test]
fn a_density_factor_gives_the_thesiss_range_and_few_sources_a_path() {
    for (factor, metres) in [("1", 79.8), ("2", 97.7), ("10", 187.1)] {
        let range =
            mesh(&[&format!("radio.density_factor={factor}")]).scenario.medium.channel.range();
        assert!((range - metres).abs() < 0.05, "{range}");
    }
    let connected = |multiplier: &str| {
        let of = |run| mesh(&["radio.density_factor=2", multiplier, &format!("run={run}")]);
        (0..100).map(|run| 99 - of(run).network.sources_without_path()).sum::<usize>() / 100
    };
    assert!((5..=11).contains(&connected("radio.range_multiplier=1")));
    assert!(connected("radio.range_multiplier=2") >= 95);
}

#[test]
fn gateways_take_the_middles_of_the_sides_and_leave_the_others_in_place() {
    let four =
        mesh(&["topology.nodes=103", "topology.gateway_count=4", "flows.0.to=gateway"]).network;
    assert_eq!(four.positions[..4], [[0.0, 500.0], [1e3, 500.0], [500.0, 0.0], [500.0, 1e3]]);
    assert_eq!(four.positions[4..], mesh(&[]).network.positions[1..]);
    assert_eq!(four.connections.len(), 99);
    assert_eq!(mesh(&["topology.gateways=center"]).network.positions[0], [500.0, 500.0]);
}

#[test]
fn rates_are_dealt_in_equal_shares_and_the_gateway_has_the_fastest() {
    let changes =
        ["radio.data_rates=['11Mbps', '5.5Mbps', '2Mbps', '1Mbps']", "radio.even_rates=true"];
    let rates = mesh(&changes).scenario.dealt_rates().unwrap();
    let count = |kbps| rates[1..].iter().filter(|rate| rate.kbps() == kbps).count();
    assert_eq!(
        (rates[0].kbps(), [11_000, 5_500, 2_000, 1_000].map(count)),
        (11_000, [25, 25, 25, 24])
    );
    assert_ne!(mesh(&[changes[0], changes[1], "run=2"]).scenario.dealt_rates().unwrap(), rates);
}

#[test]
fn a_later_setdest_cuts_a_trip_short_and_a_speed_of_zero_stops() {
    let moves = "mobility.moves=[[1, 1, 100, 100, 10], [1, 6, 0, 50, 50], [2, 0, 300, 0, 10], [2, 5, 0, 0, 0]]";
    let ways = chain(&[moves]).network.ways;
    let second = 1_000_000_000;
    let turns = [
        (0, [100.0, 0.0]),
        (second, [100.0, 0.0]),
        (6 * second, [100.0, 50.0]),
        (8 * second, [0.0, 50.0]),
    ];
    assert_eq!(ways[1], turns);
    assert_eq!(ways[2], [(0, [200.0, 0.0]), (5 * second, [250.0, 0.0])]);
}

#[test]
fn random_waypoints_keep_to_the_square_and_the_speeds_and_the_gateway_stays() {
    let ways =
        mesh(&["mobility={kind='waypoint', min_speed=5, max_speed='36km/h'}", "duration=900s"])
            .network
            .ways;
    assert_eq!(ways[0].len(), 1);
    for leg in ways[1..].iter().flat_map(|way| way.windows(2)) {
        let [(start, [x0, y0]), (end, [x1, y1])] = [leg[0], leg[1]];
        let speed = (x1 - x0).hypot(y1 - y0) / ((end - start) as f64 / 1e9);
        assert!((4.999..10.001).contains(&speed) && x1.max(y1) <= 1e3 && x1.min(y1) >= 0.0);
    }
    assert!(ways[1..].iter().all(|way| way.last().unwrap().0 >= 910_000_000_000));
}

#[test]
fn a_scenario_with_a_movement_file_stands_alone_once_it_is_written() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scenarios/nodes.ns_movements");
    let first =
        mesh(&[&format!("mobility.file='{}'", file.display()), "failures=[{relay_at=1, at='5s'}]"]);
    let again = check_text(&first.scenario.to_json().to_string(), &[]).unwrap();
    assert_eq!((&again.scenario, &again.network), (&first.scenario, &first.network));
    assert_eq!(first.scenario.failures[0].node(&first.network), Some(1));
}

#[test]
fn settings_that_cannot_work_are_refused_by_key() {
    let cases: [(&[&str], &str); 9] = [
        (
            &["routing.dsr.hop_limit=62"],
            "routing.dsr.hop_limit must be a whole number from 0 to 61",
        ),
        (&["routing.dsr.request_period=11s"], "routing.dsr.max_request_period must be at least"),
        (
            &["topology.gateway_count=5"],
            "topology.gateway_count must be a whole number from 1 to 4",
        ),
        (&["radio.range_multiplier=2"], "needs radio.density_factor"),
        (&["radio.even_rates=true"], "needs radio.data_rates"),
        (&["failures=[{at='1s'}]"], "failures.0 needs either node or relay_at"),
        (&["mobility.moves=[[100, 0, 1, 1, 1]]"], "moves node 100, which the topology lacks"),
        (
            &["mobility={kind='waypoint', min_speed=9e3, max_speed=9e3}", "duration=1h"],
            "turns, the limit",
        ),
        (
            &["topology.gateway_count=2", "flows.0={from=5, to='gateway', pattern='tcp', size=9}"],
            "cannot change gateway",
        ),
    ];
    for (changes, words) in cases {
        assert_refused(check_text(MESH, changes), &[words]);
    }
}

#[test]
fn shares_and_medians_have_their_tabulated_intervals() {
    let rounded =
        |it: Estimate| it.interval.map(|(low, high)| [low, high].map(|it| (it * 1e4).round()));
    // Newcombe, Statistics in Medicine 17 (1998), table II.
    assert_eq!(rounded(Estimate::share(81, 263).unwrap()), Some([2553.0, 3662.0]));
    assert_eq!(rounded(Estimate::share(0, 20).unwrap()), Some([0.0, 1611.0]));
    let ranks =
        |count: u32| Estimate::median(&Vec::from_iter((1..=count).rev().map(f64::from))).unwrap();
    assert_eq!((ranks(5).interval, ranks(6).interval), (None, Some((1.0, 6.0))));
    assert_eq!((ranks(20).value, ranks(20).interval), (10.5, Some((6.0, 15.0))));
}
