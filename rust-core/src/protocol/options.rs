//! A protocol's options: their declarations, and their checked values.

use crate::dcf::ConfigError;

/// The values that an option takes.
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

/// The ns-3 attribute for a key: `source_hold` gives `SourceHold`.
pub fn attribute_name(key: &str) -> String {
    let letters = key.split('_').flat_map(|word| word.chars().enumerate());
    letters.map(|(at, c)| if at == 0 { c.to_ascii_uppercase() } else { c }).collect()
}

impl OptionSpec {
    /// The value as a number: 0 or 1 for a switch, and the position of a choice.
    fn parse(&self, text: &str) -> Result<u32, ConfigError> {
        let one_of = |words: &[&str]| {
            let position = words.iter().position(|word| word.eq_ignore_ascii_case(text));
            position.map(|at| at as u32).ok_or_else(|| format!("one of {}", words.join(", ")))
        };
        match self.kind {
            OptionKind::Switch => one_of(&["false", "true"]),
            OptionKind::Choice(words) => one_of(words),
            OptionKind::Count(max) => (text.parse().ok().filter(|&count| count <= max))
                .ok_or_else(|| format!("a whole number from 0 to {max}")),
        }
        .map_err(|wanted| ConfigError::new(self.key, format!("must be {wanted}, not {text:?}")))
    }
}

/// A checked value for each of a protocol's options.
///
/// The getters panic when given an option that the protocol did not declare.
#[derive(Debug, Clone)]
pub struct Options(Vec<(&'static str, u32)>);

impl Options {
    pub(super) fn parse(specs: &[OptionSpec], given: &[(&str, &str)]) -> Result<Self, ConfigError> {
        if let Some((key, _)) = given.iter().find(|(key, _)| specs.iter().all(|s| s.key != *key)) {
            return Err(ConfigError::new(*key, "is not an option of this protocol"));
        }
        let values = specs.iter().map(|spec| {
            let given = given.iter().rfind(|(key, _)| *key == spec.key);
            Ok((spec.key, spec.parse(given.map_or(spec.default, |(_, value)| value))?))
        });
        values.collect::<Result<_, _>>().map(Self)
    }

    /// The value of a count.
    pub fn count(&self, option: &OptionSpec) -> u32 {
        let found = self.0.iter().find(|(key, _)| *key == option.key);
        found.unwrap_or_else(|| panic!("the protocol does not declare {}", option.key)).1
    }

    /// The value of a switch.
    pub fn switch(&self, option: &OptionSpec) -> bool {
        self.count(option) != 0
    }

    /// The value of a choice.
    pub fn choice(&self, option: &OptionSpec) -> &'static str {
        match option.kind {
            OptionKind::Choice(words) => words[self.count(option) as usize],
            _ => panic!("{} is not a choice", option.key),
        }
    }
}
