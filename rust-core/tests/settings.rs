// SPDX-License-Identifier: GPL-2.0-or-later

//! Declared settings, and the registry's refusals.

use multihop_core::dcf::Protocol;
use multihop_core::dsr::metric;
use multihop_core::protocol::{self, Entry, WpanProtocol};
use multihop_core::settings::{Declared, Domain, Value, Values};
use multihop_core::{Duration, choices, dcf, settings};

choices! {
    enum Side {
        Left = "left",
        Right = "right",
    }
}

settings! {
    struct Sample {
        /// A choice.
        side: Side = "left", switch_attribute("Right");
        /// A time.
        max_pause: Duration = "245.76ms", time("1us", "1s"), default_for(&[("fast", "2ms")]);
        /// A rate.
        rate: f64 = "5.5Mbps", within(Domain::BitRate(1e3, 1e9)), only(&["fast"]);
    }
}

#[test]
fn values_are_read_in_their_units_and_within_their_ranges() {
    let defaults =
        Sample { side: Side::Left, max_pause: Duration::from_micros(245_760), rate: 5.5e6 };
    assert_eq!(Sample::default(), defaults);
    let read =
        |key, text| Values::parse(Sample::SETTINGS, &[(key, text)]).map(|it| it.read::<Sample>());
    for (text, nanos) in
        [("1s", 1_000_000_000), ("1.5us", 1_500), ("1000", 1_000), ("0.25s", 250_000_000)]
    {
        assert_eq!(read("max_pause", text).unwrap().max_pause.as_nanos(), nanos);
    }
    for text in
        ["", "s", "-1ms", "999ns", "1.0001us", "1.000000001s", "1..2s", "99999999999999999999s"]
    {
        assert_eq!(read("max_pause", text).unwrap_err().setting, "max_pause", "{text}");
    }
    assert_eq!(read("side", "RIGHT").unwrap().side, Side::Right);
    assert_eq!(
        read("side", "up").unwrap_err().to_string(),
        "side must be one of left, right, not \"up\""
    );
    assert!(
        read("rate", "2Gbps").is_err()
            && read("rate", "NaN").is_err()
            && read("slide", "1").is_err()
    );
}

#[test]
fn a_kind_has_its_own_keys_and_defaults() {
    let of = |kind| Values::parse(&Sample::settings_for(&[kind]), &[]).unwrap();
    assert_eq!(of("fast").get("max_pause"), Some(Value::Time(Duration::from_millis(2))));
    assert_eq!(
        (of("fast").get("rate"), of("slow").get("rate")),
        (Some(Value::Number(5.5e6)), None)
    );
}

#[test]
fn every_attribute_reads_back_as_its_default() {
    let own = protocol::entries().flat_map(|entry| entry.settings());
    let all = own.chain(protocol::type_settings(dcf::TYPE)).chain(Sample::SETTINGS.iter().copied());
    for setting in all {
        let default = setting.default_value().unwrap();
        assert_eq!(setting.parse(&setting.attribute_text(default)), Ok(default), "{}", setting.key);
    }
    let side = Sample::SETTINGS[0];
    assert_eq!(
        (&*side.attribute_name(), &*side.attribute_text(Value::Word("right"))),
        ("Right", "true")
    );
}

settings! {
    struct Inherited {
        /// Every Wi-Fi MAC has this attribute.
        short_preamble: bool = false;
    }
}

settings! {
    struct Repeated {
        /// Every 802.15.4 MAC has this key.
        max_be: u32 = 5;
    }
}

settings! {
    struct OutOfRange {
        /// Its default is too large.
        slots: u32 = 9, count(1, 8);
    }
}

const fn plain(name: &'static str, type_name: &'static str) -> Protocol {
    Protocol::new(name, type_name, |_, _| Ok(Box::new(())))
}

const fn wpan(name: &'static str, type_name: &'static str) -> WpanProtocol {
    WpanProtocol::new(name, type_name, |_, _| Ok(Box::new(())))
}

/// A metric with this type of option and this width.
#[derive(Debug, Clone, Copy)]
struct Shaped(u8, usize);

impl metric::Metric for Shaped {
    fn shape(&self) -> metric::Shape {
        let (Self(option, width), probes) = (*self, metric::Probes::None);
        metric::Shape { option, width, per_link: false, probes, needs_our_mac: false }
    }
}

#[test]
fn a_protocol_that_clashes_is_refused_with_the_cause() {
    const CASES: &[(Entry, &str)] = &[
        (Entry::Wifi(&plain("smhp", "OwnMac")), "\"smhp\" cannot be added: that name is taken"),
        (Entry::Wifi(&plain("htc", "OwnMac")), "that name is taken"),
        (Entry::Wpan(&wpan("dcf", "OwnMac")), "that name is taken"),
        (Entry::Metric("etx", metric::ALL[0].1), "that name is taken"),
        // In RFC 4728, these types are a route error and an acknowledgement.
        (Entry::Metric("own", |_| Box::new(Shaped(3, 1))), "Choose one from 8 to 30"),
        (Entry::Metric("own", |_| Box::new(Shaped(32, 1))), "Choose one from 8 to 30"),
        (Entry::Metric("own", |_| Box::new(Shaped(12, 3))), "its width is 3"),
        (Entry::Wifi(&plain("ns3", "OwnMac")), "another meaning in [mac]"),
        (Entry::Wifi(&plain("queue", "OwnMac")), "another meaning in [mac]"),
        (Entry::Wifi(&plain("My.mac", "OwnMac")), "only small letters"),
        (Entry::Wifi(&plain("own", "SmhpMac")), "its type SmhpMac is that of \"smhp\""),
        (Entry::Wifi(&plain("own", "DsrRouting")), "that end in Mac"),
        (Entry::Wpan(&wpan("own", "WpanMac")), "the parent of others"),
        (
            Entry::Wifi(&plain("own", "OwnMac").with_settings::<Inherited>()),
            "ShortPreamble already",
        ),
        (Entry::Wpan(&wpan("own", "OwnMac").with_settings::<Repeated>()), "max_be twice"),
        (
            Entry::Wifi(&plain("own", "OwnMac").with_settings::<OutOfRange>()),
            "the default of slots",
        ),
    ];
    for (entry, words) in CASES {
        let refusal = protocol::check(&[*entry]).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    const OWN: Entry = Entry::Wifi(&plain("own", "OwnMac"));
    assert_eq!(protocol::check(&[OWN]), Ok(()));
    assert!(protocol::check(&[OWN, OWN]).is_err());
}

#[test]
fn added_protocols_are_found_beside_ours() {
    const ADDED: &[Entry] =
        &[Entry::Wpan(&wpan("added", "AddedMac")), Entry::Metric("added", metric::ALL[0].1)];
    assert_eq!([protocol::add(ADDED), protocol::add(ADDED)], [Ok(()), Ok(())]);
    assert_eq!(WpanProtocol::find("added").unwrap().type_name, "AddedMac");
    assert!(multihop_core::dsr::Settings::parse(&[("metric", "added")]).is_ok());
    assert!(protocol::add(&ADDED[..1]).unwrap_err().problem.contains("another list"));
}
