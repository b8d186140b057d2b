//! `[[flows]]`: the traffic.

use std::f64::consts::PI;
use std::ops::Range;

use multihop_core::settings::{Declared, Domain, Owner};
use multihop_core::wifi::wire::{LLC_SNAP_LEN, MAX_MSDU_LEN};
use multihop_core::{choices, settings, wpan};
use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::layout::Layout;
use super::limits::MOMENT;
use super::topology::Topology;
use crate::Result;
use crate::input::units::{BitRate, Time};
use crate::input::{ByHand, Field, Table, Value};

/// The most flows in a scenario, after `"all"` has been expanded.
pub const MAX_FLOWS: usize = 10_000;

const MAX_PACKET_RATE: f64 = 1e6;
// The largest payloads that need no fragments: IP's header is 20 bytes, UDP's 8, TCP's up to 60.
const MAX_UDP_SIZE: u32 = MAX_MSDU_LEN - LLC_SNAP_LEN - 20 - 8;
const MAX_TCP_SIZE: u32 = MAX_MSDU_LEN - LLC_SNAP_LEN - 20 - 60;

const MIN_RATE: BitRate = BitRate(0.001);
const MAX_COUNTED_SIZE: u32 = 65_535;

const UDP: &[&str] = &["constant", "poisson", "pareto"];

choices! {
    pub(super) enum Kind {
        Constant = "constant",
        Poisson = "poisson",
        Pareto = "pareto",
        Tcp = "tcp",
    }
}

choices! {
    pub(super) enum Class {
        Data = "data",
        Command = "command",
    }
}

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// The source: a node's number, its [id](files.md#ids) in quotes, `"last"`, or `"gateway"` for the
        /// nearest. `"all"`, `"leaves"` of a chain or a tree, and a span such as `"1..9"` make a flow
        /// for each of those nodes.
        from: ByHand, required("0");
        /// The destination, given in the same way, or [`"broadcast"`](#broadcasts) for all that hear the
        /// source.
        to: ByHand, required("0");
        /// UDP at constant, exponential or Pareto intervals, or a TCP bulk transfer.
        pattern: Kind = "constant";
        /// The mean bit rate of the payload, as in `500kbps`. It may come to a million packets a
        /// second. A TCP flow has one only under [Path C](chain-capacity.md#path-c), as the rate that
        /// it asks for.
        rate: BitRate, required("\"1Mbps\""), within(Domain::BitRate(MIN_RATE.0, f64::MAX));
        /// In place of `rate`: the mean time from one packet to the next.
        interval: Option<Time>, time("1us", "10000000s"), only(UDP);
        /// Each interval is longer or shorter by a uniform draw, up to this share of it.
        jitter: f64 = 0, number(0.0, 1.0), only(&["constant"]);
        /// The flow ends once each of its sources has made so many packets.
        packets: Option<u32>, count(1, u32::MAX), only(UDP);
        /// The most segments that may be unacknowledged, which sets the receiver's buffer.
        window: Option<u32>, count(1, 100_000), default_note("what fits into 131,072 bytes"), only(&["tcp"]);
        /// On 802.15.4 rings, in place of `rate`: the share of the time that would be filled by the
        /// frames of all the nodes within one range of a point.
        load: Option<f64>, number(1e-6, 1e3), only(UDP);
        /// The shape of the Pareto distribution.
        shape: f64 = 1.5, number(1.01, 100.0), only(&["pareto"]);
        /// The bytes of payload in a packet. TCP takes up to 2,236, 2HCR one byte less than the other
        /// MACs, and 802.15.4 what fits into one frame.
        size: u32, required("1500"), count(1, MAX_UDP_SIZE);
        /// The bytes that a packet counts as in `rate` and in the result's `counted_bps`, for papers
        /// that count headers.
        counted_size: Option<u32>, count(1, MAX_COUNTED_SIZE), default_note("`size`");
        /// Whether the packets are data, or the commands that `mac.priority` favours.
        class: Class = "data";
        /// When the flow begins, counted from the start of the warm-up.
        start: Time = "0s", within(MOMENT);
        /// Each source begins later by a uniform draw up to this.
        start_jitter: Time = "0s", within(MOMENT);
        /// When the flow ends, counted from the start of the warm-up.
        stop: Option<Time>, within(MOMENT), default_note("the end");
    }
}

/// A packet of `size` bytes on the air, in slots.
pub fn frame_slots(size: u32) -> f64 {
    wpan::airtime(size + wpan::wire::OVERHEAD).as_secs_f64() / wpan::SLOT.as_secs_f64()
}

/// The rate at which one node's packets of `size` bytes would fill all the time.
pub fn filling_rate(size: u32) -> f64 {
    8.0 * f64::from(size) / wpan::airtime(size + wpan::wire::OVERHEAD).as_secs_f64()
}

/// What carries the flows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Carrier {
    /// IP on Wi-Fi.
    Wifi {
        /// The bytes that the MAC adds to a frame.
        added: u32,
        /// Whether flows must ask before they send.
        has_admission: bool,
    },
    /// The MAC of 802.15.4 itself, whose packets have at most so many bytes.
    Wpan(u32),
}

impl Carrier {
    /// Checks that it can carry the flow in `table`, which has this pattern and destination.
    fn check(self, table: &Table<'_>, kind: Kind, to: Endpoint, topology: &Topology) -> Result<()> {
        let (max_size, example) = match (self, kind) {
            (Self::Wifi { .. }, Kind::Tcp) if to == Endpoint::BROADCAST => {
                return Err(table.get("to").must_be("one node for TCP"));
            }
            (Self::Wifi { added, .. }, Kind::Tcp) => (MAX_TCP_SIZE - added, "1500"),
            (Self::Wifi { added, .. }, _) => (MAX_UDP_SIZE - added, "1500"),
            (Self::Wpan(_), Kind::Tcp) => {
                let problem = "cannot be tcp on 802.15.4, which has no IP here";
                return Err(table.get("pattern").error(problem));
            }
            (Self::Wpan(_), _) if to.among(topology) != (0..1) || topology.gateways() > 1 => {
                return Err(table.get("to").must_be("0 on 802.15.4, where that is the one sink"));
            }
            (Self::Wpan(most), _) => (most, "33"),
        };
        let size = table.get("size");
        size.count(1..=max_size)?.map(drop).ok_or_else(|| size.missing(example))
    }

    /// The flow's rate, as it is given or from its load.
    fn rate(self, table: &Table<'_>, keys: &Keys, topology: &Topology) -> Result<BitRate> {
        let counted_size = f64::from(keys.counted_size.unwrap_or(keys.size));
        let Some(load) = keys.load else {
            if let Some(interval) = keys.interval {
                return Ok(rate_at(interval, counted_size));
            }
            table.get("rate").quantity(MIN_RATE..=BitRate(MAX_PACKET_RATE * 8.0 * counted_size))?;
            return Ok(keys.rate);
        };
        let (Self::Wpan(_), &Topology::Rings { rings, density, radius, .. }) = (self, topology)
        else {
            return Err(table.get("load").error("needs rings on 802.15.4. Give a rate"));
        };
        let in_range = density * PI * (radius / f64::from(rings)).powi(2);
        let weight = counted_size / f64::from(keys.size);
        let rate = load / in_range.max(1.0) * filling_rate(keys.size) * weight;
        Ok(BitRate((rate * 1e3).round().max(1.0) / 1e3))
    }
}

/// The nodes between which flows can run.
type Nodes<'a> = (&'a Topology, &'a Layout);

/// A note on the first end of the `flows` at `field` that may have been meant as an id.
pub(super) fn doubt(field: &Field<'_>, flows: &[Flow], layout: &Layout) -> Option<String> {
    let items = field.list(MAX_FLOWS).ok().flatten().unwrap_or_default();
    let mut ends = items
        .iter()
        .zip(flows)
        .flat_map(|(item, flow)| [(item.within("from"), flow.from), (item.within("to"), flow.to)]);
    let node = |end| if let Endpoint::Node(node) = end { Some(node) } else { None };
    ends.find_map(|(field, end)| layout.doubt(&field, node(end)))
}

/// One end of a flow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Endpoint {
    /// The node with this number.
    Node(u32),
    /// The node with the highest number.
    Last,
    /// Every node but the other end, each with a flow of its own.
    All,
    /// The same, for each of [`Topology::leaves`].
    Leaves,
    /// The same, for each node from the first number to the second.
    Span(u32, u32),
    /// Whichever gateway is nearest; under DSR, whichever has the best route.
    Gateway,
}

impl Endpoint {
    /// Every node that hears the source, with one flow to them all. No node has this number.
    pub const BROADCAST: Self = Self::Node(u32::MAX);

    fn read(field: &Field<'_>, (topology, layout): Nodes<'_>) -> Result<Self> {
        let last = topology.nodes() - 1;
        let word = |word: &str| {
            let value = field.node().map(|node| &node.value);
            matches!(value, Some(Value::Text(text)) if text.trim().eq_ignore_ascii_case(word))
        };
        let span = field.text().ok().flatten().and_then(|text| {
            let (first, end) = text.split_once("..")?;
            let [first, end] =
                [first, end].map(|it| it.trim().parse().ok().filter(|&node: &u32| node <= last));
            Some((first?, end?)).filter(|(first, end)| first <= end)
        });
        if let Some((first, end)) = span {
            return Ok(Self::Span(first, end));
        }
        if !["last", "gateway", "all", "leaves", "broadcast"].into_iter().any(word)
            && let Some(node) = layout.node_by_id(field)?
        {
            return Ok(Self::Node(node));
        }
        match field.count(0..=last) {
            Ok(node) => node.map(Self::Node).ok_or_else(|| field.missing("0")),
            Err(_) if word("last") => Ok(Self::Last),
            Err(_) if word("gateway") => Ok(Self::Gateway),
            Err(_) if word("broadcast") => Ok(Self::BROADCAST),
            Err(_) if word("all") => Ok(Self::All),
            Err(_) if word("leaves") => (topology.leaves().map(|_| Self::Leaves))
                .ok_or_else(|| field.error("can be \"leaves\" only on a chain or a tree")),
            Err(_) => Err(field
                .must_be(format_args!("a node from 0 to {last}, \"last\", \"all\", \"leaves\", \"gateway\" or a span such as \"1..{last}\", or \"broadcast\" as a destination"))),
        }
    }

    fn among(self, topology: &Topology) -> Range<u32> {
        let nodes = topology.nodes();
        match self {
            Self::Span(first, last) => first..last + 1,
            Self::Gateway => 0..1,
            Self::Leaves => topology.leaves().unwrap_or_default(),
            Self::BROADCAST => 0..0,
            Self::Node(node) => node..node + 1,
            Self::Last => nodes - 1..nodes,
            Self::All => 0..nodes,
        }
    }
}

impl Serialize for Endpoint {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match *self {
            Self::BROADCAST => serializer.serialize_str("broadcast"),
            Self::Node(node) => serializer.serialize_u32(node),
            Self::Last => serializer.serialize_str("last"),
            Self::All => serializer.serialize_str("all"),
            Self::Leaves => serializer.serialize_str("leaves"),
            Self::Span(first, last) => serializer.collect_str(&format_args!("{first}..{last}")),
            Self::Gateway => serializer.serialize_str("gateway"),
        }
    }
}

/// When a flow sends. Each `rate` is a mean, in packets of the [counted size](Flow::counted_size).
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "pattern", rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Pattern {
    /// UDP at even intervals.
    Constant { rate: BitRate },
    /// UDP at exponential intervals.
    Poisson { rate: BitRate },
    /// UDP at Pareto intervals.
    Pareto { rate: BitRate, shape: f64 },
    /// A TCP bulk transfer.
    Tcp,
}

/// One entry of `[[flows]]`.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Flow {
    /// The source.
    pub from: Endpoint,
    /// The destination.
    pub to: Endpoint,
    /// When it sends.
    #[serde(flatten)]
    pub pattern: Pattern,
    /// Bytes of payload in a packet.
    pub size: u32,
    /// Bytes that a packet counts as in `rate`, if not its payload.
    pub counted_size: Option<u32>,
    /// `data`, or `command` for what `mac.priority` favours.
    pub class: &'static str,
    /// When it begins, counted from the start of the warm-up.
    pub start: Time,
    /// Each source begins later by a uniform draw up to this.
    pub start_jitter: Time,
    /// When it ends, if before the run does.
    pub stop: Option<Time>,
}

/// What an entry of `[[flows]]` says beyond a [`Flow`].
#[derive(Debug, Default, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pacing {
    /// The mean time between packets, if the rate of the flow's [`Pattern`] follows from that.
    pub interval: Option<Time>,
    /// The share by which each constant interval varies.
    pub jitter: f64,
    /// The most packets that a source of UDP makes.
    pub packets: Option<u32>,
    /// The most segments that TCP leaves unacknowledged.
    pub window: Option<u32>,
    /// The rate that TCP asks for, under admission control.
    pub tcp_rate: Option<BitRate>,
}

impl Pacing {
    /// The table that reads back as `flow` with this pacing.
    pub(super) fn to_json(self, flow: &Flow) -> Json {
        let mut table = json!(flow);
        if let Pattern::Constant { .. } = flow.pattern {
            table["jitter"] = json!(self.jitter);
        }
        match flow.pattern {
            Pattern::Tcp => table["window"] = json!(self.window),
            _ => table["packets"] = json!(self.packets),
        }
        if let Some(rate) = self.tcp_rate.filter(|_| flow.pattern == Pattern::Tcp) {
            table["rate"] = json!(rate);
        }
        if let Some(interval) = self.interval_of(flow) {
            table.as_object_mut().and_then(|table| table.shift_remove("rate"));
            table["interval"] = json!(interval);
        }
        table
    }

    /// The interval, unless a program has since changed the rate that follows from it.
    pub(crate) fn interval_of(self, flow: &Flow) -> Option<Time> {
        let (Pattern::Constant { rate } | Pattern::Poisson { rate } | Pattern::Pareto { rate, .. }) =
            flow.pattern
        else {
            return None;
        };
        self.interval
            .filter(|&it| rate_at(it, flow.counted_size.unwrap_or(flow.size).into()) == rate)
    }
}

/// The rate of packets that come at this interval, and count as so many bytes.
fn rate_at(interval: Time, bytes: f64) -> BitRate {
    BitRate(8e9 * bytes / interval.nanos() as f64)
}

impl Flow {
    pub(super) fn read_all(
        field: &Field<'_>,
        nodes @ (topology, _): Nodes<'_>,
        carrier: Carrier,
        end: Time,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<Self>, Vec<Pacing>)> {
        if matches!(field.node().map(|node| &node.value), Some(Value::Table(_))) {
            return Err(field.error("must be a list. Head each flow with [[flows]], not [flows]"));
        }
        let items = field.list(MAX_FLOWS)?.unwrap_or_default();
        if items.is_empty() {
            return Err(field.error(
                "is missing. Add a [[flows]] table with from, to, rate and size, or a traffic.file",
            ));
        }
        let mut total = 0;
        let read = |item: &Field<'_>| {
            let (flow, pacing) = Self::read(item, nodes, carrier, end, notes)?;
            total += flow.pairs(topology).take(MAX_FLOWS + 1).count();
            if total > MAX_FLOWS {
                return Err(
                    item.error(format_args!("makes more than {MAX_FLOWS} flows, the limit"))
                );
            }
            Ok((flow, pacing))
        };
        items.iter().map(read).collect()
    }

    fn read(
        field: &Field<'_>,
        nodes @ (topology, _): Nodes<'_>,
        carrier: Carrier,
        end: Time,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Pacing)> {
        let table = field.table_of(Keys::SETTINGS)?;
        let from = Endpoint::read(&table.get("from"), nodes)?;
        let to = Endpoint::read(&table.get("to"), nodes)?;
        if from == Endpoint::BROADCAST {
            return Err(table.get("from").must_be("a source"));
        }
        let kind = table.read_only::<Keys>("pattern")?.pattern;
        carrier.check(&table, kind, to, topology)?;
        let mut settings = Keys::settings_for(&[kind.word()]);
        let asks =
            kind == Kind::Tcp && matches!(carrier, Carrier::Wifi { has_admission: true, .. });
        if asks && !table.has("rate") {
            let problem = "is missing. Under Path C, a TCP flow asks for a rate, such as \"1Mbps\"";
            return Err(table.get("rate").error(problem));
        }
        // The first of these that is given sets the rate.
        let paces = ["load", "interval", "rate"];
        let pace = match kind {
            Kind::Tcp => asks.then_some("rate"),
            _ => paces.into_iter().find(|key| table.has(key)).or(Some("rate")),
        };
        settings.retain(|setting| Some(setting.key) == pace || !paces.contains(&setting.key));
        let keys: Keys = table.values(&settings)?.read();
        let rate = || carrier.rate(&table, &keys, topology);
        let pattern = match kind {
            Kind::Constant => Pattern::Constant { rate: rate()? },
            Kind::Poisson => Pattern::Poisson { rate: rate()? },
            Kind::Pareto => Pattern::Pareto { rate: rate()?, shape: keys.shape },
            Kind::Tcp => Pattern::Tcp,
        };
        let Keys { size, counted_size, class, start, start_jitter, stop, .. } = keys;
        let Keys { interval, jitter, packets, window, .. } = keys;
        let tcp_rate = asks.then(rate).transpose()?;
        let pacing = Pacing { interval, jitter, packets, window, tcp_rate };
        let class = class.word();
        let flow = Self { from, to, pattern, size, counted_size, class, start, start_jitter, stop };

        if flow.pairs(topology).next().is_none() {
            return Err(table.get("to").must_be("another node than the flow's source"));
        }
        if flow.stop.is_some_and(|stop| stop <= start) {
            return Err(table.get("stop").must_be(format_args!("after the flow's start, {start}")));
        }
        if pattern == Pattern::Tcp && to == Endpoint::Gateway && topology.gateways() > 1 {
            return Err(table.get("to").must_be("one node for TCP, which cannot change gateway"));
        }
        if start >= end {
            let problem = format!("is not before the run ends at {end}, so the flow sends nothing");
            notes.push(table.get("start").error(problem).to_string());
        }
        let beside = match pace {
            Some("load") => " that has a load",
            Some("interval") => " that has an interval",
            _ => "",
        };
        notes.extend(table.unused(format_args!("on a flow of pattern {kind}{beside}")));
        Ok((flow, pacing))
    }

    /// Whether its packets are commands.
    pub fn is_command(&self) -> bool {
        Class::find(self.class) == Some(Class::Command)
    }

    /// Counted bits for each bit of payload.
    pub fn weight(&self) -> f64 {
        f64::from(self.counted_size.unwrap_or(self.size)) / f64::from(self.size)
    }

    /// Each source and destination that this entry stands for. Node 0 stands in for the gateway, and
    /// a broadcast has its source for both.
    pub fn pairs(&self, topology: &Topology) -> impl Iterator<Item = (u32, u32)> + use<> {
        let to = self.to.among(topology);
        let pairs =
            self.from.among(topology).flat_map(move |from| to.clone().map(move |to| (from, to)));
        let gateways =
            if [self.from, self.to].contains(&Endpoint::Gateway) { topology.gateways() } else { 0 };
        let broadcasters =
            if self.to == Endpoint::BROADCAST { self.from.among(topology) } else { 0..0 };
        let unicasts = pairs.filter(move |&(from, to)| from != to && from.max(to) >= gateways);
        unicasts.chain(broadcasters.map(|from| (from, from)))
    }
}
