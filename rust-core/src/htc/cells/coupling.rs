// SPDX-License-Identifier: GPL-2.0-or-later

//! Joining, staying joined, and at the sink revising the plan.

use std::collections::VecDeque;

use super::message::{Assignment, Beacon, Link, MAX_LISTED, Record, Wish};
use super::planner::REVISION_PERIOD;
use super::timetable::{Layout, PART, Timetable};
use super::uplink::{Remedy, Uplink};
use super::{Branch, Load, Node};
use crate::htc::{Output, SINK, work};
use crate::wpan::wire::Address;
use crate::{Duration, Instant};

/// The superframes for which a confirmation is first awaited, and up to twice as many.
const CONFIRM_TIMEOUT: u32 = 16;
/// A relay through which so many requests get no answer is given up.
const MAX_REQUESTS: u32 = 3;
/// The superframes for which a failed relay is first avoided.
const AVOIDANCE: u32 = 32;
/// The superframes between two looks at what is to be reported.
const REVIEW_PERIOD: u32 = 8;
/// A relay that is not heard for so many beacon periods is asked whether it is there. A node that
/// hears no beacon for twice as many has lost the clock, and a child that is silent so long is lost.
const MISSED_BEACONS: u32 = 4;
/// A link is reported again after so many beacon periods, in case the sink has given it up.
const REFRESH: u32 = 16;
/// The most records of other nodes that wait here. Those nodes ask again.
const MAX_PASSING: usize = 256;

/// What waits to go inward, and what has gone.
#[derive(Debug, Default)]
pub(super) struct Reports {
    own: VecDeque<Record>,
    /// These go only over a confirmed link, so that they cannot go round in a circle.
    passing: VecDeque<Record>,
    serial: u8,
    load: Load,
    cell_slots: u8,
    time: Instant,
}

impl Reports {
    pub(super) fn waiting(&self, is_coupled: bool) -> impl Iterator<Item = &Record> {
        self.own.iter().chain(self.passing.iter().filter(move |_| is_coupled))
    }

    fn pass_on(&mut self, record: Record) {
        if self.passing.len() < MAX_PASSING && !self.passing.contains(&record) {
            self.passing.push_back(record);
        }
    }
}

impl Node {
    pub(super) fn jittered(&mut self, least: Duration) -> Duration {
        work::jittered(least, &mut self.rng)
    }

    /// The mean time between the beacons of a settled node. All those in earshot together send
    /// about one in two superframes.
    pub(super) fn beacon_period(&self) -> Duration {
        self.settings.beacon_period.max(self.superframes(2 * self.neighbours.len().max(1) as u32))
    }

    /// Has the next beacons come soon, since there is news.
    pub(super) fn hurry_beacons(&mut self, now: Instant) {
        self.beacon_gap = self.superframes(1 + self.neighbours.len() as u32 / 4);
        self.next_beacon = Some(now + self.jittered(self.beacon_gap) - self.beacon_gap);
    }

    pub(super) fn receive_beacon(
        &mut self,
        now: Instant,
        from: Address,
        start: Instant,
        beacon: Beacon,
    ) {
        self.neighbours.heard_beacon(from, &beacon);
        self.last_contact = now;
        let is_from_relay = self.relay() == Some(from);
        match &mut self.timetable {
            Some(timetable) if is_from_relay => timetable.align(beacon.slot, start),
            Some(_) => {}
            None => {
                log::info!("the beacon of {from} has set the clock");
                self.timetable =
                    Some(Timetable::new(self.settings.beacon_order, beacon.slot, start));
                // Its neighbours have heard the same beacon, and must not all ask at once.
                let spread = self.superframes(2 + self.neighbours.len() as u32 / 8);
                self.next_review = now + self.jittered(spread) - spread + self.superframes(1);
            }
        }
        self.adopt(beacon.layout);
        match beacon.relay == self.config.address {
            true => self.branch.has_layout(from, beacon.layout),
            false => self.branch.remove(from),
        }
        if self.is_coupled()
            && !is_from_relay
            && self.ring.is_some_and(|ring| self.neighbours.is_shortcut(now, from, ring))
            && self.branch.next_hop(from).is_none()
        {
            self.couple(now, from);
        }
    }

    /// Takes a layout from any frame, if it is new.
    pub(super) fn adopt(&mut self, layout: Layout) {
        if self.planner.is_none() && self.timetable.as_mut().is_some_and(|it| it.adopt(layout)) {
            log::debug!("adopting {layout:?}");
            self.uplink.iter_mut().for_each(Uplink::forgive);
        }
    }

    pub(super) fn receive_report(&mut self, now: Instant, records: Vec<Record>) {
        for record in records {
            match record {
                Record::Link(link)
                    if link.node == self.config.address && self.planner.is_none() =>
                {
                    if link.serial == self.reports.serial {
                        log::info!("its own request has come back, so its relay depends on it");
                        self.give_up_relay(now);
                    }
                }
                _ if record.node() == self.config.address => {}
                _ => self.report(record),
            }
        }
    }

    fn report(&mut self, record: Record) {
        match &mut self.planner {
            Some(planner) => planner.learn(record),
            None => self.reports.pass_on(record),
        }
    }

    pub(super) fn receive_assignment(&mut self, now: Instant, assignment: Assignment) {
        if assignment.node != self.config.address {
            return self.branch.pass_on(now, assignment);
        }
        let Some(uplink) = self.uplink.as_mut().filter(|it| it.relay == assignment.relay) else {
            return;
        };
        log::info!("coupled with {}, in the cells {:?}", uplink.relay, assignment.cells);
        let is_news = uplink.assignment.is_none() || self.ring != Some(assignment.ring);
        self.ring = Some(assignment.ring);
        uplink.confirm(assignment);
        if is_news {
            self.hurry_beacons(now);
        }
    }

    /// The relay has taken these records.
    pub(super) fn reported(&mut self, now: Instant, records: &[Record]) {
        self.reports.own.retain(|record| !records.contains(record));
        self.reports.passing.retain(|record| !records.contains(record));
        let Some(requests) = self.uplink.as_ref().map(|it| it.requests) else { return };
        let me = self.config.address;
        let asks = |it: &Record| matches!(it, Record::Link(it) if it.node == me && it.wish != Wish::Nothing);
        if requests > 0 && records.iter().any(asks) {
            let hops = u32::from(self.ring.unwrap_or(2));
            let timeout = self.jittered(self.superframes((CONFIRM_TIMEOUT + 2 * hops) * requests));
            self.uplink.iter_mut().for_each(|uplink| uplink.deadline = Some(now + timeout));
        }
    }

    pub(super) fn apply(&mut self, now: Instant, remedy: Remedy) {
        match remedy {
            Remedy::AskForCells => self.report_link(now, Wish::Cells),
            Remedy::MoveCell(cell) => {
                log::info!("asking to be moved from cell {cell}");
                self.cell_stats.move_requests += 1;
                self.report_link(now, Wish::Move(cell));
            }
            Remedy::ChangeRelay => self.give_up_relay(now),
        }
    }

    fn give_up_relay(&mut self, now: Instant) {
        let Some(Uplink { relay, assignment, .. }) = self.uplink.take() else { return };
        log::info!("giving up the relay {relay}");
        self.stats.couplings_failed += 1;
        self.neighbours.avoid(now, relay, self.superframes(AVOIDANCE));
        if assignment.is_some() {
            self.hurry_beacons(now);
        }
        self.choose_relay(now);
    }

    fn choose_relay(&mut self, now: Instant) {
        let depends_on_it = |node| self.branch.next_hop(node).is_some();
        if let Some(relay) = self.neighbours.pick(
            now,
            self.beacon_period() * 2,
            self.config.address,
            depends_on_it,
            &mut self.rng,
        ) {
            self.couple(now, relay);
        }
    }

    fn couple(&mut self, now: Instant, relay: Address) {
        log::info!("coupling with {relay}");
        self.stats.couplings += 1;
        self.uplink = Some(Uplink::new(now, relay));
        self.introduce(now);
    }

    /// Asks for cells, with all that the sink needs to know of this node.
    fn introduce(&mut self, now: Instant) {
        self.reports.own.clear();
        self.neighbours.take_news();
        self.report_neighbours(&self.neighbours.list(), true);
        self.report_link(now, Wish::Cells);
    }

    fn report_neighbours(&mut self, list: &[Address], replaces: bool) {
        for (index, list) in list.chunks(MAX_LISTED).enumerate() {
            let (node, replaces) = (self.config.address, replaces && index == 0);
            let record = Record::Neighbours { node, replaces, list: list.to_vec() };
            match &mut self.planner {
                Some(planner) => planner.learn(record),
                None => self.reports.own.push_back(record),
            }
        }
    }

    pub(super) fn report_link(&mut self, now: Instant, mut wish: Wish) {
        let Some(uplink) = &mut self.uplink else { return };
        if wish != Wish::Nothing {
            (uplink.requests, uplink.deadline) = (uplink.requests + 1, None);
        }
        let reports = &mut self.reports;
        reports.own.retain(|record| {
            let Record::Link(unsent) = record else { return true };
            wish = if wish == Wish::Nothing { unsent.wish } else { wish };
            false
        });
        reports.serial = reports.serial.wrapping_add(1);
        (reports.load, reports.cell_slots) = (self.load.read(now), self.cell_slots);
        reports.time = now;
        let Reports { serial, load, cell_slots, .. } = *reports;
        let (node, relay) = (self.config.address, uplink.relay);
        reports.own.push_back(Record::Link(Link { node, relay, serial, load, cell_slots, wish }));
    }

    /// Has the cells lengthened if they might not hold a frame that needs so many slots.
    pub(super) fn need_cell_slots(&mut self, now: Instant, slots: u8) {
        self.recent_cell_slots = self.recent_cell_slots.max(slots);
        if slots > self.cell_slots {
            self.cell_slots = slots;
            self.report_link(now, Wish::Nothing);
        }
    }

    pub(super) fn coupling_deadline(&self) -> Instant {
        let confirmation = self.uplink.as_ref().and_then(|uplink| uplink.deadline);
        confirmation.map_or(self.next_review, |deadline| deadline.min(self.next_review))
    }

    pub(super) fn time_coupling(&mut self, now: Instant) {
        if let Some(uplink) = &mut self.uplink
            && uplink.deadline.take_if(|deadline| *deadline <= now).is_some()
        {
            log::debug!("no confirmation came through {}", uplink.relay);
            match uplink.requests < MAX_REQUESTS {
                true => self.introduce(now),
                false => self.give_up_relay(now),
            }
        }
        if self.next_review > now {
            return;
        }
        let silence = self.beacon_period() * MISSED_BEACONS;
        while let Some(node) = self.branch.take_lost(now - silence * 2) {
            self.report(Record::Lost { node, relay: self.config.address });
        }
        self.neighbours.forget_before(now - silence * 4);
        if self.planner.is_some() {
            self.next_review = now + self.superframes(REVISION_PERIOD);
            return self.revise(now);
        }
        let period = if self.uplink.is_some() { REVIEW_PERIOD } else { 1 };
        self.next_review = now + self.jittered(self.superframes(period));
        let last_heard = self.uplink.as_ref().map_or(Instant::ZERO, |uplink| uplink.last_heard);
        if self.last_contact + silence * 2 < now {
            log::info!("no beacon has come since {}, so the clock is lost", self.last_contact);
            self.cell_stats.beacon_losses += 1;
            self.outputs.push_back(Output::BeaconLost);
            return self.leave(now);
        }
        match &self.uplink {
            None => self.choose_relay(now),
            Some(uplink) if uplink.requests > 0 => {}
            Some(_) if last_heard + silence < now => self.report_link(now, Wish::Cells),
            Some(_) => self.report_changes(now),
        }
    }

    fn report_changes(&mut self, now: Instant) {
        if self.neighbours.has_news() && self.reports.own.is_empty() {
            let news = self.neighbours.take_news();
            self.report_neighbours(&news, false);
        }
        if self.reports.time + self.beacon_period() * REFRESH < now {
            let held = self.queue.cell_slots();
            self.cell_slots = std::mem::replace(&mut self.recent_cell_slots, held).max(held);
            self.report_link(now, Wish::Nothing);
        } else if self.load.read(now).outdates(self.reports.load) {
            self.report_link(now, Wish::Nothing);
        }
    }

    /// Forgets the clock and the links, and listens for a beacon.
    pub(super) fn leave(&mut self, now: Instant) {
        (self.timetable, self.uplink, self.next_beacon) = (None, None, None);
        (self.contention, self.exchange, self.ack) = Default::default();
        self.branch = Branch::new(self.config.address);
        self.reports = Reports { serial: self.reports.serial, ..Reports::default() };
        self.searches_since = now;
    }

    /// Makes this node the sink, whose clock is everyone's.
    pub(super) fn found(&mut self, now: Instant, first: Layout) {
        debug_assert_eq!(self.config.address, SINK);
        let order = self.settings.beacon_order;
        let start = now + self.jittered(Duration::from_millis(1));
        let mut timetable = Timetable::new(order, PART << order, start);
        timetable.adopt(first);
        (self.timetable, self.next_review) = (Some(timetable), start);
        (self.next_beacon, self.beacon_gap) = (Some(start), self.superframes(1));
        self.report_neighbours(&self.neighbours.list(), true);
    }

    fn revise(&mut self, now: Instant) {
        let news = self.neighbours.take_news();
        self.report_neighbours(&news, false);
        let (Some(planner), Some(timetable)) = (&mut self.planner, &mut self.timetable) else {
            return;
        };
        let (superframe, rate) = (timetable.superframe_at(now) as u32, self.load.read(now).rate());
        let (assignments, layout) = planner.revise(superframe, timetable.latest(), rate);
        if let Some(layout) = layout {
            log::info!("announcing {layout:?}");
            self.cell_stats.layouts += 1;
            timetable.adopt(layout);
        }
        for assignment in assignments {
            self.cell_stats.assignments += 1;
            self.branch.pass_on(now, assignment);
        }
    }
}
