//! SMHP, the Synchronized Multi-Hop Protocol: a chain becomes a pipeline in which stations three
//! hops apart send together.
//!
//! From X. Yao, *Synchronized Multi-Hop Protocol for Improving the Throughput of Linear Multi-Hop
//! Wireless Networks*, Master's thesis, University of Tokyo, 2013. On a path N0, N1, N2 and so on:
//!
//! - every relay forwards with a set backoff, as in [`RbMac`];
//! - when N1 overhears N2's RTS, it sends N0 an S_CTS, whose NAV ends with N2's exchange;
//! - N0 then sends with the set backoff too, at the same instant as N3;
//! - with fast recovery, a failed attempt is repeated exactly one round later;
//! - under wide interference N0 senses N2 for itself, and the stations are four hops apart;
//! - with S_ACK, a relay invites an earlier retry of an RTS that it has missed;
//! - where sending in step fails, or traffic comes back, a station falls back to RB-MAC.
//!
//! `docs/smhp.md` lists where this departs from the thesis.

mod fallback;
pub mod model;
mod options;
mod roles;
mod s_ack;
mod s_cts;
mod source;

pub(crate) use options::{E_SMHP, SMHP};
pub use options::{FALLBACK_SWITCH, RelayBackoff, Settings, WideWait};

use crate::dcf::{
    Access, Attempt, BusyPeriod, Channel, Config, ConfigError, Note, Outcome, Packet, Policy,
    Reception, Sender, Station,
};
use crate::rb_mac::RbMac;
use crate::wifi::{Header, Kind, Rate};
use crate::{Duration, Instant};
use fallback::Fallback;
use roles::Roles;
use s_ack::SAck;
use source::Hold;

/// SMHP uses one channel.
const CHANNEL: Channel = Channel(0);

/// How long a station backs off as in the DCF after it has given up a packet.
///
/// This is not in the thesis. Two flows whose frames collide would otherwise retry in step for
/// ever. One flow alone on a chain hardly ever brings it about.
const RECOVERY_PAUSE: Duration = Duration::from_millis(250);

/// An S_CTS or S_ACK that waits for its time.
#[derive(Debug, Clone, Copy)]
struct ScheduledFrame {
    at: Instant,
    header: Header,
    rate: Rate,
}

/// The SMHP policy of one station.
#[derive(Debug)]
pub struct Smhp {
    settings: Settings,
    roles: Roles,
    /// Absent when relays back off at random.
    relay_priority: Option<RbMac>,
    /// Absent when the station keeps to the pipeline whatever happens.
    fallback: Option<Fallback>,
    hold: Option<Hold>,
    s_cts: Option<ScheduledFrame>,
    s_ack: SAck,
    /// Whether the station is waiting out a round after an RTS that got no answer.
    rts_failed: bool,
    /// When the last pause in fast recovery ends.
    recovery_paused_until: Instant,
    /// The end of the last undecoded busy period that has been dealt with.
    examined_until: Instant,
    /// Whether such a period took the source's backoff away, and nothing was overheard since.
    backoff_cancelled: bool,
}

impl Smhp {
    /// The policy for the station with `config`.
    pub fn new(mut settings: Settings, config: &Config) -> Result<Self, ConfigError> {
        settings.validate(config)?;
        // Two hops away, an S_CTS would destroy the reception that it is meant to wait for.
        settings.s_cts &= !settings.wide_interference;
        Ok(Self {
            settings,
            roles: if settings.learn_roles { Roles::learned() } else { Roles::at(config.path) },
            relay_priority: match settings.relay_backoff {
                RelayBackoff::Random => None,
                RelayBackoff::Slots(slots) => Some(RbMac::new(slots)),
            },
            fallback: settings.fall_back.then(|| Fallback::new(settings.fast_recovery)),
            hold: None,
            s_cts: None,
            s_ack: SAck::default(),
            rts_failed: false,
            recovery_paused_until: Instant::ZERO,
            examined_until: Instant::ZERO,
            backoff_cancelled: false,
        })
    }

    /// Whether the station runs RB-MAC for now.
    fn has_fallen_back(&self) -> bool {
        self.fallback.as_ref().is_some_and(Fallback::is_on)
    }

    /// Tells the fallback of an event. A station that has fallen back also waits as RB-MAC does.
    fn update_fallback(
        &mut self,
        station: &mut Station,
        tell: impl FnOnce(&mut Fallback, Instant),
    ) {
        let Some(fallback) = &mut self.fallback else { return };
        let was_on = fallback.is_on();
        tell(fallback, station.now());
        match (was_on, fallback.is_on()) {
            (false, true) => station.set_carrier_grace(station.config().carrier_grace()),
            (true, false) => station.set_carrier_grace(self.carrier_grace(station.config())),
            _ => {}
        }
    }

    /// Spaces the attempts while traffic goes both ways. Under wide interference carrier sense does.
    fn keep_distance(&self, station: &mut Station, attempt: &Attempt) {
        let Some(fallback) = &self.fallback else { return };
        let is_relayed = !self.roles.is_own(&attempt.packet);
        let rounds = fallback.rounds_to_wait(station.now(), attempt.outcome, is_relayed);
        if rounds > 0 && !self.settings.wide_interference && !attempt.packet.to.is_group() {
            station.delay_backoff(attempt.start + round(station.config(), attempt) * rounds);
        }
    }

    fn on_s_cts(&mut self, station: &mut Station, nav: Duration) {
        log::debug!("S_CTS: the next turn is in {nav}");
        station.extend_nav(CHANNEL, station.now() + nav);
        if self.has_fallen_back() {
            return;
        }
        self.roles.on_s_cts();
        self.hold = None;
        match &mut self.relay_priority {
            Some(priority) => priority.grant(station, nav),
            None => station.draw_backoff(),
        }
    }

    fn on_sent(&mut self, station: &mut Station, attempt: &Attempt) {
        self.roles.on_sent(station.now(), &attempt.packet);
        self.s_ack.on_sent(attempt.packet.len);
        if self.has_fallen_back() {
            return;
        }
        if source::drowns_second_relay(station.config()) {
            self.roles.consider_trial(&attempt.packet);
        }
        if self.settings.s_cts
            && self.settings.source_hold
            && self.roles.expects_s_cts(&attempt.packet)
        {
            self.hold = Some(Hold::new(station, attempt, self.settings.relay_backoff));
        } else if self.settings.wide_interference && self.roles.is_own(&attempt.packet) {
            source::yield_to_first_relay(station);
        }
    }

    /// The undecoded busy period that has not been dealt with yet, if such periods matter.
    fn unexamined(&self, station: &Station) -> Option<BusyPeriod> {
        let matters = self.settings.wide_interference || self.settings.s_ack;
        station.undecoded(CHANNEL).filter(|period| matters && period.end > self.examined_until)
    }

    fn examine(&mut self, station: &mut Station, period: BusyPeriod) {
        self.examined_until = period.end;
        if self.has_fallen_back() {
            return;
        }
        if self.settings.s_ack {
            self.s_ack.on_collision(station, period, self.roles.upstream());
        } else if station.now() >= self.recovery_paused_until
            && station.head().is_some_and(|packet| self.roles.is_own(packet))
        {
            // That was N2. The source goes as soon as the longer interframe space is over.
            station.set_backoff(0);
            self.backoff_cancelled = true;
        }
    }
}

/// One exchange of this packet at this rate, and its interframe space (Eq. 3.12).
fn round(config: &Config, attempt: &Attempt) -> Duration {
    config.exchange_airtime(attempt.packet.len, attempt.rate)
        + config.access_of(&attempt.packet, true).ifs
}

impl Policy for Smhp {
    fn access(&mut self, packet: &Packet, standard: Access) -> Access {
        Access { marked: self.settings.s_cts && self.roles.marks(packet), ..standard }
    }

    fn holds(&self, packet: &Packet) -> bool {
        self.hold.is_some() && self.roles.expects_s_cts(packet)
    }

    /// N1 is sending its S_CTS when N2's data frame begins, so it would take the RTS for failed;
    /// and the round after an unanswered RTS must stay quiet.
    fn resets_nav(&self) -> bool {
        self.has_fallen_back() || (!self.settings.s_cts && !self.settings.fast_recovery)
    }

    fn marks_rts(&self, station: &Station) -> bool {
        self.fallback.as_ref().is_some_and(|it| it.marks_rts(station.now()))
    }

    fn needs_rts(&self) -> bool {
        self.settings.s_cts || self.settings.fast_recovery
    }

    fn carrier_grace(&self, config: &Config) -> Duration {
        match (self.settings.wide_interference, self.settings.wide_wait) {
            (false, _) => config.carrier_grace(),
            (true, WideWait::Eifs) => config.timing.eifs() - config.timing.difs(),
            (true, WideWait::Response) => {
                let [cts, ack] =
                    [config.control_rate, config.data_rate].map(|it| config.response_airtime(it));
                config.timing.sifs + cts.max(ack)
            }
        }
    }

    fn note(&self, frame: &Reception) -> Option<Note> {
        self.roles.note(&frame.header)
    }

    fn on_enqueue(&mut self, station: &mut Station, packet: &Packet) {
        if let Some(priority) = &mut self.relay_priority {
            priority.on_enqueue(station, packet);
        }
    }

    fn on_frame(&mut self, station: &mut Station, frame: &Reception) {
        if let Some(priority) = &mut self.relay_priority {
            priority.on_frame(station, frame);
        }
        self.update_fallback(station, |fallback, now| fallback.on_frame(now, frame));
        let header = &frame.header;
        if self.settings.s_ack
            && matches!(header.kind, Kind::Data { .. })
            && !header.receiver.is_group()
        {
            self.s_ack.on_data_heard(frame.rate);
        }
        if header.receiver != station.config().address {
            self.s_ack.on_overheard(station, header, self.roles.downstream());
            if std::mem::take(&mut self.backoff_cancelled) {
                // N1 is not done: what was sensed was its CTS. If N1 fails, its retry goes first.
                source::yield_to_first_relay(station);
            }
            if let Kind::Rts { transmitter } = header.kind
                && let Some(source) = self.roles.source_behind(station.now(), transmitter)
                && self.settings.s_cts
                && !self.has_fallen_back()
            {
                self.s_cts = s_cts::after(station, frame, source);
            }
        } else if header.marked && header.kind == Kind::Cts {
            self.on_s_cts(station, header.duration);
        } else if header.marked && header.kind == Kind::Ack && self.rts_failed {
            log::debug!("S_ACK: trying again at once");
            station.retry_at(station.now());
        }
    }

    fn on_outcome(&mut self, station: &mut Station, attempt: &Attempt) {
        self.backoff_cancelled = false;
        self.update_fallback(station, |fallback, now| fallback.on_outcome(now, attempt));
        if attempt.outcome != Outcome::Sent && !attempt.will_retry {
            self.recovery_paused_until = station.now() + RECOVERY_PAUSE;
        }
        let recovers = self.settings.fast_recovery
            && attempt.will_retry
            && !self.has_fallen_back()
            && station.now() >= self.recovery_paused_until;
        self.rts_failed = recovers && attempt.outcome == Outcome::NoCts;
        if recovers {
            // After a lost data frame this is the next DIFS after the missing ACK, and after a
            // lost RTS it is the end of the thesis's Te (Eq. 3.11).
            station.retry_at(attempt.start + round(station.config(), attempt));
        } else if attempt.outcome == Outcome::Sent && !attempt.packet.to.is_group() {
            self.on_sent(station, attempt);
        }
        self.keep_distance(station, attempt);
    }

    fn on_give_up(&mut self, station: &mut Station, _: &Packet) {
        self.recovery_paused_until = station.now() + RECOVERY_PAUSE;
        self.rts_failed = false;
        if self.settings.fast_recovery {
            station.draw_backoff();
        }
    }

    fn deadline(&self, station: &Station) -> Option<Instant> {
        let deadlines = [
            self.hold.map(|hold| hold.end(station)),
            self.s_cts.map(|s_cts| s_cts.at),
            self.s_ack.deadline(),
            self.unexamined(station).map(settled_at),
        ];
        deadlines.into_iter().flatten().min()
    }

    fn on_timeout(&mut self, radio: &mut Sender<'_>) {
        let station = radio.station();
        let now = station.now();
        if self.hold.take_if(|hold| hold.end(station) <= now).is_some() {
            log::debug!("no S_CTS came: the hold ends");
            self.roles.on_missing_s_cts();
            station.draw_backoff();
        }
        if let Some(period) = self.unexamined(station).filter(|&period| settled_at(period) <= now) {
            self.examine(station, period);
        }
        let due = [self.s_cts.take_if(|s_cts| s_cts.at <= now), self.s_ack.take_due(station)];
        for ScheduledFrame { header, rate, .. } in due.into_iter().flatten() {
            radio.send(CHANNEL, header, rate);
        }
    }
}

/// When a busy period is known to have brought no frame: just after the instant at which the PHY
/// would have reported one.
fn settled_at(period: BusyPeriod) -> Instant {
    period.end + Duration::from_nanos(1)
}
