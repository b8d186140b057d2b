// SPDX-License-Identifier: GPL-2.0-or-later

//! A route's values, as they are gathered, joined and cut.

use std::cmp::Ordering;
use std::ops::Range;

use super::extras::Measured;
use super::metric::{Metric, Probes, Shape, Value};
use super::wire::{MAX_HOPS, MAX_NUMBERS, MetricOption};

#[derive(Debug, Default, Clone)]
pub(super) struct Cost {
    /// One for each link if the metric keeps those, and otherwise one for the whole route.
    pub(super) values: Vec<Value>,
    pub(super) measured: Measured,
}

/// What one link or one relay adds to a route.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub(super) value: Value,
    pub(super) measured: Measured,
}

/// What a route's value can be trusted for, from the most to the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trust {
    Full,
    /// Only broadcasts are known to cross its links.
    Untried,
    Unmeasured,
}

/// A route's place in the order of preference. The least is the best.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rank {
    trust: Trust,
    value: [f32; 2],
    hops: usize,
}

impl Rank {
    pub(super) fn cmp(&self, other: &Self) -> Ordering {
        self.cmp_value(other).then(self.hops.cmp(&other.hops))
    }

    /// Without regard to the hops, unless they are the metric.
    pub(super) fn cmp_value(&self, other: &Self) -> Ordering {
        let by_value = self.value.partial_cmp(&other.value).unwrap_or(Ordering::Equal);
        self.trust.cmp(&other.trust).then(by_value)
    }

    /// Behind every route that has carried a unicast packet.
    pub(super) fn untried(self) -> Self {
        Self { trust: self.trust.max(Trust::Untried), ..self }
    }
}

#[derive(Debug)]
pub(super) struct Costs {
    pub(super) metric: Box<dyn Metric>,
    pub(super) shape: Shape,
}

impl Costs {
    pub(super) fn new(metric: Box<dyn Metric>) -> Self {
        Self { shape: metric.shape(), metric }
    }

    /// Whether the metric is more than a count of hops.
    pub(super) fn has_values(&self) -> bool {
        self.shape.width > 0
    }

    pub(super) fn has_probes(&self) -> bool {
        self.shape.probes != Probes::None
    }

    /// Whether any part of a route has a cost of its own, and not just that of the whole.
    pub(super) fn knows_parts(&self) -> bool {
        !self.has_values() || self.shape.per_link
    }

    /// The most hops whose values fit into an option.
    pub(super) fn max_hops(&self) -> usize {
        let Shape { width, per_link, .. } = self.shape;
        if per_link { MAX_HOPS.min(MAX_NUMBERS / width.max(1)) } else { MAX_HOPS }
    }

    /// That of no hops.
    pub(super) fn empty(&self) -> Cost {
        let whole = (!self.knows_parts()).then(|| self.metric.neutral());
        Cost { values: whole.into_iter().collect(), measured: Measured::NotNeeded }
    }

    pub(super) fn add_link(&self, cost: &mut Cost, link: Reading) {
        if self.shape.per_link {
            cost.values.push(link.value);
            cost.measured = cost.measured.min(link.measured);
        } else {
            self.add(cost, link)
        }
    }

    pub(super) fn add(&self, cost: &mut Cost, reading: Reading) {
        if let Some(last) = cost.values.last_mut() {
            *last = self.metric.combine(*last, reading.value);
            cost.measured = cost.measured.min(reading.measured);
        }
    }

    pub(super) fn join(&self, cost: &mut Cost, rest: &Cost) {
        for &value in &rest.values {
            self.add_link(cost, Reading { value, measured: rest.measured });
        }
    }

    /// That of some of the links of a route of `hops`, in their order or against it.
    pub(super) fn part(
        &self,
        cost: &Cost,
        links: Range<usize>,
        hops: usize,
        backwards: bool,
    ) -> Cost {
        // One link has no relay, and only probes measure a link.
        let needs_none = links.len() == 1 && !self.has_probes() && !self.shape.per_link;
        let measured = if needs_none { Measured::NotNeeded } else { cost.measured };
        let mut values: Vec<_> = match self.shape.per_link && self.has_values() {
            true => cost.values[links].to_vec(),
            false => {
                let of_part = |&whole| self.metric.of_part(whole, links.len(), hops);
                cost.values.iter().map(of_part).collect()
            }
        };
        if backwards {
            values.reverse();
        }
        Cost { values, measured }
    }

    pub(super) fn rank(&self, cost: &Cost, hops: usize) -> Rank {
        let combine = |a, &b| self.metric.combine(a, b);
        let value = match self.has_values() {
            true => self.metric.rank(cost.values.iter().fold(self.metric.neutral(), combine), hops),
            false => [hops as f32, 0.0],
        };
        let trust = if cost.measured == Measured::Never { Trust::Unmeasured } else { Trust::Full };
        Rank { trust, value, hops }
    }

    pub(super) fn emit(&self, cost: &Cost) -> Option<MetricOption> {
        let Shape { option, width, .. } = self.shape;
        let numbers = cost.values.iter().flat_map(|value| &value[..width]).copied();
        (width > 0).then(|| MetricOption { kind: option, numbers: numbers.collect() })
    }

    /// The cost of a route of `hops` links, unless its option cannot be one.
    pub(super) fn read(
        &self,
        option: Option<&MetricOption>,
        measured: Measured,
        hops: usize,
    ) -> Option<Cost> {
        let Shape { option: kind, width, per_link, .. } = self.shape;
        if width == 0 {
            return Some(Cost::default());
        }
        let count = width * if per_link { hops } else { 1 };
        let numbers = &option.filter(|it| it.kind == kind && it.numbers.len() == count)?.numbers;
        let value = |numbers: &[f32]| {
            let value = [numbers[0], numbers.get(1).copied().unwrap_or(0.0)];
            let sound = value.iter().all(|it| it.is_finite() && *it >= 0.0);
            (sound && self.metric.is_valid(value)).then_some(value)
        };
        Some(Cost { values: numbers.chunks(width).map(value).collect::<Option<_>>()?, measured })
    }
}
