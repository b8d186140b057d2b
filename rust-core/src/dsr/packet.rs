// SPDX-License-Identifier: GPL-2.0-or-later

//! The packets that a node holds, before and after they have a route.

use std::net::Ipv4Addr;

use super::cost::{Cost, Costs};
use super::extras::Extras;
use super::io::{Body, Envelope};
use super::path::Path;
use super::wire::{Error, Header};
use crate::Instant;

/// One of the node's own packets, which has no route yet.
#[derive(Debug, Clone, Copy)]
pub(super) struct OwnPacket {
    pub(super) ip: Envelope,
    pub(super) body: Body,
    /// Until when it may wait for one.
    pub(super) expiry: Instant,
    /// Whether it has had one before, which broke.
    pub(super) is_repeat: bool,
}

/// All that a DSR header holds.
#[derive(Debug, Default, Clone)]
pub(super) struct Options {
    pub(super) header: Header,
    pub(super) extras: Extras,
}

impl Options {
    pub(super) fn new(header: Header) -> Self {
        Self { header, extras: Extras::default() }
    }

    pub(super) fn with_cost(mut self, costs: &Costs, cost: &Cost) -> Self {
        (self.header.metric, self.extras.measured) = (costs.emit(cost), cost.measured);
        self
    }

    /// The cost that they give a route of `hops`.
    pub(super) fn cost(&self, costs: &Costs, hops: usize) -> Result<Cost, Error> {
        costs.read(self.header.metric.as_ref(), self.extras.measured, hops).ok_or(Error::Malformed)
    }

    pub(super) fn emit(&self, now: Instant) -> Vec<u8> {
        self.header.emit_with_extras(&self.extras, now)
    }
}

/// A request that is broadcast, and any data that rides on it.
#[derive(Debug)]
pub(super) struct Broadcast {
    pub(super) ip: Envelope,
    pub(super) options: Options,
    pub(super) body: Option<Body>,
}

/// A unicast packet that this node is to pass on.
#[derive(Debug)]
pub(super) struct Packet {
    pub(super) ip: Envelope,
    /// Its options, apart from those that are written for each hop.
    pub(super) options: Options,
    pub(super) path: Path,
    pub(super) body: Option<Body>,
    /// At its source, until when it may look for another route.
    pub(super) expiry: Option<Instant>,
}

impl Packet {
    /// One of DSR's own.
    pub(super) fn control(ip: Envelope, options: Options, path: Path) -> Self {
        Self { ip, options, path, body: None, expiry: None }
    }

    pub(super) fn next_hop(&self) -> Ipv4Addr {
        self.path.next_hop().expect("a packet is sent only with a hop to go")
    }
}
