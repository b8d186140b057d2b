// SPDX-License-Identifier: GPL-2.0-or-later

//! `[mobility]`: how the nodes move.

use multihop_core::settings::{Declared, Domain, Owner};
use multihop_core::{choices, settings};
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::layout::Layout;
use super::limits::{MAX_FAST_NODES, MAX_LENGTH};
use super::topology::Topology;
use super::ways::MAX_TURNS;
pub(super) use super::ways::{Way, ways};
use super::{presence, traces};
use crate::Result;
use crate::input::units::{Speed, Time};
use crate::input::{ByHand, Field, MAX_SECONDS, Move, Stay, Table, Trace, Waypoint};

/// In seconds. A slow trip may end long after any run.
pub(super) const LATEST_WAYPOINT: f64 = 2e9;

const SPEED: Domain = Domain::Speed(0.001, 1e4);

choices! {
    pub(super) enum Kind {
        None = "none",
        Waypoint = "waypoint",
        Moves = "moves",
    }
}

choices! {
    /// When the radio of a node with moves comes on.
    #[non_exhaustive]
    pub enum Enter {
        /// At the start of the run.
        Start = "start",
        /// At the time of its first move or waypoint.
        FirstMove = "first-move",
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
        /// A [file of movements](files.md#movements) from ns-2, BonnMotion or SUMO. It also places the nodes.
        file: ByHand, only(&["moves"]);
        /// In place of `file`, a list of `[node, seconds, x, y, speed]`.
        moves: ByHand, only(&["moves"]);
        /// In place of `file`, a list of `[node, seconds, x, y, z]`. A node rests until its first, and
        /// then goes evenly from each to the next.
        waypoints: ByHand, only(&["moves"]);
        /// In place of `file`, the name that a result gives to a [large trace](files.md#large-traces).
        digest: ByHand, only(&["moves"]);
        /// Whether a node's radio is on from the start, or only from its first move or waypoint.
        enter: Enter = "start", only(&["moves"]);
        /// When radios are on: [SUMO's activity file](files.md#vehicles), or a list of
        /// `[node, seconds on, seconds off]`. The last may be left out. Other nodes are always on.
        activity: ByHand;
    }
}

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

/// What `[mobility]` says beyond a [`Mobility`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Itinerary {
    /// What the nodes follow in place of the moves of [`Mobility::Moves`].
    pub waypoints: Vec<Waypoint>,
    /// What names the moves or waypoints in a result, if they are too many to list.
    pub digest: Option<String>,
    /// When the radio of a node with moves comes on.
    pub enter: Enter,
    /// When the radios of the nodes in it are on.
    pub activity: Vec<Stay>,
}

impl Itinerary {
    /// The table `[mobility]` that reads back as `mobility` with this itinerary.
    pub(super) fn to_json(&self, mobility: &Mobility) -> Json {
        let mut table = match (mobility, &self.digest) {
            (Mobility::Moves { .. }, Some(digest)) => json!({ "kind": "moves", "digest": digest }),
            (Mobility::Moves { .. }, None) if !self.waypoints.is_empty() => {
                json!({ "kind": "moves", "waypoints": self.waypoints })
            }
            _ => json!(mobility),
        };
        if let Mobility::Moves { .. } = mobility {
            table["enter"] = self.enter.word().into();
        }
        if !self.activity.is_empty() {
            let stay = |&(node, start, stop): &Stay| match stop {
                Some(stop) => json!([node, start, stop]),
                None => json!([node, start]),
            };
            table["activity"] = self.activity.iter().map(stay).collect();
        }
        table
    }
}

/// `[mobility]`, as far as it can be read before the topology is known.
pub(super) struct Draft<'a> {
    table: Table<'a>,
    kind: Kind,
    keys: Keys,
    trace: Trace,
    digest: Option<String>,
}

impl<'a> Draft<'a> {
    pub(super) fn read(field: &Field<'a>, notes: &mut Vec<String>) -> Result<Self> {
        let table = field.table_of(Keys::SETTINGS)?;
        let has_moves = SOURCES.iter().any(|key| table.has(key));
        let implied = if has_moves { Kind::Moves } else { Kind::None };
        let kind = table.read_only::<Keys>("kind")?.kind.unwrap_or(implied);
        let keys = table.read(&[kind.word()])?;
        let (trace, digest) =
            if kind == Kind::Moves { read_trace(&table)? } else { Default::default() };
        notes.extend(trace.notes.iter().map(|note| field.within("file").error(note).to_string()));
        Ok(Self { table, kind, keys, trace, digest })
    }

    /// The nodes as its file places them. Beside a digest, the topology of the result does that.
    pub(super) fn placing(&self) -> Option<(Topology, Layout)> {
        let (points, layout) = Layout::of_points(&self.trace.starts);
        (!points.is_empty()).then_some((Topology::Points { points, gateway_count: 1 }, layout))
    }

    /// Reads the rest, for a run that lasts until `end`.
    pub(super) fn finish(
        self,
        (topology, layout): (&Topology, &Layout),
        end: Time,
        notes: &mut Vec<String>,
    ) -> Result<(Mobility, Itinerary)> {
        let Self { table, kind, keys, trace, digest } = self;
        let Keys { min_speed, max_speed, pause, enter, .. } = keys;
        let nodes = (topology.nodes(), layout);
        let mut activity = presence::read_stays(&table.get("activity"), nodes, notes)?;
        if activity.is_empty() && !(table.has("enter") && enter == Enter::Start) {
            let starts: Vec<_> = trace.starts.iter().map(|&[x, y, _]| [x, y]).collect();
            let note = presence::parked_cars(&trace.moves, &starts, enter, end);
            notes.extend(note.map(|note| table.place().within("file").error(note).to_string()));
        }
        activity.retain(|stay| trace.absent.binary_search(&stay.0).is_err());
        activity.extend(trace.absent.iter().map(|&node| (node, 0.0, Some(0.0))));
        let mobility = match kind {
            Kind::None => Mobility::None,
            Kind::Waypoint => {
                let min_speed = min_speed.unwrap_or(Speed(max_speed.0.min(1.0)));
                if min_speed > max_speed {
                    return Err(table
                        .get("min_speed")
                        .must_be(format_args!("at most max_speed, {max_speed}")));
                }
                Mobility::Waypoint { min_speed, max_speed, pause }
            }
            Kind::Moves => Mobility::Moves { moves: trace.moves },
        };
        notes.extend(table.unused(format_args!("on a mobility of kind {kind}")));
        Ok((mobility, Itinerary { waypoints: trace.waypoints, digest, enter, activity }))
    }
}

/// The keys that can give the moves.
const SOURCES: [&str; 4] = ["file", "moves", "waypoints", "digest"];

/// The moves or waypoints with their digest, from whichever key gives them.
fn read_trace(table: &Table<'_>) -> Result<(Trace, Option<String>)> {
    let [file, moves, waypoints, digest] = SOURCES.map(|key| table.get(key));
    match SOURCES.into_iter().filter(|key| table.has(key)).collect::<Vec<_>>()[..] {
        [] => return Err(file.missing("\"nodes.ns_movements\"")),
        [_] | ["file", "digest"] => {}
        [first, second, ..] => {
            let problem = format!("cannot be given with mobility.{second}. Keep one");
            return Err(table.get(first).error(problem));
        }
    }
    let wanted = digest.text()?.map(str::to_ascii_lowercase);
    if wanted.as_ref().is_some_and(|it| !traces::is_digest(it)) {
        return Err(digest.must_be("the 64 hexadecimal digits that a result gives"));
    }
    let loaded = match (file.node(), digest.node().zip(wanted.as_ref())) {
        (Some(node), _) => traces::load(&node.origin.resolve(file.text()?.unwrap_or_default()))
            .map_err(|error| file.unusable(error))?,
        (None, Some((node, wanted))) => traces::find(wanted, &node.origin.resolve("."))
            .map_err(|error| digest.unusable(error))?,
        (None, None) => {
            let moves = read_rows(&moves, "metres a second", [MAX_SECONDS, 0.0])?;
            let waypoints = read_rows(&waypoints, "z", [LATEST_WAYPOINT, -MAX_LENGTH.0])?;
            return Ok((Trace { moves, waypoints, ..Trace::default() }, None));
        }
    };
    if wanted.is_none() {
        return Ok((loaded.trace.clone(), loaded.digest.clone()));
    } else if loaded.digest != wanted {
        return Err(file.error("is not the trace that mobility.digest names"));
    }
    let (moves, waypoints) = (loaded.trace.moves.clone(), loaded.trace.waypoints.clone());
    Ok((Trace { moves, waypoints, ..Trace::default() }, wanted))
}

/// A list of moves or waypoints, up to the `latest` time. `last` says what ends a row, which is at
/// `least` so much.
fn read_rows(field: &Field<'_>, last: &str, [latest, least]: [f64; 2]) -> Result<Vec<Move>> {
    let row = |item: &Field<'_>| {
        let Ok(Some([node, time, x, y, end])) = item.list(5).map(|it| <[_; 5]>::try_from(it?).ok())
        else {
            return Err(item.error(format_args!("must be [node, seconds, x, y, {last}]")));
        };
        let number =
            |field: Field<'_>, least| Ok(field.number(least..=MAX_LENGTH.0)?.unwrap_or_default());
        Ok((
            node.count(0..=MAX_FAST_NODES - 1)?.unwrap_or_default(),
            time.number(0.0..=latest)?.unwrap_or_default(),
            number(x, -MAX_LENGTH.0)?,
            number(y, -MAX_LENGTH.0)?,
            number(end, least)?,
        ))
    };
    field.list(MAX_TURNS)?.unwrap_or_default().iter().map(row).collect()
}
