// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::path_c`, as released.

use std::fmt::Debug;

use multihop_core::path_c::{Demand, Gateway, Output, Settings, Source, Table, wire};
use multihop_core::{Duration, Instant, dcf, parameters};

use crate::checks::{fields, is, takes};

fn wire_kind() {
    let _ = |it: wire::Kind| match it {
        wire::Kind::Request => {}
        wire::Kind::Grant => {}
        wire::Kind::Release => {}
    };
    let _ = |it: wire::Kind| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn wire_message() {
    let _ = |kind: wire::Kind, ttl: u8, size: u16, sent: Instant, lease: Duration, rate: u64| {
        wire::Message { kind, ttl, size, sent, lease, rate }
    };
    let _ = |it: wire::Message| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(&wire::Message) -> [u8; 28] = wire::Message::emit;
    let _: fn(&[u8]) -> Option<wire::Message> = wire::Message::parse;
}

fn gateway() {
    let _ = |it: Gateway| implements!(it, Debug + Send + Sync);
    let _: fn(Table) -> Gateway = Gateway::new;
    let _: fn(&mut Gateway, Instant, u64, u8, &[u8]) -> Option<[u8; 28]> = Gateway::receive;
    let _: fn(&mut Gateway, Instant) -> f64 = Gateway::used;
}

fn output() {
    let _ = |it: Output| match it {
        Output::Control(value) => takes::<[u8; 28]>(value),
        Output::Pass(value) => takes::<dcf::Handle>(value),
        Output::Policed(value) => takes::<dcf::Handle>(value),
        Output::Refused(value) => takes::<dcf::Handle>(value),
        Output::Granted(value) => takes::<u64>(value),
        _ => {}
    };
    let _ = |it: Output| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn source() {
    let _ = |it: Source| implements!(it, Debug + Send + Sync);
    let _: u8 = const { Source::TTL };
    let _: fn(Settings, u64, u16, u64) -> Source = Source::new;
    let _: fn(&mut Source, Instant, dcf::Handle, u32) = Source::offer;
    let _: fn(&mut Source, Instant, &[u8]) = Source::receive;
    let _: fn(&mut Source, Instant) = Source::handle_timeout;
    let _: fn(&mut Source, Instant) = Source::stop;
    let _: fn(&mut Source) -> Option<Output> = Source::poll_output;
    let _: fn(&Source) -> Option<Instant> = Source::poll_timeout;
    let _: fn(&Source, Instant) -> u64 = Source::allowed;
}

fn demand() {
    let _ = |hops: u32, size: u32, rate: f64| Demand { hops, size, rate };
    let _ = |it: Demand| implements!(it, Copy + Debug + PartialEq + Send + Sync);
}

fn table() {
    let _ = |it: Table| implements!(it, Debug + Send + Sync);
    let _: fn(Settings, Vec<f64>) -> Table = Table::new;
    let _: fn(&Table, Demand) -> f64 = Table::capacity;
    let _: fn(&mut Table, u64, Demand) -> f64 = Table::request;
    let _: fn(&mut Table, u64) = Table::release;
    let _: fn(&Table) -> f64 = Table::used;
}

fn settings() {
    fields::<Settings>(|it| {
        is::<f64>(&raw const it.threshold);
        is::<&'static str>(&raw const it.rule);
        is::<f64>(&raw const it.data_mbps);
        is::<f64>(&raw const it.basic_mbps);
        is::<Duration>(&raw const it.lease);
        is::<Duration>(&raw const it.retry);
        is::<Duration>(&raw const it.idle_timeout);
        is::<u32>(&raw const it.bucket);
    });
    let _ = |it: Settings| implements!(it, Clone + Debug + Default + PartialEq + Send + Sync);
    let _: &[parameters::Parameter] = const { Settings::PARAMETERS };
    let _: fn(&[(&str, &str)]) -> Result<Settings, dcf::ConfigError> = Settings::parse;
    let _: usize = const { Settings::OF_GATEWAY };
}

fn free_items() {
    let _: usize = const { wire::LEN };
    let _: u16 = const { wire::PORT };
}
