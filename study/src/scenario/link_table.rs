// SPDX-License-Identifier: GPL-2.0-or-later

//! A topology of the kind `links`: who hears whom, and how well.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::limits::MAX_FAST_NODES;
use crate::Result;
use crate::input::{Field, Link, Table, read_links};

/// The most pairs of nodes that have a link. A result lists them all.
pub const MAX_LISTED_LINKS: usize = 25_000;

/// Reads the links from `[topology]`. It also returns the ids in their file, and the number of nodes.
pub(super) fn read(
    table: &Table<'_>,
    notes: &mut Vec<String>,
) -> Result<(Vec<Link>, Vec<String>, usize)> {
    let (inline, file, ids) = (table.get("links"), table.get("file"), table.get("ids"));
    Ok(match (inline.list(MAX_LISTED_LINKS)?, file.node()) {
        (Some(_), Some(_)) => {
            return Err(file.error("cannot be given with topology.links. Keep one"));
        }
        (Some(items), None) => {
            let links = listed(&items)?;
            let highest = links.iter().map(|it| it.from.max(it.to)).max();
            let highest = highest.ok_or_else(|| inline.error("has no link that delivers"))?;
            let named = ids.list(MAX_FAST_NODES as usize)?.map_or(0, |ids| ids.len());
            (links, Vec::new(), named.max(highest as usize + 1))
        }
        (None, Some(node)) => {
            let path = node.origin.resolve(file.text()?.unwrap_or_default());
            let read =
                read_links(&path, MAX_FAST_NODES as usize).map_err(|it| file.unusable(it))?;
            if pairs(&read.links).len() > MAX_LISTED_LINKS {
                return Err(
                    file.error(format_args!("has more than {MAX_LISTED_LINKS} links, the limit"))
                );
            }
            notes.extend(read.notes.iter().map(|note| file.error(note).to_string()));
            let nodes = read.ids.len();
            (read.links, read.ids, nodes)
        }
        (None, None) => return Err(file.missing("\"links.csv\", or links = [[0, 1, 0.9]]")),
    })
}

fn listed(items: &[Field<'_>]) -> Result<Vec<Link>> {
    let mut ratios = BTreeMap::new();
    for item in items {
        let parts = item.list(4).ok().flatten().filter(|parts| parts.len() >= 3);
        let parts = parts.ok_or_else(|| {
            item.error(
                "must be [from, to, delivery], with the delivery back as a fourth if it differs",
            )
        })?;
        let node =
            |at: usize| parts[at].count(0..=MAX_FAST_NODES - 1).map(Option::unwrap_or_default);
        let ratio = |at: usize| parts[at].number(0.0..=1.0).map(Option::unwrap_or_default);
        let (from, to) = (node(0)?, node(1)?);
        if from == to {
            return Err(item.error("links a node to itself"));
        } else if ratios.insert((from, to), ratio(2)?).is_some() {
            return Err(item.error(format_args!("is a second link between nodes {from} and {to}")));
        }
        ratios.insert((to, from), ratio(parts.len() - 1)?);
    }
    let live = ratios.into_iter().filter(|&(_, delivery)| delivery > 0.0);
    Ok(live.map(|((from, to), delivery)| Link { from, to, delivery }).collect())
}

/// For each pair with a link, the lower number first: the delivery ratio there, and back.
pub(super) fn pairs(links: &[Link]) -> BTreeMap<(u32, u32), [f64; 2]> {
    let mut pairs = BTreeMap::<_, [f64; 2]>::new();
    for &Link { from, to, delivery } in links {
        pairs.entry((from.min(to), from.max(to))).or_default()[usize::from(from > to)] = delivery;
    }
    pairs
}

/// The table `[topology]` that reads back as these links, but for the ids.
pub(super) fn to_json(links: &[Link], gateway_count: u32) -> Json {
    let listed = pairs(links).into_iter().map(|((a, b), [there, back])| json!([a, b, there, back]));
    json!({ "kind": "links", "links": listed.collect::<Json>(), "gateway_count": gateway_count })
}
