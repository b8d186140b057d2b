// SPDX-License-Identifier: GPL-2.0-or-later

//! The figures in `docs/figures/`: those that the TOML files there describe, and the papers' own.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use super::data::{Found, Results, column};
use super::numbers::written;
use super::{expect_file, files, pages, root, table};
use crate::claims::{Formula, committed};
use crate::input::{Field, Node};
use crate::plot::{Chart, Scale, Series};
use crate::stats::Estimate;

/// The one file in `docs/figures/` that has an entry of this name.
fn file_of(name: &str) -> Found<PathBuf> {
    let heading = format!("[{name}]");
    let mut found = files("docs/figures", "toml");
    found.retain(|file| fs::read_to_string(file).unwrap().lines().any(|line| line == heading));
    match &found[..] {
        [file] => Ok(file.clone()),
        _ => Err(format!("{} files in docs/figures have {heading}", found.len())),
    }
}

/// An entry of such a file, with its values.
struct Curves {
    x_label: String,
    y_label: String,
    /// What a number along the bottom is divided by.
    x_unit: f64,
    is_ratio: bool,
    decimals: usize,
    levels: Vec<String>,
    /// Each with its name, and a value or none for each level.
    curves: Vec<(String, Vec<Option<Estimate>>)>,
}

impl Curves {
    fn read(name: &str, results: &Results) -> Found<Self> {
        let file = file_of(name)?;
        let read = || {
            let document = Node::read(&file)?;
            let keys = ["x", "x_label", "x_unit", "y_label", "ratio", "decimals", "curves"];
            let entry = Field::root(&document).within(name).table(&keys)?;
            let text = |field: Field<'_>| {
                field.text()?.map(str::to_owned).ok_or_else(|| field.missing("\"…\""))
            };
            let formulas = entry.get("curves").entries()?.into_iter();
            let formulas = formulas.map(|(name, field)| Ok((name.to_owned(), text(field)?)));
            let empty = Self {
                x_label: text(entry.get("x_label"))?,
                y_label: text(entry.get("y_label"))?,
                x_unit: entry.get("x_unit").number(1e-12..=1e12)?.unwrap_or(1.0),
                is_ratio: entry.get("ratio").switch()?.unwrap_or(false),
                decimals: entry.get("decimals").count(0..=9)?.unwrap_or(0) as usize,
                levels: Vec::new(),
                curves: Vec::new(),
            };
            crate::Result::Ok((
                empty,
                text(entry.get("x"))?,
                formulas.collect::<crate::Result<Vec<_>>>()?,
            ))
        };
        let (mut own, x, formulas) = read().map_err(|error| error.to_string())?;
        let mut curves = Vec::new();
        for (name, text) in formulas {
            let formula = Formula::parse(&text)?;
            let rows = results.rows(formula.terms().first().ok_or("a curve needs a table")?)?;
            let level = |row| column(row, &x).map(|key| row[key].clone());
            let levels: Option<Vec<_>> = rows.into_iter().map(level).collect();
            let levels = levels.filter(|it| !it.is_empty()).ok_or(format!("{text} has no {x}"))?;
            for level in &levels {
                own.levels.extend((!own.levels.contains(level)).then(|| level.clone()));
            }
            curves.push((name, formula, levels));
        }
        for (name, formula, levels) in curves {
            let value = |level: &String| {
                levels
                    .contains(level)
                    .then(|| results.value(&formula, Some((&x, level))))
                    .transpose()
            };
            own.curves.push((name, own.levels.iter().map(value).collect::<Found<_>>()?));
        }
        Ok(own)
    }

    fn positions(&self) -> Option<Vec<f64>> {
        self.levels.iter().map(|level| Some(level.parse::<f64>().ok()? / self.x_unit)).collect()
    }

    fn chart(self) -> Chart {
        let (x_scale, positions) = match self.positions() {
            Some(positions) => (Scale::Linear, positions),
            None => (
                Scale::Names(self.levels.clone()),
                (0..).map(f64::from).take(self.levels.len()).collect(),
            ),
        };
        let series = |(style, (name, values)): (usize, (String, Vec<Option<Estimate>>))| {
            let points = positions.iter().zip(values).filter_map(|(x, y)| Some((*x, y?)));
            let mut points: Vec<_> = points.collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Series { name, style, points }
        };
        Chart {
            series: self.curves.into_iter().enumerate().map(series).collect(),
            x_label: self.x_label,
            x_scale,
            y_label: self.y_label,
            y_origin: if self.is_ratio { 1.0 } else { 0.0 },
            markers: true,
        }
    }
}

/// An entry as a table, with a row for each position and a column for each curve.
pub(super) fn as_table(name: &str, results: &Results) -> Found<String> {
    let entry = Curves::read(name, results)?;
    let numbers = entry.positions().map(|all| all.iter().map(f64::to_string).collect());
    let row = |(at, label): (usize, String)| {
        let cell =
            |value: Option<_>| value.map(|it| written(it, entry.decimals)).unwrap_or_default();
        [label].into_iter().chain(entry.curves.iter().map(|(_, values)| cell(values[at]))).collect()
    };
    let rows: Vec<_> =
        numbers.unwrap_or(entry.levels.clone()).into_iter().enumerate().map(row).collect();
    let names = entry.curves.iter().map(|(name, _)| name.as_str());
    Ok(table(&Vec::from_iter([entry.x_label.as_str()].into_iter().chain(names)), &rows))
}

#[test]
fn the_figures_are_those_that_the_pages_show_and_the_results_give() {
    let (results, pages) = (Results::read(), pages());
    let links = pages.iter().flat_map(|(_, text)| text.split("](").skip(1));
    let links = links.filter_map(|link| link.trim_start_matches("docs/").strip_prefix("figures/"));
    let shown: BTreeSet<_> = links.filter_map(|link| Some(link.split_once(".svg)")?.0)).collect();
    let of_papers = committed::figures(&root().join("experiments"));
    for name in &shown {
        let svg = of_papers.get(*name).cloned().unwrap_or_else(|| {
            let curves = Curves::read(name, &results);
            curves.unwrap_or_else(|why| panic!("the figure {name}: {why}")).chart().to_svg()
        });
        expect_file(&root().join(format!("docs/figures/{name}.svg")), &svg);
    }
    for file in files("docs/figures", "svg") {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(shown.contains(name), "no page shows {}", file.display());
    }
}
