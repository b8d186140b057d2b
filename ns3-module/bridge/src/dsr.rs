// SPDX-License-Identifier: GPL-2.0-or-later

//! DSR's inputs and outputs, in types that C++ shares. IPv4 addresses are in host order.

#![allow(clippy::ptr_arg)] // C++ passes a rust::Vec.

use multihop_core::Instant;
use multihop_core::dcf::{ConfigError, Handle};
use multihop_core::dsr::{
    self, AccessTime, Body, Envelope, Fate, Output, Settings, Token, metric, wire,
};
use multihop_core::settings::Declared;
use multihop_core::wifi::Rate;

use crate::ffi::{Bandwidth, Counter, DropReason, OptionValue};
use crate::{logger, mac, options};
use ffi::{DsrAction, DsrActionKind as Kind};

#[cxx::bridge(namespace = "ns3::multihop::ffi")]
mod ffi {
    #[derive(Default, Clone, Copy)]
    struct Envelope {
        source: u32,
        destination: u32,
        id: u16,
        ttl: u8,
    }

    enum DsrActionKind {
        /// No action is left. `time` is the next deadline, or the largest value if there is none.
        Wait,
        /// Send `ip` and `header` to the neighbour `address`, or to all if that is 0. After them
        /// comes the packet `handle` if `has_body`, and otherwise `padding` zeros.
        Send,
        /// The frame just received came from `address`.
        Heard,
        /// The node takes charge of `handle`, with `ip.ttl` left.
        Accepted,
        /// Pass `handle` up as `protocol`.
        Deliver,
        PassedOn,
        /// `handle` is given up for `reason`.
        Dropped,
        Ignored,
        /// Packets for `address` now take a route of `hops`.
        RouteChanged,
        /// `handle` has `ip` for its header, and not that of the request on which it came.
        Readdressed,
    }

    /// See `multihop_core::dsr::Output`. Fields that a kind does not use are zero.
    struct DsrAction {
        kind: DsrActionKind,
        ip: Envelope,
        address: u32,
        header: Vec<u8>,
        has_body: bool,
        handle: u32,
        padding: u32,
        rate: u32,
        has_token: bool,
        token: u32,
        protocol: u8,
        hops: u8,
        reason: String,
        time: u64,
    }

    /// What the settings ask of the MAC.
    #[derive(Default)]
    struct DsrNeeds {
        our_mac: bool,
        window: u64,
        elapsed_access: bool,
        keep_last: bool,
        promiscuous: bool,
        control_waits: bool,
    }

    unsafe extern "C++" {
        include!("multihop-bridge/src/lib.rs.h");
        type Bandwidth = crate::ffi::Bandwidth;
        type ConfigError = crate::ffi::ConfigError;
        type Counter = crate::ffi::Counter;
        type DropReason = crate::ffi::DropReason;
        type OptionValue = crate::ffi::OptionValue;
    }

    extern "Rust" {
        #[cxx_name = "CheckDsr"]
        fn check_dsr(options: &Vec<OptionValue>, needs: &mut DsrNeeds) -> ConfigError;
        #[cxx_name = "DsrProtocolNumber"]
        fn dsr_protocol_number() -> u8;

        type Dsr;
        #[cxx_name = "NewDsr"]
        fn new_dsr(
            options: &Vec<OptionValue>,
            address: u32,
            seed: u64,
            now: u64,
        ) -> Result<Box<Dsr>>;
        #[cxx_name = "Serve"]
        fn serve(self: &mut Dsr, address: u32);
        #[cxx_name = "BeginMeasuring"]
        fn begin_measuring(self: &mut Dsr, rate: u32);
        #[cxx_name = "SetMeasurements"]
        fn set_measurements(self: &mut Dsr, bandwidth: &Bandwidth, rate: u32);
        #[cxx_name = "Send"]
        fn send(self: &mut Dsr, now: u64, ip: Envelope, handle: u32, protocol: u8, len: u32);
        #[cxx_name = "Receive"]
        fn receive(self: &mut Dsr, now: u64, ip: Envelope, bytes: &[u8], len: u32, handle: u32);
        #[cxx_name = "Overhear"]
        fn overhear(self: &mut Dsr, now: u64, ip: Envelope, bytes: &[u8]);
        #[cxx_name = "HandleAck"]
        fn handle_ack(self: &mut Dsr, now: u64, token: u32);
        #[cxx_name = "HandleDrop"]
        fn handle_drop(self: &mut Dsr, now: u64, token: u32, reason: DropReason);
        #[cxx_name = "HandleTimeout"]
        fn handle_timeout(self: &mut Dsr, now: u64);
        #[cxx_name = "Poll"]
        fn poll(self: &mut Dsr) -> DsrAction;
        /// The routes to `destination`, the best first, each followed by a 0.
        #[cxx_name = "Routes"]
        fn routes(self: &mut Dsr, now: u64, destination: u32) -> Vec<u32>;
        #[cxx_name = "MaxHops"]
        fn max_hops(self: &Dsr) -> u8;
        #[cxx_name = "Counters"]
        fn counters(self: &Dsr) -> Vec<Counter>;
    }
}

pub(crate) struct Dsr(dsr::Dsr);

fn read(given: &[OptionValue]) -> Result<Settings, ConfigError> {
    let settings: Settings = options::read(Settings::SETTINGS, given)?.read();
    settings.validate().map(|()| settings)
}

fn dsr_protocol_number() -> u8 {
    wire::PROTOCOL
}

fn check_dsr(given: &Vec<OptionValue>, needs: &mut ffi::DsrNeeds) -> crate::ffi::ConfigError {
    options::report(read(given).map(|settings| {
        *needs = ffi::DsrNeeds {
            our_mac: metric::build(&settings).shape().needs_our_mac,
            window: settings.window.as_nanos(),
            elapsed_access: settings.access_time() == AccessTime::Elapsed,
            keep_last: settings.keep_last_aef,
            promiscuous: settings.is_promiscuous(),
            control_waits: settings.control_waits,
        }
    }))
}

fn new_dsr(
    given: &Vec<OptionValue>,
    address: u32,
    seed: u64,
    now: u64,
) -> Result<Box<Dsr>, ConfigError> {
    logger::install();
    let settings = read(given)?;
    dsr::Dsr::new(settings, address.into(), seed, Instant::from_nanos(now))
        .map(|it| Box::new(Dsr(it)))
}

impl From<ffi::Envelope> for Envelope {
    fn from(ffi::Envelope { source, destination, id, ttl }: ffi::Envelope) -> Self {
        Self { source: source.into(), destination: destination.into(), id, ttl }
    }
}

impl From<Envelope> for ffi::Envelope {
    fn from(Envelope { source, destination, id, ttl }: Envelope) -> Self {
        Self { source: source.into(), destination: destination.into(), id, ttl }
    }
}

fn data_rate(kbps: u32) -> Rate {
    Rate::nominal(if kbps > 0 { kbps } else { Rate::DSSS_1.kbps() })
}

impl Dsr {
    fn serve(&mut self, address: u32) {
        self.0.serve(address.into());
    }

    fn begin_measuring(&mut self, rate: u32) {
        self.0.begin_measuring(data_rate(rate));
    }

    fn set_measurements(&mut self, measured: &Bandwidth, rate: u32) {
        let mut bandwidth = multihop_core::dcf::Bandwidth::default();
        let b = &mut bandwidth;
        Bandwidth {
            busy: b.busy,
            idle: b.idle,
            load: b.load,
            access: b.access,
            free: b.free,
            aef: b.aef,
            capacity: b.capacity,
            retries: b.retries,
        } = *measured;
        self.0.set_measurements(bandwidth, data_rate(rate));
    }

    fn send(&mut self, now: u64, ip: ffi::Envelope, handle: u32, protocol: u8, len: u32) {
        self.0.send(
            Instant::from_nanos(now),
            ip.into(),
            Body { handle: Handle(handle), protocol, len },
        );
    }

    fn receive(&mut self, now: u64, ip: ffi::Envelope, bytes: &[u8], len: u32, handle: u32) {
        self.0.receive(Instant::from_nanos(now), ip.into(), bytes, len, Handle(handle));
    }

    fn overhear(&mut self, now: u64, ip: ffi::Envelope, bytes: &[u8]) {
        self.0.overhear(Instant::from_nanos(now), ip.into(), bytes);
    }

    fn handle_ack(&mut self, now: u64, token: u32) {
        self.0.handle_outcome(Instant::from_nanos(now), Token(token), Ok(()));
    }

    fn handle_drop(&mut self, now: u64, token: u32, reason: DropReason) {
        self.0.handle_outcome(
            Instant::from_nanos(now),
            Token(token),
            Err(mac::core_reason(reason)),
        );
    }

    fn handle_timeout(&mut self, now: u64) {
        self.0.handle_timeout(Instant::from_nanos(now));
    }

    fn poll(&mut self) -> DsrAction {
        let of = |kind, Handle(handle)| DsrAction {
            kind,
            ip: ffi::Envelope::default(),
            address: 0,
            header: Vec::new(),
            has_body: false,
            handle,
            padding: 0,
            rate: 0,
            has_token: false,
            token: 0,
            protocol: 0,
            hops: 0,
            reason: String::new(),
            time: 0,
        };
        let none = Handle(0);
        let Some(output) = self.0.poll_output() else {
            let time = self.0.poll_timeout().map_or(u64::MAX, Instant::as_nanos);
            return DsrAction { time, ..of(Kind::Wait, none) };
        };
        match output {
            Output::Transmit(frame) => DsrAction {
                ip: frame.ip.into(),
                address: frame.next_hop.map_or(0, u32::from),
                header: frame.header,
                has_body: frame.body.is_some(),
                padding: frame.padding,
                rate: frame.rate.map_or(0, Rate::kbps),
                has_token: frame.token.is_some(),
                token: frame.token.map_or(0, |token| token.0),
                ..of(Kind::Send, frame.body.unwrap_or(none))
            },
            Output::Heard(node) => DsrAction { address: node.into(), ..of(Kind::Heard, none) },
            Output::Accepted(handle, ttl) => DsrAction {
                ip: ffi::Envelope { ttl, ..Default::default() },
                ..of(Kind::Accepted, handle)
            },
            Output::Done(handle, Fate::Delivered(protocol)) => {
                DsrAction { protocol, ..of(Kind::Deliver, handle) }
            }
            Output::Done(handle, Fate::PassedOn) => of(Kind::PassedOn, handle),
            Output::Done(handle, Fate::Dropped(loss)) => {
                DsrAction { reason: loss.name().into(), ..of(Kind::Dropped, handle) }
            }
            Output::Done(handle, Fate::Ignored) => of(Kind::Ignored, handle),
            Output::RouteChanged(to, hops) => {
                DsrAction { address: to.into(), hops, ..of(Kind::RouteChanged, none) }
            }
            Output::Readdressed(handle, ip) => {
                DsrAction { ip: ip.into(), ..of(Kind::Readdressed, handle) }
            }
            _ => self.poll(),
        }
    }

    fn routes(&mut self, now: u64, destination: u32) -> Vec<u32> {
        let routes = self.0.routes(Instant::from_nanos(now), destination.into());
        routes.flat_map(|route| route.iter().copied().map(u32::from).chain([0])).collect()
    }

    fn max_hops(&self) -> u8 {
        self.0.max_hops().try_into().unwrap_or(u8::MAX)
    }

    fn counters(&self) -> Vec<Counter> {
        let ages = self.0.age_stats().into_iter().flat_map(|stats| stats.named());
        let routes = self.0.route_stats().named();
        options::counters(self.0.stats().named().into_iter().chain(routes).chain(ages))
    }
}
