// SPDX-License-Identifier: GPL-2.0-or-later

//! A node's link to its relay, and how well that works.

use std::collections::BTreeMap;

use super::message::Assignment;
use super::timetable::Cell;
use crate::Instant;
use crate::wpan::wire::Address;

/// A loss in a cell adds this to its score, and a success takes 1 away. So the score rises if more
/// than a third of the frames are lost.
const LOSS_SCORE: u8 = 2;
/// At this score the node asks for another cell.
const MOVE_SCORE: u8 = 8;
/// After so many frames in a row without an ACK, it asks whether the relay is still there.
const DOUBT: u32 = 8;
/// After so many reports in contention among them, it takes the relay for failed.
const MAX_UNANSWERED_REPORTS: u32 = 12;
/// The weight of one frame in the share that is lost in all cells, and the most that is borne.
const LOSS_WEIGHT: f64 = 1.0 / 48.0;
const MAX_LOSS: f64 = 0.6;

/// What an outcome calls for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Remedy {
    AskForCells,
    MoveCell(Cell),
    ChangeRelay,
}

#[derive(Debug)]
pub(super) struct Uplink {
    pub(super) relay: Address,
    /// None until the sink has confirmed the couple.
    pub(super) assignment: Option<Assignment>,
    /// The requests that the sink has not answered.
    pub(super) requests: u32,
    /// When the last of them is given up. It is set once the relay has it.
    pub(super) deadline: Option<Instant>,
    pub(super) last_heard: Instant,
    scores: BTreeMap<Cell, u8>,
    loss: f64,
    unanswered: u32,
    unanswered_reports: u32,
}

impl Uplink {
    pub(super) fn new(now: Instant, relay: Address) -> Self {
        Self {
            relay,
            assignment: None,
            requests: 0,
            deadline: None,
            last_heard: now,
            scores: BTreeMap::new(),
            loss: 0.0,
            unanswered: 0,
            unanswered_reports: 0,
        }
    }

    pub(super) fn cells(&self) -> &[Cell] {
        self.assignment.as_ref().map_or(&[], |assignment| &assignment.cells)
    }

    pub(super) fn confirm(&mut self, assignment: Assignment) {
        (self.assignment, self.requests, self.deadline) = (Some(assignment), 0, None);
        self.forgive();
    }

    /// Forgets the losses in each cell, since the times have changed.
    pub(super) fn forgive(&mut self) {
        self.scores.clear();
    }

    /// Takes the outcome of a frame that was sent in `cell`, or else in contention.
    pub(super) fn record(
        &mut self,
        cell: Option<Cell>,
        is_report: bool,
        is_acked: bool,
    ) -> Option<Remedy> {
        let more = |count: u32, counts: bool| if is_acked { 0 } else { count + u32::from(counts) };
        self.unanswered = more(self.unanswered, true);
        self.unanswered_reports = more(self.unanswered_reports, is_report && cell.is_none());
        let mut lossy = None;
        if let Some(cell) = cell {
            self.loss += LOSS_WEIGHT * (f64::from(!is_acked) - self.loss);
            let score = self.scores.entry(cell).or_default();
            *score = if is_acked {
                score.saturating_sub(1)
            } else {
                MOVE_SCORE.min(*score + LOSS_SCORE)
            };
            lossy = (*score == MOVE_SCORE).then_some(cell);
        }
        if self.unanswered_reports >= MAX_UNANSWERED_REPORTS || self.loss > MAX_LOSS {
            Some(Remedy::ChangeRelay)
        } else if self.requests > 0 {
            None
        } else {
            lossy
                .map(Remedy::MoveCell)
                .or((self.unanswered >= DOUBT).then_some(Remedy::AskForCells))
        }
    }
}
