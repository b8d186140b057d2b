//! A paper's folder under `experiments/`, and the record of a reproduction.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Formula;
use crate::files::{FORMAT, Unreadable, read_json, write_atomically};
use crate::input::{Field, Node, Origin, read_rows, suggestion};
use crate::{Error, Result};

const COLUMNS: [&str; 8] = ["id", "where", "what", "stated", "unit", "at", "formula", "note"];
const RECORD_FILE: &str = "reproduce.json";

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
        let folder = experiments.join(name);
        let document = Node::read(&folder.join("paper.toml"))?;
        let root = Field::root(&document).table(&["title", "studies"])?;
        let title = root.get("title").text()?.unwrap_or(name).to_owned();
        let study = |field: &Field<'_>| {
            let name = field.text()?.filter(|name| is_plain_name(name));
            name.map(str::to_owned).ok_or_else(|| {
                field.must_be("a file's name without .toml, in letters, digits and -")
            })
        };
        let studies = root.get("studies").list(1_000)?.unwrap_or_default();
        let studies = studies.iter().map(study).collect::<Result<_>>()?;
        if !is_plain_name(name) {
            return Err(document.origin.error("the folder's name must be letters, digits and -"));
        }
        Ok(Self {
            name: name.into(),
            title,
            studies,
            claims: read_claims(&folder.join("claims.csv"))?,
        })
    }

    /// The metrics of one of its studies that its formulas name.
    pub fn metrics(&self, study: &str) -> Vec<String> {
        let formulas = self.claims.iter().filter_map(|claim| Formula::parse(&claim.formula).ok());
        let terms = formulas.flat_map(|formula| formula.terms).filter(|term| term.source == study);
        terms.map(|term| term.path).collect()
    }

    /// The result folder of one of its studies, within that of a reproduction.
    pub fn study_folder(&self, study: &str) -> PathBuf {
        Path::new(&self.name).join(study)
    }
}

fn is_plain_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
}

fn read_claims(path: &Path) -> Result<Vec<Claim>> {
    let at = |line| Origin::File(path.into(), line);
    let Some((heading, rows)) = read_rows(path, &["id", "stated", "formula"])? else {
        return Err(at(None).error(format_args!("no heading found. It is: {}", COLUMNS.join(","))));
    };
    if let Some(unknown) = heading.cells.iter().find(|cell| !COLUMNS.contains(&cell.as_str())) {
        let known = COLUMNS.join(", ");
        return Err(at(Some(heading.line))
            .error(format_args!("{unknown:?} is not one of the columns {known}")));
    }
    let mut seen = HashSet::new();
    let claims = rows.into_iter().map(|row| {
        let [id, place, what, stated, unit, point, formula, note] = COLUMNS.map(|name| {
            let column = heading.cells.iter().position(|cell| cell == name);
            column.and_then(|column| row.cells.get(column)).cloned().unwrap_or_default()
        });
        if row.cells.len() > heading.cells.len() {
            return Err(
                at(Some(row.line)).error("too many cells. Put quotes around one that has a comma")
            );
        } else if id.is_empty() || !seen.insert(id.clone()) {
            return Err(at(Some(row.line)).error("each claim needs an id of its own"));
        }
        Ok(Claim { id, place, what, stated, unit, at: point, formula, note, line: row.line })
    });
    claims.collect()
}

/// What `multihop reproduce` has put in a folder, so that it can be judged again without
/// `experiments/`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reproduction {
    format: u32,
    /// Each paper, and the size at which it was last run.
    pub papers: Vec<(Paper, String)>,
}

impl Reproduction {
    /// The record in `folder`, if there is one.
    pub fn open(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(RECORD_FILE);
        let names_are_plain = |record: &Self| {
            record.papers.iter().all(|(paper, _)| {
                is_plain_name(&paper.name) && paper.studies.iter().all(|it| is_plain_name(it))
            })
        };
        match read_json::<Self>(&path) {
            Ok(record) if record.as_ref().is_none_or(names_are_plain) => Ok(record),
            Err(Unreadable::Newer(error)) => Err(error),
            _ => Err(Error::Input(format!(
                "{} is damaged. Delete it and repeat multihop reproduce, which keeps every result",
                path.display()
            ))),
        }
    }

    /// Adds `papers` to the record in `folder`, in place of any of the same name.
    pub fn record(folder: &Path, papers: Vec<Paper>, size: &str) -> Result<Self> {
        let mut record = Self::open(folder)?.unwrap_or(Self { format: FORMAT, papers: Vec::new() });
        record.papers.retain(|(known, _)| papers.iter().all(|paper| paper.name != known.name));
        record.papers.extend(papers.into_iter().map(|paper| (paper, size.to_owned())));
        record.papers.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        let json = serde_json::to_vec(&record).expect("a record is plain data");
        write_atomically(&folder.join(RECORD_FILE), &json).map(|()| record)
    }
}
