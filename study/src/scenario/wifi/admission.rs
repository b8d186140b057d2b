// SPDX-License-Identifier: GPL-2.0-or-later

//! `[admission]`: whether flows must ask before they send.

use multihop_core::path_c::Settings;
use multihop_core::settings::{Declared, Owner};
use multihop_core::wifi::{Amendment, Rate};
use multihop_core::{choices, settings};
use serde_json::{Map, Value as Json};

use super::radio::Radio;
use crate::Result;
use crate::input::declared::to_json;
use crate::input::units::BitRate;
use crate::input::{ByHand, Field};
use crate::scenario::flows::{Endpoint, Flow};
use crate::scenario::limits::MAX_HOPS;

pub(in crate::scenario) const PATH_C: &str = Kind::PathC.word();

choices! {
    pub(in crate::scenario) enum Kind {
        None = "none",
        PathC = "path-c",
    }
}

settings! {
    pub(in crate::scenario) struct Keys (Owner::Command) {
        /// Whether flows must ask before they send.
        kind: Kind = "none";
        /// A list of the rates that chains of one hop, two hops and so on carry.
        capacities: ByHand, default_note("the model's");
        /// The table of Path C's settings.
        path_c: ByHand, key(PATH_C);
    }
}

/// Path C, at each node where flows end.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Admission {
    /// What chains of one hop, two and so on carry. If there are none, the model says.
    pub capacities: Vec<BitRate>,
    /// The protocol's settings.
    pub settings: Settings,
}

impl Admission {
    /// It is `None` for the kind `none`.
    pub(super) fn read(field: &Field<'_>, radio: &Radio) -> Result<Option<Self>> {
        let table = field.table_of(Keys::SETTINGS)?;
        let kind = table.read::<Keys>(&[])?.kind;
        let capacity = |item: &Field<'_>| item.quantity(BitRate(0.0)..=BitRate(1e12)).transpose();
        let capacities = table.get("capacities").list(MAX_HOPS)?.unwrap_or_default();
        let capacities = capacities.iter().filter_map(capacity).collect::<Result<_>>()?;

        let own = table.get(PATH_C).table_of(Settings::SETTINGS)?;
        let mut settings: Settings = own.read(&[])?;
        let mbps = |rate: Rate| f64::from(rate.kbps()) / 1e3;
        if !own.has("data_mbps") {
            settings.data_mbps = mbps(radio.data_rate);
        }
        if !own.has("basic_mbps") {
            settings.basic_mbps = mbps(radio.control_rate);
        }
        settings.validate().map_err(|error| own.place().blame(&error))?;
        Ok((kind == Kind::PathC).then_some(Self { capacities, settings }))
    }

    /// Refuses what it cannot serve. The `longest` path is in hops.
    pub(in crate::scenario) fn check(
        &self,
        field: &Field<'_>,
        radio: &Radio,
        flows: &[Flow],
        longest: usize,
    ) -> Result<()> {
        let refuse = |why| Err(field.within("kind").error(format_args!("cannot be path-c {why}")));
        let (capacities, known) = (field.within("capacities"), self.capacities.len());
        if flows.iter().any(|flow| flow.to == Endpoint::BROADCAST) {
            refuse("with a broadcast, which has no gateway to ask")
        } else if known == 0 && radio.standard != Amendment::B {
            let standard = radio.standard;
            Err(capacities
                .error(format_args!("must be given on {standard}, since the model is of 802.11b")))
        } else if known == 0 && radio.adapts() {
            Err(capacities
                .error("must be given under radio.rate_control, since the model has one rate"))
        } else if (1..longest).contains(&known) {
            Err(capacities.error(format_args!("ends at {known} hops, but a flow has {longest}")))
        } else {
            Ok(())
        }
    }

    pub(super) fn to_json(&self) -> Map<String, Json> {
        Map::from_iter([
            ("kind".into(), PATH_C.into()),
            ("capacities".into(), self.capacities.iter().map(BitRate::to_string).collect()),
            (PATH_C.into(), to_json(self.settings.values()).into()),
        ])
    }
}
