// SPDX-License-Identifier: GPL-2.0-or-later

//! The types of settings, and their values.

use std::fmt;

use crate::Duration;

/// The values that a setting takes. Each range includes its ends.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Domain {
    /// `true` or `false`.
    Switch,
    /// A whole number.
    Count(u32, u32),
    /// Any number.
    Number(f64, f64),
    /// A time, such as `20ms`. A bare number is nanoseconds.
    Time(Duration, Duration),
    /// One of these words.
    Choice(&'static [&'static str]),
    /// A rate in bits a second, such as `2Mbps`.
    BitRate(f64, f64),
    /// A power in dBm, such as `-82dBm`.
    Power(f64, f64),
    /// A ratio in dB, such as `7dB`.
    Ratio(f64, f64),
    /// A distance in metres, such as `100m`.
    Length(f64, f64),
    /// A speed in metres a second, such as `20m/s`.
    Speed(f64, f64),
    /// A frequency in hertz, such as `914MHz`.
    Frequency(f64, f64),
    /// A voltage, such as `3V`.
    Voltage(f64, f64),
    /// A current in amperes, such as `0.38A`.
    Current(f64, f64),
    /// An amount of energy in joules, such as `100J`.
    Energy(f64, f64),
    /// A list, a table or a file, which has a reader of its own.
    Other,
}

/// The value of a setting. It displays in the base unit of its [`Domain`], without a symbol.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// That of a switch.
    Switch(bool),
    /// That of a count.
    Count(u32),
    /// That of a number, or of any quantity but a time.
    Number(f64),
    /// That of a time.
    Time(Duration),
    /// That of a choice.
    Word(&'static str),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(on) => on.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Time(time) => time.as_nanos().fmt(f),
            Self::Word(word) => word.fmt(f),
        }
    }
}

impl Domain {
    /// The value that `text` stands for, or what it would have to be.
    pub fn parse(self, text: &str) -> Result<Value, String> {
        let real = |min: f64, max: f64, units: &[(&str, f64)]| {
            let with_unit = units.iter().find_map(|&(symbol, scale)| {
                Some(text.strip_suffix(symbol)?.parse::<f64>().ok()? * scale)
            });
            let number = with_unit.or_else(|| text.parse().ok());
            let within = number.filter(|number| (min..=max).contains(number));
            within.map(Value::Number).ok_or_else(|| format!("from {min} to {max}"))
        };
        match self {
            Self::Switch => {
                one_of(&["false", "true"], text).map(|word| Value::Switch(word == "true"))
            }
            Self::Choice(words) => one_of(words, text).map(Value::Word),
            Self::Count(min, max) => {
                let within = text.parse().ok().filter(|count| (min..=max).contains(count));
                within
                    .map(Value::Count)
                    .ok_or_else(|| format!("a whole number from {min} to {max}"))
            }
            Self::Time(min, max) => {
                let time = nanos(text).map(Duration::from_nanos);
                let within = time.filter(|time| (min..=max).contains(time));
                let wanted = || format!("from {} to {} ns", min.as_nanos(), max.as_nanos());
                within.map(Value::Time).ok_or_else(wanted)
            }
            Self::Number(min, max) => real(min, max, &[]),
            Self::BitRate(min, max) => {
                real(min, max, &[("bps", 1.0), ("kbps", 1e3), ("Mbps", 1e6), ("Gbps", 1e9)])
            }
            Self::Power(min, max) => real(min, max, &[("dBm", 1.0)]),
            Self::Ratio(min, max) => real(min, max, &[("dB", 1.0)]),
            Self::Length(min, max) => real(min, max, &[("m", 1.0)]),
            Self::Speed(min, max) => real(min, max, &[("m/s", 1.0)]),
            Self::Frequency(min, max) => real(min, max, &[("MHz", 1e6), ("GHz", 1e9), ("Hz", 1.0)]),
            Self::Voltage(min, max) => real(min, max, &[("V", 1.0)]),
            Self::Current(min, max) => real(min, max, &[("mA", 1e-3), ("A", 1.0)]),
            Self::Energy(min, max) => real(min, max, &[("J", 1.0)]),
            Self::Other => Err("given in a scenario".into()),
        }
    }
}

/// The word that `text` is, in any letter case.
pub(super) fn one_of(words: &[&'static str], text: &str) -> Result<&'static str, String> {
    let found = words.iter().find(|word| word.eq_ignore_ascii_case(text));
    found.copied().ok_or_else(|| format!("one of {}", words.join(", ")))
}

/// A time such as `245.76ms` in nanoseconds, if it is a whole number of those.
pub(crate) const fn nanos(text: &str) -> Option<u64> {
    let (mut rest, mut scale): (_, u64) = match text.as_bytes() {
        [number @ .., b'n', b's'] => (number, 1),
        [number @ .., b'u', b's'] => (number, 1_000),
        [number @ .., b'm', b's'] => (number, 1_000_000),
        [number @ .., b's'] => (number, 1_000_000_000),
        number => (number, 1),
    };
    let (mut digits, mut in_fraction) = (None::<u64>, false);
    while let [first, tail @ ..] = rest {
        rest = tail;
        match (*first, digits) {
            (b'.', Some(_)) if !in_fraction => in_fraction = true,
            (b'0'..=b'9', Some(u64::MAX)) => return None,
            (digit @ b'0'..=b'9', _) if !in_fraction || scale > 1 => {
                let before = if let Some(before) = digits { before } else { 0 };
                digits = Some(before.saturating_mul(10).saturating_add((digit - b'0') as u64));
                scale /= if in_fraction { 10 } else { 1 };
            }
            _ => return None,
        }
    }
    if let Some(digits) = digits { digits.checked_mul(scale) } else { None }
}
