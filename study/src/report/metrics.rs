//! The numbers that stand for a run in tables, figures and claims.

use super::Detail;
use crate::run::{FlowResult, RunResult};
use crate::stats::fairness;

/// One number per run.
#[derive(Debug, Clone, Copy)]
pub struct Metric {
    /// Its column in `results.csv`, and its name in claims.
    pub key: &'static str,
    /// Its value, if the run has one.
    pub of: fn(&RunResult) -> Option<f64>,
}

impl Metric {
    /// The place of a metric in [`METRICS`].
    pub fn index(key: &str) -> Option<usize> {
        METRICS.iter().position(|metric| metric.key == key)
    }
}

/// The place in [`METRICS`] of a key that our own code names.
pub(super) fn standard_index(key: &str) -> usize {
    Metric::index(key).expect("the key is that of a standard metric")
}

/// The value in a run of a standard metric or of a [`Detail`].
pub(crate) fn metric_value(key: &str, run: &RunResult) -> Option<f64> {
    match Metric::index(key) {
        Some(index) => (METRICS[index].of)(run),
        None => Detail::find(key)?.of(run),
    }
}

const fn metric(key: &'static str, of: fn(&RunResult) -> Option<f64>) -> Metric {
    Metric { key, of }
}

/// Every metric, in the order of the columns.
pub const METRICS: &[Metric] = &[
    metric("throughput_bps", |run| Some(run.throughput_bps)),
    metric("delivery_ratio", |run| run.delivery_ratio),
    metric("delay_mean_s", |run| run.delay_mean_s),
    metric("delay_p50_s", |run| run.delay_percentiles_s.get(50).copied()),
    metric("delay_p95_s", |run| run.delay_percentiles_s.get(95).copied()),
    metric("delay_p99_s", |run| run.delay_percentiles_s.get(99).copied()),
    metric("jitter_s", |run| mean(run, |flow| flow.jitter_s)),
    metric("hops_mean", |run| mean(run, |flow| flow.hops_mean)),
    metric("fairness", |run| fairness(run.flows.iter().map(|flow| flow.throughput_bps))),
    metric("generated", |run| total(run, |flow| flow.generated)),
    metric("delivered", |run| total(run, |flow| flow.delivered)),
    metric("dropped", |run| total(run, FlowResult::total_dropped)),
    metric("in_flight", |run| total(run, |flow| flow.in_flight)),
    metric("data_attempts", |run| Some(run.mac.data_attempts as f64)),
    metric("data_lost", |run| Some(run.mac.data_lost as f64)),
    metric("time_cost_s", |run| Some(run.time_cost_s?.total)),
    metric("time_data_s", |run| Some(run.time_cost_s?.data)),
    metric("time_control_s", |run| Some(run.time_cost_s?.control)),
    metric("time_collisions_s", |run| Some(run.time_cost_s?.collisions)),
    metric("time_routing_s", |run| Some(run.time_cost_s?.routing)),
    metric("time_waiting_s", |run| Some(run.time_cost_s?.waiting)),
    metric("events", |run| Some(run.events as f64)),
];

fn total(run: &RunResult, count: fn(&FlowResult) -> u64) -> Option<f64> {
    Some(run.flows.iter().map(count).sum::<u64>() as f64)
}

/// Over the flows that have a value, each counting alike.
fn mean(run: &RunResult, value: fn(&FlowResult) -> Option<f64>) -> Option<f64> {
    let values = || run.flows.iter().filter_map(value);
    values().reduce(|sum, value| sum + value).map(|sum| sum / values().count() as f64)
}
