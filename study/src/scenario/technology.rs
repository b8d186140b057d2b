// SPDX-License-Identifier: GPL-2.0-or-later

//! `radio.standard`, which decides what else a scenario may set.

use multihop_core::settings::{Owner, Setting};
use multihop_core::wifi::Standard;
use multihop_core::{choices, settings};

use crate::Result;
use crate::input::Field;

/// The value of `radio.standard` for 802.15.4.
pub const WPAN: &str = Name::Wpan.word();
/// The kind of a setting that 802.15.4 lacks, in a table that both have.
pub(super) const WIFI: &str = "Wi-Fi";

choices! {
    pub(super) enum Name {
        B = "802.11b",
        G = "802.11g",
        Wpan = "802.15.4",
    }
}

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// The standard of the PHY and the MAC.
        standard: Name = "802.11b";
    }
}

/// The radio that the nodes have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Technology {
    Wifi(Standard),
    Wpan,
}

impl Technology {
    pub(super) fn read(radio: &Field<'_>) -> Result<Self> {
        let Keys { standard } = radio.any_table()?.read(&[])?;
        Ok(match standard {
            Name::B => Self::Wifi(Standard::B),
            Name::G => Self::Wifi(Standard::G),
            Name::Wpan => Self::Wpan,
        })
    }

    /// Its `radio.standard`.
    pub(super) fn standard_name(self) -> &'static str {
        match self {
            Self::Wifi(Standard::B) => Name::B.word(),
            Self::Wifi(Standard::G) => Name::G.word(),
            Self::Wpan => WPAN,
        }
    }

    /// Whether it has a setting of a table that both technologies share.
    pub(super) fn has(self, setting: &Setting) -> bool {
        self != Self::Wpan || setting.kinds != [WIFI]
    }
}
