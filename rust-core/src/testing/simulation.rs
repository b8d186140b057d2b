// SPDX-License-Identifier: GPL-2.0-or-later

//! The clock and the event loop.

use std::fmt;

use crate::dcf::Channel;
use crate::medium::{Deadlines, Event, Medium, Report};
use crate::{Duration, Instant};

/// A node whose timer fires more often than this at one instant is taken to be stuck.
const MAX_TIMEOUTS_AT_ONCE: u32 = 1000;

/// One node of a [`Simulation`]: a protocol's state machine, and whatever carries out its actions.
pub trait Machine: Sized {
    /// What it puts on the medium.
    type Frame: Clone;
    /// What all the nodes share, such as a record of their packets.
    type Shared;

    /// When [`handle_timeout`](Self::handle_timeout) is next due. It must not be in the past.
    fn poll_timeout(&self) -> Option<Instant>;

    /// Does whatever is due.
    fn handle_timeout(&mut self, context: &mut Context<'_, Self>);

    /// Takes what its radio on `channel` has noticed.
    fn handle_event(
        &mut self,
        context: &mut Context<'_, Self>,
        channel: Channel,
        event: Event<Self::Frame>,
    );
}

/// What a [`Machine`] may use while it acts.
#[non_exhaustive]
pub struct Context<'a, M: Machine> {
    /// The time.
    pub now: Instant,
    /// The number of its node.
    pub node: usize,
    /// The medium to send on.
    pub medium: &'a mut Medium<M::Frame>,
    /// What all the nodes share.
    pub shared: &'a mut M::Shared,
}

/// Machines on one medium, in virtual time.
///
/// At one instant, frames end first, then timers fire in the order of the nodes, and then new
/// frames are sensed. So nodes whose backoffs end together collide.
pub struct Simulation<M: Machine> {
    now: Instant,
    machines: Vec<M>,
    medium: Medium<M::Frame>,
    shared: M::Shared,
    timers: Deadlines,
    /// Whether a machine may have changed its deadline since `timers` was told of it.
    timers_are_stale: bool,
}

impl<M: Machine> Simulation<M> {
    /// Starts at time zero.
    ///
    /// # Panics
    ///
    /// Unless there is one machine for each node of the medium.
    pub fn new(machines: Vec<M>, medium: Medium<M::Frame>, shared: M::Shared) -> Self {
        assert_eq!(machines.len(), medium.topology().nodes(), "each node needs one machine");
        let timers = Deadlines::new(machines.len());
        Self { now: Instant::ZERO, machines, medium, shared, timers, timers_are_stale: true }
    }

    /// The time.
    pub fn now(&self) -> Instant {
        self.now
    }

    /// When something next happens, unless the network has come to rest.
    pub fn next_event(&self) -> Option<Instant> {
        let timer = if self.timers_are_stale {
            self.machines.iter().filter_map(M::poll_timeout).min()
        } else {
            self.timers.earliest()
        };
        timer.into_iter().chain(self.medium.poll_timeout()).min()
    }

    /// Lets `time` pass.
    ///
    /// # Panics
    ///
    /// If a machine names a deadline in the past, or does not get past one.
    pub fn run_for(&mut self, time: Duration) {
        if std::mem::take(&mut self.timers_are_stale) {
            for (node, machine) in self.machines.iter().enumerate() {
                self.timers.set(node, machine.poll_timeout());
            }
        }
        let end = self.now + time;
        while let Some(next) = self.next_event().filter(|&next| next <= end) {
            self.now = self.now.max(next);
            self.step();
        }
        self.now = end;
    }

    /// Has the machine of `node` do something now, such as take a packet from its application.
    pub fn act(&mut self, node: usize, action: impl FnOnce(&mut M, &mut Context<'_, M>)) {
        let Self { now, machines, medium, shared, .. } = self;
        action(&mut machines[node], &mut Context { now: *now, node, medium, shared });
        let deadline = machines[node].poll_timeout();
        assert!(deadline.is_none_or(|it| it >= *now), "node {node} has a deadline before {now}");
        self.timers.set(node, deadline);
    }

    /// The machines, by node.
    pub fn machines(&self) -> &[M] {
        &self.machines
    }

    /// The same, to change them.
    pub fn machines_mut(&mut self) -> &mut [M] {
        self.timers_are_stale = true;
        &mut self.machines
    }

    /// The medium.
    pub fn medium(&self) -> &Medium<M::Frame> {
        &self.medium
    }

    /// The same, to change it.
    pub fn medium_mut(&mut self) -> &mut Medium<M::Frame> {
        &mut self.medium
    }

    /// What the nodes share.
    pub fn shared(&self) -> &M::Shared {
        &self.shared
    }

    /// The same, to change it.
    pub fn shared_mut(&mut self) -> &mut M::Shared {
        &mut self.shared
    }

    fn step(&mut self) {
        self.medium.end_frames(self.now);
        self.pass_reports();
        while let Some(node) = self.timers.due(self.now) {
            self.fire_timer(node);
        }
        self.medium.begin_frames(self.now);
        self.pass_reports();
    }

    fn pass_reports(&mut self) {
        while let Some(Report { node, channel, event }) = self.medium.poll_report() {
            self.act(node, |machine, context| machine.handle_event(context, channel, event));
        }
    }

    fn fire_timer(&mut self, node: usize) {
        for _ in 0..MAX_TIMEOUTS_AT_ONCE {
            self.act(node, M::handle_timeout);
            if self.timers.due(self.now) != Some(node) {
                return;
            }
        }
        panic!("node {node} does not get past its deadline at {}", self.now);
    }
}

impl<M: Machine> fmt::Debug for Context<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { now, node, .. } = self;
        f.debug_struct("Context").field("now", now).field("node", node).finish_non_exhaustive()
    }
}

impl<M: Machine> fmt::Debug for Simulation<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("now", &self.now).finish_non_exhaustive()
    }
}
