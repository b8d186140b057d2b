//! Who hears whom.

use std::collections::VecDeque;

/// The links between nodes, which are numbered from 0. Every link works both ways.
#[derive(Debug, Clone)]
pub struct Topology {
    /// For each node, those that its signal reaches, and whether they can decode it. They are in
    /// rising order.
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

    /// Nodes of which none hears another, until they are [linked](Self::link).
    pub fn unlinked(nodes: usize) -> Self {
        Self { reach: vec![Vec::new(); nodes] }
    }

    /// The nodes up to the highest in `paths`, with a link between each two that follow each other.
    pub fn of_paths(paths: &[&[usize]]) -> Self {
        let highest = paths.iter().copied().flatten().max();
        let mut topology = Self::unlinked(highest.map_or(0, |node| node + 1));
        for pair in paths.iter().flat_map(|path| path.windows(2)) {
            topology.link(pair[0], pair[1]);
        }
        topology
    }

    /// Lets `a` and `b` decode each other.
    pub fn link(&mut self, a: usize, b: usize) {
        self.cut(a, b);
        for (from, to) in [(a, b), (b, a)].into_iter().filter(|_| a != b) {
            let place = self.reach[from].partition_point(|&(node, _)| node < to);
            self.reach[from].insert(place, (to, true));
        }
    }

    /// Puts `a` and `b` out of each other's reach.
    pub fn cut(&mut self, a: usize, b: usize) {
        self.reach[a].retain(|&(node, _)| node != b);
        self.reach[b].retain(|&(node, _)| node != a);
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
