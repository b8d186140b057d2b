// SPDX-License-Identifier: GPL-2.0-or-later

//! What an owner sees of any 802.15.4 MAC.

use std::fmt::Debug;

use super::{Couple, Loss, Node, Output};
use crate::Instant;
use crate::dcf::Handle;
use crate::wpan::wire::Address;

/// A packet that a MAC is asked to send.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Its destination.
    pub to: Address,
    /// Its length in bytes.
    pub len: u32,
    /// Whether its sender asks for ACKs. A MAC without cells reads this only if its `retries` is
    /// `requested`.
    pub wants_ack: bool,
}

impl Request {
    /// One that asks for ACKs.
    pub fn new(to: Address, len: u32) -> Self {
        Self { to, len, wants_ack: true }
    }
}

/// The state machine of one node.
///
/// Once it is made and after each event, drain [`poll_output`](Self::poll_output) and then read
/// [`poll_timeout`](Self::poll_timeout). A timeout that comes early does nothing.
pub trait Mac: Debug {
    /// Takes a packet.
    fn request(&mut self, now: Instant, request: Request, handle: Handle);

    /// Takes a frame that has just ended, without its FCS, and its link quality indicator. If the
    /// node wants the packet at the frame's end, it returns that packet's length, and calls it
    /// `handle` from then on.
    fn handle_frame(
        &mut self,
        now: Instant,
        frame: &[u8],
        quality: u8,
        handle: Handle,
    ) -> Option<u32>;

    /// Takes the outcome of [`Output::Assess`].
    fn handle_cca(&mut self, now: Instant, idle: bool);

    /// Acts on whatever is due.
    fn handle_timeout(&mut self, now: Instant);

    /// Switches the radio off, or on again. A frame that has been begun is finished. While it is
    /// off, the node gives up every packet as [`Loss::RadioOff`].
    fn switch(&mut self, now: Instant, on: bool);

    /// The next thing to do.
    fn poll_output(&mut self) -> Option<Output>;

    /// When [`handle_timeout`](Self::handle_timeout) is next due.
    fn poll_timeout(&self) -> Option<Instant>;

    /// Its ring, unless it has no way to the sink.
    fn ring(&self) -> Option<u8>;

    /// When it first held a cell that it could use, if its protocol has cells.
    fn coupled_at(&self) -> Option<Instant> {
        None
    }

    /// The links whose hidden terminals it knows. At the sink those are all that have coupled.
    fn known_couples(&self) -> Vec<Couple>;

    /// Its totals up to `now`, by name.
    fn counters(&self, now: Instant) -> Vec<(&'static str, u64)>;
}

impl Mac for Node {
    fn request(&mut self, now: Instant, request: Request, handle: Handle) {
        self.accept(now, request, self.config.address, handle);
        self.advance(now);
    }

    fn handle_frame(&mut self, now: Instant, frame: &[u8], _: u8, handle: Handle) -> Option<u32> {
        self.take_frame(now, frame, handle)
    }

    fn handle_cca(&mut self, now: Instant, idle: bool) {
        self.handle_cca(now, idle);
    }

    fn handle_timeout(&mut self, now: Instant) {
        self.handle_timeout(now);
    }

    fn switch(&mut self, now: Instant, on: bool) {
        self.set_power(now, on);
    }

    fn poll_output(&mut self) -> Option<Output> {
        self.poll_output()
    }

    fn poll_timeout(&self) -> Option<Instant> {
        self.poll_timeout()
    }

    fn ring(&self) -> Option<u8> {
        self.ring()
    }

    fn known_couples(&self) -> Vec<Couple> {
        self.couples().chain(self.sink_lists().couples()).collect()
    }

    fn counters(&self, now: Instant) -> Vec<(&'static str, u64)> {
        let rare =
            [(Loss::RadioOff.name(), self.radio_off_drops), ("beacon_losses", self.beacon_losses)];
        self.stats(now).named().into_iter().chain(rare.into_iter().filter(|it| it.1 > 0)).collect()
    }
}
