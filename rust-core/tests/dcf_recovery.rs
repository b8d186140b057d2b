//! Failures, the queue, and radios that go away.

mod common;

use common::*;
use multihop_core::dcf::{Channel, Config, DropReason, PhyEvent, RetryRule};
use multihop_core::testing::{Fate, Network, Topology, address};
use multihop_core::wifi::{Kind, Standard};

fn link() -> Network {
    Network::builder(Topology::chain(1)).build()
}

fn fates(network: &Network) -> Vec<Option<DropReason>> {
    let reason = |fate| if let Some(Fate::Dropped(reason)) = fate { Some(reason) } else { None };
    network.trips().iter().map(|trip| reason(trip.fate)).collect()
}

#[test]
fn the_window_doubles_with_each_failure_up_to_its_limit() {
    let mut network = Network::builder(Topology::chain(1))
        .configure(|it| it.retry_rule = RetryRule::Split)
        .build();
    network.lose(|_, _| true);
    let mut largest = [0; 6];
    for packet in 0..300 {
        network.send(0, 1, BODY);
        network.run_for(ms(200));
        let attempts = &sent(&network, 0, "DATA")[7 * packet..];
        assert_eq!(attempts.len(), 7);
        for (largest, pair) in largest.iter_mut().zip(attempts.windows(2)) {
            // The timeout is SIFS, a slot and a PHY header; DIFS follows.
            let wait = (pair[1].start - pair[0].end).ceil_micros() - 222 - 50;
            assert_eq!(wait % 20, 0);
            *largest = (wait / 20).max(*largest);
        }
    }
    for (largest, window) in largest.into_iter().zip([63, 127, 255, 511, 1023, 1023]) {
        assert!(largest <= window && largest > window * 9 / 10, "{largest} of {window}");
    }
    assert_eq!(fates(&network), [Some(DropReason::RetryLimit); 300]);
}

#[test]
fn a_packet_gets_seven_attempts_or_by_the_split_rule_four_after_a_cts() {
    use RetryRule::{Single, Split};
    for (rule, lost, rts, data) in
        [(Split, "RTS", 7, 0), (Split, "CTS", 7, 0), (Split, "DATA", 4, 4), (Single, "DATA", 7, 7)]
    {
        let mut network = Network::builder(Topology::chain(1))
            .rts(true)
            .configure(|it| it.retry_rule = rule)
            .build();
        network.lose(move |frame, _| name(frame) == lost);
        network.send(0, 1, BODY);
        network.run_for(ms(500));
        assert_eq!((sent(&network, 0, "RTS").len(), sent(&network, 0, "DATA").len()), (rts, data));
        assert_eq!(fates(&network), [Some(DropReason::RetryLimit)]);
    }
}

#[test]
fn a_retry_after_a_lost_ack_is_acknowledged_but_not_delivered_again() {
    let mut network = link();
    let mut acks = 0;
    network.lose(move |frame, _| {
        acks += u32::from(name(frame) == "ACK");
        name(frame) == "ACK" && acks == 1
    });
    network.send(0, 1, BODY);
    network.send(0, 1, BODY);
    network.run_for(ms(50));
    let kinds: Vec<_> = sent(&network, 0, "DATA").iter().map(|it| it.tx.header.kind).collect();
    let data = |sequence, retry| Kind::Data { transmitter: address(0), sequence, retry };
    assert_eq!(kinds, [data(0, false), data(0, true), data(1, false)]);
    assert_eq!(sent(&network, 1, "ACK").len(), 3);
    assert!(network.trips().iter().all(|trip| trip.received_by == [1]));
    let now = network.now();
    assert_eq!(network.mac(1).stats(now).duplicates, 1);
}

#[test]
fn sequence_numbers_wrap_without_loss() {
    let mut network = link();
    network.saturate(0, 1, 8);
    network.run_for(ms(4000));
    assert!(network.delivered() > 4200);
    assert!(network.trips().len() - network.delivered() <= 2);
}

#[test]
fn a_broadcast_goes_once_at_its_own_rate_with_no_handshake() {
    let mut network = Network::builder(Topology::cell(3)).rts(true).build();
    let origin = settle(&mut network);
    network.broadcast(1, 100);
    network.run_for(ms(50));
    assert_eq!(script(&network, origin), [(1, "DATA", 50, 50 + 192 + 8 * 128)]);
    assert_eq!(network.frames()[0].tx.header.duration, us(0));
    assert_eq!(network.trips()[0].received_by, [0, 2]);
}

#[test]
fn a_full_queue_drops_the_newest_packet() {
    let mut network =
        Network::builder(Topology::chain(1)).configure(|it| it.queue_limit = 2).build();
    (0..3).for_each(|_| network.send(0, 1, BODY));
    network.run_for(ms(50));
    assert_eq!(fates(&network), [None, None, Some(DropReason::QueueFull)]);
    assert_eq!(network.delivered(), 2);
}

#[test]
fn a_packet_that_has_waited_too_long_is_dropped_but_never_in_mid_exchange() {
    let mut network = Network::builder(Topology::chain(1))
        .configure(|it| it.queue_lifetime = Some(ms(1)))
        .build();
    settle(&mut network);
    network.send(0, 1, BODY);
    network.send(0, 1, BODY);
    network.run_for(us(1500));
    network.send(0, 1, BODY);
    network.run_for(ms(50));
    assert_eq!(fates(&network), [None, Some(DropReason::Expired), None]);
    assert_eq!(network.delivered(), 2);
}

#[test]
fn a_body_longer_than_an_msdu_is_refused() {
    let mut network = link();
    network.send(0, 1, 2304);
    network.send(0, 1, 2305);
    assert_eq!(fates(&network), [None, Some(DropReason::TooLong)]);
}

#[test]
fn packets_wait_while_the_radio_sleeps_and_are_dropped_when_it_is_off() {
    for (event, fate) in [(PhyEvent::Sleep, None), (PhyEvent::Off, Some(DropReason::RadioOff))] {
        let mut network = link();
        network.send(0, 1, BODY);
        network.inject(0, Channel(0), event);
        network.send(0, 1, BODY);
        network.run_for(ms(50));
        assert!(network.frames().is_empty());
        network.inject(0, Channel(0), PhyEvent::Wake);
        network.send(0, 1, BODY);
        network.run_for(ms(50));
        assert_eq!(fates(&network), [fate, fate, None]);
        assert!(network.trips().iter().all(|trip| trip.fate.is_some()));
    }
}

#[test]
fn a_retune_cancels_a_pending_ack() {
    let mut network = link();
    let origin = settle(&mut network);
    network.send(0, 1, BODY);
    network.run_for(us(1375));
    network.inject(1, Channel(0), PhyEvent::Retune(us(250)));
    network.run_for(ms(50));
    let names: Vec<_> = script(&network, origin).iter().map(|frame| frame.1).collect();
    assert_eq!(names, ["DATA", "DATA", "ACK"]);
}

#[test]
fn a_reception_that_the_phy_abandons_does_not_stall_the_sender() {
    let mut network = link();
    network.lose(|frame, _| matches!(frame.tx.header.kind, Kind::Data { retry: false, .. }));
    settle(&mut network);
    network.send(0, 1, BODY);
    network.run_for(us(1400));
    network.inject(0, Channel(0), PhyEvent::RxStart(us(500)));
    network.run_for(ms(50));
    assert_eq!(network.delivered(), 1);
}

#[test]
fn settings_that_cannot_work_are_refused_by_name() {
    let problem = |change: fn(&mut Config)| {
        let mut config = Config::new(address(0), Standard::B);
        change(&mut config);
        config.validate().unwrap_err().to_string()
    };
    assert_eq!(problem(|it| it.cw_max = 15), "cw_min must be from 0 to 15, not 31");
    assert_eq!(problem(|it| it.timing.slot = us(0)), "slot must be from 1us to 1000us, not 0us");
    assert!(problem(|it| it.queue_limit = 0).starts_with("queue_limit must be from 1"));
    assert!(problem(|it| it.long_retry_limit = 0).starts_with("long_retry_limit"));
    assert!(problem(|it| it.channels = 0).starts_with("channels"));
}
