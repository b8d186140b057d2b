// SPDX-License-Identifier: GPL-2.0-or-later

//! SMHP's pipeline on the standards after 802.11g, with their interframe spaces and with EDCA.

mod common;

use common::*;
use multihop_core::dcf::Config;
use multihop_core::testing::{Network, Topology};
use multihop_core::wifi::{Amendment, Rate};

fn on(standard: Amendment) -> impl FnMut(&mut Config) {
    move |config| {
        (config.timing, config.cw_min) = (standard.timing(), standard.cw_min());
        config.basic_rates = Default::default();
        if standard.has_qos() {
            config.enable_qos();
        }
        config.rates = standard.data_rates(config.data_len(BODY));
        config.data_rate = *config.rates.last().unwrap();
        (config.control_rate, config.broadcast_rate) =
            (standard.control_rate(), standard.control_rate());
    }
}

/// A round in microseconds: RTS, CTS, a frame of 1,554 or 1,556 bytes, ACK, three SIFS, and DIFS or
/// best effort's AIFS.
const ROUNDS: [(Amendment, u32); 5] = [
    (Amendment::A, 52 + 44 + 252 + 28 + 48 + 34),
    (Amendment::P, 104 + 88 + 504 + 56 + 96 + 58),
    (Amendment::N, 52 + 44 + 228 + 28 + 48 + 43),
    (Amendment::Ac, 52 + 44 + 200 + 28 + 48 + 43),
    (Amendment::Ax, 52 + 44 + 156 + 28 + 48 + 43),
];

/// The microseconds between two packets at the end of six hops.
fn period(standard: Amendment, protocol: &str, options: &[(&str, &str)], sensed: f64) -> f64 {
    let points: Vec<_> = (0..7).map(|at| (f64::from(at), 0.0)).collect();
    let builder = Network::builder(Topology::disc(&points, 1.5, sensed));
    let mut network = builder.protocol(protocol, options).configure(on(standard)).build();
    network.saturate(0, 6, BODY);
    1e6 / packet_rate(&mut network, 1)
}

#[test]
fn a_packet_arrives_every_three_rounds() {
    for (standard, round) in ROUNDS {
        assert_near(period(standard, "smhp", &[], 1.5), f64::from(3 * round), 0.003);
    }
}

#[test]
fn under_wide_interference_it_is_every_four() {
    for (standard, round) in ROUNDS {
        let found = period(standard, "e-smhp", &[("wide_interference", "true")], 2.5);
        assert_near(found, f64::from(4 * round), 0.02);
    }
}

#[test]
fn the_pipeline_forms_when_rate_control_leaves_rts_at_1_mbps() {
    let builder = Network::builder(Topology::chain(6)).protocol("smhp", &[]);
    let slow_rts =
        |config: &mut Config| (config.control_rate, config.rates_adapt) = (Rate::DSSS_1, true);
    let mut network = builder.configure(on(Amendment::G)).configure(slow_rts).build();
    network.saturate(0, 6, BODY);
    let round = 352 + 304 + 258 + 34 + 30 + 28;
    assert_near(1e6 / packet_rate(&mut network, 1), f64::from(3 * round), 0.005);
}
