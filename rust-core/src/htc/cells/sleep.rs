// SPDX-License-Identifier: GPL-2.0-or-later

//! When the receiver is on.

use std::ops::Range;

use super::Node;
use super::access::Phase;
use crate::Instant;
use crate::htc::radio::WAKE;

/// A node that finds no beacon listens for one stretch in so many, after the first that many.
const SEARCH_STRETCHES: u32 = 4;

impl Node {
    /// Whether the receiver must be on, and when that may change without an event.
    pub(super) fn listening(&self, now: Instant) -> (bool, Option<Instant>) {
        let is_assessing =
            self.contention.iter().any(|it| matches!(it.phase, Some(Phase::Assessing(_))));
        if !self.is_on || !self.settings.sleep {
            return (self.is_on, None);
        } else if self.is_cut_off {
            return (false, None);
        } else if self.exchange.is_some() || self.ack.is_some() || is_assessing {
            return (true, None);
        } else if self.radio.is_sending(now) {
            return (true, Some(self.radio.sending_until));
        }
        let (mut until, mut next) = (None, None::<Instant>);
        for Range { start, end } in self.duties(now).into_iter().flatten() {
            match start - WAKE {
                wake if wake <= now => until = until.max(Some(end)),
                wake => next = Some(next.map_or(wake, |next| next.min(wake))),
            }
        }
        (until.is_some(), until.or(next))
    }

    /// The present or the next stretch of each kind for which it must listen.
    fn duties(&self, now: Instant) -> [Option<Range<Instant>>; 4] {
        let Some(timetable) = &self.timetable else {
            return [Some(self.search(now)), None, None, None];
        };
        let [common, data] = self.contention.map(|it| match it.phase? {
            Phase::Backoff(slot) => Some(timetable.start_of(slot)..timetable.start_of(slot + 1)),
            Phase::Assessing(_) => None,
        });
        let turn = timetable.unfinished_turn(self.branch.cells(), now);
        let open = timetable.open_time(now, !self.branch.is_empty());
        [Some(open), turn.map(|turn| turn.start..turn.ack_time()), common, data]
    }

    /// The present or the next stretch of a search for beacons. One is longer than the time
    /// between two beacons of any neighbour.
    fn search(&self, now: Instant) -> Range<Instant> {
        let stretch = self.beacon_period() * 2;
        let number = ((now - self.searches_since) / stretch) as u32;
        let number = if number < SEARCH_STRETCHES {
            number
        } else {
            number.next_multiple_of(SEARCH_STRETCHES)
        };
        self.searches_since + stretch * number..self.searches_since + stretch * (number + 1)
    }
}
