// SPDX-License-Identifier: GPL-2.0-or-later

//! What a node does with a frame.

use super::message::{Command, Message, RESERVATION_LEN, Step};
use super::sender::Phase;
use super::{Fate, Node, Output, Request, SINK, Silencing};
use crate::Instant;
use crate::dcf::Handle;
use crate::wpan::wire::{ACK_LEN, Address, BROADCAST, Header, Kind};
use crate::wpan::{SLOT, TURNAROUND, airtime, symbols, wire};

/// The fragments of a message so far.
#[derive(Debug, Default)]
pub(super) struct Partial {
    serial: u8,
    next: u8,
    bytes: Vec<u8>,
}

impl Node {
    /// Takes a frame that has just ended, without its FCS. If the node wants the payload, it says
    /// so by [`Output::Accepted`] with `handle`, and returns true.
    pub fn receive(&mut self, now: Instant, frame: &[u8], handle: Handle) -> bool {
        self.take_frame(now, frame, handle).is_some()
    }

    /// The same, with the length of that payload.
    pub(super) fn take_frame(&mut self, now: Instant, frame: &[u8], handle: Handle) -> Option<u32> {
        let taken = match Header::parse(frame).filter(|_| frame.len() < wire::MAX_LEN as usize) {
            _ if self.radio.is_sending(now) || !self.is_on => None,
            Some((header, payload)) if [self.config.pan, BROADCAST].contains(&header.pan) => {
                self.receive_ours(now, header, payload, handle)
            }
            Some(_) => None,
            None => {
                self.stats.malformed += 1;
                None
            }
        };
        self.advance(now);
        taken
    }

    fn receive_ours(
        &mut self,
        now: Instant,
        header: Header,
        payload: &[u8],
        handle: Handle,
    ) -> Option<u32> {
        if self.config.learn && header.from != BROADCAST && self.neighbours.heard(header.from) {
            self.coupling.forget(None);
            self.announce(now);
        }
        match header.kind {
            Kind::Ack => {
                if let Some((job, Phase::AwaitingAck(_))) = self.job
                    && job.sequence == header.sequence
                {
                    self.radio.rest_until = now + self.settings.gap(job.len);
                    self.finish(now, job, Ok(()));
                }
            }
            Kind::Beacon if header.from == SINK => self.receive_beacon(now, payload.len() as u32),
            Kind::Command => match Command::parse(payload) {
                Some(command) => self.receive_command(now, header, command),
                None => self.stats.malformed += 1,
            },
            Kind::Data if self.admit(now, header) => {
                return self.receive_data(now, header, payload, handle);
            }
            // The ACK may come from a node that this one cannot hear.
            Kind::Data if header.ack_request && self.mechanisms.silencing == Silencing::InBand => {
                self.radio.defer_to(now + TURNAROUND + airtime(ACK_LEN));
            }
            Kind::Beacon | Kind::Data => {}
        }
        None
    }

    fn receive_beacon(&mut self, now: Instant, payload_len: u32) {
        let was_awaited = std::mem::take(&mut self.awaits_beacon);
        // A backoff that is under way counts in the slots so far.
        if was_awaited && (self.job.is_none() || self.beacon_losses == 0) {
            // The beacon's header has seven bytes.
            self.superframe.align(now - airtime(7 + payload_len + wire::FCS_LEN));
            log::info!("a beacon has set the clock");
        }
        let most = self.settings.max_lost_beacons;
        if most > 0 && (was_awaited || self.beacon_overdue.is_some()) {
            self.beacon_overdue = Some(now + self.superframe.period() * most + SLOT);
        }
    }

    fn receive_data(
        &mut self,
        now: Instant,
        header: Header,
        mut payload: &[u8],
        handle: Handle,
    ) -> Option<u32> {
        let names_origin = header.pending && self.settings.name_origin;
        let origin = if names_origin { wire::take_u16(&mut payload) } else { Some(header.from) };
        self.stats.malformed += u64::from(origin.is_none());
        let (origin, len) = (origin?, payload.len() as u32);
        if header.pending && !self.is_sink() {
            let request = Request { to: SINK, len, wants_ack: header.ack_request };
            self.accept(now, request, origin, handle);
        } else {
            self.outputs.push_back(Output::Accepted(handle, self.ring().unwrap_or(0)));
            self.outputs.push_back(Output::Done(
                handle,
                Fate::Delivered(Header { from: origin, ..header }),
            ));
        }
        Some(len)
    }

    /// Acknowledges a frame if it asks for that, and says whether it is new and for this node.
    fn admit(&mut self, now: Instant, header: Header) -> bool {
        if header.to != self.config.address {
            return header.to == BROADCAST;
        }
        if header.ack_request {
            // A turnaround after the frame, as 7.5.6.4.2 allows.
            self.transmit(
                now,
                self.header(Kind::Ack, BROADCAST, header.sequence).emit(&[]),
                None,
                ACK_LEN,
            );
            if header.kind == Kind::Command {
                self.stats.control_ns += airtime(ACK_LEN).as_nanos();
                self.stats.coupling_ns += airtime(ACK_LEN).as_nanos();
            }
        }
        let is_repeat = self.seen.insert(header.from, header.sequence) == Some(header.sequence);
        let is_new = !(is_repeat && header.ack_request);
        self.stats.duplicates += u64::from(!is_new);
        self.oracle.received(now, header.from, is_new);
        is_new
    }

    fn receive_command(&mut self, now: Instant, header: Header, command: Command<'_>) {
        let Header { from, to, sequence, .. } = header;
        let is_mine = to == self.config.address;
        match command {
            Command::Hello { ring, version } if self.config.learn => {
                let before = self.ring();
                if self.neighbours.hello(from, ring, version) {
                    self.coupling.forget(Some(from));
                }
                if self.ring() != before || (ring == u8::MAX && before.is_some()) {
                    self.announce(now);
                }
            }
            Command::Reserve { symbols: left } if is_mine && self.radio.may_grant(now, from) => {
                log::debug!("granting the channel to {from}");
                self.radio.granted = Some(from);
                let grant = (TURNAROUND + airtime(RESERVATION_LEN)) / symbols(1);
                let grant = Command::Grant { symbols: left.saturating_sub(grant as u16) };
                self.transmit_command(now, self.header(Kind::Command, from, sequence), grant);
                self.radio.engaged_until = self.radio.engaged_until.max(now + symbols(left.into()));
            }
            Command::Grant { .. } if is_mine => {
                if let Some((job, Phase::AwaitingGrant(_))) = self.job
                    && job.to == from
                {
                    self.transmit_job(now, job);
                }
            }
            // It may go unanswered. If it does not, the data itself will keep the channel busy.
            Command::Reserve { .. } if !is_mine => {
                self.radio.defer_to(now + TURNAROUND * 2 + airtime(RESERVATION_LEN));
            }
            Command::Grant { symbols: left } => {
                let end = now + symbols(left.into());
                self.radio.defer_to(end);
                // A node that hears the grant, and not its addressee, is in the hidden set.
                // The sink has no data to hold back, and all that it misses must be sent again.
                let may_sleep = !self.is_sink() || self.settings.silence_sink;
                if may_sleep && !self.neighbours.contains(to) && self.radio.engaged_until <= now {
                    log::debug!("silenced until {end} by the grant of {from} to {to}");
                    self.radio.silenced_until = self.radio.silenced_until.max(end);
                }
            }
            Command::Fragment { step, serial, index, count, bytes } => {
                let is_wanted = is_mine || (step == Step::Answer && self.coupling.knows(from));
                if is_wanted && self.admit(now, header) {
                    self.assemble(from, step, [serial, index, count], bytes);
                }
            }
            _ => {}
        }
    }

    /// A message of which a fragment is missing is lost.
    fn assemble(
        &mut self,
        from: Address,
        step: Step,
        [serial, index, count]: [u8; 3],
        bytes: &[u8],
    ) {
        let earlier =
            self.partial.remove(&from).filter(|it| (it.serial, it.next) == (serial, index));
        let Some(mut partial) = earlier.or_else(|| (index == 0).then(Partial::default)) else {
            return;
        };
        partial.bytes.extend(bytes);
        if index + 1 < count {
            self.partial.insert(from, Partial { serial, next: index + 1, ..partial });
            return;
        }
        let message = Message::parse(step, &partial.bytes);
        if !message.is_some_and(|message| self.coupling.receive(from, message, &self.neighbours)) {
            self.stats.malformed += 1;
        }
    }

    fn announce(&mut self, now: Instant) {
        if let Some(hellos) = &mut self.hellos {
            hellos.hurry(now, &mut self.rng);
        }
    }
}
