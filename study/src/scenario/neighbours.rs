// SPDX-License-Identifier: GPL-2.0-or-later

//! Who is in range of whom, and which of those links are too poor to carry data.

use super::link_table;
use super::medium::Channel;
use super::{Scenario, sensitivity};

/// The most pairs of nodes within range of each other.
pub const MAX_LINKS: usize = 500_000;

/// A link that needs more than two attempts for a packet is worse than two good hops.
const LEAST_SUCCESS: f64 = 0.5;

/// Two nodes that hear each other, and by how much their link is better than a poor one.
pub(super) type Pair = (u32, u32, f32);

/// Every such pair, unless there are more than [`MAX_LINKS`]. None counts as poor unless the
/// routes are to avoid those.
pub(super) fn pairs(scenario: &Scenario, places: &[[f64; 3]]) -> Option<Vec<Pair>> {
    let wifi = scenario.stack.wifi();
    let routed = wifi.filter(|wifi| wifi.routing.avoids_poor_links);
    if !scenario.layout.links.is_empty() {
        let pair = |((a, b), [there, back]): ((u32, u32), [f64; 2])| {
            let margin = routed.map_or(0.0, |_| there * back - LEAST_SUCCESS);
            (there * back > 0.0).then_some((a, b, margin as f32))
        };
        return Some(
            link_table::pairs(&scenario.layout.links).into_iter().filter_map(pair).collect(),
        );
    }
    let Channel::Physical { range, sense_range, physical } = scenario.medium.channel else {
        return within(places, scenario.medium.channel.range(), |_, _, _| Some(0.0));
    };
    let (budget, variation) = (physical.budget(range, sense_range), &scenario.medium.variation);
    // The rings of 802.15.4 go by distance alone.
    let most_gain = wifi.map_or(0.0, |_| variation.most_gain());
    let is_shadowed = most_gain > 0.0;
    let reach = match is_shadowed {
        true => physical.distance(budget.tx_power - budget.rx_threshold + most_gain),
        false => budget.range,
    };
    let needed = routed.map(|wifi| sensitivity::for_data(&wifi.radio, &physical));
    let seed = scenario.shadowing_seed();
    within(places, reach, |a, b, metres| {
        let power = budget.tx_power - physical.loss_over(metres) + variation.gain(seed, a, b);
        let margin = needed.flatten().map_or(0.0, |needed| (power - needed) as f32);
        (!is_shadowed || power >= budget.rx_threshold).then_some(margin)
    })
}

/// The same arithmetic as ns-3's, so that both agree about a node at the very edge of the range.
pub(super) fn distance([ax, ay, az]: [f64; 3], [bx, by, bz]: [f64; 3]) -> f64 {
    ((ax - bx) * (ax - bx) + (ay - by) * (ay - by) + (az - bz) * (az - bz)).sqrt()
}

/// The pairs that are at most `reach` apart, and for which `margin` has a value.
fn within(
    places: &[[f64; 3]],
    reach: f64,
    margin: impl Fn(u32, u32, f64) -> Option<f32>,
) -> Option<Vec<Pair>> {
    let mut by_x: Vec<_> = places.iter().copied().zip(0..).collect();
    by_x.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
    let mut pairs = Vec::new();
    for (place, &(here, a)) in by_x.iter().enumerate() {
        let strip = by_x[place + 1..].iter().take_while(|(at, _)| at[0] - here[0] <= 1.001 * reach);
        let near = strip.map(|&(at, b)| (b, distance(here, at))).filter(|it| it.1 <= reach);
        pairs.extend(near.filter_map(|(b, metres)| Some((a, b, margin(a, b, metres)?))));
        if pairs.len() > MAX_LINKS {
            return None;
        }
    }
    Some(pairs)
}
