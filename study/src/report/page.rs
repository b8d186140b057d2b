//! `report.html` for one study.

use std::collections::BTreeMap;

use maud::{Markup, Render, html};
use serde_json::Value as Json;

use super::Data;
use super::figures::{MAX_PANELS, MAX_SERIES, Section};
use super::html::{Html, file_links, gallery, table};
use super::layout::{Panel, series_names, unit_for, with_unit};
use super::plotted::{Plotted, plotted};
use crate::stats::{Estimate, decimals};

const MAX_ROWS: usize = 300;
const MAX_PROBLEMS: usize = 100;

pub(super) fn render(data: &Data, sections: &[Section]) -> String {
    let body = html! {
        (introduction(data))
        (problems(data))
        @for Section { title, note, figures } in sections {
            h2 { (title) }
            p { (note) }
            (gallery(figures, "figures"))
        }
        (numbers(data))
        (settings(data))
    };
    Html(body).into_page(&data.grid().name)
}

fn introduction(data: &Data) -> Markup {
    let grid = data.grid();
    let versions = &grid.versions;
    let cpu: f64 = data.done().map(|(_, usage)| usage.cpu_s).sum();
    let each = match data.store.precision() {
        None => format!("{} for each combination", grid.runs),
        Some(precision) => format!("{} to {} for each combination", grid.runs, precision.max_runs),
    };
    let summary = format!(
        "{} of {} runs, {each}, in {cpu:.0} s of CPU time. multihop {} (commit {}, build {}) on \
         ns-{}.",
        data.done().count(),
        data.expected_runs(),
        versions.multihop,
        versions.commit,
        versions.build,
        versions.ns3
    );
    let other_builds = data.store.other_builds();
    let too_much_to_draw =
        Panel::all(grid).nth(MAX_PANELS).is_some() || series_names(grid).len() > MAX_SERIES;
    html! {
        p { (summary) }
        @if let Some(precision) = data.store.precision() {
            p.warning[data.narrow_cells() < grid.cells.len()] {
                (data.narrow_cells()) " of " (grid.cells.len()) " combinations have "
                (precision.describe()) ", as the study asks."
            }
        }
        (file_links(&["results.csv", "summary.csv", "usage.csv"]))
        @if !other_builds.is_empty() {
            p.warning {
                "The folder also has results of build " (other_builds.join(", ")) ". "
                "They are left out."
            }
        }
        @if too_much_to_draw {
            p.warning {
                "Only the first " (MAX_PANELS) " figures of each kind, and " (MAX_SERIES)
                " curves in each, are drawn. summary.csv has every combination."
            }
        }
    }
}

/// The runs that have no result, if there are any.
pub fn problems(data: &Data) -> Html {
    if data.problems.is_empty() {
        return Html::default();
    }
    let count = |state| data.problems.iter().filter(|problem| problem.state == state).count();
    let counts = ["failed", "damaged", "missing"].map(|state| format!("{} {state}", count(state)));
    let mut listed: Vec<_> = data.problems.iter().collect();
    listed.sort_by_key(|problem| problem.detail.is_empty());
    let rows = listed.into_iter().take(MAX_PROBLEMS).map(|problem| {
        let run = data.grid().describe_job(problem.job);
        vec![run.render(), problem.state.render(), html! { pre { (problem.detail) } }]
    });
    Html(html! {
        p.warning {
            "Runs without a result: " (counts.join(", ")) ". "
            "The figures leave them out. Repeat the sweep to compute them."
        }
        (table(&["Run", "State", "Detail"], 0..0, rows))
        @if data.problems.len() > MAX_PROBLEMS {
            p { "And " (data.problems.len() - MAX_PROBLEMS) " more." }
        }
    })
}

fn plus_minus(estimate: Option<Estimate>) -> Markup {
    let Some(Estimate { value, interval, .. }) = estimate else { return "–".render() };
    let places = decimals(value, 4);
    let half =
        interval.map(|(_, high)| format!(" ± {:.places$}", high - value)).unwrap_or_default();
    html! { span.whole { (format!("{value:.places$}{half}")) } }
}

fn numbers(data: &Data) -> Markup {
    let grid = data.grid();
    let cells = 0..grid.cells.len().min(MAX_ROWS);
    let columns = plotted(data).into_iter().filter_map(|Plotted { key, name, base_unit }| {
        let metric = data.metric(key)?;
        let means = cells.clone().filter_map(|cell| data.mean(cell, metric));
        let (factor, unit) = unit_for(base_unit, means.map(|mean| mean.value).fold(0.0, f64::max));
        Some((metric, factor, with_unit(name, unit)))
    });
    let columns: Vec<_> = columns.collect();
    let versus = grid
        .view
        .compare
        .map(|_| format!("Throughput / {}", series_names(grid)[grid.view.baseline]));
    let mut heading: Vec<_> =
        grid.axes.iter().map(|axis| axis.name.as_str()).chain(["Runs"]).collect();
    heading.extend(columns.iter().map(|(.., title)| title.as_str()).chain(versus.as_deref()));

    let rows = cells.clone().map(|cell| {
        let levels = grid.axes.iter().zip(grid.levels(cell));
        let mut row: Vec<_> = levels.map(|(axis, at)| axis.levels[at].label.render()).collect();
        let runs = data.throughput(cell).map_or(0, |mean| mean.runs);
        row.push(runs.render());
        for (metric, factor, _) in &columns {
            row.push(plus_minus(data.mean(cell, *metric).map(|mean| mean.scaled(*factor))));
        }
        row.extend(versus.as_ref().map(|_| plus_minus(data.throughput_ratio(cell))));
        row
    });
    html! {
        h2 { "Numbers" }
        (table(&heading, grid.axes.len()..heading.len(), rows))
        @if grid.cells.len() > MAX_ROWS {
            p { "These are the first " (MAX_ROWS) ". summary.csv has them all." }
        }
    }
}

/// Each setting with the values that it takes in the study.
fn settings(data: &Data) -> Markup {
    const MAX_VALUES: usize = 12;
    let mut order = Vec::new();
    let mut values = BTreeMap::<String, Vec<String>>::new();
    for cell in &data.grid().cells {
        let scenario = serde_json::from_str(cell.scenario.get()).unwrap_or_default();
        flatten("", &scenario, &mut |path, value| {
            if !values.contains_key(path) {
                order.push(path.to_owned());
            }
            let seen = values.entry(path.to_owned()).or_default();
            if seen.len() <= MAX_VALUES && !seen.contains(&value) {
                seen.push(value);
            }
        });
    }
    // A key that only later cells have joins the others of its table.
    let tables: Vec<_> =
        order.iter().map(|path| path.split('.').next().map(str::to_owned)).collect();
    order.sort_by_key(|path| tables.iter().position(|it| it.as_deref() == path.split('.').next()));
    let rows = order.iter().filter(|path| *path != "run").take(MAX_ROWS).map(|path| {
        let seen = &values[path];
        let more = if seen.len() > MAX_VALUES { ", …" } else { "" };
        let text = seen[..seen.len().min(MAX_VALUES)].join(", ") + more;
        vec![path.render(), html! { @if seen.len() > 1 { b { (text) } } @else { (text) } }]
    });
    html! {
        h2 { "Settings" }
        p { "Every setting in force, defaults included. Those in bold vary." }
        (table(&["Key", "Values"], 0..0, rows))
    }
}

/// Calls `found` with each value in a scenario, and its dotted path.
fn flatten(path: &str, value: &Json, found: &mut dyn FnMut(&str, String)) {
    let join = |key: &dyn std::fmt::Display| {
        if path.is_empty() { key.to_string() } else { format!("{path}.{key}") }
    };
    match value {
        Json::Object(entries) => {
            entries.iter().for_each(|(key, it)| flatten(&join(key), it, found))
        }
        Json::Array(items) if items.iter().all(Json::is_object) => {
            items.iter().enumerate().for_each(|(at, item)| flatten(&join(&at), item, found));
        }
        Json::Array(items) if items.len() > 12 => found(path, format!("{} items", items.len())),
        Json::String(text) => found(path, text.clone()),
        Json::Null => found(path, "not set".into()),
        other => found(path, other.to_string()),
    }
}
