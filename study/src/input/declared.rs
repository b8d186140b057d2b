// SPDX-License-Identifier: GPL-2.0-or-later

//! Reading a table by the declarations of its settings, and writing it back.

use multihop_core::settings::{ConfigError, Declared, Domain, FieldType, Setting, Value, Values};
use serde_json::{Map, Value as Json};

use super::reader::{Field, Table};
use super::units::{
    BitRate, Current, Energy, Frequency, Length, Power, Quantity, Ratio, Speed, Time, Voltage,
};
use crate::{Error, Result};

/// The type of a declared key that is a list, a table or a file, and so has a reader of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ByHand;

impl FieldType for ByHand {
    const DOMAIN: Domain = Domain::Other;

    fn from_value(_: Option<Value>) -> Self {
        Self
    }

    fn to_value(&self) -> Option<Value> {
        None
    }
}

macro_rules! field_type {
    ($($unit:ident),+) => {$(
        impl FieldType for $unit {
            const DOMAIN: Domain = Domain::$unit(f64::MIN, f64::MAX);

            fn from_value(value: Option<Value>) -> Self {
                Self(f64::from_value(value))
            }

            fn to_value(&self) -> Option<Value> {
                self.0.to_value()
            }
        }
    )+};
}

field_type!(BitRate, Power, Ratio, Length, Speed, Frequency, Voltage, Current, Energy);

impl FieldType for Time {
    const DOMAIN: Domain = multihop_core::Duration::DOMAIN;

    fn from_value(value: Option<Value>) -> Self {
        Self(FieldType::from_value(value))
    }

    fn to_value(&self) -> Option<Value> {
        self.0.to_value()
    }
}

/// The keys of `settings`.
pub(crate) fn keys(settings: &[Setting]) -> Vec<&'static str> {
    settings.iter().map(|setting| setting.key).collect()
}

impl<'a> Field<'a> {
    /// A table that has no keys but those of `settings`.
    pub(crate) fn table_of(&self, settings: &[Setting]) -> Result<Table<'a>> {
        self.table(&keys(settings))
    }

    /// The values of a table that has just these settings.
    pub(crate) fn values(&self, settings: &[Setting]) -> Result<Values> {
        self.table_of(settings)?.values(settings)
    }

    /// A protocol's objection to one of its settings, which are in the table here.
    pub(crate) fn blame(&self, error: &ConfigError) -> Error {
        self.within(&error.setting).error(&error.problem)
    }

    /// What is given here, if it is a value that `setting` takes.
    fn value(&self, setting: &Setting) -> Result<Option<Value>> {
        fn within<Q: Quantity + FieldType>(
            field: &Field<'_>,
            min: Q,
            max: Q,
        ) -> Result<Option<Value>> {
            Ok(field.quantity(min..=max)?.to_value())
        }
        match setting.domain {
            Domain::Switch => Ok(self.switch()?.to_value()),
            Domain::Count(min, max) => Ok(self.count(min..=max)?.to_value()),
            Domain::Number(min, max) => Ok(self.number(min..=max)?.to_value()),
            Domain::Choice(_) => Ok(self.word(&setting.words())?.to_value()),
            Domain::Time(min, max) => within(self, Time(min), Time(max)),
            Domain::BitRate(min, max) => within(self, BitRate(min), BitRate(max)),
            Domain::Power(min, max) => within(self, Power(min), Power(max)),
            Domain::Ratio(min, max) => within(self, Ratio(min), Ratio(max)),
            Domain::Length(min, max) => within(self, Length(min), Length(max)),
            Domain::Speed(min, max) => within(self, Speed(min), Speed(max)),
            Domain::Frequency(min, max) => within(self, Frequency(min), Frequency(max)),
            Domain::Voltage(min, max) => within(self, Voltage(min), Voltage(max)),
            Domain::Current(min, max) => within(self, Current(min), Current(max)),
            Domain::Energy(min, max) => within(self, Energy(min), Energy(max)),
            _ => Ok(None),
        }
    }
}

impl Table<'_> {
    /// The value of each setting, or else its default. Those that are read [`ByHand`] are left out.
    pub(crate) fn values(&self, settings: &[Setting]) -> Result<Values> {
        let read = |&setting: &Setting| {
            let field = self.get(setting.key);
            match (field.value(&setting)?, setting.example) {
                (None, Some(example)) => Err(field.missing(example)),
                (given, _) => Ok((setting, given.or_else(|| setting.default_value()))),
            }
        };
        settings.iter().filter(|setting| setting.domain != Domain::Other).map(read).collect()
    }

    /// The struct for something of these `kinds`. The keys that only other kinds have stay
    /// [unused](Self::unused), and their fields keep their defaults.
    pub(crate) fn read<S: Declared>(&self, kinds: &[&str]) -> Result<S> {
        Ok(self.values(&S::settings_for(kinds))?.read())
    }

    /// The struct with only `key` read, for a key that says which others there are.
    pub(crate) fn read_only<S: Declared>(&self, key: &str) -> Result<S> {
        let setting: Vec<_> = S::SETTINGS.iter().filter(|it| it.key == key).copied().collect();
        Ok(self.values(&setting)?.read())
    }

    /// Whether something is written under `key`. This does not count as using it.
    pub(crate) fn has(&self, key: &str) -> bool {
        self.place().within(key).node().is_some()
    }
}

/// A value as a scenario has it.
pub(crate) fn written(domain: Domain, value: Value) -> Json {
    match (value, domain) {
        (Value::Switch(on), _) => on.into(),
        (Value::Count(count), _) => count.into(),
        (Value::Time(time), _) => Time(time).to_string().into(),
        (Value::Number(it), Domain::BitRate(..)) => BitRate(it).to_string().into(),
        (Value::Number(it), Domain::Power(..)) => Power(it).to_string().into(),
        (Value::Number(it), Domain::Ratio(..)) => Ratio(it).to_string().into(),
        (Value::Number(it), Domain::Length(..)) => Length(it).to_string().into(),
        (Value::Number(it), Domain::Speed(..)) => Speed(it).to_string().into(),
        (Value::Number(it), Domain::Frequency(..)) => Frequency(it).to_string().into(),
        (Value::Number(it), Domain::Voltage(..)) => Voltage(it).to_string().into(),
        (Value::Number(it), Domain::Current(..)) => Current(it).to_string().into(),
        (Value::Number(it), Domain::Energy(..)) => Energy(it).to_string().into(),
        (Value::Number(number), _) => number.into(),
        _ => value.to_string().into(),
    }
}

/// A table that reads back as these values. Those that are read [`ByHand`] are left out.
pub(crate) fn to_json(values: Values) -> Map<String, Json> {
    let entry = |(setting, value): (Setting, Option<Value>)| {
        (setting.key.into(), value.map_or(Json::Null, |value| written(setting.domain, value)))
    };
    values.filter(|setting| setting.domain != Domain::Other).into_iter().map(entry).collect()
}
