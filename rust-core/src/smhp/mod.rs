//! SMHP, the Synchronized Multi-Hop Protocol: a chain becomes a pipeline in which stations three
//! hops apart send together.
//!
//! From X. Yao, *Synchronized Multi-Hop Protocol for Improving the Throughput of Linear Multi-Hop
//! Wireless Networks*, Master's thesis, University of Tokyo, 2013, section 3.1. On a path N0, N1,
//! N2 and so on:
//!
//! - every relay forwards with a set backoff, as in [`RbMac`];
//! - when N1 overhears N2's RTS, it sends N0 an S_CTS, whose NAV ends with N2's exchange;
//! - N0 then sends with the set backoff too, at the same instant as N3.
//!
//! The source hold is our addition. Without it N0 is nearly always sending when the S_CTS comes.

pub mod model;
mod options;

pub(crate) use options::PROTOCOL;
pub use options::{RelayBackoff, Settings};

use crate::dcf::{
    Channel, Config, ConfigError, Outcome, Packet, PathPosition, Policy, Reception, Sender, Station,
};
use crate::rb_mac::RbMac;
use crate::wifi::{Address, Header, Kind, Rate, wire};
use crate::{Duration, Instant};

/// SMHP uses one channel.
const CHANNEL: Channel = Channel(0);

/// An S_CTS that waits for N3's CTS to reach N2.
#[derive(Debug, Clone, Copy)]
struct PendingSCts {
    at: Instant,
    header: Header,
    rate: Rate,
}

/// A station's part in the S_CTS mechanism.
#[derive(Debug)]
enum Role {
    /// N0.
    Source { first_relay: Address, holding: bool },
    /// N1.
    FirstRelay { source: Address, next: Address, s_cts: Option<PendingSCts> },
    /// Any other station, and every station of a path under three hops.
    Other,
}

impl Role {
    fn at(position: Option<PathPosition>) -> Self {
        match position.filter(|position| position.hops >= 3) {
            Some(PathPosition { index: 0, downstream: Some(first_relay), .. }) => {
                Self::Source { first_relay, holding: false }
            }
            Some(PathPosition {
                index: 1, upstream: Some(source), downstream: Some(next), ..
            }) => Self::FirstRelay { source, next, s_cts: None },
            _ => Self::Other,
        }
    }
}

/// The SMHP policy of one station.
#[derive(Debug)]
pub struct Smhp {
    settings: Settings,
    role: Role,
    /// Absent when relays back off at random.
    priority: Option<RbMac>,
}

impl Smhp {
    /// The policy for the station with `config`, whose role follows from [`Config::path`].
    pub fn new(settings: Settings, config: &Config) -> Result<Self, ConfigError> {
        if settings.s_cts && !config.always_uses_rts() {
            let problem = "must put RTS/CTS before every frame, since the S_CTS of SMHP follows an RTS. Turn RTS/CTS on, or S_CTS off";
            return Err(ConfigError::new("rts_threshold", problem));
        }
        if config.channels != 1 {
            return Err(ConfigError::new("channels", "must be 1 for SMHP"));
        }
        let priority = match settings.relay_backoff {
            RelayBackoff::Random => None,
            RelayBackoff::Slots(slots) => Some(RbMac::new(slots)),
        };
        Ok(Self { settings, role: Role::at(config.path.filter(|_| settings.s_cts)), priority })
    }

    /// How long a holding source waits in silence: until N2's RTS should have brought an S_CTS.
    fn hold_guard(&self, config: &Config) -> Duration {
        let timing = &config.timing;
        let relay_slots = match self.settings.relay_backoff {
            RelayBackoff::Random => config.cw_min,
            RelayBackoff::Slots(slots) => slots,
        };
        timing.difs()
            + timing.slot * (relay_slots + 1)
            + timing.airtime(wire::RTS_LEN, config.control_rate)
            + s_sifs(config, config.control_rate)
            + config.response_airtime(config.control_rate)
    }
}

/// From the end of an RTS to the start of its data frame (Eq. 3.1).
fn s_sifs(config: &Config, rts_rate: Rate) -> Duration {
    config.timing.sifs * 2 + config.response_airtime(rts_rate)
}

impl Policy for Smhp {
    fn holds(&self, packet: &Packet) -> bool {
        matches!(self.role, Role::Source { first_relay, holding: true } if packet.to == first_relay)
    }

    /// N1 is sending its S_CTS when N2's data frame begins, so it would take the RTS for failed.
    fn resets_nav(&self) -> bool {
        !self.settings.s_cts
    }

    fn on_enqueue(&mut self, station: &mut Station, packet: &Packet) {
        if let Some(priority) = &mut self.priority {
            priority.on_enqueue(station, packet);
        }
    }

    fn on_frame(&mut self, station: &mut Station, frame: &Reception) {
        if let Some(priority) = &mut self.priority {
            priority.on_frame(station, frame);
        }
        let Reception { header, rate, .. } = *frame;
        let config = station.config();
        let for_me = header.receiver == config.address;
        match (&mut self.role, header.kind) {
            (Role::FirstRelay { source, next, s_cts }, Kind::Rts { transmitter })
                if transmitter == *next && !for_me =>
            {
                let delay = s_sifs(config, rate);
                // Eq. 3.2: N0's NAV ends with N1's.
                let nav = header.duration - delay - config.response_airtime(rate);
                *s_cts = Some(PendingSCts {
                    at: station.now() + delay,
                    header: Header { marked: true, ..Header::new(Kind::Cts, *source, nav) },
                    rate: config.response_rate(rate),
                });
            }
            (role, Kind::Cts) if header.marked && for_me => {
                log::debug!("S_CTS: the next turn is in {}", header.duration);
                station.extend_nav(CHANNEL, station.now() + header.duration);
                if let Role::Source { holding, .. } = role {
                    *holding = false;
                }
                match &mut self.priority {
                    Some(priority) => priority.grant(station, header.duration),
                    None => station.draw_backoff(),
                }
            }
            _ => {}
        }
    }

    fn on_outcome(&mut self, _: &mut Station, packet: &Packet, outcome: Outcome) {
        if let Role::Source { first_relay, holding } = &mut self.role
            && packet.to == *first_relay
        {
            *holding = self.settings.source_hold && outcome == Outcome::Sent;
        }
    }

    fn deadline(&self, station: &Station) -> Option<Instant> {
        match self.role {
            // Whatever is heard moves the idle time, and so restarts the guard.
            Role::Source { holding: true, .. } => {
                Some(station.idle_at(CHANNEL) + self.hold_guard(station.config()))
            }
            Role::FirstRelay { s_cts, .. } => s_cts.map(|s_cts| s_cts.at),
            _ => None,
        }
    }

    fn on_timeout(&mut self, radio: &mut Sender<'_>) {
        match &mut self.role {
            Role::Source { holding, .. } => {
                log::debug!("no S_CTS came: the hold ends");
                *holding = false;
                radio.station().draw_backoff();
            }
            Role::FirstRelay { s_cts, .. } => {
                if let Some(s_cts) = s_cts.take() {
                    radio.send(CHANNEL, s_cts.header, s_cts.rate);
                }
            }
            Role::Other => {}
        }
    }
}
