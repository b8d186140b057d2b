// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::parameters`, as released.

use std::fmt::Debug;

use multihop_core::parameters::{Domain, Parameter, Values};
use multihop_core::{Duration, dcf};

use crate::checks::takes;

fn domain() {
    let _ = |it: Domain| match it {
        Domain::Switch => {}
        Domain::Count(first, second) => takes::<(u32, u32)>((first, second)),
        Domain::Number(first, second) => takes::<(f64, f64)>((first, second)),
        Domain::Time(first, second) => takes::<(Duration, Duration)>((first, second)),
        Domain::Choice(value) => takes::<&'static [&'static str]>(value),
        _ => {}
    };
    let _ = |it: Domain| implements!(it, Copy + Debug + PartialEq + Send + Sync);
}

fn parameter() {
    let _ = |key: &'static str, domain: Domain, default: &'static str, help: &'static str| {
        Parameter { key, domain, default, help }
    };
    let _ = |it: Parameter| implements!(it, Copy + Debug + PartialEq + Send + Sync);
}

fn values() {
    let _ = |it: Values| implements!(it, Clone + Debug + Send + Sync);
    let _: fn(&[Parameter], &[(&str, &str)]) -> Result<Values, dcf::ConfigError> = Values::parse;
    let _: fn(&Values, &str) -> f64 = Values::number;
    let _: fn(&Values, &str) -> u32 = Values::count;
    let _: fn(&Values, &str) -> bool = Values::switch;
    let _: fn(&Values, &str) -> Duration = Values::time;
}
