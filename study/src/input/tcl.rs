// SPDX-License-Identifier: GPL-2.0-or-later

//! The little of Tcl that ns-2's files of movements, activity and traffic are written in.

/// What is wrong with a line.
pub(super) type Parsed<T> = Result<T, String>;

/// The latest time in a file, in seconds.
pub(crate) const MAX_SECONDS: f64 = 1e7;

/// Calls `take` with each statement of a line: its time if it is `$ns_ at TIME "…"`, and its words
/// in lower case, without quotes and brackets.
pub(super) fn statements(
    line: &str,
    mut take: impl FnMut(Option<f64>, &[&str]) -> Parsed<()>,
) -> Parsed<()> {
    let code = line.split('#').next().unwrap_or_default().to_ascii_lowercase();
    if code.contains('$') && code.bytes().filter(|&byte| byte == b'"').count() % 2 == 1 {
        return Err("a quote is not closed, so the file may have been cut short".into());
    }
    let is_gap =
        |c: char| c.is_ascii_whitespace() || matches!(c, '"' | '{' | '}' | '[' | ']' | '\\');
    let (mut words, mut time) = (Vec::with_capacity(8), None);
    let mut is_quoted = false;
    for statement in code.split(';') {
        words.clear();
        words.extend(statement.split(is_gap).filter(|word| !word.is_empty()));
        // A semicolon within the quotes begins another statement for the same time.
        time = time.filter(|_| is_quoted);
        is_quoted ^= statement.bytes().filter(|byte| b"\"{}".contains(byte)).count() % 2 == 1;
        match &words[..] {
            [] => {}
            [simulator, "at", seconds, rest @ ..] if simulator.starts_with('$') => {
                time = Some(number(seconds, 0.0, MAX_SECONDS, "a time")?);
                take(time, rest)?;
            }
            words => take(time, words)?,
        }
    }
    Ok(())
}

/// A number within a range, where `what` says what it is.
pub(super) fn number(word: &str, least: f64, most: f64, what: &str) -> Parsed<f64> {
    let number = word.parse().ok().filter(|it| (least..=most).contains(it));
    number.ok_or_else(|| format!("{what} must be a number from {least} to {most}"))
}

/// The names of nodes in one file, which all have one stem.
pub(super) struct Nodes {
    count: u32,
    stem: Option<String>,
}

impl Nodes {
    /// There may be so many.
    pub(super) fn up_to(count: u32) -> Self {
        Self { count, stem: None }
    }

    /// The number in a name such as `$node_(7)`, `$g(7)` or `$n7`.
    pub(super) fn number(&mut self, word: &str) -> Parsed<u32> {
        let digits = || word.split_at(word.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let index = word.strip_suffix(')').and_then(|it| it.split_once('('));
        let (stem, index) = index.unwrap_or_else(digits);
        let last = self.count.saturating_sub(1);
        let node = index.parse().ok().filter(|&node: &u32| node < self.count);
        let node =
            node.ok_or_else(|| format!("a node must be from $node_(0) to $node_({last})"))?;
        let stem = stem.trim_end_matches('_');
        if self.stem.get_or_insert_with(|| stem.into()) != stem {
            return Err("all nodes must be of one array, such as $node_(N), but this is not".into());
        }
        Ok(node)
    }
}

/// The statements of a file that are about something else.
#[derive(Default)]
pub(super) struct Skipped {
    count: usize,
    first: Option<(usize, String)>,
}

impl Skipped {
    /// Counts a statement on this line, unless it is a title or only makes a variable.
    pub(super) fn add(&mut self, line: usize, words: &[&str]) {
        if words.iter().any(|word| word.starts_with('$')) && words[0] != "set" {
            self.count += 1;
            self.first.get_or_insert_with(|| (line, super::shorten(&words.join(" "))));
        }
    }

    /// A note that follows the name of the file, if any was skipped.
    pub(super) fn note(&self) -> Option<String> {
        let ((line, first), count) = (self.first.as_ref()?, self.count);
        Some(format!("has statements that have no effect, {count} in all. Line {line} has {first}"))
    }
}
