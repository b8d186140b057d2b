// SPDX-License-Identifier: GPL-2.0-or-later

//! One deadline for each of many owners.

use std::collections::BTreeSet;

use crate::Instant;

/// Owners are numbered from 0. Of those that are due together, the lowest comes first.
#[derive(Debug)]
pub(crate) struct Deadlines {
    by_owner: Vec<Option<Instant>>,
    by_time: BTreeSet<(Instant, usize)>,
}

impl Deadlines {
    pub(crate) fn new(owners: usize) -> Self {
        Self { by_owner: vec![None; owners], by_time: BTreeSet::new() }
    }

    /// Replaces the deadline of `owner`.
    pub(crate) fn set(&mut self, owner: usize, deadline: Option<Instant>) {
        let previous = std::mem::replace(&mut self.by_owner[owner], deadline);
        if previous != deadline {
            if let Some(previous) = previous {
                self.by_time.remove(&(previous, owner));
            }
            self.by_time.extend(deadline.map(|deadline| (deadline, owner)));
        }
    }

    pub(crate) fn earliest(&self) -> Option<Instant> {
        self.by_time.first().map(|&(deadline, _)| deadline)
    }

    /// The first owner whose deadline has come.
    pub(crate) fn due(&self, now: Instant) -> Option<usize> {
        self.by_time.first().filter(|&&(deadline, _)| deadline <= now).map(|&(_, owner)| owner)
    }
}
