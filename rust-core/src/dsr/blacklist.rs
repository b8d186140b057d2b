// SPDX-License-Identifier: GPL-2.0-or-later

//! The neighbours whose broadcasts arrive, but who take no unicast packet (RFC 4728, 4.6).
//!
//! That is common, since a broadcast goes at a lower rate than data does, and so reaches further.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use super::Dsr;
use super::requests::Incoming;
use crate::{Duration, Instant};

/// What to make of a neighbour's requests.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Clear,
    /// Its link has failed lately, or is being tested.
    Barred,
    /// Its link failed some time ago.
    Questionable,
}

#[derive(Debug)]
enum Link {
    /// When it last carried a packet.
    Working(Instant),
    Failed {
        barred_until: Instant,
        /// The request that waits for a test of the link.
        held: Option<Box<Incoming>>,
    },
}

#[derive(Debug, Default)]
pub(super) struct Blacklist(BTreeMap<Ipv4Addr, Link>);

impl Blacklist {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn standing(&self, now: Instant, neighbour: Ipv4Addr) -> Standing {
        match self.0.get(&neighbour) {
            None | Some(Link::Working(_)) => Standing::Clear,
            Some(Link::Failed { barred_until, .. }) if *barred_until > now => Standing::Barred,
            Some(Link::Failed { .. }) => Standing::Questionable,
        }
    }
}

impl Dsr {
    /// Takes note that `neighbour` has acknowledged a packet.
    pub(super) fn on_link_works(&mut self, neighbour: Ipv4Addr) {
        if self.settings.blacklist_time == Duration::ZERO {
            return;
        }
        if let Some(Link::Failed { held, .. }) =
            self.blacklist.0.insert(neighbour, Link::Working(self.now))
        {
            log::info!("{neighbour} is off the blacklist");
            if let Some(request) = held {
                self.relay_request(*request);
            }
        }
    }

    /// Takes note that a packet for `neighbour` has been given up. A link that has only just
    /// worked is congested or gone, and a blacklist helps with neither.
    pub(super) fn on_link_fails(&mut self, neighbour: Ipv4Addr) {
        let time = self.settings.blacklist_time;
        let known = self.blacklist.0.get(&neighbour);
        if time == Duration::ZERO
            || matches!(known, Some(Link::Working(at)) if self.now - *at < time)
        {
            return;
        }
        if !matches!(known, Some(Link::Failed { .. })) {
            log::info!("{neighbour} is on the blacklist");
            self.route_stats.blacklisted += 1;
        }
        self.blacklist
            .0
            .insert(neighbour, Link::Failed { barred_until: self.now + time, held: None });
    }

    /// Tests the link to a questionable neighbour, and keeps its request until the link has passed.
    pub(super) fn hold_for_test(&mut self, neighbour: Ipv4Addr, request: Incoming) {
        if self.blacklist.standing(self.now, neighbour) == Standing::Questionable {
            let barred_until = self.now + self.settings.blacklist_time;
            let held = Some(Box::new(request));
            self.blacklist.0.insert(neighbour, Link::Failed { barred_until, held });
            let test = self.recheck(neighbour, vec![neighbour]);
            self.send_to_next_hop(test);
        }
    }
}
