// SPDX-License-Identifier: GPL-2.0-or-later

//! Coupling, as a source, as a relay and as the sink (section 3).

use std::collections::{BTreeMap, VecDeque};

use super::message::{Message, Step};
use super::neighbours::Neighbours;
use super::{Couple, SINK, SinkLists};
use crate::wpan::wire::{Address, BROADCAST};
use crate::{Duration, Instant, Rng};

/// How often one relay is asked.
const REQUESTS: u32 = 4;
/// The most messages that wait to be sent, or for a coupled link. The sources ask again.
const MAX_WAITING: usize = 64;

/// The other end of a link.
#[derive(Debug, Default)]
struct Peer {
    list: Option<Vec<Address>>,
    confirmed: bool,
}

#[derive(Debug)]
struct Attempt {
    relay: Address,
    requests: u32,
    /// None until the request has been sent.
    deadline: Option<Instant>,
}

#[derive(Debug, Default)]
pub(super) struct Coupling {
    me: Address,
    relays: BTreeMap<Address, Peer>,
    sources: BTreeMap<Address, Peer>,
    attempt: Option<Attempt>,
    /// Notifications that wait for this node to couple.
    held: Vec<Message>,
    outbox: VecDeque<(Address, Message)>,
    pub(super) sink: SinkLists,
}

impl Coupling {
    pub(super) fn new(me: Address) -> Self {
        Self { me, ..Self::default() }
    }

    pub(super) fn is_coupled(&self, relay: Address) -> bool {
        self.relays.get(&relay).is_some_and(|peer| peer.confirmed && peer.list.is_some())
    }

    /// A random one of the relays that it has coupled with.
    pub(super) fn any_coupled(&self, rng: &mut Rng) -> Option<Address> {
        let coupled = || self.relays.keys().copied().filter(|&relay| self.is_coupled(relay));
        let last = coupled().count().checked_sub(1)?;
        coupled().nth(rng.up_to(last as u32) as usize)
    }

    /// The relay that it is coupling with, and how often it has asked that.
    pub(super) fn attempt(&self) -> Option<(Address, u32)> {
        self.attempt.as_ref().map(|attempt| (attempt.relay, attempt.requests))
    }

    /// Whether it is coupling with `relay`, or has tried to.
    pub(super) fn knows(&self, relay: Address) -> bool {
        self.relays.contains_key(&relay)
    }

    pub(super) fn is_busy(&self) -> bool {
        self.attempt.is_some()
    }

    pub(super) fn holds_any(&self) -> bool {
        !self.held.is_empty()
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.attempt.as_ref()?.deadline
    }

    /// Its confirmed links, inward ones first.
    pub(super) fn couples<'a>(&'a self, own: &'a [Address]) -> impl Iterator<Item = Couple> {
        let ends = |peers: &'a BTreeMap<Address, Peer>| {
            peers
                .iter()
                .filter(|it| it.1.confirmed)
                .filter_map(|(&node, it)| Some((node, it.list.as_deref()?)))
        };
        let inward = ends(&self.relays).map(move |relay| Couple::new((self.me, own), relay));
        inward.chain(ends(&self.sources).map(move |source| Couple::new(source, (self.me, own))))
    }

    /// Ends the link to a relay whose neighbours have changed, or with `None` every link.
    pub(super) fn forget(&mut self, relay: Option<Address>) {
        let is_meant = |node: &Address| relay.is_none_or(|relay| relay == *node);
        self.relays.iter_mut().filter(|it| is_meant(it.0)).for_each(|it| *it.1 = Peer::default());
        self.sources.retain(|_, _| relay.is_some());
    }

    /// Drops all that it was about to say.
    pub(super) fn abandon(&mut self) {
        self.attempt = None;
        self.held.clear();
        self.outbox.clear();
    }

    pub(super) fn start(&mut self, relay: Address, own: &Neighbours) {
        self.relays.entry(relay).or_default();
        self.request(relay, 1, own);
    }

    fn request(&mut self, relay: Address, requests: u32, own: &Neighbours) {
        self.attempt = Some(Attempt { relay, requests, deadline: None });
        let (path, lists) = (vec![self.me, relay], vec![own.list.clone()]);
        self.outbox.push_back((relay, Message { step: Step::Request, path, lists }));
    }

    /// Asks again, or returns the relay that it gives up.
    pub(super) fn handle_timeout(&mut self, now: Instant, own: &Neighbours) -> Option<Address> {
        let is_due = |attempt: &mut Attempt| attempt.deadline.is_some_and(|due| due <= now);
        let Attempt { relay, requests, .. } = self.attempt.take_if(is_due)?;
        if requests < REQUESTS {
            log::debug!("no confirmation came, so {relay} is asked again");
            self.request(relay, requests + 1, own);
            return None;
        }
        self.held.clear();
        Some(relay)
    }

    pub(super) fn next_message(&mut self) -> Option<(Address, Message)> {
        self.outbox.pop_front()
    }

    /// The MAC is done with a request to `relay`, whether or not it arrived.
    pub(super) fn requested(&mut self, now: Instant, relay: Address, timeout: Duration) {
        if let Some(attempt) = self.attempt.as_mut().filter(|attempt| attempt.relay == relay) {
            attempt.deadline = Some(now + timeout);
        }
    }

    /// Takes a message, and says whether it made sense.
    pub(super) fn receive(&mut self, from: Address, message: Message, own: &Neighbours) -> bool {
        let Message { step, ref path, ref lists } = message;
        log::debug!("{step:?} from {from}, for the path {path:?}");
        let came_inward = path.ends_with(&[from, self.me]);
        match step {
            Step::Request | Step::Notify if came_inward && self.me == SINK => {
                path.iter().zip(lists).for_each(|(&node, list)| self.sink.learn(node, list));
                self.sink.learn(SINK, &own.list);
                self.sink.add(path);
                self.post(from, Step::Confirm, path, &[&own.list]);
            }
            Step::Request if came_inward => {
                let source = self.sources.entry(from).or_default();
                source.confirmed &= source.list.as_ref() == Some(&lists[0]);
                source.list = Some(lists[0].clone());
                let confirmed = source.confirmed;
                self.post(BROADCAST, Step::Answer, path, &[&own.list]);
                if confirmed {
                    self.post(from, Step::Confirm, path, &[&own.list]);
                } else {
                    let lists = vec![lists[0].clone(), own.list.clone()];
                    self.hold(Message { step: Step::Notify, path: path.clone(), lists });
                }
            }
            Step::Notify if came_inward => self.hold(message),
            Step::Answer if path[1] == from => {
                self.relays.entry(from).or_default().list = Some(lists[0].clone());
            }
            Step::Confirm => {
                let Some(at) = path.windows(2).position(|link| link == [self.me, from]) else {
                    return false;
                };
                let relay = self.relays.entry(from).or_default();
                relay.confirmed |= at == 0 || from == SINK;
                relay.list = lists.first().cloned().or(relay.list.take());
                if let Some(source) = self.sources.get_mut(&path[0]).filter(|_| at == 1) {
                    source.confirmed = true;
                }
                if at > 0 {
                    // Nothing protects the answer, which is a broadcast.
                    let lists: &[&[Address]] = if at == 1 { &[&own.list] } else { &[] };
                    self.post(path[at - 1], Step::Confirm, path, lists);
                }
            }
            _ => return false,
        }
        if let Some(Attempt { relay, .. }) = self.attempt
            && self.is_coupled(relay)
        {
            log::info!("coupled with {relay}");
            self.attempt = None;
            self.outbox.retain(|(_, message)| message.step != Step::Request);
        }
        self.release(own);
        true
    }

    fn hold(&mut self, notification: Message) {
        if self.held.len() < MAX_WAITING && !self.held.contains(&notification) {
            self.held.push(notification);
        }
    }

    /// Passes notifications on: to the sink, which that couples with this node, or by a coupled link.
    fn release(&mut self, own: &Neighbours) {
        let coupled = || self.relays.keys().copied().find(|&relay| self.is_coupled(relay));
        let Some(next) = (own.ring == Some(1)).then_some(SINK).or_else(coupled) else { return };
        for Message { step, mut path, lists } in std::mem::take(&mut self.held) {
            path.push(next);
            self.post(next, step, &path, &[&lists[0], &lists[1]]);
        }
    }

    fn post(&mut self, to: Address, step: Step, path: &[Address], lists: &[&[Address]]) {
        let is_same = |(_, it): &(_, Message)| it.step == step && it.path[..2] == path[..2];
        if self.outbox.len() < MAX_WAITING && !self.outbox.iter().any(is_same) {
            let lists = lists.iter().map(|list| list.to_vec()).collect();
            self.outbox.push_back((to, Message { step, path: path.to_vec(), lists }));
        }
    }
}
