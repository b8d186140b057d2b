// SPDX-License-Identifier: GPL-2.0-or-later

//! The hybrid throughput estimator (section 4.2): a tree is reduced piece by piece, by looking up
//! what a few sources at the head of a chain were measured to deliver.
//!
//! Rates are in bits per second.

use std::collections::BTreeMap;

use super::plateaus;

/// What basic topologies deliver. B(s, h) is `s` sources, each `h` hops from the sink, on one chain.
#[derive(Debug, Default, Clone, PartialEq)]
pub struct Calibration {
    /// By sources and hops: each source's load and the total delivered, in rising order of load.
    curves: BTreeMap<(usize, usize), Vec<(f64, f64)>>,
}

impl Calibration {
    /// The thesis's plateaus for `2hcr`, `mc-csma` or `dcf`. Below them all is delivered.
    pub fn thesis(mac: &str, rts: bool) -> Option<Self> {
        let mut calibration = Self::default();
        for (row, sources) in plateaus::of(mac, rts)?.into_iter().zip(1..) {
            for (kbps, hops) in row.into_iter().zip(1..) {
                let plateau = 1e3 * f64::from(kbps);
                calibration.add(sources, hops, plateau / sources as f64, plateau);
            }
        }
        Some(calibration)
    }

    /// Adds a point of B(`sources`, `hops`), unless it has one at that `load` per source already.
    pub fn add(&mut self, sources: usize, hops: usize, load: f64, delivered: f64) -> bool {
        let curve = self.curves.entry((sources, hops)).or_default();
        let place = curve.binary_search_by(|(known, _)| known.total_cmp(&load));
        place.inspect_err(|&at| curve.insert(at, (load, delivered))).is_err()
    }

    /// The sources and hops of each basic topology that it has.
    pub fn topologies(&self) -> impl Iterator<Item = (usize, usize)> {
        self.curves.keys().copied()
    }

    /// What B(`sources`, `hops`) delivers: linear from the origin through the points, and level
    /// beyond the last.
    pub fn delivered(&self, sources: usize, hops: usize, load: f64) -> Option<f64> {
        let curve = self.curves.get(&(sources, hops))?;
        let above = curve.partition_point(|&(known, _)| known <= load);
        let (x0, y0) = above.checked_sub(1).map_or((0.0, 0.0), |below| curve[below]);
        Some(curve.get(above).map_or(y0, |&(x1, y1)| y0 + (y1 - y0) * (load - x0) / (x1 - x0)))
    }
}

/// One node of a tree. Nodes are named by their places in the list.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    /// Its next hop, unless it is the sink.
    pub parent: Option<usize>,
    /// What it offers. A leaf must have a load, and no other node may.
    pub load: Option<f64>,
}

/// One piece, replaced by a single source at its last node.
#[derive(Debug, Clone, PartialEq)]
pub struct Step {
    /// The last node before the next merge, or the sink.
    pub node: usize,
    /// The leaves and the earlier steps' nodes that feed it.
    pub sources: Vec<usize>,
    /// Hops from each of them to `node`.
    pub hops: usize,
    /// The mean of their rates.
    pub load: f64,
    /// What it delivers.
    pub delivered: f64,
}

/// Why a tree has no estimate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// There is no sink, or nothing else.
    #[error("does not make a tree, which needs a sink without a parent, and a source")]
    NoTree,
    /// A second node without a parent.
    #[error("has no parent, but only the sink may lack one")]
    SecondSink,
    /// Its parents lead round in a circle, or out of the list.
    #[error("has no way to the sink")]
    Detached,
    /// A leaf with no load, or one that is not a rate.
    #[error("is a leaf, so it needs a rate of zero or more")]
    LeafWithoutLoad,
    /// The method has sources only at leaves.
    #[error("forwards for others, so it cannot have a rate. Give that to a leaf of its own")]
    LoadedRelay,
    /// The calibration lacks this basic topology.
    #[error("ends a piece of {sources} sources and {hops} hops, which is outside the calibration")]
    Uncalibrated {
        /// The piece's sources.
        sources: usize,
        /// Its hops.
        hops: usize,
    },
}

/// Reduces a tree from its leaves to its sink, in linear time. The last step gives the estimate.
///
/// An error names the node at fault.
pub fn reduce(nodes: &[Node], calibration: &Calibration) -> Result<Vec<Step>, (usize, Fault)> {
    let (children, order) = children_and_order(nodes)?;
    let mut rates = vec![0.0; nodes.len()];
    let mut steps = Vec::new();
    for &node in order.iter().rev() {
        match (children[node].is_empty(), nodes[node].load) {
            (true, Some(load)) if load >= 0.0 && load.is_finite() => rates[node] = load,
            (true, _) => return Err((node, Fault::LeafWithoutLoad)),
            (false, Some(_)) => return Err((node, Fault::LoadedRelay)),
            (false, None) if nodes[node].parent.is_some_and(|it| children[it].len() == 1) => {}
            (false, None) => {
                let (mut head, mut hops) = (node, 1);
                while let [only] = children[head][..]
                    && !children[only].is_empty()
                {
                    (head, hops) = (only, hops + 1);
                }
                let sources = children[head].clone();
                let load = sources.iter().map(|&it| rates[it]).sum::<f64>() / sources.len() as f64;
                let delivered = (calibration.delivered(sources.len(), hops, load))
                    .ok_or((node, Fault::Uncalibrated { sources: sources.len(), hops }))?;
                rates[node] = delivered;
                steps.push(Step { node, sources, hops, load, delivered });
            }
        }
    }
    Ok(steps)
}

type ChildrenAndOrder = (Vec<Vec<usize>>, Vec<usize>);

/// Each node's children, and the nodes in order of their distance from the sink.
fn children_and_order(nodes: &[Node]) -> Result<ChildrenAndOrder, (usize, Fault)> {
    let mut children = vec![Vec::new(); nodes.len()];
    let mut order = Vec::new();
    for (node, Node { parent, .. }) in nodes.iter().enumerate() {
        match parent {
            Some(parent) => children.get_mut(*parent).ok_or((node, Fault::Detached))?.push(node),
            None if order.is_empty() => order.push(node),
            None => return Err((node, Fault::SecondSink)),
        }
    }
    if order.is_empty() || nodes.len() < 2 {
        return Err((0, Fault::NoTree));
    }
    let mut reached = vec![false; nodes.len()];
    for at in 0.. {
        let Some(&node) = order.get(at) else { break };
        reached[node] = true;
        order.extend(children[node].iter().rev());
    }
    match reached.iter().position(|reached| !reached) {
        Some(node) => Err((node, Fault::Detached)),
        None => Ok((children, order)),
    }
}

/// How far an estimate is from a measurement, as a share of the larger. The thesis's figures fit
/// only this form, which flatters an overestimate.
pub fn deviation(estimate: f64, measured: f64) -> f64 {
    (estimate - measured).abs() / estimate.max(measured)
}
