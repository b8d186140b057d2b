// SPDX-License-Identifier: GPL-2.0-or-later

//! A node's neighbours and its ring: given by the geometry, or learned on the air.

use std::collections::BTreeMap;

use super::geometry::MAX_RING;
use super::{Geometry, Relay, SINK};
use crate::Rng;
use crate::wpan::wire::Address;

#[derive(Debug, Default)]
pub(super) struct Neighbours {
    /// In rising order.
    pub(super) list: Vec<Address>,
    pub(super) ring: Option<u8>,
    /// Changes with the list, so that those who have coupled with this node can tell.
    pub(super) version: u8,
    /// Whether any node may send to this one.
    pub(super) is_relay: bool,
    inward: Vec<Address>,
    /// Each one's last ring and version.
    hellos: BTreeMap<Address, (u8, u8)>,
}

impl Neighbours {
    pub(super) fn given(geometry: &Geometry, node: Address, relay: Relay) -> Self {
        let nearest = relay == Relay::Nearest;
        let serves = |&other: &Address| match nearest {
            true => geometry.head(other) == Some(node),
            false => {
                geometry.ring(node).is_some_and(|ring| geometry.ring(other) == ring.checked_add(1))
            }
        };
        Self {
            list: geometry.neighbours(node).to_vec(),
            ring: geometry.ring(node),
            is_relay: node == SINK || geometry.neighbours(node).iter().any(serves),
            inward: if nearest {
                geometry.head(node).into_iter().collect()
            } else {
                geometry.inward(node).collect()
            },
            ..Self::default()
        }
    }

    pub(super) fn unknown(node: Address) -> Self {
        Self { ring: (node == SINK).then_some(0), is_relay: true, ..Self::default() }
    }

    pub(super) fn contains(&self, node: Address) -> bool {
        self.list.binary_search(&node).is_ok()
    }

    /// Adds a node, and says whether it is new.
    pub(super) fn heard(&mut self, node: Address) -> bool {
        let Err(at) = self.list.binary_search(&node) else { return false };
        self.list.insert(at, node);
        self.version = self.version.wrapping_add(1);
        true
    }

    /// Takes a hello, and says whether its sender's list has changed.
    pub(super) fn hello(&mut self, from: Address, ring: u8, version: u8) -> bool {
        let before = self.hellos.insert(from, (ring, version));
        if before.map(|it| it.0) != Some(ring) && self.ring != Some(0) {
            let least = self.hellos.values().map(|it| it.0).min().filter(|&least| least < MAX_RING);
            let ring = least.map(|least| least + 1);
            if std::mem::replace(&mut self.ring, ring) != ring {
                log::info!("the hello of {from} puts this node into ring {ring:?}");
            }
            let inward = self.hellos.iter().filter(|(_, it)| Some(it.0) == least);
            self.inward = inward.map(|(&node, _)| node).collect();
        }
        before.is_some_and(|it| it.1 != version)
    }

    /// A random inward neighbour, and if there is a choice another than `failed`.
    pub(super) fn pick(&self, rng: &mut Rng, failed: Option<Address>) -> Option<Address> {
        let allowed =
            || self.inward.iter().filter(|&&node| self.inward.len() == 1 || Some(node) != failed);
        let last = allowed().count().checked_sub(1)?;
        allowed().nth(rng.up_to(last as u32) as usize).copied()
    }
}
