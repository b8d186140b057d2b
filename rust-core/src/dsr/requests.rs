// SPDX-License-Identifier: GPL-2.0-or-later

//! Other nodes' requests: passing them on, and replying (RFC 4728, 8.2.2 to 8.2.5).

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use super::blacklist::Standing;
use super::cache::{Origin, Route};
use super::cost::{Cost, Rank};
use super::extras::Measured;
use super::packet::{Broadcast, Options, Packet};
use super::path::{self, Path};
use super::wire::{Error, Header, Reply};
use super::{Delayed, Dsr, Envelope, Fate, Output, Transmit};
use crate::{Duration, Instant};

/// The most spare copies that a node keeps.
const MAX_SPARES: usize = 32;

/// A request's id and target.
type Key = (u16, Ipv4Addr);

/// How a copy of a request compares with those that came before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Arrival {
    First,
    Better,
    NoBetter,
}

/// The latest requests of one initiator, and the best copy of each.
#[derive(Debug, Default)]
struct Seen {
    last: Instant,
    requests: VecDeque<(Key, Rank)>,
}

/// A request that has been read.
#[derive(Debug)]
pub(super) struct Incoming {
    packet: Broadcast,
    id: u16,
    target: Ipv4Addr,
    /// From the initiator to this node.
    nodes: Vec<Ipv4Addr>,
    /// Of those, but without this node as a relay.
    cost: Cost,
}

/// A later copy of a request. A reply that cannot go back the way of the first may go this way.
#[derive(Debug)]
struct Spare {
    /// From the initiator to this node.
    nodes: Vec<Ipv4Addr>,
    target: Ipv4Addr,
    cost: Cost,
    heard: Instant,
}

#[derive(Debug, Default)]
pub(super) struct Requests {
    seen: BTreeMap<Ipv4Addr, Seen>,
    /// The oldest first.
    spares: VecDeque<Spare>,
}

impl Requests {
    pub(super) fn len(&self) -> usize {
        self.spares.len() + self.seen.values().map(|seen| seen.requests.len()).sum::<usize>()
    }
}

impl Dsr {
    /// Handles a request that was broadcast, and says whether it has taken charge of its body.
    pub(super) fn on_request(&mut self, mut packet: Broadcast) -> Result<bool, Error> {
        let Broadcast { ip, ref options, body } = packet;
        let request = options.header.request.as_ref().ok_or(Error::Malformed)?;
        let (id, target, hops) = (request.id, request.target, request.relays.len() + 1);
        let mut cost = options.cost(&self.costs, hops - 1)?;
        let mut nodes = Vec::with_capacity(hops + 1);
        nodes.extend([ip.source].iter().chain(&request.relays));
        let (neighbour, is_own) = (nodes[hops - 1], nodes.contains(&self.address));
        // A request that has passed here comes back from each neighbour, and is no fault.
        nodes.push(if is_own { Ipv4Addr::UNSPECIFIED } else { self.address });
        path::check(&nodes)?;
        self.outputs.push_back(Output::Heard(neighbour));
        self.on_error(options.header.error);
        if is_own || hops > self.max_hops() {
            return Ok(false);
        }
        let Some(link) = self.link_from(neighbour) else { return Ok(false) };
        self.costs.add_link(&mut cost, link);
        let is_clear = self.blacklist.standing(self.now, neighbour) == Standing::Clear;
        if self.serves(target) {
            // Every copy is answered, since each brings another route.
            self.reply(&nodes, &[], target, &cost, Duration::ZERO);
            if is_clear {
                self.learn_from_request(&nodes, &cost);
            }
            Ok(body.is_some_and(|body| self.deliver_rider(ip, target, hops, body)))
        } else if is_clear {
            Ok(self.relay_request(Incoming { packet, id, target, nodes, cost }))
        } else {
            (packet.options.header.next, packet.body) = (None, None);
            self.hold_for_test(neighbour, Incoming { packet, id, target, nodes, cost });
            Ok(false)
        }
    }

    /// Handles a request for another node, and says whether it has taken charge of its body.
    pub(super) fn relay_request(&mut self, request: Incoming) -> bool {
        let Incoming { packet, id, target, nodes, mut cost } = request;
        let (Broadcast { ip, body, .. }, hops) = (&packet, nodes.len() - 1);
        let (ip, body) = (*ip, *body);
        let way_back = self.settings.learn_from_requests.then(|| cost.clone());
        self.costs.add(&mut cost, self.relay_reading());
        let arrival = self.enter_request(ip.source, (id, target), self.costs.rank(&cost, hops));
        if let Some(cost) = way_back.filter(|_| arrival != Arrival::NoBetter) {
            self.learn_from_request(&nodes, &cost);
        }
        let is_improvement = arrival == Arrival::Better && self.is_thorough();
        let unsent = is_improvement.then(|| self.unsent_copy(ip.source, (id, target))).flatten();
        let is_wanted = match arrival {
            Arrival::First => true,
            Arrival::Better if is_improvement && self.costs.shape.per_link => true,
            Arrival::Better => unsent.is_some() || self.settings.forward_better,
            Arrival::NoBetter => false,
        };
        if !is_wanted {
            self.keep_spare(Spare { nodes, target, cost, heard: self.now });
            false
        } else if unsent.is_none()
            && let Some(route) = self.reply_from_cache(&nodes, target, &cost)
        {
            body.is_some_and(|body| self.forward_rider(ip, target, hops, body, route))
        } else if ip.ttl > 1 && hops < self.max_hops() {
            self.pass_on(packet, &cost, unsent);
            body.is_some()
        } else {
            false
        }
    }

    /// Has a request sent on after the jitter, or in place of the delayed copy that is `unsent`.
    fn pass_on(&mut self, heard: Broadcast, cost: &Cost, unsent: Option<usize>) {
        let Broadcast { ip, options: Options { header, extras }, body } = heard;
        let Header { next, error, mut request, .. } = header;
        request.iter_mut().for_each(|request| request.relays.push(self.address));
        let header = Header { next, error, request, ..Header::default() };
        let copy = Delayed::Request(Box::new(Broadcast {
            ip: Envelope { ttl: ip.ttl - 1, ..ip },
            options: Options { header, extras }.with_cost(&self.costs, cost),
            body,
        }));
        let Some(place) = unsent else {
            let delay = self.random_delay(self.settings.jitter);
            self.stats.requests += 1;
            return self.delay(delay, copy);
        };
        if let Delayed::Request(worse) = std::mem::replace(&mut self.delayed[place].1, copy) {
            self.done(worse.body, Fate::Ignored);
        }
    }

    /// The place among the delayed packets of a copy of this request.
    fn unsent_copy(&self, initiator: Ipv4Addr, key: Key) -> Option<usize> {
        self.delayed.iter().position(|(_, delayed)| {
            let Delayed::Request(other) = delayed else { return false };
            let request = other.options.header.request.as_ref();
            other.ip.source == initiator && request.is_some_and(|it| (it.id, it.target) == key)
        })
    }

    pub(super) fn broadcast(&mut self, request: &Broadcast) {
        let options = request.options.emit(self.expected_arrival());
        let mut frame = Transmit::new(request.ip, None, options);
        frame.body = request.body.map(|body| body.handle);
        self.transmit(frame);
    }

    /// Enters a request in the table.
    fn enter_request(&mut self, initiator: Ipv4Addr, key: Key, rank: Rank) -> Arrival {
        let table = &mut self.requests.seen;
        if table.len() >= self.settings.request_table as usize
            && !table.contains_key(&initiator)
            && let Some((&stalest, _)) = table.iter().min_by_key(|(_, seen)| seen.last)
        {
            table.remove(&stalest);
        }
        let seen = table.entry(initiator).or_default();
        seen.last = self.now;
        match seen.requests.iter_mut().find(|it| it.0 == key) {
            Some((.., best)) if rank.cmp_value(best).is_lt() => {
                *best = rank;
                Arrival::Better
            }
            Some(_) => Arrival::NoBetter,
            None => {
                seen.requests.truncate(self.settings.request_ids as usize - 1);
                seen.requests.push_front((key, rank));
                Arrival::First
            }
        }
    }

    /// Handles a request that has come along a source route, and has gathered `cost` before its
    /// last link.
    pub(super) fn on_recheck(&mut self, mut packet: Packet, mut cost: Cost) {
        let Packet { ip, ref path, .. } = packet;
        let link = self.link_from(path.nodes[path.at - 1]);
        let Some(link) = link.filter(|_| path.at <= self.max_hops()) else { return };
        self.costs.add_link(&mut cost, link);
        if path.next_hop().is_none() {
            self.reply(&path.nodes, &[], ip.destination, &cost, Duration::ZERO);
        } else if ip.ttl > 0 {
            self.costs.add(&mut cost, self.relay_reading());
            packet.options = packet.options.with_cost(&self.costs, &cost);
            self.send_to_next_hop(packet);
        }
    }

    /// Replies to a request that has come by `nodes`, if a cached route can be joined to those.
    /// Returns that route.
    fn reply_from_cache(
        &mut self,
        nodes: &[Ipv4Addr],
        target: Ipv4Addr,
        cost: &Cost,
    ) -> Option<Route> {
        if !self.settings.cache_replies {
            return None;
        }
        let room = self.max_hops() + 1 - nodes.len();
        let weakest = self.weakest_offered();
        // A route that is about to expire would only bring another search.
        let oldest = Duration::from_nanos(self.settings.measured_lifetime().as_nanos() / 4 * 3);
        let (now, has_measured) = (self.now, self.has_measured());
        let suits = |Route { hops: rest, origin, cost, .. }: &Route| {
            let is_current = match cost.measured {
                Measured::Never => !has_measured,
                Measured::At(then) => now - then <= oldest,
                Measured::NotNeeded => true,
            };
            *origin >= weakest
                && is_current
                && rest.len() <= room
                && rest.iter().all(|it| !nodes.contains(it))
        };
        let route = self.cache.choose(target, suits)?.clone();
        let mut cost = cost.clone();
        self.costs.join(&mut cost, &route.cost);
        // Neighbours with the same request answer in the order of their routes' lengths (8.2.5).
        let each = self.settings.reply_delay;
        let delay = each * (nodes.len() + route.hops.len() - 2) as u32 + self.random_delay(each);
        self.reply(nodes, &route.hops, target, &cost, delay);
        Some(route)
    }

    /// The weakest evidence on which a cached route is offered to others.
    fn weakest_offered(&self) -> Origin {
        if self.costs.has_values() {
            // Data carries an old value, and the beginning of a good route need not be a good one.
            Origin::Reply
        } else if self.settings.offer_data_routes {
            // A busy relay never has to search, so data is all that it learns from.
            Origin::Data
        } else {
            Origin::ReplyPrefix
        }
    }

    /// Tells the first of `nodes`, which end in this one, of the route by them and the `rest`.
    pub(super) fn reply(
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
        let options =
            Options::new(Header { reply, ..Header::default() }).with_cost(&self.costs, cost);
        let (ip, path) = (self.envelope(nodes[0], u8::MAX), Path::new(nodes.iter().rev().copied()));
        self.stats.replies += 1;
        self.delay(delay, Delayed::Unicast(Box::new(Packet::control(ip, options, path))));
    }

    fn keep_spare(&mut self, spare: Spare) {
        if self.settings.blacklist_time > Duration::ZERO {
            let spares = &mut self.requests.spares;
            if spares.len() == MAX_SPARES {
                spares.pop_front();
            }
            spares.push_back(spare);
        }
    }

    /// Replies anew, to a spare copy of the request, after a reply could not be passed on. The
    /// first copy comes over the longest link, which is the least likely to carry the data rate.
    pub(super) fn reply_another_way(&mut self, initiator: Ipv4Addr, reply: &Reply) {
        let is_for_it = |spare: &Spare, dsr: &Self| {
            let neighbour = spare.nodes[spare.nodes.len() - 2];
            (spare.nodes[0], Some(&spare.target)) == (initiator, reply.addresses.last())
                && dsr.now - spare.heard < dsr.settings.request_period
                && dsr.blacklist.standing(dsr.now, neighbour) == Standing::Clear
        };
        while let Some(place) = self.requests.spares.iter().position(|it| is_for_it(it, self))
            && let Some(Spare { nodes, target, cost, .. }) = self.requests.spares.remove(place)
            && self.reply_from_cache(&nodes, target, &cost).is_none()
        {}
    }
}
