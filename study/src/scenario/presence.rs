// SPDX-License-Identifier: GPL-2.0-or-later

//! When each radio is on: by `mobility.activity`, `mobility.enter` and `[[failures]]`.

use std::collections::BTreeMap;

use super::layout::Layout;
use super::mobility::{Enter, Itinerary, Mobility};
use super::ways::nanos;
use super::{Network, Scenario};
use crate::Result;
use crate::input::units::Time;
use crate::input::{Field, MAX_SECONDS, MAX_SWITCHES, Move, Stay, Value, read_activity};

/// A radio going on or off.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Switch {
    /// Its node.
    pub node: u32,
    /// When, in nanoseconds from the start of the warm-up.
    pub at: u64,
    /// Whether it goes on.
    pub on: bool,
}

/// Reads `mobility.activity`, which is a file or a list.
pub(super) fn read_stays(
    field: &Field<'_>,
    (nodes, layout): (u32, &Layout),
    notes: &mut Vec<String>,
) -> Result<Vec<Stay>> {
    if let Some(node) = field.node()
        && let Value::Text(path) = &node.value
    {
        let (stays, remarks) =
            read_activity(&node.origin.resolve(path), nodes).map_err(|it| field.unusable(it))?;
        notes.extend(remarks.iter().map(|remark| field.error(remark).to_string()));
        return Ok(stays);
    }
    let stay = |item: &Field<'_>| {
        let parts = item.list(3).ok().flatten().filter(|parts| parts.len() >= 2);
        let parts = parts.ok_or_else(|| {
            item.error("must be [node, seconds on] or [node, seconds on, seconds off]")
        })?;
        let node = layout.read_node(&parts[0], nodes)?.unwrap_or_default();
        let start = parts[1].number(0.0..=MAX_SECONDS)?.unwrap_or_default();
        let stop = parts.get(2).map(|stop| stop.number(start..=MAX_SECONDS)).transpose()?;
        Ok((node, start, stop.flatten()))
    };
    field.list(2 * MAX_SWITCHES)?.unwrap_or_default().iter().map(stay).collect()
}

/// The first and the last of each node's rows in time, and how many it has.
fn spans(rows: &[Move]) -> BTreeMap<u32, (Move, f64, usize)> {
    let mut spans = BTreeMap::new();
    for &row in rows {
        let (first, last, count) = spans.entry(row.0).or_insert((row, row.1, 0));
        *first = if row.1 < first.1 { row } else { *first };
        (*last, *count) = (row.1.max(*last), *count + 1);
    }
    spans
}

/// What to tell of moves that look like SUMO's, in which a vehicle's first move is to the place
/// where it already is, and it has one for each step until it leaves.
pub(super) fn parked_cars(
    moves: &[Move],
    starts: &[[f64; 2]],
    enter: Enter,
    end: Time,
) -> Option<String> {
    let spans = spans(moves);
    let stays_put = |&(node, _, x, y, _): &Move| starts.get(node as usize) == Some(&[x, y]);
    let cars = || spans.values().filter(|(first, ..)| stays_put(first));
    if 2 * cars().count() <= spans.len() {
        return None;
    }
    let mut late = cars().filter(|(first, ..)| first.1 > 0.0 && enter == Enter::Start);
    if let Some(&((node, time, ..), ..)) = late.next() {
        return Some(format!(
            "looks like SUMO's vehicles, {} of which enter late, as node {node} does at {time} s. \
             Until then they are parked with their radios on, and can relay. Give mobility.activity, \
             or set mobility.enter to \"first-move\" or \"start\"",
            1 + late.count()
        ));
    }
    // setdest has every node begin with a pause, but it does not write a move for each second.
    let until = moves.iter().map(|it| it.1).fold(0.0, f64::max).min(end.0.as_secs_f64());
    let is_stepped =
        |first: f64, last: f64, count: usize| count > 2 && last - first <= count as f64;
    let mut early =
        cars().filter(|&&(first, last, count)| last < until && is_stepped(first.1, last, count));
    let &((node, ..), time, _) = early.next()?;
    Some(format!(
        "looks like SUMO's vehicles, {} of which leave early, as node {node} does at {time} s. After \
         that they are parked with their radios on, and can relay. Give mobility.activity",
        1 + early.count()
    ))
}

impl Scenario {
    /// Each time that a radio goes off or on again. All are on until their first switch.
    pub fn switches(&self, network: &Network) -> Vec<Switch> {
        let Itinerary { waypoints, enter, activity, .. } = &self.itinerary;
        let mut outages = BTreeMap::<u32, Vec<(u64, u64)>>::new();
        for (at, failure) in self.failures.iter().enumerate() {
            let until = self.recoveries.get(at).copied().flatten().map_or(u64::MAX, Time::nanos);
            if let Some(node) = failure.node(network) {
                outages.entry(node).or_default().push((failure.at.nanos(), until));
            }
        }
        if let (Mobility::Moves { moves }, Enter::FirstMove) = (&self.mobility, enter) {
            for (node, (first, ..)) in spans(moves).into_iter().chain(spans(waypoints)) {
                outages.entry(node).or_default().push((0, nanos(first.1)));
            }
        }
        let mut stays = BTreeMap::<u32, Vec<_>>::new();
        for &(node, start, stop) in activity {
            stays.entry(node).or_default().push((nanos(start), stop.map_or(u64::MAX, nanos)));
        }
        for (node, stays) in stays {
            let edges = [vec![0], merged(stays).concat(), vec![u64::MAX]].concat();
            outages.entry(node).or_default().extend(edges.chunks(2).map(|it| (it[0], it[1])));
        }
        let of_node = |(node, outages)| {
            let times =
                merged(outages).into_iter().flat_map(|[off, on]| [(off, false), (on, true)]);
            times.filter(|&(at, _)| at < u64::MAX).map(move |(at, on)| Switch { node, at, on })
        };
        outages.into_iter().flat_map(of_node).collect()
    }
}

/// The same times, as spans that are in order, apart from each other and not empty.
fn merged(mut spans: Vec<(u64, u64)>) -> Vec<[u64; 2]> {
    spans.sort_unstable();
    let mut merged = Vec::<[u64; 2]>::new();
    for (start, end) in spans.into_iter().filter(|(start, end)| start < end) {
        match merged.last_mut() {
            Some([_, last]) if start <= *last => *last = end.max(*last),
            _ => merged.push([start, end]),
        }
    }
    merged
}
