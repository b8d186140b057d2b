// SPDX-License-Identifier: GPL-2.0-or-later

//! Short addresses as the layers above see them, where the sink's need not be 0.

use super::{Couple, Fate, Mac, Output, Request};
use crate::Instant;
use crate::dcf::Handle;
use crate::wpan::wire::{Address, BROADCAST, Header, MAX_LEN, MAX_PAYLOAD};

/// Addresses from here on are those of groups (RFC 4944, section 12).
const FIRST_GROUP: Address = 0x8000;

/// A MAC whose nodes have the short addresses from that of the sink on, in the order of their places.
///
/// Requests, deliveries, couples and the headers on the air have those addresses. A packet for a
/// group is sent as a broadcast.
#[derive(Debug)]
pub struct Addressed {
    mac: Box<dyn Mac>,
    sink: Address,
}

/// Moves a node's address on by `steps`, round in the circle of all those that nodes can have.
fn rotate(address: Address, steps: Address) -> Address {
    if address < FIRST_GROUP { address.wrapping_add(steps) % FIRST_GROUP } else { address }
}

fn rotate_header(header: Header, steps: Address) -> Header {
    Header { from: rotate(header.from, steps), to: rotate(header.to, steps), ..header }
}

impl Addressed {
    /// `mac` knows each node by its place.
    pub fn new(mac: Box<dyn Mac>, sink: Address) -> Self {
        Self { mac, sink }
    }

    /// The place of the node that has `address`.
    pub fn place(address: Address, sink: Address) -> Address {
        rotate(address, sink.wrapping_neg())
    }
}

impl Mac for Addressed {
    fn request(&mut self, now: Instant, request: Request, handle: Handle) {
        let to = match request.to {
            FIRST_GROUP.. => BROADCAST,
            to => Self::place(to, self.sink),
        };
        self.mac.request(now, Request { to, ..request }, handle);
    }

    fn handle_frame(
        &mut self,
        now: Instant,
        frame: &[u8],
        quality: u8,
        handle: Handle,
    ) -> Option<u32> {
        let is_foreign = self.sink != 0 && frame.len() < MAX_LEN as usize;
        let parsed = is_foreign.then(|| Header::parse(frame)).flatten();
        let own = parsed.filter(|(_, payload)| payload.len() <= MAX_PAYLOAD as usize);
        let own =
            own.map(|(header, rest)| rotate_header(header, self.sink.wrapping_neg()).emit(rest));
        self.mac.handle_frame(now, own.as_deref().unwrap_or(frame), quality, handle)
    }

    fn handle_cca(&mut self, now: Instant, idle: bool) {
        self.mac.handle_cca(now, idle);
    }

    fn handle_timeout(&mut self, now: Instant) {
        self.mac.handle_timeout(now);
    }

    fn switch(&mut self, now: Instant, on: bool) {
        self.mac.switch(now, on);
    }

    fn poll_output(&mut self) -> Option<Output> {
        let outward = |header| rotate_header(header, self.sink);
        Some(match self.mac.poll_output()? {
            output if self.sink == 0 => output,
            Output::Transmit(mut bytes, body) => {
                bytes.readdress(outward);
                Output::Transmit(bytes, body)
            }
            Output::Done(handle, Fate::Delivered(header)) => {
                Output::Done(handle, Fate::Delivered(outward(header)))
            }
            Output::DeliverCopy(handle, header) => Output::DeliverCopy(handle, outward(header)),
            output => output,
        })
    }

    fn poll_timeout(&self) -> Option<Instant> {
        self.mac.poll_timeout()
    }

    fn ring(&self) -> Option<u8> {
        self.mac.ring()
    }

    fn coupled_at(&self) -> Option<Instant> {
        self.mac.coupled_at()
    }

    fn known_couples(&self) -> Vec<Couple> {
        let mut couples = self.mac.known_couples();
        for Couple { source, relay, hidden_from_source, hidden_from_relay } in &mut couples {
            let all =
                [source, relay].into_iter().chain(hidden_from_source).chain(hidden_from_relay);
            all.for_each(|node| *node = rotate(*node, self.sink));
        }
        couples
    }

    fn counters(&self, now: Instant) -> Vec<(&'static str, u64)> {
        self.mac.counters(now)
    }
}
