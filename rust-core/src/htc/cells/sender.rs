// SPDX-License-Identifier: GPL-2.0-or-later

//! What a node sends when it has the chance, and what follows from the outcome.

use super::Node;
use super::message::{Assignment, Beacon, Command, Record};
use super::queue::{Line, ROUTE_LEN};
use super::timetable::{Turn, Window, cell_slots_for};
use crate::htc::{Flight, Loss, Output, SINK};
use crate::wpan::wire::{
    self, Address, BROADCAST, Bytes, FCS_LEN, Header, Kind, MAX_LEN, OVERHEAD,
};
use crate::wpan::{ACK_WAIT, TURNAROUND, airtime};
use crate::{Duration, Instant};

/// The whole of a beacon.
const BEACON_LEN: u32 = wire::BEACON_LEN + 19;
/// The sink's beacons are at most so many superframes apart.
const SINK_BEACON_GAP: u32 = 8;

#[derive(Debug)]
enum Content {
    Beacon,
    Command(Command),
    /// The first packet of a line.
    Data(Line),
}

/// A frame that could be sent.
#[derive(Debug)]
pub(super) struct Frame {
    content: Content,
    to: Address,
    pub(super) len: u32,
    pub(super) wants_ack: bool,
}

/// What lets a node send.
#[derive(Debug, Clone, Copy)]
pub(super) enum Chance {
    Cell(Turn),
    Won(Window),
}

/// A frame that has been sent.
#[derive(Debug)]
pub(super) struct Exchange {
    frame: Frame,
    chance: Chance,
    pub(super) sequence: u8,
    /// When it ends, unless an ACK comes first.
    pub(super) deadline: Instant,
}

/// How an exchange ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Taken,
    /// The packet arrived, but the queue there had no room.
    Refused,
    Silence,
}

/// The first of `items` that fit a command frame behind `head` bytes, and the length of that frame.
fn fill<'a, T: Clone + 'a>(
    items: impl Iterator<Item = &'a T>,
    head: u32,
    emit: fn(&T, &mut Vec<u8>),
    fits: impl Fn(u32) -> bool,
) -> (Vec<T>, u32) {
    let (mut taken, mut bytes, mut len) = (Vec::new(), Vec::new(), OVERHEAD + head);
    for item in items {
        emit(item, &mut bytes);
        let longer = OVERHEAD + head + bytes.len() as u32;
        if longer > MAX_LEN || !fits(longer) {
            break;
        }
        taken.push(item.clone());
        len = longer;
    }
    (taken, len)
}

impl Node {
    fn has_reports(&self) -> bool {
        self.uplink.is_some() && self.reports.waiting(self.is_coupled()).next().is_some()
    }

    pub(super) fn has_inward_work(&self) -> bool {
        self.is_coupled() && (self.queue.first(Line::Inward).is_some() || self.has_reports())
    }

    pub(super) fn has_work(&self, now: Instant, window: Window) -> bool {
        let Some(timetable) = &self.timetable else { return false };
        match window {
            // Without an ACK, a frame that met a hidden terminal would be lost for good.
            Window::Data => {
                self.is_coupled() && self.queue.first(Line::Inward).is_some_and(|it| it.wants_ack)
            }
            Window::Common => {
                self.next_beacon.is_some_and(|due| due <= now)
                    || self.has_reports()
                    || self.queue.first(Line::Other).is_some()
                    || self.branch.next_to_tell(timetable.latest()).is_some()
            }
        }
    }

    pub(super) fn frame_for_cell(&self, turn: Turn) -> Option<Frame> {
        let fits = |len| cell_slots_for(len) <= turn.slots;
        self.report_frame(fits).or_else(|| self.data_frame(Line::Inward).filter(|it| fits(it.len)))
    }

    pub(super) fn frame_for_window(&self, now: Instant, window: Window) -> Option<Frame> {
        if window == Window::Data {
            return self.data_frame(Line::Inward).filter(|frame| frame.wants_ack);
        } else if self.next_beacon.is_some_and(|due| due <= now) {
            let content = Content::Beacon;
            return Some(Frame { content, to: BROADCAST, len: BEACON_LEN, wants_ack: false });
        }
        // By turns, so that an addressee that does not answer holds up nothing else.
        let mut kinds = (0..3).map(|step| (self.common_frames + step) % 3);
        kinds.find_map(|kind| match kind {
            0 => self.confirm_frame(),
            1 => self.report_frame(|_| true),
            _ => self.data_frame(Line::Other),
        })
    }

    fn report_frame(&self, fits: impl Fn(u32) -> bool) -> Option<Frame> {
        let waiting = self.reports.waiting(self.is_coupled());
        let (records, len) = fill(waiting, 1, Record::emit, fits);
        let to = self.relay().filter(|_| !records.is_empty())?;
        Some(Frame {
            content: Content::Command(Command::Report(records)),
            to,
            len,
            wants_ack: true,
        })
    }

    fn confirm_frame(&self) -> Option<Frame> {
        let layout = self.timetable.as_ref()?.latest();
        let (to, waiting) = self.branch.next_to_tell(layout)?;
        let (assignments, len) = fill(waiting.iter(), 10, Assignment::emit, |_| true);
        let content = Content::Command(Command::Confirm(layout, assignments));
        Some(Frame { content, to, len, wants_ack: true })
    }

    fn data_frame(&self, line: Line) -> Option<Frame> {
        let packet = self.queue.first(line)?;
        let to = self.next_hop(packet.route)?;
        let route_len = packet.route.emit(self.config.address, to).map_or(0, |_| ROUTE_LEN);
        let (len, wants_ack) =
            (OVERHEAD + route_len + packet.len, packet.wants_ack && to != BROADCAST);
        Some(Frame { content: Content::Data(line), to, len, wants_ack })
    }

    pub(super) fn header(&self, kind: Kind, to: Address, sequence: u8) -> Header {
        let (pan, from, ack_request) = (self.config.pan, self.config.address, to != BROADCAST);
        Header { kind, pending: false, ack_request, sequence, pan, to, from }
    }

    /// Sends a frame after a turnaround.
    pub(super) fn transmit_frame(&mut self, now: Instant, frame: Frame, chance: Chance) {
        let Frame { to, len, wants_ack, .. } = frame;
        let time = now + TURNAROUND..now + TURNAROUND + airtime(len);
        self.sequence = self.sequence.wrapping_add(1);
        let (mut sequence, mut payload, mut queued) = (self.sequence, Vec::new(), None);
        let (bytes, body) = match &frame.content {
            Content::Beacon => (self.beacon(time.start), None),
            Content::Command(command) => {
                command.emit(&mut payload);
                self.stats.coupling_ns += airtime(len).as_nanos();
                (self.header(Kind::Command, to, sequence).emit(&payload), None)
            }
            &Content::Data(line) => {
                let Some(packet) = self.queue.line(line).front_mut() else { return };
                // Each addressee has its own numbers, so none of them takes new data for a repeat.
                sequence =
                    packet.sent_as.filter(|it| it.0 == to).map(|it| it.1).unwrap_or_else(|| {
                        let last = self.data_sequences.entry(to).or_insert(sequence);
                        *last = last.wrapping_add(1);
                        *last
                    });
                (packet.sent_as, queued) = (Some((to, sequence)), Some(packet.queued));
                let (handle, body_len) = (packet.handle, packet.len);
                let route = packet.route.emit(self.config.address, to);
                let header = Header {
                    pending: route.is_some(),
                    ack_request: wants_ack,
                    ..self.header(Kind::Data, to, sequence)
                };
                (header.emit_before(route.as_slice().as_flattened(), body_len), Some(handle))
            }
        };
        if body.is_none() {
            debug_assert_eq!(bytes.len() as u32 + FCS_LEN, len);
            self.stats.control_ns += airtime(len).as_nanos();
        } else if to != BROADCAST {
            self.stats.data_sent += 1;
            self.cell_stats.data_in_cells += u64::from(matches!(chance, Chance::Cell(_)));
        }
        log::debug!("sending {:?} {sequence} to {to}, in {chance:?}", frame.content);
        self.outputs.push_back(Output::Transmit(bytes, body));
        self.radio.sending_until = time.end;
        let deadline = match chance {
            Chance::Cell(turn) => turn.ack_deadline(),
            Chance::Won(_) => time.end + ACK_WAIT * wants_ack.into(),
        };
        if to != BROADCAST {
            self.meter.sent(now, Flight { from: self.config.address, to, time, queued });
        }
        self.exchange = Some(Exchange { frame, chance, sequence, deadline });
    }

    /// The beacon that begins at `start`.
    fn beacon(&mut self, start: Instant) -> Bytes {
        let is_sink = self.config.address == SINK;
        let longest = Duration::from_nanos(self.beacon_period().as_nanos() / 3 * 2);
        let longest =
            if is_sink { longest.min(self.superframes(SINK_BEACON_GAP)) } else { longest };
        self.next_beacon = Some(start + self.jittered(self.beacon_gap));
        self.beacon_gap = longest.min(self.beacon_gap * 2);

        let order = self.settings.beacon_order as u8;
        let mut payload = wire::beacon_fields(order, order).to_vec();
        if !is_sink {
            payload[1] &= !wire::PAN_COORDINATOR;
        }
        if let Some(timetable) = &self.timetable {
            let beacon = Beacon {
                slot: timetable.slot_from(start - TURNAROUND),
                ring: self.ring.filter(|_| is_sink || self.is_coupled()),
                relay: self.relay().unwrap_or(BROADCAST),
                layout: timetable.latest(),
            };
            beacon.emit(&mut payload);
        }
        self.header(Kind::Beacon, BROADCAST, self.sequence).emit(&payload)
    }

    /// Ends the exchange in hand.
    pub(super) fn conclude(&mut self, now: Instant, answer: Answer) {
        let Some(Exchange { frame: Frame { content, to, wants_ack, .. }, chance, .. }) =
            self.exchange.take()
        else {
            return;
        };
        let answer = if wants_ack { answer } else { Answer::Taken };
        let is_acked = answer != Answer::Silence;
        let cell = match chance {
            Chance::Cell(turn) => Some(turn.cell),
            Chance::Won(window) => {
                self.common_frames += u64::from(window == Window::Common);
                let failures = &mut self.contention(window).failures;
                *failures = if answer == Answer::Taken { 0 } else { failures.saturating_add(1) };
                None
            }
        };
        if is_acked && wants_ack {
            self.heard(now, to);
        }
        match &content {
            Content::Beacon => {}
            Content::Command(Command::Report(records)) if is_acked => self.reported(now, records),
            Content::Command(Command::Report(_)) => {}
            Content::Command(Command::Confirm(layout, assignments)) => {
                self.branch.told(to, is_acked.then_some((*layout, assignments)));
            }
            &Content::Data(line) => match (answer, self.queue.line(line).front_mut()) {
                (Answer::Taken, _) => self.finish_packet(now, line, Ok(())),
                (Answer::Refused, _) => self.cell_stats.data_refused += 1,
                (Answer::Silence, Some(packet)) if cell.is_some() || line == Line::Other => {
                    packet.retries += 1;
                    if packet.retries > self.settings.max_retries {
                        self.finish_packet(now, line, Err(Loss::RetryLimit));
                    }
                }
                (Answer::Silence, _) => {}
            },
        }
        let is_report = matches!(content, Content::Command(Command::Report(_)));
        let uplink = self.uplink.as_mut().filter(|uplink| wants_ack && uplink.relay == to);
        if let Some(remedy) = uplink.and_then(|uplink| uplink.record(cell, is_report, is_acked)) {
            self.apply(now, remedy);
        }
    }
}
