// SPDX-License-Identifier: GPL-2.0-or-later

//! Latitude and longitude on the WGS 84 ellipsoid, and the plane on which a simulation puts them.

/// The equatorial radius in metres.
const RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// How far from the middle of a network the plane serves, in metres. Distances there are 0.3% short.
pub(crate) const MAX_REACH: f64 = 500e3;

/// Whether this can be a latitude and a longitude.
pub(crate) fn is_on_earth([latitude, longitude]: [f64; 2]) -> bool {
    latitude.abs() <= 90.0 && (-180.0..=360.0).contains(&longitude)
}

/// Whether coordinates that are said to be metres are more likely degrees, in either order: they
/// huddle far from the origin, within a metre or to a precision that nobody measures.
pub(crate) fn look_like_degrees(points: &[[f64; 2]]) -> bool {
    let span = |axis: usize| {
        let along = || points.iter().map(|point| point[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    let span = span(0).max(span(1));
    let is_fine = |at: &f64| (at * 100.0 - (at * 100.0).round()).abs() > 1e-6;
    (points.iter().all(|&[x, y]| is_on_earth([x, y]))
        || points.iter().all(|&[x, y]| is_on_earth([y, x])))
        && points.iter().all(|&[x, y]| x.hypot(y) > 2.0 * span)
        && span > 0.0
        && (span < 1.0 || (span < 10.0 && points.as_flattened().iter().any(is_fine)))
}

/// Each latitude and longitude as metres east and north, on the plane that touches the Earth in the
/// middle of them. A place beyond [`MAX_REACH`] has no position.
pub(crate) fn project(places: &[[f64; 2]]) -> Vec<Option<[f64; 2]>> {
    let in_space: Vec<_> = places.iter().copied().map(from_centre).collect();
    // A median is not drawn away by a stray place, and one in space is not upset by the date line.
    let middle = [0, 1, 2].map(|axis| {
        let mut along: Vec<_> = in_space.iter().map(|point| point[axis]).collect();
        along.sort_by(f64::total_cmp);
        along.get(along.len() / 2).copied().unwrap_or_default()
    });
    let off = |point: [f64; 3], from: [f64; 3]| [0, 1, 2].map(|axis| point[axis] - from[axis]);
    let length = |[x, y, z]: [f64; 3]| x.hypot(y).hypot(z);
    let from_middle = |&at: &usize| length(off(in_space[at], middle));
    let nearest = (0..places.len()).min_by(|a, b| from_middle(a).total_cmp(&from_middle(b)));
    let Some(origin) = nearest else { return Vec::new() };
    let [(sin_lat, cos_lat), (sin_lon, cos_lon)] =
        places[origin].map(|angle| angle.to_radians().sin_cos());
    let on_plane = |&point| {
        let [x, y, z] = off(point, in_space[origin]);
        let east = cos_lon * y - sin_lon * x;
        let north = cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y);
        // In millimetres, so that the last bit of a machine's sine cannot change a result.
        let rounded = [east, north].map(|metres| (metres * 1e3).round() / 1e3 + 0.0);
        (length([x, y, z]) <= MAX_REACH).then_some(rounded)
    };
    in_space.iter().map(on_plane).collect()
}

/// A place at sea level, in metres from the Earth's centre.
fn from_centre(place: [f64; 2]) -> [f64; 3] {
    let [(sin_lat, cos_lat), (sin_lon, cos_lon)] = place.map(|angle| angle.to_radians().sin_cos());
    let squashing = (1.0 - FLATTENING).powi(2);
    let radius = RADIUS / (cos_lat * cos_lat + squashing * sin_lat * sin_lat).sqrt();
    [radius * cos_lat * cos_lon, radius * cos_lat * sin_lon, radius * squashing * sin_lat]
}

/// An angle such as `-11.5`, `11.5° W` or `11°30'00"W`.
pub(super) fn parse_angle(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase().replace(',', ".").replace('−', "-");
    let unsigned = text.trim_matches(['n', 'e', 's', 'w']).trim();
    let magnitude = unsigned.strip_prefix('-').unwrap_or(unsigned);
    let is_negative = text.starts_with(['s', 'w']) || text.ends_with(['s', 'w']);
    let sign = if is_negative || magnitude != unsigned { -1.0 } else { 1.0 };
    let parts = magnitude.split(|c| "°º'′’\"″” ".contains(c)).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (degrees, finer) = parts.split_first()?;
    let is_sound = finer.len() <= 2 && finer.iter().all(|part| (0.0..60.0).contains(part));
    let fraction: f64 = finer.iter().zip([60.0, 3600.0]).map(|(part, per)| part / per).sum();
    (is_sound && (0.0..f64::MAX).contains(degrees)).then_some(sign * (degrees + fraction))
}
