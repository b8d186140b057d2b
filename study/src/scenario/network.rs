//! A scenario's nodes, and the shortest paths between them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};
use std::ops::Range;

use super::Scenario;
use super::flows::{Endpoint, MAX_FLOWS};
use super::limits::MAX_HOPS;
use super::mobility::{self, Way};
use super::neighbours::{self, MAX_LINKS, distance};
use super::physical::SPEED_OF_LIGHT;
use super::wpan::Wpan;
use crate::Result;
use crate::input::units::{Length, Time};
use crate::input::{Field, Table};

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

impl Connection {
    /// Whether it goes to all that hear its source. It then has that as its destination, and no path.
    pub fn is_broadcast(&self) -> bool {
        self.from == self.to
    }

    /// Whether it needs a path and has none.
    pub fn is_cut_off(&self) -> bool {
        self.path.is_empty() && !self.is_broadcast()
    }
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
    /// For each of those, by how much the link is better than one that loses half its data frames.
    /// Below 0 it is poor, and a path has it only if there is no other way.
    pub margins: Vec<Vec<f32>>,
    /// Whether the links are given, so that the positions mean nothing.
    pub is_link_table: bool,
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
        let Some(pairs) = neighbours::pairs(scenario, &places) else {
            return Err(root.get("radio").error(format_args!(
                "puts more than {MAX_LINKS} pairs of nodes in range, which is the limit. Lower \
                 radio.range, or spread the nodes"
            )));
        };
        let ways =
            mobility::ways(scenario, &positions).map_err(|why| root.get("mobility").error(why))?;
        let mut links = vec![Vec::new(); positions.len()];
        for (a, b, margin) in pairs {
            links[a as usize].push((b, margin));
            links[b as usize].push((a, margin));
        }
        let sorted = |mut links: Vec<(u32, f32)>| {
            links.sort_unstable_by_key(|link| link.0);
            links.into_iter().unzip()
        };
        let (neighbours, margins) = links.into_iter().map(sorted).unzip();
        let is_link_table = !scenario.layout.links.is_empty();
        let mut network = Self {
            positions,
            heights,
            ways,
            neighbours,
            margins,
            is_link_table,
            connections: Vec::new(),
        };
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
            let geometry = |wpan: &Wpan| wpan.geometry(scenario, &places);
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

        notes.extend(network.note_no_path(scenario, &flows));
        notes.extend(network.note_poor_path(scenario, &flows));
        Ok(network)
    }

    fn note_no_path(&self, scenario: &Scenario, flows: &[Field<'_>]) -> Option<String> {
        let mut cut_off = self.connections.iter().filter(|it| it.is_cut_off());
        let Connection { flow, from, to, .. } = cut_off.next()?;
        let others = match cut_off.count() {
            0 => String::new(),
            more => format!(", nor have {more} more flows"),
        };
        let range = Length((scenario.medium.channel.range() * 1e3).round() / 1e3);
        let means = match self.is_link_table {
            true => "over links that deliver both ways".into(),
            false => format!("at a radio.range of {range}"),
        };
        let limit = scenario.stack.hop_limit().map(|most| format!(" within {most} hops"));
        let limit = limit.unwrap_or_default();
        let problem = format!("has no path from node {from} to node {to} {means}{limit}{others}");
        Some(flows[*flow].error(problem).to_string())
    }

    fn note_poor_path(&self, scenario: &Scenario, flows: &[Field<'_>]) -> Option<String> {
        let mut poor =
            self.connections.iter().filter_map(|it| Some((it, self.poor_hop(&it.path)?)));
        let (Connection { flow, from, to, .. }, [a, b]) = poor.next()?;
        let others = match poor.count() {
            0 => String::new(),
            more => format!(", as have {more} more flows"),
        };
        let rate = scenario.stack.wifi()?.radio.data_rate;
        let why = match self.is_link_table {
            true => "most attempts fail".into(),
            false => format!(
                "most long frames are lost at {rate}. Lower radio.data_rate, or use radio.rate_control"
            ),
        };
        let problem = format!(
            "has only a poor path from node {from} to node {to}{others}. Between nodes {a} and {b}, {why}"
        );
        Some(flows[*flow].error(problem).to_string())
    }

    /// The ends of a path's first poor link.
    fn poor_hop(&self, path: &[u32]) -> Option<[u32; 2]> {
        let is_poor =
            |&[a, b]: &[u32; 2]| self.links(a).any(|(other, margin)| other == b && margin < 0.0);
        path.windows(2).map(|hop| [hop[0], hop[1]]).find(is_poor)
    }

    /// A node's neighbours, each with the margin of its link.
    fn links(&self, node: u32) -> impl Iterator<Item = (u32, f32)> {
        let margins = self.margins.get(node as usize).into_iter().flatten().copied();
        self.neighbours[node as usize].iter().copied().zip(margins.chain(std::iter::repeat(0.0)))
    }

    /// Goes outward from `roots`, and gives each node that it reaches with the one that it came from.
    /// It goes by hops over good links. Only when they lead no further does it take a poor one, the
    /// best that does.
    fn search(&self, roots: Range<u32>) -> impl Iterator<Item = (u32, u32)> {
        let mut is_reached: Vec<_> =
            (0..self.positions.len() as u32).map(|it| roots.contains(&it)).collect();
        let (mut frontier, mut poor) =
            (roots.map(|it| (it, it)).collect::<VecDeque<_>>(), BinaryHeap::new());
        let each = std::iter::from_fn(move || {
            while frontier.is_empty() {
                let Reverse((_, node, from)): Reverse<(u32, u32, u32)> = poor.pop()?;
                if !std::mem::replace(&mut is_reached[node as usize], true) {
                    frontier.push_back((node, from));
                }
            }
            let (node, from) = frontier.pop_front()?;
            for (next, margin) in self.links(node) {
                if is_reached[next as usize] {
                    continue;
                } else if margin < 0.0 {
                    // The bits of positive numbers are in the order of their sizes.
                    poor.push(Reverse(((-margin).to_bits(), next, node)));
                } else {
                    is_reached[next as usize] = true;
                    frontier.push_back((next, node));
                }
            }
            Some((node, from))
        });
        each.filter(|(node, from)| node != from)
    }

    /// For each node the gateway that is fewest hops away, or node 0 if it reaches none.
    fn nearest_gateways(&self, gateways: u32) -> Vec<u32> {
        let mut nearest: Vec<_> =
            (0..self.positions.len() as u32).map(|it| if it < gateways { it } else { 0 }).collect();
        for (node, from) in self.search(0..gateways) {
            nearest[node as usize] = nearest[from as usize];
        }
        nearest
    }

    /// The longest path, or else the first.
    pub(crate) fn path_for(&self, longest: bool) -> &[u32] {
        let mut paths = self.connections.iter().map(|it| &it.path[..]).filter(|it| !it.is_empty());
        if longest { paths.rev().max_by_key(|path| path.len()) } else { paths.next() }
            .unwrap_or_default()
    }

    /// The sources that lack a path for one of their flows, at the start.
    pub fn sources_without_path(&self) -> usize {
        let cut_off = self.connections.iter().filter(|connection| connection.is_cut_off());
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
        let mut waiting = sources.iter().filter(|&&source| source != to).peekable();
        for (node, from) in self.search(to..to + 1) {
            next[node as usize] = Some(from);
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
