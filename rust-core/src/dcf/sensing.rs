// SPDX-License-Identifier: GPL-2.0-or-later

//! What the radios' reports do to carrier sense, and to a shared transceiver.

use super::transceiver::Transceiver;
use super::{Channel, Discard, Output, Station};
use crate::wifi::Address;
use crate::{Duration, Instant};

/// Bits from the start of a MAC header to the end of its first address.
const ADDRESSEE_BITS: u64 = 80;

impl Station {
    /// The transceiver, unless it is tied up in an exchange of the station's own.
    fn spare_transceiver(&mut self) -> Option<&mut Transceiver> {
        self.transceiver.as_mut().filter(|_| self.exchange.is_none())
    }

    /// Frames are taken to have the PHY header of the station's own data.
    fn preamble(&self) -> Duration {
        self.config.timing.preamble(self.config.data_rate)
    }

    pub(super) fn on_carrier(&mut self, channel: Channel, end: Instant) {
        let (now, timing) = (self.now, self.config.timing);
        let start = now - timing.cca_delay;
        let header_end = start + self.preamble() + timing.slot;
        if self.radio_mut(channel).medium.on_carrier(start, end)
            && let Some(transceiver) = self.spare_transceiver()
        {
            transceiver.on_signal(now, header_end);
        }
    }

    pub(super) fn on_rx_start(&mut self, channel: Channel, end: Instant) {
        let (now, preamble) = (self.now, self.preamble());
        self.update_medium(channel, |medium| medium.on_rx_start(now, end));
        if let Some((_, until)) =
            self.expected_command.as_mut().filter(|it| it.0 == channel && it.1 >= now)
        {
            *until = end;
        }
        let elsewhere = self.exchange.is_some_and(|exchange| exchange.channel != channel);
        if let Some(transceiver) = self.transceiver.as_mut().filter(|_| !elsewhere) {
            transceiver.on_header(channel, [now - preamble, now, end]);
        }
        self.on_response_start(channel, end);
    }

    pub(super) fn on_addressee(&mut self, channel: Channel, addressee: Address) {
        let nanos = ADDRESSEE_BITS * 1_000_000 / u64::from(self.config.data_rate.kbps());
        let known = self.now + Duration::from_nanos(nanos);
        if addressee != self.config.address
            && !addressee.is_group()
            && let Some(transceiver) = self.transceiver.as_mut()
            && transceiver.is_decoding(channel)
        {
            transceiver.on_overheard(known);
        }
    }

    /// A frame has ended. Says whether the station was listening to it.
    pub(super) fn on_rx_end(&mut self, channel: Channel, damaged: bool) -> bool {
        let now = self.now;
        let listening = self.transceiver.as_ref().is_none_or(|it| it.is_decoding(channel));
        let medium = &mut self.radio_mut(channel).medium;
        if listening {
            medium.on_rx_end(now, damaged);
        } else {
            medium.on_rx_missed(now);
            if !damaged {
                self.output(Output::Discard(Discard::Missed));
            }
        }
        listening
    }
}
