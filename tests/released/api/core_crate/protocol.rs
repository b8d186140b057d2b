// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::protocol`, as released.

use std::fmt::Debug;

use multihop_core::protocol::{
    ALL, Build, CHANNELS, OptionKind, OptionSpec, Options, Protocol, WIDE_SWITCH, attribute_name,
};
use multihop_core::{dcf, parameters};

use crate::checks::{fields, is, takes};

fn option_kind() {
    let _ = |it: OptionKind| match it {
        OptionKind::Switch => {}
        OptionKind::Count(value) => takes::<u32>(value),
        OptionKind::Choice(value) => takes::<&'static [&'static str]>(value),
    };
    let _ = |it: OptionKind| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn option_spec() {
    let _ = |key: &'static str, kind: OptionKind, default: &'static str, help: &'static str| {
        OptionSpec { key, kind, default, help }
    };
    let _ = |it: OptionSpec| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(&OptionSpec) -> parameters::Parameter = OptionSpec::parameter;
}

fn options() {
    let _ = |it: Options| implements!(it, Clone + Debug + Send + Sync);
    let _: fn(&Options, &OptionSpec) -> u32 = Options::count;
    let _: fn(&Options, &OptionSpec) -> bool = Options::switch;
    let _: fn(&Options, &OptionSpec) -> &'static str = Options::choice;
}

fn protocol() {
    fields::<Protocol>(|it| {
        is::<&'static str>(&raw const it.name);
        is::<&'static str>(&raw const it.type_name);
        is::<&'static [OptionSpec]>(&raw const it.options);
        is::<bool>(&raw const it.prefers_rts);
        is::<bool>(&raw const it.follows_range);
        is::<bool>(&raw const it.needs_path);
    });
    let _ = |it: Protocol| implements!(it, Copy + Debug + Send + Sync);
    const fn new(name: &'static str, type_name: &'static str, build: Build) -> Protocol {
        Protocol::new(name, type_name, build)
    }
    const fn with_options(this: Protocol, options: &'static [OptionSpec]) -> Protocol {
        Protocol::with_options(this, options)
    }
    const fn with_rts(this: Protocol) -> Protocol {
        Protocol::with_rts(this)
    }
    const fn following_range(this: Protocol) -> Protocol {
        Protocol::following_range(this)
    }
    const fn on_a_path(this: Protocol) -> Protocol {
        Protocol::on_a_path(this)
    }
    let _: fn(&str) -> Option<&'static Protocol> = Protocol::find;
    let _: fn(&Protocol, &[(&str, &str)]) -> Result<u8, dcf::ConfigError> = Protocol::channels;
    let _: fn(
        &Protocol,
        &[(&str, &str)],
        &dcf::Config,
    ) -> Result<Box<dyn dcf::Policy>, dcf::ConfigError> = Protocol::policy;
}

fn free_items() {
    let _: fn(&str) -> String = attribute_name;
    let _: &[Protocol] = const { ALL };
    let _: &str = const { WIDE_SWITCH };
    let _: &str = const { CHANNELS };
    let _: fn(
        Build,
    ) -> fn(&Options, &dcf::Config) -> Result<Box<dyn dcf::Policy>, dcf::ConfigError> = |same| same;
}
