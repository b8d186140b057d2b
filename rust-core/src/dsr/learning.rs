// SPDX-License-Identifier: GPL-2.0-or-later

//! What a node learns from the routes in the packets that it handles (RFC 4728, 8.1.4).

use std::net::Ipv4Addr;

use super::cache::{Origin, Route};
use super::cost::Cost;
use super::extras::Measured;
use super::path::Path;
use super::{Dsr, Envelope};
use crate::{Duration, Instant};

/// A part of a route, from this node to another, in either direction.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch<'a> {
    /// The whole route.
    pub(super) nodes: &'a [Ipv4Addr],
    pub(super) cost: &'a Cost,
    /// This node's place.
    pub(super) from: usize,
    pub(super) to: usize,
}

impl Stretch<'_> {
    fn len(self) -> usize {
        self.from.abs_diff(self.to)
    }

    /// The place that is so many hops from this node.
    fn place(self, hops: usize) -> usize {
        if self.to > self.from { self.from + hops } else { self.from - hops }
    }

    fn hops(self) -> impl Iterator<Item = Ipv4Addr> {
        (1..=self.len()).map(move |hops| self.nodes[self.place(hops)])
    }
}

impl Dsr {
    /// Learns the part of a reply's route that lies ahead of this node, if it is on it.
    pub(super) fn learn_from_reply(&mut self, nodes: &[Ipv4Addr], target: Ipv4Addr, cost: &Cost) {
        if let Some(from) = nodes.iter().position(|&node| node == self.address) {
            self.learn(target, Stretch { nodes, cost, from, to: nodes.len() - 1 }, Origin::Reply);
        }
    }

    pub(super) fn learn_from_data(&mut self, ip: &Envelope, path: &Path, cost: &Cost) {
        let onward = Stretch { nodes: &path.nodes, cost, from: path.at, to: path.nodes.len() - 1 };
        self.learn(ip.destination, onward, Origin::Data);
        let source = if path.salvage == 0 { ip.source } else { path.nodes[0] };
        // Or two nodes that talk would teach each other one old route for ever.
        if !self.searches.has_searched_for(source) {
            self.learn(source, Stretch { to: 0, ..onward }, Origin::Data);
        }
    }

    /// Learns the way back along a request's `nodes`, which end in this one.
    pub(super) fn learn_from_request(&mut self, nodes: &[Ipv4Addr], cost: &Cost) {
        if self.settings.learn_from_requests {
            let back = Stretch { nodes, cost, from: nodes.len() - 1, to: 0 };
            self.learn(nodes[0], back, Origin::Request);
        }
    }

    /// Caches the route to `destination`, and those to the nodes on the way.
    pub(super) fn learn(&mut self, destination: Ipv4Addr, stretch: Stretch<'_>, origin: Origin) {
        self.learn_one(destination, stretch, origin);
        if self.settings.learn_prefixes && self.costs.knows_parts() {
            for (hops, node) in (1..).zip(stretch.hops()).filter(|(_, it)| *it != destination) {
                let prefix = Stretch { to: stretch.place(hops), ..stretch };
                self.learn_one(node, prefix, origin.of_prefix());
            }
        }
    }

    fn learn_one(&mut self, destination: Ipv4Addr, stretch: Stretch<'_>, origin: Origin) {
        let Stretch { nodes, cost, from, to } = stretch;
        if !(1..=self.max_hops()).contains(&stretch.len()) {
            return;
        }
        let mut routes = self.cache.routes(destination).iter();
        let known = routes.find(|it| stretch.hops().eq(it.hops.iter().copied()));
        if known.is_some_and(|known| !known.gives_way_to(origin, cost.measured)) {
            return;
        }
        let is_known = known.is_some();
        let cost = self.costs.part(cost, from.min(to)..from.max(to), nodes.len() - 1, to < from);
        let mut rank = self.costs.rank(&cost, stretch.len());
        if origin == Origin::Request && !self.costs.has_probes() {
            rank = rank.untried();
        }
        let Some(expiry) = self.expiry_of(cost.measured, destination, origin) else { return };
        if origin.is_incidental() && !is_known && !self.cache.admit_incidental(destination, rank) {
            return;
        }
        let hops = stretch.hops().collect();
        self.cache.insert(destination, Route { hops, cost, origin, rank, expiry, used: self.now });
        self.on_route(destination);
    }

    /// Until when a route may be used, unless it is of no use even now.
    fn expiry_of(
        &self,
        measured: Measured,
        destination: Ipv4Addr,
        origin: Origin,
    ) -> Option<Instant> {
        let lifetime = self.settings.route_lifetime;
        let is_answer = origin == Origin::Reply && self.searches.is_open(destination);
        let expiry = match measured {
            Measured::NotNeeded => self.now + lifetime,
            Measured::At(then) => then + self.settings.measured_lifetime(),
            // After one window the relays can do better.
            Measured::Never if is_answer || !self.has_measured() => {
                self.now + lifetime.min(self.settings.window)
            }
            Measured::Never => return None,
        };
        // However short the lifetime, an answer lasts until the packets that waited for it leave.
        let released = self.now + self.reply_wait() + Duration::from_nanos(1);
        Some(if is_answer { expiry.max(released) } else { expiry }).filter(|&it| it > self.now)
    }
}
