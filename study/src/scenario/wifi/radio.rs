// SPDX-License-Identifier: GPL-2.0-or-later

//! The keys of `[radio]` that only Wi-Fi has.

use multihop_core::dcf::{FrameTiming, Framing};
use multihop_core::settings::{Declared, Owner, Setting};
use multihop_core::wifi::{Amendment, Rate, RateSet, Timing};
use multihop_core::{Duration, choices, settings};
use serde_json::{Map, Value as Json};

use crate::Result;
use crate::input::declared::to_json;
use crate::input::units::{BitRate, Time};
use crate::input::{ByHand, Field, Table};
use crate::scenario::Phy;
use crate::scenario::technology::Technology;

/// The length of frame for which the command's own airtimes are exact. No result rests on them.
const USUAL_LEN: u32 = 1_500;

/// The most rates in a list, which is the most that a standard has.
const MAX_RATES: usize = 12;

/// How long ns-3's PHY takes to detect a preamble, and so to report a carrier.
const PREAMBLE_DETECTION: Duration = Duration::from_micros(4);

choices! {
    /// What chooses the rate of each attempt. Each is one of ns-3's station managers.
    #[non_exhaustive]
    pub enum RateControl {
        /// `ConstantRateWifiManager`.
        Constant = "constant",
        /// `ArfWifiManager`.
        Arf = "arf",
        /// `AarfWifiManager`.
        Aarf = "aarf",
        /// `MinstrelWifiManager`, or from 802.11n on `MinstrelHtWifiManager`.
        Minstrel = "minstrel",
        /// `IdealWifiManager`.
        Ideal = "ideal",
    }
}

settings! {
    /// The PHY.
    pub struct Radio (Owner::Command) {
        /// Which of ns-3's station managers chooses the rates of data and RTS. `arf` and `aarf` do not
        /// work on 802.11n, ac or ax.
        rate_control: RateControl = "constant";
        /// The rate of unicast data.
        data_rate: Rate = "11Mbps", default_note("the standard's fastest");
        /// The rate of RTS.
        control_rate: Rate = "1Mbps", default_note("the standard's control rate");
        /// The rate of CTS and ACK, unless the frame that they answer is slower. Stock ns-3's rule is
        /// the fastest mandatory rate that is not faster, so 11 Mb/s data is acknowledged at 11 Mb/s.
        /// With the stock MAC, this key serves up to 1,000 nodes. 802.11n, ac and ax do not have it.
        ack_rate: Option<Rate>, default_note("stock ns-3's rule");
        /// The rate of broadcasts, such as those of ARP and AODV.
        broadcast_rate: Rate = "1Mbps", default_note("the standard's control rate");
        /// Whether each node broadcasts at its data rate instead.
        broadcast_at_data_rate: bool = false;
        /// A list of rates from which each node draws its own, in place of `data_rate`.
        listed_rates: ByHand, key("data_rates");
        /// Whether `data_rates` are dealt out in equal shares, instead of drawn.
        even_rates: bool = false;
        /// After so many delivered packets, every node draws its rate again.
        redraw_every: Option<u32>, count(1, u32::MAX), default_note("never"), owner(Owner::Worker);
        /// The slot time. It must cover the round trip of the longest hop. Left to itself, stock ns-3
        /// gives ad hoc 802.11g a slot of 20 µs.
        slot: Time = "20us", default_note("the standard's"), time("5us", "1ms"), owner(Owner::Worker);
        /// The chance that a reception of unicast data is damaged, at each receiver on its own.
        packet_error_rate: f64 = 0, number(0.0, 1.0), owner(Owner::Worker);
        /// The chance that a hop loses a packet after its ACK, so that nothing repeats it. The unicast
        /// packets of a routing protocol are lost too. It cannot be used under DSR.
        hop_loss: f64 = 0, number(0.0, 1.0), owner(Owner::Worker);
    } with {
        /// The model of the PHY.
        phy: Phy = Phy::Yans;
        /// The standard.
        standard: Amendment = Amendment::B;
        /// How long frames last.
        framing: Framing = Framing::default();
        /// The rates from which each node takes its own, if any. `data_rate` is then the fastest.
        data_rates: Vec<Rate> = Vec::new();
    }
}

impl Radio {
    /// Its keys.
    pub(in crate::scenario) fn settings() -> Vec<Setting> {
        [Self::SETTINGS, Framing::SETTINGS].concat()
    }

    pub(super) fn read(
        table: &Table<'_>,
        standard: Amendment,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let phy = Phy::read(table, Technology::Wifi(standard))?;
        let mut radio = Self { phy, standard, framing: table.read(&[])?, ..table.read(&[])? };
        if !table.has("slot") {
            radio.slot = Time(standard.timing().slot);
        }
        radio.check_standard(table)?;
        radio.check_rate_control(table)?;
        radio.read_rates(table, notes)?;
        if let Some(&fastest) = radio.data_rates.iter().max_by_key(|rate| rate.kbps()) {
            if table.has("data_rate") && radio.data_rate != fastest {
                let note = table.get("data_rate").error("has no effect beside radio.data_rates");
                notes.push(note.to_string());
            }
            radio.data_rate = fastest;
        }
        if radio.broadcast_at_data_rate {
            radio.broadcast_rate = radio.data_rate;
        }
        radio.check(table).map(|()| radio)
    }

    /// Refuses what the standard does not have.
    fn check_standard(&self, table: &Table<'_>) -> Result<()> {
        let standard = self.standard;
        let refuse = |key, value, why| {
            Err(table.get(key).error(format_args!("cannot be {value} on {standard}, {why}")))
        };
        if self.is_thesis() && standard == Amendment::B {
            refuse("timing", "\"thesis\"", "where the thesis has the standard's")
        } else if self.is_thesis() && standard != Amendment::G {
            refuse("timing", "\"thesis\"", "since that is the thesis's 802.11g")
        } else if self.framing.short_preamble && standard.standard().is_none() {
            refuse("short_preamble", "true", "which has no DSSS frames")
        } else if self.ack_rate.is_some() && standard.has_qos() {
            refuse("ack_rate", "set", "where ns-3 answers at 6, 12 or 24 Mb/s")
        } else if self.broadcast_at_data_rate && standard.has_qos() {
            refuse("broadcast_at_data_rate", "true", "whose broadcasts have the rates of 802.11a")
        } else if matches!(self.rate_control, RateControl::Arf | RateControl::Aarf)
            && standard.has_qos()
        {
            let why = "whose rates ns-3's ARF and AARF lack. Use minstrel or ideal";
            refuse("rate_control", self.rate_control.word(), why)
        } else {
            Ok(())
        }
    }

    /// Refuses what needs a rate that is known beforehand.
    fn check_rate_control(&self, table: &Table<'_>) -> Result<()> {
        let has_rates = table.get("data_rates").list(MAX_RATES)?.is_some_and(|it| !it.is_empty());
        let conflicts = [
            (has_rates, "radio.data_rates"),
            (self.broadcast_at_data_rate, "radio.broadcast_at_data_rate"),
            (self.is_thesis(), "radio.timing = \"thesis\""),
            (
                self.phy == Phy::Spectrum && self.standard == Amendment::B,
                "802.11b on the spectrum PHY, which has the rates of 802.11g too",
            ),
        ];
        match conflicts.into_iter().find(|&(is_there, _)| is_there && self.adapts()) {
            Some((_, what)) => {
                Err(table.get("rate_control").must_be(format_args!("constant with {what}")))
            }
            None => Ok(()),
        }
    }

    /// Gives each rate the standard's own, or its default.
    fn read_rates(&mut self, table: &Table<'_>, notes: &mut Vec<String>) -> Result<()> {
        let standard = self.standard;
        let (data, control) = (standard.data_rates(USUAL_LEN), standard.control_rates());
        let (fastest, usual) = (data[data.len() - 1], standard.control_rate());
        let read = |key, rates| read_rate(&table.get(key), standard, rates);
        let listed = table.get("data_rates").list(MAX_RATES)?.unwrap_or_default();
        let each = listed.iter().filter_map(|item| read_rate(item, standard, &data).transpose());
        self.data_rates = each.collect::<Result<_>>()?;
        if self.adapts() {
            let given = [
                ("data_rate", self.data_rate, fastest),
                ("control_rate", self.control_rate, usual),
            ];
            for (key, rate, default) in given {
                if table.has(key) && rate.kbps() != default.kbps() {
                    notes.push(
                        table.get(key).error("has no effect under radio.rate_control").to_string(),
                    );
                }
            }
            (self.data_rate, self.control_rate) = (fastest, usual);
        } else {
            self.data_rate = read("data_rate", &data)?.unwrap_or(fastest);
        }
        self.broadcast_rate = read("broadcast_rate", &control)?.unwrap_or(usual);
        if self.is_thesis() {
            check_thesis_rate(&table.get("control_rate"))?;
            check_thesis_rate(&table.get("ack_rate"))?;
            (self.control_rate, self.ack_rate) = (Rate::OFDM_6, Some(Rate::OFDM_6));
            return Ok(());
        }
        if !self.adapts() {
            self.control_rate = read("control_rate", &control)?.unwrap_or(usual);
        }
        self.ack_rate = read("ack_rate", &control)?;
        Ok(())
    }

    /// Checks that the rates suit each other.
    fn check(&self, table: &Table<'_>) -> Result<()> {
        let refuse = |key, problem| Err(table.get(key).error(problem));
        let is_listed = !self.data_rates.is_empty();
        let data_rates = || self.data_rates.iter().chain([&self.data_rate]);
        let is_cck = |rate: Rate| !rate.is_ofdm() && rate.kbps() > 2_000;
        if self.redraw_every.is_some() && !is_listed {
            refuse("redraw_every", "needs radio.data_rates to draw from")
        } else if self.even_rates && (!is_listed || self.redraw_every.is_some()) {
            refuse("even_rates", "needs radio.data_rates, without radio.redraw_every")
        } else if self.broadcast_at_data_rate && is_listed && !self.even_rates {
            refuse("broadcast_at_data_rate", "needs radio.even_rates with radio.data_rates")
        } else if self.is_thesis() && !data_rates().all(|rate| rate.is_ofdm()) {
            refuse("timing", "cannot be \"thesis\" with a data rate of 802.11b")
        } else if self.ack_rate.is_some_and(is_cck)
            && data_rates().chain([&self.control_rate]).any(|rate| rate.is_ofdm())
        {
            // Stock ns-3 ranks CCK against OFDM by constellation, and would answer at another rate.
            let wanted = "1Mbps, 2Mbps or an OFDM rate when it answers OFDM frames";
            Err(table.get("ack_rate").must_be(wanted))
        } else {
            Ok(())
        }
    }

    /// The rates preferred for CTS and ACK.
    pub fn basic_rates(&self) -> RateSet {
        self.ack_rate.into_iter().collect()
    }

    /// The rate of the CTS or ACK that answers a frame sent at `rate`.
    pub fn response_rate(&self, rate: Rate) -> Rate {
        match self.ack_rate {
            Some(preferred) if preferred.mode().is_some() && preferred.kbps() <= rate.kbps() => {
                preferred
            }
            _ => rate.response(self.basic_rates()),
        }
    }

    /// Whether a station manager changes the rates in the course of a run.
    pub fn adapts(&self) -> bool {
        self.rate_control != RateControl::Constant
    }

    /// The number of the first channel and its width in MHz, unless that is in the 2.4 GHz band.
    pub fn channel_at_5_ghz(&self) -> Option<(u8, u16)> {
        Technology::Wifi(self.standard).channel_at_5_ghz()
    }

    /// The PHY's times.
    pub fn timing(&self) -> Timing {
        let mut timing = self.framing.applied_to(self.standard.timing());
        (timing.slot, timing.cca_delay) = (self.slot.0, PREAMBLE_DETECTION);
        timing
    }

    /// Whether frames last as long as in the SMHP thesis.
    pub fn is_thesis(&self) -> bool {
        self.framing.timing == FrameTiming::Thesis
    }

    /// The rate of the broadcasts of a node that sends data at `data_rate`.
    pub fn broadcast_rate_at(&self, data_rate: Rate) -> Rate {
        if self.broadcast_at_data_rate { data_rate } else { self.broadcast_rate }
    }

    pub(super) fn to_json(&self) -> Map<String, Json> {
        let mut table = to_json(self.values().into_iter().chain(self.framing.values()).collect());
        table.insert("data_rates".into(), self.data_rates.iter().map(Rate::to_string).collect());
        table
    }
}

/// The one of `rates` that is given. A rate such as 7.3125 Mb/s may be rounded, as tables have it.
fn read_rate(field: &Field<'_>, standard: Amendment, rates: &[Rate]) -> Result<Option<Rate>> {
    let Some(given) = field.quantity(BitRate(f64::MIN)..=BitRate(f64::MAX))? else {
        return Ok(None);
    };
    let slack = if standard == Amendment::Ax { 51e3 } else { 0.0 };
    let is_given = |rate: &Rate| (f64::from(rate.kbps()) * 1e3 - given.0).abs() <= slack;
    rates.iter().copied().find(is_given).map(Some).ok_or_else(|| {
        let rates: Vec<_> = rates.iter().map(Rate::to_string).collect();
        let other = if standard == Amendment::B && Rate::all().any(|rate| is_given(&rate)) {
            ", or set radio.standard = \"802.11g\""
        } else {
            ""
        };
        let purpose = if standard.has_qos() { " for these frames" } else { "" };
        field.error(format_args!(
            "cannot be {given}: {standard} has no such rate{purpose}. Use one of {}{other}",
            rates.join(", ")
        ))
    })
}

/// The thesis's control frames go at 4 Mb/s, which 6 Mb/s frames are padded to imitate.
fn check_thesis_rate(field: &Field<'_>) -> Result<()> {
    match field.quantity(BitRate(f64::MIN)..=BitRate(f64::MAX))? {
        None | Some(BitRate(4e6 | 6e6)) => Ok(()),
        Some(_) => Err(field.must_be("4Mbps, or left out, when radio.timing is \"thesis\"")),
    }
}
