//! What follows from a scenario's geometry: who is in range of whom, and the shortest paths.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::Scenario;
use super::flows::{Endpoint, MAX_FLOWS};
use super::limits::MAX_HOPS;
use super::mobility::{self, Way};
use super::physical::SPEED_OF_LIGHT;
use super::wpan::Wpan;
use crate::Result;
use crate::input::Table;
use crate::input::units::{Length, Time};

/// The most pairs of nodes within range of each other.
pub const MAX_LINKS: usize = 500_000;

/// One source and one destination.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Connection {
    /// Its entry in the scenario's flows.
    pub flow: usize,
    /// The source.
    pub from: u32,
    /// The destination.
    pub to: u32,
    /// A shortest path with both ends, or nothing if the routing can use none.
    pub path: Vec<u32>,
}

/// The nodes of a scenario, and the ways between them.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    /// Each node's position at the start, in metres.
    pub positions: Vec<[f64; 2]>,
    /// Each node's z at the start, in metres.
    pub heights: Vec<f64>,
    /// Each node's way from there.
    pub ways: Vec<Way>,
    /// For each node, those within decoding range, in rising order.
    pub neighbours: Vec<Vec<u32>>,
    /// The flows, with `"all"` expanded. A result lists them in this order.
    pub connections: Vec<Connection>,
}

impl Network {
    pub(super) fn lay_out(
        scenario: &Scenario,
        root: &Table<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let positions =
            scenario.topology.positions_in(&scenario.layout, scenario.seed, scenario.run);
        let heights: Vec<_> = (0..positions.len()).map(|it| scenario.layout.height(it)).collect();
        let places: Vec<_> =
            positions.iter().zip(&heights).map(|(&[x, y], &z)| [x, y, z]).collect();
        let range = scenario.medium.channel.range();
        let Some(neighbours) = find_neighbours(&places, range) else {
            return Err(root.get("radio").error(format_args!(
                "puts more than {MAX_LINKS} pairs of nodes in range, which is the limit. Lower \
                 radio.range, or spread the nodes"
            )));
        };
        let ways =
            mobility::ways(scenario, &positions).map_err(|why| root.get("mobility").error(why))?;
        let mut network = Self { positions, heights, ways, neighbours, connections: Vec::new() };
        let nearest = &network.nearest_gateways(scenario.topology.gateways());
        let pairs = scenario.flows.iter().enumerate().flat_map(|(flow, entry)| {
            let pairs = entry.pairs(&scenario.topology);
            pairs.map(move |(from, to)| {
                let end = |end, own, other: u32| {
                    if end == Endpoint::Gateway { nearest[other as usize] } else { own }
                };
                Connection {
                    flow,
                    from: end(entry.from, from, to),
                    to: end(entry.to, to, from),
                    path: Vec::new(),
                }
            })
        });
        network.connections = pairs.collect();

        let flows = root.get("flows").list(MAX_FLOWS)?.unwrap_or_default();
        let hop_limit = scenario.stack.hop_limit();
        let mut by_destination = BTreeMap::<u32, Vec<usize>>::new();
        for (index, connection) in network.connections.iter().enumerate() {
            by_destination.entry(connection.to).or_default().push(index);
        }
        for (to, indices) in by_destination {
            let sources: Vec<_> = indices.iter().map(|&at| network.connections[at].from).collect();
            let geometry = |wpan: &Wpan| wpan.geometry(&scenario.topology, &places, range);
            let next = match scenario.stack.wpan().map(geometry) {
                Some(rings) => rings.nodes().map(|node| rings.head(node).map(u32::from)).collect(),
                None => network.next_hops(to, &sources),
            };
            for (index, from) in indices.into_iter().zip(sources) {
                let path = std::iter::successors(Some(from), |&node| next[node as usize]);
                let path: Vec<_> = path.collect();
                let flow = &flows[network.connections[index].flow];
                let reachable =
                    path.len() > 1 && hop_limit.is_none_or(|most| path.len() <= most + 1);
                let path = if reachable { path } else { Vec::new() };
                if let Some(wifi) = scenario.stack.wifi() {
                    network.check_path(&path, wifi.radio.slot).map_err(|why| flow.error(why))?;
                }
                network.connections[index].path = path;
            }
        }

        let cut_off: Vec<_> = network.connections.iter().filter(|it| it.path.is_empty()).collect();
        if let Some(Connection { flow, from, to, .. }) = cut_off.first() {
            let others = match cut_off.len() - 1 {
                0 => String::new(),
                more => format!(", nor have {more} more flows"),
            };
            let range = Length((range * 1e3).round() / 1e3);
            let limit = hop_limit.map(|most| format!(" within {most} hops")).unwrap_or_default();
            let problem = format!(
                "has no path from node {from} to node {to} at a radio.range of {range}{limit}{others}"
            );
            notes.push(flows[*flow].error(problem).to_string());
        }
        Ok(network)
    }

    /// For each node the gateway that is fewest hops away, or node 0 if it reaches none.
    fn nearest_gateways(&self, gateways: u32) -> Vec<u32> {
        let mut nearest: Vec<_> =
            (0..self.positions.len() as u32).map(|it| (it < gateways).then_some(it)).collect();
        let mut frontier: VecDeque<_> = (0..gateways as usize).collect();
        while let Some(node) = frontier.pop_front() {
            for neighbour in self.neighbours[node].iter().map(|&it| it as usize) {
                if nearest[neighbour].is_none() {
                    nearest[neighbour] = nearest[node];
                    frontier.push_back(neighbour);
                }
            }
        }
        nearest.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// The longest path, or else the first.
    pub(crate) fn path_for(&self, longest: bool) -> &[u32] {
        let mut paths = self.connections.iter().map(|it| &it.path[..]).filter(|it| !it.is_empty());
        if longest { paths.rev().max_by_key(|path| path.len()) } else { paths.next() }
            .unwrap_or_default()
    }

    /// The sources that lack a path for one of their flows, at the start.
    pub fn sources_without_path(&self) -> usize {
        let cut_off = self.connections.iter().filter(|connection| connection.path.is_empty());
        cut_off.map(|connection| connection.from).collect::<BTreeSet<_>>().len()
    }

    /// The mean number of a node's neighbours, at the start.
    pub fn mean_degree(&self) -> f64 {
        self.neighbours.iter().map(Vec::len).sum::<usize>() as f64 / self.neighbours.len() as f64
    }

    /// The distance between two nodes in metres.
    pub fn distance(&self, a: u32, b: u32) -> f64 {
        let place = |node: u32| {
            let [x, y] = self.positions[node as usize];
            [x, y, self.heights.get(node as usize).copied().unwrap_or(0.0)]
        };
        distance(place(a), place(b))
    }

    /// Each node's next hop on a shortest path to `to`, found far enough to serve `sources`.
    ///
    /// All paths to one destination form one tree, so they never disagree at a relay.
    pub fn next_hops(&self, to: u32, sources: &[u32]) -> Vec<Option<u32>> {
        let mut next = vec![None; self.positions.len()];
        let mut frontier = VecDeque::from([to]);
        let mut waiting = sources.iter().filter(|&&source| source != to).peekable();
        while let Some(node) = frontier.pop_front() {
            for &neighbour in &self.neighbours[node as usize] {
                if neighbour != to && next[neighbour as usize].is_none() {
                    next[neighbour as usize] = Some(node);
                    frontier.push_back(neighbour);
                }
            }
            while waiting.next_if(|&&source| next[source as usize].is_some()).is_some() {}
            if waiting.peek().is_none() {
                break;
            }
        }
        next
    }

    fn check_path(&self, path: &[u32], slot: Time) -> std::result::Result<(), String> {
        let hops = path.len().saturating_sub(1);
        if hops > MAX_HOPS {
            return Err(format!(
                "needs {hops} hops, but the TTL of IPv4 covers only {MAX_HOPS}. Shorten the path: \
                 see topology.hops and radio.range"
            ));
        }
        // A response has one slot to spare, which must cover the way there and back.
        let longest = path.windows(2).map(|hop| self.distance(hop[0], hop[1])).fold(0.0, f64::max);
        let needed = Time::micros((2e6 * longest / SPEED_OF_LIGHT).floor() as u64 + 1);
        if needed > slot {
            return Err(format!(
                "has a hop of {longest:.0}m, over which no ACK can return in time with a radio.slot \
                 of {slot}. Make the slot at least {needed}, or the hops shorter"
            ));
        }
        Ok(())
    }
}

/// The same arithmetic as ns-3's, so that both agree about a node at the very edge of the range.
fn distance([ax, ay, az]: [f64; 3], [bx, by, bz]: [f64; 3]) -> f64 {
    ((ax - bx) * (ax - bx) + (ay - by) * (ay - by) + (az - bz) * (az - bz)).sqrt()
}

/// Gives up past [`MAX_LINKS`].
fn find_neighbours(positions: &[[f64; 3]], range: f64) -> Option<Vec<Vec<u32>>> {
    let mut neighbours = vec![Vec::new(); positions.len()];
    let mut by_x: Vec<_> = positions.iter().copied().zip(0..).collect();
    by_x.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
    let mut links = 0;
    for (place, &(here, a)) in by_x.iter().enumerate() {
        let strip = by_x[place + 1..].iter().take_while(|(at, _)| at[0] - here[0] <= 1.001 * range);
        for &(_, b) in strip.filter(|(at, _)| distance(here, *at) <= range) {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
            links += 1;
        }
        if links > MAX_LINKS {
            return None;
        }
    }
    neighbours.iter_mut().for_each(|list| list.sort_unstable());
    Some(neighbours)
}
