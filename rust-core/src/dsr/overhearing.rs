// SPDX-License-Identifier: GPL-2.0-or-later

//! Packets for other nodes: what they teach, and the shorter routes that they show (RFC 4728,
//! 3.3.1 and 3.4.3).

use std::net::Ipv4Addr;

use super::blacklist::Standing;
use super::cache::Origin;
use super::cost::{Cost, Reading};
use super::learning::Stretch;
use super::path::{self, Path};
use super::wire::{Error, is_unicast};
use super::{Delayed, Dsr, Envelope, Output};
use crate::Duration;

/// A source is told of one shortcut at most once in this time (the RFC's GratReplyHoldoff).
pub(super) const SHORTENING_HOLDOFF: Duration = Duration::from_secs(1);

/// A route on which a packet was overheard.
#[derive(Debug)]
struct Overheard<'a> {
    nodes: &'a [Ipv4Addr],
    /// The address that it leads to.
    destination: Ipv4Addr,
    cost: Cost,
    /// The place of the node that sent the packet.
    sender: usize,
    /// The link between that node and this one.
    link: Reading,
}

impl Dsr {
    pub(super) fn on_overheard(&mut self, ip: Envelope, bytes: &[u8]) -> Result<(), Error> {
        let (mut options, _) = self.parse(bytes)?;
        let path = Path::read(&ip, options.header.route.take())?;
        let (sender, header) = (path.nodes[path.at - 1], &options.header);
        if options.extras.must_drop || !is_unicast(ip.source) || sender == self.address {
            return Ok(());
        }
        let found =
            header.reply.as_ref().map(|it| path::of_reply(ip.destination, it)).transpose()?;
        if self.settings.overhear {
            self.on_error(header.error);
        }
        let (nodes, destination) = match &found {
            Some((nodes, target)) => (nodes, *target),
            None if header.next.is_some() => (&path.nodes, ip.destination),
            None => return Ok(()),
        };
        let cost = options.cost(&self.costs, nodes.len() - 1)?;
        let is_clear = self.blacklist.standing(self.now, sender) == Standing::Clear;
        let (Some(link), Some(place), true) =
            (self.link_from(sender), nodes.iter().position(|&node| node == sender), is_clear)
        else {
            return Ok(());
        };
        self.outputs.push_back(Output::Heard(sender));
        let route = Overheard { nodes, destination, cost, sender: place, link };
        if self.settings.overhear && self.costs.knows_parts() {
            self.learn_by_way_of_sender(&route, nodes.len() - 1, destination);
            // A reply has yet to show that the links before its sender work both ways.
            if found.is_none() {
                self.learn_by_way_of_sender(&route, 0, nodes[0]);
                self.withdraw_replies(&route);
            }
        }
        if self.settings.shorten_routes && found.is_none() && nodes[0] == ip.source {
            self.shorten(&route);
        }
        Ok(())
    }

    /// Learns the route to the sender, and from there to the place `end`.
    fn learn_by_way_of_sender(&mut self, route: &Overheard<'_>, end: usize, destination: Ipv4Addr) {
        let (links, backwards) = (route.sender.min(end)..route.sender.max(end), end < route.sender);
        let mut nodes = route.nodes[links.start..=links.end].to_vec();
        if backwards {
            nodes.reverse();
        }
        if nodes.contains(&self.address) || self.serves(destination) {
            return;
        }
        nodes.insert(0, self.address);
        let mut cost = self.costs.empty();
        self.costs.add_link(&mut cost, route.link);
        let rest = self.costs.part(&route.cost, links, route.nodes.len() - 1, backwards);
        self.costs.join(&mut cost, &rest);
        let stretch = Stretch { nodes: &nodes, cost: &cost, from: 0, to: nodes.len() - 1 };
        self.learn(destination, stretch, Origin::Hearsay);
    }

    /// Drops the delayed replies that offer the route's source nothing better (8.2.5).
    fn withdraw_replies(&mut self, route: &Overheard<'_>) {
        let (costs, in_use) = (&self.costs, self.costs.rank(&route.cost, route.nodes.len() - 1));
        let before = self.delayed.len();
        self.delayed.retain(|(_, delayed)| {
            let Delayed::Unicast(packet) = delayed else { return true };
            let Some(reply) = &packet.options.header.reply else { return true };
            let hops = reply.addresses.len() - usize::from(reply.last_external);
            let offered = packet.options.cost(costs, hops).map(|cost| costs.rank(&cost, hops));
            (packet.ip.destination, reply.addresses.last())
                != (route.nodes[0], Some(&route.destination))
                || offered.is_ok_and(|offered| offered.cmp(&in_use).is_lt())
        });
        self.stats.replies -= (before - self.delayed.len()) as u64;
    }

    /// Tells the source if this node comes later on the route, and skipping to it is better.
    fn shorten(&mut self, route: &Overheard<'_>) {
        let Overheard { nodes, destination, ref cost, sender, link } = *route;
        let own = nodes.iter().position(|&node| node == self.address);
        let Some(own) = own.filter(|&own| own > sender + 1) else { return };
        let (hops, shorter_hops) = (nodes.len() - 1, sender + nodes.len() - own);
        let shorter = if self.costs.knows_parts() {
            let mut shorter = self.costs.part(cost, 0..sender, hops, false);
            self.costs.add_link(&mut shorter, link);
            self.costs.join(&mut shorter, &self.costs.part(cost, own..hops, hops, false));
            shorter
        } else {
            let mut shorter = self.costs.part(cost, 0..shorter_hops, hops, false);
            self.costs.add_link(&mut shorter, link);
            shorter
        };
        if self.costs.rank(&shorter, shorter_hops).cmp(&self.costs.rank(cost, hops)).is_lt()
            && self.shortcuts_told.insert(self.now, (nodes[0], nodes[sender]))
        {
            log::debug!("telling {} of a shorter route to {destination}", nodes[0]);
            self.route_stats.shortened += 1;
            let so_far = [&nodes[..=sender], &[self.address]].concat();
            self.reply(&so_far, &nodes[own + 1..], destination, &shorter, Duration::ZERO);
        }
    }
}
