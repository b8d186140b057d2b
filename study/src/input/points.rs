//! Node positions from a CSV file, as spreadsheets and people write them.

use std::path::Path;

use multihop_core::choices;

use super::degrees::{self, MAX_REACH, is_on_earth, look_like_degrees, parse_angle};
use super::document::shorten;
use super::headings::{Axis, Heading, Unit, id_column};
use super::numbers::{Ambiguous, Notation};
use super::rows::{Row, SEPARATORS, split};
use super::units::{Length, Quantity};
use super::{Origin, read_text};
use crate::Result;

choices! {
    /// What a position is given in.
    #[non_exhaustive]
    pub enum Coordinates {
        /// Metres on a plane.
        Metres = "metres",
        /// The same.
        Meters = "meters",
        /// Latitude and longitude.
        Degrees = "degrees",
    }
}

/// The nodes that a file places.
#[derive(Debug, Default, Clone, PartialEq)]
#[non_exhaustive]
pub struct Positions {
    /// Each node's x, y and z in metres. Degrees have become metres east and north.
    pub points: Vec<[f64; 3]>,
    /// Each node's id, or nothing if the file has no column of them.
    pub ids: Vec<String>,
    /// What was assumed in reading it. Each follows the name of the file in a sentence.
    pub notes: Vec<String>,
}

impl Positions {
    /// Takes `points` that are latitude, longitude and height if `coordinates` says so, or tells
    /// what is wrong with them.
    pub(crate) fn new(
        points: Vec<[f64; 3]>,
        coordinates: Option<Coordinates>,
    ) -> std::result::Result<Self, String> {
        let flat: Vec<_> = points.iter().map(|&[a, b, _]| [a, b]).collect();
        if coordinates != Some(Coordinates::Degrees) {
            let note = "has coordinates that look like degrees, but they are read as metres. Set \
                        topology.coordinates to \"degrees\", or to \"metres\" if they are";
            let doubt = (coordinates.is_none() && look_like_degrees(&flat)).then(|| note.into());
            return Ok(Self { points, notes: doubt.into_iter().collect(), ..Self::default() });
        }
        if let Some(node) = flat.iter().position(|&place| !is_on_earth(place)) {
            let [latitude, longitude] = flat[node];
            return Err(format!(
                "puts node {node} at latitude {latitude} and longitude {longitude}, which is not \
                 on Earth"
            ));
        }
        let place = |(node, on_plane): (usize, Option<[f64; 2]>)| {
            let [latitude, longitude, z] = points[node];
            on_plane.map(|[x, y]| [x, y, z]).ok_or_else(|| {
                format!(
                    "puts node {node} at latitude {latitude} and longitude {longitude}, more than \
                     {} km from the middle of the others. Correct it, or leave it out",
                    MAX_REACH / 1e3
                )
            })
        };
        let points = degrees::project(&flat).into_iter().enumerate().map(place);
        Ok(Self { points: points.collect::<std::result::Result<_, _>>()?, ..Self::default() })
    }
}

/// A column of coordinates, and its unit if the file gives that.
type Column = (usize, Option<Unit>);

/// Where the coordinates are.
#[derive(Default)]
struct Columns {
    /// x and y, or latitude and longitude.
    plane: [Column; 2],
    /// Whether the headings say that those are latitude and longitude.
    is_geographic: bool,
    z: Option<Column>,
    id: Option<usize>,
    width: usize,
    note: Option<String>,
}

/// Reads from 2 to `max` positions, one node to a row.
///
/// `coordinates` says what they are given in. Without it they are metres, unless the headings are
/// those of latitude and longitude.
pub fn read_positions(
    path: &Path,
    max: usize,
    coordinates: Option<Coordinates>,
) -> Result<Positions> {
    let text = read_text(path)?;
    let at = |line| Origin::File(path.into(), line);
    let wants_degrees = coordinates == Some(Coordinates::Degrees);
    let tables = || SEPARATORS.into_iter().chain([b' ']).map(|it| (it, split(&text, it)));
    let found = tables()
        .find_map(|(separator, rows)| by_heading(&rows, separator, wants_degrees))
        .or_else(|| tables().find_map(|(separator, rows)| without_heading(&rows, separator)));
    let Some((rows, mut columns)) = found else {
        return Err(at(None).error(
            "no positions found. Give a heading with columns x and y, or lat and lon. Without a \
             heading a row is x y, id x y or id x y z, where ids are names or count up from 0 or 1",
        ));
    };
    if !(2..=max).contains(&rows.len()) {
        let count = rows.len();
        return Err(at(None).error(format_args!("{count} positions; give from 2 to {max}")));
    }
    let says_degrees = columns.is_geographic || columns.plane[0].1 == Some(Unit::Degrees);
    let says_metres = matches!(columns.plane[0].1, Some(Unit::Metres(_)));
    if let Some(given) =
        coordinates.filter(|_| if wants_degrees { says_metres } else { says_degrees })
    {
        let problem = format!("its headings contradict topology.coordinates, which is {given}");
        return Err(at(None).error(problem));
    }
    let in_degrees = says_degrees || wants_degrees;

    let used = || columns.plane.into_iter().chain(columns.z);
    let notation = Notation::of(rows.iter().flat_map(|row| used().map(|(at, _)| row.cell(at))));
    let point = |row: &Row| {
        columns.point(row, notation, in_degrees).map_err(|why| at(Some(row.line)).error(why))
    };
    let mut points: Vec<_> = rows.iter().map(point).collect::<Result<_>>()?;
    let mut notes = Vec::from_iter(columns.note.take());
    if in_degrees && !columns.is_geographic {
        let can_be_latitude = |axis: usize| points.iter().all(|it| it[axis].abs() <= 90.0);
        match [0, 1].map(can_be_latitude) {
            [false, true] => points.iter_mut().for_each(|point| point.swap(0, 1)),
            [true, true] => notes.push(
                "is read with x as the latitude and y as the longitude. Head the columns lat and \
                 lon to say which is which"
                    .into(),
            ),
            _ => {}
        }
    }
    let metres = coordinates.or(says_metres.then_some(Coordinates::Metres));
    let mut positions =
        Positions::new(points, if in_degrees { Some(Coordinates::Degrees) } else { metres })
            .map_err(|why| at(None).error(format_args!("it {why}")))?;
    positions.notes.append(&mut notes);
    if let Some(column) = columns.id {
        positions.ids = rows.iter().map(|row| row.id(column).into()).collect();
    }
    Ok(positions)
}

impl Columns {
    /// The columns of a table with this heading, if it is one.
    fn named(cells: &[String], wants_degrees: bool) -> Option<Self> {
        let headings: Vec<_> = cells.iter().map(|cell| Heading::read(cell)).collect();
        let column = |axis| {
            let all = headings.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?)));
            let best = all.filter(|(_, it)| it.axis == axis).min_by_key(|(_, it)| !it.is_bare);
            best.map(|(at, heading)| (at, heading.unit))
        };
        let pair = |first, second| Some([column(first)?, column(second)?]);
        let (flat, geographic) = (pair(Axis::X, Axis::Y), pair(Axis::Latitude, Axis::Longitude));
        let is_geographic = geographic.is_some() && (wants_degrees || flat.is_none());
        let plane = if is_geographic { geographic } else { flat }?;
        let (z, altitude) = (column(Axis::Z), column(Axis::Altitude));
        let note = altitude.filter(|_| z.is_none()).map(|(at, _)| {
            let name = shorten(&cells[at]);
            format!("has a column {name}, which is not used. Head it z to give the nodes heights")
        });
        Some(Self { plane, is_geographic, z, id: id_column(cells), width: cells.len(), note })
    }

    fn point(
        &self,
        row: &Row,
        notation: Notation,
        in_degrees: bool,
    ) -> std::result::Result<[f64; 3], String> {
        if row.cells.len() > self.width {
            let (cells, width) = (row.cells.len(), self.width);
            return Err(format!("this row has {cells} values, but there are {width} columns"));
        }
        let length = |name: &str, (column, unit): Column| {
            let (cell, shown) = (row.cell(column), shorten(row.cell(column)));
            let plain = notation.plain(cell).map_err(|Ambiguous| {
                let [whole, decimal] = ["", "."].map(|mark| shown.replace(',', mark));
                format!(
                    "{name} is {shown}, which could be {whole} or {decimal}. Write one of those"
                )
            })?;
            // A cell's own unit wins over its column's.
            let scale = match unit {
                Some(Unit::Metres(scale)) if !cell.ends_with(char::is_alphabetic) => scale,
                _ => 1.0,
            };
            let metres = Length::parse(&plain).map(|it| it * scale).filter(|it| it.is_finite());
            metres.ok_or_else(|| format!("{name} must be a number such as 1250.5, not {shown:?}"))
        };
        let angle = |name: &str, (column, _): Column| {
            let shown = shorten(row.cell(column));
            parse_angle(row.cell(column))
                .ok_or_else(|| format!("{name} must be in degrees, such as 48.2071, not {shown:?}"))
        };
        let names = if self.is_geographic { ["the latitude", "the longitude"] } else { ["x", "y"] };
        let [a, b] = [0, 1].map(|axis| {
            let (name, column) = (names[axis], self.plane[axis]);
            if in_degrees { angle(name, column) } else { length(name, column) }
        });
        Ok([a?, b?, self.z.map_or(Ok(0.0), |z| length("z", z))?])
    }
}

fn is_number(cell: &str) -> bool {
    Notation::default().plain(cell).map_or(true, |plain| Length::parse(&plain).is_some())
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_number(cell))
}

/// The rows that are nodes.
fn nodes(rows: &[Row]) -> Vec<Row> {
    rows.iter().filter(|row| !row.is_comment() && !row.is_summary()).cloned().collect()
}

/// Finds a heading, and the rows below it. Titles above it are passed over.
fn by_heading(rows: &[Row], separator: u8, wants_degrees: bool) -> Option<(Vec<Row>, Columns)> {
    let first_data = rows.iter().position(has_data);
    let heading = |(at, row): (usize, &Row)| {
        if has_number(row) {
            return None;
        }
        let mut cells = row.cells.clone();
        if row.is_comment() {
            // NumPy and gnuplot put the heading into a comment just above the numbers.
            cells[0] = cells[0].trim_start_matches(['#', ' ']).into();
            cells.retain(|cell| separator != b' ' || !cell.is_empty());
            rows.get(at + 1)
                .filter(|next| first_data == Some(at + 1) && next.cells.len() == cells.len())?;
        }
        Some((at, Columns::named(&cells, wants_degrees)?))
    };
    let (mut at, mut columns) = rows.iter().enumerate().find_map(heading)?;
    // A title may have the words of a heading.
    while let Some(lower) = rows.get(at + 1).and_then(|row| heading((at + 1, row))) {
        (at, columns) = lower;
    }
    let mut below = nodes(&rows[at + 1..]);
    // The units may have a row of their own.
    let unit = |(column, _): Column| Unit::read(below.first()?.cell(column));
    if columns.plane.into_iter().all(|column| unit(column).is_some()) {
        for column in columns.plane.iter_mut().chain(&mut columns.z) {
            column.1 = unit(*column).or(column.1);
        }
        below.remove(0);
    }
    Some((below, columns))
}

fn has_data(row: &Row) -> bool {
    !row.is_comment() && has_number(row)
}

/// Finds rows of `x y`, `id x y` or `id x y z`.
fn without_heading(rows: &[Row], separator: u8) -> Option<(Vec<Row>, Columns)> {
    // Anything with a number in it may be a mistyped position, so only rows of words and
    // one-cell titles are passed over.
    let is_title = |row: &Row| {
        let words = row.cells.iter().filter(|cell| !is_number(cell)).count();
        separator == b' ' && row.cells.len() > 2 && !is_number(&row.cells[0]) && words > 1
    };
    let first = rows.iter().position(|row| has_data(row) && !is_title(row))?;
    let is_named = |row: &Row| !row.is_comment() && row.cells.len() > 1 && separator != b' ';
    if rows[..first].iter().any(is_named) {
        return None;
    }
    let rows = nodes(&rows[first..]);
    let width = rows.first()?.cells.len();
    if width == 2 {
        return Some((
            rows,
            Columns { plane: [(0, None), (1, None)], width, ..Columns::default() },
        ));
    }
    // Three numbers could also be x, y and z, so ids must be names, or count up with few gaps.
    let counts: Option<Vec<usize>> = rows.iter().map(|row| row.id(0).parse().ok()).collect();
    let counts_up = counts.is_some_and(|ids| {
        ids[0] <= 1 && ids.is_sorted_by(|a, b| a < b) && ids[ids.len() - 1] < 2 * ids.len()
    });
    let are_names = rows.iter().all(|row| !is_number(row.cell(0)));
    let note = (counts_up && width == 3).then(|| {
        "has no heading, so its rows are read as id, x and y. A heading would say so, or that they \
         are x, y and z"
            .into()
    });
    let (plane, z) = ([(1, None), (2, None)], (width == 4).then_some((3, None)));
    let columns = Columns { plane, z, id: Some(0), width, note, ..Columns::default() };
    ((counts_up || are_names) && (3..=4).contains(&width)).then_some((rows, columns))
}
