//! Multi-hop wireless protocols as state machines.
//!
//! Nothing here performs I/O or reads a clock. A machine takes events with the current time,
//! queues actions for its owner to carry out, and names one next deadline. ns-3 is one such
//! owner; the in-memory radio in [`testing`] is another.
//!
//! There is one Wi-Fi MAC, [`dcf::Dcf`]. Every other is a [`dcf::Policy`] on it, and
//! [`protocol::ALL`] lists them. [`dsr::Dsr`] routes over any of those. [`htc::Node`] is the MAC
//! for 802.15.4.

#![forbid(unsafe_code)]

pub mod chain;
pub mod dcf;
pub mod dsr;
pub mod htc;
pub mod medium;
pub mod multichannel;
pub mod parameters;
pub mod path_c;
pub mod protocol;
pub mod rb_mac;
mod recent;
mod rng;
pub mod smhp;
mod stats;
pub mod testing;
mod time;
pub mod wifi;
pub mod wpan;

pub use rng::Rng;
pub use time::{Duration, Instant};
