// SPDX-License-Identifier: GPL-2.0-or-later

//! What the headings in a table of positions mean.

/// What a column of coordinates holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    X,
    Y,
    Z,
    Latitude,
    Longitude,
    Altitude,
}

const AXES: [(Axis, &[&str]); 6] = [
    (Axis::X, &["x", "easting", "east"]),
    (Axis::Y, &["y", "northing", "north"]),
    (Axis::Z, &["z"]),
    (Axis::Latitude, &["latitude", "lat"]),
    (Axis::Longitude, &["longitude", "long", "lon", "lng"]),
    (Axis::Altitude, &["altitude", "alt", "elevation", "elev", "ele", "height"]),
];

/// Words beside an axis that add nothing to it, each before any word that it begins with.
const FILLERS: [&str; 16] = [
    "position",
    "pos",
    "location",
    "loc",
    "coordinates",
    "coordinate",
    "coords",
    "coord",
    "axis",
    "node",
    "decimal",
    "gps",
    "geo",
    "utm",
    "wgs84",
    "in",
];

/// The unit of a column.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Unit {
    /// So many metres.
    Metres(f64),
    Degrees,
}

/// The heading of a column of coordinates.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Heading {
    pub(super) axis: Axis,
    pub(super) unit: Option<Unit>,
    /// Whether it is the axis's first name and no further word, and so wins over another column.
    pub(super) is_bare: bool,
}

impl Heading {
    /// Reads such headings as `x`, `X (km)`, `x_location`, `PosX` and `Latitude (deg)`.
    pub(super) fn read(cell: &str) -> Option<Self> {
        let text = letters(cell);
        let start = without_fillers(&text);
        AXES.into_iter().find_map(|(axis, names)| {
            names.iter().find_map(|name| {
                let after = start.strip_prefix(name)?;
                let rest = without_fillers(after);
                let unit = if rest.is_empty() { None } else { Some(Unit::read(rest)?) };
                let is_bare = *name == names[0] && start == text && rest == after;
                Some(Self { axis, unit, is_bare })
            })
        })
    }
}

impl Unit {
    pub(super) fn read(cell: &str) -> Option<Self> {
        Some(match &*letters(cell) {
            "m" | "metres" | "meters" | "metre" | "meter" => Self::Metres(1.0),
            "km" => Self::Metres(1e3),
            "cm" => Self::Metres(0.01),
            "mm" => Self::Metres(0.001),
            "ft" | "feet" => Self::Metres(0.3048),
            "°" | "°n" | "°e" | "deg" | "degrees" | "dd" => Self::Degrees,
            _ => return None,
        })
    }
}

/// The column that names the nodes: an id if there is one, or else a name.
pub(super) fn id_column(cells: &[String]) -> Option<usize> {
    const THINGS: [&str; 8] = ["node", "mote", "sensor", "station", "site", "device", "host", "ap"];
    let rank = |cell: &String| {
        let text = letters(cell);
        let rest = THINGS.iter().find_map(|thing| text.strip_prefix(thing)).unwrap_or(&text);
        let kinds = ["id", "", "no", "nr", "number", "name", "label", "mac", "address"];
        kinds.iter().position(|kind| *kind == rest).filter(|_| !cell.is_empty())
    };
    let ranked = cells.iter().enumerate().filter_map(|(at, cell)| Some((rank(cell)?, at)));
    ranked.min().map(|(_, at)| at)
}

/// A heading in lower case, without its spaces and punctuation.
pub(super) fn letters(cell: &str) -> String {
    cell.to_lowercase().chars().filter(|&c| c.is_alphanumeric() || c == '°').collect()
}

fn without_fillers(mut text: &str) -> &str {
    while let Some(rest) = FILLERS.iter().find_map(|filler| text.strip_prefix(filler)) {
        text = rest;
    }
    text
}
