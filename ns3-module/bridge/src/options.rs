// SPDX-License-Identifier: GPL-2.0-or-later

//! What every protocol shares on the bridge: its settings as attributes, and its counters.

use multihop_core::protocol::type_settings;
use multihop_core::settings::{ConfigError, Domain, Setting, Values, attribute_name};

use crate::ffi::{self, OptionType};

/// The attributes that Rust declares for one of the module's ns-3 types.
pub(crate) fn options_of(type_name: &str) -> Vec<ffi::OptionInfo> {
    crate::own::add_protocols();
    type_settings(type_name).iter().map(describe).collect()
}

pub(crate) fn describe(setting: &Setting) -> ffi::OptionInfo {
    let (value_type, min, max) = match setting.domain {
        _ if setting.is_switch_in_ns3 => (OptionType::Switch, 0.0, 0.0),
        Domain::Switch => (OptionType::Switch, 0.0, 0.0),
        Domain::Count(min, max) => (OptionType::Count, min.into(), max.into()),
        Domain::Number(min, max)
        | Domain::Power(min, max)
        | Domain::Ratio(min, max)
        | Domain::Length(min, max)
        | Domain::Speed(min, max) => (OptionType::Number, min, max),
        Domain::BitRate(min, max) => (OptionType::BitRate, min, max),
        Domain::Time(min, max) => (OptionType::Time, min.as_nanos() as f64, max.as_nanos() as f64),
        _ => (OptionType::Choice, 0.0, 0.0),
    };
    let initial =
        setting.default_value().expect("the registry takes no attribute without a default");
    let help = match value_type {
        OptionType::Choice => format!("{} One of: {}.", setting.help, setting.words().join(", ")),
        _ => setting.help.into(),
    };
    ffi::OptionInfo {
        attribute: setting.attribute_name(),
        value_type,
        min,
        max,
        initial: setting.attribute_text(initial),
        help: help.replace('`', ""),
    }
}

/// The values of `settings` among an object's attributes. The others keep their defaults.
pub(crate) fn read(
    settings: &[Setting],
    given: &[ffi::OptionValue],
) -> Result<Values, ConfigError> {
    let read = |&setting: &Setting| {
        let attribute = setting.attribute_name();
        let value = match given.iter().find(|option| option.name == attribute) {
            Some(option) => Some(
                (setting.parse(&option.value))
                    .map_err(|error| ConfigError::new(attribute, error.problem))?,
            ),
            None => setting.default_value(),
        };
        Ok((setting, value))
    };
    settings.iter().map(read).collect()
}

/// What is wrong, under the name of its attribute.
pub(crate) fn report<T>(outcome: Result<T, ConfigError>) -> ffi::ConfigError {
    outcome.err().map_or_else(ffi::ConfigError::default, |ConfigError { setting, problem }| {
        ffi::ConfigError { setting: attribute_name(&setting), problem }
    })
}

pub(crate) fn counters(named: impl IntoIterator<Item = (&'static str, u64)>) -> Vec<ffi::Counter> {
    named.into_iter().map(|(name, value)| ffi::Counter { name: name.into(), value }).collect()
}
