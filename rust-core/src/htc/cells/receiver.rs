// SPDX-License-Identifier: GPL-2.0-or-later

//! What a node does with a frame.

use super::Node;
use super::message::{Beacon, Command};
use super::queue::{ROUTE_LEN, Route};
use super::sender::Answer;
use crate::Instant;
use crate::dcf::Handle;
use crate::htc::{Fate, Output, SINK};
use crate::wpan::wire::{ACK_LEN, Address, BROADCAST, FCS_LEN, Header, Kind, MAX_LEN};
use crate::wpan::{TURNAROUND, airtime};

/// The standard's fields at the start of a beacon's payload.
const BEACON_FIELDS: usize = 4;

/// An ACK that is to be sent.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ack {
    pub(super) due: Instant,
    sequence: u8,
    /// It goes in the Frame Pending bit.
    refuses: bool,
}

impl Node {
    /// Returns the length of the packet at the frame's end, if the node takes that.
    pub(super) fn take_frame(
        &mut self,
        now: Instant,
        frame: &[u8],
        quality: u8,
        handle: Handle,
    ) -> Option<u32> {
        let Some((header, payload)) =
            Header::parse(frame).filter(|_| frame.len() as u32 + FCS_LEN <= MAX_LEN)
        else {
            self.stats.malformed += 1;
            return None;
        };
        let Header { kind, from, to, sequence, .. } = header;
        if kind == Kind::Ack {
            if self.exchange.as_ref().is_some_and(|exchange| exchange.sequence == sequence) {
                self.conclude(now, if header.pending { Answer::Refused } else { Answer::Taken });
            }
            return None;
        } else if header.pan != self.config.pan || from == self.config.address || from == BROADCAST
        {
            return None;
        }
        self.neighbours.heard(now, from, quality);
        self.heard(now, from);
        let is_mine = to == self.config.address && self.timetable.is_some();
        match kind {
            Kind::Beacon => match payload.get(BEACON_FIELDS..).and_then(Beacon::parse) {
                Some(beacon) => {
                    let start = now - airtime(frame.len() as u32 + FCS_LEN);
                    self.receive_beacon(now, from, start, beacon);
                }
                None => self.stats.malformed += 1,
            },
            Kind::Command => match Command::parse(payload) {
                Some(command) => self.receive_command(now, header, is_mine, command),
                None => self.stats.malformed += 1,
            },
            Kind::Data if is_mine || to == BROADCAST => {
                return self.receive_data(now, header, payload, handle);
            }
            Kind::Data | Kind::Ack => {}
        }
        None
    }

    /// Notes that `node` is still there.
    pub(super) fn heard(&mut self, now: Instant, node: Address) {
        self.branch.heard(now, node);
        if let Some(uplink) = self.uplink.as_mut().filter(|uplink| uplink.relay == node) {
            (uplink.last_heard, self.last_contact) = (now, now);
        }
    }

    fn receive_command(&mut self, now: Instant, header: Header, is_mine: bool, command: Command) {
        if is_mine {
            self.acknowledge(now, header, false);
            self.stats.control_ns += airtime(ACK_LEN).as_nanos();
            self.stats.coupling_ns += airtime(ACK_LEN).as_nanos();
        }
        match command {
            Command::Report(records) if is_mine => self.receive_report(now, records),
            Command::Report(_) => {}
            Command::Confirm(layout, assignments) => {
                self.adopt(layout);
                self.branch.has_layout(header.from, layout);
                if is_mine && self.relay() == Some(header.from) {
                    assignments.into_iter().for_each(|it| self.receive_assignment(now, it));
                }
            }
        }
    }

    fn receive_data(
        &mut self,
        now: Instant,
        header: Header,
        payload: &[u8],
        handle: Handle,
    ) -> Option<u32> {
        let (Header { from, to, sequence, .. }, me) = (header, self.config.address);
        let route = match (header.pending, payload.first_chunk()) {
            (false, _) if to == BROADCAST => Route::Around,
            (false, _) => Route::Direct(to),
            (true, Some(&bytes)) => Route::parse(bytes),
            (true, None) => {
                self.stats.malformed += 1;
                return None;
            }
        };
        let len = payload.len() as u32 - if header.pending { ROUTE_LEN } else { 0 };
        // Its two ends if it is for this node, and its way on if it is for others.
        let (ends, onward) = match route {
            Route::Inward(origin) if me == SINK => (Some((origin, me)), None),
            Route::Outward(BROADCAST) if self.relay() != Some(from) => return None,
            Route::Outward(BROADCAST) => {
                (Some((SINK, BROADCAST)), Some(route).filter(|_| !self.branch.is_empty()))
            }
            Route::Outward(end) if end == me => (Some((SINK, me)), None),
            Route::Inward(_) | Route::Outward(_) => (None, Some(route)),
            Route::Direct(_) => (Some((from, me)), None),
            Route::Around => {
                let relays = me != SINK && self.branch.has_child(from);
                (Some((from, to)), relays.then_some(Route::Inward(from)))
            }
        };
        if to != BROADCAST {
            let is_repeat = self.seen.get(&(from, header.pending)) == Some(&sequence);
            let is_full = onward.is_some_and(|route| !self.has_room(route, from));
            let refuses = header.ack_request && !is_repeat && is_full;
            self.acknowledge(now, header, refuses);
            self.meter.received(now, from, !is_repeat && !refuses);
            self.stats.duplicates += u64::from(is_repeat);
            if is_repeat || refuses {
                return None;
            }
            self.seen.insert((from, header.pending), sequence);
        }
        let delivery = ends.map(|(from, to)| Header { from, to, pending: false, ..header });
        match (delivery, onward) {
            (Some(header), None) => {
                self.outputs.push_back(Output::Accepted(handle, self.ring.unwrap_or(0)));
                self.outputs.push_back(Output::Done(handle, Fate::Delivered(header)));
            }
            (_, Some(route)) => {
                self.outputs.extend(delivery.map(|header| Output::DeliverCopy(handle, header)));
                // A broadcast cannot say what its sender wanted.
                self.accept(now, route, from, handle, len, header.ack_request || to == BROADCAST);
            }
            (None, None) => return None,
        }
        Some(len)
    }

    /// In a cell the ACK has a fixed time. Elsewhere it follows a turnaround after the frame.
    fn acknowledge(&mut self, now: Instant, header: Header, refuses: bool) {
        let turn =
            self.timetable.as_ref().and_then(|it| it.unfinished_turn(self.branch.cells(), now));
        let turn = turn.filter(|turn| turn.start < now);
        if let Some(planner) = self.planner.as_mut().filter(|_| turn.is_some()) {
            planner.trial.count_use();
        }
        let due = turn.map_or(now, |turn| turn.ack_time());
        self.ack = header.ack_request.then_some(Ack { due, sequence: header.sequence, refuses });
    }

    pub(super) fn time_ack(&mut self, now: Instant) {
        if let Some(Ack { sequence, refuses, .. }) = self.ack.take_if(|ack| ack.due <= now) {
            let header = Header { pending: refuses, ..self.header(Kind::Ack, BROADCAST, sequence) };
            self.outputs.push_back(Output::Transmit(header.emit(&[]), None));
            self.radio.sending_until = now + TURNAROUND + airtime(ACK_LEN);
        }
    }
}
