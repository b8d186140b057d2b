// SPDX-License-Identifier: GPL-2.0-or-later

//! Log-normal shadowing that is fixed for each pair of nodes.

use std::f64::consts::TAU;

use crate::Rng;

/// No pair's shadowing is more than so many deviations. That cuts off one pair in 16,000.
pub const MOST_DEVIATIONS: f64 = 4.0;

/// The gain between two nodes, in deviations. It is a normal draw that follows from the seed and the
/// pair alone, and is the same each way.
pub fn shadowing(seed: u64, a: u32, b: u32) -> f64 {
    let pair = u64::from(a.min(b)) << 32 | u64::from(a.max(b));
    let mut rng = Rng::new(Rng::new(seed).next_u64() ^ Rng::new(pair).next_u64());
    let radius = (-2.0 * (1.0 - rng.unit()).ln()).sqrt();
    (radius * (TAU * rng.unit()).cos()).clamp(-MOST_DEVIATIONS, MOST_DEVIATIONS)
}
