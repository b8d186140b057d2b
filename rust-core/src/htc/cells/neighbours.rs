// SPDX-License-Identifier: GPL-2.0-or-later

//! Those that a node hears, and which of them should be its relay.

use std::collections::BTreeMap;

use super::message::Beacon;
use crate::htc::Geometry;
use crate::wpan::wire::Address;
use crate::{Duration, Instant, Rng};

/// A neighbour whose best frame had a lower link quality indicator is a relay of last resort.
const GOOD_QUALITY: u8 = 235;
/// How often the time for which a failed relay is avoided doubles.
const MAX_DOUBLINGS: u32 = 6;

#[derive(Debug, Default, Clone)]
struct Neighbour {
    ring: Option<u8>,
    relay: Option<Address>,
    quality: u8,
    last_heard: Instant,
    /// Whether the sink has yet to be told of it.
    is_news: bool,
    failures: u32,
    avoided_until: Instant,
}

#[derive(Debug)]
pub(super) struct Neighbours {
    all: BTreeMap<Address, Neighbour>,
    learns: bool,
    has_news: bool,
}

impl Neighbours {
    pub(super) fn given(geometry: &Geometry, node: Address) -> Self {
        let entry = |&other: &Address| {
            let ring = geometry.ring(other);
            (other, Neighbour { ring, quality: u8::MAX, ..Neighbour::default() })
        };
        let all = geometry.neighbours(node).iter().map(entry).collect();
        Self { all, learns: false, has_news: false }
    }

    pub(super) fn unknown() -> Self {
        Self { all: BTreeMap::new(), learns: true, has_news: false }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn list(&self) -> Vec<Address> {
        self.all.keys().copied().collect()
    }

    pub(super) fn has_news(&self) -> bool {
        self.has_news
    }

    /// Those that have been heard for the first time since this was last called.
    pub(super) fn take_news(&mut self) -> Vec<Address> {
        self.has_news = false;
        let news =
            |(&node, it): (_, &mut Neighbour)| std::mem::take(&mut it.is_news).then_some(node);
        self.all.iter_mut().filter_map(news).collect()
    }

    pub(super) fn heard(&mut self, now: Instant, node: Address, quality: u8) {
        if self.learns && !self.all.contains_key(&node) {
            self.all.insert(node, Neighbour { is_news: true, ..Neighbour::default() });
            self.has_news = true;
        }
        if let Some(neighbour) = self.all.get_mut(&node) {
            (neighbour.last_heard, neighbour.quality) = (now, neighbour.quality.max(quality));
        }
    }

    pub(super) fn heard_beacon(&mut self, node: Address, beacon: &Beacon) {
        if let Some(neighbour) = self.all.get_mut(&node) {
            (neighbour.ring, neighbour.relay) = (beacon.ring, Some(beacon.relay));
        }
    }

    /// Forgets the learned ones that have not been heard since `time`.
    pub(super) fn forget_before(&mut self, time: Instant) {
        self.all.retain(|_, neighbour| !self.learns || neighbour.last_heard >= time);
    }

    /// Avoids a relay for `time`, and for twice as long with each further failure.
    pub(super) fn avoid(&mut self, now: Instant, node: Address, time: Duration) {
        if let Some(neighbour) = self.all.get_mut(&node) {
            neighbour.avoided_until = now + time * (1 << neighbour.failures.min(MAX_DOUBLINGS));
            neighbour.failures += 1;
        }
    }

    /// Whether `node` is a sound relay, and would put this one into a ring below `ring`.
    pub(super) fn is_shortcut(&self, now: Instant, node: Address, ring: u8) -> bool {
        self.all.get(&node).is_some_and(|it| {
            it.avoided_until <= now
                && it.quality >= GOOD_QUALITY
                && it.ring.is_some_and(|own| own + 1 < ring)
        })
    }

    /// A random one of the best relays for `me`, apart from those that are `excluded`. One that
    /// has been silent for longer than `patience` may have gone.
    pub(super) fn pick(
        &self,
        now: Instant,
        patience: Duration,
        me: Address,
        excluded: impl Fn(Address) -> bool,
        rng: &mut Rng,
    ) -> Option<Address> {
        let ranked = self.all.iter().filter_map(|(&node, it)| {
            let is_avoided = now < it.avoided_until;
            let failures = if is_avoided { it.failures } else { 0 };
            let is_silent = self.learns && it.last_heard + patience < now;
            let rank = (failures, is_silent, it.quality < GOOD_QUALITY, it.ring?, it.failures);
            (it.relay != Some(me) && !excluded(node)).then_some((rank, node))
        });
        let ranked: Vec<_> = ranked.collect();
        let best = ranked.iter().map(|it| it.0).min()?;
        let mut equals = ranked.iter().filter(|it| it.0 == best).map(|it| it.1);
        equals.nth(rng.up_to(equals.clone().count() as u32 - 1) as usize)
    }
}
