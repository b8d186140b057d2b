// SPDX-License-Identifier: GPL-2.0-or-later

//! `[mac]` on Wi-Fi: the protocol, and the DCF's settings.

use multihop_core::dcf::{Config, ConfigError, PathPosition, Policy, Priority, Scheme};
use multihop_core::multichannel::{
    ATTENTIVE_RADIO, ATTENTIVE_SWITCHES, HALF_DUPLEX_RADIO, RADIO, WAIT_SWITCH,
};
use multihop_core::protocol::{CHANNELS, Protocol, WIDE_SWITCH};
use multihop_core::settings;
use multihop_core::settings::{Declared, Owner, Setting, Value, Values};
use multihop_core::smhp::FALLBACK_SWITCH;
use multihop_core::wifi::{Amendment, Rate};
use serde_json::{Map, Value as Json};

use super::radio::{Radio, RateControl};
use crate::input::declared::to_json;
use crate::input::{ByHand, Field, Table};
use crate::scenario::Phy;
use crate::scenario::kinds::{Choice, MacKind};
use crate::scenario::medium::Channel;
use crate::scenario::technology::Technology;
use crate::scenario::topology::Topology;
use crate::{Error, Result};

/// The channels of 10 MHz in the 5.9 GHz band.
const CHANNELS_OF_P: u8 = 7;

settings! {
    /// The MAC.
    pub struct Mac (Owner::Command) {
        /// Whether every unicast frame follows RTS/CTS.
        rts: bool = false, owner(Owner::Worker),
            default_note("`true` for `rb-mac`, `smhp`, `e-smhp` and `four-channel`, else `false`");
        /// Whether the stock MAC sends several packets in one frame (A-MPDU) and uses TXOPs, as it does
        /// in a script of 802.11n, ac or ax. Our MACs do neither.
        aggregation: bool = false, owner(Owner::Worker);
        /// The table that says how commands are favoured over data.
        priority: ByHand;
    } with {
        /// `ns3`, or the name of a [`Protocol`].
        kind: &'static str = MacKind::default().kind;
        /// The protocol's own settings.
        options: Values = Values::default();
        /// The DCF's settings, without those that the radio decides. [`Self::station`] adds those.
        dcf: Config = Config::default();
    }
}

impl Mac {
    /// The keys that all kinds share.
    pub(in crate::scenario) fn settings() -> Vec<Setting> {
        [Self::SETTINGS, Config::SETTINGS].concat()
    }

    pub(super) fn read(
        field: &Field<'_>,
        radio: &Radio,
        channel: &Channel,
        topology: &Topology,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let technology = Technology::Wifi(radio.standard);
        let Choice { table, kind, options } = Choice::of_mac(field, technology, &Self::settings())?;
        let mut mac = Self { kind, options, ..table.read(&[])? };
        let mut dcf = table.values(Config::SETTINGS)?;
        // The thesis has the window of 802.11b.
        if !table.has("cw_min") && !radio.is_thesis() {
            dcf.set("cw_min", Value::Count(radio.standard.cw_min()));
        }
        let priority = read_priority(&table.get("priority"))?;
        if let Some(protocol) = mac.protocol() {
            mac.rts |= protocol.prefers_rts && !table.has("rts");
            if mac.rts && protocol.chooses_rts {
                let problem = format!(
                    "has no effect on packets that go along the path, since {kind} decides by \
                     itself when to send an RTS"
                );
                notes.push(table.get("rts").error(problem).to_string());
            }
            mac.follow_range(protocol, &table, channel, topology, notes);
            mac.follow_radio(&table.get(kind), notes)?;
        } else {
            check_stock(&table, radio, priority)?;
            dcf = keep_for_stock(dcf, &table, notes);
        }
        mac.check_standard(&table, radio.standard)?;
        note_retry_limits(&dcf, &table, radio, notes);
        mac.dcf = dcf.read();
        mac.dcf.priority = priority;
        mac.note_starved_relays(&table, notes);
        for &rate in radio.data_rates.iter().chain([&radio.data_rate]) {
            mac.policy(&mac.station(radio, rate, None))
                .map_err(|error| mac.blame(field, &error))?;
        }
        Ok(mac)
    }

    /// Refuses what the standard, or the MAC on it, does not have.
    fn check_standard(&self, table: &Table<'_>, standard: Amendment) -> Result<()> {
        if self.aggregation && self.protocol().is_some() {
            Err(table.get("aggregation").error(format_args!(
                "cannot be true for {}, which sends one packet in each frame. Use mac.kind = \"ns3\"",
                self.kind
            )))
        } else if self.aggregation && !standard.has_qos() {
            Err(table.get("aggregation").error(format_args!(
                "cannot be true on {standard}. It needs 802.11n, 802.11ac or 802.11ax"
            )))
        } else if standard == Amendment::P && self.channels() > CHANNELS_OF_P {
            let wanted = format!("at most {CHANNELS_OF_P} on {standard}, which has no more");
            Err(table.get(self.kind).within(CHANNELS).must_be(wanted))
        } else {
            Ok(())
        }
    }

    /// Turns the switch for wide interference on where a chain needs it, or says that it may be needed.
    fn follow_range(
        &mut self,
        protocol: &Protocol,
        table: &Table<'_>,
        channel: &Channel,
        topology: &Topology,
        notes: &mut Vec<String>,
    ) {
        let (range, sense_range) = (channel.range(), channel.sense_range());
        // Only on a chain is it known whether nodes interfere two hops away.
        let is_wide = match topology {
            Topology::Chain { spacing, .. } => {
                Some(range < 2.0 * spacing.0 && 2.0 * spacing.0 <= sense_range)
            }
            _ => None,
        };
        let is_given = table.get(self.kind).within(WIDE_SWITCH).node().is_some();
        if is_wide == Some(true) && protocol.follows_range && !is_given {
            self.options.set(WIDE_SWITCH, Value::Switch(true));
        }
        if self.options.get(WIDE_SWITCH) == Some(Value::Switch(false))
            && sense_range > range
            && is_wide != Some(false)
        {
            let outcome = match self.options.get(FALLBACK_SWITCH) {
                Some(Value::Switch(true)) => "they fall back to RB-MAC",
                _ => "little gets through",
            };
            notes.push(format!(
                "mac.{}.{WIDE_SWITCH} is off, but radio.sense_range is beyond radio.range. Where \
                 nodes interfere two hops away, {outcome} without it",
                self.kind
            ));
        }
    }

    /// Turns on the switches that the attentive radio stands for, or points to that radio where half
    /// duplex runs without them. `field` is the protocol's own table.
    fn follow_radio(&mut self, field: &Field<'_>, notes: &mut Vec<String>) -> Result<()> {
        let is_off = |key: &&str| self.options.get(key) == Some(Value::Switch(false));
        let off: Vec<_> = ATTENTIVE_SWITCHES.into_iter().filter(is_off).collect();
        match self.options.get(RADIO) {
            Some(Value::Word(ATTENTIVE_RADIO)) => {
                if let Some(key) = off.iter().find(|key| field.within(key).node().is_some()) {
                    return Err(field.within(key).error(format_args!(
                        "cannot be false on the {ATTENTIVE_RADIO} radio. Use {RADIO} = \
                         \"{HALF_DUPLEX_RADIO}\""
                    )));
                }
                off.into_iter().for_each(|key| self.options.set(key, Value::Switch(true)));
            }
            Some(Value::Word(HALF_DUPLEX_RADIO)) if !off.is_empty() && self.channels() > 1 => {
                let problem = format!(
                    "is {HALF_DUPLEX_RADIO}, so frames are lost to nodes that are busy on another \
                     channel. \"{ATTENTIVE_RADIO}\" avoids most of that, on the same hardware"
                );
                notes.push(field.within(RADIO).error(problem).to_string());
            }
            _ => {}
        }
        Ok(())
    }

    /// Says if a sender may keep a half-duplex relay from ever forwarding.
    fn note_starved_relays(&self, table: &Table<'_>, notes: &mut Vec<String>) {
        if self.dcf.cw_min == 0
            && self.channels() > 1
            && self.options.get(RADIO) == Some(Value::Word(HALF_DUPLEX_RADIO))
            && self.options.get(WAIT_SWITCH) == Some(Value::Switch(false))
        {
            let problem = "is 0, so a busy sender begins on another channel as soon as its ACK ends. \
                A half-duplex relay may then never get a turn, and forward nothing. Use at least 1";
            notes.push(table.get("cw_min").error(problem).to_string());
        }
    }

    /// The protocol, unless this is the stock MAC.
    pub fn protocol(&self) -> Option<&'static Protocol> {
        Protocol::find(self.kind)
    }

    /// How many channels each node has.
    pub fn channels(&self) -> u8 {
        Protocol::channels_in(&self.options)
    }

    /// The settings of a station that sends data at `rate`, as the simulation will have them.
    pub fn station(&self, radio: &Radio, rate: Rate, path: Option<PathPosition>) -> Config {
        let mut config = self.dcf.clone();
        config.timing = radio.timing();
        config.data_rate = rate;
        config.control_rate = radio.control_rate;
        config.broadcast_rate = radio.broadcast_rate_at(rate);
        config.basic_rates = radio.basic_rates();
        config.rts_threshold = if self.rts { 0 } else { u32::MAX };
        config.channels = self.channels();
        config.path = path;
        config.rates_adapt = radio.adapts();
        if radio.standard.has_qos() {
            config.enable_qos();
        }
        config
    }

    /// Bytes that the protocol adds to each frame.
    pub(in crate::scenario) fn added_bytes(&self, radio: &Radio) -> u32 {
        let policy = self.policy(&self.station(radio, radio.data_rate, None));
        policy.is_ok_and(|policy| policy.radios().shim).into()
    }

    /// Asks the protocol itself whether it can work at such a station.
    pub(in crate::scenario) fn policy(
        &self,
        station: &Config,
    ) -> std::result::Result<Box<dyn Policy>, ConfigError> {
        station.validate()?;
        self.protocol().map_or(Ok(Box::new(())), |it| it.policy_from(&self.options, station))
    }

    /// Reports the protocol's objection under the key of `[mac]` that it concerns.
    pub(in crate::scenario) fn blame(&self, field: &Field<'_>, error: &ConfigError) -> Error {
        let key = if error.setting == "rts_threshold" { "rts" } else { &error.setting };
        if self.options.get(key).is_some() {
            field.within(self.kind).blame(error)
        } else if Self::settings().iter().any(|setting| setting.key == key) {
            field.within(key).error(&error.problem)
        } else {
            field.within("kind").error(format_args!("cannot be {} here: {error}", self.kind))
        }
    }

    pub(super) fn to_json(&self) -> Map<String, Json> {
        let kind = MacKind { kind: self.kind }.values();
        let mut table =
            to_json([kind, self.values(), self.dcf.values()].into_iter().flatten().collect());
        table.insert("priority".into(), to_json(self.dcf.priority.values()).into());
        if self.options.iter().next().is_some() {
            table.insert(self.kind.into(), to_json(self.options.clone()).into());
        }
        table
    }
}

fn read_priority(field: &Field<'_>) -> Result<Priority> {
    let table = field.table_of(Priority::SETTINGS)?;
    let scheme = table.read_only::<Priority>("scheme")?.scheme;
    let priority: Priority = table.read(&[scheme.word()])?;
    if scheme == Scheme::Edca && !priority.per_class_queue {
        return Err(table.get("per_class_queue").must_be("true under edca"));
    }
    Ok(priority)
}

/// Says if retry limits were changed under Minstrel, which has its own.
fn note_retry_limits(dcf: &Values, table: &Table<'_>, radio: &Radio, notes: &mut Vec<String>) {
    for (setting, value) in dcf.iter().filter(|_| radio.rate_control == RateControl::Minstrel) {
        if setting.key.ends_with("retry_limit") && value != setting.default_value() {
            let problem = "has no effect under Minstrel, which has its own limits";
            notes.push(table.get(setting.key).error(problem).to_string());
        }
    }
}

/// Refuses what the stock MAC cannot do.
fn check_stock(table: &Table<'_>, radio: &Radio, priority: Priority) -> Result<()> {
    let refuse = |key, problem| Err(table.get(key).error(problem));
    if radio.is_thesis() {
        refuse(
            "kind",
            "cannot be ns3 when radio.timing is \"thesis\": the stock MAC pads no frames",
        )
    } else if radio.framing.short_preamble {
        refuse(
            "kind",
            "cannot be ns3 with radio.short_preamble: the stock ad hoc MAC never sends one",
        )
    } else if radio.phy == Phy::Fast {
        refuse(
            "kind",
            "cannot be ns3 when radio.phy is \"fast\", which serves only our MACs. Use mac.kind = \"dcf\"",
        )
    } else if radio.phy == Phy::Spectrum
        && radio.standard == Amendment::G
        && !matches!(radio.rate_control, RateControl::Constant | RateControl::Ideal)
    {
        refuse(
            "kind",
            "cannot be ns3 with this radio.rate_control on the spectrum PHY of 802.11g: the stock \
             MAC aborts at its first DSSS frame. Use radio.phy = \"yans\"",
        )
    } else if priority.is_on() {
        refuse("priority", "needs one of our MACs. Use mac.kind = \"dcf\"")
    } else {
        Ok(())
    }
}

/// Leaves out the settings that only our MACs obey, with a note on each that was changed.
fn keep_for_stock(dcf: Values, table: &Table<'_>, notes: &mut Vec<String>) -> Values {
    let is_obeyed = |setting: &Setting| setting.owner == Owner::Worker || setting.serves_stock;
    for (setting, value) in dcf.iter().filter(|(setting, _)| !is_obeyed(setting)) {
        if value != setting.default_value() {
            notes.push(table.get(setting.key).error("has no effect on the stock MAC").to_string());
        }
    }
    dcf.filter(is_obeyed)
}
