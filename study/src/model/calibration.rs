// SPDX-License-Identifier: GPL-2.0-or-later

//! What chains were measured to deliver, from the result folder of a sweep.

use std::path::Path;

use multihop_core::multichannel::estimator::Calibration;

use crate::report::Data;
use crate::scenario::{Checked, Pattern, Topology};
use crate::sweep::{Job, Store};
use crate::{Error, Result};

/// What is looked up: delivery in the units of the flows' rates.
const DELIVERED: &str = "counted_bps";

/// What some sources at the head of a chain deliver, each at one load.
#[derive(Debug)]
pub(super) struct Point {
    pub(super) sources: usize,
    pub(super) hops: usize,
    pub(super) load: f64,
    pub(super) delivered: f64,
}

/// The tree estimator's calibration, from [`points`].
pub(super) fn read(folder: &Path, only: &[String]) -> Result<Calibration> {
    let mut calibration = Calibration::default();
    for Point { sources, hops, load, delivered } in points(folder, only)? {
        calibration.add(sources, hops, load, delivered);
    }
    Ok(calibration)
}

/// Takes a point from each cell that is a basic topology, and has the levels in `only`.
pub(super) fn points(folder: &Path, only: &[String]) -> Result<Vec<Point>> {
    let data = Data::load_with(Store::open(folder, None)?, &[DELIVERED.into()])?;
    let (grid, delivered) = (data.grid(), data.metric(DELIVERED));
    let refuse = |problem: String| Error::Input(format!("{}: {problem}", folder.display()));
    let level = |choice: &String| {
        let (key, label) = choice.split_once('=').unwrap_or((choice, ""));
        let axis = grid.axis(key.trim()).ok_or_else(|| {
            let names: Vec<_> = grid.axes.iter().map(|axis| &*axis.name).collect();
            refuse(format!("--only {choice}: the sweep's axes are {}", names.join(", ")))
        })?;
        let labels: Vec<_> = grid.axes[axis].levels.iter().map(|level| &*level.label).collect();
        let level = labels.iter().position(|known| known.eq_ignore_ascii_case(label.trim()));
        let level = level.ok_or_else(|| {
            refuse(format!("--only {choice}: the levels are {}", labels.join(", ")))
        })?;
        Ok((axis, level))
    };
    let only = only.iter().map(level).collect::<Result<Vec<_>>>()?;

    let (mut points, mut taken) = (Vec::new(), Vec::new());
    for cell in 0..grid.cells.len() {
        let levels = grid.levels(cell);
        if only.iter().any(|&(axis, level)| levels[axis] != level) {
            continue;
        }
        let Some(point @ (sources, hops, load)) =
            basic(&data.store.scenario(Job { cell, run: 1 })?)
        else {
            continue;
        };
        let Some(mean) = delivered.and_then(|metric| data.mean(cell, metric)) else {
            return Err(refuse(format!("{} has no result. Finish the sweep", grid.describe(cell))));
        };
        if let Some((_, other)) = taken.iter().find(|(known, _)| *known == point) {
            let (a, b) = (grid.describe(*other), grid.describe(cell));
            let problem = "are the same topology and load. Choose with --only AXIS=LEVEL";
            return Err(refuse(format!("({a}) and ({b}) {problem}")));
        }
        points.push(Point { sources, hops, load, delivered: mean.value });
        taken.push((point, cell));
    }
    if taken.is_empty() {
        return Err(refuse(
            "no run is of a chain without branches, with one UDP flow from \"leaves\" to \"last\""
                .into(),
        ));
    }
    Ok(points)
}

/// The sources, hops and load per source, if this is a basic topology.
fn basic(Checked { scenario, network, .. }: &Checked) -> Option<(usize, usize, f64)> {
    let (Topology::Chain { hops, sources, branches, .. }, [flow]) =
        (&scenario.topology, &scenario.flows[..])
    else {
        return None;
    };
    let (Pattern::Constant { rate } | Pattern::Poisson { rate } | Pattern::Pareto { rate, .. }) =
        flow.pattern
    else {
        return None;
    };
    let wanted = (0..*sources).map(|source| (source, scenario.topology.nodes() - 1));
    let pairs = network.connections.iter().map(|it| (it.from, it.to));
    (branches.is_empty() && pairs.eq(wanted)).then_some((*sources as usize, *hops as usize, rate.0))
}
