// SPDX-License-Identifier: GPL-2.0-or-later

//! One node of a [`Network`](super::Network), and the records of frames and packets that all keep.

use super::{Context, Machine, address};
use crate::Instant;
use crate::dcf::{
    Channel, Class, Dcf, DropReason, Handle, Note, Output, Packet, PhyEvent, Transmit,
};
use crate::medium::{Event, Transmission};
use crate::wifi::{Address, wire};

/// A frame that went on the air.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    /// The node that sent it.
    pub from: usize,
    /// When it began.
    pub start: Instant,
    /// When it ended.
    pub end: Instant,
    /// What the node asked to send.
    pub tx: Transmit,
}

/// How a packet's trip ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// It reached the end of its path at this time.
    Delivered(Instant),
    /// The furthest node that had it gave it up.
    Dropped(DropReason),
}

/// One packet's way through the network.
#[derive(Debug, Clone)]
pub struct Trip {
    /// The nodes that it is to pass, both ends included. A broadcast has only its sender.
    pub path: Vec<usize>,
    /// Every node that has passed it up, in order.
    pub received_by: Vec<usize>,
    /// How it ended, once it has. A broadcast counts as delivered when it has been sent.
    pub fate: Option<Fate>,
    len: u32,
    class: Class,
    /// Whether another follows when this one leaves the source's queue.
    saturating: bool,
}

impl Trip {
    /// The furthest node that has the packet.
    pub fn holder(&self) -> usize {
        *self.received_by.last().filter(|_| self.path.len() > 1).unwrap_or(&self.path[0])
    }
}

type Loss = Box<dyn FnMut(&Frame, usize) -> bool>;

#[derive(Default)]
pub(super) struct Shared {
    pub(super) frames: Vec<Frame>,
    pub(super) trips: Vec<Trip>,
    pub(super) loss: Option<Loss>,
    /// The path that a saturating source's packets take from now on.
    pub(super) detour: Option<Vec<usize>>,
}

/// A MAC, below a layer that forwards each packet along its path.
pub(super) struct WifiNode {
    pub(super) mac: Dcf,
    /// The class of its own packets.
    pub(super) class: Class,
}

impl WifiNode {
    pub(super) fn originate(
        &mut self,
        context: &mut Context<'_, Self>,
        path: Vec<usize>,
        len: u32,
        saturating: bool,
    ) {
        let (trips, class) = (&mut context.shared.trips, self.class);
        let handle = Handle(trips.len() as u32);
        let to = path.get(1).map_or(Address::BROADCAST, |&next| address(next));
        trips.push(Trip { path, received_by: Vec::new(), fate: None, len, class, saturating });
        self.mac.enqueue(context.now, Packet::new(handle, to, len).with_class(class));
    }

    /// Gives the MAC a report that brings no packet.
    pub(super) fn report(
        &mut self,
        context: &mut Context<'_, Self>,
        channel: Channel,
        event: PhyEvent<'_>,
    ) {
        self.mac.handle_phy(context.now, channel, event);
        self.drain(context, None);
    }

    /// Carries out the MAC's actions. `received` is the packet in the frame that it has just got.
    pub(super) fn drain(&mut self, context: &mut Context<'_, Self>, received: Option<Handle>) {
        while let Some(output) = self.mac.poll_output() {
            match (output, received) {
                (Output::Transmit(tx), _) => self.transmit(context, tx),
                (Output::Deliver(note), Some(handle)) => self.forward(context, handle, note),
                (Output::Sent(handle), _) => self.release(context, handle, None),
                (Output::Dropped(handle, reason), _) => self.release(context, handle, Some(reason)),
                _ => {}
            }
        }
    }

    fn transmit(&self, context: &mut Context<'_, Self>, tx: Transmit) {
        let (from, start, frames) = (context.node, context.now, &mut context.shared.frames);
        let transmission = Transmission {
            channel: tx.channel,
            header_end: Some(start + self.mac.config().timing.preamble(tx.rate)),
            ..Transmission::new(frames.len(), start, tx.airtime)
        };
        frames.push(Frame { from, start, end: transmission.end, tx });
        context.medium.transmit(from, transmission);
    }

    fn receive(&mut self, context: &mut Context<'_, Self>, frame: Frame, intact: bool) {
        let Transmit { channel, header, tid, shim, rate, body, .. } = frame.tx;
        if !intact || context.shared.loss.as_mut().is_some_and(|loss| loss(&frame, context.node)) {
            return self.report(context, channel, PhyEvent::RxError);
        }
        let mut buffer = [0; wire::QOS_HEADER_LEN as usize];
        let bytes = [header.emit_qos(tid, &mut buffer), shim.as_slice()].concat();
        self.mac.handle_phy(context.now, channel, PhyEvent::RxOk { header: &bytes, rate });
        self.drain(context, body);
    }

    fn forward(&mut self, context: &mut Context<'_, Self>, handle: Handle, note: Option<Note>) {
        let trip = &mut context.shared.trips[handle.0 as usize];
        trip.received_by.push(context.node);
        let Some(hop) = trip.path.iter().position(|&node| node == context.node) else { return };
        match trip.path.get(hop + 1) {
            Some(&next) => {
                let packet = Packet::new(handle, address(next), trip.len);
                self.mac.enqueue(context.now, packet.with_note(note).with_class(trip.class));
            }
            None => trip.fate = Some(Fate::Delivered(context.now)),
        }
    }

    fn release(
        &mut self,
        context: &mut Context<'_, Self>,
        handle: Handle,
        dropped: Option<DropReason>,
    ) {
        let (node, trip) = (context.node, &mut context.shared.trips[handle.0 as usize]);
        match dropped {
            // When only the ACKs were lost, the packet lives on at the next node.
            Some(reason) if trip.holder() == node => trip.fate = Some(Fate::Dropped(reason)),
            None if trip.path.len() == 1 => trip.fate = Some(Fate::Delivered(context.now)),
            _ => {}
        }
        let left_the_queue =
            matches!(dropped, None | Some(DropReason::RetryLimit | DropReason::Expired));
        if trip.saturating && node == trip.path[0] && left_the_queue {
            let detour = context.shared.detour.as_ref().filter(|detour| detour[0] == node);
            let (path, len) = (detour.unwrap_or(&trip.path).clone(), trip.len);
            self.originate(context, path, len, true);
        }
    }
}

impl Machine for WifiNode {
    /// A place in [`Shared::frames`].
    type Frame = usize;
    type Shared = Shared;

    fn poll_timeout(&self) -> Option<Instant> {
        self.mac.poll_timeout()
    }

    fn handle_timeout(&mut self, context: &mut Context<'_, Self>) {
        let Context { now, node, .. } = *context;
        self.mac.handle_timeout(now);
        self.drain(context, None);
        let next = self.mac.poll_timeout();
        assert!(next != Some(now), "node {node} does not get past its deadline at {now}");
    }

    fn handle_event(
        &mut self,
        context: &mut Context<'_, Self>,
        channel: Channel,
        event: Event<usize>,
    ) {
        let now = context.now;
        match event {
            Event::Carrier { end } => self.report(context, channel, PhyEvent::Carrier(end - now)),
            Event::Header { frame, end } => {
                let addressee = context.shared.frames[frame].tx.header.receiver;
                self.report(context, channel, PhyEvent::RxStart(end - now));
                self.report(context, channel, PhyEvent::Addressee(addressee));
            }
            Event::End { frame, intact, .. } => {
                self.receive(context, context.shared.frames[frame], intact);
            }
        }
    }
}
