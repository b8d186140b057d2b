// SPDX-License-Identifier: GPL-2.0-or-later

//! Files of traffic, intervals and broadcasts.

mod common;

use common::*;
use multihop_study::Result;
use multihop_study::input::units::BitRate;
use multihop_study::scenario::{Checked, Pattern};
use serde_json::{Value, json};

/// A CBR source with ns-2's defaults, from node 1 to node 0. It has not been started.
const SOURCE: &str = "set udp [new Agent/UDP]\nset sink [new Agent/LossMonitor]\n\
    $ns attach-agent $n1 $udp\n$ns attach-agent $n0 $sink\n$ns connect $sink $udp\n\
    set cbr [new Application/Traffic/CBR]\n$cbr attach-agent $udp\n";

fn with_traffic(text: &str) -> Result<Checked> {
    with_file(text, |path| case("connections", &[&format!("traffic.file={path:?}")]))
}

/// These keys of each flow, as a result has them.
fn flows(checked: &Checked, keys: &[&str]) -> Value {
    let json = checked.scenario.to_json();
    let row = |flow: &Value| keys.iter().map(|key| flow[key].clone()).collect::<Value>();
    json["flows"].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn the_flows_of_cbrgen_follow_those_of_the_scenario() {
    let checked = case("connections", &["flows=[{from=1, to=0, interval='1s', size=9}]"]).unwrap();
    let keys = ["from", "to", "size", "start", "interval", "jitter", "packets", "window"];
    let wanted = json!([
        [1, 0, 9, "0s", "1s", 0.0, null, null],
        [0, 2, 512, "2.5s", "250ms", 0.5, 20, null],
        [2, 1, 512, "8s", null, null, null, 32],
    ]);
    assert_eq!((flows(&checked, &keys), &checked.notes[..]), (wanted, &[][..]));
    assert_eq!(checked.scenario.flows[2].pattern, Pattern::Tcp);
    assert_reads_back(&checked);
}

#[test]
fn a_source_has_the_interval_that_ns_2_gives_it() {
    for (settings, wanted) in [
        ("", json!([210, "3.75ms"])),
        ("$cbr set packetSize_ 1000; $cbr set rate_ 1Mb", json!([1000, "8ms"])),
        ("$cbr set rate_ 64k; $cbr set packetSize_ 80", json!([80, "10ms"])),
        ("$cbr set packetSize_ 500; $cbr set interval_ 20ms", json!([500, "20ms"])),
        ("$cbr set interval_ 0.1; $cbr set packetSize_ 420", json!([420, "200ms"])),
    ] {
        let checked =
            with_traffic(&format!("{SOURCE}{settings}\n$ns at 1 \"$cbr start\"")).unwrap();
        assert_eq!(flows(&checked, &["size", "interval"])[0], wanted, "{settings}");
    }
}

#[test]
fn each_spell_of_a_source_is_a_flow_in_old_files_and_in_written_ones() {
    let times = "$ns at 5 \"$cbr start\"\n$ns at 1 \"$cbr start\"\n$ns at 3 \"$cbr stop\"\n";
    let old = "set cbr [$ns_ create-connection CBR $node_(1) CBR $node_(0) 0]\n";
    let tcp = SOURCE.replace("UDP", "TCP/Newreno").replace("Traffic/CBR", "FTP");
    for source in [SOURCE, old, &tcp] {
        let checked = with_traffic(&format!("{source}{times}")).unwrap();
        let wanted = json!([[1, 0, "1s", "3s"], [1, 0, "5s", null]]);
        assert_eq!(flows(&checked, &["from", "to", "start", "stop"]), wanted, "{source}");
    }
}

#[test]
fn what_a_file_of_traffic_does_not_bring_about_is_told() {
    let started = format!("{SOURCE}$ns at 1 \"$cbr start\"\n");
    for (more, words) in [
        ("$ns at 2 \"$n0 shutdown\"", "no effect, 1 in all. Line 9"),
        ("$udp set ttl_ 1", "no effect, 1 in all. Line 9"),
        ("set ftp [$udp attach-source FTP]", "never run, 1 in all. Line 9"),
    ] {
        assert_noted(&with_traffic(&format!("{started}{more}")).unwrap().notes, &[words]);
    }
    for (old, new, words) in [
        ("$n1", "$n3", &["line 8", "flows.0.from must be a node from 0 to 2"][..]),
        ("Traffic/CBR", "Traffic/Pareto", &["line 8", "application/traffic/pareto"]),
        ("Agent/UDP", "Agent/TCP", &["line 8", "CBR on a UDP agent"]),
        ("$ns connect $sink $udp", "", &["connected to no other"]),
        ("$ns attach-agent $n0 $sink", "", &["attached to no node"]),
        ("$cbr start", "$cdr start", &["line 8", "no line above makes $cdr"]),
        ("$cbr start", "$cbr stop", &["starts no flow"]),
        ("$ns at 1", "$cbr set interval_ 0\n$ns at 1", &["line 8", "above 0"]),
        ("$ns at 1", "$cbr set rate_ 8kB\n$ns at 1", &["capital B"]),
        ("$ns at 1", "for {set i 0} {$i < 9} {incr i} {\n$ns at 1", &["a loop is not run"]),
    ] {
        assert_refused(with_traffic(&started.replace(old, new)), words);
    }
}

#[test]
fn an_interval_takes_the_place_of_the_rate() {
    let mut checked = chain(&["flows.0.interval=20ms", "flows.0.size=160"]);
    assert_eq!(checked.scenario.flows[0].pattern, Pattern::Constant { rate: BitRate(64e3) });
    assert_noted(&checked.notes, &["flows.0.rate has no effect", "has an interval"]);
    assert_reads_back(&checked);
    checked.scenario.flows[0].pattern = Pattern::Constant { rate: BitRate(8e3) };
    assert_eq!(flows(&checked, &["rate", "interval"]), json!([["8kbps", null]]));
}

#[test]
fn a_broadcast_is_one_flow_from_each_source_and_needs_no_path() {
    let checked = chain(&["flows.0.from=1..2", "flows.0.to=broadcast", "radio.range=50m"]);
    let ends: Vec<_> =
        checked.network.connections.iter().map(|it| (it.from, it.is_broadcast())).collect();
    assert_eq!((ends, checked.network.sources_without_path()), (vec![(1, true), (2, true)], 0));
    assert_reads_back(&checked);
    for (change, words) in [
        ("flows.0.pattern=tcp", "one node for TCP"),
        ("flows.0.from=broadcast", "flows.0.from must be a source"),
        ("admission.kind=path-c", "with a broadcast"),
    ] {
        assert_refused(check_text(CHAIN, &["flows.0.to=broadcast", change]), &[words]);
    }
    let rings = include_str!("../../scenarios/rings.toml");
    assert_refused(check_text(rings, &["flows.0.to=broadcast"]), &["must be 0 on 802.15.4"]);
}
