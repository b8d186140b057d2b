// SPDX-License-Identifier: GPL-2.0-or-later

//! DSR nodes on ideal links, which lose only what a test says.
//!
//! ```
//! use multihop_core::Instant;
//! use multihop_core::dsr::{Dsr, Settings};
//! use multihop_core::testing::{Topology, mesh::Mesh};
//!
//! let settings = Settings::parse(&[("metric", "aef")]).unwrap();
//! // `Dsr::with_metric` takes a metric of your own.
//! let mut mesh = Mesh::new(Topology::chain(2), |node, address| {
//!     Dsr::new(settings.clone(), address, node as u64, Instant::ZERO).unwrap()
//! });
//! assert_eq!(mesh.trace(0, 2), [0, 1, 2]);
//! ```

use std::collections::{BTreeSet, VecDeque};
use std::net::Ipv4Addr;

use super::{Context, Machine, Simulation, Topology};
use crate::dcf::{Channel, DropReason, Handle};
use crate::dsr::wire::Header;
use crate::dsr::{Body, Dsr, Envelope, Fate, Loss, Output, Transmit};
use crate::medium::{Event, Medium, Rule, Transmission};
use crate::{Duration, Instant};

/// How long every frame takes.
const HOP: Duration = Duration::from_millis(1);
const UDP: u8 = 17;
/// The IP payload of a packet from [`Mesh::send`]: 512 bytes behind a UDP header.
pub const PACKET_LEN: u32 = 520;

/// The address of node number `node`, from 10.0.0.1 on.
pub fn ip(node: usize) -> Ipv4Addr {
    Ipv4Addr::from_bits(Ipv4Addr::new(10, 0, 0, 1).to_bits() + node as u32)
}

/// What becomes of a frame at one receiver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It arrives.
    Arrives,
    /// It does not.
    Lost,
    /// It arrives, but the sender's MAC hears no ACK.
    Unacknowledged,
}

/// A packet that a node gave to its MAC.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Frame {
    /// The node that sent it.
    pub from: usize,
    /// When.
    pub start: Instant,
    /// What the node asked to send.
    pub tx: Transmit,
    acknowledged: bool,
}

impl Frame {
    /// Its DSR options.
    pub fn header(&self) -> Header {
        Header::parse(&self.tx.header).expect("DSR can read its own headers").0
    }
}

/// One data packet's way through the network.
#[derive(Debug, Default, Clone)]
#[non_exhaustive]
pub struct Trip {
    /// Each node that took charge of it, in order.
    pub nodes: Vec<usize>,
    /// How often it was delivered.
    pub deliveries: u32,
    /// Why each copy that was given up was.
    pub losses: Vec<Loss>,
    /// How many nodes still hold a copy.
    pub copies: u32,
    len: u32,
}

/// A network of DSR nodes. Each frame takes a millisecond, and none disturbs another.
#[derive(Debug)]
pub struct Mesh {
    simulation: Simulation<Router>,
}

impl Mesh {
    /// Starts the nodes that `make` returns for each number and its [address](ip), at time zero.
    pub fn new(topology: Topology, mut make: impl FnMut(usize, Ipv4Addr) -> Dsr) -> Self {
        let routers = (0..topology.nodes()).map(|node| Router {
            dsr: make(node, ip(node)),
            heard: BTreeSet::new(),
            unconfirmed: VecDeque::new(),
        });
        let (routers, medium) = (routers.collect(), Medium::new(topology, Rule::IdealLinks));
        Self { simulation: Simulation::new(routers, medium, Shared::default()) }
    }

    /// Has `judge(frame, receiving node)` decide what becomes of each frame from now on.
    pub fn judge(&mut self, judge: impl FnMut(&Frame, usize) -> Verdict + 'static) {
        self.simulation.shared_mut().judge = Some(Box::new(judge));
    }

    /// The links, to make and break them.
    pub fn topology_mut(&mut self) -> &mut Topology {
        self.simulation.medium_mut().topology_mut()
    }

    /// Sends a packet of [`PACKET_LEN`] bytes.
    pub fn send(&mut self, from: usize, to: usize) {
        self.send_between(from, ip(from), ip(to), PACKET_LEN);
    }

    /// Has node `from` send a packet with any addresses, and a payload of `len` bytes.
    pub fn send_between(&mut self, from: usize, source: Ipv4Addr, destination: Ipv4Addr, len: u32) {
        let id = self.trips().len() as u16;
        self.send_with(from, Envelope { source, destination, id, ttl: 64 }, len);
    }

    /// The same, with any IP header.
    pub fn send_with(&mut self, from: usize, envelope: Envelope, len: u32) {
        self.simulation.act(from, |router, context| {
            let handle = Handle(context.shared.trips.len() as u32);
            context.shared.trips.push(Trip { len, ..Trip::default() });
            router.dsr.send(context.now, envelope, Body { handle, protocol: UDP, len });
            router.drain(context);
        });
    }

    /// Sends a packet, lets a second pass, and returns the nodes that took charge of it.
    pub fn trace(&mut self, from: usize, to: usize) -> Vec<usize> {
        let packet = self.trips().len();
        self.send(from, to);
        self.run_for(Duration::from_secs(1));
        self.trips()[packet].nodes.clone()
    }

    /// Lets `time` pass.
    pub fn run_for(&mut self, time: Duration) {
        self.simulation.run_for(time);
    }

    /// The time.
    pub fn now(&self) -> Instant {
        self.simulation.now()
    }

    /// Every node's DSR.
    pub fn nodes(&self) -> impl Iterator<Item = &Dsr> {
        self.simulation.machines().iter().map(|router| &router.dsr)
    }

    /// One node's.
    pub fn node(&self, node: usize) -> &Dsr {
        &self.simulation.machines()[node].dsr
    }

    /// The same, to change it.
    pub fn node_mut(&mut self, node: usize) -> &mut Dsr {
        &mut self.simulation.machines_mut()[node].dsr
    }

    /// Every frame so far, in order of its start.
    pub fn frames(&self) -> &[Frame] {
        &self.simulation.shared().frames
    }

    /// Every data packet so far, indexed by its handle.
    pub fn trips(&self) -> &[Trip] {
        &self.simulation.shared().trips
    }
}

type Judge = Box<dyn FnMut(&Frame, usize) -> Verdict>;

#[derive(Default)]
struct Shared {
    frames: Vec<Frame>,
    trips: Vec<Trip>,
    judge: Option<Judge>,
}

/// DSR, above a stand-in for a MAC.
struct Router {
    dsr: Dsr,
    /// As in ns-3, a node can address only the neighbours that it has heard.
    heard: BTreeSet<Ipv4Addr>,
    /// The frames whose outcome DSR awaits, each with its end, the earliest first.
    unconfirmed: VecDeque<(Instant, usize)>,
}

impl Router {
    fn drain(&mut self, context: &mut Context<'_, Self>) {
        while let Some(output) = self.dsr.poll_output() {
            match output {
                Output::Transmit(tx) => self.transmit(context, tx),
                Output::Heard(neighbour) => {
                    self.heard.insert(neighbour);
                }
                Output::Accepted(Handle(packet), _) => {
                    let trip = &mut context.shared.trips[packet as usize];
                    trip.nodes.push(context.node);
                    trip.copies += 1;
                }
                Output::Done(_, Fate::Ignored)
                | Output::RouteChanged(..)
                | Output::Readdressed(..) => {}
                Output::Done(Handle(packet), fate) => {
                    let trip = &mut context.shared.trips[packet as usize];
                    trip.copies = trip.copies.checked_sub(1).expect("the node held a copy");
                    trip.deliveries += u32::from(fate == Fate::Delivered(UDP));
                    if let Fate::Dropped(loss) = fate {
                        trip.losses.push(loss);
                    }
                }
            }
        }
    }

    fn transmit(&mut self, context: &mut Context<'_, Self>, tx: Transmit) {
        let (from, start, number) = (context.node, context.now, context.shared.frames.len());
        if tx.next_hop.is_none_or(|neighbour| self.heard.contains(&neighbour)) {
            context.medium.transmit(from, Transmission::new(number, start, HOP));
        }
        if tx.token.is_some() {
            self.unconfirmed.push_back((start + HOP, number));
        }
        context.shared.frames.push(Frame { from, start, tx, acknowledged: false });
    }

    fn receive(&mut self, context: &mut Context<'_, Self>, number: usize) {
        let Shared { frames, trips, judge } = context.shared;
        let frame = &mut frames[number];
        if frame.tx.next_hop.is_some_and(|addressee| addressee != ip(context.node)) {
            self.dsr.overhear(context.now, frame.tx.ip, &frame.tx.header);
            return self.drain(context);
        }
        let verdict = judge.as_mut().map_or(Verdict::Arrives, |judge| judge(frame, context.node));
        frame.acknowledged = verdict == Verdict::Arrives;
        if verdict != Verdict::Lost {
            let Transmit { ip, ref header, body, padding, .. } = frame.tx;
            let rest = body.map_or(padding, |Handle(packet)| trips[packet as usize].len);
            let handle = body.unwrap_or(Handle(u32::MAX));
            self.dsr.receive(context.now, ip, header, header.len() as u32 + rest, handle);
            self.drain(context);
        }
    }

    /// Tells DSR what became of its frames that have ended.
    fn confirm(&mut self, context: &mut Context<'_, Self>) {
        while let Some(&(end, number)) = self.unconfirmed.front()
            && end <= context.now
        {
            self.unconfirmed.pop_front();
            let Frame { tx, acknowledged, .. } = &context.shared.frames[number];
            let token = tx.token.expect("only a frame with a token awaits its outcome");
            let outcome = if *acknowledged { Ok(()) } else { Err(DropReason::RetryLimit) };
            self.dsr.handle_outcome(context.now, token, outcome);
            self.drain(context);
        }
    }
}

impl Machine for Router {
    /// A place in [`Shared::frames`].
    type Frame = usize;
    type Shared = Shared;

    fn poll_timeout(&self) -> Option<Instant> {
        let outcome = self.unconfirmed.front().map(|&(end, _)| end);
        outcome.into_iter().chain(self.dsr.poll_timeout()).min()
    }

    fn handle_timeout(&mut self, context: &mut Context<'_, Self>) {
        self.confirm(context);
        if self.dsr.poll_timeout().is_some_and(|deadline| deadline <= context.now) {
            self.dsr.handle_timeout(context.now);
            self.drain(context);
        }
    }

    fn handle_event(&mut self, context: &mut Context<'_, Self>, _: Channel, event: Event<usize>) {
        if let Event::End { frame, intact: true, .. } = event {
            self.receive(context, frame);
        }
    }
}
