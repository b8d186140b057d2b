// SPDX-License-Identifier: GPL-2.0-or-later

//! The declaration of one setting.

use super::domain::one_of;
use super::{ConfigError, Domain, Value};
use crate::Duration;

/// What acts on a setting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Owner {
    /// The MAC that is chosen. The setting is an attribute of that MAC's ns-3 type.
    Protocol,
    /// The ns-3 type of this name, which has it as an attribute.
    Type(&'static str),
    /// The worker, which finds it in the plan under its key.
    Worker,
    /// The command, which works it into the plan.
    Command,
}

/// The declaration of a setting. Its methods are the clauses of [`settings!`](crate::settings!).
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Setting {
    /// Its key in scenarios, in `snake_case`.
    pub key: &'static str,
    /// Its type and its range.
    pub domain: Domain,
    /// Its value unless one is given, as a user would write it.
    pub default: Option<&'static str>,
    /// The kinds that have another default, and that.
    pub defaults_by_kind: &'static [(&'static str, &'static str)],
    /// Words for a default that follows from other settings.
    pub default_note: Option<&'static str>,
    /// If it must be given, an example of a value.
    pub example: Option<&'static str>,
    /// What acts on it.
    pub owner: Owner,
    /// The kinds that have it: of MAC, topology and so on. If none is named, all have.
    pub kinds: &'static [&'static str],
    /// Whether the worker also finds it in the plan, for the stock MAC.
    pub serves_stock: bool,
    /// Whether ns-3 has this choice of two as a switch, which is on for the second.
    pub is_switch_in_ns3: bool,
    /// What it does, in whole sentences.
    pub help: &'static str,
    attribute: Option<&'static str>,
    all_words: Option<fn() -> Vec<&'static str>>,
}

impl Setting {
    /// A protocol's setting with no default.
    pub const fn new(key: &'static str, domain: Domain, help: &'static str) -> Self {
        Self {
            key,
            domain,
            default: None,
            defaults_by_kind: &[],
            default_note: None,
            example: None,
            owner: Owner::Protocol,
            kinds: &[],
            serves_stock: false,
            is_switch_in_ns3: false,
            help,
            attribute: None,
            all_words: None,
        }
    }

    /// Its key is this, and not the name of its field.
    pub const fn key(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    /// It takes these values.
    pub const fn within(self, domain: Domain) -> Self {
        Self { domain, ..self }
    }

    /// It is a whole number in this range.
    pub const fn count(self, min: u32, max: u32) -> Self {
        self.within(Domain::Count(min, max))
    }

    /// It is a number in this range.
    pub const fn number(self, min: f64, max: f64) -> Self {
        self.within(Domain::Number(min, max))
    }

    /// It is a time in this range, such as from `"1ms"` to `"10s"`.
    pub const fn time(self, min: &str, max: &str) -> Self {
        let (Some(min), Some(max)) = (super::nanos(min), super::nanos(max)) else {
            panic!("a time is a number and one of ns, us, ms and s")
        };
        self.within(Domain::Time(Duration::from_nanos(min), Duration::from_nanos(max)))
    }

    /// It is a choice among words that are known only once the program runs.
    pub const fn words_from(self, words: fn() -> Vec<&'static str>) -> Self {
        Self { all_words: Some(words), ..self }
    }

    /// It has this default.
    pub const fn default(self, text: &'static str) -> Self {
        Self { default: Some(text), ..self }
    }

    /// These kinds have a default of their own.
    pub const fn default_for(self, defaults: &'static [(&'static str, &'static str)]) -> Self {
        Self { defaults_by_kind: defaults, ..self }
    }

    /// The manual gives these words for its default.
    pub const fn default_note(self, words: &'static str) -> Self {
        Self { default_note: Some(words), ..self }
    }

    /// It must be given. `example` goes into the message that says so.
    pub const fn required(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    /// This acts on it.
    pub const fn owner(self, owner: Owner) -> Self {
        Self { owner, ..self }
    }

    /// Only these kinds have it.
    pub const fn only(self, kinds: &'static [&'static str]) -> Self {
        Self { kinds, ..self }
    }

    /// The stock MAC obeys it too.
    pub const fn serves_stock(self) -> Self {
        Self { serves_stock: true, ..self }
    }

    /// Its ns-3 attribute is this, and not its key in `CamelCase`.
    pub const fn attribute(self, name: &'static str) -> Self {
        Self { attribute: Some(name), ..self }
    }

    /// It is a choice of two, and in ns-3 this switch.
    pub const fn switch_attribute(self, name: &'static str) -> Self {
        Self { is_switch_in_ns3: true, ..self.attribute(name) }
    }

    /// The setting as something of all these `kinds` has it, unless that lacks it.
    pub const fn for_kinds(mut self, kinds: &[&str]) -> Option<Self> {
        let (mut applies, mut at) = (self.kinds.is_empty(), 0);
        while at < self.kinds.len() {
            applies |= contains(kinds, self.kinds[at]);
            at += 1;
        }
        while let [(kind, default), others @ ..] = self.defaults_by_kind {
            if contains(kinds, kind) {
                self.default = Some(default);
            }
            self.defaults_by_kind = others;
        }
        if applies { Some(self) } else { None }
    }

    /// The name of its ns-3 attribute.
    pub fn attribute_name(&self) -> String {
        self.attribute.map_or_else(|| attribute_name(self.key), String::from)
    }

    /// A value of it, as that attribute reads it.
    pub fn attribute_text(&self, value: Value) -> String {
        match (value, self.domain) {
            (Value::Time(_), _) => format!("{value}ns"),
            (_, Domain::BitRate(..)) => format!("{value}bps"),
            (Value::Word(word), Domain::Choice([_, on])) if self.is_switch_in_ns3 => {
                (word == *on).to_string()
            }
            _ => value.to_string(),
        }
    }

    /// The words that it may be, if it is a choice.
    pub fn words(&self) -> Vec<&'static str> {
        match (self.all_words, self.domain) {
            (Some(words), _) => words(),
            (None, Domain::Choice(words)) => words.to_vec(),
            _ => Vec::new(),
        }
    }

    /// The value that `text` stands for, in a declaration or in its attribute.
    pub fn parse(&self, text: &str) -> Result<Value, ConfigError> {
        let parsed = match (self.domain, Domain::Switch.parse(text)) {
            (Domain::Choice(&[off, on]), Ok(Value::Switch(is_on))) if self.is_switch_in_ns3 => {
                Ok(Value::Word(if is_on { on } else { off }))
            }
            (Domain::Choice(_), _) => one_of(&self.words(), text).map(Value::Word),
            (domain, _) => domain.parse(text),
        };
        parsed
            .map_err(|wanted| ConfigError::new(self.key, format!("must be {wanted}, not {text:?}")))
    }

    /// Its default, if it has one.
    ///
    /// # Panics
    ///
    /// If that is declared outside its range.
    pub fn default_value(&self) -> Option<Value> {
        let parse =
            |text| self.parse(text).unwrap_or_else(|error| panic!("the default of {error}"));
        self.default.map(parse)
    }
}

/// The ns-3 attribute for a key: `source_hold` gives `SourceHold`.
pub fn attribute_name(key: &str) -> String {
    let letters = key.split('_').flat_map(|word| word.chars().enumerate());
    letters.map(|(at, c)| if at == 0 { c.to_ascii_uppercase() } else { c }).collect()
}

const fn contains(mut words: &[&str], wanted: &str) -> bool {
    while let [word, others @ ..] = words {
        if is_same(word.as_bytes(), wanted.as_bytes()) {
            return true;
        }
        words = others;
    }
    false
}

/// `==`, which a constant cannot call.
const fn is_same(a: &[u8], b: &[u8]) -> bool {
    match (a, b) {
        ([first_a, a @ ..], [first_b, b @ ..]) => *first_a == *first_b && is_same(a, b),
        _ => a.is_empty() && b.is_empty(),
    }
}
