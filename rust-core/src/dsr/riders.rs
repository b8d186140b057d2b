// SPDX-License-Identifier: GPL-2.0-or-later

//! Data that rides on a request, at the node where that request ends (RFC 4728, 8.2.2 and 8.2.3).

use std::net::Ipv4Addr;

use super::cache::Route;
use super::wire::MAX_SALVAGE;
use super::{Body, Dsr, Envelope, Fate, Output};

impl Dsr {
    /// The IP header of a packet for `target` that has ridden on a request for `hops`.
    fn rider_envelope(&self, request: Envelope, target: Ipv4Addr, hops: usize) -> Envelope {
        Envelope { destination: target, ttl: (self.max_hops() - hops) as u8, ..request }
    }

    /// Delivers the data on a request, and says whether it was new.
    pub(super) fn deliver_rider(
        &mut self,
        ip: Envelope,
        target: Ipv4Addr,
        hops: usize,
        body: Body,
    ) -> bool {
        let ip = self.rider_envelope(ip, target, hops);
        let is_new = self.is_first_copy(&ip, Some(body.protocol), 0);
        if is_new {
            let as_received = Envelope { ttl: ip.ttl + 1, ..ip };
            self.outputs.push_back(Output::Readdressed(body.handle, as_received));
            self.outputs.push_back(Output::Accepted(body.handle, ip.ttl));
            self.done(Some(body), Fate::Delivered(body.protocol));
        }
        is_new
    }

    /// Sends the data on a request along the cached route that has ended the request (8.2.3), and
    /// says whether it was new.
    pub(super) fn forward_rider(
        &mut self,
        ip: Envelope,
        target: Ipv4Addr,
        hops: usize,
        body: Body,
        route: Route,
    ) -> bool {
        let ip = self.rider_envelope(ip, target, hops);
        let is_new = !route.hops.contains(&ip.source)
            && self.is_first_copy(&ip, Some(body.protocol), MAX_SALVAGE);
        if is_new {
            self.outputs.push_back(Output::Accepted(body.handle, ip.ttl));
            self.count_data(route.cost.measured);
            self.divert(ip, body, route, MAX_SALVAGE);
        }
        is_new
    }
}
