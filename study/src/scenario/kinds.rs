// SPDX-License-Identifier: GPL-2.0-or-later

//! `mac.kind` and `routing.kind`, and the table of settings that each kind has under its name.
//!
//! The tables of the kinds that are not chosen are checked too, since a study may switch to them.

use multihop_core::protocol::{self, Entry, STOCK};
use multihop_core::settings::{Declared, Owner, Setting, Values};
use multihop_core::{dsr, htc, settings};

use super::stock_routing;
use super::technology::{Technology, WPAN};
use crate::Result;
use crate::input::declared::keys;
use crate::input::{Field, Table};

pub(super) const STATIC: &str = "static";
pub(super) const DSR: &str = "dsr";
pub(super) const INWARD: &str = "inward";

settings! {
    pub(super) struct MacKind (Owner::Command) {
        /// The MAC. `ns3` is stock ns-3's own.
        kind: &'static str = "dcf", default_for(&[(WPAN, "htc")]), words_from(mac_names);
    }
}

settings! {
    pub(super) struct RoutingKind (Owner::Command) {
        /// How packets find their way. `static` routes are the shortest paths over good links, and `inward` is
        /// the routing of 802.15.4.
        kind: &'static str = "static", default_for(&[(WPAN, INWARD)]), words_from(routing_names);
    }
}

settings! {
    pub(super) struct StaticRouting (Owner::Command) {
        /// Whether routes keep off [poor links](channels.md#poor-links). If not, they are the shortest
        /// paths over all links in range.
        avoid_poor_links: bool = true;
    }
}

/// A kind's name, and its own settings.
pub(super) type Kind = (&'static str, Vec<Setting>);

/// Every MAC but the stock one.
pub(super) fn macs() -> Vec<Kind> {
    protocol::entries().filter(Entry::is_mac).map(|it| (it.name(), it.settings())).collect()
}

/// Every routing.
pub(super) fn routings() -> Vec<Kind> {
    let stock = stock_routing::ALL.iter().map(|it| (it.name, it.settings));
    let ours = [(DSR, dsr::Settings::SETTINGS), (INWARD, htc::Inward::SETTINGS)];
    let all = [(STATIC, StaticRouting::SETTINGS)].into_iter().chain(stock).chain(ours);
    all.map(|(name, settings)| (name, settings.to_vec())).collect()
}

fn mac_names() -> Vec<&'static str> {
    [STOCK].into_iter().chain(macs().into_iter().map(|(name, _)| name)).collect()
}

fn routing_names() -> Vec<&'static str> {
    routings().into_iter().map(|(name, _)| name).collect()
}

/// What `[mac]` or `[routing]` chooses.
#[derive(Debug)]
pub(super) struct Choice<'a> {
    /// The whole table.
    pub(super) table: Table<'a>,
    pub(super) kind: &'static str,
    /// The values of the kind's own settings.
    pub(super) options: Values,
}

impl<'a> Choice<'a> {
    /// Reads `[mac]`, which may also have the `shared` settings.
    pub(super) fn of_mac(
        field: &Field<'a>,
        technology: Technology,
        shared: &[Setting],
    ) -> Result<Self> {
        let table = open(field, shared, &macs())?;
        let MacKind { kind } = table.read(&[technology.standard_name()])?;
        let is_wpan = |name| matches!(protocol::find_mac(name), Some(Entry::Wpan(_)));
        if kind != STOCK && is_wpan(kind) != (technology == Technology::Wpan) {
            let hint = if technology == Technology::Wpan {
                let names: Vec<_> = mac_names().into_iter().filter(|it| is_wpan(it)).collect();
                format!("Use {} or {STOCK}", names.join(", "))
            } else {
                format!("Set radio.standard = \"{WPAN}\"")
            };
            let standard = technology.standard_name();
            return Err(table
                .get("kind")
                .error(format_args!("cannot be {kind} on {standard}. {hint}")));
        }
        Self::among(table, kind, &macs())
    }

    /// Reads `[routing]`, which may also have the `shared` settings.
    pub(super) fn of_routing(
        field: &Field<'a>,
        technology: Technology,
        shared: &[Setting],
    ) -> Result<Self> {
        let table = open(field, shared, &routings())?;
        let RoutingKind { kind } = table.read(&[technology.standard_name()])?;
        if (kind == INWARD) != (technology == Technology::Wpan) {
            return Err(table.get("kind").error(format_args!(
                "cannot be {kind} here: {INWARD} is the routing of {WPAN}, and only of that"
            )));
        }
        Self::among(table, kind, &routings())
    }

    fn among(table: Table<'a>, kind: &'static str, kinds: &[Kind]) -> Result<Self> {
        let mut options = Values::default();
        for (name, settings) in kinds {
            let values = table.get(name).values(settings)?;
            if *name == kind {
                options = values;
            }
        }
        Ok(Self { table, kind, options })
    }
}

fn open<'a>(field: &Field<'a>, shared: &[Setting], kinds: &[Kind]) -> Result<Table<'a>> {
    let names = kinds.iter().map(|(name, _)| *name).collect();
    field.table(&[vec!["kind"], keys(shared), names].concat())
}
