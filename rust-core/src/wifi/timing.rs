//! Interframe spaces and the airtime of a frame.

use super::{Rate, wire};
use crate::Duration;

/// A PHY amendment.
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
        Timing { slot: Duration::from_micros(slot), sifs: Duration::from_micros(10) }
    }
}

/// The PHY's times, from which the MAC derives all of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// aSlotTime.
    pub slot: Duration,
    /// aSIFSTime.
    pub sifs: Duration,
}

impl Timing {
    /// SIFS and two slots (10.3.7).
    pub fn difs(&self) -> Duration {
        self.sifs + self.slot * 2
    }

    /// SIFS, an ACK at 1 Mb/s, and DIFS (10.3.7).
    pub fn eifs(&self) -> Duration {
        self.sifs + self.airtime(wire::ACK_LEN, Rate::DSSS_1) + self.difs()
    }

    /// The length of the PHY preamble and header; for DSSS, the long one.
    pub fn preamble(&self, rate: Rate) -> Duration {
        Duration::from_micros(if rate.is_ofdm() { 20 } else { 192 })
    }

    /// How long a frame of `len` bytes, FCS included, is on the air.
    pub fn airtime(&self, len: u32, rate: Rate) -> Duration {
        let bits = 8 * u64::from(len);
        let kbps = u64::from(rate.kbps());
        let micros = if rate.is_ofdm() {
            // 16 service and 6 tail bits, whole 4 us symbols, and 6 us of signal extension.
            4 * (16 + bits + 6).div_ceil(4 * kbps / 1_000) + 6
        } else {
            (bits * 1_000).div_ceil(kbps)
        };
        self.preamble(rate) + Duration::from_micros(micros)
    }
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
}
