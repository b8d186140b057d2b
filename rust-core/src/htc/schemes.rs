// SPDX-License-Identifier: GPL-2.0-or-later

//! HTC and its two baselines, as policies.

use super::grouping::{self, MAX_GROUPS};
use super::oracle::Flight;
use super::{Context, Mechanisms, Policy, Protocol, Relay, Settings, Silencing};
use crate::wpan::superframe::Share;

pub(crate) const HTC: Protocol = Protocol::new("htc", "HtcMac", |_, _| Ok(Box::new(Htc)));
pub(crate) const HTC_CELLS: Protocol = Protocol::of_cells("htc-cells", "HtcCellsMac");
pub(crate) const H_NAME: Protocol = Protocol::new("h-name", "HNameMac", |_, _| Ok(Box::new(HName)));
pub(crate) const CL_DNA: Protocol = Protocol::new("cl-dna", "ClDnaMac", |_, _| Ok(Box::new(ClDna)));

/// How hidden terminals are kept apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// By coupling and silencing, or with silencing off not at all.
    Htc,
    /// By groups that take turns.
    HName,
    /// By giving senders that have collided different turns.
    ClDna,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: [Self; 3] = [Self::Htc, Self::HName, Self::ClDna];

    /// Its entry in the registry.
    pub fn protocol(self) -> &'static Protocol {
        match self {
            Self::Htc => &HTC,
            Self::HName => &H_NAME,
            Self::ClDna => &CL_DNA,
        }
    }

    /// Its `mac.kind`.
    pub fn name(self) -> &'static str {
        self.protocol().name
    }

    /// The name of its ns-3 TypeId.
    pub fn type_name(self) -> &'static str {
        self.protocol().type_name
    }

    /// The scheme called `name`.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|scheme| scheme.name() == name)
    }

    pub(crate) fn policy(self) -> Box<dyn Policy> {
        match self {
            Self::Htc => Box::new(Htc),
            Self::HName => Box::new(HName),
            Self::ClDna => Box::new(ClDna),
        }
    }
}

#[derive(Debug)]
struct Htc;

impl Policy for Htc {
    fn mechanisms(&self, settings: &Settings) -> Mechanisms {
        let silencing = settings.silencing();
        let handshake = settings.handshake && silencing != Silencing::Off;
        Mechanisms { silencing, handshake, relay: settings.relay(), ..Mechanisms::PLAIN }
    }
}

#[derive(Debug)]
struct HName;

impl Policy for HName {
    fn mechanisms(&self, _: &Settings) -> Mechanisms {
        Mechanisms {
            relay: Relay::Nearest,
            shares: MAX_GROUPS as u64 + 1,
            assumption: Some("groups from the geometry"),
            ..Mechanisms::PLAIN
        }
    }

    fn share(&mut self, node: &Context<'_>) -> Option<Share> {
        node.oracle.share(node, |geometry, _| grouping::h_name(geometry))
    }
}

#[derive(Debug)]
struct ClDna;

impl Policy for ClDna {
    fn mechanisms(&self, settings: &Settings) -> Mechanisms {
        Mechanisms {
            relay: settings.relay(),
            assumption: Some("collided senders known to all"),
            ..Mechanisms::PLAIN
        }
    }

    fn share(&mut self, node: &Context<'_>) -> Option<Share> {
        node.oracle.share(node, |_, hidden_pairs| grouping::cl_dna(hidden_pairs))
    }

    fn on_transmit(&mut self, node: &Context<'_>, frame: &Flight) {
        node.oracle.detect_hidden_pairs(node, frame);
    }
}
