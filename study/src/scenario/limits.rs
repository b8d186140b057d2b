// SPDX-License-Identifier: GPL-2.0-or-later

//! The limits that several of a scenario's tables share.

use multihop_core::Duration;
use multihop_core::settings::Domain;

use crate::input::units::{Length, Time};

/// The most nodes in a scenario on one of ns-3's PHYs.
pub const MAX_NODES: u32 = 5_000;
/// The most on the fast radio.
pub const MAX_FAST_NODES: u32 = 20_000;
/// The longest path that IPv4's TTL can cover, with the one to spare that AODV needs.
pub const MAX_HOPS: usize = 254;

/// The longest warm-up or measured time.
pub(super) const MAX_TIME: Time = Time::secs(1_000_000);
/// A moment of the longest run.
pub(super) const MOMENT: Domain =
    Domain::Time(Duration::ZERO, Duration::from_nanos(2 * MAX_TIME.nanos()));

/// The largest distance or coordinate.
pub(super) const MAX_LENGTH: Length = Length(1e7);
pub(super) const MIN_LENGTH: Length = Length(0.001);
pub(super) const DISTANCE: Domain = Domain::Length(MIN_LENGTH.0, MAX_LENGTH.0);
