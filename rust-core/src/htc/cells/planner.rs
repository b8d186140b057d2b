// SPDX-License-Identifier: GPL-2.0-or-later

//! How the sink divides a superframe.

use super::Settings;
use super::message::{Assignment, Record};
use super::schedule::Schedule;
use super::timetable::{Layout, PART};
use super::trial::Trial;
use crate::htc::SINK;
use crate::wpan::SLOT;

/// The superframes between two revisions.
pub(super) const REVISION_PERIOD: u32 = 2;
/// For so many superframes after a rush of assignments, most of the time is left for signalling.
const RUSH: u32 = 10;
/// The slots of the common part that a hop outward takes, with its backoff and its retries.
const OUTWARD_SLOTS: f64 = 40.0;

#[derive(Debug)]
pub(super) struct Planner {
    pub(super) schedule: Schedule,
    pub(super) trial: Trial,
    settings: Settings,
    /// The assignments of late. The count fades with each revision.
    recent_news: f64,
    /// The superframe with which the rush of assignments is taken to be over.
    rush_until: u32,
}

impl Planner {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            schedule: Schedule::default(),
            trial: Trial::default(),
            settings,
            recent_news: 0.0,
            rush_until: 2 * RUSH,
        }
    }

    pub(super) fn learn(&mut self, record: Record) {
        self.schedule.learn(record);
    }

    /// The layout with which the network starts.
    pub(super) fn first_layout(&self) -> Layout {
        let open = self.most_open();
        Layout { starts: 1, common: open, open, cell_slots: self.schedule.cell_slots(), cycle: 8 }
    }

    fn parts(&self) -> f64 {
        f64::from(1 << self.settings.beacon_order)
    }

    fn most_open(&self) -> u8 {
        (0.75 * self.parts()) as u8
    }

    /// Returns the assignments to send, and the layout that is to follow `latest` if one should.
    /// The sink has `outward_rate` packets a second for others.
    pub(super) fn revise(
        &mut self,
        superframe: u32,
        latest: Layout,
        outward_rate: f64,
    ) -> (Vec<Assignment>, Option<Layout>) {
        let news = self.schedule.revise();
        self.recent_news += news.len() as f64;
        let links = self.schedule.assignments().count() as f64;
        let is_rushed = superframe < self.rush_until;
        if self.recent_news > if is_rushed { 1.5 + links / 50.0 } else { 4.0 + links / 8.0 } {
            self.rush_until = self.rush_until.max(superframe + RUSH);
        }
        self.recent_news *= 0.5;
        let is_rushed = superframe < self.rush_until;
        if is_rushed {
            self.trial.expect_backlog();
        } else if superframe <= latest.starts {
            self.trial.restart();
        } else if latest.open == latest.common {
            self.trial.watch(self.sink_cells(latest));
        } else {
            self.trial.judge(superframe, self.sink_cells(latest), self.schedule.load());
        }
        if superframe < latest.starts {
            return (news, None);
        }
        let rings = self.schedule.assignments().map(|it| it.ring).max().unwrap_or(0);
        let cell_slots = self.schedule.cell_slots();
        let (common, open) = match is_rushed {
            true => (self.most_open(), self.most_open()),
            false => {
                self.divide(superframe, latest, cell_slots, outward_rate * f64::from(rings.min(3)))
            }
        };
        // It must reach the outermost ring before it starts.
        let starts = superframe + if latest.common > 1 { 3 } else { 5 } + u32::from(rings);
        let layout =
            Layout { starts, common, open, cell_slots, cycle: self.cycle(latest.cycle, is_rushed) };
        (news, Some(layout).filter(|layout| !layout.divides_like(latest)))
    }

    /// The cells in which the sink receives, from one revision to the next.
    fn sink_cells(&self, Layout { open, cell_slots, cycle, .. }: Layout) -> f64 {
        let links = self.schedule.assignments().filter(|it| it.relay == SINK);
        let share = links.map(|it| it.cells.len()).sum::<usize>() as f64 / f64::from(cycle.max(1));
        let slots = (self.parts() - f64::from(open)) * PART as f64;
        share * (slots / f64::from(cell_slots)).floor() * f64::from(REVISION_PERIOD)
    }

    /// Every change must be told to every node, so a cycle has some cells to spare.
    fn cycle(&self, present: u16, is_rushed: bool) -> u16 {
        let needed = self.schedule.len();
        let (spare, tolerated) =
            if is_rushed { (needed / 2, usize::MAX) } else { (needed / 40, needed / 14) };
        match usize::from(present).checked_sub(needed) {
            Some(unused) if unused <= tolerated => present,
            _ => u16::try_from(needed + spare).unwrap_or(u16::MAX),
        }
    }

    /// The common and the open part. The cells keep enough time to carry the load by themselves.
    fn divide(
        &self,
        superframe: u32,
        present: Layout,
        cell_slots: u8,
        outward_hops: f64,
    ) -> (u8, u8) {
        // A part stays as it is until the need has moved a quarter of a unit beyond it.
        let follow = |present: u8, need: f64| match need - f64::from(present) {
            -0.25..1.25 => present,
            _ => need as u8,
        };
        let parts_for = |slots_a_second: f64| slots_a_second * SLOT.as_secs_f64() * self.parts();
        let common = follow(present.common, 1.5 + parts_for(outward_hops * OUTWARD_SLOTS));
        let common = common.clamp(1, (self.parts() / 2.0) as u8);
        let spare = self.parts() - parts_for(self.schedule.demand() * f64::from(cell_slots));
        let is_allowed = self.trial.allows_contention(superframe, self.schedule.load());
        let open =
            if self.settings.contention && is_allowed { follow(present.open, spare) } else { 0 };
        (common, open.clamp(common, self.most_open()))
    }
}
