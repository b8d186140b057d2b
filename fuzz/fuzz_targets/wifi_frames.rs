// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as frames for each Wi-Fi MAC.

#![no_main]

use multihop_core::Instant;
use multihop_core::dcf::{Channel, Config, Dcf, Handle, Packet, PathPosition, PhyEvent};
use multihop_core::protocol::ALL;
use multihop_core::testing::address;
use multihop_core::wifi::{Header, Rate, Standard};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, data)) = data.split_first() else { return };
    let protocol = &ALL[usize::from(choice) % ALL.len()];
    let mut config = Config::new(address(1), Standard::B);
    (config.rts_threshold, config.channels) = (0, protocol.channels(&[]).unwrap());
    config.path = Some(PathPosition::on(&[0, 1, 2, 3].map(address), 1));
    if choice >= 128 {
        config.enable_qos();
    }
    let (policy, channels) = (protocol.policy(&[], &config).unwrap(), config.channels);
    let mut mac = Dcf::new(config, policy, 1, Instant::ZERO).unwrap();
    for ((now, header), handle) in multihop_fuzz::frames(data).zip(0..) {
        if let Ok(read) = Header::parse(header) {
            assert_eq!(Header::parse(read.emit(&mut [0; 24])), Ok(read));
        }
        if let Ok((read, tid)) = Header::parse_qos(header) {
            assert_eq!(Header::parse_qos(read.emit_qos(tid, &mut [0; 26])), Ok((read, tid)));
        }
        while let Some(due) = mac.poll_timeout().filter(|&due| due <= now) {
            mac.handle_timeout(due);
            while mac.poll_output().is_some() {}
        }
        mac.handle_phy(
            now,
            Channel(handle as u8 % channels),
            PhyEvent::RxOk { header, rate: Rate::DSSS_1 },
        );
        mac.enqueue(now, Packet::new(Handle(handle), address(2), 100));
        while mac.poll_output().is_some() {}
    }
});
