// SPDX-License-Identifier: GPL-2.0-or-later

//! When a node may send: in its cells, and by slotted CSMA/CA in the open part.

use super::Node;
use super::sender::{Chance, Frame};
use super::timetable::{Turn, Window};
use crate::htc::Output;
use crate::htc::radio::WAKE;
use crate::wpan::csma::{Csma, Next};
use crate::wpan::{ACK_WAIT, TURNAROUND, airtime, slots};
use crate::{Duration, Instant};

const MIN_EXPONENT: u32 = 3;
const MAX_EXPONENT: u32 = 7;
/// Those who have waited for a window all begin with it, so they draw from more slots.
const WAITED_EXPONENT: u32 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// It assesses the channel in this slot.
    Backoff(u64),
    Assessing(u64),
}

/// The contention for one kind of window. The frame is chosen only when the channel has been won.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Contention {
    pub(super) phase: Option<Phase>,
    csma: Csma,
    /// The last frames that were not taken. Each widens the backoff, since hidden terminals that
    /// have collided would otherwise do so again.
    pub(super) failures: u32,
}

impl Node {
    pub(super) fn contention(&mut self, window: Window) -> &mut Contention {
        &mut self.contention[window as usize]
    }

    /// The next turn in which it can begin to send.
    fn next_turn(&self, now: Instant) -> Option<Turn> {
        self.timetable.as_ref()?.next_turn(self.uplink.as_ref()?.cells(), now + TURNAROUND)
    }

    pub(super) fn access_deadline(&self, now: Instant) -> Option<Instant> {
        let timetable = self.timetable.as_ref()?;
        let backoffs = self.contention.iter().filter_map(|it| match it.phase? {
            Phase::Backoff(slot) => Some(timetable.start_of(slot)),
            Phase::Assessing(_) => None,
        });
        let turn = self.has_inward_work().then(|| self.next_turn(now + Duration::from_nanos(1)));
        backoffs.chain(turn.flatten().map(|turn| turn.start - TURNAROUND)).min()
    }

    /// Uses a cell that begins now, and moves each contention on.
    pub(super) fn time_access(&mut self, now: Instant) {
        if self.has_inward_work()
            && !self.is_engaged(now)
            && let Some(turn) = self.next_turn(now).filter(|turn| turn.start == now + TURNAROUND)
            && let Some(frame) = self.frame_for_cell(turn)
        {
            self.transmit_frame(now, frame, Chance::Cell(turn));
        }
        for window in [Window::Common, Window::Data] {
            let Some(timetable) = &self.timetable else { return };
            if let Some(Phase::Backoff(slot)) = self.contention[window as usize].phase
                && timetable.start_of(slot) <= now
            {
                self.assess(now, window, slot);
            }
            if self.contention(window).phase.is_none()
                && self.exchange.is_none()
                && self.has_work(now, window)
            {
                self.contention(window).csma = Csma::default();
                self.back_off(window, self.radio.sending_until.max(now) + WAKE);
            }
        }
    }

    fn back_off(&mut self, window: Window, from: Instant) {
        let Some(timetable) = &self.timetable else { return };
        let (contention, slot) = (&mut self.contention[window as usize], timetable.slot_from(from));
        let has_to_wait = timetable.window(window, slot).is_some_and(|it| it.start > slot);
        let least = if has_to_wait { WAITED_EXPONENT } else { MIN_EXPONENT };
        let least = least.max(MIN_EXPONENT + contention.failures.min(MAX_EXPONENT));
        let count = contention.csma.draw(&mut self.rng, least, MAX_EXPONENT);
        contention.phase = timetable.count_down(window, slot, count).map(Phase::Backoff);
        log::trace!("backoff of {count} slots for {window:?}");
    }

    fn assess(&mut self, now: Instant, window: Window, slot: u64) {
        self.contention(window).phase = None;
        let Some(timetable) = &self.timetable else { return };
        let Some(rest) = timetable.window(window, slot) else { return };
        let end = timetable.start_of(if rest.start > slot { slot + 1 } else { rest.end });
        let is_late = timetable.start_of(slot) < now;
        let Some(frame) = self.frame_for_window(now, window) else { return };
        let assessments = if self.contention(window).csma.second { 1 } else { 2 };
        if rest.start > slot || rest.end - slot < assessments + frame.slots() {
            self.contention(window).csma.second = false;
            return self.back_off(window, end);
        }
        self.contention(window).phase = Some(Phase::Assessing(slot));
        if self.is_engaged(now) || is_late || !self.radio.is_ready(now) {
            self.assessed(now, false);
        } else {
            self.outputs.push_back(Output::Assess);
        }
    }

    pub(super) fn assessed(&mut self, now: Instant, idle: bool) {
        let is_assessing = |window: &Window| {
            matches!(self.contention[*window as usize].phase, Some(Phase::Assessing(_)))
        };
        let Some(window) = [Window::Common, Window::Data].into_iter().find(is_assessing) else {
            return;
        };
        let idle = idle && !self.is_engaged(now);
        let contention = &mut self.contention[window as usize];
        let (Some(Phase::Assessing(slot)), Some(timetable)) =
            (contention.phase.take(), &self.timetable)
        else {
            return;
        };
        if window == Window::Data {
            self.stats.count_assessment(contention.csma.second, idle);
        }
        match contention.csma.assessed(idle, MAX_EXPONENT - MIN_EXPONENT) {
            Next::Assess => contention.phase = Some(Phase::Backoff(slot + 1)),
            // Nothing is dropped for a busy channel. The node begins anew.
            Next::GiveUp => {}
            Next::BackOff => {
                self.back_off(window, timetable.start_of(slot + 1).max(now + TURNAROUND))
            }
            Next::Transmit => {
                let left = timetable.window(window, slot).map_or(0, |rest| rest.end - slot - 1);
                let frame = self.frame_for_window(now, window);
                if let Some(frame) = frame.filter(|frame| frame.slots() <= left) {
                    self.transmit_frame(now, frame, Chance::Won(window));
                }
            }
        }
    }
}

impl Frame {
    /// The slots that it takes in contention, with its ACK and a turnaround before what follows.
    fn slots(&self) -> u64 {
        slots(airtime(self.len) + ACK_WAIT * self.wants_ack.into() + TURNAROUND)
    }
}
