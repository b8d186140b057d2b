// SPDX-License-Identifier: GPL-2.0-or-later

//! A source pauses after each of its own packets.

use multihop_core::Instant;
use multihop_core::dcf::{Attempt, Note, Outcome, Packet, Policy, Reception, Sender, Station};
use multihop_core::protocol::{OptionKind, OptionSpec, Protocol};

// This becomes the key mac.paced.rounds, and the attribute Rounds.
const ROUNDS: OptionSpec = OptionSpec {
    key: "rounds",
    kind: OptionKind::Count(20),
    default: "2",
    help: "How many exchanges a source leaves to its relays.",
};

// This becomes mac.kind = "paced", and the type ns3::multihop::PacedMac.
pub(crate) const PROTOCOL: Protocol = Protocol::new("paced", "PacedMac", |options, _| {
    Ok(Box::new(Paced { rounds: options.count(&ROUNDS), pause_end: None }))
})
.with_options(&[ROUNDS]);

#[derive(Debug)]
struct Paced {
    rounds: u32,
    pause_end: Option<Instant>,
}

impl Policy for Paced {
    // A packet that the node relays comes back with this note. Its own have none.
    fn note(&self, _: &Reception) -> Option<Note> {
        Some(Note(0))
    }

    fn on_outcome(&mut self, station: &mut Station, attempt: &Attempt) {
        if attempt.packet.note.is_none() && attempt.outcome == Outcome::Sent {
            let (now, config) = (station.now(), station.config());
            let contention = config.timing.difs() + config.timing.slot * (config.cw_min / 2);
            self.pause_end = Some(now + (now - attempt.start + contention) * self.rounds);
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
