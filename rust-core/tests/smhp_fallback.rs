// SPDX-License-Identifier: GPL-2.0-or-later

//! SMHP's fallback to RB-MAC, on six hops of 802.11b.

mod common;

use common::logs::logged;
use common::*;
use multihop_core::testing::{Network, Topology};
use multihop_core::wifi::Kind;
use multihop_core::{Instant, Rng};

const HOPS: usize = 6;
/// An exchange and a DIFS, in seconds.
const ROUND: f64 = 2171e-6;
const NO_FALLBACK: (&str, &str) = ("fall_back", "false");

/// A saturated chain whose stations disturb each other up to `reach` hops away.
fn chain(protocol: &str, options: &[(&str, &str)], reach: u8) -> Network {
    let points: Vec<_> = (0..=HOPS).map(|node| (node as f64, 0.0)).collect();
    let mut network = Network::builder(Topology::disc(&points, 1.5, f64::from(reach) + 0.5))
        .protocol(protocol, options)
        .configure(move |it| it.eifs_after_carrier = reach > 1)
        .build();
    network.saturate(0, HOPS, BODY);
    network
}

/// The stations that have sent a marked RTS since then.
fn marking(network: &Network, since: Instant) -> Vec<usize> {
    let marks =
        |node| sent(network, node, "RTS").iter().any(|it| it.start >= since && it.tx.header.marked);
    (0..=HOPS).filter(|&node| marks(node)).collect()
}

#[test]
fn under_wide_interference_smhp_carries_what_rb_mac_does() {
    let rb_mac = packet_rate(&mut chain("rb-mac", &[], 2), 5);
    let smhp = packet_rate(&mut chain("smhp", &[], 2), 5);
    assert!(smhp >= 0.95 * rb_mac, "{smhp} against {rb_mac}");
    let as_in_the_thesis = packet_rate(&mut chain("smhp", &[NO_FALLBACK], 2), 2);
    assert!(as_in_the_thesis < 0.1 * rb_mac, "{as_in_the_thesis} against {rb_mac}");
}

#[test]
fn a_pipeline_that_keeps_failing_is_tried_less_and_less_often() {
    let mut network = chain("smhp", &[], 2);
    network.run_for(ms(13_000));
    let s_cts = sent(&network, 1, "S_CTS");
    let gaps = s_cts.windows(2).map(|pair| (pair[1].start - pair[0].start).as_secs_f64());
    let pauses: Vec<_> = gaps.filter(|&gap| gap > 0.24).collect();
    assert_eq!(pauses.len(), 6, "{pauses:?}");
    for (pause, period) in pauses.iter().zip([0.25, 0.5, 1.0, 2.0, 4.0, 4.0]) {
        // N1 follows N2 for a further 0.1 s, and the source must then happen to be silent.
        assert!((period..period + 0.4).contains(pause), "{pauses:?}");
    }
}

#[test]
fn a_sound_pipeline_is_the_same_frame_for_frame() {
    let wide = ("wide_interference", "true");
    for (protocol, options, reach) in
        [("smhp", &[][..], 1), ("e-smhp", &[], 1), ("e-smhp", &[wide], 2)]
    {
        let [with, without] = [options, &[options, &[NO_FALLBACK]].concat()].map(|options| {
            let mut network = chain(protocol, options, reach);
            network.run_for(ms(500));
            script(&network, Instant::ZERO)
        });
        assert!(with.len() > 1000);
        assert_eq!(with, without, "{protocol} with a reach of {reach}");
    }
}

#[test]
fn fast_recovery_keeps_the_pipeline_at_the_thesis_error_rate() {
    let [with, without] = [&[][..], &[NO_FALLBACK]].map(|options| {
        let (mut network, mut rng) = (chain("e-smhp", options, 1), Rng::new(1));
        network.lose(move |frame, _| name(frame) == "DATA" && rng.unit() < 0.1);
        packet_rate(&mut network, 10)
    });
    assert_near(with, without, 0.02);
}

#[test]
fn the_pipeline_comes_back_when_the_losses_end() {
    let mut network = chain("smhp", &[], 1);
    let bad = Instant::ZERO + ms(200)..Instant::ZERO + ms(240);
    network.lose(move |frame, _| {
        name(frame) == "DATA" && frame.from == 2 && bad.contains(&frame.start)
    });
    let lines = logged("smhp::fallback", || network.run_for(ms(1000)));
    assert!(marking(&network, Instant::ZERO).contains(&2));
    let count = |words| lines.iter().filter(|line| line.contains(words)).count();
    assert!(count("since data frames keep being lost") > 0 && count("since a neighbour has") > 0);
    assert_eq!(count("falling back"), count("rejoining"));
    assert_near(packet_rate(&mut network, 2), 1.0 / (3.0 * ROUND), 0.005);
}

#[test]
fn a_stream_of_replies_stops_the_pipeline_while_it_lasts_and_a_single_one_does_not() {
    let mut network = chain("e-smhp", &[], 1);
    let reply = |network: &mut Network, millis| {
        network.send(HOPS, 0, 60);
        network.run_for(ms(millis));
    };
    network.run_for(ms(100));
    reply(&mut network, 1000);
    assert_eq!(marking(&network, Instant::ZERO), []);

    (0..20).for_each(|_| reply(&mut network, 50));
    let since = network.now();
    (0..20).for_each(|_| reply(&mut network, 50));
    assert_eq!(marking(&network, since), [0, 1, 2, 3, 4, 5, 6]);
    assert!(sent(&network, 1, "S_CTS").iter().all(|it| it.start < since));

    network.run_for(ms(1000));
    assert_near(packet_rate(&mut network, 2), 1.0 / (3.0 * ROUND), 0.005);
}

#[test]
fn against_opposing_traffic_a_relay_keeps_the_distances_of_the_pipeline() {
    // In rounds, the shortest time from an unanswered RTS of N2 to its next, and from one of its
    // packets to the next. A relay that has received a packet meanwhile does not wait.
    let shortest_gaps = |protocol| {
        let mut network = chain(protocol, &[], 1);
        network.saturate(HOPS, 0, BODY);
        network.run_for(ms(3000));
        let (acks, data) = (sent(&network, 2, "ACK"), sent(&network, 2, "DATA"));
        ["RTS", "DATA"].map(|kind| {
            let frames = sent(&network, 2, kind);
            frames
                .windows(2)
                .filter(|pair| pair[0].start > Instant::ZERO + ms(1000))
                .filter(|pair| !matches!(pair[1].tx.header.kind, Kind::Data { retry: true, .. }))
                .map(|pair| pair[0].start..pair[1].start)
                .filter(|gap| !acks.iter().any(|ack| gap.contains(&ack.start)))
                .filter(|gap| kind == "DATA" || !data.iter().any(|it| gap.contains(&it.start)))
                .map(|gap| (gap.end - gap.start).as_secs_f64() / ROUND)
                .reduce(f64::min)
                .unwrap()
        })
    };
    let ([calls, packets], baseline) = (shortest_gaps("e-smhp"), shortest_gaps("rb-mac"));
    assert!(calls > 0.99 && packets > 2.99, "{calls} and {packets}");
    assert!(baseline[0] < 0.5 && baseline[1] < 2.99, "{baseline:?}");
}
