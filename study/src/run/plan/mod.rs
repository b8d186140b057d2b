// SPDX-License-Identifier: GPL-2.0-or-later

//! The plan that `multihop-sim` reads: a scenario with nothing left to work out, as JSON.
//!
//! A setting goes where its declaration's owner says. One of the worker's is sent under its key, and
//! one of an ns-3 type becomes that attribute's default. Times are in nanoseconds. The format is
//! private to the two programs, which are built together.

mod routing;
mod ways;
mod wifi;

use std::collections::BTreeMap;

use multihop_core::htc::Rings;
use multihop_core::settings::{Declared, Domain, Owner, Value, Values};
use serde::Serialize;
use serde_json::{Map, Value as Json, json};

use self::ways::WayPlan;
use super::Window;
use crate::input::Link;
use crate::scenario::{
    Channel, Checked, Connection, Endpoint, Fading, Loss, Mobility, Pattern, Physical, Scenario,
    Stack, Switch, Wpan,
};

/// Keys and their values.
type Section = Map<String, Json>;

/// The whole plan.
#[derive(Debug, Serialize)]
pub(super) struct Plan {
    #[serde(flatten)]
    run: Section,
    timeline: Option<Json>,
    phy: &'static str,
    /// Whether each sender gets a channel of only the nodes that it can reach.
    prune: bool,
    ways: Vec<WayPlan>,
    wifi: Option<wifi::WifiPlan>,
    wpan: Option<Json>,
    energy: Option<Json>,
    switches: Vec<Switch>,
    flows: Vec<FlowPlan>,
    attributes: Attributes,
}

#[derive(Debug, Serialize)]
struct FlowPlan {
    from: u32,
    /// It is the source, for a broadcast.
    to: u32,
    /// Whether it goes to the address that the gateways share.
    to_any_gateway: bool,
    pattern: &'static str,
    size: u32,
    /// Bits of payload a second.
    rate: f64,
    /// The mean time between packets, where that is given exactly.
    interval: Option<u64>,
    jitter: f64,
    packets: Option<u32>,
    window: Option<u32>,
    shape: f64,
    is_command: bool,
    start: u64,
    start_jitter: u64,
    stop: u64,
}

impl Plan {
    pub(super) fn new(checked: &Checked, window: Option<Window>) -> Self {
        let Checked { scenario, network, .. } = checked;
        let mut attributes = Attributes::default();
        let (wifi, wpan) = match &scenario.stack {
            Stack::Wifi(wifi) => (Some(wifi::WifiPlan::new(checked, wifi, &mut attributes)), None),
            Stack::Wpan(wpan) => (None, Some(wpan_plan(checked, wpan, &mut attributes))),
        };
        Self {
            run: attributes.take(scenario.keys().values()),
            timeline: window.map(|it| json!({ "from": it.from.nanos(), "to": it.to.nanos() })),
            phy: scenario.medium.phy.word(),
            prune: scenario.medium.prune,
            ways: WayPlan::all(checked),
            wifi,
            wpan,
            energy: scenario.stack.energy().map(|energy| {
                let powered =
                    if energy.powered_gateways { scenario.topology.gateways() } else { 0 };
                let values = energy.values_on(scenario.stack.standard_name());
                join(json!({ "first_with_battery": powered }), [attributes.take(values)])
            }),
            switches: scenario.switches(network),
            flows: network.connections.iter().map(|it| FlowPlan::new(checked, it)).collect(),
            attributes,
        }
    }
}

/// The defaults of ns-3's attributes, by their full names.
#[derive(Debug, Default, Serialize)]
struct Attributes(BTreeMap<String, String>);

impl Attributes {
    fn set(&mut self, type_name: &str, attribute: &str, value: impl ToString) {
        self.0.insert(format!("{type_name}::{attribute}"), value.to_string());
    }

    /// Takes those of `values` that are attributes, and returns those that the worker reads itself.
    fn take(&mut self, values: Values) -> Section {
        let mut section = Section::new();
        for (setting, value) in values.filter(|setting| setting.domain != Domain::Other) {
            if let (Owner::Type(type_name), Some(value)) = (setting.owner, value) {
                self.set(type_name, &setting.attribute_name(), setting.attribute_text(value));
            }
            if setting.owner == Owner::Worker || setting.serves_stock {
                section.insert(setting.key.into(), value.map_or(Json::Null, plain));
            }
        }
        section
    }

    /// Takes a MAC's own settings, and returns the full name of its type.
    fn take_of_mac(&mut self, type_name: &str, options: &Values) -> String {
        let type_name = format!("ns3::multihop::{type_name}");
        for (setting, value) in options.iter().filter_map(|(it, value)| Some((it, value?))) {
            self.set(&type_name, &setting.attribute_name(), setting.attribute_text(value));
        }
        type_name
    }

    /// Takes the settings of a physical channel's loss models, and returns the names of their types.
    fn take_of_loss(&mut self, scenario: &Scenario, physical: Physical) -> Vec<String> {
        let (Physical { loss, frequency, .. }, variation) = (physical, &scenario.medium.variation);
        let (name, attributes) = match loss {
            Loss::LogDistance { exponent, reference_loss } => {
                ("LogDistance", vec![("Exponent", exponent), ("ReferenceLoss", reference_loss.0)])
            }
            Loss::Friis => ("Friis", vec![("Frequency", frequency)]),
            Loss::TwoRay { antenna_height } => {
                ("TwoRayGround", vec![("Frequency", frequency), ("HeightAboveZ", antenna_height.0)])
            }
        };
        let type_name = format!("ns3::{name}PropagationLossModel");
        attributes.into_iter().for_each(|(name, value)| self.set(&type_name, name, value));
        let mut types = vec![type_name];
        if variation.shadowing.0 > 0.0 {
            const SHADOWING: &str = "ns3::multihop::ShadowingModel";
            self.set(SHADOWING, "Deviation", variation.shadowing.0);
            self.set(SHADOWING, "Seed", scenario.shadowing_seed());
            types.push(SHADOWING.into());
        }
        if variation.fading == Fading::Nakagami {
            const NAKAGAMI: &str = "ns3::NakagamiPropagationLossModel";
            if let Some(shape) = variation.fading_m {
                ["m0", "m1", "m2"].into_iter().for_each(|name| self.set(NAKAGAMI, name, shape));
            }
            types.push(NAKAGAMI.into());
        }
        types
    }
}

/// A value in the base unit of its setting.
fn plain(value: Value) -> Json {
    match value {
        Value::Switch(on) => on.into(),
        Value::Count(count) => count.into(),
        Value::Number(number) => number.into(),
        Value::Time(time) => time.as_nanos().into(),
        _ => value.to_string().into(),
    }
}

fn join(mut table: Json, sections: impl IntoIterator<Item = Section>) -> Json {
    sections.into_iter().flatten().for_each(|(key, value)| table[key] = value);
    table
}

/// Each direction of each link, on a topology of links.
fn links(scenario: &Scenario) -> Json {
    let link = |it: &Link| json!({ "from": it.from, "to": it.to, "delivery": it.delivery });
    scenario.layout.links.iter().map(link).collect()
}

fn wpan_plan(Checked { scenario, .. }: &Checked, wpan: &Wpan, attributes: &mut Attributes) -> Json {
    let (channel, protocol) = (&scenario.medium.channel, wpan.protocol());
    let mut plan = json!({
        "mac": protocol.map(|it| attributes.take_of_mac(it.type_name, &wpan.options)),
        "stock_queue": protocol.is_none().then_some(wpan.config.queue_limit),
        "asks_for_acks": protocol.is_none_or(|it| it.has_acks(&wpan.options)),
        "packet_error_rate": wpan.packet_error_rate,
    });
    if scenario.layout.links.is_empty() {
        plan["range"] = channel.range().into();
        plan["rings_by_distance"] = (scenario.rings() == Rings::ByDistance).into();
    } else {
        plan["links"] = links(scenario);
    }
    match *channel {
        Channel::Range { capture, .. } => plan["capture"] = capture.into(),
        Channel::Physical { range, sense_range, physical } => {
            plan["loss"] = attributes.take_of_loss(scenario, physical).into();
            plan["tx_power"] = physical.budget(range, sense_range).tx_power.into();
        }
    }
    join(plan, [wpan.config.values(), wpan.inward.values()].map(|it| attributes.take(it)))
}

impl FlowPlan {
    fn new(Checked { scenario, .. }: &Checked, connection: &Connection) -> Self {
        let (flow, pacing) = (&scenario.flows[connection.flow], scenario.pacing(connection.flow));
        let (pattern, rate, shape) = match flow.pattern {
            Pattern::Constant { rate } => ("constant", rate.0, 0.0),
            Pattern::Poisson { rate } => ("poisson", rate.0, 0.0),
            Pattern::Pareto { rate, shape } => ("pareto", rate.0, shape),
            Pattern::Tcp => ("tcp", pacing.tcp_rate.map_or(0.0, |rate| rate.0), 0.0),
        };
        // As in the HTC paper's model, a node that is cut off from the sink for good generates nothing.
        let is_silent = scenario.stack.wpan().is_some()
            && connection.path.is_empty()
            && scenario.mobility == Mobility::None;
        let end = if is_silent { 0 } else { scenario.end().nanos() };
        Self {
            from: connection.from,
            to: connection.to,
            to_any_gateway: flow.to == Endpoint::Gateway
                && routing::gateways_share_address(scenario),
            pattern,
            size: flow.size,
            rate: rate / flow.weight(),
            interval: pacing.interval_of(flow).map(|it| it.nanos()),
            jitter: pacing.jitter,
            packets: pacing.packets,
            window: pacing.window,
            shape,
            is_command: flow.is_command(),
            start: flow.start.nanos(),
            start_jitter: flow.start_jitter.nanos(),
            stop: flow.stop.map_or(end, |stop| stop.nanos().min(end)),
        }
    }
}
