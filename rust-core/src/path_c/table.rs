// SPDX-License-Identifier: GPL-2.0-or-later

//! The gateway's table of flows, and its decision (Eqs. 10 and 11).

use super::{Rule, Settings};
use crate::chain::model::{Cycle, running_minimum};

/// Shares that differ by less are the same.
const TOLERANCE: f64 = 1e-9;

/// What a flow asks for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Demand {
    /// The length of its path.
    pub hops: u32,
    /// Bytes of payload in each packet.
    pub size: u32,
    /// Bits of payload a second.
    pub rate: f64,
}

#[derive(Debug)]
struct Row {
    flow: u64,
    demand: Demand,
    capacity: f64,
    granted: f64,
}

/// Flows in the order of their first requests. One that is running is never reduced.
#[derive(Debug)]
pub struct Table {
    settings: Settings,
    measured: Vec<f64>,
    rows: Vec<Row>,
}

impl Table {
    /// `measured` has the capacities from one hop on, in bits a second. A longer path is refused.
    /// If it is empty, they come from the model.
    pub fn new(settings: Settings, measured: Vec<f64>) -> Self {
        Self { settings, measured, rows: Vec::new() }
    }

    /// What the chain would carry of this flow alone.
    pub fn capacity(&self, Demand { hops, size, .. }: Demand) -> f64 {
        if !self.measured.is_empty() {
            return self.measured.get((hops as usize).wrapping_sub(1)).copied().unwrap_or(0.0);
        }
        let Settings { data_mbps, basic_mbps, .. } = self.settings;
        running_minimum(
            &Cycle { size, headers: 0, data_rate: 1e6 * data_mbps, basic_rate: 1e6 * basic_mbps },
            hops,
        )
    }

    /// The rate at which `flow` may send from now on. A share that has become free goes to the
    /// flows that asked first.
    pub fn request(&mut self, flow: u64, demand: Demand) -> f64 {
        let at = self.rows.iter().position(|row| row.flow == flow).unwrap_or(self.rows.len());
        let known = self.rows.get(at).filter(|row| row.demand == demand);
        let capacity = known.map_or_else(|| self.capacity(demand), |row| row.capacity);
        // After a change of route, the old rate would be another share.
        let running = self.rows.get(at).map_or(0.0, |row| {
            row.granted.min(share(row.granted, row.capacity) * capacity).min(demand.rate)
        });
        let running = known.map_or(running, |row| row.granted);

        let earlier = self.rows[..at].iter().map(|row| share(row.demand.rate, row.capacity));
        let later = self.rows.iter().skip(at + 1).map(|row| share(row.granted, row.capacity));
        let (used, threshold) = (earlier.chain(later).sum::<f64>(), self.settings.threshold);
        let limit = if self.settings.rule() == Rule::Printed { 1.0 } else { threshold };
        let left = if used < threshold - TOLERANCE { capacity * (limit - used) } else { 0.0 };
        let row = Row { flow, demand, capacity, granted: demand.rate.min(left).max(running) };
        self.rows.splice(at..self.rows.len().min(at + 1), [row]);
        self.rows[at].granted
    }

    /// Frees the share of `flow`.
    pub fn release(&mut self, flow: u64) {
        self.rows.retain(|row| row.flow != flow);
    }

    /// The sum of the shares that have been granted.
    pub fn used(&self) -> f64 {
        self.rows.iter().map(|row| share(row.granted, row.capacity)).sum()
    }
}

fn share(rate: f64, capacity: f64) -> f64 {
    if capacity > 0.0 { rate / capacity } else { 0.0 }
}
