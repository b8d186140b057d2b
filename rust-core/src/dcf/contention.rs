// SPDX-License-Identifier: GPL-2.0-or-later

//! Gaining the medium: the queue, the interframe space and the backoff (10.3.4.2, 10.3.4.3).

use super::lane::Lane;
use super::queue::Entry;
use super::station::Power;
use super::{Action, Channel, DropReason, Output, Packet, Policy, Station};
use crate::wifi::wire;
use crate::{Duration, Instant};

impl Station {
    pub(super) fn enqueue(&mut self, packet: Packet, policy: &mut dyn Policy) {
        self.drop_expired();
        let lane = Lane::place_of(&self.config, &packet);
        let body = packet.len.saturating_add(self.shim_len());
        if body > wire::MAX_MSDU_LEN {
            return self.drop_packet(packet, DropReason::TooLong);
        } else if self.is_off() {
            return self.drop_packet(packet, DropReason::RadioOff);
        } else if self.lanes[lane].queue.is_full() {
            return self.drop_packet(packet, DropReason::QueueFull);
        }
        let rts = self.config.data_len(body) > self.config.rts_threshold;
        let access = policy.access(&packet, self.config.access_of(&packet, rts));
        let rts_is_decided =
            access.rts != rts || self.needs_rts || self.config.priority.forces_rts(packet.class);
        let lifetime = self.config.contention(packet.category()).queue_lifetime;
        let entry = Entry::new(packet, access, lifetime.map(|lifetime| self.now + lifetime));
        self.actions.push_back(Action::Queued(packet.handle));
        self.in_lane(lane, |station| {
            station.lane_mut().queue.push(Entry { rts_is_decided, ..entry });
            if station.lane().queue.len() == 1 && station.lane().backoff.is_spent() {
                station.begin_access(access.ifs);
            }
            policy.on_enqueue(station, &packet);
        });
    }

    fn begin_access(&mut self, ifs: Duration) {
        if !self.is_idle() {
            return self.draw_backoff();
        }
        // As in ns-3, the interframe space counts from the packet's arrival. One that has just been
        // received arrives with the end of its ACK, or it would always leave by another channel.
        let replies = self.radios.iter().filter_map(|radio| Some(radio.reply?.end));
        let arrival = replies.fold(self.now, Instant::max);
        let start = if self.config.edca.is_some() {
            self.slot_boundary_after(arrival)
        } else {
            arrival + ifs
        };
        let lane = self.lane_mut();
        lane.backoff.start(0, start);
        lane.immediate_access = true;
    }

    /// Under EDCA, a frame begins only where a slot does (10.22.2.4).
    fn slot_boundary_after(&self, time: Instant) -> Instant {
        let slot = self.config.timing.slot.as_nanos();
        match self.counts_from(self.active_lane).filter(|&first| first < time) {
            Some(first) => {
                first + Duration::from_nanos(((time - first).as_nanos() / slot + 1) * slot)
            }
            None => time,
        }
    }

    pub(super) fn drop_expired(&mut self) {
        for lane in 0..self.lanes.len() {
            let in_use = self.exchange.is_some() && lane == self.active_lane;
            while let Some(packet) = self.lanes[lane].queue.pop_expired(self.now, in_use) {
                self.drop_packet(packet, DropReason::Expired);
            }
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
        let answering = self.radios.iter().any(|radio| radio.reply.is_some());
        let transceiver_is_busy = self.transceiver.as_ref().is_some_and(|it| {
            let any_busy = self.channels().any(|channel| self.idle_at(channel) > self.now);
            (it.free_at() > self.now && !answering) || (it.settings.wait_for_neighbour && any_busy)
        });
        !transceiver_is_busy
            && self.any_idle_at().is_some_and(|idle| idle.max(self.global_nav_end()) <= self.now)
    }

    /// When `channel` will have been idle for the interframe space of `lane`.
    #[inline]
    fn available_at(&self, lane: usize, channel: Channel) -> Option<Instant> {
        let (radio, ifs) = (self.radio(channel), self.lanes[lane].access().ifs);
        let bound = self.bound_channel.filter(|&bound| self.radio(bound).power == Power::On);
        // A pending CTS or ACK goes first, and its airtime is not known to the medium yet.
        (radio.power == Power::On && radio.reply.is_none() && bound.is_none_or(|it| it == channel))
            .then(|| radio.medium.available_at(ifs, self.carrier_grace, &self.config.timing))
    }

    /// From when the backoff of `lane` counts: as a rule, while any channel is available.
    fn counts_from(&self, lane: usize) -> Option<Instant> {
        let is_plain =
            self.transceiver.is_none() && self.expected_command.is_none() && !self.uses.global_nav;
        if is_plain && self.radios.len() == 1 {
            return self.available_at(lane, Channel(0));
        }
        let times = self.channels().filter_map(|channel| self.available_at(lane, channel));
        let transceiver = self.transceiver.as_ref();
        let all = transceiver.is_some_and(|it| it.settings.wait_for_neighbour);
        let reserved =
            self.uses.global_nav.then(|| self.global_nav_end() + self.lanes[lane].access().ifs);
        let holds =
            [transceiver.map(|it| it.free_at()), self.expected_command.map(|it| it.1), reserved];
        Some(
            holds
                .into_iter()
                .flatten()
                .fold(if all { times.max() } else { times.min() }?, Instant::max),
        )
    }

    fn is_contending(&self, lane: usize, policy: &dyn Policy) -> bool {
        let head = self.lanes[lane].queue.head();
        self.exchange.is_none() && head.is_some_and(|entry| !policy.holds(&entry.packet))
    }

    /// Moves the clock to `now`. Nothing has changed since the last event, so the backoff and the
    /// time totals follow from the state as it stands.
    pub(super) fn advance(&mut self, now: Instant, policy: &dyn Policy) {
        if now <= self.now {
            return;
        }
        for lane in 0..self.lanes.len() {
            if self.exchange.is_some() && lane != self.active_lane {
                self.lanes[lane].backoff.freeze(now);
            } else if self.lanes[lane].backoff.has_slots_left()
                && let Some(available) = self.counts_from(lane)
                && let Some((from, to)) =
                    self.lanes[lane].backoff.count_down(available, now, self.config.timing.slot)
            {
                self.output(Output::Countdown(from, to));
            }
        }
        if let Some(idle) = self.any_idle_at() {
            let idle = idle.clamp(self.now, now);
            self.stats.busy += idle - self.now;
            if (0..self.lanes.len()).any(|lane| self.is_contending(lane, policy)) {
                self.stats.access += now - idle;
                self.stats.waiting += now - self.now;
            }
        }
        self.now = now;
    }

    /// Applies [`Config::backoff_after_deferral`](super::Config::backoff_after_deferral).
    pub(super) fn check_deferral(&mut self) {
        if !self.config.backoff_after_deferral {
            return;
        }
        for lane in 0..self.lanes.len() {
            if self.lanes[lane].immediate_access && !self.is_idle() {
                self.in_lane(lane, Self::draw_backoff);
            }
        }
    }

    /// When the head of `lane` may be sent, if nothing more is heard.
    fn lane_access_time(&self, lane: usize, policy: &dyn Policy) -> Option<Instant> {
        if !self.is_contending(lane, policy) {
            return None;
        }
        Some(self.lanes[lane].backoff.end(self.counts_from(lane)?, self.config.timing.slot))
    }

    /// When the next exchange may begin, if nothing more is heard.
    pub(super) fn access_time(&self, policy: &dyn Policy) -> Option<Instant> {
        (0..self.lanes.len()).filter_map(|lane| self.lane_access_time(lane, policy)).min()
    }

    /// Begins an exchange if a backoff has run out.
    pub(super) fn contend(&mut self, policy: &mut dyn Policy) {
        let is_due = |station: &Self, policy: &dyn Policy, lane| {
            station.lane_access_time(lane, policy).is_some_and(|at| at <= station.now)
        };
        if !(0..self.lanes.len()).any(|lane| is_due(self, policy, lane)) {
            return;
        }
        self.drop_expired();
        let Some(winner) = (0..self.lanes.len()).rfind(|&lane| is_due(self, policy, lane)) else {
            return;
        };
        self.active_lane = winner;
        let Some(channel) = self.select_channel(policy) else { return };
        for lane in 0..winner {
            if is_due(self, policy, lane) {
                self.in_lane(lane, Self::lose_internal_collision);
            }
        }
        self.lane_mut().immediate_access = false;
        self.begin_exchange(channel, policy);
    }

    /// The loser backs off as if its frame had failed, and under QoS it has used up an attempt
    /// (10.22.2.4, 10.22.2.11).
    fn lose_internal_collision(&mut self) {
        let (limit, is_counted) = (self.config.short_retry_limit, self.config.edca.is_some());
        let lane = self.lane_mut();
        lane.backoff.double_window(limit);
        if let Some(entry) =
            lane.queue.head_mut().filter(|it| is_counted && !it.packet.to.is_group())
        {
            entry.short_retries += 1;
            if entry.short_retries >= limit {
                self.give_up_head();
            }
        }
        self.back_off_anew();
    }

    /// The channel of the attempt that is due, unless the transceiver must first change to it.
    fn select_channel(&mut self, policy: &mut dyn Policy) -> Option<Channel> {
        let mut available = [Channel::default(); super::Config::MAX_CHANNELS as usize];
        let mut count = 0;
        for channel in self.channels() {
            if self.available_at(self.active_lane, channel).is_some_and(|at| at <= self.now) {
                available[count] = channel;
                count += 1;
            }
        }
        let available = &available[..count];
        let prepared = self.transceiver.as_ref().and_then(|it| it.prepared());
        let channel = (prepared.filter(|channel| available.contains(channel)))
            .unwrap_or_else(|| policy.select_channel(self, available));
        assert!(available.contains(&channel), "{policy:?} chose a channel that is not available");
        let now = self.now;
        self.transceiver.as_mut().is_none_or(|it| it.prepare(channel, now)).then_some(channel)
    }
}
