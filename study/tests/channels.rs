// SPDX-License-Identifier: GPL-2.0-or-later

//! Ranges that are true, paths over links that work, shadowing, and tables of links.

mod common;

use common::{assert_noted, assert_reads_back, assert_refused, case, chain, with_file};
use multihop_core::medium::shadowing;
use multihop_study::plot::topology_map;
use multihop_study::scenario::{self, Checked, LinkBudget};

/// Thermal noise in 20 MHz is -101 dBm. The noise figure adds 7 dB, and detection needs 4 more.
const WEAKEST: f64 = -89.97;

fn budget(checked: &Checked) -> LinkBudget {
    checked.scenario.medium.channel.budget().unwrap()
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, slack: f64) {
    assert!((found - wanted).abs() <= slack, "{found} is not {wanted}");
}

fn path(checked: &Checked) -> &[u32] {
    &checked.network.connections[0].path
}

fn links(list: &str, changes: &[&str]) -> multihop_study::Result<Checked> {
    let topology = format!("topology={{kind='links', links={list}}}");
    case("link-table", &[&[&*topology, "flows.0.to=last"], changes].concat())
}

#[test]
fn no_range_reaches_into_the_noise() {
    let loss = |metres: f64| 46.6777 + 30.0 * metres.log10();
    let found = case("low-threshold", &[]).unwrap();
    assert_near(budget(&found).tx_power, WEAKEST + loss(250.0), 0.01);
    assert_noted(&found.notes, &["rx_threshold is below -90.0dBm", "28.7dBm"]);

    let physical = "radio.physical={tx_power='16dBm'}";
    let too_far = case("low-threshold", &[physical, "topology.spacing=50m"]).unwrap();
    assert_near(16.0 - loss(budget(&too_far).range), WEAKEST, 0.01);
    assert_noted(&too_far.notes, &["radio.range is too far", "94.7m"]);

    let radio = "radio={channel='physical', physical={rx_threshold='-96dBm', noise_figure=0}}";
    let quiet = case("low-threshold", &[radio, "topology.spacing=5m"]).unwrap();
    assert_eq!((budget(&quiet).rx_threshold, quiet.notes.len()), (-96.0, 0));
}

#[test]
fn ns2s_usual_radio_reaches_250_metres() {
    let physical = "radio.physical={loss='two-ray', frequency='914MHz', tx_power='0.28183815W', \
                    rx_threshold='3.652e-10W'}";
    let found = chain(&["radio={channel='physical'}", physical]);
    assert_near(budget(&found).range, 250.0, 0.02);
    assert_near(budget(&found).tx_power, 24.5, 1e-5);
    assert_reads_back(&found);
}

#[test]
fn the_frequency_sets_the_loss_of_free_space() {
    // 32.45 dB at a metre and a gigahertz.
    for (model, exponent) in [("loss='friis'", 2.0), ("exponent=3", 3.0)] {
        let physical = format!("radio.physical={{{model}, frequency='1GHz'}}");
        let found = chain(&["radio={channel='physical', range=100, data_rate='1Mbps'}", &physical]);
        assert_near(budget(&found).tx_power, -82.0 + 32.45 + 20.0 * exponent, 0.01);
        assert_reads_back(&found);
    }
}

#[test]
fn what_the_channel_lacks_gets_a_note() {
    for key in ["fading=nakagami", "shadowing=4dB", "frequency=914MHz"] {
        assert_noted(&chain(&[&format!("radio.physical.{key}")]).notes, &["unless radio.channel"]);
    }
    assert_noted(&chain(&["radio.physical.fading_m=1"]).notes, &["without fading"]);
    assert_noted(&links("[[0, 1, 1]]", &["radio.range=5"]).unwrap().notes, &["topology of links"]);
    assert_noted(&chain(&["energy.powered_gateways=true"]).notes, &["without a battery"]);
}

#[test]
fn static_routes_keep_to_links_that_carry_the_data_rate() {
    let route = |changes| case("dead-shortcut", changes).unwrap();
    assert_eq!((path(&route(&[])), route(&[]).notes.len()), (&[0, 1, 2][..], 0));
    for changes in
        [&["radio.data_rate=6Mbps"], &["radio.rate_control=ideal"], &["routing.kind=dsr"]]
    {
        assert_eq!(path(&route(changes)), [0, 2], "{changes:?}");
    }
    let only_poor = route(&["topology.spacing=44m"]);
    assert_eq!(path(&only_poor), [0, 1, 2]);
    assert_noted(&only_poor.notes, &["only a poor path", "nodes 0 and 1", "54Mbps"]);
}

#[test]
fn a_result_from_before_poor_links_were_avoided_repeats_over_them() {
    let mut stored = case("dead-shortcut", &[]).unwrap().scenario.to_json();
    let repeat = |scenario: &serde_json::Value| {
        let result = serde_json::json!({ "format": 1, "scenario": scenario }).to_string();
        scenario::check(&with_file(result, scenario::read).unwrap()).unwrap()
    };
    assert_eq!(path(&repeat(&stored)), [0, 1, 2]);
    stored["routing"].as_object_mut().unwrap().remove("static").unwrap();
    assert_eq!(path(&repeat(&stored)), [0, 2]);
}

#[test]
fn of_poor_links_a_path_takes_the_best_and_no_more_than_it_needs() {
    let found =
        links("[[0, 3, 0.2], [0, 1, 1], [1, 2, 0.6], [2, 3, 1], [1, 3, 0.3]]", &[]).unwrap();
    assert_eq!(path(&found), [0, 1, 2, 3]);
    assert_noted(&found.notes, &["only a poor path", "nodes 1 and 2"]);
    let one_way = links("[[0, 1, 1, 0]]", &[]).unwrap();
    assert_noted(&one_way.notes, &["no path", "deliver both ways"]);
}

#[test]
fn a_table_of_links_reads_back_without_its_file() {
    let found = case("link-table", &["flows.0.to='2'"]).unwrap();
    assert_eq!((path(&found), found.notes.len()), (&[0, 1, 2][..], 0));
    assert_reads_back(&found);
    // The last node has no link, and is still there.
    let named = links("[[0, 1, 0.9, 0.8]]", &["topology.ids=['a', 'b', 'c']"]).unwrap();
    assert_eq!(named.scenario.topology.nodes(), 3);
    assert_reads_back(&named);
}

#[test]
fn what_links_cannot_have_is_refused() {
    for (list, change, words) in [
        ("[[0, 1, 1]]", "radio.channel=physical", "no distances"),
        ("[[0, 1, 1]]", "mobility.kind=waypoint", "cannot move"),
        ("[[0, 1, 1.5]]", "run=1", "from 0 to 1"),
        ("[[1, 1, 1]]", "run=1", "to itself"),
        ("[[0, 1, 1], [1, 0, 1]]", "run=1", "second link"),
        ("[[0, 1]]", "run=1", "[from, to, delivery]"),
        ("[[0, 1, 0]]", "run=1", "no link that delivers"),
    ] {
        assert_refused(links(list, &[change]), &[words]);
    }
}

#[test]
fn a_ring_of_links_is_drawn_round() {
    let ring: Vec<_> = (0..12).map(|it| format!("[{it}, {}, 1]", (it + 1) % 12)).collect();
    let svg = topology_map(&links(&format!("[{}]", ring.join(", ")), &[]).unwrap().network);
    let attribute = |tag: &str, name| -> f64 {
        tag.split_once(name).unwrap().1.split('"').nth(1).unwrap().parse().unwrap()
    };
    let circles = svg.split("<circle").skip(1);
    let places: Vec<_> = circles.map(|it| [attribute(it, "cx"), attribute(it, "cy")]).collect();
    let apart =
        |a: usize, b: usize| (places[a][0] - places[b][0]).hypot(places[a][1] - places[b][1]);
    // The destination, node 11, is a square.
    for node in 0..5 {
        let side = 2.0 * (std::f64::consts::PI / 12.0).sin();
        assert_near(apart(node, node + 1) / apart(node, node + 6), side / 2.0, 0.01);
    }
}

#[test]
fn shadowing_is_normal_and_the_same_each_way() {
    let pairs = (0..200).flat_map(|a| (0..a).map(move |b| (a, b)));
    let draws: Vec<_> = pairs.clone().map(|(a, b)| shadowing(7, a, b)).collect();
    assert!(pairs.zip(&draws).all(|((a, b), &draw)| shadowing(7, b, a) == draw));
    for (bound, share) in [(-2.0, 0.0228), (-1.0, 0.1587), (0.0, 0.5), (1.0, 0.8413)] {
        let below = draws.iter().filter(|&&it| it < bound).count();
        assert_near(below as f64 / draws.len() as f64, share, 0.01);
    }
    assert_ne!(shadowing(7, 0, 1), shadowing(8, 0, 1));
}

#[test]
fn energy_and_fading_read_back() {
    let physical = "radio.physical={fading='Nakagami', fading_m=2, shadowing='3dB'}";
    let energy = "energy={voltage='3300mV', idle_current='20uA', battery='2Wh'}";
    let found = chain(&["radio.channel=physical", physical, energy]);
    let energy = found.scenario.stack.wifi().unwrap().energy.as_ref().unwrap();
    assert_eq!((energy.voltage.0, energy.idle_current.0), (3.3, 2e-5));
    assert_eq!(energy.battery.unwrap().0, 7200.0);
    assert_reads_back(&found);
}
