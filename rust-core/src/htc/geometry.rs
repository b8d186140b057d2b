// SPDX-License-Identifier: GPL-2.0-or-later

//! Who is in range of whom, and in which ring (section 2).

use std::collections::BTreeSet;

use super::SINK;
use crate::wpan::wire::Address;

/// The outermost ring that can be numbered.
pub const MAX_RING: u8 = 254;

/// What puts a node into a ring.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rings {
    /// Its distance from the sink in ranges, rounded up, as in the paper.
    ByDistance,
    /// Its fewest hops to the sink.
    ByHops,
}

/// Nodes that do not move. Each one's address is its place in the list, so the sink is the first.
#[derive(Debug, Clone)]
pub struct Geometry {
    positions: Vec<[f64; 3]>,
    neighbours: Vec<Vec<Address>>,
    rings: Vec<Option<u8>>,
}

impl Geometry {
    /// The most nodes that short addresses can name.
    pub const MAX_NODES: usize = 0xfffe;

    /// `positions` and `range` are in metres. Nodes past [`Self::MAX_NODES`] are left out.
    pub fn new(positions: &[[f64; 3]], range: f64, rule: Rings) -> Self {
        let positions = positions[..positions.len().min(Self::MAX_NODES)].to_vec();
        let mut all = Self { positions, neighbours: Vec::new(), rings: Vec::new() };
        let near = |a| all.nodes().filter(|&b| a != b && all.distance(a, b) <= range).collect();
        all.neighbours = all.nodes().map(near).collect();
        all.number_rings(range, rule)
    }

    /// So many `nodes` with no positions, of which two are neighbours if `links` lead both ways
    /// between them. Rings go by hops.
    pub fn of_links(nodes: usize, links: &[[Address; 2]]) -> Self {
        let nodes = nodes.min(Self::MAX_NODES);
        let links: BTreeSet<_> = links.iter().copied().filter(|[a, b]| a != b).collect();
        let mut neighbours = vec![Vec::new(); nodes];
        for &[a, b] in links.iter().filter(|&&[a, b]| usize::from(a.max(b)) < nodes) {
            neighbours[usize::from(a)].extend(links.contains(&[b, a]).then_some(b));
        }
        let all = Self { positions: vec![[0.0; 3]; nodes], neighbours, rings: Vec::new() };
        all.number_rings(1.0, Rings::ByHops)
    }

    fn number_rings(self, range: f64, rule: Rings) -> Self {
        let mut all = Self { rings: vec![None; self.positions.len()], ..self };
        let mut inner: Vec<_> = all.nodes().take(1).collect();
        inner.iter().for_each(|&sink| all.rings[usize::from(sink)] = Some(0));
        for ring in 1..=MAX_RING {
            let mut outer = Vec::new();
            for &node in inner.iter().flat_map(|&node| &all.neighbours[usize::from(node)]) {
                let by_distance = (all.distance(SINK, node) / range).ceil().max(1.0);
                if all.ring(node).is_none()
                    && (rule == Rings::ByHops || by_distance == f64::from(ring))
                {
                    all.rings[usize::from(node)] = Some(ring);
                    outer.push(node);
                }
            }
            inner = outer;
        }
        all
    }

    /// Every address.
    pub fn nodes(&self) -> std::ops::Range<Address> {
        0..self.positions.len() as Address
    }

    /// A node's neighbours, in rising order.
    pub fn neighbours(&self, node: Address) -> &[Address] {
        self.neighbours.get(usize::from(node)).map_or(&[], Vec::as_slice)
    }

    /// A node's ring, unless no chain of inward neighbours leads from it to the sink.
    pub fn ring(&self, node: Address) -> Option<u8> {
        *self.rings.get(usize::from(node))?
    }

    /// A node's neighbours in the next ring inward.
    pub fn inward(&self, node: Address) -> impl Iterator<Item = Address> {
        let inner = self.ring(node).and_then(|ring| ring.checked_sub(1));
        self.neighbours(node)
            .iter()
            .copied()
            .filter(move |&it| inner.is_some() && self.ring(it) == inner)
    }

    /// The nearest of those.
    pub fn head(&self, node: Address) -> Option<Address> {
        self.inward(node).min_by(|&a, &b| self.distance(node, a).total_cmp(&self.distance(node, b)))
    }

    /// Whether what `a` sends reaches `b`, or `b` is `a`.
    pub(super) fn reaches(&self, a: Address, b: Address) -> bool {
        a == b || self.neighbours(a).binary_search(&b).is_ok()
    }

    /// The same arithmetic as ns-3's, so that both agree at the very edge of the range.
    fn distance(&self, a: Address, b: Address) -> f64 {
        let (a, b) = (self.positions[usize::from(a)], self.positions[usize::from(b)]);
        let [x, y, z] = [0, 1, 2].map(|axis| a[axis] - b[axis]);
        (x * x + y * y + z * z).sqrt()
    }
}

/// The nodes that must be silent while `sender` sends: those that its receiver hears, and it does
/// not. Each list is in rising order.
pub fn hidden(sender: Address, of_sender: &[Address], of_receiver: &[Address]) -> Vec<Address> {
    let is_hidden = |node: &Address| *node != sender && of_sender.binary_search(node).is_err();
    of_receiver.iter().copied().filter(is_hidden).collect()
}
