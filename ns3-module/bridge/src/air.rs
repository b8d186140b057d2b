// SPDX-License-Identifier: GPL-2.0-or-later

//! The fast radio's inputs and outputs, in types that C++ shares. Powers are in watts.

use multihop_core::medium::{
    self, Coding, Emission, ErrorCurve, Event, Field, Receiver, shadowing,
};
use multihop_core::{Duration, Instant};

use ffi::{AirEvent, AirEventKind};

#[cxx::bridge(namespace = "ns3::multihop::ffi")]
mod ffi {
    /// See `multihop_core::medium::Receiver`.
    struct AirReceiver {
        noise_density: f64,
        detection: u64,
        least_power: f64,
        least_sinr: f64,
        senses_frames_from: f64,
        senses_energy_from: f64,
        overlap_destroys: bool,
        samples_sinr: bool,
    }

    /// The chances that so many bits all survive, at the first few of `AirSteps()`.
    #[derive(Default)]
    struct AirCurve {
        bits: u32,
        successes: Vec<f64>,
    }

    /// See `multihop_core::medium::Field`. A `long_from` of 0 means that there is one curve.
    #[derive(Default)]
    struct AirField {
        start: u64,
        bit_rate: f64,
        bandwidth: f64,
        errors: AirCurve,
        long_from: u32,
        long_errors: AirCurve,
    }

    /// See `multihop_core::medium::Coding`. A `header_end` of 0 means that there is no header.
    #[derive(Default)]
    struct AirCoding {
        header: AirField,
        header_end: u64,
        payload: AirField,
        sense_factor: f64,
    }

    /// See `multihop_core::medium::Link`.
    #[derive(Clone, Copy)]
    struct AirLink {
        to: u32,
        delay: u32,
        power: f64,
    }

    /// See `multihop_core::medium::Emission`. C++ names a frame by its address.
    struct AirEmission {
        frame: usize,
        coding: u32,
        start: u64,
        airtime: u64,
        error_rate: f64,
    }

    enum AirEventKind {
        None,
        Carrier,
        Header,
        Intact,
        Damaged,
    }

    /// See `multihop_core::medium::Event`. Fields that a kind does not use are zero.
    struct AirEvent {
        kind: AirEventKind,
        frame: usize,
        time: u64,
        end: u64,
        power: f64,
        sinr: f64,
        chance: f64,
    }

    extern "Rust" {
        /// The SINRs at which an error model is tabulated, in rising order.
        #[cxx_name = "AirSteps"]
        fn steps() -> Vec<f64>;

        /// See `multihop_core::medium::shadowing`.
        #[cxx_name = "Shadowing"]
        fn shadowing(seed: u64, a: u32, b: u32) -> f64;
        #[cxx_name = "MostShadowing"]
        fn most_shadowing() -> f64;

        type Air;
        #[cxx_name = "NewAir"]
        fn new_air() -> Box<Air>;
        #[cxx_name = "AddRadio"]
        fn add_radio(self: &mut Air, receiver: &AirReceiver, seed: u64) -> u32;
        #[cxx_name = "AddCoding"]
        fn add_coding(self: &mut Air, coding: &AirCoding) -> u32;
        #[cxx_name = "Transmit"]
        fn transmit(self: &mut Air, from: u32, emission: &AirEmission, links: &[AirLink]);
        #[cxx_name = "Poll"]
        fn poll(self: &mut Air, radio: u32, now: u64) -> AirEvent;
        /// Here and below, the largest time stands for none.
        #[cxx_name = "Deadline"]
        fn deadline(self: &Air, radio: u32) -> u64;
        #[cxx_name = "FirstEnd"]
        fn first_end(self: &Air, radio: u32) -> u64;
        #[cxx_name = "ListenFrom"]
        fn listen_from(self: &mut Air, radio: u32, time: u64);
        #[cxx_name = "IsBusy"]
        fn is_busy(self: &Air, radio: u32, now: u64) -> bool;
    }
}

pub(crate) struct Air(medium::Air<usize>);

fn steps() -> Vec<f64> {
    ErrorCurve::steps().collect()
}

fn most_shadowing() -> f64 {
    medium::MOST_DEVIATIONS
}

fn new_air() -> Box<Air> {
    Box::new(Air(medium::Air::default()))
}

fn field(given: &ffi::AirField) -> Field {
    let curve = |it: &ffi::AirCurve| ErrorCurve::new(it.bits, it.successes.iter().copied());
    let start = Duration::from_nanos(given.start);
    let mut field = Field::new(start, given.bit_rate, given.bandwidth, curve(&given.errors));
    field.long_errors = (given.long_from > 0).then(|| (given.long_from, curve(&given.long_errors)));
    field
}

impl Air {
    fn add_radio(&mut self, given: &ffi::AirReceiver, seed: u64) -> u32 {
        let mut receiver = Receiver::default();
        receiver.noise_density = given.noise_density;
        receiver.detection = Duration::from_nanos(given.detection);
        receiver.least_power = given.least_power;
        receiver.least_sinr = given.least_sinr;
        receiver.senses_frames_from = given.senses_frames_from;
        receiver.senses_energy_from = given.senses_energy_from;
        receiver.overlap_destroys = given.overlap_destroys;
        receiver.samples_sinr = given.samples_sinr;
        self.0.add_radio(receiver, seed) as u32
    }

    fn add_coding(&mut self, given: &ffi::AirCoding) -> u32 {
        let header_end = Duration::from_nanos(given.header_end);
        let header = (given.header_end > 0).then(|| (field(&given.header), header_end));
        let mut coding = Coding::new(header, field(&given.payload));
        coding.sense_factor = given.sense_factor;
        self.0.add_coding(coding) as u32
    }

    fn transmit(&mut self, from: u32, given: &ffi::AirEmission, links: &[ffi::AirLink]) {
        let (start, airtime) =
            (Instant::from_nanos(given.start), Duration::from_nanos(given.airtime));
        let mut emission = Emission::new(given.frame, given.coding as usize, start, airtime);
        emission.error_rate = given.error_rate;
        let link = |&ffi::AirLink { to, delay, power }| medium::Link {
            to: to as usize,
            power,
            delay: Duration::from_nanos(delay.into()),
        };
        self.0.transmit(from as usize, &emission, links.iter().map(link));
    }

    fn poll(&mut self, radio: u32, now: u64) -> AirEvent {
        let kind = AirEventKind::None;
        let none = AirEvent { kind, frame: 0, time: 0, end: 0, power: 0.0, sinr: 0.0, chance: 0.0 };
        let Some((time, event)) = self.0.poll(radio as usize, Instant::from_nanos(now)) else {
            return none;
        };
        let at = AirEvent { time: time.as_nanos(), ..none };
        match event {
            Event::Carrier { end } => {
                AirEvent { kind: AirEventKind::Carrier, end: end.as_nanos(), ..at }
            }
            Event::Header { frame, end } => {
                AirEvent { kind: AirEventKind::Header, frame, end: end.as_nanos(), ..at }
            }
            Event::End { frame, intact, quality } => {
                let kind = if intact { AirEventKind::Intact } else { AirEventKind::Damaged };
                let medium::Quality { power, sinr, chance, .. } = quality;
                AirEvent { kind, frame, power, sinr, chance, ..at }
            }
            _ => unreachable!("the bridge is built with the core, and knows every event"),
        }
    }

    fn deadline(&self, radio: u32) -> u64 {
        self.0.deadline(radio as usize).map_or(u64::MAX, Instant::as_nanos)
    }

    fn first_end(&self, radio: u32) -> u64 {
        self.0.first_end(radio as usize).map_or(u64::MAX, Instant::as_nanos)
    }

    fn listen_from(&mut self, radio: u32, time: u64) {
        self.0.listen_from(radio as usize, (time < u64::MAX).then(|| Instant::from_nanos(time)));
    }

    fn is_busy(&self, radio: u32, now: u64) -> bool {
        self.0.is_busy(radio as usize, Instant::from_nanos(now))
    }
}
