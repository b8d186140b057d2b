// SPDX-License-Identifier: GPL-2.0-or-later

//! The readers of release 0.1, whose results have no room for heights.

use std::path::Path;

use super::{Origin, read_positions};
use crate::Result;

/// Reads from 2 to `max` positions in metres, all at one height.
#[deprecated = "use `read_positions()`"]
pub fn read_points(path: &Path, max: usize) -> Result<Vec<[f64; 2]>> {
    flatten(&read_positions(path, max, None)?.points, path)
}

fn flatten(points: &[[f64; 3]], path: &Path) -> Result<Vec<[f64; 2]>> {
    if points.iter().any(|point| point[2] != points[0][2]) {
        return Err(Origin::File(path.into(), None).error("z must be the same for all nodes"));
    }
    Ok(points.iter().map(|&[x, y, _]| [x, y]).collect())
}
