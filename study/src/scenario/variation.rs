// SPDX-License-Identifier: GPL-2.0-or-later

//! The keys of `[radio.physical]` that make a signal's power vary about that of the path loss.

use multihop_core::medium::{MOST_DEVIATIONS, shadowing};
use multihop_core::settings::{Domain, Owner};
use multihop_core::{choices, settings};

use crate::input::units::Ratio;

choices! {
    /// How the power varies from one frame to the next.
    #[non_exhaustive]
    pub enum Fading {
        /// Not at all.
        None = "none",
        /// By ns-3's `NakagamiPropagationLossModel`.
        Nakagami = "nakagami",
    }
}

settings! {
    /// Fading and shadowing.
    pub struct Variation (Owner::Command) {
        /// With `nakagami`, each frame's power at each receiver is drawn anew about its mean.
        fading: Fading = "none";
        /// The shape of that draw at every distance. 1 is Rayleigh fading, and more is less deep.
        fading_m: Option<f64>, number(0.5, 100.0),
            default_note("ns-3's: 1.5 up to 80 m, and 0.75 beyond");
        /// The deviation of a log-normal gain that is drawn once for each pair of nodes.
        shadowing: Ratio = "0dB", within(Domain::Ratio(0.0, 20.0));
    }
}

impl Variation {
    /// What shadowing adds between two nodes, in dB.
    pub fn gain(&self, seed: u64, a: u32, b: u32) -> f64 {
        if self.shadowing.0 > 0.0 { self.shadowing.0 * shadowing(seed, a, b) } else { 0.0 }
    }

    /// The most that it adds between any two.
    pub(super) fn most_gain(&self) -> f64 {
        self.shadowing.0 * MOST_DEVIATIONS
    }
}
