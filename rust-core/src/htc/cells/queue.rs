// SPDX-License-Identifier: GPL-2.0-or-later

//! The packets that a node holds, and where each is going.

use std::collections::VecDeque;

use super::Node;
use super::timetable::{CELL_SLOTS, cell_slots_for};
use crate::Instant;
use crate::dcf::Handle;
use crate::htc::{Fate, Loss, Output, SINK};
use crate::wpan::wire::{self, Address, BROADCAST, OVERHEAD};

/// The bytes before the payload of a packet that takes several hops.
pub(super) const ROUTE_LEN: u32 = 2;
/// The most that a packet for several hops may have. It is also what ns-3 gives 6LoWPAN.
pub const MAX_PAYLOAD: u32 = wire::MAX_PAYLOAD - ROUTE_LEN;

const OUTWARD: u16 = 0x8000;

/// A packet's way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    /// From this node to the sink.
    Inward(Address),
    /// From the sink to this node, or to all.
    Outward(Address),
    /// One hop, to this neighbour.
    Direct(Address),
    /// From a sensor to all that hear it, of which its relay passes it on to the sink.
    Around,
}

impl Route {
    /// What stands before the payload of a frame from `from` to `to`, unless those two say it all.
    pub(super) fn emit(self, from: Address, to: Address) -> Option<[u8; 2]> {
        let word = match self {
            Self::Inward(origin) if (origin, SINK) != (from, to) => origin,
            Self::Outward(end) if (SINK, end) != (from, to) || end == BROADCAST => end | OUTWARD,
            _ => return None,
        };
        Some(word.to_le_bytes())
    }

    pub(super) fn parse(bytes: [u8; 2]) -> Self {
        match u16::from_le_bytes(bytes) {
            BROADCAST => Self::Outward(BROADCAST),
            word if word & OUTWARD != 0 => Self::Outward(word & !OUTWARD),
            word => Self::Inward(word),
        }
    }
}

#[derive(Debug)]
pub(super) struct Packet {
    pub(super) handle: Handle,
    pub(super) len: u32,
    pub(super) route: Route,
    pub(super) wants_ack: bool,
    /// The neighbour that it came from, or this node.
    from: Address,
    pub(super) queued: Instant,
    /// Its next hop and its sequence number there, once it has been sent.
    pub(super) sent_as: Option<(Address, u8)>,
    pub(super) retries: u32,
}

impl Packet {
    pub(super) fn cell_slots(&self) -> u8 {
        cell_slots_for(OVERHEAD + ROUTE_LEN + self.len)
    }
}

/// The two lines in which packets wait. They share the node's limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Line {
    /// For cells, and for the contention for data.
    Inward,
    /// For the common part.
    Other,
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    inward: VecDeque<Packet>,
    other: VecDeque<Packet>,
}

impl Queue {
    pub(super) fn line(&mut self, line: Line) -> &mut VecDeque<Packet> {
        match line {
            Line::Inward => &mut self.inward,
            Line::Other => &mut self.other,
        }
    }

    pub(super) fn first(&self, line: Line) -> Option<&Packet> {
        match line {
            Line::Inward => self.inward.front(),
            Line::Other => self.other.front(),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Packet> {
        self.inward.iter().chain(&self.other)
    }

    /// The length of a cell that holds any of its inward packets.
    pub(super) fn cell_slots(&self) -> u8 {
        self.inward.iter().map(Packet::cell_slots).fold(*CELL_SLOTS.start(), u8::max)
    }
}

impl Node {
    /// Whether the queue can take a packet that comes `from` a neighbour, or from this node.
    ///
    /// Cells recur in a fixed order, so under overload the same senders would take each place as it
    /// became free. Once a relay's queue is half full, each may therefore fill only its share, which
    /// goes by its cells. An eighth is left for the packets that do not go inward.
    pub(super) fn has_room(&self, route: Route, from: Address) -> bool {
        let (limit, Queue { inward, other }) = (self.config.queue_limit as usize, &self.queue);
        let is_contested = matches!(route, Route::Inward(_)) && !self.branch.is_empty();
        if inward.len() + other.len() >= limit {
            return false;
        } else if !is_contested || inward.len() < limit.div_ceil(2) {
            return true;
        }
        let relayed = self.branch.cells().len();
        let own = self.cells().len().saturating_sub(relayed).max(1);
        let cells = if from == self.config.address { own } else { self.branch.cell_count(from) };
        let share = (limit - limit / 8) * cells / (own + relayed);
        inward.iter().filter(|packet| packet.from == from).count() < share.max(1)
    }

    /// Takes charge of a packet.
    pub(super) fn accept(
        &mut self,
        now: Instant,
        route: Route,
        from: Address,
        handle: Handle,
        len: u32,
        wants_ack: bool,
    ) {
        self.outputs.push_back(Output::Accepted(handle, self.ring.unwrap_or(0)));
        self.stats.arrivals += 1;
        let most = if let Route::Direct(_) = route { wire::MAX_PAYLOAD } else { MAX_PAYLOAD };
        let refusal = [
            (!self.is_on, Loss::RadioOff),
            (len > most, Loss::TooLong),
            (self.is_cut_off, Loss::NoRoute),
            (!self.has_room(route, from), Loss::QueueFull),
        ];
        if let Some((_, loss)) = refusal.into_iter().find(|it| it.0) {
            return self.done(handle, Err(loss));
        }
        let packet =
            Packet { handle, len, route, wants_ack, from, queued: now, sent_as: None, retries: 0 };
        if let Route::Inward(_) = route {
            self.need_cell_slots(now, packet.cell_slots());
            self.queue.inward.push_back(packet);
        } else {
            self.queue.other.push_back(packet);
        }
    }

    /// The neighbour that is to get a packet, if there is one now.
    pub(super) fn next_hop(&self, route: Route) -> Option<Address> {
        match route {
            Route::Inward(_) => self.relay().filter(|_| self.is_coupled()),
            Route::Outward(BROADCAST) | Route::Around => Some(BROADCAST),
            Route::Outward(node) => self.branch.next_hop(node),
            Route::Direct(node) => Some(node),
        }
    }

    /// Gives up the first outward packets, as long as they have no way.
    pub(super) fn drop_unroutable(&mut self, now: Instant) {
        while self.queue.other.front().is_some_and(|it| self.next_hop(it.route).is_none()) {
            self.finish_packet(now, Line::Other, Err(Loss::NoRoute));
        }
    }

    pub(super) fn drop_all(&mut self, now: Instant, loss: Loss) {
        for line in [Line::Inward, Line::Other] {
            while self.queue.first(line).is_some() {
                self.finish_packet(now, line, Err(loss));
            }
        }
    }

    pub(super) fn finish_packet(&mut self, now: Instant, line: Line, outcome: Result<(), Loss>) {
        if let Some(packet) = self.queue.line(line).pop_front() {
            self.stats.queued_ns += (now - packet.queued).as_nanos();
            self.done(packet.handle, outcome);
        }
    }

    fn done(&mut self, handle: Handle, outcome: Result<(), Loss>) {
        if let Err(loss) = outcome {
            log::info!("dropping a packet: {loss:?}");
            self.stats.count(loss);
            self.cell_stats.radio_off += u64::from(loss == Loss::RadioOff);
        }
        let fate = outcome.map_or_else(Fate::Dropped, |()| Fate::PassedOn);
        self.outputs.push_back(Output::Done(handle, fate));
    }
}
