// SPDX-License-Identifier: GPL-2.0-or-later

//! What a scenario has on 802.15.4: the tables `[mac]` and `[routing]`.

use multihop_core::dcf::{self, ConfigError};
use multihop_core::htc::{Config, Geometry, Inward, Policy, Rings, Settings};
use multihop_core::protocol::WpanProtocol;
use multihop_core::settings::{Declared, Setting, Values};
use serde_json::{Map, Value as Json};

use super::kinds::{Choice, INWARD};
use super::technology::Technology;
use super::topology::Topology;
use crate::Result;
use crate::input::Table;
use crate::input::declared::to_json;

/// A MAC for 802.15.4, which passes packets inward to a sink. There is no IP.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Wpan {
    /// The name of a [`WpanProtocol`].
    pub kind: &'static str,
    /// The protocol's own settings.
    pub options: Values,
    /// Those that every protocol has.
    pub config: Config,
    /// The routing's.
    pub inward: Inward,
}

impl Wpan {
    /// The keys of `[mac]` that all kinds share. A key that Wi-Fi has too has the same range.
    pub(super) fn mac_settings() -> Vec<Setting> {
        let as_on_wifi = |&setting: &Setting| {
            let same = dcf::Config::SETTINGS.iter().find(|it| it.key == setting.key);
            same.map_or(setting, |same| setting.within(same.domain))
        };
        Config::SETTINGS.iter().map(as_on_wifi).collect()
    }

    /// `root` is the scenario.
    pub(super) fn read(root: &Table<'_>) -> Result<Self> {
        let shared = Self::mac_settings();
        let mac = Choice::of_mac(&root.get("mac"), Technology::Wpan, &shared)?;
        let routing = Choice::of_routing(&root.get("routing"), Technology::Wpan, &[])?;
        let config = mac.table.values(&shared)?.read();
        let wpan =
            Self { kind: mac.kind, options: mac.options, config, inward: routing.options.read() };
        match wpan.policy() {
            Ok(_) => Ok(wpan),
            Err(error) if error.setting == "learn" => {
                Err((routing.table.get(INWARD).within("neighbours"))
                    .error(format_args!("cannot be learned here: that {}", error.problem)))
            }
            Err(error) => Err(mac.table.get(mac.kind).blame(&error)),
        }
    }

    /// The protocol.
    ///
    /// # Panics
    ///
    /// If [`kind`](Self::kind) has been changed to a name that none has.
    pub fn protocol(&self) -> &'static WpanProtocol {
        WpanProtocol::find(self.kind).expect("the kind has been checked")
    }

    /// Asks the protocol itself whether it can work with these settings.
    fn policy(&self) -> std::result::Result<Box<dyn Policy>, ConfigError> {
        let mut config = self.config;
        config.learn = self.inward.learns();
        self.protocol().policy(&self.options, &config)
    }

    /// What a run on so many `rings` takes for granted that a real node could not know.
    pub fn assumptions(&self, rings: usize) -> Vec<&'static str> {
        let (settings, learns): (Settings, _) = (self.options.read(), self.inward.learns());
        let of = |it: Box<dyn Policy>| {
            settings.assumptions_with(it.mechanisms(&settings), learns, rings)
        };
        self.policy().map(of).unwrap_or_default()
    }

    /// The rings of nodes at `positions`, as the nodes will have them.
    pub(super) fn geometry(
        &self,
        topology: &Topology,
        positions: &[[f64; 3]],
        range: f64,
    ) -> Geometry {
        let rule = if self.inward.learns() { Rings::ByHops } else { topology.ring_rule() };
        Geometry::new(positions, range, rule)
    }

    /// Its tables, by name.
    pub(super) fn to_json(&self) -> Vec<(&'static str, Map<String, Json>)> {
        let table = |kind: &str, shared: Values, options: Values| {
            let mut table = Map::from_iter([("kind".into(), kind.into())]);
            table.extend(to_json(shared));
            table.insert(kind.into(), to_json(options).into());
            table
        };
        vec![
            ("mac", table(self.kind, self.config.values(), self.options.clone())),
            ("routing", table(INWARD, Values::default(), self.inward.values())),
        ]
    }
}
