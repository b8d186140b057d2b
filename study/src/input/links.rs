// SPDX-License-Identifier: GPL-2.0-or-later

//! Tables of who hears whom: CSV, NetJSON's `NetworkGraph`, and the JSON of meshnet-lab and of
//! Freifunk's maps.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde_json::Value as Json;

use super::headings::letters;
use super::rows::{Row, SEPARATORS, split};
use super::text::read_text_up_to;
use super::{Origin, shorten};
use crate::{Error, Result};

/// The largest table that is read.
pub const MAX_LINK_FILE_BYTES: u64 = 64 << 20;

const FROM: &[&str] = &["from", "source", "src", "sender", "tx"];
const TO: &[&str] = &["to", "target", "dst", "dest", "destination", "receiver", "rx"];
const DELIVERY: &[&str] = &["delivery", "deliveryratio", "pdr", "prr", "forward"];
const REVERSE: &[&str] = &["reverse", "reversedelivery", "backward"];
/// A link's type is that of a radio if it has one of these in it.
const RADIO_TYPES: [&str; 5] = ["wifi", "wireless", "radio", "wlan", "802.11"];

/// One direction of a radio link.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The sender's number.
    pub from: u32,
    /// The receiver's.
    pub to: u32,
    /// The share of the sender's frames that arrive. It is above 0, and at most 1.
    pub delivery: f64,
}

/// A network that is given by its links.
#[derive(Debug, Default, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkTable {
    /// Each node's id, by its number. Nodes are numbered as a JSON file lists them. In a CSV file
    /// they rise with their ids if those are all whole numbers, and else as they first appear.
    pub ids: Vec<String>,
    /// Each direction in which anything arrives, in the order of `from` and then `to`.
    pub links: Vec<Link>,
    /// The number of links of each type that is not a radio's, such as `vpn`.
    pub left_out: BTreeMap<String, usize>,
    /// What was left out or assumed. Each follows the name of the file in a sentence.
    pub notes: Vec<String>,
}

/// Reads the links among up to `max_nodes` nodes.
///
/// A link that gives one ratio has it both ways, unless the other way is listed too. Of several
/// links between two nodes, the best counts.
pub fn read_links(path: &Path, max_nodes: usize) -> Result<LinkTable> {
    let text = read_text_up_to(path, MAX_LINK_FILE_BYTES)?;
    let mut draft = Draft::new(path, max_nodes);
    if text.trim_start().starts_with('{') {
        let json = serde_json::from_str(&text).map_err(|error| {
            draft.error(Some(error.line()), format!("this is not JSON: {error}"))
        })?;
        draft.read_json(&json)?;
    } else {
        draft.read_csv(&text)?;
    }
    draft.finish()
}

/// A link as a file lists it.
struct Entry {
    ends: [String; 2],
    kind: String,
    delivery: f64,
    reverse: Option<f64>,
}

/// A table as it is being read.
struct Draft<'a> {
    path: &'a Path,
    max_nodes: usize,
    table: LinkTable,
    numbers: HashMap<String, u32>,
    /// The ratios that are stated for a direction, and those taken from the opposite one.
    stated: BTreeMap<(u32, u32), f64>,
    mirrored: BTreeMap<(u32, u32), f64>,
    loops: usize,
    repeats: usize,
}

impl<'a> Draft<'a> {
    fn new(path: &'a Path, max_nodes: usize) -> Self {
        let (table, numbers, stated, mirrored) = Default::default();
        Self { path, max_nodes, table, numbers, stated, mirrored, loops: 0, repeats: 0 }
    }

    fn error(&self, line: Option<usize>, problem: impl std::fmt::Display) -> Error {
        Origin::File(self.path.into(), line).error(problem)
    }

    /// The number of the node with this id, which is added if it is new.
    fn number(&mut self, id: &str) -> Result<u32> {
        if let Some(&known) = self.numbers.get(id) {
            return Ok(known);
        } else if self.table.ids.len() == self.max_nodes {
            let problem = format!("it has more than {} nodes, the limit", self.max_nodes);
            return Err(self.error(None, problem));
        }
        let number = self.table.ids.len() as u32;
        self.numbers.insert(id.into(), number);
        self.table.ids.push(id.into());
        Ok(number)
    }

    fn add(&mut self, Entry { ends, kind, delivery, reverse }: Entry) -> Result<()> {
        let (from, to) = (self.number(&ends[0])?, self.number(&ends[1])?);
        if !is_radio(&kind) {
            *self.table.left_out.entry(shorten(&kind.to_lowercase())).or_default() += 1;
            return Ok(());
        } else if from == to {
            self.loops += 1;
            return Ok(());
        }
        let keep_best = |ratios: &mut BTreeMap<_, f64>, ends, ratio: f64| {
            let known = ratios.get(&ends).copied();
            ratios.insert(ends, known.map_or(ratio, |known| known.max(ratio)));
            known.is_some_and(|known| known != ratio)
        };
        self.repeats += usize::from(keep_best(&mut self.stated, (from, to), delivery));
        let back = if reverse.is_some() { &mut self.stated } else { &mut self.mirrored };
        keep_best(back, (to, from), reverse.unwrap_or(delivery));
        Ok(())
    }

    fn finish(mut self) -> Result<LinkTable> {
        self.mirrored.retain(|_, ratio| *ratio > 0.0);
        let assumed = self.mirrored.keys().filter(|it| !self.stated.contains_key(it)).count();
        // Where other pairs are listed both ways, a missing way may have been meant as a dead one.
        let doubtful = if assumed < self.mirrored.len() { assumed } else { 0 };
        let mut ratios = std::mem::take(&mut self.mirrored);
        ratios.append(&mut self.stated);
        let live = ratios.into_iter().filter(|&(_, delivery)| delivery > 0.0);
        self.table.links = live.map(|((from, to), delivery)| Link { from, to, delivery }).collect();

        let types =
            self.table.left_out.iter().map(|(kind, count)| format!("{count} of type {kind}"));
        let types = types.collect::<Vec<_>>().join(", ");
        if self.table.links.is_empty() {
            let others = if types.is_empty() { types } else { format!(". Its links are {types}") };
            return Err(self.error(None, format!("it has no radio link that delivers{others}")));
        }
        let mut table = self.table;
        if !types.is_empty() {
            table
                .notes
                .push(format!("has links that are not radio links, and are left out: {types}"));
        }
        let counted = [
            (self.loops, "has links from a node to itself, which are left out"),
            (self.repeats, "has further links between the same nodes, of which the best counts"),
            (doubtful, "lists some links one way only, which get the same ratio the other way"),
        ];
        let counted = counted.into_iter().filter(|&(count, _)| count > 0);
        table.notes.extend(counted.map(|(count, what)| format!("{what}: {count} in all")));
        Ok(table)
    }

    fn read_csv(&mut self, text: &str) -> Result<()> {
        let found = SEPARATORS.into_iter().chain([b' ']).find_map(|separator| {
            let mut rows = split(text, separator).into_iter();
            let columns = rows.find_map(|row| Columns::named(row, separator))?;
            Some((columns, rows))
        });
        let Some((columns, rows)) = found else {
            let problem = "no links found. Give a heading with the columns from, to and delivery, \
                           or a NetJSON or meshnet-lab file";
            return Err(self.error(None, problem));
        };
        let mut entries = Vec::new();
        for row in rows.filter(|row| !row.is_comment() && !columns.is_no_link(row)) {
            entries.push(columns.entry(&row).map_err(|why| self.error(Some(row.line), why))?);
        }
        let ids = entries.iter().flat_map(|entry| &entry.ends);
        let numeric: Option<Vec<(u64, _)>> = ids.map(|id| Some((id.parse().ok()?, id))).collect();
        let mut numeric = numeric.unwrap_or_default();
        numeric.sort_unstable();
        numeric.into_iter().try_for_each(|(_, id)| self.number(id).map(drop))?;
        entries.into_iter().try_for_each(|entry| self.add(entry))
    }

    fn read_json(&mut self, json: &Json) -> Result<()> {
        let collection = get(json, &["collection"]).and_then(Json::as_array);
        let graphs = collection.map_or(std::slice::from_ref(json), Vec::as_slice).iter();
        let graphs = graphs.filter_map(|it| Some((it, get(it, &["links"])?.as_array()?)));
        let [(graph, links)] = graphs.collect::<Vec<_>>()[..] else {
            let problem = "it must have one list of links, each with a source and a target";
            return Err(self.error(None, problem));
        };
        let nodes = get(graph, &["nodes"]).and_then(Json::as_array).map_or(&[][..], Vec::as_slice);
        for (at, node) in nodes.iter().enumerate() {
            let id = get(node, &["id", "node_id"]).and_then(text_of);
            let id = id.ok_or_else(|| self.error(None, format!("nodes.{at} has no id")))?;
            self.number(&id)?;
        }
        let (mut by_cost, mut unmeasured) = (0, 0);
        for (at, link) in links.iter().enumerate() {
            let (entry, basis) =
                json_entry(link).map_err(|why| self.error(None, format!("links.{at} {why}")))?;
            by_cost += usize::from(basis == Basis::Cost);
            unmeasured += usize::from(basis == Basis::Nothing);
            self.add(entry)?;
        }
        let metric = get(graph, &["metric"]).and_then(text_of).filter(|it| !it.is_empty());
        if let Some(metric) = metric.filter(|it| by_cost > 0 && !letters(it).contains("etx")) {
            let metric = shorten(&metric);
            self.table.notes.push(format!("has the metric {metric}, whose costs are read as ETX"));
        }
        if unmeasured > 0 {
            let note = "has links with no quality, which are taken to lose nothing";
            self.table.notes.push(format!("{note}: {unmeasured} in all"));
        }
        Ok(())
    }
}

fn is_radio(kind: &str) -> bool {
    let kind = kind.to_lowercase().replace('-', "");
    kind.is_empty() || RADIO_TYPES.iter().any(|radio| kind.contains(radio))
}

/// Where a CSV file has what.
struct Columns {
    heading: Vec<String>,
    ends: [usize; 2],
    delivery: usize,
    reverse: Option<usize>,
    kind: Option<usize>,
}

impl Columns {
    fn named(row: Row, separator: u8) -> Option<Self> {
        let mut heading = row.cells;
        heading.retain(|cell| separator != b' ' || cell != "#");
        let names: Vec<_> = heading.iter().map(|cell| letters(cell)).collect();
        let find =
            |words: &[&str]| words.iter().find_map(|word| names.iter().position(|it| it == word));
        let (ends, delivery) = ([find(FROM)?, find(TO)?], find(DELIVERY)?);
        Some(Self { ends, delivery, reverse: find(REVERSE), kind: find(&["type"]), heading })
    }

    /// Whether it is the heading again, as where files were joined, or a spreadsheet's total.
    fn is_no_link(&self, row: &Row) -> bool {
        let lacks_end = self.ends.iter().any(|&end| row.cell(end).is_empty());
        row.cells == self.heading || (lacks_end && row.is_summary())
    }

    fn entry(&self, row: &Row) -> std::result::Result<Entry, String> {
        if row.cells.len() > self.heading.len() {
            let (cells, width) = (row.cells.len(), self.heading.len());
            return Err(format!("this row has {cells} values, but there are {width} columns"));
        }
        let ends = self.ends.map(|column| row.id(column).to_owned());
        if ends.iter().any(String::is_empty) {
            return Err("a link needs the ids of both its nodes".into());
        }
        let kind = self.kind.map_or("", |column| row.cell(column)).to_owned();
        if !is_radio(&kind) {
            return Ok(Entry { ends, kind, delivery: 0.0, reverse: None });
        }
        let ratio = |column: usize| {
            let (name, cell) = (&self.heading[column], row.cell(column));
            let whole = if name.contains('%') || cell.ends_with('%') { 100.0 } else { 1.0 };
            let number = cell.trim_end_matches(['%', ' ']).replace(',', ".").parse::<f64>();
            number.ok().map(|it| it / whole).filter(|it| (0.0..=1.0).contains(it)).ok_or_else(
                || {
                    let (name, cell) = (shorten(name), shorten(cell));
                    format!("{name} must be from 0 to 1, or a percentage such as 95%, not {cell:?}")
                },
            )
        };
        let reverse = self.reverse.filter(|&column| !row.cell(column).is_empty());
        Ok(Entry {
            ends,
            kind,
            delivery: ratio(self.delivery)?,
            reverse: reverse.map(ratio).transpose()?,
        })
    }
}

/// What a link's ratios were made from.
#[derive(PartialEq, Eq)]
enum Basis {
    Ratios,
    Cost,
    Nothing,
}

/// The first of `keys` that an object or its `properties` has, in any letter case.
fn get<'a>(json: &'a Json, keys: &[&str]) -> Option<&'a Json> {
    let find = |json: &'a Json, key: &str| {
        let mut entries = json.as_object()?.iter();
        entries.find(|(name, it)| name.eq_ignore_ascii_case(key) && !it.is_null()).map(|it| it.1)
    };
    keys.iter().find_map(|key| find(json, key).or_else(|| find(find(json, "properties")?, key)))
}

fn text_of(json: &Json) -> Option<String> {
    match json {
        Json::String(text) => Some(text.trim().into()),
        Json::Number(number) => Some(
            number
                .as_f64()
                .filter(|_| number.is_f64())
                .map_or_else(|| number.to_string(), |it| it.to_string()),
        ),
        _ => None,
    }
}

fn number_of(json: &Json) -> Option<f64> {
    json.as_f64().or_else(|| json.as_str()?.trim().parse().ok()).filter(|it| !it.is_nan())
}

fn json_entry(link: &Json) -> std::result::Result<(Entry, Basis), String> {
    let end = |key| get(link, &[key]).and_then(text_of).ok_or_else(|| format!("has no {key}"));
    let kind = get(link, &["type"]).and_then(text_of).unwrap_or_default();
    let mut entry =
        Entry { ends: [end("source")?, end("target")?], kind, delivery: 1.0, reverse: None };
    if !is_radio(&entry.kind) {
        return Ok((entry, Basis::Ratios));
    }
    let within = |keys: &[&str], range: std::ops::RangeInclusive<f64>, wanted: &str| {
        let given = keys.iter().find_map(|key| Some((key, get(link, &[key])?)));
        let read = given.map(|(key, json)| {
            let number = number_of(json).filter(|it| range.contains(it));
            number.ok_or_else(|| format!("has a {key} of {}, {wanted}", shorten(&json.to_string())))
        });
        read.transpose()
    };
    let ratio = |keys| within(keys, 0.0..=1.0, "but that must be from 0 to 1");
    // In OLSR, lq is the share that the source hears of the target, and nlq is the opposite.
    let forward = ratio(&["source_tq", "nlq", "neighbor_link_quality"])?;
    let backward = ratio(&["target_tq", "lq", "link_quality"])?;
    if let (Some(forward), Some(_)) = (forward, backward) {
        (entry.delivery, entry.reverse) = (forward, backward);
        return Ok((entry, Basis::Ratios));
    }
    let cost = within(&["cost"], 1.0..=f64::INFINITY, "but an ETX is at least 1")?;
    let (delivery, basis) = match (cost, forward.or(backward)) {
        (Some(cost), _) => (1.0 / cost.sqrt(), Basis::Cost),
        (None, Some(ratio)) => (ratio, Basis::Ratios),
        (None, None) => (1.0, Basis::Nothing),
    };
    Ok((Entry { delivery, ..entry }, basis))
}
