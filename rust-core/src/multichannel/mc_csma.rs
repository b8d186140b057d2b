// SPDX-License-Identifier: GPL-2.0-or-later

//! MC CSMA: the channel is a purely local choice. It is 2HCR's baseline.

use super::choose;
use crate::choices;
use crate::dcf::{Attempt, Channel, Outcome, Packet, Policy, Radios, Station};

choices! {
    /// The thesis describes MC CSMA twice.
    pub enum Variant {
        /// As it simulates it (section 3.5.5): any idle channel, and the first if all are busy.
        Thesis = "thesis",
        /// As it cites it (section 2.5.4): the channel of the last success if that is idle, and
        /// whichever clears first if all are busy.
        Published = "published",
    }
}

/// Multichannel CSMA without hints.
#[derive(Debug)]
pub struct McCsma {
    radios: Radios,
    variant: Variant,
    last_success: Option<Channel>,
}

impl McCsma {
    /// A station that has had no success yet.
    pub fn new(radios: Radios, variant: Variant) -> Self {
        Self { radios, variant, last_success: None }
    }

    fn begin_attempt(&self, station: &mut Station) {
        if self.variant == Variant::Thesis && station.config().channels > 1 {
            let all_busy =
                station.channels().all(|channel| station.idle_at(channel) > station.now());
            station.bind((all_busy && station.head().is_some()).then_some(Channel(0)));
        }
    }
}

impl Policy for McCsma {
    fn radios(&self) -> Radios {
        self.radios
    }

    fn select_channel(&mut self, station: &mut Station, available: &[Channel]) -> Channel {
        choose(station, available, self.last_success)
    }

    fn on_enqueue(&mut self, station: &mut Station, packet: &Packet) {
        if station.head() == Some(packet) {
            self.begin_attempt(station);
        }
    }

    fn on_give_up(&mut self, station: &mut Station, _: &Packet) {
        self.begin_attempt(station);
    }

    fn on_outcome(&mut self, station: &mut Station, attempt: &Attempt) {
        let acknowledged = attempt.outcome == Outcome::Sent && !attempt.packet.to.is_group();
        if self.variant == Variant::Published && acknowledged {
            self.last_success = Some(attempt.channel);
        }
        self.begin_attempt(station);
    }
}
