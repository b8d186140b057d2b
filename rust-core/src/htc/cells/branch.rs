// SPDX-License-Identifier: GPL-2.0-or-later

//! The nodes that a relay serves, and the way to those beyond them.

use std::collections::{BTreeMap, VecDeque};

use super::message::Assignment;
use super::timetable::{Cell, Layout};
use crate::Instant;
use crate::wpan::wire::Address;

/// A child that answers none of so many confirmations in a row is lost.
const MAX_UNANSWERED: u32 = 24;

/// A node that sends to this one.
#[derive(Debug, Default)]
struct Child {
    cells: Vec<Cell>,
    last_heard: Instant,
    /// The start of the newest layout that it is known to have.
    layout: u32,
    /// Those that are to go to it, or through it.
    waiting: VecDeque<Assignment>,
    unanswered: u32,
}

#[derive(Debug, Default)]
pub(super) struct Branch {
    me: Address,
    children: BTreeMap<Address, Child>,
    /// The relay of each node whose assignment has come this way.
    relays: BTreeMap<Address, Address>,
    /// The cells of all the children, in rising order.
    cells: Vec<Cell>,
    last_served: Address,
}

impl Branch {
    pub(super) fn new(me: Address) -> Self {
        Self { me, ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.children.is_empty()
    }

    pub(super) fn has_child(&self, node: Address) -> bool {
        self.children.contains_key(&node)
    }

    pub(super) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub(super) fn cell_count(&self, child: Address) -> usize {
        self.children.get(&child).map_or(0, |child| child.cells.len())
    }

    /// The child through which `node` is reached.
    pub(super) fn next_hop(&self, node: Address) -> Option<Address> {
        let inward = std::iter::successors(Some(node), |node| self.relays.get(node).copied());
        let mut inward = inward.take(self.relays.len());
        inward.find(|node| self.relays.get(node) == Some(&self.me)).filter(|&it| self.has_child(it))
    }

    /// Notes an assignment, and queues it for the child on its way.
    pub(super) fn pass_on(&mut self, now: Instant, assignment: Assignment) {
        let Assignment { node, relay, .. } = assignment;
        if relay == self.me {
            let child = self.children.entry(node).or_default();
            (child.cells, child.last_heard) = (assignment.cells.clone(), now);
            self.gather_cells();
        } else {
            self.remove(node);
        }
        self.relays.insert(node, relay);
        let Some(child) = self.next_hop(node).and_then(|it| self.children.get_mut(&it)) else {
            return log::debug!("there is no way to {node} for its assignment");
        };
        match child.waiting.iter_mut().find(|earlier| earlier.node == node) {
            Some(earlier) => *earlier = assignment,
            None => child.waiting.push_back(assignment),
        }
    }

    pub(super) fn remove(&mut self, node: Address) {
        if self.children.remove(&node).is_some() {
            log::info!("no longer relaying for {node}");
            self.relays.remove(&node);
            self.gather_cells();
        }
    }

    fn gather_cells(&mut self) {
        self.cells = self.children.values().flat_map(|child| &child.cells).copied().collect();
        self.cells.sort_unstable();
    }

    pub(super) fn heard(&mut self, now: Instant, node: Address) {
        if let Some(child) = self.children.get_mut(&node) {
            child.last_heard = now;
        }
    }

    pub(super) fn has_layout(&mut self, node: Address, layout: Layout) {
        if let Some(child) = self.children.get_mut(&node) {
            child.layout = layout.starts;
        }
    }

    /// Removes a child that has not been heard since `time`, or does not answer.
    pub(super) fn take_lost(&mut self, time: Instant) -> Option<Address> {
        let is_lost = |it: &Child| it.last_heard < time || it.unanswered >= MAX_UNANSWERED;
        let node = *self.children.iter().find(|it| is_lost(it.1))?.0;
        self.remove(node);
        Some(node)
    }

    /// The next child in turn that lacks an assignment or this layout, and what waits for it.
    pub(super) fn next_to_tell(&self, layout: Layout) -> Option<(Address, &VecDeque<Assignment>)> {
        let (earlier, later) = (..=self.last_served, self.last_served.saturating_add(1)..);
        let in_turn = || self.children.range(later.clone()).chain(self.children.range(earlier));
        let next = in_turn().find(|(_, child)| !child.waiting.is_empty());
        let next = next.or_else(|| in_turn().find(|(_, child)| child.layout < layout.starts));
        next.map(|(&node, child)| (node, &child.waiting))
    }

    /// A confirmation with these contents has been acknowledged, or not.
    pub(super) fn told(&mut self, node: Address, contents: Option<(Layout, &[Assignment])>) {
        self.last_served = node;
        let Some(child) = self.children.get_mut(&node) else { return };
        let Some((layout, assignments)) = contents else { return child.unanswered += 1 };
        (child.layout, child.unanswered) = (layout.starts, 0);
        child.waiting.retain(|waiting| !assignments.contains(waiting));
    }
}
