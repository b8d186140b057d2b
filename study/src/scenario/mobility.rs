// SPDX-License-Identifier: GPL-2.0-or-later

//! `[mobility]`: how the nodes move.

use multihop_core::settings::{Declared, Domain, Owner};
use multihop_core::{Rng, choices, settings};
use serde::Serialize;

use super::Scenario;
use super::limits::{MAX_FAST_NODES, MAX_LENGTH};
use super::topology::Topology;
use crate::input::units::{Speed, Time};
use crate::input::{ByHand, Field, Move, read_movements};
use crate::{Error, Result};

const SPEED: Domain = Domain::Speed(0.001, 1e4);

choices! {
    pub(super) enum Kind {
        None = "none",
        Waypoint = "waypoint",
        Moves = "moves",
    }
}

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// How the nodes move: not at all, between random waypoints within the topology's area, or as
        /// listed. Under `waypoint`, gateways that have been placed stay.
        kind: Option<Kind>, default_note("`moves` if any are listed, else `none`");
        /// The lowest speed.
        min_speed: Option<Speed>, within(SPEED), default_note("`1m/s`, or `max_speed` if that is less"),
            only(&["waypoint"]);
        /// The highest speed.
        max_speed: Speed = "20m/s", within(SPEED), only(&["waypoint"]);
        /// The rest at each waypoint.
        pause: Time = "0s", only(&["waypoint"]);
        /// An ns-2 movement file, as `setdest` and BonnMotion write it. It also places the nodes.
        file: ByHand, only(&["moves"]);
        /// In place of `file`, a list of `[node, seconds, x, y, speed]`.
        moves: ByHand, only(&["moves"]);
    }
}

/// The most turns of all nodes together.
pub const MAX_TURNS: usize = 200_000;

/// A node's position at each of its turns, by time in nanoseconds. In between it moves evenly.
pub type Way = Vec<(u64, [f64; 2])>;

/// How the nodes move.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[allow(missing_docs)] // The fields are the keys of the scenario reference.
pub enum Mobility {
    /// Not at all.
    None,
    /// By random waypoints. The gateways of a random topology stay.
    Waypoint { min_speed: Speed, max_speed: Speed, pause: Time },
    /// As listed.
    Moves { moves: Vec<Move> },
}

impl Mobility {
    /// Reads it, and from a movement file also where the nodes start.
    pub(super) fn read(
        field: &Field<'_>,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Option<Vec<[f64; 2]>>)> {
        let table = field.table_of(Keys::SETTINGS)?;
        let implied =
            if table.has("file") || table.has("moves") { Kind::Moves } else { Kind::None };
        let kind = table.read_only::<Keys>("kind")?.kind.unwrap_or(implied);
        let Keys { min_speed, max_speed, pause, .. } = table.read(&[kind.word()])?;
        let read = match kind {
            Kind::None => (Self::None, None),
            Kind::Waypoint => {
                let min_speed = min_speed.unwrap_or(Speed(max_speed.0.min(1.0)));
                if min_speed > max_speed {
                    return Err(table
                        .get("min_speed")
                        .must_be(format_args!("at most max_speed, {max_speed}")));
                }
                (Self::Waypoint { min_speed, max_speed, pause }, None)
            }
            Kind::Moves => read_moves(&table.get("file"), &table.get("moves"))?,
        };
        notes.extend(table.unused(format_args!("on a mobility of kind {kind}")));
        Ok(read)
    }
}

fn read_moves(file: &Field<'_>, inline: &Field<'_>) -> Result<(Mobility, Option<Vec<[f64; 2]>>)> {
    match (file.node(), inline.list(MAX_TURNS)?) {
        (Some(_), Some(_)) => Err(file.error("cannot be given with mobility.moves. Keep one")),
        (Some(node), None) => {
            let path = node.origin.resolve(file.text()?.unwrap_or_default());
            let within = |error: Error| file.error(format_args!("cannot be used: {error}"));
            let read = read_movements(&path, MAX_FAST_NODES, MAX_LENGTH.0).map_err(within)?;
            Ok((Mobility::Moves { moves: read.moves }, Some(read.starts)))
        }
        (None, Some(items)) => {
            let moves = items.iter().map(read_move).collect::<Result<_>>()?;
            Ok((Mobility::Moves { moves }, None))
        }
        (None, None) => Err(file.missing("\"nodes.ns_movements\"")),
    }
}

fn read_move(field: &Field<'_>) -> Result<Move> {
    let Ok(Some([node, time, x, y, speed])) = field.list(5).map(|it| <[_; 5]>::try_from(it?).ok())
    else {
        return Err(field.error("must be [node, seconds, x, y, metres a second]"));
    };
    let number =
        |field: Field<'_>, least| Ok(field.number(least..=MAX_LENGTH.0)?.unwrap_or_default());
    let node = node.count(0..=MAX_FAST_NODES - 1)?.unwrap_or_default();
    Ok((
        node,
        number(time, 0.0)?,
        number(x, -MAX_LENGTH.0)?,
        number(y, -MAX_LENGTH.0)?,
        number(speed, 0.0)?,
    ))
}

/// Has a node that is at the end of `way` head for `goal` from `time` on.
fn head_for(way: &mut Way, time: u64, goal: [f64; 2], speed: f64) {
    let (arrival, end) = way[way.len() - 1];
    let mut here = end;
    if arrival > time {
        let (start, from) = way[way.len() - 2];
        let share = (time - start) as f64 / (arrival - start) as f64;
        here = [0, 1].map(|axis| from[axis] + share * (end[axis] - from[axis]));
        way.pop();
    }
    way.extend((way[way.len() - 1].0 < time).then_some((time, here)));
    if speed > 0.0 && goal != here {
        // A trip is cut short where no run can last, so that its time stays one that ns-3 has.
        let seconds = (goal[0] - here[0]).hypot(goal[1] - here[1]) / speed;
        let share = (1e9 / seconds).min(1.0);
        let goal = if share < 1.0 {
            [0, 1].map(|axis| here[axis] + share * (goal[axis] - here[axis]))
        } else {
            goal
        };
        way.push((time + ((seconds * share * 1e9).round() as u64).max(1), goal));
    }
}

/// Each node's way from its place in `starts`, or what is wrong.
pub(super) fn ways(
    scenario: &Scenario,
    starts: &[[f64; 2]],
) -> std::result::Result<Vec<Way>, String> {
    let mut ways: Vec<Way> = starts.iter().map(|&start| vec![(0, start)]).collect();
    match &scenario.mobility {
        Mobility::None => {}
        Mobility::Moves { moves } => {
            let mut moves = moves.clone();
            moves.sort_by(|a, b| a.1.total_cmp(&b.1));
            for (node, seconds, x, y, speed) in moves {
                let way = ways
                    .get_mut(node as usize)
                    .ok_or_else(|| format!("moves node {node}, which the topology lacks"))?;
                head_for(way, (seconds * 1e9).round() as u64, [x, y], speed);
            }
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
