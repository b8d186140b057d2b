// SPDX-License-Identifier: GPL-2.0-or-later

//! Route discovery: the send buffer, requests and replies (RFC 4728, 8.2).

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::net::Ipv4Addr;

use super::cache::Route;
use super::cost::{Cost, Rank};
use super::packet::{OwnPacket, Packet};
use super::path::{self, Path};
use super::wire::{Error, Header, Reply, Request, RouteError};
use super::{Dsr, Envelope, Fate, Loss, Output, Transmit};
use crate::{Duration, Instant};

/// A search for one address.
#[derive(Debug)]
struct Search {
    /// When the next request is due.
    due: Instant,
    /// Floods so far; none before the request to the neighbours.
    floods: Option<u32>,
}

/// The latest requests of one initiator, and the best copy of each.
#[derive(Debug, Default)]
struct SeenRequests {
    last: Instant,
    requests: VecDeque<(u16, Ipv4Addr, Rank)>,
}

#[derive(Debug, Default)]
pub(super) struct Discovery {
    /// Packets that wait for a route, the oldest first.
    waiting: VecDeque<OwnPacket>,
    /// Each address that this node has searched for.
    pub(super) searched_for: BTreeSet<Ipv4Addr>,
    searches: BTreeMap<Ipv4Addr, Search>,
    /// The floods of each search that was given up. Only a route ends the backoff (8.2.1).
    failed_searches: BTreeMap<Ipv4Addr, u32>,
    seen: BTreeMap<Ipv4Addr, SeenRequests>,
    next_id: u16,
    /// It rides on the next search, so that no cache answers with the broken link (3.4.4).
    pub(super) last_error: Option<(Instant, RouteError)>,
}

impl Discovery {
    pub(super) fn deadline(&self) -> Option<Instant> {
        let expiry = self.waiting.front().map(|packet| packet.expiry);
        self.searches.values().map(|search| search.due).chain(expiry).min()
    }

    pub(super) fn len(&self) -> usize {
        let requests = self.seen.values().map(|seen| seen.requests.len());
        self.waiting.len()
            + self.searched_for.len()
            + self.failed_searches.len()
            + self.searches.len()
            + requests.sum::<usize>()
    }
}

impl Dsr {
    pub(super) fn await_route(&mut self, own: OwnPacket) {
        let OwnPacket { ip, expiry, .. } = own;
        if self.discovery.waiting.len() >= self.settings.send_buffer as usize
            && let Some(oldest) = self.discovery.waiting.pop_front()
        {
            self.done(Some(oldest.body), Fate::Dropped(Loss::SendBufferFull));
        }
        let place = self.discovery.waiting.partition_point(|other| other.expiry <= expiry);
        self.discovery.waiting.insert(place, own);
        if !self.discovery.searches.contains_key(&ip.destination) {
            self.stats.discoveries += 1;
            self.discovery.searched_for.insert(ip.destination);
            // Hidden sources that start together would otherwise collide every time.
            let due = self.now + self.random_delay(self.settings.jitter);
            let first = (self.settings.one_hop_timeout == Duration::ZERO).then_some(0);
            let floods = self.discovery.failed_searches.get(&ip.destination).copied().or(first);
            self.discovery.searches.insert(ip.destination, Search { due, floods });
        }
    }

    /// Ends the search for `target`, and returns the packets that waited for it.
    pub(super) fn end_search(&mut self, target: Ipv4Addr) -> Vec<OwnPacket> {
        let mut taken = Vec::new();
        self.discovery.failed_searches.remove(&target);
        if self.discovery.searches.remove(&target).is_some() {
            self.discovery.last_error = None;
            self.discovery.waiting.retain(|&own| {
                taken.extend((own.ip.destination == target).then_some(own));
                own.ip.destination != target
            });
        }
        taken
    }

    pub(super) fn poll_discovery(&mut self) {
        let now = self.now;
        while let Some(&OwnPacket { body, expiry, .. }) = self.discovery.waiting.front()
            && expiry <= now
        {
            self.discovery.waiting.pop_front();
            self.done(Some(body), Fate::Dropped(Loss::NoRoute));
        }
        while let Some((&target, &Search { floods, .. })) =
            self.discovery.searches.iter().find(|(_, search)| search.due <= now)
        {
            let wanted = self.discovery.waiting.iter().any(|own| own.ip.destination == target);
            if !wanted || floods > Some(self.settings.request_retries) {
                for OwnPacket { body, .. } in self.end_search(target) {
                    self.done(Some(body), Fate::Dropped(Loss::NoRoute));
                }
                let last = floods.map(|floods| (target, floods.min(self.settings.request_retries)));
                self.discovery.failed_searches.extend(last);
                continue;
            }
            let settings = &self.settings;
            let wait = floods.map_or(settings.one_hop_timeout, |floods| {
                (settings.request_period * (1 << floods.min(16))).min(settings.max_request_period)
            });
            let due = now + wait + self.random_delay(settings.jitter);
            self.discovery
                .searches
                .insert(target, Search { due, floods: Some(floods.map_or(0, |it| it + 1)) });
            self.send_request(target, floods.is_some());
        }
    }

    fn send_request(&mut self, target: Ipv4Addr, flood: bool) {
        self.discovery.next_id = self.discovery.next_id.wrapping_add(1);
        let error =
            if flood { self.discovery.last_error.take() } else { self.discovery.last_error };
        let header = Header {
            error: error
                .filter(|(at, _)| self.now - *at < self.settings.route_lifetime)
                .map(|it| it.1),
            request: Some(Request { id: self.discovery.next_id, target, relays: Vec::new() }),
            metric: self.costs.emit(&self.costs.empty()),
            ..Header::default()
        };
        let ip = self
            .envelope(Ipv4Addr::BROADCAST, if flood { self.settings.max_hops() as u8 } else { 1 });
        self.stats.requests += 1;
        self.transmit(Transmit::new(ip, None, &header));
    }

    pub(super) fn on_request(&mut self, ip: Envelope, mut header: Header) -> Result<(), Error> {
        let mut request = header.request.take().ok_or(Error::Malformed)?;
        let mut nodes = [&[ip.source], &request.relays[..]].concat();
        let mut cost = self
            .costs
            .read(header.metric.as_ref(), request.relays.len())
            .ok_or(Error::Malformed)?;
        let (neighbour, is_own) = (nodes[nodes.len() - 1], nodes.contains(&self.address));
        // A request that has passed here comes back from each neighbour, and is no fault.
        nodes.push(if is_own { Ipv4Addr::UNSPECIFIED } else { self.address });
        path::check(&nodes)?;
        self.outputs.push_back(Output::Heard(neighbour));
        self.on_error(header.error);
        let hops = nodes.len() - 1;
        let Some(link) =
            self.link_from(neighbour).filter(|_| !is_own && hops <= self.settings.max_hops())
        else {
            return Ok(());
        };
        self.costs.add_link(&mut cost, link);
        if self.serves(request.target) {
            // Every copy is answered, since each brings another route.
            self.reply(&nodes, &[], request.target, &cost, Duration::ZERO);
            return Ok(());
        }
        self.costs.add(&mut cost, self.relay_value());
        if self.is_new_or_better(ip.source, &request, self.costs.rank(&cost, hops))
            && !self.reply_from_cache(&nodes, request.target, &cost)
            && ip.ttl > 1
            && hops < self.settings.max_hops()
        {
            request.relays.push(self.address);
            let header = Header {
                error: header.error,
                request: Some(request),
                metric: self.costs.emit(&cost),
                ..Header::default()
            };
            let delay = self.random_delay(self.settings.jitter);
            self.stats.requests += 1;
            self.transmit_after(
                delay,
                Transmit::new(Envelope { ttl: ip.ttl - 1, ..ip }, None, &header),
            );
        }
        Ok(())
    }

    /// Enters a request in the table, and says whether to act on it.
    fn is_new_or_better(&mut self, initiator: Ipv4Addr, request: &Request, rank: Rank) -> bool {
        let table = &mut self.discovery.seen;
        if table.len() >= self.settings.request_table as usize
            && !table.contains_key(&initiator)
            && let Some((&stalest, _)) = table.iter().min_by_key(|(_, seen)| seen.last)
        {
            table.remove(&stalest);
        }
        let seen = table.entry(initiator).or_default();
        seen.last = self.now;
        let key = (request.id, request.target);
        if let Some((.., best)) = seen.requests.iter_mut().find(|it| (it.0, it.1) == key) {
            let better = self.settings.forward_better && rank.cmp_value(best).is_lt();
            *best = if better { rank } else { *best };
            return better;
        }
        seen.requests.truncate(self.settings.request_ids as usize - 1);
        seen.requests.push_front((request.id, request.target, rank));
        true
    }

    fn reply_from_cache(&mut self, nodes: &[Ipv4Addr], target: Ipv4Addr, cost: &Cost) -> bool {
        let (room, allowed) =
            (self.settings.max_hops() + 1 - nodes.len(), self.settings.cache_replies);
        // What data has taught is not passed on, or a source would get its own old route back for ever.
        let suits = |Route { hops: rest, from_reply, .. }: &Route| {
            allowed
                && *from_reply
                && rest.len() <= room
                && rest.iter().all(|it| !nodes.contains(it))
        };
        let Some(route) = self.cache.choose(self.now, target, suits) else { return false };
        let (rest, mut cost) = (route.hops.clone(), cost.clone());
        self.costs.join(&mut cost, &route.cost);
        // Neighbours with the same request answer in the order of their routes' lengths (8.2.5).
        let each = self.settings.reply_delay;
        let delay = each * (nodes.len() + rest.len() - 2) as u32 + self.random_delay(each);
        self.reply(nodes, &rest, target, &cost, delay);
        true
    }

    /// Tells the first of `nodes`, which end in this one, of the route by them and the `rest`.
    fn reply(
        &mut self,
        nodes: &[Ipv4Addr],
        rest: &[Ipv4Addr],
        target: Ipv4Addr,
        cost: &Cost,
        delay: Duration,
    ) {
        let mut addresses = [&nodes[1..], rest].concat();
        let last_external = addresses.last() != Some(&target);
        addresses.extend(last_external.then_some(target));
        let reply = Some(Reply { last_external, addresses });
        let header = Header { reply, metric: self.costs.emit(cost), ..Header::default() };
        let (ip, path) = (self.envelope(nodes[0], u8::MAX), Path::new(nodes.iter().rev().copied()));
        self.stats.replies += 1;
        self.send_to_next_hop_after(delay, Packet { ip, header, path, body: None, expiry: None });
    }
}
