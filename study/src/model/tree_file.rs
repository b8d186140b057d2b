// SPDX-License-Identifier: GPL-2.0-or-later

//! The tree that the estimator reduces, with the names that its user gave.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

use multihop_core::multichannel::estimator::Node;

use super::offered_rate;
use crate::input::units::BitRate;
use crate::input::{Origin, Row, read_rows, shorten};
use crate::{Error, Result};

/// The most nodes in a file.
const MAX_NODES: usize = 100_000;

#[derive(Debug, Default)]
pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    pub(super) names: Vec<String>,
    /// Where each node is written, if in a file.
    origins: Vec<Origin>,
}

impl Tree {
    /// One of the thesis's networks, under its names. Its sources take the `rates` in turn.
    pub(super) fn chain(hops: u32, sources: u32, branch: Option<u32>, rates: &[BitRate]) -> Self {
        let mut tree = Self::default();
        let mut add = |name, relay: Option<u32>, load| {
            tree.nodes.push(Node { parent: relay.map(|relay| (hops - relay) as usize), load });
            tree.names.push(name);
        };
        add("BN".into(), None, None);
        (1..hops).rev().for_each(|relay| add(format!("RN{relay}"), Some(relay + 1), None));
        for (source, rate) in (1..=sources).zip(rates.iter().cycle()) {
            let relay = branch.filter(|_| source == sources).unwrap_or(1);
            add(format!("LH{source}"), Some(relay), Some(rate.0));
        }
        tree
    }

    /// Reads a node to a row. The sink has no parent, and needs no row. A leaf with no rate gets
    /// `rate`.
    pub(super) fn read(path: &Path, rate: Option<BitRate>) -> Result<Self> {
        let at = |line| Origin::File(path.into(), line);
        let Some((heading, rows)) = read_rows(path, &["node", "parent"])? else {
            return Err(at(None).error("no heading found. It is: node,parent,rate"));
        };
        if !(1..=MAX_NODES).contains(&rows.len()) {
            let count = rows.len();
            return Err(at(None).error(format_args!("{count} nodes; give from 1 to {MAX_NODES}")));
        }
        let column = |name: &str| heading.cells.iter().position(|cell| cell == name);
        let cell = |row: &Row, column: Option<usize>| {
            column.and_then(|column| row.cells.get(column)).filter(|it| !it.is_empty()).cloned()
        };
        // The heading may give the unit, as in "rate (kbps)".
        let rates = heading.cells.iter().position(|cell| cell.starts_with("rate"));
        let unit = rates.map_or("", |rates| {
            heading.cells[rates]["rate".len()..].trim_matches(|c: char| !c.is_alphanumeric())
        });

        let (mut tree, mut node_by_name) = (Self::default(), HashMap::new());
        let mut add = |tree: &mut Self, name: String, row: &Row| {
            *node_by_name.entry(name.to_lowercase()).or_insert_with(|| {
                tree.nodes.push(Node { parent: None, load: None });
                tree.names.push(name);
                tree.origins.push(at(Some(row.line)));
                tree.nodes.len() - 1
            })
        };
        for (node, row) in rows.iter().enumerate() {
            let refuse = |problem: &str| at(Some(row.line)).error(problem);
            let name = cell(row, column("node")).ok_or_else(|| refuse("the node has no name"))?;
            if row.cells.len() > heading.cells.len() {
                return Err(refuse("too many cells. Put quotes around one that has a comma"));
            } else if add(&mut tree, name, row) != node {
                return Err(refuse("this node has a row already"));
            }
            if let Some(text) = cell(row, rates) {
                let load = read_rate(&text, unit).map_err(|why| {
                    tree.error(
                        node,
                        format_args!("cannot have the rate {:?}: {why}", shorten(&text)),
                    )
                })?;
                tree.nodes[node].load = Some(load.0);
            }
        }
        let mut is_leaf = vec![true; rows.len()];
        for (node, row) in rows.iter().enumerate() {
            let parent = cell(row, column("parent")).map(|name| add(&mut tree, name, row));
            tree.nodes[node].parent = parent;
            if let Some(leaf) = parent.and_then(|parent| is_leaf.get_mut(parent)) {
                *leaf = false;
            }
        }
        for (node, is_leaf) in tree.nodes.iter_mut().zip(is_leaf) {
            // A spreadsheet may well have 0 for a relay.
            node.load = match is_leaf {
                true => node.load.or(rate.map(|rate| rate.0)),
                false => node.load.filter(|&load| load > 0.0),
            };
        }
        Ok(tree)
    }

    /// An error about a node. `problem` follows its name.
    pub(super) fn error(&self, node: usize, problem: impl Display) -> Error {
        let text = format!("{:?} {problem}", shorten(&self.names[node]));
        self.origins.get(node).map_or(Error::Input(text.clone()), |origin| origin.error(text))
    }
}

fn read_rate(text: &str, unit: &str) -> std::result::Result<BitRate, String> {
    // "1,250" could be either 1250 or 1.25, so it stays as it is and is refused.
    let text = match text.split_once(',') {
        Some((whole, part)) if part.chars().take_while(char::is_ascii_digit).count() != 3 => {
            format!("{whole}.{part}")
        }
        _ => text.to_owned(),
    };
    let bare = text.ends_with(|c: char| c.is_ascii_digit());
    offered_rate(&if bare { text + unit } else { text })
}
