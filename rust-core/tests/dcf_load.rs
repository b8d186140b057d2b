//! Saturated networks against formulas, and the extension points that other protocols need.

mod common;

use common::*;
use multihop_core::dcf::{Access, Channel, Packet, PhyEvent, Policy, Station};
use multihop_core::testing::{Network, Topology};
use multihop_core::wifi::{Rate, RateSet};

/// Packets per second by G. Bianchi's model (IEEE JSAC 18(3), 2000), for windows of 32 to 1024.
fn bianchi(stations: i32, success_us: f64, collision_us: f64) -> f64 {
    let mut tau: f64 = 0.05;
    for _ in 0..1000 {
        let p = 1.0 - (1.0 - tau).powi(stations - 1);
        let doubling: f64 = (0..5).map(|stage| (2.0 * p).powi(stage)).sum();
        tau = (tau + 2.0 / (33.0 + p * 32.0 * doubling)) / 2.0;
    }
    let idle = (1.0 - tau).powi(stations);
    let success = f64::from(stations) * tau * (1.0 - tau).powi(stations - 1);
    1e6 * success / (idle * 20.0 + success * success_us + (1.0 - idle - success) * collision_us)
}

#[test]
fn a_cell_carries_what_bianchis_model_gives() {
    for (rts, success, collision) in [(false, 1631.0, 1373.0), (true, 2171.0, 322.0)] {
        for stations in [1, 2, 5, 10, 20] {
            let mut network = Network::builder(Topology::cell(stations + 1)).rts(rts).build();
            (1..=stations).for_each(|node| network.saturate(node, 0, BODY));
            let expected = bianchi(stations as i32, success, collision);
            assert_near(packet_rate(&mut network, 10), expected, 0.02);
        }
    }
}

#[test]
fn a_saturated_link_splits_its_time_between_load_and_access() {
    let mut network = Network::builder(Topology::chain(1))
        .configure(|it| (it.data_rate, it.basic_rates) = (Rate::DSSS_1, RateSet::default()))
        .build();
    network.saturate(0, 1, 512 + 36);
    network.run_for(ms(10_000));
    let now = network.now();
    let stats = network.mac(0).stats(now);
    // DATA 4800, SIFS 10 and ACK 304 microseconds, for DIFS and 15.5 slots of access.
    assert_near(stats.load.as_secs_f64(), 10.0 * 5114.0 / 5474.0, 0.002);
    assert_near(stats.access.as_secs_f64(), 10.0 * 360.0 / 5474.0, 0.03);
    // The sender has no NAV of its own, so its SIFS is idle.
    assert_near(stats.busy.as_secs_f64(), 10.0 * 5104.0 / 5474.0, 0.002);
    let receiver = network.mac(1).stats(now);
    assert_eq!((receiver.load, receiver.access), (us(0), us(0)));
}

/// Short packets go after PIFS, with RTS/CTS and no backoff.
#[derive(Debug)]
struct Urgent;

impl Policy for Urgent {
    fn access(&mut self, packet: &Packet, mut access: Access) -> Access {
        if packet.len < 100 {
            (access.ifs, access.cw_min, access.rts) = (us(30), 0, true);
        }
        access
    }
}

#[test]
fn a_policy_sets_how_each_packet_contends() {
    let mut network = Network::builder(Topology::chain(1)).policy(|_, _| Box::new(Urgent)).build();
    let origin = settle(&mut network);
    network.send(0, 1, BODY);
    network.send(0, 1, 50);
    network.run_for(ms(10));
    let script = script(&network, origin);
    assert_eq!((script[0].1, script[2]), ("DATA", (0, "RTS", 1631 + 30, 1661 + 272)));
}

#[derive(Debug)]
struct HighestChannel;

impl Policy for HighestChannel {
    fn select_channel(&mut self, _: &mut Station, available: &[Channel]) -> Channel {
        available[available.len() - 1]
    }
}

#[test]
fn a_policy_chooses_among_the_channels_that_are_available() {
    let mut network = Network::builder(Topology::chain(1))
        .configure(|it| it.channels = 2)
        .policy(|_, _| Box::new(HighestChannel))
        .build();
    network.send(0, 1, BODY);
    let origin = settle(&mut network);
    network.inject(0, Channel(1), PhyEvent::Carrier(ms(50)));
    network.send(0, 1, BODY);
    network.run_for(ms(10));
    let channels: Vec<_> = network.frames().iter().map(|frame| frame.tx.channel.0).collect();
    assert_eq!(channels, [1, 1, 0, 0]);
    assert_eq!(script(&network, origin)[0], (0, "DATA", 50, 1373));
}
