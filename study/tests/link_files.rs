// SPDX-License-Identifier: GPL-2.0-or-later

//! Reading tables of links.

mod common;

use common::*;
use multihop_study::Result;
use multihop_study::input::{LinkTable, read_links};

fn read(text: &str) -> Result<LinkTable> {
    with_file(text, |path| read_links(path, 5))
}

fn ratios(table: &LinkTable) -> Vec<(u32, u32, f64)> {
    table.links.iter().map(|link| (link.from, link.to, link.delivery)).collect()
}

#[test]
fn a_table_reads_the_same_in_every_format() {
    for text in [
        "from,to,delivery,reverse\na,b,0.9,0.25\nb,c,0.5,\n",
        "\u{feff}Roof links\r\n\r\nTo;From;Delivery;Reverse\r\nb;a;0,9;0,25\r\n;;;\r\nc;b;0,5;0,5\r\n",
        "# src dst PDR(%)\na b 90\nb a 25\nb c 50\nc b 50\na c 0\n",
        "source\ttarget\tdelivery\treverse\na\tb\t90%\t25 %\nb\tc\t50%\t50%\nMean\t\t70%\n",
        r#"{"type": "NetworkGraph", "metric": "ETX", "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
            "links": [{"source": "c", "target": "b", "cost": 4},
              {"source": "a", "target": "b", "cost": 9, "properties": {"lq": 0.25, "nlq": 0.9}}]}"#,
        r#"{"type": "NetworkCollection", "collection": [{"type": "DeviceConfiguration"}, {"links": [
              {"source": "a", "target": "b", "source_tq": 0.9, "target_tq": 0.25, "type": "wifi"},
              {"source": "b", "target": "c", "source_tq": "0.5", "target_tq": 0.5}]}]}"#,
    ] {
        let table = read(text).unwrap();
        assert_eq!(ratios(&table), [(0, 1, 0.9), (1, 0, 0.25), (1, 2, 0.5), (2, 1, 0.5)], "{text}");
        assert_eq!((table.ids.concat(), table.notes), ("abc".into(), vec![]), "{text}");
    }
}

#[test]
fn whole_numbers_as_ids_keep_their_order() {
    let table = read("from,to,delivery,reverse\n10,2,1,0\n2.0,0,1,0\n").unwrap();
    assert_eq!(table.ids, ["0", "2", "10"]);
    assert_eq!(ratios(&table), [(1, 0, 1.0), (2, 1, 1.0)]);
}

#[test]
fn links_that_are_no_radio_links_are_left_out_and_counted() {
    let table = read(
        r#"{"nodes": [{"id": 0, "x": 60.0, "y": 30.0}, {"id": 1, "x": 60.01, "y": 30.0}, {"id": 2},
              {"id": 3, "x": 0, "y": 0}],
            "links": [{"source": 0, "target": 1, "source_tq": 1, "target_tq": 0.5, "type": "wifi"},
              {"source": 1, "target": 2, "source_tq": 1, "target_tq": 1, "type": "other"},
              {"source": 0, "target": "exit", "type": "vpn"},
              {"source": 2, "target": "exit", "type": "VPN"}]}"#,
    )
    .unwrap();
    assert_eq!(ratios(&table), [(0, 1, 1.0), (1, 0, 0.5)]);
    assert_eq!(table.left_out, [("other".into(), 1), ("vpn".into(), 2)].into());
    assert_noted(&table.notes, &["1 of type other, 2 of type vpn"]);
}

#[test]
fn what_is_assumed_is_told() {
    for (text, wanted, note) in [
        ("from,to,delivery\n0,1,0.2\n0,1,0.5\n0,1,0.5", 0.5, "the best counts: 1 in all"),
        ("from,to,delivery\n0,1,0.5\n1,1,1", 0.5, "to itself"),
        ("from,to,delivery\n1,0,0.5\n1,2,1\n2,1,0.9", 0.5, "one way only"),
        (r#"{"links": [{"source": 0, "target": 1}]}"#, 1.0, "no quality"),
        (
            r#"{"metric": "rxcost", "links": [{"source": 0, "target": 1, "cost": 4}]}"#,
            0.5,
            "rxcost",
        ),
    ] {
        let table = read(text).unwrap();
        assert_eq!(ratios(&table)[0], (0, 1, wanted), "{text}");
        assert_noted(&table.notes, &[note]);
    }
}

#[test]
fn bad_tables_are_refused() {
    for (text, parts) in [
        ("0,1,0.5\n", &["columns from, to and delivery"][..]),
        ("from,to,delivery\n0,1,95\n", &["line 2", "delivery must be from 0 to 1", "95%"]),
        ("from,to,delivery\n0,1,0,95\n", &["line 2", "4 values"]),
        ("from,to,delivery\n0,,1\n", &["line 2", "both its nodes"]),
        ("from,to,delivery\n0,1,1\n2,3,1\n4,5,1\n", &["more than 5 nodes"]),
        ("from,to,delivery,type\n0,1,,fibre\n", &["no radio link", "1 of type fibre"]),
        ("{\n\"links\": [", &["line 2", "not JSON"]),
        (r#"{"nodes": []}"#, &["list of links"]),
        (r#"{"links": [{"source": 0}]}"#, &["links.0 has no target"]),
        (r#"{"links": [{"source": 0, "target": 1, "cost": 0.5}]}"#, &["cost of 0.5", "at least 1"]),
        (r#"{"links": [{"source": 0, "target": 1, "source_tq": 255}]}"#, &["source_tq of 255"]),
    ] {
        assert_refused(read(text), parts);
    }
}
