//! The sending side of an exchange: RTS, CTS, DATA, ACK, and recovery (10.3.2.7, 10.3.4.4).

use super::queue::Entry;
use super::{Channel, DropReason, Outcome, Output, Policy, Station};
use crate::wifi::{Header, Kind, Rate, wire};
use crate::{Duration, Instant};

/// An attempt to send the head of the queue.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exchange {
    pub(super) channel: Channel,
    pub(super) deadline: Instant,
    step: Step,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Step {
    AwaitCts,
    /// The SIFS between CTS and DATA.
    SendData,
    AwaitAck,
    Broadcasting,
}

const NO_HEAD: &str = "the head stays in the queue until its exchange ends";

impl Station {
    fn current(&mut self) -> &mut Entry {
        self.queue.head_mut().expect(NO_HEAD)
    }

    pub(super) fn begin_exchange(&mut self, channel: Channel) {
        let Entry { packet, access, .. } = *self.current();
        if !access.rts || packet.to.is_group() {
            return self.send_data(channel);
        }
        let config = &self.config;
        let rate = config.control_rate;
        let duration = config.timing.sifs * 3
            + config.response_airtime(rate)
            + config.timing.airtime(wire::data_len(packet.len), config.data_rate)
            + config.response_airtime(config.data_rate);
        let header = Header::new(Kind::Rts { transmitter: config.address }, packet.to, duration);
        let end = self.transmit(channel, header, rate, None);
        self.stats.rts_attempts += 1;
        self.stats.load += end - self.now;
        self.await_response(channel, Step::AwaitCts, end, rate);
    }

    fn send_data(&mut self, channel: Channel) {
        let next = self.next_sequence;
        let entry = self.current();
        let retry = entry.sequence.is_some();
        let sequence = *entry.sequence.get_or_insert(next);
        let packet = entry.packet;
        if !retry {
            self.next_sequence = (next + 1) % wire::SEQUENCE_SPACE;
        }

        let config = &self.config;
        let kind = Kind::Data { transmitter: config.address, sequence, retry };
        let (rate, duration) = if packet.to.is_group() {
            (config.broadcast_rate, Duration::ZERO)
        } else {
            (config.data_rate, config.timing.sifs + config.response_airtime(config.data_rate))
        };
        let end =
            self.transmit(channel, Header::new(kind, packet.to, duration), rate, Some(packet));
        self.stats.load += end - self.now;
        if packet.to.is_group() {
            self.exchange = Some(Exchange { channel, deadline: end, step: Step::Broadcasting });
        } else {
            self.stats.data_attempts += 1;
            self.await_response(channel, Step::AwaitAck, end, rate);
        }
    }

    /// A response must begin within SIFS, a slot and its PHY header (10.3.2.7, 10.3.2.9).
    fn await_response(&mut self, channel: Channel, step: Step, tx_end: Instant, rate: Rate) {
        let timing = &self.config.timing;
        let preamble = timing.preamble(self.config.response_rate(rate));
        let deadline = tx_end + timing.sifs + timing.slot + preamble;
        self.exchange = Some(Exchange { channel, deadline, step });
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
        let Some(&mut Exchange { step, .. }) = self.awaiting(channel) else { return };
        let expected = if step == Step::AwaitCts { Kind::Cts } else { Kind::Ack };
        let response = frame.filter(|(header, _)| {
            header.kind == expected && header.receiver == self.config.address && !header.marked
        });
        let Some((header, rate)) = response else { return self.abort_exchange(channel, policy) };

        let timing = self.config.timing;
        self.stats.load += timing.sifs + timing.airtime(header.frame_len(0), rate);
        if step == Step::AwaitCts {
            self.stats.load += timing.sifs;
            self.current().short_retries = 0;
            let deadline = self.now + timing.sifs;
            self.exchange = Some(Exchange { channel, deadline, step: Step::SendData });
        } else {
            self.finish(Outcome::Sent, policy);
        }
    }

    pub(super) fn poll_exchange(&mut self, policy: &mut dyn Policy) {
        let now = self.now;
        let Some(exchange) = self.exchange.filter(|exchange| exchange.deadline <= now) else {
            return;
        };
        if exchange.step == Step::SendData {
            self.send_data(exchange.channel);
        } else {
            // As in ns-3, the next interframe space begins only now.
            self.radio_mut(exchange.channel).medium.on_response_timeout(now);
            self.abort_exchange(exchange.channel, policy);
        }
    }

    /// Ends the exchange on `channel`, if there is one, without its response.
    pub(super) fn abort_exchange(&mut self, channel: Channel, policy: &mut dyn Policy) {
        let outcome = match self.exchange.filter(|exchange| exchange.channel == channel) {
            None => return,
            Some(Exchange { step: Step::AwaitCts | Step::SendData, .. }) => Outcome::NoCts,
            Some(Exchange { step: Step::AwaitAck, .. }) => Outcome::NoAck,
            Some(Exchange { step: Step::Broadcasting, .. }) => Outcome::Sent,
        };
        self.finish(outcome, policy);
    }

    fn finish(&mut self, outcome: Outcome, policy: &mut dyn Policy) {
        self.exchange = None;
        let packet = self.current().packet;
        if outcome == Outcome::Sent {
            self.queue.pop();
            self.outputs.push_back(Output::Sent(packet.handle));
            self.backoff.reset_window();
        } else {
            log::debug!("attempt for {} failed: {outcome:?}", packet.to);
            self.outputs.push_back(Output::Failed(packet.handle, outcome));
            if self.count_retry(outcome) {
                self.backoff.double_window();
            } else {
                self.queue.pop();
                self.drop_packet(packet, DropReason::RetryLimit);
                self.backoff.reset_window();
            }
        }
        // Every transmission is followed by a backoff, even with nothing left to send.
        self.draw_backoff();
        policy.on_outcome(self, &packet, outcome);
    }

    /// Counts a failure, and says whether another attempt is allowed.
    fn count_retry(&mut self, outcome: Outcome) -> bool {
        let limits = (self.config.short_retry_limit, self.config.long_retry_limit);
        let entry = self.current();
        if outcome == Outcome::NoAck && entry.access.rts {
            entry.long_retries += 1;
        } else {
            entry.short_retries += 1;
        }
        entry.short_retries < limits.0 && entry.long_retries < limits.1
    }
}
