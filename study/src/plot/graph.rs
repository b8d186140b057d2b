// SPDX-License-Identifier: GPL-2.0-or-later

//! Places for the nodes of a network that has only links, such that distance shows hops.

use std::collections::VecDeque;

/// Each node is held at its distance from up to so many others of its group.
const MAX_ANCHORS: usize = 200;
const ROUNDS: usize = 100;
/// The hops between one group and the next.
const GAP: f64 = 1.5;

/// A place for each node, in hops. Groups that have no link between them lie side by side, the
/// largest first. A node that has no link has a place only if it is `wanted`.
pub(super) fn places(
    neighbours: &[Vec<u32>],
    wanted: impl Fn(u32) -> bool,
) -> Vec<Option<[f64; 2]>> {
    let (mut groups, mut is_grouped) = (Vec::new(), vec![false; neighbours.len()]);
    for node in 0..neighbours.len() as u32 {
        if !is_grouped[node as usize] && (wanted(node) || !neighbours[node as usize].is_empty()) {
            let group = members(neighbours, node, &mut is_grouped);
            groups.push((spread(&renumbered(neighbours, &group)), group));
        }
    }
    groups.sort_by_key(|(_, group)| std::cmp::Reverse(group.len()));

    let size = |points: &[[f64; 2]]| {
        [0, 1].map(|axis| points.iter().map(|it| it[axis]).fold(0.0, f64::max) + GAP)
    };
    let area: f64 = groups.iter().map(|(points, _)| size(points).iter().product::<f64>()).sum();
    let (mut places, mut corner, mut row_height) = (vec![None; neighbours.len()], [0.0; 2], 0.0);
    for (points, group) in &groups {
        let [width, height] = size(points);
        if corner[0] > 0.0 && corner[0] + width > 1.2 * area.sqrt() {
            (corner, row_height) = ([0.0, corner[1] + row_height], 0.0);
        }
        for (&node, [x, y]) in group.iter().zip(points) {
            places[node as usize] = Some([corner[0] + x, -corner[1] - y]);
        }
        (corner[0], row_height) = (corner[0] + width, f64::max(row_height, height));
    }
    places
}

/// The nodes that `first` reaches, in rising order.
fn members(neighbours: &[Vec<u32>], first: u32, is_grouped: &mut [bool]) -> Vec<u32> {
    let (mut group, mut waiting) = (Vec::new(), vec![first]);
    while let Some(node) = waiting.pop() {
        if !std::mem::replace(&mut is_grouped[node as usize], true) {
            group.push(node);
            waiting.extend(&neighbours[node as usize]);
        }
    }
    group.sort_unstable();
    group
}

/// A group's links, by the nodes' places in it.
fn renumbered(neighbours: &[Vec<u32>], group: &[u32]) -> Vec<Vec<usize>> {
    let place = |node: &u32| group.partition_point(|other| other < node);
    group.iter().map(|&node| neighbours[node as usize].iter().map(place).collect()).collect()
}

fn hops_from(neighbours: &[Vec<usize>], start: usize) -> Vec<f64> {
    let (mut hops, mut frontier) = (vec![f64::INFINITY; neighbours.len()], VecDeque::from([start]));
    hops[start] = 0.0;
    while let Some(node) = frontier.pop_front() {
        for &next in &neighbours[node] {
            if hops[next].is_infinite() {
                hops[next] = hops[node] + 1.0;
                frontier.push_back(next);
            }
        }
    }
    hops
}

/// Places a connected group by stress majorization (Gansner, Koren and North, 2004), with its lowest
/// x and y at 0.
fn spread(neighbours: &[Vec<usize>]) -> Vec<[f64; 2]> {
    let nodes = 0..neighbours.len();
    // Each anchor is the node that is furthest from those before it.
    let (mut anchors, mut nearest) = (Vec::new(), hops_from(neighbours, 0));
    while anchors.len() < neighbours.len().min(MAX_ANCHORS) {
        let anchor = nodes.clone().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        let hops = hops_from(neighbours, anchor);
        let keep = |(old, new): (&f64, &f64)| if anchors.is_empty() { *new } else { old.min(*new) };
        nearest = nearest.iter().zip(&hops).map(keep).collect();
        anchors.push((anchor, hops));
    }
    let from = |anchor: usize, node: usize| anchors[anchor % anchors.len()].1[node];
    // The last term parts nodes that have the same distances.
    let start = |node: usize| {
        let (sin, cos) = (node as f64).sin_cos();
        [(from(0, node) - from(1, node)) / 2.0 + 0.1 * cos, from(2, node) / 2.0 + 0.1 * sin]
    };
    let mut points: Vec<_> = nodes.clone().map(start).collect();
    for node in (0..ROUNDS).flat_map(|_| nodes.clone()) {
        let far =
            anchors.iter().map(|(anchor, hops)| (*anchor, hops[node])).filter(|it| it.1 > 1.0);
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for (other, hops) in neighbours[node].iter().map(|&it| (it, 1.0)).chain(far) {
            let (here, there, weight) = (points[node], points[other], 1.0 / (hops * hops));
            let stretch = hops / (here[0] - there[0]).hypot(here[1] - there[1]).max(1e-9);
            sum =
                [0, 1].map(|it| sum[it] + weight * (there[it] + stretch * (here[it] - there[it])));
            weights += weight;
        }
        if weights > 0.0 {
            points[node] = sum.map(|it| it / weights);
        }
    }
    let low = [0, 1].map(|axis| points.iter().map(|it| it[axis]).fold(f64::MAX, f64::min));
    points.iter().map(|[x, y]| [x - low[0], y - low[1]]).collect()
}
