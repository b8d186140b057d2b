// SPDX-License-Identifier: GPL-2.0-or-later

//! Path C's inputs and outputs, in types that C++ shares.

#![allow(clippy::ptr_arg)] // C++ passes a rust::Vec.

use multihop_core::Instant;
use multihop_core::dcf::{ConfigError, Handle};
use multihop_core::path_c::{Gateway, Output, Settings, Source, Table, wire};
use multihop_core::settings::Declared;

use crate::ffi::OptionValue;
use crate::{logger, options};
use ffi::{PathCAction, PathCActionKind as Kind};

#[cxx::bridge(namespace = "ns3::multihop::ffi")]
mod ffi {
    enum PathCActionKind {
        /// No action is left. `number` is the next deadline, or the largest value if there is none.
        Wait,
        /// Send `message` with the TTL `number`.
        Control,
        Pass,
        Policed,
        Refused,
        /// The gateway allows `number` bits a second.
        Granted,
    }

    /// See `multihop_core::path_c::Output`. For a packet, `number` is its handle.
    struct PathCAction {
        kind: PathCActionKind,
        number: u64,
        message: [u8; 28],
    }

    /// What a source asks for, and what carries its flow.
    struct PathCFlow {
        rate: u64,
        size: u16,
        is_tcp: bool,
        /// The highest TTL that the node's routing lets a packet set out with.
        hop_limit: u8,
    }

    unsafe extern "C++" {
        include!("multihop-bridge/src/lib.rs.h");
        type ConfigError = crate::ffi::ConfigError;
        type OptionValue = crate::ffi::OptionValue;
    }

    extern "Rust" {
        #[cxx_name = "CheckPathC"]
        fn check_path_c(options: &Vec<OptionValue>) -> ConfigError;
        #[cxx_name = "PathCPort"]
        fn path_c_port() -> u16;

        type PathCGateway;
        #[cxx_name = "NewPathCGateway"]
        fn new_gateway(options: &Vec<OptionValue>, measured: &[f64]) -> Result<Box<PathCGateway>>;
        /// Returns the answer, or nothing.
        #[cxx_name = "Receive"]
        fn receive(self: &mut PathCGateway, now: u64, flow: u64, ttl: u8, bytes: &[u8]) -> Vec<u8>;
        #[cxx_name = "Used"]
        fn used(self: &mut PathCGateway, now: u64) -> f64;

        type PathCSource;
        #[cxx_name = "NewPathCSource"]
        fn new_source(
            options: &Vec<OptionValue>,
            flow: PathCFlow,
            seed: u64,
        ) -> Result<Box<PathCSource>>;
        #[cxx_name = "Offer"]
        fn offer(self: &mut PathCSource, now: u64, handle: u32, len: u32);
        #[cxx_name = "Charge"]
        fn charge(self: &mut PathCSource, now: u64, len: u32);
        #[cxx_name = "SetBusy"]
        fn set_busy(self: &mut PathCSource, now: u64, is_busy: bool);
        #[cxx_name = "Receive"]
        fn receive(self: &mut PathCSource, now: u64, bytes: &[u8]);
        #[cxx_name = "HandleTimeout"]
        fn handle_timeout(self: &mut PathCSource, now: u64);
        #[cxx_name = "Stop"]
        fn stop(self: &mut PathCSource, now: u64);
        #[cxx_name = "Poll"]
        fn poll(self: &mut PathCSource) -> PathCAction;
    }
}

pub(crate) struct PathCGateway(Gateway);

pub(crate) struct PathCSource(Source);

fn read(given: &[OptionValue]) -> Result<Settings, ConfigError> {
    let settings: Settings = options::read(Settings::SETTINGS, given)?.read();
    settings.validate().map(|()| settings)
}

fn check_path_c(given: &Vec<OptionValue>) -> crate::ffi::ConfigError {
    options::report(read(given))
}

fn path_c_port() -> u16 {
    wire::PORT
}

fn new_gateway(
    given: &Vec<OptionValue>,
    measured: &[f64],
) -> Result<Box<PathCGateway>, ConfigError> {
    logger::install();
    let table = Table::new(read(given)?, measured.to_vec());
    Ok(Box::new(PathCGateway(Gateway::new(table))))
}

impl PathCGateway {
    fn receive(&mut self, now: u64, flow: u64, ttl: u8, bytes: &[u8]) -> Vec<u8> {
        self.0
            .receive(Instant::from_nanos(now), flow, ttl, bytes)
            .map(Vec::from)
            .unwrap_or_default()
    }

    fn used(&mut self, now: u64) -> f64 {
        self.0.used(Instant::from_nanos(now))
    }
}

fn new_source(
    given: &Vec<OptionValue>,
    flow: ffi::PathCFlow,
    seed: u64,
) -> Result<Box<PathCSource>, ConfigError> {
    logger::install();
    let source =
        Source::new(read(given)?, flow.rate, flow.size, seed).with_hop_limit(flow.hop_limit);
    Ok(Box::new(PathCSource(if flow.is_tcp { source.for_tcp() } else { source })))
}

impl PathCSource {
    fn offer(&mut self, now: u64, handle: u32, len: u32) {
        self.0.offer(Instant::from_nanos(now), Handle(handle), len);
    }

    fn charge(&mut self, now: u64, len: u32) {
        self.0.charge(Instant::from_nanos(now), len);
    }

    fn set_busy(&mut self, now: u64, is_busy: bool) {
        self.0.set_busy(Instant::from_nanos(now), is_busy);
    }

    fn receive(&mut self, now: u64, bytes: &[u8]) {
        self.0.receive(Instant::from_nanos(now), bytes);
    }

    fn handle_timeout(&mut self, now: u64) {
        self.0.handle_timeout(Instant::from_nanos(now));
    }

    fn stop(&mut self, now: u64) {
        self.0.stop(Instant::from_nanos(now));
    }

    fn poll(&mut self) -> PathCAction {
        let of = |kind, number| PathCAction { kind, number, message: [0; wire::LEN] };
        match self.0.poll_output() {
            None => of(Kind::Wait, self.0.poll_timeout().map_or(u64::MAX, Instant::as_nanos)),
            Some(Output::Control(message)) => {
                PathCAction { message, ..of(Kind::Control, self.0.ttl().into()) }
            }
            Some(Output::Pass(handle)) => of(Kind::Pass, handle.0.into()),
            Some(Output::Policed(handle)) => of(Kind::Policed, handle.0.into()),
            Some(Output::Refused(handle)) => of(Kind::Refused, handle.0.into()),
            Some(Output::Granted(rate)) => of(Kind::Granted, rate),
            Some(_) => self.poll(),
        }
    }
}
