// SPDX-License-Identifier: GPL-2.0-or-later

//! The plan's part for movement. It may hold millions of turns, so it is plain lists of numbers.

use serde::Serialize;

use crate::scenario::{Checked, Way};

/// One node's turns, up to the first that is after the run. A node that stays has one.
#[derive(Debug, Serialize)]
pub(super) struct WayPlan {
    times: Vec<u64>,
    x: Vec<f64>,
    y: Vec<f64>,
    /// A node that keeps its height has one.
    z: Vec<f64>,
}

impl WayPlan {
    pub(super) fn all(Checked { scenario, network, .. }: &Checked) -> Vec<Self> {
        let climbs = scenario.climbs().unwrap_or_default();
        let plan = |(node, way): (usize, &Way)| {
            let within = way.partition_point(|&(time, _)| time <= scenario.end().nanos());
            let way = &way[..way.len().min(within + 1)];
            let [x, y] = [0, 1].map(|axis| way.iter().map(|(_, place)| place[axis]).collect());
            let z = match climbs.get(node).and_then(|climb| climb.get(..way.len())) {
                Some(climb) => climb.to_vec(),
                None => vec![network.heights.get(node).copied().unwrap_or(0.0)],
            };
            Self { times: way.iter().map(|&(time, _)| time).collect(), x, y, z }
        };
        network.ways.iter().enumerate().map(plan).collect()
    }
}
