//! IEEE 802.11 facts: addresses, frame formats, rates and airtime.
//!
//! Clause numbers in this crate are those of IEEE Std 802.11-2016.

mod amendment;
mod mode;
mod rate;
mod timing;
pub mod wire;

pub use amendment::Amendment;
pub use mode::Mode;
pub use rate::{Rate, RateSet};
pub use timing::{Airtime, Standard, Timing};
pub use wire::{Address, Header, Kind};
