// SPDX-License-Identifier: GPL-2.0-or-later

//! The sink's knowledge of the links, and the cells that it gives them.

use std::collections::{BTreeMap, BTreeSet};

use super::complaints::{Complaints, Ruling};
use super::load::Load;
use super::message::{Assignment, Link, MAX_CELLS, Record, Wish};
use super::timetable::{CELL_SLOTS, Cell};
use crate::htc::{Couple, MAX_RING, SINK};
use crate::wpan::wire::Address;

/// The most cells that one revision moves only to shorten the cycle.
const MAX_TIDYING: usize = 4;

/// A link, as its outer and its inner end.
type Ends = (Address, Address);

/// What the sink knows of one node.
#[derive(Debug, Default)]
struct Member {
    /// In rising order.
    neighbours: Vec<Address>,
    /// Its last report, unless its relay has lost it since.
    link: Option<Link>,
    /// The senders beside which it has lost frames, although no list says that they are heard.
    disturbers: BTreeSet<Address>,
    /// What it was last told.
    told: Option<Assignment>,
    /// Whether it waits to be told again.
    asks: bool,
    /// Whether it has introduced itself anew, and so may have forgotten the nodes beyond it.
    is_fresh: bool,
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    members: BTreeMap<Address, Member>,
    /// The links in each cell.
    cells: Vec<Vec<Ends>>,
    /// How many of the sink's cells the load accounts for. The rest are those of idle links.
    loaded_cells: f64,
    /// Whether so many links have been disturbed that signals must reach beyond the lists.
    is_cautious: bool,
    complaints: Complaints,
    is_stale: bool,
}

impl Schedule {
    pub(super) fn learn(&mut self, record: Record) {
        self.is_stale = true;
        let member = self.members.entry(record.node()).or_default();
        match record {
            Record::Neighbours { replaces, list, .. } => {
                member.is_fresh |= replaces;
                member.neighbours.retain(|_| !replaces);
                member.neighbours.extend(list);
                member.neighbours.sort_unstable();
                member.neighbours.dedup();
            }
            Record::Lost { node, relay } => {
                if member.link.take_if(|link| link.relay == relay).is_some() {
                    log::info!("{relay} has lost {node}, whose cells are free again");
                }
            }
            Record::Link(link) if link.node != SINK => {
                let known = member.link;
                if known.is_some_and(|known| known.serial.wrapping_sub(link.serial) < 32) {
                    return;
                }
                let is_new = known.is_none_or(|known| known.relay != link.relay);
                member.disturbers.retain(|_| !is_new);
                member.asks |= link.wish != Wish::Nothing;
                member.link = Some(link);
                if let Wish::Move(cell) = link.wish {
                    self.blame(cell, (link.node, link.relay));
                }
            }
            Record::Link(_) => {}
        }
    }

    /// Keeps a link apart from those with which it shares `cell`, unless the losses seem random.
    fn blame(&mut self, cell: Cell, link: Ends) {
        let links = self.cells.get(usize::from(cell)).filter(|links| links.contains(&link));
        let Some(links) = links else { return };
        log::info!("{} keeps losing frames in cell {cell}, which has {links:?}", link.0);
        let uses = |least| self.cells.iter().map(Vec::len).filter(|&it| it >= least).sum::<usize>();
        let (shared, few) = (uses(2) as f64 / uses(1) as f64, 2 + self.members.len() / 16);
        match self.complaints.weigh(link.0, links.len() > 1, shared, few) {
            Ruling::Dismiss => {}
            Ruling::Separate => {
                let others = links.iter().map(|it| it.0).filter(|&node| node != link.0);
                self.members.entry(link.0).or_default().disturbers.extend(others);
                let disturbed =
                    self.members.values().filter(|it| !it.disturbers.is_empty()).count();
                if !self.is_cautious && disturbed > few {
                    log::info!("{disturbed} links are disturbed, so all now keep two hops apart");
                    self.is_cautious = true;
                }
            }
            Ruling::Reunite => {
                log::info!("unshared cells lose frames as often, so no link counts as disturbed");
                self.members.values_mut().for_each(|member| member.disturbers.clear());
                self.is_cautious = false;
            }
        }
    }

    fn have_common_neighbour(&self, a: Address, b: Address) -> bool {
        let list = |node| self.members.get(&node).map_or(&[][..], |it| &it.neighbours);
        let (of_a, of_b) = (list(a), list(b));
        of_a.iter().any(|node| of_b.binary_search(node).is_ok())
    }

    /// Whether two links cannot share a cell. That is so if they have a node in common, or if one's
    /// sender is among those that the other's relay hears, whether or not it is hidden. Under
    /// caution, the same goes for those that the relay's neighbours hear.
    fn conflict(&self, (a, a_relay): Ends, (b, b_relay): Ends) -> bool {
        let either = |x, y, holds: fn(&Member, Address) -> bool| {
            let of = |x, y| self.members.get(&x).is_some_and(|member| holds(member, y));
            of(x, y) || of(y, x)
        };
        let hear =
            |x, y| x == y || either(x, y, |it, other| it.neighbours.binary_search(&other).is_ok());
        a == b
            || a_relay == b_relay
            || hear(a, b_relay)
            || hear(b, a_relay)
            || either(a, b, |it, other| it.disturbers.contains(&other))
            || (self.is_cautious
                && (self.have_common_neighbour(a, b_relay)
                    || self.have_common_neighbour(b, a_relay)))
    }

    fn fits(&self, cell: usize, link: Ends) -> bool {
        self.cells.get(cell).into_iter().flatten().all(|&other| !self.conflict(link, other))
    }

    fn place(&mut self, cell: usize, link: Ends) {
        self.cells.resize(self.cells.len().max(cell + 1), Vec::new());
        self.cells[cell].push(link);
    }

    /// The links that lead to the sink, inner ones first, each with its ring.
    fn tree(&self) -> Vec<(Link, u8)> {
        let mut outward = BTreeMap::<Address, Vec<Link>>::new();
        for link in self.members.values().filter_map(|member| member.link) {
            outward.entry(link.relay).or_default().push(link);
        }
        let mut tree = Vec::new();
        let (mut next, mut done) = (Some((SINK, 0)), 0);
        while let Some((relay, ring)) = next.filter(|&(_, ring)| ring < MAX_RING) {
            tree.extend(outward.remove(&relay).into_iter().flatten().map(|link| (link, ring + 1)));
            next = tree.get(done).map(|(link, ring)| (link.node, *ring));
            done += 1;
        }
        tree
    }

    /// The cells that each link should have: one for each node's worth of the load that it carries.
    /// Beside them is the worth of all the load.
    fn needs(tree: &[(Link, u8)]) -> (BTreeMap<Address, f64>, f64) {
        let mean = tree.iter().map(|(link, _)| link.load.rate()).sum::<f64>() / tree.len() as f64;
        let worth = |load: Load| if load.departs_from(mean) { load.rate() / mean } else { 1.0 };
        let mut needs = BTreeMap::<Address, f64>::new();
        for (link, _) in tree.iter().rev() {
            let need = needs.entry(link.node).or_default();
            *need += worth(link.load);
            *needs.entry(link.relay).or_default() += *need;
        }
        let all = needs.remove(&SINK).unwrap_or_default();
        let scale = MAX_CELLS as f64 / needs.values().copied().fold(MAX_CELLS as f64, f64::max);
        needs.values_mut().for_each(|need| *need = (*need * scale).max(1.0));
        (needs, all * scale)
    }

    /// Brings the cells up to date with as few changes as it can, and returns what must be told,
    /// inner links first.
    pub(super) fn revise(&mut self) -> Vec<Assignment> {
        if !std::mem::take(&mut self.is_stale) {
            return Vec::new();
        }
        let tree = self.tree();
        let needs;
        (needs, self.loaded_cells) = Self::needs(&tree);
        self.cells.clear();
        let mut lacking = Vec::new();
        for &(Link { node, relay, .. }, _) in &tree {
            let told = self.members[&node].told.as_ref().filter(|told| told.relay == relay);
            let had = told.map(|told| told.cells.clone()).unwrap_or_default();
            let need = needs[&node];
            let is_close = (had.len() as f64 - need).abs() < 0.7 + need / 8.0 && !had.is_empty();
            let mut lack = if is_close { had.len() } else { need.round() as usize };
            for cell in had.into_iter().map(usize::from) {
                if lack > 0 && self.fits(cell, (node, relay)) {
                    self.place(cell, (node, relay));
                    lack -= 1;
                }
            }
            lacking.push(((node, relay), lack, 0));
        }
        // By turns, so that a relay's cells lie between those in which it receives.
        while !lacking.is_empty() {
            lacking.retain_mut(|(link, lack, from)| {
                let mut cells = *from..usize::from(Cell::MAX);
                let found = (*lack > 0).then(|| cells.find(|&cell| self.fits(cell, *link)));
                let Some(cell) = found.flatten() else { return false };
                self.place(cell, *link);
                (*lack, *from) = (*lack - 1, cell + 1);
                true
            });
        }
        self.tidy();
        self.tell(&tree)
    }

    /// Moves links from the end of the cycle into gaps.
    fn tidy(&mut self) {
        for _ in 0..MAX_TIDYING {
            let Some(&link) = self.cells.last().and_then(|links| links.last()) else { return };
            let last = self.cells.len() - 1;
            let Some(gap) = (0..last).find(|&cell| self.fits(cell, link)) else { return };
            self.cells[last].pop();
            self.place(gap, link);
            while self.cells.pop_if(|links| links.is_empty()).is_some() {}
        }
        self.is_stale = true;
    }

    fn tell(&mut self, tree: &[(Link, u8)]) -> Vec<Assignment> {
        let mut cells = BTreeMap::<Address, Vec<Cell>>::new();
        for (links, cell) in self.cells.iter().zip(0..=Cell::MAX) {
            links.iter().for_each(|link| cells.entry(link.0).or_default().push(cell));
        }
        for (_, member) in self.members.iter_mut().filter(|it| !cells.contains_key(it.0)) {
            member.told = None;
        }
        // Relays learn the way outward from the assignments that pass them.
        let (mut rerouted, mut news) = (BTreeSet::new(), Vec::new());
        for &(Link { node, relay, .. }, ring) in tree {
            let member = self.members.entry(node).or_default();
            let has_moved = member.told.as_ref().is_none_or(|it| it.relay != relay);
            if std::mem::take(&mut member.is_fresh) || has_moved || rerouted.contains(&relay) {
                rerouted.insert(node);
            }
            let cells = cells.remove(&node).unwrap_or_default();
            let assignment = Assignment { node, relay, ring, cells };
            let is_changed = member.told.as_ref() != Some(&assignment);
            if std::mem::take(&mut member.asks) || is_changed || rerouted.contains(&node) {
                member.told = Some(assignment.clone());
                news.push(assignment);
            }
        }
        news
    }

    /// The cells that the cycle must have.
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.members.values().filter_map(|member| member.told.as_ref())
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        self.members.values().filter(|member| member.told.is_some()).filter_map(|it| it.link)
    }

    /// The length of a cell that holds every node's frames.
    pub(super) fn cell_slots(&self) -> u8 {
        self.links().map(|link| link.cell_slots).fold(*CELL_SLOTS.start(), u8::max)
    }

    /// The packets that all nodes together have each second.
    pub(super) fn load(&self) -> f64 {
        self.links().map(|link| link.load.rate()).sum()
    }

    /// The cells that must pass each second for those of the sink to carry all the load.
    pub(super) fn demand(&self) -> f64 {
        self.load() * self.cells.len() as f64 / self.loaded_cells.max(1.0)
    }

    /// The paper's HTC list: every link, with its hidden terminals.
    pub(super) fn couples(&self) -> impl Iterator<Item = Couple> {
        let end = |node| (node, self.members.get(&node).map_or(&[][..], |it| &it.neighbours));
        self.assignments().map(move |it| Couple::new(end(it.node), end(it.relay)))
    }
}
