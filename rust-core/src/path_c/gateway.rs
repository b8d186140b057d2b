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
    /// The bits a second that it was granted, unless it has given its share back.
    granted: Option<u64>,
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
        if known.is_none() && self.leases.len() == MAX_FLOWS {
            log::warn!("flow {flow} gets no answer: the gateway knows {MAX_FLOWS} flows already");
            return None;
        }
        if known.is_some_and(|lease| message.sent < lease.last_sent) {
            return None;
        }
        let before = known.and_then(|lease| lease.granted);
        let hops = u32::from(message.ttl.saturating_sub(ttl)) + 1;
        let granted = if message.kind == Kind::Release {
            self.table.release(flow);
            None
        } else {
            let demand = Demand { hops, size: message.size.into(), rate: message.rate as f64 };
            Some(self.table.request(flow, demand) as u64)
        };
        match granted {
            _ if granted == before => {}
            Some(rate) => {
                log::info!("flow {flow} is granted {rate} of {} b/s at hop {hops}", message.rate);
            }
            None => log::info!("flow {flow} has given its share back"),
        }
        let lease = Lease { last_sent: message.sent, end: now + message.lease, granted };
        self.leases.insert(flow, lease);
        granted.map(|rate| Message { kind: Kind::Grant, rate, ..message }.emit())
    }

    /// The sum of the shares that are granted at `now`.
    pub fn used(&mut self, now: Instant) -> f64 {
        self.expire(now);
        self.table.used()
    }

    fn expire(&mut self, now: Instant) {
        self.leases.retain(|&flow, &mut Lease { end, granted, .. }| {
            if end <= now && granted.is_some() {
                log::info!("the lease of flow {flow} has run out");
                self.table.release(flow);
            }
            end > now
        });
    }
}
