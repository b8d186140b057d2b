// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::rb_mac`, as released.

use std::fmt::Debug;

use multihop_core::rb_mac::RbMac;
use multihop_core::{Duration, dcf};

fn rb_mac() {
    let _ = |it: RbMac| implements!(it, Debug + Send + Sync + dcf::Policy);
    let _: fn(u32) -> RbMac = RbMac::new;
    let _: fn(&mut RbMac, &mut dcf::Station, Duration) = RbMac::grant;
}
