// SPDX-License-Identifier: GPL-2.0-or-later

//! 2HCR: each frame hints at the channel on which its packet should go on (sections 3.2, 3.3).

use std::collections::BTreeMap;

use super::choose;
use crate::dcf::{Channel, Config, Note, Packet, Policy, Radios, Reception, Station};
use crate::wifi::Address;

/// The bits of the shim that hold the hint. The others are sent as 0, and ignored.
const HINT_MASK: u8 = 0x0f;

/// What a relay remembers of a packet.
#[derive(Debug, Clone, Copy)]
struct History {
    hint: Channel,
    arrived_on: Channel,
}

impl History {
    fn of(packet: &Packet) -> Option<Self> {
        let [hint, arrived_on, ..] = packet.note?.0.to_le_bytes().map(Channel);
        // A broadcast follows the rule of a source.
        (!packet.to.is_group()).then_some(Self { hint, arrived_on })
    }

    fn note(self) -> Note {
        Note(u16::from_le_bytes([self.hint.0, self.arrived_on.0]).into())
    }
}

/// Keeps hops that are two apart, whose senders are hidden from each other, on different channels.
///
/// An idle chain runs 0 0 1 1 0 0 on two channels. With more there is room to part neighbouring
/// hops too, and it runs 0 1 2 0 1 2.
#[derive(Debug)]
pub struct TwoHcr {
    radios: Radios,
    channels: u8,
    /// The channel of the last packet that this station originated, by its next hop.
    source_channels: BTreeMap<Address, Channel>,
}

impl TwoHcr {
    /// The policy of a station with the channels of `config`.
    pub fn new(mut radios: Radios, config: &Config) -> Self {
        // With one channel there is nothing to hint at, and the frames are the DCF's.
        radios.shim = config.channels > 1;
        Self { radios, channels: config.channels, source_channels: BTreeMap::new() }
    }

    fn channel_after(&self, channel: Channel) -> Channel {
        Channel((channel.0 + 1) % self.channels)
    }
}

impl Policy for TwoHcr {
    fn radios(&self) -> Radios {
        self.radios
    }

    fn select_channel(&mut self, station: &mut Station, available: &[Channel]) -> Channel {
        let packet = *station.head().expect("an attempt is due only with a packet");
        if let Some(History { hint, .. }) = History::of(&packet) {
            let channel = choose(station, available, Some(hint));
            if channel != hint {
                log::debug!(
                    "forwarding on channel {}, as the hinted {} is busy",
                    channel.0,
                    hint.0
                );
            }
            return channel;
        }
        let channel = choose(station, available, self.source_channels.get(&packet.to).copied());
        if self.source_channels.insert(packet.to, channel) != Some(channel) {
            log::debug!("own packets for {} now go on channel {}", packet.to, channel.0);
        }
        channel
    }

    fn shim(&self, packet: &Packet, channel: Channel) -> u8 {
        let arrived_on = History::of(packet).map(|history| history.arrived_on);
        let next = self.channel_after(channel);
        let hint = match (self.channels, arrived_on) {
            (2, None) => channel,
            (2, Some(arrived_on)) => self.channel_after(arrived_on),
            _ if arrived_on == Some(next) => self.channel_after(next),
            _ => next,
        };
        hint.0
    }

    fn note(&self, frame: &Reception) -> Option<Note> {
        let hint = Channel((frame.shim? & HINT_MASK) % self.channels);
        Some(History { hint, arrived_on: frame.channel }.note())
    }
}
