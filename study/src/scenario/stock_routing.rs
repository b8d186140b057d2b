// SPDX-License-Identifier: GPL-2.0-or-later

//! Stock ns-3's routing protocols.
//!
//! An entry in [`ALL`] makes one a `routing.kind`, with a table of settings under its name. It also
//! needs a line in the worker's `routing.cc`, which names its ns-3 helper.

use multihop_core::settings;
use multihop_core::settings::{Declared, Owner, Setting};

use super::limits::MAX_HOPS;
use crate::input::units::Time;

/// One protocol.
#[derive(Debug)]
#[non_exhaustive]
pub struct StockRouting {
    /// Its `routing.kind`.
    pub name: &'static str,
    /// Its settings, each of which is an attribute of an ns-3 type.
    pub settings: &'static [Setting],
    /// Whether it finds all routes ahead of need, which takes it a while.
    pub is_proactive: bool,
    /// The further attributes that it needs where the longest path has so many nodes, by their full
    /// names.
    pub attributes_for_path: fn(usize) -> Vec<(String, String)>,
}

impl PartialEq for StockRouting {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

pub(super) const ALL: &[StockRouting] = &[
    StockRouting {
        name: "aodv",
        settings: Aodv::SETTINGS,
        is_proactive: false,
        attributes_for_path: aodv_diameter,
    },
    StockRouting {
        name: "olsr",
        settings: Olsr::SETTINGS,
        is_proactive: true,
        attributes_for_path: |_| Vec::new(),
    },
    StockRouting {
        name: "dsdv",
        settings: Dsdv::SETTINGS,
        is_proactive: true,
        attributes_for_path: |_| Vec::new(),
    },
];

const AODV: &str = "ns3::aodv::RoutingProtocol";

settings! {
    pub(super) struct Aodv (Owner::Type(AODV)) {
        /// Whether nodes send hello messages.
        hello: bool = true, attribute("EnableHello");
        /// How long an unused route, or a silent neighbour, is kept. Without hellos, stock AODV's
        /// source drops even a busy route this long after finding it.
        route_timeout: Time = "3s", time("1ms", "1000000s"), attribute("ActiveRouteTimeout");
    }
}

settings! {
    struct Olsr (Owner::Type("ns3::olsr::RoutingProtocol")) {
        /// The time between hello messages, which find a node's neighbours.
        hello_interval: Time = "2s", time("63ms", "1000s"), attribute("HelloInterval");
        /// The time between topology control messages, which tell all nodes of links.
        tc_interval: Time = "5s", time("63ms", "1000s"), attribute("TcInterval");
    }
}

settings! {
    struct Dsdv (Owner::Type("ns3::dsdv::RoutingProtocol")) {
        /// The time between broadcasts of a node's whole table.
        update_interval: Time = "15s", time("10ms", "100000s"), attribute("PeriodicUpdateInterval");
        /// How long a node waits for a better route before it tells of a changed one.
        settling_time: Time = "5s", time("0s", "100000s"), attribute("SettlingTime");
        /// Whether a source keeps up to five packets for a destination until it has a route.
        buffering: bool = true, attribute("EnableBuffering");
    }
}

/// Stock AODV searches 35 hops, and derives these times from that (RFC 3561, 10).
fn aodv_diameter(longest_path: usize) -> Vec<(String, String)> {
    let diameter = (longest_path * 3 / 2).clamp(35, MAX_HOPS);
    let attributes = [
        ("NetDiameter", diameter.to_string()),
        ("NetTraversalTime", format!("{}ms", 80 * diameter)),
        ("PathDiscoveryTime", format!("{}ms", 160 * diameter)),
        ("MyRouteTimeout", format!("{}ms", 320 * diameter)),
    ];
    attributes.map(|(name, value)| (format!("{AODV}::{name}"), value)).into()
}
