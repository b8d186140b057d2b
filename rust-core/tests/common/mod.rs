//! Helpers that read a run's frames as a script.

#![allow(dead_code)] // Each test file uses its own part.

pub(crate) mod dsr;
pub(crate) mod logs;
pub(crate) mod wpan;

use multihop_core::dcf::{Config, Packet, Policy, RetryRule, Station};
use multihop_core::testing::{Frame, Network};
use multihop_core::wifi::{Airtime, Kind, Rate, Standard};
use multihop_core::{Duration, Instant};

/// A body that makes the SMHP thesis's frame of 1554 bytes: 1323 us at 11 Mb/s.
pub(crate) const BODY: u32 = 1526;

pub(crate) fn us(micros: u64) -> Duration {
    Duration::from_micros(micros)
}

pub(crate) fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub(crate) fn name(frame: &Frame) -> &'static str {
    match (frame.tx.header.kind, frame.tx.header.marked) {
        (Kind::Rts { .. }, _) => "RTS",
        (Kind::Cts, false) => "CTS",
        (Kind::Cts, true) => "S_CTS",
        (Kind::Ack, false) => "ACK",
        (Kind::Ack, true) => "S_ACK",
        (Kind::Data { .. }, _) => "DATA",
    }
}

/// Each frame from `origin` on: sender, name, and start and end in microseconds after `origin`.
pub(crate) fn script(network: &Network, origin: Instant) -> Vec<(usize, &'static str, u64, u64)> {
    let micros = |at: Instant| (at - origin).ceil_micros();
    let frames = network.frames().iter().filter(|frame| frame.start >= origin);
    frames.map(|frame| (frame.from, name(frame), micros(frame.start), micros(frame.end))).collect()
}

/// The frames of one name from one node.
pub(crate) fn sent(network: &Network, node: usize, wanted: &str) -> Vec<Frame> {
    let frames = network.frames().iter().copied();
    frames.filter(|frame| frame.from == node && name(frame) == wanted).collect()
}

/// SMHP's roles from the start, for tests that count frames from there.
pub(crate) const CONFIGURED: (&str, &str) = ("roles", "configured");

/// The SMHP thesis's 802.11g, whose round is 1152.2 us.
pub(crate) fn thesis_g(config: &mut Config) {
    config.timing = Standard::G.timing();
    config.timing.airtime = Airtime::Thesis;
    config.retry_rule = RetryRule::Split;
    (config.data_rate, config.control_rate) = (Rate::OFDM_54, Rate::OFDM_6);
    config.basic_rates = [Rate::OFDM_6].into_iter().collect();
}

/// A body that makes the 2HCR thesis's frame of 2000 us at 1 Mb/s, without a shim.
pub(crate) const SHORT_BODY: u32 = 198;

/// That thesis's radio: everything at 1 Mb/s.
pub(crate) fn one_megabit(config: &mut Config) {
    (config.data_rate, config.control_rate) = (Rate::DSSS_1, Rate::DSSS_1);
    config.basic_rates = Default::default();
}

/// Lets the backoffs that stations draw at start run out.
pub(crate) fn settle(network: &mut Network) -> Instant {
    network.run_for(ms(100));
    network.now()
}

/// Packets delivered per second, after a second of warm-up.
pub(crate) fn packet_rate(network: &mut Network, seconds: u64) -> f64 {
    network.run_for(Duration::from_secs(1));
    let before = network.delivered();
    network.run_for(Duration::from_secs(seconds));
    (network.delivered() - before) as f64 / seconds as f64
}

#[track_caller]
pub(crate) fn assert_near(measured: f64, expected: f64, share: f64) {
    assert!(
        (measured / expected - 1.0).abs() <= share,
        "{measured} is not within {share} of {expected}"
    );
}

/// Gives each new packet a set backoff, so that a test can name exact times.
#[derive(Debug)]
pub(crate) struct SetBackoff(pub(crate) u32);

impl Policy for SetBackoff {
    fn on_enqueue(&mut self, station: &mut Station, _: &Packet) {
        station.set_backoff(self.0);
    }
}
