// SPDX-License-Identifier: GPL-2.0-or-later

//! One frame's way through CSMA/CA, its reservation, and its retries (section 4.1).

use super::message::{Command, RESERVATION_LEN, Step};
use super::oracle::Flight;
use super::{Access, Loss, Node, Output, Retries, SINK, Silencing};
use crate::Instant;
use crate::wpan::csma::{Csma, Next};
use crate::wpan::superframe::Share;
use crate::wpan::wire::{self, ACK_LEN, Address, BROADCAST, Kind};
use crate::wpan::{ACK_WAIT, CCA, SLOT, TURNAROUND, airtime, slots, symbols};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// The first packet of the queue.
    Data,
    Hello,
    Fragment(Step),
}

/// The frame in hand.
#[derive(Debug, Clone, Copy)]
pub(super) struct Job {
    pub(super) content: Content,
    pub(super) to: Address,
    pub(super) sequence: u8,
    pub(super) len: u32,
    acked: bool,
    reserved: bool,
    retries: u32,
    csma: Csma,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// It assesses the channel in this slot.
    Backoff(u64),
    Assessing(u64),
    AwaitingGrant(Instant),
    AwaitingAck(Instant),
    /// It has sent a frame that gets no ACK.
    Gap(Instant),
}

impl Node {
    pub(super) fn job_for(&mut self, content: Content, to: Address, len: u32) -> Job {
        self.sequence = self.sequence.wrapping_add(1);
        let wants_ack =
            content != Content::Data || self.queue.front().is_some_and(|it| it.wants_ack);
        Job {
            content,
            to,
            sequence: self.sequence,
            len,
            acked: to != BROADCAST && self.retries.has_ack(wants_ack),
            reserved: to != BROADCAST
                && content == Content::Data
                && self.mechanisms.silencing == Silencing::InBand,
            retries: 0,
            csma: Csma::default(),
        }
    }

    pub(super) fn begin_attempt(&mut self, now: Instant, job: Job) {
        let mut slot = self.first_slot(now.max(self.radio.rest_until));
        if job.reserved && self.radio.is_dozing(now) {
            // An exchange like its own may have been granted just before it woke.
            slot += slots(airtime(job.len) + ACK_WAIT * job.acked.into());
        }
        self.back_off(now, Job { csma: Csma::default(), ..job }, slot);
    }

    /// The first slot from `time` on. Unslotted access counts its backoff periods from that very time.
    fn first_slot(&mut self, time: Instant) -> u64 {
        if self.settings.access == Access::Unslotted {
            self.superframe.align(time);
        }
        self.superframe.slot_from(time)
    }

    fn back_off(&mut self, now: Instant, job: Job, from: u64) {
        let drawn = job.csma.draw(&mut self.rng, self.settings.min_be, self.settings.max_be);
        let count = self.ask(now, |policy, node, rng| policy.backoff(node, drawn, rng));
        let share = self.share(now);
        let slot = self.superframe.count_down(from, count, share.as_ref());
        log::trace!("backoff of {count} slots, until slot {slot}");
        self.job = Some((job, Phase::Backoff(slot)));
    }

    fn share(&mut self, now: Instant) -> Option<Share> {
        let (share, cap) =
            (self.ask(now, |policy, node, _| policy.share(node))?, self.superframe.cap_len());
        assert!(self.settings.access == Access::Slotted, "a policy's shares need slotted access");
        // A countdown in any other would never end.
        assert!(
            share.turn < share.cycle && !share.slots.is_empty() && share.slots.end <= cap,
            "the policy's {share:?} is not a part of a period of {cap} slots"
        );
        Some(share)
    }

    pub(super) fn job_deadline(&self) -> Option<Instant> {
        match self.job?.1 {
            Phase::Backoff(slot) => Some(self.superframe.start_of(slot)),
            Phase::Assessing(_) => None,
            Phase::AwaitingGrant(end) | Phase::AwaitingAck(end) | Phase::Gap(end) => Some(end),
        }
    }

    pub(super) fn time_job(&mut self, now: Instant) {
        let is_due = self.job_deadline().is_some_and(|due| due <= now);
        let Some((job, phase)) = self.job.filter(|_| is_due) else { return };
        let is_told = self.retries == Retries::Oracle && job.to != BROADCAST;
        self.stats.unanswered += u64::from(matches!(phase, Phase::AwaitingGrant(_)));
        match phase {
            Phase::Backoff(slot) => self.assess(now, job, slot),
            Phase::Gap(_) if !is_told || self.oracle.has_arrived(self.config.address) => {
                self.finish(now, job, Ok(()))
            }
            _ if job.retries < self.settings.max_retries && self.retries != Retries::None => {
                log::debug!("attempt for {} failed in {phase:?}", job.to);
                self.begin_attempt(now, Job { retries: job.retries + 1, ..job });
            }
            _ => self.finish(now, job, Err(Loss::RetryLimit)),
        }
    }

    fn assess(&mut self, now: Instant, job: Job, slot: u64) {
        // What would not end within the window waits for the next, and backs off again (7.5.1.4).
        let share = self.share(now);
        let window = self.superframe.window(slot, share.as_ref());
        let needed = self.settings.transaction(job.len, job.reserved, job.acked);
        if !job.csma.second && (window.start > slot || window.end - slot < needed) {
            return self.back_off(now, job, if window.start > slot { slot } else { window.end });
        }
        self.job = Some((job, Phase::Assessing(slot)));
        if self.radio.is_taken(now) {
            self.assessed(now, false);
        } else if self.radio.is_ready(now) {
            self.outputs.push_back(Output::Assess);
        } else {
            self.job = Some((job, Phase::Backoff(slot + 1)));
        }
    }

    /// Takes the outcome of [`Output::Assess`].
    pub fn handle_cca(&mut self, now: Instant, idle: bool) {
        self.assessed(now, idle && !self.radio.is_taken(now));
        self.advance(now);
    }

    fn assessed(&mut self, now: Instant, idle: bool) {
        let Some((mut job, Phase::Assessing(slot))) = self.job else { return };
        let is_ideal = self.mechanisms.silencing == Silencing::Ideal;
        let idle = idle && !(is_ideal && self.oracle.silences(now, self.config.address, job.to));
        if job.content == Content::Data {
            self.stats.count_assessment(job.csma.second, idle);
        }
        let is_slotted = self.settings.access == Access::Slotted;
        match job.csma.assessed(idle, self.settings.max_backoffs) {
            Next::Assess if is_slotted => self.job = Some((job, Phase::Backoff(slot + 1))),
            Next::BackOff if is_slotted => self.back_off(now, job, slot + 1),
            Next::BackOff => {
                // An assessment that the node answers itself takes its time too.
                let slot = self.first_slot(now.max(self.superframe.start_of(slot) + CCA));
                self.back_off(now, job, slot);
            }
            Next::GiveUp => self.finish(now, job, Err(Loss::ChannelAccess)),
            Next::Assess | Next::Transmit if job.reserved => self.reserve(now, job),
            Next::Assess | Next::Transmit => self.transmit_job(now, job),
        }
    }

    fn reserve(&mut self, now: Instant, job: Job) {
        let grant = TURNAROUND + airtime(RESERVATION_LEN);
        let ack = (TURNAROUND + airtime(ACK_LEN)) * job.acked.into();
        let symbols = ((grant + TURNAROUND + airtime(job.len) + ack) / symbols(1)) as u16;
        let end = self.transmit_command(
            now,
            self.header(Kind::Command, job.to, job.sequence),
            Command::Reserve { symbols },
        );
        self.stats.reserves += 1;
        self.job = Some((job, Phase::AwaitingGrant(end + grant + SLOT)));
    }

    pub(super) fn transmit_job(&mut self, now: Instant, job: Job) {
        let header = wire::Header {
            ack_request: job.acked,
            ..self.header(Kind::Command, job.to, job.sequence)
        };
        log::debug!("sending {:?} {} to {}", job.content, job.sequence, job.to);
        let mut queued = None;
        let end = match (job.content, self.queue.front()) {
            (Content::Data, Some(packet)) => {
                queued = Some(packet.queued);
                let origin = packet.origin.map(Address::to_le_bytes);
                let header = wire::Header {
                    kind: Kind::Data,
                    pending: packet.inward && (job.to != SINK || origin.is_some()),
                    ..header
                };
                self.stats.data_sent += u64::from(job.to != BROADCAST);
                self.transmit(
                    now,
                    header.emit_before(origin.as_slice().as_flattened(), packet.len),
                    Some(packet.handle),
                    job.len,
                )
            }
            (Content::Fragment(step), _) => {
                self.outgoing.fragment(step).emit(&mut self.scratch);
                self.stats.coupling_ns += airtime(job.len).as_nanos();
                self.transmit_scratch(now, header)
            }
            _ => {
                let (ring, version) = (self.ring().unwrap_or(u8::MAX), self.neighbours.version);
                self.transmit_command(now, header, Command::Hello { ring, version })
            }
        };
        if job.to != BROADCAST {
            let flight = Flight {
                from: self.config.address,
                to: job.to,
                time: now + TURNAROUND..end,
                queued,
            };
            self.ask(now, |policy, node, _| policy.on_transmit(node, &flight));
            self.oracle.sent(now, flight);
        }
        let gap = Phase::Gap(end + self.settings.gap(job.len));
        self.job = Some((job, if job.acked { Phase::AwaitingAck(end + ACK_WAIT) } else { gap }));
    }
}
