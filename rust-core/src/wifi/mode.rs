// SPDX-License-Identifier: GPL-2.0-or-later

//! A way of sending that the PHY describes, for the standards that this crate has no tables of.

use crate::Duration;

/// The longest OFDM symbol, which is that of 802.11ax with its longest guard interval.
const LONGEST_SYMBOL: Duration = Duration::from_micros(16);

/// A modulation and coding, known only by its airtimes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mode {
    id: u16,
    sample_len: u16,
    kbps: u32,
    preamble_nanos: u32,
    sample_nanos: u32,
}

impl Mode {
    /// The mode that its owner calls `id`, whose PHY header ends after `preamble`, and at which a
    /// frame of `len` bytes lasts for `airtime`.
    pub fn new(id: u16, kbps: u32, preamble: Duration, (len, airtime): (u16, Duration)) -> Self {
        let nanos = |time: Duration| time.as_nanos().try_into().unwrap_or(u32::MAX);
        let (preamble_nanos, sample_nanos) = (nanos(preamble), nanos(airtime));
        Self { id, sample_len: len, kbps: kbps.max(1), preamble_nanos, sample_nanos }
    }

    /// Its owner's name for it.
    pub fn id(self) -> u16 {
        self.id
    }

    /// Its bit rate in kb/s.
    pub fn kbps(self) -> u32 {
        self.kbps
    }

    /// The length of its PHY preamble and header.
    pub fn preamble(self) -> Duration {
        Duration::from_nanos(self.preamble_nanos.into())
    }

    /// How long a frame of `len` bytes lasts. That is exact for the length that it was described
    /// with. For any other it is never too short, and at most 32 microseconds too long.
    pub fn airtime(self, len: u32) -> Duration {
        let (sample_len, sample) =
            (self.sample_len.into(), Duration::from_nanos(self.sample_nanos.into()));
        let nanos = 8_000_000 * u64::from(len.abs_diff(sample_len)) / u64::from(self.kbps);
        let difference = Duration::from_nanos(nanos);
        if len > sample_len {
            sample + difference + LONGEST_SYMBOL
        } else {
            sample.min(sample + LONGEST_SYMBOL - difference)
        }
    }
}
