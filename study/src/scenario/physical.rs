//! `[radio.physical]`: path loss, and the powers that go with a range.

use std::f64::consts::PI;

use multihop_core::settings::{Domain, Owner};
use multihop_core::{choices, settings};
use serde::Serialize;

use super::sensitivity;
use super::technology::{Technology, WIFI};
use crate::Result;
use crate::input::units::{Frequency, Length, Power, Ratio};
use crate::input::{Field, Table};

choices! {
    pub(super) enum Model {
        LogDistance = "log-distance",
        Friis = "friis",
        TwoRay = "two-ray",
    }
}

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// The model of path loss.
        loss: Model = "log-distance";
        /// The carrier frequency of `friis` and `two-ray`. Under `log-distance` it sets `reference_loss`
        /// to that of free space. It changes only the path loss.
        frequency: Option<Frequency>, within(Domain::Frequency(1e6, 3e11)),
            default_note("that of the standard's channel");
        /// The exponent of `log-distance`.
        exponent: f64 = 3, number(1.0, 8.0);
        /// The loss of `log-distance` at 1 m.
        reference_loss: Ratio = "46.6777dB", within(Domain::Ratio(0.0, 200.0));
        /// The height of the antennas under `two-ray`.
        antenna_height: Length = "1.5m", within(Domain::Length(0.1, 1e3));
        /// The transmit power, in dBm or in watts.
        tx_power: Option<Power>, within(Domain::Power(-60.0, 90.0)),
            default_note("from `range`, else `16.0206dBm`, or `0dBm` on 802.15.4");
        /// The weakest frame that a receiver locks on to.
        rx_threshold: Option<Power>, within(Domain::Power(-120.0, 0.0)),
            default_note("from `range` and `tx_power`, else `-82dBm`"), only(&[WIFI]);
        /// The receiver's noise figure.
        noise_figure: Ratio = "7dB", within(Domain::Ratio(0.0, 50.0)), only(&[WIFI]);
    }
}

/// The centre of channel 1 of the 2.4 GHz band, in hertz.
pub const FREQUENCY: f64 = 2.412e9;
/// In metres per second.
pub(super) const SPEED_OF_LIGHT: f64 = 299_792_458.0;

// ns-3's defaults for Wi-Fi.
const TX_POWER: Power = Power(16.0206);
const RX_THRESHOLD: Power = Power(-82.0);
/// What ns-3's 802.15.4 PHY sends.
const WPAN_TX_POWER: Power = Power(0.0);
/// Where that loses 1% of 20-byte frames.
const WPAN_SENSITIVITY: Power = Power(-106.58);

/// One of ns-3's deterministic loss models.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "loss", rename_all = "kebab-case")]
#[allow(missing_docs)] // The fields are the keys of the scenario reference.
pub enum Loss {
    /// `reference_loss` at one metre, and `exponent` times 10 dB more per decade.
    LogDistance { exponent: f64, reference_loss: Ratio },
    /// Free space.
    Friis,
    /// Free space up to the crossover distance, and the fourth power of distance beyond.
    TwoRay { antenna_height: Length },
}

impl Loss {
    /// The model as lines on a logarithmic scale: loss at one metre and per decade, in dB. The
    /// largest of them holds.
    fn lines(self, frequency: f64) -> Vec<(f64, f64)> {
        let free_space = (20.0 * (4.0 * PI * frequency / SPEED_OF_LIGHT).log10(), 20.0);
        match self {
            Self::LogDistance { exponent, reference_loss } => {
                vec![(reference_loss.0, 10.0 * exponent)]
            }
            Self::Friis => vec![free_space],
            Self::TwoRay { antenna_height } => {
                vec![free_space, (-40.0 * antenna_height.0.log10(), 40.0)]
            }
        }
    }

    /// The loss in dB over `metres`, at [`FREQUENCY`].
    pub fn at(self, metres: f64) -> f64 {
        self.over(metres, FREQUENCY)
    }

    /// The distance in metres at which the loss is `decibels`, at [`FREQUENCY`].
    pub fn reach(self, decibels: f64) -> f64 {
        self.distance(decibels, FREQUENCY)
    }

    fn over(self, metres: f64, frequency: f64) -> f64 {
        let loss = |(first, slope): (f64, f64)| first + slope * metres.log10();
        self.lines(frequency).into_iter().map(loss).fold(f64::MIN, f64::max)
    }

    fn distance(self, decibels: f64, frequency: f64) -> f64 {
        let distance = |(first, slope): (f64, f64)| 10f64.powf((decibels - first) / slope);
        self.lines(frequency).into_iter().map(distance).fold(f64::MAX, f64::min)
    }
}

/// The settings of a physical channel. Any two of the range, `tx_power` and `rx_threshold` fix
/// the third, which is then left out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Physical {
    /// The loss model.
    #[serde(flatten)]
    pub loss: Loss,
    /// The transmit power.
    pub tx_power: Option<Power>,
    /// The weakest frame that a receiver locks on to.
    pub rx_threshold: Option<Power>,
    /// The receiver's noise figure.
    pub noise_figure: Ratio,
    /// The frequency in hertz.
    #[serde(skip)]
    pub frequency: f64,
    /// The weakest frame that can be told from the noise, in dBm.
    #[serde(skip)]
    pub weakest: f64,
}

/// The powers and range of a physical channel, in dBm and metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LinkBudget {
    /// The transmit power.
    pub tx_power: f64,
    /// The weakest frame that a receiver locks on to, given its threshold and its noise.
    pub rx_threshold: f64,
    /// The weakest signal that makes the carrier busy.
    pub sense_threshold: f64,
    /// Where a frame falls to `rx_threshold`.
    pub range: f64,
}

impl Physical {
    /// `table` is `[radio.physical]`.
    pub(super) fn read(
        table: &Table<'_>,
        technology: Technology,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let keys: Keys = table.read(&[WIFI])?;
        let Keys { exponent, antenna_height, tx_power, rx_threshold, noise_figure, .. } = keys;
        let mut frequency = technology.frequency();
        let loss = match (keys.loss, keys.frequency) {
            (Model::LogDistance, Some(Frequency(hertz))) if !table.has("reference_loss") => {
                Loss::LogDistance {
                    exponent,
                    reference_loss: Ratio(Loss::Friis.over(1.0, hertz).max(0.0)),
                }
            }
            (Model::LogDistance, given) => {
                let problem = "has no effect on log-distance beside a reference_loss";
                notes.extend(given.map(|_| table.get("frequency").error(problem).to_string()));
                Loss::LogDistance { exponent, reference_loss: keys.reference_loss }
            }
            (model, given) => {
                frequency = given.map_or(frequency, |it| it.0);
                if model == Model::Friis { Loss::Friis } else { Loss::TwoRay { antenna_height } }
            }
        };
        let weakest = match technology {
            Technology::Wifi(standard) => sensitivity::weakest(standard, noise_figure.0),
            Technology::Wpan => WPAN_SENSITIVITY.0,
        };
        Ok(Self { loss, tx_power, rx_threshold, noise_figure, frequency, weakest })
    }

    /// Fills in defaults until exactly two of the range and the powers are known.
    pub(super) fn complete(
        mut self,
        field: &Field<'_>,
        range: Option<Length>,
        technology: Technology,
    ) -> Result<Self> {
        let wpan = technology == Technology::Wpan;
        let (power, threshold) =
            if wpan { (WPAN_TX_POWER, WPAN_SENSITIVITY) } else { (TX_POWER, RX_THRESHOLD) };
        if wpan && range.is_some() && self.tx_power.is_some() {
            return Err(
                field.error("follows from radio.physical.tx_power on 802.15.4. Give only one")
            );
        }
        if range.is_some() && self.tx_power.is_some() && self.rx_threshold.is_some() {
            return Err(field.error(
                "follows from radio.physical.tx_power and radio.physical.rx_threshold. Give only \
                 two of the three",
            ));
        }
        if range.is_none() || self.tx_power.is_none() {
            self.rx_threshold.get_or_insert(threshold);
        }
        if range.is_none() {
            self.tx_power.get_or_insert(power);
        }
        Ok(self)
    }

    /// Works out whatever was left out. No range goes beyond where a frame sinks into the noise.
    pub fn budget(&self, range: Option<Length>, sense_range: Option<Length>) -> LinkBudget {
        let threshold = match (self.tx_power, range) {
            (Some(Power(power)), Some(Length(range))) => power - self.loss_over(range),
            _ => self.rx_threshold.unwrap_or(RX_THRESHOLD).0,
        };
        let rx_threshold = threshold.max(self.weakest);
        let (tx_power, range) = match (self.tx_power, range) {
            (None, Some(Length(range))) => (rx_threshold + self.loss_over(range), range),
            (Some(Power(power)), Some(Length(range))) if threshold >= self.weakest => {
                (power, range)
            }
            (power, _) => {
                let power = power.unwrap_or(TX_POWER).0;
                (power, self.distance(power - rx_threshold))
            }
        };
        let sense_threshold = sense_range.map_or(threshold, |at| tx_power - self.loss_over(at.0));
        LinkBudget { tx_power, rx_threshold, sense_threshold, range }
    }

    /// A note if the noise, and not the threshold, limits the range. `radio` is the table `[radio]`.
    pub(super) fn noise_note(&self, radio: &Table<'_>, range: Option<Length>) -> Option<String> {
        let LinkBudget { tx_power, rx_threshold, sense_threshold, range: found } =
            self.budget(range, None);
        let outcome = match (self.tx_power, range) {
            (None, _) => format!("The power for radio.range is therefore {tx_power:.1}dBm"),
            _ => format!("The range is therefore {found:.1}m"),
        };
        let (field, what) = match self.rx_threshold {
            Some(_) => (radio.get("physical").within("rx_threshold"), "is below"),
            None => (radio.get("range"), "is too far for tx_power, and leaves less than"),
        };
        let problem =
            format!("{what} {rx_threshold:.1}dBm, where frames are lost in the noise. {outcome}");
        (sense_threshold < rx_threshold).then(|| field.error(problem).to_string())
    }

    /// The path loss in dB.
    pub(super) fn loss_over(&self, metres: f64) -> f64 {
        self.loss.over(metres, self.frequency)
    }

    /// The distance in metres at which that is `decibels`.
    pub(super) fn distance(&self, decibels: f64) -> f64 {
        self.loss.distance(decibels, self.frequency)
    }
}
