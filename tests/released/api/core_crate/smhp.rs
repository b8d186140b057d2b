// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::smhp`, as released.

use std::fmt::Debug;

use multihop_core::smhp::{RelayBackoff, Settings, Smhp, WideWait, model};
use multihop_core::{dcf, wifi};

use crate::checks::{fields, is, takes};

fn model_link() {
    fields::<model::Link>(|it| {
        is::<wifi::Standard>(&raw const it.standard);
        is::<wifi::Airtime>(&raw const it.airtime);
        is::<f64>(&raw const it.basic_rate);
        is::<u32>(&raw const it.payload);
        is::<u32>(&raw const it.cw_min);
    });
    let _ = |it: model::Link| implements!(it, Copy + Debug + PartialEq + Send + Sync);
    let _: fn(wifi::Standard, wifi::Airtime) -> model::Link = model::Link::new;
    let _: fn(&model::Link) -> Vec<f64> = model::Link::rates;
    let _: fn(&model::Link) -> f64 = model::Link::slot;
    let _: fn(&model::Link) -> f64 = model::Link::sifs;
    let _: fn(&model::Link) -> f64 = model::Link::difs;
    let _: fn(&model::Link) -> f64 = model::Link::eifs;
    let _: fn(&model::Link) -> f64 = model::Link::preamble;
    let _: fn(&model::Link, u32, f64) -> f64 = model::Link::frame;
    let _: fn(&model::Link) -> f64 = model::Link::rts;
    let _: fn(&model::Link) -> f64 = model::Link::response;
    let _: fn(&model::Link) -> u32 = model::Link::data_bytes;
    let _: fn(&model::Link, f64) -> f64 = model::Link::data;
    let _: fn(&model::Link, f64) -> f64 = model::Link::frames;
    let _: fn(&model::Link, f64) -> f64 = model::Link::round;
    let _: fn(&model::Link) -> f64 = model::Link::contested_backoff;
    let _: fn(&model::Link) -> f64 = model::Link::bits;
    let _: fn(&model::Link) -> f64 = model::Link::eifs_lag;
    let _: fn(&model::Link, f64, u32, model::Reuse, f64) -> f64 = model::Link::ideal;
    let _: fn(&model::Link) -> f64 = model::Link::slack;
    let _: fn(&model::Link, f64) -> f64 = model::Link::threshold;
    let _: fn(&model::Link, f64, f64) -> bool = model::Link::tolerates;
    let _: fn(&model::Link, f64) -> f64 = model::Link::lowest_usable;
    let _: fn(&model::Link, &[f64]) -> f64 = model::Link::tolerated_share;
    let _: fn(&model::Link, &[f64], u32, model::Reuse) -> f64 = model::Link::bottleneck;
    let _: fn(&model::Link) -> [f64; 3] = model::Link::s_ack_thresholds;
    let _: fn(&model::Link, f64) -> f64 = model::Link::packet_error_rate;
}

fn model_reuse() {
    let _ = |it: model::Reuse| match it {
        model::Reuse::Narrow => {}
        model::Reuse::Wide => {}
    };
    let _ = |it: model::Reuse| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(model::Reuse, u32) -> f64 = model::Reuse::rounds;
}

fn relay_backoff() {
    let _ = |it: RelayBackoff| match it {
        RelayBackoff::Random => {}
        RelayBackoff::Slots(value) => takes::<u32>(value),
    };
    let _ = |it: RelayBackoff| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn settings() {
    fields::<Settings>(|it| {
        is::<RelayBackoff>(&raw const it.relay_backoff);
        is::<bool>(&raw const it.s_cts);
        is::<bool>(&raw const it.source_hold);
        is::<bool>(&raw const it.fast_recovery);
        is::<bool>(&raw const it.wide_interference);
        is::<WideWait>(&raw const it.wide_wait);
        is::<bool>(&raw const it.s_ack);
        is::<bool>(&raw const it.learn_roles);
    });
    let _ = |it: Settings| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
}

fn wide_wait() {
    let _ = |it: WideWait| match it {
        WideWait::Eifs => {}
        WideWait::Response => {}
    };
    let _ = |it: WideWait| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn smhp() {
    let _ = |it: Smhp| implements!(it, Debug + Send + Sync + dcf::Policy);
    let _: fn(Settings, &dcf::Config) -> Result<Smhp, dcf::ConfigError> = Smhp::new;
}
