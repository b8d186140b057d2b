//! What keeps the source out of the relays' way. None of it is in the thesis.

use super::s_cts::s_sifs;
use super::{CHANNEL, RelayBackoff, round};
use crate::dcf::{Attempt, Config, Station};
use crate::wifi::wire;
use crate::{Duration, Instant};

/// The longest hold, in rounds. It outlasts a relay's every retry, and only other flows, which
/// may never let the medium fall silent, make a hold reach it.
const MAX_ROUNDS: u32 = 10;

/// The source's wait for an S_CTS. Without it the source is nearly always sending when one comes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hold {
    /// The silence after which N2's RTS should have brought an S_CTS.
    guard: Duration,
    latest_end: Instant,
}

impl Hold {
    pub(super) fn new(station: &Station, sent: &Attempt, backoff: RelayBackoff) -> Self {
        let config = station.config();
        let timing = &config.timing;
        let relay_slots = match backoff {
            RelayBackoff::Random => config.cw_min,
            RelayBackoff::Slots(slots) => slots,
        };
        let guard = config.ifs()
            + timing.slot * (relay_slots + 1)
            + timing.airtime(wire::RTS_LEN, config.control_rate)
            + s_sifs(config, config.control_rate)
            + config.response_airtime(config.control_rate);
        let longest = (round(config, sent) + timing.slot * relay_slots) * MAX_ROUNDS;
        Self { guard, latest_end: station.now() + longest }
    }

    /// Whatever is heard moves the idle time, and so restarts the guard.
    pub(super) fn end(self, station: &Station) -> Instant {
        (station.idle_at(CHANNEL) + self.guard).min(self.latest_end)
    }
}

/// Whether rate control has made an RTS outlast the source's longest first backoff. The source's next
/// RTS then always meets N2's at N1, so that no S_CTS comes until it holds.
pub(super) fn drowns_second_relay(config: &Config) -> bool {
    let Config { timing, control_rate, cw_min, rates_adapt, .. } = *config;
    rates_adapt && timing.airtime(wire::RTS_LEN, control_rate) > timing.slot * cw_min
}

/// Under wide interference, makes the backoff after a packet at least one slot.
///
/// With none, the source would collide with N1, and fast recovery would repeat that collision
/// until both gave up their packets.
pub(super) fn yield_to_first_relay(station: &mut Station) {
    let window = station.config().cw_min.saturating_sub(1);
    let slots = 1 + station.rng().up_to(window);
    station.set_backoff(slots);
}
