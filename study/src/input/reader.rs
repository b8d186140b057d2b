//! Typed, checked access to a tree of settings.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;

use super::document::shorten;
use super::units::Quantity;
use super::{Node, Origin, Value};
use crate::{Error, Result};

/// A place for a setting, which may be empty.
///
/// Each getter gives `None` for an empty place, and an error for a value that does not suit.
#[derive(Debug, Clone)]
pub struct Field<'a> {
    path: String,
    node: Option<&'a Node>,
    /// The value's origin, or else that of the nearest table around it.
    origin: &'a Origin,
}

impl<'a> Field<'a> {
    /// The whole of a document.
    pub fn root(node: &'a Node) -> Self {
        Self { path: String::new(), node: Some(node), origin: &node.origin }
    }

    /// What was written here.
    pub fn node(&self) -> Option<&'a Node> {
        self.node
    }

    /// An error about this setting. `problem` follows its dotted path.
    pub fn error(&self, problem: impl Display) -> Error {
        self.origin.error(format_args!("{} {problem}", self.path))
    }

    /// The error for a setting that must be given.
    pub fn missing(&self, example: &str) -> Error {
        let key = self.path.rsplit('.').next().unwrap_or_default();
        self.error(format_args!("is missing. Add it, as in {key} = {example}"))
    }

    /// The error for a value that is not what it must be.
    pub fn must_be(&self, wanted: impl Display) -> Error {
        match self.node {
            Some(node) => self.error(format_args!("must be {wanted}, not {}", node.value)),
            None => self.error(format_args!("must be {wanted}, which its default is not")),
        }
    }

    fn child(&self, key: impl Display, node: Option<&'a Node>) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        let origin = node.map_or(self.origin, |node| &node.origin);
        Self { path: format!("{}{dot}{key}", self.path), node, origin }
    }

    /// The place for `key` in the table here, whatever else that holds.
    pub fn within(&self, key: &str) -> Self {
        self.child(key, self.node.and_then(|node| node.get(key)))
    }

    fn read<T>(&self, read: impl FnOnce(&'a Value) -> Result<T>) -> Result<Option<T>> {
        self.node.map(|node| read(&node.value)).transpose()
    }

    /// `true` or `false`.
    pub fn switch(&self) -> Result<Option<bool>> {
        self.read(|value| match value {
            Value::Bool(flag) => Ok(*flag),
            Value::Text(text) if text.eq_ignore_ascii_case("true") => Ok(true),
            Value::Text(text) if text.eq_ignore_ascii_case("false") => Ok(false),
            _ => Err(self.must_be("true or false")),
        })
    }

    /// The error for a file that is named here, and that could not be read for this `cause`.
    pub(crate) fn unusable(&self, cause: Error) -> Error {
        self.error(format_args!("cannot be used: {cause}"))
    }

    /// Any text.
    pub fn text(&self) -> Result<Option<&'a str>> {
        self.read(|value| match value {
            Value::Text(text) => Ok(text.as_str()),
            _ => Err(self.must_be("text in quotes")),
        })
    }

    /// A number within `range`.
    pub fn number(&self, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        self.read(|value| {
            as_number(value).filter(|number| range.contains(number)).ok_or_else(|| {
                self.must_be(format_args!("a number from {} to {}", range.start(), range.end()))
            })
        })
    }

    /// A whole number within `range`. 4.0 counts as one.
    pub fn count(&self, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        self.read(|value| {
            let (min, max) = range.into_inner();
            let fits = |n: &f64| n.fract() == 0.0 && (min.into()..=max.into()).contains(n);
            (as_number(value).filter(fits).map(|number| number as u32))
                .ok_or_else(|| self.must_be(format_args!("a whole number from {min} to {max}")))
        })
    }

    /// A number and a unit, within `range`.
    pub fn quantity<Q: Quantity>(&self, range: RangeInclusive<Q>) -> Result<Option<Q>> {
        self.read(|value| {
            let text = if let Value::Text(text) = value { text.clone() } else { value.to_string() };
            Q::read(&text, range).map_err(|wanted| self.must_be(wanted))
        })
    }

    /// One of `words`, in any letter case.
    pub fn word(&self, words: &[&'static str]) -> Result<Option<&'static str>> {
        self.read(|value| {
            let given = if let Value::Text(text) = value { text.trim() } else { "" };
            let found = words.iter().find(|word| word.eq_ignore_ascii_case(given));
            found.copied().ok_or_else(|| {
                let hint =
                    suggestion(given, words).map(|word| format!(" Did you mean \"{word}\"?"));
                let choices = words.join(", ");
                let hint = hint.unwrap_or_default();
                self.error(format_args!("cannot be {value}.{hint} It is one of: {choices}"))
            })
        })
    }

    /// The items of a list of at most `max`.
    pub fn list(&self, max: usize) -> Result<Option<Vec<Self>>> {
        self.read(|value| match value {
            Value::List(items) if items.len() > max => {
                Err(self.error(format_args!("has {} items; the limit is {max}", items.len())))
            }
            Value::List(items) => {
                Ok(items.iter().enumerate().map(|(at, item)| self.child(at, Some(item))).collect())
            }
            _ => Err(self.must_be("a list")),
        })
    }

    /// The entries of a table whose keys are the user's own. An empty place has none.
    pub fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        let entries = self.read(|value| match value {
            Value::Table(entries) => Ok(entries.as_slice()),
            _ => Err(self.must_be("a table of keys")),
        })?;
        let mut seen = HashSet::new();
        let entry = |(key, node): &'a (String, Node)| {
            let field = self.child(shorten(key), Some(node));
            if !seen.insert(key.to_ascii_lowercase()) {
                return Err(field.error("is given twice, in different letter case. Keep one"));
            }
            Ok((key.as_str(), field))
        };
        entries.unwrap_or_default().iter().map(entry).collect()
    }

    /// A table that has no keys but `keys`. An empty place counts as an empty table.
    pub fn table(&self, keys: &[&str]) -> Result<Table<'a>> {
        for (key, field) in self.entries()? {
            if !keys.iter().any(|known| known.eq_ignore_ascii_case(key)) {
                let hint = match suggestion(key, keys) {
                    Some(known) => format!("Did you mean {}?", self.child(known, None).path),
                    None if keys.is_empty() => format!("{} has none.", self.path),
                    None => format!("The keys here are: {}", keys.join(", ")),
                };
                return Err(field.error(format_args!("is not a key. {hint}")));
            }
        }
        self.any_table()
    }

    /// A table, whatever its keys.
    pub(crate) fn any_table(&self) -> Result<Table<'a>> {
        self.entries().map(|_| Table { field: self.clone(), asked: RefCell::default() })
    }
}

/// A table whose keys are all known.
#[derive(Debug, Clone)]
pub struct Table<'a> {
    field: Field<'a>,
    asked: RefCell<Vec<&'static str>>,
}

impl<'a> Table<'a> {
    /// The place for `key`.
    pub fn get(&self, key: &'static str) -> Field<'a> {
        self.asked.borrow_mut().push(key);
        self.field.child(key, self.field.node.and_then(|node| node.get(key)))
    }

    /// The place of the table itself.
    pub(crate) fn place(&self) -> &Field<'a> {
        &self.field
    }

    /// A note on each key that was given but never asked for, which `reason` explains.
    pub fn unused(&self, reason: impl Display) -> Vec<String> {
        let asked = self.asked.borrow();
        let entries = self.field.entries().unwrap_or_default().into_iter();
        entries
            .filter(|(key, _)| !asked.iter().any(|asked| asked.eq_ignore_ascii_case(key)))
            .map(|(_, field)| field.error(format_args!("has no effect {reason}")).to_string())
            .collect()
    }
}

fn as_number(value: &Value) -> Option<f64> {
    match value {
        Value::Integer(number) => Some(*number as f64),
        Value::Float(number) => Some(*number),
        Value::Text(text) => text.trim().parse().ok(),
        _ => None,
    }
}

/// The word that `given` is most likely a slip for, if any is close.
pub fn suggestion<'w>(given: &str, words: &[&'w str]) -> Option<&'w str> {
    let given = shorten(given).to_lowercase();
    let scored = words.iter().map(|word| (strsim::damerau_levenshtein(&given, word), *word));
    let close = scored.filter(|&(distance, word)| {
        distance <= word.len().div_ceil(3) || (given.len() >= 3 && word.contains(&given))
    });
    close.min_by_key(|&(distance, _)| distance).map(|(_, word)| word)
}
