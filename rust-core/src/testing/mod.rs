//! An in-memory radio, which runs whole networks in virtual time with no simulator.
//!
//! It is for tests: signals arrive at once, and any overlap destroys a frame. Figures meant for
//! publication should come from ns-3.
//!
//! There is one clock and one event loop, [`Simulation`], on one [`Medium`](crate::medium::Medium).
//!
//! | To test | Use |
//! |---|---|
//! | A Wi-Fi MAC | [`Network`] |
//! | A routing metric | [`mesh::Mesh`] |
//! | An 802.15.4 MAC | [`pan::Pan`] |
//! | Any other protocol | A [`Machine`] of your own |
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

mod builder;
pub mod mesh;
mod network;
pub mod pan;
mod simulation;
mod wifi_node;

pub use crate::medium::Topology;
pub use builder::Builder;
pub use network::Network;
pub use simulation::{Context, Machine, Simulation};
pub use wifi_node::{Fate, Frame, Trip};

use crate::wifi::Address;

/// The address of node number `node`.
pub fn address(node: usize) -> Address {
    let [a, b, c, d] = (node as u32 + 1).to_be_bytes();
    Address([0, 0, a, b, c, d])
}
