// SPDX-License-Identifier: GPL-2.0-or-later

//! What the release declared at run time. A list may grow at its end, and help may be reworded.

use multihop_core::parameters::Domain::{self, Choice, Count, Number, Switch, Time};
use multihop_core::parameters::Parameter;
use multihop_core::protocol::{self, OptionSpec};
use multihop_core::{Duration, dsr, htc, path_c};

/// A key, its values, and its default.
type Released = (&'static str, Domain, &'static str);

const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

const fn secs(count: u64) -> Duration {
    Duration::from_secs(count)
}

const fn smhp(fast_recovery: &'static str) -> [Released; 9] {
    [
        ("relay_backoff", Choice(&["zero", "fixed", "random"]), "zero"),
        ("fixed_slots", Count(0, 32_767), "10"),
        ("s_cts", Switch, "true"),
        ("source_hold", Switch, "true"),
        ("fast_recovery", Switch, fast_recovery),
        ("wide_interference", Switch, "false"),
        ("wide_wait", Choice(&["eifs", "response"]), "eifs"),
        ("s_ack", Switch, "false"),
        ("roles", Choice(&["learned", "configured"]), "learned"),
    ]
}

const MC_CSMA: &[Released] = &[
    ("variant", Choice(&["thesis", "published"]), "thesis"),
    ("channels", Count(1, 8), "2"),
    ("radio", Choice(&["dual", "half-duplex"]), "dual"),
    ("global_nav", Switch, "false"),
    ("switch_delay_us", Count(0, 100_000), "0"),
    ("wait_for_neighbour", Switch, "false"),
    ("leave_overheard", Switch, "false"),
];

const METRICS: &[&str] = &["hop-count", "aef", "mod-aef", "etx", "ett", "mp"];

const DSR: &[Released] = &[
    ("metric", Choice(METRICS), "hop-count"),
    ("hop_limit", Count(0, 61), "0"),
    ("alpha", Number(0.0, 4.0), "1"),
    ("packet_size", Count(1, 2000), "512"),
    ("fixed_size", Switch, "false"),
    ("window", Time(ms(1), secs(100_000)), "1000000000"),
    ("access_time", Choice(&["idle", "elapsed"]), "idle"),
    ("keep_last_aef", Switch, "false"),
    ("probe_period", Time(ms(1), secs(100_000)), "1000000000"),
    ("probe_history", Count(1, 1000), "10"),
    ("route_lifetime", Time(ms(1), secs(100_000)), "10000000000"),
    ("cache_size", Count(1, 100_000), "1024"),
    ("cache_replies", Switch, "true"),
    ("reply_delay", Time(ms(0), secs(1)), "1000000"),
    ("send_buffer", Count(1, 100_000), "256"),
    ("send_buffer_lifetime", Time(ms(1), secs(100_000)), "30000000000"),
    ("one_hop_timeout", Time(ms(0), secs(100_000)), "30000000"),
    ("request_period", Time(ms(1), secs(100_000)), "500000000"),
    ("max_request_period", Time(ms(1), secs(100_000)), "10000000000"),
    ("request_retries", Count(0, 255), "16"),
    ("request_table", Count(1, 100_000), "1024"),
    ("request_ids", Count(1, 1024), "16"),
    ("jitter", Time(ms(0), secs(1)), "10000000"),
    ("forward_better", Switch, "false"),
    ("acks", Choice(&["link", "network"]), "link"),
    ("link_retransmissions", Count(0, 255), "0"),
    ("retransmissions", Count(0, 255), "2"),
    ("ack_timeout", Time(ms(1), secs(100_000)), "500000000"),
    ("ack_holdoff", Time(ms(0), secs(100_000)), "250000000"),
    ("maintenance_buffer", Count(1, 100_000), "50"),
    ("salvage", Switch, "true"),
];

const HTC: &[Released] = &[
    ("silencing", Choice(&["in-band", "ideal", "off"]), "in-band"),
    ("handshake", Switch, "true"),
    ("couple_timeout", Time(ms(1), secs(10_000)), "245760000"),
    ("hello_period", Time(ms(1), secs(10_000)), "1000000000"),
    ("relay", Choice(&["random", "nearest"]), "random"),
    ("retries", Choice(&["ack", "oracle", "none"]), "ack"),
    ("max_retries", Count(0, 7), "3"),
    ("min_be", Count(0, 8), "3"),
    ("max_be", Count(3, 8), "8"),
    ("max_backoffs", Count(0, 5), "5"),
    ("gap_slots", Count(1, 1000), "2"),
    ("beacon_order", Count(0, 14), "4"),
    ("superframe_order", Count(0, 14), "4"),
    ("beacons", Switch, "false"),
    ("sleep", Switch, "true"),
];

const PATH_C: &[Released] = &[
    ("threshold", Number(0.001, 10.0), "0.95"),
    ("rule", Choice(&["threshold", "printed"]), "threshold"),
    ("data_mbps", Number(0.001, 1e4), "11"),
    ("basic_mbps", Number(0.001, 1e4), "1"),
    ("lease", Time(ms(1), secs(100_000)), "6000000000"),
    ("retry", Time(ms(1), secs(100_000)), "250000000"),
    ("idle_timeout", Time(ms(1), secs(100_000)), "2000000000"),
    ("bucket", Count(2, 10_000), "2"),
];

#[track_caller]
fn assert_begins_with(parameters: &[Parameter], released: &[Released]) {
    assert!(parameters.len() >= released.len(), "too few: {parameters:?}");
    for (parameter, &(key, domain, default)) in parameters.iter().zip(released) {
        assert_eq!((parameter.key, parameter.default), (key, default));
        match (parameter.domain, domain) {
            (Choice(words), Choice(old)) => assert!(words.starts_with(old), "{key}: {words:?}"),
            (today, _) => assert_eq!(today, domain, "{key}"),
        }
    }
}

#[test]
fn each_wifi_protocol_has_its_place_its_names_and_its_options() {
    let released: [(&str, &str, &[Released]); 8] = [
        ("dcf", "DcfMac", &[]),
        ("rb-mac", "RbMac", &[]),
        ("smhp", "SmhpMac", &smhp("false")),
        ("e-smhp", "ESmhpMac", &smhp("true")),
        ("2hcr", "TwoHcrMac", &MC_CSMA[1..]),
        ("mc-csma", "McCsmaMac", MC_CSMA),
        ("rmp", "RmpMac", &[("channels", Count(1, 8), "2")]),
        ("four-channel", "FourChannelMac", &[("channels", Count(1, 8), "4")]),
    ];
    for (place, (name, type_name, options)) in released.into_iter().enumerate() {
        let protocol = &protocol::ALL[place];
        assert_eq!((protocol.name, protocol.type_name), (name, type_name));
        let parameters: Vec<_> = protocol.options.iter().map(OptionSpec::parameter).collect();
        assert_begins_with(&parameters, options);
        let prefers_rts = ["rb-mac", "smhp", "e-smhp", "four-channel"].contains(&name);
        assert_eq!(protocol.prefers_rts, prefers_rts, "{name}");
        assert_eq!(protocol.follows_range, name == "e-smhp", "{name}");
        assert_eq!(protocol.needs_path, ["rmp", "four-channel"].contains(&name), "{name}");
    }
}

#[test]
fn dsr_has_its_parameters_and_its_metrics() {
    assert_begins_with(dsr::Settings::PARAMETERS, DSR);
    assert!(dsr::metric::NAMES.starts_with(METRICS));
    let names: Vec<_> = dsr::metric::ALL.iter().map(|(name, _)| *name).collect();
    assert!(names.starts_with(METRICS));
}

#[test]
fn each_wpan_scheme_has_its_place_its_names_and_its_parameters() {
    assert_begins_with(htc::Settings::PARAMETERS, HTC);
    let released = [
        ("htc", "HtcMac", HTC),
        ("h-name", "HNameMac", &HTC[5..]),
        ("cl-dna", "ClDnaMac", &HTC[4..]),
    ];
    for (place, (name, type_name, parameters)) in released.into_iter().enumerate() {
        let scheme = htc::Scheme::ALL[place];
        assert_eq!((scheme.name(), scheme.type_name()), (name, type_name));
        assert_begins_with(scheme.parameters(), parameters);
    }
}

#[test]
fn path_c_has_the_gateways_parameters_before_the_sources() {
    assert_begins_with(path_c::Settings::PARAMETERS, PATH_C);
    assert_eq!(path_c::Settings::OF_GATEWAY, 4);
}
