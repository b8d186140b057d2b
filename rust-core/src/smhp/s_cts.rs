//! The S_CTS, by which N1 tells the source when N2 will be done (section 3.1.1).

use super::ScheduledFrame;
use crate::Duration;
use crate::dcf::{Config, Reception, Station};
use crate::wifi::{Address, Header, Kind, Rate, wire};

/// From the end of an RTS to the start of its data frame (Eq. 3.1).
pub(super) fn s_sifs(config: &Config, rts_rate: Rate) -> Duration {
    config.timing.sifs * 2 + config.response_airtime(rts_rate)
}

/// The S_CTS for an `rts` of N2's that has just ended. It waits for N3's CTS to reach N2.
pub(super) fn after(station: &Station, rts: &Reception, source: Address) -> Option<ScheduledFrame> {
    let config = station.config();
    let delay = s_sifs(config, rts.rate);
    let left = rts.header.duration - delay;
    let rate = choose_rate(config, rts.rate, left)?;
    // Eq. 3.2: the source's NAV ends with N1's.
    let nav = left - config.timing.airtime(wire::CTS_LEN, rate);
    Some(ScheduledFrame {
        at: station.now() + delay,
        header: Header { marked: true, ..Header::new(Kind::Cts, source, nav) },
        rate,
    })
}

/// The rate of an S_CTS that begins with N2's data frame, when N2's exchange has `left` to go.
///
/// It is that of N2's CTS. But a rate control may put RTS at 1 Mb/s beside data at 54, and such an
/// S_CTS would destroy N2's ACK. It then takes the slowest rate at which it ends in time, if any does.
fn choose_rate(config: &Config, rts_rate: Rate, left: Duration) -> Option<Rate> {
    let usual = config.response_rate(rts_rate);
    let before_ack = left - config.response_airtime(config.data_rate);
    let fits = |rate: &Rate| config.timing.airtime(wire::CTS_LEN, *rate) < before_ack;
    if !config.rates_adapt || fits(&usual) {
        return Some(usual);
    }
    let responses = config.rates.iter().map(|&rate| config.response_rate(rate));
    responses.filter(fits).min_by_key(|rate| rate.kbps())
}
