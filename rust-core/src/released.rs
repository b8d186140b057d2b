// SPDX-License-Identifier: GPL-2.0-or-later

//! Names of release 0.1 that [`crate::settings`] has replaced. They keep working, and are made
//! from the same declarations.

#![allow(deprecated)]

use std::sync::LazyLock;

use crate::dcf::{CHANNELS, Protocol};
use crate::settings::{self, ConfigError, Declared, Domain, Setting, Value};
use crate::{Duration, dcf, dsr, htc, path_c};

/// The most entries in a list that is made at compile time.
pub(crate) const CAPACITY: usize = 64;

/// Settings that are declared once, and from there become scenario keys and ns-3 attributes.
#[deprecated = "use `settings`"]
pub mod parameters {
    pub use super::{Parameter, Values};
    pub use crate::settings::Domain;
}

/// The declaration of a parameter.
#[deprecated = "use `settings::Setting`"]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parameter {
    /// Its key in scenarios, in `snake_case`. Its ns-3 attribute is the same in `CamelCase`.
    pub key: &'static str,
    /// The values that it takes.
    pub domain: Domain,
    /// Its value unless one is given. A time is in nanoseconds.
    pub default: &'static str,
    /// One sentence on what it does.
    pub help: &'static str,
}

impl Parameter {
    fn setting(&self) -> Setting {
        Setting::new(self.key, self.domain, self.help).default(self.default)
    }
}

/// A checked value for each of some parameters.
///
/// The getters panic when given a key that is not among them.
#[deprecated = "use `settings::Values`"]
#[derive(Debug, Clone)]
pub struct Values(settings::Values);

impl Values {
    /// Checks `given`, which pairs keys with values. The rest keep their defaults.
    pub fn parse(parameters: &[Parameter], given: &[(&str, &str)]) -> Result<Self, ConfigError> {
        let settings: Vec<_> = parameters.iter().map(Parameter::setting).collect();
        settings::Values::parse(&settings, given).map(Self)
    }

    /// Any value, as a number.
    pub fn number(&self, key: &str) -> f64 {
        number(&self.0, key)
    }

    /// A count, or the position of a choice.
    pub fn count(&self, key: &str) -> u32 {
        self.number(key) as u32
    }

    /// A switch.
    pub fn switch(&self, key: &str) -> bool {
        self.number(key) != 0.0
    }

    /// A time.
    pub fn time(&self, key: &str) -> Duration {
        Duration::from_nanos(self.number(key) as u64)
    }
}

fn number(values: &settings::Values, key: &str) -> f64 {
    match values.iter().find(|(setting, _)| setting.key == key) {
        Some((_, Some(Value::Switch(on)))) => on.into(),
        Some((_, Some(Value::Count(count)))) => count.into(),
        Some((_, Some(Value::Number(number)))) => number,
        Some((_, Some(Value::Time(time)))) => time.as_nanos() as f64,
        Some((setting, Some(Value::Word(word)))) => {
            setting.words().iter().take_while(|&&other| other != word).count() as f64
        }
        _ => panic!("the protocol does not declare {key}"),
    }
}

/// The values that an option takes.
#[deprecated = "use `settings!`"]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OptionKind {
    /// `true` or `false`.
    Switch,
    /// A whole number from 0 to this.
    Count(u32),
    /// One of these words.
    Choice(&'static [&'static str]),
}

/// The declaration of an option.
#[deprecated = "use `settings!`"]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OptionSpec {
    /// Its key in scenarios, in `snake_case`. Its ns-3 attribute is the same in `CamelCase`.
    pub key: &'static str,
    /// The values that it takes.
    pub kind: OptionKind,
    /// Its value unless one is given.
    pub default: &'static str,
    /// One sentence on what it does.
    pub help: &'static str,
}

impl OptionSpec {
    /// The same declaration, as a parameter.
    pub fn parameter(&self) -> Parameter {
        let domain = match self.kind {
            OptionKind::Switch => Domain::Switch,
            OptionKind::Count(max) => Domain::Count((self.key == CHANNELS).into(), max),
            OptionKind::Choice(words) => Domain::Choice(words),
        };
        Parameter { key: self.key, domain, default: self.default, help: self.help }
    }

    pub(crate) fn setting(&self) -> Setting {
        self.parameter().setting()
    }
}

/// A checked value for each of a protocol's options.
pub use settings::Values as Options;

/// These getters panic when given an option that the protocol did not declare.
impl Options {
    /// The value of a count.
    #[deprecated = "use `settings!` and `read()`"]
    pub fn count(&self, option: &OptionSpec) -> u32 {
        number(self, option.key) as u32
    }

    /// The value of a switch.
    #[deprecated = "use `settings!` and `read()`"]
    pub fn switch(&self, option: &OptionSpec) -> bool {
        self.count(option) != 0
    }

    /// The value of a choice.
    #[deprecated = "use `settings!` and `read()`"]
    pub fn choice(&self, option: &OptionSpec) -> &'static str {
        match option.kind {
            OptionKind::Choice(words) => words[self.count(option) as usize],
            _ => panic!("{} is not a choice", option.key),
        }
    }
}

impl Protocol {
    /// The same, with these options.
    #[deprecated = "use `with_settings()`"]
    pub const fn with_options(mut self, options: &'static [OptionSpec]) -> Self {
        (self.options, self.declared) = (options, &[]);
        self
    }
}

/// Those of a protocol's settings that an [`OptionSpec`] can express, and their number.
pub(crate) const fn option_specs(protocol: &Protocol) -> ([OptionSpec; CAPACITY], usize) {
    let blank = OptionSpec { key: "", kind: OptionKind::Switch, default: "", help: "" };
    let (mut specs, mut len, mut rest) = ([blank; CAPACITY], 0, protocol.declared);
    while let [setting, others @ ..] = rest {
        rest = others;
        let Some(Setting { key, domain, default: Some(default), help, .. }) =
            setting.for_kinds(&[protocol.name])
        else {
            continue;
        };
        let kind = match domain {
            Domain::Switch => OptionKind::Switch,
            Domain::Count(_, max) => OptionKind::Count(max),
            Domain::Choice(words) => OptionKind::Choice(words),
            _ => continue,
        };
        specs[len] = OptionSpec { key, kind, default, help };
        len += 1;
    }
    (specs, len)
}

/// A slice of these protocols, each with its `options` filled in from its settings.
macro_rules! listing_options {
    ($($protocol:expr,)+) => {
        &[$(#[allow(deprecated)] {
            use $crate::released::{CAPACITY, OptionSpec, option_specs};
            const SPECS: &([OptionSpec; CAPACITY], usize) = &option_specs(&$protocol);
            let mut protocol = $protocol;
            protocol.options = SPECS.0.split_at(SPECS.1).0;
            protocol
        }),+]
    };
}
pub(crate) use listing_options;

/// The settings of `S`, as parameters.
struct ParametersOf<S>(S);

impl<S: Declared> ParametersOf<S> {
    /// Each default that is a time in nanoseconds, behind blanks.
    const NANOS: &[[u8; 20]; CAPACITY] = &{
        let (mut texts, mut at) = ([[b' '; 20]; CAPACITY], 0);
        while at < S::SETTINGS.len() {
            if let Setting { domain: Domain::Time(..), default: Some(text), .. } = S::SETTINGS[at] {
                let (mut nanos, mut place) = (settings::nanos(text).expect("it is a time"), 20);
                while nanos > 0 || place == 20 {
                    place -= 1;
                    texts[at][place] = b'0' + (nanos % 10) as u8;
                    nanos /= 10;
                }
            }
            at += 1;
        }
        texts
    };

    const PADDED: &[Parameter; CAPACITY] = &{
        let blank = Parameter { key: "", domain: Domain::Switch, default: "", help: "" };
        let (mut parameters, mut at) = ([blank; CAPACITY], 0);
        while at < S::SETTINGS.len() {
            let Setting { key, domain, default, help, .. } = S::SETTINGS[at];
            let default = match (domain, str::from_utf8(&Self::NANOS[at])) {
                (Domain::Time(..), Ok(nanos)) => nanos.trim_ascii_start(),
                _ => default.expect("a protocol's setting has a default"),
            };
            parameters[at] = Parameter { key, domain, default, help };
            at += 1;
        }
        parameters
    };

    const ALL: &[Parameter] = Self::PADDED.split_at(S::SETTINGS.len()).0;
}

impl dcf::Scheme {
    /// Every scheme's name.
    #[deprecated = "use `WORDS`"]
    pub const NAMES: [&'static str; 4] = *Self::WORDS.first_chunk().expect("there are four");
}

impl dsr::Settings {
    /// Every setting, with its default.
    #[deprecated = "use `Declared::SETTINGS`"]
    pub const PARAMETERS: &[Parameter] = ParametersOf::<Self>::ALL;
}

impl path_c::Settings {
    /// Every setting, with its default.
    #[deprecated = "use `Declared::SETTINGS`"]
    pub const PARAMETERS: &[Parameter] = ParametersOf::<Self>::ALL;

    /// How many of the first [`Self::PARAMETERS`] are the gateway's. The rest are a source's.
    #[deprecated = "each setting names its owner"]
    pub const OF_GATEWAY: usize = 4;
}

impl htc::Settings {
    /// Every setting, with its default.
    #[deprecated = "use `Declared::SETTINGS`"]
    pub const PARAMETERS: &[Parameter] = ParametersOf::<Self>::ALL;

    /// Checks that every frame fits into the time that `scheme` leaves it.
    #[deprecated = "use `Config::check()`"]
    pub fn check(&self, scheme: htc::Scheme) -> Result<(), ConfigError> {
        self.check_with(scheme.policy().mechanisms(self))
    }

    /// What a run with these settings takes for granted that a real node could not know.
    #[deprecated = "use `assumptions_with()`"]
    pub fn assumptions(
        &self,
        scheme: htc::Scheme,
        learned: bool,
        rings: usize,
    ) -> Vec<&'static str> {
        self.assumptions_with(scheme.policy().mechanisms(self), learned, rings)
    }
}

impl htc::Scheme {
    /// The settings that it has.
    #[deprecated = "use `protocol().settings()`"]
    pub fn parameters(self) -> &'static [Parameter] {
        static OF_EACH: LazyLock<[Vec<Parameter>; 3]> = LazyLock::new(|| {
            htc::Scheme::ALL.map(|scheme| {
                let settings = scheme.protocol().settings();
                let has = |it: &&Parameter| settings.iter().any(|setting| setting.key == it.key);
                htc::Settings::PARAMETERS.iter().filter(has).copied().collect()
            })
        });
        &OF_EACH[self as usize]
    }
}
