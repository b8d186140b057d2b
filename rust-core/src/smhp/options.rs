//! SMHP's switches.

use super::Smhp;
use crate::dcf::Config;
use crate::protocol::{OptionKind, OptionSpec, Options, Protocol};

/// The backoff of a relay that has just received a packet, and of the source after an S_CTS.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RelayBackoff {
    /// As in the DCF.
    Random,
    /// Always this many slots. Zero is the thesis's prioritized backoff.
    Slots(u32),
}

/// Which parts of SMHP are on. The default is the thesis's SMHP, with the source hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// How relays back off.
    pub relay_backoff: RelayBackoff,
    /// Whether the first relay sends S_CTS.
    pub s_cts: bool,
    /// Whether the source waits for S_CTS after each packet.
    pub source_hold: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { relay_backoff: RelayBackoff::Slots(0), s_cts: true, source_hold: true }
    }
}

const RELAY_BACKOFF: OptionSpec = OptionSpec {
    key: "relay_backoff",
    kind: OptionKind::Choice(&["zero", "fixed", "random"]),
    default: "zero",
    help: "The backoff of a relay, and of the source after an S_CTS: zero, fixed or random.",
};

const FIXED_SLOTS: OptionSpec = OptionSpec {
    key: "fixed_slots",
    kind: OptionKind::Count(Config::MAX_CW),
    default: "10",
    help: "The length of the fixed relay backoff, in slots.",
};

const S_CTS: OptionSpec = OptionSpec {
    key: "s_cts",
    kind: OptionKind::Switch,
    default: "true",
    help: "Whether the first relay sends S_CTS to the source.",
};

const SOURCE_HOLD: OptionSpec = OptionSpec {
    key: "source_hold",
    kind: OptionKind::Switch,
    default: "true",
    help: "Whether the source waits for an S_CTS after each packet.",
};

pub(crate) const PROTOCOL: Protocol = Protocol::new("smhp", "SmhpMac", |options, config| {
    Ok(Box::new(Smhp::new(settings(options), config)?))
})
.with_options(&[RELAY_BACKOFF, FIXED_SLOTS, S_CTS, SOURCE_HOLD])
.with_rts();

fn settings(options: &Options) -> Settings {
    Settings {
        relay_backoff: match options.choice(&RELAY_BACKOFF) {
            "zero" => RelayBackoff::Slots(0),
            "fixed" => RelayBackoff::Slots(options.count(&FIXED_SLOTS)),
            _ => RelayBackoff::Random,
        },
        s_cts: options.switch(&S_CTS),
        source_hold: options.switch(&SOURCE_HOLD),
    }
}
