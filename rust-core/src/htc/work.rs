// SPDX-License-Identifier: GPL-2.0-or-later

//! What a node has to send, and in which order: commands, and then its one queue of data.

use super::message::{Command, FRAGMENT_LEN, Step};
use super::sender::{Content, Job};
use super::{Fate, Loss, Node, Output, Request, SINK};
use crate::dcf::Handle;
use crate::wpan::wire::{Address, BROADCAST, MAX_PAYLOAD, OVERHEAD};
use crate::{Duration, Instant, Rng};

/// The relays that are tried for one packet.
const MAX_RELAYS: u32 = 3;
/// The timeouts, for each neighbour, that a coupled node lets pass before it adds a couple.
const PACE: u32 = 4;
/// How often the time between hellos doubles while nothing changes.
const MAX_DOUBLINGS: u32 = 6;

#[derive(Debug)]
pub(super) struct Packet {
    pub(super) handle: Handle,
    pub(super) queued: Instant,
    /// Whether it is for the sink.
    pub(super) inward: bool,
    /// The sensor that it came from, if its frames say so.
    pub(super) origin: Option<Address>,
    pub(super) len: u32,
    pub(super) wants_ack: bool,
    /// Drawn once, and kept over its retries.
    next_hop: Option<Address>,
    failed_relays: u32,
}

impl Packet {
    /// The payload of its frame.
    fn payload_len(&self) -> u32 {
        self.len + self.origin.map_or(0, |origin| size_of_val(&origin) as u32)
    }
}

/// The message that is being sent, fragment by fragment.
#[derive(Debug, Default)]
pub(super) struct Outgoing {
    pub(super) current: Option<(Address, Step)>,
    bytes: Vec<u8>,
    serial: u8,
    index: u8,
}

impl Outgoing {
    fn count(&self) -> u8 {
        self.bytes.len().div_ceil(FRAGMENT_LEN) as u8
    }

    pub(super) fn fragment(&self, step: Step) -> Command<'_> {
        let bytes = self.bytes.chunks(FRAGMENT_LEN).nth(self.index.into()).unwrap_or_default();
        Command::Fragment {
            step,
            serial: self.serial,
            index: self.index,
            count: self.count(),
            bytes,
        }
    }
}

#[derive(Debug)]
pub(super) struct Hellos {
    pub(super) due: Instant,
    period: Duration,
    doublings: u32,
}

impl Hellos {
    pub(super) fn new(now: Instant, period: Duration, rng: &mut Rng) -> Self {
        let mut hellos = Self { due: now, period, doublings: 0 };
        hellos.due = hellos.draw(now, rng);
        hellos
    }

    /// Has the next ones come soon, since there is news.
    pub(super) fn hurry(&mut self, now: Instant, rng: &mut Rng) {
        self.doublings = 0;
        if self.due > now + self.period {
            self.due = self.draw(now, rng);
        }
    }

    fn draw(&self, now: Instant, rng: &mut Rng) -> Instant {
        let period = (self.period * (1 << self.doublings)).as_nanos() as f64;
        now + Duration::from_nanos((period * (1.0 + rng.unit()) / 2.0) as u64)
    }
}

/// A random time from `least` to twice that.
pub(super) fn jittered(least: Duration, rng: &mut Rng) -> Duration {
    least + Duration::from_nanos((least.as_nanos() as f64 * rng.unit()) as u64)
}

impl Node {
    /// Takes charge of a packet that `origin` made.
    pub(super) fn accept(
        &mut self,
        now: Instant,
        request: Request,
        origin: Address,
        handle: Handle,
    ) {
        self.outputs.push_back(Output::Accepted(handle, self.ring().unwrap_or(0)));
        self.stats.arrivals += 1;
        let Request { to, len, wants_ack } = request;
        let inward = to == SINK;
        let packet = Packet {
            handle,
            queued: now,
            inward,
            origin: (inward && self.settings.name_origin).then_some(origin),
            len,
            wants_ack,
            next_hop: (!inward).then_some(to),
            failed_relays: 0,
        };
        if !self.is_on {
            self.done(handle, Err(Loss::RadioOff));
        } else if len > MAX_PAYLOAD || packet.payload_len() > MAX_PAYLOAD {
            self.done(handle, Err(Loss::TooLong));
        } else if self.queue.len() >= self.config.queue_limit as usize {
            self.done(handle, Err(Loss::QueueFull));
        } else {
            self.queue.push_back(packet);
        }
    }

    pub(super) fn next_job(&mut self, now: Instant) -> Option<Job> {
        if let Some(hellos) = self.hellos.as_mut().filter(|hellos| hellos.due <= now) {
            hellos.due = hellos.draw(now, &mut self.rng);
            hellos.doublings = (hellos.doublings + 1).min(MAX_DOUBLINGS);
            return Some(self.job_for(Content::Hello, BROADCAST, OVERHEAD + 3));
        } else if self.awaits_beacon {
            return None;
        }
        let data = self.route_head(now);
        if !self.coupling.is_busy()
            && self.coupling.holds_any()
            && let Some(relay) = self.neighbours.pick(&mut self.rng, None)
        {
            self.couple(now, relay);
        }
        if self.outgoing.current.is_none()
            && let Some((to, message)) = self.coupling.next_message()
        {
            let serial = self.outgoing.serial.wrapping_add(1);
            self.outgoing = Outgoing {
                current: Some((to, message.step)),
                bytes: message.emit(),
                serial,
                index: 0,
            };
        }
        if let Some((to, step)) = self.outgoing.current {
            self.outgoing.fragment(step).emit(&mut self.scratch);
            return Some(self.job_for(
                Content::Fragment(step),
                to,
                OVERHEAD + self.scratch.len() as u32,
            ));
        }
        data.map(|(to, len)| self.job_for(Content::Data, to, OVERHEAD + len))
    }

    /// The next hop and the length of the first packet, if it may go now.
    fn route_head(&mut self, now: Instant) -> Option<(Address, u32)> {
        loop {
            let packet = self.queue.front_mut()?;
            packet.next_hop = packet.next_hop.or_else(|| self.neighbours.pick(&mut self.rng, None));
            let Some(to) = packet.next_hop else {
                self.finish_packet(now, Err(Loss::NoRoute));
                continue;
            };
            if !(packet.inward && self.mechanisms.handshake) || self.coupling.is_coupled(to) {
                return Some((to, packet.payload_len()));
            }
            // A packet waits for the first request of a further couple, but not for its repeats.
            let may_wait = match self.coupling.attempt() {
                Some((relay, requests)) => relay == to && requests == 1,
                None => self.next_coupling <= now,
            };
            if self.settings.pace_coupling
                && !may_wait
                && let Some(coupled) = self.coupling.any_coupled(&mut self.rng)
            {
                packet.next_hop = Some(coupled);
                continue;
            }
            if !self.coupling.is_busy() {
                self.couple(now, to);
            }
            return None;
        }
    }

    fn couple(&mut self, now: Instant, relay: Address) {
        log::info!("coupling with {relay}");
        if self.settings.pace_coupling {
            // The more nodes share the channel, the longer each waits.
            let pause = self.settings.couple_timeout * PACE * self.neighbours.list.len() as u32;
            self.next_coupling = now + jittered(pause, &mut self.rng);
        }
        self.stats.couplings += 1;
        self.coupling.start(relay, &self.neighbours);
    }

    pub(super) fn give_up_relay(&mut self, now: Instant, relay: Address) {
        log::info!("giving up the coupling with {relay}");
        self.stats.couplings_failed += 1;
        let is_sending = self.job.is_some_and(|(job, _)| job.content == Content::Data);
        let waits =
            |packet: &&mut Packet| packet.inward && packet.next_hop == Some(relay) && !is_sending;
        let Some(packet) = self.queue.front_mut().filter(waits) else { return };
        packet.failed_relays += 1;
        packet.next_hop = self.neighbours.pick(&mut self.rng, Some(relay));
        if packet.failed_relays == MAX_RELAYS {
            self.finish_packet(now, Err(Loss::Uncoupled));
        }
    }

    /// Ends the job in hand.
    pub(super) fn finish(&mut self, now: Instant, job: Job, outcome: Result<(), Loss>) {
        self.job = None;
        match job.content {
            Content::Hello => {}
            Content::Data => {
                self.ask(now, |policy, node, _| policy.on_outcome(node, outcome));
                self.finish_packet(now, outcome);
            }
            Content::Fragment(step) => {
                self.outgoing.index += 1;
                if outcome.is_err() || self.outgoing.index == self.outgoing.count() {
                    self.outgoing.current = None;
                    if step == Step::Request {
                        let mut timeout = self.settings.couple_timeout;
                        if self.settings.pace_coupling {
                            let requests = self.coupling.attempt().map_or(0, |it| it.1);
                            timeout = jittered(timeout * (1 << requests), &mut self.rng);
                        }
                        self.coupling.requested(now, job.to, timeout);
                    }
                }
            }
        }
    }

    pub(super) fn finish_packet(&mut self, now: Instant, outcome: Result<(), Loss>) {
        if let Some(packet) = self.queue.pop_front() {
            self.stats.queued_ns += (now - packet.queued).as_nanos();
            self.done(packet.handle, outcome);
        }
    }

    fn done(&mut self, handle: Handle, outcome: Result<(), Loss>) {
        if let Err(loss) = outcome {
            log::info!("dropping a packet: {loss:?}");
            self.stats.count(loss);
            self.radio_off_drops += u64::from(loss == Loss::RadioOff);
        }
        let fate = outcome.map_or_else(Fate::Dropped, |()| Fate::PassedOn);
        self.outputs.push_back(Output::Done(handle, fate));
    }

    pub(super) fn is_sink(&self) -> bool {
        self.config.address == SINK
    }
}
