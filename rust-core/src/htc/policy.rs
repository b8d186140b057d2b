// SPDX-License-Identifier: GPL-2.0-or-later

//! The points at which an 802.15.4 MAC departs from slotted CSMA/CA.

use std::fmt::Debug;

use super::oracle::Flight;
use super::settings::GIVEN_NEIGHBOURS;
use super::{Config, Loss, Mac, Node, Oracle, Relay, Settings, Silencing, cells};
use crate::settings::{ConfigError, Declared, Setting, Values};
use crate::wpan::superframe::Share;
use crate::wpan::wire::{self, Address};
use crate::{Instant, Rng};

/// Which of a [`Node`]'s mechanisms a protocol uses.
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
    machine: Machine,
}

/// What runs a protocol.
#[derive(Debug, Clone, Copy)]
enum Machine {
    /// A [`Node`], with this policy.
    Contention(Build),
    /// A [`cells::Node`].
    Cells,
}

impl Protocol {
    /// A protocol with the [`Settings`] of CSMA/CA, and none of its own.
    pub const fn new(name: &'static str, type_name: &'static str, build: Build) -> Self {
        Self { name, type_name, own_settings: &[], machine: Machine::Contention(build) }
    }

    pub(super) const fn of_cells(name: &'static str, type_name: &'static str) -> Self {
        Self { name, type_name, own_settings: cells::Settings::SETTINGS, machine: Machine::Cells }
    }

    /// The same, with the settings of `S` too. They become keys of `[mac.NAME]`, and attributes.
    pub const fn with_settings<S: Declared>(self) -> Self {
        Self { own_settings: S::SETTINGS, ..self }
    }

    /// What can be set, with this protocol's defaults.
    pub fn settings(&self) -> Vec<Setting> {
        let shared = if self.has_cells() { &[] } else { Settings::SETTINGS };
        let all = shared.iter().chain(self.own_settings);
        all.filter_map(|setting| setting.for_kinds(&[self.name])).collect()
    }

    /// Whether it gives each link [cells], and so is no policy on CSMA/CA.
    pub fn has_cells(&self) -> bool {
        matches!(self.machine, Machine::Cells)
    }

    /// The policy for one node, if the node can work with it. `values` are of [`Self::settings`].
    pub fn policy(&self, values: &Values, config: &Config) -> Result<Box<dyn Policy>, ConfigError> {
        let Machine::Contention(build) = self.machine else {
            return Err(ConfigError::new("protocol", "has cells, and no policy on CSMA/CA"));
        };
        let (policy, settings) = (build(values, config)?, values.read());
        config.check_with(&settings, policy.mechanisms(&settings)).map(|()| policy)
    }

    /// Checks that a node can work with these values.
    pub fn check(&self, values: &Values, config: &Config) -> Result<(), ConfigError> {
        if self.has_cells() { Ok(()) } else { self.policy(values, config).map(drop) }
    }

    /// Whether any frame is acknowledged, under these values.
    pub fn has_acks(&self, values: &Values) -> bool {
        self.has_cells() || values.read::<Settings>().has_acks()
    }

    /// Whether a unicast packet gets ACKs just as its request says, under these values.
    pub fn honours(&self, values: &Values, wants_ack: bool) -> bool {
        self.has_cells() || values.read::<Settings>().retries().has_ack(wants_ack) == wants_ack
    }

    /// The most bytes that a packet for the sink may have, under these values.
    pub fn max_payload(&self, values: &Values) -> u32 {
        let names_origin = self.has_cells() || values.read::<Settings>().name_origin;
        if names_origin { cells::MAX_PAYLOAD } else { wire::MAX_PAYLOAD }
    }

    /// What a run on so many `rings` takes for granted that a real node could not know.
    pub fn assumptions(&self, values: &Values, config: &Config, rings: usize) -> Vec<&'static str> {
        let Ok(policy) = self.policy(values, config) else {
            return Vec::from_iter((!config.learn).then_some(GIVEN_NEIGHBOURS));
        };
        let settings: Settings = values.read();
        settings.assumptions_with(policy.mechanisms(&settings), config.learn, rings)
    }

    /// One node's MAC, which starts at `now`. Its random numbers follow from `seed`.
    pub fn start(
        &self,
        values: &Values,
        config: Config,
        oracle: Oracle,
        seed: u64,
        now: Instant,
    ) -> Result<Box<dyn Mac>, ConfigError> {
        if self.has_cells() {
            return Ok(Box::new(cells::Node::new(config, values.read(), oracle, seed, now)?));
        }
        let policy = self.policy(values, &config)?;
        Ok(Box::new(Node::with_policy(config, values.read(), policy, oracle, seed, now)?))
    }
}
