// SPDX-License-Identifier: GPL-2.0-or-later

//! Originating, receiving and forwarding packets (RFC 4728, 8.1).

use std::net::Ipv4Addr;

use super::cache::{Origin, Route};
use super::extras::{Extras, Measured};
use super::packet::{Broadcast, Options, OwnPacket, Packet};
use super::path::{self, Path};
use super::wire::{self, Ack, Error, Header, is_unicast};
use super::{Body, Dsr, Envelope, Fate, Loss, Output, Transmit};
use crate::Instant;
use crate::dcf::Handle;

/// The route that the node's last packet for some address took.
#[derive(Debug, Default)]
pub(super) struct RouteInUse {
    pub(super) hops: Vec<Ipv4Addr>,
    pub(super) expiry: Instant,
}

impl Dsr {
    /// Sends one of the node's own packets by the best route, or has it wait for one.
    pub(super) fn originate(&mut self, own: OwnPacket) {
        let OwnPacket { ip, body, expiry, is_repeat } = own;
        let is_searching = self.searches.is_open(ip.destination);
        let Some(route) = self.cache.choose(ip.destination, |_| !is_searching) else {
            return self.await_route(own);
        };
        let (measured, origin) = (route.cost.measured, route.origin);
        let path = Path::new([self.address].into_iter().chain(route.hops.iter().copied()));
        let header = Header { next: Some(body.protocol), ..Header::default() };
        let options = Options::new(header).with_cost(&self.costs, &route.cost);
        let route_expiry = route.expiry;
        if self.is_thorough() && origin != Origin::Data {
            self.search_unless_taught(ip.destination);
        }
        self.note_route(ip.destination, &path.nodes[1..], route_expiry);
        if !is_repeat {
            self.count_age(measured);
        }
        self.send_to_next_hop(Packet { ip, options, path, body: Some(body), expiry: Some(expiry) });
    }

    /// A route that carries another node's data is the outcome of that node's search.
    fn search_unless_taught(&mut self, target: Ipv4Addr) {
        if !self.cache.routes(target).iter().any(|route| route.origin == Origin::Data) {
            self.search_meanwhile(target);
        }
    }

    fn note_route(&mut self, destination: Ipv4Addr, hops: &[Ipv4Addr], expiry: Instant) {
        let last = self.routes_in_use.entry(destination).or_default();
        last.expiry = expiry;
        if last.hops != hops {
            self.stats.route_changes += u64::from(!last.hops.is_empty());
            hops.clone_into(&mut last.hops);
            self.outputs.push_back(Output::RouteChanged(destination, hops.len() as u8));
        }
    }

    /// Puts another node's packet on a route from this one.
    pub(super) fn divert(&mut self, ip: Envelope, body: Body, route: Route, salvage: u8) {
        let Route { hops, mut cost, .. } = route;
        self.costs.add(&mut cost, self.relay_reading());
        let path = Path { salvage, ..Path::new([self.address].into_iter().chain(hops)) };
        let header = Header { next: Some(body.protocol), ..Header::default() };
        let options = Options::new(header).with_cost(&self.costs, &cost);
        self.send_to_next_hop(Packet { ip, options, path, body: Some(body), expiry: None });
    }

    /// Reads the DSR header at the start of `bytes`, and returns it with its length.
    pub(super) fn parse(&self, bytes: &[u8]) -> Result<(Options, usize), Error> {
        let (header, mut extras, len) = Header::parse_with_extras(bytes, self.now)?;
        if !self.settings.unknown_options {
            extras = Extras { unread: Vec::new(), to_report: None, ..extras };
        }
        if !self.settings.value_ages {
            extras.measured = Measured::NotNeeded;
        }
        Ok((Options { header, extras }, len))
    }

    /// Handles a packet from the air, and says whether it has taken charge of the body.
    pub(super) fn on_packet(
        &mut self,
        ip: Envelope,
        bytes: &[u8],
        len: u32,
        handle: Handle,
    ) -> Result<bool, Error> {
        let (options, header_len) = self.parse(bytes)?;
        let len = len.saturating_sub(header_len as u32);
        let body = options.header.next.map(|protocol| Body { handle, protocol, len });
        if !is_unicast(ip.source) || ip.ttl == 0 {
            Err(Error::Malformed)
        } else if !ip.destination.is_broadcast() {
            self.on_unicast(ip, options, body)
        } else if options.extras.must_drop {
            Err(Error::Unsupported)
        } else if let Some(probe) = &options.header.probe {
            self.outputs.push_back(Output::Heard(ip.source));
            self.on_probe(ip.source, probe);
            Ok(false)
        } else {
            self.on_request(Broadcast { ip, options, body })
        }
    }

    fn on_unicast(
        &mut self,
        ip: Envelope,
        mut options: Options,
        body: Option<Body>,
    ) -> Result<bool, Error> {
        let path = Path::read(&ip, options.header.route.take())?;
        let (header, arrived) = (&options.header, path.next_hop().is_none());
        let is_recheck = header.request.is_some();
        let is_sound_recheck = header.request.as_ref().is_none_or(|request| {
            (request.target, path.nodes[0]) == (ip.destination, ip.source)
                && body.is_none()
                && header.reply.is_none()
        });
        if header.probe.is_some()
            || !is_sound_recheck
            || path.nodes[path.at] != self.address
            || (arrived && !self.serves(ip.destination))
        {
            return Err(Error::Malformed);
        }
        let found =
            header.reply.as_ref().map(|it| path::of_reply(ip.destination, it)).transpose()?;
        let valued_hops = match &found {
            Some((nodes, _)) => Some(nodes.len() - 1),
            None if is_recheck => Some(path.at - 1),
            None => body.map(|_| path.nodes.len() - 1),
        };
        let cost = valued_hops.map(|hops| options.cost(&self.costs, hops)).transpose()?;
        let (cost, neighbour) = (cost.unwrap_or_default(), path.nodes[path.at - 1]);

        let to_report = options.extras.to_report.take().filter(|_| !is_recheck);
        if options.extras.must_drop && to_report.is_none() {
            return Err(Error::Unsupported);
        }
        self.outputs.push_back(Output::Heard(neighbour));
        if let Some(kind) = to_report {
            self.report_unknown_option(kind, &path);
        }
        if options.extras.must_drop {
            return Err(Error::Unsupported);
        }
        let header = &mut options.header;
        self.acknowledge(neighbour, header.ack_request.take());
        self.on_ack(header.ack.take());
        // A salvaged copy may pass a relay that the first has passed, but only one is delivered.
        let salvage = if arrived { 0 } else { path.salvage };
        if (body.is_some() || !arrived) && !self.is_first_copy(&ip, header.next, salvage) {
            return Ok(false);
        }
        self.on_error(header.error);
        if let Some(error) = header.error.filter(|_| arrived) {
            self.searches.last_error = Some((self.now, error));
        }
        if let Some((nodes, target)) = &found {
            self.stats.routes_found += u64::from(arrived);
            self.learn_from_reply(nodes, *target, &cost);
        } else if body.is_some() {
            self.learn_from_data(&ip, &path, &cost);
        }
        let ip = Envelope { ttl: ip.ttl - 1, ..ip };
        let packet = Packet { ip, options, path, body, expiry: None };
        self.outputs.extend(body.map(|body| Output::Accepted(body.handle, ip.ttl)));
        match body {
            None if is_recheck => self.on_recheck(packet, cost),
            Some(Body { protocol, .. }) if arrived => self.done(body, Fate::Delivered(protocol)),
            None if arrived => {}
            _ if ip.ttl == 0 => self.done(body, Fate::Dropped(Loss::TtlExpired)),
            _ => {
                if body.is_some() {
                    self.count_data(cost.measured);
                }
                self.send_to_next_hop(packet);
            }
        }
        Ok(body.is_some())
    }

    /// Remembers a packet, and says whether it is new.
    pub(super) fn is_first_copy(&mut self, ip: &Envelope, next: Option<u8>, salvage: u8) -> bool {
        let is_new =
            self.received.insert(self.now, (ip.source, ip.destination, next, ip.id, salvage));
        self.stats.duplicates += u64::from(!is_new);
        is_new
    }

    fn report_unknown_option(&mut self, kind: u8, path: &Path) {
        let notify = path.nodes[0];
        let extras = wire::option_not_supported(kind, path.salvage, self.address, notify);
        let (ip, options) =
            (self.envelope(notify, u8::MAX), Options { extras, ..Options::default() });
        self.stats.errors += 1;
        self.send_to_next_hop(Packet::control(ip, options, path.back()));
    }

    fn acknowledge(&mut self, neighbour: Ipv4Addr, request: Option<u16>) {
        let Some(id) = request else { return };
        let header = Header {
            ack: Some(Ack { id, from: self.address, to: neighbour }),
            ..Header::default()
        };
        let ip = self.envelope(neighbour, 1);
        self.stats.acks += 1;
        self.transmit(Transmit::new(ip, Some(neighbour), header.emit()));
    }
}
