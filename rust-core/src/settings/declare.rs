// SPDX-License-Identifier: GPL-2.0-or-later

//! The macros that declare settings and choices, and the types that their fields can have.

use super::{Domain, Setting, Value, Values};
use crate::Duration;

/// A struct that [`settings!`](crate::settings!) has declared.
pub trait Declared: Sized {
    /// The declaration of each field.
    const SETTINGS: &'static [Setting];

    /// See [`Values::read`].
    fn from_values(values: &Values) -> Self;

    /// Each of its settings, with its present value.
    fn values(&self) -> Values;

    /// The settings that something of all these `kinds` has, with its defaults.
    fn settings_for(kinds: &[&str]) -> Vec<Setting> {
        Self::SETTINGS.iter().filter_map(|setting| setting.for_kinds(kinds)).collect()
    }
}

/// A type that a field in [`settings!`](crate::settings!) can have.
pub trait FieldType: Sized {
    /// The values that it takes, unless its declaration narrows them.
    const DOMAIN: Domain;

    /// The field for a value from that domain. Without a value it is empty or zero.
    fn from_value(value: Option<Value>) -> Self;

    /// The field as a value.
    fn to_value(&self) -> Option<Value>;
}

macro_rules! field_type {
    ($type:ty, $variant:ident, $domain:expr) => {
        impl FieldType for $type {
            const DOMAIN: Domain = $domain;

            fn from_value(value: Option<Value>) -> Self {
                if let Some(Value::$variant(inner)) = value { inner } else { Self::default() }
            }

            fn to_value(&self) -> Option<Value> {
                Some(Value::$variant(*self))
            }
        }
    };
}

field_type!(bool, Switch, Domain::Switch);
field_type!(u32, Count, Domain::Count(0, u32::MAX));
field_type!(f64, Number, Domain::Number(f64::MIN, f64::MAX));
field_type!(Duration, Time, Domain::Time(Duration::ZERO, Duration::from_secs(1_000_000)));
field_type!(&'static str, Word, Domain::Choice(&[]));

impl<T: FieldType> FieldType for Option<T> {
    const DOMAIN: Domain = T::DOMAIN;

    fn from_value(value: Option<Value>) -> Self {
        value.map(|value| T::from_value(Some(value)))
    }

    fn to_value(&self) -> Option<Value> {
        self.as_ref()?.to_value()
    }
}

/// Declares a struct of settings, and implements [`Declared`] and `Default` for it.
///
/// A field has its documentation, which is its help; a [type](FieldType); a default; and clauses,
/// which are the methods of [`Setting`]. An owner in parentheses after the name gives every field that
/// [`Owner`](super::Owner). Fields that are not settings follow in a block `with { … }`, each with the
/// value that it starts with.
///
/// ```
/// use multihop_core::settings::{Declared, Domain, Values};
/// use multihop_core::{Duration, choices, settings};
///
/// choices! {
///     /// Who pauses.
///     pub enum Who {
///         /// Only a packet's source.
///         Source = "source",
///         /// Its relays too.
///         Everyone = "everyone",
///     }
/// }
///
/// settings! {
///     /// What can be set.
///     pub struct Settings {
///         /// Who pauses after a packet.
///         who: Who = "source";
///         /// The longest pause.
///         max_pause: Duration = "20ms", time("1ms", "1s");
///         /// The weakest frame that ends a pause.
///         wake_power: f64 = "-82dBm", within(Domain::Power(-120.0, 0.0));
///     }
/// }
///
/// let settings: Settings = Values::parse(Settings::SETTINGS, &[("who", "everyone")])?.read();
/// assert_eq!(settings.who, Who::Everyone);
/// assert_eq!(settings.max_pause, Duration::from_millis(20));
/// assert_eq!(Settings::SETTINGS[2].attribute_name(), "WakePower");
/// # Ok::<(), multihop_core::settings::ConfigError>(())
/// ```
#[macro_export]
macro_rules! settings {
    (
        $(#[$outer:meta])* $vis:vis struct $name:ident $(($owner:expr))? {
            $(
                $(#[doc = $help:literal])+
                $field:ident: $type:ty $(= $default:literal)? $(, $clause:ident($($argument:tt)*))*;
            )+
        } $(with {
            $($(#[$plain_doc:meta])* $plain:ident: $plain_type:ty = $initial:expr;)+
        })?
    ) => {
        $(#[$outer])*
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        $vis struct $name {
            $($(#[doc = $help])+ $vis $field: $type,)+
            $($($(#[$plain_doc])* $vis $plain: $plain_type,)+)?
        }

        impl $crate::settings::Declared for $name {
            const SETTINGS: &'static [$crate::settings::Setting] = {
                let [.., owner] = [$crate::settings::Owner::Protocol $(, $owner)?];
                &[$(
                    $crate::settings::Setting::new(
                        stringify!($field),
                        <$type as $crate::settings::FieldType>::DOMAIN,
                        concat!($($help),+).trim_ascii_start(),
                    )
                    .owner(owner)
                    $(.default(concat!($default)))?
                    $(.$clause($($argument)*))*,
                )+]
            };

            fn from_values(values: &$crate::settings::Values) -> Self {
                let mut settings = <Self as $crate::settings::Declared>::SETTINGS.iter();
                Self {
                    $($field: values.field(settings.next().expect("each field is declared")),)+
                    $($($plain: $initial,)+)?
                }
            }

            fn values(&self) -> $crate::settings::Values {
                let values = [$($crate::settings::FieldType::to_value(&self.$field)),+];
                <Self as $crate::settings::Declared>::SETTINGS.iter().copied().zip(values).collect()
            }
        }

        impl Default for $name {
            fn default() -> Self {
                $crate::settings::Values::default().read()
            }
        }
    };
}

/// Declares an enum whose variants have a word each, for use as the type of a setting.
///
/// [`settings!`](crate::settings!) has an example.
#[macro_export]
macro_rules! choices {
    (
        $(#[$outer:meta])* $vis:vis enum $name:ident {
            $($(#[$inner:meta])* $variant:ident = $word:literal,)+
        }
    ) => {
        $(#[$outer])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        $vis enum $name {
            $($(#[$inner])* $variant,)+
        }

        #[allow(dead_code)]
        impl $name {
            /// Every word.
            $vis const WORDS: &'static [&'static str] = &[$($word),+];

            /// Its word.
            $vis const fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }

            /// The one with this word, in any letter case.
            $vis fn find(word: &str) -> Option<Self> {
                [$(Self::$variant),+].into_iter().find(|it| it.word().eq_ignore_ascii_case(word))
            }
        }

        impl $crate::settings::FieldType for $name {
            const DOMAIN: $crate::settings::Domain = $crate::settings::Domain::Choice(Self::WORDS);

            fn from_value(value: Option<$crate::settings::Value>) -> Self {
                let word = <&str as $crate::settings::FieldType>::from_value(value);
                Self::find(word).unwrap_or([$(Self::$variant),+][0])
            }

            fn to_value(&self) -> Option<$crate::settings::Value> {
                Some($crate::settings::Value::Word(self.word()))
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str(self.word())
            }
        }
    };
}
