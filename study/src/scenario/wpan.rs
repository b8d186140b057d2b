// SPDX-License-Identifier: GPL-2.0-or-later

//! What a scenario has on 802.15.4: the tables `[mac]`, `[routing]` and `[energy]`.

use multihop_core::dcf;
use multihop_core::htc::{self, Config, Geometry, Inward, Rings, Scheme, Silencing};
use multihop_core::protocol::{STOCK, WpanProtocol};
use multihop_core::settings::{Declared, Setting, Values};
use multihop_core::wpan::wire::MAX_PAYLOAD;
use serde_json::{Map, Value as Json};

use super::energy::Energy;
use super::kinds::{Choice, INWARD};
use super::medium::{Medium, Phy};
use super::technology::{Technology, WPAN};
use super::{Scenario, wifi};
use crate::Result;
use crate::input::Table;
use crate::input::declared::to_json;

/// The one key of Wi-Fi's radio that 802.15.4 has too.
pub(super) const ERROR_RATE: &str = "packet_error_rate";

/// A MAC for 802.15.4, which passes packets inward to a sink. There is no IP.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Wpan {
    /// The name of a [`WpanProtocol`], or [`STOCK`].
    pub kind: &'static str,
    /// The protocol's own settings.
    pub options: Values,
    /// Those that every protocol has.
    pub config: Config,
    /// The routing's.
    pub inward: Inward,
    /// The chance that a reception of unicast data is damaged.
    pub packet_error_rate: f64,
    /// What the radios draw, if that is measured.
    pub energy: Option<Energy>,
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

    /// The keys of `[radio]` that it reads.
    pub(super) fn radio_settings() -> Vec<Setting> {
        wifi::Radio::SETTINGS.iter().filter(|it| it.key == ERROR_RATE).copied().collect()
    }

    /// `root` is the scenario, and `radio` its table `[radio]`.
    pub(super) fn read(
        root: &Table<'_>,
        radio: &Table<'_>,
        medium: &Medium,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let shared = Self::mac_settings();
        let mac = Choice::of_mac(&root.get("mac"), Technology::Wpan, &shared)?;
        let routing = Choice::of_routing(&root.get("routing"), Technology::Wpan, &[])?;
        let wpan = Self {
            kind: mac.kind,
            options: mac.options,
            config: mac.table.values(&shared)?.read(),
            inward: routing.options.read(),
            packet_error_rate: radio.read_only::<wifi::Radio>(ERROR_RATE)?.packet_error_rate,
            energy: Energy::read(&root.get("energy"), WPAN, notes)?,
        };
        let is_in_band = || wpan.options.read::<htc::Settings>().silencing() == Silencing::InBand;
        if wpan.kind == Scheme::Htc.name() && is_in_band() {
            let advice = "htc spends more airtime on its reserves and grants than they save. \
                          htc-cells silences hidden terminals without them";
            notes.push(mac.table.get("kind").error(advice).to_string());
        }
        let unlearnable = |why: &str| {
            let field = routing.table.get(INWARD).within("neighbours");
            field.error(format_args!("cannot be learned here: {why}"))
        };
        match wpan.protocol().map(|it| it.check(&wpan.options, &wpan.node_config())) {
            Some(Err(error)) if error.setting == "learn" => {
                Err(unlearnable(&format!("that {}", error.problem)))
            }
            Some(Err(error)) => Err(mac.table.get(mac.kind).blame(&error)),
            None if wpan.inward.learns() => Err(unlearnable("the stock MAC sends no hellos")),
            None if medium.phy == Phy::Fast => Err(mac
                .table
                .get("kind")
                .error("cannot be ns3 when radio.phy is \"fast\", which serves only our MACs")),
            Some(Ok(())) | None => Ok(wpan),
        }
    }

    /// The protocol, unless the MAC is the stock one.
    pub fn protocol(&self) -> Option<&'static WpanProtocol> {
        WpanProtocol::find(self.kind)
    }

    fn node_config(&self) -> Config {
        let mut config = self.config;
        config.learn = self.inward.learns();
        config
    }

    /// The most bytes in a packet.
    pub(super) fn max_payload(&self) -> u32 {
        self.protocol().map_or(MAX_PAYLOAD, |it| it.max_payload(&self.options))
    }

    /// What a run on so many `rings` takes for granted that a real node could not know.
    pub fn assumptions(&self, rings: usize) -> Vec<&'static str> {
        match self.protocol() {
            Some(protocol) => protocol.assumptions(&self.options, &self.node_config(), rings),
            None => vec![htc::GIVEN_NEIGHBOURS],
        }
    }

    /// Why its nodes will not follow their movements, if they will not.
    pub(super) fn mobility_problem(&self) -> Option<&'static str> {
        match (self.inward.learns(), self.protocol().is_some_and(WpanProtocol::has_cells)) {
            (true, true) => None,
            (true, false) => Some(
                "adds neighbours under this MAC, but takes none away. With mac.kind = \
                 \"htc-cells\" a node changes a relay that has gone",
            ),
            (false, _) => Some(
                "does not change the neighbours and the rings, which are those at the start. Use \
                 mac.kind = \"htc-cells\" with routing.inward.neighbours = \"learned\"",
            ),
        }
    }

    /// The rings of nodes at `positions`, as the nodes will have them.
    pub(super) fn geometry(&self, scenario: &Scenario, positions: &[[f64; 3]]) -> Geometry {
        let Scenario { layout, medium, .. } = scenario;
        if !layout.links.is_empty() {
            let links: Vec<_> =
                layout.links.iter().map(|it| [it.from as u16, it.to as u16]).collect();
            return Geometry::of_links(positions.len(), &links);
        }
        let rule = if self.inward.learns() { Rings::ByHops } else { scenario.rings() };
        Geometry::new(positions, medium.channel.range(), rule)
    }

    /// Its tables, by name.
    pub(super) fn to_json(&self) -> Vec<(&'static str, Map<String, Json>)> {
        let table = |kind: &str, shared: Values, options: Values| {
            let mut table = Map::from_iter([("kind".into(), kind.into())]);
            table.extend(to_json(shared));
            if kind != STOCK {
                table.insert(kind.into(), to_json(options).into());
            }
            table
        };
        let mut tables = vec![
            ("radio", Map::from_iter([(ERROR_RATE.into(), self.packet_error_rate.into())])),
            ("mac", table(self.kind, self.config.values(), self.options.clone())),
            ("routing", table(INWARD, Values::default(), self.inward.values())),
        ];
        tables.extend(self.energy.iter().map(|it| ("energy", to_json(it.values_on(WPAN)))));
        tables
    }
}
