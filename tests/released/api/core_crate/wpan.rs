// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::wpan`, as released.

use std::fmt::Debug;
use std::ops::Deref;

use multihop_core::Duration;
use multihop_core::wpan::{self, ACK_WAIT, BIT_RATE, CCA, SLOT, TURNAROUND, wire};

fn wire_kind() {
    let _ = |it: wire::Kind| match it {
        wire::Kind::Beacon => {}
        wire::Kind::Data => {}
        wire::Kind::Ack => {}
        wire::Kind::Command => {}
    };
    let _ = |it: wire::Kind| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn wire_header() {
    let _ = |kind: wire::Kind,
             pending: bool,
             ack_request: bool,
             sequence: u8,
             pan: u16,
             to: wire::Address,
             from: wire::Address| wire::Header {
        kind,
        pending,
        ack_request,
        sequence,
        pan,
        to,
        from,
    };
    let _ = |it: wire::Header| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(&[u8]) -> Option<(wire::Header, &[u8])> = wire::Header::parse;
    let _: fn(&wire::Header, &[u8]) -> wire::Bytes = wire::Header::emit;
    let _: fn(&wire::Header, &[u8], u32) -> wire::Bytes = wire::Header::emit_before;
}

fn wire_bytes() {
    let _ =
        |it: wire::Bytes| implements!(it, Clone + Debug + Deref<Target = [u8]> + Eq + Send + Sync);
}

fn free_items() {
    let _: fn(wire::Address) -> u16 = |same| same;
    let _: wire::Address = const { wire::BROADCAST };
    let _: u32 = const { wire::MAX_LEN };
    let _: u32 = const { wire::FCS_LEN };
    let _: u32 = const { wire::OVERHEAD };
    let _: u32 = const { wire::MAX_PAYLOAD };
    let _: u32 = const { wire::ACK_LEN };
    let _: u32 = const { wire::BEACON_LEN };
    let _: fn(u8, u8) -> [u8; 4] = wire::beacon_fields;
    const fn symbols(count: u32) -> Duration {
        wpan::symbols(count)
    }
    let _: u32 = const { BIT_RATE };
    let _: Duration = const { SLOT };
    let _: Duration = const { TURNAROUND };
    let _: Duration = const { CCA };
    let _: Duration = const { ACK_WAIT };
    const fn airtime(len: u32) -> Duration {
        wpan::airtime(len)
    }
    const fn slots(time: Duration) -> u64 {
        wpan::slots(time)
    }
}
