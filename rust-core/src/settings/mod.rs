// SPDX-License-Identifier: GPL-2.0-or-later

//! Settings, each declared once.
//!
//! [`settings!`](crate::settings!) declares a struct, and a [`Setting`] for each of its fields. The
//! scenario reader, the ns-3 attributes, the worker's plan and the manual's tables are all made
//! from those.

mod declare;
mod domain;
mod setting;
mod values;

pub use declare::{Declared, FieldType};
pub(crate) use domain::nanos;
pub use domain::{Domain, Value};
pub use setting::{Owner, Setting, attribute_name};
pub use values::Values;

/// A setting that cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{setting} {problem}")]
pub struct ConfigError {
    /// The setting's key, or the field of a configuration.
    pub setting: String,
    /// What is wrong, worded to follow the setting's name.
    pub problem: String,
}

impl ConfigError {
    /// An error about `setting`.
    pub fn new(setting: impl Into<String>, problem: impl Into<String>) -> Self {
        Self { setting: setting.into(), problem: problem.into() }
    }
}
