//! `[topology]`: where the nodes are.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use multihop_core::htc::Rings;
use multihop_core::settings::{Declared, Owner};
use multihop_core::{Rng, choices, settings};
use serde::Serialize;

use super::layout::Layout;
use super::limits::{DISTANCE, MAX_FAST_NODES, MAX_HOPS, MAX_LENGTH, MIN_LENGTH};
use crate::Result;
use crate::input::units::Length;
use crate::input::{ByHand, Coordinates, Field, Table};

/// The middles of a square's sides, the first two opposite each other.
const EDGES: [[f64; 2]; 4] = [[0.0, 0.5], [1.0, 0.5], [0.5, 0.0], [0.5, 1.0]];

choices! {
    pub(super) enum Kind {
        Chain = "chain",
        Tree = "tree",
        Grid = "grid",
        Random = "random",
        Rings = "rings",
        Points = "points",
        Links = "links",
    }
}

choices! {
    pub(super) enum Place {
        Edge = "edge",
        Centre = "centre",
        Center = "center",
    }
}

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// How the nodes are placed.
        kind: Kind, required("\"chain\"");
        /// The hops from a source to the far end.
        hops: u32, required("3"), count(1, MAX_FAST_NODES - 1), only(&["chain"]);
        /// The nodes at the head of the line, where they hear each other.
        sources: u32 = 1, count(1, MAX_FAST_NODES - 1), only(&["chain"]);
        /// A list of the chain's relays that get a further node beside the chain. `[3]` puts a node to
        /// one side of relay 3, and `[3, 3]` one to each side.
        branches: ByHand, only(&["chain"]);
        /// The levels below the root.
        depth: u32, required("3"), count(1, MAX_FAST_NODES - 1), only(&["tree"]);
        /// The children of each parent.
        branching: u32, required("3"), count(1, MAX_FAST_NODES - 1), only(&["tree"]);
        /// The number of rows.
        rows: u32, required("3"), count(1, MAX_FAST_NODES), only(&["grid"]);
        /// The nodes in each row.
        columns: u32, required("3"), count(1, MAX_FAST_NODES), only(&["grid"]);
        /// The distance from one node to the next.
        spacing: Length, required("\"100m\""), within(DISTANCE), only(&["chain", "tree", "grid"]);
        /// The number of nodes, gateways included.
        nodes: u32, required("3"), count(2, MAX_FAST_NODES), only(&["random"]);
        /// The side of the square.
        side: Option<Length>, within(DISTANCE), only(&["random"]);
        /// With `height`, in place of `side`: the extent of a rectangle along x.
        width: Option<Length>, within(DISTANCE), only(&["random"]);
        /// The extent of that rectangle along y.
        height: Option<Length>, within(DISTANCE), only(&["random"]);
        /// Where the gateways are: up to four at the middle of an edge each, or one at the centre.
        gateways: Option<Place>, default_note("at random"), only(&["random"]);
        /// How many of the first nodes are gateways.
        gateway_count: u32 = 1, count(1, MAX_FAST_NODES), only(&["random", "points", "links"]);
        /// The radius of the disc, in ranges.
        rings: u32, required("3"), count(1, MAX_HOPS as u32), only(&["rings"]);
        /// The mean number of nodes on a square metre.
        density: f64, required("0.02"), number(1e-12, 1e3), only(&["rings"]);
        /// A list of positions, as in `[[0, 0], [100, 0]]`. A third number is z.
        points: ByHand, only(&["points"]);
        /// A list of links, each with two nodes and its delivery ratio, as in `[[0, 1, 0.9]]`. A fourth
        /// number is the ratio the other way.
        links: ByHand, only(&["links"]);
        /// A [file of positions](files.md#positions) or [of links](files.md#links), in place of the list.
        file: ByHand, only(&["points", "links"]);
        /// Whether positions are metres, or latitude and then longitude.
        coordinates: Option<Coordinates>, default_note("as the file's headings say, else `metres`"),
            only(&["points"]);
        /// A list with a name for each node, by which flows and failures may refer to it.
        ids: ByHand, default_note("the file's"), only(&["points", "links"]);
    }
}

/// The placing of the nodes, which are numbered from 0.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[allow(missing_docs)] // The fields are the keys of the scenario reference.
pub enum Topology {
    /// A line. Its sources come first, then its branches, and then the relays and the far end.
    Chain { hops: u32, spacing: Length, sources: u32, branches: Vec<u32> },
    /// Node 0 is the root, and the others follow level by level.
    Tree { depth: u32, branching: u32, spacing: Length },
    /// Row by row.
    Grid { rows: u32, columns: u32, spacing: Length },
    /// Uniform in a square, apart from the first nodes if `gateways` places them.
    Random { nodes: u32, side: Length, gateways: Option<&'static str>, gateway_count: u32 },
    /// Node 0 is the centre of a disc of so many ranges, on which the others are a Poisson process.
    Rings {
        rings: u32,
        density: f64,
        #[serde(skip)]
        radius: f64,
        #[serde(skip)]
        nodes: u32,
    },
    /// As given, in metres.
    Points { points: Vec<[f64; 2]>, gateway_count: u32 },
}

impl Topology {
    pub(super) fn read(
        field: &Field<'_>,
        range: &Field<'_>,
        [seed, run]: [u32; 2],
        notes: &mut Vec<String>,
    ) -> Result<(Self, Layout)> {
        let table = field.table_of(Keys::SETTINGS)?;
        let kind = table.read_only::<Keys>("kind")?.kind;
        let keys: Keys = table.read(&[kind.word()])?;
        let Keys { hops, sources, depth, branching, rows, columns, spacing, .. } = keys;
        let Keys { nodes, gateway_count, rings, density, .. } = keys;
        let mut layout = Layout::default();
        let (topology, size_key) = match kind {
            Kind::Chain => {
                let branches = branches(&table.get("branches"), hops)?;
                (Self::Chain { hops, spacing, sources, branches }, "hops")
            }
            Kind::Tree => (Self::Tree { depth, branching, spacing }, "depth"),
            Kind::Grid => (Self::Grid { rows, columns, spacing }, "rows"),
            Kind::Random => {
                let (gateways, most) = match keys.gateways {
                    None => (None, MAX_FAST_NODES),
                    Some(Place::Edge) => (Some(Place::Edge.word()), EDGES.len() as u32),
                    Some(Place::Centre | Place::Center) => (Some(Place::Centre.word()), 1),
                };
                table.get("gateway_count").count(1..=most)?;
                let side;
                (side, layout.rectangle) = area(&table, &keys, notes)?;
                (Self::Random { nodes, side, gateways, gateway_count }, "nodes")
            }
            Kind::Rings => {
                let range = range
                    .quantity(MIN_LENGTH..=MAX_LENGTH)?
                    .ok_or_else(|| range.missing("\"20m\""))?;
                let radius = f64::from(rings) * range.0;
                let nodes = 1 + poisson(
                    density * PI * radius * radius,
                    Rng::new(stream(seed, run).next_u64()),
                );
                (Self::Rings { rings, density, radius, nodes }, "density")
            }
            Kind::Points => {
                let points;
                (points, layout) = Layout::read_points(&table, keys.coordinates, notes)?;
                (Self::Points { points, gateway_count }, "points")
            }
            Kind::Links => {
                let points;
                (points, layout) = Layout::read_links(&table, notes)?;
                (Self::Points { points, gateway_count }, "links")
            }
        };
        if !(2..=MAX_FAST_NODES).contains(&topology.nodes()) {
            let amount = if topology.nodes() < 2 { "too few" } else { "too many" };
            let problem = format!("makes {amount} nodes: there must be from 2 to {MAX_FAST_NODES}");
            return Err(table.get(size_key).error(problem));
        }
        if topology.gateways() >= topology.nodes() {
            return Err(table.get("gateway_count").must_be("less than the number of nodes"));
        }
        notes.extend(table.unused(format_args!("on a topology of kind {kind}")));
        Ok((topology, layout))
    }

    /// The number of nodes.
    pub fn nodes(&self) -> u32 {
        match *self {
            Self::Chain { hops, sources, ref branches, .. } => {
                hops + sources + branches.len() as u32
            }
            Self::Tree { depth, branching, .. } => (0..depth)
                .fold(1, |nodes: u32, _| nodes.saturating_mul(branching).saturating_add(1)),
            Self::Grid { rows, columns, .. } => rows * columns,
            Self::Random { nodes, .. } | Self::Rings { nodes, .. } => nodes,
            Self::Points { ref points, .. } => points.len() as u32,
        }
    }

    /// How many of the first nodes are gateways.
    pub fn gateways(&self) -> u32 {
        match *self {
            Self::Random { gateway_count, .. } | Self::Points { gateway_count, .. } => {
                gateway_count
            }
            _ => 1,
        }
    }

    /// What puts a node into a ring, on 802.15.4.
    pub(super) fn ring_rule(&self) -> Rings {
        if let Self::Rings { .. } = self { Rings::ByDistance } else { Rings::ByHops }
    }

    /// The nodes that nothing passes through on its way to a chain's far end or a tree's root.
    pub fn leaves(&self) -> Option<Range<u32>> {
        match *self {
            Self::Chain { hops, .. } => Some(0..self.nodes() - hops),
            Self::Tree { depth, branching, .. } => {
                Some(self.nodes() - branching.pow(depth)..self.nodes())
            }
            _ => None,
        }
    }

    /// Each node's position. A random topology depends on `seed` and `run` and on nothing else.
    pub fn positions(&self, seed: u32, run: u32) -> Vec<[f64; 2]> {
        self.positions_in(&Layout::default(), seed, run)
    }

    /// The same, in the rectangle of `layout` if it has one.
    pub(super) fn positions_in(&self, layout: &Layout, seed: u32, run: u32) -> Vec<[f64; 2]> {
        let nodes = 0..self.nodes();
        match *self {
            Self::Chain { hops, spacing, sources, ref branches } => {
                chain(hops, spacing.0, sources, branches)
            }
            Self::Tree { branching, spacing, .. } => tree(self.nodes(), branching, spacing.0),
            Self::Grid { columns, spacing, .. } => nodes
                .map(|n| [n % columns, n / columns].map(|at| f64::from(at) * spacing.0))
                .collect(),
            Self::Random { side, gateways, gateway_count, .. } => {
                let mut rng = stream(seed, run);
                let places = match gateways.and_then(Place::find) {
                    Some(Place::Edge) => &EDGES[..gateway_count as usize],
                    Some(_) => &[[0.5, 0.5]],
                    None => &[],
                };
                let place = |n: u32| {
                    places.get(n as usize).copied().unwrap_or_else(|| [rng.unit(), rng.unit()])
                };
                let [width, height] = layout.rectangle.unwrap_or([side; 2]);
                nodes.map(place).map(|[x, y]| [x * width.0, y * height.0]).collect()
            }
            Self::Rings { radius, .. } => {
                let mut rng = stream(seed, run);
                let place = |node| {
                    let (distance, (sin, cos)) =
                        (radius * rng.unit().sqrt(), (TAU * rng.unit()).sin_cos());
                    if node == 0 {
                        [0.0; 2]
                    } else {
                        [distance * cos, distance * sin].map(to_micrometre)
                    }
                };
                nodes.map(place).collect()
            }
            Self::Points { ref points, .. } => points.clone(),
        }
    }
}

fn stream(seed: u32, run: u32) -> Rng {
    Rng::new(Rng::new(u64::from(seed) << 32 | u64::from(run)).next_u64())
}

/// A Poisson count of at least one, or [`MAX_FAST_NODES`] if it is more.
fn poisson(mean: f64, mut rng: Rng) -> u32 {
    let arrivals = (0..MAX_FAST_NODES).scan(0.0, |time, _| {
        *time -= (1.0 - rng.unit()).ln();
        (*time < mean).then_some(())
    });
    (arrivals.count() as u32).max(1)
}

/// The sources share an arc of 60 degrees about the first relay, so they hear each other. A branch
/// lies to one side of its relay, and hears nothing else unless the range is 1.42 spacings.
fn chain(hops: u32, spacing: f64, sources: u32, branches: &[u32]) -> Vec<[f64; 2]> {
    let source = |n: u32| {
        let side = if n % 2 == 1 { 1.0 } else { -1.0 };
        let (sin, cos) =
            (side * TAU / 12.0 * f64::from(n.div_ceil(2)) / f64::from(sources / 2)).sin_cos();
        // A micrometre short, so that rounding cannot put it out of a range that equals the spacing.
        let radius = spacing - 1e-6;
        [spacing - radius * cos, radius * sin].map(to_micrometre)
    };
    let branch = |(at, &relay): (usize, &u32)| {
        let side = if branches[..at].contains(&relay) { -1.0 } else { 1.0 };
        [f64::from(relay) * spacing, side * spacing]
    };
    let on_line = |n: u32| [f64::from(n) * spacing, 0.0];
    let leaves = (1..sources).map(source).chain(branches.iter().enumerate().map(branch));
    [on_line(0)].into_iter().chain(leaves).chain((1..=hops).map(on_line)).collect()
}

fn branches(field: &Field<'_>, hops: u32) -> Result<Vec<u32>> {
    let mut relays = Vec::new();
    for item in field.list(MAX_FAST_NODES as usize)?.unwrap_or_default() {
        let relay = item.count(1..=hops)?.unwrap_or(1);
        if relays.iter().filter(|&&known| known == relay).count() == 2 {
            return Err(item.error("is a third branch at one relay, which has only two sides"));
        }
        relays.push(relay);
    }
    Ok(relays)
}

/// So that the last bit of a machine's sine cannot change a result.
fn to_micrometre(metres: f64) -> f64 {
    (metres * 1e6).round() / 1e6
}

/// Each node owns a sector of directions, which its children share. A child lies `spacing` from
/// its parent, in the middle direction of its own sector.
fn tree(nodes: u32, branching: u32, spacing: f64) -> Vec<[f64; 2]> {
    let mut placed = vec![([0.0, 0.0], 0.0, TAU)];
    for node in 0..nodes - 1 {
        let ([x, y], start, width) = placed[(node / branching) as usize];
        let width = width / f64::from(branching);
        let start = start + width * f64::from(node % branching);
        let (sin, cos) = (start + width / 2.0).sin_cos();
        placed.push(([x + spacing * cos, y + spacing * sin], start, width));
    }
    placed.iter().map(|(point, ..)| point.map(to_micrometre)).collect()
}

/// The side of a square as large as a random topology, and its rectangle if it is given as one.
fn area(
    table: &Table<'_>,
    keys: &Keys,
    notes: &mut Vec<String>,
) -> Result<(Length, Option<[Length; 2]>)> {
    let side = table.get("side");
    match (keys.width, keys.height) {
        (Some(width), Some(height)) => {
            let problem = "has no effect beside topology.width and topology.height";
            notes.extend(keys.side.map(|_| side.error(problem).to_string()));
            Ok((Length((width.0 * height.0).sqrt()), Some([width, height])))
        }
        (Some(_), None) => Err(table.get("height").missing("\"100m\"")),
        (None, Some(_)) => Err(table.get("width").missing("\"100m\"")),
        (None, None) => {
            let side =
                keys.side.ok_or_else(|| side.missing("\"100m\", or a width and a height"))?;
            Ok((side, None))
        }
    }
}
