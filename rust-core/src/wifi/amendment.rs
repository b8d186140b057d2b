// SPDX-License-Identifier: GPL-2.0-or-later

//! Every amendment that a scenario can have, with its rates and times.

use super::{Mode, Rate, Standard, Timing, wire};
use crate::{Duration, choices};

choices! {
    /// An amendment of 802.11, on the one kind of channel that scenarios give it.
    ///
    /// The MAC needs none of this in ns-3, whose PHY describes its own rates. It serves the command,
    /// which checks a scenario without ns-3, and the in-memory radio.
    #[non_exhaustive]
    pub enum Amendment {
        /// DSSS and CCK at 2.4 GHz.
        B = "802.11b",
        /// Those, and ERP-OFDM.
        G = "802.11g",
        /// OFDM on 20 MHz at 5 GHz.
        A = "802.11a",
        /// OFDM on 10 MHz at 5.9 GHz.
        P = "802.11p",
        /// HT on 20 MHz at 5 GHz, with one stream and a guard interval of 0.8 microseconds.
        N = "802.11n",
        /// VHT, likewise.
        Ac = "802.11ac",
        /// HE, likewise, but with a guard interval of 3.2 microseconds.
        Ax = "802.11ax",
    }
}

/// One OFDM PHY. Times are in microseconds.
struct Ofdm {
    /// The [`Mode::id`] of its slowest rate.
    first_id: u16,
    preamble: u64,
    symbol: u64,
    /// The data bits in a symbol, at each rate.
    bits: &'static [u32],
}

const PLAIN_BITS: &[u32] = &[24, 36, 48, 72, 96, 144, 192, 216];
/// The places there of the mandatory rates.
const MANDATORY: [usize; 3] = [0, 2, 4];

const PLAIN: Ofdm = Ofdm { first_id: 0, preamble: 20, symbol: 4, bits: PLAIN_BITS };
const HALF_CLOCKED: Ofdm = Ofdm { first_id: 20, preamble: 40, symbol: 8, bits: PLAIN_BITS };
const HT: Ofdm =
    Ofdm { first_id: 40, preamble: 36, symbol: 4, bits: &[26, 52, 78, 104, 156, 208, 234, 260] };
/// MCS 9 does not exist for one stream on 20 MHz.
const VHT: Ofdm = Ofdm {
    first_id: 60,
    preamble: 40,
    symbol: 4,
    bits: &[26, 52, 78, 104, 156, 208, 234, 260, 312],
};
const HE: Ofdm = Ofdm {
    first_id: 80,
    preamble: 44,
    symbol: 16,
    bits: &[117, 234, 351, 468, 702, 936, 1053, 1170, 1404, 1560, 1755, 1950],
};

impl Ofdm {
    /// The mode at `place`, exact for frames of `len` bytes.
    fn mode(&self, place: usize, len: u32) -> Mode {
        let bits = u64::from(self.bits[place]);
        let symbols = (super::timing::SERVICE_AND_TAIL + 8 * u64::from(len)).div_ceil(bits);
        let [preamble, airtime] =
            [self.preamble, self.preamble + symbols * self.symbol].map(Duration::from_micros);
        let kbps = (1_000 * bits / self.symbol) as u32;
        Mode::new(self.first_id + place as u16, kbps, preamble, (len as u16, airtime))
    }

    /// Its rates, each answered at the fastest mandatory rate of `control` that is not faster.
    fn rates(&self, control: &Self, len: u32) -> Vec<Rate> {
        let responses = MANDATORY.map(|place| control.mode(place, wire::ACK_LEN));
        let rate = |place| {
            let mode = self.mode(place, len);
            let response = responses.iter().rfind(|it| it.kbps() <= mode.kbps());
            Rate::described(mode, *response.unwrap_or(&responses[0]))
        };
        (0..self.bits.len()).map(rate).collect()
    }
}

impl From<Standard> for Amendment {
    fn from(standard: Standard) -> Self {
        match standard {
            Standard::B => Self::B,
            Standard::G => Self::G,
        }
    }
}

impl Amendment {
    /// The same as a [`Standard`], if it is 802.11b or g.
    pub fn standard(self) -> Option<Standard> {
        match self {
            Self::B => Some(Standard::B),
            Self::G => Some(Standard::G),
            _ => None,
        }
    }

    /// The PHYs of its data and of its other frames, unless [`Rate`] has them in its table.
    fn ofdm(self) -> Option<(Ofdm, Ofdm)> {
        match self {
            Self::B | Self::G => None,
            Self::A => Some((PLAIN, PLAIN)),
            Self::P => Some((HALF_CLOCKED, HALF_CLOCKED)),
            Self::N => Some((HT, PLAIN)),
            Self::Ac => Some((VHT, PLAIN)),
            Self::Ax => Some((HE, PLAIN)),
        }
    }

    fn table_rates(self) -> Vec<Rate> {
        self.standard().into_iter().flat_map(Standard::rates).collect()
    }

    /// The rates of unicast data, the fastest last. From 802.11n on, a rate's place is its MCS.
    /// Airtimes are exact for frames of `len` bytes: see [`Mode::airtime`].
    pub fn data_rates(self, len: u32) -> Vec<Rate> {
        self.ofdm().map_or_else(|| self.table_rates(), |(data, control)| data.rates(&control, len))
    }

    /// The rates of RTS and of broadcasts. From 802.11n on, they are those of 802.11a.
    pub fn control_rates(self) -> Vec<Rate> {
        let rates = |(_, control): (Ofdm, Ofdm)| control.rates(&control, wire::RTS_LEN);
        self.ofdm().map_or_else(|| self.table_rates(), rates)
    }

    /// The usual one of those, which is the slowest; on 802.11g, the slowest that is OFDM.
    pub fn control_rate(self) -> Rate {
        if self == Self::G { Rate::OFDM_6 } else { self.control_rates()[0] }
    }

    /// Whether its stations are QoS stations, and can aggregate frames.
    pub fn has_qos(self) -> bool {
        matches!(self, Self::N | Self::Ac | Self::Ax)
    }

    /// aCWmin.
    pub fn cw_min(self) -> u32 {
        self.standard().map_or(15, Standard::cw_min)
    }

    /// The slot and SIFS; for 802.11g, the short slot.
    pub fn timing(self) -> Timing {
        let Some((_, control)) = self.ofdm() else {
            return self.standard().unwrap_or(Standard::G).timing();
        };
        let [slot, sifs] = if self == Self::P { [13, 32] } else { [9, 16] };
        Timing {
            slot: Duration::from_micros(slot),
            sifs: Duration::from_micros(sifs),
            slowest_ack: control.mode(0, wire::ACK_LEN).airtime(wire::ACK_LEN),
            ..Standard::G.timing()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kbps(rates: impl IntoIterator<Item = Rate>) -> Vec<u32> {
        rates.into_iter().map(Rate::kbps).collect()
    }

    #[test]
    fn rates_are_the_published_ones() {
        let ht = [6_500, 13_000, 19_500, 26_000, 39_000, 52_000, 58_500, 65_000];
        assert_eq!(kbps(Amendment::N.data_rates(0)), ht);
        assert_eq!(kbps(Amendment::Ac.data_rates(0)), [&ht[..], &[78_000]].concat());
        assert_eq!(kbps(Amendment::Ax.data_rates(0))[10..], [109_687, 121_875]);
        assert_eq!(kbps(Amendment::P.data_rates(0))[..3], [3_000, 4_500, 6_000]);
        assert_eq!(kbps(Amendment::Ax.control_rates()), kbps(Rate::all().skip(4)));
        let responses =
            Amendment::N.data_rates(0).into_iter().map(|it| it.response(Default::default()));
        assert_eq!(kbps(responses)[..5], [6_000, 12_000, 12_000, 24_000, 24_000]);
    }

    #[test]
    fn times_are_the_well_known_ones() {
        let micros = |it: Timing| (it.difs().ceil_micros(), it.eifs().ceil_micros());
        assert_eq!(micros(Amendment::A.timing()), (34, 94));
        assert_eq!(micros(Amendment::P.timing()), (58, 178));
        let fastest = *Amendment::A.data_rates(1536).last().unwrap();
        assert_eq!(Amendment::A.timing().airtime(1536, fastest).ceil_micros(), 248);
    }
}
