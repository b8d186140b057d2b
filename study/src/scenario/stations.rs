// SPDX-License-Identifier: GPL-2.0-or-later

//! What differs from node to node on Wi-Fi: the data rate, and the place on a path.

use std::collections::BTreeSet;

use multihop_core::dcf::{Config, PathPosition};
use multihop_core::wifi::{Address, Rate};

use super::Scenario;
use super::network::Network;

impl Scenario {
    /// Each node's data rate under `radio.even_rates`: the fastest for the gateways, and for the
    /// others equal shares of `radio.data_rates` at random.
    pub fn dealt_rates(&self) -> Option<Vec<Rate>> {
        let radio = Some(&self.stack.wifi()?.radio).filter(|radio| radio.even_rates)?;
        let gateways = self.topology.gateways();
        let others = (self.topology.nodes() - gateways) as usize;
        let (mut rates, mut rng): (Vec<_>, _) =
            (radio.data_rates.iter().copied().cycle().take(others).collect(), self.rng("rates"));
        for at in 1..rates.len() {
            rates.swap(at, rng.up_to(at as u32) as usize);
        }
        Some([vec![radio.data_rate; gateways as usize], rates].concat())
    }

    /// The path that the MACs are told of: the longest if they need one, and otherwise the first.
    pub fn main_path<'n>(&self, network: &'n Network) -> &'n [u32] {
        let protocol = self.stack.wifi().and_then(|wifi| wifi.mac.protocol());
        network.path_for(protocol.is_some_and(|protocol| protocol.needs_path))
    }

    /// Each set of settings that one of our Wi-Fi MACs starts with, and the first node that has it.
    ///
    /// These are checked, and the worker makes sure that its MACs have them. Where rates are drawn,
    /// that is before the first draw.
    pub(crate) fn stations(&self, network: &Network) -> Vec<(u32, Config)> {
        let Some(wifi) = self.stack.wifi().filter(|wifi| wifi.mac.protocol().is_some()) else {
            return Vec::new();
        };
        let (path, dealt) = (self.main_path(network), self.dealt_rates());
        let address = |&node: &u32| {
            let [a, b, c, d] = (node + 1).to_be_bytes();
            Address([0, 0, a, b, c, d])
        };
        let addresses: Vec<_> = path.iter().map(address).collect();
        let mut seen = BTreeSet::new();
        let station = |node: u32| {
            let rate = dealt.as_ref().map_or(wifi.radio.data_rate, |rates| rates[node as usize]);
            let index = path.iter().position(|&it| it == node);
            let position = index.map(|index| PathPosition::on(&addresses, index));
            (seen.insert((rate.kbps(), index)))
                .then(|| (node, wifi.mac.station(&wifi.radio, rate, position)))
        };
        (0..self.topology.nodes()).filter_map(station).collect()
    }
}
