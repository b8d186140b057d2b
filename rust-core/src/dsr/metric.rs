// SPDX-License-Identifier: GPL-2.0-or-later

//! What makes one route better than another. Sections are those of the AEF thesis.

use std::fmt::Debug;
use std::sync::OnceLock;

use super::Settings;
use super::wire::{FIRST_METRIC, LAST_METRIC};
use crate::dcf::Bandwidth;

/// What a metric knows of a link, a relay or a whole route. It may use neither, one or both.
pub type Value = [f32; 2];

/// The probes that a metric needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Probes {
    /// None.
    None,
    /// One in each period, at the MAC's broadcast rate.
    Plain,
    /// A small one at 1 Mb/s, which stands for ACKs, and a large one at the data rate.
    Paired,
}

/// What a metric puts on the air, and what it needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    /// The type of its option, from 8 to 30.
    pub option: u8,
    /// How many numbers of a [`Value`] it uses. With none there is no option.
    pub width: usize,
    /// Whether packets carry a value for each link, so that any part of a route has its own.
    pub per_link: bool,
    /// The probes behind [`Metric::of_link`].
    pub probes: Probes,
    /// Whether it needs the measurements or the per-frame rates of our own MAC.
    pub needs_our_mac: bool,
}

impl Shape {
    /// What keeps packets from carrying it.
    pub(crate) fn check(self) -> Result<(), String> {
        let Self { option, width, .. } = self;
        if width > Value::default().len() {
            return Err(format!("its width is {width}, but a value has only two numbers"));
        }
        if width > 0 && !(FIRST_METRIC..=LAST_METRIC).contains(&option) {
            return Err(format!(
                "its option has the type {option}. Choose one from {FIRST_METRIC} to {LAST_METRIC}"
            ));
        }
        Ok(())
    }
}

/// The link from a neighbour to this node, as probes show it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The share of the neighbour's probes that arrive here, less the
    /// [margin](Settings::probe_margin).
    pub forward: f32,
    /// The share of this node's that arrive there.
    pub reverse: f32,
    /// The neighbour's data rate, in Mb/s.
    pub rate: f32,
    /// The smaller of the two nodes' idle shares.
    pub idle: f32,
    /// The neighbour's failed attempts per packet.
    pub retries: f32,
}

/// A routing metric. A route's value combines those of its links and its relays.
#[allow(unused_variables)]
pub trait Metric: Debug + Send {
    /// What it puts on the air, and what it needs.
    fn shape(&self) -> Shape;

    /// The value that changes nothing when combined.
    fn neutral(&self) -> Value {
        [0.0; 2]
    }

    /// The value of two stretches of a route together.
    fn combine(&self, a: Value, b: Value) -> Value {
        [a[0] + b[0], a[1] + b[1]]
    }

    /// The value of a link, unless it cannot be used. Asked only of a metric that has probes.
    fn of_link(&self, link: &Link) -> Option<Value> {
        Some(self.neutral())
    }

    /// What this node adds as a relay. `size` is the mean of the data packets that it sends.
    fn of_relay(&self, own: &Bandwidth, size: f64) -> Value {
        self.neutral()
    }

    /// What to take for `hops` links out `of` more, when only the `whole` route's value is known.
    fn of_part(&self, whole: Value, hops: usize, of: usize) -> Value {
        whole
    }

    /// The lowest rank wins. Ties go to fewer hops, and then to the newer route.
    fn rank(&self, value: Value, hops: usize) -> [f32; 2] {
        value
    }

    /// Whether a value from the air, which is finite and not negative, can be a true one.
    fn is_valid(&self, value: Value) -> bool {
        true
    }
}

/// Makes a node's metric.
pub type Build = fn(&Settings) -> Box<dyn Metric>;

/// Every metric that is built in. Each is a `routing.dsr.metric` in scenarios, and a value of the
/// `Metric` attribute in ns-3. [`crate::protocol`] takes more.
pub const ALL: &[(&str, Build)] = &[
    ("hop-count", |_| Box::new(HopCount)),
    ("aef", |settings| Box::new(Aef::new(0.0, settings))),
    ("mod-aef", |settings| Box::new(Aef::new(settings.alpha, settings))),
    ("etx", |settings| Box::new(Transmissions { bits: None, paired: settings.probes_like_data })),
    ("ett", |settings| {
        Box::new(Transmissions { bits: Some(8.0 * settings.packet_size as f32), paired: true })
    }),
    ("mp", |_| Box::new(MetricPath)),
];

/// Their names.
pub const NAMES: [&str; ALL.len()] = {
    let (mut names, mut at) = ([""; ALL.len()], 0);
    while at < ALL.len() {
        names[at] = ALL[at].0;
        at += 1;
    }
    names
};

static ADDED: OnceLock<Vec<(&str, Build)>> = OnceLock::new();

/// Takes the metrics of a user's crate, once.
pub(crate) fn add(metrics: impl Iterator<Item = (&'static str, Build)>) {
    ADDED.get_or_init(|| metrics.collect());
}

fn known() -> impl Iterator<Item = &'static (&'static str, Build)> {
    ALL.iter().chain(ADDED.get().into_iter().flatten())
}

/// The names of those that are built in, and of those that have been added.
pub fn names() -> Vec<&'static str> {
    known().map(|(name, _)| *name).collect()
}

/// The metric that `settings` names, or else hop count.
pub fn build(settings: &Settings) -> Box<dyn Metric> {
    known().find(|(name, _)| *name == settings.metric).unwrap_or(&ALL[0]).1(settings)
}

#[derive(Debug)]
struct HopCount;

impl Metric for HopCount {
    fn shape(&self) -> Shape {
        Shape { option: 0, width: 0, per_link: false, probes: Probes::None, needs_our_mac: false }
    }
}

/// The route whose worst relay is best: by AEF (4.6.1), or by AEF over size to the `alpha` (4.6.3).
#[derive(Debug)]
struct Aef {
    alpha: f64,
    fixed_size: Option<f64>,
}

impl Aef {
    fn new(alpha: f64, settings: &Settings) -> Self {
        Self { alpha, fixed_size: settings.fixed_size.then_some(settings.packet_size.into()) }
    }
}

impl Metric for Aef {
    fn shape(&self) -> Shape {
        Shape { option: 8, width: 1, per_link: false, probes: Probes::None, needs_our_mac: true }
    }

    fn neutral(&self) -> Value {
        [1.0, 0.0]
    }

    fn combine(&self, a: Value, b: Value) -> Value {
        [a[0].min(b[0]), 0.0]
    }

    fn of_relay(&self, own: &Bandwidth, size: f64) -> Value {
        [(own.aef / self.fixed_size.unwrap_or(size).powf(self.alpha)) as f32, 0.0]
    }

    fn of_part(&self, whole: Value, hops: usize, _: usize) -> Value {
        // One link has no relay.
        if hops == 1 { self.neutral() } else { whole }
    }

    fn rank(&self, value: Value, _: usize) -> [f32; 2] {
        [-value[0], 0.0]
    }

    fn is_valid(&self, value: Value) -> bool {
        value[0] <= 1.0
    }
}

/// ETX (3.2.1.4), or with a packet's `bits`, ETT in microseconds (3.2.1.5).
#[derive(Debug)]
struct Transmissions {
    bits: Option<f32>,
    paired: bool,
}

impl Metric for Transmissions {
    fn shape(&self) -> Shape {
        let timed = self.bits.is_some();
        let option = if timed { 10 } else { 9 };
        let probes = if self.paired { Probes::Paired } else { Probes::Plain };
        Shape { option, width: 1, per_link: true, probes, needs_our_mac: timed }
    }

    fn of_link(&self, link: &Link) -> Option<Value> {
        let each = self.bits.map_or(1.0, |bits| bits / link.rate);
        Some([each / (link.forward * link.reverse), 0.0]).filter(|it| it[0].is_finite())
    }
}

/// Mean retransmissions over the least available bandwidth (3.2.1.10).
#[derive(Debug)]
struct MetricPath;

impl Metric for MetricPath {
    fn shape(&self) -> Shape {
        Shape { option: 11, width: 2, per_link: false, probes: Probes::Plain, needs_our_mac: true }
    }

    fn neutral(&self) -> Value {
        [0.0, f32::MAX]
    }

    fn combine(&self, a: Value, b: Value) -> Value {
        [a[0] + b[0], a[1].min(b[1])]
    }

    fn of_link(&self, link: &Link) -> Option<Value> {
        Some([link.retries, link.rate * link.idle])
    }

    fn of_part(&self, [retries, bandwidth]: Value, hops: usize, of: usize) -> Value {
        [retries * (hops as f32 / of as f32), bandwidth]
    }

    fn rank(&self, [retries, bandwidth]: Value, hops: usize) -> [f32; 2] {
        [retries / (hops as f32 * bandwidth.max(f32::EPSILON)), -bandwidth]
    }
}
