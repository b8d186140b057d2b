// SPDX-License-Identifier: GPL-2.0-or-later

//! When a station leaves the pipeline and runs RB-MAC. None of it is in the thesis.
//!
//! The pipeline takes for granted that frames two hops apart do not disturb each other, and that
//! traffic goes one way. Where either is false, stations that send in step fail in step, again and
//! again. A station sees the first from its lost data frames, and the second from what its next hop
//! sends it. It then marks its RTS, and its neighbours fall back with it. That is how N1, which is
//! sending whenever its S_CTS does harm, learns of it from N2.
//!
//! While traffic goes both ways, a station still keeps the pipeline's distances before its random
//! backoff. Otherwise it would spend its retries on a next hop that cannot answer yet.

use crate::dcf::{Attempt, Outcome, Reception};
use crate::wifi::{Address, Kind};
use crate::{Duration, Instant};

/// Of the data frames that would arrive out of step, the share that sending in step may lose. Beyond
/// it, the backoffs after those losses cost more than the pipeline gains.
const TOLERATED_LOSS: f64 = 0.07;
/// The same with fast recovery, under which a loss costs only one round.
const TOLERATED_LOSS_WITH_RECOVERY: f64 = 1.0 / 3.0;
/// A station falls back when it has lost so many frames more than it tolerates.
const MAX_EXCESS_LOSSES: f64 = 4.0;
/// The weight that a frame keeps in the loss out of step, with each later frame.
const LOSS_MEMORY: f64 = 0.995;

/// The first fallback after losses. It doubles each time that the pipeline fails again at once.
const MIN_PERIOD: Duration = Duration::from_millis(250);
const MAX_PERIOD: Duration = Duration::from_secs(4);
/// A pipeline that has run for this long has not failed at once.
const TRIAL: Duration = Duration::from_secs(1);

/// Two packets from the next hop within this time are a flow. One alone may be a route's reply.
const REVERSE_GAP: Duration = Duration::from_millis(250);
/// How long a station falls back after those.
const REVERSE_PERIOD: Duration = Duration::from_secs(1);
/// How long it falls back after a neighbour's marked RTS.
const NEIGHBOUR_PERIOD: Duration = Duration::from_millis(100);

/// The rounds in which a packet gets out of its sender's way: its own hop, and the next two.
const ROUNDS_TO_CLEAR: u32 = 3;

#[derive(Debug, Default)]
pub(super) struct Fallback {
    /// As of the last frame or attempt.
    is_on: bool,
    /// Until when the station has a cause of its own.
    own_until: Instant,
    /// Until when traffic counts as going both ways.
    two_way_until: Instant,
    /// Until when it follows a neighbour.
    neighbour_until: Instant,
    /// The length of the last fallback after losses.
    period: Option<Duration>,
    tolerated_loss: f64,
    /// A cumulative sum of the losses in step, less those that are tolerated.
    excess_losses: f64,
    /// The data frames of its fallbacks, and those of them that were lost, each by its weight.
    sent_out_of_step: f64,
    lost_out_of_step: f64,
    next_hop: Option<Address>,
    /// The next hop that last sent a packet back, and when.
    last_reverse: Option<(Address, Instant)>,
}

impl Fallback {
    pub(super) fn new(has_fast_recovery: bool) -> Self {
        let tolerated_loss =
            if has_fast_recovery { TOLERATED_LOSS_WITH_RECOVERY } else { TOLERATED_LOSS };
        Self { tolerated_loss, ..Self::default() }
    }

    pub(super) fn is_on(&self) -> bool {
        self.is_on
    }

    /// A station that only follows a neighbour does not mark, or the two would never stop.
    pub(super) fn marks_rts(&self, now: Instant) -> bool {
        now < self.own_until
    }

    /// The rounds, from the start of an attempt, before the station's next backoff may count down.
    pub(super) fn rounds_to_wait(&self, now: Instant, outcome: Outcome, is_relayed: bool) -> u32 {
        match outcome {
            _ if now >= self.two_way_until => 0,
            // The next hop is silenced by an exchange that this station cannot hear.
            Outcome::NoCts => 1,
            // A source does not wait, since its path may be too short to need it.
            Outcome::Sent if is_relayed => ROUNDS_TO_CLEAR,
            _ => 0,
        }
    }

    pub(super) fn on_frame(&mut self, now: Instant, frame: &Reception) {
        self.expire(now);
        match frame.header.kind {
            Kind::Rts { .. } if frame.header.marked => {
                self.neighbour_until = now + NEIGHBOUR_PERIOD;
                self.turn_on("a neighbour has fallen back");
            }
            Kind::Data { transmitter, .. }
                if frame.delivered
                    && !frame.header.receiver.is_group()
                    && self.next_hop == Some(transmitter) =>
            {
                self.on_reverse_packet(now, transmitter);
            }
            _ => {}
        }
    }

    pub(super) fn on_outcome(&mut self, now: Instant, attempt: &Attempt) {
        self.expire(now);
        if attempt.packet.to.is_group() {
            return;
        }
        self.next_hop = Some(attempt.packet.to);
        // A sound pipeline leaves RTS unanswered too: behind a retry, and under wide interference.
        if attempt.outcome != Outcome::NoCts {
            self.on_data_sent(now, attempt.outcome == Outcome::NoAck);
        }
    }

    fn on_reverse_packet(&mut self, now: Instant, from: Address) {
        match self.last_reverse.filter(|&(_, at)| now - at < REVERSE_GAP) {
            // A relay has forwarded that reply, so the flow itself now seems to come back.
            Some((last, _)) if last != from => return,
            Some(_) => {
                self.two_way_until = now + REVERSE_PERIOD;
                self.own_until = self.own_until.max(self.two_way_until);
                self.turn_on("traffic comes back from the next hop");
            }
            None => {}
        }
        self.last_reverse = Some((from, now));
    }

    fn on_data_sent(&mut self, now: Instant, is_lost: bool) {
        let lost = f64::from(is_lost);
        if self.is_on {
            self.sent_out_of_step = self.sent_out_of_step * LOSS_MEMORY + 1.0;
            self.lost_out_of_step = self.lost_out_of_step * LOSS_MEMORY + lost;
            return;
        }
        // What a noisy link loses in any case is not the pipeline's fault.
        let anyway = self.lost_out_of_step / self.sent_out_of_step.max(1.0);
        let tolerated = anyway + (1.0 - anyway) * self.tolerated_loss;
        self.excess_losses = (self.excess_losses + lost - tolerated).max(0.0);
        if self.excess_losses >= MAX_EXCESS_LOSSES {
            let failed_again = self.period.filter(|_| now < self.own_until + TRIAL);
            let period = failed_again.map_or(MIN_PERIOD, |last| (last * 2).min(MAX_PERIOD));
            (self.period, self.own_until, self.excess_losses) = (Some(period), now + period, 0.0);
            self.turn_on("data frames keep being lost");
        }
    }

    fn turn_on(&mut self, cause: &str) {
        if !std::mem::replace(&mut self.is_on, true) {
            log::info!("falling back to RB-MAC, since {cause}");
        }
    }

    fn expire(&mut self, now: Instant) {
        if self.is_on && now >= self.own_until.max(self.neighbour_until) {
            log::info!("rejoining the pipeline");
            self.is_on = false;
        }
    }
}
