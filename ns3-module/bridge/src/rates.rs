// SPDX-License-Identifier: GPL-2.0-or-later

//! Rates, as C++ gives them.

use multihop_core::Duration;
use multihop_core::wifi::{Mode, Rate};

use crate::ffi;

/// The rate, unless it is neither described nor one of 802.11b or g.
pub(crate) fn read(rate: &ffi::Rate) -> Option<Rate> {
    let mode = |ffi::Mode { id, len, kbps, preamble, airtime }| {
        let [preamble, airtime] = [preamble, airtime].map(|it| Duration::from_nanos(it.into()));
        Mode::new(id, kbps, preamble, (len, airtime))
    };
    match rate.is_described {
        true => Some(Rate::described(mode(rate.mode), mode(rate.response))),
        false => Rate::from_kbps(rate.mode.kbps),
    }
}

/// See `ffi::Action::mode`.
pub(crate) fn mode_of(rate: Rate) -> u16 {
    rate.mode().map_or(u16::MAX, Mode::id)
}
