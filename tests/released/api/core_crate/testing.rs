// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::testing`, as released.

use std::fmt::Debug;

use multihop_core::testing::{Builder, Fate, Frame, Network, Topology, Trip, address};
use multihop_core::{Duration, Instant, dcf, wifi};

use crate::checks::{fields, is, takes};

fn frame() {
    let _ = |from: usize, start: Instant, end: Instant, tx: dcf::Transmit| Frame {
        from,
        start,
        end,
        tx,
    };
    let _ = |it: Frame| implements!(it, Copy + Debug + Send + Sync);
}

fn builder<'a>() {
    let _ = |it: Builder<'a>| implements!(it, Debug);
    fn configure<'a>(this: Builder<'a>, change: impl FnMut(&mut dcf::Config)) -> Builder<'a> {
        Builder::configure(this, change)
    }
    let _: fn(Builder<'a>, bool) -> Builder<'a> = Builder::rts;
    let _: fn(Builder<'a>, &str, &'a [(&str, &str)]) -> Builder<'a> = Builder::protocol;
    fn policy<'a>(
        this: Builder<'a>,
        make: impl Fn(usize, &dcf::Config) -> Box<dyn dcf::Policy> + 'a,
    ) -> Builder<'a> {
        Builder::policy(this, make)
    }
    let _: fn(Builder<'a>, u64) -> Builder<'a> = Builder::seed;
    let _: fn(Builder<'a>) -> Network = Builder::build;
}

fn fate() {
    let _ = |it: Fate| match it {
        Fate::Delivered(value) => takes::<Instant>(value),
        Fate::Dropped(value) => takes::<dcf::DropReason>(value),
    };
    let _ = |it: Fate| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn network() {
    let _ = |it: Network| implements!(it, Debug);
    fn builder<'a>(topology: Topology) -> Builder<'a> {
        Network::builder(topology)
    }
    fn lose(this: &mut Network, loss: impl FnMut(&Frame, usize) -> bool + 'static) {
        Network::lose(this, loss)
    }
    let _: fn(&mut Network, usize, dcf::Class) = Network::set_class;
    let _: fn(&mut Network, usize, usize, u32) = Network::send;
    let _: fn(&mut Network, usize, usize, u32) = Network::saturate;
    let _: fn(&mut Network, &[usize]) = Network::reroute;
    let _: fn(&mut Network, usize, u32) = Network::broadcast;
    let _: fn(&mut Network, usize, dcf::Channel, dcf::PhyEvent<'_>) = Network::inject;
    let _: fn(&mut Network, Duration) = Network::run_for;
    let _: fn(&Network) -> Instant = Network::now;
    let _: fn(&Network) -> Option<Instant> = Network::next_event;
    let _: fn(&mut Network, usize) -> &mut dcf::Dcf = Network::mac;
    let _: fn(&Network) -> &[Frame] = Network::frames;
    let _: fn(&Network) -> &[Trip] = Network::trips;
    let _: fn(&Network) -> usize = Network::delivered;
}

fn trip() {
    fields::<Trip>(|it| {
        is::<Vec<usize>>(&raw const it.path);
        is::<Vec<usize>>(&raw const it.received_by);
        is::<Option<Fate>>(&raw const it.fate);
    });
    let _ = |it: Trip| implements!(it, Clone + Debug + Send + Sync);
    let _: fn(&Trip) -> usize = Trip::holder;
}

fn topology() {
    let _ = |it: Topology| implements!(it, Clone + Debug + Send + Sync);
    let _: fn(&[(f64, f64)], f64, f64) -> Topology = Topology::disc;
    let _: fn(usize) -> Topology = Topology::chain;
    let _: fn(usize) -> Topology = Topology::cell;
    let _: fn(&Topology) -> usize = Topology::nodes;
    let _: fn(&Topology, usize, usize) -> Option<Vec<usize>> = Topology::path;
}

fn free_items() {
    let _: fn(usize) -> wifi::Address = address;
}
