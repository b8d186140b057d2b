// SPDX-License-Identifier: GPL-2.0-or-later

//! Originating, receiving and forwarding packets (RFC 4728, 8.1).

use std::net::Ipv4Addr;

use super::cost::Cost;
use super::packet::{OwnPacket, Packet};
use super::path::{self, Path};
use super::wire::{Ack, Error, Header, is_unicast};
use super::{Body, Dsr, Envelope, Fate, Loss, Output, Transmit};
use crate::dcf::Handle;

impl Dsr {
    /// Sends one of the node's own packets by the best route, or has it wait for one.
    pub(super) fn originate(&mut self, own: OwnPacket) {
        let OwnPacket { ip, body, expiry } = own;
        let Some(route) = self.cache.choose(self.now, ip.destination, |_| true) else {
            return self.await_route(own);
        };
        let last = self.routes_in_use.entry(ip.destination).or_default();
        if *last != route.hops {
            self.stats.route_changes += u64::from(!last.is_empty());
            last.clone_from(&route.hops);
            self.outputs.push_back(Output::RouteChanged(ip.destination, last.len() as u8));
        }
        let path = Path::new([self.address].into_iter().chain(route.hops.iter().copied()));
        let header = Header {
            next: Some(body.protocol),
            metric: self.costs.emit(&route.cost),
            ..Header::default()
        };
        self.send_to_next_hop(Packet { ip, header, path, body: Some(body), expiry: Some(expiry) });
    }

    /// Handles a packet from the air, and says whether it has taken charge of the body.
    pub(super) fn on_packet(
        &mut self,
        ip: Envelope,
        bytes: &[u8],
        len: u32,
        handle: Handle,
    ) -> Result<bool, Error> {
        let (mut header, header_len) = Header::parse(bytes)?;
        if !is_unicast(ip.source) || ip.ttl == 0 {
            return Err(Error::Malformed);
        } else if ip.destination.is_broadcast() {
            return match &header.probe {
                Some(probe) => {
                    self.outputs.push_back(Output::Heard(ip.source));
                    self.on_probe(ip.source, probe);
                    Ok(false)
                }
                None => self.on_request(ip, header).map(|()| false),
            };
        }
        let path = Path::read(&ip, header.route.take())?;
        let arrived = path.next_hop().is_none();
        let misplaced = header.request.is_some() || header.probe.is_some();
        if misplaced
            || path.nodes[path.at] != self.address
            || (arrived && !self.serves(ip.destination))
        {
            return Err(Error::Malformed);
        }
        let len = len.saturating_sub(header_len as u32);
        let body = header.next.map(|protocol| Body { handle, protocol, len });
        let found =
            header.reply.as_ref().map(|it| path::of_reply(ip.destination, it)).transpose()?;
        let valued = found.as_ref().map(|(nodes, _)| nodes).or(body.map(|_| &path.nodes));
        let read = |nodes: &Vec<_>| {
            self.costs.read(header.metric.as_ref(), nodes.len() - 1).ok_or(Error::Malformed)
        };
        let cost = valued.map(read).transpose()?.unwrap_or_default();

        let neighbour = path.nodes[path.at - 1];
        self.outputs.push_back(Output::Heard(neighbour));
        self.acknowledge(neighbour, header.ack_request.take());
        self.on_ack(header.ack.take());
        // A salvaged copy may pass a relay that the first has passed, but only one is delivered.
        let identity =
            (ip.source, ip.destination, header.next, ip.id, if arrived { 0 } else { path.salvage });
        if (body.is_some() || !arrived) && !self.received.insert(self.now, identity) {
            self.stats.duplicates += 1;
            return Ok(false);
        }
        self.on_error(header.error);
        if let Some(error) = header.error.filter(|_| arrived) {
            self.discovery.last_error = Some((self.now, error));
        }
        if let Some((nodes, target)) = &found {
            self.stats.routes_found += u64::from(arrived);
            self.learn_onward(nodes, *target, &cost, true);
        } else if body.is_some() {
            self.learn_from_data(&ip, &path, &cost);
        }
        let ip = Envelope { ttl: ip.ttl - 1, ..ip };
        self.outputs.extend(body.map(|body| Output::Accepted(body.handle, ip.ttl)));
        match body {
            Some(Body { protocol, .. }) if arrived => self.done(body, Fate::Delivered(protocol)),
            None if arrived => {}
            _ if ip.ttl == 0 => self.done(body, Fate::Dropped(Loss::TtlExpired)),
            _ => {
                self.count_data(body);
                self.send_to_next_hop(Packet { ip, header, path, body, expiry: None });
            }
        }
        Ok(body.is_some())
    }

    fn acknowledge(&mut self, neighbour: Ipv4Addr, request: Option<u16>) {
        let Some(id) = request else { return };
        let header = Header {
            ack: Some(Ack { id, from: self.address, to: neighbour }),
            ..Header::default()
        };
        let ip = self.envelope(neighbour, 1);
        self.stats.acks += 1;
        self.transmit(Transmit::new(ip, Some(neighbour), &header));
    }

    /// Learns the part of a route that lies ahead of this node, if it is on it.
    fn learn_onward(
        &mut self,
        nodes: &[Ipv4Addr],
        target: Ipv4Addr,
        cost: &Cost,
        from_reply: bool,
    ) {
        if let Some(at) = nodes.iter().position(|&node| node == self.address) {
            let part =
                |dsr: &Self| dsr.costs.part(cost, at..nodes.len() - 1, nodes.len() - 1, false);
            self.learn(target, nodes[at + 1..].iter().copied(), part, from_reply);
        }
    }

    fn learn_from_data(&mut self, ip: &Envelope, path: &Path, cost: &Cost) {
        self.learn_onward(&path.nodes, ip.destination, cost, false);
        let origin = if path.salvage == 0 { ip.source } else { path.nodes[0] };
        // Or two nodes that talk would teach each other one old route for ever.
        if self.discovery.searched_for.contains(&origin) {
            return;
        }
        let part = |dsr: &Self| dsr.costs.part(cost, 0..path.at, path.nodes.len() - 1, true);
        self.learn(origin, path.nodes[..path.at].iter().rev().copied(), part, false);
    }

    /// Caches a route from this node. One from a reply replaces what is known of it; a data
    /// packet's does not, or an old value would stay for as long as it is used.
    fn learn(
        &mut self,
        destination: Ipv4Addr,
        hops: impl Iterator<Item = Ipv4Addr> + Clone,
        cost: impl FnOnce(&Self) -> Cost,
        from_reply: bool,
    ) {
        let is_known = self
            .cache
            .routes(destination)
            .iter()
            .any(|it| hops.clone().eq(it.hops.iter().copied()));
        if (is_known && !from_reply)
            || !(1..=self.settings.max_hops()).contains(&hops.clone().count())
        {
            return;
        }
        let (hops, cost): (Vec<_>, _) = (hops.collect(), cost(self));
        let rank = self.costs.rank(&cost, hops.len());
        self.cache.insert(self.now, destination, hops, cost, rank, from_reply);
        for own in self.end_search(destination) {
            self.originate(own);
        }
    }
}
