// SPDX-License-Identifier: GPL-2.0-or-later

//! Scenarios on 802.15.4.

mod common;

use common::{assert_reads_back, assert_refused, check_text};

const RINGS: &str = include_str!("../../scenarios/rings.toml");
const LEARNED: &str = "routing.inward.neighbours=learned";

#[test]
fn what_wifi_has_too_is_kept_in_the_result() {
    for kind in ["mac.kind=htc-cells", "mac.kind=ns3"] {
        let changes = [
            kind,
            "radio.packet_error_rate=0.25",
            "failures=[{node=3, at='1s', until='2s'}]",
            "mobility.kind=waypoint",
            "energy.sleep_current=20uA",
        ];
        let checked = check_text(RINGS, &changes).unwrap();
        let json = checked.scenario.to_json();
        assert_eq!(json["radio"]["packet_error_rate"], 0.25);
        assert_eq!(json["energy"]["rx_current"], "18.8mA");
        assert_eq!(json["failures"][0]["until"], "2s");
        assert_reads_back(&checked);
    }
}

#[test]
fn movement_gets_a_note_unless_the_nodes_can_follow_it() {
    let has_note = |changes: &[&str]| {
        let checked = check_text(RINGS, &[changes, &["mobility.kind=waypoint"]].concat()).unwrap();
        checked.notes.iter().any(|note| note.contains("htc-cells"))
    };
    assert!(
        has_note(&[])
            && has_note(&[LEARNED, "mac.kind=htc", "mac.htc.silencing=off"])
            && !has_note(&[LEARNED])
    );
}

#[test]
fn htc_points_to_cells_only_where_it_pays_for_its_silence() {
    let has_note = |silencing: &str| {
        let changes = ["mac.kind=htc", &format!("mac.htc.silencing={silencing}")];
        check_text(RINGS, &changes).unwrap().notes.iter().any(|note| note.contains("htc-cells"))
    };
    assert_eq!(["in-band", "ideal", "off"].map(has_note), [true, false, false]);
}

#[test]
fn a_link_that_leads_one_way_makes_no_neighbours() {
    let changes = [
        "topology={kind='links', links=[[0, 1, 1], [1, 2, 0.9], [2, 0, 1, 0]]}",
        "flows=[{from=2, to=0, rate='1kbps', size=33}]",
    ];
    assert_eq!(check_text(RINGS, &changes).unwrap().network.connections[0].path, [2, 1, 0]);
}

#[test]
fn what_a_mac_cannot_do_is_refused() {
    for (changes, words) in [
        (&["flows.0.size=115"][..], "1 to 114"),
        (&["mac.kind=htc", "mac.htc.name_origin=true", "flows.0.size=115"], "1 to 114"),
        (&["mac.kind=ns3", "radio.phy=fast"], "serves only our MACs"),
        (&["mac.kind=ns3", LEARNED], "sends no hellos"),
        (&["mac.kind=h-name", "mac.h-name.access=unslotted"], "must be slotted"),
    ] {
        assert_refused(check_text(RINGS, changes), &[words]);
    }
    let on_wifi =
        check_text(include_str!("../../scenarios/chain.toml"), &["energy.sleep_current=1mA"]);
    assert_refused(on_wifi, &["sleep_current"]);
}
