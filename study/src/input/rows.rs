//! CSV files, as spreadsheets and people write them.

use std::path::Path;

use super::read_text;
use crate::Result;

/// The separators to try. A comma comes after the others, beside which it may be a decimal mark.
pub(super) const SEPARATORS: [u8; 4] = [b';', b'\t', b'|', b','];

/// A row that is neither empty nor a comment.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    /// Its line in the file.
    pub line: usize,
    /// Its cells, trimmed, and without the empty ones at the end.
    pub cells: Vec<String>,
}

impl Row {
    /// A cell, which is empty beyond the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// A cell that names a node. A spreadsheet may have written the id 7 as 7.0.
    pub(super) fn id(&self, column: usize) -> &str {
        let cell = self.cell(column);
        cell.strip_suffix(".0").filter(|it| it.parse::<u64>().is_ok()).unwrap_or(cell)
    }

    pub(super) fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#')
    }

    /// Whether it is one in which a spreadsheet sums up the others.
    pub(super) fn is_summary(&self) -> bool {
        const WORDS: [&str; 5] = ["total", "totals", "sum", "mean", "average"];
        let mut cells = self.cells.iter().map(|cell| cell.trim_end_matches(':'));
        cells.any(|cell| WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell)))
    }
}

/// Finds the heading that has all of `columns`, and returns it in lower case with the rows below.
pub fn read_rows(path: &Path, columns: &[&str]) -> Result<Option<(Row, Vec<Row>)>> {
    let text = read_text(path)?;
    Ok(SEPARATORS.into_iter().find_map(|separator| {
        let mut rows = split(&text, separator).into_iter().filter(|it| !it.is_comment());
        let has = |row: &Row, column: &str| {
            row.cells.iter().any(|cell| cell.eq_ignore_ascii_case(column))
        };
        let mut heading = rows.find(|row| columns.iter().all(|column| has(row, column)))?;
        heading.cells.iter_mut().for_each(|cell| cell.make_ascii_lowercase());
        Some((heading, rows.collect()))
    }))
}

/// The rows that are not empty, with the comments among them.
pub(super) fn split(text: &str, separator: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let rows = reader.records().map_while(|record| record.ok()).map(|record| {
        // A record's position is that of any blank lines before it.
        let (byte, line) = record.position().map_or((0, 1), |at| (at.byte(), at.line()));
        let blank = text.as_bytes()[byte as usize..].iter().take_while(|&&byte| byte == b'\n');
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').to_owned());
        let mut cells: Vec<_> =
            cells.filter(|cell| separator != b' ' || !cell.is_empty()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Row { line: line as usize + blank.count(), cells }
    });
    rows.filter(|row| !row.cells.is_empty()).collect()
}
