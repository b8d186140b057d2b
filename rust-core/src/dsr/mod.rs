// SPDX-License-Identifier: GPL-2.0-or-later

//! Dynamic Source Routing (RFC 4728), with a choice of [metrics](metric).
//!
//! The metrics and the cache follow a PhD thesis on the Access Efficiency Factor as a DSR routing
//! metric (Dublin Institute of Technology).

mod ack_timer;
mod blacklist;
mod cache;
mod cost;
mod extras;
mod forwarding;
mod io;
mod learning;
mod maintenance;
pub mod metric;
mod overhearing;
mod packet;
mod packet_size;
mod path;
mod probes;
mod requests;
mod riders;
mod search;
mod settings;
pub mod wire;

pub use io::{AgeStats, Body, Envelope, Fate, Loss, Output, RouteStats, Stats, Token, Transmit};
pub use settings::{AccessTime, Acks, MAX_PROBE_SIZE, Settings, TYPE};

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use crate::dcf::{Bandwidth, ConfigError, DropReason, Handle};
use crate::recent::Recent;
use crate::wifi::Rate;
use crate::{Duration, Instant, Rng};
use blacklist::Blacklist;
use cache::Cache;
use cost::{Costs, Reading};
use extras::Measured;
use forwarding::RouteInUse;
use maintenance::Maintenance;
use metric::Metric;
use packet::{Broadcast, OwnPacket, Packet};
use packet_size::MeanPacketSize;
use probes::Prober;
use requests::Requests;
use search::Searches;

/// How long a packet is remembered in order to know its copies.
const DUPLICATE_MEMORY: Duration = Duration::from_secs(30);
/// How many are remembered. It is less than the 65,536 after which a source's ids come round.
const MAX_REMEMBERED: usize = 8192;

/// A packet's addresses, protocol, id and salvage count.
type PacketIdentity = (Ipv4Addr, Ipv4Addr, Option<u8>, u16, u8);

#[derive(Debug)]
enum Delayed {
    Request(Box<Broadcast>),
    Unicast(Box<Packet>),
}

/// One node's DSR.
///
/// It is driven as [`Dcf`](crate::dcf::Dcf) is: give it one input, carry out each
/// [output](Self::poll_output), and set a timer for [`poll_timeout`](Self::poll_timeout). Inputs at
/// one instant count in the order of the calls, but a route is gone from the instant it expires.
#[derive(Debug)]
pub struct Dsr {
    settings: Settings,
    address: Ipv4Addr,
    shared_addresses: Vec<Ipv4Addr>,
    now: Instant,
    rng: Rng,
    costs: Costs,
    cache: Cache,
    searches: Searches,
    requests: Requests,
    blacklist: Blacklist,
    maintenance: Maintenance,
    prober: Prober,
    received: Recent<PacketIdentity>,
    routes_in_use: BTreeMap<Ipv4Addr, RouteInUse>,
    /// Sources that were told of a shortcut, each with the node at which that begins.
    shortcuts_told: Recent<(Ipv4Addr, Ipv4Addr)>,
    /// The latest first.
    delayed: Vec<(Instant, Delayed)>,
    bandwidth: Bandwidth,
    /// Whether the MAC is in its first window.
    awaits_window: bool,
    rate: Rate,
    packet_size_meter: MeanPacketSize,
    next_id: u16,
    stats: Stats,
    route_stats: RouteStats,
    age_stats: AgeStats,
    outputs: VecDeque<Output>,
}

impl Dsr {
    /// A node that starts at `now`. All of its random choices follow from `seed`.
    pub fn new(
        settings: Settings,
        address: Ipv4Addr,
        seed: u64,
        now: Instant,
    ) -> Result<Self, ConfigError> {
        Self::with_metric(metric::build(&settings), settings, address, seed, now)
    }

    /// The same, with a metric of your own.
    pub fn with_metric(
        metric: Box<dyn Metric>,
        settings: Settings,
        address: Ipv4Addr,
        seed: u64,
        now: Instant,
    ) -> Result<Self, ConfigError> {
        settings.validate()?;
        let mut dsr = Self {
            address,
            shared_addresses: Vec::new(),
            now,
            rng: Rng::new(seed),
            costs: Costs::new(metric),
            cache: Cache::new(settings.cache_size as usize, settings.route_lifetime),
            searches: Searches::default(),
            requests: Requests::default(),
            blacklist: Blacklist::default(),
            maintenance: Maintenance::new(),
            prober: Prober { neighbours: BTreeMap::new(), next: None, start: now },
            received: Recent::new(DUPLICATE_MEMORY, MAX_REMEMBERED),
            routes_in_use: BTreeMap::new(),
            shortcuts_told: Recent::new(overhearing::SHORTENING_HOLDOFF, 1024),
            delayed: Vec::new(),
            bandwidth: Bandwidth::default(),
            rate: Rate::DSSS_1,
            awaits_window: false,
            packet_size_meter: MeanPacketSize::default(),
            next_id: 0,
            stats: Stats::default(),
            route_stats: RouteStats::default(),
            age_stats: AgeStats::default(),
            outputs: VecDeque::new(),
            settings,
        };
        if dsr.costs.has_probes() {
            dsr.prober.next = Some(now + dsr.random_delay(dsr.settings.probe_period));
        }
        Ok(dsr)
    }

    /// Makes the node answer for a further address. Several gateways may share one.
    pub fn serve(&mut self, address: Ipv4Addr) {
        self.shared_addresses.push(address);
    }

    /// Takes the MAC's data rate, as it begins its first window. Until that ends, the node has no
    /// values to give. Without this call it takes the medium to be silent.
    pub fn begin_measuring(&mut self, rate: Rate) {
        (self.awaits_window, self.rate) = (true, rate);
    }

    /// Takes what the MAC has measured in the window that has just ended, and its data rate.
    pub fn set_measurements(&mut self, mut bandwidth: Bandwidth, rate: Rate) {
        // A node that sent nothing has no AEF, and 1 would outrank every true one. The share that it
        // could have won at most stands in for it.
        if self.settings.value_ages && bandwidth.load == 0.0 && bandwidth.aef == 1.0 {
            bandwidth.aef = bandwidth.idle.clamp(0.0, 1.0);
        }
        (self.bandwidth, self.rate) = (bandwidth, rate);
        self.packet_size_meter.close_window();
        if std::mem::take(&mut self.awaits_window) {
            self.cache.retain(|route| route.cost.measured != Measured::Never);
        }
    }

    /// Takes a packet from this node's IP, for another node.
    pub fn send(&mut self, now: Instant, mut ip: Envelope, body: Body) {
        self.advance(now);
        // So the limit holds however often the packet is salvaged.
        ip.ttl = ip.ttl.min(self.max_hops() as u8);
        if ip.source != self.address {
            // Gateways that share the address each count from 0, so each is given another start.
            ip.id = ip.id.wrapping_add((u32::from(self.address) as u16).wrapping_mul(40_503));
        }
        self.outputs.push_back(Output::Accepted(body.handle, ip.ttl));
        self.stats.data += 1;
        let expiry = self.now + self.settings.send_buffer_lifetime;
        self.originate(OwnPacket { ip, body, expiry, is_repeat: false });
    }

    /// Takes a DSR packet from the MAC. `bytes` begin its IP payload of `len` bytes, and hold at
    /// least the DSR header. `handle` names what follows that.
    pub fn receive(&mut self, now: Instant, ip: Envelope, bytes: &[u8], len: u32, handle: Handle) {
        self.advance(now);
        let taken = self.on_packet(ip, bytes, len, handle).unwrap_or_else(|error| {
            log::warn!("discarding a packet from {}: {error}", ip.source);
            self.stats.malformed += 1;
            false
        });
        self.outputs.extend((!taken).then_some(Output::Done(handle, Fate::Ignored)));
    }

    /// Takes a DSR packet that was for another node, if the settings are
    /// [promiscuous](Settings::is_promiscuous). `bytes` hold at least the DSR header.
    pub fn overhear(&mut self, now: Instant, ip: Envelope, bytes: &[u8]) {
        self.advance(now);
        if self.settings.is_promiscuous() && self.on_overheard(ip, bytes).is_err() {
            self.stats.malformed += 1;
        }
    }

    /// Takes the MAC's word on a packet that had a token: it was acknowledged, or given up.
    pub fn handle_outcome(&mut self, now: Instant, token: Token, outcome: Result<(), DropReason>) {
        self.advance(now);
        self.on_outcome(token, outcome);
    }

    /// Does whatever is due at `now`.
    pub fn handle_timeout(&mut self, now: Instant) {
        self.advance(now);
        while let Some((_, delayed)) = self.delayed.pop_if(|(due, _)| *due <= now) {
            match delayed {
                Delayed::Request(request) => {
                    self.broadcast(&request);
                    self.done(request.body, Fate::Ignored);
                }
                Delayed::Unicast(packet) => self.send_to_next_hop(*packet),
            }
        }
        self.poll_maintenance();
        self.poll_searches();
        self.poll_probes();
    }

    /// The next action, if any.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// When to call [`handle_timeout`](Self::handle_timeout). It is never in the past.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let delayed = self.delayed.last().map(|(due, _)| *due);
        let deadlines =
            [delayed, self.maintenance.deadline(), self.searches.deadline(), self.prober.next];
        deadlines.into_iter().flatten().min().map(|deadline| deadline.max(self.now))
    }

    /// The cached routes to `destination`, the best first, each as the nodes after this one.
    pub fn routes(
        &mut self,
        now: Instant,
        destination: Ipv4Addr,
    ) -> impl Iterator<Item = &[Ipv4Addr]> {
        self.advance(now);
        self.cache.routes(destination).iter().map(|route| &route.hops[..])
    }

    /// The most hops in a route. The TTL of the node's own packets is lowered to that.
    pub fn max_hops(&self) -> usize {
        self.settings.max_hops().min(self.costs.max_hops())
    }

    /// What its metric needs.
    pub fn shape(&self) -> metric::Shape {
        self.costs.shape
    }

    /// The node's totals.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// Its totals of how it finds and keeps routes.
    pub fn route_stats(&self) -> RouteStats {
        self.route_stats
    }

    /// Its totals of data on routes without a current value, if values carry their age.
    pub fn age_stats(&self) -> Option<AgeStats> {
        self.settings.value_ages.then_some(self.age_stats)
    }

    /// The entries in all of its caches, tables and buffers.
    pub fn entries(&self) -> usize {
        self.cache.len()
            + self.searches.len()
            + self.requests.len()
            + self.blacklist.len()
            + self.maintenance.len()
            + self.received.len()
            + self.routes_in_use.len()
            + self.shortcuts_told.len()
            + self.delayed.len()
            + self.prober.neighbours.len()
    }

    fn advance(&mut self, now: Instant) {
        self.now = self.now.max(now);
        self.cache.advance(self.now);
    }

    fn serves(&self, address: Ipv4Addr) -> bool {
        address == self.address || self.shared_addresses.contains(&address)
    }

    /// Whether the node has all that its metric reads.
    fn has_measured(&self) -> bool {
        !(self.awaits_window && self.costs.shape.needs_our_mac)
    }

    /// The age of a value that is read now.
    fn measured_now(&self, has_measured: bool) -> Measured {
        match (self.settings.value_ages, has_measured) {
            (false, _) => Measured::NotNeeded,
            (true, false) => Measured::Never,
            (true, true) => Measured::At(self.now),
        }
    }

    /// What this node adds to a route as a relay.
    fn relay_reading(&self) -> Reading {
        let size = self.packet_size_meter.msdu().unwrap_or(self.settings.packet_size.into());
        let value = self.costs.metric.of_relay(&self.bandwidth, size);
        Reading { value, measured: self.measured_now(self.has_measured()) }
    }

    fn random_delay(&mut self, most: Duration) -> Duration {
        Duration::from_nanos((self.rng.unit() * most.as_nanos() as f64) as u64)
    }

    /// The IP header of a packet of DSR's own.
    fn envelope(&mut self, destination: Ipv4Addr, ttl: u8) -> Envelope {
        self.next_id = self.next_id.wrapping_add(1);
        Envelope { source: self.address, destination, id: self.next_id, ttl }
    }

    /// Counts another node's data packet, which goes on along a route that was `measured` then.
    fn count_data(&mut self, measured: Measured) {
        self.stats.data += 1;
        self.count_age(measured);
    }

    fn count_age(&mut self, measured: Measured) {
        match measured {
            Measured::Never => self.age_stats.data_unmeasured += 1,
            Measured::At(then) if self.now - then > self.settings.route_lifetime => {
                self.age_stats.data_stale += 1
            }
            Measured::At(_) | Measured::NotNeeded => {}
        }
    }

    fn done(&mut self, body: Option<Body>, fate: Fate) {
        self.outputs.extend(body.map(|body| Output::Done(body.handle, fate)));
    }

    fn transmit(&mut self, frame: Transmit) {
        self.outputs.push_back(Output::Transmit(frame));
    }

    fn delay(&mut self, delay: Duration, delayed: Delayed) {
        let due = self.now + delay;
        self.delayed
            .insert(self.delayed.partition_point(|(other, _)| *other > due), (due, delayed));
    }
}
