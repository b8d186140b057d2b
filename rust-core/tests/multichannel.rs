// SPDX-License-Identifier: GPL-2.0-or-later

//! 2HCR and MC CSMA on the in-memory radio.

mod common;

use common::logs::logged;
use common::*;
use multihop_core::Instant;
use multihop_core::dcf::{Channel, Class, Config, PhyEvent, Scheme};
use multihop_core::protocol::Protocol;
use multihop_core::testing::{Builder, Network, Topology, address};
use multihop_core::wifi::Standard;

/// With its shim, this makes a frame of 2000 us.
const LEN: u32 = SHORT_BODY - 1;
const DUAL: (&str, &str) = ("radio", "dual");
const HALF: (&str, &str) = ("radio", "half-duplex");

fn chain<'a>(hops: usize, protocol: &str, options: &'a [(&str, &str)]) -> Builder<'a> {
    Network::builder(Topology::chain(hops)).configure(one_megabit).protocol(protocol, options)
}

/// The channel of each data frame so far.
fn channels(network: &Network) -> Vec<u8> {
    let data = network.frames().iter().filter(|frame| name(frame) == "DATA");
    data.map(|frame| frame.tx.channel.0).collect()
}

fn jam(network: &mut Network, node: usize, channel: u8, micros: u64) {
    network.inject(node, Channel(channel), PhyEvent::Carrier(us(micros)));
}

/// Sends one packet along an idle chain, beginning on `first`.
fn send_from(network: &mut Network, first: u8, to: usize) {
    settle(network);
    for other in (0..network.mac(0).config().channels).filter(|&other| other != first) {
        jam(network, 0, other, 800);
    }
    network.run_for(us(300));
    network.send(0, to, LEN);
}

fn kbps(builder: Builder<'_>, hops: usize, len: u32) -> f64 {
    let mut network = builder.build();
    network.saturate(0, hops, len);
    2.0 * packet_rate(&mut network, 20)
}

#[test]
fn an_idle_chain_changes_channel_every_two_hops() {
    for (radio, rts) in [(DUAL, false), (DUAL, true), (HALF, false), (HALF, true)] {
        let mut network = chain(7, "2hcr", &[radio]).rts(rts).build();
        send_from(&mut network, 0, 7);
        network.run_for(ms(100));
        assert_eq!(channels(&network), [0, 0, 1, 1, 0, 0, 1], "{radio:?}");
        let hints: Vec<_> = network.frames().iter().filter_map(|frame| frame.tx.shim).collect();
        assert_eq!(hints, [0, 1, 1, 0, 0, 1, 1]);
        assert_eq!(sent(&network, 0, "DATA")[0].tx.airtime, us(2000));
    }
}

#[test]
fn a_hop_that_is_forced_off_its_channel_shifts_the_pattern() {
    for radio in [DUAL, HALF] {
        let mut network = chain(6, "2hcr", &[radio]).build();
        send_from(&mut network, 0, 6);
        network.run_for(us(2200));
        jam(&mut network, 1, 0, 3000);
        network.run_for(ms(100));
        assert_eq!(channels(&network), [0, 1, 1, 0, 0, 1], "{radio:?}");
    }
}

#[test]
fn a_change_of_channel_is_logged_and_keeping_one_is_not() {
    let mut network = chain(2, "2hcr", &[]).build();
    let lines = logged("multichannel", || {
        for first in [0, 0, 1] {
            send_from(&mut network, first, 2);
        }
        network.run_for(us(2200));
        jam(&mut network, 1, 1, 3000);
        network.run_for(ms(100));
    });
    let expected = [
        format!("own packets for {} now go on channel 0", address(1)),
        format!("own packets for {} now go on channel 1", address(1)),
        "forwarding on channel 0, as the hinted 1 is busy".into(),
    ];
    assert_eq!(lines, expected);
}

#[test]
fn more_channels_part_neighbouring_hops_too() {
    for (count, pattern) in [("3", [0, 1, 2, 0, 1, 2, 0]), ("4", [0, 1, 2, 3, 0, 1, 2])] {
        let mut network = chain(7, "2hcr", &[("channels", count)]).build();
        send_from(&mut network, 0, 7);
        network.run_for(ms(100));
        assert_eq!(channels(&network), pattern);
    }
}

#[test]
fn a_source_keeps_its_first_channel_which_is_random() {
    let mut on_second = 0;
    for seed in 0..100 {
        let mut network = chain(1, "2hcr", &[]).seed(seed).build();
        for _ in 0..5 {
            network.send(0, 1, LEN);
            network.run_for(ms(10));
        }
        let used = channels(&network);
        assert_eq!(used, [used[0]; 5]);
        on_second += used[0];
    }
    assert!((35..=65).contains(&on_second), "{on_second}");
}

#[test]
fn a_merge_node_keeps_each_packets_own_history() {
    // Nodes 0 and 1 feed node 2 at once, on a channel each. It leads on to 3 and 4.
    let points = [(-1.0, 0.0), (0.0, 1.0), (0.0, 0.0), (1.0, 0.0), (2.0, 0.0)];
    let builder = Network::builder(Topology::disc(&points, 1.1, 1.1));
    let mut network = builder.configure(one_megabit).protocol("2hcr", &[]).build();
    send_from(&mut network, 0, 4);
    jam(&mut network, 1, 0, 500);
    network.send(1, 4, LEN);
    network.run_for(ms(200));
    assert_eq!(network.delivered(), 2);
    for frame in sent(&network, 2, "DATA") {
        // Packet k arrived on channel k, so its hint is the other one.
        assert_eq!(frame.tx.shim, Some(1 - frame.tx.body.unwrap().0 as u8));
    }
}

#[test]
fn a_retry_on_the_other_channel_is_delivered_once() {
    for radio in [DUAL, HALF] {
        let mut network = chain(1, "2hcr", &[radio]).build();
        network.lose(|frame, _| name(frame) == "ACK" && frame.tx.channel == Channel(0));
        send_from(&mut network, 0, 1);
        network.run_for(us(2300));
        jam(&mut network, 0, 0, 10_000);
        network.run_for(ms(100));
        assert_eq!(channels(&network), [0, 1]);
        assert_eq!(network.trips()[0].received_by, [1]);
        let now = network.now();
        assert_eq!(network.mac(1).stats(now).duplicates, 1);
    }
}

#[test]
fn with_both_channels_busy_the_first_to_clear_is_used() {
    let cases =
        [("2hcr", None, 1), ("mc-csma", Some("published"), 1), ("mc-csma", Some("thesis"), 0)];
    for (protocol, variant, expected) in cases {
        let options: Vec<_> = variant.map(|it| ("variant", it)).into_iter().collect();
        let mut network = chain(1, protocol, &options).build();
        let origin = settle(&mut network);
        jam(&mut network, 0, 0, 5000);
        jam(&mut network, 0, 1, 1000);
        network.send(0, 1, LEN);
        network.run_for(ms(20));
        assert_eq!(channels(&network), [expected], "{variant:?}");
        let clear = [5000, 1000][usize::from(expected)];
        let start = script(&network, origin)[0].2;
        assert!((clear + 50..=clear + 50 + 31 * 20).contains(&start), "{start}");
    }
}

#[test]
fn mc_csma_draws_each_channel_or_keeps_its_last_success() {
    let on_second = |variant| {
        let mut network = chain(1, "mc-csma", &[("variant", variant)]).build();
        for _ in 0..200 {
            network.send(0, 1, SHORT_BODY);
            network.run_for(ms(10));
        }
        assert_eq!(network.delivered(), 200);
        assert!(network.frames().iter().all(|frame| frame.tx.shim.is_none()));
        channels(&network).iter().filter(|&&channel| channel == 1).count()
    };
    assert!((75..=125).contains(&on_second("thesis")));
    assert_eq!(on_second("published") % 200, 0);
}

#[test]
fn on_one_channel_both_are_the_dcf_frame_for_frame() {
    let play = |protocol, options: &[(&str, &str)], rts| {
        let mut network = chain(5, protocol, options).rts(rts).build();
        network.saturate(0, 5, LEN);
        network.saturate(5, 0, LEN);
        network.run_for(ms(2000));
        assert!(network.delivered() > 0);
        script(&network, Instant::ZERO)
    };
    for (radio, rts) in [(DUAL, false), (DUAL, true), (HALF, false), (HALF, true)] {
        for protocol in ["2hcr", "mc-csma"] {
            let same = play(protocol, &[radio, ("channels", "1")], rts) == play("dcf", &[], rts);
            assert!(same, "{protocol} {radio:?} {rts}");
        }
    }
}

#[test]
fn one_hop_carries_a_frame_per_cycle() {
    for radio in [DUAL, HALF] {
        assert_near(kbps(chain(1, "2hcr", &[radio]), 1, LEN), 748.0, 0.03);
        assert_near(kbps(chain(1, "2hcr", &[radio]).rts(true), 1, LEN), 597.0, 0.03);
    }
}

#[test]
fn only_a_second_radio_lifts_a_relay_above_the_half_duplex_ceiling() {
    for (rts, ceiling) in [(false, 423.0), (true, 329.0)] {
        // With RTS/CTS, a source that never backs off gives the relay no turn, and nothing arrives.
        let least_backoff = |config: &mut Config| (config.cw_min, config.cw_max) = (rts.into(), 7);
        for extra in [HALF, ("wait_for_neighbour", "true"), ("leave_overheard", "true")] {
            let options = [HALF, extra];
            let half = || chain(2, "2hcr", &options).rts(rts);
            for (builder, most) in
                [(half(), ceiling), (half().configure(least_backoff), 1.03 * ceiling)]
            {
                // Backoffs and frames sent to a deaf relay cost something, but never half.
                let found = kbps(builder, 2, LEN);
                assert!((ceiling / 2.0..most).contains(&found), "{extra:?} {rts}: {found}");
            }
        }
        assert!(kbps(chain(2, "2hcr", &[DUAL]).rts(rts), 2, LEN) > 1.2 * ceiling);
    }
}

/// Node `from` begins a frame, and then node 0, which finds that channel busy, has one for node 1.
/// Gives when node 0's data frames began.
fn send_to_engaged_neighbour(options: &[(&str, &str)], from: usize) -> Vec<u64> {
    let mut network = chain(3, "2hcr", options).build();
    let origin = settle(&mut network);
    network.send(from, from + 1, LEN);
    network.run_for(us(100));
    let taken = channels(&network)[0];
    jam(&mut network, 0, taken, 1950);
    network.run_for(us(500));
    network.send(0, 1, LEN);
    network.run_for(ms(100));
    assert_eq!(network.delivered(), 2);
    sent(&network, 0, "DATA").iter().map(|frame| (frame.start - origin).ceil_micros()).collect()
}

#[test]
fn a_half_duplex_node_that_is_sending_misses_a_frame_unless_the_sender_waits() {
    assert_eq!(send_to_engaged_neighbour(&[DUAL], 1), [650]);
    let deaf = send_to_engaged_neighbour(&[HALF], 1);
    assert_eq!((deaf[0], deaf.len()), (650, 2));
    // DIFS, the frame, the NAV for its ACK, DIFS, and a backoff.
    let waiting = send_to_engaged_neighbour(&[HALF, ("wait_for_neighbour", "true")], 1);
    let clear = 50 + 2000 + 314 + 50;
    assert!(
        matches!(waiting[..], [start] if (clear + 20..=clear + 620).contains(&start)),
        "{waiting:?}"
    );
}

#[test]
fn an_overheard_frame_claims_the_transceiver_unless_it_may_be_left() {
    assert_eq!(send_to_engaged_neighbour(&[HALF], 2).len(), 2);
    assert_eq!(send_to_engaged_neighbour(&[HALF, ("leave_overheard", "true")], 2), [650]);
}

#[test]
fn the_attentive_radio_is_half_duplex_with_both_additions_and_beats_the_dcf() {
    let attentive = [("radio", "half-duplex-attentive")];
    let spelled_out = [HALF, ("wait_for_neighbour", "true"), ("leave_overheard", "true")];
    let [named, spelled_out, plain, dcf] =
        [("2hcr", &attentive[..]), ("2hcr", &spelled_out), ("2hcr", &[HALF]), ("dcf", &[])].map(
            |(protocol, options)| {
                let mut network = chain(7, protocol, options).build();
                network.saturate(0, 7, LEN);
                (packet_rate(&mut network, 5), script(&network, Instant::ZERO))
            },
        );
    assert_eq!(named, spelled_out);
    assert!(named.0 > plain.0.max(dcf.0), "{} against {} and {}", named.0, plain.0, dcf.0);
}

#[test]
fn a_source_that_never_backs_off_starves_a_half_duplex_relay_unless_it_waits() {
    let run = |options: &[(&str, &str)]| {
        let no_backoff = |config: &mut Config| (config.cw_min, config.cw_max) = (0, 7);
        let mut network = chain(2, "2hcr", options).rts(true).configure(no_backoff).build();
        network.saturate(0, 2, LEN);
        (packet_rate(&mut network, 1), network)
    };
    // The source's DIFS has passed on the other channel, so it calls as the relay's ACK ends.
    let (rate, network) = run(&[HALF]);
    let (acks, calls) = (sent(&network, 1, "ACK"), sent(&network, 0, "RTS"));
    let ack = acks[acks.len() - 2];
    assert!(calls.iter().any(|rts| rts.start == ack.end && rts.tx.channel != ack.tx.channel));
    assert_eq!(rate, 0.0);
    assert!(run(&[HALF, ("wait_for_neighbour", "true")]).0 > 100.0);
}

#[test]
fn a_change_of_channel_delays_the_sender_and_must_fit_in_the_preamble() {
    for (delay, attempts) in [(0, 1), (150, 1), (250, 2), (5000, 4)] {
        let micros = delay.to_string();
        let options = [HALF, ("switch_delay_us", micros.as_str())];
        let no_backoff = |config: &mut Config| (config.cw_min, config.cw_max) = (0, 0);
        let mut network = chain(1, "2hcr", &options).configure(no_backoff).build();
        let origin = settle(&mut network);
        jam(&mut network, 0, 0, 100_000);
        network.run_for(ms(1));
        network.send(0, 1, LEN);
        network.run_for(ms(50));
        let frames = sent(&network, 0, "DATA");
        assert_eq!(frames[0].start - origin, us(1000 + 50 + delay));
        // Attempts begin 2222 us apart, so the third's preamble ends 4636 us after the first began.
        assert_eq!(frames.len(), attempts, "{delay}");
        assert_eq!(network.delivered(), 1);
    }
}

#[test]
fn a_cts_silences_its_own_channel_or_with_a_global_nav_all() {
    for (global, expected) in [("false", 850), ("true", 50 + 352 + 10 + 304 + 2324 + 50)] {
        let options = [("global_nav", global)];
        let no_backoff = |config: &mut Config| (config.cw_min, config.cw_max) = (0, 0);
        let mut network = chain(3, "2hcr", &options).rts(true).configure(no_backoff).build();
        let origin = settle(&mut network);
        network.send(0, 1, LEN);
        network.run_for(us(800));
        network.send(2, 3, LEN);
        network.run_for(ms(20));
        let start = (sent(&network, 2, "RTS")[0].start - origin).ceil_micros();
        assert_eq!(start, expected, "{global}");
    }
}

#[test]
fn a_global_nav_lapses_with_the_rts_that_set_it() {
    let no_backoff =
        |config: &mut Config| (config.cw_min, config.cw_max, config.short_retry_limit) = (0, 0, 1);
    let mut network =
        chain(3, "2hcr", &[("global_nav", "true")]).rts(true).configure(no_backoff).build();
    let origin = settle(&mut network);
    network.lose(|_, node| node == 0);
    network.send(1, 0, LEN);
    network.run_for(us(500));
    network.send(2, 3, LEN);
    network.run_for(ms(20));
    // Two SIFS and slots, a CTS and a PHY header after the RTS (10.3.2.4), and then DIFS.
    assert_eq!(sent(&network, 2, "RTS")[0].start - origin, us(50 + 352 + 60 + 304 + 192 + 50));
}

#[test]
fn a_node_that_has_cleared_a_command_begins_nothing_until_it_has_come() {
    let simple = |config: &mut Config| config.priority.scheme = Scheme::Simple;
    let mut network = chain(2, "2hcr", &[DUAL]).configure(simple).build();
    let origin = settle(&mut network);
    network.set_class(0, Class::Command);
    network.send(0, 1, LEN);
    network.run_for(us(500));
    network.send(1, 2, LEN);
    network.run_for(ms(20));
    assert_eq!(sent(&network, 1, "DATA")[0].start - origin, us(30 + 352 + 10 + 304 + 10 + 2000));
}

#[test]
fn a_half_duplex_node_waits_out_a_phy_header_that_is_reported_in_parts() {
    let mut network = chain(1, "2hcr", &[HALF]).build();
    let origin = settle(&mut network);
    network.send(0, 1, LEN);
    jam(&mut network, 0, 0, 144);
    network.run_for(us(144));
    jam(&mut network, 0, 0, 48);
    network.run_for(ms(20));
    assert!(network.frames()[0].start - origin > us(192));
}

#[test]
fn settings_that_cannot_work_together_are_refused_by_name() {
    let mut config = Config::new(address(0), Standard::B);
    let refused = |options: &[(&str, &str)], config: &Config| {
        Protocol::find("2hcr").unwrap().policy(options, config).unwrap_err().setting
    };
    assert_eq!(refused(&[], &config), "channels");
    config.channels = 2;
    assert_eq!(refused(&[("switch_delay_us", "200")], &config), "switch_delay_us");
    assert_eq!(refused(&[("wait_for_neighbour", "true")], &config), "wait_for_neighbour");
}
