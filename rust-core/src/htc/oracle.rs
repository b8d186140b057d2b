// SPDX-License-Identifier: GPL-2.0-or-later

//! What no real node knows. It serves the modes that say so, and the measurements.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::grouping::{self, Phase};
use super::{Context, Geometry, Stats};
use crate::wpan::SLOT;
use crate::wpan::superframe::Share;
use crate::wpan::wire::Address;
use crate::{Duration, Instant};

/// The view of a whole network, which its nodes share. A clone is the same oracle.
#[derive(Debug, Clone)]
pub struct Oracle(Rc<(Geometry, RefCell<Air>)>);

/// A unicast frame on the air.
#[derive(Debug, Clone)]
pub struct Flight {
    /// Its sender.
    pub from: Address,
    /// Its addressee.
    pub to: Address,
    /// When it begins and ends.
    pub time: Range<Instant>,
    /// If it is data, when its sender got the packet.
    pub(super) queued: Option<Instant>,
}

#[derive(Debug, Default, Clone)]
struct Sender {
    last: Option<Flight>,
    arrived: bool,
    /// What became of its data.
    stats: Stats,
}

#[derive(Debug, Default)]
struct Air {
    flights: Vec<Flight>,
    senders: Vec<Sender>,
    /// How often each pair has collided out of step, up to twice.
    suspects: BTreeMap<(Address, Address), u8>,
    /// For each node, those with which it has done so twice.
    hidden: Vec<Vec<usize>>,
    shares: Vec<Option<Share>>,
    /// The superframe from which `shares` are out of date.
    stale_from: Option<u64>,
}

impl Oracle {
    /// The oracle of nodes that lie so.
    pub fn new(geometry: Geometry) -> Self {
        let nodes = geometry.nodes().len();
        let air = Air {
            senders: vec![Sender::default(); nodes],
            hidden: vec![Vec::new(); nodes],
            stale_from: Some(0),
            ..Air::default()
        };
        Self(Rc::new((geometry, RefCell::new(air))))
    }

    /// Where the nodes are.
    pub fn geometry(&self) -> &Geometry {
        &self.0.0
    }

    /// Notes a frame.
    pub(super) fn sent(&self, now: Instant, flight: Flight) {
        let air = &mut *self.0.1.borrow_mut();
        air.flights.retain(|other| other.time.end > now);
        air.flights.push(flight.clone());
        let sender = &mut air.senders[usize::from(flight.from)];
        (sender.last, sender.arrived) = (Some(flight), false);
    }

    /// Notes the hidden senders with whose frames `flight` is about to collide.
    pub(super) fn detect_hidden_pairs(&self, node: &Context<'_>, flight: &Flight) {
        let (geometry, air) = (self.geometry(), &mut *self.0.1.borrow_mut());
        for other in &air.flights {
            let out_of_step = other.time.start + SLOT <= flight.time.start;
            if out_of_step
                && flight.time.start < other.time.end
                && self.clash(other, flight.from, flight.to)
                && !geometry.reaches(flight.from, other.from)
            {
                let (a, b) = (flight.from.min(other.from), flight.from.max(other.from));
                let count = air.suspects.entry((a, b)).or_default();
                if *count == 1 {
                    air.hidden[usize::from(a)].push(b.into());
                    air.hidden[usize::from(b)].push(a.into());
                    air.stale_from = air.stale_from.or(Some(node.superframe + 1));
                    log::info!("{a} and {b} have collided twice, and get different turns");
                }
                *count = (*count + 1).min(2);
            }
        }
    }

    /// Notes that the last frame of `from` has reached its addressee.
    pub(super) fn received(&self, now: Instant, from: Address, is_new: bool) {
        let air = &mut *self.0.1.borrow_mut();
        let Some(Sender { last, arrived, stats }) = air.senders.get_mut(usize::from(from)) else {
            return;
        };
        *arrived = true;
        if let Some(Flight { time, queued: Some(queued), .. }) = last {
            let if_new = |time: Duration| time.as_nanos() * u64::from(is_new);
            stats.data_arrived += 1;
            stats.hops += u64::from(is_new);
            stats.hop_airtime_ns += if_new(time.end - time.start);
            stats.hop_delay_ns += if_new(now - *queued);
        }
    }

    /// Whether the last frame of `from` has reached its addressee.
    pub(super) fn has_arrived(&self, from: Address) -> bool {
        self.0.1.borrow().senders[usize::from(from)].arrived
    }

    /// Whether a frame from `from` to `to` would disturb one on the air, or be disturbed by it.
    pub(super) fn silences(&self, now: Instant, from: Address, to: Address) -> bool {
        let air = self.0.1.borrow();
        air.flights.iter().any(|flight| flight.time.contains(&now) && self.clash(flight, from, to))
    }

    fn clash(&self, flight: &Flight, from: Address, to: Address) -> bool {
        self.geometry().reaches(from, flight.to) || self.geometry().reaches(flight.from, to)
    }

    /// A node's window in this superframe, unless it may use the whole CAP. When the windows are
    /// out of date, `divide` makes the turns from the geometry and from each node's hidden partners.
    pub(super) fn share(
        &self,
        node: &Context<'_>,
        divide: fn(&Geometry, &[Vec<usize>]) -> Vec<Phase>,
    ) -> Option<Share> {
        let air = &mut *self.0.1.borrow_mut();
        if air.stale_from.take_if(|from| *from <= node.superframe).is_some() {
            let (phases, nodes) = (divide(self.geometry(), &air.hidden), air.senders.len());
            air.shares = grouping::lay_out(&phases, nodes, node.cap_slots, node.transaction_slots);
        }
        air.shares[usize::from(node.address)].clone()
    }

    /// Adds what became of a node's data to its own counts.
    pub(super) fn complete(&self, node: Address, own: Stats) -> Stats {
        let Stats { data_arrived, hops, hop_airtime_ns, hop_delay_ns, .. } =
            self.0.1.borrow().senders[usize::from(node)].stats;
        Stats { data_arrived, hops, hop_airtime_ns, hop_delay_ns, ..own }
    }
}
