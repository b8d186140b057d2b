// SPDX-License-Identifier: GPL-2.0-or-later

//! What a paper states, drawn beside what we measure.

use super::Assessment;
use super::assessment::Lead;
use super::judge::MEAN_WITHIN;
use super::rubric::{Curve, PaperFigure};
use super::tables::shown;
use crate::escape::slug;
use crate::plot::{Chart, IntervalChart, IntervalRow, Scale, Series};
use crate::report::Figure;
use crate::stats::Estimate;

/// A figure for each headline that has a measured value.
pub(super) fn headlines(paper: &Assessment<'_>) -> Vec<Figure> {
    let figure = |(at, lead): (usize, &Lead<'_>)| {
        Some(Figure {
            file: format!("headline-{}.svg", at + 1),
            caption: format!("{} ({})", lead.claim.id, lead.claim.place).replace(" ()", ""),
            svg: headline_chart(lead)?.to_svg(),
        })
    };
    paper.leads.iter().enumerate().filter_map(figure).collect()
}

fn headline_chart(Lead { label, claim, cases }: &Lead<'_>) -> Option<IntervalChart> {
    let mut rows = Vec::new();
    for (case, ruling) in cases {
        let name = match (*case, ruling.phys.len(), ruling.phys.contains("fast")) {
            ("", 1, true) => "Ours, on the fast radio",
            ("", 1, false) => "Ours, on ns-3's PHY",
            ("", ..) => "Ours",
            (case, ..) => case,
        };
        let remark = ruling.judgement.verdict.name().into();
        rows.extend(shown(ruling).map(|value| IntervalRow { name: name.into(), value, remark }));
    }
    let mut rulings = cases.iter().map(|(_, ruling)| ruling);
    let (mark, mark_name, axis) = match rulings.clone().any(|ruling| ruling.ratio.is_some()) {
        true => (1.0, "A tie".into(), "Ratio of the two sides, where it is weakest".into()),
        false => {
            let axis = if claim.unit == "x" { "Ratio" } else { &claim.unit };
            (claim.stated.parse().ok()?, format!("Stated: {}", claim.stated), axis.into())
        }
    };
    let margin = rulings.find_map(|ruling| ruling.scale).unwrap_or(0.0) * MEAN_WITHIN;
    let title = (*label).to_owned();
    (!rows.is_empty()).then_some(IntervalChart { title, axis, mark, mark_name, margin, rows })
}

/// The paper's curves, each with ours in the same colour.
pub(super) fn curves(paper: &Assessment<'_>) -> Vec<Figure> {
    let figure = |(at, figure): (usize, &PaperFigure)| Figure {
        file: format!("{}-{}.svg", at + 1, slug(&figure.title)),
        caption: figure.title.clone(),
        svg: curve_chart(paper, figure).to_svg(),
    };
    paper.rubric.figures.iter().enumerate().map(figure).collect()
}

fn curve_chart(paper: &Assessment<'_>, figure: &PaperFigure) -> Chart {
    let mut names = Vec::new();
    for (_, position) in figure.curves.iter().flat_map(|curve| &curve.points) {
        names.extend((!names.contains(position)).then(|| position.clone()));
    }
    let number = |position: &String| position.parse().ok().filter(|x: &f64| x.is_finite());
    let is_numeric = names.iter().all(|position| number(position).is_some());
    let x_of = |position: &String| match is_numeric {
        true => number(position),
        false => names.iter().position(|name| name == position).map(|at| at as f64),
    };
    let both = |(style, Curve { name, points }): (usize, &Curve)| {
        let claims = points.iter().filter_map(|(id, at)| Some((x_of(at)?, paper.find(id)?)));
        let mut claims: Vec<_> = claims.collect();
        claims.sort_by(|a, b| a.0.total_cmp(&b.0));
        let stated = claims
            .iter()
            .filter_map(|(x, (claim, _))| Some((*x, Estimate::exact(claim.stated.parse().ok()?))));
        let ours = claims.iter().filter_map(|(x, (_, it))| Some((*x, it.judgement.measured?)));
        let [stated, ours] = [stated.collect(), ours.collect()].map(|points| Series {
            name: name.clone(),
            style,
            points,
        });
        [stated.into_stated(), ours.into_ours()]
    };
    let series = figure.curves.iter().enumerate().flat_map(both).collect();
    Chart {
        x_label: figure.x_label.clone(),
        x_scale: if is_numeric { Scale::Linear } else { Scale::Names(names) },
        y_label: figure.y_label.clone(),
        y_origin: 0.0,
        markers: true,
        series,
    }
}
