// SPDX-License-Identifier: GPL-2.0-or-later

//! The options that a [`Header`](super::wire::Header) has no field for: the age of a metric's
//! values, and those that a node does not know (RFC 4728, 8.1.6).

use crate::{Duration, Instant};

/// The bit of an unknown option's type that asks for a Route Error.
const REPORT: u8 = 0x80;
/// The two bits that say what becomes of the option.
const HANDLING: u8 = 0x60;
const KEEP: u8 = 0x00;
const REMOVE: u8 = 0x20;
const MARK: u8 = 0x40;
/// The age of values that were never measured.
const NO_AGE: u32 = u32::MAX;
const NANOS_PER_MILLI: u64 = 1_000_000;

/// When the oldest of a route's values was measured. The lesser of two holds for both together.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Measured {
    /// Some node had no measurement yet.
    Never,
    At(Instant),
    /// The values rest on no measurement, as with a route that has no relay under AEF.
    #[default]
    NotNeeded,
}

impl Measured {
    /// From an age in milliseconds. Nodes share no clock, so packets carry that.
    pub(super) fn from_age(age: u32, now: Instant) -> Self {
        match age {
            NO_AGE => Self::Never,
            _ => Self::At(now - Duration::from_millis(age.into())),
        }
    }

    /// It is rounded up, so that passing a value on never makes it younger.
    pub(super) fn age(self, now: Instant) -> Option<u32> {
        match self {
            Self::Never => Some(NO_AGE),
            Self::At(then) => {
                let millis = (now - then).as_nanos().div_ceil(NANOS_PER_MILLI);
                Some(millis.min(u64::from(NO_AGE - 1)) as u32)
            }
            Self::NotNeeded => None,
        }
    }
}

#[derive(Debug, Default, Clone)]
pub(super) struct Extras {
    /// Of the header's metric.
    pub(super) measured: Measured,
    /// Whole options, to be sent as they are.
    pub(super) unread: Vec<u8>,
    /// The type of an unknown option of which the packet's source wants to be told.
    pub(super) to_report: Option<u8>,
    /// Whether an unknown option forbids handling the packet.
    pub(super) must_drop: bool,
}

impl Extras {
    pub(super) fn keep(&mut self, kind: u8, data: &[u8]) {
        self.unread.extend([kind, data.len() as u8]);
        self.unread.extend(data);
    }

    /// Does what the type of an unknown option asks for.
    pub(super) fn take_unknown(&mut self, kind: u8, data: &[u8]) {
        if kind & REPORT != 0 {
            self.to_report.get_or_insert(kind);
        }
        let first_of_data = self.unread.len() + 2;
        match kind & HANDLING {
            KEEP => self.keep(kind, data),
            REMOVE => {}
            MARK => {
                self.keep(kind, data);
                self.unread.get_mut(first_of_data).into_iter().for_each(|byte| *byte |= 0x80);
            }
            _ => self.must_drop = true,
        }
    }
}
