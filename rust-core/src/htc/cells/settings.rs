// SPDX-License-Identifier: GPL-2.0-or-later

//! What can be set.

use crate::settings::{ConfigError, Declared, Values};
use crate::{Duration, settings};

settings! {
    /// The settings of one node. All nodes of a network must have the same.
    #[derive(Copy)]
    pub struct Settings {
        /// A superframe lasts 15.36 ms times two to this power. Every node listens for at least its
        /// first 15.36 ms, so a higher order saves energy, and makes all signalling slower.
        beacon_order: u32 = 3, count(2, 7);
        /// The mean time between a node's beacons, once it has settled. It is longer where a node has
        /// so many neighbours that their beacons would crowd the common part of the superframe.
        beacon_period: Duration = "4s", time("100ms", "1000s");
        /// Whether the sink opens the time that the cells do not need, so that data may contend
        /// for it. That shortens the delay at light load, but relays must listen through that time.
        /// The sink closes it again while it finds that contention fails.
        contention: bool = true;
        /// How often a lost frame is sent again. A frame for the sink that is lost in contention
        /// does not count, since it still has its cell.
        max_retries: u32 = 7, count(0, 100);
        /// Whether a node switches its radio off when it has nothing to listen for.
        sleep: bool = true;
    }
}

impl Settings {
    /// The defaults, apart from `given`, which pairs keys with values.
    pub fn parse(given: &[(&str, &str)]) -> Result<Self, ConfigError> {
        Ok(Values::parse(Self::SETTINGS, given)?.read())
    }
}
