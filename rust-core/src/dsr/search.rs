// SPDX-License-Identifier: GPL-2.0-or-later

//! A node's own route discoveries, and the packets that wait for them (RFC 4728, 8.2.1).

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use super::packet::{Broadcast, Options, OwnPacket, Packet};
use super::path::Path;
use super::wire::{Header, Request, RouteError};
use super::{Delayed, Dsr, Fate, Loss};
use crate::{Duration, Instant};

/// The hops of the widest ring that is tried before a flood.
const LAST_RING: u8 = 8;

/// What a search does when it is next due.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Step {
    /// It asks the nodes within so many hops.
    Ring(u8),
    /// It floods, as it has so many times before.
    Flood(u32),
    /// It has a route, has waited for better ones, and ends.
    Release,
}

#[derive(Debug, Clone, Copy)]
struct Search {
    due: Instant,
    step: Step,
}

#[derive(Debug, Default)]
pub(super) struct Searches {
    /// Packets that wait for a route, the oldest first.
    waiting: VecDeque<OwnPacket>,
    open: BTreeMap<Ipv4Addr, Search>,
    /// When the latest search for each address began.
    begun: BTreeMap<Ipv4Addr, Instant>,
    /// The floods of each search that was given up. Only a route ends the backoff.
    failed: BTreeMap<Ipv4Addr, u32>,
    next_id: u16,
    /// It rides on the next search, so that no cache answers with the broken link (3.4.4).
    pub(super) last_error: Option<(Instant, RouteError)>,
}

impl Searches {
    pub(super) fn deadline(&self) -> Option<Instant> {
        let expiry = self.waiting.front().map(|packet| packet.expiry);
        self.open.values().map(|search| search.due).chain(expiry).min()
    }

    pub(super) fn len(&self) -> usize {
        self.waiting.len() + self.open.len() + self.begun.len() + self.failed.len()
    }

    pub(super) fn is_open(&self, target: Ipv4Addr) -> bool {
        self.open.contains_key(&target)
    }

    pub(super) fn has_searched_for(&self, target: Ipv4Addr) -> bool {
        self.begun.contains_key(&target)
    }

    /// Ends the search for `target`, and returns the packets that waited for it.
    fn end(&mut self, target: Ipv4Addr) -> Vec<OwnPacket> {
        let mut taken = Vec::new();
        self.failed.remove(&target);
        if self.open.remove(&target).is_some() {
            self.last_error = None;
            self.waiting.retain(|&own| {
                taken.extend((own.ip.destination == target).then_some(own));
                own.ip.destination != target
            });
        }
        taken
    }
}

impl Dsr {
    pub(super) fn is_thorough(&self) -> bool {
        self.settings.thorough_search && self.costs.has_values()
    }

    /// Under hop count the first reply is as a rule the best.
    pub(super) fn reply_wait(&self) -> Duration {
        if self.costs.has_values() { self.settings.reply_wait } else { Duration::ZERO }
    }

    pub(super) fn await_route(&mut self, own: OwnPacket) {
        let (target, waiting) = (own.ip.destination, &mut self.searches.waiting);
        let is_full = waiting.len() >= self.settings.send_buffer as usize;
        let oldest = is_full.then(|| waiting.pop_front()).flatten();
        waiting.insert(waiting.partition_point(|other| other.expiry <= own.expiry), own);
        self.done(oldest.map(|it| it.body), Fate::Dropped(Loss::SendBufferFull));
        if !self.searches.is_open(target) {
            let delay = self.begin_search(target);
            let failed = self.searches.failed.get(&target);
            let step = failed.map_or(self.first_step(), |&floods| Step::Flood(floods));
            self.searches.open.insert(target, Search { due: self.now + delay, step });
        }
    }

    /// Floods once for a better route than one that is known by chance, while that carries the data.
    pub(super) fn search_meanwhile(&mut self, target: Ipv4Addr) {
        let begun = self.searches.begun.get(&target);
        if begun.is_none_or(|&begun| self.now - begun >= self.settings.route_lifetime) {
            let delay = self.begin_search(target);
            let request = self.own_request(target, Step::Flood(0));
            self.delay(delay, Delayed::Request(Box::new(request)));
        }
    }

    /// Returns the delay of its first request. Hidden sources that start together would otherwise
    /// collide every time.
    fn begin_search(&mut self, target: Ipv4Addr) -> Duration {
        log::debug!("searching for {target}");
        self.stats.discoveries += 1;
        let last_search = self.searches.begun.insert(target, self.now);
        let delay = self.random_delay(self.settings.jitter);
        // A flood may miss the best route, since no broadcast is repeated. Both leave together, or
        // this one's reply would end the search before the flood.
        if self.settings.recheck_route
            && self.costs.has_values()
            && let Some(last) = self.routes_in_use.get(&target)
            && last.expiry <= self.now
            && last_search.is_none_or(|begun| begun < last.expiry)
        {
            let recheck = self.recheck(target, last.hops.clone());
            self.delay(delay, Delayed::Unicast(Box::new(recheck)));
        }
        delay
    }

    fn first_step(&self) -> Step {
        // The target would answer a one-hop request over the worst of links, and so end the search.
        let floods_at_once = self.settings.one_hop_timeout == Duration::ZERO
            || (self.is_thorough() && !self.settings.ring_search);
        if floods_at_once { Step::Flood(0) } else { Step::Ring(1) }
    }

    /// Takes note that a route to `target` has been learned.
    pub(super) fn on_route(&mut self, target: Ipv4Addr) {
        let wait = self.reply_wait();
        match self.searches.open.get_mut(&target) {
            Some(Search { step: Step::Release, .. }) => {}
            Some(search) if wait > Duration::ZERO => {
                *search = Search { due: self.now + wait, step: Step::Release }
            }
            _ => self.release(target),
        }
    }

    fn release(&mut self, target: Ipv4Addr) {
        for own in self.searches.end(target) {
            self.originate(own);
        }
    }

    pub(super) fn poll_searches(&mut self) {
        let now = self.now;
        while let Some(&OwnPacket { body, expiry, .. }) = self.searches.waiting.front()
            && expiry <= now
        {
            self.searches.waiting.pop_front();
            self.done(Some(body), Fate::Dropped(Loss::NoRoute));
        }
        while let Some((&target, &Search { step, .. })) =
            self.searches.open.iter().find(|(_, search)| search.due <= now)
        {
            let is_wanted = self.searches.waiting.iter().any(|own| own.ip.destination == target);
            let settings = &self.settings;
            let (wait, next) = match step {
                Step::Release => {
                    self.release(target);
                    continue;
                }
                Step::Ring(hops) if is_wanted => {
                    let wider = Some(2 * hops).filter(|&it| {
                        settings.ring_search && it <= LAST_RING && usize::from(it) < self.max_hops()
                    });
                    (
                        settings.one_hop_timeout * hops.into(),
                        wider.map_or(Step::Flood(0), Step::Ring),
                    )
                }
                Step::Flood(floods) if is_wanted && floods <= settings.request_retries => {
                    let wait = settings.request_period * (1 << floods.min(16));
                    (wait.min(settings.max_request_period), Step::Flood(floods + 1))
                }
                Step::Ring(_) | Step::Flood(_) => {
                    self.give_up_search(target, step);
                    continue;
                }
            };
            let due = now + wait + self.random_delay(self.settings.jitter);
            self.searches.open.insert(target, Search { due, step: next });
            self.send_request(target, step);
            if matches!(step, Step::Flood(1..)) {
                self.recheck_last_route(target);
            }
        }
    }

    /// On lossy links a flood often dies on the way, and a link that broke was often just unlucky.
    /// A metric that values each link can tell, so it asks the last route again.
    fn recheck_last_route(&mut self, target: Ipv4Addr) {
        if self.settings.recheck_route
            && self.costs.shape.per_link
            && self.costs.has_values()
            && let Some(last) = self.routes_in_use.get(&target)
        {
            let recheck = self.recheck(target, last.hops.clone());
            self.send_to_next_hop(recheck);
        }
    }

    fn give_up_search(&mut self, target: Ipv4Addr, step: Step) {
        log::debug!("giving up the search for {target}");
        for OwnPacket { body, .. } in self.searches.end(target) {
            self.done(Some(body), Fate::Dropped(Loss::NoRoute));
        }
        if let Step::Flood(floods) = step {
            self.searches.failed.insert(target, floods.min(self.settings.request_retries));
        }
    }

    /// A packet that rides on the request waits on, since nothing confirms a broadcast.
    fn send_request(&mut self, target: Ipv4Addr, step: Step) {
        let mut request = self.own_request(target, step);
        // The request has no room for another source or TTL.
        let may_ride = |OwnPacket { ip, body, .. }: &&OwnPacket| {
            (1..=self.settings.request_data).contains(&body.len)
                && (ip.source, usize::from(ip.ttl)) == (self.address, self.max_hops())
        };
        let oldest = self.searches.waiting.iter().find(|own| own.ip.destination == target);
        if let Some(&OwnPacket { ip, body, .. }) = oldest.filter(may_ride) {
            (request.ip.id, request.body) = (ip.id, Some(body));
            request.options.header.next = Some(body.protocol);
        }
        self.broadcast(&request);
    }

    fn own_request(&mut self, target: Ipv4Addr, step: Step) -> Broadcast {
        let (ttl, error) = match step {
            Step::Ring(hops) => (hops, self.searches.last_error),
            _ => (self.max_hops() as u8, self.searches.last_error.take()),
        };
        let mut options = self.request_options(target);
        options.header.error =
            error.filter(|(at, _)| self.now - *at < self.settings.route_lifetime).map(|it| it.1);
        self.stats.requests += 1;
        Broadcast { ip: self.envelope(Ipv4Addr::BROADCAST, ttl), options, body: None }
    }

    /// A request that goes along `hops` alone. It gathers their current values, and `target` replies.
    pub(super) fn recheck(&mut self, target: Ipv4Addr, hops: Vec<Ipv4Addr>) -> Packet {
        let options = self.request_options(target);
        let ip = self.envelope(target, hops.len() as u8);
        self.route_stats.rechecks += 1;
        let path = Path::new([self.address].into_iter().chain(hops));
        Packet::control(ip, options, path)
    }

    fn request_options(&mut self, target: Ipv4Addr) -> Options {
        self.searches.next_id = self.searches.next_id.wrapping_add(1);
        let request = Some(Request { id: self.searches.next_id, target, relays: Vec::new() });
        Options::new(Header { request, ..Header::default() })
            .with_cost(&self.costs, &self.costs.empty())
    }
}
