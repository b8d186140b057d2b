// SPDX-License-Identifier: GPL-2.0-or-later

//! What `[topology]` says beyond a [`Topology`]: the nodes' ids, heights and links, and a rectangle.

use serde_json::{Value as Json, json};

use super::limits::{MAX_FAST_NODES, MAX_LENGTH};
use super::link_table;
use super::topology::Topology;
use crate::Result;
use crate::input::units::Length;
use crate::input::{
    Coordinates, Field, Link, Positions, Table, Value, read_positions, shorten, suggestion,
};

/// The nodes' ids, heights and links, and the shape of a random topology.
#[derive(Debug, Default, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// Each node's id, or nothing if they have none.
    pub ids: Vec<String>,
    /// Each node's z at the start in metres, or nothing if all are 0.
    pub heights: Vec<f64>,
    /// The width and height of a random topology that has no `side` of its own. Its
    /// [`Topology::Random`] has the side of a square of the same area.
    pub rectangle: Option<[Length; 2]>,
    /// Who hears whom, if that is given in place of positions. Its [`Topology::Points`] are
    /// then a micrometre apart.
    pub links: Vec<Link>,
}

impl Layout {
    /// Splits `points` into their places on the plane and a layout with their heights.
    pub(super) fn of_points(points: &[[f64; 3]]) -> (Vec<[f64; 2]>, Self) {
        let is_flat = points.iter().all(|point| point[2] == 0.0);
        let heights = points.iter().map(|point| point[2]).filter(|_| !is_flat).collect();
        (points.iter().map(|&[x, y, _]| [x, y]).collect(), Self { heights, ..Self::default() })
    }

    /// Reads a topology of the kind `points`.
    pub(super) fn read_points(
        table: &Table<'_>,
        coordinates: Option<Coordinates>,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<[f64; 2]>, Self)> {
        let (inline, file) = (table.get("points"), table.get("file"));
        let (field, positions) = match (inline.list(MAX_FAST_NODES as usize)?, file.node()) {
            (Some(_), Some(_)) => {
                return Err(file.error("cannot be given with topology.points. Keep one"));
            }
            (Some(items), None) => {
                let points = items.iter().map(point).collect::<Result<_>>()?;
                (&inline, Positions::new(points, coordinates).map_err(|why| inline.error(why))?)
            }
            (None, Some(node)) => {
                let path = node.origin.resolve(file.text()?.unwrap_or_default());
                (
                    &file,
                    read_positions(&path, MAX_FAST_NODES as usize, coordinates)
                        .map_err(|it| file.unusable(it))?,
                )
            }
            (None, None) => {
                return Err(inline.missing("[[0, 0], [100, 0]], or file = \"nodes.csv\""));
            }
        };
        let is_far = |point: &[f64; 3]| point.iter().any(|at| at.abs() > MAX_LENGTH.0);
        if let Some(far) = positions.points.iter().position(is_far) {
            return Err(field.error(format_args!("puts node {far} beyond {MAX_LENGTH}")));
        }
        notes.extend(positions.notes.iter().map(|note| field.error(note).to_string()));
        let (points, layout) = Self::of_points(&positions.points);
        let ids = read_ids(&table.get("ids"), points.len())?.unwrap_or(positions.ids);
        Ok((points, Self { ids, ..layout }))
    }

    /// Reads a topology of the kind `links`.
    pub(super) fn read_links(
        table: &Table<'_>,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<[f64; 2]>, Self)> {
        let (links, known, nodes) = link_table::read(table, notes)?;
        let ids = read_ids(&table.get("ids"), nodes)?.unwrap_or(known);
        // ns-3's spectrum channel does not ask the loss model about two nodes at the very same place.
        let points = (0..nodes).map(|node| [1e-6 * node as f64, 0.0]).collect();
        Ok((points, Self { ids, links, ..Self::default() }))
    }

    /// A node's z at the start, in metres.
    pub fn height(&self, node: usize) -> f64 {
        self.heights.get(node).copied().unwrap_or(0.0)
    }

    /// The node whose id is written at `field`. It is `None` if no id is meant: for a number, and
    /// for any text if the nodes have no ids.
    pub(super) fn node_by_id(&self, field: &Field<'_>) -> Result<Option<u32>> {
        let Some(Value::Text(text)) = field.node().map(|node| &node.value) else { return Ok(None) };
        let is_number = |text: &str| text.trim().parse::<f64>().is_ok();
        let having = |same: fn(&str, &str) -> bool| -> Vec<u32> {
            (0..).zip(&self.ids).filter(|(_, id)| same(id, text.trim())).map(|it| it.0).collect()
        };
        let exact = having(|a, b| a == b);
        match if exact.is_empty() { having(str::eq_ignore_ascii_case) } else { exact }[..] {
            [node] => Ok(Some(node)),
            [first, second, ..] => Err(field.error(format_args!(
                "is the id of both node {first} and node {second}. Give one of those numbers"
            ))),
            [] if self.ids.is_empty() => Ok(None),
            [] if is_number(text) && !self.ids.iter().any(|id| is_number(id)) => Ok(None),
            [] => {
                let ids: Vec<_> = self.ids.iter().map(String::as_str).collect();
                let example = shorten(suggestion(text, &ids).unwrap_or(ids[0]));
                Err(field.must_be(format_args!(
                    "a node's id such as {example:?}, or its number without quotes"
                )))
            }
        }
    }

    /// The one of so many `nodes` whose number or id is written at `field`.
    pub(super) fn read_node(&self, field: &Field<'_>, nodes: u32) -> Result<Option<u32>> {
        self.node_by_id(field)?.map_or_else(|| field.count(0..=nodes - 1), |node| Ok(Some(node)))
    }

    /// A note if what is written at `field` is taken for a number or a word, but is also the id of
    /// a node other than `meant`.
    pub(super) fn doubt(&self, field: &Field<'_>, meant: Option<u32>) -> Option<String> {
        let (written, remedy) = match &field.node()?.value {
            Value::Integer(number) => (number.to_string(), "Put it in quotes"),
            Value::Text(text) => (text.trim().into(), "Give that number"),
            _ => return None,
        };
        let other = self.ids.iter().position(|id| *id == written)? as u32;
        let problem = format!(
            "is not taken for the id {:?}, which node {other} has. {remedy} to name that node",
            shorten(&written)
        );
        (Some(other) != meant).then(|| field.error(problem).to_string())
    }

    /// The table `[topology]` that reads back as `topology` with this layout.
    pub(super) fn to_json(&self, topology: &Topology) -> Json {
        let mut table = json!(topology);
        match (topology, self.rectangle) {
            _ if !self.links.is_empty() => {
                table = link_table::to_json(&self.links, topology.gateways())
            }
            (Topology::Points { points, .. }, _) => {
                table["coordinates"] = Coordinates::Metres.word().into();
                if !self.heights.is_empty() {
                    let point = |(node, &[x, y]): (_, &[f64; 2])| json!([x, y, self.height(node)]);
                    table["points"] = points.iter().enumerate().map(point).collect();
                }
            }
            (Topology::Random { .. }, Some([width, height])) => {
                table.as_object_mut().and_then(|table| table.shift_remove("side"));
                (table["width"], table["height"]) = (json!(width), json!(height));
            }
            _ => {}
        }
        if !self.ids.is_empty() {
            table["ids"] = json!(self.ids);
        }
        table
    }
}

/// The list of ids at `field`, which must have one for each of so many nodes.
fn read_ids(field: &Field<'_>, nodes: usize) -> Result<Option<Vec<String>>> {
    let Some(items) = field.list(MAX_FAST_NODES as usize)? else { return Ok(None) };
    if items.len() != nodes {
        return Err(field.error(format_args!("has {} ids for {nodes} nodes", items.len())));
    }
    let id = |item: &Field<'_>| match item.node().map(|node| &node.value) {
        Some(Value::Integer(number)) => Ok(number.to_string()),
        _ => Ok(item.text()?.unwrap_or_default().trim().into()),
    };
    items.iter().map(id).collect::<Result<_>>().map(Some)
}

fn point(field: &Field<'_>) -> Result<[f64; 3]> {
    let items = field.list(3).ok().flatten().filter(|items| items.len() >= 2);
    let items = items.ok_or_else(|| {
        field.error("must be a pair of coordinates in metres, as in [100, 0], or have z as a third")
    })?;
    let mut point = [0.0; 3];
    for (at, field) in point.iter_mut().zip(items) {
        *at = field.quantity(Length(-MAX_LENGTH.0)..=MAX_LENGTH)?.map_or(0.0, |metres| metres.0);
    }
    Ok(point)
}
