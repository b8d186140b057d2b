// SPDX-License-Identifier: GPL-2.0-or-later

//! `radio.standard`, which decides what else a scenario may set.

use multihop_core::settings;
use multihop_core::settings::{Owner, Setting};
use multihop_core::wifi::Amendment;

use super::physical::FREQUENCY;
use crate::Result;
use crate::input::Field;

/// The value of `radio.standard` for 802.15.4.
pub const WPAN: &str = "802.15.4";
/// The kind of a setting that 802.15.4 lacks, in a table that both have.
pub(super) const WIFI: &str = "Wi-Fi";

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// The standard of the PHY and the MAC.
        standard: &'static str = "802.11b", words_from(names);
    }
}

fn names() -> Vec<&'static str> {
    [Amendment::WORDS, &[WPAN]].concat()
}

/// The radio that the nodes have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Technology {
    Wifi(Amendment),
    Wpan,
}

impl Technology {
    pub(super) fn read(radio: &Field<'_>) -> Result<Self> {
        let Keys { standard } = radio.any_table()?.read(&[])?;
        Ok(Amendment::find(standard).map_or(Self::Wpan, Self::Wifi))
    }

    /// Its `radio.standard`.
    pub(super) fn standard_name(self) -> &'static str {
        match self {
            Self::Wifi(standard) => standard.word(),
            Self::Wpan => WPAN,
        }
    }

    /// The number of its first channel and the width in MHz, if that is not in the 2.4 GHz band.
    pub(super) fn channel_at_5_ghz(self) -> Option<(u8, u16)> {
        match self {
            Self::Wpan | Self::Wifi(Amendment::B | Amendment::G) => None,
            Self::Wifi(Amendment::P) => Some((172, 10)),
            Self::Wifi(_) => Some((36, 20)),
        }
    }

    /// The frequency in hertz at which path loss is reckoned.
    pub(super) fn frequency(self) -> f64 {
        self.channel_at_5_ghz().map_or(FREQUENCY, |(number, _)| 5e9 + 5e6 * f64::from(number))
    }

    /// Whether it has a setting of a table that both technologies share.
    pub(super) fn has(self, setting: &Setting) -> bool {
        self != Self::Wpan || setting.kinds != [WIFI]
    }
}
