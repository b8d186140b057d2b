//! A map of the nodes, their links and the flows' paths.

use std::collections::BTreeSet;

use super::axis::{OUTLINE, Ruler};
use super::svg::{Anchor, Paint, Svg, TextStyle, text_width};
use super::{BLUE, VERMILION, graph};
use crate::scenario::Network;

/// Past these, links and numbers would only blacken the map.
const MAX_LINKS_DRAWN: usize = 5_000;
const MAX_NUMBERED: usize = 60;

const LINK: Paint = Paint::stroked("#aaa");
const PATH: Paint = Paint::stroked(BLUE).with_width(2.0);
const NODE: Paint = Paint::stroked("black").with_fill("white");
const DESTINATION: Paint = Paint::stroked("black").with_fill(VERMILION);

/// Draws a network, with one scale on both axes. One that has only links is spread out by them.
pub fn topology_map(network: &Network) -> String {
    const WIDTH: f64 = 430.0;
    let (left, top) = (70.0, 30.0);
    let places = match network.is_link_table {
        true => graph::places(&network.neighbours, |node| {
            network.connections.iter().any(|it| it.to == node)
        }),
        false => network.positions.iter().copied().map(Some).collect(),
    };
    let [(x_mid, x_span), (y_mid, y_span)] = [0, 1].map(|axis| {
        let along = || places.iter().flatten().map(|point| point[axis]);
        let (low, high) = (along().fold(f64::MAX, f64::min), along().fold(f64::MIN, f64::max));
        ((low + high) / 2.0, high - low)
    });
    let per_pixel = (x_span / (WIDTH - 40.0)).max(y_span / 360.0).max(1e-3);
    let height = (y_span / per_pixel + 40.0).max(90.0);
    let around = |mid: f64, pixels: f64| [-0.5, 0.5].map(|side| mid + side * pixels * per_pixel);
    let x = Ruler::exact(around(x_mid, WIDTH), [left, left + WIDTH]);
    let y = Ruler::exact(around(y_mid, height), [top + height, top]);
    let place = |node: u32| {
        let [east, north] = places[node as usize].unwrap_or_default();
        [x.at(east), y.at(north)]
    };

    let mut svg = Svg::default();
    if network.is_link_table {
        let meaning = "Nodes are placed by their links, not by where they stand";
        svg.text([left + WIDTH / 2.0, top + height + 20.0], Anchor::Middle, meaning);
    } else {
        x.draw_below(&mut svg, [top, top + height], "x (m)");
        y.draw_left(&mut svg, [left, left + WIDTH], "y (m)");
    }
    svg.rect([left, top], [WIDTH, height], OUTLINE);
    let links = (0..)
        .zip(&network.neighbours)
        .flat_map(|(a, others)| others.iter().filter(move |&&b| a < b).map(move |&b| (a, b)));
    if links.clone().count() <= MAX_LINKS_DRAWN {
        links.for_each(|(a, b)| svg.line(place(a), place(b), LINK));
    }
    let hops = network.connections.iter().flat_map(|connection| connection.path.windows(2));
    for hop in hops.collect::<BTreeSet<_>>() {
        svg.line(place(hop[0]), place(hop[1]), PATH);
    }
    let sinks: BTreeSet<_> =
        network.connections.iter().filter(|it| !it.is_broadcast()).map(|it| it.to).collect();
    let nodes = places.iter().flatten().count();
    for node in (0..places.len() as u32).filter(|&node| places[node as usize].is_some()) {
        let [x, y] = place(node);
        if sinks.contains(&node) {
            svg.rect([x - 4.5, y - 4.5], [9.0; 2], DESTINATION);
        } else {
            svg.circle([x, y], if nodes > 300 { 1.5 } else { 3.5 }, NODE);
        }
        if nodes <= MAX_NUMBERED {
            let small = TextStyle { size: Some(11), ..TextStyle::default() };
            svg.styled_text([x, y - 12.0], Anchor::Middle, small, &node.to_string());
        }
    }

    let mut at = left;
    for (name, paint) in
        [(if network.is_link_table { "link" } else { "in range" }, LINK), ("shortest path", PATH)]
    {
        svg.line([at, 14.0], [at + 24.0, 14.0], paint);
        svg.text([at + 30.0, 14.0], Anchor::Start, name);
        at += 46.0 + text_width(name);
    }
    svg.rect([at, 9.5], [9.0; 2], DESTINATION);
    svg.text([at + 16.0, 14.0], Anchor::Start, "destination");
    svg.finish([left + WIDTH + 20.0, top + height + 50.0], "Map of the nodes")
}
