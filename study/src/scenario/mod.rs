//! A scenario: everything that decides the result of one run.
//!
//! Serialized, a [`Scenario`] lists every setting in force, under the keys that a file uses, and
//! reads back as itself.

mod energy;
mod failures;
mod flows;
mod kinds;
mod layout;
mod limits;
mod link_table;
mod medium;
mod mobility;
mod neighbours;
mod network;
mod physical;
mod presence;
pub mod reference;
mod released;
mod sensitivity;
mod stack;
mod stations;
mod stock_routing;
pub(crate) mod stored;
mod technology;
mod topology;
pub(crate) mod traces;
mod traffic;
mod variation;
mod ways;
pub mod wifi;
mod wpan;

pub use energy::Energy;
pub use failures::Failure;
pub use flows::{Endpoint, Flow, MAX_FLOWS, Pacing, Pattern, filling_rate, frame_slots};
pub use layout::Layout;
pub use limits::{MAX_FAST_NODES, MAX_HOPS, MAX_NODES};
pub use link_table::MAX_LISTED_LINKS;
pub use medium::{Channel, Medium, Phy};
pub use mobility::{Enter, Itinerary, Mobility};
pub use neighbours::MAX_LINKS;
pub use network::{Connection, Network};
pub use physical::{FREQUENCY, LinkBudget, Loss, Physical};
pub use presence::Switch;
#[allow(deprecated)]
pub use released::{Admission, Aodv, Flat, Inward, Mac, Options, Priority, Radio, Routing, Tcp};
pub use stack::Stack;
pub use stock_routing::StockRouting;
pub use technology::WPAN;
pub use topology::Topology;
pub use variation::{Fading, Variation};
pub use ways::{MAX_TURNS, Way};
pub use wpan::Wpan;

use std::path::Path;

use multihop_core::htc::Rings;
use multihop_core::settings::{Declared, Owner};
use multihop_core::{Duration, Rng, settings};
use serde::{Serialize, Serializer};
use serde_json::json;

use self::technology::Technology;
use self::wifi::Wifi;
use crate::Result;
use crate::input::declared::to_json;
use crate::input::units::Time;
use crate::input::{ByHand, Field, Node, Table};

/// The most steps in a record of throughput over time.
const MAX_INTERVALS: u64 = 2_000;
/// The largest seed that ns-3's generator takes.
const MAX_SEED: u32 = 4_294_944_442;

settings! {
    pub(crate) struct Keys (Owner::Worker) {
        /// The simulated time before measuring begins.
        warmup: Time = "0s", time("0s", "1000000s");
        /// The measured time.
        duration: Time, required("\"20s\""), time("1ms", "1000000s");
        /// Throughput is recorded over time, in up to 2,000 steps of this length.
        interval: Option<Time>, time("1ns", "2000000s");
        /// ns-3's `RngSeed`.
        seed: u32 = 1, count(1, MAX_SEED);
        /// ns-3's `RngRun`. For a given seed and run, the topology and the UDP arrivals do not depend
        /// on the MAC or the routing.
        run: u32 = 1;
        /// Another value gives the MAC and the routing other random numbers, on the same topology and
        /// arrivals.
        protocol_run: u32 = 0, count(0, 1_000_000);
        /// The table of TCP's settings.
        tcp: ByHand;
        /// The table that places the nodes.
        topology: ByHand;
        /// The table that moves them.
        mobility: ByHand;
        /// A list of tables, each of which switches a radio off.
        failures: ByHand;
        /// The table of the PHY and the channel.
        radio: ByHand;
        /// The table of the MAC.
        mac: ByHand;
        /// The table of the routing.
        routing: ByHand;
        /// The table of admission control.
        admission: ByHand;
        /// The table of what the radios draw.
        energy: ByHand;
        /// A list of tables, each of which is a flow.
        flows: ByHand;
        /// The table that names a file of further flows.
        traffic: ByHand;
    }
}

/// The keys at the top of a scenario.
pub const KEYS: &[&str] = &{
    let (mut keys, mut at) = ([""; Keys::SETTINGS.len()], 0);
    while at < keys.len() {
        keys[at] = Keys::SETTINGS[at].key;
        at += 1;
    }
    keys
};

/// The settings of one run, all checked.
#[derive(Debug, Clone, PartialEq)]
#[allow(deprecated)]
pub struct Scenario {
    /// Simulated time before measuring begins.
    pub warmup: Time,
    /// Measured time.
    pub duration: Time,
    /// The step of the record of throughput over time, if one is kept.
    pub interval: Option<Time>,
    /// ns-3's `RngSeed`.
    pub seed: u32,
    /// ns-3's `RngRun`.
    pub run: u32,
    /// Gives the MACs and the routing other random numbers, and leaves the topology and the traffic.
    pub protocol_run: u32,
    /// Where the nodes are.
    pub topology: Topology,
    /// Their ids and heights, and the shape of a random topology.
    pub layout: Layout,
    /// How they move.
    pub mobility: Mobility,
    /// Their waypoints, and when they are present.
    pub itinerary: Itinerary,
    /// Which of them fail.
    pub failures: Vec<Failure>,
    /// When each failure ends, if it does.
    pub recoveries: Vec<Option<Time>>,
    /// How their signals spread.
    pub medium: Medium,
    /// The protocols that they run.
    pub stack: Stack,
    /// The traffic.
    pub flows: Vec<Flow>,
    /// What else decides when each flow sends.
    pub pacings: Vec<Pacing>,

    /// The PHY and the channel.
    #[deprecated = "use `medium` and `stack`"]
    pub radio: Radio,
    /// The MAC.
    #[deprecated = "use `stack`"]
    pub mac: Mac,
    /// How packets find their way.
    #[deprecated = "use `stack`"]
    pub routing: Routing,
    /// Whether flows must ask before they send.
    #[deprecated = "use `stack`"]
    pub admission: Option<Admission>,
    /// What TCP flows use.
    #[deprecated = "use `stack`"]
    pub tcp: Tcp,
    /// Those five as they were read, so that a change to them shows.
    #[doc(hidden)]
    pub flat_as_read: Flat,
}

impl Scenario {
    /// When the run ends.
    pub fn end(&self) -> Time {
        Time(self.warmup.0 + self.duration.0)
    }

    /// The pacing of the flow at this place in [`flows`](Self::flows).
    pub fn pacing(&self, flow: usize) -> Pacing {
        self.pacings.get(flow).copied().unwrap_or_default()
    }

    /// What puts a node into a ring, on 802.15.4.
    pub fn rings(&self) -> Rings {
        self.topology.ring_rule()
    }

    /// Random numbers that follow from the seed, the run and `purpose` alone.
    fn rng(&self, purpose: &str) -> Rng {
        let seed = u64::from(self.seed) << 32 | u64::from(self.run);
        Rng::new(
            purpose.bytes().fold(seed, |seed, byte| Rng::new(seed).next_u64() ^ u64::from(byte)),
        )
    }

    /// What each pair's shadowing follows from.
    pub(crate) fn shadowing_seed(&self) -> u64 {
        self.rng("shadowing").next_u64().max(1)
    }

    /// The settings that are in no table.
    pub(crate) fn keys(&self) -> Keys {
        let Self { warmup, duration, interval, seed, run, protocol_run, .. } = *self;
        Keys { warmup, duration, interval, seed, run, protocol_run, ..Keys::default() }
    }

    /// Every setting in force.
    pub fn to_json(&self) -> serde_json::Value {
        let mut tables = to_json(self.keys().values());
        tables.insert("topology".into(), self.layout.to_json(&self.topology));
        tables.insert("mobility".into(), self.itinerary.to_json(&self.mobility));
        let failure = |(at, failure): (usize, &Failure)| {
            let mut table = json!(failure);
            table["until"] = json!(self.recoveries.get(at));
            table
        };
        tables.insert("failures".into(), self.failures.iter().enumerate().map(failure).collect());
        tables.extend(self.stack.to_json(&self.medium));
        tables.insert(
            "flows".into(),
            (0..self.flows.len()).map(|at| self.pacing(at).to_json(&self.flows[at])).collect(),
        );
        let mut json = tables.into();
        self.add_changes(&mut json);
        json
    }
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}

/// A scenario that is ready to run.
#[derive(Debug, Clone)]
pub struct Checked {
    /// Its settings.
    pub scenario: Scenario,
    /// Its nodes and paths.
    pub network: Network,
    /// What is allowed but may not be meant.
    pub notes: Vec<String>,
}

/// Reads a scenario file, or the scenario within a result.
pub fn read(path: &Path) -> Result<Node> {
    let document = Node::read(path)?;
    let result = document.get("result").unwrap_or(&document);
    match result.get("scenario") {
        Some(within) if document.get("format").is_some() => stored::as_it_ran(within.clone()),
        Some(_) => {
            Err(document.origin.error("this is a study, not a scenario. Use multihop sweep"))
        }
        None => Ok(document),
    }
}

/// Checks every setting in `document`, and fills in the defaults.
pub fn check(document: &Node) -> Result<Checked> {
    let mut notes = Vec::new();
    let document = traffic::with_flows(document, &mut notes)?;
    let root = Field::root(&document).table(KEYS)?;
    let Keys { warmup, duration, seed, run, protocol_run, .. } = root.read(&[])?;
    let technology = Technology::read(&root.get("radio"))?;
    if technology == Technology::Wpan {
        stack::refuse_wifi_keys(&root)?;
    }
    let draft = mobility::Draft::read(&root.get("mobility"), &mut notes)?;
    let (topology, layout) = match (draft.placing(), root.get("topology")) {
        (None, field) => {
            Topology::read(&field, &root.get("radio").within("range"), [seed, run], &mut notes)?
        }
        (Some(placing), field) => {
            let note = field
                .node()
                .map(|_| field.error("has no effect, since mobility.file places the nodes"));
            notes.extend(note.map(|note| note.to_string()));
            placing
        }
    };
    let end = Time(warmup.0 + duration.0);
    let (mobility, itinerary) = draft.finish((&topology, &layout), end, &mut notes)?;
    let (failures, recoveries) =
        Failure::read_all(&root.get("failures"), topology.nodes(), &layout)?;
    let (medium, stack) = Stack::read(&root, technology, (&topology, &layout), &mut notes)?;
    if mobility != Mobility::None && !layout.links.is_empty() {
        return Err(root
            .get("mobility")
            .error("cannot move nodes that have links in place of positions"));
    }
    if (mobility != Mobility::None || !itinerary.activity.is_empty())
        && let Some(problem) = stack.mobility_problem()
    {
        notes.push(root.get("mobility").error(problem).to_string());
    }
    let finest = Time(Duration::from_nanos(end.nanos().div_ceil(MAX_INTERVALS)));
    let interval = root.get("interval").quantity(finest..=end)?;
    let nodes = (&topology, &layout);
    let (flows, pacings) =
        Flow::read_all(&root.get("flows"), nodes, stack.carrier(), end, &mut notes)?;
    // A result lists the ids and gives numbers in its flows, which nobody has mistaken.
    if root.get("topology").within("ids").node().is_none() {
        notes.extend(flows::doubt(&root.get("flows"), &flows, &layout));
    }
    if let Channel::Physical { physical: Physical { loss: Loss::TwoRay { .. }, .. }, .. } =
        medium.channel
        && !layout.heights.is_empty()
    {
        let problem = "is two-ray, which adds each node's z to antenna_height. The range and the \
                       shortest paths are worked out for antenna_height alone";
        notes.push(root.get("radio").within("physical").within("loss").error(problem).to_string());
    }

    let flat_as_read = Flat::new(&medium, &stack);
    let Flat { radio, mac, routing, admission, tcp } = flat_as_read.clone();
    #[allow(deprecated)]
    let scenario = Scenario {
        warmup,
        duration,
        interval,
        seed,
        run,
        protocol_run,
        topology,
        layout,
        mobility,
        itinerary,
        failures,
        recoveries,
        medium,
        stack,
        flows,
        pacings,
        radio,
        mac,
        routing,
        admission,
        tcp,
        flat_as_read,
    };
    let network = Network::lay_out(&scenario, &root, &mut notes)?;
    if let Some(wifi) = scenario.stack.wifi() {
        check_on_network(&root, wifi, (&scenario, &network), &mut notes)?;
    }
    Ok(Checked { scenario, network, notes })
}

/// Checks what depends on the paths.
fn check_on_network(
    root: &Table<'_>,
    wifi: &Wifi,
    (scenario, network): (&Scenario, &Network),
    notes: &mut Vec<String>,
) -> Result<()> {
    if let Some(admission) = &wifi.admission {
        let longest = network.path_for(true).len().saturating_sub(1);
        let (field, flows) = (root.get("admission"), &scenario.flows);
        admission.check(&field, &wifi.radio, flows, longest)?;
    }
    for (_, station) in scenario.stations(network) {
        wifi.mac.policy(&station).map_err(|error| wifi.mac.blame(&root.get("mac"), &error))?;
    }
    let path = scenario.main_path(network);
    if wifi.mac.protocol().is_some_and(|it| it.needs_path)
        && let Some(node) =
            network.connections.iter().flat_map(|it| &it.path).find(|node| !path.contains(node))
    {
        let problem = format!(
            "lays out the longest path. Node {node} is not on that, so it runs the DCF on the first channel"
        );
        notes.push(root.get("mac").within("kind").error(problem).to_string());
    }
    Ok(())
}
