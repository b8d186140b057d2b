// SPDX-License-Identifier: GPL-2.0-or-later

//! The readers of release 0.1, whose results have no room for heights or jumps.

#![allow(deprecated)]

use std::path::Path;

use super::{Move, Origin, read_positions, read_trace};
use crate::Result;

/// Reads from 2 to `max` positions in metres, all at one height.
#[deprecated = "use `read_positions()`"]
pub fn read_points(path: &Path, max: usize) -> Result<Vec<[f64; 2]>> {
    flatten(&read_positions(path, max, None)?.points, path)
}

/// Where each node starts, and the moves in the file's order.
#[deprecated = "use `Trace`"]
#[derive(Debug, Default, Clone, PartialEq)]
pub struct Movements {
    /// In metres.
    pub starts: Vec<[f64; 2]>,
    /// See [`Move`].
    pub moves: Vec<Move>,
}

/// Reads the `setdest` statements of up to `max_nodes` nodes, whose coordinates are at most
/// `max_metres`.
#[deprecated = "use `read_trace()`"]
pub fn read_movements(path: &Path, max_nodes: u32, max_metres: f64) -> Result<Movements> {
    let trace = read_trace(path, max_nodes, max_metres)?;
    if !(trace.jumps.is_empty() && trace.waypoints.is_empty() && trace.absent.is_empty()) {
        let problem = "it must place every node, and then move them by setdest alone";
        return Err(Origin::File(path.into(), None).error(problem));
    }
    Ok(Movements { starts: flatten(&trace.starts, path)?, moves: trace.moves })
}

fn flatten(points: &[[f64; 3]], path: &Path) -> Result<Vec<[f64; 2]>> {
    if points.iter().any(|point| point[2] != points[0][2]) {
        return Err(Origin::File(path.into(), None).error("z must be the same for all nodes"));
    }
    Ok(points.iter().map(|&[x, y, _]| [x, y]).collect())
}
