// SPDX-License-Identifier: GPL-2.0-or-later

//! A shared medium, which carries frames between radios.
//!
//! It is a state machine like the protocols: it takes transmissions, queues reports for the
//! radios' owners, and names one deadline. It never looks inside a frame. A [`Topology`] says whom
//! a signal reaches, which it does at once, and a [`Rule`] says which frames survive.
//! [`Simulation`](crate::testing::Simulation) runs machines on it.

mod deadlines;
mod radio;
mod rule;
mod topology;

pub(crate) use deadlines::Deadlines;
pub use rule::{Arrival, Collisions, Decoding, IdealLinks, Rule};
pub use topology::Topology;

use std::collections::VecDeque;
use std::ops::Range;

use crate::dcf::Channel;
use crate::{Duration, Instant};
use radio::Radio;

/// A frame, and where and when it is on the air.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Transmission<F> {
    /// Each radio that it reaches gets a clone, so a large frame is best named by a number.
    pub frame: F,
    /// Only radios on this channel notice it.
    pub channel: Channel,
    /// When it begins.
    pub start: Instant,
    /// When its PHY header ends, if receivers are to be told of that.
    pub header_end: Option<Instant>,
    /// When it ends.
    pub end: Instant,
}

impl<F> Transmission<F> {
    /// One on the first channel, with no report of its PHY header.
    pub fn new(frame: F, start: Instant, airtime: Duration) -> Self {
        Self { frame, channel: Channel(0), start, header_end: None, end: start + airtime }
    }
}

/// What a radio notices.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<F> {
    /// A signal has begun.
    Carrier {
        /// When the channel falls silent, if no further one does.
        end: Instant,
    },
    /// The PHY header of a frame has arrived.
    Header {
        /// The frame.
        frame: F,
        /// When it will end.
        end: Instant,
    },
    /// A frame that the radio was receiving has ended.
    End {
        /// The frame.
        frame: F,
        /// Whether it came without error.
        intact: bool,
    },
}

/// An event, and the radio that noticed it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report<F> {
    /// The radio's node.
    pub node: usize,
    /// Its channel.
    pub channel: Channel,
    /// What it noticed.
    pub event: Event<F>,
}

/// The radios of a network, and the frames of type `F` that are on their way between them.
///
/// At [`poll_timeout`](Self::poll_timeout), call [`end_frames`](Self::end_frames) and later
/// [`begin_frames`](Self::begin_frames), and drain [`poll_report`](Self::poll_report) after each.
/// Nodes that decide to send between the two calls have not sensed each other.
///
/// Methods that take a node and a channel panic if there is no such radio.
#[derive(Debug)]
pub struct Medium<F> {
    topology: Topology,
    rule: Box<dyn Rule<F>>,
    /// By node, and then by channel.
    radios: Vec<Radio<F>>,
    /// The places of each node's radios among those.
    places: Vec<Range<usize>>,
    /// By the radio's place.
    deadlines: Deadlines,
    /// Frames that have not begun, with their senders, the earliest first.
    scheduled: VecDeque<(usize, Transmission<F>)>,
    reports: VecDeque<Report<F>>,
}

impl<F: Clone> Medium<F> {
    /// A medium on which each node has one radio, which is listening.
    pub fn new(topology: Topology, rule: impl Rule<F> + 'static) -> Self {
        Self::with_channels(topology, rule, |_| 1)
    }

    /// The same, but each node has a radio on each of the first `channels(node)` channels.
    pub fn with_channels(
        topology: Topology,
        rule: impl Rule<F> + 'static,
        channels: impl Fn(usize) -> u8,
    ) -> Self {
        let (mut radios, mut places) = (Vec::new(), Vec::new());
        for node in 0..topology.nodes() {
            let first = radios.len();
            radios.extend((0..channels(node)).map(|channel| Radio::new(node, Channel(channel))));
            places.push(first..radios.len());
        }
        Self {
            topology,
            rule: Box::new(rule),
            deadlines: Deadlines::new(radios.len()),
            radios,
            places,
            scheduled: VecDeque::new(),
            reports: VecDeque::new(),
        }
    }

    /// Who hears whom.
    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    /// The same, to change the links for the frames that begin from now on. The number of nodes
    /// must stay.
    pub fn topology_mut(&mut self) -> &mut Topology {
        &mut self.topology
    }

    /// Has `node` send a frame, which must not begin in the past.
    pub fn transmit(&mut self, node: usize, transmission: Transmission<F>) {
        let place = self.scheduled.partition_point(|(_, other)| other.start <= transmission.start);
        self.scheduled.insert(place, (node, transmission));
    }

    /// Has a radio decode only the frames that begin at `time` or later, or with `None` switches
    /// its receiver off. Either way it loses what it was receiving.
    pub fn listen_from(&mut self, node: usize, channel: Channel, time: Option<Instant>) {
        let place = self.own_place(node, channel);
        self.radios[place].listen_from(time);
        self.update_deadline(place);
    }

    /// When the last signal that has begun at a radio ends, or ended. Its own frames count.
    pub fn busy_until(&self, node: usize, channel: Channel) -> Instant {
        let radio = &self.radios[self.own_place(node, channel)];
        radio.sends_until.max(radio.senses_until)
    }

    /// When a frame next begins, or a radio next has the end of a PHY header or frame to report.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let start = self.scheduled.front().map(|(_, transmission)| transmission.start);
        start.into_iter().chain(self.deadlines.earliest()).min()
    }

    /// Reports the PHY headers and frames that end at `now`, by node and then by channel.
    pub fn end_frames(&mut self, now: Instant) {
        while let Some(place) = self.deadlines.due(now) {
            self.reports.extend(self.radios[place].finish_one(now));
            self.update_deadline(place);
        }
    }

    /// Puts on the air the frames that begin at `now`, in the order in which they were given.
    ///
    /// # Panics
    ///
    /// If a half-duplex radio is still sending another.
    pub fn begin_frames(&mut self, now: Instant) {
        while self.scheduled.front().is_some_and(|(_, transmission)| transmission.start <= now)
            && let Some((from, transmission)) = self.scheduled.pop_front()
        {
            self.begin(from, &transmission);
        }
    }

    /// The next report, if any.
    pub fn poll_report(&mut self) -> Option<Report<F>> {
        self.reports.pop_front()
    }

    fn begin(&mut self, from: usize, transmission: &Transmission<F>) {
        let sender = self.own_place(from, transmission.channel);
        self.radios[sender].begin_sending(transmission, self.rule.as_ref());
        self.update_deadline(sender);

        for &(node, in_range) in self.topology.reach(from) {
            let Some(place) = self.place(node, transmission.channel) else { continue };
            let (radio, rule) = (&mut self.radios[place], self.rule.as_mut());
            self.reports.push_back(radio.begin_arrival(from, transmission.clone(), in_range, rule));
            self.deadlines.set(place, radio.deadline());
        }
    }

    fn place(&self, node: usize, channel: Channel) -> Option<usize> {
        self.places[node].clone().nth(channel.0.into())
    }

    fn own_place(&self, node: usize, channel: Channel) -> usize {
        self.place(node, channel).unwrap_or_else(|| panic!("node {node} has no {channel:?}"))
    }

    fn update_deadline(&mut self, place: usize) {
        self.deadlines.set(place, self.radios[place].deadline());
    }
}
