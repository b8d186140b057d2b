// SPDX-License-Identifier: GPL-2.0-or-later

//! The mean size of the data packets that a node sends.

use crate::wifi::wire::LLC_SNAP_LEN;

/// What an MSDU holds beside the IP payload.
const HEADERS_LEN: u32 = LLC_SNAP_LEN + 20;

#[derive(Debug, Default)]
pub(super) struct MeanPacketSize {
    bytes: u64,
    packets: u64,
    /// In the last window that had any.
    msdu: Option<f64>,
}

impl MeanPacketSize {
    pub(super) fn add(&mut self, ip_payload: u32) {
        self.bytes += u64::from(HEADERS_LEN + ip_payload);
        self.packets += 1;
    }

    pub(super) fn close_window(&mut self) {
        if self.packets > 0 {
            *self = Self { msdu: Some(self.bytes as f64 / self.packets as f64), ..Self::default() };
        }
    }

    pub(super) fn msdu(&self) -> Option<f64> {
        self.msdu
    }

    pub(super) fn ip_payload(&self) -> Option<u32> {
        self.msdu.map(|msdu| msdu.round() as u32 - HEADERS_LEN)
    }
}
