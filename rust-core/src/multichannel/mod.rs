// SPDX-License-Identifier: GPL-2.0-or-later

//! CSMA over several channels, with the channel chosen for each attempt: 2HCR and MC CSMA.
//!
//! Both are from a PhD thesis on a three-tier wide-area sensor network, whose sections are cited
//! here. The DCF does the rest: one queue and one backoff, with carrier sense and a NAV for each
//! channel.

pub mod estimator;
mod mc_csma;
mod options;
mod plateaus;
mod two_hcr;

pub use mc_csma::{McCsma, Variant};
pub use options::{ATTENTIVE_RADIO, ATTENTIVE_SWITCHES, HALF_DUPLEX_RADIO, RADIO, WAIT_SWITCH};
pub(crate) use options::{MC_CSMA, TWO_HCR};
pub use two_hcr::TwoHcr;

use crate::dcf::{Channel, Station};

/// `preferred` if it is available, and otherwise any that is.
fn choose(station: &mut Station, available: &[Channel], preferred: Option<Channel>) -> Channel {
    match (preferred.filter(|channel| available.contains(channel)), available) {
        (Some(channel), _) | (None, &[channel]) => channel,
        _ => available[station.rng().up_to(available.len() as u32 - 1) as usize],
    }
}
