//! Multi-hop wireless protocols as state machines.
//!
//! Nothing here performs I/O or reads a clock. A machine takes events with the current time,
//! queues actions for its owner to carry out, and names one next deadline. ns-3 is one such
//! owner; the in-memory radio in [`testing`] is another.
//!
//! There is one Wi-Fi MAC, [`dcf::Dcf`], and one for 802.15.4, [`htc::Node`]. Every other is a
//! [`dcf::Policy`] or an [`htc::Policy`] on one of those. [`dsr::Dsr`] routes over any Wi-Fi MAC.
//! [`protocol`] is the registry of them all, and [`mod@settings`] is how each declares what can be set.

#![forbid(unsafe_code)]

pub mod chain;
pub mod dcf;
pub mod dsr;
pub mod htc;
pub mod loss;
pub mod medium;
pub mod multichannel;
pub mod path_c;
pub mod protocol;
pub mod rb_mac;
mod recent;
mod released;
mod rng;
pub mod settings;
pub mod smhp;
mod stats;
pub mod testing;
mod time;
pub mod wifi;
pub mod wpan;

#[allow(deprecated)]
pub use released::parameters;
pub use rng::Rng;
pub use time::{Duration, Instant};
