//! RB-MAC: a relay forwards without a random backoff.
//!
//! This is the baseline of X. Yao's thesis on SMHP (University of Tokyo, 2013), sections 2.2.4 and
//! 3.1.1. A source contends as in the DCF, and so does every retry.

use crate::dcf::{ConfigError, Packet, Policy, Protocol, Reception, Station};
use crate::{Duration, Instant};

pub(crate) const PROTOCOL: Protocol = Protocol::new("rb-mac", "RbMac", |_, config| {
    if config.priority.is_on() {
        return Err(ConfigError::new("priority", "must be off for RB-MAC, which favours relays"));
    }
    Ok(Box::new(RbMac::new(0)))
})
.with_rts();

/// Gives one access a set backoff in place of a random one.
#[derive(Debug)]
pub struct RbMac {
    slots: u32,
    /// Until when a packet that is still on its way down may claim the access.
    offer_end: Option<Instant>,
}

impl RbMac {
    /// A relay that waits `slots` slots after DIFS. RB-MAC proper waits none.
    pub fn new(slots: u32) -> Self {
        Self { slots, offer_end: None }
    }

    /// Grants the access that follows the next `busy` of time. It overrides a countdown in
    /// progress, and lapses if no packet is there by the end of the interframe space.
    pub fn grant(&mut self, station: &mut Station, busy: Duration) {
        self.offer_end = Some(station.now() + busy + station.config().ifs());
        if station.head().is_some() {
            self.claim(station);
        }
    }

    fn claim(&mut self, station: &mut Station) {
        if self.offer_end.take().is_some_and(|end| station.now() <= end) {
            station.set_backoff(self.slots);
        }
    }
}

impl Policy for RbMac {
    fn on_enqueue(&mut self, station: &mut Station, _: &Packet) {
        self.claim(station);
    }

    fn on_frame(&mut self, station: &mut Station, frame: &Reception) {
        if frame.delivered && !frame.header.receiver.is_group() {
            // The frame's Duration is the time to the end of this station's ACK.
            self.grant(station, frame.header.duration);
        }
    }
}
