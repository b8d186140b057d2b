// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::chain`, as released.

use std::fmt::{Debug, Display};

use multihop_core::chain::{combinations, model};

fn combinations_triple() {
    let _ = |hidden: u64, reuse: u64| combinations::Triple { hidden, reuse };
    let _ = |it: combinations::Triple| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(combinations::Triple) -> [f64; 3] = combinations::Triple::chances;
}

fn model_cycle() {
    let _ = |size: u32, headers: u32, data_rate: f64, basic_rate: f64| model::Cycle {
        size,
        headers,
        data_rate,
        basic_rate,
    };
    let _ = |it: model::Cycle| implements!(it, Copy + Debug + PartialEq + Send + Sync);
    let _: model::Cycle = const { model::Cycle::THESIS };
    let _: f64 = const { model::Cycle::BACKOFF };
    let _: fn(&model::Cycle) -> [f64; 4] = model::Cycle::frames;
    let _: fn(&model::Cycle) -> f64 = model::Cycle::time;
}

fn model_triples() {
    let _ = |it: model::Triples| match it {
        model::Triples::Printed => {}
        model::Triples::Enumerated => {}
    };
    let _ = |it: model::Triples| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(model::Triples, u32) -> Result<Vec<combinations::Triple>, model::Error> =
        model::Triples::of;
    let _: fn(u32) -> model::Triples = model::Triples::default_for;
    let _: fn(model::Triples) -> [f64; 2] = model::Triples::fit;
}

fn model_error() {
    let _ = |it: model::Error| {
        implements!(it, Copy + Debug + Display + Eq + Send + Sync + std::error::Error)
    };
}

fn free_items() {
    let _: u32 = const { combinations::MAX_HOPS };
    let _: u32 = const { combinations::MAX_PRINTED_HOPS };
    let _: fn(u32, u32) -> combinations::Triple = combinations::enumerated;
    let _: fn(u32, u32) -> Option<combinations::Triple> = combinations::printed;
    let _: fn(u32, u32) -> u64 = combinations::hidden;
    let _: fn(u32, u32) -> u64 = combinations::reuse;
    let _: u32 = const { model::INTERFERING };
    let _: fn(&model::Cycle, model::Triples, u32) -> Result<f64, model::Error> = model::capacity;
    let _: fn(&model::Cycle, u32) -> f64 = model::running_minimum;
    let _: fn(&model::Cycle, u32) -> f64 = model::earlier;
    let _: fn(&model::Cycle, u32) -> f64 = model::original;
    let _: fn(&model::Cycle, u32) -> f64 = model::max_min;
    let _: fn(&model::Cycle, u32) -> f64 = model::rmp;
}
