// SPDX-License-Identifier: GPL-2.0-or-later

//! Path C: the gateway of a chain admits flows while their shares of its capacity add up to less
//! than a threshold (section 3.2 of the thesis of [`crate::chain`]).
//!
//! The thesis gives the decision, which is [`Table`]. The protocol around it is ours. A grant is a
//! lease. The [`Source`] counts it from when it asked, and the [`Gateway`] from when it was asked, so
//! whatever is lost, a source stops before its share is given to another.

mod gateway;
mod source;
mod table;
pub mod wire;

pub use gateway::Gateway;
pub use source::{Output, Source};
pub use table::{Demand, Table};

use crate::settings::{ConfigError, Declared, Domain, FieldType, Owner, Values};
use crate::{Duration, choices, settings};

/// The ns-3 type of a gateway.
pub const GATEWAY_TYPE: &str = "ns3::multihop::PathCGateway";
/// The ns-3 type of a source.
pub const SOURCE_TYPE: &str = "ns3::multihop::PathCSource";

const PERIOD: Domain = Domain::Time(Duration::from_millis(1), Duration::from_secs(100_000));

choices! {
    /// How much of the capacity a flow may get that does not fit whole.
    #[non_exhaustive]
    pub enum Rule {
        /// What is left up to the threshold.
        Threshold = "threshold",
        /// What is left up to the whole.
        Printed = "printed",
    }
}

settings! {
    /// The settings of a gateway and of its sources. Each reads its own.
    pub struct Settings (Owner::Type(SOURCE_TYPE)) {
        /// The sum of shares up to which flows are admitted.
        threshold: f64 = 0.95, number(0.001, 10.0), owner(Owner::Type(GATEWAY_TYPE));
        /// Whether a flow gets what is left up to the threshold, as in the thesis's example, or up
        /// to the whole, as printed in its Eq. 11.
        rule: &'static str = "threshold", within(Rule::DOMAIN), owner(Owner::Type(GATEWAY_TYPE));
        /// The data rate that the model assumes, in Mb/s.
        data_mbps: f64 = 11, number(0.001, 1e4), owner(Owner::Type(GATEWAY_TYPE)),
            default_note("`radio.data_rate`; in a script `11`");
        /// The rate of RTS, CTS and ACK that the model assumes, in Mb/s.
        basic_mbps: f64 = 1, number(0.001, 1e4), owner(Owner::Type(GATEWAY_TYPE)),
            default_note("`radio.control_rate`; in a script `1`");
        /// How long a grant lasts. A source asks again after a third of that.
        lease: Duration = "6s", within(PERIOD);
        /// How long a source waits for an answer before it repeats a request.
        retry: Duration = "250ms", within(PERIOD);
        /// How long after its last packet a flow gives its share back. A slow flow keeps it for at
        /// least two of its packets' intervals.
        idle_timeout: Duration = "2s", within(PERIOD);
        /// How many packets a source may send in one burst. It also keeps that many while it waits for
        /// its first grant.
        bucket: u32 = 2, count(2, 10_000);
    }
}

impl Settings {
    /// The defaults, apart from `given`, which pairs keys with values.
    pub fn parse(given: &[(&str, &str)]) -> Result<Self, ConfigError> {
        let settings: Self = Values::parse(Self::SETTINGS, given)?.read();
        settings.validate().map(|()| settings)
    }

    /// The choice that [`rule`](#structfield.rule) names.
    pub fn rule(&self) -> Rule {
        Rule::find(self.rule).unwrap_or(Rule::Threshold)
    }

    /// Checks that the settings suit each other.
    pub fn validate(&self) -> Result<(), ConfigError> {
        if self.retry * 3 > self.lease {
            return Err(ConfigError::new("retry", "must be at most a third of the lease"));
        }
        Ok(())
    }
}
