// SPDX-License-Identifier: GPL-2.0-or-later

//! A routing metric that prefers the route whose relays hear the least.

use multihop_core::dcf::Bandwidth;
use multihop_core::dsr::metric::{Metric, Probes, Shape, Value};

#[derive(Debug)]
pub(crate) struct Quiet;

impl Metric for Quiet {
    fn shape(&self) -> Shape {
        Shape { option: 12, width: 1, per_link: false, probes: Probes::None, needs_our_mac: true }
    }

    fn of_relay(&self, own: &Bandwidth, _: f64) -> Value {
        [own.busy as f32, 0.0]
    }
}
