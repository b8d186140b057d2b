//! Numbers with units. Each is written back in a form that reads as the same value.

use std::fmt;
use std::ops::RangeInclusive;

use multihop_core::Duration;
use serde::{Serialize, Serializer};

/// A unit, as a multiple of the one that its quantity is kept in.
#[derive(Debug, Clone, Copy)]
pub struct Unit {
    /// How it is written.
    pub symbol: &'static str,
    /// Its power of ten.
    exponent: i32,
    /// A further factor, for a unit that is read but never written.
    times: f64,
    /// Whether it is a plain multiple of what the quantity counts decibels from.
    is_linear: bool,
}

const fn unit(symbol: &'static str, exponent: i32) -> Unit {
    Unit { symbol, exponent, times: 1.0, is_linear: false }
}

const fn linear(symbol: &'static str, exponent: i32) -> Unit {
    Unit { is_linear: true, ..unit(symbol, exponent) }
}

/// A kind of number that is written with a unit.
pub trait Quantity: Copy + PartialOrd + fmt::Display {
    /// What it is, as in "a time".
    const NAME: &'static str;
    /// A typical value.
    const EXAMPLE: &'static str;
    /// Its units. Those that are written come first, in rising order.
    const UNITS: &'static [Unit];
    /// Whether a number with no unit is plain enough. Zero always is.
    const BARE: bool;

    /// The quantity of `amount` base units, if that can be one.
    fn new(amount: f64) -> Option<Self>;

    /// How many base units `text` stands for.
    fn parse(text: &str) -> Option<f64> {
        let text = text.trim().replace(['µ', 'μ'], "u").replace('−', "-");
        let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
        let symbol = &text[number.len()..];
        // In ns-3, "MBps" and "MB/s" are bytes.
        if symbol.ends_with("Bps") || symbol.ends_with("B/s") {
            return None;
        }
        let symbol = symbol.to_lowercase().replace("bit/s", "bps").replace("b/s", "bps");
        let number: f64 = number.trim().parse().ok().filter(|n: &f64| n.is_finite())?;
        if symbol.is_empty() {
            return (Self::BARE || number == 0.0).then_some(number);
        }
        let unit = Self::UNITS.iter().find(|unit| unit.symbol.eq_ignore_ascii_case(&symbol))?;
        let amount = shift(number, unit.exponent) * unit.times;
        Some(if unit.is_linear { 10.0 * amount.log10() } else { amount })
    }

    /// The quantity that `text` stands for, or what it would have to be.
    fn read(text: &str, range: RangeInclusive<Self>) -> Result<Self, String> {
        let amount = Self::parse(text).ok_or_else(|| {
            let units: Vec<_> = Self::UNITS.iter().map(|unit| unit.symbol).collect();
            format!(
                "{} with a unit ({}), such as \"{}\"",
                Self::NAME,
                units.join(", "),
                Self::EXAMPLE
            )
        })?;
        let within = Self::new(amount).filter(|quantity| range.contains(quantity));
        within.ok_or_else(|| format!("from {} to {}", range.start(), range.end()))
    }
}

/// Moves the decimal point, which unlike a product keeps 20.48 kb/s at exactly 20480 b/s.
fn shift(number: f64, places: i32) -> f64 {
    format!("{number}e{places}").parse().unwrap_or(number)
}

/// Writes `amount` in the largest unit that leaves a whole part and loses nothing.
fn write_amount(f: &mut fmt::Formatter<'_>, amount: f64, units: &[Unit]) -> fmt::Result {
    let suits = |unit: &&Unit| {
        let scaled = shift(amount, -unit.exponent);
        (scaled >= 1.0 || amount == 0.0) && shift(scaled, unit.exponent) == amount
    };
    let unit = units.iter().rev().find(suits).unwrap_or(&units[0]);
    write!(f, "{}{}", shift(amount, -unit.exponent), unit.symbol)
}

macro_rules! quantity {
    ($(#[$doc:meta])* $type:ident, $name:literal, $example:literal, bare: $bare:literal,
     read: $units:expr, written: $written:expr) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
        pub struct $type(pub f64);

        impl Quantity for $type {
            const NAME: &'static str = $name;
            const EXAMPLE: &'static str = $example;
            const UNITS: &'static [Unit] = &$units;
            const BARE: bool = $bare;

            fn new(amount: f64) -> Option<Self> {
                // Adding zero turns -0 into 0.
                Some(Self(amount + 0.0))
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write_amount(f, self.0, &Self::UNITS[$written])
            }
        }

        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    };
}

quantity!(
    /// Metres.
    Length, "a distance", "100m", bare: true, read: [unit("m", 0), unit("km", 3)], written: ..1
);
quantity!(
    /// Bits per second.
    BitRate, "a bit rate", "2Mbps", bare: false,
    read: [unit("bps", 0), unit("kbps", 3), unit("Mbps", 6), unit("Gbps", 9)], written: ..
);
quantity!(
    /// Metres a second.
    Speed, "a speed", "20m/s", bare: true,
    read: [unit("m/s", 0), Unit { times: 1.0 / 3.6, ..unit("km/h", 0) }], written: ..1
);
quantity!(
    /// dBm.
    Power, "a power", "-82dBm", bare: false,
    read: [unit("dBm", 0), linear("nW", -6), linear("uW", -3), linear("mW", 0), linear("W", 3)],
    written: ..1
);
quantity!(
    /// Hertz.
    Frequency, "a frequency", "914MHz", bare: false,
    read: [unit("Hz", 0), unit("kHz", 3), unit("MHz", 6), unit("GHz", 9)], written: ..
);
quantity!(
    /// Volts.
    Voltage, "a voltage", "3V", bare: false, read: [unit("V", 0), unit("mV", -3)], written: ..1
);
quantity!(
    /// Amperes.
    Current, "a current", "380mA", bare: false,
    read: [unit("nA", -9), unit("uA", -6), unit("mA", -3), unit("A", 0)], written: ..
);
quantity!(
    /// Joules.
    Energy, "an amount of energy", "100J", bare: false,
    read: [unit("J", 0), unit("kJ", 3), unit("mJ", -3), Unit { times: 3600.0, ..unit("Wh", 0) }],
    written: ..1
);
quantity!(
    /// dB.
    Ratio, "a ratio", "7dB", bare: true, read: [unit("dB", 0)], written: ..
);

quantity!(
    /// Bytes.
    Bytes, "a size", "2GB", bare: false,
    read: [unit("B", 0), unit("kB", 3), unit("MB", 6), unit("GB", 9), unit("TB", 12)], written: ..
);

/// A length of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub Duration);

impl Time {
    /// No time.
    pub const ZERO: Self = Self(Duration::ZERO);

    /// So many microseconds.
    pub const fn micros(micros: u64) -> Self {
        Self(Duration::from_micros(micros))
    }

    /// So many seconds.
    pub const fn secs(secs: u64) -> Self {
        Self(Duration::from_secs(secs))
    }

    /// The time in nanoseconds.
    pub const fn nanos(self) -> u64 {
        self.0.as_nanos()
    }
}

impl Quantity for Time {
    const NAME: &'static str = "a time";
    const EXAMPLE: &'static str = "20s";
    const UNITS: &'static [Unit] = &[
        unit("ns", 0),
        unit("us", 3),
        unit("ms", 6),
        unit("s", 9),
        Unit { times: 60.0, ..unit("min", 9) },
        Unit { times: 3600.0, ..unit("h", 9) },
    ];
    const BARE: bool = false;

    fn new(amount: f64) -> Option<Self> {
        (amount >= 0.0).then(|| Self(Duration::from_nanos(amount.round() as u64)))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_amount(f, self.nanos() as f64, &Self::UNITS[..4])
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
