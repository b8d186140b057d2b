// SPDX-License-Identifier: GPL-2.0-or-later

//! The top level of `multihop_core`, as released.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use multihop_core::{Duration, Instant, Rng};

fn rng() {
    let _ = |it: Rng| implements!(it, Clone + Debug + Send + Sync);
    let _: fn(u64) -> Rng = Rng::new;
    let _: fn(&mut Rng) -> u64 = Rng::next_u64;
    let _: fn(&mut Rng, u32) -> u32 = Rng::up_to;
    let _: fn(&mut Rng) -> f64 = Rng::unit;
}

fn duration() {
    let _ = |it: Duration| {
        implements!(
            it,
            Add<Output = Duration>
                + AddAssign
                + Copy
                + Debug
                + Default
                + Display
                + Div<Output = u64>
                + Hash
                + Mul<u32, Output = Duration>
                + Ord
                + Send
                + Sub<Output = Duration>
                + Sync
        )
    };
    let _: Duration = const { Duration::ZERO };
    const fn from_nanos(nanos: u64) -> Duration {
        Duration::from_nanos(nanos)
    }
    const fn from_micros(micros: u64) -> Duration {
        Duration::from_micros(micros)
    }
    const fn from_millis(millis: u64) -> Duration {
        Duration::from_millis(millis)
    }
    const fn from_secs(secs: u64) -> Duration {
        Duration::from_secs(secs)
    }
    const fn as_nanos(this: Duration) -> u64 {
        Duration::as_nanos(this)
    }
    const fn ceil_micros(this: Duration) -> u64 {
        Duration::ceil_micros(this)
    }
    let _: fn(Duration) -> f64 = Duration::as_secs_f64;
}

fn instant() {
    let _ = |it: Instant| {
        implements!(it, Copy + Debug + Default + Display + Hash + Ord + Send + Sync);
        implements!(it, Add<Duration, Output = Instant> + Sub<Duration, Output = Instant>);
        implements!(it, Sub<Output = Duration>);
    };
    let _: Instant = const { Instant::ZERO };
    const fn from_nanos(nanos: u64) -> Instant {
        Instant::from_nanos(nanos)
    }
    const fn as_nanos(this: Instant) -> u64 {
        Instant::as_nanos(this)
    }
}
