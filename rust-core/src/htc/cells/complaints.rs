// SPDX-License-Identifier: GPL-2.0-or-later

//! Whether links lose frames because they share cells, as the sink sees it.
//!
//! Random losses bring complaints from all cells alike, and disturbance only from shared ones. Most
//! cells are shared, so each complaint is weighed against how likely its kind is by chance.

use std::collections::BTreeSet;

use crate::wpan::wire::Address;

/// Under disturbance, a link is taken to complain this much more often of a cell that it shares.
const CONTRAST: f64 = 8.0;
/// The logarithm of the odds that settle the matter, which are about a thousand to one.
const PROOF: f64 = 7.0;

/// What the sink takes for the cause of the losses.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
enum Cause {
    /// It keeps links apart on suspicion, and may undo that.
    #[default]
    Unknown,
    /// It has undone that, and now waits for proof.
    Chance,
    /// Links stay apart, although that ends the complaints which proved it.
    Disturbance,
}

/// What a complaint calls for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ruling {
    Dismiss,
    /// The link is to be kept apart from the others in that cell.
    Separate,
    /// All links that were kept apart may share cells again.
    Reunite,
}

#[derive(Debug, Default)]
pub(super) struct Complaints {
    cause: Cause,
    /// The logarithm of the odds for disturbance and against chance.
    evidence: f64,
    /// The senders that have lost frames in a cell of their own.
    lossy_alone: BTreeSet<Address>,
}

impl Complaints {
    /// Takes a complaint of `node`. Of all links' cells, the share `shared` are shared. It takes
    /// more than `few` senders to speak for the network, since some links are simply weak.
    pub(super) fn weigh(
        &mut self,
        node: Address,
        is_shared: bool,
        shared: f64,
        few: usize,
    ) -> Ruling {
        let weight = if is_shared { CONTRAST } else { 1.0 };
        let mean_weight = 1.0 + shared * (CONTRAST - 1.0);
        self.evidence = (self.evidence + (weight / mean_weight).ln()).clamp(-PROOF, PROOF);
        self.lossy_alone.extend((!is_shared).then_some(node));
        if self.evidence >= PROOF {
            self.cause = Cause::Disturbance;
        }
        match self.cause {
            Cause::Unknown if self.evidence <= -PROOF && self.lossy_alone.len() > few => {
                self.cause = Cause::Chance;
                Ruling::Reunite
            }
            Cause::Unknown | Cause::Disturbance if is_shared && self.evidence >= 0.0 => {
                Ruling::Separate
            }
            Cause::Unknown | Cause::Chance | Cause::Disturbance => Ruling::Dismiss,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rulings on complaints from these senders, where four cells in five are shared.
    fn hear(
        it: &mut Complaints,
        nodes: impl Iterator<Item = Address>,
        shared: bool,
    ) -> Vec<Ruling> {
        nodes.map(|node| it.weigh(node, shared, 0.8, 5)).collect()
    }

    #[test]
    fn a_few_weak_links_undo_nothing() {
        let mut complaints = Complaints::default();
        assert_eq!(hear(&mut complaints, 1..4, true), [Ruling::Separate; 3]);
        assert_eq!(hear(&mut complaints, (1..=5).cycle().take(50), false), [Ruling::Dismiss; 50]);
        assert_eq!(hear(&mut complaints, 6..7, false), [Ruling::Reunite]);
    }

    #[test]
    fn disturbance_that_is_proved_after_random_losses_is_not_undone_again() {
        let mut complaints = Complaints::default();
        assert!(hear(&mut complaints, 1..10, false).contains(&Ruling::Reunite));
        let rulings = hear(&mut complaints, 1..100, true);
        assert_eq!((rulings[50], rulings[98]), (Ruling::Dismiss, Ruling::Separate));
        assert_eq!(hear(&mut complaints, 1..51, false), [Ruling::Dismiss; 50]);
    }
}
