//! From a result folder to tables, figures and a page.

mod data;
mod details;
mod figures;
pub(crate) mod html;
mod layout;
mod metrics;
mod page;
mod plotted;
mod series;
mod settling;
pub(crate) mod tables;

pub use data::{Data, Problem};
pub use details::Detail;
pub use figures::{Figure, headline};
pub(crate) use metrics::metric_value;
pub use metrics::{METRICS, Metric};
pub use page::problems;
pub use tables::throughput_table;

use crate::Result;
use crate::files::write_atomically;

/// Writes `results.csv`, `summary.csv`, `usage.csv`, `figures/` and `report.html` into the folder.
pub fn write(data: &Data) -> Result<()> {
    let folder = data.store.folder();
    write_atomically(&folder.join("results.csv"), &tables::results(&[data], false))?;
    write_atomically(&folder.join("summary.csv"), &tables::summary(data))?;
    write_atomically(&folder.join("usage.csv"), &tables::usage(data))?;
    let sections = figures::sections(data);
    for figure in sections.iter().flat_map(|section| &section.figures) {
        write_atomically(&folder.join("figures").join(&figure.file), figure.svg.as_bytes())?;
    }
    write_atomically(&folder.join("report.html"), page::render(data, &sections).as_bytes())
}
