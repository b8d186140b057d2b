// SPDX-License-Identifier: GPL-2.0-or-later

//! A route with both its ends, and how the options spell it.

use std::net::Ipv4Addr;

use super::Envelope;
use super::wire::{Error, MAX_HOPS, Reply, SourceRoute};

/// Nodes, none of them twice.
pub(super) fn check(nodes: &[Ipv4Addr]) -> Result<(), Error> {
    let loops = (1..nodes.len()).any(|at| nodes[..at].contains(&nodes[at]));
    if loops || !(2..=MAX_HOPS + 1).contains(&nodes.len()) { Err(Error::Malformed) } else { Ok(()) }
}

/// The way that a packet takes, from its source or from the relay that last salvaged it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Path {
    pub(super) nodes: Vec<Ipv4Addr>,
    /// The place of the node that has the packet.
    pub(super) at: usize,
    pub(super) salvage: u8,
}

impl Path {
    /// From the first of `nodes`, which has the packet.
    pub(super) fn new(nodes: impl IntoIterator<Item = Ipv4Addr>) -> Self {
        Self { nodes: nodes.into_iter().collect(), at: 0, salvage: 0 }
    }

    /// As the receiver of a packet finds it. A packet for a neighbour may have no source route.
    pub(super) fn read(ip: &Envelope, route: Option<SourceRoute>) -> Result<Self, Error> {
        let Some(route) = route else {
            let path = Self { at: 1, ..Self::new([ip.source, ip.destination]) };
            return check(&path.nodes).map(|()| path);
        };
        let source = (!route.first_external && route.salvage == 0).then_some(ip.source);
        let destination = (!route.last_external).then_some(ip.destination);
        let passed = route.addresses.len().checked_sub(route.segments_left.into());
        // The parser has left room for the two ends.
        let mut nodes = route.addresses;
        source.into_iter().for_each(|source| nodes.insert(0, source));
        nodes.extend(destination);
        check(&nodes)?;
        let at = passed.map(|passed| passed + usize::from(source.is_some()));
        let at = at.filter(|at| (1..nodes.len()).contains(at)).ok_or(Error::Malformed)?;
        Ok(Self { nodes, at, salvage: route.salvage })
    }

    /// The option for the next hop. It takes over the memory of `addresses`.
    pub(super) fn option(&self, ip: &Envelope, mut addresses: Vec<Ipv4Addr>) -> SourceRoute {
        let first_external = self.salvage == 0 && self.nodes[0] != ip.source;
        let last_external = self.nodes.last() != Some(&ip.destination);
        let start = usize::from(!first_external && self.salvage == 0);
        let end = self.nodes.len() - usize::from(!last_external);
        addresses.clear();
        addresses.extend(&self.nodes[start..end]);
        SourceRoute {
            first_external,
            last_external,
            salvage: self.salvage,
            segments_left: (end - (self.at + 1)) as u8,
            addresses,
        }
    }

    pub(super) fn next_hop(&self) -> Option<Ipv4Addr> {
        self.nodes.get(self.at + 1).copied()
    }

    /// From the node that has the packet back to the first.
    pub(super) fn back(&self) -> Self {
        Self::new(self.nodes[..=self.at].iter().rev().copied())
    }
}

/// The nodes of the route that a reply brings to `initiator`, and the address that it leads to.
pub(super) fn of_reply(
    initiator: Ipv4Addr,
    reply: &Reply,
) -> Result<(Vec<Ipv4Addr>, Ipv4Addr), Error> {
    let target = *reply.addresses.last().ok_or(Error::Malformed)?;
    let mut nodes = [&[initiator], &reply.addresses[..]].concat();
    nodes.truncate(nodes.len() - usize::from(reply.last_external));
    check(&nodes).map(|()| (nodes, target))
}
