//! An in-memory radio, which runs whole networks in virtual time with no simulator.
//!
//! It is for tests: signals arrive at once, and any overlap destroys a frame. Figures meant for
//! publication should come from ns-3.
//!
//! ```
//! use multihop_core::Duration;
//! use multihop_core::testing::{Network, Topology};
//!
//! let mut network = Network::builder(Topology::chain(5)).protocol("smhp", &[]).build();
//! network.saturate(0, 5, 1536);
//! network.run_for(Duration::from_secs(1));
//! assert!(network.delivered() > 140);
//! ```

mod air;
mod builder;
mod network;
mod topology;

pub use air::Frame;
pub use builder::Builder;
pub use network::{Fate, Network, Trip};
pub use topology::Topology;

use crate::wifi::Address;

/// The address of node number `node`.
pub fn address(node: usize) -> Address {
    let [a, b, c, d] = (node as u32 + 1).to_be_bytes();
    Address([0, 0, a, b, c, d])
}
