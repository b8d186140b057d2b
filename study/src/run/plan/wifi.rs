// SPDX-License-Identifier: GPL-2.0-or-later

//! The plan's part for Wi-Fi.

use multihop_core::settings::Declared;
use multihop_core::wifi::{Amendment, Rate};
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::routing::RoutingPlan;
use super::{Attributes, Section, join, links};
use crate::scenario::wifi::{Radio, RateControl, Wifi};
use crate::scenario::{Channel, Checked, Scenario};

#[derive(Debug, Serialize)]
pub(super) struct WifiPlan {
    standard: &'static str,
    channel: Json,
    radio: Json,
    mac: Json,
    routing: RoutingPlan,
    /// What chains of each length carry, under Path C.
    capacities: Option<Vec<f64>>,
}

impl WifiPlan {
    pub(super) fn new(checked: &Checked, wifi: &Wifi, attributes: &mut Attributes) -> Self {
        let Checked { scenario, .. } = checked;
        attributes.take(wifi.tcp.values());
        if let Some(type_name) = wifi.tcp.congestion.type_name() {
            attributes.set("ns3::TcpL4Protocol", "SocketType", type_name);
        }
        let capacities = wifi.admission.as_ref().map(|admission| {
            attributes.take(admission.settings.values());
            admission.capacities.iter().map(|rate| rate.0).collect()
        });
        Self {
            standard: scenario.stack.standard_name(),
            channel: channel(scenario, attributes),
            radio: radio(scenario, &wifi.radio, attributes),
            mac: mac(checked, wifi, attributes),
            routing: RoutingPlan::new(checked, wifi, attributes),
            capacities,
        }
    }
}

fn channel(scenario: &Scenario, attributes: &mut Attributes) -> Json {
    /// A node at exactly the range is within it, whichever way the last bit rounds.
    const SLACK: f64 = 1e-6;
    match scenario.medium.channel {
        Channel::Range { capture, .. } if !scenario.layout.links.is_empty() => {
            json!({ "links": links(scenario), "capture": capture })
        }
        Channel::Range { range, sense_range, capture } => {
            json!({ "range": range.0, "sense_range": sense_range.0, "capture": capture })
        }
        Channel::Physical { range, sense_range, physical } => {
            let budget = physical.budget(range, sense_range);
            json!({
                "loss": attributes.take_of_loss(scenario, physical),
                "tx_power": budget.tx_power,
                "rx_threshold": budget.rx_threshold - SLACK,
                "sense_threshold": budget.sense_threshold - SLACK,
                "noise_figure": physical.noise_figure.0,
            })
        }
    }
}

fn radio(scenario: &Scenario, radio: &Radio, attributes: &mut Attributes) -> Json {
    let (data, plain) = (|it| data_mode(radio.standard, it), |it| plain_mode(radio.standard, it));
    let of_node =
        |rate| json!({ "data": data(rate), "broadcast": plain(radio.broadcast_rate_at(rate)) });
    let dealt: Vec<_> = scenario.dealt_rates().into_iter().flatten().map(of_node).collect();
    let drawn = radio.data_rates.iter().filter(|_| dealt.is_empty()).copied().map(data);
    let channel = radio.channel_at_5_ghz();
    let worked_out = json!({
        "channel": channel.map(|(number, width)| json!({ "number": number, "width": width })),
        "manager": manager(radio),
        "data_mode": (!radio.adapts()).then(|| data(radio.data_rate)),
        "control_mode": (!radio.adapts()).then(|| plain(radio.control_rate)),
        "broadcast_mode": plain(radio.broadcast_rate),
        "ack_mode": radio.ack_rate.map(plain),
        "drawn_modes": drawn.collect::<Vec<_>>(),
        "dealt_modes": dealt,
    });
    join(worked_out, [radio.values(), radio.framing.values()].map(|it| attributes.take(it)))
}

fn mac(
    Checked { scenario, network, .. }: &Checked,
    wifi: &Wifi,
    attributes: &mut Attributes,
) -> Json {
    let (mac, protocol) = (&wifi.mac, wifi.mac.protocol());
    let stations = scenario.stations(network).into_iter().map(|(node, config)| {
        let is_chosen = |key| wifi.radio.adapts() && matches!(key, "data_rate" | "control_rate");
        let known = config.summary().into_iter().filter(|(key, _)| !is_chosen(*key));
        let settings = known.map(|(key, text)| (key.into(), text.into()));
        json!({ "node": node, "settings": settings.collect::<Section>() })
    });
    let worked_out = json!({
        "type": protocol.map_or("ns3::AdhocWifiMac".into(), |it| attributes.take_of_mac(it.type_name, &mac.options)),
        "path": protocol.map_or(&[][..], |_| scenario.main_path(network)),
        "checked": stations.collect::<Vec<_>>(),
    });
    let declared = [mac.values(), mac.dcf.values(), mac.dcf.priority.values()];
    join(worked_out, declared.map(|values| attributes.take(values)))
}

/// The type of the station manager, unless the rates are constant.
fn manager(radio: &Radio) -> Option<String> {
    let name = match radio.rate_control {
        RateControl::Constant => return None,
        RateControl::Arf => "Arf",
        RateControl::Aarf => "Aarf",
        RateControl::Minstrel if radio.standard.has_qos() => "MinstrelHt",
        RateControl::Minstrel => "Minstrel",
        RateControl::Ideal => "Ideal",
    };
    Some(format!("ns3::{name}WifiManager"))
}

/// The name of ns-3's mode for a rate of unicast data.
fn data_mode(standard: Amendment, rate: Rate) -> String {
    let family = match standard {
        Amendment::N => "Ht",
        Amendment::Ac => "Vht",
        Amendment::Ax => "He",
        _ => return plain_mode(standard, rate),
    };
    let mcs = standard.data_rates(0).into_iter().take_while(|it| it.kbps() < rate.kbps()).count();
    format!("{family}Mcs{mcs}")
}

/// The same, for a rate of the other frames.
fn plain_mode(standard: Amendment, rate: Rate) -> String {
    let (family, width) = match standard {
        Amendment::B | Amendment::G => (if rate.is_ofdm() { "ErpOfdm" } else { "Dsss" }, ""),
        Amendment::P => ("Ofdm", "BW10MHz"),
        _ => ("Ofdm", ""),
    };
    format!("{family}Rate{}{width}", rate.to_string().replace('.', "_"))
}
