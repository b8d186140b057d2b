//! Each mistake is refused with its key, its line and a remedy.

mod common;

use common::*;
use proptest::prelude::*;
use proptest::sample::select;

#[test]
fn a_mistake_in_a_file_names_its_line() {
    for (good, bad, message) in [
        ("duration =", "duraton =", "line 3: duraton is not a key. Did you mean duration?"),
        ("[radio]", "[raido]", "line 11: raido is not a key. Did you mean radio?"),
        ("\"smhp\"", "\"smph\"", "line 19: mac.kind cannot be \"smph\". Did you mean \"smhp\"?"),
        ("hops = 5", "hops = 0", "line 8: topology.hops must be a whole number from 1 to"),
        ("hops = 5", "", "line 6: topology.hops is missing. Add it, as in hops = 3"),
        ("hops = 5", "hops = 5\nHops = 6", "line 9: topology.Hops is given twice"),
        ("\"100m\"", "100m", "line 9: this is not TOML"),
        (
            "\"last\"",
            "6",
            "line 28: flows.0.to must be a node from 0 to 5, \"last\", \"all\", \"leaves\", \"gateway\" or",
        ),
        ("\"11Mbps\"", "\"7Mbps\"", "line 15: radio.data_rate cannot be 7Mbps: 802.11b has no"),
        ("rts = true", "rts = false", "line 20: mac.rts must put RTS/CTS before every frame"),
        ("[[flows]]", "[flows]", "line 26: flows must be a list. Head each flow with [[flows]]"),
    ] {
        let outcome = check_text(&CHAIN.replace(good, bad), &[]);
        assert_refused(outcome, &[&format!("chain.toml, {message}")]);
    }
}

#[test]
fn a_mistake_on_the_command_line_names_its_whole_key() {
    for (change, remedy) in [
        ("mac.smhp.hold=false", "Did you mean mac.smhp.source_hold?"),
        ("mac.smhp.relay_backoff=zeor", "Did you mean \"zero\"?"),
        ("mac.rb-mac.slots=1", "mac.rb-mac has none"),
        ("mac.zzz=1", "The keys here are: kind, rts"),
        ("mac.rts=1", "true or false"),
        ("mac.queue=0", "from 1 to 100000"),
        ("mac.queue=2.5", "a whole number"),
        ("mac.cw_min=2000", "from 0 to 1023"),
        ("radio.data_rate=54Mbps", "5.5Mbps, 11Mbps, or set radio.standard = \"802.11g\""),
        ("radio.sense_range=100m", "at least radio.range, which is 150m"),
        ("radio.physical.exponent=nan", "a number from 1 to 8"),
        ("duration=20", "a time with a unit (ns, us, ms, s, min, h), such as \"20s\""),
        ("duration=-1s", "from 1ms to 1000000s"),
        ("duration=1e30s", "from 1ms to 1000000s"),
        ("run=99999999999999999999", "from 0 to 4294967295"),
        ("seed=0", "from 1 to"),
        ("topology.hops=1000000000", "from 1 to 19999"),
        ("topology.spacing=5s", "a distance with a unit (m, km)"),
        ("flows.0.size=2269", "from 1 to 2268"),
        ("flows.0.rate=6MBps", "a bit rate with a unit"),
        ("flows.0.rate=1000Gbps", "to 12Gbps"),
        ("flows.0.to=0", "another node"),
        ("flows.0.stop=0s", "after the flow's start"),
        ("flows.7.rate=1Mbps", "flows.1 to add one"),
        ("flows.rate=1Mbps", "Write flows.0"),
        ("duration.long=1", "duration is a single value"),
        ("topology..hops=1", "a dotted path"),
    ] {
        let key = change.split('=').next().unwrap();
        assert_refused(check_text(CHAIN, &[change]), &[&format!("--set: {key}"), remedy]);
    }
    assert_refused(check_text(CHAIN, &["hops"]), &["KEY=VALUE"]);
}

#[test]
fn a_network_past_the_limits_is_refused() {
    let refused = |changes: &[&str], parts| assert_refused(check_text(CHAIN, changes), parts);
    refused(&["topology.hops=255"], &["flows.0 needs 255 hops", "topology.hops"]);
    refused(&["topology.hops=4999", "topology.spacing=1mm"], &["topology.spacing"]);
    refused(&["topology.hops=4999", "topology.spacing=0.01m"], &["500000 pairs", "radio.range"]);
    refused(
        &["topology={kind='tree', depth=64, branching=9, spacing=1}"],
        &["topology.depth makes too many"],
    );
    refused(
        &["topology={kind='grid', rows=1, columns=1, spacing=1}"],
        &["topology.rows makes too few"],
    );
    refused(
        &["topology={kind='points', points=[[0, 0], [1]]}"],
        &["topology.points.1 must be a pair"],
    );
    refused(
        &["topology.hops=200", "flows.0.from=all", "flows.0.to=all"],
        &["more than 10000 flows"],
    );
    refused(&["topology.spacing=50km", "radio.range=60km"], &["radio.slot", "at least 334us"]);
    refused(
        &["radio.channel=physical", "radio.physical={tx_power='0dBm', rx_threshold='-90dBm'}"],
        &["radio.range follows from", "two of the three"],
    );
    assert_eq!(chain(&["topology.hops=254"]).network.connections[0].path.len(), 255);
}

#[test]
fn settings_that_cannot_work_together_are_refused_by_name() {
    const G: &str = "radio={standard='802.11g', timing='thesis', range='150m'}";
    for (changes, words) in [
        (&["mac.smhp.s_ack=true"][..], "mac.smhp.s_ack shortens a wait of fast recovery"),
        (&["mac.smhp.wide_interference=true"], "mac.smhp.wide_interference needs fast recovery"),
        (
            &["mac.kind=e-smhp", "radio.sense_range=290m", "mac.e-smhp.s_ack=true"],
            "mac.e-smhp.s_ack cannot work under wide",
        ),
        (&["mac.kind=e-smhp", "mac.e-smhp={s_cts=false}", "mac.rts=false"], "mac.rts must"),
        (&["radio.timing=thesis"], "radio.timing cannot be \"thesis\" on 802.11b"),
        (&[G, "mac.kind=ns3"], "mac.kind cannot be ns3 when radio.timing"),
        (&[G, "radio.control_rate=24Mbps"], "radio.control_rate must be 4Mbps"),
        (&["radio.redraw_every=100"], "radio.redraw_every needs radio.data_rates"),
        (&["radio.data_rates=['11Mbps', '54Mbps']"], "radio.data_rates.1 cannot be 54Mbps"),
    ] {
        assert_refused(check_text(CHAIN, changes), &[words]);
    }
}

#[test]
fn what_is_allowed_but_idle_gets_a_note() {
    let notes = |changes| chain(changes).notes.join("\n");
    assert_eq!(notes(&["mac.kind=dcf", "mac.smhp.s_cts=false"]), "");
    assert!(
        notes(&["topology.rows=3"])
            .contains("topology.rows has no effect on a topology of kind chain")
    );
    assert!(notes(&["flows.0.pattern=tcp"]).contains("line 29: flows.0.rate has no effect"));
    assert!(notes(&["mac.kind=rmp", "mac.rts=true"]).contains("mac.rts has no effect on packets"));
    assert_eq!(notes(&["mac.kind=rmp", "mac.rts=false"]), "");
    assert!(notes(&["radio.range=99m"]).contains("no path from node 0 to node 5"));
    assert!(notes(&["radio.data_rates=['2Mbps']"]).contains("radio.data_rate has no effect"));
    let grid = "topology={kind='grid', rows=1, columns=6, spacing='100m'}";
    let wide = chain(&[grid, "mac.kind=e-smhp", "radio.sense_range=290m"]).notes.concat();
    assert!(wide.contains("mac.e-smhp.wide_interference is off"));
    assert!(notes(&["radio.sense_range=290m"]).contains("mac.smhp.wide_interference is off"));
    assert!(notes(&["flows.0.start=22s"]).contains("sends nothing"));
}

const KEYS: &[&str] = &[
    "duration",
    "warmup",
    "run",
    "topology",
    "topology.kind",
    "topology.hops",
    "topology.spacing",
    "topology.points",
    "topology.points.0.0",
    "radio.range",
    "radio.sense_range",
    "radio.channel",
    "radio.slot",
    "radio.ack_rate",
    "radio.physical.tx_power",
    "mac",
    "mac.kind",
    "mac.cw_max",
    "mac.smhp.fixed_slots",
    "flows",
    "flows.0",
    "flows.0.from",
    "flows.0.rate",
    "flows.0.size",
    "flows.0.pattern",
    "flows.0.stop",
    "flows.1.to",
];
const VALUES: &[&str] = &[
    "0",
    "1",
    "-1",
    "40",
    "1e308",
    "inf",
    "nan",
    "true",
    "",
    "[]",
    "{}",
    "[[1, 2], [3, 4]]",
    "1ns",
    "1e-300m",
    "1e7m",
    "2Mbps",
    "-60dBm",
    "all",
    "points",
    "physical",
    "tcp",
    "é",
    "1979-05-27",
];

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_settings_are_refused_or_read_back_as_themselves(
        changes in prop::collection::vec((select(KEYS), select(VALUES)), 1..3),
    ) {
        let changes: Vec<_> = changes.iter().map(|(key, value)| format!("{key}={value}")).collect();
        match check_text(CHAIN, &changes.iter().map(String::as_str).collect::<Vec<_>>()) {
            Ok(checked) => {
                let again = check_text(&checked.scenario.to_json().to_string(), &[]).unwrap();
                prop_assert_eq!(again.scenario, checked.scenario);
            }
            Err(error) => prop_assert_eq!(error.status(), 2),
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_read(at in 0..CHAIN.len(), cut in 0..8usize, text in "\\PC{0,3}") {
        let damaged = [&CHAIN[..at], &text, &CHAIN[(at + cut).min(CHAIN.len())..]].concat();
        if let Err(error) = check_text(&damaged, &[]) {
            prop_assert!(error.to_string().starts_with("chain.toml"), "{}", error);
        }
    }
}
