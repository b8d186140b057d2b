// SPDX-License-Identifier: GPL-2.0-or-later

//! What holds for every declared key, and for the two variants of a scenario.

mod common;

use common::*;
use multihop_core::dcf::Protocol;
use multihop_core::protocol::{self, Entry};
use multihop_core::settings::Domain;
use multihop_study::scenario::reference::sections;

const RINGS: &str = include_str!("../../scenarios/paper-rings.toml");

#[test]
fn every_default_is_within_its_range_and_every_help_is_a_sentence() {
    for section in sections() {
        for setting in section.settings {
            let others = setting.defaults_by_kind.iter().map(|(_, default)| *default);
            for default in others.chain(setting.default) {
                assert!(setting.parse(default).is_ok(), "{}.{}", section.name, setting.key);
            }
            assert!(setting.help.ends_with('.'), "{}.{}", section.name, setting.key);
        }
    }
}

#[test]
fn no_protocol_can_be_named_after_a_key_of_mac() {
    let shared =
        sections().into_iter().filter(|it| it.name == "mac" || it.name.starts_with("mac/"));
    for setting in shared.flat_map(|section| section.settings) {
        let protocol =
            Box::leak(Box::new(Protocol::new(setting.key, "OwnMac", |_, _| Ok(Box::new(())))));
        assert!(protocol::check(&[Entry::Wifi(protocol)]).is_err(), "{}", setting.key);
    }
}

#[test]
fn each_key_that_only_wifi_has_is_refused_on_802_15_4() {
    let wifi_only = sections().into_iter().filter_map(|section| {
        let table = section.name.strip_suffix("/wifi")?.to_owned();
        Some(section.settings.into_iter().map(move |it| format!("{table}.{}", it.key)))
    });
    let others =
        ["radio.sense_range", "radio.physical.noise_figure", "routing.dsr", "routing.aodv", "tcp"];
    let shared = ["mac.queue", "radio.packet_error_rate"];
    for key in wifi_only
        .flatten()
        .chain(others.map(String::from))
        .filter(|key| !shared.contains(&key.as_str()))
    {
        assert_refused(
            check_text(RINGS, &[&format!("{key}=1")]),
            &[&key, "cannot be set on 802.15.4"],
        );
    }
    assert_refused(check_text(RINGS, &["mac.queue=100001"]), &["from 1 to 100000"]);
    assert_refused(
        check_text(RINGS, &["mac.kind=dcf"]),
        &["Use htc-cells, htc, h-name, cl-dna or ns3"],
    );
}

#[test]
fn each_key_that_only_our_macs_obey_gets_a_note_on_the_stock_one() {
    let switches = protocol::type_settings(multihop_core::dcf::TYPE).into_iter();
    let in_mac = sections().into_iter().find(|it| it.name == "mac/wifi").unwrap().settings;
    let keys = switches
        .filter(|it| it.domain == Domain::Switch && in_mac.iter().any(|mac| mac.key == it.key));
    let keys: Vec<_> = keys.map(|setting| setting.key).collect();
    assert!(keys.contains(&"split_retries"));
    for key in keys {
        let checked = chain(&["mac.kind=ns3", &format!("mac.{key}=true")]);
        assert_eq!(checked.notes, [format!("--set: mac.{key} has no effect on the stock MAC")]);
        assert_eq!(checked.scenario, chain(&["mac.kind=ns3"]).scenario);
    }
}

#[test]
#[allow(deprecated)]
fn the_flat_view_of_the_first_release_shows_the_settings_and_takes_changes() {
    let mut scenario =
        chain(&["mac.queue=7", "routing.kind=dsr", "routing.dsr.window=2s"]).scenario;
    assert_eq!((scenario.mac.kind, scenario.mac.queue, scenario.radio.range()), ("smhp", 7, 150.0));
    assert_eq!(scenario.routing.dsr.as_ref().unwrap().get("window"), Some("2000000000"));
    (scenario.mac.queue, scenario.tcp.sack) = (9, false);
    let changed =
        chain(&["mac.queue=9", "routing.kind=dsr", "routing.dsr.window=2s", "tcp.sack=false"]);
    assert_eq!(scenario.to_json(), changed.scenario.to_json());

    let rings =
        check_text(RINGS, &["routing.inward.neighbours=learned", "mac.queue=3"]).unwrap().scenario;
    assert!(rings.radio.wpan && rings.routing.learns() && rings.wpan().is_some());
    assert_eq!((rings.mac.queue, rings.routing.kind), (3, "inward"));
}
