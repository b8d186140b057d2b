// SPDX-License-Identifier: GPL-2.0-or-later

//! The radio model: it is the fast radio in ns-3, and the medium of this crate's tests.
//!
//! [`Air`] carries frames between radios, and never looks inside one. Its owner says with what power
//! and delay each frame reaches each radio. A radio then detects preambles, sums the interference
//! over each part of a frame, senses the carrier, and hears nothing while it sends.
//!
//! [`Medium`] is that air among the nodes of a [`Topology`], for
//! [`Simulation`](crate::testing::Simulation).

mod air;
mod coding;
mod deadlines;
mod network;
mod radio;
mod shadowing;
mod topology;

pub use air::{Air, Emission, Link};
pub use coding::{Coding, ErrorCurve, Field};
pub(crate) use deadlines::Deadlines;
pub use network::{Medium, Report, Rule, Transmission};
pub use radio::{Event, Quality, Receiver};
pub use shadowing::{MOST_DEVIATIONS, shadowing};
pub use topology::Topology;
