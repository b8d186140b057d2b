//! The result of a run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{NodeResult, RingResult};

/// The version of the result format.
pub const FORMAT: u32 = 1;

/// What ran.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Versions {
    /// multihop's release.
    pub multihop: String,
    /// The commit that it was built from.
    pub commit: String,
    /// ns-3's release.
    pub ns3: String,
    /// A digest of ns-3's libraries and of all our source that can change a result.
    pub build: String,
}

/// The result of one run. It holds no wall-clock value and no path, so a repeat is identical.
///
/// Measures are of the measured time, unless they say otherwise. A mean over nothing is `None`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RunResult {
    /// [`FORMAT`].
    pub format: u32,
    /// What ran.
    pub versions: Versions,
    /// Every setting in force.
    pub scenario: serde_json::Value,
    /// The times, rates and powers that follow from those.
    pub radio: RadioResult,
    /// Unique payload delivered, over all flows.
    pub throughput_bps: f64,
    /// Packets delivered over packets generated, in the whole run.
    pub delivery_ratio: Option<f64>,
    /// The mean delay of all packets.
    pub delay_mean_s: Option<f64>,
    /// Percentiles 0 to 100 of that delay.
    pub delay_percentiles_s: Vec<f64>,
    /// Throughput in each of the scenario's intervals, over the whole run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub throughput_series_bps: Vec<f64>,
    /// The sources that have no path at the start, or none within DSR's hop limit.
    #[serde(default)]
    pub sources_without_path: Option<usize>,
    /// The mean number of a node's neighbours at the start.
    #[serde(default)]
    pub mean_degree: Option<f64>,
    /// The sums of the nodes' counts.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub counts: BTreeMap<String, u64>,
    /// Each node, under DSR or where energy is measured.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<NodeResult>,
    /// Each ring from the sink outward, on 802.15.4.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rings: Vec<RingResult>,
    /// Under `htc-cells`, when 95% of the nodes on the flows' paths had cells, if they came to. It
    /// counts from the start of the warm-up.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup_s: Option<f64>,
    /// What the run took for granted that a real node could not know.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
    /// Each flow, with `"all"` expanded.
    pub flows: Vec<FlowResult>,
    /// What happened on the air.
    pub mac: MacResult,
    /// By node, and then by channel, if the MAC has several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub channel_use: Vec<Vec<ChannelUse>>,
    /// The time that each delivered packet cost, if any was delivered.
    pub time_cost_s: Option<TimeCost>,
    /// What the radios used, if the scenario measures that.
    #[serde(flatten)]
    pub energy: Option<EnergyResult>,
    /// Simulator events executed in the whole run.
    pub events: u64,
}

/// The times, rates and powers in force. The powers are those of a physical channel.
///
/// Under rate control, the rates of unicast frames are means over those that were sent, or 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct RadioResult {
    pub slot_s: f64,
    pub sifs_s: f64,
    pub data_rate_bps: u32,
    pub ack_rate_bps: u32,
    pub rts_rate_bps: u32,
    pub cts_rate_bps: u32,
    pub broadcast_rate_bps: u32,
    pub range_m: f64,
    pub tx_power_dbm: Option<f64>,
    pub rx_threshold_dbm: Option<f64>,
    pub sense_threshold_dbm: Option<f64>,
}

/// One flow's result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct FlowResult {
    /// Its place in the scenario's flows.
    #[serde(default)]
    pub entry: usize,
    pub from: u32,
    pub to: u32,
    pub throughput_bps: f64,
    /// The same in packets of the flow's `counted_size`, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counted_bps: Option<f64>,
    /// Its part of the run's series, if there are few flows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub throughput_series_bps: Vec<f64>,
    /// Payload that completed its first hop, its second, and so on.
    #[serde(default)]
    pub hop_throughput_bps: Vec<f64>,
    pub delay_mean_s: Option<f64>,
    pub delay_p50_s: Option<f64>,
    pub delay_p95_s: Option<f64>,
    pub delay_p99_s: Option<f64>,
    pub delay_max_s: Option<f64>,
    /// The mean change in delay from one delivered packet to the next.
    pub jitter_s: Option<f64>,
    /// The same with its sign, so that rises and falls cancel.
    #[serde(default)]
    pub signed_jitter_s: Option<f64>,
    /// The last rate that it was allowed, under admission control.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub granted_bps: Option<f64>,
    pub hops_mean: Option<f64>,
    /// The copies that arrived in the whole run, if it is a broadcast. Its `to` is then its source.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub receptions: Option<u64>,
    /// This and the three counts that follow are of the whole run.
    pub generated: u64,
    pub delivered: u64,
    pub dropped: BTreeMap<String, u64>,
    pub in_flight: u64,
}

impl FlowResult {
    /// Throughput in the units of the flow's rate.
    pub fn counted(&self) -> f64 {
        self.counted_bps.unwrap_or(self.throughput_bps)
    }

    /// Packets delivered over packets generated, in the whole run.
    pub fn delivery_ratio(&self) -> Option<f64> {
        ratio(self.delivered, self.generated)
    }

    /// Packets dropped for any reason.
    pub fn total_dropped(&self) -> u64 {
        self.dropped.values().sum()
    }

    /// Whether every packet has exactly one fate.
    pub fn balances(&self) -> bool {
        self.generated == self.delivered + self.total_dropped() + self.in_flight
    }
}

/// What all the radios used.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EnergyResult {
    /// Their sum.
    pub energy_j: f64,
    /// That for each bit of payload delivered.
    pub energy_per_bit_j: Option<f64>,
    /// When the first battery ran out, if one did. It counts from the start of the warm-up.
    pub lifetime_s: Option<f64>,
}

impl EnergyResult {
    pub(super) fn new(nodes: &[NodeResult], bits: f64) -> Option<Self> {
        let energy_j = nodes.iter().filter_map(|it| it.energy_j).reduce(|sum, it| sum + it)?;
        let lifetime_s = nodes.iter().filter_map(|it| it.empty_at_s).reduce(f64::min);
        Some(Self { energy_j, energy_per_bit_j: (bits > 0.0).then(|| energy_j / bits), lifetime_s })
    }
}

/// What happened on the air.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct MacResult {
    /// Unicast data transmissions.
    pub data_attempts: u64,
    /// Those that the addressee did not receive.
    pub data_lost: u64,
}

/// How often one node used one of its channels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChannelUse {
    /// Attempts begun, with an RTS or with data.
    pub selections: u64,
    /// Data frames sent, retries included.
    pub data_frames: u64,
}

/// The measured time of all nodes that send a flow's data, per packet delivered, and its parts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TimeCost {
    /// The whole.
    pub total: f64,
    /// The airtime of the flows' data frames that arrived.
    pub data: f64,
    /// That of RTS, CTS, ACK and the like that arrived.
    pub control: f64,
    /// That of unicast frames that did not, for whatever reason.
    pub collisions: f64,
    /// That of the other frames: routing, ARP, and TCP's acknowledgements.
    pub routing: f64,
    /// The rest: backoff, NAV, interframe spaces, and waiting for a packet or a route.
    pub waiting: f64,
}

pub(super) fn ratio(sum: u64, count: u64) -> Option<f64> {
    (count > 0).then(|| sum as f64 / count as f64)
}

impl RunResult {
    /// A warning, if some flow's packets do not all have a fate.
    pub fn imbalance(&self) -> Option<String> {
        let flow = self.flows.iter().position(|flow| !flow.balances())?;
        Some(format!("some packets of flow {flow} vanished where no trace tells of it"))
    }
}
