//! Keeping a user's text as text, wherever it is written. In HTML and SVG, maud does that.

use std::borrow::Cow;
use std::path::Path;

use crate::input::units::{Power, Quantity};

/// With a space for each character that XML cannot hold, even escaped. Browsers refuse a whole SVG
/// file that has one.
pub(crate) fn printable(text: &str) -> String {
    text.replace(
        |c| matches!(c, '\0'..='\u{8}' | '\u{b}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}'),
        " ",
    )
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
