// SPDX-License-Identifier: GPL-2.0-or-later

//! CSMA/CA, the superframe and the data service, against IEEE 802.15.4-2006.

mod common;

use common::ms;
use common::wpan::{SIZE, disc, line, load, pan, total};
use multihop_core::htc::{Config, Fate, Loss, Mac, Request, SINK, Scheme, Settings};
use multihop_core::wpan::wire::{Header, Kind};
use multihop_core::{Duration, Instant};

const PLAIN: (&str, &str) = ("silencing", "off");
const SLOT: u64 = 320_000;

#[test]
fn a_data_header_has_the_standards_layout() {
    let bytes = [0x61, 0x88, 7, 0x34, 0x12, 0, 0, 2, 1, 0xaa];
    let header = Header {
        kind: Kind::Data,
        pending: false,
        ack_request: true,
        sequence: 7,
        pan: 0x1234,
        to: 0,
        from: 0x102,
    };
    assert_eq!(Header::parse(&bytes), Some((header, &[0xaa][..])));
    assert_eq!(*header.emit(&[0xaa]), bytes);
    // The frame version, beyond aMaxMACSafePayloadSize.
    assert_eq!([102, 103].map(|len| header.emit_before(&[], len)[1] >> 4 & 3), [0, 1]);
    assert_eq!(*Header { kind: Kind::Ack, ack_request: false, ..header }.emit(&[]), [2, 0, 7]);
    assert!((0..9).all(|len| Header::parse(&bytes[..len]).is_none()));
}

#[test]
fn a_lone_sender_backs_off_0_to_7_slots_and_assesses_twice() {
    let mut net = pan(&line(1), &[PLAIN, ("sleep", "false")]);
    let arrival = |packet: u64| Instant::from_nanos((packet + 1) * 50 * SLOT);
    (0..400).for_each(|packet| net.send_at(arrival(packet), 1, SIZE));
    net.run_for(ms(7_000));
    let mut waits: Vec<_> =
        net.data().zip(0..).map(|(frame, n)| (frame.start - arrival(n)).as_nanos()).collect();
    waits.sort();
    waits.dedup();
    assert_eq!(waits, (2..=9).map(|slots| slots * SLOT).collect::<Vec<_>>());
    let [data, ack] = &net.frames()[..2] else { unreachable!() };
    assert_eq!(
        [data.end - data.start, ack.start - data.end, ack.end - ack.start],
        [1600, 192, 352].map(Duration::from_micros)
    );
    // The model's delay at no load is 10.5 slots.
    let delay = total(&net, "hop_delay_ns") as f64 / total(&net, "hops") as f64 / SLOT as f64;
    assert!((delay - 10.5).abs() < 0.35, "{delay}");
}

#[test]
fn each_kind_of_retry_makes_its_attempts() {
    for (retries, attempts, fate) in [
        ("ack", 4, Fate::Dropped(Loss::RetryLimit)),
        ("oracle", 4, Fate::Dropped(Loss::RetryLimit)),
        ("none", 1, Fate::PassedOn),
    ] {
        let mut net = pan(&line(1), &[PLAIN, ("retries", retries)]);
        net.lose(|_, _| true);
        net.send_at(Instant::ZERO, 1, SIZE);
        net.run_for(ms(200));
        assert_eq!((net.frames().len(), net.fates()[0].2), (attempts, fate), "{retries}");
    }
}

#[test]
fn a_lost_ack_delivers_once() {
    let mut net = pan(&line(1), &[PLAIN]);
    net.lose(|frame, _| frame.number == 1);
    net.send_at(Instant::ZERO, 1, SIZE);
    net.run_for(ms(200));
    assert_eq!((net.data().count(), net.delivered(), total(&net, "duplicates")), (2, 1, 1));
}

#[test]
fn a_busy_channel_ends_in_an_access_failure_after_six_backoffs() {
    let mut net = pan(&line(1), &[PLAIN]);
    let node = net.node_mut(1);
    node.send(Instant::ZERO, SINK, multihop_core::dcf::Handle(0), 33);
    let mut last = Instant::ZERO;
    while let Some(now) = node.poll_timeout() {
        node.handle_timeout(now);
        node.handle_cca(now, false);
        last = now;
    }
    let stats = node.stats(last);
    assert_eq!((stats.cca1, stats.cca1_busy, stats.cca2, stats.channel_access), (6, 6, 0, 1));
}

#[test]
fn nothing_is_sent_outside_the_active_period_and_a_late_packet_goes_in_the_next() {
    for beacons in ["true", "false"] {
        let options = [
            ("beacon_order", "3"),
            ("superframe_order", "1"),
            ("beacons", beacons),
            ("handshake", "false"),
        ];
        let mut net = pan(&disc(20, 2.0, 3), &options);
        load(&mut net, 2.0, ms(5_000), 1);
        net.run_for(ms(8_000));
        let phase = |time: Instant| (time.as_nanos() - SLOT) % (384 * SLOT);
        assert!(
            net.delivered() > 50
                && net
                    .frames()
                    .iter()
                    .all(|it| phase(it.start) < phase(it.end) && phase(it.end) <= 96 * SLOT)
        );
        let starts: Vec<_> = net
            .frames()
            .iter()
            .filter(|it| it.header().kind == Kind::Beacon)
            .map(|it| phase(it.start))
            .collect();
        assert_eq!(starts, vec![0; if beacons == "true" { 66 } else { 0 }]);
        let on = net.node(0).stats(net.now()).radio_on_ns as f64 / 8e9;
        assert!((on - 0.25).abs() < 0.01, "{on}");

        let mut net = pan(&line(1), &options);
        net.send_at(Instant::from_nanos(200 * SLOT), 1, SIZE);
        net.run_for(ms(200));
        assert!((385 * SLOT..410 * SLOT).contains(&net.data().next().unwrap().start.as_nanos()));
    }
}

#[test]
fn with_beacons_a_neighbour_of_the_sink_waits_for_its_first() {
    let mut net = pan(&line(1), &[PLAIN, ("beacons", "true")]);
    net.lose(|frame, _| frame.number == 0);
    net.send_at(Instant::ZERO, 1, SIZE);
    net.run_for(ms(300));
    let kinds: Vec<_> = net.frames().iter().map(|frame| frame.header().kind).collect();
    assert_eq!(kinds, [Kind::Beacon, Kind::Beacon, Kind::Data, Kind::Ack]);
}

#[test]
fn after_four_missed_beacons_a_node_waits_for_the_next() {
    // Beacons are 245.76 ms apart. Those numbered 1 to `missed` are lost.
    for (missed, most, waits) in [(3, "4", false), (4, "4", true), (4, "0", false)] {
        let mut net = pan(&line(1), &[PLAIN, ("beacons", "true"), ("max_lost_beacons", most)]);
        net.lose(move |frame, _| {
            frame.header().kind == Kind::Beacon && (1..=missed).contains(&frame.header().sequence)
        });
        net.send_at(Instant::ZERO + ms(1_000), 1, SIZE);
        net.run_for(ms(1_200));
        let noticed = net.node(1).counters(net.now()).contains(&("beacon_losses", 1));
        assert_eq!((net.delivered() == 0, noticed), (waits, waits), "{missed} of {most}");
        net.run_for(ms(100));
        assert_eq!(net.delivered(), 1);
    }
}

#[test]
fn unslotted_a_sender_counts_from_its_packet_and_assesses_once() {
    let mut net = pan(&line(1), &[PLAIN, ("access", "unslotted"), ("sleep", "false")]);
    let arrival = |packet: u64| Instant::from_nanos((packet + 1) * 10_001_700);
    (0..200).for_each(|packet| net.send_at(arrival(packet), 1, SIZE));
    net.run_for(ms(2_100));
    let mut waits: Vec<_> =
        net.data().zip(0..).map(|(frame, n)| (frame.start - arrival(n)).as_nanos()).collect();
    waits.sort();
    waits.dedup();
    // 0 to 7 backoff periods, and then 8 symbols of assessment and 12 of turnaround.
    assert_eq!(waits, (1..=8).map(|slots| slots * SLOT).collect::<Vec<_>>());
    assert_eq!([total(&net, "cca1"), total(&net, "cca2")], [200, 0]);
}

#[test]
fn unslotted_a_frame_of_up_to_18_bytes_is_followed_by_the_short_space() {
    for retries in ["ack", "none"] {
        for (payload, symbols) in [(7, 12), (8, 40)] {
            let options = [
                PLAIN,
                ("access", "unslotted"),
                ("min_be", "0"),
                ("sleep", "false"),
                ("retries", retries),
            ];
            let mut net = pan(&line(1), &options);
            (0..2).for_each(|_| net.send_at(Instant::ZERO + ms(1), 1, payload));
            net.run_for(ms(20));
            let second = net.data().nth(1).unwrap();
            let gap = second.start - net.frames()[second.number - 1].end;
            assert_eq!(gap, Duration::from_micros(16 * (symbols + 8 + 12)), "{retries}");
        }
    }
}

#[test]
fn unslotted_access_is_refused_where_slots_are_needed() {
    for (scheme, other) in [
        (Scheme::Htc, ("beacons", "true")),
        (Scheme::Htc, ("superframe_order", "3")),
        (Scheme::HName, ("beacons", "false")),
    ] {
        let settings = Settings::parse(&[("access", "unslotted"), other]).unwrap();
        assert_eq!(Config::new(scheme, 1).check(&settings).unwrap_err().setting, "access");
    }
}

#[test]
fn a_request_decides_about_acks_on_every_hop() {
    for (wants_ack, frames) in [(true, 4), (false, 2)] {
        let mut net = pan(&line(2), &[PLAIN, ("retries", "requested")]);
        let mut request = Request::new(SINK, SIZE);
        request.wants_ack = wants_ack;
        net.request_at(Instant::ZERO, 2, request);
        net.run_for(ms(100));
        assert_eq!((net.frames().len(), net.delivered()), (frames, 1));
    }
}

#[test]
fn two_more_bytes_tell_the_sink_which_sensor_reported() {
    for (name_origin, from, len) in [("false", 1, 44), ("true", 3, 46)] {
        let mut net = pan(&line(3), &[PLAIN, ("name_origin", name_origin)]);
        net.send_at(Instant::ZERO, 3, SIZE);
        net.run_for(ms(100));
        let delivered = net.fates().iter().find_map(|it| match it.2 {
            Fate::Delivered(header) => Some(header.from),
            _ => None,
        });
        assert_eq!(delivered, Some(from));
        assert!(net.data().all(|frame| frame.bytes.len() + 2 == len));
    }
}

#[test]
fn a_node_that_is_switched_off_drops_its_packets_and_works_again_afterwards() {
    let mut net = pan(&line(1), &[PLAIN]);
    net.send_at(Instant::ZERO, 1, SIZE);
    net.run_for(Duration::from_micros(100));
    net.switch(1, false);
    net.send_at(net.now(), 1, SIZE);
    net.run_for(ms(50));
    assert_eq!((net.frames().len(), total(&net, "radio_off")), (0, 2));
    net.switch(1, true);
    net.send_at(net.now(), 1, SIZE);
    net.run_for(ms(50));
    assert_eq!(net.delivered(), 1);
}

#[test]
fn a_leaf_is_awake_only_for_its_own_frames() {
    let mut net = pan(&line(2), &[PLAIN, ("retries", "none")]);
    net.send_at(Instant::ZERO + ms(10), 2, SIZE);
    net.run_for(ms(100));
    // 13 symbols to wake, two slots of assessment and five of data.
    assert_eq!(net.node(2).stats(net.now()).radio_on_ns, 13 * 16_000 + 7 * SLOT);
    assert_eq!((net.node(1).stats(net.now()).radio_on_ns, net.delivered()), (100_000_000, 1));
}

#[test]
fn a_superframe_too_small_for_its_frames_is_refused_with_the_values() {
    let check = |scheme, options: &[_]| Config::new(scheme, 1).check(&Settings::parse(options)?);
    let error = check(Scheme::Htc, &[("superframe_order", "0"), ("gap_slots", "40")]).unwrap_err();
    assert_eq!(error.setting, "superframe_order");
    assert!(error.problem.contains("48 slots") && error.problem.contains("gap of 40"), "{error}");
    assert!(check(Scheme::HName, &[("superframe_order", "1")]).is_err());
    assert_eq!(
        check(Scheme::Htc, &[("superframe_order", "5")]).unwrap_err().setting,
        "superframe_order"
    );
    assert_eq!(
        check(Scheme::Htc, &[("min_be", "6"), ("max_be", "5")]).unwrap_err().setting,
        "min_be"
    );
}
