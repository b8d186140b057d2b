// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::wifi`, as released.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use multihop_core::Duration;
use multihop_core::wifi::{Address, Airtime, Header, Kind, Rate, RateSet, Standard, Timing, wire};

use crate::checks::{fields, is, takes};

fn wire_address() {
    let _: fn([u8; 6]) -> wire::Address = wire::Address;
    fields::<wire::Address>(|it| {
        is::<[u8; 6]>(&raw const it.0);
    });
    let _ = |it: wire::Address| implements!(it, Copy + Debug + Display + Hash + Ord + Send + Sync);
    let _: wire::Address = const { wire::Address::BROADCAST };
    let _: fn(wire::Address) -> bool = wire::Address::is_group;
}

fn wire_kind() {
    let _ = |it: wire::Kind| match it {
        wire::Kind::Rts { transmitter } => takes::<Address>(transmitter),
        wire::Kind::Cts => {}
        wire::Kind::Ack => {}
        wire::Kind::Data { transmitter, sequence, retry } => {
            takes::<(Address, u16, bool)>((transmitter, sequence, retry))
        }
    };
    let _ = |it: wire::Kind| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn wire_error() {
    let _ = |it: wire::Error| match it {
        wire::Error::Truncated => {}
        wire::Error::Unsupported => {}
        wire::Error::Malformed => {}
    };
    let _ = |it: wire::Error| {
        implements!(it, Copy + Debug + Display + Eq + Send + Sync + std::error::Error)
    };
}

fn wire_header() {
    let _ = |kind: Kind, receiver: Address, duration: Duration, marked: bool| wire::Header {
        kind,
        receiver,
        duration,
        marked,
    };
    let _ = |it: wire::Header| implements!(it, Copy + Debug + Display + Eq + Send + Sync);
    let _: fn(Kind, Address, Duration) -> wire::Header = wire::Header::new;
    let _: fn(&[u8]) -> Result<wire::Header, wire::Error> = wire::Header::parse;
    let _: for<'a> fn(&wire::Header, &'a mut [u8; 24]) -> &'a [u8] = wire::Header::emit;
    let _: fn(&wire::Header, u32) -> u32 = wire::Header::frame_len;
}

fn rate() {
    let _ = |it: Rate| implements!(it, Copy + Debug + Display + Eq + Hash + Send + Sync);
    let _: Rate = const { Rate::DSSS_1 };
    let _: Rate = const { Rate::DSSS_2 };
    let _: Rate = const { Rate::CCK_11 };
    let _: Rate = const { Rate::OFDM_6 };
    let _: Rate = const { Rate::OFDM_54 };
    fn all() -> impl Iterator<Item = Rate> + Clone {
        Rate::all()
    }
    let _: fn(u32) -> Option<Rate> = Rate::from_kbps;
    let _: fn(Rate) -> u32 = Rate::kbps;
    let _: fn(Rate) -> bool = Rate::is_ofdm;
    let _: fn(Rate, RateSet) -> Rate = Rate::response;
}

fn rate_set() {
    let _ = |it: RateSet| {
        implements!(it, Copy + Debug + Default + Eq + FromIterator<Rate> + Send + Sync)
    };
    let _: fn(RateSet, Rate) -> bool = RateSet::contains;
}

fn airtime() {
    let _ = |it: Airtime| match it {
        Airtime::Standard => {}
        Airtime::Thesis => {}
        Airtime::ThesisPadded => {}
    };
    let _ = |it: Airtime| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: u32 = const { Airtime::THESIS_BASIC_KBPS };
}

fn standard() {
    let _ = |it: Standard| match it {
        Standard::B => {}
        Standard::G => {}
    };
    let _ = |it: Standard| implements!(it, Copy + Debug + Eq + Send + Sync);
    fn rates(this: Standard) -> impl Iterator<Item = Rate> {
        Standard::rates(this)
    }
    let _: fn(Standard) -> u32 = Standard::cw_min;
    let _: fn(Standard) -> Timing = Standard::timing;
}

fn timing() {
    fields::<Timing>(|it| {
        is::<Duration>(&raw const it.slot);
        is::<Duration>(&raw const it.sifs);
        is::<Duration>(&raw const it.cca_delay);
        is::<Airtime>(&raw const it.airtime);
        is::<bool>(&raw const it.short_preamble);
    });
    let _ = |it: Timing| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(&Timing) -> Duration = Timing::difs;
    let _: fn(&Timing) -> Duration = Timing::eifs;
    let _: fn(&Timing, Rate) -> Duration = Timing::preamble;
    let _: fn(&Timing, u32, Rate) -> Duration = Timing::airtime;
    let _: fn(&Timing, u32, Rate) -> u32 = Timing::padding;
}

fn address() {
    let _: fn([u8; 6]) -> Address = Address;
    fields::<Address>(|it| {
        is::<[u8; 6]>(&raw const it.0);
    });
    let _ = |it: Address| implements!(it, Copy + Debug + Display + Hash + Ord + Send + Sync);
    let _: Address = const { Address::BROADCAST };
    let _: fn(Address) -> bool = Address::is_group;
}

fn header() {
    let _ = |kind: Kind, receiver: Address, duration: Duration, marked: bool| Header {
        kind,
        receiver,
        duration,
        marked,
    };
    let _ = |it: Header| implements!(it, Copy + Debug + Display + Eq + Send + Sync);
    let _: fn(Kind, Address, Duration) -> Header = Header::new;
    let _: fn(&[u8]) -> Result<Header, wire::Error> = Header::parse;
    let _: for<'a> fn(&Header, &'a mut [u8; 24]) -> &'a [u8] = Header::emit;
    let _: fn(&Header, u32) -> u32 = Header::frame_len;
}

fn kind() {
    let _ = |it: Kind| match it {
        Kind::Rts { transmitter } => takes::<Address>(transmitter),
        Kind::Cts => {}
        Kind::Ack => {}
        Kind::Data { transmitter, sequence, retry } => {
            takes::<(Address, u16, bool)>((transmitter, sequence, retry))
        }
    };
    let _ = |it: Kind| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn free_items() {
    let _: u32 = const { wire::FCS_LEN };
    let _: u32 = const { wire::DATA_HEADER_LEN };
    let _: u32 = const { wire::RTS_LEN };
    let _: u32 = const { wire::CTS_LEN };
    let _: u32 = const { wire::ACK_LEN };
    let _: u32 = const { wire::MAX_MSDU_LEN };
    let _: u32 = const { wire::LLC_SNAP_LEN };
    let _: u16 = const { wire::SEQUENCE_SPACE };
    const fn data_len(body: u32) -> u32 {
        wire::data_len(body)
    }
}
