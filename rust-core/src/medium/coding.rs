// SPDX-License-Identifier: GPL-2.0-or-later

//! A way of sending, and how often its bits are lost.

use crate::Duration;

/// How the loss of bits falls as the SINR rises. The SINR is a signal's power over that of noise and
/// interference, as a plain ratio.
#[derive(Debug, Clone, PartialEq)]
pub struct ErrorCurve {
    /// At each step, the logarithm of what one bit adds to [`Self::loss`]. That is nearly a straight
    /// line between steps.
    points: Vec<f64>,
    /// No bit is lost from this SINR up.
    clean_from: f64,
}

impl ErrorCurve {
    const LOWEST_DB: f64 = -10.0;
    const STEP_DB: f64 = 0.125;
    /// That is up to 50 dB.
    const MOST_POINTS: usize = 480;
    /// Stands for a certain loss, whose logarithm would be infinite.
    const WORST_LOSS: f64 = 1000.0;
    const NEGLIGIBLE_LOSS: f64 = 1e-10;

    /// The SINRs at which [`Self::new`] takes a model's values.
    pub fn steps() -> impl Iterator<Item = f64> {
        let decibels = |step| Self::LOWEST_DB + Self::STEP_DB * step as f64;
        (0..Self::MOST_POINTS).map(move |step| 10_f64.powf(decibels(step) / 10.0))
    }

    /// The curve of a model under which `bits` bits all survive with these chances, one for each of
    /// [`Self::steps`]. It reads no further than the first certain success.
    pub fn new(bits: u32, successes: impl IntoIterator<Item = f64>) -> Self {
        let losses = successes.into_iter().map(|success| (-success.ln()).min(Self::WORST_LOSS));
        let losses = losses.take(Self::MOST_POINTS).take_while(|&it| it > Self::NEGLIGIBLE_LOSS);
        let mut points: Vec<_> = losses.map(|loss| (loss / f64::from(bits)).ln()).collect();
        let clean_from = Self::steps().nth(points.len()).unwrap_or(f64::INFINITY);
        points.push((Self::NEGLIGIBLE_LOSS / f64::from(bits)).ln());
        Self { points, clean_from }
    }

    /// Every bit is lost below this SINR, and none from there up.
    pub fn threshold(sinr: f64) -> Self {
        Self { points: vec![Self::WORST_LOSS.ln()], clean_from: sinr }
    }

    /// Minus the logarithm of the chance that `bits` bits all survive, so the losses of a frame's
    /// parts add up.
    #[inline]
    pub fn loss(&self, sinr: f64, bits: f64) -> f64 {
        if sinr >= self.clean_from {
            return 0.0;
        }
        let place = ((10.0 * sinr.log10() - Self::LOWEST_DB) / Self::STEP_DB).max(0.0);
        let point = |step: usize| self.points[step.min(self.points.len() - 1)];
        let (below, above) = (point(place as usize), point(place as usize + 1));
        bits * (below + (above - below) * place.fract()).exp()
    }
}

/// The PHY header of a frame, or its payload.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// When it begins, counted from the start of the frame.
    pub start: Duration,
    /// Its bits in each second.
    pub bit_rate: f64,
    /// The width in hertz over which noise is taken in.
    pub bandwidth: f64,
    /// How its bits are lost.
    pub errors: ErrorCurve,
    /// A number of bits, and another curve for an even stretch that has at least so many.
    pub long_errors: Option<(u32, ErrorCurve)>,
}

impl Field {
    /// One with a single curve.
    pub fn new(start: Duration, bit_rate: f64, bandwidth: f64, errors: ErrorCurve) -> Self {
        Self { start, bit_rate, bandwidth, errors, long_errors: None }
    }

    /// The loss in a stretch of it over which the SINR does not change.
    #[inline]
    pub(super) fn loss(&self, sinr: f64, time: Duration) -> f64 {
        let bits = self.bit_rate * 1e-9 * time.as_nanos() as f64;
        match &self.long_errors {
            Some((least, errors)) if bits >= f64::from(*least) => errors.loss(sinr, bits),
            _ => self.errors.loss(sinr, bits),
        }
    }
}

/// A modulation and coding, as a receiver meets it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Coding {
    /// The PHY header and when it ends, if a receiver decodes that on its own.
    pub header: Option<(Field, Duration)>,
    /// The rest of the frame.
    pub payload: Field,
    /// What [`Receiver::senses_frames_from`](super::Receiver::senses_frames_from) is multiplied by.
    /// It is below 1 on a narrow channel.
    pub sense_factor: f64,
}

impl Coding {
    /// One of these fields.
    pub fn new(header: Option<(Field, Duration)>, payload: Field) -> Self {
        Self { header, payload, sense_factor: 1.0 }
    }
}
