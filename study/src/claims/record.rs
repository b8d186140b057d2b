// SPDX-License-Identifier: GPL-2.0-or-later

//! The record of a reproduction.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::paper::is_plain_name;
use super::{Paper, Rubric};
use crate::files::{FORMAT, Unreadable, read_json, write_atomically};
use crate::{Error, Result};

const RECORD_FILE: &str = "reproduce.json";

/// What `multihop reproduce` has put in a folder, so that it can be judged again without
/// `experiments/`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reproduction {
    format: u32,
    /// Each paper, and the size at which it was last run.
    pub papers: Vec<(Paper, String)>,
    /// By the paper's name. Release 0.1 wrote none.
    #[serde(default)]
    rubrics: BTreeMap<String, Rubric>,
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

    /// How the claims of one of its papers are weighed and shown.
    pub fn rubric(&self, paper: &Paper) -> Rubric {
        self.rubrics.get(&paper.name).cloned().unwrap_or_default()
    }

    /// As [`Self::record_with`], for papers that have nothing but their claims.
    pub fn record(folder: &Path, papers: Vec<Paper>, size: &str) -> Result<Self> {
        let papers = papers.into_iter().map(|paper| (paper, Rubric::default()));
        Self::record_with(folder, papers.collect(), size)
    }

    /// Adds `papers` to the record in `folder`, in place of any of the same name.
    pub fn record_with(folder: &Path, papers: Vec<(Paper, Rubric)>, size: &str) -> Result<Self> {
        let empty = Self { format: FORMAT, papers: Vec::new(), rubrics: BTreeMap::new() };
        let mut record = Self::open(folder)?.unwrap_or(empty);
        for (paper, rubric) in papers {
            record.papers.retain(|(known, _)| known.name != paper.name);
            record.rubrics.insert(paper.name.clone(), rubric);
            record.papers.push((paper, size.to_owned()));
        }
        record.papers.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        let json = serde_json::to_vec(&record).expect("a record is plain data");
        write_atomically(&folder.join(RECORD_FILE), &json).map(|()| record)
    }
}
