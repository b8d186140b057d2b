// SPDX-License-Identifier: GPL-2.0-or-later

//! 802.15.4 nodes around a sink, on a radio where any overlap destroys a frame.
//!
//! ```
//! use multihop_core::htc::{Config, Geometry, Node, Rings, Scheme, Settings};
//! use multihop_core::testing::pan::Pan;
//! use multihop_core::{Duration, Instant};
//!
//! let line = [0.0, 19.0, 38.0].map(|x| [x, 0.0, 0.0]);
//! let mut pan = Pan::new(Geometry::new(&line, 20.0, Rings::ByDistance), |address, oracle| {
//!     let (config, settings) = (Config::new(Scheme::Htc, address), Settings::parse(&[]).unwrap());
//!     Node::new(config, settings, oracle, address.into(), Instant::ZERO).unwrap()
//! });
//! pan.send_at(Instant::ZERO, 2, 33);
//! pan.run_for(Duration::from_secs(1));
//! assert_eq!(pan.delivered(), 1);
//! ```

use std::collections::BTreeMap;

use super::{Context, Machine, Simulation, Topology};
use crate::dcf::{Channel, Handle};
use crate::htc::message::Command;
use crate::htc::{Fate, Geometry, Mac, Node, Oracle, Output, Request, SINK};
use crate::medium::{Event, Medium, Rule, Transmission};
use crate::wpan::wire::{Address, FCS_LEN, Header, Kind};
use crate::wpan::{CCA, TURNAROUND, airtime};
use crate::{Duration, Instant};

const CHANNEL: Channel = Channel(0);
/// Comes with a frame that has no packet.
const NO_PACKET: Handle = Handle(u32::MAX);

/// A frame that a node asked to send.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Frame {
    /// Its place in [`Pan::frames`].
    pub number: usize,
    /// The node that sent it.
    pub from: usize,
    /// When it began.
    pub start: Instant,
    /// When it ended.
    pub end: Instant,
    /// All of it but the FCS. A packet is zeros.
    pub bytes: Vec<u8>,
    /// The packet in it.
    pub body: Option<Handle>,
    /// Whether its addressee received it.
    pub arrived: bool,
}

impl Frame {
    /// Its MAC header.
    pub fn header(&self) -> Header {
        Header::parse(&self.bytes).expect("a MAC sends only sound headers").0
    }

    /// The command of HTC's in it, if there is one.
    pub fn command(&self) -> Option<Command<'_>> {
        let (header, payload) = Header::parse(&self.bytes)?;
        Command::parse(payload).filter(|_| header.kind == Kind::Command)
    }
}

/// A personal area network, in which each node's number is its address.
#[derive(Debug)]
pub struct Pan<M: Mac = Node> {
    simulation: Simulation<Device<M>>,
    oracle: Oracle,
}

impl<M: Mac> Pan<M> {
    /// Starts the nodes that `make` returns for each address and their common oracle, at time zero.
    pub fn new(geometry: Geometry, mut make: impl FnMut(Address, Oracle) -> M) -> Self {
        let mut topology = Topology::unlinked(geometry.nodes().len());
        for node in geometry.nodes() {
            for &neighbour in geometry.neighbours(node) {
                topology.link(node.into(), neighbour.into());
            }
        }
        let oracle = Oracle::new(geometry);
        let devices = oracle.geometry().nodes().map(|address| Device {
            mac: make(address, oracle.clone()),
            listens_from: None,
            assessment_end: None,
            offers: BTreeMap::new(),
        });
        let medium = Medium::new(topology, Rule::Collisions);
        let mut simulation = Simulation::new(devices.collect(), medium, Shared::default());
        for node in 0..simulation.machines().len() {
            simulation.act(node, |device, context| {
                device.listen(context, false);
                device.drain(context);
            });
        }
        Self { simulation, oracle }
    }

    /// Destroys each otherwise intact frame for which `loss(frame, receiving node)` is true.
    pub fn lose(&mut self, loss: impl FnMut(&Frame, usize) -> bool + 'static) {
        self.simulation.shared_mut().loss = Some(Box::new(loss));
    }

    /// Has `node` send a packet of `len` bytes to the sink at `time`, which must not be past.
    pub fn send_at(&mut self, time: Instant, node: usize, len: u32) {
        self.request_at(time, node, Request::new(SINK, len));
    }

    /// The same, for any packet.
    pub fn request_at(&mut self, time: Instant, node: usize, request: Request) {
        self.simulation.act(node, |device, _| device.offers.entry(time).or_default().push(request));
    }

    /// Switches a node's radio off, or on again.
    pub fn switch(&mut self, node: usize, on: bool) {
        self.simulation.act(node, |device, context| {
            device.mac.switch(context.now, on);
            device.drain(context);
        });
    }

    /// Who hears whom, to change that behind the back of the geometry.
    pub fn topology_mut(&mut self) -> &mut Topology {
        self.simulation.medium_mut().topology_mut()
    }

    /// Hands a node's MAC a frame that did not come from the air, without its FCS.
    pub fn inject(&mut self, node: usize, bytes: &[u8]) {
        self.simulation.act(node, |device, context| {
            let payload = Header::parse(bytes).map_or(0, |(_, payload)| payload.len());
            let handle = context.shared.new_packet(payload as u32);
            device.mac.handle_frame(context.now, bytes, u8::MAX, handle);
            device.drain(context);
        });
    }

    /// Lets `time` pass.
    pub fn run_for(&mut self, time: Duration) {
        self.simulation.run_for(time);
    }

    /// The time.
    pub fn now(&self) -> Instant {
        self.simulation.now()
    }

    /// Where the nodes are.
    pub fn geometry(&self) -> &Geometry {
        self.oracle.geometry()
    }

    /// Every node's MAC.
    pub fn nodes(&self) -> impl Iterator<Item = &M> {
        self.simulation.machines().iter().map(|device| &device.mac)
    }

    /// One node's.
    pub fn node(&self, node: usize) -> &M {
        &self.simulation.machines()[node].mac
    }

    /// The same, to change it.
    pub fn node_mut(&mut self, node: usize) -> &mut M {
        &mut self.simulation.machines_mut()[node].mac
    }

    /// Every frame so far, in order of its start.
    pub fn frames(&self) -> &[Frame] {
        &self.simulation.shared().frames
    }

    /// Those that carry a packet.
    pub fn data(&self) -> impl Iterator<Item = &Frame> {
        self.frames().iter().filter(|frame| frame.body.is_some())
    }

    /// Each time that a node took charge of a packet: the node, and the packet.
    pub fn accepted(&self) -> &[(usize, Handle)] {
        &self.simulation.shared().accepted
    }

    /// Each time that a node was done with one, and how.
    pub fn fates(&self) -> &[(usize, Handle, Fate)] {
        &self.simulation.shared().fates
    }

    /// How many packets have been delivered.
    pub fn delivered(&self) -> usize {
        self.fates().iter().filter(|(.., fate)| matches!(fate, Fate::Delivered(_))).count()
    }
}

type Loss = Box<dyn FnMut(&Frame, usize) -> bool>;

#[derive(Default)]
struct Shared {
    frames: Vec<Frame>,
    /// By the packet's handle.
    packet_lens: Vec<u32>,
    accepted: Vec<(usize, Handle)>,
    fates: Vec<(usize, Handle, Fate)>,
    loss: Option<Loss>,
}

impl Shared {
    fn new_packet(&mut self, len: u32) -> Handle {
        self.packet_lens.push(len);
        Handle(self.packet_lens.len() as u32 - 1)
    }
}

/// A MAC, with its PHY and its application.
struct Device<M> {
    mac: M,
    /// When its receiver became ready or will, unless that is off.
    listens_from: Option<Instant>,
    assessment_end: Option<Instant>,
    /// The packets that are still to come, by their time.
    offers: BTreeMap<Instant, Vec<Request>>,
}

impl<M: Mac> Device<M> {
    fn drain(&mut self, context: &mut Context<'_, Self>) {
        let Context { now, node, .. } = *context;
        while let Some(output) = self.mac.poll_output() {
            match output {
                Output::Transmit(head, body) => Self::transmit(context, &head, body),
                Output::Assess => {
                    let is_ready = self.listens_from.is_some_and(|time| time <= now);
                    assert!(is_ready, "node {node} assesses the channel in its sleep at {now}");
                    self.assessment_end = Some(now + CCA);
                }
                Output::Listen(on) => self.listen(context, on),
                Output::Accepted(handle, _) => context.shared.accepted.push((node, handle)),
                Output::Done(handle, fate) => context.shared.fates.push((node, handle, fate)),
                Output::BeaconLost => {}
                Output::DeliverCopy(handle, header) => {
                    context.shared.fates.push((node, handle, Fate::Delivered(header)));
                }
            }
        }
    }

    fn listen(&mut self, context: &mut Context<'_, Self>, on: bool) {
        self.listens_from = on.then_some(context.now + TURNAROUND);
        context.medium.listen_from(context.node, CHANNEL, self.listens_from);
    }

    fn transmit(context: &mut Context<'_, Self>, head: &[u8], body: Option<Handle>) {
        let Shared { frames, packet_lens, .. } = context.shared;
        let body_len = body.map_or(0, |Handle(packet)| packet_lens[packet as usize]);
        let mut bytes = head.to_vec();
        bytes.resize(head.len() + body_len as usize, 0);

        let (number, from, start) = (frames.len(), context.node, context.now + TURNAROUND);
        let airtime = airtime(bytes.len() as u32 + FCS_LEN);
        context.medium.transmit(from, Transmission::new(number, start, airtime));
        let end = start + airtime;
        frames.push(Frame { number, from, start, end, bytes, body, arrived: false });
    }

    fn receive(&mut self, context: &mut Context<'_, Self>, number: usize) {
        let Shared { frames, loss, .. } = context.shared;
        let frame = &mut frames[number];
        if loss.as_mut().is_some_and(|loss| loss(frame, context.node)) {
            return;
        }
        frame.arrived |= usize::from(frame.header().to) == context.node;
        self.mac.handle_frame(context.now, &frame.bytes, u8::MAX, frame.body.unwrap_or(NO_PACKET));
        self.drain(context);
    }
}

impl<M: Mac> Machine for Device<M> {
    /// A place in [`Shared::frames`].
    type Frame = usize;
    type Shared = Shared;

    fn poll_timeout(&self) -> Option<Instant> {
        let offer = self.offers.first_key_value().map(|(&time, _)| time);
        [self.assessment_end, offer, self.mac.poll_timeout()].into_iter().flatten().min()
    }

    fn handle_timeout(&mut self, context: &mut Context<'_, Self>) {
        let now = context.now;
        if self.assessment_end.take_if(|end| *end <= now).is_some() {
            let was_idle = context.medium.busy_until(context.node, CHANNEL) <= now - CCA;
            self.mac.handle_cca(now, was_idle);
        } else if let Some(requests) = self.offers.remove(&now) {
            for request in requests {
                self.mac.request(now, request, context.shared.new_packet(request.len));
            }
        } else {
            self.mac.handle_timeout(now);
        }
        self.drain(context);
    }

    fn handle_event(&mut self, context: &mut Context<'_, Self>, _: Channel, event: Event<usize>) {
        if let Event::End { frame, intact: true, .. } = event {
            self.receive(context, frame);
        }
    }
}
