// SPDX-License-Identifier: GPL-2.0-or-later

//! The keys of `[radio]` that only Wi-Fi has.

use multihop_core::dcf::{FrameTiming, Framing};
use multihop_core::settings::{Declared, Owner, Setting};
use multihop_core::wifi::{Rate, RateSet, Standard, Timing};
use multihop_core::{Duration, choices, settings};
use serde_json::{Map, Value as Json};

use crate::Result;
use crate::input::declared::to_json;
use crate::input::units::{BitRate, Time};
use crate::input::{ByHand, Field, Table};
use crate::scenario::technology::{Name, Technology};

const G: &str = Name::G.word();

/// How long ns-3's PHY takes to detect a preamble, and so to report a carrier.
const PREAMBLE_DETECTION: Duration = Duration::from_micros(4);

choices! {
    /// One of ns-3's models of the PHY.
    #[non_exhaustive]
    pub enum Phy {
        /// `YansWifiPhy`.
        Yans = "yans",
        /// `SpectrumWifiPhy`.
        Spectrum = "spectrum",
    }
}

settings! {
    /// The PHY.
    pub struct Radio (Owner::Command) {
        /// Which of ns-3's models the PHY is.
        phy: Phy = "yans", owner(Owner::Worker);
        /// The rate of unicast data.
        data_rate: Rate = "11Mbps", default_for(&[(G, "54Mbps")]);
        /// The rate of RTS.
        control_rate: Rate = "1Mbps", default_for(&[(G, "6Mbps")]);
        /// The rate of CTS and ACK, unless the frame that they answer is slower. Stock ns-3's rule is
        /// the fastest mandatory rate that is not faster, so 11 Mb/s data is acknowledged at 11 Mb/s.
        /// With the stock MAC, this key serves up to 1,000 nodes.
        ack_rate: Option<Rate>, default_note("stock ns-3's rule");
        /// The rate of broadcasts, such as those of ARP and AODV.
        broadcast_rate: Rate = "1Mbps", default_for(&[(G, "6Mbps")]);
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
        slot: Time = "20us", default_for(&[(G, "9us")]), time("5us", "1ms"), owner(Owner::Worker);
        /// The chance that a reception of unicast data is damaged, at each receiver on its own.
        packet_error_rate: f64 = 0, number(0.0, 1.0), owner(Owner::Worker);
        /// The chance that a hop loses a packet after its ACK, so that nothing repeats it. It cannot
        /// be used under DSR.
        hop_loss: f64 = 0, number(0.0, 1.0), owner(Owner::Worker);
    } with {
        /// 802.11b or 802.11g.
        standard: Standard = Standard::B;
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
        standard: Standard,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let framing: Framing = table.read(&[])?;
        let data_rates = read_rates(&table.get("data_rates"), standard)?;
        let standard_name = Technology::Wifi(standard).standard_name();
        let mut radio = Self { standard, framing, data_rates, ..table.read(&[standard_name])? };
        if radio.is_thesis() && standard == Standard::B {
            let problem = "cannot be \"thesis\" on 802.11b, where the thesis has the standard's";
            return Err(table.get("timing").error(problem));
        }
        for key in ["data_rate", "broadcast_rate"] {
            read_rate(&table.get(key), standard)?;
        }
        for key in ["control_rate", "ack_rate"] {
            match radio.is_thesis() {
                true => check_thesis_rate(&table.get(key))?,
                false => drop(read_rate(&table.get(key), standard)?),
            }
        }
        if radio.is_thesis() {
            (radio.control_rate, radio.ack_rate) = (Rate::OFDM_6, Some(Rate::OFDM_6));
        }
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
            Technology::Wifi(standard).standard_name(),
            rates.join(", ")
        ))
    })
}

fn read_rates(field: &Field<'_>, standard: Standard) -> Result<Vec<Rate>> {
    let items = field.list(Rate::all().count())?.unwrap_or_default();
    items.iter().filter_map(|item| read_rate(item, standard).transpose()).collect()
}

/// The thesis's control frames go at 4 Mb/s, which 6 Mb/s frames are padded to imitate.
fn check_thesis_rate(field: &Field<'_>) -> Result<()> {
    match field.quantity(BitRate(f64::MIN)..=BitRate(f64::MAX))? {
        None | Some(BitRate(4e6 | 6e6)) => Ok(()),
        Some(_) => Err(field.must_be("4Mbps, or left out, when radio.timing is \"thesis\"")),
    }
}
