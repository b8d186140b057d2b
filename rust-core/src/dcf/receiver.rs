//! The receiving side: the NAV, CTS and ACK, and delivery (10.3.2.4, 10.3.2.7, 10.3.2.9).

use super::{Category, Channel, Class, Discard, Output, Policy, Reception, Signal, Station};
use crate::Instant;
use crate::wifi::{Address, Header, Kind, Rate};

/// A CTS or ACK that waits out its SIFS.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reply {
    pub(super) at: Instant,
    pub(super) end: Instant,
    header: Header,
    rate: Rate,
}

impl Station {
    pub(super) fn receive(
        &mut self,
        channel: Channel,
        bytes: &[u8],
        (rate, signal): (Rate, Option<Signal>),
        policy: &mut dyn Policy,
    ) {
        let parsed = match self.config.edca {
            Some(_) => Header::parse_qos(bytes),
            None => Header::parse(bytes).map(|header| (header, None)),
        };
        let (header, tid) = match parsed {
            Ok(parsed) => parsed,
            Err(error) => {
                log::warn!("discarding a frame: {error}");
                self.stats.malformed += 1;
                self.output(Output::Discard(Discard::Header(error)));
                return self.on_response_end(channel, None, policy);
            }
        };
        log::debug!("received {header}");
        self.on_response_end(channel, Some((&header, rate)), policy);

        let delivered = if header.receiver == self.config.address {
            self.answer(channel, &header, tid, rate)
        } else {
            self.defer_to(channel, &header, rate, policy);
            // Only data frames can have a group address.
            header.receiver.is_group()
        };
        let has_shim = self.uses.shim && header.marked && matches!(header.kind, Kind::Data { .. });
        let shim = bytes.last().copied().filter(|_| has_shim);
        let frame = Reception { channel, header, rate, signal, shim, delivered };
        if delivered {
            self.output(Output::Deliver(policy.note(&frame)));
        }
        policy.on_frame(self, &frame);
    }

    fn defer_to(&mut self, channel: Channel, header: &Header, rate: Rate, policy: &dyn Policy) {
        let config = &self.config;
        let reset = (matches!(header.kind, Kind::Rts { .. }) && policy.resets_nav()).then(|| {
            let preamble = config.timing.preamble(config.response_rate(rate));
            let gaps = (config.timing.sifs + config.timing.slot) * 2;
            self.now + gaps + config.response_airtime(rate) + preamble
        });
        let end = self.now + header.duration;
        self.update_medium(channel, |medium| medium.extend_nav(end, reset));
        let (reserves, radio) =
            (matches!(header.kind, Kind::Rts { .. } | Kind::Cts), self.radio_mut(channel));
        if reserves {
            radio.reserved_until = radio.reserved_until.max(end);
        }
    }

    /// Handles a frame addressed to this station, and says whether it is new data.
    fn answer(&mut self, channel: Channel, header: &Header, tid: Option<u8>, rate: Rate) -> bool {
        match header.kind {
            Kind::Rts { transmitter } => {
                if self.radio(channel).medium.nav_end().max(self.global_nav_end()) <= self.now {
                    self.schedule_reply(channel, Kind::Cts, transmitter, header, rate);
                }
                false
            }
            Kind::Data { transmitter, sequence, retry } => {
                self.schedule_reply(channel, Kind::Ack, transmitter, header, rate);
                let lane = match self.config.edca {
                    Some(_) => Category::of_user_priority(tid.unwrap_or(0)) as usize,
                    None => usize::from(sequence) % self.lanes.len(),
                };
                let duplicate =
                    self.lanes[lane].duplicates.is_duplicate(transmitter, sequence, retry);
                if duplicate {
                    self.stats.duplicates += 1;
                    self.output(Output::Discard(Discard::Duplicate));
                }
                !duplicate
            }
            Kind::Cts | Kind::Ack => false,
        }
    }

    fn schedule_reply(
        &mut self,
        channel: Channel,
        kind: Kind,
        to: Address,
        request: &Header,
        rate: Rate,
    ) {
        if !self.is_free_to_send(channel) {
            return;
        }
        let config = &self.config;
        let duration = request.duration - config.timing.sifs - config.response_airtime(rate);
        let at = self.now + config.timing.sifs;
        let end = at + config.response_airtime(rate);
        // After a CTS, the data frame must begin as a response would.
        let done = if kind == Kind::Cts { self.response_deadline(end, rate) } else { end };
        let (header, rate) = (Header::new(kind, to, duration), config.response_rate(rate));
        self.radio_mut(channel).reply = Some(Reply { at, end, header, rate });
        if kind == Kind::Cts && self.config.priority.forces_rts(Class::Command) {
            self.expected_command = Some((channel, done));
        }
        if let Some(transceiver) = &mut self.transceiver {
            transceiver.engage(done);
        }
    }

    /// Sends the replies that are due, whatever the state of the medium.
    pub(super) fn poll_replies(&mut self) {
        let now = self.now;
        for channel in self.channels() {
            if let Some(reply) = self.radio_mut(channel).reply.take_if(|reply| reply.at <= now) {
                self.transmit(channel, reply.header, reply.rate, None, false);
            }
        }
    }
}
