// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as DSR headers under each metric.

#![no_main]

use std::net::Ipv4Addr;

use multihop_core::Instant;
use multihop_core::dcf::{DropReason, Handle};
use multihop_core::dsr::{Body, Dsr, Envelope, Output, Settings, metric};

/// Addresses that the fuzzer can hit upon.
fn node(byte: u8) -> Ipv4Addr {
    if byte == u8::MAX { Ipv4Addr::BROADCAST } else { Ipv4Addr::new(0, 0, 0, byte % 8) }
}

fn drain(dsr: &mut Dsr, now: Instant) {
    while let Some(output) = dsr.poll_output() {
        if let Output::Transmit(frame) = output
            && let Some(token) = frame.token
        {
            dsr.handle_outcome(
                now,
                token,
                if token.0 % 3 == 0 { Ok(()) } else { Err(DropReason::RetryLimit) },
            );
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, data)) = data.split_first() else { return };
    let metric = metric::NAMES[usize::from(choice) % metric::NAMES.len()];
    let mut settings = Settings::parse(&[("metric", metric)]).unwrap();
    if choice >= 128 {
        (settings.overhear, settings.shorten_routes, settings.ring_search) = (true, true, true);
        settings.request_data = 100;
    }
    let mut dsr = Dsr::new(settings, node(1), 1, Instant::ZERO).unwrap();
    for ((now, frame), id) in multihop_fuzz::frames(data).zip(0..) {
        let Some((&[from, to, ttl], bytes)) = frame.split_first_chunk() else { continue };
        let ip = Envelope { source: node(from), destination: node(to), id, ttl };
        dsr.overhear(now, ip, bytes);
        dsr.receive(now, ip, bytes, bytes.len() as u32, Handle(0));
        let own = Envelope { source: node(1), destination: node(2 + to % 6), id, ttl: 64 };
        dsr.send(now, own, Body { handle: Handle(1), protocol: 17, len: 100 });
        dsr.handle_timeout(now);
        drain(&mut dsr, now);
    }
});
