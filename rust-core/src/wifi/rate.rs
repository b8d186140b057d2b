//! The bit rates of 802.11b and 802.11g.

use std::fmt;

use crate::settings::{Domain, FieldType, Value};

/// A DSSS, CCK or ERP-OFDM bit rate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rate(u8);

/// In kb/s. The first four are 802.11b's.
const KBPS: [u32; 12] =
    [1_000, 2_000, 5_500, 11_000, 6_000, 9_000, 12_000, 18_000, 24_000, 36_000, 48_000, 54_000];

impl Rate {
    /// 1 Mb/s DSSS.
    pub const DSSS_1: Self = Self(0);
    /// 2 Mb/s DSSS.
    pub const DSSS_2: Self = Self(1);
    /// 11 Mb/s CCK.
    pub const CCK_11: Self = Self(3);
    /// 6 Mb/s ERP-OFDM.
    pub const OFDM_6: Self = Self(4);
    /// 54 Mb/s ERP-OFDM.
    pub const OFDM_54: Self = Self(11);

    /// Every rate: 802.11b's in rising order, then ERP-OFDM's.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..KBPS.len() as u8).map(Self)
    }

    /// The rate of `kbps` kb/s, if 802.11b or g has one.
    pub fn from_kbps(kbps: u32) -> Option<Self> {
        Self::all().find(|rate| rate.kbps() == kbps)
    }

    /// The rate in kb/s.
    pub fn kbps(self) -> u32 {
        KBPS[usize::from(self.0)]
    }

    /// Whether this is an ERP-OFDM rate.
    pub fn is_ofdm(self) -> bool {
        self.0 >= Self::OFDM_6.0
    }

    fn is_mandatory(self) -> bool {
        !self.is_ofdm() || matches!(self.kbps(), 6_000 | 12_000 | 24_000)
    }

    /// The rate of the CTS or ACK that answers a frame sent at this rate (10.7.6.5.2): the
    /// fastest basic rate that is not faster, or failing that the fastest such mandatory rate.
    ///
    /// As in ns-3, a DSSS basic rate may answer an OFDM frame.
    pub fn response(self, basic: RateSet) -> Self {
        let fastest = |wanted: &dyn Fn(Self) -> bool| {
            Self::all()
                .filter(|&rate| rate.kbps() <= self.kbps() && wanted(rate))
                .max_by_key(|rate| rate.kbps())
        };
        fastest(&|rate| basic.contains(rate) && (self.is_ofdm() || !rate.is_ofdm()))
            .or_else(|| fastest(&|rate| rate.is_mandatory() && rate.is_ofdm() == self.is_ofdm()))
            .unwrap_or(self)
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}Mbps", f64::from(self.kbps()) / 1e3)
    }
}

/// As a setting, it is a bit rate. The reader must check that there is such a rate.
impl FieldType for Rate {
    const DOMAIN: Domain = Domain::BitRate(f64::MIN, f64::MAX);

    fn from_value(value: Option<Value>) -> Self {
        Self::from_kbps((f64::from_value(value) / 1e3) as u32).unwrap_or(Self::DSSS_1)
    }

    fn to_value(&self) -> Option<Value> {
        Some(Value::Number(f64::from(self.kbps()) * 1e3))
    }
}

/// A set of rates, empty by default.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct RateSet(u16);

impl RateSet {
    /// Whether `rate` is in the set.
    pub fn contains(self, rate: Rate) -> bool {
        self.0 & (1 << rate.0) != 0
    }
}

impl FromIterator<Rate> for RateSet {
    fn from_iter<I: IntoIterator<Item = Rate>>(rates: I) -> Self {
        Self(rates.into_iter().fold(0, |set, rate| set | 1 << rate.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answers(basic: &[Rate]) -> Vec<u32> {
        let basic = basic.iter().copied().collect();
        Rate::all().map(|rate| rate.response(basic).kbps() / 100).collect()
    }

    #[test]
    fn without_basic_rates_the_fastest_mandatory_rate_answers() {
        assert_eq!(answers(&[]), [10, 20, 55, 110, 60, 60, 120, 120, 240, 240, 240, 240]);
    }

    #[test]
    fn a_basic_rate_answers_every_frame_that_is_not_slower() {
        assert_eq!(answers(&[Rate::DSSS_2]), [10, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20]);
        assert_eq!(answers(&[Rate::OFDM_6]), [10, 20, 55, 110, 60, 60, 60, 60, 60, 60, 60, 60]);
    }
}
