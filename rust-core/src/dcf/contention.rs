//! Gaining the medium: the queue, the interframe space and the backoff (10.3.4.2, 10.3.4.3).

use super::queue::Entry;
use super::station::Power;
use super::{Channel, DropReason, Output, Packet, Policy, Station};
use crate::Instant;
use crate::wifi::wire;

impl Station {
    pub(super) fn enqueue(&mut self, packet: Packet, policy: &mut dyn Policy) {
        self.drop_expired();
        if packet.len > wire::MAX_MSDU_LEN {
            return self.drop_packet(packet, DropReason::TooLong);
        } else if self.is_off() {
            return self.drop_packet(packet, DropReason::RadioOff);
        } else if self.queue.is_full() {
            return self.drop_packet(packet, DropReason::QueueFull);
        }

        let rts = wire::data_len(packet.len) > self.config.rts_threshold;
        let access = policy.access(&packet, self.standard_access(rts));
        let expiry = self.config.queue_lifetime.map(|lifetime| self.now + lifetime);
        self.queue.push(Entry::new(packet, access, expiry));
        if self.queue.len() == 1 && self.backoff.is_spent() {
            if self.is_idle() {
                // As in ns-3, the interframe space counts from the packet's arrival.
                self.backoff.start(0, self.now + access.ifs);
                self.immediate = true;
            } else {
                self.draw_backoff();
            }
        }
        policy.on_enqueue(self, &packet);
    }

    pub(super) fn drop_expired(&mut self) {
        while let Some(packet) = self.queue.pop_expired(self.now, self.exchange.is_some()) {
            self.drop_packet(packet, DropReason::Expired);
        }
    }

    pub(super) fn is_off(&self) -> bool {
        self.radios.iter().all(|radio| radio.power == Power::Off)
    }

    /// When some channel is, or will be, idle. There is no such time while every radio is down.
    fn any_idle_at(&self) -> Option<Instant> {
        let working = self.radios.iter().filter(|radio| radio.power == Power::On);
        working.map(|radio| radio.medium.idle_at()).min()
    }

    fn is_idle(&self) -> bool {
        self.any_idle_at().is_some_and(|idle| idle <= self.now)
    }

    /// When `channel` will have been idle for the interframe space.
    fn available_at(&self, channel: Channel) -> Option<Instant> {
        let radio = self.radio(channel);
        // A pending CTS or ACK goes first, and its airtime is not known to the medium yet.
        (radio.power == Power::On && radio.reply.is_none())
            .then(|| radio.medium.available_at(self.access().ifs, self.grace, &self.config.timing))
    }

    /// The backoff counts while any channel is available.
    fn any_available_at(&self) -> Option<Instant> {
        self.channels().filter_map(|channel| self.available_at(channel)).min()
    }

    fn is_contending(&self, policy: &dyn Policy) -> bool {
        self.exchange.is_none() && self.head().is_some_and(|packet| !policy.holds(packet))
    }

    /// Moves the clock to `now`. Nothing has changed since the last event, so the backoff and the
    /// time totals follow from the state as it stands.
    pub(super) fn advance(&mut self, now: Instant, policy: &dyn Policy) {
        if now <= self.now {
            return;
        }
        if let Some(available) = self.any_available_at()
            && let Some((from, to)) =
                self.backoff.count_down(available, now, self.config.timing.slot)
        {
            self.outputs.push_back(Output::Countdown(from, to));
        }
        if let Some(idle) = self.any_idle_at() {
            let idle = idle.clamp(self.now, now);
            self.stats.busy += idle - self.now;
            if self.is_contending(policy) {
                self.stats.access += now - idle;
            }
        }
        self.now = now;
    }

    /// Applies [`Config::backoff_after_deferral`](super::Config::backoff_after_deferral).
    pub(super) fn check_deferral(&mut self) {
        if self.immediate && self.config.backoff_after_deferral && !self.is_idle() {
            self.draw_backoff();
        }
    }

    /// When the head of the queue may be sent, if nothing more is heard.
    pub(super) fn access_time(&self, policy: &dyn Policy) -> Option<Instant> {
        if !self.is_contending(policy) {
            return None;
        }
        Some(self.backoff.end(self.any_available_at()?, self.config.timing.slot))
    }

    /// Begins an exchange if the backoff has run out.
    pub(super) fn contend(&mut self, policy: &mut dyn Policy) {
        let due = |station: &Self| station.access_time(policy).is_some_and(|at| at <= station.now);
        if !due(self) {
            return;
        }
        self.drop_expired();
        if !due(self) {
            return;
        }

        let mut available = [Channel::default(); super::Config::MAX_CHANNELS as usize];
        let mut count = 0;
        for channel in self.channels() {
            if self.available_at(channel).is_some_and(|at| at <= self.now) {
                available[count] = channel;
                count += 1;
            }
        }
        let available = &available[..count];
        let channel = policy.select_channel(self, available);
        assert!(available.contains(&channel), "{policy:?} chose a channel that is not available");
        self.immediate = false;
        self.begin_exchange(channel);
    }
}
