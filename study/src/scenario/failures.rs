// SPDX-License-Identifier: GPL-2.0-or-later

//! `[[failures]]`: nodes whose radios go off, for good or for a while.

use multihop_core::settings;
use multihop_core::settings::{Declared, Owner};
use serde::Serialize;

use super::layout::Layout;
use super::limits::{MAX_FAST_NODES, MOMENT};
use super::network::Network;
use crate::Result;
use crate::input::units::Time;
use crate::input::{ByHand, Field};

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// The node that fails: its number, or its id in quotes.
        node: ByHand;
        /// In place of `node`: the busiest relay that is so many hops from the destination.
        relay_at: Option<u32>, count(1, MAX_FAST_NODES);
        /// When it fails, counted from the start of the warm-up.
        at: Time, required("\"30s\""), within(MOMENT);
        /// When its radio comes on again.
        until: Option<Time>, within(MOMENT), default_note("never");
    }
}

/// One node's failure. It has either `node` or `relay_at`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Failure {
    /// The node's number.
    pub node: Option<u32>,
    /// Or the relay that most shortest paths pass, of those so many hops from their destination.
    pub relay_at: Option<u32>,
    /// When, counted from the start of the warm-up.
    pub at: Time,
}

impl Failure {
    /// Reads the failures, and when each ends.
    pub(super) fn read_all(
        field: &Field<'_>,
        nodes: u32,
        layout: &Layout,
    ) -> Result<(Vec<Self>, Vec<Option<Time>>)> {
        let read = |item: &Field<'_>| {
            let table = item.table_of(Keys::SETTINGS)?;
            let node = layout.read_node(&table.get("node"), nodes)?;
            table.get("relay_at").count(1..=nodes)?;
            if table.has("node") == table.has("relay_at") {
                return Err(item.error("needs either node or relay_at"));
            }
            let Keys { relay_at, at, until, .. } = table.read(&[])?;
            if until.is_some_and(|until| until <= at) {
                return Err(table.get("until").must_be(format_args!("after the failure, {at}")));
            }
            Ok((Self { node, relay_at, at }, until))
        };
        field.list(MAX_FAST_NODES as usize)?.unwrap_or_default().iter().map(read).collect()
    }

    /// The node that fails, unless no path has such a relay.
    pub fn node(&self, network: &Network) -> Option<u32> {
        let Some(hops) = self.relay_at else { return self.node };
        let mut paths = vec![0; network.positions.len()];
        for path in
            network.connections.iter().map(|it| &it.path).filter(|it| it.len() > hops as usize + 1)
        {
            paths[path[path.len() - 1 - hops as usize] as usize] += 1;
        }
        paths.into_iter().zip(0..).filter(|(paths, _)| *paths > 0).max().map(|(_, node)| node)
    }
}
