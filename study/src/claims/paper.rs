//! A paper's folder under `experiments/`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::rubric::Grounds;
use super::{Formula, Rubric};
use crate::input::{Field, Node, Origin, read_rows, suggestion};
use crate::{Error, Result};

const COLUMNS: [&str; 10] =
    ["id", "where", "what", "stated", "unit", "at", "formula", "note", "basis", "out_of"];
const KEYS: &[&str] = &["title", "studies", "transient", "headlines", "figures"];

/// One thing that a paper states, and how we measure it.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    /// Its name.
    pub id: String,
    /// Its section, figure or table.
    pub place: String,
    /// What is stated, and under what set-up.
    pub what: String,
    /// The number as printed, or the ordering in words.
    pub stated: String,
    /// The unit of that number.
    pub unit: String,
    /// The points at which the formula is tried.
    pub at: String,
    /// What measures it; empty if nothing can.
    pub formula: String,
    /// What a reader should know.
    pub note: String,
    /// Its line in the file.
    #[serde(skip)]
    pub line: usize,
}

/// A paper's claims, and the names of its studies.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Paper {
    /// The name of its folder.
    pub name: String,
    /// How to cite it.
    pub title: String,
    /// Its study files, without `.toml`.
    pub studies: Vec<String>,
    /// Its claims.
    pub claims: Vec<Claim>,
}

impl Paper {
    /// The names of the papers in `experiments`, or just `wanted` if it is one of them.
    pub fn names(experiments: &Path, wanted: Option<&str>) -> Result<Vec<String>> {
        let entries = fs::read_dir(experiments)
            .map_err(|cause| Error::bad_path("read", experiments, cause))?;
        let folders = entries.flatten().filter(|entry| entry.path().join("paper.toml").is_file());
        let mut names: Vec<_> =
            folders.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.sort();
        let known: Vec<_> = names.iter().map(String::as_str).collect();
        match (
            wanted,
            known.iter().find(|name| wanted.is_some_and(|it| it.eq_ignore_ascii_case(name))),
        ) {
            (_, Some(name)) => Ok(vec![(*name).to_owned()]),
            (None, _) if names.is_empty() => Err(Error::Input(format!(
                "{} holds no folder with a paper.toml",
                experiments.display()
            ))),
            (None, _) => Ok(names),
            (Some(wanted), None) => {
                let hint = suggestion(wanted, &known).map(|name| format!(" Did you mean {name}?"));
                let (hint, known) = (hint.unwrap_or_default(), known.join(", "));
                Err(Error::Input(format!("there is no paper {wanted:?}.{hint} There are: {known}")))
            }
        }
    }

    /// Reads `paper.toml` and `claims.csv` in `experiments/name`.
    pub fn read(experiments: &Path, name: &str) -> Result<Self> {
        Self::read_with_rubric(experiments, name).map(|(paper, _)| paper)
    }

    /// The same, with what those files say of how to weigh and show the claims.
    pub fn read_with_rubric(experiments: &Path, name: &str) -> Result<(Self, Rubric)> {
        let folder = experiments.join(name);
        let document = Node::read(&folder.join("paper.toml"))?;
        let root = Field::root(&document).table(KEYS)?;
        let title = root.get("title").text()?.unwrap_or(name).to_owned();
        let study = |field: &Field<'_>| {
            let name = field.text()?.filter(|name| is_plain_name(name));
            name.map(str::to_owned).ok_or_else(|| {
                field.must_be("a file's name without .toml, in letters, digits and -")
            })
        };
        let studies = root.get("studies").list(1_000)?.unwrap_or_default();
        let studies = studies.iter().map(study).collect::<Result<Vec<_>>>()?;
        if !is_plain_name(name) {
            return Err(document.origin.error("the folder's name must be letters, digits and -"));
        }
        let (claims, grounds) = read_claims(&folder.join("claims.csv"))?;
        let rubric = Rubric { grounds, ..Rubric::read(&root, &studies, &claims)? };
        Ok((Self { name: name.into(), title, studies, claims }, rubric))
    }

    /// The metrics of one of its studies that its formulas name.
    pub fn metrics(&self, study: &str) -> Vec<String> {
        self.metrics_under(&Rubric::default(), study)
    }

    /// The same, with those that the formulas of its rubric name.
    pub fn metrics_under(&self, rubric: &Rubric, study: &str) -> Vec<String> {
        let texts = self.claims.iter().map(|claim| claim.formula.as_str()).chain(rubric.formulas());
        let terms = texts.filter_map(|text| Formula::parse(text).ok()).flat_map(|it| it.terms);
        terms.filter(|term| term.source == study).map(|term| term.path).collect()
    }

    /// The result folder of one of its studies, within that of a reproduction.
    pub fn study_folder(&self, study: &str) -> PathBuf {
        Path::new(&self.name).join(study)
    }
}

pub(super) fn is_plain_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
}

/// A number with a decimal comma as one with a point. `1,250` could be either, and is left alone.
fn with_decimal_point(cell: String) -> String {
    let pointed = cell.replacen(',', ".", 1);
    let is_decimal = |(whole, part): (&str, &str)| part.len() != 3 || matches!(whole, "0" | "-0");
    let is_number = cell.split_once(',').is_some_and(is_decimal) && pointed.parse::<f64>().is_ok();
    if is_number { pointed } else { cell }
}

fn read_claims(path: &Path) -> Result<(Vec<Claim>, BTreeMap<String, Grounds>)> {
    let at = |line| Origin::File(path.into(), line);
    let Some((mut heading, rows)) = read_rows(path, &["id", "stated", "formula"])? else {
        return Err(at(None).error(format_args!("no heading found. It is: {}", COLUMNS.join(","))));
    };
    heading.cells.iter_mut().for_each(|cell| *cell = cell.replace([' ', '-'], "_"));
    if let Some(unknown) = heading.cells.iter().find(|cell| !COLUMNS.contains(&cell.as_str())) {
        let known = COLUMNS.join(", ");
        return Err(at(Some(heading.line))
            .error(format_args!("{unknown:?} is not one of the columns {known}")));
    }
    let mut grounds = BTreeMap::new();
    let claims = rows.into_iter().map(|row| {
        let [id, place, what, stated, unit, point, formula, note, basis, out_of] =
            COLUMNS.map(|name| {
                let column = heading.cells.iter().position(|cell| cell == name);
                column.and_then(|column| row.cells.get(column)).cloned().unwrap_or_default()
            });
        let [stated, out_of] = [stated, out_of].map(with_decimal_point);
        let own = Grounds::read(&basis, &out_of);
        if row.cells.len() > heading.cells.len() {
            return Err(
                at(Some(row.line)).error("too many cells. Put quotes around one that has a comma")
            );
        } else if id.is_empty() || grounds.contains_key(&id) {
            return Err(at(Some(row.line)).error("each claim needs an id of its own"));
        }
        grounds.insert(id.clone(), own.map_err(|why| at(Some(row.line)).error(why))?);
        Ok(Claim { id, place, what, stated, unit, at: point, formula, note, line: row.line })
    });
    Ok((claims.collect::<Result<_>>()?, grounds))
}
