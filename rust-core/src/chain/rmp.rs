// SPDX-License-Identifier: GPL-2.0-or-later

//! RMP, the Radio-Matching Protocol of Guo, Wang and Lee, as the thesis describes it (section 3.3).
//!
//! Links take two channels in turn. A node receives, sends, and then rests, for a slot each. Its
//! slots follow from the frames of its upstream neighbour, so the nodes share no clock.

use super::link_channels::{LinkChannels, Settings};
use super::model::INTERFERING;
use crate::dcf::{Access, Attempt, Outcome, Packet, Policy, Protocol, Reception, Station};
use crate::wifi::Kind;
use crate::{Duration, Instant};

pub(crate) const RMP: Protocol = Protocol::new("rmp", "RmpMac", |values, config| {
    let (links, guard) =
        (LinkChannels::new(values.read(), config)?, config.timing.sifs + config.timing.slot);
    Ok(Box::new(Rmp { links, guard, slot: Duration::ZERO, received: None, sent: None }))
})
.with_settings::<Settings>()
.choosing_rts()
.on_a_path();

#[derive(Debug)]
struct Rmp {
    links: LinkChannels,
    /// The time between slots. An ACK still comes first, since this is a PIFS.
    guard: Duration,
    /// The longest exchange that it has had to make, and the guard.
    slot: Duration,
    /// When the slot of its last reception ended.
    received: Option<Instant>,
    /// The same, of its last frame, unless that failed.
    sent: Option<Instant>,
}

impl Rmp {
    fn goes_downstream(&self, packet: &Packet) -> bool {
        self.links.place.is_some_and(|place| place.downstream == Some(packet.to))
    }

    /// Gives the first packet its slot. An idle node contends, and wakes the next with an RTS.
    fn plan(&mut self, station: &mut Station) {
        self.links.bind(station);
        let (Some(&packet), Some(place)) = (station.head(), self.links.place) else { return };
        if !self.goes_downstream(&packet) {
            return;
        }
        let (config, now) = (station.config(), station.now());
        let rate = packet.rate.unwrap_or(config.data_rate);
        let exchange = config.timing.airtime(config.data_len(packet.len), rate)
            + config.timing.sifs
            + config.response_airtime(rate);
        self.slot = self.slot.max(exchange + self.guard);
        let round = self.slot * place.hops.min(INTERFERING);
        let recent = |time: Option<Instant>| time.filter(|&time| now <= time + round * 2);
        let (received, sent) = (recent(self.received), recent(self.sent));
        station.set_rts(sent.is_none());
        let rested = sent.map(|end| end + (round - self.slot));
        let start = match (received, rested) {
            (Some(slot), Some(rested)) => {
                let earliest = now.max(rested - Duration::from_nanos(self.slot.as_nanos() / 2));
                let rounds = (earliest - slot).as_nanos().div_ceil(round.as_nanos());
                slot + round * rounds as u32
            }
            (Some(slot), None) if slot >= now => slot,
            (None, Some(rested)) => rested,
            _ => return log::debug!("hop {} is out of step, and contends", place.index),
        };
        log::debug!("hop {} takes the slot at {start}, in rounds of {round}", place.index);
        station.retry_at(start);
    }
}

impl Policy for Rmp {
    fn access(&mut self, packet: &Packet, standard: Access) -> Access {
        if self.goes_downstream(packet) { Access { ifs: self.guard, ..standard } } else { standard }
    }

    fn on_enqueue(&mut self, station: &mut Station, packet: &Packet) {
        if station.head() == Some(packet) {
            self.plan(station);
        }
    }

    fn on_frame(&mut self, station: &mut Station, frame: &Reception) {
        let upstream = self.links.place.and_then(|place| place.upstream);
        if frame.delivered
            && matches!(frame.header.kind, Kind::Data { transmitter, .. } if Some(transmitter) == upstream)
            && !frame.header.receiver.is_group()
        {
            // The frame's Duration is the time to the end of this station's ACK.
            self.received = Some(station.now() + frame.header.duration + self.guard);
            self.plan(station);
        }
    }

    fn on_give_up(&mut self, station: &mut Station, _: &Packet) {
        self.plan(station);
    }

    fn on_outcome(&mut self, station: &mut Station, attempt: &Attempt) {
        if self.goes_downstream(&attempt.packet) {
            if attempt.outcome != Outcome::Sent && self.sent.is_some() {
                log::debug!("{:?} in its slot, so the next attempt has an RTS", attempt.outcome);
            }
            self.sent = (attempt.outcome == Outcome::Sent).then(|| station.now() + self.guard);
        }
        self.plan(station);
    }
}
