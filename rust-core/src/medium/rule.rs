// SPDX-License-Identifier: GPL-2.0-or-later

//! Which frames survive when several meet at one radio.

use std::fmt::Debug;

use super::Transmission;

/// What a radio is making of a signal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoding {
    /// It is receiving the frame, so far without error.
    Intact,
    /// It is receiving the frame, which will end in error.
    Damaged,
    /// It only senses the signal.
    Noise,
}

/// A signal at one radio.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Arrival<F> {
    /// The node that sends it.
    pub from: usize,
    /// What that node sends.
    pub transmission: Transmission<F>,
    /// What the radio is making of it.
    pub decoding: Decoding,
    pub(super) awaits_header: bool,
}

impl<F> Arrival<F> {
    /// Whether it has a PHY header that has not ended yet.
    pub fn awaits_header(&self) -> bool {
        self.awaits_header
    }
}

/// The rule of reception of a [`Medium`](super::Medium).
pub trait Rule<F>: Debug {
    /// Whether a radio sends one frame at a time, and decodes nothing meanwhile.
    fn is_half_duplex(&self) -> bool;

    /// Decides what `new`, which begins now, and the `others` at the same radio do to each other.
    ///
    /// `new` comes as [`Decoding::Intact`] if the radio could decode it alone.
    fn on_arrival(&mut self, new: &mut Arrival<F>, others: &mut [Arrival<F>]);
}

/// Any overlap destroys a frame.
///
/// A frame that is hit within its PHY header is never reported, and one hit later ends in error.
#[derive(Debug, Clone, Copy)]
pub struct Collisions;

impl<F> Rule<F> for Collisions {
    fn is_half_duplex(&self) -> bool {
        true
    }

    fn on_arrival(&mut self, new: &mut Arrival<F>, others: &mut [Arrival<F>]) {
        for other in others {
            new.decoding = Decoding::Noise;
            if other.awaits_header() {
                other.decoding = Decoding::Noise;
            } else if other.decoding == Decoding::Intact {
                other.decoding = Decoding::Damaged;
            }
        }
    }
}

/// Frames never disturb each other. It stands in for a MAC, below a protocol of a higher layer.
#[derive(Debug, Clone, Copy)]
pub struct IdealLinks;

impl<F> Rule<F> for IdealLinks {
    fn is_half_duplex(&self) -> bool {
        false
    }

    fn on_arrival(&mut self, _: &mut Arrival<F>, _: &mut [Arrival<F>]) {}
}
