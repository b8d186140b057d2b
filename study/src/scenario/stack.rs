// SPDX-License-Identifier: GPL-2.0-or-later

//! The two variants of a scenario, and the keys that each allows.

use multihop_core::settings::{Declared, Setting};
use serde_json::{Map, Value as Json};

use super::energy::Energy;
use super::flows::Carrier;
use super::kinds::{self, INWARD};
use super::layout::Layout;
use super::medium::{self, Medium};
use super::physical;
use super::technology::{self, Technology, WPAN};
use super::topology::Topology;
use super::wifi::{self, Routes, Wifi};
use super::wpan::{ERROR_RATE, Wpan};
use crate::Result;
use crate::input::Table;
use crate::input::declared::keys;

/// The protocols that the nodes run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Stack {
    /// IP on 802.11.
    Wifi(Box<Wifi>),
    /// A sensor network on 802.15.4.
    Wpan(Wpan),
}

impl Stack {
    /// Reads it and the medium from `root`, which is the scenario.
    pub(super) fn read(
        root: &Table<'_>,
        technology: Technology,
        (topology, layout): (&Topology, &Layout),
        notes: &mut Vec<String>,
    ) -> Result<(Medium, Self)> {
        let mut settings = [technology::Keys::SETTINGS, medium::Keys::SETTINGS].concat();
        settings.extend(match technology {
            Technology::Wifi(_) => wifi::Radio::settings(),
            Technology::Wpan => Wpan::radio_settings(),
        });
        let radio = root.get("radio").table_of(&settings)?;
        radio.values(technology::Keys::SETTINGS)?;
        let medium = Medium::read(&radio, technology, (topology, layout), notes)?;
        let stack = match technology {
            Technology::Wifi(standard) => Self::Wifi(Box::new(Wifi::read(
                root,
                &radio,
                standard,
                (&medium, topology),
                notes,
            )?)),
            Technology::Wpan => Self::Wpan(Wpan::read(root, &radio, &medium, notes)?),
        };
        notes.extend(radio.unused("on a physical channel"));
        Ok((medium, stack))
    }

    /// The Wi-Fi stack, if it is that.
    pub fn wifi(&self) -> Option<&Wifi> {
        if let Self::Wifi(wifi) = self { Some(wifi) } else { None }
    }

    /// The 802.15.4 stack, if it is that.
    pub fn wpan(&self) -> Option<&Wpan> {
        if let Self::Wpan(wpan) = self { Some(wpan) } else { None }
    }

    /// Its `radio.standard`.
    pub fn standard_name(&self) -> &'static str {
        self.technology().standard_name()
    }

    /// Its `mac.kind`.
    pub fn mac_kind(&self) -> &'static str {
        match self {
            Self::Wifi(wifi) => wifi.mac.kind,
            Self::Wpan(wpan) => wpan.kind,
        }
    }

    /// Its `routing.kind`.
    pub fn routing_kind(&self) -> &'static str {
        self.wifi().map_or(INWARD, |wifi| wifi.routing.kind())
    }

    /// The most hops of a route, if the routing has a limit of its own.
    pub(super) fn hop_limit(&self) -> Option<usize> {
        Some(self.wifi()?.routing.dsr()?.max_hops())
    }

    /// What the radios draw, if that is measured.
    pub fn energy(&self) -> Option<&Energy> {
        match self {
            Self::Wifi(wifi) => wifi.energy.as_ref(),
            Self::Wpan(wpan) => wpan.energy.as_ref(),
        }
    }

    /// Why its routes will not follow the nodes' movements, if they will not.
    pub(super) fn mobility_problem(&self) -> Option<&'static str> {
        match self {
            Self::Wifi(wifi) => (wifi.routing.routes == Routes::Static)
                .then_some("does not change static routes, which are those at the start"),
            Self::Wpan(wpan) => wpan.mobility_problem(),
        }
    }

    pub(super) fn carrier(&self) -> Carrier {
        match self {
            Self::Wifi(wifi) => Carrier::Wifi {
                added: wifi.mac.added_bytes(&wifi.radio),
                has_admission: wifi.admission.is_some(),
            },
            Self::Wpan(wpan) => Carrier::Wpan(wpan.max_payload()),
        }
    }

    fn technology(&self) -> Technology {
        self.wifi().map_or(Technology::Wpan, |wifi| Technology::Wifi(wifi.radio.standard))
    }

    /// Its tables and the medium's, by name.
    pub(super) fn to_json(&self, medium: &Medium) -> Map<String, Json> {
        let mut radio = Map::from_iter([("standard".into(), self.standard_name().into())]);
        radio.extend(medium.to_json(self.technology()));
        let mut tables = match self {
            Self::Wifi(wifi) => wifi.to_json(),
            Self::Wpan(wpan) => wpan.to_json(),
        };
        radio.append(&mut tables[0].1);
        tables[0].1 = radio;
        tables.into_iter().map(|(name, table)| (name.into(), table.into())).collect()
    }
}

/// Refuses each setting that only Wi-Fi has. `root` is a scenario on 802.15.4.
pub(super) fn refuse_wifi_keys(root: &Table<'_>) -> Result<()> {
    let wifi_only = |all: &[Setting]| -> Vec<_> {
        all.iter().filter(|it| !Technology::Wpan.has(it)).map(|it| it.key).collect()
    };
    let (mut mac, wpan_mac) = (keys(&wifi::Mac::settings()), keys(&Wpan::mac_settings()));
    mac.retain(|key| !wpan_mac.contains(key));
    let mut radio = keys(&wifi::Radio::settings());
    radio.retain(|key| *key != ERROR_RATE);
    let mut routing = keys(wifi::Routing::SETTINGS);
    routing.extend(kinds::routings().iter().map(|(name, _)| *name).filter(|name| *name != INWARD));
    let tables = [
        (root.get("radio"), wifi_only(medium::Keys::SETTINGS)),
        (root.get("radio"), radio),
        (root.get("radio").within("physical"), wifi_only(physical::Keys::SETTINGS)),
        (root.get("mac"), mac),
        (root.get("routing"), routing),
        (root.place().clone(), vec!["admission", "tcp"]),
    ];
    let mut places =
        tables.iter().flat_map(|(table, keys)| keys.iter().map(|key| table.within(key)));
    match places.find(|field| field.node().is_some()) {
        Some(field) => Err(field.error(format_args!("cannot be set on {WPAN}"))),
        None => Ok(()),
    }
}
