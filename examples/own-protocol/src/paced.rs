// SPDX-License-Identifier: GPL-2.0-or-later

//! A MAC whose source pauses after each of its own packets.

use multihop_core::dcf::{Attempt, Note, Outcome, Packet, Policy, Reception, Sender, Station};
use multihop_core::protocol::Protocol;
use multihop_core::{Instant, settings};

settings! {
    /// The keys of `[mac.paced]`, and the attributes of `ns3::multihop::PacedMac`.
    struct Settings {
        /// How many exchanges a source leaves to its relays.
        rounds: u32 = 2, count(0, 20);
    }
}

pub(crate) const PROTOCOL: Protocol = Protocol::new("paced", "PacedMac", |values, _| {
    Ok(Box::new(Paced { settings: values.read(), pause_end: None }))
})
.with_settings::<Settings>();

#[derive(Debug)]
struct Paced {
    settings: Settings,
    pause_end: Option<Instant>,
}

impl Policy for Paced {
    fn note(&self, _: &Reception) -> Option<Note> {
        Some(Note(0))
    }

    fn on_outcome(&mut self, station: &mut Station, attempt: &Attempt) {
        if attempt.packet.note.is_none() && attempt.outcome == Outcome::Sent {
            let (now, config) = (station.now(), station.config());
            let contention = config.timing.difs() + config.timing.slot * (config.cw_min / 2);
            let round = now - attempt.start + contention;
            self.pause_end = Some(now + round * self.settings.rounds);
        }
    }

    fn holds(&self, packet: &Packet) -> bool {
        packet.note.is_none() && self.pause_end.is_some()
    }

    fn deadline(&self, _: &Station) -> Option<Instant> {
        self.pause_end
    }

    fn on_timeout(&mut self, _: &mut Sender<'_>) {
        self.pause_end = None;
    }
}
