// SPDX-License-Identifier: GPL-2.0-or-later

//! The 802.15.4 MAC's inputs and outputs, in types that C++ shares.

#![allow(clippy::ptr_arg)] // C++ passes a rust::Vec.

use multihop_core::Instant;
use multihop_core::dcf::{ConfigError, Handle};
use multihop_core::htc::{
    self, Addressed, Config, Fate, Geometry, Inward, Loss, Mac, Oracle, Output, Request, Rings,
};
use multihop_core::protocol::{WpanProtocol, type_settings};
use multihop_core::settings::Values;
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
        /// The sink's address. See `multihop_core::htc::Addressed`.
        sink: u16,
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
        /// The same with a copy, while the node keeps `handle`.
        DeliverCopy,
        PassedOn,
        /// `handle` is given up, for the reason that has this `number`.
        Dropped,
        BeaconLost,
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
        /// `links` has the sender and the receiver of each.
        #[cxx_name = "NewWpanOracleOfLinks"]
        fn new_wpan_oracle_of_links(nodes: usize, links: &[u16]) -> Box<WpanOracle>;
        #[cxx_name = "Neighbours"]
        fn neighbours(self: &WpanOracle, node: u16) -> &[u16];
        /// A node's neighbours in the next ring inward.
        #[cxx_name = "Inward"]
        fn inward(self: &WpanOracle, node: u16) -> Vec<u16>;
        /// A node's ring, or -1.
        #[cxx_name = "RingOf"]
        fn ring_of(self: &WpanOracle, node: u16) -> i16;

        type WpanNode;
        #[cxx_name = "NewWpanNode"]
        fn new_wpan_node(
            config: &WpanConfig,
            oracle: &WpanOracle,
            seed: u64,
            now: u64,
        ) -> Result<Box<WpanNode>>;
        #[cxx_name = "Send"]
        fn send(self: &mut WpanNode, now: u64, to: u16, handle: u32, len: u32, wants_ack: bool);
        /// Whether a unicast packet gets ACKs just as such a request says.
        #[cxx_name = "Honours"]
        fn honours(self: &WpanNode, wants_ack: bool) -> bool;
        /// Returns the length of the packet at the frame's end if the node takes that, or else -1.
        #[cxx_name = "Receive"]
        fn receive(self: &mut WpanNode, now: u64, frame: &[u8], quality: u8, handle: u32) -> i32;
        #[cxx_name = "Switch"]
        fn switch(self: &mut WpanNode, now: u64, on: bool);
        #[cxx_name = "HandleCca"]
        fn handle_cca(self: &mut WpanNode, now: u64, idle: bool);
        #[cxx_name = "HandleTimeout"]
        fn handle_timeout(self: &mut WpanNode, now: u64);
        #[cxx_name = "Poll"]
        fn poll(self: &mut WpanNode, buffer: &mut [u8; 127]) -> WpanAction;
        /// Its ring, or -1.
        #[cxx_name = "Ring"]
        fn ring(self: &WpanNode) -> i16;
        /// When it first held a cell, or the largest value.
        #[cxx_name = "CoupledAt"]
        fn coupled_at(self: &WpanNode) -> u64;
        /// Its own couples, or at the sink all.
        #[cxx_name = "Couples"]
        fn couples(self: &WpanNode) -> Vec<WpanCouple>;
        #[cxx_name = "Counters"]
        fn counters(self: &WpanNode, now: u64) -> Vec<Counter>;
    }
}

pub(crate) struct WpanOracle(Oracle);

pub(crate) struct WpanNode {
    mac: Addressed,
    /// Whether it honours a request for no ACKs, and one for ACKs.
    honours: [bool; 2],
}

fn wpan_loss_name(number: u8) -> &'static str {
    Loss::ALL[usize::from(number)].name()
}

fn wpan_airtime(len: u32) -> u64 {
    wpan::airtime(len).as_nanos()
}

fn parse(given: &WpanConfig) -> Result<(&'static WpanProtocol, Values, Config), ConfigError> {
    let attributes = options::read(&type_settings(htc::TYPE), &given.options)?;
    let mut config: Config = attributes.read();
    config.learn = attributes.read::<Inward>().learns();
    (config.address, config.pan) = (Addressed::place(given.address, given.sink), given.pan);
    let protocol = WpanProtocol::find(&given.protocol)
        .ok_or_else(|| ConfigError::new("protocol", "is not one that this build has"))?;
    let values = options::read(&protocol.settings(), &given.options)?;
    protocol.check(&values, &config).map(|()| (protocol, values, config))
}

fn check_wpan(config: &WpanConfig) -> crate::ffi::ConfigError {
    options::report(parse(config))
}

fn new_wpan_oracle(positions: &[f64], range: f64, by_distance: bool) -> Box<WpanOracle> {
    let rule = if by_distance { Rings::ByDistance } else { Rings::ByHops };
    Box::new(WpanOracle(Oracle::new(Geometry::new(positions.as_chunks().0, range, rule))))
}

fn new_wpan_oracle_of_links(nodes: usize, links: &[u16]) -> Box<WpanOracle> {
    Box::new(WpanOracle(Oracle::new(Geometry::of_links(nodes, links.as_chunks().0))))
}

impl WpanOracle {
    fn inward(&self, node: u16) -> Vec<u16> {
        self.0.geometry().inward(node).collect()
    }

    fn ring_of(&self, node: u16) -> i16 {
        self.0.geometry().ring(node).map_or(-1, i16::from)
    }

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
    let (protocol, values, config) = parse(given)?;
    let mac = protocol.start(&values, config, oracle.0.clone(), seed, Instant::from_nanos(now))?;
    let honours = [false, true].map(|wants_ack| protocol.honours(&values, wants_ack));
    Ok(Box::new(WpanNode { mac: Addressed::new(mac, given.sink), honours }))
}

impl WpanNode {
    fn send(&mut self, now: u64, to: u16, handle: u32, len: u32, wants_ack: bool) {
        let mut request = Request::new(to, len);
        request.wants_ack = wants_ack;
        self.mac.request(Instant::from_nanos(now), request, Handle(handle));
    }

    fn honours(&self, wants_ack: bool) -> bool {
        self.honours[usize::from(wants_ack)]
    }

    fn receive(&mut self, now: u64, frame: &[u8], quality: u8, handle: u32) -> i32 {
        let taken = self.mac.handle_frame(Instant::from_nanos(now), frame, quality, Handle(handle));
        taken.map_or(-1, |len| len as i32)
    }

    fn switch(&mut self, now: u64, on: bool) {
        self.mac.switch(Instant::from_nanos(now), on);
    }

    fn handle_cca(&mut self, now: u64, idle: bool) {
        self.mac.handle_cca(Instant::from_nanos(now), idle);
    }

    fn handle_timeout(&mut self, now: u64) {
        self.mac.handle_timeout(Instant::from_nanos(now));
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
        let delivery = |kind, handle, wpan::wire::Header { from, to, sequence, .. }| WpanAction {
            from,
            to,
            number: sequence,
            ..of(kind, handle)
        };
        let none = Handle(0);
        match self.mac.poll_output() {
            None => WpanAction {
                time: self.mac.poll_timeout().map_or(u64::MAX, Instant::as_nanos),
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
            Some(Output::Done(handle, Fate::Delivered(header))) => {
                delivery(Kind::Deliver, handle, header)
            }
            Some(Output::DeliverCopy(handle, header)) => {
                delivery(Kind::DeliverCopy, handle, header)
            }
            Some(Output::BeaconLost) => of(Kind::BeaconLost, none),
            Some(Output::Done(handle, Fate::Dropped(loss))) => {
                WpanAction { number: loss as u8, ..of(Kind::Dropped, handle) }
            }
            Some(Output::Done(handle, _)) => of(Kind::PassedOn, handle),
            Some(_) => self.poll(buffer),
        }
    }

    fn ring(&self) -> i16 {
        self.mac.ring().map_or(-1, i16::from)
    }

    fn coupled_at(&self) -> u64 {
        self.mac.coupled_at().map_or(u64::MAX, Instant::as_nanos)
    }

    fn couples(&self) -> Vec<ffi::WpanCouple> {
        let convert = |htc::Couple { source, relay, hidden_from_source, hidden_from_relay }| {
            ffi::WpanCouple { source, relay, hidden_from_source, hidden_from_relay }
        };
        self.mac.known_couples().into_iter().map(convert).collect()
    }

    fn counters(&self, now: u64) -> Vec<Counter> {
        options::counters(self.mac.counters(Instant::from_nanos(now)))
    }
}
