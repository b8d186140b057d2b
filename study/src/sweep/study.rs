//! The study file: a scenario, and what to vary in it.

use std::path::Path;

use super::Precision;
use super::grid::{Axis, NamedMetric, View};
use crate::input::units::{Bytes, Time};
use crate::input::{Field, Node, Table, Value};
use crate::report::Detail;
use crate::run::Limits;
use crate::{Result, scenario};

/// The most combinations of settings in a study.
pub const MAX_CELLS: usize = 100_000;
/// The most runs in a study, over all combinations.
pub const MAX_RUNS: usize = 1_000_000;

const MAX_METRICS: usize = 32;
const KEYS: &[&str] = &[
    "name",
    "scenario",
    "runs",
    "precision",
    "set",
    "vary",
    "variants",
    "report",
    "limits",
    "sizes",
];

/// How much of a paper's experiments to run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Size {
    /// A first look: under five minutes a paper on two cores
    Quick,
    /// The study as it is written: at most about an hour a paper
    Standard,
    /// The paper's own scale, for a cluster
    Paper,
}

impl Size {
    /// Its name in files and flags.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Standard => "standard",
            Self::Paper => "paper",
        }
    }
}

/// Dotted paths and their new values.
pub(super) type Changes = Vec<(String, Node)>;

/// One dimension of a study, and what each of its levels does to the scenario.
#[derive(Debug, Clone)]
pub(super) struct Dimension {
    pub(super) axis: Axis,
    pub(super) changes: Vec<Changes>,
}

/// A study whose own keys are checked. Its scenarios are checked when it becomes a grid.
#[derive(Debug, Clone)]
pub struct Study {
    pub(super) name: String,
    pub(super) base: Node,
    /// How often each combination is run. With a precision, these are its first runs.
    pub runs: u32,
    /// When to stop adding runs, if any are added.
    pub precision: Option<Precision>,
    /// Whether a scenario without an `interval` gets one.
    pub(super) records_series: bool,
    pub(super) dimensions: Vec<Dimension>,
    pub(super) view: View,
    /// What each run may use.
    pub limits: Limits,
}

impl Study {
    /// Reads a study file, at one of its sizes.
    pub fn read(path: &Path, size: Size) -> Result<Self> {
        let document = Node::read(path)?;
        if document.get("scenario").is_none() && document.get("topology").is_some() {
            return Err(document.origin.error(
                "this is a scenario, not a study. Use multihop run, or name it in a study's \
                 scenario key",
            ));
        }
        let root = Field::root(&document).table(KEYS)?;
        let sizes = root.get("sizes").table(&["quick", "paper"])?;
        let mut layers = vec![root.clone()];
        for other in [Size::Quick, Size::Paper] {
            let layer = sizes.get(other.name()).table(&["runs", "precision", "set", "vary"])?;
            layers.extend((other == size).then_some(layer));
        }

        let mut base = read_scenario(&root.get("scenario"))?;
        let (mut runs, mut precision) = (root.get("runs"), None);
        let mut dimensions = Vec::<Dimension>::new();
        for layer in &layers {
            // A size that gives its runs has just those, unless it gives a precision too.
            if layer.get("runs").count(1..=MAX_RUNS as u32)?.is_some() {
                (runs, precision) = (layer.get("runs"), None);
            }
            precision = Some(layer.get("precision")).filter(|it| it.node().is_some()).or(precision);
            for (path, node) in changes(&layer.get("set"))? {
                base.set(&path, node)?;
            }
            for (path, field) in leaves(&layer.get("vary"))? {
                let dimension = read_values(path, &field)?;
                let name = &dimension.axis.name;
                match dimensions.iter_mut().find(|known| known.axis.name == *name) {
                    Some(known) => *known = dimension,
                    None => dimensions.push(dimension),
                }
            }
        }
        for (name, field) in root.get("variants").entries()? {
            if name.eq_ignore_ascii_case("run") || dimensions.iter().any(|it| it.axis.name == name)
            {
                return Err(field.error("has the name of another column. Give it one of its own"));
            }
            dimensions.push(read_variants(name, &field)?);
        }

        let axes: Vec<_> = dimensions.iter().map(|dimension| &dimension.axis).collect();
        let view = read_view(&root.get("report"), &axes)?;
        let (runs, precision) = read_runs(&runs, precision.as_ref(), &view)?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = root.get("name").text()?.unwrap_or(&stem).to_owned();
        let limits = read_limits(&root)?;
        let study =
            Self { name, base, runs, precision, records_series: false, dimensions, view, limits };

        let sizes = study.dimensions.iter().map(|dimension| dimension.changes.len());
        let (cells, runs) = (sizes.fold(1, usize::saturating_mul), study.most_runs());
        if cells > MAX_CELLS || cells * runs as usize > MAX_RUNS {
            return Err(root.get("vary").error(format_args!(
                "makes {cells} combinations of {runs} runs each. The limits are {MAX_CELLS} \
                 combinations and {MAX_RUNS} runs, so split the study"
            )));
        }
        Ok(study)
    }

    /// The most runs that a combination can get.
    pub(super) fn most_runs(&self) -> u32 {
        self.precision.as_ref().map_or(self.runs, |precision| precision.max_runs)
    }

    /// The same study, in which every run records its throughput over time.
    pub(crate) fn with_series(self) -> Self {
        Self { records_series: true, ..self }
    }
}

fn read_runs(
    runs: &Field<'_>,
    precision: Option<&Field<'_>>,
    view: &View,
) -> Result<(u32, Option<Precision>)> {
    let given = runs.count(1..=MAX_RUNS as u32)?;
    let Some(precision) = precision else { return Ok((given.unwrap_or(1), None)) };
    let first = given.unwrap_or(Precision::DEFAULT_FIRST_RUNS);
    if first < Precision::MIN_FIRST_RUNS {
        return Err(runs.must_be(format_args!(
            "at least {} under a precision, since fewer may agree by chance",
            Precision::MIN_FIRST_RUNS
        )));
    }
    Ok((first, Some(Precision::read(precision, first, view.compare.is_some())?)))
}

fn read_scenario(field: &Field<'_>) -> Result<Node> {
    match field.node() {
        None => Err(field.missing("\"chain.toml\"")),
        Some(node @ Node { value: Value::Table(_), .. }) => Ok(node.clone()),
        Some(node) => scenario::read(&node.origin.resolve(field.text()?.unwrap_or_default()))
            .map_err(|error| field.unusable(error)),
    }
}

/// The values in a table by their dotted paths, whether or not the keys were quoted.
fn leaves<'a>(field: &Field<'a>) -> Result<Vec<(String, Field<'a>)>> {
    let mut found = Vec::new();
    for (key, field) in field.entries()? {
        if key.eq_ignore_ascii_case("run") {
            return Err(field.error("is the study's to choose. Say how many there are with runs"));
        }
        match field.node().map(|node| &node.value) {
            Some(Value::Table(_)) => {
                let within = leaves(&field)?.into_iter();
                found.extend(within.map(|(path, field)| (format!("{key}.{path}"), field)));
            }
            _ => found.push((key.to_owned(), field)),
        }
    }
    Ok(found)
}

fn changes(field: &Field<'_>) -> Result<Changes> {
    let nodes = leaves(field)?.into_iter();
    Ok(nodes.filter_map(|(path, field)| Some((path, field.node()?.clone()))).collect())
}

fn read_values(path: String, field: &Field<'_>) -> Result<Dimension> {
    let path = path.to_ascii_lowercase();
    let items = field.list(MAX_CELLS)?.unwrap_or_default();
    let nodes: Vec<_> = items.iter().filter_map(Field::node).collect();
    let labels = nodes.iter().map(|node| label(&node.value)).collect();
    let axis = Axis::new(&path, labels).map_err(|problem| field.error(problem))?;
    let changes = nodes.into_iter().map(|node| vec![(path.clone(), node.clone())]).collect();
    Ok(Dimension { axis, changes })
}

fn read_variants(name: &str, field: &Field<'_>) -> Result<Dimension> {
    let variants = field.entries()?;
    let is_table =
        |field: &Field<'_>| matches!(field.node().map(|it| &it.value), Some(Value::Table(_)));
    if let Some((_, field)) = variants.iter().find(|(_, field)| !is_table(field)) {
        return Err(field.error(
            "is not a variant. Head each with its column and its name, as in [variants.mac.SMHP]",
        ));
    }
    let labels = variants.iter().map(|(label, _)| (*label).to_owned()).collect();
    let axis = Axis::new(name, labels).map_err(|problem| field.error(problem))?;
    let changes = variants.iter().map(|(_, field)| changes(field)).collect::<Result<_>>()?;
    Ok(Dimension { axis, changes })
}

/// A value as a table's cell shows it.
fn label(value: &Value) -> String {
    let join = |parts: Vec<String>| parts.join(" ");
    match value {
        Value::Text(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        Value::List(items) => {
            format!("[{}]", join(items.iter().map(|it| label(&it.value)).collect()))
        }
        Value::Table(entries) => {
            join(entries.iter().map(|(key, it)| format!("{key}={}", label(&it.value))).collect())
        }
        Value::Bool(_) | Value::Integer(_) => value.to_string(),
    }
}

fn read_view(field: &Field<'_>, axes: &[&Axis]) -> Result<View> {
    let table = field.table(&["x", "x_label", "compare", "baseline", "metrics"])?;
    let choose = |key, names: Vec<&str>| {
        let field = table.get(key);
        let Some(given) = field.node().map(|node| label(&node.value)) else { return Ok(None) };
        let found = names.iter().position(|name| name.eq_ignore_ascii_case(&given));
        found.map(Some).ok_or_else(|| field.must_be(format_args!("one of: {}", names.join(", "))))
    };
    let names = || axes.iter().map(|axis| axis.name.as_str()).collect();
    let (x, compare) = (choose("x", names())?, choose("compare", names())?);
    if x.is_some() && x == compare {
        return Err(table.get("compare").must_be("another key than report.x"));
    }
    let first = |taken: Option<usize>, numeric: Option<bool>| {
        let suits = |axis: &Axis| numeric.is_none_or(|numeric| axis.is_numeric() == numeric);
        (0..axes.len()).find(|&at| Some(at) != taken && suits(axes[at]))
    };
    // Numbers go along the bottom, and named things are compared.
    let x = x.or_else(|| first(compare, Some(true)));
    let compare = compare.or_else(|| first(x, Some(false))).or_else(|| first(x, None));
    let x = x.or_else(|| first(compare, None));

    let levels = compare.iter().flat_map(|&at| &axes[at].levels);
    let baseline = choose("baseline", levels.map(|level| level.label.as_str()).collect())?;
    let x_label = table.get("x_label").text()?.map(str::to_owned);
    let metrics = read_metrics(&table.get("metrics"))?;
    Ok(View { x, x_label, compare, baseline: baseline.unwrap_or(0), metrics })
}

fn read_metrics(field: &Field<'_>) -> Result<Vec<NamedMetric>> {
    let mut metrics = Vec::<NamedMetric>::new();
    for (key, field) in leaves(field)? {
        let key = key.to_ascii_lowercase();
        if Detail::find(&key).is_none() || metrics.iter().any(|known| known.key == key) {
            let known = Detail::patterns().collect::<Vec<_>>().join(", ");
            return Err(field.error(format_args!("is not a further metric. Those are {known}")));
        } else if metrics.len() == MAX_METRICS {
            return Err(field.error(format_args!("is one more than the limit of {MAX_METRICS}")));
        }
        metrics.push(NamedMetric { key, name: field.text()?.unwrap_or_default().into() });
    }
    Ok(metrics)
}

fn read_limits(root: &Table<'_>) -> Result<Limits> {
    let table = root.get("limits").table(&["time", "memory"])?;
    let time = table.get("time").quantity(Limits::TIME)?.unwrap_or(Time::secs(6 * 3600));
    let memory = table.get("memory").quantity(Limits::MEMORY)?.unwrap_or(Bytes(8e9));
    Ok(Limits::new(time, memory))
}
