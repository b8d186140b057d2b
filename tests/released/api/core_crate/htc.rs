// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::htc`, as released.

use std::fmt::{Debug, Display};
use std::ops::Range;

use multihop_core::htc::{
    Cluster, Config, Couple, Fate, Geometry, Loss, MAX_RING, Node, Oracle, Output, Rings, SINK,
    Scheme, Settings, SinkLists, Stats, groups, hidden, message, model,
};
use multihop_core::{Duration, Instant, dcf, parameters, wpan};

use crate::checks::{fields, is, takes};

fn message_step() {
    let _ = |it: message::Step| match it {
        message::Step::Request => {}
        message::Step::Answer => {}
        message::Step::Notify => {}
        message::Step::Confirm => {}
    };
    let _ = |it: message::Step| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn message_command<'a>() {
    let _ = |it: message::Command<'a>| match it {
        message::Command::Hello { ring, version } => takes::<(u8, u8)>((ring, version)),
        message::Command::Reserve { symbols } => takes::<u16>(symbols),
        message::Command::Grant { symbols } => takes::<u16>(symbols),
        message::Command::Fragment { step, serial, index, count, bytes } => {
            takes::<(message::Step, u8, u8, u8, &'a [u8])>((step, serial, index, count, bytes))
        }
    };
    let _ = |it: message::Command<'a>| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(&'a [u8]) -> Option<message::Command<'a>> = message::Command::parse;
    let _: fn(&message::Command<'a>, &mut Vec<u8>) = message::Command::emit;
}

fn message_message() {
    let _ =
        |step: message::Step,
         path: Vec<wpan::wire::Address>,
         lists: Vec<Vec<wpan::wire::Address>>| message::Message { step, path, lists };
    let _ = |it: message::Message| implements!(it, Clone + Debug + Eq + Send + Sync);
    let _: fn(&message::Message) -> Vec<u8> = message::Message::emit;
    let _: fn(message::Step, &[u8]) -> Option<message::Message> = message::Message::parse;
}

fn model_contenders() {
    let _ = |it: model::Contenders| match it {
        model::Contenders::Paper => {}
        model::Contenders::Heard => {}
    };
    let _ = |it: model::Contenders| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn model_inputs() {
    let _ = |contenders: model::Contenders,
             rings: u32,
             density: f64,
             frame_slots: f64,
             node_load: f64,
             max_steps: u32| model::Inputs {
        contenders,
        rings,
        density,
        frame_slots,
        node_load,
        max_steps,
    };
    let _ = |it: model::Inputs| implements!(it, Copy + Debug + PartialEq + Send + Sync);
}

fn model_ring() {
    fields::<model::Ring>(|it| {
        is::<f64>(&raw const it.nodes);
        is::<f64>(&raw const it.node_load);
        is::<f64>(&raw const it.tau);
        is::<f64>(&raw const it.alpha);
        is::<f64>(&raw const it.beta);
        is::<f64>(&raw const it.collision);
        is::<f64>(&raw const it.alone);
        is::<f64>(&raw const it.throughput);
        is::<f64>(&raw const it.delivery);
        is::<f64>(&raw const it.delay_slots);
    });
    let _ = |it: model::Ring| implements!(it, Copy + Debug + Default + PartialEq + Send + Sync);
}

fn model_error() {
    let _ = |it: model::Error| match it {
        model::Error::NotTwoRings => {}
        model::Error::Diverged(value) => takes::<u32>(value),
        _ => {}
    };
    let _ = |it: model::Error| {
        implements!(it, Copy + Debug + Display + Eq + Send + Sync + std::error::Error)
    };
}

fn geometry() {
    let _ = |it: Geometry| implements!(it, Clone + Debug + Send + Sync);
    let _: usize = const { Geometry::MAX_NODES };
    let _: fn(&[[f64; 3]], f64, Rings) -> Geometry = Geometry::new;
    let _: fn(&Geometry) -> Range<wpan::wire::Address> = Geometry::nodes;
    let _: fn(&Geometry, wpan::wire::Address) -> &[wpan::wire::Address] = Geometry::neighbours;
    let _: fn(&Geometry, wpan::wire::Address) -> Option<u8> = Geometry::ring;
    fn inward(
        this: &Geometry,
        node: wpan::wire::Address,
    ) -> impl Iterator<Item = wpan::wire::Address> {
        Geometry::inward(this, node)
    }
    let _: fn(&Geometry, wpan::wire::Address) -> Option<wpan::wire::Address> = Geometry::head;
}

fn rings() {
    let _ = |it: Rings| match it {
        Rings::ByDistance => {}
        Rings::ByHops => {}
    };
    let _ = |it: Rings| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn fate() {
    let _ = |it: Fate| match it {
        Fate::Delivered(value) => takes::<wpan::wire::Header>(value),
        Fate::PassedOn => {}
        Fate::Dropped(value) => takes::<Loss>(value),
        _ => {}
    };
    let _ = |it: Fate| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn loss() {
    let _ = |it: Loss| match it {
        Loss::QueueFull => {}
        Loss::ChannelAccess => {}
        Loss::RetryLimit => {}
        Loss::Uncoupled => {}
        Loss::NoRoute => {}
        Loss::TooLong => {}
        _ => {}
    };
    let _ = |it: Loss| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: &[Loss] = &const { Loss::ALL };
    let _: fn(Loss) -> &'static str = Loss::name;
}

fn output() {
    let _ = |it: Output| match it {
        Output::Transmit(first, second) => {
            takes::<(wpan::wire::Bytes, Option<dcf::Handle>)>((first, second))
        }
        Output::Assess => {}
        Output::Listen(value) => takes::<bool>(value),
        Output::Accepted(first, second) => takes::<(dcf::Handle, u8)>((first, second)),
        Output::Done(first, second) => takes::<(dcf::Handle, Fate)>((first, second)),
        _ => {}
    };
    let _ = |it: Output| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn stats() {
    fields::<Stats>(|it| {
        is::<u64>(&raw const it.arrivals);
        is::<u64>(&raw const it.cca1);
        is::<u64>(&raw const it.cca1_busy);
        is::<u64>(&raw const it.cca2);
        is::<u64>(&raw const it.cca2_busy);
        is::<u64>(&raw const it.reserves);
        is::<u64>(&raw const it.unanswered);
        is::<u64>(&raw const it.data_sent);
        is::<u64>(&raw const it.data_arrived);
        is::<u64>(&raw const it.hops);
        is::<u64>(&raw const it.hop_airtime_ns);
        is::<u64>(&raw const it.hop_delay_ns);
        is::<u64>(&raw const it.queued_ns);
        is::<u64>(&raw const it.control_ns);
        is::<u64>(&raw const it.coupling_ns);
        is::<u64>(&raw const it.radio_on_ns);
        is::<u64>(&raw const it.couplings);
        is::<u64>(&raw const it.couplings_failed);
        is::<u64>(&raw const it.duplicates);
        is::<u64>(&raw const it.malformed);
        is::<u64>(&raw const it.queue_full);
        is::<u64>(&raw const it.channel_access);
        is::<u64>(&raw const it.retry_limit);
        is::<u64>(&raw const it.uncoupled);
        is::<u64>(&raw const it.no_route);
        is::<u64>(&raw const it.too_long);
    });
    let _ = |it: Stats| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
    let _: fn(&Stats) -> [(&'static str, u64); 26] = Stats::named;
}

fn oracle() {
    let _ = |it: Oracle| implements!(it, Clone + Debug);
    let _: fn(Geometry) -> Oracle = Oracle::new;
    let _: fn(&Oracle) -> &Geometry = Oracle::geometry;
}

fn scheme() {
    let _ = |it: Scheme| match it {
        Scheme::Htc => {}
        Scheme::HName => {}
        Scheme::ClDna => {}
        _ => {}
    };
    let _ = |it: Scheme| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: &[Scheme] = &const { Scheme::ALL };
    let _: fn(Scheme) -> &'static str = Scheme::name;
    let _: fn(Scheme) -> &'static str = Scheme::type_name;
    let _: fn(&str) -> Option<Scheme> = Scheme::find;
    let _: fn(Scheme) -> &'static [parameters::Parameter] = Scheme::parameters;
}

fn settings() {
    fields::<Settings>(|it| {
        is::<&'static str>(&raw const it.silencing);
        is::<bool>(&raw const it.handshake);
        is::<Duration>(&raw const it.couple_timeout);
        is::<Duration>(&raw const it.hello_period);
        is::<&'static str>(&raw const it.relay);
        is::<&'static str>(&raw const it.retries);
        is::<u32>(&raw const it.max_retries);
        is::<u32>(&raw const it.min_be);
        is::<u32>(&raw const it.max_be);
        is::<u32>(&raw const it.max_backoffs);
        is::<u32>(&raw const it.gap_slots);
        is::<u32>(&raw const it.beacon_order);
        is::<u32>(&raw const it.superframe_order);
        is::<bool>(&raw const it.beacons);
        is::<bool>(&raw const it.sleep);
    });
    let _ = |it: Settings| implements!(it, Clone + Debug + Default + PartialEq + Send + Sync);
    let _: &[parameters::Parameter] = const { Settings::PARAMETERS };
    let _: fn(&[(&str, &str)]) -> Result<Settings, dcf::ConfigError> = Settings::parse;
    let _: fn(&Settings, Scheme) -> Result<(), dcf::ConfigError> = Settings::check;
    let _: fn(&Settings, Scheme, bool, usize) -> Vec<&'static str> = Settings::assumptions;
}

fn couple() {
    let _ = |source: wpan::wire::Address,
             relay: wpan::wire::Address,
             hidden_from_source: Vec<wpan::wire::Address>,
             hidden_from_relay: Vec<wpan::wire::Address>| Couple {
        source,
        relay,
        hidden_from_source,
        hidden_from_relay,
    };
    let _ = |it: Couple| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn sink_lists() {
    let _ = |it: SinkLists| implements!(it, Debug + Default + Send + Sync);
    fn couples(this: &SinkLists) -> impl Iterator<Item = Couple> {
        SinkLists::couples(this)
    }
    fn chains(this: &SinkLists) -> impl Iterator<Item = Vec<Couple>> {
        SinkLists::chains(this)
    }
}

fn config() {
    fields::<Config>(|it| {
        is::<Scheme>(&raw const it.scheme);
        is::<wpan::wire::Address>(&raw const it.address);
        is::<u16>(&raw const it.pan);
        is::<u32>(&raw const it.queue_limit);
        is::<bool>(&raw const it.learn);
    });
    let _ = |it: Config| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(Scheme, wpan::wire::Address) -> Config = Config::new;
    let _: fn(&Config, &Settings) -> Result<(), dcf::ConfigError> = Config::check;
}

fn node() {
    let _ = |it: Node| implements!(it, Debug);
    let _: fn(&mut Node, Instant, &[u8], dcf::Handle) -> bool = Node::receive;
    let _: fn(&mut Node, Instant, bool) = Node::handle_cca;
    let _: fn(Config, Settings, Oracle, u64, Instant) -> Result<Node, dcf::ConfigError> = Node::new;
    let _: fn(&mut Node, Instant, wpan::wire::Address, dcf::Handle, u32) = Node::send;
    let _: fn(&mut Node, Instant) = Node::handle_timeout;
    let _: fn(&mut Node) -> Option<Output> = Node::poll_output;
    let _: fn(&Node) -> Option<Instant> = Node::poll_timeout;
    let _: fn(&Node) -> Option<u8> = Node::ring;
    let _: fn(&Node) -> &[wpan::wire::Address] = Node::neighbours;
    fn couples(this: &Node) -> impl Iterator<Item = Couple> {
        Node::couples(this)
    }
    let _: fn(&Node) -> &SinkLists = Node::sink_lists;
    let _: fn(&Node, Instant) -> Stats = Node::stats;
}

fn free_items() {
    let _: fn(f64, f64, f64) -> f64 = model::overlap;
    let _: fn(model::Contenders, u32) -> [f64; 3] = model::areas;
    let _: fn(&model::Inputs) -> Result<Vec<model::Ring>, model::Error> = model::solve;
    let _: u8 = const { MAX_RING };
    let _: fn(
        wpan::wire::Address,
        &[wpan::wire::Address],
        &[wpan::wire::Address],
    ) -> Vec<wpan::wire::Address> = hidden;
    let _: fn(Cluster) -> Vec<Vec<wpan::wire::Address>> = |same| same;
    let _: fn(&Geometry, &[wpan::wire::Address]) -> Cluster = groups;
    let _: wpan::wire::Address = const { SINK };
}
