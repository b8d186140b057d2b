//! What good scenarios mean, however they are saved.

mod common;

use common::*;
use multihop_study::input::MAX_FILE_BYTES;
use multihop_study::input::units::{BitRate, Length, Quantity, Time};
use multihop_study::scenario::{self, Channel, Loss};
use serde_json::json;

#[test]
fn the_sample_lists_every_setting_in_force() {
    let expected = json!({
        "warmup": "2s", "duration": "20s", "seed": 1, "run": 1, "interval": null,
        "protocol_run": 0, "mobility": {"kind": "none"}, "failures": [],
        "tcp": {"congestion": "default", "sack": true},
        "topology": {"kind": "chain", "hops": 5, "spacing": "100m", "sources": 1, "branches": []},
        "radio": {
            "timing": "standard", "packet_error_rate": 0.0, "data_rates": [], "redraw_every": null,
            "standard": "802.11b", "phy": "yans", "channel": "range", "range": "150m",
            "sense_range": "150m", "capture": true, "data_rate": "11Mbps", "control_rate": "2Mbps",
            "ack_rate": null, "broadcast_rate": "1Mbps", "slot": "20us", "prune": true,
            "broadcast_at_data_rate": false, "even_rates": false, "short_preamble": false,
            "hop_loss": 0.0, "rate_control": "constant",
        },
        "mac": {
            "kind": "dcf", "rts": true, "queue": 50, "queue_lifetime": null, "cw_min": 31,
            "cw_max": 1023, "split_retries": false, "short_retry_limit": 7, "long_retry_limit": 4,
            "backoff_after_deferral": false, "eifs_after_carrier": false, "aggregation": false,
            "priority": {"scheme": "none", "per_class_queue": false, "small_window": true},
        },
        "routing": {"kind": "static", "arp": "filled", "static": {"avoid_poor_links": true}},
        "flows": [{
            "from": 0, "to": "last", "pattern": "constant", "rate": "6Mbps", "size": 1500,
            "start": "0s", "start_jitter": "0s", "stop": null, "counted_size": null, "class": "data",
            "jitter": 0.0, "packets": null,
        }],
    });
    assert_eq!(chain(&["mac.kind=dcf"]).scenario.to_json(), expected);
    assert_eq!(chain(&[]).scenario.to_json()["mac"]["smhp"]["source_hold"], true);
}

#[test]
fn a_scenario_reads_the_same_however_it_is_saved() {
    let text = format!("# 250 µs\n{CHAIN}");
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{bom}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        text.to_uppercase().replace("TRUE", "true").into_bytes(),
        text.replace("hops = 5", "hops = 5.0").replace("11Mbps", "11 Mbit/s").into_bytes(),
    ] {
        let read = with_file(bytes, |path| scenario::check(&scenario::read(path)?));
        assert_eq!(read.unwrap().scenario, chain(&[]).scenario);
    }
    assert_refused(with_file([0x50, 0x4b, 3, 4, 0, 0], scenario::read), &["not a text file"]);
    let huge = vec![b'#'; MAX_FILE_BYTES as usize + 1];
    assert_refused(with_file(huge, scenario::read), &["limit of 4 MiB"]);
}

#[test]
fn quantities_are_exact_and_are_written_plainly() {
    assert_eq!(BitRate::parse("20.48kbps"), Some(20_480.0));
    assert_eq!(BitRate(20_480.0).to_string(), "20.48kbps");
    assert_eq!(Time::parse("250 µs").and_then(Time::new), Some(Time::micros(250)));
    assert_eq!(Time::micros(1_500_000).to_string(), "1.5s");
    assert_eq!(Length::parse("1.1km"), Some(1_100.0));
}

#[test]
fn a_tree_keeps_its_spacing_from_parent_to_child() {
    let network = chain(&["topology={kind='tree', depth=3, branching=3, spacing='100m'}"]).network;
    assert_eq!(network.positions.len(), 1 + 3 + 9 + 27);
    for child in 1..40 {
        assert!((network.distance(child, (child - 1) / 3) - 100.0).abs() < 1e-5);
    }
}

#[test]
fn a_random_topology_depends_on_the_run_and_not_on_the_mac() {
    let placed = |change| {
        chain(&["topology={kind='random', nodes=400, side='1km'}", change]).network.positions
    };
    assert_eq!(placed("mac.kind=dcf"), placed("mac.kind=ns3"));
    assert_ne!(placed("run=1"), placed("run=2"));
    let points = placed("run=1");
    assert!(points.iter().flatten().all(|at| (0.0..1000.0).contains(at)));
    // A quarter of 400, with a standard deviation of 8.7.
    assert!(points.iter().filter(|[x, y]| *x < 500.0 && *y > 500.0).count().abs_diff(100) < 30);
}

#[test]
fn loss_models_agree_with_their_formulas() {
    let two_ray = Loss::TwoRay { antenna_height: Length(1.5) };
    // Free space at 2412 MHz loses 80.1 dB over 100 m, and two rays cross over at 227 m.
    assert!((Loss::Friis.at(100.0) - 80.095).abs() < 0.001);
    assert_eq!(two_ray.at(227.0), Loss::Friis.at(227.0));
    assert!((two_ray.at(1500.0) - 120.0).abs() < 1e-9);
    assert!((two_ray.reach(120.0) - 1500.0).abs() < 1e-6);

    // ns-3's default powers and loss reach 51.5 m.
    let channel =
        chain(&["radio={channel='physical'}", "topology.spacing=40m"]).scenario.medium.channel;
    assert!(matches!(channel, Channel::Physical { range: None, .. }));
    assert!((channel.range() - 51.5).abs() < 0.1);
}

#[test]
fn the_manual_names_every_key_and_option() {
    fn keys(value: &serde_json::Value) -> Vec<String> {
        let entries = value.as_object().into_iter().flatten();
        let within = entries.flat_map(|(key, value)| [vec![key.clone()], keys(value)].concat());
        within.chain(value.as_array().into_iter().flatten().flat_map(keys)).collect()
    }
    let manual = [
        include_str!("../../docs/scenarios.md"),
        include_str!("../../docs/channels.md"),
        include_str!("../../docs/files.md"),
        include_str!("../../docs/smhp.md"),
        include_str!("../../docs/2hcr.md"),
        include_str!("../../docs/dsr.md"),
        include_str!("../../docs/htc.md"),
        include_str!("../../docs/htc-cells.md"),
        include_str!("../../docs/sensor-networks.md"),
        include_str!("../../docs/chain-capacity.md"),
    ]
    .concat();
    let words: Vec<_> = manual
        .split('`')
        .skip(1)
        .step_by(2)
        .flat_map(|code| code.split(['.', '[', ']', ' ']))
        .collect();
    let rings = include_str!("../../scenarios/rings.toml");
    let mut samples = vec![
        chain(&[
            "radio.channel=physical",
            "routing.kind=aodv",
            "admission.kind=path-c",
            "radio.hop_loss=0.1",
        ]),
        chain(&[
            "flows.0.pattern=pareto",
            "routing.kind=dsr",
            "mobility.kind=waypoint",
            "failures=[{node=1, at='1s'}]",
        ]),
        chain(&[
            "flows.0={from=0, to=1, pattern='tcp', size=500}",
            "mac.kind=dcf",
            "mac.priority.scheme=edca",
        ]),
        check_text(include_str!("../../scenarios/mesh.toml"), &["radio.density_factor=2"]).unwrap(),
        check_text(rings, &[]).unwrap(),
    ];
    samples.extend(
        multihop_core::protocol::ALL.iter().map(|it| chain(&[&format!("mac.kind={}", it.name)])),
    );
    samples.extend(
        multihop_core::htc::Scheme::ALL
            .map(|it| check_text(rings, &[&format!("mac.kind={}", it.name())]).unwrap()),
    );
    let all = samples.iter().flat_map(|sample| keys(&sample.scenario.to_json()));
    let missing: Vec<_> = all.filter(|key| !words.contains(&key.as_str())).collect();
    assert!(missing.is_empty(), "{missing:?} are not in the manual");
}
