// SPDX-License-Identifier: GPL-2.0-or-later

//! What a result says of each node.

use std::collections::BTreeMap;

use multihop_core::wpan;
use serde::{Deserialize, Serialize};

use crate::scenario::Scenario;

/// One node's part in the routing, and its energy.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct NodeResult {
    /// Its data rate, unless that is drawn during the run.
    pub data_rate_bps: Option<u32>,
    /// The data packets that it took charge of each second, its own among them.
    pub load_pps: f64,
    /// The mean of its windows, if its MAC measures that.
    pub aef_mean: Option<f64>,
    /// How often its own packets changed route.
    pub route_changes: u64,
    /// Whether its routing measures those three, as only DSR does.
    pub has_routing: bool,
    /// What its radios used, if the scenario measures that.
    pub energy_j: Option<f64>,
    /// When its battery ran out, counted from the start of the warm-up.
    pub empty_at_s: Option<f64>,
}

/// The same in a file, which leaves out what was not measured.
#[derive(Serialize, Deserialize)]
struct Stored {
    data_rate_bps: Option<u32>,
    #[serde(flatten)]
    routing: Option<StoredRouting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    energy_j: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    empty_at_s: Option<f64>,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredRouting {
    load_pps: f64,
    aef_mean: Option<f64>,
    route_changes: u64,
}

impl From<Stored> for NodeResult {
    fn from(Stored { data_rate_bps, routing, energy_j, empty_at_s }: Stored) -> Self {
        let has_routing = routing.is_some();
        let StoredRouting { load_pps, aef_mean, route_changes } = routing.unwrap_or_default();
        Self { data_rate_bps, load_pps, aef_mean, route_changes, has_routing, energy_j, empty_at_s }
    }
}

impl From<NodeResult> for Stored {
    fn from(node: NodeResult) -> Self {
        let NodeResult { data_rate_bps, load_pps, aef_mean, route_changes, .. } = node;
        let routing =
            node.has_routing.then_some(StoredRouting { load_pps, aef_mean, route_changes });
        Self { data_rate_bps, routing, energy_j: node.energy_j, empty_at_s: node.empty_at_s }
    }
}

/// What the worker prints of a node's protocol.
#[derive(Debug, Deserialize)]
pub(super) struct NodeCounts {
    pub(super) counts: BTreeMap<String, u64>,
    aef_mean: Option<f64>,
    pub(super) ring: Option<u8>,
    pub(super) coupled_at_ns: Option<u64>,
}

/// What it prints of its energy.
#[derive(Debug, Deserialize)]
pub(super) struct NodeEnergy {
    joules: f64,
    empty_at_ns: Option<u64>,
}

impl NodeResult {
    /// Those of all nodes. Either list may be empty.
    pub(super) fn all(
        scenario: &Scenario,
        nodes: &[NodeCounts],
        energy: &[NodeEnergy],
    ) -> Vec<Self> {
        // On 802.15.4 the counts are summed up by ring.
        let (nodes, common) = match scenario.stack.wifi().map(|wifi| &wifi.radio) {
            Some(radio) if radio.data_rates.is_empty() && !radio.adapts() => {
                (nodes, Some(radio.data_rate.kbps() * 1_000))
            }
            Some(_) => (nodes, None),
            None => (&[][..], Some(wpan::BIT_RATE)),
        };
        let dealt = scenario.dealt_rates();
        let result = |at: usize| {
            let (node, energy) = (nodes.get(at), energy.get(at));
            let count = |name: &str| node.and_then(|it| it.counts.get(name)).copied().unwrap_or(0);
            let rate = dealt.as_ref().map(|rates| rates[at].kbps() * 1_000);
            Self {
                data_rate_bps: rate.or(common),
                load_pps: count("data") as f64 / scenario.duration.0.as_secs_f64(),
                aef_mean: node.and_then(|it| it.aef_mean),
                route_changes: count("route_changes"),
                has_routing: node.is_some(),
                energy_j: energy.map(|it| it.joules),
                empty_at_s: energy.and_then(|it| it.empty_at_ns).map(|ns| ns as f64 / 1e9),
            }
        };
        (0..nodes.len().max(energy.len())).map(result).collect()
    }
}
