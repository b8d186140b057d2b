// SPDX-License-Identifier: GPL-2.0-or-later

//! Metrics beyond the standard columns, which a study or a claim asks for by name.

use multihop_core::htc::model::{Contenders, Ring};
use multihop_core::loss::Reason;
use multihop_core::{dsr, htc};

use super::settling::settling_time;
use crate::input::units::{Quantity, Time};
use crate::model::htc::{delay, ring_of};
use crate::run::{ChannelUse, RunResult};
use crate::stats::fairness;

/// A kind of metric. Each `N` in its key stands for a number, counted from 0.
struct Kind {
    key: &'static str,
    /// `bps`, `s`, `J`, `share`, or nothing.
    unit: &'static str,
    of: fn(&RunResult, [usize; 2]) -> Option<f64>,
}

const fn kind(
    key: &'static str,
    unit: &'static str,
    of: fn(&RunResult, [usize; 2]) -> Option<f64>,
) -> Kind {
    Kind { key, unit, of }
}

const KINDS: &[Kind] = &[
    kind("counted_bps", "bps", |run, _| Some(run.flows.iter().map(|it| it.counted()).sum())),
    kind("flows.N.counted_bps", "bps", |run, [n, _]| Some(run.flows.get(n)?.counted())),
    kind("flows.N.throughput_bps", "bps", |run, [n, _]| Some(run.flows.get(n)?.throughput_bps)),
    kind("flows.N.delay_mean_s", "s", |run, [n, _]| run.flows.get(n)?.delay_mean_s),
    kind("flows.N.delivery_ratio", "share", |run, [n, _]| run.flows.get(n)?.delivery_ratio()),
    kind("flows.N.hop_throughput_bps.N", "bps", |run, [n, hop]| {
        Some(run.flows.get(n)?.hop_throughput_bps.get(hop).copied().unwrap_or(0.0))
    }),
    kind("flows.N.throughput_series_bps.N", "bps", |run, [n, at]| {
        run.flows.get(n)?.throughput_series_bps.get(at).copied()
    }),
    kind("flows.N.granted_bps", "bps", |run, [n, _]| run.flows.get(n)?.granted_bps),
    kind("flows.N.jitter_s", "s", |run, [n, _]| run.flows.get(n)?.jitter_s),
    kind("flows.N.signed_jitter_s", "s", |run, [n, _]| run.flows.get(n)?.signed_jitter_s),
    kind("flows.N.generated", "", |run, [n, _]| Some(run.flows.get(n)?.generated as f64)),
    kind("flows.N.delivered", "", |run, [n, _]| Some(run.flows.get(n)?.delivered as f64)),
    kind("network_loss", "share", |run, _| network_loss(run)),
    kind("channel_use.N.N.selections", "", |run, at| Some(channel_use(run, at)?.selections as f64)),
    kind("channel_use.N.N.data_frames", "", |run, at| {
        Some(channel_use(run, at)?.data_frames as f64)
    }),
    kind("entries.N.hops_mean", "", |run, [n, _]| {
        let flows = run.flows.iter().filter(|flow| flow.entry == n);
        weighted_mean(flows.filter_map(|flow| Some((flow.hops_mean?, flow.throughput_bps))))
    }),
    kind("sources_without_path", "", |run, _| Some(run.sources_without_path? as f64)),
    kind("mean_degree", "", |run, _| run.mean_degree),
    kind("settling_s", "s", |run, _| settled_at(run)),
    kind("recovery_s", "s", |run, _| {
        Some((settled_at(run)? - scenario_seconds(run, "/failures/0/at")?).max(0.0))
    }),
    kind("load_fairness", "", |run, _| {
        fairness(run.nodes.iter().filter(|it| it.has_routing).map(|it| it.load_pps))
    }),
    kind("aef_mean", "", |run, _| {
        weighted_mean(run.nodes.iter().filter_map(|it| Some((it.aef_mean?, it.load_pps))))
    }),
    kind("sender_rate_bps", "bps", |run, _| {
        weighted_mean(
            run.nodes.iter().filter_map(|it| Some((it.data_rate_bps?.into(), it.load_pps))),
        )
    }),
    kind("energy_j", "J", |run, _| Some(run.energy?.energy_j)),
    kind("energy_per_bit_j", "J", |run, _| run.energy?.energy_per_bit_j),
    kind("lifetime_s", "s", |run, _| run.energy?.lifetime_s),
    kind("nodes.N.energy_j", "J", |run, [n, _]| run.nodes.get(n)?.energy_j),
    kind("setup_s", "s", |run, _| run.setup_s),
    kind("rings.N.alpha", "", |run, [n, _]| run.rings.get(n)?.alpha),
    kind("rings.N.beta", "", |run, [n, _]| run.rings.get(n)?.beta),
    kind("rings.N.tau", "", |run, [n, _]| Some(run.rings.get(n)?.tau)),
    kind("rings.N.throughput", "", |run, [n, _]| Some(run.rings.get(n)?.throughput)),
    kind("rings.N.delay_s", "s", |run, [n, _]| run.rings.get(n)?.delay_s),
    kind("rings.N.arrivals_pps", "", |run, [n, _]| Some(run.rings.get(n)?.arrivals_pps)),
    kind("rings.N.queued", "", |run, [n, _]| Some(run.rings.get(n)?.queued)),
    kind("rings.N.unanswered", "share", |run, [n, _]| run.rings.get(n)?.unanswered),
    kind("rings.N.lost", "share", |run, [n, _]| run.rings.get(n)?.lost),
    kind("rings.N.control_airtime", "share", |run, [n, _]| Some(run.rings.get(n)?.control_airtime)),
    kind("rings.N.coupling_airtime", "share", |run, [n, _]| {
        Some(run.rings.get(n)?.coupling_airtime)
    }),
    kind("rings.N.radio_on", "share", |run, [n, _]| Some(run.rings.get(n)?.radio_on)),
    kind("rings.N.nodes", "", |run, [n, _]| Some(run.rings.get(n)?.nodes as f64)),
    kind("rings.N.alpha.model", "", |run, [n, _]| Some(modelled_ring(run, n)?.alpha)),
    kind("rings.N.beta.model", "", |run, [n, _]| Some(modelled_ring(run, n)?.beta)),
    kind("rings.N.tau.model", "", |run, [n, _]| Some(modelled_ring(run, n)?.tau)),
    kind("rings.N.throughput.model", "", |run, [n, _]| Some(modelled_ring(run, n)?.throughput)),
    kind("rings.N.delay_s.model", "s", |run, [n, _]| Some(delay(&modelled_ring(run, n)?))),
    kind("counts.NAME", "", |_, _| None),
    kind("dropped.REASON", "share", |_, _| None),
];

/// The share of the packets that entered the network and were dropped there.
fn network_loss(run: &RunResult) -> Option<f64> {
    let (mut entered, mut lost) = (0, 0);
    for flow in &run.flows {
        let kept_out: u64 = [Reason::Policed, Reason::Refused]
            .iter()
            .filter_map(|it| flow.dropped.get(it.name()))
            .sum();
        entered += flow.generated - kept_out;
        lost += flow.total_dropped() - kept_out;
    }
    (entered > 0).then(|| lost as f64 / entered as f64)
}

/// The share of the generated packets that were dropped for `reason`.
fn dropped_share(run: &RunResult, reason: &str) -> Option<f64> {
    let dropped: u64 = run.flows.iter().filter_map(|flow| flow.dropped.get(reason)).sum();
    let generated: u64 = run.flows.iter().map(|flow| flow.generated).sum();
    (generated > 0).then(|| dropped as f64 / generated as f64)
}

/// The mean of values by their weights.
fn weighted_mean(values: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (sum, weights) =
        values.fold((0.0, 0.0), |(sum, all), (value, weight)| (sum + value * weight, all + weight));
    (weights > 0.0).then(|| sum / weights)
}

/// A time in the run's scenario.
pub(super) fn scenario_seconds(run: &RunResult, pointer: &str) -> Option<f64> {
    Some(Time::parse(run.scenario.pointer(pointer)?.as_str()?)? / 1e9)
}

fn settled_at(run: &RunResult) -> Option<f64> {
    settling_time(&run.throughput_series_bps, scenario_seconds(run, "/interval")?)
}

/// Whether some protocol keeps a count of this name.
fn is_count(name: &str) -> bool {
    let dsr = dsr::Stats::default().named().into_iter();
    let dsr = dsr.chain(dsr::RouteStats::default().named()).chain(dsr::AgeStats::default().named());
    dsr.chain(htc::Stats::default().named()).any(|(known, _)| known == name)
}

fn is_reason(name: &str) -> bool {
    Reason::ALL.iter().any(|reason| reason.name() == name)
}

fn modelled_ring(run: &RunResult, ring: usize) -> Option<Ring> {
    ring_of(&run.scenario, Contenders::Heard, ring)
}

fn channel_use(run: &RunResult, [node, channel]: [usize; 2]) -> Option<&ChannelUse> {
    run.channel_use.get(node)?.get(channel)
}

/// One such metric, as in `flows.1.delivery_ratio`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Detail {
    /// Its name.
    pub key: String,
    kind: usize,
    numbers: [usize; 2],
}

impl Detail {
    /// The metric called `key`, if there is one.
    pub fn find(key: &str) -> Option<Self> {
        let pattern = key.split('.').map(|part| match part {
            _ if part.parse::<usize>().is_ok() => "N",
            _ if is_count(part) && key.starts_with("counts.") => "NAME",
            _ if is_reason(part) && key.starts_with("dropped.") => "REASON",
            _ => part,
        });
        let kind = KINDS.iter().position(|kind| kind.key.split('.').eq(pattern.clone()))?;
        let mut numbers = key.split('.').filter_map(|part| part.parse().ok());
        let numbers = [(); 2].map(|()| numbers.next().unwrap_or(0));
        (!key.split('.').any(|part| part.starts_with(char::is_uppercase))).then(|| Self {
            key: key.into(),
            kind,
            numbers,
        })
    }

    /// Its ring, and the key that it shares with the same metric of other rings.
    pub(super) fn ring(&self) -> Option<(usize, &'static str)> {
        let pattern = KINDS[self.kind].key;
        pattern.starts_with("rings.").then_some((self.numbers[0], pattern))
    }

    /// The key of what a model predicts for the metric `key`. Most have no such [`Detail`].
    pub(super) fn model_of(key: &str) -> String {
        format!("{key}.model")
    }

    /// The forms that a key can take.
    pub fn patterns() -> impl Iterator<Item = &'static str> {
        KINDS.iter().map(|kind| kind.key)
    }

    pub(super) fn unit(&self) -> &'static str {
        KINDS[self.kind].unit
    }

    pub(super) fn of(&self, run: &RunResult) -> Option<f64> {
        match self.key.split_once('.') {
            Some(("counts", name)) => run.counts.get(name).map(|&count| count as f64),
            Some(("dropped", reason)) => dropped_share(run, reason),
            _ => (KINDS[self.kind].of)(run, self.numbers),
        }
    }
}
