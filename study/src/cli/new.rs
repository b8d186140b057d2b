// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop new`: files to start from.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

use super::{installed, print};
use crate::{Error, Result, escape, scenario, tell};

const SCENARIO: &str = include_str!("../../templates/scenario.toml");
const STUDY: &str = include_str!("../../templates/study.toml");

#[derive(Debug, clap::Subcommand)]
pub(super) enum What {
    /// A commented scenario
    Scenario {
        /// Where to write it
        #[arg(default_value = "scenario.toml")]
        file: PathBuf,
    },
    /// A commented study
    Study {
        /// Where to write it
        #[arg(default_value = "study.toml")]
        file: PathBuf,
        /// The scenario that it varies [default: scenario.toml beside it, which is written if
        /// there is none]
        #[arg(long, value_name = "FILE")]
        scenario: Option<PathBuf>,
    },
    /// The sample scenarios and studies that the manual uses
    Samples {
        /// The folder for them
        #[arg(default_value = "scenarios", value_name = "DIR")]
        folder: PathBuf,
    },
}

pub(super) fn main(what: &What) -> Result<()> {
    let (files, next) = match what {
        What::Scenario { file } => {
            (vec![(file.clone(), scenario_text(file))], format!("run {}", escape::shell_path(file)))
        }
        What::Study { file, scenario } => (
            study_files(file, scenario.as_deref())?,
            format!("sweep {} --out results", escape::shell_path(file)),
        ),
        What::Samples { folder } => {
            (samples(folder)?, format!("run {}", escape::shell_path(&folder.join("chain.toml"))))
        }
    };
    if let Some((file, _)) = files.iter().find(|(file, _)| file.exists()) {
        let file = file.display();
        return Err(Error::Input(format!(
            "{file} exists, and is left as it is. Give another name"
        )));
    }
    for (file, text) in &files {
        create(file, text).map_err(|cause| Error::bad_path("write", file, cause))?;
        print(&format!("{}\n", file.display()))?;
    }
    tell(&format!("Next: multihop {next}"));
    Ok(())
}

fn create(file: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(folder_of(file))?;
    File::create_new(file)?.write_all(text.as_bytes())
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// A template whose comments name its file.
fn named(template: &str, file: &Path) -> String {
    let name =
        file.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, "?");
    template.replacen("THIS-FILE", &escape::shell(&name), 1)
}

fn scenario_text(file: &Path) -> String {
    named(SCENARIO, file)
}

fn study_files(file: &Path, given: Option<&Path>) -> Result<Vec<(PathBuf, String)>> {
    let scenario = given.map_or_else(|| folder_of(file).join("scenario.toml"), Path::to_owned);
    let mut files = Vec::new();
    if given.is_some() || scenario.exists() {
        scenario::read(&scenario)?;
    } else if scenario == file {
        return Err(Error::Input("scenario.toml is the name of its scenario. Give another".into()));
    } else {
        files.push((scenario.clone(), scenario_text(&scenario)));
    }
    let whole = |path| path::absolute(path).map_err(|cause| Error::bad_path("find", path, cause));
    let (from, to) = (whole(file)?, whole(&scenario)?);
    // A study names its scenario from its own folder.
    let link = to.strip_prefix(folder_of(&from)).unwrap_or(&to).to_string_lossy();
    let link = serde_json::to_string(&link).expect("it is text");
    let (head, rest) = STUDY.split_once("SCENARIO").expect("the template has a place for it");
    files.push((file.into(), format!("{}{link}{rest}", named(head, file))));
    Ok(files)
}

fn samples(folder: &Path) -> Result<Vec<(PathBuf, String)>> {
    let source = installed("scenarios")
        .ok_or_else(|| Error::Failed("the samples are not installed beside this program".into()))?;
    let read = || -> io::Result<Vec<_>> {
        let copy = |entry: fs::DirEntry| {
            Ok((folder.join(entry.file_name()), fs::read_to_string(entry.path())?))
        };
        fs::read_dir(&source)?.map(|entry| copy(entry?)).collect()
    };
    let mut files = read()
        .map_err(|cause| Error::Failed(format!("cannot read {}: {cause}", source.display())))?;
    files.sort();
    Ok(files)
}
