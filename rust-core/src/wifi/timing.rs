//! Interframe spaces and the airtime of a frame.

use super::{Rate, wire};
use crate::Duration;

/// A PHY amendment whose rates are in [`Rate`]'s table. [`Amendment`](super::Amendment) has more.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standard {
    /// 802.11b: DSSS and CCK.
    B,
    /// 802.11g: those, and ERP-OFDM.
    G,
}

impl Standard {
    /// The rates that this PHY has.
    pub fn rates(self) -> impl Iterator<Item = Rate> {
        Rate::all().filter(move |rate| self == Self::G || !rate.is_ofdm())
    }

    /// aCWmin.
    pub fn cw_min(self) -> u32 {
        match self {
            Self::B => 31,
            Self::G => 15,
        }
    }

    /// The slot and SIFS; for 802.11g, the short slot.
    pub fn timing(self) -> Timing {
        let slot = match self {
            Self::B => 20,
            Self::G => 9,
        };
        Timing {
            slot: Duration::from_micros(slot),
            sifs: Duration::from_micros(10),
            cca_delay: Duration::ZERO,
            airtime: Airtime::Standard,
            short_preamble: false,
            slowest_ack: Duration::from_micros(DSSS_PREAMBLE + 8 * u64::from(wire::ACK_LEN)),
        }
    }
}

/// How long OFDM frames last. DSSS frames always last as the standard says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Airtime {
    /// As the standard says.
    Standard,
    /// As in the SMHP thesis: a preamble of 192 us, and then the bits at their rate, which for
    /// control frames is 4 Mb/s. No real PHY does this.
    Thesis,
    /// The nearest to that which a standard frame can be padded to: within half a symbol.
    ThesisPadded,
}

impl Airtime {
    /// The rate of the thesis's control frames.
    pub const THESIS_BASIC_KBPS: u32 = 4_000;
}

/// The PHY's times, from which the MAC derives all of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// aSlotTime.
    pub slot: Duration,
    /// aSIFSTime.
    pub sifs: Duration,
    /// How long after a signal arrives the PHY reports a carrier.
    pub cca_delay: Duration,
    /// How long frames last.
    pub airtime: Airtime,
    /// Whether DSSS frames above 1 Mb/s have the short preamble.
    pub short_preamble: bool,
    /// How long an ACK lasts at the PHY's lowest rate.
    pub slowest_ack: Duration,
}

impl Timing {
    /// SIFS and two slots (10.3.7).
    pub fn difs(&self) -> Duration {
        self.sifs + self.slot * 2
    }

    /// SIFS, an ACK at the lowest rate, and DIFS (10.3.7).
    pub fn eifs(&self) -> Duration {
        self.sifs + self.slowest_ack + self.difs()
    }

    /// The length of the PHY preamble and header.
    pub fn preamble(&self, rate: Rate) -> Duration {
        if let Some(mode) = rate.mode() {
            return mode.preamble();
        }
        Duration::from_micros(match rate.is_ofdm() {
            true if self.airtime != Airtime::Thesis => OFDM_PREAMBLE,
            false if self.short_preamble && rate != Rate::DSSS_1 => DSSS_PREAMBLE / 2,
            _ => DSSS_PREAMBLE,
        })
    }

    /// How long a frame of `len` bytes, FCS included, is on the air.
    pub fn airtime(&self, len: u32, rate: Rate) -> Duration {
        if let Some(mode) = rate.mode() {
            mode.airtime(len)
        } else if !rate.is_ofdm() {
            let micros = (8_000 * u64::from(len)).div_ceil(rate.kbps().into());
            self.preamble(rate) + Duration::from_micros(micros)
        } else if self.airtime == Airtime::Thesis {
            thesis_airtime(len, rate)
        } else {
            Duration::from_micros(
                OFDM_PREAMBLE + SYMBOL * self.symbols(len, rate) + SIGNAL_EXTENSION,
            )
        }
    }

    /// The bytes to add to a frame so that a standard PHY sends it for [`Self::airtime`].
    pub fn padding(&self, len: u32, rate: Rate) -> u32 {
        if self.airtime != Airtime::ThesisPadded || !rate.is_ofdm() || rate.mode().is_some() {
            return 0;
        }
        ((self.symbols(len, rate) * bits_per_symbol(rate) - SERVICE_AND_TAIL) / 8) as u32 - len
    }

    fn symbols(&self, len: u32, rate: Rate) -> u64 {
        if self.airtime == Airtime::Standard {
            return (SERVICE_AND_TAIL + 8 * u64::from(len)).div_ceil(bits_per_symbol(rate));
        }
        let fixed = Duration::from_micros(OFDM_PREAMBLE + SIGNAL_EXTENSION);
        let nanos = (thesis_airtime(len, rate) - fixed).as_nanos();
        // RTS and CTS both fall on a tie. Rounding to even lets their errors cancel.
        (nanos as f64 / (1_000 * SYMBOL) as f64).round_ties_even() as u64
    }
}

// In microseconds.
const DSSS_PREAMBLE: u64 = 192;
const OFDM_PREAMBLE: u64 = 20;
const SYMBOL: u64 = 4;
const SIGNAL_EXTENSION: u64 = 6;
/// The bits that OFDM adds to a frame.
pub(super) const SERVICE_AND_TAIL: u64 = 16 + 6;

fn bits_per_symbol(rate: Rate) -> u64 {
    SYMBOL * u64::from(rate.kbps()) / 1_000
}

fn thesis_airtime(len: u32, rate: Rate) -> Duration {
    let kbps = if len <= wire::RTS_LEN { Airtime::THESIS_BASIC_KBPS } else { rate.kbps() };
    Duration::from_micros(DSSS_PREAMBLE)
        + Duration::from_nanos(8_000_000 * u64::from(len) / u64::from(kbps))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spaces_are_the_standards() {
        let micros = |timing: Timing| (timing.difs().ceil_micros(), timing.eifs().ceil_micros());
        assert_eq!(micros(Standard::B.timing()), (50, 364));
        assert_eq!(micros(Standard::G.timing()), (28, 342));
    }

    #[test]
    fn airtimes_are_the_well_known_ones() {
        let airtime = |len, rate| Standard::G.timing().airtime(len, rate).ceil_micros();
        assert_eq!(airtime(wire::RTS_LEN, Rate::DSSS_1), 352);
        assert_eq!(airtime(wire::ACK_LEN, Rate::DSSS_2), 248);
        assert_eq!(airtime(1554, Rate::CCK_11), 1323);
        assert_eq!(airtime(wire::ACK_LEN, Rate::OFDM_6), 44 + 6);
        assert_eq!(airtime(1536, Rate::OFDM_54), 248 + 6);
    }

    #[test]
    fn a_padded_frame_is_within_half_a_symbol_of_the_thesis() {
        let standard = Standard::G.timing();
        let thesis = Timing { airtime: Airtime::Thesis, ..standard };
        let padded = Timing { airtime: Airtime::ThesisPadded, ..standard };
        assert_eq!(thesis.airtime(wire::RTS_LEN, Rate::OFDM_6).as_nanos(), 232_000);
        assert_eq!(thesis.airtime(1554, Rate::OFDM_54).as_nanos(), 422_222);
        for (rate, len) in Rate::all().flat_map(|rate| (14..=2332).map(move |len| (rate, len))) {
            let sent = len + padded.padding(len, rate);
            assert!(sent <= 4095, "L-SIG cannot name {sent} bytes");
            assert_eq!(standard.airtime(sent, rate), padded.airtime(len, rate));
            let [wanted, got] = [thesis, padded].map(|it| it.airtime(len, rate).as_nanos());
            assert!(wanted.abs_diff(got) <= 2_000);
        }
    }
}
