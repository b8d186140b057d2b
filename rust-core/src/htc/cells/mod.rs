// SPDX-License-Identifier: GPL-2.0-or-later

//! HTC with cells: the paper's coupling and lists, with silence given as recurring cells.
//!
//! The paper has hidden terminals keep silent while a couple sends, but gives them no way to learn
//! when that is. The cells are our answer, and no part of the paper. Each node couples with one
//! relay and reports its neighbours. From those lists the sink gives each link cells in which no
//! node that could disturb it sends.
//!
//! The sink sizes the cycle, the cells and the open part from the reported load. Beacons pass its
//! clock and that [`Layout`] outward. A node knows nothing else, unless it is given its neighbours.

mod access;
mod branch;
mod complaints;
mod coupling;
mod load;
pub mod message;
mod neighbours;
mod planner;
mod queue;
mod receiver;
mod schedule;
mod sender;
mod settings;
mod sleep;
mod timetable;
mod trial;
mod uplink;

pub use load::Load;
pub use queue::MAX_PAYLOAD;
pub use settings::Settings;
pub use timetable::{Cell, Layout};

use std::collections::{BTreeMap, VecDeque};

use self::access::Contention;
use self::branch::Branch;
use self::coupling::Reports;
use self::load::LoadMeter;
use self::message::Assignment;
use self::neighbours::Neighbours;
use self::planner::Planner;
use self::queue::{Queue, Route};
use self::receiver::Ack;
use self::sender::{Answer, Exchange};
use self::timetable::{CELL_SLOTS, PART, Timetable};
use self::uplink::Uplink;
use super::radio::Radio;
use super::{Config, Couple, Loss, Mac, Oracle, Output, Request, SINK};
use crate::dcf::{ConfigError, Handle};
use crate::stats::counts;
use crate::wpan::SLOT;
use crate::wpan::wire::{Address, BROADCAST};
use crate::{Duration, Instant, Rng};

/// The most nodes. The top bit of an address tells which way a packet goes.
const MAX_NODES: usize = 0x7fff;

counts! {
    /// A node's running totals, beside those of [`htc::Stats`](super::Stats).
    CellStats {
        /// Unicast data frames sent in cells.
        data_in_cells,
        /// Data frames that arrived at a full queue, and so stayed with their sender.
        data_refused,
        /// Requests to leave a cell in which frames were lost.
        move_requests,
        /// Assignments that it has issued as the sink.
        assignments,
        /// Layouts that it has announced as the sink.
        layouts,
        /// How often it has missed so many beacons that it gave up the clock.
        beacon_losses,
        /// Packets dropped as [`Loss::RadioOff`].
        radio_off,
    }
}

/// One node's MAC. It is driven through [`Mac`].
#[derive(Debug)]
pub struct Node {
    config: Config,
    settings: Settings,
    /// It is only told what is sent and received, for the counts of hops, and is never asked.
    meter: Oracle,
    rng: Rng,
    is_on: bool,
    /// Whether it has been given a geometry in which it has no way to the sink.
    is_cut_off: bool,
    /// None until a beacon has been heard.
    timetable: Option<Timetable>,
    searches_since: Instant,
    /// When it last heard a beacon, or its relay.
    last_contact: Instant,
    next_beacon: Option<Instant>,
    /// The least time from its next beacon to the one after.
    beacon_gap: Duration,
    neighbours: Neighbours,
    ring: Option<u8>,
    uplink: Option<Uplink>,
    branch: Branch,
    /// Only the sink has one.
    planner: Option<Planner>,
    reports: Reports,
    next_review: Instant,
    coupled_at: Option<Instant>,
    /// Its own packets for the sink, or at the sink those for others.
    load: LoadMeter,
    /// The length of a cell that it asks for, and the length that its recent frames have needed.
    cell_slots: u8,
    recent_cell_slots: u8,
    queue: Queue,
    /// For each [`Window`](timetable::Window).
    contention: [Contention; 2],
    /// The frames that it has sent in the common part.
    common_frames: u64,
    exchange: Option<Exchange>,
    ack: Option<Ack>,
    sequence: u8,
    data_sequences: BTreeMap<Address, u8>,
    /// The last sequence number of data from each sender, with a route and without.
    seen: BTreeMap<(Address, bool), u8>,
    radio: Radio,
    deadline: Option<Instant>,
    outputs: VecDeque<Output>,
    stats: super::Stats,
    cell_stats: CellStats,
}

impl Node {
    /// A node that starts at `now`. Its random numbers follow from `seed`. Unless it is to
    /// [learn](Config::learn) them, it takes its neighbours and their rings from the oracle's geometry.
    pub fn new(
        config: Config,
        settings: Settings,
        oracle: Oracle,
        seed: u64,
        now: Instant,
    ) -> Result<Self, ConfigError> {
        let (Config { address, learn, .. }, geometry) = (config, oracle.geometry());
        if !geometry.nodes().contains(&address) || usize::from(address) >= MAX_NODES {
            let problem = format!("must be the node's place among at most {MAX_NODES} nodes");
            return Err(ConfigError::new("address", problem));
        }
        let (neighbours, ring) = match learn {
            true => (Neighbours::unknown(), (address == SINK).then_some(0)),
            false => (Neighbours::given(geometry, address), geometry.ring(address)),
        };
        let mut rng = Rng::new(seed);
        let mut node = Self {
            config,
            settings,
            meter: oracle,
            sequence: rng.next_u64() as u8,
            rng,
            is_on: true,
            is_cut_off: !learn && ring.is_none(),
            timetable: None,
            searches_since: now,
            last_contact: now,
            next_beacon: None,
            beacon_gap: Duration::ZERO,
            neighbours,
            ring,
            uplink: None,
            branch: Branch::new(address),
            planner: (address == SINK).then(|| Planner::new(settings)),
            reports: Reports::default(),
            next_review: now,
            coupled_at: None,
            load: LoadMeter::new(now),
            cell_slots: *CELL_SLOTS.start(),
            recent_cell_slots: *CELL_SLOTS.start(),
            queue: Queue::default(),
            contention: Default::default(),
            common_frames: 0,
            exchange: None,
            ack: None,
            data_sequences: BTreeMap::new(),
            seen: BTreeMap::new(),
            radio: Radio::default(),
            deadline: None,
            outputs: VecDeque::new(),
            stats: super::Stats::default(),
            cell_stats: CellStats::default(),
        };
        if let Some(first) = node.planner.as_ref().map(Planner::first_layout) {
            node.found(now, first);
        }
        node.advance(now);
        Ok(node)
    }

    /// The relay that it has coupled with, or is asking.
    pub fn relay(&self) -> Option<Address> {
        self.uplink.as_ref().map(|uplink| uplink.relay)
    }

    /// The cells in which it sends.
    pub fn cells(&self) -> &[Cell] {
        self.uplink.as_ref().map_or(&[], Uplink::cells)
    }

    /// How it takes superframes to be divided at `now`, if it has the clock.
    pub fn layout(&self, now: Instant) -> Option<Layout> {
        self.timetable.as_ref().map(|timetable| timetable.layout_at(now))
    }

    /// What it has told each link, as the sink.
    pub fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.planner.iter().flat_map(|planner| planner.schedule.assignments())
    }

    fn is_coupled(&self) -> bool {
        !self.cells().is_empty()
    }

    /// Whether a frame of its own is on the air, due or unanswered.
    fn is_engaged(&self, now: Instant) -> bool {
        self.exchange.is_some() || self.ack.is_some() || self.radio.is_sending(now)
    }

    fn superframes(&self, count: u32) -> Duration {
        SLOT * ((PART as u32) << self.settings.beacon_order) * count
    }

    /// Does all that is due, and ends every event.
    fn advance(&mut self, now: Instant) {
        let is_active = self.is_on && self.timetable.is_some();
        if is_active {
            self.time_ack(now);
            if self.exchange.as_ref().is_some_and(|exchange| exchange.deadline <= now) {
                self.conclude(now, Answer::Silence);
            }
            self.time_coupling(now);
            if self.exchange.is_none() {
                self.drop_unroutable(now);
            }
            self.time_access(now);
        }
        if self.coupled_at.is_none()
            && let Some(timetable) = &self.timetable
            && self.cells().first().is_some_and(|&cell| cell < timetable.layout_at(now).cycle)
        {
            self.coupled_at = Some(now);
        }
        let (on, change) = self.listening(now);
        self.outputs.extend(self.radio.listen(now, on));
        let timers = [
            self.ack.map(|ack| ack.due),
            self.exchange.as_ref().map(|exchange| exchange.deadline),
            self.next_beacon.filter(|&due| due > now),
            self.timetable.as_ref().map(|_| self.coupling_deadline()),
            self.access_deadline(now),
        ];
        let timers = timers.into_iter().flatten().filter(|_| is_active);
        self.deadline = timers.chain(change).min().map(|deadline| deadline.max(now));
    }
}

impl Mac for Node {
    /// A packet for the sink goes inward, and one from the sink goes outward to any node or to all.
    /// A sensor's broadcast reaches its neighbours and the sink. Any other packet goes one hop.
    /// A packet that wants no ACKs is sent once on each hop, and inward only in cells.
    fn request(&mut self, now: Instant, request: Request, handle: Handle) {
        let route = match (self.config.address, request.to) {
            (SINK, to) => Route::Outward(to),
            (me, SINK) => Route::Inward(me),
            (_, BROADCAST) => Route::Around,
            (_, to) => Route::Direct(to),
        };
        if self.is_on && matches!(route, Route::Inward(_) | Route::Outward(_)) {
            self.load.count(now);
        }
        self.accept(now, route, self.config.address, handle, request.len, request.wants_ack);
        self.advance(now);
    }

    fn handle_frame(
        &mut self,
        now: Instant,
        frame: &[u8],
        quality: u8,
        handle: Handle,
    ) -> Option<u32> {
        let can_hear = self.is_on && !self.is_cut_off && !self.radio.is_sending(now);
        let taken = can_hear.then(|| self.take_frame(now, frame, quality, handle)).flatten();
        self.advance(now);
        taken
    }

    fn handle_cca(&mut self, now: Instant, idle: bool) {
        self.assessed(now, idle);
        self.advance(now);
    }

    fn handle_timeout(&mut self, now: Instant) {
        self.advance(now);
    }

    /// A sensor that comes on again joins anew. The sink keeps its clock and its lists.
    fn switch(&mut self, now: Instant, on: bool) {
        if std::mem::replace(&mut self.is_on, on) != on {
            log::info!("the radio is switched {}", if on { "on" } else { "off" });
            (self.contention, self.exchange, self.ack) = Default::default();
            self.drop_all(now, Loss::RadioOff);
            self.load = LoadMeter::new(now);
            match self.planner {
                Some(_) => self.hurry_beacons(now),
                None => self.leave(now),
            }
        }
        self.advance(now);
    }

    fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    fn poll_timeout(&self) -> Option<Instant> {
        self.deadline
    }

    fn ring(&self) -> Option<u8> {
        self.ring
    }

    fn coupled_at(&self) -> Option<Instant> {
        self.coupled_at
    }

    /// Only the sink has the lists from which hidden terminals follow.
    fn known_couples(&self) -> Vec<Couple> {
        self.planner.iter().flat_map(|planner| planner.schedule.couples()).collect()
    }

    fn counters(&self, now: Instant) -> Vec<(&'static str, u64)> {
        let waiting = self.queue.iter().map(|packet| (now - packet.queued).as_nanos());
        let own = super::Stats {
            radio_on_ns: self.radio.time_on(now).as_nanos(),
            queued_ns: self.stats.queued_ns + waiting.sum::<u64>(),
            ..self.stats
        };
        let shared = self.meter.complete(self.config.address, own).named();
        shared.into_iter().chain(self.cell_stats.named()).collect()
    }
}
