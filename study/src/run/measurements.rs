// SPDX-License-Identifier: GPL-2.0-or-later

//! What the worker counted, and how the result follows from it.

use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use multihop_core::wifi::{Airtime, Rate};
use multihop_core::wpan;
use serde::Deserialize;

use super::nodes::{NodeCounts, NodeEnergy};
use super::result::ratio;
use super::{
    ChannelUse, EnergyResult, FORMAT, FlowResult, MacResult, NodeResult, RadioResult, RingResult,
    RunResult, TimeCost, Timeline, Versions,
};
use crate::scenario::{Checked, Connection, Network, Scenario};

/// With more flows, only their total is recorded over time.
const MAX_FLOW_SERIES: usize = 14;

/// In bits per second, over the frames of each kind.
#[derive(Debug, Clone, Copy, Deserialize)]
struct MeanRates {
    data: u32,
    ack: u32,
    rts: u32,
    cts: u32,
}

#[derive(Debug, Deserialize)]
struct AirtimeCounts {
    senders: u32,
    data_ns: u64,
    control_ns: u64,
    collisions_ns: u64,
    routing_ns: u64,
}

impl TimeCost {
    fn new(air: &AirtimeCounts, duration: f64, delivered: u64) -> Self {
        let nanos = [air.data_ns, air.control_ns, air.collisions_ns, air.routing_ns];
        let parts @ [data, control, collisions, routing] =
            nanos.map(|it| it as f64 / 1e9 / delivered as f64);
        let total = f64::from(air.senders) * duration / delivered as f64;
        Self {
            total,
            data,
            control,
            collisions,
            routing,
            waiting: total - parts.iter().sum::<f64>(),
        }
    }
}

/// What `multihop-sim` prints.
#[derive(Debug, Deserialize)]
pub(super) struct Measurements {
    versions: Versions,
    flows: Vec<FlowCounts>,
    delays: Option<Delays>,
    mac: Option<MacResult>,
    airtime: Option<AirtimeCounts>,
    mean_rates: Option<MeanRates>,
    #[serde(default)]
    channel_use: Vec<Vec<ChannelUse>>,
    #[serde(default)]
    nodes: Vec<NodeCounts>,
    #[serde(default)]
    energy: Vec<NodeEnergy>,
    events: u64,
    pub(super) timeline: Option<Timeline>,
    pub(super) peak_memory_bytes: Option<u64>,
}

#[derive(Debug, Deserialize)]
struct FlowCounts {
    generated: u64,
    delivered: u64,
    in_flight: u64,
    dropped: BTreeMap<String, u64>,
    bytes: u64,
    hop_bytes: Vec<u64>,
    series: Vec<u64>,
    hops: u64,
    jitter_sum_ns: u64,
    delay_change_ns: f64,
    granted_bps: Option<f64>,
    receptions: Option<u64>,
    delays: Option<Delays>,
}

#[derive(Debug, Deserialize)]
struct Delays {
    count: u64,
    mean: f64,
    percentiles: Vec<f64>,
}

/// The throughput of these flows in each whole interval.
fn series(scenario: &Scenario, flows: &[FlowCounts]) -> Vec<f64> {
    let Some(interval) = scenario.interval else { return Vec::new() };
    let bytes = |at: u64| flows.iter().filter_map(|flow| flow.series.get(at as usize)).sum::<u64>();
    (0..scenario.end().0 / interval.0)
        .map(|at| 8.0 * bytes(at) as f64 / interval.0.as_secs_f64())
        .collect()
}

/// When 95% of the sensors on the flows' paths had cells.
fn setup_time(network: &Network, nodes: &[NodeCounts]) -> Option<f64> {
    let paths = network.connections.iter().flat_map(|it| it.path.iter().rev().skip(1));
    let sensors: BTreeSet<_> = paths.copied().collect();
    let time = |&node: &u32| nodes.get(node as usize)?.coupled_at_ns;
    let mut times: Vec<_> = sensors.iter().filter_map(time).collect();
    times.sort_unstable();
    let needed = (sensors.len() * 95).div_ceil(100);
    times.get(needed.checked_sub(1)?).map(|&nanos| nanos as f64 / 1e9)
}

impl RunResult {
    pub(super) fn new(checked: &Checked, measured: Measurements) -> Self {
        let Checked { scenario, network, .. } = checked;
        let bps = |bytes: u64| 8.0 * bytes as f64 / scenario.duration.0.as_secs_f64();
        let total = |count: fn(&FlowCounts) -> u64| measured.flows.iter().map(count).sum();
        let flow = |(connection, counts): (&Connection, &FlowCounts)| {
            let delays = counts.delays.as_ref();
            let timed = delays.map_or(0, |delays| delays.count);
            let percentile = |at: usize| delays?.percentiles.get(at).copied();
            let entry = &scenario.flows[connection.flow];
            FlowResult {
                entry: connection.flow,
                throughput_series_bps: if measured.flows.len() > MAX_FLOW_SERIES {
                    Vec::new()
                } else {
                    series(scenario, slice::from_ref(counts))
                },
                from: connection.from,
                to: connection.to,
                throughput_bps: bps(counts.bytes),
                counted_bps: entry.counted_size.map(|_| bps(counts.bytes) * entry.weight()),
                hop_throughput_bps: counts.hop_bytes.iter().copied().map(bps).collect(),
                delay_mean_s: delays.map(|delays| delays.mean),
                delay_p50_s: percentile(50),
                delay_p95_s: percentile(95),
                delay_p99_s: percentile(99),
                delay_max_s: percentile(100),
                jitter_s: ratio(counts.jitter_sum_ns, timed.saturating_sub(1)).map(|ns| ns / 1e9),
                signed_jitter_s: (timed > 1)
                    .then(|| counts.delay_change_ns / 1e9 / (timed - 1) as f64),
                granted_bps: counts.granted_bps,
                receptions: counts.receptions,
                hops_mean: ratio(counts.hops, timed),
                generated: counts.generated,
                delivered: counts.delivered,
                dropped: counts.dropped.clone(),
                in_flight: counts.in_flight,
            }
        };
        let mut counts = BTreeMap::<String, u64>::new();
        for (name, count) in measured.nodes.iter().flat_map(|node| &node.counts) {
            *counts.entry(name.clone()).or_default() += count;
        }
        let seconds = scenario.duration.0.as_secs_f64();
        let rings = RingResult::all(
            measured.nodes.iter().filter_map(|it| Some((it.ring?, &it.counts))),
            seconds,
        );
        let count = |name| counts.get(name).copied().unwrap_or(0);
        let mac = measured.mac.unwrap_or(MacResult {
            data_attempts: count("data_sent"),
            data_lost: count("data_sent").saturating_sub(count("data_arrived")),
        });
        let assumptions =
            scenario.stack.wpan().map(|it| it.assumptions(rings.len().saturating_sub(1)));
        let nodes = NodeResult::all(scenario, &measured.nodes, &measured.energy);
        Self {
            counts,
            rings,
            setup_s: setup_time(network, &measured.nodes),
            assumptions: assumptions.into_iter().flatten().map(String::from).collect(),
            energy: EnergyResult::new(&nodes, 8.0 * total(|flow| flow.bytes) as f64),
            nodes,
            throughput_series_bps: series(scenario, &measured.flows),
            sources_without_path: Some(network.sources_without_path()),
            mean_degree: Some(network.mean_degree()),
            format: FORMAT,
            scenario: scenario.to_json(),
            radio: RadioResult::new(scenario, measured.mean_rates),
            throughput_bps: bps(total(|flow| flow.bytes)),
            delivery_ratio: ratio(total(|flow| flow.delivered), total(|flow| flow.generated)),
            flows: network.connections.iter().zip(&measured.flows).map(flow).collect(),
            time_cost_s: measured
                .airtime
                .zip(measured.delays.as_ref())
                .map(|(airtime, delays)| TimeCost::new(&airtime, seconds, delays.count)),
            delay_mean_s: measured.delays.as_ref().map(|delays| delays.mean),
            delay_percentiles_s: measured
                .delays
                .map(|delays| delays.percentiles)
                .unwrap_or_default(),
            versions: measured.versions,
            mac,
            channel_use: measured.channel_use,
            events: measured.events,
        }
    }
}

impl RadioResult {
    fn new(scenario: &Scenario, means: Option<MeanRates>) -> Self {
        let (channel, budget) = (&scenario.medium.channel, scenario.medium.channel.budget());
        let on_wpan = Self {
            slot_s: wpan::SLOT.as_secs_f64(),
            sifs_s: wpan::TURNAROUND.as_secs_f64(),
            data_rate_bps: wpan::BIT_RATE,
            ack_rate_bps: wpan::BIT_RATE,
            rts_rate_bps: wpan::BIT_RATE,
            cts_rate_bps: wpan::BIT_RATE,
            broadcast_rate_bps: wpan::BIT_RATE,
            range_m: channel.range(),
            tx_power_dbm: budget.map(|budget| budget.tx_power),
            rx_threshold_dbm: budget.map(|budget| budget.rx_threshold),
            sense_threshold_dbm: budget.map(|budget| budget.sense_threshold),
        };
        let Some(radio) = scenario.stack.wifi().map(|wifi| &wifi.radio) else { return on_wpan };
        let bps = |rate: Rate| rate.kbps() * 1_000;
        // Under the thesis's timing, a control frame lasts as long as it would at its basic rate.
        let control = |rate: Rate| {
            if radio.is_thesis() { Airtime::THESIS_BASIC_KBPS * 1_000 } else { bps(rate) }
        };
        let given = Self {
            slot_s: radio.timing().slot.as_secs_f64(),
            sifs_s: radio.timing().sifs.as_secs_f64(),
            data_rate_bps: bps(radio.data_rate),
            ack_rate_bps: control(radio.response_rate(radio.data_rate)),
            rts_rate_bps: control(radio.control_rate),
            cts_rate_bps: control(radio.response_rate(radio.control_rate)),
            broadcast_rate_bps: bps(radio.broadcast_rate),
            ..on_wpan
        };
        let Some(MeanRates { data, ack, rts, cts }) = means.filter(|_| radio.adapts()) else {
            return given;
        };
        Self {
            data_rate_bps: data,
            ack_rate_bps: ack,
            rts_rate_bps: rts,
            cts_rate_bps: cts,
            ..given
        }
    }
}
