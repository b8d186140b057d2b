// SPDX-License-Identifier: GPL-2.0-or-later

//! One radio, and the signals that are arriving at it.

use super::{Coding, Emission, Field};
use crate::{Duration, Instant, Rng};

/// What a radio can hear. Powers are in watts.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Receiver {
    /// Its noise in each hertz.
    pub noise_density: f64,
    /// How long it takes to detect a preamble. Of the frames that begin meanwhile, it tries the
    /// strongest. Once it has locked on to a frame, it stays with that.
    pub detection: Duration,
    /// The weakest frame that it locks on to.
    pub least_power: f64,
    /// The lowest SINR at which it does so.
    pub least_sinr: f64,
    /// The summed power at which the channel is busy, when a frame comes that it does not receive.
    pub senses_frames_from: f64,
    /// The summed power at which it is busy in any case.
    pub senses_energy_from: f64,
    /// Whether a frame is lost if any other overlaps it once it is detected, whatever their powers.
    pub overlap_destroys: bool,
    /// Whether it takes the SINR only as another signal begins and as its frame ends, and applies
    /// that to all the bits since it last did, as ns-3's 802.15.4 PHY does. It then overlooks an
    /// interferer that ends first.
    pub samples_sinr: bool,
}

impl Default for Receiver {
    /// It has no noise, and at once senses and tries to receive any signal.
    fn default() -> Self {
        Self {
            noise_density: 0.0,
            detection: Duration::ZERO,
            least_power: 0.0,
            least_sinr: 0.0,
            senses_frames_from: f64::MIN_POSITIVE,
            senses_energy_from: f64::MIN_POSITIVE,
            overlap_destroys: false,
            samples_sinr: false,
        }
    }
}

/// How well a frame came.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// Its power, in watts.
    pub power: f64,
    /// Its SINR as it ended.
    pub sinr: f64,
    /// The chance that it had of surviving noise and interference.
    pub chance: f64,
}

/// What a radio notices.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Event<F> {
    /// The channel is busy.
    Carrier {
        /// When it falls silent, or the PHY header that is being received ends.
        end: Instant,
    },
    /// The PHY header of a frame has arrived intact.
    Header {
        /// The frame.
        frame: F,
        /// When it will end.
        end: Instant,
    },
    /// A frame that the radio was receiving has ended.
    End {
        /// The frame.
        frame: F,
        /// Whether it came without error.
        intact: bool,
        /// How well it came.
        quality: Quality,
    },
}

/// A frame at one radio.
#[derive(Debug, Clone)]
pub(super) struct Signal<F> {
    frame: F,
    coding: u32,
    start: Instant,
    end: Instant,
    power: f64,
    error_rate: f64,
}

impl<F: Clone> Signal<F> {
    pub(super) fn new(emission: &Emission<F>, power: f64, delay: Duration) -> Self {
        let Emission { ref frame, coding, start, end, error_rate } = *emission;
        let (frame, coding, start, end) =
            (frame.clone(), coding as u32, start + delay, end + delay);
        Self { frame, coding, start, end, power, error_rate }
    }
}

/// The frame that a radio is receiving.
#[derive(Debug)]
struct Lock<F> {
    signal: Signal<F>,
    stage: Stage,
    /// When that stage ends.
    until: Instant,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stage {
    Header,
    /// From an intact header to the payload.
    Training,
    Payload,
}

/// Of those that are due together, the first comes first.
#[derive(Debug, Clone, Copy)]
enum Step {
    EndStage,
    EndSending,
    Begin,
    Detect,
}

#[derive(Debug)]
pub(super) struct Radio<F> {
    receiver: Receiver,
    rng: Rng,
    /// It decodes only the frames that begin at this time or later, and none while it is off.
    listens_from: Option<Instant>,
    /// The end of its own frame, until that has been dealt with.
    sends_until: Option<Instant>,
    /// Its owner knows that the channel is busy until then.
    busy_until: Instant,
    lock: Option<Lock<F>>,
    /// All the other signals. Those from `examined` on are in the order of their starts.
    signals: Vec<Signal<F>>,
    /// So many of them are past the time in which they could be detected.
    examined: usize,
    /// So many have begun. The radio may yet lock on to one that has begun and is not examined.
    begun: usize,
    /// An event that follows the last one at the same instant.
    held: Option<(Instant, Event<F>)>,
}

impl<F: Clone> Radio<F> {
    pub(super) fn new(receiver: Receiver, seed: u64) -> Self {
        Self {
            receiver,
            rng: Rng::new(seed),
            listens_from: Some(Instant::ZERO),
            sends_until: None,
            busy_until: Instant::ZERO,
            lock: None,
            signals: Vec::new(),
            examined: 0,
            begun: 0,
            held: None,
        }
    }

    pub(super) fn add(&mut self, signal: Signal<F>) {
        let later =
            self.signals[self.begun..].iter().rev().take_while(|it| it.start > signal.start);
        match later.count() {
            0 => self.signals.push(signal),
            count => self.signals.insert(self.signals.len() - count, signal),
        }
    }

    pub(super) fn listen_from(&mut self, time: Option<Instant>) {
        self.listens_from = time;
        self.abandon();
    }

    pub(super) fn send_until(&mut self, end: Instant) {
        (self.sends_until, self.busy_until) = (Some(end), end);
        self.abandon();
    }

    pub(super) fn is_busy(&self, now: Instant) -> bool {
        self.lock.is_some() || self.power_at(now) >= self.receiver.senses_energy_from
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.held.as_ref().map(|held| held.0).or_else(|| Some(self.next_step()?.0))
    }

    pub(super) fn first_end(&self) -> Option<Instant> {
        let coming = self.signals[self.examined..].iter();
        let possible = coming.filter(|it| it.power >= self.receiver.least_power);
        possible.chain(self.lock.as_ref().map(|lock| &lock.signal)).map(|it| it.end).min()
    }

    #[inline]
    pub(super) fn poll(&mut self, now: Instant, codings: &[Coding]) -> Option<(Instant, Event<F>)> {
        if self.held.is_some() {
            return self.held.take();
        }
        loop {
            let (time, step) = self.next_step().filter(|&(time, _)| time <= now)?;
            let event = match step {
                Step::EndStage => self.end_stage(time, codings),
                Step::EndSending => {
                    self.sends_until = None;
                    self.sense(time, self.receiver.senses_energy_from)
                }
                Step::Begin => self.begin(time, codings),
                Step::Detect => self.detect(time, codings),
            };
            if let Some(event) = event {
                return Some((time, event));
            }
        }
    }

    #[inline]
    fn next_step(&self) -> Option<(Instant, Step)> {
        let mut next = self.lock.as_ref().map(|lock| (lock.until, Step::EndStage));
        let mut consider = |time: Instant, step| {
            if next.is_none_or(|(soonest, _)| time < soonest) {
                next = Some((time, step));
            }
        };
        if let Some(end) = self.sends_until {
            consider(end, Step::EndSending);
        }
        if let Some(signal) = self.signals.get(self.begun) {
            consider(signal.start, Step::Begin);
        }
        if self.examined < self.begun {
            consider(self.signals[self.examined].start + self.receiver.detection, Step::Detect);
        }
        next
    }

    fn begin(&mut self, now: Instant, codings: &[Coding]) -> Option<Event<F>> {
        self.forget(now);
        let is_listening = self.listens_from.is_some_and(|time| time <= now);
        let is_free = is_listening && self.lock.is_none() && self.sends_until.is_none();
        self.begun += 1;
        if is_free {
            return None;
        }
        self.examined = self.begun;
        self.pass_over(self.begun - 1, now, codings)
    }

    fn detect(&mut self, now: Instant, codings: &[Coding]) -> Option<Event<F>> {
        let place = self.examined;
        self.examined += 1;
        let (signal, later) = (&self.signals[place], &self.signals[self.examined..self.begun]);
        if later.iter().any(|it| it.power > signal.power) {
            return None;
        }
        let Coding { header, payload, .. } = &codings[signal.coding as usize];
        let bandwidth = header.as_ref().map_or(payload, |header| &header.0).bandwidth;
        let others = (self.power_at(now) - signal.power).max(0.0);
        let noise = self.receiver.noise_density * bandwidth + others;
        if signal.power < self.receiver.least_power
            || signal.power < noise * self.receiver.least_sinr
        {
            return self.pass_over(place, now, codings);
        }

        let is_last = place + 1 == self.signals.len();
        let signal =
            if is_last { self.signals.swap_remove(place) } else { self.signals.remove(place) };
        self.begun -= 1;
        self.examined = self.begun;
        let (stage, until, busy_until) = match header {
            Some((_, end)) => (Stage::Header, signal.start + *end, signal.start + payload.start),
            None => (Stage::Payload, signal.end, signal.end),
        };
        self.lock = Some(Lock { signal, stage, until });
        self.busy_until = self.busy_until.max(busy_until);
        Some(Event::Carrier { end: busy_until })
    }

    fn end_stage(&mut self, now: Instant, codings: &[Coding]) -> Option<Event<F>> {
        let Lock { signal, stage, .. } = self.lock.take()?;
        let coding = &codings[signal.coding as usize];
        let payload_start = signal.start + coding.payload.start;
        match (stage, &coding.header) {
            (Stage::Header, Some((header, _))) => {
                let loss = self.loss(&signal, header, now);
                if loss > 0.0 && self.rng.unit() >= (-loss).exp() {
                    self.put_back(signal);
                    return self.pass_over(0, now, codings);
                }
                self.lock = Some(Lock { signal, stage: Stage::Training, until: payload_start });
                None
            }
            (Stage::Training, _) => {
                let (frame, end) = (signal.frame.clone(), signal.end);
                self.lock = Some(Lock { signal, stage: Stage::Payload, until: end });
                Some(Event::Header { frame, end })
            }
            _ => {
                let end = self.judge(signal, &coding.payload);
                let threshold = self.receiver.senses_frames_from * coding.sense_factor;
                let Some(carrier) = self.sense(now, threshold) else { return Some(end) };
                self.held = Some((now, end));
                Some(carrier)
            }
        }
    }

    /// Decides the fate of a frame that has been received to its end.
    fn judge(&mut self, signal: Signal<F>, payload: &Field) -> Event<F> {
        let loss = self.loss(&signal, payload, signal.end);
        let chance = if loss > 0.0 { (-loss).exp() } else { 1.0 };
        let survival = chance * (1.0 - signal.error_rate);
        let locked = signal.start + self.receiver.detection;
        let overlaps = |other: &Signal<F>| other.start < signal.end && other.end > locked;
        let is_destroyed = self.receiver.overlap_destroys && self.signals.iter().any(overlaps);
        let intact = !is_destroyed && (survival >= 1.0 || self.rng.unit() < survival);
        let noise = self.receiver.noise_density * payload.bandwidth;
        let sinr = signal.power / (noise + self.power_at(signal.end - Duration::from_nanos(1)));
        let quality = Quality { power: signal.power, sinr, chance };
        Event::End { frame: signal.frame, intact, quality }
    }

    /// The loss in a field of `signal`, which is not among the others, from its start until `end`.
    fn loss(&self, signal: &Signal<F>, field: &Field, end: Instant) -> f64 {
        let noise = self.receiver.noise_density * field.bandwidth;
        let (mut from, mut loss) = (signal.start + field.start, 0.0);
        while from < end {
            let (to, interference) = if self.receiver.samples_sinr {
                self.sampled_stretch(signal, from, end)
            } else {
                self.even_stretch(from, end)
            };
            loss += field.loss(signal.power / (noise + interference), to - from);
            from = to;
        }
        loss
    }

    /// When the interference next changes after `from`, but by `end`, and its power until then.
    fn even_stretch(&self, from: Instant, end: Instant) -> (Instant, f64) {
        let (mut to, mut power) = (end, 0.0);
        for other in self.signals[..self.begun].iter().filter(|it| it.end > from) {
            if other.start <= from {
                power += other.power;
            }
            to = to.min(if other.start <= from { other.end } else { other.start });
        }
        (to, power)
    }

    /// When the next signal begins after `from`, but by `end`, and the interference at that moment.
    fn sampled_stretch(&self, signal: &Signal<F>, from: Instant, end: Instant) -> (Instant, f64) {
        let others = &self.signals[..self.begun];
        let to = others.iter().map(|it| it.start).filter(|&it| it > from).fold(end, Instant::min);
        // Of two signals that end together, the one that began first ends first.
        let lasts =
            |it: &Signal<F>| it.end > to || (it.end == signal.end && it.start >= signal.start);
        (to, others.iter().filter(|it| it.start < to && lasts(it)).map(|it| it.power).sum())
    }

    /// The signal at `place` will not be received, but it may make the channel busy for longer.
    fn pass_over(&mut self, place: usize, now: Instant, codings: &[Coding]) -> Option<Event<F>> {
        let Signal { end, coding, .. } = self.signals[place];
        let is_receiving = self.lock.as_ref().is_some_and(|lock| lock.stage == Stage::Payload);
        if is_receiving || end <= self.busy_until || self.listens_from.is_none() {
            return None;
        }
        self.sense(now, self.receiver.senses_frames_from * codings[coding as usize].sense_factor)
    }

    /// Tells for how long the summed power stays at `threshold`, or else at that for any energy.
    fn sense(&mut self, now: Instant, threshold: f64) -> Option<Event<F>> {
        let locked = self.lock.as_ref().map(|lock| &lock.signal);
        let present = || self.signals[..self.begun].iter().chain(locked);
        let after = |time: Instant| {
            let lasting = present().filter(|it| it.end > time);
            lasting.fold((0.0, None), |(sum, first): (f64, Option<Instant>), it| {
                (sum + it.power, Some(first.map_or(it.end, |first| first.min(it.end))))
            })
        };
        let (power, first_end) = after(now);
        let threshold =
            if power >= threshold { threshold } else { self.receiver.senses_energy_from };
        let mut end = first_end.filter(|_| power >= threshold)?;
        while let (power, Some(next)) = after(end)
            && power >= threshold
        {
            end = next;
        }
        self.busy_until = self.busy_until.max(end);
        Some(Event::Carrier { end })
    }

    /// The summed power of the signals that it is not receiving.
    fn power_at(&self, time: Instant) -> f64 {
        let present =
            self.signals[..self.begun].iter().filter(|it| it.start <= time && it.end > time);
        present.map(|it| it.power).sum()
    }

    /// Drops the signals that can no longer disturb a frame.
    fn forget(&mut self, now: Instant) {
        let first_candidate = self.signals[self.examined..self.begun].first();
        let earliest = self.lock.as_ref().map(|lock| &lock.signal).or(first_candidate);
        let horizon = earliest.map_or(now, |it| it.start);
        let mut kept = 0;
        for place in 0..self.examined {
            if self.signals[place].end > horizon {
                self.signals.swap(kept, place);
                kept += 1;
            }
        }
        if kept < self.examined {
            self.signals.drain(kept..self.examined);
            self.begun -= self.examined - kept;
            self.examined = kept;
        }
    }

    fn abandon(&mut self) {
        self.examined = self.begun;
        if let Some(lock) = self.lock.take() {
            self.put_back(lock.signal);
        }
    }

    /// Makes a frame that was being received the first of the other signals.
    fn put_back(&mut self, signal: Signal<F>) {
        self.signals.insert(0, signal);
        self.examined += 1;
        self.begun += 1;
    }
}
