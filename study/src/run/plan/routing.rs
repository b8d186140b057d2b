// SPDX-License-Identifier: GPL-2.0-or-later

//! The plan's part for IP: routes, and what ARP knows.

use std::collections::BTreeSet;

use multihop_core::dsr;
use multihop_core::settings::Declared;
use serde::Serialize;

use super::{Attributes, Section};
use crate::scenario::wifi::{Arp, Routes, Wifi};
use crate::scenario::{Checked, Pattern, Scenario};

#[derive(Debug, Default, Serialize)]
pub(super) struct RoutingPlan {
    kind: &'static str,
    #[serde(flatten)]
    settings: Section,
    /// DSR's.
    metric: Option<&'static str>,
    /// The gateways that share an address.
    gateways: Vec<u32>,
    routes: BTreeSet<Route>,
    /// The addresses that ARP has from the start.
    neighbours: Vec<Neighbours>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Route {
    node: u32,
    next: u32,
    to: u32,
}

#[derive(Debug, Serialize)]
struct Neighbours {
    node: u32,
    knows: Vec<u32>,
}

/// Whether a packet for "the gateway" may go to any of them.
pub(super) fn gateways_share_address(scenario: &Scenario) -> bool {
    scenario.stack.wifi().is_some_and(|wifi| wifi.routing.dsr().is_some())
        && scenario.topology.gateways() > 1
}

impl RoutingPlan {
    pub(super) fn new(checked: &Checked, wifi: &Wifi, attributes: &mut Attributes) -> Self {
        let (Checked { scenario, network, .. }, routing) = (checked, &wifi.routing);
        let options =
            routing.dsr().map_or(routing.options(), |dsr| for_flows(dsr, scenario).values());
        let values = routing.values().into_iter().chain(options);
        let settings = attributes.take(values.collect());
        let mut plan = Self { kind: routing.kind(), settings, ..Self::default() };
        match &routing.routes {
            Routes::Static => {
                plan.routes = static_routes(checked, wifi.admission.is_some());
                let hops: BTreeSet<_> = plan.routes.iter().map(|it| (it.node, it.next)).collect();
                let known = |(node, next)| Neighbours { node, knows: vec![next] };
                plan.neighbours = hops.into_iter().map(known).collect();
            }
            Routes::Stock(stock, _) => {
                attributes.0.extend((stock.attributes_for_path)(network.path_for(true).len()));
                let known = |(node, knows): (_, &Vec<_>)| Neighbours { node, knows: knows.clone() };
                plan.neighbours = (0..).zip(&network.neighbours).map(known).collect();
            }
            Routes::Dsr(dsr) => {
                plan.metric = Some(dsr.metric);
                if gateways_share_address(scenario) {
                    plan.gateways = (0..scenario.topology.gateways()).collect();
                }
            }
        }
        if routing.arp == Arp::Cold {
            plan.neighbours.clear();
        }
        plan
    }
}

/// DSR's settings, with probes as long as the largest packets unless their size is given.
fn for_flows(settings: &dsr::Settings, scenario: &Scenario) -> dsr::Settings {
    /// About what UDP or TCP and DSR add to the payload.
    const HEADERS_LEN: u32 = 40;
    let mut settings = settings.clone();
    if settings.probe_size == 0 {
        let largest = scenario.flows.iter().map(|flow| flow.size + HEADERS_LEN).max();
        settings.probe_size = largest.unwrap_or(0).min(dsr::MAX_PROBE_SIZE);
    }
    settings
}

/// A route for every hop in use. TCP needs the way back too, and so does each flow that `is_admitted`.
fn static_routes(
    Checked { scenario, network, .. }: &Checked,
    is_admitted: bool,
) -> BTreeSet<Route> {
    let mut routes = BTreeSet::new();
    let mut add = |path: &[u32], to| {
        routes.extend(path.windows(2).map(|hop| Route { node: hop[0], next: hop[1], to }));
    };
    for connection in &network.connections {
        add(&connection.path, connection.to);
        if scenario.flows[connection.flow].pattern == Pattern::Tcp || is_admitted {
            // Not the same path backwards, which might cross another flow's to that node.
            let next = network.next_hops(connection.from, &[connection.to]);
            let back = std::iter::successors(Some(connection.to), |&node| next[node as usize]);
            add(&back.collect::<Vec<_>>(), connection.from);
        }
    }
    routes
}
