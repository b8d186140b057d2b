// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::dsr`, as released.

use std::fmt::{Debug, Display};
use std::net::Ipv4Addr;

use multihop_core::dsr::{
    Body, Dsr, Envelope, Fate, Loss, Output, Settings, Stats, Token, Transmit, metric, wire,
};
use multihop_core::{Duration, Instant, dcf, parameters, wifi};

use crate::checks::{fields, is, takes};

fn metric_probes() {
    let _ = |it: metric::Probes| match it {
        metric::Probes::None => {}
        metric::Probes::Plain => {}
        metric::Probes::Paired => {}
    };
    let _ = |it: metric::Probes| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn metric_shape() {
    let _ =
        |option: u8, width: usize, per_link: bool, probes: metric::Probes, needs_our_mac: bool| {
            metric::Shape { option, width, per_link, probes, needs_our_mac }
        };
    let _ = |it: metric::Shape| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn metric_link() {
    fields::<metric::Link>(|it| {
        is::<f32>(&raw const it.forward);
        is::<f32>(&raw const it.reverse);
        is::<f32>(&raw const it.rate);
        is::<f32>(&raw const it.idle);
        is::<f32>(&raw const it.retries);
    });
    let _ = |it: metric::Link| implements!(it, Copy + Debug + PartialEq + Send + Sync);
}

fn metric_metric() {
    #[derive(Debug)]
    struct Least;
    impl metric::Metric for Least {
        fn shape(&self) -> metric::Shape {
            unreachable!()
        }
    }
    #[derive(Debug)]
    struct Most;
    impl metric::Metric for Most {
        fn shape(&self) -> metric::Shape {
            unreachable!()
        }
        fn neutral(&self) -> metric::Value {
            unreachable!()
        }
        fn combine(&self, _: metric::Value, _: metric::Value) -> metric::Value {
            unreachable!()
        }
        fn of_link(&self, _: &metric::Link) -> Option<metric::Value> {
            unreachable!()
        }
        fn of_relay(&self, _: &dcf::Bandwidth, _: f64) -> metric::Value {
            unreachable!()
        }
        fn of_part(&self, _: metric::Value, _: usize, _: usize) -> metric::Value {
            unreachable!()
        }
        fn rank(&self, _: metric::Value, _: usize) -> [f32; 2] {
            unreachable!()
        }
        fn is_valid(&self, _: metric::Value) -> bool {
            unreachable!()
        }
    }
    let _: Option<Box<dyn metric::Metric>> = None;
}

fn wire_error() {
    let _ = |it: wire::Error| match it {
        wire::Error::Truncated => {}
        wire::Error::Unsupported => {}
        wire::Error::Malformed => {}
    };
    let _ = |it: wire::Error| {
        implements!(it, Copy + Debug + Display + Eq + Send + Sync + std::error::Error)
    };
}

fn wire_request() {
    let _ = |id: u16, target: Ipv4Addr, relays: Vec<Ipv4Addr>| wire::Request { id, target, relays };
    let _ = |it: wire::Request| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn wire_reply() {
    let _ =
        |last_external: bool, addresses: Vec<Ipv4Addr>| wire::Reply { last_external, addresses };
    let _ = |it: wire::Reply| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn wire_route_error() {
    let _ = |salvage: u8, from: Ipv4Addr, notify: Ipv4Addr, unreachable: Ipv4Addr| {
        wire::RouteError { salvage, from, notify, unreachable }
    };
    let _ = |it: wire::RouteError| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn wire_ack() {
    let _ = |id: u16, from: Ipv4Addr, to: Ipv4Addr| wire::Ack { id, from, to };
    let _ = |it: wire::Ack| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn wire_source_route() {
    let _ = |first_external: bool,
             last_external: bool,
             salvage: u8,
             segments_left: u8,
             addresses: Vec<Ipv4Addr>| wire::SourceRoute {
        first_external,
        last_external,
        salvage,
        segments_left,
        addresses,
    };
    let _ = |it: wire::SourceRoute| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn wire_metric_option() {
    let _ = |kind: u8, numbers: Vec<f32>| wire::MetricOption { kind, numbers };
    let _ = |it: wire::MetricOption| implements!(it, Clone + Debug + PartialEq + Send + Sync);
}

fn wire_probe() {
    let _ = |large: bool, kbps: u16, idle: f32, retries: f32, reports: Vec<(Ipv4Addr, u8)>| {
        wire::Probe { large, kbps, idle, retries, reports }
    };
    let _ = |it: wire::Probe| implements!(it, Clone + Debug + PartialEq + Send + Sync);
}

fn wire_header() {
    let _ = |next: Option<u8>,
             error: Option<wire::RouteError>,
             request: Option<wire::Request>,
             reply: Option<wire::Reply>,
             ack_request: Option<u16>,
             ack: Option<wire::Ack>,
             route: Option<wire::SourceRoute>,
             metric: Option<wire::MetricOption>,
             probe: Option<wire::Probe>| wire::Header {
        next,
        error,
        request,
        reply,
        ack_request,
        ack,
        route,
        metric,
        probe,
    };
    let _ = |it: wire::Header| implements!(it, Clone + Debug + Default + PartialEq + Send + Sync);
    let _: fn(&[u8]) -> Result<(wire::Header, usize), wire::Error> = wire::Header::parse;
    let _: fn(&wire::Header) -> Vec<u8> = wire::Header::emit;
}

fn body() {
    let _ = |handle: dcf::Handle, protocol: u8, len: u32| Body { handle, protocol, len };
    let _ = |it: Body| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn envelope() {
    let _ = |source: Ipv4Addr, destination: Ipv4Addr, id: u16, ttl: u8| Envelope {
        source,
        destination,
        id,
        ttl,
    };
    let _ = |it: Envelope| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn fate() {
    let _ = |it: Fate| match it {
        Fate::Delivered(value) => takes::<u8>(value),
        Fate::PassedOn => {}
        Fate::Dropped(value) => takes::<Loss>(value),
        Fate::Ignored => {}
    };
    let _ = |it: Fate| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn loss() {
    let _ = |it: Loss| match it {
        Loss::NoRoute => {}
        Loss::SendBufferFull => {}
        Loss::LinkBroken => {}
        Loss::TtlExpired => {}
        Loss::Mac(value) => takes::<dcf::DropReason>(value),
        _ => {}
    };
    let _ = |it: Loss| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(Loss) -> &'static str = Loss::name;
}

fn output() {
    let _ = |it: Output| match it {
        Output::Transmit(value) => takes::<Transmit>(value),
        Output::Heard(value) => takes::<Ipv4Addr>(value),
        Output::Accepted(first, second) => takes::<(dcf::Handle, u8)>((first, second)),
        Output::Done(first, second) => takes::<(dcf::Handle, Fate)>((first, second)),
        Output::RouteChanged(first, second) => takes::<(Ipv4Addr, u8)>((first, second)),
        _ => {}
    };
    let _ = |it: Output| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn stats() {
    fields::<Stats>(|it| {
        is::<u64>(&raw const it.discoveries);
        is::<u64>(&raw const it.requests);
        is::<u64>(&raw const it.replies);
        is::<u64>(&raw const it.routes_found);
        is::<u64>(&raw const it.errors);
        is::<u64>(&raw const it.acks);
        is::<u64>(&raw const it.probes);
        is::<u64>(&raw const it.data);
        is::<u64>(&raw const it.retransmissions);
        is::<u64>(&raw const it.salvaged);
        is::<u64>(&raw const it.route_changes);
        is::<u64>(&raw const it.duplicates);
        is::<u64>(&raw const it.malformed);
    });
    let _ = |it: Stats| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
    let _: fn(&Stats) -> [(&'static str, u64); 13] = Stats::named;
}

fn token() {
    let _: fn(u32) -> Token = Token;
    fields::<Token>(|it| {
        is::<u32>(&raw const it.0);
    });
    let _ = |it: Token| implements!(it, Copy + Debug + Ord + Send + Sync);
}

fn transmit() {
    fields::<Transmit>(|it| {
        is::<Envelope>(&raw const it.ip);
        is::<Option<Ipv4Addr>>(&raw const it.next_hop);
        is::<Vec<u8>>(&raw const it.header);
        is::<Option<dcf::Handle>>(&raw const it.body);
        is::<u32>(&raw const it.padding);
        is::<Option<wifi::Rate>>(&raw const it.rate);
        is::<Option<Token>>(&raw const it.token);
    });
    let _ = |it: Transmit| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn settings() {
    fields::<Settings>(|it| {
        is::<&'static str>(&raw const it.metric);
        is::<u32>(&raw const it.hop_limit);
        is::<f64>(&raw const it.alpha);
        is::<u32>(&raw const it.packet_size);
        is::<bool>(&raw const it.fixed_size);
        is::<Duration>(&raw const it.window);
        is::<&'static str>(&raw const it.access_time);
        is::<bool>(&raw const it.keep_last_aef);
        is::<Duration>(&raw const it.probe_period);
        is::<u32>(&raw const it.probe_history);
        is::<Duration>(&raw const it.route_lifetime);
        is::<u32>(&raw const it.cache_size);
        is::<bool>(&raw const it.cache_replies);
        is::<Duration>(&raw const it.reply_delay);
        is::<u32>(&raw const it.send_buffer);
        is::<Duration>(&raw const it.send_buffer_lifetime);
        is::<Duration>(&raw const it.one_hop_timeout);
        is::<Duration>(&raw const it.request_period);
        is::<Duration>(&raw const it.max_request_period);
        is::<u32>(&raw const it.request_retries);
        is::<u32>(&raw const it.request_table);
        is::<u32>(&raw const it.request_ids);
        is::<Duration>(&raw const it.jitter);
        is::<bool>(&raw const it.forward_better);
        is::<&'static str>(&raw const it.acks);
        is::<u32>(&raw const it.link_retransmissions);
        is::<u32>(&raw const it.retransmissions);
        is::<Duration>(&raw const it.ack_timeout);
        is::<Duration>(&raw const it.ack_holdoff);
        is::<u32>(&raw const it.maintenance_buffer);
        is::<bool>(&raw const it.salvage);
    });
    let _ = |it: Settings| implements!(it, Clone + Debug + Default + PartialEq + Send + Sync);
    let _: &[parameters::Parameter] = const { Settings::PARAMETERS };
    let _: fn(&[(&str, &str)]) -> Result<Settings, dcf::ConfigError> = Settings::parse;
    let _: fn(&Settings) -> usize = Settings::max_hops;
}

fn dsr() {
    let _ = |it: Dsr| implements!(it, Debug + Send);
    let _: fn(Settings, Ipv4Addr, u64, Instant) -> Result<Dsr, dcf::ConfigError> = Dsr::new;
    let _: fn(
        Box<dyn metric::Metric>,
        Settings,
        Ipv4Addr,
        u64,
        Instant,
    ) -> Result<Dsr, dcf::ConfigError> = Dsr::with_metric;
    let _: fn(&mut Dsr, Ipv4Addr) = Dsr::serve;
    let _: fn(&mut Dsr, dcf::Bandwidth, wifi::Rate) = Dsr::set_measurements;
    let _: fn(&mut Dsr, Instant, Envelope, Body) = Dsr::send;
    let _: fn(&mut Dsr, Instant, Envelope, &[u8], u32, dcf::Handle) = Dsr::receive;
    let _: fn(&mut Dsr, Instant, Token, Result<(), dcf::DropReason>) = Dsr::handle_outcome;
    let _: fn(&mut Dsr, Instant) = Dsr::handle_timeout;
    let _: fn(&mut Dsr) -> Option<Output> = Dsr::poll_output;
    let _: fn(&Dsr) -> Option<Instant> = Dsr::poll_timeout;
    fn routes(
        this: &mut Dsr,
        now: Instant,
        destination: Ipv4Addr,
    ) -> impl Iterator<Item = &[Ipv4Addr]> {
        Dsr::routes(this, now, destination)
    }
    let _: fn(&Dsr) -> metric::Shape = Dsr::shape;
    let _: fn(&Dsr) -> Stats = Dsr::stats;
    let _: fn(&Dsr) -> usize = Dsr::entries;
}

fn free_items() {
    let _: fn(metric::Value) -> [f32; 2] = |same| same;
    let _: fn(metric::Build) -> fn(&Settings) -> Box<dyn metric::Metric> = |same| same;
    let _: &[(&str, metric::Build)] = const { metric::ALL };
    let _: &[&str] = &const { metric::NAMES };
    let _: fn(&Settings) -> Box<dyn metric::Metric> = metric::build;
    let _: u8 = const { wire::PROTOCOL };
    let _: u8 = const { wire::NO_NEXT_HEADER };
    let _: usize = const { wire::MAX_HOPS };
    let _: u8 = const { wire::MAX_SALVAGE };
    let _: usize = const { wire::MAX_REPORTS };
    let _: fn(Ipv4Addr) -> bool = wire::is_unicast;
}
