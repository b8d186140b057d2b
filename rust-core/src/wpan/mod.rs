// SPDX-License-Identifier: GPL-2.0-or-later

//! IEEE 802.15.4 at 2.4 GHz: its frames, its superframe and its CSMA/CA.
//!
//! Clauses are those of the 2006 edition. [`crate::htc::Node`] is the MAC that is made of these.

pub(crate) mod csma;
pub(crate) mod superframe;
pub mod wire;

use crate::Duration;

/// So many O-QPSK symbols, of which two make a byte.
pub const fn symbols(count: u32) -> Duration {
    Duration::from_micros(16 * count as u64)
}

/// Bits a second.
pub const BIT_RATE: u32 = 250_000;
/// aUnitBackoffPeriod.
pub const SLOT: Duration = symbols(20);
/// aTurnaroundTime.
pub const TURNAROUND: Duration = symbols(12);
/// How long a clear channel assessment takes.
pub const CCA: Duration = symbols(8);
/// macAckWaitDuration (7.4.2).
pub const ACK_WAIT: Duration = symbols(54);

/// The time on the air of a frame of `len` bytes, behind the six of the PHY.
pub const fn airtime(len: u32) -> Duration {
    symbols(2 * (6 + len))
}

/// The short or the long interframe space, whichever follows a frame of `len` bytes (7.5.1.3).
pub const fn interframe_space(len: u32) -> Duration {
    const MAX_SHORT_FRAME: u32 = 18;
    symbols(if len <= MAX_SHORT_FRAME { 12 } else { 40 })
}

/// `time` in slots, rounded up.
pub const fn slots(time: Duration) -> u64 {
    time.as_nanos().div_ceil(SLOT.as_nanos())
}
