// SPDX-License-Identifier: GPL-2.0-or-later

//! What can be set. The defaults of CSMA/CA are the paper's (its Table 1).

use super::Mechanisms;
use super::message::RESERVATION_LEN;
use crate::settings::{ConfigError, Declared, FieldType, Values};
use crate::wpan::superframe::Superframe;
use crate::wpan::{ACK_WAIT, SLOT, TURNAROUND, airtime, interframe_space, slots, wire};
use crate::{Duration, choices, settings};

/// The assumption of a node that does not learn its neighbours.
pub const GIVEN_NEIGHBOURS: &str = "neighbours from the geometry";
const HTC_ALONE: &[&str] = &["htc"];

choices! {
    /// How hidden terminals learn to be silent.
    #[non_exhaustive]
    pub enum Silencing {
        /// From a reserve and a grant before each data frame.
        InBand = "in-band",
        /// From global knowledge, at no cost.
        Ideal = "ideal",
        /// Not at all.
        Off = "off",
    }
}

choices! {
    /// Which inward neighbour gets a packet.
    #[non_exhaustive]
    pub enum Relay {
        /// Any.
        Random = "random",
        /// The nearest.
        Nearest = "nearest",
    }
}

choices! {
    /// What tells a sender of a lost frame.
    #[non_exhaustive]
    pub enum Retries {
        /// A missing ACK.
        Ack = "ack",
        /// Global knowledge.
        Oracle = "oracle",
        /// Nothing.
        None = "none",
        /// A missing ACK, for the packets whose request asks for ACKs. Nothing, for the others.
        Requested = "requested",
    }
}

impl Retries {
    /// Whether a unicast frame is acknowledged, if its request does or does not ask for that.
    pub(super) fn has_ack(self, wants_ack: bool) -> bool {
        self == Self::Ack || (self == Self::Requested && wants_ack)
    }
}

choices! {
    /// The form of CSMA/CA.
    #[non_exhaustive]
    pub enum Access {
        /// On slots that all nodes share, with two assessments.
        Slotted = "slotted",
        /// On no common clock, with one assessment.
        Unslotted = "unslotted",
    }
}

settings! {
    /// The settings of one node. All nodes of a network must have the same.
    pub struct Settings {
        /// How hidden terminals learn to be silent. With `in-band`, each data frame follows a reserve
        /// and a grant, and those who hear the grant keep silent. `ideal` silences them from global
        /// knowledge and at no cost, as the paper assumes.
        silencing: &'static str = "in-band", within(Silencing::DOMAIN), only(HTC_ALONE);
        /// Whether a pair couples on the air before its first data, unless silencing is off.
        handshake: bool = true, only(HTC_ALONE);
        /// How long to wait for a couple's confirmation before asking again. A relay is asked four
        /// times, and a packet tries three relays.
        couple_timeout: Duration = "245.76ms", time("1ms", "10000s"), only(HTC_ALONE);
        /// The first interval between hellos, which are the broadcasts from which nodes learn their
        /// neighbours. It doubles while nothing changes.
        hello_period: Duration = "1s", time("1ms", "10000s"), only(HTC_ALONE);
        /// Which inward neighbour gets a packet.
        relay: &'static str = "random", within(Relay::DOMAIN), only(&["htc", "cl-dna"]);
        /// What tells a sender of a lost frame: a missing ACK, an oracle with global knowledge as the
        /// paper assumes, or nothing. With `requested`, a packet has ACKs if its sender sets
        /// `TX_OPTION_ACK`, as a scenario's sources do.
        retries: &'static str = "ack", within(Retries::DOMAIN);
        /// How often a lost frame is sent again (macMaxFrameRetries).
        max_retries: u32 = 3, count(0, 7);
        /// The first backoff exponent (macMinBE).
        min_be: u32 = 3, count(0, 8);
        /// The largest backoff exponent (macMaxBE). The paper has 8, and the standard's default is 5.
        max_be: u32 = 8, count(3, 8);
        /// How often a node backs off again from a busy channel (macMaxCSMABackoffs).
        max_backoffs: u32 = 5, count(0, 5);
        /// The slots to wait after each frame or its ACK.
        gap_slots: u32 = 2, count(1, 1000);
        /// A superframe lasts 15.36 ms times two to this power.
        beacon_order: u32 = 4, count(0, 14);
        /// The active part of a superframe lasts 15.36 ms times two to this power.
        superframe_order: u32 = 4, count(0, 14);
        /// Whether the sink sends beacons, from which its neighbours take their clock.
        beacons: bool = false;
        /// Whether a node that relays for nobody sleeps when it has nothing to listen for.
        sleep: bool = true;
        /// The form of CSMA/CA. `unslotted` has no superframes, and the standard's short and long
        /// interframe spaces in place of `gap_slots`.
        access: Access = "slotted";
        /// After so many missed beacons in a row, a node stops sending until it hears one
        /// (aMaxLostBeacons). With 0 it never does.
        max_lost_beacons: u32 = 4, count(0, 1000);
        /// Whether a frame for the sink names the sensor that it came from. That takes two bytes.
        name_origin: bool = false;
        /// Whether coupling holds back: timeouts double and are jittered, and a node that has a
        /// couple adds others only at long intervals.
        pace_coupling: bool = true, only(HTC_ALONE);
        /// Whether the sink switches its radio off on a grant to a node that it cannot hear, as the
        /// other nodes do.
        silence_sink: bool = false, only(HTC_ALONE);
    }
}

impl Settings {
    /// The defaults, apart from `given`, which pairs keys with values.
    pub fn parse(given: &[(&str, &str)]) -> Result<Self, ConfigError> {
        let settings: Self = Values::parse(Self::SETTINGS, given)?.read();
        settings.validate().map(|()| settings)
    }

    /// The choice that [`silencing`](#structfield.silencing) names.
    pub fn silencing(&self) -> Silencing {
        Silencing::find(self.silencing).unwrap_or(Silencing::InBand)
    }

    /// The choice that [`relay`](#structfield.relay) names.
    pub fn relay(&self) -> Relay {
        Relay::find(self.relay).unwrap_or(Relay::Random)
    }

    /// The choice that [`retries`](#structfield.retries) names.
    pub fn retries(&self) -> Retries {
        Retries::find(self.retries).unwrap_or(Retries::Ack)
    }

    pub(super) fn has_acks(&self) -> bool {
        self.retries().has_ack(true)
    }

    fn validate(&self) -> Result<(), ConfigError> {
        let at_most = |key, value, name, limit| {
            let problem = format!("must be at most {name}, which is {limit}, not {value}");
            if value <= limit { Ok(()) } else { Err(ConfigError::new(key, problem)) }
        };
        at_most("min_be", self.min_be, "the largest exponent", self.max_be)?;
        at_most("superframe_order", self.superframe_order, "the beacon order", self.beacon_order)
    }

    /// Checks that every frame fits into the time that these mechanisms leave it.
    pub(crate) fn check_with(&self, mechanisms: Mechanisms) -> Result<(), ConfigError> {
        self.validate()?;
        if self.access == Access::Unslotted {
            let needs = [
                (self.beacons, "beacons"),
                (self.superframe_order < self.beacon_order, "an inactive part"),
                (
                    mechanisms.assumption.is_some() || mechanisms.shares > 1,
                    "a MAC that takes turns",
                ),
            ];
            return needs.into_iter().find(|it| it.0).map_or(Ok(()), |(_, what)| {
                Err(ConfigError::new("access", format!("must be slotted for {what}")))
            });
        }
        let (cap, each) = (self.superframe().cap_len(), self.longest_transaction(mechanisms));
        if cap < mechanisms.shares * each {
            let (order, gap, shares) = (self.superframe_order, self.gap_slots, mechanisms.shares);
            return Err(ConfigError::new(
                "superframe_order",
                format!(
                    "of {order} leaves {cap} slots, but this MAC needs {shares} times {each} for \
                     its longest frame with a gap of {gap} slots"
                ),
            ));
        }
        Ok(())
    }

    /// What a run on so many `rings` takes for granted that a real node could not know.
    pub fn assumptions_with(
        &self,
        mechanisms: Mechanisms,
        learned: bool,
        rings: usize,
    ) -> Vec<&'static str> {
        let shared = [
            (!learned, GIVEN_NEIGHBOURS),
            (self.access == Access::Slotted && (!self.beacons || rings > 1), "a common slot clock"),
            (mechanisms.silencing == Silencing::Ideal, "ideal silencing"),
            (self.retries() == Retries::Oracle, "oracle retries"),
        ];
        let held = shared.into_iter().filter_map(|(holds, name)| holds.then_some(name));
        held.chain(mechanisms.assumption).collect()
    }

    /// What follows a frame of `len` bytes, or its ACK.
    pub(super) fn gap(&self, len: u32) -> Duration {
        match self.access {
            Access::Slotted => SLOT * self.gap_slots,
            Access::Unslotted => interframe_space(len),
        }
    }

    pub(super) fn superframe(&self) -> Superframe {
        Superframe::new(self.beacon_order, self.superframe_order, self.beacons)
    }

    /// The slots from the first assessment to the end of the gap.
    pub(super) fn transaction(&self, len: u32, reserved: bool, acked: bool) -> u64 {
        let reservation = (airtime(RESERVATION_LEN) + TURNAROUND) * (2 * u32::from(reserved));
        2 + slots(reservation + airtime(len) + ACK_WAIT * acked.into()) + u64::from(self.gap_slots)
    }

    pub(super) fn longest_transaction(&self, mechanisms: Mechanisms) -> u64 {
        let reserved = mechanisms.silencing == Silencing::InBand;
        self.transaction(wire::MAX_LEN, reserved, self.has_acks())
    }
}
