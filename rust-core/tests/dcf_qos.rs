// SPDX-License-Identifier: GPL-2.0-or-later

//! QoS data frames, and EDCA's access categories.

mod common;

use common::*;
use multihop_core::dcf::{Category, Class, Config};
use multihop_core::testing::{Network, Topology};
use multihop_core::wifi::{Address, Header, Standard};

#[test]
fn the_categories_have_the_standards_defaults() {
    // Table 9-137 of IEEE 802.11-2016, where aCWmin is 15 and aCWmax 1023.
    let mut config = Config::new(Address([0; 6]), Standard::G);
    config.enable_qos();
    let found =
        Category::ALL.map(|it| config.contention(it)).map(|it| (it.aifsn, it.cw_min, it.cw_max));
    assert_eq!(found, [(7, 15, 1023), (3, 15, 1023), (2, 7, 15), (2, 3, 7)]);
}

#[test]
fn a_saturated_category_sends_after_its_aifs_and_half_its_window() {
    // The frame is two bytes longer than without QoS. Then come SIFS and an ACK at 2 Mb/s.
    let exchange = 1324.0 + 10.0 + 248.0;
    for (class, tid, aifsn, window) in [(Class::Data, 0, 3.0, 31.0), (Class::Command, 6, 2.0, 7.0)]
    {
        let mut network =
            Network::builder(Topology::chain(1)).configure(Config::enable_qos).build();
        network.set_class(0, class);
        network.saturate(0, 1, BODY);
        let round = exchange + 10.0 + 20.0 * (aifsn + window / 2.0);
        assert_near(packet_rate(&mut network, 10), 1e6 / round, 0.003);
        assert!(sent(&network, 0, "DATA").iter().all(|frame| frame.tx.tid == Some(tid)));
    }
}

#[test]
fn a_qos_header_reads_and_writes_as_the_standard_lays_it_out() {
    let addresses = [[2, 0, 0, 0, 0, 1], [2, 0, 0, 0, 0, 2], [2, 0, 0, 0, 0, 2]].concat();
    let frame = |control: u8| [&[0x88, 0, 44, 0], &addresses[..], &[0x50, 0, control, 0]].concat();
    let (header, tid) = Header::parse_qos(&frame(5)).unwrap();
    assert_eq!((header.receiver, tid), (Address([2, 0, 0, 0, 0, 1]), Some(5)));
    let written = header.emit_qos(tid, &mut [0; 26]).to_vec();
    // The third address is the network's name, which an ad hoc station does not read.
    assert_eq!((&written[..16], &written[22..]), (&frame(5)[..16], &frame(5)[22..]));

    // An A-MSDU, a frame under Block Ack, one that wants no ACK, and a header that is cut short.
    for bytes in [frame(0x80), frame(0x60), frame(0x20), frame(0)[..25].to_vec()] {
        assert!(Header::parse_qos(&bytes).is_err(), "{bytes:?}");
    }
}
