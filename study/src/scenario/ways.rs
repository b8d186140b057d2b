// SPDX-License-Identifier: GPL-2.0-or-later

//! Each node's way: where it is at each of its turns.

use std::borrow::Cow;

use multihop_core::Rng;

use super::Scenario;
use super::mobility::Mobility;
use super::topology::Topology;
use crate::input::{Jump, Move, Waypoint};

/// The most turns of all nodes together between random waypoints, and the longest list of moves.
pub const MAX_TURNS: usize = 200_000;

/// A node's position at each of its turns, by time in nanoseconds. In between it moves evenly.
pub type Way = Vec<(u64, [f64; 2])>;

/// A way in two dimensions or in three.
type Turns<const N: usize> = Vec<(u64, [f64; N])>;

pub(super) fn nanos(seconds: f64) -> u64 {
    (seconds * 1e9).round() as u64
}

/// Stops a node at `time`, which is not before its last trip began, and returns where it then is.
fn halt<const N: usize>(way: &mut Turns<N>, time: u64) -> [f64; N] {
    let (arrival, end) = way[way.len() - 1];
    let mut here = end;
    if arrival > time {
        let (start, from) = way[way.len() - 2];
        let share = (time - start) as f64 / (arrival - start) as f64;
        here = std::array::from_fn(|axis| from[axis] + share * (end[axis] - from[axis]));
        way.pop();
    }
    way.extend((way[way.len() - 1].0 < time).then_some((time, here)));
    here
}

/// Has a node head for `place` from `time` on. It keeps its height.
fn head_for<const N: usize>(way: &mut Turns<N>, time: u64, place: [f64; 2], speed: f64) {
    let here = halt(way, time);
    let mut goal = here;
    goal[..2].copy_from_slice(&place);
    if speed > 0.0 && goal != here {
        // A trip is cut short where no run can last, so that its time stays one that ns-3 has.
        let seconds = (goal[0] - here[0]).hypot(goal[1] - here[1]) / speed;
        let share = (1e9 / seconds).min(1.0);
        if share < 1.0 {
            goal = std::array::from_fn(|axis| here[axis] + share * (goal[axis] - here[axis]));
        }
        way.push((time + nanos(seconds * share).max(1), goal));
    }
}

/// The waypoints that come to the same as these `moves` and `jumps`. A jump takes a nanosecond.
pub(super) fn as_waypoints(starts: &[[f64; 3]], moves: &[Move], jumps: &[Jump]) -> Vec<Waypoint> {
    // Each has its time and its place in the file.
    let moving = moves.iter().enumerate().map(|(at, it)| (nanos(it.1), 2 * at + 1, Ok(it)));
    let jumping = jumps.iter().map(|it| (nanos(it.time), 2 * it.after, Err(it)));
    let mut steps: Vec<_> = moving.chain(jumping).collect();
    steps.sort_by_key(|&(time, place, _)| (time, place));

    let mut ways: Vec<Turns<3>> = starts.iter().map(|&start| vec![(0, start)]).collect();
    let (mut landed, mut first) = (vec![0; ways.len()], vec![u64::MAX; ways.len()]);
    for (time, _, step) in steps {
        let node = step.map_or_else(|jump| jump.node, |it| it.0) as usize;
        first[node] = first[node].min(time);
        let (way, time) = (&mut ways[node], time.max(landed[node]));
        match step {
            Ok(&(_, _, x, y, speed)) => head_for(way, time, [x, y], speed),
            Err(jump) => {
                let mut place = halt(way, time);
                place[jump.axis] = jump.to;
                landed[node] = time + 1;
                way.push((time + 1, place));
            }
        }
    }
    let of_node = |((node, way), first): ((u32, Turns<3>), u64)| {
        let turns = way.into_iter().filter(move |&(time, _)| time >= first);
        turns.map(move |(time, [x, y, z])| (node, time as f64 / 1e9, x, y, z))
    };
    (0..).zip(ways).zip(first).flat_map(of_node).collect()
}

/// The rows in the order of time for each node. A file seldom needs sorting.
fn in_order(rows: &[Move], nodes: usize) -> Result<Cow<'_, [Move]>, String> {
    let (mut latest, mut is_sorted) = (vec![0.0; nodes], true);
    for &(node, time, ..) in rows {
        let latest = (latest.get_mut(node as usize))
            .ok_or_else(|| format!("moves node {node}, which the topology lacks"))?;
        is_sorted &= std::mem::replace(latest, time) <= time;
    }
    let mut rows = Cow::Borrowed(rows);
    if !is_sorted {
        rows.to_mut().sort_by(|a, b| a.1.total_cmp(&b.1));
    }
    Ok(rows)
}

/// Leads each node through its waypoints. It rests until the time of the first.
fn follow<const N: usize>(ways: &mut [Turns<N>], waypoints: &[Waypoint]) -> Result<(), String> {
    let mut has_begun = vec![false; ways.len()];
    for &(node, seconds, x, y, z) in in_order(waypoints, ways.len())?.iter() {
        let (way, time) = (&mut ways[node as usize], nanos(seconds));
        if !std::mem::replace(&mut has_begun[node as usize], true) {
            halt(way, time);
        }
        // A turn is made even where the place stays, so that the ways of all dimensions match.
        let place = std::array::from_fn(|axis| [x, y, z][axis]);
        way.push((time.max(way[way.len() - 1].0 + 1), place));
    }
    Ok(())
}

impl Scenario {
    /// Each node's z at each turn of its way, unless every node keeps its height.
    pub(crate) fn climbs(&self) -> Option<Vec<Vec<f64>>> {
        let (waypoints, height) = (&self.itinerary.waypoints, |node| self.layout.height(node));
        waypoints.iter().find(|it| it.4 != height(it.0 as usize))?;
        let start = |node| vec![(0, [0.0, 0.0, height(node)])];
        let mut ways: Vec<_> = (0..self.topology.nodes() as usize).map(start).collect();
        follow(&mut ways, waypoints).ok()?;
        Some(ways.iter().map(|way| way.iter().map(|(_, place)| place[2]).collect()).collect())
    }
}

/// Each node's way from its place in `starts`, or what is wrong.
pub(super) fn ways(scenario: &Scenario, starts: &[[f64; 2]]) -> Result<Vec<Way>, String> {
    let mut ways: Vec<Way> = starts.iter().map(|&start| vec![(0, start)]).collect();
    match &scenario.mobility {
        Mobility::None => {}
        Mobility::Moves { moves } => {
            for &(node, seconds, x, y, speed) in in_order(moves, ways.len())?.iter() {
                head_for(&mut ways[node as usize], nanos(seconds), [x, y], speed);
            }
            follow(&mut ways, &scenario.itinerary.waypoints)?;
        }
        Mobility::Waypoint { min_speed, max_speed, pause } => {
            let bound = |axis: usize, pick: fn(f64, f64) -> f64| {
                starts.iter().map(|it| it[axis]).reduce(pick).unwrap_or(0.0)
            };
            let (area, fixed) = match scenario.topology {
                Topology::Random { side, gateways, gateway_count, .. } => {
                    let sides = scenario.layout.rectangle.unwrap_or([side; 2]);
                    (sides.map(|side| (0.0, side.0)), gateways.map_or(0, |_| gateway_count))
                }
                _ => ([0, 1].map(|axis| (bound(axis, f64::min), bound(axis, f64::max))), 0),
            };
            let (mut seeds, mut turns) = (scenario.rng("mobility"), 0);
            for way in &mut ways[fixed as usize..] {
                // A stream for each node, so that a longer run only adds to its way.
                let (mut rng, mut time) = (Rng::new(seeds.next_u64()), 0);
                while time < scenario.end().nanos() {
                    let mut between = |(low, high): (f64, f64)| low + rng.unit() * (high - low);
                    let goal = area.map(&mut between);
                    head_for(way, time, goal, between((min_speed.0, max_speed.0)));
                    time = way[way.len() - 1].0 + pause.nanos();
                    turns += 1;
                    if turns > MAX_TURNS {
                        return Err(format!("makes more than {MAX_TURNS} turns, the limit"));
                    }
                }
            }
        }
    }
    Ok(ways)
}
