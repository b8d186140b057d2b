// SPDX-License-Identifier: GPL-2.0-or-later

//! The MAC and the metric of the release's tutorial, as code outside the crate.

mod paced;
mod quiet;

use multihop_core::Duration;
use multihop_core::dcf::Bandwidth;
use multihop_core::dsr::Settings;
use multihop_core::dsr::metric::{Build, Metric};
use multihop_core::testing::{Builder, Network, Topology};

fn delivered_on_one_hop(choose_mac: fn(Builder<'_>) -> Builder<'_>) -> f64 {
    let mut network = choose_mac(Network::builder(Topology::chain(1))).build();
    network.saturate(0, 1, 1500);
    network.run_for(Duration::from_secs(2));
    network.delivered() as f64
}

#[test]
fn the_paced_mac_carries_a_third_of_what_the_dcf_does() {
    let dcf = delivered_on_one_hop(|builder| builder.protocol("dcf", &[]));
    let paced = delivered_on_one_hop(|builder| {
        builder.policy(|_, config| paced::PROTOCOL.policy(&[], config).unwrap())
    });
    assert!((0.3..0.4).contains(&(paced / dcf)), "{paced} of {dcf}");
}

#[test]
fn the_quiet_metric_ranks_a_route_by_the_sum_of_its_relays_busy_shares() {
    let build: Build = |_| Box::new(quiet::Quiet);
    let metric: Box<dyn Metric> = build(&Settings::default());
    let relay = |busy| {
        let mut bandwidth = Bandwidth::default();
        bandwidth.busy = busy;
        metric.of_relay(&bandwidth, 512.0)
    };
    let route =
        [0.25, 0.5].map(relay).into_iter().fold(metric.neutral(), |a, b| metric.combine(a, b));
    assert_eq!(metric.rank(route, 3), [0.75, 0.0]);
}
