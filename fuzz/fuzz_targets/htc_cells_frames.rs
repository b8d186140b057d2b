// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as the messages of HTC with cells and as 802.15.4 frames for its sink or a sensor.

#![no_main]

use multihop_core::Instant;
use multihop_core::dcf::Handle;
use multihop_core::htc::cells::message::Command;
use multihop_core::htc::cells::{Node, Settings};
use multihop_core::htc::{Config, Geometry, Mac, Oracle, Output, Rings};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, data)) = data.split_first() else { return };
    if let Some(command) = Command::parse(data) {
        let mut bytes = Vec::new();
        command.emit(&mut bytes);
        assert_eq!(Command::parse(&bytes), Some(command));
    }
    let line = [0.0, 1.0, 2.0, 3.0].map(|x| [x, 0.0, 0.0]);
    let oracle = Oracle::new(Geometry::new(&line, 1.5, Rings::ByHops));
    let mut config = Config::default();
    (config.address, config.learn) = ((choice % 3).into(), choice & 0x80 != 0);
    let mut node = Node::new(config, Settings::default(), oracle, 1, Instant::ZERO).unwrap();
    let drain = |node: &mut Node, now| {
        while let Some(output) = node.poll_output() {
            if output == Output::Assess {
                node.handle_cca(now, true);
            }
        }
    };
    let mut last = Instant::ZERO;
    for (now, frame) in multihop_fuzz::frames(data) {
        while let Some(due) = node.poll_timeout().filter(|&due| due <= now) {
            last = last.max(due);
            node.handle_timeout(last);
            drain(&mut node, last);
        }
        last = now;
        node.handle_frame(now, frame, choice, Handle(0));
        drain(&mut node, now);
    }
    node.known_couples();
});
