// SPDX-License-Identifier: GPL-2.0-or-later

//! What a node has to send, and in which order: commands, and then its one queue of data.

use super::message::{Command, FRAGMENT_LEN, Step};
use super::sender::{Content, Job};
use super::{Fate, Loss, Node, Output, SINK};
use crate::dcf::Handle;
use crate::wpan::wire::{Address, BROADCAST, MAX_PAYLOAD, OVERHEAD};
use crate::{Duration, Instant, Rng};

/// The relays that are tried for one packet.
const MAX_RELAYS: u32 = 3;
/// How often the time between hellos doubles while nothing changes.
const MAX_DOUBLINGS: u32 = 6;

#[derive(Debug)]
pub(super) struct Packet {
    pub(super) handle: Handle,
    pub(super) queued: Instant,
    /// Whether it is for the sink.
    pub(super) inward: bool,
    len: u32,
    /// Drawn once, and kept over its retries.
    next_hop: Option<Address>,
    failed_relays: u32,
}

/// The message that is being sent, fragment by fragment.
#[derive(Debug, Default)]
pub(super) struct Outgoing {
    current: Option<(Address, Step)>,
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

impl Node {
    /// Takes charge of a packet for the neighbour `to`, or with `None` for the sink.
    pub(super) fn accept(&mut self, now: Instant, to: Option<Address>, handle: Handle, len: u32) {
        self.outputs.push_back(Output::Accepted(handle, self.ring().unwrap_or(0)));
        self.stats.arrivals += 1;
        if len > MAX_PAYLOAD {
            self.done(handle, Err(Loss::TooLong));
        } else if self.queue.len() >= self.config.queue_limit as usize {
            self.done(handle, Err(Loss::QueueFull));
        } else {
            let inward = to.is_none();
            self.queue.push_back(Packet {
                handle,
                queued: now,
                inward,
                len,
                next_hop: to,
                failed_relays: 0,
            });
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
            self.couple(relay);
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
                return Some((to, packet.len));
            } else if !self.coupling.is_busy() {
                self.couple(to);
            }
            return None;
        }
    }

    fn couple(&mut self, relay: Address) {
        log::info!("coupling with {relay}");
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
                        self.coupling.requested(now, job.to, self.settings.couple_timeout);
                    }
                }
            }
        }
    }

    fn finish_packet(&mut self, now: Instant, outcome: Result<(), Loss>) {
        if let Some(packet) = self.queue.pop_front() {
            self.stats.queued_ns += (now - packet.queued).as_nanos();
            self.done(packet.handle, outcome);
        }
    }

    fn done(&mut self, handle: Handle, outcome: Result<(), Loss>) {
        if let Err(loss) = outcome {
            log::info!("dropping a packet: {loss:?}");
            self.stats.count(loss);
        }
        let fate = outcome.map_or_else(Fate::Dropped, |()| Fate::PassedOn);
        self.outputs.push_back(Output::Done(handle, fate));
    }

    pub(super) fn is_sink(&self) -> bool {
        self.config.address == SINK
    }
}
