// SPDX-License-Identifier: GPL-2.0-or-later

//! The points at which an 802.15.4 MAC departs from slotted CSMA/CA.

use std::fmt::Debug;

use super::oracle::Flight;
use super::{Config, Loss, Oracle, Relay, Settings, Silencing};
use crate::settings::{ConfigError, Declared, Setting, Values};
use crate::wpan::superframe::Share;
use crate::wpan::wire::Address;
use crate::{Instant, Rng};

/// Which of a [`Node`](super::Node)'s mechanisms a protocol uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mechanisms {
    /// How hidden terminals learn to be silent.
    pub silencing: Silencing,
    /// Whether a pair couples on the air before its first data.
    pub handshake: bool,
    /// Which inward neighbour gets a packet.
    pub relay: Relay,
    /// The most [shares](Policy::share) that one superframe must hold, each with room for a frame.
    pub shares: u64,
    /// What it takes from the [`Oracle`], which no real node could know. Results list this.
    pub assumption: Option<&'static str>,
}

impl Mechanisms {
    /// Those of plain CSMA/CA.
    pub const PLAIN: Self = Self {
        silencing: Silencing::Off,
        handshake: false,
        relay: Relay::Random,
        shares: 1,
        assumption: None,
    };
}

/// Where and when a node asks its policy.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The time.
    pub now: Instant,
    /// The node's address.
    pub address: Address,
    /// Its ring, unless it has no way to the sink.
    pub ring: Option<u8>,
    /// The number of the present superframe.
    pub superframe: u64,
    /// The slots in a superframe's contention access period.
    pub cap_slots: u64,
    /// The slots that the longest frame takes, with its assessments, its ACK and the gap.
    pub transaction_slots: u64,
    /// The view of the whole network. A policy that uses it must name an
    /// [assumption](Mechanisms::assumption).
    pub oracle: &'a Oracle,
}

/// An 802.15.4 MAC, as its differences from slotted CSMA/CA. Every default changes nothing.
#[allow(unused_variables)]
pub trait Policy: Debug {
    /// Which mechanisms the node uses. Asked once, at the start.
    fn mechanisms(&self, settings: &Settings) -> Mechanisms {
        Mechanisms::PLAIN
    }

    /// The part of the contention access periods in which the node may send, if not all.
    fn share(&mut self, node: &Context<'_>) -> Option<Share> {
        None
    }

    /// The slots to back off, where CSMA/CA has drawn `standard`.
    fn backoff(&mut self, node: &Context<'_>, standard: u64, rng: &mut Rng) -> u64 {
        standard
    }

    /// A unicast frame is about to go on the air.
    fn on_transmit(&mut self, node: &Context<'_>, frame: &Flight) {}

    /// A data packet has been passed on, or given up after its attempts.
    fn on_outcome(&mut self, node: &Context<'_>, outcome: Result<(), Loss>) {}
}

/// Plain slotted CSMA/CA.
impl Policy for () {}

/// Makes one node's policy, or says which setting does not suit it.
pub type Build = fn(&Values, &Config) -> Result<Box<dyn Policy>, ConfigError>;

/// An 802.15.4 MAC: a named policy, with its settings.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Protocol {
    /// Its `mac.kind`.
    pub name: &'static str,
    /// Its ns-3 type, within `ns3::multihop`.
    pub type_name: &'static str,
    own_settings: &'static [Setting],
    build: Build,
}

impl Protocol {
    /// A protocol with the [`Settings`] of CSMA/CA, and none of its own.
    pub const fn new(name: &'static str, type_name: &'static str, build: Build) -> Self {
        Self { name, type_name, own_settings: &[], build }
    }

    /// The same, with the settings of `S` too. They become keys of `[mac.NAME]`, and attributes.
    pub const fn with_settings<S: Declared>(self) -> Self {
        Self { own_settings: S::SETTINGS, ..self }
    }

    /// What can be set, with this protocol's defaults.
    pub fn settings(&self) -> Vec<Setting> {
        let all = Settings::SETTINGS.iter().chain(self.own_settings);
        all.filter_map(|setting| setting.for_kinds(&[self.name])).collect()
    }

    /// The policy for one node, if the node can work with it. `values` are of [`Self::settings`].
    pub fn policy(&self, values: &Values, config: &Config) -> Result<Box<dyn Policy>, ConfigError> {
        let (policy, settings) = ((self.build)(values, config)?, values.read());
        config.check_with(&settings, policy.mechanisms(&settings)).map(|()| policy)
    }
}
