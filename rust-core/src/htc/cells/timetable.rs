// SPDX-License-Identifier: GPL-2.0-or-later

//! The network's clock, and how the sink has divided its time.
//!
//! ```text
//! | common part | contention for data | cell | cell | … | cell |    one superframe
//! |<------------- open -------------->|
//!
//! | frame, or less | turnaround | ACK | turnaround |                 one cell
//! ```
//!
//! Cells are numbered through the superframes, and the numbers repeat after a cycle. The ACKs of
//! all links that share a cell begin together, so none of them meets a data frame.

use std::ops::{Range, RangeInclusive};

use crate::wpan::wire::ACK_LEN;
use crate::wpan::{SLOT, TURNAROUND, airtime, slots, symbols};
use crate::{Duration, Instant};

/// The slots in the unit by which a superframe is divided: aBaseSuperframeDuration.
pub(super) const PART: u64 = 48;
/// The lengths of a cell, in slots. The longest holds a frame of 127 bytes.
pub(super) const CELL_SLOTS: RangeInclusive<u8> = 8..=16;
/// Allows for the clocks of a link's ends, which differ by the time that a signal travels.
const GUARD: Duration = symbols(1);

/// A cell's place in the cycle.
pub type Cell = u16;

/// The slots of a cell that holds a frame of `len` bytes.
pub(super) fn cell_slots_for(len: u32) -> u8 {
    let slots = slots(airtime(len) + (GUARD + TURNAROUND) * 2 + airtime(ACK_LEN));
    (slots as u8).max(*CELL_SLOTS.start())
}

/// How superframes are divided, from one of them on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The number of the first such superframe. Of two layouts, the newer starts later.
    pub starts: u32,
    /// The length of the common part, in which every node listens, in units of 48 slots.
    pub common: u8,
    /// The length of that and the contention for data together, in the same units.
    pub open: u8,
    /// The length of a cell, in slots.
    pub cell_slots: u8,
    /// The number of cells after which they recur.
    pub cycle: u16,
}

impl Layout {
    /// What is safe under any layout.
    const LEAST: Self =
        Self { starts: 0, common: 1, open: 1, cell_slots: *CELL_SLOTS.start(), cycle: 0 };

    /// The same times, whenever they start.
    pub(super) fn divides_like(self, other: Self) -> bool {
        Self { starts: other.starts, ..self } == other
    }
}

/// A stretch of each superframe in which nodes contend.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Window {
    /// For beacons, commands, and data that does not go inward.
    Common,
    /// For data that goes inward.
    Data,
}

/// One occurrence of a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Turn {
    pub(super) cell: Cell,
    pub(super) start: Instant,
    pub(super) slots: u8,
}

impl Turn {
    /// When its sender stops waiting for the ACK, in time to send in the next cell.
    pub(super) fn ack_deadline(self) -> Instant {
        self.start + SLOT * self.slots.into() - TURNAROUND
    }

    /// When its receiver stops listening, and turns round for the ACK.
    pub(super) fn ack_time(self) -> Instant {
        self.ack_deadline() - GUARD - airtime(ACK_LEN) - TURNAROUND
    }
}

#[derive(Debug, Clone)]
pub(super) struct Timetable {
    /// When slot 0 began on the node's own clock, in nanoseconds. That may be before its start.
    origin: i128,
    /// The slots in a superframe.
    interval: u64,
    earlier: Layout,
    latest: Layout,
}

impl Timetable {
    /// That in which `slot` begins at `start`.
    pub(super) fn new(beacon_order: u32, slot: u64, start: Instant) -> Self {
        let (earlier, latest) = (Layout::LEAST, Layout::LEAST);
        let mut timetable = Self { origin: 0, interval: PART << beacon_order, earlier, latest };
        timetable.align(slot, start);
        timetable
    }

    pub(super) fn align(&mut self, slot: u64, start: Instant) {
        self.origin = i128::from(start.as_nanos()) - i128::from(slot) * i128::from(SLOT.as_nanos());
    }

    pub(super) fn latest(&self) -> Layout {
        self.latest
    }

    /// Takes a layout if it is newer than any so far, and says whether it was.
    pub(super) fn adopt(&mut self, layout: Layout) -> bool {
        let is_news =
            layout.starts > self.latest.starts && u64::from(layout.open) * PART < self.interval;
        if is_news {
            (self.earlier, self.latest) = (self.latest, layout);
        }
        is_news
    }

    pub(super) fn layout_at(&self, time: Instant) -> Layout {
        self.layout_of(self.superframe_at(time))
    }

    fn layout_of(&self, superframe: u64) -> Layout {
        if superframe >= self.latest.starts.into() { self.latest } else { self.earlier }
    }

    pub(super) fn start_of(&self, slot: u64) -> Instant {
        let nanos = self.origin + i128::from(slot) * i128::from(SLOT.as_nanos());
        Instant::from_nanos(nanos.clamp(0, u64::MAX.into()) as u64)
    }

    fn elapsed(&self, time: Instant) -> Duration {
        Duration::from_nanos((i128::from(time.as_nanos()) - self.origin).max(0) as u64)
    }

    /// The first slot that begins no earlier than `time`.
    pub(super) fn slot_from(&self, time: Instant) -> u64 {
        slots(self.elapsed(time))
    }

    pub(super) fn superframe_at(&self, time: Instant) -> u64 {
        self.elapsed(time) / SLOT / self.interval
    }

    /// What is left of the first such window that ends after `slot`, unless none is planned.
    pub(super) fn window(&self, window: Window, slot: u64) -> Option<Range<u64>> {
        let this = slot / self.interval;
        let of = |superframe: u64| {
            let Layout { common, open, .. } = self.layout_of(superframe);
            let parts = match window {
                Window::Common => [0, common],
                Window::Data => [common, open],
            };
            let [start, end] = parts.map(|it| superframe * self.interval + PART * u64::from(it));
            Some(start.max(slot)..end).filter(|rest| !rest.is_empty())
        };
        of(this).or_else(|| of(this + 1)).or_else(|| of(self.latest.starts.into()))
    }

    /// The slot in which a backoff of `count` from `slot` ends. It pauses between windows.
    pub(super) fn count_down(&self, window: Window, mut slot: u64, mut count: u64) -> Option<u64> {
        loop {
            let Range { start, end } = self.window(window, slot)?;
            if count < end - start {
                return Some(start + count);
            }
            (slot, count) = (end, count - (end - start));
        }
    }

    /// The first common part that ends after `time`, or with `whole` all of that open time.
    pub(super) fn open_time(&self, time: Instant, whole: bool) -> Range<Instant> {
        let of = |superframe: u64| {
            let Layout { common, open, .. } = self.layout_of(superframe);
            let (first, parts) = (superframe * self.interval, if whole { open } else { common });
            self.start_of(first)..self.start_of(first + PART * u64::from(parts))
        };
        let this = self.superframe_at(time);
        Some(of(this)).filter(|it| time < it.end).unwrap_or_else(|| of(this + 1))
    }

    /// The first turn of one of `cells`, which are in rising order, that begins at `time` or later.
    pub(super) fn next_turn(&self, cells: &[Cell], time: Instant) -> Option<Turn> {
        let (slot, change) = (self.slot_from(time), u64::from(self.latest.starts) * self.interval);
        let before = (slot < change).then(|| self.turn_under(self.earlier, cells, slot)).flatten();
        let before = before.filter(|turn| turn.start < self.start_of(change));
        before.or_else(|| self.turn_under(self.latest, cells, slot.max(change)))
    }

    /// The first turn of one of `cells` in which a frame may still end at `time`.
    pub(super) fn unfinished_turn(&self, cells: &[Cell], time: Instant) -> Option<Turn> {
        let turn = self.next_turn(cells, time - SLOT * self.layout_at(time).cell_slots.into())?;
        if time < turn.ack_time() { Some(turn) } else { self.next_turn(cells, turn.start + SLOT) }
    }

    fn turn_under(&self, layout: Layout, cells: &[Cell], slot: u64) -> Option<Turn> {
        let cells = &cells[..cells.partition_point(|&cell| cell < layout.cycle)];
        let &first = cells.first()?;
        let (open, len) = (PART * u64::from(layout.open), u64::from(layout.cell_slots));
        let (cycle, per_superframe) = (u64::from(layout.cycle), (self.interval - open) / len);
        let past = (slot % self.interval).saturating_sub(open).div_ceil(len).min(per_superframe);
        let from = slot / self.interval * per_superframe + past;
        let later = cells.get(cells.partition_point(|&cell| u64::from(cell) < from % cycle));
        let cell = later.copied().unwrap_or(first);
        let count = from + (u64::from(cell) + cycle - from % cycle) % cycle;
        let slot = count / per_superframe * self.interval + open + count % per_superframe * len;
        Some(Turn { cell, start: self.start_of(slot), slots: layout.cell_slots })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_run_on_through_superframes_and_follow_a_new_layout() {
        let mut timetable = Timetable::new(3, 0, Instant::ZERO);
        timetable.adopt(Layout { starts: 1, common: 1, open: 1, cell_slots: 8, cycle: 50 });
        timetable.adopt(Layout { starts: 3, common: 1, open: 4, cell_slots: 16, cycle: 50 });
        let next = |slot| {
            let turn = timetable.next_turn(&[0, 45], timetable.start_of(slot)).unwrap();
            (turn.cell, timetable.slot_from(turn.start))
        };
        // Superframe 1 has the cells 42 to 83, and superframe 3 the cells 36 to 47.
        assert_eq!(next(384), (45, 384 + 48 + 3 * 8));
        assert_eq!(next(384 + 48 + 3 * 8 + 1), (0, 384 + 48 + 8 * 8));
        assert_eq!(next(3 * 384 - 8), (45, 3 * 384 + 192 + 9 * 16));
    }

    #[test]
    fn the_longest_frame_fits_the_longest_cell() {
        assert_eq!([1, 50, 51, 127].map(cell_slots_for), [8, 8, 9, 16]);
    }
}
