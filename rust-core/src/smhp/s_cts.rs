//! The S_CTS, by which N1 tells the source when N2 will be done (section 3.1.1).

use super::ScheduledFrame;
use crate::Duration;
use crate::dcf::{Config, Reception, Station};
use crate::wifi::{Address, Header, Kind, Rate};

/// From the end of an RTS to the start of its data frame (Eq. 3.1).
pub(super) fn s_sifs(config: &Config, rts_rate: Rate) -> Duration {
    config.timing.sifs * 2 + config.response_airtime(rts_rate)
}

/// The S_CTS for an `rts` of N2's that has just ended. It waits for N3's CTS to reach N2.
pub(super) fn after(station: &Station, rts: &Reception, source: Address) -> ScheduledFrame {
    let config = station.config();
    let delay = s_sifs(config, rts.rate);
    // Eq. 3.2: the source's NAV ends with N1's.
    let nav = rts.header.duration - delay - config.response_airtime(rts.rate);
    ScheduledFrame {
        at: station.now() + delay,
        header: Header { marked: true, ..Header::new(Kind::Cts, source, nav) },
        rate: config.response_rate(rts.rate),
    }
}
