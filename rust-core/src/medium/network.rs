// SPDX-License-Identifier: GPL-2.0-or-later

//! The air among the nodes of a topology, where signals arrive at once and there is no noise.

use std::collections::VecDeque;
use std::ops::Range;

use super::{
    Air, Coding, Deadlines, Emission, ErrorCurve, Event, Field, Link, Quality, Receiver, Topology,
};
use crate::dcf::Channel;
use crate::{Duration, Instant};

/// The power of a signal that can be decoded. One that is only sensed has half of it.
const POWER: f64 = 1.0;

/// Only a signal that is alone has this SINR.
const ALONE: f64 = 1e6;

/// Which frames survive when several meet at one radio.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Any overlap destroys a frame. One that is hit within its PHY header is never reported, and
    /// one that is hit later ends in error.
    Collisions,
    /// There are no radios, and every frame arrives. It stands in for a MAC, below a protocol of a
    /// higher layer.
    IdealLinks,
}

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

/// An event, and the radio that noticed it.
#[derive(Debug, Clone, PartialEq)]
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
    rule: Rule,
    air: Air<F>,
    /// The length of the PHY header of each of the air's codings.
    headers: Vec<Option<Duration>>,
    /// By node, and then by channel.
    radios: Vec<Radio>,
    /// The places of each node's radios among those.
    places: Vec<Range<usize>>,
    /// By the radio's place.
    deadlines: Deadlines,
    /// Frames that have not begun, with their senders, the earliest first.
    scheduled: VecDeque<(usize, Transmission<F>)>,
    /// What ideal links are carrying, in the order in which it arrives.
    carried: VecDeque<(Instant, Report<F>)>,
    reports: VecDeque<Report<F>>,
}

#[derive(Debug)]
struct Radio {
    node: usize,
    channel: Channel,
    sends_until: Instant,
    senses_until: Instant,
}

impl<F: Clone> Medium<F> {
    /// A medium on which each node has one radio, which is listening.
    pub fn new(topology: Topology, rule: Rule) -> Self {
        Self::with_channels(topology, rule, |_| 1)
    }

    /// The same, but each node has a radio on each of the first `channels(node)` channels.
    pub fn with_channels(topology: Topology, rule: Rule, channels: impl Fn(usize) -> u8) -> Self {
        let receiver = Receiver { least_power: POWER, least_sinr: ALONE, ..Receiver::default() };
        let (mut air, mut radios, mut places) = (Air::default(), Vec::new(), Vec::new());
        for node in 0..topology.nodes() {
            let first = radios.len();
            for channel in (0..channels(node)).map(Channel) {
                air.add_radio(receiver, 0);
                radios.push(Radio {
                    node,
                    channel,
                    sends_until: Instant::ZERO,
                    senses_until: Instant::ZERO,
                });
            }
            places.push(first..radios.len());
        }
        Self {
            topology,
            rule,
            air,
            headers: Vec::new(),
            deadlines: Deadlines::new(radios.len()),
            radios,
            places,
            scheduled: VecDeque::new(),
            carried: VecDeque::new(),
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
        self.air.listen_from(place, time);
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
        let arrival = self.carried.front().map(|&(time, _)| time);
        [start, arrival, self.deadlines.earliest()].into_iter().flatten().min()
    }

    /// Reports the PHY headers and frames that end at `now`, by node and then by channel.
    pub fn end_frames(&mut self, now: Instant) {
        while let Some(place) = self.deadlines.due(now) {
            let Radio { node, channel, .. } = self.radios[place];
            while let Some((_, event)) = self.air.poll(place, now) {
                self.reports.push_back(Report { node, channel, event });
            }
            self.update_deadline(place);
        }
        while self.carried.front().is_some_and(|&(time, _)| time <= now) {
            self.reports.extend(self.carried.pop_front().map(|(_, report)| report));
        }
    }

    /// Puts on the air the frames that begin at `now`, in the order in which they were given.
    ///
    /// # Panics
    ///
    /// If a radio is still sending another.
    pub fn begin_frames(&mut self, now: Instant) {
        while self.scheduled.front().is_some_and(|(_, transmission)| transmission.start <= now)
            && let Some((from, transmission)) = self.scheduled.pop_front()
        {
            match self.rule {
                Rule::Collisions => self.begin(from, transmission),
                Rule::IdealLinks => self.carry(from, &transmission),
            }
        }
        self.end_frames(now);
    }

    /// The next report, if any.
    pub fn poll_report(&mut self) -> Option<Report<F>> {
        self.reports.pop_front()
    }

    fn begin(&mut self, from: usize, transmission: Transmission<F>) {
        let Transmission { frame, channel, start, header_end, end } = transmission;
        let sender = self.own_place(from, channel);
        assert!(self.radios[sender].sends_until <= start, "node {from} sent two frames at once");
        self.radios[sender].sends_until = end;

        let link = |&(node, in_range): &(usize, bool)| {
            let power = if in_range { POWER } else { POWER / 2.0 };
            Some(Link { to: self.place(node, channel)?, power, delay: Duration::ZERO })
        };
        let links: Vec<_> = self.topology.reach(from).iter().filter_map(link).collect();
        let coding = self.coding(header_end.map(|time| time - start));
        self.air.transmit(
            sender,
            &Emission::new(frame, coding, start, end - start),
            links.iter().copied(),
        );
        self.update_deadline(sender);
        for Link { to, .. } in links {
            self.radios[to].senses_until = self.radios[to].senses_until.max(end);
            self.update_deadline(to);
        }
    }

    /// The coding of the frames whose PHY header has this length.
    fn coding(&mut self, header: Option<Duration>) -> usize {
        self.headers.iter().position(|&known| known == header).unwrap_or_else(|| {
            let field = |start| Field::new(start, 1e9, 0.0, ErrorCurve::threshold(ALONE));
            let payload = field(header.unwrap_or(Duration::ZERO));
            self.headers.push(header);
            self.air
                .add_coding(Coding::new(header.map(|end| (field(Duration::ZERO), end)), payload))
        })
    }

    fn carry(&mut self, from: usize, transmission: &Transmission<F>) {
        let Transmission { ref frame, channel, end, .. } = *transmission;
        let quality = Quality { power: POWER, sinr: f64::INFINITY, chance: 1.0 };
        for &(node, _) in self.topology.reach(from).iter().filter(|(_, in_range)| *in_range) {
            let event = Event::End { frame: frame.clone(), intact: true, quality };
            let place = self.carried.partition_point(|(time, it)| (*time, it.node) <= (end, node));
            self.carried.insert(place, (end, Report { node, channel, event }));
        }
    }

    fn place(&self, node: usize, channel: Channel) -> Option<usize> {
        self.places[node].clone().nth(channel.0.into())
    }

    fn own_place(&self, node: usize, channel: Channel) -> usize {
        self.place(node, channel).unwrap_or_else(|| panic!("node {node} has no {channel:?}"))
    }

    fn update_deadline(&mut self, place: usize) {
        self.deadlines.set(place, self.air.deadline(place));
    }
}
