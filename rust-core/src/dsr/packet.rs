// SPDX-License-Identifier: GPL-2.0-or-later

//! The packets that a node holds, before and after they have a route.

use std::net::Ipv4Addr;

use super::io::{Body, Envelope};
use super::path::Path;
use super::wire::Header;
use crate::Instant;

/// One of the node's own packets, which has no route yet.
#[derive(Debug, Clone, Copy)]
pub(super) struct OwnPacket {
    pub(super) ip: Envelope,
    pub(super) body: Body,
    /// Until when it may wait for one.
    pub(super) expiry: Instant,
}

/// A unicast packet that this node is to pass on.
#[derive(Debug)]
pub(super) struct Packet {
    pub(super) ip: Envelope,
    /// Its options, apart from those that are written for each hop.
    pub(super) header: Header,
    pub(super) path: Path,
    pub(super) body: Option<Body>,
    /// At its source, until when it may look for another route.
    pub(super) expiry: Option<Instant>,
}

impl Packet {
    pub(super) fn next_hop(&self) -> Ipv4Addr {
        self.path.next_hop().expect("a packet is sent only with a hop to go")
    }
}
