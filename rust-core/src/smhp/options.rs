//! SMHP's switches.

use super::Smhp;
use crate::dcf::{Config, ConfigError, Policy, Protocol, WIDE_SWITCH};
use crate::settings::Values;
use crate::{choices, settings};

/// The key of [`Settings::fall_back`].
pub const FALLBACK_SWITCH: &str = "fall_back";

/// The backoff of a relay that has just received a packet, and of the source after an S_CTS.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RelayBackoff {
    /// As in the DCF.
    Random,
    /// Always this many slots. Zero is the thesis's prioritized backoff.
    Slots(u32),
}

choices! {
    /// What a station waits for after a signal that it could not decode, under wide interference.
    pub enum WideWait {
        /// EIFS, as in the thesis. It allows for an ACK at 1 Mb/s, so the source lags behind N3.
        Eifs = "eifs",
        /// SIFS, the real CTS or ACK, and DIFS.
        Response = "response",
    }
}

/// Which parts of SMHP are on. The default is the thesis's plain SMHP, with the source hold and
/// the fallback.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// How relays back off.
    pub relay_backoff: RelayBackoff,
    /// Whether the first relay sends S_CTS. Under wide interference it never does.
    pub s_cts: bool,
    /// Whether the source waits for S_CTS after each packet.
    pub source_hold: bool,
    /// Whether a failed attempt is repeated one round later, with no backoff.
    pub fast_recovery: bool,
    /// Whether stations interfere two hops away.
    pub wide_interference: bool,
    /// What they then wait for.
    pub wide_wait: WideWait,
    /// Whether relays send S_ACK.
    pub s_ack: bool,
    /// Whether a station learns its role from the traffic, or takes it from [`Config::path`].
    pub learn_roles: bool,
    /// Whether a station runs RB-MAC while sending in step fails, or traffic comes back.
    pub fall_back: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Keys::default().into()
    }
}

impl Settings {
    pub(super) fn validate(&self, config: &Config) -> Result<(), ConfigError> {
        let Self { s_cts, fast_recovery, wide_interference: wide, s_ack, .. } = *self;
        let faults = [
            (
                (s_cts || fast_recovery) && !config.always_uses_rts(),
                "rts_threshold",
                "must put RTS/CTS before every frame, since S_CTS and fast recovery rest on it. \
                 Turn RTS/CTS on, or both of those off",
            ),
            (config.channels != 1, "channels", "must be 1 for SMHP"),
            (
                config.priority.is_on(),
                "priority",
                "must be off for SMHP, whose rounds are all alike",
            ),
            (
                wide && !fast_recovery,
                WIDE_SWITCH,
                "needs fast recovery, since the source loses an RTS for each packet. Turn that on",
            ),
            (
                wide && self.relay_backoff != RelayBackoff::Slots(0),
                WIDE_SWITCH,
                "needs a relay backoff of zero, or the source would overtake the relays",
            ),
            (s_ack && !fast_recovery, "s_ack", "shortens a wait of fast recovery. Turn that on"),
            (
                s_ack && wide,
                "s_ack",
                "cannot work under wide interference, where every round looks like a collision",
            ),
        ];
        let fault = faults.into_iter().find(|(faulty, ..)| *faulty);
        fault.map_or(Ok(()), |(_, setting, problem)| Err(ConfigError::new(setting, problem)))
    }
}

choices! {
    enum BackoffKind {
        Zero = "zero",
        Fixed = "fixed",
        Random = "random",
    }
}

choices! {
    enum Roles {
        Learned = "learned",
        Configured = "configured",
    }
}

settings! {
    /// [`Settings`], as users write them.
    struct Keys {
        /// The backoff of a relay, and of the source after an S_CTS. `zero` has none, which the thesis
        /// calls prioritized backoff. `fixed` always waits `fixed_slots`, and `random` draws as the DCF
        /// does.
        relay_backoff: BackoffKind = "zero";
        /// The length of the fixed backoff, in slots.
        fixed_slots: u32 = 10, count(0, Config::MAX_CW);
        /// Whether the first relay sends S_CTS to the source.
        s_cts: bool = true;
        /// Whether the source waits for an S_CTS after each packet.
        source_hold: bool = true;
        /// Whether a failed attempt is repeated exactly one round later, with no backoff.
        fast_recovery: bool = false, default_for(&[("e-smhp", "true")]);
        /// Whether nodes interfere two hops away. It turns the S_CTS and the hold off, and has nodes
        /// wait after signals that they cannot decode. In a scenario, `e-smhp` turns it on for a
        /// chain whose `sense_range` reaches two hops.
        wide_interference: bool = false;
        /// How long a node waits after a signal that it cannot decode, under wide interference. `eifs`
        /// waits an EIFS, which leaves the source 84 microseconds behind on the thesis's 802.11g.
        /// `response` waits only as long as a CTS or an ACK really takes.
        wide_wait: WideWait = "eifs";
        /// Whether a relay that infers a missed RTS from a long busy period invites an earlier retry.
        s_ack: bool = false;
        /// Whether a node learns its role from the traffic, or is told it: from the first flow's
        /// shortest path, or by `MultihopHelper::SetPath`.
        roles: Roles = "learned";
        /// Whether a node runs RB-MAC for a while when its data frames keep being lost, or when
        /// traffic comes back from its next hop. The thesis has no such fallback.
        fall_back: bool = true;
    }
}

impl From<Keys> for Settings {
    fn from(keys: Keys) -> Self {
        Self {
            relay_backoff: match keys.relay_backoff {
                BackoffKind::Zero => RelayBackoff::Slots(0),
                BackoffKind::Fixed => RelayBackoff::Slots(keys.fixed_slots),
                BackoffKind::Random => RelayBackoff::Random,
            },
            s_cts: keys.s_cts,
            source_hold: keys.source_hold,
            fast_recovery: keys.fast_recovery,
            wide_interference: keys.wide_interference,
            wide_wait: keys.wide_wait,
            s_ack: keys.s_ack,
            learn_roles: keys.roles == Roles::Learned,
            fall_back: keys.fall_back,
        }
    }
}

pub(crate) const SMHP: Protocol =
    Protocol::new("smhp", "SmhpMac", build).with_settings::<Keys>().with_rts();

pub(crate) const E_SMHP: Protocol =
    Protocol::new("e-smhp", "ESmhpMac", build).with_settings::<Keys>().with_rts().following_range();

fn build(values: &Values, config: &Config) -> Result<Box<dyn Policy>, ConfigError> {
    Ok(Box::new(Smhp::new(values.read::<Keys>().into(), config)?))
}
