// SPDX-License-Identifier: GPL-2.0-or-later

//! The keys of `[radio]` that say how signals spread, for either technology.

use std::f64::consts::PI;

use multihop_core::settings::{Declared, Owner};
use multihop_core::{choices, settings};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json};

use super::layout::Layout;
use super::limits::{DISTANCE, MAX_FAST_NODES, MAX_LENGTH, MAX_NODES, MIN_LENGTH};
use super::physical::{self, LinkBudget, Physical};
use super::technology::{Technology, WIFI};
use super::topology::Topology;
use super::variation::{Fading, Variation};
use crate::Result;
use crate::input::declared::to_json;
use crate::input::units::{Frequency, Length};
use crate::input::{ByHand, Table};

choices! {
    pub(super) enum Kind {
        Range = "range",
        Physical = "physical",
    }
}

choices! {
    /// A model of the PHY.
    #[non_exhaustive]
    pub enum Phy {
        /// ns-3's `YansWifiPhy`.
        Yans = "yans",
        /// ns-3's `SpectrumWifiPhy`, or on 802.15.4 its `LrWpanPhy`.
        Spectrum = "spectrum",
        /// Our own fast radio.
        Fast = "fast",
    }
}

impl Phy {
    /// `radio` is the table `[radio]`.
    pub(super) fn read(radio: &Table<'_>, technology: Technology) -> Result<Self> {
        match (radio.read_only::<Keys>("phy")?.phy, technology) {
            (Self::Yans, Technology::Wpan) if radio.has("phy") => {
                Err(radio.get("phy").must_be("\"spectrum\" or \"fast\" on 802.15.4"))
            }
            (Self::Yans, Technology::Wpan) => Ok(Self::Spectrum),
            (phy, _) => Ok(phy),
        }
    }

    /// The most nodes that a scenario may have on it.
    pub fn most_nodes(self) -> u32 {
        if self == Self::Fast { MAX_FAST_NODES } else { MAX_NODES }
    }
}

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// The model of the PHY: one of ns-3's two, or our [fast radio](fast-radio.md). On 802.15.4,
        /// ns-3's only one is `spectrum`, which is then the default.
        phy: Phy = "yans";
        /// Whether the channel is a disc, or has path loss and SINR.
        channel: Kind = "range";
        /// How far a frame is decoded. A range channel needs it.
        range: Option<Length>, within(DISTANCE);
        /// On a random topology, in place of `range`: the range is that at which a node would have
        /// so many neighbours on an endless plane.
        density_factor: Option<f64>, number(0.0, 1e4);
        /// What the range from `density_factor` is multiplied by.
        range_multiplier: f64 = 1, number(0.01, 100.0);
        /// How far a signal is sensed.
        sense_range: Option<Length>, within(DISTANCE), default_note("`range`"), only(&[WIFI]);
        /// Whether the PHY may decode a frame that another overlaps. If not, any overlap destroys it.
        capture: bool = true, only(&[Kind::Range.word()]);
        /// Whether a signal is passed only to the PHYs that are near enough to notice it. That saves
        /// time, and changes only the result's `events`. It cannot be done under fading. The fast radio
        /// always does it.
        prune: bool = true;
        /// The table of the physical channel's settings.
        physical: ByHand;
    }
}

/// How signals spread.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "channel", rename_all = "lowercase")]
#[allow(missing_docs)] // The fields are the keys of the scenario reference.
pub enum Channel {
    /// Equal power up to a distance, and none beyond.
    Range { range: Length, sense_range: Length, capture: bool },
    /// Path loss and SINR. A range that is not given follows from the powers.
    Physical { range: Option<Length>, sense_range: Option<Length>, physical: Physical },
}

impl Channel {
    /// How far a frame is decoded, in metres.
    pub fn range(&self) -> f64 {
        match self {
            Self::Range { range, .. } => range.0,
            Self::Physical { range, sense_range, physical } => {
                physical.budget(*range, *sense_range).range
            }
        }
    }

    /// How far a signal is sensed, in metres.
    pub fn sense_range(&self) -> f64 {
        match self {
            Self::Range { sense_range, .. }
            | Self::Physical { sense_range: Some(sense_range), .. } => sense_range.0,
            Self::Physical { .. } => self.range(),
        }
    }

    /// The powers, if it is a physical channel.
    pub fn budget(&self) -> Option<LinkBudget> {
        match self {
            Self::Range { .. } => None,
            Self::Physical { range, sense_range, physical } => {
                Some(physical.budget(*range, *sense_range))
            }
        }
    }
}

/// The channel, and how it is simulated.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Medium {
    /// The model of the PHY.
    #[serde(serialize_with = "as_word")]
    pub phy: Phy,
    /// How signals spread.
    #[serde(flatten)]
    pub channel: Channel,
    /// Whether signals are kept from the PHYs that would ignore them, where that changes nothing.
    pub prune: bool,
    /// The fading and shadowing of a physical channel.
    #[serde(skip)]
    pub variation: Variation,
}

impl Medium {
    /// `radio` is the table `[radio]`.
    pub(super) fn read(
        radio: &Table<'_>,
        technology: Technology,
        (topology, layout): (&Topology, &Layout),
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let kind = radio.read_only::<Keys>("channel")?.channel;
        let keys: Keys = radio.read(&[WIFI, kind.word()])?;
        // Checked on either channel, so that a study can vary radio.channel alone.
        let table = radio
            .get("physical")
            .table_of(&[physical::Keys::SETTINGS, Variation::SETTINGS].concat())?;
        let physical = Physical::read(&table, technology, notes)?;
        let variation = read_variation(&table, kind, notes)?;
        let channel = match kind {
            _ if !layout.links.is_empty() => of_links(radio, &keys, notes)?,
            Kind::Physical => {
                let range = read_range(radio, &keys, topology, notes)?;
                let physical = physical.complete(&radio.get("range"), range, technology)?;
                notes.extend(physical.noise_note(radio, range));
                Channel::Physical { range, sense_range: keys.sense_range, physical }
            }
            Kind::Range => {
                let range = read_range(radio, &keys, topology, notes)?;
                let range = range.ok_or_else(|| radio.get("range").missing("\"150m\""))?;
                let sense_range = keys.sense_range.unwrap_or(range);
                Channel::Range { range, sense_range, capture: keys.capture }
            }
        };
        if channel.sense_range() < channel.range() {
            let wanted = format!("at least radio.range, which is {}", Length(channel.range()));
            return Err(radio.get("sense_range").must_be(wanted));
        }
        let phy = Phy::read(radio, technology)?;
        if topology.nodes() > phy.most_nodes() {
            return Err(radio.get("phy").error(format_args!(
                "must be \"fast\" for the topology's {} nodes: ns-3's PHYs serve up to {MAX_NODES}",
                topology.nodes()
            )));
        }
        if phy == Phy::Fast && !keys.prune {
            notes.push(radio.get("prune").error("has no effect on the fast radio").to_string());
        }
        Ok(Self { phy, channel, prune: keys.prune, variation })
    }

    /// Its part of `[radio]`.
    pub(super) fn to_json(&self, technology: Technology) -> Map<String, Json> {
        let Ok(Json::Object(mut table)) = serde_json::to_value(self) else {
            unreachable!("a struct is written as a table")
        };
        for lacking in Keys::SETTINGS.iter().filter(|setting| !technology.has(setting)) {
            table.shift_remove(lacking.key);
        }
        if self.channel.range() == 0.0 {
            table.retain(|key, _| !DISTANCE_KEYS.contains(&key.as_str()));
        }
        if let Some(Json::Object(physical)) = table.get_mut("physical") {
            if let Channel::Physical { physical: Physical { frequency, .. }, .. } = self.channel
                && frequency != technology.frequency()
            {
                physical.insert("frequency".into(), Frequency(frequency).to_string().into());
            }
            physical.extend(to_json(self.variation.values()));
            for lacking in physical::Keys::SETTINGS.iter().filter(|it| !technology.has(it)) {
                physical.shift_remove(lacking.key);
            }
        }
        table
    }
}

/// The keys that mean nothing where links are given.
const DISTANCE_KEYS: [&str; 4] = ["range", "sense_range", "density_factor", "range_multiplier"];

/// The channel under a table of links. It is like a range channel, and its range is given as 0.
fn of_links(radio: &Table<'_>, keys: &Keys, notes: &mut Vec<String>) -> Result<Channel> {
    if keys.channel == Kind::Physical {
        return Err(radio
            .get("channel")
            .error("cannot be physical on a topology of links, which has no distances"));
    }
    let given = DISTANCE_KEYS.into_iter().filter(|key| radio.has(key));
    notes.extend(
        given.map(|key| radio.get(key).error("has no effect on a topology of links").to_string()),
    );
    Ok(Channel::Range { range: Length(0.0), sense_range: Length(0.0), capture: keys.capture })
}

/// `table` is `[radio.physical]`.
fn read_variation(table: &Table<'_>, kind: Kind, notes: &mut Vec<String>) -> Result<Variation> {
    let variation: Variation = table.read(&[])?;
    let is_fading = variation.fading != Fading::None;
    if variation.fading_m.is_some() && !is_fading {
        notes.push(table.get("fading_m").error("has no effect without fading").to_string());
    }
    if kind == Kind::Physical {
        return Ok(variation);
    }
    let asked = [
        ("fading", is_fading),
        ("shadowing", variation.shadowing.0 > 0.0),
        ("frequency", table.has("frequency")),
    ];
    let asked = asked.into_iter().filter(|&(_, is_asked)| is_asked);
    let problem = "has no effect unless radio.channel is physical";
    notes.extend(asked.map(|(key, _)| table.get(key).error(problem).to_string()));
    Ok(Variation::default())
}

fn as_word<S: Serializer>(phy: &Phy, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(phy.word())
}

/// The range as given, or the one at which a node has `density_factor` neighbours on an endless plane.
fn read_range(
    radio: &Table<'_>,
    keys: &Keys,
    topology: &Topology,
    notes: &mut Vec<String>,
) -> Result<Option<Length>> {
    let Some(factor) = keys.density_factor else {
        if radio.has("range_multiplier") {
            return Err(radio.get("range_multiplier").error("needs radio.density_factor"));
        }
        return Ok(keys.range);
    };
    let Topology::Random { nodes, side, .. } = *topology else {
        return Err(radio.get("density_factor").error("needs a random topology"));
    };
    notes.extend(keys.range.map(|_| {
        radio.get("range").error("has no effect beside radio.density_factor").to_string()
    }));
    let metres = keys.range_multiplier * side.0 * ((factor + 1.0) / (PI * f64::from(nodes))).sqrt();
    Ok(Some(Length(((metres * 1e3).round() / 1e3).clamp(MIN_LENGTH.0, MAX_LENGTH.0))))
}
