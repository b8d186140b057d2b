// SPDX-License-Identifier: GPL-2.0-or-later

//! Probes, and what they show of each neighbour's link.

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use super::cost::Reading;
use super::extras::Measured;
use super::metric::{Link, Probes};
use super::wire::{Header, MAX_REPORTS, Probe};
use super::{Dsr, Transmit};
use crate::wifi::Rate;
use crate::{Duration, Instant};

/// A link has changed when its recent probes are so many standard errors from its long record.
const CHANGE: f32 = 2.5;

#[derive(Debug, Default)]
pub(super) struct Neighbour {
    /// When its small and its large probes came.
    heard: [VecDeque<Instant>; 2],
    /// When the first came, after a whole history without any.
    since: Instant,
    /// What it last reported of this node's.
    reverse: f32,
    kbps: u32,
    idle: f32,
    retries: f32,
    /// Whether a window had ended before its last probe came.
    has_measured: bool,
}

#[derive(Debug)]
pub(super) struct Prober {
    pub(super) neighbours: BTreeMap<Ipv4Addr, Neighbour>,
    pub(super) next: Option<Instant>,
    pub(super) start: Instant,
}

/// The share of some probes that came.
#[derive(Debug, Clone, Copy)]
struct Share {
    came: f32,
    of: f32,
}

impl Share {
    fn standard_error(came: f32, of: f32) -> f32 {
        (came * (1.0 - came) / of).sqrt()
    }

    /// This one, unless the `recent` probes show that the link has changed.
    fn unless_changed(self, recent: Self) -> Self {
        let chance = CHANGE * Self::standard_error(self.came, recent.of);
        if recent.came > 0.0 && (recent.came - self.came).abs() <= chance { self } else { recent }
    }

    /// Less so many standard errors, but never by more than half.
    fn less(self, margin: f32) -> f32 {
        (self.came - margin * Self::standard_error(self.came, self.of)).max(self.came / 2.0)
    }
}

impl Dsr {
    fn probe_window(&self) -> Duration {
        self.settings.probe_period * self.settings.probe_history
    }

    /// Of the probes that were due within the last `span`.
    fn share_within(&self, heard: &VecDeque<Instant>, span: Duration) -> Share {
        let due = (self.now - self.prober.start).min(span) / self.settings.probe_period;
        let came = heard.len() - heard.partition_point(|&at| self.now - at >= span);
        Share { came: (came as f32 / due.max(1) as f32).min(1.0), of: due.max(1) as f32 }
    }

    fn delivery_ratio(&self, neighbour: &Neighbour, large: bool) -> f32 {
        let (heard, settings) = (&neighbour.heard[usize::from(large)], &self.settings);
        let mut share = self.share_within(heard, self.probe_window());
        let known_periods = ((self.now - neighbour.since) / settings.probe_period).min(1000) as u32;
        let steady_periods = known_periods.min(settings.steady_history);
        if steady_periods > settings.probe_history {
            share = self
                .share_within(heard, settings.probe_period * steady_periods)
                .unless_changed(share);
        }
        share.less(settings.probe_margin as f32)
    }

    pub(super) fn poll_probes(&mut self) {
        let (now, history) = (self.now, self.probe_window());
        if self.prober.next.is_none_or(|next| next > now) {
            return;
        }
        let tenth = Duration::from_nanos(self.settings.probe_period.as_nanos() / 10);
        self.prober.next = Some(now + tenth * 9 + self.random_delay(tenth * 2));
        let is_alive = |it: &Neighbour| {
            it.heard.iter().filter_map(VecDeque::back).any(|&at| now - at < history)
        };
        self.prober.neighbours.retain(|_, neighbour| is_alive(neighbour));

        let neighbours = self.prober.neighbours.iter().take(MAX_REPORTS);
        let reports = neighbours
            .map(|(&node, it)| (node, (255.0 * self.delivery_ratio(it, false)).round() as u8));
        let reports = reports.collect();
        let paired = self.costs.shape.probes == Probes::Paired;
        self.send_probe(false, reports, paired.then_some(Rate::DSSS_1));
        if paired {
            self.send_probe(true, Vec::new(), Some(self.rate));
        }
    }

    /// The IP payload of a large probe.
    fn probe_size(&self) -> u32 {
        match (self.settings.probes_like_data, self.settings.probe_size) {
            (false, _) => self.settings.packet_size,
            (true, 0) => self.packet_size_meter.ip_payload().unwrap_or(self.settings.packet_size),
            (true, size) => size,
        }
    }

    fn send_probe(&mut self, large: bool, reports: Vec<(Ipv4Addr, u8)>, rate: Option<Rate>) {
        let (idle, retries) =
            (self.bandwidth.idle.clamp(0.0, 1.0) as f32, self.bandwidth.retries as f32);
        let probe =
            Probe { large, kbps: Probe::rate_field(self.rate.kbps()), idle, retries, reports };
        let ip = self.envelope(Ipv4Addr::BROADCAST, 1);
        let mut frame =
            Transmit::new(ip, None, Header { probe: Some(probe), ..Header::default() }.emit());
        frame.padding =
            if large { self.probe_size().saturating_sub(frame.header.len() as u32) } else { 0 };
        frame.rate = rate;
        self.stats.probes += 1;
        self.transmit(frame);
    }

    pub(super) fn on_probe(&mut self, from: Ipv4Addr, probe: &Probe) {
        if self.prober.next.is_none() {
            return;
        }
        let (since, has_measured) = (self.now, self.has_measured());
        let neighbours = &mut self.prober.neighbours;
        let neighbour =
            neighbours.entry(from).or_insert_with(|| Neighbour { since, ..Neighbour::default() });
        let heard = &mut neighbour.heard[usize::from(probe.large)];
        if heard.len() >= self.settings.probe_history.max(self.settings.steady_history) as usize {
            heard.pop_front();
        }
        heard.push_back(self.now);
        (neighbour.kbps, neighbour.idle, neighbour.retries) =
            (probe.rate_kbps(), probe.idle, probe.retries);
        neighbour.has_measured = has_measured;
        if !probe.large {
            let own = probe.reports.iter().find(|(node, _)| *node == self.address);
            neighbour.reverse = own.map_or(0.0, |(_, share)| f32::from(*share) / 255.0);
        }
    }

    /// What the link from a neighbour to this node adds to a route, unless it cannot be used.
    pub(super) fn link_from(&self, from: Ipv4Addr) -> Option<Reading> {
        let probes = self.costs.shape.probes;
        if probes == Probes::None {
            return Some(Reading {
                value: self.costs.metric.neutral(),
                measured: Measured::NotNeeded,
            });
        }
        let neighbour = self.prober.neighbours.get(&from)?;
        let value = self.costs.metric.of_link(&Link {
            forward: self.delivery_ratio(neighbour, probes == Probes::Paired),
            reverse: neighbour.reverse,
            rate: neighbour.kbps as f32 / 1e3,
            idle: neighbour.idle.min(self.bandwidth.idle as f32),
            retries: neighbour.retries,
        })?;
        Some(Reading { value, measured: self.measured_now(neighbour.has_measured) })
    }
}
