// SPDX-License-Identifier: GPL-2.0-or-later

//! `[routing]` on Wi-Fi: how packets find their way.

use multihop_core::dsr::metric::Probes;
use multihop_core::settings::{Declared, Owner, Values};
use multihop_core::{Duration, choices, dsr, settings};
use serde_json::{Map, Value as Json};

use super::mac::Mac;
use super::radio::Radio;
use crate::Result;
use crate::input::Field;
use crate::input::declared::to_json;
use crate::scenario::kinds::{Choice, DSR, STATIC, StaticRouting};
use crate::scenario::medium::Channel;
use crate::scenario::stock_routing::{self, StockRouting};
use crate::scenario::technology::Technology;

choices! {
    /// What ARP knows at the start.
    #[non_exhaustive]
    pub enum Arp {
        /// The addresses of the node's neighbours.
        Filled = "filled",
        /// Nothing.
        Cold = "cold",
    }
}

/// Where routes come from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Routes {
    /// They are the shortest paths at the start.
    Static,
    /// One of stock ns-3's protocols finds them, with these settings.
    Stock(&'static StockRouting, Values),
    /// Our DSR finds them.
    Dsr(Box<dsr::Settings>),
}

settings! {
    /// The routing protocol, and ARP.
    pub struct Routing (Owner::Command) {
        /// With `filled`, nodes know their neighbours' addresses from the start. With `cold` they ask,
        /// and ask again after 50 to 100 ms.
        arp: Arp = "filled";
    } with {
        /// Where routes come from.
        routes: Routes = Routes::Static;
        /// Whether they are static, and keep off poor links.
        avoids_poor_links: bool = true;
    }
}

impl Routing {
    pub(super) fn read(field: &Field<'_>, technology: Technology, mac: &Mac) -> Result<Self> {
        let Choice { table, kind, options } =
            Choice::of_routing(field, technology, Self::SETTINGS)?;
        let dsr_field = table.get(DSR);
        let dsr: dsr::Settings = dsr_field.values(dsr::Settings::SETTINGS)?.read();
        dsr.validate().map_err(|error| dsr_field.blame(&error))?;
        let avoids_poor_links = kind == STATIC && options.read::<StaticRouting>().avoid_poor_links;
        let routes = match stock_routing::ALL.iter().find(|stock| stock.name == kind) {
            Some(stock) => Routes::Stock(stock, options),
            None if kind == DSR => {
                if dsr::metric::build(&dsr).shape().needs_our_mac && mac.protocol().is_none() {
                    return Err(dsr_field.within("metric").error(format_args!(
                        "cannot be {} on the stock MAC. Use mac.kind = \"dcf\"",
                        dsr.metric
                    )));
                }
                Routes::Dsr(Box::new(dsr))
            }
            None => Routes::Static,
        };
        Ok(Self { routes, avoids_poor_links, ..table.read(&[])? })
    }

    /// Says which of DSR's settings cannot do here what they are for.
    pub(super) fn note_limits(
        &self,
        field: &Field<'_>,
        (radio, mac, channel): (&Radio, &Mac, &Channel),
        notes: &mut Vec<String>,
    ) {
        let Some(dsr) = self.dsr() else { return };
        let (shape, defaults) = (dsr::metric::build(dsr).shape(), dsr::Settings::default());
        let table = field.within(DSR);
        let mut note = |key, problem| notes.push(table.within(key).error(problem).to_string());
        let floods_at_once = shape.width > 0 && dsr.thorough_search && !dsr.ring_search;
        let asks_for_one_hop =
            ![Duration::ZERO, defaults.one_hop_timeout].contains(&dsr.one_hop_timeout);
        if floods_at_once && asks_for_one_hop {
            note(
                "one_hop_timeout",
                "has no effect, since a thorough search under a metric floods at once",
            );
        }
        let has_large_probes = shape.probes == Probes::Paired;
        if dsr.probe_size != defaults.probe_size && !(has_large_probes && dsr.probes_like_data) {
            note("probe_size", "has no effect without ETX or ETT and probes_like_data");
        }
        let sends_faster = radio.broadcast_rate_at(radio.data_rate) != radio.data_rate;
        let loss_follows_rate = matches!(channel, Channel::Physical { .. }) && !radio.adapts();
        if has_large_probes && mac.protocol().is_none() && sends_faster && loss_follows_rate {
            note(
                "metric",
                "probes at the broadcast rate on the stock MAC, and so misses the losses of faster \
                 data. Set radio.broadcast_at_data_rate, or use mac.kind = \"dcf\"",
            );
        }
    }

    /// Its `routing.kind`.
    pub fn kind(&self) -> &'static str {
        match self.routes {
            Routes::Static => STATIC,
            Routes::Stock(stock, _) => stock.name,
            Routes::Dsr(_) => DSR,
        }
    }

    /// DSR's settings, if that is the protocol.
    pub fn dsr(&self) -> Option<&dsr::Settings> {
        if let Routes::Dsr(settings) = &self.routes { Some(settings) } else { None }
    }

    /// The protocol's own settings.
    pub fn options(&self) -> Values {
        match &self.routes {
            Routes::Static => StaticRouting { avoid_poor_links: self.avoids_poor_links }.values(),
            Routes::Stock(_, options) => options.clone(),
            Routes::Dsr(settings) => settings.values(),
        }
    }

    pub(super) fn to_json(&self) -> Map<String, Json> {
        let mut table = Map::from_iter([("kind".into(), self.kind().into())]);
        table.extend(to_json(self.values()));
        table.insert(self.kind().into(), to_json(self.options()).into());
        table
    }
}
