//! The S_ACK, by which a relay invites the retry of an RTS that it has missed (section 4.2.1).
//!
//! When the downstream neighbour is slow, its data frame is still on the air when the upstream
//! neighbour's RTS comes. The relay sees only a busy period, and infers the rest from its length
//! and from what it has overheard since its own last frame.

use super::{CHANNEL, ScheduledFrame};
use crate::dcf::{BusyPeriod, Config, Station};
use crate::wifi::{Address, Header, Kind, Rate, wire};
use crate::{Duration, Instant};

/// A busy period this near the length of a data frame is taken for one.
const TOLERANCE: Duration = Duration::from_micros(2);

/// The most rates of neighbours that are remembered.
const MAX_HEARD_RATES: usize = 12;

/// The thesis's N1_CTS, N1_ACK and N3_RTS.
#[derive(Debug, Default, Clone, Copy)]
struct Overheard {
    upstream_cts: bool,
    upstream_ack: bool,
    downstream_rts: bool,
}

/// Which of the upstream neighbour's frames met the downstream neighbour's data frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Case {
    /// (a): its CTS, ACK and RTS.
    All,
    /// (b): its ACK and RTS.
    AckAndRts,
    /// (c): only its RTS.
    Rts,
}

#[derive(Debug, Default)]
pub(super) struct SAck {
    overheard: Overheard,
    /// The end of the station's own frame after which that was heard.
    since: Instant,
    /// The body of the last data frame sent, which stands for the size of the flow's packets.
    body: Option<u32>,
    /// The rates of the latest data frames heard, where they are not those of 802.11b or g.
    heard_rates: Vec<Rate>,
    /// The S_ACK, and the end of the busy period that called for it.
    pending: Option<(ScheduledFrame, Instant)>,
}

impl SAck {
    pub(super) fn on_sent(&mut self, body: u32) {
        self.body = Some(body);
    }

    pub(super) fn on_data_heard(&mut self, rate: Rate) {
        if rate.mode().is_some() {
            self.heard_rates.retain(|&known| known != rate);
            self.heard_rates.truncate(MAX_HEARD_RATES - 1);
            self.heard_rates.insert(0, rate);
        }
    }

    /// What has been overheard since the station's own last frame.
    fn overheard(&mut self, station: &Station) -> &mut Overheard {
        if self.since != station.sent_until(CHANNEL) {
            (self.since, self.overheard) = (station.sent_until(CHANNEL), Overheard::default());
        }
        &mut self.overheard
    }

    /// A CTS or ACK names no transmitter. On a one-way path, one that is for another station can
    /// only be the upstream neighbour's.
    pub(super) fn on_overheard(
        &mut self,
        station: &Station,
        header: &Header,
        downstream: Option<Address>,
    ) {
        let overheard = self.overheard(station);
        match header.kind {
            Kind::Cts => overheard.upstream_cts |= !header.marked,
            Kind::Ack => overheard.upstream_ack |= !header.marked,
            Kind::Rts { transmitter } => {
                overheard.downstream_rts |= Some(transmitter) == downstream
            }
            Kind::Data { .. } => {}
        }
    }

    pub(super) fn on_collision(
        &mut self,
        station: &Station,
        period: BusyPeriod,
        upstream: Option<Address>,
    ) {
        let (Some(upstream), Some(body)) = (upstream, self.body) else { return };
        let config = station.config();
        let (overheard, busy) = (*self.overheard(station), period.end - period.start);
        let Some(case) = classify(config, &self.heard_rates, body, overheard, busy) else {
            return;
        };
        log::debug!("a collision of case {case:?}");
        let timing = &config.timing;
        let wait = match case {
            // The ACK must reach the downstream neighbour first.
            Case::Rts => timing.sifs + config.response_airtime(config.data_rate),
            // The RTS may be yet to come.
            Case::All | Case::AckAndRts => {
                config.ifs() + timing.airtime(wire::RTS_LEN, config.control_rate)
            }
        };
        let header = Header { marked: true, ..Header::new(Kind::Ack, upstream, Duration::ZERO) };
        let rate = config.response_rate(config.control_rate);
        self.pending = Some((ScheduledFrame { at: period.end + wait, header, rate }, period.end));
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.pending.map(|(s_ack, _)| s_ack.at)
    }

    /// The S_ACK, if its time has come and nothing has been heard or sent since the collision.
    pub(super) fn take_due(&mut self, station: &Station) -> Option<ScheduledFrame> {
        let (s_ack, since) = self.pending.take_if(|(s_ack, _)| s_ack.at <= station.now())?;
        station.undecoded(CHANNEL).is_some_and(|period| period.end == since).then_some(s_ack)
    }
}

fn classify(
    config: &Config,
    heard: &[Rate],
    body: u32,
    overheard: Overheard,
    busy: Duration,
) -> Option<Case> {
    let timing = &config.timing;
    let own = config.data_rate;
    let of_table =
        Rate::all().filter(|rate| own.mode().is_none() && rate.is_ofdm() == own.is_ofdm());
    let rates = of_table.chain(heard.iter().copied()).chain([own]);
    let data_times = rates.map(|rate| timing.airtime(config.data_len(body), rate));
    let fastest = data_times.clone().min()?;
    // Two data frames, or one with a short frame inside it, are no sign of a missed RTS.
    let like_data = data_times.into_iter().any(|time| (time - busy).max(busy - time) <= TOLERANCE);
    let ack_to_rts = config.response_airtime(config.data_rate)
        + config.ifs()
        + timing.airtime(wire::RTS_LEN, config.control_rate);
    let cts_to_rts =
        config.response_airtime(config.control_rate) + fastest + timing.sifs * 2 + ack_to_rts;

    let Overheard { upstream_cts: cts, upstream_ack: ack, downstream_rts: rts } = overheard;
    if ack && busy > fastest {
        Some(Case::Rts)
    } else if !cts && !ack && rts && !like_data && busy >= cts_to_rts {
        Some(Case::All)
    } else if ((cts && rts) || (!cts && !rts && !like_data)) && busy > ack_to_rts {
        Some(Case::AckAndRts)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::address;
    use crate::wifi::{Airtime, Standard};

    /// With the thesis's 802.11g frames, whose thresholds are 1142.2, 480 and 422.2 us.
    fn case(flags: &str, nanos: u64) -> Option<Case> {
        let mut config = Config::new(address(0), Standard::G);
        config.timing.airtime = Airtime::Thesis;
        let [upstream_cts, upstream_ack, downstream_rts] =
            ["CTS", "ACK", "RTS"].map(|it| flags.contains(it));
        let overheard = Overheard { upstream_cts, upstream_ack, downstream_rts };
        classify(&config, &[], 1526, overheard, Duration::from_nanos(nanos))
    }

    #[test]
    fn each_case_has_the_thesis_threshold() {
        assert_eq!((case("RTS", 1_142_221), case("RTS", 1_142_222)), (None, Some(Case::All)));
        assert_eq!(
            (case("CTS RTS", 480_000), case("CTS RTS", 480_001)),
            (None, Some(Case::AckAndRts))
        );
        assert_eq!((case("ACK", 422_222), case("ACK", 422_223)), (None, Some(Case::Rts)));
        assert_eq!(case("CTS ACK RTS", 600_000), Some(Case::Rts));
        assert_eq!(case("CTS", 600_000), None);
    }

    #[test]
    fn a_period_as_long_as_a_data_frame_needs_more_evidence() {
        // 1228 us is a data frame at 12 Mb/s.
        assert_eq!((case("RTS", 1_229_000), case("RTS", 1_231_000)), (None, Some(Case::All)));
        assert_eq!((case("", 1_229_000), case("", 1_231_000)), (None, Some(Case::AckAndRts)));
        assert_eq!(case("CTS RTS", 1_228_000), Some(Case::AckAndRts));
    }
}
