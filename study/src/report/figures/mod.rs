//! Which figures a report has, and in what order.

mod distributions;
mod drawing;
mod means;
mod over_time;

pub use drawing::Figure;
pub(super) use drawing::{MAX_PANELS, MAX_SERIES};

use super::Data;
use super::layout::{HorizontalAxis, Panel, labels, series_names};
use crate::plot::topology_map;
use crate::sweep::Job;

/// Figures of one kind.
#[derive(Debug)]
pub(super) struct Section {
    pub(super) title: &'static str,
    pub(super) note: String,
    pub(super) figures: Vec<Figure>,
}

/// The figures of the study's own metrics, or else of throughput.
pub fn headline(data: &Data) -> Vec<Figure> {
    let by_metric = means::by_metric(data).take(data.own_details().count().max(1)).flatten();
    by_metric.chain(means::by_ring(data, 0, "")).collect()
}

pub(super) fn sections(data: &Data) -> Vec<Section> {
    let grid = data.grid();
    // Figures that have no room for the horizontal axis show its last level.
    let positions = HorizontalAxis::of(grid).positions;
    let (last, _) = positions[positions.len() - 1];
    let at_last =
        grid.view.x.map(|at| format!("{} = {}", grid.axes[at].name, labels(grid, Some(at))[last]));
    let at_last = at_last.unwrap_or_default();
    let baseline = &series_names(grid)[grid.view.baseline];

    let sections = [
        Section {
            title: "Means",
            note: "Each point is the mean of the runs, and its bar the 95% interval.".into(),
            figures: means::by_ring(data, last, &at_last)
                .into_iter()
                .chain(means::by_metric(data).flatten())
                .collect(),
        },
        Section {
            title: "Paired ratios",
            note: format!(
                "Mean throughput over that of {baseline}. Runs of one number have the same \
                 topology and arrivals, and the 95% interval takes them as pairs."
            ),
            figures: means::ratios(data),
        },
        Section {
            title: "Over time",
            note: "The mean of the runs, warm-up included.".into(),
            figures: over_time::figures(data, last, &at_last),
        },
        Section {
            title: "Distributions",
            note: "Delay is over packets, with each run weighing the same.".into(),
            figures: distributions::figures(data, last, &at_last),
        },
        Section {
            title: "Topology",
            note: String::new(),
            figures: topology(data, last).into_iter().collect(),
        },
    ];
    sections.into_iter().filter(|section| !section.figures.is_empty()).collect()
}

fn topology(data: &Data, x: usize) -> Option<Figure> {
    let job = Job { cell: Panel::all(data.grid()).next()?.cell(x, 0), run: 1 };
    let network = data.store.scenario(job).ok()?.network;
    let caption = data.grid().describe_job(job);
    Some(Figure { file: "topology.svg".into(), caption, svg: topology_map(&network) })
}
