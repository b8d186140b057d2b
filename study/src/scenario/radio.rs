//! `[radio]`: the PHY and the channel.

use multihop_core::wifi::{Rate, RateSet, Standard, Timing};
use serde::{Serialize, Serializer};

use super::physical::Physical;
use super::topology::{MAX_LENGTH, MIN_LENGTH};
use crate::Result;
use crate::input::units::{BitRate, Length, Time};
use crate::input::{Field, Table};

const KEYS: &[&str] = &[
    "standard",
    "phy",
    "channel",
    "range",
    "sense_range",
    "capture",
    "physical",
    "data_rate",
    "control_rate",
    "ack_rate",
    "broadcast_rate",
    "slot",
];

/// The PHY and the channel.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Radio {
    /// 802.11b or 802.11g.
    #[serde(serialize_with = "write_standard")]
    pub standard: Standard,
    /// `yans` or `spectrum`.
    pub phy: &'static str,
    /// How signals spread.
    #[serde(flatten)]
    pub channel: Channel,
    /// The rate of unicast data.
    #[serde(serialize_with = "write_rate")]
    pub data_rate: Rate,
    /// The rate of RTS.
    #[serde(serialize_with = "write_rate")]
    pub control_rate: Rate,
    /// The rate of CTS and ACK, if not by stock ns-3's rule.
    #[serde(serialize_with = "write_optional_rate")]
    pub ack_rate: Option<Rate>,
    /// The rate of broadcasts.
    #[serde(serialize_with = "write_rate")]
    pub broadcast_rate: Rate,
    /// The slot time.
    pub slot: Time,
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

impl Radio {
    pub(super) fn read(field: &Field<'_>, notes: &mut Vec<String>) -> Result<Self> {
        let table = field.table(KEYS)?;
        let (standard, fastest, slowest) =
            match table.get("standard").word(&["802.11b", "802.11g"])? {
                Some("802.11g") => (Standard::G, Rate::OFDM_54, Rate::OFDM_6),
                _ => (Standard::B, Rate::CCK_11, Rate::DSSS_1),
            };
        let rate = |key| read_rate(&table.get(key), standard);
        let slot = table.get("slot").quantity(Time::micros(5)..=Time::micros(1_000))?;
        let radio = Self {
            standard,
            phy: table.get("phy").word(&["yans", "spectrum"])?.unwrap_or("yans"),
            channel: read_channel(&table)?,
            data_rate: rate("data_rate")?.unwrap_or(fastest),
            control_rate: rate("control_rate")?.unwrap_or(slowest),
            ack_rate: rate("ack_rate")?,
            broadcast_rate: rate("broadcast_rate")?.unwrap_or(slowest),
            slot: slot.unwrap_or(Time(standard.timing().slot)),
        };
        // Stock ns-3 ranks CCK against OFDM by constellation, and would answer at another rate.
        let is_cck = |rate: Rate| !rate.is_ofdm() && rate.kbps() > 2_000;
        if radio.ack_rate.is_some_and(is_cck)
            && (radio.data_rate.is_ofdm() || radio.control_rate.is_ofdm())
        {
            let wanted = "1Mbps, 2Mbps or an OFDM rate when it answers OFDM frames";
            return Err(table.get("ack_rate").must_be(wanted));
        }
        notes.extend(table.unused("on a physical channel"));
        Ok(radio)
    }

    /// The rates preferred for CTS and ACK.
    pub fn basic_rates(&self) -> RateSet {
        self.ack_rate.into_iter().collect()
    }

    /// The slot and SIFS.
    pub fn timing(&self) -> Timing {
        let mut timing = self.standard.timing();
        timing.slot = self.slot.0;
        timing
    }

    /// How far a frame is decoded, in metres.
    pub fn range(&self) -> f64 {
        match &self.channel {
            Channel::Range { range, .. } => range.0,
            Channel::Physical { range, sense_range, physical } => {
                physical.budget(*range, *sense_range).range
            }
        }
    }

    /// The standard as scenarios write it.
    pub fn standard_name(&self) -> &'static str {
        standard_name(self.standard)
    }
}

fn read_channel(table: &Table<'_>) -> Result<Channel> {
    let kind = table.get("channel").word(&["range", "physical"])?;
    let range = table.get("range").quantity(MIN_LENGTH..=MAX_LENGTH)?;
    let sense_range = table.get("sense_range").quantity(MIN_LENGTH..=MAX_LENGTH)?;
    // Checked on either channel, so that a study can vary radio.channel alone.
    let physical = Physical::read(&table.get("physical"))?;

    let (channel, decoded) = if kind == Some("physical") {
        let physical = physical.complete(&table.get("range"), range)?;
        let decoded = physical.budget(range, sense_range).range;
        (Channel::Physical { range, sense_range, physical }, decoded)
    } else {
        let range = range.ok_or_else(|| table.get("range").missing("\"150m\""))?;
        let capture = table.get("capture").switch()?.unwrap_or(true);
        (Channel::Range { range, sense_range: sense_range.unwrap_or(range), capture }, range.0)
    };
    if sense_range.is_some_and(|sense_range| sense_range.0 < decoded) {
        let wanted = format!("at least radio.range, which is {}", Length(decoded));
        return Err(table.get("sense_range").must_be(wanted));
    }
    Ok(channel)
}

fn read_rate(field: &Field<'_>, standard: Standard) -> Result<Option<Rate>> {
    let Some(given) = field.quantity(BitRate(f64::MIN)..=BitRate(f64::MAX))? else {
        return Ok(None);
    };
    let is_given = |rate: &Rate| f64::from(rate.kbps()) * 1e3 == given.0;
    standard.rates().find(is_given).map(Some).ok_or_else(|| {
        let rates: Vec<_> = standard.rates().map(|rate| rate.to_string()).collect();
        let other = if Rate::all().any(|rate| is_given(&rate)) {
            ", or set radio.standard = \"802.11g\""
        } else {
            ""
        };
        field.error(format_args!(
            "cannot be {given}: {} has no such rate. Use one of {}{other}",
            standard_name(standard),
            rates.join(", ")
        ))
    })
}

fn standard_name(standard: Standard) -> &'static str {
    match standard {
        Standard::B => "802.11b",
        Standard::G => "802.11g",
    }
}

type Written<S> = std::result::Result<<S as Serializer>::Ok, <S as Serializer>::Error>;

fn write_standard<S: Serializer>(standard: &Standard, serializer: S) -> Written<S> {
    serializer.serialize_str(standard_name(*standard))
}

fn write_rate<S: Serializer>(rate: &Rate, serializer: S) -> Written<S> {
    serializer.collect_str(rate)
}

fn write_optional_rate<S: Serializer>(rate: &Option<Rate>, serializer: S) -> Written<S> {
    rate.map(|rate| rate.to_string()).serialize(serializer)
}
