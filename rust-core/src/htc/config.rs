// SPDX-License-Identifier: GPL-2.0-or-later

//! What one node is, beside the settings that its whole network shares.

use super::{Mechanisms, Relay, SINK, Scheme, Settings};
use crate::settings::{ConfigError, Owner};
use crate::wpan::wire::Address;
use crate::{choices, settings};

/// The ns-3 type whose attributes every 802.15.4 MAC inherits.
pub const TYPE: &str = "ns3::multihop::WpanMac";

choices! {
    /// How a node comes by its neighbours and its ring.
    #[non_exhaustive]
    pub enum NeighbourSource {
        /// It is told them.
        Geometry = "geometry",
        /// It learns them from hellos.
        Learned = "learned",
    }
}

settings! {
    /// The settings of the routing inward, which is part of the MAC.
    #[derive(Copy, Eq)]
    pub struct Inward (Owner::Type(TYPE)) {
        /// How a node knows its neighbours and its ring. With `geometry` it is told them, and with
        /// `learned` it finds them from the broadcasts that it hears.
        neighbours: NeighbourSource = "geometry", switch_attribute("Learn");
    }
}

impl Inward {
    /// The value of [`Config::learn`].
    pub fn learns(self) -> bool {
        self.neighbours == NeighbourSource::Learned
    }
}

settings! {
    /// What a node is, beside its [`Settings`].
    #[derive(Copy, Eq)]
    pub struct Config (Owner::Type(TYPE)) {
        /// The packets that a node holds, counting the one being sent.
        queue_limit: u32 = 16, key("queue"), attribute("QueueSize"), count(1, u32::MAX);
    } with {
        /// Its protocol, unless it is [given a policy](super::Node::with_policy).
        scheme: Scheme = Scheme::Htc;
        /// Its short address, which is its place in the [`Geometry`](super::Geometry).
        address: Address = SINK;
        /// Its PAN.
        pan: u16 = 0;
        /// Whether it learns its neighbours and its ring from hellos.
        learn: bool = false;
    }
}

impl Config {
    /// A node of PAN 0 with a queue of 16, whose neighbours come from the geometry.
    pub fn new(scheme: Scheme, address: Address) -> Self {
        Self { scheme, address, ..Self::default() }
    }

    /// Checks that it suits `settings`, under its scheme.
    pub fn check(&self, settings: &Settings) -> Result<(), ConfigError> {
        self.check_with(settings, self.scheme.policy().mechanisms(settings))
    }

    pub(super) fn check_with(
        &self,
        settings: &Settings,
        mechanisms: Mechanisms,
    ) -> Result<(), ConfigError> {
        if self.learn && (mechanisms.assumption.is_some() || mechanisms.relay == Relay::Nearest) {
            let problem = "works only under HTC with a random relay. The others need the geometry";
            return Err(ConfigError::new("learn", problem));
        }
        settings.check_with(mechanisms)
    }
}
