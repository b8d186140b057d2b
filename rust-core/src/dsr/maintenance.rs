// SPDX-License-Identifier: GPL-2.0-or-later

//! Route maintenance: confirming each hop, route errors and salvage (RFC 4728, 8.3).

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use super::ack_timer::AckTimer;
use super::cache::Route;
use super::packet::{Options, OwnPacket, Packet};
use super::wire::{Ack, Header, MAX_SALVAGE, RouteError};
use super::{Acks, Dsr, Fate, Loss, Settings, Token, Transmit};
use crate::dcf::DropReason;
use crate::recent::Recent;
use crate::{Duration, Instant};

/// A source is told of one broken link at most once in this time.
const ERROR_HOLDOFF: Duration = Duration::from_millis(250);

/// A packet whose hop is not confirmed yet.
#[derive(Debug)]
struct Unconfirmed {
    packet: Packet,
    /// When it was first given to the MAC.
    since: Instant,
    retransmissions: u32,
    /// The id under which it asks for a network-layer ACK, if it does.
    ack: Option<u16>,
    /// When the MAC was done with it, if that ACK has been awaited since.
    sent: Option<Instant>,
}

#[derive(Debug, Default)]
struct Neighbour {
    /// Until when its last ACK spares it another.
    confirmed_until: Instant,
    /// When its link last broke.
    broken: Option<Instant>,
    ack_timer: Option<AckTimer>,
}

#[derive(Debug)]
pub(super) struct Maintenance {
    pending: BTreeMap<Token, Unconfirmed>,
    /// When network-layer ACKs are overdue, the earliest first.
    timers: VecDeque<(Instant, Token)>,
    neighbours: BTreeMap<Ipv4Addr, Neighbour>,
    reported: Recent<(Ipv4Addr, Ipv4Addr)>,
    next_token: u32,
    /// How long the MAC has lately taken to deliver a packet.
    mac_delay: Duration,
    /// Holds each source route while it is being written.
    scratch: Vec<Ipv4Addr>,
}

impl Maintenance {
    pub(super) fn new() -> Self {
        Self {
            pending: BTreeMap::new(),
            timers: VecDeque::new(),
            neighbours: BTreeMap::new(),
            reported: Recent::new(ERROR_HOLDOFF, 1024),
            next_token: 0,
            mac_delay: Duration::ZERO,
            scratch: Vec::new(),
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.timers.front().map(|(due, _)| *due)
    }

    pub(super) fn len(&self) -> usize {
        self.pending.len() + self.timers.len() + self.neighbours.len() + self.reported.len()
    }
}

impl Dsr {
    /// When a packet that is given to the MAC now will have crossed its hop. A value ages while it
    /// is queued, but its age is written before.
    pub(super) fn expected_arrival(&self) -> Instant {
        self.now + self.maintenance.mac_delay
    }

    /// Gives a packet to the MAC for its next hop, and keeps it until that is confirmed.
    pub(super) fn send_to_next_hop(&mut self, packet: Packet) {
        let Maintenance { neighbours, pending, next_token, .. } = &self.maintenance;
        let ask = self.settings.acks() == Acks::Network
            && neighbours.get(&packet.next_hop()).is_none_or(|it| it.confirmed_until <= self.now)
            && pending.values().filter(|it| it.ack.is_some()).count()
                < self.settings.maintenance_buffer as usize;
        let ack = ask.then_some(*next_token as u16);
        self.attempt(Unconfirmed { packet, since: self.now, retransmissions: 0, ack, sent: None });
    }

    fn attempt(&mut self, mut pending: Unconfirmed) {
        let token = Token(self.maintenance.next_token);
        self.maintenance.next_token = token.0.wrapping_add(1);
        let packet = &mut pending.packet;
        let route = packet.path.option(&packet.ip, std::mem::take(&mut self.maintenance.scratch));
        let header = &mut packet.options.header;
        (header.route, header.ack_request) = (Some(route), pending.ack);
        let options = packet.options.emit(self.expected_arrival());
        let mut frame = Transmit::new(packet.ip, Some(packet.next_hop()), options);
        let route = packet.options.header.route.take();
        self.maintenance.scratch = route.map_or(Vec::new(), |it| it.addresses);
        (frame.body, frame.token) = (packet.body.map(|body| body.handle), Some(token));
        if let Some(body) = packet.body {
            self.packet_size_meter.add(frame.header.len() as u32 + body.len);
        }
        self.maintenance.pending.insert(token, pending);
        self.transmit(frame);
    }

    pub(super) fn on_outcome(&mut self, token: Token, outcome: Result<(), DropReason>) {
        let Some(mut pending) = self.maintenance.pending.remove(&token) else { return };
        let next_hop = pending.packet.next_hop();
        if outcome.is_ok() && pending.retransmissions == 0 {
            let sum = self.maintenance.mac_delay + (self.now - pending.since);
            self.maintenance.mac_delay = Duration::from_nanos(sum.as_nanos() / 2);
        }
        match outcome {
            Ok(()) | Err(DropReason::RetryLimit) if pending.ack.is_some() => {
                let due = self.now + self.ack_timeout(next_hop, pending.retransmissions);
                let timers = &mut self.maintenance.timers;
                timers.insert(timers.partition_point(|(other, _)| *other <= due), (due, token));
                pending.sent = Some(self.now);
                self.maintenance.pending.insert(token, pending);
            }
            Ok(()) => self.done(pending.packet.body, Fate::PassedOn),
            Err(DropReason::RetryLimit) if self.settings.acks() == Acks::Link => {
                self.retry(pending)
            }
            Err(reason) => self.done(pending.packet.body, Fate::Dropped(Loss::Mac(reason))),
        }
        if outcome.is_ok() {
            self.on_link_works(next_hop);
        }
    }

    fn ack_timeout(&self, neighbour: Ipv4Addr, retransmissions: u32) -> Duration {
        let (usual, neighbour) =
            (self.settings.ack_timeout, self.maintenance.neighbours.get(&neighbour));
        let timer =
            neighbour.and_then(|it| it.ack_timer).filter(|_| self.settings.adaptive_ack_timeout);
        timer.map_or(usual, |timer| timer.timeout(usual, retransmissions))
    }

    pub(super) fn on_ack(&mut self, ack: Option<Ack>) {
        let Some(Ack { id, from, .. }) = ack.filter(|ack| ack.to == self.address) else { return };
        let pending = &mut self.maintenance.pending;
        let found =
            pending.iter().find(|(_, it)| it.ack == Some(id) && it.packet.next_hop() == from);
        if let Some(pending) =
            found.map(|(&token, _)| token).and_then(|token| pending.remove(&token))
        {
            let neighbour = self.maintenance.neighbours.entry(from).or_default();
            neighbour.confirmed_until = self.now + self.settings.ack_holdoff;
            // After a retransmission it is not known which copy the ACK answers.
            if let Some(sent) = pending.sent.filter(|_| pending.retransmissions == 0) {
                match &mut neighbour.ack_timer {
                    Some(timer) => timer.add(self.now - sent),
                    none => *none = Some(AckTimer::new(self.now - sent)),
                }
            }
            self.done(pending.packet.body, Fate::PassedOn);
        }
    }

    pub(super) fn poll_maintenance(&mut self) {
        while let Some(&(due, token)) = self.maintenance.timers.front()
            && due <= self.now
        {
            self.maintenance.timers.pop_front();
            if let Some(pending) = self.maintenance.pending.remove(&token) {
                self.retry(pending);
            }
        }
    }

    fn retry(&mut self, mut pending: Unconfirmed) {
        let next_hop = pending.packet.next_hop();
        let neighbour = self.maintenance.neighbours.entry(next_hop).or_default();
        // Packets that were on their way when the link broke need not prove it again.
        if neighbour.broken.is_none_or(|broken| broken <= pending.since) {
            let Settings { retransmissions, link_retransmissions, .. } = self.settings;
            if pending.retransmissions
                < pending.ack.map_or(link_retransmissions, |_| retransmissions)
            {
                pending.retransmissions += 1;
                self.stats.retransmissions += 1;
                return self.attempt(pending);
            }
            log::info!("the link to {next_hop} has broken");
            neighbour.broken = Some(self.now);
        }
        self.cache.remove_link(self.address, self.address, next_hop);
        self.on_link_fails(next_hop);
        match &pending.packet.options.header.reply {
            Some(reply) => self.reply_another_way(pending.packet.ip.destination, reply),
            None => self.report_and_salvage(pending.packet, next_hop),
        }
    }

    /// Reports the broken link that a data packet has met, and finds the packet another way.
    fn report_and_salvage(&mut self, packet: Packet, unreachable: Ipv4Addr) {
        let Packet { ip, path, body: Some(body), expiry, .. } = packet else { return };
        let error = RouteError {
            salvage: path.salvage,
            from: self.address,
            notify: path.nodes[0],
            unreachable,
        };
        if let Some(expiry) = expiry {
            self.searches.last_error = Some((self.now, error));
            return match expiry > self.now {
                true => self.originate(OwnPacket { ip, body, expiry, is_repeat: true }),
                false => self.done(Some(body), Fate::Dropped(Loss::LinkBroken)),
            };
        } else if path.at > 0
            && self.maintenance.reported.insert(self.now, (error.notify, unreachable))
        {
            let ip = self.envelope(error.notify, u8::MAX);
            let options = Options::new(Header { error: Some(error), ..Header::default() });
            self.stats.errors += 1;
            self.send_to_next_hop(Packet::control(ip, options, path.back()));
        }
        // The TTL is what is left of the hop limit.
        let allowed = self.settings.salvage && path.salvage < MAX_SALVAGE;
        let suits = |Route { hops, .. }: &Route| {
            allowed && hops.len() <= ip.ttl.into() && !hops.contains(&ip.source)
        };
        let Some(route) = self.cache.choose(ip.destination, suits).cloned() else {
            return self.done(Some(body), Fate::Dropped(Loss::LinkBroken));
        };
        self.stats.salvaged += 1;
        self.divert(ip, body, route, path.salvage + 1);
    }

    pub(super) fn on_error(&mut self, error: Option<RouteError>) {
        if let Some(error) = error {
            self.cache.remove_link(self.address, error.from, error.unreachable);
        }
    }
}
