// SPDX-License-Identifier: GPL-2.0-or-later

//! What a scenario says about half-duplex radios, SMHP's fallback, and TCP under Path C.

mod common;

use common::*;

#[test]
fn half_duplex_points_to_the_attentive_radio_unless_it_is_that() {
    for kind in ["2hcr", "mc-csma"] {
        let check = |table: &str| {
            check_text(CHAIN, &[&format!("mac.kind={kind}"), &format!("mac.{kind}={{{table}}}")])
        };
        let notes = |table: &str| check(table).unwrap().notes.concat();
        for partial in ["", ", wait_for_neighbour=true", ", leave_overheard=true"] {
            assert!(notes(&format!("radio='half-duplex'{partial}")).contains("-attentive"));
        }
        for quiet in [
            "radio='dual'",
            "radio='half-duplex', channels=1",
            "radio='half-duplex', wait_for_neighbour=true, leave_overheard=true",
            "radio='half-duplex-attentive'",
        ] {
            assert_eq!(notes(quiet), "", "{quiet}");
        }
        let attentive = check("radio='half-duplex-attentive'").unwrap();
        assert_eq!(attentive.scenario.to_json()["mac"][kind]["leave_overheard"], true);
        assert_reads_back(&attentive);
        assert_refused(
            check("radio='half-duplex-attentive', leave_overheard=false"),
            &["leave_overheard cannot be false"],
        );
    }
}

#[test]
fn a_window_of_zero_gets_a_note_where_it_can_starve_a_relay() {
    for (radio, starves) in
        [("half-duplex", true), ("half-duplex-attentive", false), ("dual", false)]
    {
        let checked = chain(&["mac.kind=2hcr", "mac.cw_min=0", &format!("mac.2hcr.radio={radio}")]);
        assert_eq!(checked.notes.concat().contains("mac.cw_min is 0"), starves, "{radio}");
    }
}

#[test]
fn the_note_on_wide_interference_says_what_will_happen() {
    let notes = |change| chain(&["radio.sense_range=290m", change]).notes.concat();
    assert!(notes("mac.kind=smhp").contains("they fall back to RB-MAC"));
    assert!(notes("mac.smhp.fall_back=false").contains("little gets through"));
}

#[test]
fn a_tcp_flow_has_a_rate_under_path_c_and_only_there() {
    let tcp = |rest| format!("flows.0={{from=0, to='last', pattern='tcp', size=1000{rest}}}");
    let path_c = "admission.kind=path-c";
    let admitted = chain(&[&tcp(", rate='300kbps'"), path_c, "routing.kind=dsr"]);
    assert_eq!(admitted.scenario.to_json()["flows"][0]["rate"], "300kbps");
    assert_eq!(admitted.notes.concat(), "");
    assert_reads_back(&admitted);
    assert_refused(check_text(CHAIN, &[&tcp(""), path_c]), &["flows.0.rate is missing", "Path C"]);
    assert_refused(check_text(CHAIN, &[&tcp(", rate='0bps'"), path_c]), &["flows.0.rate"]);
    assert_noted(&chain(&[&tcp(", rate='300kbps'")]).notes, &["flows.0.rate has no effect"]);
}
