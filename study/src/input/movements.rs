// SPDX-License-Identifier: GPL-2.0-or-later

//! Files of movements, in the format of ns-2 or of BonnMotion.

use std::path::Path;

use super::Origin;
use super::lines::for_each_line;
use super::tcl::{self, MAX_SECONDS, Nodes, Parsed, Skipped};
use crate::Result;

/// The most moves, jumps and waypoints in a file.
pub const MAX_MOVES: usize = 10_000_000;

/// A node, a time in seconds, where it then heads in metres, and its speed in metres a second.
pub type Move = (u32, f64, f64, f64, f64);

/// A node, a time in seconds, and its x, y and z at that time in metres.
pub type Waypoint = (u32, f64, f64, f64, f64);

/// A sudden change of one of a node's coordinates, which also stops the node.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Jump {
    /// The node.
    pub node: u32,
    /// When, in seconds.
    pub time: f64,
    /// 0 for x, 1 for y and 2 for z.
    pub axis: usize,
    /// The new coordinate in metres.
    pub to: f64,
    /// How many moves come before it in the file.
    pub after: usize,
}

/// What a file of movements says, in the file's order.
#[derive(Debug, Default, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// Where each node starts, in metres.
    pub starts: Vec<[f64; 3]>,
    /// ns-2's `setdest` statements.
    pub moves: Vec<Move>,
    /// ns-2's timed `set` statements.
    pub jumps: Vec<Jump>,
    /// BonnMotion's waypoints.
    pub waypoints: Vec<Waypoint>,
    /// The nodes below the highest that the file never names.
    pub absent: Vec<u32>,
    /// What was left out or assumed. Each follows the name of the file in a sentence.
    pub notes: Vec<String>,
}

/// Reads the movements of up to `max_nodes` nodes, whose coordinates are at most `max_metres`.
pub fn read_trace(path: &Path, max_nodes: u32, max_metres: f64) -> Result<Trace> {
    read_up_to(path, max_nodes, max_metres, MAX_MOVES)
}

fn read_up_to(path: &Path, max_nodes: u32, max_metres: f64, max_moves: usize) -> Result<Trace> {
    let mut reader = Reader {
        trace: Trace::default(),
        given: Vec::new(),
        nodes: Nodes::up_to(max_nodes),
        skipped: Skipped::default(),
        has_z: false,
        max_nodes,
        max_metres,
        max_moves,
    };
    for_each_line(path, |line, number| reader.take(line, number))?;
    let Reader { mut trace, given, skipped, .. } = reader;
    if trace.starts.len() < 2 {
        return Err(Origin::File(path.into(), None).error(
            "it must place at least two nodes: as in $node_(0) set X_ 150.0, or with a row of time, \
             x and y for each, as BonnMotion does",
        ));
    }
    let nodes_where = |test: fn(&Option<[bool; 2]>) -> bool| -> Vec<u32> {
        (0..).zip(&given).filter(|(_, it)| test(it)).map(|(node, _)| node).collect()
    };
    trace.absent = nodes_where(Option::is_none);
    let unplaced = nodes_where(|it| it.is_some_and(|it| it != [true; 2]));
    for (nodes, fault, outcome) in [
        (&trace.absent, "never names", "Their radios stay off"),
        (&unplaced, "gives no X_ or no Y_ at the start for", "What is missing is 0, as in ns-3"),
    ] {
        let note = |first| format!("{fault} {} of its nodes, such as node {first}", nodes.len());
        trace.notes.extend(nodes.first().map(|first| format!("{}. {outcome}", note(first))));
    }
    trace.notes.extend(skipped.note());
    Ok(trace)
}

struct Reader {
    trace: Trace,
    /// For each node that has been named, whether it has an x and a y to start from.
    given: Vec<Option<[bool; 2]>>,
    nodes: Nodes,
    skipped: Skipped,
    /// Whether BonnMotion has marked the file as having three dimensions.
    has_z: bool,
    max_nodes: u32,
    max_metres: f64,
    max_moves: usize,
}

impl Reader {
    fn take(&mut self, line: &str, number: usize) -> Parsed<()> {
        // Nearly all that setdest writes is its shortest paths.
        if line.contains("$god_ set-dist") {
            return Ok(());
        }
        let line = line.trim();
        let is_number = |word: &str| word.parse::<f64>().is_ok();
        let is_in_rows = !self.trace.waypoints.is_empty();
        if line.starts_with('#') || line.is_empty() {
            self.has_z |= line.trim_start_matches(['#', ' ']).eq_ignore_ascii_case("3d");
            Ok(())
        } else if is_in_rows
            || (self.given.is_empty() && line.split_whitespace().take(3).all(is_number))
        {
            self.take_row(line.split('#').next().unwrap_or_default())
        } else {
            tcl::statements(line, |time, words| self.take_statement(time, words, number))
        }
    }

    fn coordinate(&self, word: &str) -> Parsed<f64> {
        tcl::number(word, -self.max_metres, self.max_metres, "a coordinate")
    }

    fn check_count(&self) -> Parsed<()> {
        let Trace { moves, jumps, waypoints, .. } = &self.trace;
        match moves.len() + jumps.len() + waypoints.len() > self.max_moves {
            true => Err(format!("this is more than {} moves, the limit", self.max_moves)),
            false => Ok(()),
        }
    }

    /// The number of a node that a statement names.
    fn node(&mut self, word: &str) -> Parsed<u32> {
        let node = self.nodes.number(word)?;
        let count = self.given.len().max(node as usize + 1);
        self.given.resize(count, None);
        self.trace.starts.resize(count, [0.0; 3]);
        self.given[node as usize].get_or_insert_default();
        Ok(node)
    }

    fn take_statement(&mut self, time: Option<f64>, words: &[&str], line: usize) -> Parsed<()> {
        let axis = |word: &str| ["x_", "y_", "z_"].iter().position(|axis| *axis == word);
        match (time, words) {
            (_, [name, ..]) if name.starts_with("$god") => {}
            (time, &[name, "set", word, value]) if axis(word).is_some() => {
                let (node, axis) = (self.node(name)?, axis(word).unwrap_or_default());
                let to = self.coordinate(value)?;
                if let Some(time) = time.filter(|&time| time > 0.0) {
                    let after = self.trace.moves.len();
                    self.trace.jumps.push(Jump { node, time, axis, to, after });
                } else {
                    self.trace.starts[node as usize][axis] = to;
                    let given = self.given[node as usize].get_or_insert_default();
                    given.get_mut(axis).into_iter().for_each(|given| *given = true);
                }
            }
            (Some(time), &[name, "setdest", x, y, speed]) => {
                let (node, x, y) = (self.node(name)?, self.coordinate(x)?, self.coordinate(y)?);
                let speed = tcl::number(speed, 0.0, self.max_metres, "a speed")?;
                self.trace.moves.push((node, time, x, y, speed));
            }
            (_, words) => {
                let is_tcl = words.iter().any(|word| word.starts_with('$'));
                let moves = |word: &&str| word.starts_with("setd") || axis(word).is_some();
                // A title can only be at the top.
                let is_stray = !is_tcl && !self.given.is_empty() && words.first() != Some(&"set");
                if (is_tcl && words.iter().any(moves)) || (is_stray && time.is_none()) {
                    return Err("this is neither a position nor a timed setdest".into());
                }
                self.skipped.add(line, words);
            }
        }
        self.check_count()
    }

    /// Takes one node's waypoints, as BonnMotion writes them.
    fn take_row(&mut self, row: &str) -> Parsed<()> {
        let node = self.given.len() as u32;
        if node == self.max_nodes {
            return Err(format!("this is more than {node} nodes, the limit"));
        }
        let form = if self.has_z {
            "Each waypoint is a time, x, y and z"
        } else {
            "Each waypoint is a time, x and y, unless the file begins with #3D"
        };
        let (mut words, mut last) = (row.split_whitespace(), 0.0);
        while let Some(time) = words.next() {
            let time = tcl::number(time, 0.0, MAX_SECONDS, "a time")?;
            if time < std::mem::replace(&mut last, time) {
                return Err(format!("the time falls to {time}. {form}"));
            }
            let mut place = [0.0; 3];
            for at in &mut place[..2 + usize::from(self.has_z)] {
                let word = words.next().ok_or_else(|| format!("the row ends too soon. {form}"))?;
                *at = self.coordinate(word)?;
            }
            if self.given.len() == node as usize {
                self.given.push(Some([true; 2]));
                self.trace.starts.push(place);
            }
            self.trace.waypoints.push((node, time, place[0], place[1], place[2]));
            self.check_count()?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_move_beyond_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let statements =
            "$ns_ at 1 \"$node_(1) setdest 1 1 1\"\n$ns_ at 2 \"$node_(1) set X_ 1\"\n";
        for text in [statements.repeat(2), "0 0 0 1 0 0\n0 5 5 1 5 5\n".into()] {
            std::fs::write(&file, text).unwrap();
            let read =
                |most| super::read_up_to(file.path(), 9, 9.0, most).map_err(|it| it.to_string());
            assert!(read(4).is_ok() && read(3).is_err_and(|it| it.contains("more than 3 moves")));
        }
    }
}
