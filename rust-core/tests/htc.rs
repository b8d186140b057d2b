// SPDX-License-Identifier: GPL-2.0-or-later

//! Parallel access, coupling, silencing, and the two baselines.

mod common;

use std::collections::BTreeSet;

use common::wpan::{RANGE, SIZE, disc, line, load, pan, pan_with, total};
use multihop_core::dcf::Handle;
use multihop_core::htc::message::{Command, Message, Step};
use multihop_core::htc::{Config, Couple, Fate, Loss, SINK, Scheme, Settings, groups};
use multihop_core::testing::pan::{Frame, Pan};
use multihop_core::wpan::wire::{Header, Kind};
use multihop_core::{Duration, Instant};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn near(points: &[[f64; 2]], a: u16, b: u16) -> bool {
    let ([ax, ay], [bx, by]) = (points[usize::from(a)], points[usize::from(b)]);
    (ax - bx).hypot(ay - by) <= RANGE
}

/// The couple as the positions have it.
fn true_couple(points: &[[f64; 2]], source: u16, relay: u16) -> Couple {
    let hidden = |from, to| {
        (0..points.len() as u16)
            .filter(|&it| near(points, it, to) && !near(points, it, from))
            .collect()
    };
    Couple {
        source,
        relay,
        hidden_from_source: hidden(source, relay),
        hidden_from_relay: hidden(relay, source),
    }
}

fn step(frame: &Frame) -> Option<(usize, Step)> {
    match frame.command()? {
        Command::Fragment { step, .. } => Some((frame.from, step)),
        _ => None,
    }
}

#[test]
fn two_hops_couple_by_the_papers_steps_once() {
    let mut net = pan(&line(2), &[]);
    for millis in [10, 500] {
        net.send_at(Instant::ZERO + Duration::from_millis(millis), 2, SIZE);
    }
    net.run_for(secs(1));
    let steps: Vec<_> = net.frames().iter().filter_map(step).collect();
    assert_eq!(
        steps,
        [
            (2, Step::Request),
            (1, Step::Answer),
            (1, Step::Notify),
            (0, Step::Confirm),
            (1, Step::Confirm)
        ]
    );
    assert_eq!(net.delivered(), 2);
    let chains: Vec<_> = net.node(0).sink_lists().chains().collect();
    assert_eq!(chains, [[true_couple(&line(2), 2, 1), true_couple(&line(2), 1, 0)]]);
}

#[test]
fn coupling_completes_when_any_one_frame_is_lost() {
    // 60 more neighbours, 16 addresses apart, make each list of the inner nodes need fragments.
    let crowd = (0..960)
        .map(|at| if at % 16 == 0 { [10.0, 1.0] } else { [1e3 + 30.0 * f64::from(at), 0.0] });
    let crowded: Vec<_> = line(2).into_iter().chain(crowd).collect();
    for (points, source) in [(line(1), 1), (line(2), 2), (line(4), 4), (crowded, 2)] {
        for retries in ["ack", "oracle", "none"] {
            let run = |lost| {
                let mut net = pan(&points, &[("retries", retries), ("silencing", "ideal")]);
                net.lose(move |frame, _| frame.number == lost);
                net.send_at(Instant::ZERO, source, SIZE);
                net.run_for(secs(5));
                net
            };
            let clean = run(usize::MAX);
            assert_eq!(clean.delivered(), 1);
            let is_second =
                |it: &Frame| matches!(it.command(), Some(Command::Fragment { index: 1, .. }));
            assert_eq!(clean.frames().iter().any(is_second), points.len() > 10);
            for lost in (0..clean.frames().len()).filter(|&at| clean.frames()[at].body.is_none()) {
                let net = run(lost);
                // Without retries, the data itself may then meet a repeated command.
                assert!(net.delivered() == 1 || retries == "none", "{source} hops, frame {lost}");
                assert!(net.nodes().all(|node| node.poll_timeout().is_none()));
                let own = net.node(source).couples().next();
                assert_eq!(own, Some(true_couple(&points, source as u16, source as u16 - 1)));
            }
        }
    }
}

#[test]
fn coupling_gives_up_after_four_requests_to_each_of_three_relays() {
    let points = [[0.0, 0.0], [18.0, 3.0], [18.0, -3.0], [35.0, 0.0]];
    let mut net = pan(&points, &[("retries", "none")]);
    net.lose(|frame, _| frame.from == 0);
    net.send_at(Instant::ZERO, 3, SIZE);
    // The timeouts double from half a second, and are jittered by up to as much again.
    net.run_for(secs(45));
    let asked: Vec<_> =
        net.frames().iter().filter(|it| it.from == 3).map(|it| it.header().to).collect();
    assert_eq!(asked.chunk_by(|a, b| a == b).map(<[_]>::len).collect::<Vec<_>>(), [4, 4, 4]);
    assert_eq!(net.fates(), [(3, Handle(0), Fate::Dropped(Loss::Uncoupled))]);
    assert!(net.nodes().all(|node| node.poll_timeout().is_none()));
}

#[test]
fn at_light_load_coupling_settles_unless_its_pace_is_taken_off() {
    let outcome = |pace| {
        let mut net = pan(&disc(100, 2.0, 1), &[("pace_coupling", pace)]);
        let offered = load(&mut net, 0.6, secs(20), 1);
        net.run_for(secs(20));
        let failed = total(&net, "couplings_failed") as f64 / total(&net, "couplings") as f64;
        (failed, net.delivered() as f64 / offered as f64)
    };
    let (paced, unpaced) = (outcome("true"), outcome("false"));
    assert!(paced.0 < 0.1 && paced.1 > 0.8 && unpaced.0 > 0.4, "{paced:?} and {unpaced:?}");
}

#[test]
fn the_sink_listens_through_a_grant_to_a_node_that_it_cannot_hear() {
    for (silence_sink, is_always_on) in [("false", true), ("true", false)] {
        let mut net = pan(&line(2), &[("handshake", "false"), ("silence_sink", silence_sink)]);
        net.send_at(Instant::ZERO, 2, SIZE);
        net.run_for(secs(1));
        assert_eq!(net.delivered(), 1);
        assert_eq!(net.node(0).stats(net.now()).radio_on_ns == 1_000_000_000, is_always_on);
    }
}

#[test]
fn hidden_sets_from_frames_are_those_of_the_geometry() {
    for (seed, learn) in (1..=6).map(|seed| (seed, seed % 2 == 0)) {
        let points = disc(120, 3.0, seed);
        let mut config = Config::new(Scheme::Htc, SINK);
        config.learn = learn;
        let mut net = pan_with(&points, &[], config, seed);
        net.run_for(secs(20));
        load(&mut net, 0.5, secs(10), seed);
        net.run_for(secs(15));
        let sink = net.node(0).sink_lists();
        let known = net.nodes().flat_map(|node| node.couples()).chain(sink.couples());
        let known: Vec<_> = known.chain(sink.chains().flatten()).collect();
        assert!(
            known.len() > 100 && sink.chains().any(|chain| chain.len() >= 3),
            "seed {seed}: {}",
            known.len()
        );
        assert_eq!(sink.chains().count(), sink.couples().count());
        for couple in known {
            assert_eq!(couple, true_couple(&points, couple.source, couple.relay), "seed {seed}");
        }
    }
}

#[test]
fn relays_are_drawn_evenly_from_the_next_ring_inward() {
    let points = [[0.0, 0.0], [18.0, 3.0], [18.0, -3.0], [19.0, 0.0], [35.0, 0.0], [34.0, 2.0]];
    let mut net = pan(&points, &[("silencing", "off")]);
    (0..600).for_each(|packet| {
        net.send_at(Instant::ZERO + Duration::from_millis(30 * packet), 4, SIZE)
    });
    net.run_for(secs(19));
    let to = |relay| net.data().filter(|it| it.from == 4 && it.header().to == relay).count();
    // 200 each, with a standard deviation of 12.
    assert!((1..=3).all(|relay| to(relay).abs_diff(200) < 45) && to(5) == 0);
    assert_eq!(net.delivered(), 600);
}

/// Two saturated senders that are hidden from each other.
fn hidden_pair(scheme: Scheme, options: &[(&str, &str)]) -> Pan {
    let mut net =
        pan_with(&[[0.0, 0.0], [15.0, 0.0], [-15.0, 0.0]], options, Config::new(scheme, SINK), 1);
    load(&mut net, 400.0, secs(3), 1);
    net.run_for(secs(3));
    net
}

#[test]
fn each_scheme_keeps_hidden_senders_apart() {
    let lost = |net: &Pan| {
        let late: Vec<_> = net
            .data()
            .filter(|it| it.start > Instant::ZERO + secs(1) && it.end <= net.now())
            .collect();
        assert!(late.len() > 100);
        late.iter().filter(|it| !it.arrived).count() as f64 / late.len() as f64
    };
    assert!(lost(&hidden_pair(Scheme::Htc, &[("silencing", "off")])) > 0.5);
    assert!(lost(&hidden_pair(Scheme::Htc, &[])) < 0.35);
    assert_eq!(
        [Scheme::HName, Scheme::ClDna].map(|scheme| lost(&hidden_pair(scheme, &[]))),
        [0.0; 2]
    );

    // Under ideal silencing only frames that begin in one slot collide.
    let net = hidden_pair(
        Scheme::Htc,
        &[("silencing", "ideal"), ("handshake", "false"), ("retries", "oracle")],
    );
    let has_twin = |frame: &Frame| net.data().filter(|it| it.start == frame.start).count() == 2;
    assert!(
        lost(&net) > 0.0
            && net.data().filter(|it| it.end <= net.now()).all(|it| it.arrived != has_twin(it))
    );
}

#[test]
fn a_grant_switches_the_hidden_terminal_off_until_the_exchange_ends() {
    let mut net = pan(
        &[[0.0, 0.0], [15.0, 0.0], [-15.0, 0.0]],
        &[("handshake", "false"), ("sleep", "false")],
    );
    net.send_at(Instant::ZERO, 1, SIZE);
    net.run_for(secs(1));
    let [_, grant, data, ack] = net.frames() else { panic!("{:?}", net.frames()) };
    assert_eq!(data.start - grant.end, Duration::from_micros(192));
    let off = 1_000_000_000 - net.node(2).stats(net.now()).radio_on_ns;
    assert_eq!(off, (ack.end - grant.end).as_nanos() - 13 * 16_000);
}

#[test]
fn under_h_name_no_frame_is_lost_to_a_hidden_node_of_the_tree() {
    let points = disc(100, 2.0, 5);
    let mut net = pan_with(&points, &[("retries", "oracle")], Config::new(Scheme::HName, SINK), 1);
    let geometry = net.geometry().clone();
    let cluster = groups(&geometry, geometry.neighbours(SINK));
    assert!((2..=6).contains(&cluster.len()));
    assert!(
        cluster
            .iter()
            .all(|group| group.iter().all(|&a| group.iter().all(|&b| near(&points, a, b))))
    );
    load(&mut net, 2.0, secs(4), 1);
    net.run_for(secs(6));
    assert!(net.delivered() > 400);
    for lost in net.data().filter(|frame| !frame.arrived) {
        assert!(net.data().any(|it| it.from != lost.from
            && it.start == lost.start
            && it.header().to == lost.header().to));
    }
}

/// The command identifiers of the first and last steps of coupling.
const REQUEST: u8 = 0x73;
const CONFIRM: u8 = 0x76;

/// A command to a node of `line(2)` from the next, with these words as the whole of a step.
fn fragment(to: u16, id: u8, words: &[u16]) -> Vec<u8> {
    let header = Header {
        kind: Kind::Command,
        pending: false,
        ack_request: false,
        sequence: 0,
        pan: 0,
        to,
        from: (to + 1) % 3,
    };
    let words = words.iter().flat_map(|word| word.to_le_bytes());
    header.emit(&[id, 0, 0, 1].into_iter().chain(words).collect::<Vec<_>>()).to_vec()
}

/// By how much the count of malformed frames rises when node `to` gets this one.
fn malformed_after(net: &mut Pan, to: u16, frame: &[u8]) -> u64 {
    let before = total(net, "malformed");
    net.inject(to.into(), frame);
    let counted = total(net, "malformed") - before;
    net.run_for(Duration::from_millis(100));
    counted
}

#[test]
fn each_kind_of_nonsense_counts_once_and_a_sound_request_does_not() {
    // The path from 2 to 1, and the one neighbour of 2.
    let sound = [2, 2, 1, 1, 1];
    let cases = [
        ("a sound request", fragment(1, REQUEST, &sound), 0),
        ("no header", vec![0xff; 5], 1),
        ("an unknown command", fragment(1, CONFIRM + 1, &sound), 1),
        ("a list cut short", fragment(1, REQUEST, &sound[..4]), 1),
        ("no list", fragment(1, REQUEST, &sound[..3]), 1),
        ("a list out of order", fragment(1, REQUEST, &[2, 2, 1, 2, 1, 0]), 1),
        ("a request of another sender", fragment(1, REQUEST, &[2, 0, 1, 1, 1]), 1),
        ("a confirmation for another link", fragment(1, CONFIRM, &[2, 1, 0]), 1),
        ("a path with a loop", fragment(1, CONFIRM, &[3, 1, 2, 1]), 1),
    ];
    for (name, frame, expected) in cases {
        assert_eq!(malformed_after(&mut pan(&line(2), &[]), 1, &frame), expected, "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn with_any_accepted_settings_no_node_stalls_and_each_packet_has_a_fate(
        scheme in select(&Scheme::ALL[..]),
        silencing in select(&["in-band", "ideal", "off"][..]),
        retries in select(&["ack", "oracle", "none"][..]),
        (active, idle, gap, least) in (0..4u32, 0..2u32, 1..25u32, 0..4u32),
        (beacons, handshake, learn) in any::<(bool, bool, bool)>(),
        seed in 0..1_000u64,
    ) {
        let texts = [active, active + idle, gap, least].map(|it| it.to_string());
        let switches = [beacons, handshake].map(|it| it.to_string());
        let keys = ["superframe_order", "beacon_order", "gap_slots", "min_be", "beacons", "handshake"];
        let mut options: Vec<_> = keys.into_iter().zip(texts.iter().chain(&switches).map(String::as_str)).collect();
        options.extend([("silencing", silencing), ("retries", retries)]);
        let mut config = Config::new(scheme, SINK);
        (config.learn, config.queue_limit) = (learn && scheme == Scheme::Htc, 2);
        prop_assume!(config.check(&Settings::parse(&options).unwrap()).is_ok());
        let mut net = pan_with(&disc(30, 2.5, seed), &options, config, seed);
        net.run_for(secs(5));
        let offered = load(&mut net, 5.0, secs(1), seed);
        net.run_for(secs(90));
        prop_assert_eq!(net.accepted().iter().map(|it| it.1.0).collect::<BTreeSet<_>>().len(), offered);
        prop_assert_eq!(net.accepted().len(), net.fates().len());
        let delivered = net.fates().iter().filter(|it| matches!(it.2, Fate::Delivered(_)));
        prop_assert_eq!(delivered.map(|it| it.1.0).collect::<BTreeSet<_>>().len(), net.delivered());

        // A burst may lose any packet. One that has the network to itself must cross every ring.
        let farthest = (1..=30).max_by_key(|&node| net.node(node).ring()).unwrap();
        prop_assume!(net.node(farthest).ring().is_some());
        let before = net.delivered();
        net.send_at(net.now(), farthest, SIZE);
        net.run_for(secs(5));
        prop_assert_eq!(net.delivered(), before + 1, "{:?}", net.fates().last());
    }

    #[test]
    fn a_list_reads_back_and_takes_the_shorter_form(list in prop::collection::btree_set(0..3_000u16, 0..400)) {
        let span = list.last().map_or(0, |last| usize::from(last - list.first().unwrap()) / 8 + 1);
        let message = Message { step: Step::Request, path: vec![9, 4], lists: vec![Vec::from_iter(list.clone())] };
        let bytes = message.emit();
        prop_assert_eq!(bytes.len(), 6 + 2 + (2 * list.len()).min(2 + span));
        prop_assert_eq!(Message::parse(Step::Request, &bytes[..bytes.len() - 1]), None);
        prop_assert_eq!(Message::parse(Step::Request, &bytes), Some(message));
    }

    #[test]
    fn nonsense_is_counted_and_harms_nothing(
        frames in prop::collection::vec((0..3u16, REQUEST..=CONFIRM, prop::collection::vec(0..4u16, 0..9)), 1..60),
    ) {
        let mut net = pan(&line(2), &[]);
        for (to, id, words) in frames {
            let counted = malformed_after(&mut net, to, &fragment(to, id, &words));
            // The first word is the length of the path, which has two nodes or more.
            let lacks_path = words.first().is_none_or(|&len| len < 2 || words.len() <= len.into());
            prop_assert!((u64::from(lacks_path)..=1).contains(&counted), "{:#x} {:?}", id, words);
        }
        net.send_at(net.now(), 2, SIZE);
        net.run_for(secs(5));
        prop_assert_eq!(net.delivered(), 1);
    }
}

#[test]
fn a_coupling_is_logged_from_its_start_to_its_end() {
    let lines = common::logs::logged("htc", || {
        let mut net = pan(&line(2), &[]);
        load(&mut net, 2.0, secs(5), 1);
        net.run_for(secs(10));
    });
    let place = |start| lines.iter().position(|line| line.starts_with(start)).expect(start);
    assert!(place("coupling with") < place("coupled with"));
}
