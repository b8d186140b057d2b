// SPDX-License-Identifier: GPL-2.0-or-later

//! The radio model on its own: detection, interference, carrier sense and error rates.

mod common;

use common::{assert_near, us};
use multihop_core::medium::{Air, Coding, Emission, ErrorCurve, Event, Field, Link, Receiver};
use multihop_core::{Duration, Instant, Rng};

/// The chance that a bit of DBPSK is lost, with a processing gain of 2.
fn bit_error(sinr: f64) -> f64 {
    0.5 * (-2.0 * sinr).exp()
}

fn curve() -> ErrorCurve {
    ErrorCurve::new(100, ErrorCurve::steps().map(|sinr| (1.0 - bit_error(sinr)).powi(100)))
}

/// Radio 0 listens, with a noise of 1, and radio 1 sends. Frames go at a bit a microsecond, and have
/// a header from 10 to 20 us.
fn air() -> Air<char> {
    air_with(Receiver::default())
}

fn air_with(mut receiver: Receiver) -> Air<char> {
    receiver.noise_density = 1.0;
    receiver.detection = us(4);
    (receiver.least_power, receiver.least_sinr) = (100.0, 2.5);
    (receiver.senses_frames_from, receiver.senses_energy_from) = (50.0, 5000.0);
    let mut air = Air::default();
    (0..2).for_each(|seed| _ = air.add_radio(receiver, seed));
    let field = |start| Field::new(us(start), 1e6, 1.0, curve());
    air.add_coding(Coding::new(Some((field(10), us(20))), field(20)));
    air
}

fn at(micros: u64) -> Instant {
    Instant::ZERO + us(micros)
}

fn send(air: &mut Air<char>, name: char, power: f64, start: u64, end: u64) {
    let link = Link { to: 0, power, delay: Duration::ZERO };
    air.transmit(1, &Emission::new(name, 0, at(start), us(end - start)), [link]);
}

/// What radio 0 notices up to a time.
fn heard(air: &mut Air<char>, until: u64) -> Vec<String> {
    let micros = |time: Instant| time.as_nanos() / 1000;
    let events = std::iter::from_fn(|| air.poll(0, at(until)));
    let words = |(time, event)| match event {
        Event::Carrier { end } => format!("{} busy to {}", micros(time), micros(end)),
        Event::Header { frame, .. } => format!("{} header {frame}", micros(time)),
        Event::End { frame, intact, .. } => format!("{} {frame} {intact}", micros(time)),
        _ => unreachable!(),
    };
    events.map(words).collect()
}

fn play(frames: &[(char, f64, u64, u64)]) -> Vec<String> {
    let mut air = air();
    frames.iter().for_each(|&(name, power, start, end)| send(&mut air, name, power, start, end));
    heard(&mut air, 10_000)
}

#[test]
fn a_lone_frame_is_received_sensed_or_ignored_by_its_power() {
    assert_eq!(play(&[('a', 100.0, 0, 500)]), ["4 busy to 20", "20 header a", "500 a true"]);
    assert_eq!(play(&[('a', 99.0, 0, 500)]), ["4 busy to 500"]);
    assert_eq!(play(&[('a', 49.0, 0, 500)]), [""; 0]);
}

#[test]
fn weak_signals_add_up_to_a_carrier() {
    assert_eq!(play(&[('a', 30.0, 0, 500), ('b', 30.0, 100, 900)]), ["104 busy to 500"]);
}

#[test]
fn a_stronger_frame_is_captured_only_while_the_preamble_is_being_detected() {
    let early = play(&[('a', 100.0, 0, 500), ('b', 1e4, 3, 400)]);
    assert_eq!(early, ["7 busy to 23", "23 header b", "400 busy to 500", "400 b true"]);
    let late = play(&[('a', 100.0, 0, 500), ('b', 1e4, 100, 400)]);
    assert_eq!(late, ["4 busy to 20", "20 header a", "500 a false"]);
    let equal = play(&[('a', 100.0, 0, 500), ('b', 100.0, 0, 400)]);
    assert_eq!(equal, ["4 busy to 500"]);
}

#[test]
fn a_radio_hears_nothing_that_begins_while_it_sends_or_is_off() {
    let mut air = air();
    send(&mut air, 'a', 1e3, 0, 500);
    assert_eq!(heard(&mut air, 100).len(), 2);
    air.transmit(0, &Emission::new('x', 0, at(100), us(500)), []);
    send(&mut air, 'b', 1e3, 550, 800);
    assert_eq!(heard(&mut air, 1000), ["550 busy to 800"]);
    air.listen_from(0, None);
    send(&mut air, 'c', 1e3, 1100, 1200);
    assert_eq!(heard(&mut air, 2000), [""; 0]);
}

#[test]
fn a_delay_moves_every_event() {
    let mut air = air();
    air.transmit(
        1,
        &Emission::new('a', 0, at(0), us(500)),
        [Link { to: 0, power: 1e3, delay: us(7) }],
    );
    assert_eq!(heard(&mut air, 1000), ["11 busy to 27", "27 header a", "507 a true"]);
}

#[test]
fn a_curve_follows_its_model_between_the_steps() {
    for tenths in -90..90 {
        let sinr = 10_f64.powf(f64::from(tenths) / 100.0 + 0.003);
        assert_near(curve().loss(sinr, 500.0), -500.0 * (-bit_error(sinr)).ln_1p(), 0.003);
    }
}

#[test]
fn each_stretch_of_a_frame_is_lost_by_its_own_sinr() {
    // For 100 bits one other signal interferes, for 50 two do, and for 30 only the second.
    let survival = |others: f64, bits| (1.0 - bit_error(1000.0 / (1.0 + others))).powi(bits);
    let expected = survival(300.0, 100) * survival(500.0, 50) * survival(200.0, 30);
    let (mut air, mut intact, frames) = (air(), 0, 20_000);
    for start in (0..frames).map(|round| 1000 * round) {
        send(&mut air, 'a', 1000.0, start, start + 500);
        send(&mut air, 'b', 300.0, start + 100, start + 250);
        send(&mut air, 'c', 200.0, start + 200, start + 280);
        while let Some((_, event)) = air.poll(0, at(start + 999)) {
            if let Event::End { intact: survived, quality, .. } = event {
                assert_near(quality.chance, expected, 0.002);
                intact += u32::from(survived);
            }
        }
    }
    assert!((0.3..0.7).contains(&expected));
    assert_near(f64::from(intact) / frames as f64, expected, 0.02);
}

#[test]
fn a_receiver_that_samples_the_sinr_counts_what_is_there_as_each_stretch_ends() {
    let survival = |others: f64, bits| (1.0 - bit_error(1000.0 / (1.0 + others))).powi(bits);
    let mut receiver = Receiver::default();
    receiver.samples_sinr = true;
    let mut air = air_with(receiver);
    // The third signal finds the second there. The fourth finds nothing, and outlasts the frame.
    let frames = [
        ('a', 1e3, 0, 500),
        ('b', 300.0, 100, 250),
        ('c', 900.0, 200, 280),
        ('d', 350.0, 450, 600),
    ];
    frames
        .into_iter()
        .for_each(|(name, power, start, end)| send(&mut air, name, power, start, end));
    let chance = std::iter::from_fn(|| air.poll(0, at(999))).find_map(|(_, event)| match event {
        Event::End { quality, .. } => Some(quality.chance),
        _ => None,
    });
    assert_near(chance.unwrap(), survival(300.0, 100) * survival(350.0, 50), 0.002);
}

#[test]
fn it_makes_no_difference_how_often_a_radio_is_polled() {
    let mut rng = Rng::new(1);
    let mut start = 0;
    let frame = |_| {
        start += u64::from(rng.up_to(600));
        ('a', 10_f64.powf(1.0 + 3.0 * rng.unit()), start, start + 30 + u64::from(rng.up_to(500)))
    };
    let frames: Vec<_> = (0..2000).map(frame).collect();
    let (mut eager, mut lazy, mut events) = (air(), air(), Vec::new());
    for &(name, power, start, end) in &frames {
        events.extend(heard(&mut eager, start.saturating_sub(1)));
        send(&mut eager, name, power, start, end);
        send(&mut lazy, name, power, start, end);
    }
    events.extend(heard(&mut eager, 10_000_000));
    assert!(["true", "false"].iter().all(|fate| events.iter().any(|it| it.ends_with(fate))));
    assert_eq!(heard(&mut lazy, 10_000_000), events);
}
