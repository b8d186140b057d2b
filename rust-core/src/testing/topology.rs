//! Who hears whom.

use std::collections::VecDeque;

/// The links between nodes, which are numbered from 0. Every link works both ways.
#[derive(Debug, Clone)]
pub struct Topology {
    /// For each node, those that its signal reaches, and whether they can decode it.
    reach: Vec<Vec<(usize, bool)>>,
}

impl Topology {
    /// Nodes at `points`, which decode up to `range` and sense up to `sense_range`.
    pub fn disc(points: &[(f64, f64)], range: f64, sense_range: f64) -> Self {
        let reach_of = |from: usize| {
            let distance =
                |to: usize| (points[from].0 - points[to].0).hypot(points[from].1 - points[to].1);
            (0..points.len())
                .filter(|&to| to != from && distance(to) <= sense_range)
                .map(|to| (to, distance(to) <= range))
                .collect()
        };
        Self { reach: (0..points.len()).map(reach_of).collect() }
    }

    /// A line of `hops + 1` nodes, each of which hears only its neighbours.
    pub fn chain(hops: usize) -> Self {
        let points: Vec<_> = (0..=hops).map(|node| (node as f64, 0.0)).collect();
        Self::disc(&points, 1.5, 1.5)
    }

    /// Nodes that all hear each other.
    pub fn cell(nodes: usize) -> Self {
        Self::disc(&vec![(0.0, 0.0); nodes], 1.0, 1.0)
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.reach.len()
    }

    /// A shortest path, both ends included.
    pub fn path(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let mut next = vec![None; self.nodes()];
        let mut frontier = VecDeque::from([to]);
        while let Some(node) = frontier.pop_front() {
            for &(neighbour, decodes) in &self.reach[node] {
                if decodes && neighbour != to && next[neighbour].is_none() {
                    next[neighbour] = Some(node);
                    frontier.push_back(neighbour);
                }
            }
        }
        let path: Vec<_> = std::iter::successors(Some(from), |&node| next[node]).collect();
        (path.last() == Some(&to)).then_some(path)
    }

    pub(super) fn reach(&self, node: usize) -> &[(usize, bool)] {
        &self.reach[node]
    }
}
