// SPDX-License-Identifier: GPL-2.0-or-later

//! Dynamic Source Routing (RFC 4728), with a choice of [metrics](metric).
//!
//! The metrics and the cache follow a PhD thesis on the Access Efficiency Factor as a DSR routing
//! metric (Dublin Institute of Technology). Nothing is learned from overheard packets, and routes
//! are not shortened, which would undo a metric's detours.

mod cache;
mod cost;
mod discovery;
mod forwarding;
mod io;
mod maintenance;
pub mod metric;
mod packet;
mod path;
mod probes;
mod settings;
pub mod wire;

pub use io::{Body, Envelope, Fate, Loss, Output, Stats, Token, Transmit};
pub use settings::{AccessTime, Acks, Settings, TYPE};

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use crate::dcf::{Bandwidth, ConfigError, DropReason, Handle};
use crate::recent::Recent;
use crate::wifi::{Rate, wire::LLC_SNAP_LEN};
use crate::{Duration, Instant, Rng};
use cache::Cache;
use cost::Costs;
use discovery::Discovery;
use maintenance::Maintenance;
use metric::{Metric, Probes, Value};
use packet::{OwnPacket, Packet};
use probes::Prober;

/// How long a packet is remembered in order to know its copies.
const DUPLICATE_MEMORY: Duration = Duration::from_secs(30);
/// How many are remembered. It is less than the 65,536 after which a source's ids come round.
const MAX_REMEMBERED: usize = 8192;
const IP_HEADER_LEN: u32 = 20;

/// A packet's addresses, protocol, id and salvage count.
type PacketIdentity = (Ipv4Addr, Ipv4Addr, Option<u8>, u16, u8);

#[derive(Debug)]
enum Delayed {
    Broadcast(Transmit),
    Unicast(Box<Packet>),
}

/// The mean size of the data MSDUs that a node sends.
#[derive(Debug, Default)]
struct MeanPacketSize {
    bytes: u64,
    packets: u64,
    /// In the last window that had any.
    mean: f64,
}

impl MeanPacketSize {
    fn add(&mut self, ip_payload: u32) {
        self.bytes += u64::from(LLC_SNAP_LEN + IP_HEADER_LEN + ip_payload);
        self.packets += 1;
    }

    fn close_window(&mut self) {
        if self.packets > 0 {
            *self = Self { mean: self.bytes as f64 / self.packets as f64, ..Self::default() };
        }
    }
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
    discovery: Discovery,
    maintenance: Maintenance,
    prober: Prober,
    received: Recent<PacketIdentity>,
    routes_in_use: BTreeMap<Ipv4Addr, Vec<Ipv4Addr>>,
    /// The latest first.
    delayed: Vec<(Instant, Delayed)>,
    bandwidth: Bandwidth,
    rate: Rate,
    packet_size_meter: MeanPacketSize,
    next_id: u16,
    stats: Stats,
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
            discovery: Discovery::default(),
            maintenance: Maintenance::new(),
            prober: Prober { neighbours: BTreeMap::new(), next: None, start: now },
            received: Recent::new(DUPLICATE_MEMORY, MAX_REMEMBERED),
            routes_in_use: BTreeMap::new(),
            delayed: Vec::new(),
            bandwidth: Bandwidth::default(),
            rate: Rate::DSSS_1,
            packet_size_meter: MeanPacketSize {
                mean: settings.packet_size.into(),
                ..MeanPacketSize::default()
            },
            next_id: 0,
            stats: Stats::default(),
            outputs: VecDeque::new(),
            settings,
        };
        if dsr.costs.shape.probes != Probes::None {
            dsr.prober.next = Some(now + dsr.random_delay(dsr.settings.probe_period));
        }
        Ok(dsr)
    }

    /// Makes the node answer for a further address. Several gateways may share one.
    pub fn serve(&mut self, address: Ipv4Addr) {
        self.shared_addresses.push(address);
    }

    /// Takes what the MAC has measured in the window that has just ended, and its data rate.
    pub fn set_measurements(&mut self, bandwidth: Bandwidth, rate: Rate) {
        (self.bandwidth, self.rate) = (bandwidth, rate);
        self.packet_size_meter.close_window();
    }

    /// Takes a packet from this node's IP, for another node.
    pub fn send(&mut self, now: Instant, mut ip: Envelope, body: Body) {
        self.advance(now);
        // So the limit holds however often the packet is salvaged.
        ip.ttl = ip.ttl.min(self.settings.max_hops() as u8);
        if ip.source != self.address {
            // Gateways that share the address each count from 0, so each is given another start.
            ip.id = ip.id.wrapping_add((u32::from(self.address) as u16).wrapping_mul(40_503));
        }
        self.outputs.push_back(Output::Accepted(body.handle, ip.ttl));
        self.count_data(Some(body));
        let expiry = self.now + self.settings.send_buffer_lifetime;
        self.originate(OwnPacket { ip, body, expiry });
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
                Delayed::Broadcast(frame) => self.transmit(frame),
                Delayed::Unicast(packet) => self.send_to_next_hop(*packet),
            }
        }
        self.poll_maintenance();
        self.poll_discovery();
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
            [delayed, self.maintenance.deadline(), self.discovery.deadline(), self.prober.next];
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
        self.settings.max_hops()
    }

    /// What its metric needs.
    pub fn shape(&self) -> metric::Shape {
        self.costs.shape
    }

    /// The node's totals.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The entries in all of its caches, tables and buffers.
    pub fn entries(&self) -> usize {
        let own = [
            self.received.len(),
            self.routes_in_use.len(),
            self.delayed.len(),
            self.prober.neighbours.len(),
        ];
        self.cache.len() + self.discovery.len() + self.maintenance.len() + own.iter().sum::<usize>()
    }

    fn advance(&mut self, now: Instant) {
        self.now = self.now.max(now);
        self.cache.expire(self.now);
    }

    fn serves(&self, address: Ipv4Addr) -> bool {
        address == self.address || self.shared_addresses.contains(&address)
    }

    fn relay_value(&self) -> Value {
        self.costs.metric.of_relay(&self.bandwidth, self.packet_size_meter.mean)
    }

    fn random_delay(&mut self, most: Duration) -> Duration {
        Duration::from_nanos((self.rng.unit() * most.as_nanos() as f64) as u64)
    }

    /// The IP header of a packet of DSR's own.
    fn envelope(&mut self, destination: Ipv4Addr, ttl: u8) -> Envelope {
        self.next_id = self.next_id.wrapping_add(1);
        Envelope { source: self.address, destination, id: self.next_id, ttl }
    }

    fn count_data(&mut self, body: Option<Body>) {
        self.stats.data += u64::from(body.is_some());
    }

    fn done(&mut self, body: Option<Body>, fate: Fate) {
        self.outputs.extend(body.map(|body| Output::Done(body.handle, fate)));
    }

    fn transmit(&mut self, frame: Transmit) {
        self.outputs.push_back(Output::Transmit(frame));
    }

    fn transmit_after(&mut self, delay: Duration, frame: Transmit) {
        self.delay(delay, Delayed::Broadcast(frame));
    }

    fn send_to_next_hop_after(&mut self, delay: Duration, packet: Packet) {
        self.delay(delay, Delayed::Unicast(Box::new(packet)));
    }

    fn delay(&mut self, delay: Duration, delayed: Delayed) {
        let due = self.now + delay;
        self.delayed
            .insert(self.delayed.partition_point(|(other, _)| *other > due), (due, delayed));
    }
}
