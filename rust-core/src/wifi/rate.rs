//! Bit rates: those of 802.11b and 802.11g, and any other that a PHY describes.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::Mode;
use crate::Duration;
use crate::settings::{Domain, FieldType, Value};

/// A rate at which a frame can be sent. [`Timing`](super::Timing) gives its airtimes.
#[derive(Debug, Clone, Copy)]
pub struct Rate(Source);

#[derive(Debug, Clone, Copy)]
enum Source {
    /// A place in [`KBPS`].
    Table(u8),
    Described {
        mode: Mode,
        response: Mode,
    },
}

/// In kb/s. The first four are 802.11b's.
const KBPS: [u32; 12] =
    [1_000, 2_000, 5_500, 11_000, 6_000, 9_000, 12_000, 18_000, 24_000, 36_000, 48_000, 54_000];

/// The places of 802.11b's rates, as bits. All are mandatory.
const DSSS: u16 = 0b1111;
/// Those of 6, 12 and 24 Mb/s.
const MANDATORY_OFDM: u16 = 0b1_0101_0000;
/// For each rate, those that are no faster.
const NOT_FASTER: [u16; KBPS.len()] = {
    let (mut sets, mut pair) = ([0; KBPS.len()], 0);
    while pair < KBPS.len() * KBPS.len() {
        let (rate, other) = (pair / KBPS.len(), pair % KBPS.len());
        sets[rate] |= ((KBPS[other] <= KBPS[rate]) as u16) << other;
        pair += 1;
    }
    sets
};

impl Rate {
    /// 1 Mb/s DSSS.
    pub const DSSS_1: Self = Self(Source::Table(0));
    /// 2 Mb/s DSSS.
    pub const DSSS_2: Self = Self(Source::Table(1));
    /// 11 Mb/s CCK.
    pub const CCK_11: Self = Self(Source::Table(3));
    /// 6 Mb/s ERP-OFDM.
    pub const OFDM_6: Self = Self(Source::Table(4));
    /// 54 Mb/s ERP-OFDM.
    pub const OFDM_54: Self = Self(Source::Table(11));

    /// Every rate of 802.11b in rising order, and then every one of ERP-OFDM.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..KBPS.len() as u8).map(|place| Self(Source::Table(place)))
    }

    /// The rate of `kbps` kb/s, if 802.11b or g has one.
    pub fn from_kbps(kbps: u32) -> Option<Self> {
        Self::all().find(|rate| rate.kbps() == kbps)
    }

    /// A rate of any other standard. The CTS or ACK that answers it has the mode `response`.
    pub fn described(mode: Mode, response: Mode) -> Self {
        Self(Source::Described { mode, response })
    }

    /// The rate of `kbps` kb/s, for when only that number matters. If neither 802.11b nor g has it,
    /// its airtimes are those of the bits alone.
    pub fn nominal(kbps: u32) -> Self {
        let mode = Mode::new(u16::MAX, kbps, Duration::ZERO, (0, Duration::ZERO));
        Self::from_kbps(kbps).unwrap_or(Self::described(mode, mode))
    }

    /// Its mode, if it was [described](Self::described).
    pub fn mode(self) -> Option<Mode> {
        if let Source::Described { mode, .. } = self.0 { Some(mode) } else { None }
    }

    /// The rate in kb/s.
    pub fn kbps(self) -> u32 {
        match self.0 {
            Source::Table(place) => KBPS[usize::from(place)],
            Source::Described { mode, .. } => mode.kbps(),
        }
    }

    /// Whether it is other than one of the four rates of 802.11b.
    pub fn is_ofdm(self) -> bool {
        !matches!(self.0, Source::Table(..4))
    }

    /// What tells it from other rates. Two descriptions of one mode may be of different frames.
    fn identity(self) -> (Option<u16>, u32) {
        (self.mode().map(Mode::id), self.kbps())
    }

    /// Its bit in a [`RateSet`], which holds only rates of the table.
    fn bit(self) -> u16 {
        if let Source::Table(place) = self.0 { 1 << place } else { 0 }
    }

    /// The rate of the CTS or ACK that answers a frame sent at this rate (10.7.6.5.2): the
    /// fastest basic rate that is not faster, or failing that the fastest such mandatory rate.
    ///
    /// As in ns-3, a DSSS basic rate may answer an OFDM frame.
    pub fn response(self, basic: RateSet) -> Self {
        let place = match self.0 {
            Source::Table(place) => usize::from(place),
            Source::Described { response, .. } => return Self::described(response, response),
        };
        // The rates of each family rise with their places.
        let fastest = |wanted: u16| {
            let last = |family: u16| (wanted & family & NOT_FASTER[place]).checked_ilog2();
            [DSSS, !DSSS].into_iter().filter_map(last).max_by_key(|&it| KBPS[it as usize])
        };
        let (allowed, mandatory) =
            if self.is_ofdm() { (u16::MAX, MANDATORY_OFDM) } else { (DSSS, DSSS) };
        let found = fastest(basic.0 & allowed).or_else(|| fastest(mandatory));
        found.map_or(self, |place| Self(Source::Table(place as u8)))
    }
}

impl PartialEq for Rate {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Rate {}

impl Hash for Rate {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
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
        Self::nominal((f64::from_value(value) / 1e3) as u32)
    }

    fn to_value(&self) -> Option<Value> {
        Some(Value::Number(f64::from(self.kbps()) * 1e3))
    }
}

/// A set of rates of 802.11b and g, empty by default.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct RateSet(u16);

impl RateSet {
    /// Whether `rate` is in the set.
    pub fn contains(self, rate: Rate) -> bool {
        self.0 & rate.bit() != 0
    }
}

impl FromIterator<Rate> for RateSet {
    fn from_iter<I: IntoIterator<Item = Rate>>(rates: I) -> Self {
        Self(rates.into_iter().fold(0, |set, rate| set | rate.bit()))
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
