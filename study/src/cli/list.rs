// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop list`: the protocols of this build, and the keys of a scenario's tables.

use multihop_core::dsr::metric;
use multihop_core::protocol::{self, Entry, STOCK};
use multihop_core::settings::Setting;
use serde_json::{Value as Json, json};

use super::{print, print_json};
use crate::input::suggestion;
use crate::scenario::WPAN;
use crate::scenario::reference::{self, default_in_words, values_in_words};
use crate::{Error, Result};

const WIFI: &str = "wifi";

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A table whose keys to list, such as radio or mac.smhp
    table: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn main(args: &Args) -> Result<()> {
    let Some(table) = &args.table else {
        return if args.json { print_json(&protocols()) } else { print(&overview()) };
    };
    let settings = settings_of(table)?;
    if args.json {
        return print_json(&settings.iter().map(describe).collect::<Vec<_>>());
    }
    print(&settings.iter().map(explain).collect::<Vec<_>>().join("\n").replace('`', ""))
}

/// The table that a section is part of.
fn table_of(section: &reference::Section) -> &str {
    section.name.split('/').next().unwrap_or_default()
}

fn table_names() -> Vec<String> {
    let mut names: Vec<_> =
        reference::sections().iter().map(|it| table_of(it).to_owned()).collect();
    names.dedup();
    names
}

fn settings_of(table: &str) -> Result<Vec<Setting>> {
    let sections = reference::sections().into_iter();
    let found = sections.filter(|section| table_of(section).eq_ignore_ascii_case(table));
    let settings: Vec<_> = found.flat_map(|section| section.settings).collect();
    if !settings.is_empty() {
        return Ok(settings);
    }
    let names = table_names();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let hint = suggestion(table, &names).map(|name| format!(" Did you mean {name}?"));
    Err(Error::Input(format!(
        "no table {table:?} has keys.{} The tables are: {}",
        hint.unwrap_or_default(),
        names.join(", ")
    )))
}

fn explain(setting: &Setting) -> String {
    let (default, values) = (default_in_words(setting), values_in_words(setting));
    let mut lines =
        vec![setting.key.to_owned(), setting.help.into(), format!("Default: {default}")];
    lines.extend((!values.is_empty()).then(|| format!("Values: {values}")));
    lines.extend(
        (!setting.kinds.is_empty()).then(|| format!("Applies to: {}", setting.kinds.join(", "))),
    );
    lines.join("\n  ") + "\n"
}

fn describe(setting: &Setting) -> Json {
    json!({
        "key": setting.key,
        "default": setting.default,
        "values": values_in_words(setting).replace('`', ""),
        "applies_to": setting.kinds,
        "help": setting.help,
    })
}

fn protocols() -> Json {
    let stock = json!({
        "name": STOCK, "type": "ns3::AdhocWifiMac", "technology": WIFI, "needs_path": false, "settings": [],
    });
    let ours = protocol::entries().filter_map(|entry| {
        Some(json!({
            "name": entry.name(),
            "type": format!("ns3::multihop::{}", entry.type_name()?),
            "technology": if let Entry::Wifi(_) = entry { WIFI } else { WPAN },
            "needs_path": matches!(entry, Entry::Wifi(protocol) if protocol.needs_path),
            "settings": entry.settings().iter().map(describe).collect::<Vec<_>>(),
        }))
    });
    let named = |names: Vec<&str>| {
        names.into_iter().map(|name| json!({ "name": name })).collect::<Vec<_>>()
    };
    json!({
        "macs": Vec::from_iter([stock].into_iter().chain(ours)),
        "routings": named(reference::routing_kinds()),
        "metrics": named(metric::names()),
    })
}

fn overview() -> String {
    let macs = |is_wanted: fn(&Entry) -> bool| {
        protocol::entries().filter(is_wanted).map(|it| it.name()).collect::<Vec<_>>().join(", ")
    };
    format!(
        "mac.kind on Wi-Fi:     {STOCK}, {}\n\
         mac.kind on 802.15.4:  {STOCK}, {}\n\
         routing.kind:          {}\n\
         routing.dsr.metric:    {}\n\n\
         multihop list TABLE explains the keys of one of these tables:\n{}\n",
        macs(|entry| matches!(entry, Entry::Wifi(_))),
        macs(|entry| matches!(entry, Entry::Wpan(_))),
        reference::routing_kinds().join(", "),
        metric::names().join(", "),
        table_names().join(", ")
    )
}
