// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_study::run`, as released.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use multihop_study::run::{
    ChannelUse, FORMAT, Finished, FlowResult, Limits, MacResult, NodeResult, RadioResult,
    RingResult, RunOptions, RunResult, Span, TimeCost, Timeline, TimelineFrame, Usage, Versions,
    Window, Worker,
};
use multihop_study::{Result, input, scenario};

use crate::checks::{fields, is};

fn limits() {
    let _ = |it: Limits| {
        implements!(
            it,
            Copy + Debug + Eq + Send + Sync + serde::Serialize + serde::de::DeserializeOwned
        )
    };
    let _: RangeInclusive<input::units::Time> = const { Limits::TIME };
    let _: RangeInclusive<input::units::Bytes> = const { Limits::MEMORY };
    let _: fn(input::units::Time, input::units::Bytes) -> Limits = Limits::new;
    let _: fn(Limits, Option<input::units::Time>, Option<input::units::Bytes>) -> Limits =
        Limits::with;
}

fn usage() {
    fields::<Usage>(|it| {
        is::<f64>(&raw const it.cpu_s);
        is::<f64>(&raw const it.wall_s);
        is::<u64>(&raw const it.peak_memory_bytes);
    });
    let _ = |it: Usage| {
        implements!(
            it,
            Copy + Debug + PartialEq + Send + Sync + serde::Serialize + serde::de::DeserializeOwned
        )
    };
}

fn channel_use() {
    fields::<ChannelUse>(|it| {
        is::<u64>(&raw const it.selections);
        is::<u64>(&raw const it.data_frames);
    });
    let _ = |it: ChannelUse| {
        implements!(
            it,
            Copy + Debug + Eq + Send + Sync + serde::Serialize + serde::de::DeserializeOwned
        )
    };
}

fn flow_result() {
    fields::<FlowResult>(|it| {
        is::<usize>(&raw const it.entry);
        is::<u32>(&raw const it.from);
        is::<u32>(&raw const it.to);
        is::<f64>(&raw const it.throughput_bps);
        is::<Option<f64>>(&raw const it.counted_bps);
        is::<Vec<f64>>(&raw const it.throughput_series_bps);
        is::<Vec<f64>>(&raw const it.hop_throughput_bps);
        is::<Option<f64>>(&raw const it.delay_mean_s);
        is::<Option<f64>>(&raw const it.delay_p50_s);
        is::<Option<f64>>(&raw const it.delay_p95_s);
        is::<Option<f64>>(&raw const it.delay_p99_s);
        is::<Option<f64>>(&raw const it.delay_max_s);
        is::<Option<f64>>(&raw const it.jitter_s);
        is::<Option<f64>>(&raw const it.signed_jitter_s);
        is::<Option<f64>>(&raw const it.granted_bps);
        is::<Option<f64>>(&raw const it.hops_mean);
        is::<u64>(&raw const it.generated);
        is::<u64>(&raw const it.delivered);
        is::<BTreeMap<String, u64>>(&raw const it.dropped);
        is::<u64>(&raw const it.in_flight);
    });
    let _ = |it: FlowResult| {
        implements!(
            it,
            Clone
                + Debug
                + PartialEq
                + Send
                + Sync
                + serde::Serialize
                + serde::de::DeserializeOwned
        )
    };
    let _: fn(&FlowResult) -> f64 = FlowResult::counted;
    let _: fn(&FlowResult) -> Option<f64> = FlowResult::delivery_ratio;
    let _: fn(&FlowResult) -> u64 = FlowResult::total_dropped;
    let _: fn(&FlowResult) -> bool = FlowResult::balances;
}

fn mac_result() {
    fields::<MacResult>(|it| {
        is::<u64>(&raw const it.data_attempts);
        is::<u64>(&raw const it.data_lost);
    });
    let _ = |it: MacResult| {
        implements!(
            it,
            Clone + Debug + Eq + Send + Sync + serde::Serialize + serde::de::DeserializeOwned
        )
    };
}

fn node_result() {
    fields::<NodeResult>(|it| {
        is::<Option<u32>>(&raw const it.data_rate_bps);
        is::<f64>(&raw const it.load_pps);
        is::<Option<f64>>(&raw const it.aef_mean);
        is::<u64>(&raw const it.route_changes);
    });
    let _ = |it: NodeResult| {
        implements!(
            it,
            Clone
                + Debug
                + PartialEq
                + Send
                + Sync
                + serde::Serialize
                + serde::de::DeserializeOwned
        )
    };
}

fn radio_result() {
    fields::<RadioResult>(|it| {
        is::<f64>(&raw const it.slot_s);
        is::<f64>(&raw const it.sifs_s);
        is::<u32>(&raw const it.data_rate_bps);
        is::<u32>(&raw const it.ack_rate_bps);
        is::<u32>(&raw const it.rts_rate_bps);
        is::<u32>(&raw const it.cts_rate_bps);
        is::<u32>(&raw const it.broadcast_rate_bps);
        is::<f64>(&raw const it.range_m);
        is::<Option<f64>>(&raw const it.tx_power_dbm);
        is::<Option<f64>>(&raw const it.rx_threshold_dbm);
        is::<Option<f64>>(&raw const it.sense_threshold_dbm);
    });
    let _ = |it: RadioResult| {
        implements!(
            it,
            Clone
                + Debug
                + PartialEq
                + Send
                + Sync
                + serde::Serialize
                + serde::de::DeserializeOwned
        )
    };
}

fn run_result() {
    fields::<RunResult>(|it| {
        is::<u32>(&raw const it.format);
        is::<Versions>(&raw const it.versions);
        is::<serde_json::Value>(&raw const it.scenario);
        is::<RadioResult>(&raw const it.radio);
        is::<f64>(&raw const it.throughput_bps);
        is::<Option<f64>>(&raw const it.delivery_ratio);
        is::<Option<f64>>(&raw const it.delay_mean_s);
        is::<Vec<f64>>(&raw const it.delay_percentiles_s);
        is::<Vec<f64>>(&raw const it.throughput_series_bps);
        is::<Option<usize>>(&raw const it.sources_without_path);
        is::<Option<f64>>(&raw const it.mean_degree);
        is::<BTreeMap<String, u64>>(&raw const it.counts);
        is::<Vec<NodeResult>>(&raw const it.nodes);
        is::<Vec<RingResult>>(&raw const it.rings);
        is::<Vec<String>>(&raw const it.assumptions);
        is::<Vec<FlowResult>>(&raw const it.flows);
        is::<MacResult>(&raw const it.mac);
        is::<Vec<Vec<ChannelUse>>>(&raw const it.channel_use);
        is::<Option<TimeCost>>(&raw const it.time_cost_s);
        is::<u64>(&raw const it.events);
    });
    let _ = |it: RunResult| {
        implements!(
            it,
            Clone
                + Debug
                + PartialEq
                + Send
                + Sync
                + serde::Serialize
                + serde::de::DeserializeOwned
        )
    };
    let _: fn(&RunResult) -> Option<String> = RunResult::imbalance;
}

fn time_cost() {
    fields::<TimeCost>(|it| {
        is::<f64>(&raw const it.total);
        is::<f64>(&raw const it.data);
        is::<f64>(&raw const it.control);
        is::<f64>(&raw const it.collisions);
        is::<f64>(&raw const it.routing);
        is::<f64>(&raw const it.waiting);
    });
    let _ = |it: TimeCost| {
        implements!(
            it,
            Copy + Debug + PartialEq + Send + Sync + serde::Serialize + serde::de::DeserializeOwned
        )
    };
}

fn versions() {
    fields::<Versions>(|it| {
        is::<String>(&raw const it.multihop);
        is::<String>(&raw const it.commit);
        is::<String>(&raw const it.ns3);
        is::<String>(&raw const it.build);
    });
    let _ = |it: Versions| {
        implements!(
            it,
            Clone + Debug + Eq + Send + Sync + serde::Serialize + serde::de::DeserializeOwned
        )
    };
}

fn ring_result() {
    fields::<RingResult>(|it| {
        is::<u64>(&raw const it.nodes);
        is::<Option<f64>>(&raw const it.alpha);
        is::<Option<f64>>(&raw const it.beta);
        is::<f64>(&raw const it.tau);
        is::<f64>(&raw const it.throughput);
        is::<Option<f64>>(&raw const it.delay_s);
        is::<f64>(&raw const it.arrivals_pps);
        is::<f64>(&raw const it.queued);
        is::<Option<f64>>(&raw const it.lost);
        is::<Option<f64>>(&raw const it.unanswered);
        is::<BTreeMap<String, u64>>(&raw const it.dropped);
        is::<f64>(&raw const it.control_airtime);
        is::<f64>(&raw const it.coupling_airtime);
        is::<f64>(&raw const it.radio_on);
    });
    let _ = |it: RingResult| {
        implements!(
            it,
            Clone
                + Debug
                + PartialEq
                + Send
                + Sync
                + serde::Serialize
                + serde::de::DeserializeOwned
        )
    };
}

fn span() {
    fields::<Span>(|it| {
        is::<u32>(&raw const it.node);
        is::<u64>(&raw const it.start);
        is::<u64>(&raw const it.end);
    });
    let _ =
        |it: Span| implements!(it, Copy + Debug + Eq + Send + Sync + serde::de::DeserializeOwned);
}

fn timeline() {
    fields::<Timeline>(|it| {
        is::<Vec<TimelineFrame>>(&raw const it.frames);
        is::<Vec<Span>>(&raw const it.navs);
        is::<Vec<Span>>(&raw const it.countdowns);
    });
    let _ = |it: Timeline| {
        implements!(it, Clone + Debug + Eq + Send + Sync + serde::de::DeserializeOwned)
    };
}

fn timeline_frame() {
    fields::<TimelineFrame>(|it| {
        is::<u32>(&raw const it.node);
        is::<Option<u32>>(&raw const it.to);
        is::<String>(&raw const it.kind);
        is::<u8>(&raw const it.channel);
        is::<u64>(&raw const it.start);
        is::<u64>(&raw const it.end);
        is::<bool>(&raw const it.lost);
    });
    let _ = |it: TimelineFrame| {
        implements!(it, Clone + Debug + Eq + Send + Sync + serde::de::DeserializeOwned)
    };
}

fn window() {
    fields::<Window>(|it| {
        is::<input::units::Time>(&raw const it.from);
        is::<input::units::Time>(&raw const it.to);
        is::<u32>(&raw const it.first_node);
        is::<u32>(&raw const it.last_node);
    });
    let _ = |it: Window| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn finished() {
    fields::<Finished>(|it| {
        is::<RunResult>(&raw const it.result);
        is::<Usage>(&raw const it.usage);
        is::<Option<Timeline>>(&raw const it.timeline);
    });
    let _ = |it: Finished| implements!(it, Clone + Debug + Send + Sync);
}

fn run_options() {
    fields::<RunOptions>(|it| {
        is::<Option<PathBuf>>(&raw const it.pcap);
        is::<Option<Window>>(&raw const it.window);
        is::<Option<Limits>>(&raw const it.limits);
    });
    let _ = |it: RunOptions| implements!(it, Clone + Debug + Default + Send + Sync);
}

fn worker() {
    let _ = |it: Worker| implements!(it, Clone + Debug + Send + Sync);
    let _: fn() -> Result<Worker> = Worker::find;
    let _: fn(&Worker) -> &Path = Worker::program;
    let _: fn(&Worker) -> Result<Versions> = Worker::versions;
    fn run(
        this: &Worker,
        checked: &scenario::Checked,
        options: &RunOptions,
        progress: impl FnMut(u64),
    ) -> Result<Finished> {
        Worker::run(this, checked, options, progress)
    }
}

fn free_items() {
    let _: u32 = const { FORMAT };
}
