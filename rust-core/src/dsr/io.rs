// SPDX-License-Identifier: GPL-2.0-or-later

//! What goes into DSR, and what comes out.

use std::net::Ipv4Addr;

use crate::dcf::{self, Handle};
use crate::loss::Reason;
use crate::stats::counts;
use crate::wifi::Rate;

/// The fields of an IP header that DSR reads and writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Envelope {
    pub source: Ipv4Addr,
    pub destination: Ipv4Addr,
    /// With the addresses and the protocol, it tells a packet's copies from other packets.
    pub id: u16,
    pub ttl: u8,
}

/// The payload of an IP packet, which stays with the owner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Body {
    /// Comes back in exactly one [`Output::Done`].
    pub handle: Handle,
    /// Its protocol, such as 17 for UDP.
    pub protocol: u8,
    /// Its length in bytes.
    pub len: u32,
}

/// Names one unicast packet that was given to the MAC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Token(pub u32);

/// An IP packet to give to the MAC now.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmit {
    /// Its IP header. The protocol is DSR's.
    pub ip: Envelope,
    /// The neighbour that it is for, or none for all.
    pub next_hop: Option<Ipv4Addr>,
    /// The DSR header.
    pub header: Vec<u8>,
    /// What follows that.
    pub body: Option<Handle>,
    /// Zeros to follow instead.
    pub padding: u32,
    /// The rate to send it at, if not the MAC's choice.
    pub rate: Option<Rate>,
    /// If set, the MAC's outcome must come back with it.
    pub token: Option<Token>,
}

impl Transmit {
    pub(super) fn new(ip: Envelope, next_hop: Option<Ipv4Addr>, header: Vec<u8>) -> Self {
        Self { ip, next_hop, header, body: None, padding: 0, rate: None, token: None }
    }
}

/// Why a packet was given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// No route was found in time.
    NoRoute,
    /// Newer packets pushed it out of the send buffer.
    SendBufferFull,
    /// Its next link broke, and it could not be salvaged.
    LinkBroken,
    /// Its TTL, or the hop limit, ran out.
    TtlExpired,
    /// The MAC gave it up.
    Mac(dcf::DropReason),
}

impl Loss {
    /// Its name in results.
    pub fn name(self) -> &'static str {
        let reason = match self {
            Self::NoRoute => Reason::NoRoute,
            Self::SendBufferFull => Reason::SendBufferFull,
            Self::LinkBroken => Reason::LinkBroken,
            Self::TtlExpired => Reason::TtlExpired,
            Self::Mac(reason) => reason.into(),
        };
        reason.name()
    }
}

/// How a node's part in a packet ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// It is for this node. Pass the body up, as this protocol.
    Delivered(u8),
    /// The next hop has it.
    PassedOn,
    /// It is given up.
    Dropped(Loss),
    /// It was never accepted: it is DSR's own, a copy, malformed, or only riding on a request.
    Ignored,
}

/// An action for DSR's owner, or news for its traces.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Send a packet.
    Transmit(Transmit),
    /// The packet just received came from this neighbour. That is how link-layer addresses are
    /// learned: DSR sends only to nodes that it has heard.
    Heard(Ipv4Addr),
    /// The node takes charge of a data packet, which has this TTL left.
    Accepted(Handle, u8),
    /// It is done with a packet.
    Done(Handle, Fate),
    /// Its own packets for this address now take another route, of so many hops.
    RouteChanged(Ipv4Addr, u8),
    /// The body just received rode on a request, which was a broadcast. This is its own IP header.
    Readdressed(Handle, Envelope),
}

counts! {
    /// Running totals of one node.
    Stats {
        /// Route discoveries begun.
        discoveries,
        /// Requests sent, its own and forwarded ones.
        requests,
        /// Replies that it originated.
        replies,
        /// Replies that reached it as their initiator.
        routes_found,
        /// Route errors that it originated.
        errors,
        /// Network-layer ACKs sent.
        acks,
        /// Probes sent.
        probes,
        /// Data packets that it took charge of, to send on.
        data,
        /// Packets sent again for lack of a confirmation.
        retransmissions,
        /// Packets put on another route by it as a relay.
        salvaged,
        /// Changes of route for its own packets, apart from the first to each address.
        route_changes,
        /// Copies of packets that it had already.
        duplicates,
        /// Packets whose options were truncated, looping or nonsensical.
        malformed,
    }
}

counts! {
    /// Running totals of how one node finds and keeps its routes.
    RouteStats {
        /// Requests that it sent to one neighbour, to try a known route or a doubtful link again.
        rechecks,
        /// Times that it put a neighbour on its blacklist.
        blacklisted,
        /// Replies by which it offered a shorter route than the one that it overheard.
        shortened,
    }
}

counts! {
    /// Of [`Stats::data`], the packets whose route had no current value.
    AgeStats {
        /// A relay on their route had not measured yet.
        data_unmeasured,
        /// Their route's value was older than a route's lifetime.
        data_stale,
    }
}
