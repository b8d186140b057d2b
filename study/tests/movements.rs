// SPDX-License-Identifier: GPL-2.0-or-later

//! Files of movements and of activity, and when radios are on.

mod common;

use std::io::Write;

use common::*;
use flate2::Compression;
use flate2::write::GzEncoder;
use multihop_study::Result;
use multihop_study::input::{MAX_TRACE_BYTES, Trace, read_activity, read_trace};
use multihop_study::scenario::Checked;

const STARTS: &str =
    "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 100\n$node_(1) set Y_ 0\n";

fn read(bytes: impl AsRef<[u8]>) -> Result<Trace> {
    with_file(bytes, |path| read_trace(path, 10, 1e6))
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn moving(text: &str, changes: &[&str]) -> Result<Checked> {
    with_file(text, |path| {
        case("timed-set", &[&[&*format!("mobility.file={path:?}")], changes].concat())
    })
}

/// Where a node is after so many seconds, to the millimetre.
fn place(checked: &Checked, node: usize, seconds: f64) -> [f64; 2] {
    let (way, time) = (&checked.network.ways[node], (seconds * 1e9) as u64);
    assert!(way.is_sorted_by(|a, b| a.0 < b.0));
    let next = way.partition_point(|turn| turn.0 <= time);
    let ((start, from), (end, to)) =
        (way[next - 1], *way.get(next).unwrap_or(&(u64::MAX, way[next - 1].1)));
    let share = (time - start) as f64 / (end - start) as f64;
    [0, 1].map(|axis| ((from[axis] + share * (to[axis] - from[axis])) * 1e3).round() / 1e3)
}

/// Each switch as its node, its second, and whether the radio goes on.
fn switches(checked: &Checked) -> Vec<(u32, f64, bool)> {
    let all = checked.scenario.switches(&checked.network);
    all.iter().map(|it| (it.node, it.at as f64 / 1e9, it.on)).collect()
}

#[test]
fn movements_read_the_same_however_they_are_written_and_saved() {
    let plain = format!("{STARTS}$ns_ at 0.5 \"$node_(1) setdest 7.0 8.0 10\"\n");
    let utf16 = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let shortest_paths = "$ns_ at 3.0 \"$god_ set-dist 0 1 16777215\"\n".repeat(110_000);
    let texts = [
        format!("#\n# nodes: 2, pause: 0.00\n#\nset god_ [God instance]\n{plain}{shortest_paths}"),
        format!("\u{feff}A walk, 2026\r\n\r\n{}", plain.replace('\n', "\r\n").to_uppercase()),
        plain.replace('\n', "\r"),
        plain.replace('\n', "; "),
        format!("$ns at 5e-1 $node_(1) setdest 7 8 1.0e+1 # The starts may follow.\n{STARTS}"),
        format!("{STARTS}  $sim at 0.5 {{$node_(1)\tsetdest 7 8 10  }};\n"),
        format!("{STARTS}$ns_ at 0.5 “\\$node_(1) setdest 7 8 10”"),
        plain.replace("$node_(0)", "$n0").replace("$node_(1)", "$n1"),
    ];
    let in_parts = [gzip(&plain[..30]), gzip(&plain[30..])].concat();
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, gzip(&plain), in_parts]) {
        let Trace { starts, moves, notes, .. } = read(bytes).unwrap();
        assert_eq!(starts, [[0.0; 3], [100.0, 0.0, 0.0]]);
        assert_eq!((moves, notes), (vec![(1, 0.5, 7.0, 8.0, 10.0)], vec![]));
    }
}

#[test]
fn faulty_movements_are_refused_by_line() {
    for (line, words) in [
        ("$ns_ at 1 \"$node_(0) setdest 1 2\"", "line 6: this is neither"),
        ("$node_(0) setdest 1 2 3", "neither"),
        ("$ns_ at 1 \"$node_(0) setdest 1 2 3", "cut short"),
        ("$ns_ at -1 \"$node_(0) setdest 1 2 3\"", "a time must be"),
        ("$ns_ at 1 \"$node_(0) setdest 1 nan 3\"", "a coordinate must be"),
        ("$ns_ at 1 \"$node_(0) setdest 1 2 -3\"", "a speed must be"),
        ("$node_(10) set X_ 1", "to $node_(9)"),
        ("$node_($i) set X_ 1", "to $node_(9)"),
        ("$tower_(1) set X_ 1", "one array"),
        ("0 5 5", "neither"),
    ] {
        assert_refused(read(format!("{STARTS}\n{line}").replace('\n', "\r\n")), &[words]);
    }
    assert_refused(read("0 0 0\n0 1 1 2 1\n"), &["line 2", "ends too soon", "#3D"]);
    assert_refused(read("0 0 0\n5 1 1 2 1 1\n"), &["line 2", "the time falls to 2"]);
    assert_refused(read("0 0 0\n".repeat(11)), &["more than 10 nodes"]);
    assert_refused(read("x,y\n"), &["at least two nodes"]);
    assert_refused(read([0x50, 0x4b, 3, 4, 0, 0]), &["not a text file"]);
    assert_refused(read(&gzip(STARTS)[..30]), &["cut short"]);
}

#[test]
fn a_file_beyond_the_limit_is_refused_unread() {
    // Were these read, their zeros would be refused as no text.
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_TRACE_BYTES + 1).unwrap();
    assert_refused(read_trace(file.path(), 10, 1e6), &["limit of 1 GiB"]);
    let packed =
        [gzip([0; 9]), vec![0; 2 << 20], (MAX_TRACE_BYTES as u32 + 1).to_le_bytes().into()];
    assert_refused(read(packed.concat()), &["limit of 1 GiB unpacked"]);
}

#[test]
fn what_a_file_lacks_or_adds_is_told() {
    let from_one = "$node_(1) set X_ 0\n$node_(1) set Y_ 0\n$node_(2) set X_ 9\n$node_(2) set Y_ 0";
    let checked = moving(from_one, &[]).unwrap();
    assert_noted(&checked.notes, &["mobility.file never names 1 of its nodes, such as node 0"]);
    assert_eq!(switches(&checked), [(0, 0.0, false)]);
    assert_reads_back(&checked);

    let unplaced = read(format!("{STARTS}$ns_ at 1 \"$node_(2) setdest 25 0 5\"")).unwrap();
    assert_eq!(unplaced.starts[2], [0.0; 3]);
    assert_noted(&unplaced.notes, &["no X_ or no Y_", "node 2"]);
    let coloured = read(format!("{STARTS}$node_(0) color red\n$ns_ at 9 \"$ns_ halt\"")).unwrap();
    assert_noted(&coloured.notes, &["no effect, 2 in all", "Line 5 has $node_(0) color red"]);
}

#[test]
fn each_format_takes_a_node_out_of_range_at_four_seconds() {
    for name in ["ns-no-underscore", "timed-set", "bonnmotion-native"] {
        let checked = case(name, &[]).unwrap();
        assert!(place(&checked, 1, 3.999)[0] < 150.0 && place(&checked, 1, 4.001)[0] > 150.0);
        assert_eq!((place(&checked, 0, 9.0), &checked.notes[..]), ([0.0; 2], &[][..]));
        assert_reads_back(&checked);
    }
}

#[test]
fn a_jump_ends_a_trip_and_a_later_move_starts_from_where_it_lands() {
    let statements = [
        "6 \"$node_(1) set X_ 0; $node_(1) set Y_ 50\"",
        "6 \"$node_(1) setdest 0 90 10\"",
        "1 \"$node_(1) setdest 900 0 10\"",
        "3 \"$node_(1) set Y_ 20\"",
        "2 \"$node_(0) setdest 0 900 10\"",
        "2 \"$node_(0) set Z_ 30\"",
    ];
    let lines = statements.map(|it| format!("$ns_ at {it}\n")).concat();
    let checked = moving(&format!("{STARTS}$node_(1) set Z_ 5\n{lines}"), &[]).unwrap();
    let places = [0.5, 2.0, 5.0, 7.0, 99.0].map(|seconds| place(&checked, 1, seconds));
    assert_eq!(places, [[100.0, 0.0], [110.0, 0.0], [120.0, 20.0], [0.0, 60.0], [0.0, 90.0]]);
    assert_eq!(
        (place(&checked, 0, 9.0), &checked.network.heights[..]),
        ([0.0; 2], &[0.0, 5.0][..])
    );
    assert_reads_back(&checked);
}

#[test]
fn bonnmotion_marks_a_file_of_three_dimensions() {
    let rows = "0 1 2 3 4 5 6 7 8 9 10 11\n".repeat(2);
    let [flat, tall] = ["", "#3D\n"].map(|mark| read(gzip(format!("{mark}{rows}"))).unwrap());
    assert_eq!((flat.waypoints.len(), flat.waypoints[1]), (8, (0, 3.0, 4.0, 5.0, 0.0)));
    assert_eq!((tall.waypoints.len(), tall.waypoints[1]), (6, (0, 4.0, 5.0, 6.0, 7.0)));
    assert_eq!(tall.starts, [[1.0, 2.0, 3.0]; 2]);
}

#[test]
fn cars_that_wait_to_enter_get_a_note_until_the_scenario_says_what_is_meant() {
    assert_noted(&case("late-car", &[]).unwrap().notes, &["node 1 does at 60 s", "first-move"]);
    for (change, wanted) in [
        ("mobility.enter=start", &[][..]),
        ("mobility.enter=first-move", &[(1, 0.0, false), (1, 60.0, true)]),
        ("mobility.activity=[[1, 60, 62]]", &[(1, 0.0, false), (1, 60.0, true), (1, 62.0, false)]),
    ] {
        let checked = case("late-car", &[change]).unwrap();
        assert_eq!((&switches(&checked)[..], &checked.notes[..]), (wanted, &[][..]));
        assert_reads_back(&checked);
    }
    let step = |node, x, time| format!("$ns_ at {time} \"$node_({node}) setdest {x} 0 0\"\n");
    let steps = (0..3).map(|time| step(0, 0, time)).chain((0..8).map(|time| step(1, 100, time)));
    let leaves = moving(&format!("{STARTS}{}", steps.collect::<String>()), &[]).unwrap();
    assert_noted(&leaves.notes, &["1 of which leave early", "node 0 does at 2 s"]);
}

#[test]
fn an_activity_file_gives_each_vehicles_stay() {
    let lines = [(9, 2, "start"), (0, 2, "stop"), (5, 0, "stop"), (1, 1, "start"), (4, 1, "stop")];
    let text = lines.map(|(time, node, verb)| {
        format!("$ns_ at {time}.0 \"$g({node}) {verb}\"; # SUMO-ID: a;b\n")
    });
    let stays = |text: &str, nodes| with_file(text, |path| read_activity(path, nodes));
    // A stop at 0 is SUMO's mark of a vehicle that never leaves.
    let wanted = vec![(0, 0.0, Some(5.0)), (1, 1.0, Some(4.0)), (2, 9.0, None)];
    assert_eq!(stays(&text.concat(), 3), Ok((wanted, vec![])));
    assert_refused(stays(&text.concat(), 2), &["line 1", "to $node_(1)"]);
    assert_refused(stays(STARTS, 2), &["starts and stops no node"]);
}

#[test]
fn a_radio_is_on_only_while_nothing_has_it_off() {
    let checked = chain(&[
        "mobility.activity=[[1, 6], [1, 0, 2], [1, 1, 3]]",
        "failures=[{node=1, at='5s', until='8s'}, {node=1, at='9s'}, {node=2, at='0s', until='1s'}]",
    ]);
    let wanted =
        [(1, 3.0, false), (1, 8.0, true), (1, 9.0, false), (2, 0.0, false), (2, 1.0, true)];
    assert_eq!(switches(&checked), wanted);
    assert_reads_back(&checked);
    let backwards = check_text(CHAIN, &["failures=[{node=1, at='5s', until='5s'}]"]);
    assert_refused(backwards, &["failures.0.until must be after"]);
    assert_refused(check_text(CHAIN, &["mobility.activity=[[6, 1]]"]), &["activity.0.0", "0 to 5"]);
}

#[test]
fn a_result_names_a_large_trace_by_a_digest_of_its_moves() {
    let trace = |speed| {
        let line = |at| format!("$ns_ at {at} \"$node_(1) setdest {} 0 {speed}\"\n", at % 99);
        STARTS.to_owned() + &(0..10_001).map(line).collect::<String>()
    };
    let checked = moving(&trace("5"), &[]).unwrap();
    let json = checked.scenario.to_json();
    assert!(json.to_string().len() < 4_000);
    assert_reads_back(&checked);

    let digest = format!("mobility.digest={}", json["mobility"]["digest"]);
    let again = |text: &str| {
        with_file(text, |path| check_text(&json.to_string(), &[&format!("mobility.file={path:?}")]))
    };
    assert_eq!(again(&trace("5.0")).unwrap().scenario, checked.scenario);
    assert_refused(again(&trace("6")), &["is not the trace that mobility.digest names"]);
    let unknown = format!("mobility.digest='{}'", "0".repeat(64));
    assert_refused(check_text(CHAIN, &[&unknown]), &["traces/0000", "--set mobility.file"]);
    assert_refused(check_text(CHAIN, &[&digest, "mobility.moves=[]"]), &["Keep one"]);
    assert_refused(check_text(CHAIN, &["mobility.digest=../x"]), &["64 hexadecimal digits"]);
}
