// SPDX-License-Identifier: GPL-2.0-or-later

//! The weakest frames that ns-3's Wi-Fi PHYs receive when nothing but noise disturbs them.

use multihop_core::wifi::Amendment;

use super::physical::Physical;
use super::wifi::Radio;

/// Thermal noise at 290 K in dBm for each hertz, rounded up.
const THERMAL_NOISE: f64 = -173.976;
/// The SNR in dB that ns-3's detector needs for a preamble. The lowest rates need no more.
const DETECTION_SNR: f64 = 4.0;

// The SNRs in dB at which ns-3's default error models lose half of all frames of 1,458 bytes, from the
// slowest rate up. An ns-3 that was built with the GSL does a few dB better at 5.5 and 11 Mb/s.
const DSSS: [f64; 4] = [0.0, 0.0, 5.6, 9.7];
const OFDM: [f64; 8] = [0.3, 2.3, 3.3, 5.8, 8.9, 12.0, 16.2, 17.5];
const MCS: [f64; 12] = [0.3, 3.3, 5.8, 8.9, 12.0, 16.2, 17.5, 18.8, 22.8, 24.3, 30.9, 32.8];

/// The weakest frame that is detected, in dBm.
pub(super) fn weakest(standard: Amendment, noise_figure: f64) -> f64 {
    noise(standard, noise_figure) + DETECTION_SNR
}

/// The power in dBm below which most long data frames are lost, unless all that are detected do
/// better. Rate control can fall back to the lowest rate, at which they do.
pub(super) fn for_data(radio: &Radio, physical: &Physical) -> Option<f64> {
    let (standard, rate) = (radio.standard, radio.data_rate);
    let is_dsss = standard.standard().is_some() && !rate.is_ofdm();
    let table: &[f64] = match is_dsss {
        true => &DSSS,
        false if standard.has_qos() => &MCS,
        false => &OFDM,
    };
    let family = standard.data_rates(0).into_iter().filter(|it| it.is_ofdm() == rate.is_ofdm());
    let snr = table[family.filter(|it| it.kbps() < rate.kbps()).count()];
    (snr > DETECTION_SNR && !radio.adapts()).then(|| noise(standard, physical.noise_figure.0) + snr)
}

fn noise(standard: Amendment, noise_figure: f64) -> f64 {
    let hertz: f64 = if standard == Amendment::P { 10e6 } else { 20e6 };
    THERMAL_NOISE + 10.0 * hertz.log10() + noise_figure
}
