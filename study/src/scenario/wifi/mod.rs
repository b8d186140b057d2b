// SPDX-License-Identifier: GPL-2.0-or-later

//! What a scenario has on Wi-Fi: the tables `[radio]`, `[mac]`, `[routing]`, `[admission]`, `[tcp]`
//! and `[energy]`.

pub(super) mod admission;
mod mac;
mod radio;
pub(super) mod routing;
mod tcp;

pub use admission::Admission;
pub use mac::Mac;
pub use radio::{Radio, RateControl};
pub use routing::{Arp, Routes, Routing};
pub use tcp::{Congestion, Tcp};

use multihop_core::settings::Declared;
use multihop_core::wifi::Amendment;
use serde_json::{Map, Value as Json};

use super::energy::Energy;
use super::medium::Medium;
use super::technology::{Technology, WIFI};
use super::topology::Topology;
use crate::Result;
use crate::input::Table;
use crate::input::declared::to_json;

/// The stock MAC obeys `radio.ack_rate` only if it keeps a record for every pair of nodes.
const MAX_STOCK_PEERS: u32 = 1_000;

/// IP on 802.11.
#[derive(Debug, Default, Clone, PartialEq)]
#[non_exhaustive]
pub struct Wifi {
    /// The PHY.
    pub radio: Radio,
    /// The MAC.
    pub mac: Mac,
    /// How packets find their way.
    pub routing: Routing,
    /// Whether flows must ask before they send.
    pub admission: Option<Admission>,
    /// What TCP flows use.
    pub tcp: Tcp,
    /// What the radios draw, if that is measured.
    pub energy: Option<Energy>,
}

impl Wifi {
    /// `root` is the scenario, and `radio` its table `[radio]`.
    pub(super) fn read(
        root: &Table<'_>,
        radio: &Table<'_>,
        standard: Amendment,
        (medium, topology): (&Medium, &Topology),
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let radio = Radio::read(radio, standard, notes)?;
        let mac = Mac::read(&root.get("mac"), &radio, &medium.channel, topology, notes)?;
        if mac.protocol().is_none()
            && radio.ack_rate.is_some()
            && topology.nodes() > MAX_STOCK_PEERS
        {
            return Err(root.get("radio").error(format_args!(
                "may have an ack_rate with the stock MAC only up to {MAX_STOCK_PEERS} nodes. Leave \
                 radio.ack_rate out, or use mac.kind = \"dcf\""
            )));
        }
        let routing = Routing::read(&root.get("routing"), Technology::Wifi(standard), &mac)?;
        routing.note_limits(&root.get("routing"), (&radio, &mac, &medium.channel), notes);
        if radio.hop_loss > 0.0 && routing.dsr().is_some() {
            let problem = "cannot be used under DSR. Use radio.packet_error_rate";
            return Err(root.get("radio").within("hop_loss").error(problem));
        }
        let admission = Admission::read(&root.get("admission"), &radio)?;
        let tcp = root.get("tcp").values(Tcp::SETTINGS)?.read();
        let energy = Energy::read(&root.get("energy"), WIFI, notes)?;
        Ok(Self { radio, mac, routing, admission, tcp, energy })
    }

    /// Its tables, by name.
    pub(super) fn to_json(&self) -> Vec<(&'static str, Map<String, Json>)> {
        let mut tables = vec![
            ("radio", self.radio.to_json()),
            ("mac", self.mac.to_json()),
            ("routing", self.routing.to_json()),
        ];
        tables.extend(self.admission.iter().map(|it| ("admission", it.to_json())));
        tables.push(("tcp", to_json(self.tcp.values())));
        tables.extend(self.energy.iter().map(|it| ("energy", to_json(it.values_on(WIFI)))));
        tables
    }
}
