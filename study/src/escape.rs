//! Keeping a user's text as text, wherever it is written.

use std::borrow::Cow;
use std::path::Path;

use crate::input::units::{Power, Quantity};

/// For the content or a quoted attribute of HTML and SVG.
pub(crate) fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML has no way to write these.
            '\0'..='\u{8}' | '\u{b}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            c => escaped.push(c),
        }
    }
    escaped
}

/// For a cell of a CSV file. An apostrophe keeps a spreadsheet from running it as a formula.
pub(crate) fn cell(text: &str) -> Cow<'_, str> {
    let is_number = text.parse::<f64>().is_ok() || Power::parse(text).is_some();
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// As one word of a POSIX shell.
pub(crate) fn shell(text: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// The same, for a path.
pub(crate) fn shell_path(path: &Path) -> String {
    shell(&path.to_string_lossy())
}

/// For part of a file's name.
pub(crate) fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(60).collect()
}
