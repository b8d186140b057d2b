//! Node positions from a CSV file, as spreadsheets and people write them.

use std::path::Path;

use super::document::shorten;
use super::rows::{Row, SEPARATORS, split};
use super::units::{Length, Quantity};
use super::{Origin, read_text};
use crate::{Error, Result};

/// What a spreadsheet calls a row that sums up the others, and is no node.
const SUMMARIES: [&str; 5] = ["total", "totals", "sum", "mean", "average"];

/// Where the coordinates are.
struct Columns {
    x: usize,
    y: usize,
    /// Metres per unit of each.
    scale: [f64; 2],
    z: Option<usize>,
    width: usize,
}

/// Reads from 2 to `max` positions in metres, one node to a row.
///
/// With a heading, the columns are those named `x` and `y`. Without one there must be just two.
pub fn read_points(path: &Path, max: usize) -> Result<Vec<[f64; 2]>> {
    let text = read_text(path)?;
    let at = |line| Origin::File(path.into(), line);
    let found = SEPARATORS.into_iter().chain([b' ']).find_map(|separator| {
        let rows = split(&text, separator);
        find_columns(&rows, separator).map(|(first, columns)| (separator, rows, first, columns))
    });
    let Some((separator, rows, first, columns)) = found else {
        return Err(at(None).error(
            "no positions found. Give a heading with columns x and y, or just two numbers to a row",
        ));
    };

    let is_summary = |cell: &String| {
        SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(cell.trim_end_matches(':')))
    };
    let rows: Vec<_> =
        rows[first..].iter().filter(|row| !row.cells.iter().any(is_summary)).collect();
    if !(2..=max).contains(&rows.len()) {
        let count = rows.len();
        return Err(at(None).error(format_args!("{count} positions; give from 2 to {max}")));
    }
    let point = |row: &Row| {
        let refuse = |problem: String| -> Error { at(Some(row.line)).error(problem) };
        if row.cells.len() > columns.width {
            let (cells, width) = (row.cells.len(), columns.width);
            return Err(refuse(format!(
                "this row has {cells} values, but there are {width} columns"
            )));
        }
        let read = |name: &str, column: usize| {
            let cell = row.cells.get(column).map_or("", String::as_str);
            number(cell, separator).ok_or_else(|| {
                refuse(format!("{name} must be a number such as 1250.5, not {:?}", shorten(cell)))
            })
        };
        if columns.z.map(|z| read("z", z)).transpose()?.is_some_and(|z| z != 0.0) {
            return Err(refuse("z must be 0, since all nodes lie in one plane".into()));
        }
        Ok([read("x", columns.x)? * columns.scale[0], read("y", columns.y)? * columns.scale[1]])
    };
    rows.into_iter().map(point).collect()
}

/// Finds the first row of data, and the columns. Titles above them are passed over.
fn find_columns(rows: &[Row], separator: u8) -> Option<(usize, Columns)> {
    let is_data = |row: &Row| row.cells.iter().any(|cell| number(cell, separator).is_some());
    let by_heading =
        rows.iter().enumerate().filter(|(_, row)| !is_data(row)).find_map(|(at, row)| {
            let column = |axis| {
                let mut cells = row.cells.iter().enumerate();
                cells.find_map(|(column, cell)| Some((column, axis_scale(cell, axis)?)))
            };
            let ((x, x_scale), (y, y_scale)) = (column('x')?, column('y')?);
            let z = column('z').map(|(z, _)| z);
            // The units may have a row of their own.
            let unit = |column: usize| {
                unit_scale(rows.get(at + 1)?.cells.get(column).filter(|it| !it.is_empty())?)
            };
            let (first, scale) = match (unit(x), unit(y)) {
                (Some(x), Some(y)) => (at + 2, [x, y]),
                _ => (at + 1, [x_scale, y_scale]),
            };
            Some((first, Columns { x, y, scale, z, width: row.cells.len() }))
        });
    by_heading.or_else(|| {
        // Anything with a number in it may be a mistyped position, so only rows of words and
        // one-cell titles are passed over.
        let first = rows.iter().position(|row| is_data(row) && !is_title(row, separator))?;
        let columns = Columns { x: 0, y: 1, scale: [1.0; 2], z: None, width: 2 };
        let unnamed = rows[..first].iter().all(|row| row.cells.len() == 1 || separator == b' ');
        (unnamed && rows[first].cells.len() == 2).then_some((first, columns))
    })
}

fn is_title(row: &Row, separator: u8) -> bool {
    separator == b' ' && row.cells.len() > 2 && number(&row.cells[0], separator).is_none()
}

/// Metres per unit, if `heading` names `axis`: "x", "X (m)", "x_km".
fn axis_scale(heading: &str, axis: char) -> Option<f64> {
    unit_scale(heading.to_lowercase().strip_prefix(axis)?)
}

fn unit_scale(unit: &str) -> Option<f64> {
    match unit.trim_matches(|c: char| !c.is_alphanumeric()) {
        "" | "m" => Some(1.0),
        "km" => Some(1e3),
        _ => None,
    }
}

fn number(cell: &str, separator: u8) -> Option<f64> {
    let cell = match cell.split_once(',') {
        None => cell.to_owned(),
        // "1,250" could be either 1250 or 1.25.
        Some((whole, part)) if part.len() == 3 && whole.trim_start_matches('-') != "0" => {
            return None;
        }
        Some(_) if separator == b' ' => return None,
        Some((whole, part)) => format!("{whole}.{part}"),
    };
    Length::parse(&cell)
}
