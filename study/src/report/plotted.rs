// SPDX-License-Identifier: GPL-2.0-or-later

//! The metrics that get a figure, and a column in the page's table.

use super::Data;

/// One of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Plotted<'a> {
    pub(super) key: &'a str,
    /// What the report calls it.
    pub(super) name: &'a str,
    /// `bps`, `s`, `share`, or nothing.
    pub(super) base_unit: &'a str,
}

pub(super) const THROUGHPUT: Plotted<'_> =
    Plotted { key: "throughput_bps", name: "Throughput", base_unit: "bps" };
pub(super) const DELAY: Plotted<'_> =
    Plotted { key: "delay_mean_s", name: "Mean delay", base_unit: "s" };
const DELIVERY: Plotted<'_> =
    Plotted { key: "delivery_ratio", name: "Packets delivered", base_unit: "share" };

/// The study's own metrics, and then the standard ones.
pub(super) fn plotted(data: &Data) -> Vec<Plotted<'_>> {
    let own = data.grid().view.metrics.iter().zip(data.own_details());
    let own = own.map(|(metric, detail)| Plotted {
        key: &metric.key,
        name: &metric.name,
        base_unit: detail.unit(),
    });
    own.chain([THROUGHPUT, DELAY, DELIVERY]).collect()
}
