//! RB-MAC and SMHP. With the thesis's 802.11b frames a round is 2171 microseconds: its 2170.2,
//! with the data frame rounded up as the standard requires.

mod common;

use common::*;
use multihop_core::Instant;
use multihop_core::dcf::Config;
use multihop_core::protocol::Protocol;
use multihop_core::testing::{Network, Topology, address};
use multihop_core::wifi::Standard;

const ROUND: f64 = 2171e-6;

fn saturated(protocol: &str, options: &[(&str, &str)], hops: usize) -> Network {
    let mut network = Network::builder(Topology::chain(hops)).protocol(protocol, options).build();
    network.saturate(0, hops, BODY);
    network
}

#[test]
fn the_steady_state_follows_the_thesis() {
    let mut network = saturated("smhp", &[CONFIGURED], 4);
    network.run_for(ms(100));
    let origin = sent(&network, 2, "RTS")[5].start;
    let expected = [
        (2, "RTS", 0, 272),
        (3, "CTS", 282, 530),
        (1, "S_CTS", 540, 788),
        (2, "DATA", 540, 1863),
        (3, "ACK", 1873, 2121),
        (0, "RTS", 2171, 2443),
        (3, "RTS", 2171, 2443),
    ];
    assert_eq!(script(&network, origin)[..7], expected);
    let s_cts = sent(&network, 1, "S_CTS")[5].tx.header;
    assert_eq!((s_cts.receiver, s_cts.duration), (address(0), us(1333)));
}

#[test]
fn on_its_802_11g_the_thesis_trace_holds_to_the_microsecond() {
    let mut network =
        Network::builder(Topology::chain(4)).protocol("smhp", &[]).configure(thesis_g).build();
    network.saturate(0, 4, BODY);
    network.run_for(ms(2000));
    let origin = sent(&network, 2, "RTS")[500].start;
    let expected = [
        (2, "RTS", 0.0, 232.0),
        (3, "CTS", 242.0, 462.0),
        (1, "S_CTS", 472.0, 692.0),
        (2, "DATA", 472.0, 894.2),
        (3, "ACK", 904.2, 1124.2),
        (3, "RTS", 1152.2, 1384.2),
        (0, "RTS", 1152.2, 1384.2),
    ];
    let frames = network.frames().iter().filter(|frame| frame.start >= origin);
    for (frame, (node, kind, start, end)) in frames.zip(expected) {
        // The source's times come through a Duration field, which holds whole microseconds.
        let slack = if node == 0 { 1.0 } else { 0.05 };
        let off = |at: Instant, micros: f64| ((at - origin).as_secs_f64() * 1e6 - micros).abs();
        assert_eq!((frame.from, name(frame)), (node, kind));
        assert!(off(frame.start, start) < slack && off(frame.end, end) < slack, "{frame:?}");
    }
}

#[test]
fn one_packet_arrives_every_three_rounds_at_any_length() {
    for hops in 3..=14 {
        let mut network = saturated("smhp", &[], hops);
        assert_near(packet_rate(&mut network, 3), 1.0 / (3.0 * ROUND), 0.003);
        let others = network.frames().iter().filter(|it| name(it) == "S_CTS" && it.from != 1);
        assert_eq!(others.count(), 0);
    }
}

#[test]
fn a_fixed_backoff_lengthens_each_round_by_itself() {
    let mut network = saturated("smhp", &[("relay_backoff", "fixed")], 7);
    assert_near(packet_rate(&mut network, 3), 1.0 / (3.0 * (ROUND + 200e-6)), 0.003);
}

#[test]
fn under_three_hops_or_without_s_cts_it_is_rb_mac() {
    for (hops, s_cts) in [(1, "true"), (2, "true"), (5, "false")] {
        let [smhp, rb_mac] =
            [saturated("smhp", &[("s_cts", s_cts)], hops), saturated("rb-mac", &[], hops)].map(
                |mut network| {
                    network.run_for(ms(500));
                    script(&network, Instant::ZERO)
                },
            );
        assert!(smhp.len() > 500);
        assert_eq!(smhp, rb_mac, "{hops} hops");
    }
}

#[test]
fn without_the_hold_the_source_is_seldom_in_step() {
    let in_step = |hold| {
        let mut network = saturated("smhp", &[("source_hold", hold), CONFIGURED], 5);
        network.run_for(ms(3000));
        let (source, third) = (sent(&network, 0, "RTS"), sent(&network, 3, "RTS"));
        let together = third.iter().filter(|rts| source.iter().any(|it| it.start == rts.start));
        together.count() as f64 / third.len() as f64
    };
    assert_eq!(in_step("true"), 1.0);
    assert!(in_step("false") < 0.3);
}

#[test]
fn a_source_that_gets_no_s_cts_contends_after_the_guard() {
    let mut network = Network::builder(Topology::chain(3))
        .protocol("smhp", &[CONFIGURED])
        .configure(|it| it.cw_min = 0)
        .build();
    network.lose(|frame, node| name(frame) == "RTS" && (frame.from, node) == (2, 1));
    network.saturate(0, 3, BODY);
    network.run_for(ms(20));
    // N0's NAV ends with N2's ACK to N1. The guard is DIFS, RTS, S_SIFS, S_CTS and a slot.
    let silence = sent(&network, 0, "RTS")[1].start - sent(&network, 2, "ACK")[0].end;
    assert_eq!(silence, us(858));
}

#[test]
fn the_hold_does_not_delay_a_broadcast() {
    let mut network = Network::builder(Topology::chain(3)).protocol("smhp", &[CONFIGURED]).build();
    network.lose(|frame, node| name(frame) == "RTS" && (frame.from, node) == (2, 1));
    network.send(0, 3, BODY);
    network.broadcast(0, 100);
    network.run_for(ms(20));
    let waited = sent(&network, 0, "DATA")[1].start - sent(&network, 2, "ACK")[0].end;
    assert!(waited <= us(50 + 31 * 20), "{waited}");
}

#[test]
fn an_rb_mac_relay_forwards_one_difs_after_its_ack() {
    let mut network = Network::builder(Topology::chain(2))
        .protocol("rb-mac", &[])
        .configure(|it| it.backoff_after_deferral = true)
        .build();
    network.saturate(0, 2, BODY);
    network.run_for(ms(1000));
    let requests = sent(&network, 1, "RTS");
    let acks = sent(&network, 1, "ACK");
    assert!(acks.len() > 150);
    for ack in &acks[..acks.len() - 1] {
        assert!(requests.iter().any(|rts| rts.start == ack.end + us(50)));
    }
}

#[test]
fn the_priority_lapses_if_nothing_is_queued() {
    let mut network = Network::builder(Topology::chain(1))
        .protocol("smhp", &[("relay_backoff", "fixed")])
        .build();
    network.send(0, 1, BODY);
    let origin = settle(&mut network);
    network.send(1, 0, BODY);
    network.run_for(ms(1));
    assert_eq!(script(&network, origin)[0], (1, "RTS", 50, 322));
}

#[test]
fn bad_options_are_refused_by_name() {
    let config = Config::new(address(0), Standard::B);
    let setting =
        |options| Protocol::find("smhp").unwrap().policy(options, &config).unwrap_err().setting;
    assert_eq!(setting(&[]), "rts_threshold");
    assert_eq!(setting(&[("s_cts", "false"), ("fast_recovery", "true")]), "rts_threshold");
    assert_eq!(setting(&[("s_cts", "false"), ("s_ack", "true")]), "s_ack");
    assert_eq!(setting(&[("s_cts", "false"), ("wide_interference", "true")]), "wide_interference");
    assert_eq!(setting(&[("relay_backoff", "none")]), "relay_backoff");
    assert_eq!(setting(&[("fixed_slots", "-1")]), "fixed_slots");
    assert_eq!(setting(&[("hold", "true")]), "hold");
}
