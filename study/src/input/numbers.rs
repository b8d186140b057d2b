// SPDX-License-Identifier: GPL-2.0-or-later

//! Numbers in a table's cells, whichever marks its writer uses for decimals and thousands.

/// The decimal mark of one file, if its cells show which that is.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(super) struct Notation(Option<char>);

/// A cell such as `1,250`, in a file that does not show whether that is 1250 or 1.25.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ambiguous;

/// Marks that can only stand between thousands.
const SPACERS: [char; 5] = [' ', '\'', '’', '\u{202f}', '\u{2009}'];

impl Notation {
    /// Takes the mark from the cells that can be read in only one way, if those agree.
    pub(super) fn of<'a>(cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut shown = cells.into_iter().filter_map(|cell| match readings(cell) {
            [Some(_), None] => Some('.'),
            [None, Some(_)] => Some(','),
            _ => None,
        });
        let first = shown.next();
        Self(first.filter(|&mark| shown.all(|other| other == mark)))
    }

    /// The cell with a decimal point and no other marks. What is no number comes back as it is.
    pub(super) fn plain(self, cell: &str) -> Result<String, Ambiguous> {
        match readings(cell) {
            [None, None] => Ok(cell.into()),
            [Some(text), None] | [None, Some(text)] => Ok(text),
            [Some(_), Some(by_comma)] if self.0 == Some(',') => Ok(by_comma),
            [Some(_), Some(_)] if self.0.is_none() && cell.contains(',') => Err(Ambiguous),
            [Some(by_point), Some(_)] => Ok(by_point),
        }
    }
}

/// What a cell says if its decimal mark is a point, and if that is a comma. A unit may follow.
fn readings(cell: &str) -> [Option<String>; 2] {
    let digits = cell.trim_start_matches(['-', '−', '+']);
    let sign = &cell[..cell.len() - digits.len()];
    let is_part = |c: char| c.is_ascii_digit() || ".,".contains(c) || SPACERS.contains(&c);
    let number = digits[..digits.find(|c| !is_part(c)).unwrap_or(digits.len())].trim_end();
    let rest = &digits[number.len()..];
    [('.', ','), (',', '.')].map(|(decimal, thousands)| {
        let (whole, fraction) = number.split_once(decimal).unwrap_or((number, ""));
        let groups: Vec<_> = whole.split(|c| c == thousands || SPACERS.contains(&c)).collect();
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        let is_sound = (groups.len() == 1 || is_grouped)
            && whole.len() + fraction.len() > 0
            && fraction.bytes().all(|byte| byte.is_ascii_digit());
        let point = if fraction.is_empty() { "" } else { "." };
        is_sound.then(|| format!("{sign}{}{point}{fraction}{rest}", groups.concat()))
    })
}
