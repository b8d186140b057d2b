// SPDX-License-Identifier: GPL-2.0-or-later

//! The flat view of a scenario that release 0.1 had, in which both technologies share one set of
//! structs. It is made from the [`Stack`], and a change to it still takes effect in a run.

#![allow(deprecated, missing_docs)] // The fields are keys of the scenario reference.

use std::borrow::Cow;
use std::collections::BTreeMap;

use multihop_core::dcf::{self, Config, RetryRule};
use multihop_core::htc::{Scheme, Settings};
use multihop_core::protocol::{CHANNELS, Protocol};
use multihop_core::settings::{Declared, Values};
use multihop_core::wifi::{Address, Airtime, Amendment, Rate, RateSet, Standard, Timing};
use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use super::limits::MAX_HOPS;
use super::wifi::{Routes, Wifi, admission};
use super::{Channel, Checked, Medium, Network, Scenario, Stack, WPAN, stock_routing};
use crate::Result;
use crate::input::declared::written;
use crate::input::units::{BitRate, Time};
use crate::input::{Node, Origin};

/// The whole view.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Flat {
    pub(super) radio: Radio,
    pub(super) mac: Mac,
    pub(super) routing: Routing,
    pub(super) admission: Option<Admission>,
    pub(super) tcp: Tcp,
}

impl Flat {
    pub(super) fn new(medium: &Medium, stack: &Stack) -> Self {
        let defaults = Wifi::default();
        let Wifi { radio, mac, routing, admission, tcp, .. } = stack.wifi().unwrap_or(&defaults);
        let (wpan, dcf::Priority { scheme, per_class_queue, small_window, .. }) =
            (stack.wpan(), mac.dcf.priority);
        let options = Options::new(wpan.map_or(&mac.options, |wpan| &wpan.options));
        let aodv = match &routing.routes {
            Routes::Stock(stock, options) if stock.name == "aodv" => Some(options.read()),
            _ => None,
        };
        Self {
            radio: Radio {
                wpan: wpan.is_some(),
                standard: radio.standard.standard().unwrap_or(Standard::G),
                later_standard: Some(radio.standard).filter(|it| it.standard().is_none()),
                timing: radio.framing.timing.word(),
                phy: medium.phy.word(),
                channel: medium.channel.clone(),
                packet_error_rate: radio.packet_error_rate,
                hop_loss: radio.hop_loss,
                data_rate: radio.data_rate,
                data_rates: radio.data_rates.clone(),
                redraw_every: radio.redraw_every,
                control_rate: radio.control_rate,
                ack_rate: radio.ack_rate,
                broadcast_rate: radio.broadcast_rate,
                broadcast_at_data_rate: radio.broadcast_at_data_rate,
                even_rates: radio.even_rates,
                short_preamble: radio.framing.short_preamble,
                prune: medium.prune,
                slot: radio.slot,
            },
            mac: Mac {
                kind: stack.mac_kind(),
                rts: mac.rts,
                queue: wpan.map_or(mac.dcf.queue_limit, |wpan| wpan.config.queue_limit),
                queue_lifetime: mac.dcf.queue_lifetime.map(Time),
                cw_min: mac.dcf.cw_min,
                cw_max: mac.dcf.cw_max,
                split_retries: mac.dcf.retry_rule == RetryRule::Split,
                short_retry_limit: mac.dcf.short_retry_limit,
                long_retry_limit: mac.dcf.long_retry_limit,
                backoff_after_deferral: mac.dcf.backoff_after_deferral,
                eifs_after_carrier: mac.dcf.eifs_after_carrier,
                priority: Priority { scheme: scheme.word(), per_class_queue, small_window },
                options: (!options.0.is_empty())
                    .then(|| (stack.mac_kind(), options))
                    .into_iter()
                    .collect(),
            },
            routing: Routing {
                kind: stack.routing_kind(),
                arp: routing.arp.word(),
                aodv: aodv.map(|stock_routing::Aodv { hello, route_timeout }| Aodv {
                    hello,
                    route_timeout,
                }),
                dsr: routing.dsr().map(|dsr| Options::new(&dsr.values())),
                inward: wpan.map(|wpan| Inward { neighbours: wpan.inward.neighbours.word() }),
                max_hops: stack.hop_limit().unwrap_or(MAX_HOPS),
            },
            admission: admission.as_ref().map(|it| Admission {
                kind: admission::PATH_C,
                capacities: it.capacities.clone(),
                options: Options::new(&it.settings.values()),
            }),
            tcp: Tcp { congestion: tcp.congestion.word(), sack: tcp.sack },
        }
    }
}

impl Scenario {
    /// The view as it is now, if a program has changed it.
    fn changed_view(&self) -> Option<Flat> {
        let Self { radio, mac, routing, admission, tcp, .. } = self;
        let (radio, mac, routing) = (radio.clone(), mac.clone(), routing.clone());
        let now = Flat { radio, mac, routing, admission: admission.clone(), tcp: *tcp };
        (now != self.flat_as_read).then_some(now)
    }

    /// Writes what a program has changed in the view into the scenario's `json`.
    pub(super) fn add_changes(&self, json: &mut Json) {
        fn add(json: &mut Json, before: &Json, now: &Json) {
            match now {
                Json::Object(entries) if before.is_object() => {
                    for (key, now) in entries.iter().filter(|(key, now)| before[key] != **now) {
                        add(&mut json[key], &before[key], now);
                    }
                }
                _ => *json = now.clone(),
            }
        }
        let plain = |flat: &Flat| serde_json::to_value(flat).expect("its keys are text");
        if let Some(now) = self.changed_view() {
            add(json, &plain(&self.flat_as_read), &plain(&now));
        }
    }

    /// The MAC's scheme and settings, on 802.15.4.
    #[deprecated = "use `stack`"]
    pub fn wpan(&self) -> Option<(Scheme, Settings)> {
        Some((self.mac.scheme()?, self.stack.wpan()?.options.read()))
    }
}

impl Checked {
    /// The same, checked again if a program has changed the view.
    pub(crate) fn with_changes(&self) -> Result<Cow<'_, Self>> {
        if self.scenario.changed_view().is_none() {
            return Ok(Cow::Borrowed(self));
        }
        let again = super::check(&Node::from_json(&self.scenario.to_json(), &Origin::Flag))?;
        Ok(Cow::Owned(Self { network: self.network.clone(), ..again }))
    }
}

impl Network {
    /// The path that a MAC is told of: the longest if it needs one, and otherwise the first.
    #[deprecated = "use `Scenario::main_path()`"]
    pub fn main_path(&self, mac: &Mac) -> &[u32] {
        self.path_for(mac.protocol().is_some_and(|protocol| protocol.needs_path))
    }
}

/// The PHY and the channel.
#[deprecated = "use `Medium` and `wifi::Radio`"]
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Radio {
    #[serde(skip)]
    pub wpan: bool,
    /// It is 802.11g for each standard that [`Standard`] lacks.
    #[serde(serialize_with = "write_standard")]
    pub standard: Standard,
    #[doc(hidden)]
    #[serde(skip)]
    pub later_standard: Option<Amendment>,
    pub timing: &'static str,
    pub phy: &'static str,
    #[serde(flatten)]
    pub channel: Channel,
    pub packet_error_rate: f64,
    pub hop_loss: f64,
    #[serde(serialize_with = "write_rate")]
    pub data_rate: Rate,
    #[serde(serialize_with = "write_rates")]
    pub data_rates: Vec<Rate>,
    pub redraw_every: Option<u32>,
    #[serde(serialize_with = "write_rate")]
    pub control_rate: Rate,
    #[serde(serialize_with = "write_optional_rate")]
    pub ack_rate: Option<Rate>,
    #[serde(serialize_with = "write_rate")]
    pub broadcast_rate: Rate,
    pub broadcast_at_data_rate: bool,
    pub even_rates: bool,
    pub short_preamble: bool,
    pub prune: bool,
    pub slot: Time,
}

impl Radio {
    fn amendment(&self) -> Amendment {
        self.later_standard.filter(|_| self.standard == Standard::G).unwrap_or(self.standard.into())
    }

    pub fn basic_rates(&self) -> RateSet {
        self.ack_rate.into_iter().collect()
    }

    pub fn timing(&self) -> Timing {
        let mut timing = self.amendment().timing();
        timing.slot = self.slot.0;
        timing.short_preamble = self.short_preamble;
        if self.is_thesis() {
            timing.airtime = Airtime::ThesisPadded;
        }
        timing
    }

    pub fn is_thesis(&self) -> bool {
        self.timing == dcf::FrameTiming::Thesis.word()
    }

    pub fn sense_range(&self) -> f64 {
        self.channel.sense_range()
    }

    pub fn range(&self) -> f64 {
        self.channel.range()
    }

    pub fn standard_name(&self) -> &'static str {
        if self.wpan { WPAN } else { self.amendment().word() }
    }
}

type Written<S> = std::result::Result<<S as Serializer>::Ok, <S as Serializer>::Error>;

fn write_standard<S: Serializer>(standard: &Standard, serializer: S) -> Written<S> {
    serializer.serialize_str(Amendment::from(*standard).word())
}

fn write_rate<S: Serializer>(rate: &Rate, serializer: S) -> Written<S> {
    serializer.collect_str(rate)
}

fn write_rates<S: Serializer>(rates: &[Rate], serializer: S) -> Written<S> {
    serializer.collect_seq(rates.iter().map(Rate::to_string))
}

fn write_optional_rate<S: Serializer>(rate: &Option<Rate>, serializer: S) -> Written<S> {
    rate.map(|rate| rate.to_string()).serialize(serializer)
}

/// The MAC.
#[deprecated = "use `wifi::Mac` or `Wpan`"]
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Mac {
    pub kind: &'static str,
    pub rts: bool,
    pub queue: u32,
    pub queue_lifetime: Option<Time>,
    pub cw_min: u32,
    pub cw_max: u32,
    pub split_retries: bool,
    pub short_retry_limit: u32,
    pub long_retry_limit: u32,
    pub backoff_after_deferral: bool,
    pub eifs_after_carrier: bool,
    pub priority: Priority,
    #[serde(flatten)]
    options: BTreeMap<&'static str, Options>,
}

impl Mac {
    pub fn scheme(&self) -> Option<Scheme> {
        Scheme::find(self.kind)
    }

    pub fn protocol(&self) -> Option<&'static Protocol> {
        Protocol::find(self.kind)
    }

    pub fn options(&self) -> Option<&Options> {
        self.options.get(self.kind)
    }

    pub fn config(&self, radio: &Radio) -> Config {
        let mut config = Config::new(Address([0; 6]), radio.standard);
        config.timing = radio.timing();
        config.data_rate = radio.data_rate;
        config.control_rate = radio.control_rate;
        config.broadcast_rate = radio.broadcast_rate;
        config.basic_rates = radio.basic_rates();
        config.rts_threshold = if self.rts { 0 } else { u32::MAX };
        config.cw_min = self.cw_min;
        config.cw_max = self.cw_max;
        config.retry_rule = if self.split_retries { RetryRule::Split } else { RetryRule::Single };
        config.short_retry_limit = self.short_retry_limit;
        config.long_retry_limit = self.long_retry_limit;
        config.queue_limit = self.queue;
        config.queue_lifetime = self.queue_lifetime.map(|time| time.0);
        config.backoff_after_deferral = self.backoff_after_deferral;
        config.eifs_after_carrier = self.eifs_after_carrier;
        config.priority = self.priority.config();
        config.channels = self.channels();
        config
    }

    pub fn channels(&self) -> u8 {
        self.options().and_then(|it| it.get(CHANNELS)?.parse().ok()).unwrap_or(1)
    }
}

/// How commands are favoured over data.
#[deprecated = "use `dcf::Priority`"]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Priority {
    pub scheme: &'static str,
    pub per_class_queue: bool,
    pub small_window: bool,
}

impl Priority {
    pub fn config(&self) -> dcf::Priority {
        let mut priority = dcf::Priority::default();
        priority.scheme = dcf::Scheme::find(self.scheme).unwrap_or_default();
        (priority.per_class_queue, priority.small_window) =
            (self.per_class_queue, self.small_window);
        priority
    }
}

/// The routing protocol, and ARP.
#[deprecated = "use `wifi::Routing` or `Wpan`"]
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Routing {
    pub kind: &'static str,
    pub arp: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aodv: Option<Aodv>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dsr: Option<Options>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inward: Option<Inward>,
    #[serde(skip)]
    pub max_hops: usize,
}

impl Routing {
    pub fn learns(&self) -> bool {
        self.inward.is_some_and(|inward| {
            inward.neighbours == multihop_core::htc::NeighbourSource::Learned.word()
        })
    }
}

/// The settings of stock AODV.
#[deprecated = "use `wifi::Routes`"]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Aodv {
    pub hello: bool,
    pub route_timeout: Time,
}

/// The settings of the routing inward.
#[deprecated = "use `Wpan`"]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Inward {
    pub neighbours: &'static str,
}

/// Path C.
#[deprecated = "use `wifi::Admission`"]
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Admission {
    pub kind: &'static str,
    pub capacities: Vec<BitRate>,
    #[serde(rename = "path-c")]
    pub options: Options,
}

/// What every TCP flow uses.
#[deprecated = "use `wifi::Tcp`"]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Tcp {
    pub congestion: &'static str,
    pub sack: bool,
}

/// A protocol's own settings, as text.
#[deprecated = "use `settings::Values`"]
#[derive(Debug, Default, Clone, PartialEq)]
pub struct Options(Vec<Spellings>);

/// One setting's value, for the protocol, for ns-3 and for a scenario.
#[derive(Debug, Clone, PartialEq)]
struct Spellings {
    key: &'static str,
    text: String,
    attribute: String,
    json: Json,
}

impl Options {
    fn new(values: &Values) -> Self {
        let given = values.iter().filter_map(|(setting, value)| {
            let (key, value) = (setting.key, value?);
            let (attribute, json) = (setting.attribute_text(value), written(setting.domain, value));
            Some(Spellings { key, text: value.to_string(), attribute, json })
        });
        Self(given.collect())
    }

    pub fn pairs(&self) -> Vec<(&'static str, &str)> {
        self.0.iter().map(|it| (it.key, &*it.text)).collect()
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|it| it.key == key).map(|it| &*it.text)
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.0.iter().map(|it| (it.key, it.attribute.clone()))
    }
}

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Written<S> {
        serializer.collect_map(self.0.iter().map(|it| (it.key, &it.json)))
    }
}
