//! The sending side of an exchange: RTS, CTS, DATA, ACK, and recovery (10.3.2.7, 10.3.4.4).

use super::lane::Lane;
use super::queue::Entry;
use super::{
    Access, Action, Attempt, Channel, DropReason, Handle, Outcome, Output, Packet, Plan, Policy,
    RetryRule, Station,
};
use crate::wifi::{Header, Kind, Rate, wire};
use crate::{Duration, Instant};

/// An attempt to send the head of the queue.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exchange {
    pub(super) channel: Channel,
    pub(super) deadline: Instant,
    step: Step,
    start: Instant,
    /// The rate of its data frame.
    rate: Rate,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Step {
    /// The owner has been asked for a plan.
    AwaitPlan,
    AwaitCts,
    /// The SIFS between CTS and DATA.
    SendData,
    AwaitAck,
    Broadcasting,
}

const NO_HEAD: &str = "the head stays in the queue until its exchange ends";

impl Station {
    fn head_entry(&mut self) -> &mut Entry {
        self.lane_mut().queue.head_mut().expect(NO_HEAD)
    }

    pub(super) fn begin_exchange(&mut self, channel: Channel, policy: &mut dyn Policy) {
        let packet = self.head_entry().packet;
        let chosen = packet.rate.or_else(|| policy.choose_rate(self, &packet));
        let config = &self.config;
        let usual = if packet.to.is_group() { config.broadcast_rate } else { config.data_rate };
        let rate = chosen.unwrap_or(usual);
        let exchange =
            Exchange { channel, start: self.now, rate, deadline: self.now, step: Step::AwaitPlan };
        if config.owner_plans {
            self.exchange = Some(exchange);
            self.actions.push_front(Action::Plan(Packet { rate: chosen, ..packet }));
        } else {
            self.open(exchange, policy);
        }
    }

    /// Begins the attempt that waits for its plan, if one does.
    pub(super) fn follow(&mut self, plan: Plan, policy: &dyn Policy) {
        let Some(exchange) = self.exchange.filter(|it| it.step == Step::AwaitPlan) else { return };
        let entry = self.head_entry();
        if !entry.rts_is_decided {
            entry.access.rts = plan.rts;
        }
        let Packet { to, rate: own_rate, .. } = entry.packet;
        if !to.is_group() {
            self.config.control_rate = plan.rts_rate;
            if own_rate.is_none() {
                self.config.data_rate = plan.data_rate;
            }
        }
        self.open(Exchange { rate: plan.data_rate, ..exchange }, policy);
    }

    /// Sends an attempt's first frame.
    fn open(&mut self, exchange: Exchange, policy: &dyn Policy) {
        let Entry { packet, access, .. } = *self.head_entry();
        let (Exchange { channel, rate, .. }, config) = (exchange, &self.config);
        if !access.rts || packet.to.is_group() {
            return self.send_data(exchange, policy);
        }
        let rts_rate = config.control_rate;
        let duration = config.exchange_airtime(packet.len + self.shim_len(), rate)
            - config.timing.airtime(wire::RTS_LEN, rts_rate);
        let header = Header::new(Kind::Rts { transmitter: config.address }, packet.to, duration);
        let header = Header { marked: policy.marks_rts(self), ..header };
        let end = self.transmit(channel, header, rts_rate, None, true);
        self.stats.rts_attempts += 1;
        self.add_load(end);
        let deadline = self.response_deadline(end, rts_rate);
        self.exchange = Some(Exchange { deadline, step: Step::AwaitCts, ..exchange });
    }

    fn send_data(&mut self, exchange: Exchange, policy: &dyn Policy) {
        let Exchange { channel, rate, .. } = exchange;
        let next = self.lane().next_sequence;
        let entry = self.head_entry();
        let retry = entry.sequence.is_some();
        let sequence = *entry.sequence.get_or_insert(next);
        let Entry { packet, access: Access { marked, .. }, .. } = *entry;
        if !retry {
            let step = if self.config.edca.is_some() { 1 } else { self.lanes.len() as u16 };
            self.lane_mut().next_sequence = (next + step) % wire::SEQUENCE_SPACE;
        }

        let config = &self.config;
        let kind = Kind::Data { transmitter: config.address, sequence, retry };
        let unicast = !packet.to.is_group();
        let duration = if unicast {
            config.timing.sifs + config.response_airtime(rate)
        } else {
            Duration::ZERO
        };
        let shim = self.uses.shim.then(|| policy.shim(&packet, channel));
        let header =
            Header { kind, receiver: packet.to, duration, marked: marked || shim.is_some() };
        let first = exchange.start == self.now;
        let end = self.transmit(channel, header, rate, Some((packet, shim)), first);
        self.add_load(end);
        self.stats.data_attempts += u64::from(unicast);
        let (deadline, step) = if unicast {
            (self.response_deadline(end, rate), Step::AwaitAck)
        } else {
            (end, Step::Broadcasting)
        };
        self.exchange = Some(Exchange { deadline, step, ..exchange });
    }

    fn add_load(&mut self, end: Instant) {
        self.stats.load += end - self.now;
        self.load_end = end;
    }

    /// A response must begin within SIFS, a slot and its PHY header (10.3.2.7, 10.3.2.9).
    pub(super) fn response_deadline(&self, tx_end: Instant, rate: Rate) -> Instant {
        let timing = &self.config.timing;
        tx_end + timing.sifs + timing.slot + timing.preamble(self.config.response_rate(rate))
    }

    fn awaiting(&mut self, channel: Channel) -> Option<&mut Exchange> {
        self.exchange.as_mut().filter(|exchange| {
            exchange.channel == channel && matches!(exchange.step, Step::AwaitCts | Step::AwaitAck)
        })
    }

    /// A frame has begun in time, so its end decides. The deadline stays, a little after that
    /// end, in case the PHY abandons the frame.
    pub(super) fn on_response_start(&mut self, channel: Channel, rx_end: Instant) {
        let deadline = rx_end + self.config.timing.sifs;
        if let Some(exchange) = self.awaiting(channel) {
            exchange.deadline = deadline;
        }
    }

    /// A reception has ended. Anything but the awaited response fails the attempt.
    pub(super) fn on_response_end(
        &mut self,
        channel: Channel,
        frame: Option<(&Header, Rate)>,
        policy: &mut dyn Policy,
    ) {
        let Some(&mut exchange) = self.awaiting(channel) else { return };
        let step = exchange.step;
        let expected = if step == Step::AwaitCts { Kind::Cts } else { Kind::Ack };
        let response = frame.filter(|(header, _)| {
            header.kind == expected && header.receiver == self.config.address && !header.marked
        });
        let Some((header, rate)) = response else { return self.abort_exchange(channel, policy) };

        let timing = self.config.timing;
        self.stats.load += timing.sifs + timing.airtime(header.frame_len(0), rate);
        if step == Step::AwaitCts {
            self.stats.load += timing.sifs;
            let handle = self.head_entry().packet.handle;
            self.actions.push_back(Action::Cleared(handle));
            if self.config.retry_rule == RetryRule::Split {
                self.head_entry().short_retries = 0;
            }
            let deadline = self.now + timing.sifs;
            self.exchange = Some(Exchange { deadline, step: Step::SendData, ..exchange });
        } else {
            self.finish(exchange, Outcome::Sent, policy);
        }
    }

    pub(super) fn poll_exchange(&mut self, policy: &mut dyn Policy) {
        let now = self.now;
        let Some(exchange) = self.exchange.filter(|exchange| exchange.deadline <= now) else {
            return;
        };
        if exchange.step == Step::SendData {
            self.send_data(exchange, policy);
        } else if exchange.step == Step::AwaitPlan {
            self.open(exchange, policy);
        } else {
            // As in ns-3, the next interframe space begins only now.
            self.radio_mut(exchange.channel).medium.on_response_timeout(now);
            self.abort_exchange(exchange.channel, policy);
        }
    }

    /// Ends the exchange on `channel`, if there is one, without its response.
    pub(super) fn abort_exchange(&mut self, channel: Channel, policy: &mut dyn Policy) {
        let Some(exchange) = self.exchange.filter(|exchange| exchange.channel == channel) else {
            return;
        };
        let outcome = match exchange.step {
            Step::AwaitPlan => return self.exchange = None,
            Step::AwaitCts | Step::SendData => Outcome::NoCts,
            Step::AwaitAck => Outcome::NoAck,
            Step::Broadcasting => Outcome::Sent,
        };
        self.finish(exchange, outcome, policy);
    }

    fn finish(&mut self, exchange: Exchange, outcome: Outcome, policy: &mut dyn Policy) {
        self.exchange = None;
        if let Some(transceiver) = &mut self.transceiver {
            transceiver.engage(self.now);
        }
        let packet = self.head_entry().packet;
        let mut will_retry = false;
        if outcome == Outcome::Sent {
            self.output(Output::Sent(packet.handle));
        } else {
            log::debug!("attempt for {} failed: {outcome:?}", packet.to);
            self.output(Output::Failed(packet.handle, outcome));
            self.stats.failures += 1;
            will_retry = self.count_retry(outcome);
            if !will_retry {
                self.drop_packet(packet, DropReason::RetryLimit);
            }
        }
        if !will_retry {
            self.stats.packets += u64::from(!packet.to.is_group());
            self.lane_mut().queue.pop();
        }
        let backoff = &mut self.lanes[self.active_lane].backoff;
        match (self.config.retry_rule, outcome) {
            (RetryRule::Single, Outcome::NoCts | Outcome::NoAck) => {
                backoff.double_window(self.config.short_retry_limit)
            }
            (RetryRule::Split, _) if will_retry => backoff.double_window(u32::MAX),
            _ => backoff.reset_window(),
        }
        // Every transmission is followed by a backoff, even with nothing left to send.
        self.back_off_anew();
        let Exchange { channel, start, rate, .. } = exchange;
        policy.on_outcome(self, &Attempt { packet, channel, start, rate, outcome, will_retry });
    }

    /// Drops the packet with this handle, if it is at the head of a queue and between attempts.
    pub(super) fn give_up(&mut self, handle: Handle, policy: &mut dyn Policy) {
        let has_it = |lane: &Lane| lane.queue.head().is_some_and(|it| it.packet.handle == handle);
        let is_between_attempts =
            |&lane: &usize| self.exchange.is_none() || lane != self.active_lane;
        let Some(lane) = self.lanes.iter().position(has_it).filter(is_between_attempts) else {
            return;
        };
        self.in_lane(lane, |station| {
            let packet = station.give_up_head();
            if station.config.retry_rule == RetryRule::Split {
                station.lane_mut().backoff.reset_window();
                station.back_off_anew();
            }
            policy.on_give_up(station, &packet);
        });
    }

    pub(super) fn give_up_head(&mut self) -> Packet {
        let packet = self.lane_mut().queue.pop().expect("only a packet that is there is given up");
        self.stats.packets += 1;
        self.drop_packet(packet, DropReason::RetryLimit);
        packet
    }

    /// Counts a failure, and says whether another attempt is allowed.
    fn count_retry(&mut self, outcome: Outcome) -> bool {
        let limits = (self.config.short_retry_limit, self.config.long_retry_limit);
        let split = self.config.retry_rule == RetryRule::Split;
        if self.config.owner_gives_up {
            return true;
        }
        let entry = self.head_entry();
        if split && outcome == Outcome::NoAck && entry.access.rts {
            entry.long_retries += 1;
        } else {
            entry.short_retries += 1;
        }
        entry.short_retries < limits.0 && entry.long_retries < limits.1
    }
}
