// SPDX-License-Identifier: GPL-2.0-or-later

//! Values by name, on their way between a user and a struct.

use super::{ConfigError, Declared, FieldType, Setting, Value};

/// Some settings in their order, each with its value if it has one.
#[derive(Debug, Default, Clone)]
pub struct Values(Vec<(Setting, Option<Value>)>);

impl Values {
    /// Checks `given`, which pairs keys with values. The other settings keep their defaults.
    pub fn parse(settings: &[Setting], given: &[(&str, &str)]) -> Result<Self, ConfigError> {
        let is_known = |key: &str| settings.iter().any(|setting| setting.key == key);
        if let Some((key, _)) = given.iter().find(|(key, _)| !is_known(key)) {
            return Err(ConfigError::new(*key, "is not an option of this protocol"));
        }
        let read = |&setting: &Setting| {
            let given = given.iter().rfind(|(key, _)| *key == setting.key).map(|(_, text)| *text);
            Ok((setting, given.or(setting.default).map(|text| setting.parse(text)).transpose()?))
        };
        settings.iter().map(read).collect()
    }

    /// The struct with these values. A setting of it that is not among them keeps its default.
    pub fn read<S: Declared>(&self) -> S {
        S::from_values(self)
    }

    /// The value of a key, if it is here and has one.
    pub fn get(&self, key: &str) -> Option<Value> {
        self.iter().find(|(setting, _)| setting.key == key)?.1
    }

    /// Gives a key another value, if it is here.
    pub fn set(&mut self, key: &str, value: Value) {
        if let Some((_, old)) = self.0.iter_mut().find(|(setting, _)| setting.key == key) {
            *old = Some(value);
        }
    }

    /// Each setting and its value.
    pub fn iter(&self) -> impl Iterator<Item = (&Setting, Option<Value>)> {
        self.0.iter().map(|(setting, value)| (setting, *value))
    }

    /// Those of the settings that `keep` accepts.
    pub fn filter(mut self, keep: impl Fn(&Setting) -> bool) -> Self {
        self.0.retain(|(setting, _)| keep(setting));
        self
    }

    /// Checks that each value is within its range.
    pub fn check(&self) -> Result<(), ConfigError> {
        let mut given = self.iter().filter_map(|(setting, value)| Some((setting, value?)));
        given.try_for_each(|(setting, value)| setting.parse(&value.to_string()).map(drop))
    }

    /// The value for the field that `setting` declares.
    #[doc(hidden)]
    pub fn field<T: FieldType>(&self, setting: &Setting) -> T {
        let found = self.iter().find(|(known, _)| known.key == setting.key);
        T::from_value(found.map_or_else(|| setting.default_value(), |(_, value)| value))
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        let named = |(setting, value): (&Setting, _)| (setting.key, value);
        self.iter().map(named).eq(other.iter().map(named))
    }
}

impl FromIterator<(Setting, Option<Value>)> for Values {
    fn from_iter<I: IntoIterator<Item = (Setting, Option<Value>)>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl IntoIterator for Values {
    type Item = (Setting, Option<Value>);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
