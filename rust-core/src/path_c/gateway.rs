// SPDX-License-Identifier: GPL-2.0-or-later

//! The gateway's side of the protocol.

use std::collections::BTreeMap;

use super::wire::{self, Kind, Message};
use super::{Demand, Table};
use crate::Instant;

/// The most flows that a gateway knows. Any further one is refused.
const MAX_FLOWS: usize = 10_000;

#[derive(Debug)]
struct Lease {
    /// When the flow sent its last message, by its own clock.
    last_sent: Instant,
    end: Instant,
}

/// Answers requests. It needs no timer, since it ends old leases whenever it is asked.
#[derive(Debug)]
pub struct Gateway {
    table: Table,
    /// By flow.
    leases: BTreeMap<u64, Lease>,
}

impl Gateway {
    /// A gateway that decides by `table`.
    pub fn new(table: Table) -> Self {
        Self { table, leases: BTreeMap::new() }
    }

    /// Takes a datagram that arrived with `ttl`, and returns the answer if there is one. `flow` is
    /// any number that tells its sender from the others.
    pub fn receive(
        &mut self,
        now: Instant,
        flow: u64,
        ttl: u8,
        bytes: &[u8],
    ) -> Option<[u8; wire::LEN]> {
        self.expire(now);
        let message = Message::parse(bytes).filter(|message| message.kind != Kind::Grant)?;
        let known = self.leases.get(&flow);
        if known.map_or(self.leases.len() == MAX_FLOWS, |it| message.sent < it.last_sent) {
            return None;
        }
        self.leases.insert(flow, Lease { last_sent: message.sent, end: now + message.lease });
        if message.kind == Kind::Release {
            self.table.release(flow);
            return None;
        }
        let hops = u32::from(message.ttl.saturating_sub(ttl)) + 1;
        let rate = self
            .table
            .request(flow, Demand { hops, size: message.size.into(), rate: message.rate as f64 });
        Some(Message { kind: Kind::Grant, rate: rate as u64, ..message }.emit())
    }

    /// The sum of the shares that are granted at `now`.
    pub fn used(&mut self, now: Instant) -> f64 {
        self.expire(now);
        self.table.used()
    }

    fn expire(&mut self, now: Instant) {
        self.leases.retain(|&flow, &mut Lease { end, .. }| {
            if end <= now {
                self.table.release(flow);
            }
            end > now
        });
    }
}
