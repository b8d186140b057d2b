// SPDX-License-Identifier: GPL-2.0-or-later

//! Probes, and what they show of each neighbour's link.

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use super::metric::{Link, Probes, Value};
use super::wire::{Header, MAX_REPORTS, Probe};
use super::{Dsr, Transmit};
use crate::wifi::Rate;
use crate::{Duration, Instant};

#[derive(Debug, Default)]
pub(super) struct Neighbour {
    /// When its small and its large probes came.
    heard: [VecDeque<Instant>; 2],
    /// What it last reported of this node's.
    reverse: f32,
    kbps: u32,
    idle: f32,
    retries: f32,
}

#[derive(Debug)]
pub(super) struct Prober {
    pub(super) neighbours: BTreeMap<Ipv4Addr, Neighbour>,
    pub(super) next: Option<Instant>,
    pub(super) start: Instant,
}

impl Dsr {
    fn probe_window(&self) -> Duration {
        self.settings.probe_period * self.settings.probe_history
    }

    /// The share of the probes that were due and came.
    fn delivery_ratio(&self, heard: &VecDeque<Instant>) -> f32 {
        let due =
            (self.now - self.prober.start).min(self.probe_window()) / self.settings.probe_period;
        let came = heard.iter().filter(|&&at| self.now - at < self.probe_window()).count();
        (came as f32 / due.max(1) as f32).min(1.0)
    }

    pub(super) fn poll_probes(&mut self) {
        let (now, history) = (self.now, self.probe_window());
        if self.prober.next.is_none_or(|next| next > now) {
            return;
        }
        let tenth = Duration::from_nanos(self.settings.probe_period.as_nanos() / 10);
        self.prober.next = Some(now + tenth * 9 + self.random_delay(tenth * 2));
        let is_alive = |it: &Neighbour| it.heard.iter().flatten().any(|&at| now - at < history);
        self.prober.neighbours.retain(|_, neighbour| is_alive(neighbour));

        let neighbours = self.prober.neighbours.iter().take(MAX_REPORTS);
        let reports = neighbours
            .map(|(&node, it)| (node, (255.0 * self.delivery_ratio(&it.heard[0])).round() as u8));
        let reports = reports.collect();
        let paired = self.costs.shape.probes == Probes::Paired;
        self.send_probe(false, reports, paired.then_some(Rate::DSSS_1));
        if paired {
            self.send_probe(true, Vec::new(), Some(self.rate));
        }
    }

    fn send_probe(&mut self, large: bool, reports: Vec<(Ipv4Addr, u8)>, rate: Option<Rate>) {
        let (idle, retries) =
            (self.bandwidth.idle.clamp(0.0, 1.0) as f32, self.bandwidth.retries as f32);
        let probe =
            Probe { large, kbps: Probe::rate_field(self.rate.kbps()), idle, retries, reports };
        let ip = self.envelope(Ipv4Addr::BROADCAST, 1);
        let mut frame =
            Transmit::new(ip, None, &Header { probe: Some(probe), ..Header::default() });
        frame.padding = if large {
            self.settings.packet_size.saturating_sub(frame.header.len() as u32)
        } else {
            0
        };
        frame.rate = rate;
        self.stats.probes += 1;
        self.transmit(frame);
    }

    pub(super) fn on_probe(&mut self, from: Ipv4Addr, probe: &Probe) {
        if self.prober.next.is_none() {
            return;
        }
        let neighbour = self.prober.neighbours.entry(from).or_default();
        let heard = &mut neighbour.heard[usize::from(probe.large)];
        if heard.len() >= self.settings.probe_history as usize {
            heard.pop_front();
        }
        heard.push_back(self.now);
        (neighbour.kbps, neighbour.idle, neighbour.retries) =
            (probe.rate_kbps(), probe.idle, probe.retries);
        if !probe.large {
            let own = probe.reports.iter().find(|(node, _)| *node == self.address);
            neighbour.reverse = own.map_or(0.0, |(_, share)| f32::from(*share) / 255.0);
        }
    }

    /// The value of the link from a neighbour to this node, unless it cannot be used.
    pub(super) fn link_from(&self, from: Ipv4Addr) -> Option<Value> {
        let probes = self.costs.shape.probes;
        if probes == Probes::None {
            return Some(self.costs.metric.neutral());
        }
        let neighbour = self.prober.neighbours.get(&from)?;
        self.costs.metric.of_link(&Link {
            forward: self.delivery_ratio(&neighbour.heard[usize::from(probes == Probes::Paired)]),
            reverse: neighbour.reverse,
            rate: neighbour.kbps as f32 / 1e3,
            idle: neighbour.idle.min(self.bandwidth.idle as f32),
            retries: neighbour.retries,
        })
    }
}
