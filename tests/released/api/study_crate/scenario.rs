// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_study::scenario`, as released.

use std::fmt::Debug;
use std::ops::Range;
use std::path::Path;

use multihop_core::{dcf, htc, protocol, wifi};
use multihop_study::scenario::{
    Admission, Aodv, Channel, Checked, Connection, Endpoint, FREQUENCY, Failure, Flow, Inward,
    KEYS, LinkBudget, Loss, MAX_FLOWS, MAX_HOPS, MAX_LINKS, MAX_NODES, MAX_TURNS, Mac, Mobility,
    Network, Options, Pattern, Physical, Priority, Radio, Routing, Scenario, Tcp, Topology, WPAN,
    Way, check, filling_rate, frame_slots, read,
};
use multihop_study::{Result, input};

use crate::checks::{fields, is, takes};

fn admission() {
    fields::<Admission>(|it| {
        is::<&'static str>(&raw const it.kind);
        is::<Vec<input::units::BitRate>>(&raw const it.capacities);
        is::<Options>(&raw const it.options);
    });
    let _ =
        |it: Admission| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
}

fn failure() {
    fields::<Failure>(|it| {
        is::<Option<u32>>(&raw const it.node);
        is::<Option<u32>>(&raw const it.relay_at);
        is::<input::units::Time>(&raw const it.at);
    });
    let _ = |it: Failure| implements!(it, Copy + Debug + Eq + Send + Sync + serde::Serialize);
    let _: fn(&Failure, &Network) -> Option<u32> = Failure::node;
}

fn endpoint() {
    let _ = |it: Endpoint| match it {
        Endpoint::Node(value) => takes::<u32>(value),
        Endpoint::Last => {}
        Endpoint::All => {}
        Endpoint::Leaves => {}
        Endpoint::Span(first, second) => takes::<(u32, u32)>((first, second)),
        Endpoint::Gateway => {}
        _ => {}
    };
    let _ = |it: Endpoint| implements!(it, Copy + Debug + Eq + Send + Sync + serde::Serialize);
}

fn flow() {
    fields::<Flow>(|it| {
        is::<Endpoint>(&raw const it.from);
        is::<Endpoint>(&raw const it.to);
        is::<Pattern>(&raw const it.pattern);
        is::<u32>(&raw const it.size);
        is::<Option<u32>>(&raw const it.counted_size);
        is::<&'static str>(&raw const it.class);
        is::<input::units::Time>(&raw const it.start);
        is::<input::units::Time>(&raw const it.start_jitter);
        is::<Option<input::units::Time>>(&raw const it.stop);
    });
    let _ = |it: Flow| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(&Flow) -> f64 = Flow::weight;
    fn pairs(this: &Flow, topology: &Topology) -> impl Iterator<Item = (u32, u32)> {
        Flow::pairs(this, topology)
    }
}

fn pattern() {
    let _ = |it: Pattern| match it {
        Pattern::Constant { rate, .. } => takes::<input::units::BitRate>(rate),
        Pattern::Poisson { rate, .. } => takes::<input::units::BitRate>(rate),
        Pattern::Pareto { rate, shape, .. } => takes::<(input::units::BitRate, f64)>((rate, shape)),
        Pattern::Tcp => {}
        _ => {}
    };
    let _ =
        |it: Pattern| implements!(it, Copy + Debug + PartialEq + Send + Sync + serde::Serialize);
}

fn mac() {
    fields::<Mac>(|it| {
        is::<&'static str>(&raw const it.kind);
        is::<bool>(&raw const it.rts);
        is::<u32>(&raw const it.queue);
        is::<Option<input::units::Time>>(&raw const it.queue_lifetime);
        is::<u32>(&raw const it.cw_min);
        is::<u32>(&raw const it.cw_max);
        is::<bool>(&raw const it.split_retries);
        is::<u32>(&raw const it.short_retry_limit);
        is::<u32>(&raw const it.long_retry_limit);
        is::<bool>(&raw const it.backoff_after_deferral);
        is::<bool>(&raw const it.eifs_after_carrier);
        is::<Priority>(&raw const it.priority);
    });
    let _ = |it: Mac| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(&Mac) -> Option<htc::Scheme> = Mac::scheme;
    let _: fn(&Mac) -> Option<&'static protocol::Protocol> = Mac::protocol;
    let _: fn(&Mac) -> Option<&Options> = Mac::options;
    let _: fn(&Mac, &Radio) -> dcf::Config = Mac::config;
    let _: fn(&Mac) -> u8 = Mac::channels;
}

fn mobility() {
    let _ = |it: Mobility| match it {
        Mobility::None => {}
        Mobility::Waypoint { min_speed, max_speed, pause, .. } => {
            takes::<(input::units::Speed, input::units::Speed, input::units::Time)>((
                min_speed, max_speed, pause,
            ))
        }
        Mobility::Moves { moves, .. } => takes::<Vec<input::Move>>(moves),
        _ => {}
    };
    let _ =
        |it: Mobility| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
}

fn connection() {
    fields::<Connection>(|it| {
        is::<usize>(&raw const it.flow);
        is::<u32>(&raw const it.from);
        is::<u32>(&raw const it.to);
        is::<Vec<u32>>(&raw const it.path);
    });
    let _ = |it: Connection| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn network() {
    fields::<Network>(|it| {
        is::<Vec<[f64; 2]>>(&raw const it.positions);
        is::<Vec<Way>>(&raw const it.ways);
        is::<Vec<Vec<u32>>>(&raw const it.neighbours);
        is::<Vec<Connection>>(&raw const it.connections);
    });
    let _ = |it: Network| implements!(it, Clone + Debug + PartialEq + Send + Sync);
    let _: for<'s> fn(&'s Network, &Mac) -> &'s [u32] = Network::main_path;
    let _: fn(&Network) -> usize = Network::sources_without_path;
    let _: fn(&Network) -> f64 = Network::mean_degree;
    let _: fn(&Network, u32, u32) -> f64 = Network::distance;
    let _: fn(&Network, u32, &[u32]) -> Vec<Option<u32>> = Network::next_hops;
}

fn options() {
    let _ = |it: Options| {
        implements!(it, Clone + Debug + Default + PartialEq + Send + Sync + serde::Serialize)
    };
    let _: fn(&Options) -> Vec<(&'static str, &str)> = Options::pairs;
    let _: for<'s> fn(&'s Options, &str) -> Option<&'s str> = Options::get;
    fn attributes(this: &Options) -> impl Iterator<Item = (&'static str, String)> {
        Options::attributes(this)
    }
}

fn link_budget() {
    fields::<LinkBudget>(|it| {
        is::<f64>(&raw const it.tx_power);
        is::<f64>(&raw const it.rx_threshold);
        is::<f64>(&raw const it.sense_threshold);
        is::<f64>(&raw const it.range);
    });
    let _ = |it: LinkBudget| implements!(it, Copy + Debug + PartialEq + Send + Sync);
}

fn loss() {
    let _ = |it: Loss| match it {
        Loss::LogDistance { exponent, reference_loss, .. } => {
            takes::<(f64, input::units::Ratio)>((exponent, reference_loss))
        }
        Loss::Friis => {}
        Loss::TwoRay { antenna_height, .. } => takes::<input::units::Length>(antenna_height),
        _ => {}
    };
    let _ = |it: Loss| implements!(it, Copy + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(Loss, f64) -> f64 = Loss::at;
    let _: fn(Loss, f64) -> f64 = Loss::reach;
}

fn physical() {
    fields::<Physical>(|it| {
        is::<Loss>(&raw const it.loss);
        is::<Option<input::units::Power>>(&raw const it.tx_power);
        is::<Option<input::units::Power>>(&raw const it.rx_threshold);
        is::<input::units::Ratio>(&raw const it.noise_figure);
    });
    let _ =
        |it: Physical| implements!(it, Copy + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(&Physical, Option<input::units::Length>, Option<input::units::Length>) -> LinkBudget =
        Physical::budget;
}

fn priority() {
    fields::<Priority>(|it| {
        is::<&'static str>(&raw const it.scheme);
        is::<bool>(&raw const it.per_class_queue);
        is::<bool>(&raw const it.small_window);
    });
    let _ = |it: Priority| implements!(it, Copy + Debug + Eq + Send + Sync + serde::Serialize);
    let _: fn(&Priority) -> dcf::Priority = Priority::config;
}

fn channel() {
    let _ = |it: Channel| match it {
        Channel::Range { range, sense_range, capture, .. } => {
            takes::<(input::units::Length, input::units::Length, bool)>((
                range,
                sense_range,
                capture,
            ))
        }
        Channel::Physical { range, sense_range, physical, .. } => {
            takes::<(Option<input::units::Length>, Option<input::units::Length>, Physical)>((
                range,
                sense_range,
                physical,
            ))
        }
        _ => {}
    };
    let _ =
        |it: Channel| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
}

fn radio() {
    fields::<Radio>(|it| {
        is::<bool>(&raw const it.wpan);
        is::<wifi::Standard>(&raw const it.standard);
        is::<&'static str>(&raw const it.timing);
        is::<&'static str>(&raw const it.phy);
        is::<Channel>(&raw const it.channel);
        is::<f64>(&raw const it.packet_error_rate);
        is::<f64>(&raw const it.hop_loss);
        is::<wifi::Rate>(&raw const it.data_rate);
        is::<Vec<wifi::Rate>>(&raw const it.data_rates);
        is::<Option<u32>>(&raw const it.redraw_every);
        is::<wifi::Rate>(&raw const it.control_rate);
        is::<Option<wifi::Rate>>(&raw const it.ack_rate);
        is::<wifi::Rate>(&raw const it.broadcast_rate);
        is::<bool>(&raw const it.broadcast_at_data_rate);
        is::<bool>(&raw const it.even_rates);
        is::<bool>(&raw const it.short_preamble);
        is::<bool>(&raw const it.prune);
        is::<input::units::Time>(&raw const it.slot);
    });
    let _ = |it: Radio| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(&Radio) -> wifi::RateSet = Radio::basic_rates;
    let _: fn(&Radio) -> wifi::Timing = Radio::timing;
    let _: fn(&Radio) -> bool = Radio::is_thesis;
    let _: fn(&Radio) -> f64 = Radio::sense_range;
    let _: fn(&Radio) -> f64 = Radio::range;
    let _: fn(&Radio) -> &'static str = Radio::standard_name;
}

fn aodv() {
    fields::<Aodv>(|it| {
        is::<bool>(&raw const it.hello);
        is::<input::units::Time>(&raw const it.route_timeout);
    });
    let _ = |it: Aodv| implements!(it, Copy + Debug + Eq + Send + Sync + serde::Serialize);
}

fn inward() {
    fields::<Inward>(|it| {
        is::<&'static str>(&raw const it.neighbours);
    });
    let _ = |it: Inward| implements!(it, Copy + Debug + Eq + Send + Sync + serde::Serialize);
}

fn routing() {
    fields::<Routing>(|it| {
        is::<&'static str>(&raw const it.kind);
        is::<&'static str>(&raw const it.arp);
        is::<Option<Aodv>>(&raw const it.aodv);
        is::<Option<Options>>(&raw const it.dsr);
        is::<Option<Inward>>(&raw const it.inward);
        is::<usize>(&raw const it.max_hops);
    });
    let _ =
        |it: Routing| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(&Routing) -> bool = Routing::learns;
}

fn tcp() {
    fields::<Tcp>(|it| {
        is::<&'static str>(&raw const it.congestion);
        is::<bool>(&raw const it.sack);
    });
    let _ = |it: Tcp| implements!(it, Copy + Debug + Eq + Send + Sync + serde::Serialize);
}

fn topology() {
    let _ = |it: Topology| match it {
        Topology::Chain { hops, spacing, sources, branches, .. } => {
            takes::<(u32, input::units::Length, u32, Vec<u32>)>((hops, spacing, sources, branches))
        }
        Topology::Tree { depth, branching, spacing, .. } => {
            takes::<(u32, u32, input::units::Length)>((depth, branching, spacing))
        }
        Topology::Grid { rows, columns, spacing, .. } => {
            takes::<(u32, u32, input::units::Length)>((rows, columns, spacing))
        }
        Topology::Random { nodes, side, gateways, gateway_count, .. } => {
            takes::<(u32, input::units::Length, Option<&'static str>, u32)>((
                nodes,
                side,
                gateways,
                gateway_count,
            ))
        }
        Topology::Rings { rings, density, radius, nodes, .. } => {
            takes::<(u32, f64, f64, u32)>((rings, density, radius, nodes))
        }
        Topology::Points { points, gateway_count, .. } => {
            takes::<(Vec<[f64; 2]>, u32)>((points, gateway_count))
        }
        _ => {}
    };
    let _ =
        |it: Topology| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(&Topology) -> u32 = Topology::nodes;
    let _: fn(&Topology) -> u32 = Topology::gateways;
    let _: fn(&Topology) -> Option<Range<u32>> = Topology::leaves;
    let _: fn(&Topology, u32, u32) -> Vec<[f64; 2]> = Topology::positions;
}

fn scenario() {
    fields::<Scenario>(|it| {
        is::<input::units::Time>(&raw const it.warmup);
        is::<input::units::Time>(&raw const it.duration);
        is::<Option<input::units::Time>>(&raw const it.interval);
        is::<u32>(&raw const it.seed);
        is::<u32>(&raw const it.run);
        is::<u32>(&raw const it.protocol_run);
        is::<Topology>(&raw const it.topology);
        is::<Mobility>(&raw const it.mobility);
        is::<Vec<Failure>>(&raw const it.failures);
        is::<Radio>(&raw const it.radio);
        is::<Mac>(&raw const it.mac);
        is::<Routing>(&raw const it.routing);
        is::<Option<Admission>>(&raw const it.admission);
        is::<Tcp>(&raw const it.tcp);
        is::<Vec<Flow>>(&raw const it.flows);
    });
    let _ =
        |it: Scenario| implements!(it, Clone + Debug + PartialEq + Send + Sync + serde::Serialize);
    let _: fn(&Scenario) -> Option<Vec<wifi::Rate>> = Scenario::dealt_rates;
    let _: fn(&Scenario) -> Option<(htc::Scheme, htc::Settings)> = Scenario::wpan;
    let _: fn(&Scenario) -> htc::Rings = Scenario::rings;
    let _: fn(&Scenario) -> input::units::Time = Scenario::end;
    let _: fn(&Scenario) -> serde_json::Value = Scenario::to_json;
}

fn checked() {
    fields::<Checked>(|it| {
        is::<Scenario>(&raw const it.scenario);
        is::<Network>(&raw const it.network);
        is::<Vec<String>>(&raw const it.notes);
    });
    let _ = |it: Checked| implements!(it, Clone + Debug + Send + Sync);
}

fn free_items() {
    let _: usize = const { MAX_FLOWS };
    let _: usize = const { MAX_TURNS };
    let _: fn(Way) -> Vec<(u64, [f64; 2])> = |same| same;
    let _: usize = const { MAX_HOPS };
    let _: usize = const { MAX_LINKS };
    let _: f64 = const { FREQUENCY };
    let _: u32 = const { MAX_NODES };
    let _: &str = const { WPAN };
    let _: fn(u32) -> f64 = filling_rate;
    let _: fn(u32) -> f64 = frame_slots;
    let _: &[&str] = const { KEYS };
    let _: fn(&Path) -> Result<input::Node> = read;
    let _: fn(&input::Node) -> Result<Checked> = check;
}
