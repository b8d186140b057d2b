// SPDX-License-Identifier: GPL-2.0-or-later

//! Priority for commands over data, as in chapter 5 of the 2HCR thesis.

use super::{Access, TYPE};
use crate::settings::Owner;
use crate::wifi::Timing;
use crate::{choices, settings};

/// A packet's class.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Ordinary traffic.
    #[default]
    Data,
    /// Traffic that a [`Scheme`] favours.
    Command,
}

impl Class {
    /// The class of an 802.1D user priority: those of the voice category are commands (10.2.4.2).
    pub fn of_user_priority(priority: u8) -> Self {
        if priority >= 6 { Self::Command } else { Self::Data }
    }
}

choices! {
    /// How commands are favoured.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Scheme {
        /// Not at all.
        #[default]
        None = "none",
        /// Commands contend as 802.11e's voice, and data as its background.
        Edca = "edca",
        /// Commands use RTS/CTS.
        RtsReverse = "rts-reverse",
        /// Commands use RTS/CTS, and wait only a PIFS.
        Simple = "simple",
    }
}

settings! {
    /// How a station treats the two classes. By default it treats them alike.
    #[derive(Copy, Eq)]
    pub struct Priority (Owner::Type(TYPE)) {
        /// How urgent packets, called commands, are favoured over data. A command is a packet with an
        /// IP precedence of 6 or 7.
        scheme: Scheme = "none", attribute("Priority");
        /// Whether each class has a queue and a backoff of its own, as it always has under `edca`.
        /// All stations must agree on it.
        per_class_queue: bool = false, default_for(&[("edca", "true")]);
        /// Whether the `simple` scheme gives commands the contention window of voice.
        small_window: bool = true, attribute("SmallCommandWindow");
    }
}

impl Priority {
    /// Whether a packet's class makes any difference.
    pub fn is_on(&self) -> bool {
        self.scheme != Scheme::None || self.per_class_queue
    }

    /// How a packet of `class` contends, where the plain DCF would have `standard`.
    pub fn access(&self, class: Class, standard: Access, timing: &Timing) -> Access {
        let aifs = |slots| timing.sifs + timing.slot * slots;
        // Table 9-137.
        let part = |share: u32| ((standard.cw_min + 1) / share).saturating_sub(1);
        let voice = Access { cw_min: part(4), cw_max: part(2), ..standard };
        match (self.scheme, class) {
            (Scheme::Edca, Class::Command) => voice,
            (Scheme::Edca, Class::Data) => Access { ifs: aifs(7), ..standard },
            (Scheme::RtsReverse, Class::Command) => Access { rts: true, ..standard },
            (Scheme::Simple, Class::Command) => Access {
                ifs: aifs(1),
                rts: true,
                ..if self.small_window { voice } else { standard }
            },
            _ => standard,
        }
    }

    /// Whether a packet of `class` uses RTS/CTS whatever its length.
    pub(super) fn forces_rts(&self, class: Class) -> bool {
        class == Class::Command && matches!(self.scheme, Scheme::RtsReverse | Scheme::Simple)
    }

    /// The class of each lane, the favoured one last.
    pub(super) fn lanes(&self) -> &'static [Class] {
        if self.per_class_queue || self.scheme == Scheme::Edca {
            &[Class::Data, Class::Command]
        } else {
            &[Class::Data]
        }
    }
}
