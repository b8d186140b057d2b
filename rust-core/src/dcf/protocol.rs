//! What makes a policy a kind of MAC: its names and its settings.

// The field `options` is deprecated, and so is its type.
#![allow(deprecated)]

use super::{Config, Policy};
use crate::released::OptionSpec;
use crate::settings::{ConfigError, Declared, Setting, Value, Values};

/// The key of the setting by which a protocol is told that nodes interfere two hops away.
pub const WIDE_SWITCH: &str = "wide_interference";

/// The key of the setting that gives a protocol's number of channels. Without it there is one.
pub const CHANNELS: &str = "channels";

/// Makes one station's policy, or says which setting does not suit it.
pub type Build = fn(&Values, &Config) -> Result<Box<dyn Policy>, ConfigError>;

/// A Wi-Fi MAC: a named policy, with its settings.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Protocol {
    /// Its `mac.kind`.
    pub name: &'static str,
    /// Its ns-3 type, within `ns3::multihop`.
    pub type_name: &'static str,
    /// Its switches, counts and choices.
    #[deprecated = "use `settings()`"]
    pub options: &'static [OptionSpec],
    /// Whether scenarios turn RTS/CTS on for it unless they say otherwise.
    pub prefers_rts: bool,
    /// Whether it decides by itself which of the packets along its path follow RTS/CTS.
    pub chooses_rts: bool,
    /// Whether scenarios turn its [`WIDE_SWITCH`] on for a chain in which nodes interfere two
    /// hops away, unless they say otherwise.
    pub follows_range: bool,
    /// Whether it lays out its links along one [path](Config::path). Scenarios give it their longest.
    pub needs_path: bool,
    pub(crate) declared: &'static [Setting],
    build: Build,
}

impl Protocol {
    /// The DCF with no policy.
    pub(crate) const PLAIN: Self = Self::new("dcf", "DcfMac", |_, _| Ok(Box::new(())));

    /// A protocol without settings.
    pub const fn new(name: &'static str, type_name: &'static str, build: Build) -> Self {
        Self {
            name,
            type_name,
            options: &[],
            prefers_rts: false,
            chooses_rts: false,
            follows_range: false,
            needs_path: false,
            declared: &[],
            build,
        }
    }

    /// The same, with the settings of `S`. They become the keys of `[mac.NAME]`, and attributes.
    pub const fn with_settings<S: Declared>(self) -> Self {
        Self { declared: S::SETTINGS, ..self }
    }

    /// The same, with RTS/CTS on by default.
    pub const fn with_rts(self) -> Self {
        Self { prefers_rts: true, ..self }
    }

    /// The same, with [`Self::chooses_rts`].
    pub const fn choosing_rts(self) -> Self {
        Self { chooses_rts: true, ..self }
    }

    /// The same, with [`Self::follows_range`].
    pub const fn following_range(self) -> Self {
        Self { follows_range: true, ..self }
    }

    /// The same, with [`Self::needs_path`].
    pub const fn on_a_path(self) -> Self {
        Self { needs_path: true, ..self }
    }

    /// What can be set, with this protocol's defaults.
    pub fn settings(&self) -> Vec<Setting> {
        match self.declared {
            [] => self.options.iter().map(OptionSpec::setting).collect(),
            declared => declared.iter().filter_map(|it| it.for_kinds(&[self.name])).collect(),
        }
    }

    /// How many channels a station needs. `options` pairs keys with values.
    pub fn channels(&self, options: &[(&str, &str)]) -> Result<u8, ConfigError> {
        Values::parse(&self.settings(), options).map(|values| Self::channels_in(&values))
    }

    /// The same, from values that have been checked.
    pub fn channels_in(values: &Values) -> u8 {
        match values.get(CHANNELS) {
            Some(Value::Count(count)) => count.try_into().unwrap_or(u8::MAX),
            _ => 1,
        }
    }

    /// The policy for one station. `options` pairs keys with values; the rest keep their defaults.
    pub fn policy(
        &self,
        options: &[(&str, &str)],
        config: &Config,
    ) -> Result<Box<dyn Policy>, ConfigError> {
        self.policy_from(&Values::parse(&self.settings(), options)?, config)
    }

    /// The same, from values that have been checked.
    pub fn policy_from(
        &self,
        values: &Values,
        config: &Config,
    ) -> Result<Box<dyn Policy>, ConfigError> {
        (self.build)(values, config)
    }
}
