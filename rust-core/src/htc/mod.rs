// SPDX-License-Identifier: GPL-2.0-or-later

//! HTC: Hidden Terminal Couple and parallel access on IEEE 802.15.4, with H-NAMe and CL-DNA.
//!
//! Sections are those of Zhu, Lv and Tao, IJDSN 2013, doi:10.1155/2013/452423.

mod addressing;
pub mod cells;
mod config;
mod coupling;
mod geometry;
mod grouping;
mod io;
mod mac;
pub mod message;
pub mod model;
mod neighbours;
mod oracle;
mod policy;
mod radio;
mod receiver;
mod schemes;
mod sender;
mod settings;
mod sink;
mod work;

pub use crate::wpan::superframe::Share;
pub use addressing::Addressed;
pub use config::{Config, Inward, NeighbourSource, TYPE};
pub use geometry::{Geometry, MAX_RING, Rings, hidden};
pub use grouping::{Cluster, groups};
pub use io::{Fate, Loss, Output, Stats};
pub use mac::{Mac, Request};
pub use oracle::{Flight, Oracle};
pub use policy::{Build, Context, Mechanisms, Policy, Protocol};
pub use schemes::Scheme;
pub(crate) use schemes::{CL_DNA, H_NAME, HTC, HTC_CELLS};
pub use settings::{Access, GIVEN_NEIGHBOURS, Relay, Retries, Settings, Silencing};
pub use sink::{Couple, SinkLists};

use std::collections::{BTreeMap, VecDeque};

use self::coupling::Coupling;
use self::neighbours::Neighbours;
use self::radio::Radio;
use self::receiver::Partial;
use self::sender::{Job, Phase};
use self::work::{Hellos, Outgoing, Packet};
use crate::dcf::{ConfigError, Handle};
use crate::wpan::superframe::Superframe;
use crate::wpan::wire::{self, Address};
use crate::{Instant, Rng};

/// The sink's address.
pub const SINK: Address = 0;

/// One node's MAC: CSMA/CA with a [`Policy`] on top, and the passing of packets inward to
/// the sink.
///
/// After [`new`](Self::new) and after each event, drain [`poll_output`](Self::poll_output) and then
/// read [`poll_timeout`](Self::poll_timeout). The node reckons the end of its own frames itself.
/// No frame that it waits for can end at one of its deadlines, so their order at one instant does
/// not matter. A timeout that comes early does nothing.
#[derive(Debug)]
pub struct Node {
    config: Config,
    settings: Settings,
    policy: Box<dyn Policy>,
    mechanisms: Mechanisms,
    retries: Retries,
    /// The slots that its longest frame takes.
    transaction_slots: u64,
    oracle: Oracle,
    rng: Rng,
    superframe: Superframe,
    is_on: bool,
    awaits_beacon: bool,
    /// When it will have missed too many beacons.
    beacon_overdue: Option<Instant>,
    beacon_losses: u64,
    /// At the sink, the number of the next beacon.
    next_beacon: Option<u64>,
    neighbours: Neighbours,
    hellos: Option<Hellos>,
    coupling: Coupling,
    /// Under paced coupling, it adds no couple to those that it has before this.
    next_coupling: Instant,
    queue: VecDeque<Packet>,
    outgoing: Outgoing,
    job: Option<(Job, Phase)>,
    sequence: u8,
    radio: Radio,
    /// The last sequence number from each sender.
    seen: BTreeMap<Address, u8>,
    partial: BTreeMap<Address, Partial>,
    outputs: VecDeque<Output>,
    /// For the payload of a command.
    scratch: Vec<u8>,
    stats: Stats,
    radio_off_drops: u64,
}

impl Node {
    /// A node of the scheme in `config` that starts at `now`. Its random numbers follow from `seed`.
    pub fn new(
        config: Config,
        settings: Settings,
        oracle: Oracle,
        seed: u64,
        now: Instant,
    ) -> Result<Self, ConfigError> {
        Self::with_policy(config, settings, config.scheme.policy(), oracle, seed, now)
    }

    /// The same, with any policy.
    pub fn with_policy(
        config: Config,
        settings: Settings,
        policy: Box<dyn Policy>,
        oracle: Oracle,
        seed: u64,
        now: Instant,
    ) -> Result<Self, ConfigError> {
        let mechanisms = policy.mechanisms(&settings);
        config.check_with(&settings, mechanisms)?;
        let Config { address, learn, .. } = config;
        if !oracle.geometry().nodes().contains(&address) {
            return Err(ConfigError::new("address", "must be the node's place in the network"));
        }
        let neighbours = match learn {
            true => Neighbours::unknown(address),
            false => Neighbours::given(oracle.geometry(), address, mechanisms.relay),
        };
        let (mut rng, superframe) = (Rng::new(seed), settings.superframe());
        let mut node = Self {
            awaits_beacon: settings.beacons && neighbours.ring == Some(1),
            next_beacon: (settings.beacons && address == SINK).then(|| superframe.next_beacon(now)),
            hellos: learn.then(|| Hellos::new(now, settings.hello_period, &mut rng)),
            sequence: rng.next_u64() as u8,
            coupling: Coupling::new(address),
            next_coupling: now,
            beacon_overdue: None,
            beacon_losses: 0,
            queue: VecDeque::new(),
            outgoing: Outgoing::default(),
            job: None,
            radio: Radio::default(),
            seen: BTreeMap::new(),
            partial: BTreeMap::new(),
            outputs: VecDeque::new(),
            scratch: Vec::new(),
            stats: Stats::default(),
            radio_off_drops: 0,
            is_on: true,
            retries: settings.retries(),
            transaction_slots: settings.longest_transaction(mechanisms),
            config,
            settings,
            policy,
            mechanisms,
            oracle,
            rng,
            superframe,
            neighbours,
        };
        node.advance(now);
        Ok(node)
    }

    /// Takes a packet of `len` bytes. One for the [`SINK`] goes inward ring by ring. Any other goes
    /// one hop, without coupling.
    pub fn send(&mut self, now: Instant, to: Address, handle: Handle, len: u32) {
        self.request(now, Request::new(to, len), handle);
    }

    /// Acts on whatever is due.
    pub fn handle_timeout(&mut self, now: Instant) {
        if !self.is_on {
            return;
        }
        self.send_beacon(now);
        self.miss_beacons(now);
        if let Some(relay) = self.coupling.handle_timeout(now, &self.neighbours) {
            self.give_up_relay(now, relay);
        }
        self.time_job(now);
        self.advance(now);
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let hello = self.hellos.as_ref().filter(|_| self.job.is_none()).map(|hellos| hellos.due);
        let deadlines = [
            self.job_deadline(),
            self.coupling.deadline(),
            self.beacon_deadline(),
            self.beacon_overdue,
            hello,
            self.radio.change,
        ];
        deadlines.into_iter().flatten().min().filter(|_| self.is_on)
    }

    /// Its ring, unless it has no way to the sink.
    pub fn ring(&self) -> Option<u8> {
        self.neighbours.ring
    }

    /// The neighbours that it knows, in rising order.
    pub fn neighbours(&self) -> &[Address] {
        &self.neighbours.list
    }

    /// Its coupled links, with the hidden terminals that it has derived from frames.
    pub fn couples(&self) -> impl Iterator<Item = Couple> {
        self.coupling.couples(&self.neighbours.list)
    }

    /// What it has been told as the sink.
    pub fn sink_lists(&self) -> &SinkLists {
        &self.coupling.sink
    }

    /// Its totals up to `now`.
    pub fn stats(&self, now: Instant) -> Stats {
        let waiting = self.queue.iter().map(|packet| (now - packet.queued).as_nanos());
        let own = Stats {
            radio_on_ns: self.radio.time_on(now).as_nanos(),
            queued_ns: self.stats.queued_ns + waiting.sum::<u64>(),
            ..self.stats
        };
        self.oracle.complete(self.config.address, own)
    }

    /// See [`Mac::switch`]. The node keeps its neighbours and its couples.
    fn set_power(&mut self, now: Instant, on: bool) {
        if std::mem::replace(&mut self.is_on, on) == on {
            return;
        }
        log::info!("the radio is switched {}", if on { "on" } else { "off" });
        (self.job, self.outgoing.current) = (None, None);
        self.coupling.abandon();
        while !self.queue.is_empty() {
            self.finish_packet(now, Err(Loss::RadioOff));
        }
        self.awaits_beacon |= self.beacon_overdue.take().is_some();
        self.next_beacon = self.next_beacon.map(|_| self.superframe.next_beacon(now));
        if let Some(hellos) = &mut self.hellos {
            *hellos = Hellos::new(now, self.settings.hello_period, &mut self.rng);
        }
        self.advance(now);
    }

    /// Ends every event.
    fn advance(&mut self, now: Instant) {
        if self.is_on
            && self.job.is_none()
            && let Some(job) = self.next_job(now)
        {
            self.begin_attempt(now, job);
        }
        self.set_radio(now);
    }

    /// Calls on the policy.
    fn ask<T>(
        &mut self,
        now: Instant,
        call: impl FnOnce(&mut dyn Policy, &Context<'_>, &mut Rng) -> T,
    ) -> T {
        let context = Context {
            now,
            address: self.config.address,
            ring: self.neighbours.ring,
            superframe: self.superframe.number(now),
            cap_slots: self.superframe.cap_len(),
            transaction_slots: self.transaction_slots,
            oracle: &self.oracle,
        };
        call(self.policy.as_mut(), &context, &mut self.rng)
    }

    fn header(&self, kind: wire::Kind, to: Address, sequence: u8) -> wire::Header {
        let Config { pan, address: from, .. } = self.config;
        wire::Header { kind, pending: false, ack_request: false, sequence, pan, to, from }
    }
}
