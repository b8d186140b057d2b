// SPDX-License-Identifier: GPL-2.0-or-later

//! The standards after 802.11g, rate control and aggregation, as a scenario gives them.

mod common;

use common::*;
use multihop_study::Result;
use multihop_study::input::{Node, Origin};
use multihop_study::scenario::{Checked, check};

/// The sample chain on a standard, without its rates.
fn on(standard: &str, changes: &[&str]) -> Result<Checked> {
    let lines: Vec<_> = CHAIN.lines().filter(|line| !line.contains("_rate")).collect();
    let standard = format!("radio.standard=802.11{standard}");
    check_text(&lines.join("\n"), &[&[&*standard], changes].concat())
}

#[test]
fn each_standard_has_its_defaults_and_reads_back_as_itself() {
    for (standard, expected) in [
        ("b", ["11Mbps", "1Mbps", "20us"]),
        ("g", ["54Mbps", "6Mbps", "9us"]),
        ("a", ["54Mbps", "6Mbps", "9us"]),
        ("p", ["27Mbps", "3Mbps", "13us"]),
        ("n", ["65Mbps", "6Mbps", "9us"]),
        ("ac", ["78Mbps", "6Mbps", "9us"]),
        ("ax", ["121.875Mbps", "6Mbps", "9us"]),
    ] {
        for control in ["radio.rate_control=constant", "radio.rate_control=ideal"] {
            let scenario = on(standard, &[control]).unwrap().scenario;
            let json = scenario.to_json();
            assert_eq!(
                ["data_rate", "control_rate", "slot"].map(|it| &json["radio"][it]),
                expected
            );
            assert_eq!(json["mac"]["cw_min"], if standard == "b" { 31 } else { 15 });
            let again = check(&Node::from_json(&json, &Origin::Flag)).unwrap();
            assert_eq!((again.scenario, again.notes), (scenario, Vec::new()));
        }
    }
}

#[test]
fn a_rate_of_802_11ax_may_be_rounded() {
    for (given, kbps) in [("7.3", 7_312), ("29.3", 29_250), ("109.7", 109_687)] {
        let checked = on("ax", &[&format!("radio.data_rate={given}Mbps")]).unwrap();
        assert_eq!(checked.scenario.stack.wifi().unwrap().radio.data_rate.kbps(), kbps);
    }
}

#[test]
fn what_cannot_work_is_refused_by_name() {
    const IDEAL: &str = "radio.rate_control=ideal";
    let cases: &[(&str, &[&str], &str)] = &[
        ("a", &["radio.data_rate=11Mbps"], "data_rate cannot be 11Mbps: 802.11a has no such rate"),
        ("n", &["radio.data_rate=54Mbps"], "Use one of 6.5Mbps, 13Mbps"),
        ("n", &["radio.control_rate=6.5Mbps"], "Use one of 6Mbps, 9Mbps"),
        ("ax", &["radio.data_rate=7.4Mbps"], "radio.data_rate cannot be 7.4Mbps"),
        ("n", &["radio.ack_rate=6Mbps"], "radio.ack_rate cannot be set on 802.11n"),
        ("n", &["radio.broadcast_at_data_rate=true"], "broadcast_at_data_rate cannot be true"),
        ("ac", &["radio.rate_control=aarf"], "radio.rate_control cannot be aarf on 802.11ac"),
        ("a", &["radio.timing=thesis"], "radio.timing cannot be \"thesis\" on 802.11a"),
        ("p", &["radio.short_preamble=true"], "radio.short_preamble cannot be true on 802.11p"),
        ("p", &["mac.kind=2hcr", "mac.2hcr.channels=8"], "mac.2hcr.channels must be at most 7"),
        ("n", &["mac.aggregation=true"], "mac.aggregation cannot be true for smhp"),
        ("a", &["mac.kind=ns3", "mac.aggregation=true"], "aggregation cannot be true on 802.11a"),
        ("n", &["mac.kind=dcf", "mac.priority.scheme=edca"], "mac.priority cannot be edca"),
        ("g", &[IDEAL, "radio.data_rates=['6Mbps']"], "constant with radio.data_rates"),
        ("g", &[IDEAL, "radio.timing=thesis"], "constant with radio.timing"),
        ("b", &[IDEAL, "radio.phy=spectrum"], "constant with 802.11b on the spectrum PHY"),
        (
            "b",
            &[IDEAL, "admission.kind=path-c"],
            "capacities must be given under radio.rate_control",
        ),
        (
            "g",
            &["radio.rate_control=arf", "radio.phy=spectrum", "mac.kind=ns3"],
            "mac.kind cannot be ns3",
        ),
        ("a", &["admission.kind=path-c"], "capacities must be given on 802.11a"),
    ];
    for (standard, changes, message) in cases {
        assert_refused(on(standard, changes), &[message]);
    }
}

#[test]
fn what_rate_control_decides_gets_a_note() {
    let changes =
        ["radio.standard=802.11n", "radio.rate_control=minstrel", "mac.short_retry_limit=3"];
    let notes = chain(&changes).notes.join("\n");
    assert!(notes.contains("mac.short_retry_limit has no effect under Minstrel"));
    for key in ["data_rate", "control_rate"] {
        assert!(notes.contains(&format!("radio.{key} has no effect under radio.rate_control")));
    }
}

#[test]
fn free_space_loss_has_the_frequency_of_the_band() {
    // Over 150 m it is 20 log d + 20 log f - 147.552, and a receiver needs -82 dBm.
    for (standard, loss) in [("g", 83.617), ("a", 90.256), ("p", 91.328), ("ax", 90.256)] {
        let checked = on(standard, &["radio.channel=physical", "radio.physical.loss=friis"]);
        let budget = checked.unwrap().scenario.medium.channel.budget().unwrap();
        assert!((budget.tx_power - (loss - 82.0)).abs() < 0.005, "{standard}: {budget:?}");
    }
}

#[test]
#[allow(deprecated)]
fn the_flat_view_names_a_later_standard() {
    let radio = on("p", &[]).unwrap().scenario.radio;
    assert_eq!((radio.standard_name(), radio.timing().sifs.ceil_micros()), ("802.11p", 32));
}
