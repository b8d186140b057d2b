// SPDX-License-Identifier: GPL-2.0-or-later

//! The radios of a network, which are each brought up to date on their own.

use super::radio::{Radio, Signal};
use super::{Coding, Event, Receiver};
use crate::{Duration, Instant};

/// How one frame reaches one radio.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    /// The radio's number.
    pub to: usize,
    /// The power that arrives there, in watts.
    pub power: f64,
    /// How long the signal takes to get there.
    pub delay: Duration,
}

/// A frame, as its sender puts it on the air.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Emission<F> {
    /// Each radio that it reaches gets a clone, so a large frame is best named by a number.
    pub frame: F,
    /// The number of its coding.
    pub coding: usize,
    /// When it begins.
    pub start: Instant,
    /// When it ends.
    pub end: Instant,
    /// The chance that a reception of it is damaged, however strong it is.
    pub error_rate: f64,
}

impl<F> Emission<F> {
    /// One that only noise and interference can damage.
    pub fn new(frame: F, coding: usize, start: Instant, airtime: Duration) -> Self {
        Self { frame, coding, start, end: start + airtime, error_rate: 0.0 }
    }
}

/// Radios, and the frames of type `F` that are on their way between them.
///
/// A radio works out what it has noticed only when it is [polled](Self::poll), and then gives each
/// event its true time. So an owner need not wake for each of them: it polls a radio before its
/// station acts, and when a frame ends.
///
/// Radios and codings are numbered from 0, in the order in which they are added. A method panics if
/// it is given any other number.
#[derive(Debug)]
pub struct Air<F> {
    radios: Vec<Radio<F>>,
    codings: Vec<Coding>,
}

impl<F> Default for Air<F> {
    fn default() -> Self {
        Self { radios: Vec::new(), codings: Vec::new() }
    }
}

impl<F: Clone> Air<F> {
    /// Adds a radio that is listening. `seed` decides which of its doubtful frames survive.
    pub fn add_radio(&mut self, receiver: Receiver, seed: u64) -> usize {
        self.radios.push(Radio::new(receiver, seed));
        self.radios.len() - 1
    }

    /// Adds a way of sending.
    pub fn add_coding(&mut self, coding: Coding) -> usize {
        self.codings.push(coding);
        self.codings.len() - 1
    }

    /// Has a radio send a frame. It loses what it was receiving, so poll it first. No radio that the
    /// frame reaches may have been polled beyond the time at which it gets there.
    pub fn transmit(
        &mut self,
        from: usize,
        emission: &Emission<F>,
        links: impl IntoIterator<Item = Link>,
    ) {
        self.radios[from].send_until(emission.end);
        for Link { to, power, delay } in links {
            self.radios[to].add(Signal::new(emission, power, delay));
        }
    }

    /// The next thing that a radio has noticed by `now`, and when it did.
    #[inline]
    pub fn poll(&mut self, radio: usize, now: Instant) -> Option<(Instant, Event<F>)> {
        self.radios[radio].poll(now, &self.codings)
    }

    /// Before this time, [`Self::poll`] gives nothing for that radio.
    pub fn deadline(&self, radio: usize) -> Option<Instant> {
        self.radios[radio].deadline()
    }

    /// Before this time, it gives no [`Event::End`].
    pub fn first_end(&self, radio: usize) -> Option<Instant> {
        self.radios[radio].first_end()
    }

    /// Has a radio decode only the frames that begin at `time` or later, or with `None` switches
    /// its receiver off. Either way it loses what it was receiving, so poll it first.
    pub fn listen_from(&mut self, radio: usize, time: Option<Instant>) {
        self.radios[radio].listen_from(time);
    }

    /// Whether a radio that has been polled up to `now` is receiving a frame, or senses energy.
    pub fn is_busy(&self, radio: usize, now: Instant) -> bool {
        self.radios[radio].is_busy(now)
    }
}
