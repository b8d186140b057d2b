// SPDX-License-Identifier: GPL-2.0-or-later

//! Every key that a scenario can have, for the manual and for `multihop list`.

use multihop_core::settings::{Declared, Domain, Setting, Value};
use multihop_core::{dcf, path_c};

use super::kinds::{self, MacKind, RoutingKind};
use super::wifi::{self, admission};
use super::wpan::Wpan;
use super::{
    Energy, Keys, Variation, failures, flows, medium, mobility, physical, technology, topology,
    traffic,
};
use crate::input::declared::written;

/// The keys of one table, or of one part of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Section {
    /// The table's dotted path. A part has a slash and its technology after that.
    pub name: String,
    /// Its keys.
    pub settings: Vec<Setting>,
}

/// Every section. The tables of the MACs that have no settings are left out.
pub fn sections() -> Vec<Section> {
    let plain = Keys::SETTINGS.iter().filter(|setting| setting.domain != Domain::Other);
    let fixed = [
        ("scenario", plain.copied().collect()),
        ("topology", topology::Keys::SETTINGS.to_vec()),
        ("mobility", mobility::Keys::SETTINGS.to_vec()),
        ("failures", failures::Keys::SETTINGS.to_vec()),
        ("radio", [technology::Keys::SETTINGS, medium::Keys::SETTINGS].concat()),
        ("radio/wifi", wifi::Radio::settings()),
        ("radio.physical", [physical::Keys::SETTINGS, Variation::SETTINGS].concat()),
        ("mac", MacKind::SETTINGS.to_vec()),
        ("mac/wifi", wifi::Mac::settings()),
        ("mac/802.15.4", Wpan::mac_settings()),
        ("mac.priority", dcf::Priority::SETTINGS.to_vec()),
        ("routing", RoutingKind::SETTINGS.to_vec()),
        ("routing/wifi", wifi::Routing::SETTINGS.to_vec()),
        ("admission", admission::Keys::SETTINGS.to_vec()),
        ("admission.path-c", path_c::Settings::SETTINGS.to_vec()),
        ("flows", flows::Keys::SETTINGS.to_vec()),
        ("traffic", traffic::Keys::SETTINGS.to_vec()),
        ("energy", Energy::SETTINGS.to_vec()),
        ("tcp", wifi::Tcp::SETTINGS.to_vec()),
    ];
    let within = |table: &'static str, kinds: Vec<kinds::Kind>| {
        kinds.into_iter().map(move |(name, settings)| (format!("{table}.{name}"), settings))
    };
    let all = (fixed.into_iter().map(|(name, settings)| (name.to_owned(), settings)))
        .chain(within("mac", kinds::macs()))
        .chain(within("routing", kinds::routings()));
    let sections = all.map(|(name, settings)| Section { name, settings });
    sections.filter(|section| !section.settings.is_empty()).collect()
}

/// The values of `routing.kind`.
pub fn routing_kinds() -> Vec<&'static str> {
    RoutingKind::SETTINGS[0].words()
}

/// A setting's default in words, with what is written in a scenario between backquotes.
pub fn default_in_words(setting: &Setting) -> String {
    let plain = match (setting.default_note, setting.default, setting.example) {
        (Some(note), ..) => return note.into(),
        (_, Some(default), _) => format!("`{default}`"),
        (.., Some(_)) => "must be given".into(),
        _ => "none".into(),
    };
    let others = setting.defaults_by_kind.iter().map(|(kind, it)| format!("; `{it}` for {kind}"));
    plain + &others.collect::<String>()
}

/// The values that a setting takes, in words. It is empty where the help says that.
pub fn values_in_words(setting: &Setting) -> String {
    let text = |value| match written(setting.domain, value) {
        serde_json::Value::String(text) => text,
        _ => value.to_string(),
    };
    let range = |min, max| format!("{} to {}", text(min), text(max));
    match setting.domain {
        Domain::Switch => "`true`, `false`".into(),
        Domain::Choice(_) => format!("`{}`", setting.words().join("`, `")),
        Domain::Count(min, max) => range(Value::Count(min), Value::Count(max)),
        Domain::Time(min, max) => range(Value::Time(min), Value::Time(max)),
        Domain::BitRate(_, f64::MAX) => "a bit rate".into(),
        Domain::Number(min, max)
        | Domain::BitRate(min, max)
        | Domain::Power(min, max)
        | Domain::Ratio(min, max)
        | Domain::Length(min, max)
        | Domain::Frequency(min, max)
        | Domain::Voltage(min, max)
        | Domain::Current(min, max)
        | Domain::Energy(min, max)
        | Domain::Speed(min, max) => match max {
            f64::MAX => "a number".into(),
            _ => range(Value::Number(min), Value::Number(max)),
        },
        _ => String::new(),
    }
}
