// SPDX-License-Identifier: GPL-2.0-or-later

//! Whatever a user writes stays text in pages and drawings, as an XML parser reads them.

use std::fs;
use std::path::Path;

use multihop_study::claims::{self, Claim, Judgement, Paper, Sources, Verdict};
use multihop_study::input::units::Time;
use multihop_study::plot::{Panel, timeline_chart};
use multihop_study::report::{self, Data};
use multihop_study::run::{Timeline, TimelineFrame, Versions, Window};
use multihop_study::sweep::{Grid, Size, Store, Study};
use roxmltree::Document;
use serde_json::{Value as Json, json};

/// Text that would end an attribute, add an element and name an entity, with two characters that
/// XML forbids. It begins with the `place` where it is written, so that each can be looked for.
fn hostile(place: &str) -> String {
    format!("{place}'\"><i/>&lt;\u{1b}\u{ffff}.")
}

/// How that must read.
fn as_read(place: &str) -> String {
    format!("{place}'\"><i/>&lt;  .")
}

/// Asserts that `xml` is well formed, has gained no element, and shows the text of each place.
#[track_caller]
fn assert_stays_text(xml: &str, places: &[&str]) {
    let document = Document::parse(xml).unwrap();
    assert!(!document.descendants().any(|node| node.tag_name().name() == "i"));
    let texts = document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text());
    let text: String = texts.collect();
    for place in places {
        assert!(text.contains(&as_read(place)), "the text of {place} is changed or missing");
    }
}

/// The values of every attribute called `name`.
fn attributes(xml: &str, name: &str) -> Vec<String> {
    let document = Document::parse(xml).unwrap();
    document.descendants().filter_map(|node| node.attribute(name)).map(str::to_owned).collect()
}

/// The page in `folder`, which is XML from its title on.
fn page_as_xml(folder: &Path) -> String {
    let page = fs::read_to_string(folder.join("report.html")).unwrap();
    format!("<html><head>{}", &page[page.find("<title>").unwrap()..])
}

/// A study with hostile text wherever its file or its stored grid holds any.
fn hostile_grid(folder: &Path) -> Grid {
    let quoted = |place| json!(hostile(place));
    let mut study = format!(
        "name = {}\nscenario = 'chain.toml'\nruns = 3\n\
         report.x_label = {}\nreport.metrics.mean_degree = {}\n",
        quoted("name"),
        quoted("x label"),
        quoted("metric"),
    );
    for (axis, level) in [("curves", "curve"), ("x axis", "tick"), ("panels", "panel")] {
        study +=
            &format!("[variants.{0}.{1}]\n[variants.{0}.plain]\n", quoted(axis), quoted(level));
    }
    fs::write(folder.join("chain.toml"), include_str!("../../scenarios/chain.toml")).unwrap();
    fs::write(folder.join("study.toml"), study).unwrap();
    let study = Study::read(&folder.join("study.toml"), Size::Standard).unwrap();
    let [multihop, commit, ns3] = ["release", "commit", "ns-3"].map(hostile);
    let versions = Versions { multihop, commit, ns3, build: "0".into() };
    let mut grid = Grid::expand(&study, versions).unwrap().0;
    let settings = json!({ hostile("setting"): hostile("value") });
    grid.cells[7].scenario = serde_json::value::to_raw_value(&settings).unwrap();
    grid
}

fn stored_result(versions: &Versions) -> Json {
    json!({
        "format": 1,
        "usage": { "cpu_s": 1, "wall_s": 1, "peak_memory_bytes": 1 },
        "result": {
            "format": 1,
            "versions": versions,
            "scenario": { "run": 1 },
            "radio": {
                "slot_s": 0, "sifs_s": 0, "data_rate_bps": 1, "ack_rate_bps": 1, "rts_rate_bps": 1,
                "cts_rate_bps": 1, "broadcast_rate_bps": 1, "range_m": 1,
            },
            "throughput_bps": 1e6,
            "delay_percentiles_s": [],
            "mean_degree": 2,
            "flows": [],
            "mac": { "data_attempts": 0, "data_lost": 0 },
            "events": 0,
        },
    })
}

/// That study's results: run 1 is done, run 2 has failed, and run 3 is of another build.
fn hostile_results(folder: &Path) -> Data {
    let grid = hostile_grid(folder);
    let other = Versions { build: hostile("other build"), ..grid.versions.clone() };
    let failure = json!({
        "format": 1, "message": hostile("failure"), "command": hostile("command"), "scenario": {},
    });
    let files = [
        ("1.json", stored_result(&grid.versions)),
        ("2.failed.json", failure),
        ("3.json", stored_result(&other)),
    ];
    for cell in &grid.cells {
        let runs = folder.join("runs/0").join(&cell.key);
        fs::create_dir_all(&runs).unwrap();
        for (name, content) in &files {
            fs::write(runs.join(name), content.to_string()).unwrap();
        }
    }
    Data::load(Store::new(folder, grid)).unwrap()
}

#[test]
fn in_the_report_of_a_study_and_its_figures() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let other_build = folder.join("runs/<i>&lt;");
    fs::create_dir_all(&other_build).unwrap();
    fs::write(other_build.join("study.json"), "").unwrap();
    report::write(&hostile_results(folder)).unwrap();

    let page = page_as_xml(folder);
    assert_stays_text(&page, &["name", "release", "commit", "ns-3", "setting", "value"]);
    assert_stays_text(&page, &["curves", "curve", "x axis", "tick", "panels", "panel", "metric"]);
    assert_stays_text(&page, &["failure", "command", "other build"]);
    assert!(page.contains("also has results of build &lt;i&gt;&amp;lt;."));

    let figure = fs::read_to_string(folder.join("figures/mean-degree-2-panels-i-lt-plain.svg"));
    let figure = figure.unwrap();
    assert_stays_text(&figure, &["x label", "metric", "curve", "tick"]);
    let description = format!("{} against {}", as_read("metric"), as_read("x label"));
    assert_eq!(attributes(&figure, "aria-label"), [description]);
}

#[test]
#[allow(deprecated)] // Only the released type takes judgements as they are given.
fn on_the_page_of_claims() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let written = ["id", "where", "what", "stated", "unit", "note"];
    let [id, place, what, stated, unit, note] = written.map(hostile);
    let paper = Paper {
        name: hostile("paper"),
        title: hostile("title"),
        studies: vec![hostile("study")],
        claims: vec![Claim { id, place, what, stated, unit, note, ..Claim::default() }],
    };
    let study_folder = tempfile::tempdir().unwrap();
    let findings = claims::Findings {
        paper: &paper,
        size: &hostile("size"),
        sources: Sources::from([(hostile("study"), hostile_results(study_folder.path()))]),
        judgements: vec![Judgement {
            verdict: Verdict::NotRun,
            measured: None,
            note: hostile("reason"),
        }],
    };
    claims::write_report(folder, &[findings]).unwrap();

    let page = page_as_xml(folder);
    assert_stays_text(&page, &written);
    assert_stays_text(&page, &["title", "size", "reason", "release", "ns-3", "study", "name"]);
    assert_stays_text(&page, &["failure", "metric", "panel"]);
    let link = format!("./{}/{}/report.html", as_read("paper"), as_read("study"));
    assert!(attributes(&page, "href").contains(&link));
}

#[test]
fn in_a_timeline() {
    let frame = TimelineFrame {
        node: 0,
        to: Some(1),
        kind: hostile("frame"),
        channel: 1,
        start: 0,
        end: 900_000_000,
        lost: false,
    };
    let chart = timeline_chart(&[Panel {
        title: &hostile("title"),
        window: Window { from: Time::ZERO, to: Time::secs(1), first_node: 0, last_node: 1 },
        timeline: &Timeline { frames: vec![frame], navs: Vec::new(), countdowns: Vec::new() },
    }]);
    assert_stays_text(&chart, &["title", "frame"]);
}
