// SPDX-License-Identifier: GPL-2.0-or-later

//! An owner or a policy that chooses each attempt's rate, and rates that a PHY describes.

mod common;

use common::us;
use multihop_core::Instant;
use multihop_core::dcf::{
    Action, Channel, Config, Dcf, DropReason, Handle, Output, Packet, Plan, Policy, Reception,
    Signal, Station,
};
use multihop_core::wifi::{Address, Kind, Mode, Rate, Standard};

const PEER: Address = Address([0, 0, 0, 0, 0, 2]);

/// A station with one packet for a peer that never answers.
fn station(policy: impl Policy + 'static, change: impl FnOnce(&mut Config)) -> Dcf {
    let mut config = Config::new(Address([0, 0, 0, 0, 0, 1]), Standard::B);
    config.owner_plans = true;
    change(&mut config);
    let mut mac = Dcf::new(config, Box::new(policy), 1, Instant::ZERO).unwrap();
    mac.enqueue(Instant::ZERO, Packet::new(Handle(7), PEER, 100));
    mac
}

/// Runs until nothing is left to do. Gives the frames that were sent, and whether each was an RTS.
fn play(mac: &mut Dcf, mut own: impl FnMut(&mut Dcf, Instant, Action)) -> Vec<(bool, u32)> {
    let mut sent = Vec::new();
    while let Some(now) = mac.poll_timeout() {
        mac.handle_timeout(now);
        while let Some(action) = mac.poll_action() {
            if let Action::Output(Output::Transmit(frame)) = action {
                sent.push((matches!(frame.header.kind, Kind::Rts { .. }), frame.rate.kbps()));
            }
            own(mac, now, action);
        }
    }
    sent
}

#[test]
fn each_attempt_follows_its_own_plan() {
    let mut mac = station((), |it| it.short_retry_limit = 3);
    let mut plans =
        [(Rate::CCK_11, false), (Rate::DSSS_2, false), (Rate::CCK_11, true)].into_iter();
    let sent = play(&mut mac, |mac, _, action| {
        if let Action::Plan(_) = action {
            let (rate, rts) = plans.next().unwrap();
            mac.plan(Plan::new(rate, Rate::DSSS_1, rts));
        }
    });
    assert_eq!(sent, [(false, 11_000), (false, 2_000), (true, 1_000)]);
}

#[test]
fn an_owner_that_decides_retries_may_go_past_the_limit() {
    let mut mac = station((), |it| it.owner_gives_up = true);
    let (mut failures, mut drops) = (0, Vec::new());
    let sent = play(&mut mac, |mac, now, action| match action {
        Action::Plan(_) => mac.plan(Plan::new(Rate::CCK_11, Rate::DSSS_1, false)),
        Action::Output(Output::Failed(handle, _)) => {
            failures += 1;
            if failures == 12 {
                mac.give_up(now, handle);
            }
        }
        Action::Output(Output::Dropped(handle, reason)) => drops.push((handle, reason)),
        _ => {}
    });
    assert_eq!((sent.len(), drops), (12, vec![(Handle(7), DropReason::RetryLimit)]));
}

/// Sends at the fastest rate once it has heard a strong frame, and until then at the slowest.
#[derive(Debug, Default)]
struct BySignal(bool);

impl Policy for BySignal {
    fn on_frame(&mut self, _: &mut Station, frame: &Reception) {
        self.0 = frame.signal.is_some_and(|it| it.snr_db() > 19.0 && it.power_dbm > -80.0);
    }

    fn choose_rate(&mut self, station: &Station, _: &Packet) -> Option<Rate> {
        let rates = &station.config().rates;
        if self.0 { rates.last() } else { rates.first() }.copied()
    }
}

#[test]
fn a_policy_sees_the_signal_and_chooses_the_rate() {
    let ack_for_peer = [[0xd4, 0, 0, 0].as_slice(), &PEER.0].concat();
    for (snr, kbps) in [(10.0, 1_000), (100.0, 11_000)] {
        let mut mac = station(BySignal::default(), |it| it.short_retry_limit = 1);
        let signal = Some(Signal { power_dbm: -70.0, snr });
        mac.handle_frame(Instant::ZERO, Channel(0), &ack_for_peer, Rate::DSSS_1, signal);
        let sent = play(&mut mac, |mac, _, action| {
            if let Action::Plan(packet) = action {
                mac.plan(Plan::new(packet.rate.unwrap(), Rate::DSSS_1, false));
            }
        });
        assert_eq!(sent, [(false, kbps)]);
    }
}

#[test]
fn a_described_mode_is_exact_for_its_own_length_and_never_short_for_another() {
    // Equation 17-29 of IEEE 802.11-2016, for 802.11a.
    let exact = |len: u16, mbps: u64| us(20 + 4 * (22 + 8 * u64::from(len)).div_ceil(4 * mbps));
    for mbps in [6, 24, 54] {
        for own in [14, 1000] {
            let mode = Mode::new(0, 1000 * mbps as u32, us(20), (own, exact(own, mbps)));
            assert_eq!(mode.airtime(own.into()), exact(own, mbps));
            for len in 14..2340 {
                let (found, truth) = (mode.airtime(len.into()), exact(len, mbps));
                assert!((truth..=truth + us(32)).contains(&found), "{len} at {mbps}: {found}");
            }
        }
    }
}
