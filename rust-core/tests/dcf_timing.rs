//! Who sends when. The times are worked out from 802.11b: slot 20, SIFS 10, DIFS 50, EIFS 364,
//! RTS 272 and CTS or ACK 248 at 2 Mb/s, and DATA 1323 microseconds.

mod common;

use common::*;
use multihop_core::dcf::{Channel, PhyEvent};
use multihop_core::testing::{Network, Topology};

#[test]
fn a_packet_on_an_idle_medium_goes_after_difs() {
    let mut network = Network::builder(Topology::chain(1)).build();
    let origin = settle(&mut network);
    network.send(0, 1, BODY);
    network.run_for(ms(10));
    assert_eq!(script(&network, origin), [(0, "DATA", 50, 1373), (1, "ACK", 1383, 1631)]);
}

#[test]
fn the_handshake_has_sifs_gaps_and_durations_that_end_together() {
    let mut network = Network::builder(Topology::chain(1)).rts(true).build();
    let origin = settle(&mut network);
    network.send(0, 1, BODY);
    network.run_for(ms(10));
    let expected =
        [(0, "RTS", 50, 322), (1, "CTS", 332, 580), (0, "DATA", 590, 1913), (1, "ACK", 1923, 2171)];
    assert_eq!(script(&network, origin), expected);
    for frame in network.frames() {
        assert_eq!(frame.end + frame.tx.header.duration, origin + us(2171));
    }
}

#[test]
fn only_frames_longer_than_the_threshold_use_rts() {
    let mut network =
        Network::builder(Topology::chain(1)).configure(|it| it.rts_threshold = 128).build();
    network.send(0, 1, 100);
    network.run_for(ms(10));
    assert_eq!(sent(&network, 0, "RTS").len(), 0);
    network.send(0, 1, 101);
    network.run_for(ms(10));
    assert_eq!(sent(&network, 0, "RTS").len(), 1);
}

#[test]
fn a_backoff_freezes_while_the_medium_is_busy() {
    let mut network = Network::builder(Topology::cell(3))
        .policy(|node, _| Box::new(SetBackoff(if node == 0 { 3 } else { 10 })))
        .build();
    let origin = settle(&mut network);
    network.send(0, 2, BODY);
    network.send(1, 2, BODY);
    network.run_for(ms(10));
    let script = script(&network, origin);
    assert_eq!(script[..2], [(0, "DATA", 60, 1383), (2, "ACK", 1393, 1641)]);
    // DIFS, and the seven slots that were left.
    assert_eq!(script[2], (1, "DATA", 1641 + 50 + 7 * 20, 1831 + 1323));
}

#[test]
fn a_slot_that_is_cut_short_does_not_count() {
    let mut network =
        Network::builder(Topology::chain(1)).policy(|_, _| Box::new(SetBackoff(5))).build();
    let origin = settle(&mut network);
    network.send(0, 1, BODY);
    network.run_for(us(59));
    network.inject(0, Channel(0), PhyEvent::Carrier(us(100)));
    network.run_for(ms(10));
    assert_eq!(script(&network, origin)[0].2, 159 + 50 + 3 * 20);
}

#[test]
fn each_transmission_is_followed_by_a_backoff_from_the_smallest_window() {
    let mut network = Network::builder(Topology::chain(1)).build();
    let mut seen = [false; 32];
    for _ in 0..400 {
        settle(&mut network);
        network.send(0, 1, BODY);
        // The queue is empty for a moment after the ACK, so only a post-backoff can delay this.
        network.run_for(us(1631));
        let ack_end = network.now();
        network.send(0, 1, BODY);
        network.run_for(ms(1));
        let wait = script(&network, ack_end)[0].2 - 50;
        assert_eq!(wait % 20, 0);
        seen[wait as usize / 20] = true;
    }
    assert_eq!(seen, [true; 32]);
}

#[test]
fn a_hidden_sender_keeps_quiet_for_the_nav_of_a_cts() {
    let mut network = Network::builder(Topology::chain(2))
        .rts(true)
        .policy(|_, _| Box::new(SetBackoff(0)))
        .build();
    let origin = settle(&mut network);
    network.send(0, 1, BODY);
    network.run_for(us(700));
    network.send(2, 1, BODY);
    network.run_for(ms(10));
    assert_eq!(script(&network, origin)[3..5], [(1, "ACK", 1873, 2121), (2, "RTS", 2171, 2443)]);
}

#[test]
fn a_station_under_nav_does_not_answer_an_rts() {
    let mut network = Network::builder(Topology::chain(3)).rts(true).build();
    let origin = settle(&mut network);
    network.send(0, 1, BODY);
    network.run_for(us(700));
    network.send(3, 2, BODY);
    network.run_for(ms(50));
    assert_eq!(sent(&network, 3, "RTS")[0].start, origin + us(750));
    assert!(sent(&network, 2, "CTS")[0].start > origin + us(2171));
    assert_eq!(network.delivered(), 2);
}

#[test]
fn the_nav_of_an_unanswered_rts_lapses() {
    // Node 2 is out of everyone's range.
    let topology = Topology::disc(&[(0.0, 0.0), (1.0, 0.0), (9.0, 0.0)], 1.5, 1.5);
    let mut network = Network::builder(topology)
        .rts(true)
        .configure(|it| it.short_retry_limit = 1)
        .policy(|_, _| Box::new(SetBackoff(0)))
        .build();
    let origin = settle(&mut network);
    network.send(0, 2, BODY);
    network.run_for(us(100));
    network.send(1, 0, BODY);
    network.run_for(ms(10));
    // Two SIFS, a CTS, a PHY header and two slots; then DIFS.
    assert_eq!(script(&network, origin)[1].2, 272 + (20 + 248 + 192 + 40) + 50);
}

#[test]
fn a_damaged_frame_brings_eifs_and_an_intact_one_ends_it() {
    let wait_after = |damaged: &'static [&'static str]| {
        let mut network =
            Network::builder(Topology::cell(3)).policy(|_, _| Box::new(SetBackoff(0))).build();
        network.lose(move |frame, node| node == 2 && damaged.contains(&name(frame)));
        settle(&mut network);
        network.send(0, 1, BODY);
        network.run_for(us(100));
        network.send(2, 0, BODY);
        network.run_for(ms(3));
        (sent(&network, 2, "DATA")[0].start - sent(&network, 1, "ACK")[0].end).ceil_micros()
    };
    assert_eq!(wait_after(&["ACK"]), 364);
    assert_eq!(wait_after(&["DATA"]), 50);
}

#[test]
fn eifs_does_not_delay_an_ack() {
    let mut network = Network::builder(Topology::chain(1)).build();
    let origin = settle(&mut network);
    network.inject(1, Channel(0), PhyEvent::RxError);
    network.send(0, 1, BODY);
    network.run_for(ms(10));
    assert_eq!(script(&network, origin)[1], (1, "ACK", 1383, 1631));
}

#[test]
fn a_frame_that_is_only_sensed_defers_access_but_sets_no_nav() {
    let topology = Topology::disc(&[(-1.0, 0.0), (0.0, 0.0), (2.0, 0.0), (3.0, 0.0)], 1.5, 2.5);
    let mut network = Network::builder(topology).policy(|_, _| Box::new(SetBackoff(0))).build();
    let origin = settle(&mut network);
    network.send(1, 0, BODY);
    network.run_for(us(100));
    network.send(2, 3, BODY);
    network.run_for(ms(2));
    assert_eq!(sent(&network, 2, "DATA")[0].start, origin + us(1323 + 50));
}

#[test]
fn a_relay_backs_off_after_its_ack_only_by_the_standards_rule() {
    let waits = |standard| {
        let mut network = Network::builder(Topology::chain(2))
            .configure(|it| it.backoff_after_deferral = standard)
            .build();
        for _ in 0..50 {
            settle(&mut network);
            network.send(0, 2, BODY);
        }
        let forwarded = sent(&network, 1, "DATA").into_iter().zip(sent(&network, 1, "ACK"));
        forwarded.map(|(data, ack)| (data.start - ack.end).ceil_micros()).collect::<Vec<_>>()
    };
    assert_eq!(waits(false), [50; 49]);
    let mean = waits(true).iter().sum::<u64>() as f64 / 49.0;
    assert_near(mean, 50.0 + 15.5 * 20.0, 0.2);
}
