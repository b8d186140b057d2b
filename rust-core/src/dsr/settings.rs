// SPDX-License-Identifier: GPL-2.0-or-later

//! What can be set. The default times and retries are the thesis's (its Table 4.2).

use super::metric::{self, NAMES};
use super::wire::MAX_HOPS;
use crate::settings::{ConfigError, Declared, Domain, FieldType, Owner, Values};
use crate::{Duration, choices, settings};

/// The ns-3 type of DSR.
pub const TYPE: &str = "ns3::multihop::DsrRouting";

/// The largest [`Settings::probe_size`].
pub const MAX_PROBE_SIZE: u32 = 2000;

const WAIT: Domain = Domain::Time(Duration::ZERO, Duration::from_secs(100_000));
const PERIOD: Domain = Domain::Time(Duration::from_millis(1), Duration::from_secs(100_000));
const SIZE: Domain = Domain::Count(1, 100_000);

choices! {
    /// What AEF takes for the time spent contending.
    #[non_exhaustive]
    pub enum AccessTime {
        /// The part in which the medium was idle.
        Idle = "idle",
        /// All of it.
        Elapsed = "elapsed",
    }
}

choices! {
    /// What confirms a hop.
    #[non_exhaustive]
    pub enum Acks {
        /// The MAC's ACK.
        Link = "link",
        /// DSR's own.
        Network = "network",
    }
}

settings! {
    /// The settings of one node's DSR. All nodes of a network must have the same metric.
    pub struct Settings (Owner::Type(TYPE)) {
        /// What makes one route better than another.
        metric: &'static str = "hop-count", within(Domain::Choice(&NAMES)), words_from(metric::names);
        /// The most hops that a packet may take, or 0 for as many as a DSR option holds.
        hop_limit: u32 = 0, count(0, MAX_HOPS as u32);
        /// The exponent of the packet size in ModAEF.
        alpha: f64 = 1, number(0.0, 4.0);
        /// The bytes of a packet that ETT assumes. ModAEF assumes them too, until a node has sent data.
        packet_size: u32 = 512, count(1, 2000);
        /// Whether ModAEF always takes the packet size that is set here, which makes it choose as AEF does.
        fixed_size: bool = false;
        /// The window over which the MAC measures.
        window: Duration = "1s", within(PERIOD);
        /// Whether AEF counts contending only while the medium is idle, or for all the time that has
        /// elapsed. The thesis can be read both ways.
        access_time: &'static str = "idle", within(AccessTime::DOMAIN);
        /// Whether a window in which nothing was sent keeps the last AEF, instead of 1.
        keep_last_aef: bool = false;
        /// The mean time between probes.
        probe_period: Duration = "1s", within(PERIOD);
        /// The periods over which probes are counted.
        probe_history: u32 = 10, count(1, 1000);
        /// How long a route is kept after its value was measured, or under hop count after it was
        /// learned. Use does not extend it.
        route_lifetime: Duration = "10s", within(PERIOD);
        /// The most routes in the cache.
        cache_size: u32 = 1024, within(SIZE);
        /// Whether a node answers a request from its cache.
        cache_replies: bool = true;
        /// How long a reply from the cache is held for each hop of its route.
        reply_delay: Duration = "1ms", time("0s", "1s");
        /// The most packets that wait for a route.
        send_buffer: u32 = 256, within(SIZE);
        /// How long a packet waits for a route.
        send_buffer_lifetime: Duration = "30s", within(PERIOD);
        /// How long to wait for the neighbours' replies before a flood; 0 floods at once.
        one_hop_timeout: Duration = "30ms", within(WAIT);
        /// The wait after the first flood, which then doubles.
        request_period: Duration = "500ms", within(PERIOD);
        /// The longest wait between floods.
        max_request_period: Duration = "10s", within(PERIOD);
        /// How often a flood is repeated before the waiting packets are dropped.
        request_retries: u32 = 16, count(0, 255);
        /// The most initiators whose requests are remembered.
        request_table: u32 = 1024, within(SIZE);
        /// The most requests remembered of each initiator.
        request_ids: u32 = 16, count(1, 1024);
        /// The longest random delay before a request is sent.
        jitter: Duration = "10ms", time("0s", "1s");
        /// Whether a node forwards a request again when a better copy comes. Under ETX and ETT a
        /// thorough search does so in any case.
        forward_better: bool = false;
        /// What confirms a hop: the link layer's ACK, or DSR's own at the network layer, as in the
        /// thesis.
        acks: &'static str = "link", within(Acks::DOMAIN);
        /// How often a packet that the MAC has given up is sent again before its link counts as broken.
        link_retransmissions: u32 = 0, count(0, 255);
        /// How often a packet that gets no network-layer ACK is sent again before its link counts as
        /// broken.
        retransmissions: u32 = 2, count(0, 255);
        /// How long to wait for a network-layer ACK, once the MAC is done with the packet.
        ack_timeout: Duration = "500ms", within(PERIOD);
        /// How long after a network-layer ACK no other is asked of that neighbour.
        ack_holdoff: Duration = "250ms", within(WAIT);
        /// The most packets that wait for a network-layer ACK.
        maintenance_buffer: u32 = 50, within(SIZE);
        /// Whether a relay tries another route for a packet whose link has broken.
        salvage: bool = true;
        /// Whether a metric's values carry their age. A route then expires by that age, and an
        /// unmeasured route ranks last.
        value_ages: bool = true;
        /// The share of its lifetime by which a measured route expires early, so that its value is
        /// still current when a packet has waited in the queues along it.
        early_expiry: f64 = 0.2, number(0.0, 0.9);
        /// Whether a search under a metric looks beyond its first answer: it floods at once, passes on
        /// the best copy of a request, and is made even if a route is known by chance.
        thorough_search: bool = true;
        /// How long packets wait under a metric for better replies than the first.
        reply_wait: Duration = "30ms", time("0s", "10s");
        /// Whether a search under a metric also sends a request along the route that has just expired.
        /// Under ETX and ETT it does so with each further flood, also along a route that broke.
        recheck_route: bool = true;
        /// Whether ETX probes at the data rate, as ETT does, and both with the size of the data.
        probes_like_data: bool = true;
        /// The bytes of IP payload in those probes. With 0 it is that of the scenario's largest packets,
        /// or in a script the mean of those that the node sends.
        probe_size: u32 = 0, count(0, MAX_PROBE_SIZE);
        /// The periods over which probes are counted on a link that is not changing, if these are more.
        steady_history: u32 = 60, count(0, 1000);
        /// The standard errors that are taken off a link's delivery ratio, so that a lossy link does
        /// not win by luck.
        probe_margin: f64 = 1, number(0.0, 3.0);
        /// Whether a node learns the way back along a request.
        learn_from_requests: bool = true;
        /// Whether a node also learns the routes to the nodes along a route, under hop count, ETX or ETT.
        learn_prefixes: bool = true;
        /// Whether a node under hop count also answers a request with a route that it learned from the
        /// data that it relays. Without that, routes grow longer with each search.
        offer_data_routes: bool = true;
        /// How long requests are ignored from a neighbour that takes no unicast packet, before it is
        /// tried again; 0 has no blacklist.
        blacklist_time: Duration = "3s", within(WAIT);
        /// Whether unknown options are passed on, marked and reported as their types ask, or left out.
        unknown_options: bool = true;
        /// The most bytes of IP payload in a waiting packet that rides on its request; 0 lets none.
        request_data: u32 = 0, count(0, 2000);
        /// Whether the wait for a network-layer ACK follows each neighbour's past ones, from a tenth of
        /// the timeout that is set to four times it.
        adaptive_ack_timeout: bool = true;
        /// Whether DSR's own packets take the next free place in a full MAC queue, or are dropped.
        control_waits: bool = true;
        /// Whether a node learns routes and errors from packets for other nodes.
        overhear: bool = false;
        /// Whether a node that overhears a packet on its way to it tells the source of the shorter route.
        shorten_routes: bool = false;
        /// Whether a search tries 1, 2, 4 and 8 hops before it floods, and waits one one-hop timeout for
        /// each hop.
        ring_search: bool = false;
    }
}

impl Settings {
    /// The defaults, apart from `given`, which pairs keys with values.
    pub fn parse(given: &[(&str, &str)]) -> Result<Self, ConfigError> {
        let settings: Self = Values::parse(Self::SETTINGS, given)?.read();
        settings.validate().map(|()| settings)
    }

    /// The choice that [`access_time`](#structfield.access_time) names.
    pub fn access_time(&self) -> AccessTime {
        AccessTime::find(self.access_time).unwrap_or(AccessTime::Idle)
    }

    /// The choice that [`acks`](#structfield.acks) names.
    pub fn acks(&self) -> Acks {
        Acks::find(self.acks).unwrap_or(Acks::Link)
    }

    /// Checks that the settings suit each other.
    pub fn validate(&self) -> Result<(), ConfigError> {
        if self.max_request_period < self.request_period {
            return Err(ConfigError::new(
                "max_request_period",
                "must be at least the request period",
            ));
        }
        if self.ring_search && self.one_hop_timeout == Duration::ZERO {
            return Err(ConfigError::new("ring_search", "needs a one-hop timeout above 0"));
        }
        Ok(())
    }

    /// Whether the node needs the packets that are for other nodes.
    pub fn is_promiscuous(&self) -> bool {
        self.overhear || self.shorten_routes
    }

    /// For how long after its value was measured a route is chosen.
    pub(super) fn measured_lifetime(&self) -> Duration {
        let nanos = self.route_lifetime.as_nanos() as f64 * (1.0 - self.early_expiry);
        Duration::from_nanos(nanos.round() as u64)
    }

    /// The most hops in a route.
    pub fn max_hops(&self) -> usize {
        if self.hop_limit == 0 { MAX_HOPS } else { self.hop_limit as usize }
    }
}
