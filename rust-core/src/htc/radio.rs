// SPDX-License-Identifier: GPL-2.0-or-later

//! The transceiver: what it sends, when it is silenced, and when it sleeps.

use super::message::Command;
use super::sender::Phase;
use super::{Node, Output, SINK, Silencing};
use crate::dcf::Handle;
use crate::wpan::wire::{self, Address, BROADCAST, Bytes, FCS_LEN, Header, Kind};
use crate::wpan::{TURNAROUND, airtime, symbols};
use crate::{Duration, Instant};

/// How long before it is needed the receiver is switched on: a turnaround, and a symbol to spare.
pub(super) const WAKE: Duration = symbols(13);

#[derive(Debug, Default)]
pub(super) struct Radio {
    /// The end of its own frame, or of the exchange that it has granted.
    pub(super) engaged_until: Instant,
    /// The end of the last reservation that it has overheard.
    pub(super) reserved_until: Instant,
    /// The same, of those in which it is a hidden terminal.
    pub(super) silenced_until: Instant,
    /// The last node that it has given the channel.
    pub(super) granted: Option<Address>,
    /// No backoff begins before this.
    pub(super) rest_until: Instant,
    /// When it next wakes or goes to sleep of itself.
    pub(super) change: Option<Instant>,
    pub(super) sending_until: Instant,
    on_since: Option<Instant>,
    time_on: Duration,
}

impl Radio {
    /// Whether the channel counts as busy, whatever the PHY would say.
    pub(super) fn is_taken(&self, now: Instant) -> bool {
        now < self.engaged_until.max(self.reserved_until)
    }

    /// One that asks again has missed its grant, so the time kept for it is no obstacle.
    pub(super) fn may_grant(&self, now: Instant, to: Address) -> bool {
        !self.is_taken(now) || (self.granted == Some(to) && self.reserved_until <= now)
    }

    pub(super) fn defer_to(&mut self, end: Instant) {
        self.reserved_until = self.reserved_until.max(end);
    }

    /// Whether it sleeps for want of work, and so may have missed a grant.
    pub(super) fn is_dozing(&self, now: Instant) -> bool {
        self.on_since.is_none() && self.silenced_until <= now
    }

    pub(super) fn is_ready(&self, now: Instant) -> bool {
        self.on_since.is_some_and(|since| since + WAKE <= now)
    }

    pub(super) fn is_sending(&self, now: Instant) -> bool {
        now < self.sending_until
    }

    /// Notes whether the receiver is to be on, and returns the order to give if that is a change.
    pub(super) fn listen(&mut self, now: Instant, on: bool) -> Option<Output> {
        if on == self.on_since.is_some() {
            return None;
        }
        (self.time_on, self.on_since) = (self.time_on(now), on.then_some(now));
        log::trace!("the receiver goes {}", if on { "on" } else { "off" });
        Some(Output::Listen(on))
    }

    pub(super) fn time_on(&self, now: Instant) -> Duration {
        self.time_on + self.on_since.map_or(Duration::ZERO, |since| now - since)
    }
}

impl Node {
    /// Sends a frame of `len` bytes after a turnaround, and returns when it ends.
    pub(super) fn transmit(
        &mut self,
        now: Instant,
        bytes: Bytes,
        body: Option<Handle>,
        len: u32,
    ) -> Instant {
        self.outputs.push_back(Output::Transmit(bytes, body));
        let (radio, end) = (&mut self.radio, now + TURNAROUND + airtime(len));
        (radio.sending_until, radio.engaged_until) = (end, radio.engaged_until.max(end));
        radio.rest_until = radio.rest_until.max(end);
        end
    }

    pub(super) fn transmit_command(
        &mut self,
        now: Instant,
        header: Header,
        command: Command<'_>,
    ) -> Instant {
        command.emit(&mut self.scratch);
        self.transmit_scratch(now, header)
    }

    pub(super) fn transmit_scratch(&mut self, now: Instant, header: Header) -> Instant {
        let bytes = header.emit(&self.scratch);
        let len = bytes.len() as u32 + FCS_LEN;
        self.stats.control_ns += airtime(len).as_nanos();
        self.transmit(now, bytes, None, len)
    }

    pub(super) fn beacon_deadline(&self) -> Option<Instant> {
        Some(self.superframe.beacon(self.next_beacon?) - TURNAROUND)
    }

    pub(super) fn send_beacon(&mut self, now: Instant) {
        let is_due = self.beacon_deadline().is_some_and(|due| due <= now);
        let Some(number) = self.next_beacon.filter(|_| is_due) else { return };
        self.next_beacon = Some(number + 1);
        if !self.radio.is_sending(now) {
            let (beacon, active) = (self.settings.beacon_order, self.settings.superframe_order);
            self.scratch.clear();
            self.scratch.extend(wire::beacon_fields(beacon as u8, active as u8));
            self.transmit_scratch(now, self.header(Kind::Beacon, BROADCAST, number as u8));
        }
    }

    /// Without beacons it cannot trust its slots, so it begins no further frame (7.5.4.1).
    pub(super) fn miss_beacons(&mut self, now: Instant) {
        if self.beacon_overdue.take_if(|overdue| *overdue <= now).is_some() {
            log::info!("{} beacons in a row have been missed", self.settings.max_lost_beacons);
            self.awaits_beacon = true;
            self.beacon_losses += 1;
            self.outputs.push_back(Output::BeaconLost);
        }
    }

    /// Switches the receiver as the node needs it now.
    pub(super) fn set_radio(&mut self, now: Instant) {
        let (on, change) = self.listening(now);
        self.radio.change = change;
        self.outputs.extend(self.radio.listen(now, on));
    }

    /// Whether the radio must be on, and when that may change without an event.
    fn listening(&self, now: Instant) -> (bool, Option<Instant>) {
        let active = self.superframe.active(now);
        let start = active.as_ref().map_or(Instant::ZERO, |active| active.start);
        let (wake, end) = (start.max(self.radio.silenced_until) - WAKE, active.map(|it| it.end));
        let always = !self.settings.sleep
            || self.neighbours.is_relay
            || self.coupling.is_busy()
            || (self.settings.beacons && self.neighbours.contains(SINK));
        match self.job.map(|(_, phase)| phase) {
            _ if !self.is_on => (false, None),
            Some(Phase::Assessing(_) | Phase::AwaitingGrant(_) | Phase::AwaitingAck(_)) => {
                (true, None)
            }
            _ if self.awaits_beacon => (true, None),
            _ if now < wake && !self.radio.is_sending(now) => (false, Some(wake)),
            _ if always && now >= wake => (true, end),
            _ if self.radio.is_sending(now) => (true, Some(self.radio.sending_until)),
            // Reservations must be heard.
            Some(Phase::Backoff(_)) if self.mechanisms.silencing == Silencing::InBand => {
                (true, end)
            }
            Some(Phase::Backoff(slot)) => {
                let wake = self.superframe.start_of(slot) - WAKE;
                (now >= wake, (now < wake).then_some(wake))
            }
            Some(Phase::Gap(_)) | None => (false, None),
        }
    }
}
