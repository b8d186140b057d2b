//! Fast recovery, wide interference, S_ACK and learned roles, with the thesis's 802.11g.

mod common;

use common::*;
use multihop_core::smhp::model::{Link, Reuse};
use multihop_core::testing::{Fate, Frame, Network, Topology};
use multihop_core::wifi::{Airtime, Rate, Standard};
use multihop_core::{Duration, Instant, Rng};

const ROUND: f64 = 1152.222e-6;

fn line(hops: usize, sense_range: f64) -> Topology {
    let points: Vec<_> = (0..=hops).map(|node| (node as f64, 0.0)).collect();
    Topology::disc(&points, 1.5, sense_range)
}

fn e_smhp(topology: Topology, options: &[(&str, &str)]) -> Network {
    let last = topology.nodes() - 1;
    let mut network =
        Network::builder(topology).protocol("e-smhp", options).configure(thesis_g).build();
    network.saturate(0, last, BODY);
    network
}

/// Loses the `nth` data frame that `node` sends to the next.
fn lose_one(network: &mut Network, node: usize, nth: u32) {
    let mut count = 0;
    network.lose(move |frame, at| {
        let its = name(frame) == "DATA" && (frame.from, at) == (node, node + 1);
        count += u32::from(its);
        its && count == nth
    });
}

fn rounds(from: Instant, to: Instant) -> f64 {
    (to - from).as_secs_f64() / ROUND
}

#[test]
fn a_lost_data_frame_costs_the_pipeline_one_round_wherever_it_is() {
    let arrival = |lost: Option<usize>| {
        let mut network = e_smhp(Topology::chain(8), &[CONFIGURED]);
        lost.inspect(|&node| lose_one(&mut network, node, 10));
        network.run_for(ms(200));
        let Some(Fate::Delivered(at)) = network.trips()[40].fate else { panic!("not delivered") };
        at
    };
    for node in 0..8 {
        assert_near(rounds(arrival(None), arrival(Some(node))), 1.0, 0.005);
    }
}

#[test]
fn the_recovery_of_figure_3_5() {
    let mut network = e_smhp(Topology::chain(6), &[CONFIGURED]);
    lose_one(&mut network, 3, 10);
    network.run_for(ms(100));
    let origin = sent(&network, 3, "RTS")[9].start;
    let senders = |round: f64| {
        let begins = |frame: &&Frame| {
            frame.start >= origin && (rounds(origin, frame.start) - round).abs() < 0.003
        };
        let mut nodes: Vec<_> =
            network.frames().iter().filter(begins).map(|frame| frame.from).collect();
        nodes.sort();
        nodes
    };
    // N1's RTS meets N3's retry. It waits Te, and goes with N4.
    assert_eq!([0.0, 1.0, 2.0, 3.0, 4.0].map(senders), [[0, 3], [1, 3], [1, 4], [2, 5], [0, 3]]);
}

#[test]
fn on_three_hops_errors_cost_exactly_their_retries() {
    let mut network = e_smhp(Topology::chain(3), &[]);
    let mut rng = Rng::new(1);
    network.lose(move |frame, _| name(frame) == "DATA" && rng.unit() < 0.1);
    assert_near(packet_rate(&mut network, 20), 0.9 / (3.0 * ROUND), 0.015);
}

#[test]
fn under_wide_interference_a_packet_takes_four_rounds_and_the_lag_of_eifs() {
    for (wait, lag) in [("eifs", 84e-6), ("response", 0.0)] {
        for hops in 3..=10 {
            let mut network =
                e_smhp(line(hops, 2.9), &[("wide_interference", "true"), ("wide_wait", wait)]);
            let period = hops.min(4) as f64 * ROUND + lag;
            assert_near(packet_rate(&mut network, 2), 1.0 / period, 0.003);
            assert_eq!(sent(&network, 1, "S_CTS").len(), 0);
        }
    }
}

#[test]
fn under_wide_interference_a_lost_data_frame_costs_no_packet() {
    for node in 0..8 {
        let mut network = e_smhp(line(8, 2.9), &[("wide_interference", "true")]);
        lose_one(&mut network, node, 10);
        network.run_for(ms(200));
        let delivered = |n: usize| matches!(network.trips()[n].fate, Some(Fate::Delivered(_)));
        assert!((0..25).all(delivered), "a loss at node {node}");
    }
}

#[test]
fn a_slow_third_hop_collides_only_below_the_lowest_usable_rate() {
    let misses = |kbps| {
        let mut network = e_smhp(Topology::chain(4), &[CONFIGURED]);
        network.mac(3).set_data_rate(Rate::from_kbps(kbps).unwrap());
        network.run_for(ms(200));
        sent(&network, 1, "RTS").len() - sent(&network, 2, "CTS").len()
    };
    // Table 4.1: beside 54 Mb/s at the source, 36 will do and 24 will not.
    assert!(misses(36_000) <= 1 && misses(24_000) > 20);
}

#[test]
fn an_s_ack_brings_the_retry_forward() {
    let play = |kbps, s_ack| {
        let mut network = e_smhp(Topology::chain(4), &[("s_ack", s_ack), CONFIGURED]);
        network.mac(3).set_data_rate(Rate::from_kbps(kbps).unwrap());
        (packet_rate(&mut network, 2), network)
    };
    // N3's data frame meets N1's ACK and RTS: case (b), with a wait of DIFS and an RTS.
    let ((with, network), (without, _)) = (play(18_000, "true"), play(18_000, "false"));
    let s_ack = sent(&network, 2, "S_ACK")[5];
    let ends =
        network.frames().iter().filter(|it| it.start < s_ack.start && [1, 3].contains(&it.from));
    assert_eq!(s_ack.start - ends.map(|it| it.end).max().unwrap(), us(260));
    assert_eq!(s_ack.tx.header.duration, Duration::ZERO);
    assert!(sent(&network, 1, "RTS").iter().any(|rts| rts.start == s_ack.end + us(28)));
    assert!(with > 1.03 * without, "{with} against {without}");

    // At 36 Mb/s only the ACK is hit, and the RTS that follows cancels the S_ACK.
    assert_eq!(sent(&play(36_000, "true").1, 2, "S_ACK").len(), 0);
}

#[test]
fn roles_follow_a_change_of_route() {
    // A ring of nine: four hops one way round, and five the other.
    let corner = |node: u32| (f64::from(node) * std::f64::consts::TAU / 9.0).sin_cos();
    let ring = Topology::disc(&(0..9).map(corner).collect::<Vec<_>>(), 0.7, 0.7);
    let mut network = Network::builder(ring).protocol("e-smhp", &[]).configure(thesis_g).build();
    network.saturate(0, 4, BODY);
    for (path, hops) in [
        (&[0, 1, 2, 3, 4][..], 3.0),
        (&[0, 8, 7, 6, 5, 4], 3.0),
        (&[0, 8, 7], 2.0),
        (&[0, 8, 7, 6], 3.0),
    ] {
        network.reroute(path);
        // On two hops the source goes back to contending, which costs a mean backoff at most.
        let share = if hops == 2.0 { 0.06 } else { 0.005 };
        assert_near(packet_rate(&mut network, 2), 1.0 / (hops * ROUND), share);
    }
}

#[test]
fn flows_that_oppose_each_other_both_keep_moving() {
    for (hops, wide) in (2..=7).flat_map(|hops| [(hops, false), (hops, true)]) {
        let (sense_range, switch) = if wide { (2.9, "true") } else { (1.5, "false") };
        let mut network = e_smhp(line(hops, sense_range), &[("wide_interference", switch)]);
        network.saturate(hops, 0, BODY);
        for _ in 0..5 {
            let since = network.now();
            network.run_for(ms(2000));
            for source in [0, hops] {
                let own = network.trips().iter().filter(|trip| trip.path[0] == source);
                let fresh =
                    own.filter(|trip| matches!(trip.fate, Some(Fate::Delivered(at)) if at > since));
                assert!(fresh.count() > 10, "the flow from {source} of {hops} hops has stalled");
            }
        }
    }
}

#[test]
fn the_model_gives_tables_4_1_and_4_2() {
    let tables = [
        (
            1500,
            [25.463, 24.046, 20.606, 16.021, 13.105, 9.607, 7.584, 5.336],
            [36, 36, 24, 18, 18, 12, 9, 6],
        ),
        (
            1000,
            [20.360, 19.444, 17.130, 13.838, 11.607, 8.777, 7.057, 5.069],
            [24, 24, 18, 18, 12, 9, 9, 6],
        ),
    ];
    for (payload, thresholds, lowest) in tables {
        let mut link = Link::new(Standard::G, Airtime::Thesis);
        link.payload = payload;
        assert_eq!(link.rates().len(), 8);
        for (at, rate) in link.rates().into_iter().enumerate() {
            assert!((link.threshold(rate) - thresholds[at]).abs() < 0.001);
            assert_eq!(link.lowest_usable(rate), f64::from(lowest[at]));
        }
    }
}

#[test]
fn the_model_gives_the_ideals_and_the_bottleneck() {
    let [b, g] = [Standard::B, Standard::G].map(|it| Link::new(it, Airtime::Thesis));
    assert_near(b.ideal(11.0, 5, Reuse::Narrow, 0.0), 1.843, 3e-4);
    assert_near(g.ideal(54.0, 5, Reuse::Narrow, 90.0), 3.220, 3e-4);
    assert_near(g.ideal(54.0, 5, Reuse::Wide, 0.0), 2.557, 3e-4);
    let real = Link::new(Standard::G, Airtime::Standard);
    assert_eq!((real.round(54.0), real.slack(), real.lowest_usable(54.0)), (478.0, 88.0, 48.0));

    // Against every one of the 3^6 ways to give six hops their rates.
    let rates = [18.0, 24.0, 36.0];
    let slowest = |draw: usize| {
        let rounds: Vec<_> = (0..6).map(|hop| g.round(rates[draw / 3usize.pow(hop) % 3])).collect();
        rounds.windows(3).map(|window| window.iter().sum()).fold(0.0, f64::max)
    };
    let mean = (0..729).map(slowest).sum::<f64>() / 729.0;
    assert_near(g.bottleneck(&rates, 6, Reuse::Narrow), mean, 1e-9);
}
