// SPDX-License-Identifier: GPL-2.0-or-later

//! The 802.15.4 MAC's inputs and outputs, in types that C++ shares.

#![allow(clippy::ptr_arg)] // C++ passes a rust::Vec.

use multihop_core::Instant;
use multihop_core::dcf::{ConfigError, Handle};
use multihop_core::htc::{
    self, Config, Fate, Geometry, Inward, Loss, Oracle, Output, Policy, Rings, Settings,
};
use multihop_core::protocol::{WpanProtocol, type_settings};
use multihop_core::wpan;

use crate::ffi::Counter;
use crate::{logger, options};
use ffi::{WpanAction, WpanActionKind as Kind, WpanConfig};

#[cxx::bridge(namespace = "ns3::multihop::ffi")]
mod ffi {
    /// See `multihop_core::htc::Config`.
    #[derive(Default)]
    struct WpanConfig {
        protocol: String,
        address: u16,
        pan: u16,
        options: Vec<OptionValue>,
    }

    enum WpanActionKind {
        /// No action is left. `time` is the next deadline, or the largest value if there is none.
        Wait,
        /// After `time`, send the first `number` bytes of the buffer, and `handle` if `flag`.
        Transmit,
        Assess,
        /// Have the receiver on if `flag`.
        Listen,
        /// The node, which is in ring `number`, takes charge of `handle`.
        Accepted,
        /// Pass `handle` up. It came from `from` to `to`, with the sequence number `number`.
        Deliver,
        PassedOn,
        /// `handle` is given up, for the reason that has this `number`.
        Dropped,
    }

    /// See `multihop_core::htc::Output`. Fields that a kind does not use are zero.
    struct WpanAction {
        kind: WpanActionKind,
        flag: bool,
        number: u8,
        from: u16,
        to: u16,
        handle: u32,
        time: u64,
    }

    /// See `multihop_core::htc::Couple`.
    struct WpanCouple {
        source: u16,
        relay: u16,
        hidden_from_source: Vec<u16>,
        hidden_from_relay: Vec<u16>,
    }

    unsafe extern "C++" {
        include!("multihop-bridge/src/lib.rs.h");
        type ConfigError = crate::ffi::ConfigError;
        type Counter = crate::ffi::Counter;
        type OptionValue = crate::ffi::OptionValue;
    }

    extern "Rust" {
        #[cxx_name = "WpanLossName"]
        fn wpan_loss_name(number: u8) -> &'static str;
        #[cxx_name = "WpanAirtime"]
        fn wpan_airtime(len: u32) -> u64;
        #[cxx_name = "CheckWpan"]
        fn check_wpan(config: &WpanConfig) -> ConfigError;

        type WpanOracle;
        /// `positions` has three numbers for each node.
        #[cxx_name = "NewWpanOracle"]
        fn new_wpan_oracle(positions: &[f64], range: f64, by_distance: bool) -> Box<WpanOracle>;
        #[cxx_name = "Neighbours"]
        fn neighbours(self: &WpanOracle, node: u16) -> &[u16];

        type WpanNode;
        #[cxx_name = "NewWpanNode"]
        fn new_wpan_node(
            config: &WpanConfig,
            oracle: &WpanOracle,
            seed: u64,
            now: u64,
        ) -> Result<Box<WpanNode>>;
        #[cxx_name = "Send"]
        fn send(self: &mut WpanNode, now: u64, to: u16, handle: u32, len: u32);
        #[cxx_name = "Receive"]
        fn receive(self: &mut WpanNode, now: u64, frame: &[u8], handle: u32) -> bool;
        #[cxx_name = "HandleCca"]
        fn handle_cca(self: &mut WpanNode, now: u64, idle: bool);
        #[cxx_name = "HandleTimeout"]
        fn handle_timeout(self: &mut WpanNode, now: u64);
        #[cxx_name = "Poll"]
        fn poll(self: &mut WpanNode, buffer: &mut [u8; 127]) -> WpanAction;
        /// Its ring, or -1.
        #[cxx_name = "Ring"]
        fn ring(self: &WpanNode) -> i16;
        /// Its own couples, or at the sink all.
        #[cxx_name = "Couples"]
        fn couples(self: &WpanNode) -> Vec<WpanCouple>;
        #[cxx_name = "Counters"]
        fn counters(self: &WpanNode, now: u64) -> Vec<Counter>;
    }
}

pub(crate) struct WpanOracle(Oracle);

pub(crate) struct WpanNode(htc::Node);

fn wpan_loss_name(number: u8) -> &'static str {
    Loss::ALL[usize::from(number)].name()
}

fn wpan_airtime(len: u32) -> u64 {
    wpan::airtime(len).as_nanos()
}

fn parse(given: &WpanConfig) -> Result<(Config, Settings, Box<dyn Policy>), ConfigError> {
    let attributes = options::read(&type_settings(htc::TYPE), &given.options)?;
    let mut config: Config = attributes.read();
    config.learn = attributes.read::<Inward>().learns();
    (config.address, config.pan) = (given.address, given.pan);
    let protocol = WpanProtocol::find(&given.protocol)
        .ok_or_else(|| ConfigError::new("protocol", "is not one that this build has"))?;
    let values = options::read(&protocol.settings(), &given.options)?;
    Ok((config, values.read(), protocol.policy(&values, &config)?))
}

fn check_wpan(config: &WpanConfig) -> crate::ffi::ConfigError {
    options::report(parse(config))
}

fn new_wpan_oracle(positions: &[f64], range: f64, by_distance: bool) -> Box<WpanOracle> {
    let rule = if by_distance { Rings::ByDistance } else { Rings::ByHops };
    Box::new(WpanOracle(Oracle::new(Geometry::new(positions.as_chunks().0, range, rule))))
}

impl WpanOracle {
    fn neighbours(&self, node: u16) -> &[u16] {
        self.0.geometry().neighbours(node)
    }
}

fn new_wpan_node(
    given: &WpanConfig,
    oracle: &WpanOracle,
    seed: u64,
    now: u64,
) -> Result<Box<WpanNode>, ConfigError> {
    logger::install();
    let (config, settings, policy) = parse(given)?;
    let (oracle, now) = (oracle.0.clone(), Instant::from_nanos(now));
    let node = htc::Node::with_policy(config, settings, policy, oracle, seed, now)?;
    Ok(Box::new(WpanNode(node)))
}

impl WpanNode {
    fn send(&mut self, now: u64, to: u16, handle: u32, len: u32) {
        self.0.send(Instant::from_nanos(now), to, Handle(handle), len);
    }

    fn receive(&mut self, now: u64, frame: &[u8], handle: u32) -> bool {
        self.0.receive(Instant::from_nanos(now), frame, Handle(handle))
    }

    fn handle_cca(&mut self, now: u64, idle: bool) {
        self.0.handle_cca(Instant::from_nanos(now), idle);
    }

    fn handle_timeout(&mut self, now: u64) {
        self.0.handle_timeout(Instant::from_nanos(now));
    }

    fn poll(&mut self, buffer: &mut [u8; wpan::wire::MAX_LEN as usize]) -> WpanAction {
        let of = |kind, Handle(handle)| WpanAction {
            kind,
            flag: false,
            number: 0,
            from: 0,
            to: 0,
            handle,
            time: 0,
        };
        let none = Handle(0);
        match self.0.poll_output() {
            None => WpanAction {
                time: self.0.poll_timeout().map_or(u64::MAX, Instant::as_nanos),
                ..of(Kind::Wait, none)
            },
            Some(Output::Transmit(bytes, body)) => {
                buffer[..bytes.len()].copy_from_slice(&bytes);
                let (number, time) = (bytes.len() as u8, wpan::TURNAROUND.as_nanos());
                WpanAction {
                    number,
                    time,
                    flag: body.is_some(),
                    ..of(Kind::Transmit, body.unwrap_or(none))
                }
            }
            Some(Output::Assess) => of(Kind::Assess, none),
            Some(Output::Listen(flag)) => WpanAction { flag, ..of(Kind::Listen, none) },
            Some(Output::Accepted(handle, number)) => {
                WpanAction { number, ..of(Kind::Accepted, handle) }
            }
            Some(Output::Done(handle, Fate::Delivered(header))) => WpanAction {
                from: header.from,
                to: header.to,
                number: header.sequence,
                ..of(Kind::Deliver, handle)
            },
            Some(Output::Done(handle, Fate::Dropped(loss))) => {
                WpanAction { number: loss as u8, ..of(Kind::Dropped, handle) }
            }
            Some(Output::Done(handle, _)) => of(Kind::PassedOn, handle),
            Some(_) => self.poll(buffer),
        }
    }

    fn ring(&self) -> i16 {
        self.0.ring().map_or(-1, i16::from)
    }

    fn couples(&self) -> Vec<ffi::WpanCouple> {
        let convert = |htc::Couple { source, relay, hidden_from_source, hidden_from_relay }| {
            ffi::WpanCouple { source, relay, hidden_from_source, hidden_from_relay }
        };
        self.0.couples().chain(self.0.sink_lists().couples()).map(convert).collect()
    }

    fn counters(&self, now: u64) -> Vec<Counter> {
        options::counters(self.0.stats(Instant::from_nanos(now)).named())
    }
}
