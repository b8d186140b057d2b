//! The result folder. `docs/studies.md` describes its layout.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::locks::Locks;
use super::{Grid, Job, Precision};
use crate::files::{
    FORMAT, Unreadable, Versioned, part_for, publish, read_json, unwritable, write_atomically,
};
use crate::run::{RunResult, Usage};
use crate::scenario::{Checked, traces};
use crate::{Error, Result, escape};

const GRID_FILE: &str = "study.json";

/// A run's file: its result, and beside that what it cost.
#[derive(Serialize, Deserialize)]
struct Record {
    format: u32,
    usage: Usage,
    result: RunResult,
}

/// The study's file, as it is written.
#[derive(Serialize)]
struct GridFile<'a> {
    #[serde(flatten)]
    grid: &'a Grid,
    #[serde(skip_serializing_if = "Option::is_none")]
    precision: Option<&'a Precision>,
}

/// What that file has beside the grid.
#[derive(Deserialize)]
struct BesideGrid {
    precision: Option<Precision>,
}

/// A run that failed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Failure {
    /// The version of the format.
    pub format: u32,
    /// What went wrong.
    pub message: String,
    /// A shell command that repeats the run.
    pub command: String,
    /// Its settings, which that command reads from this very file.
    pub scenario: serde_json::Value,
}

/// What the folder holds for one run.
#[derive(Debug)]
pub enum Stored {
    /// Its result.
    Done(Box<RunResult>, Usage),
    /// Nothing.
    Missing,
    /// The record of its last failure.
    Failed(Failure),
    /// A file that cannot be read. The message names it.
    Damaged(String),
}

/// One study's results from one build.
#[derive(Debug)]
pub struct Store {
    /// The study.
    pub grid: Grid,
    precision: Option<Precision>,
    folder: PathBuf,
}

impl Store {
    /// A store in `folder`, which is not touched until [`Self::save_grid`].
    pub fn new(folder: &Path, grid: Grid) -> Self {
        Self { grid, precision: None, folder: folder.into() }
    }

    /// The same store, for a study that adds runs until it has `precision`.
    pub fn with_precision(self, precision: Option<Precision>) -> Self {
        Self { precision, ..self }
    }

    /// The precision that the study asks for, if it does.
    pub fn precision(&self) -> Option<&Precision> {
        self.precision.as_ref()
    }

    /// Whether what was read from a file hangs together.
    pub(super) fn is_sound(&self) -> bool {
        self.grid.is_sound() && self.precision().is_none_or(|it| it.is_sound(&self.grid))
    }

    /// Opens the study that was last swept into `folder`, by any build or by the one named.
    pub fn open(folder: &Path, build: Option<&str>) -> Result<Self> {
        let within = build.map_or_else(PathBuf::new, |build| Path::new("runs").join(build));
        let path = folder.join(within).join(GRID_FILE);
        let read = || {
            let parts = read_json::<Grid>(&path)?.zip(read_json::<BesideGrid>(&path)?);
            Ok(parts.map(|(grid, rest)| Self::new(folder, grid).with_precision(rest.precision)))
        };
        match read() {
            Ok(Some(store)) if store.is_sound() => Ok(store),
            Ok(None) => Err(Error::Input(format!(
                "{} is missing, so there is no study to read. Give the --out folder of a sweep",
                path.display()
            ))),
            Err(Unreadable::Newer(error)) => Err(error),
            _ => Err(Error::Input(format!(
                "{} is damaged. Repeat the sweep, which writes it again and keeps every result",
                path.display()
            ))),
        }
    }

    /// The result folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The scenario of a job.
    pub fn scenario(&self, job: Job) -> Result<Checked> {
        self.grid.scenario_in(&self.folder, job, &[])
    }

    fn build_folder(&self) -> PathBuf {
        self.folder.join("runs").join(&self.grid.versions.build)
    }

    fn path(&self, job: Job, suffix: &str) -> PathBuf {
        let cell = self.build_folder().join(&self.grid.cells[job.cell].key);
        cell.join(format!("{}.{suffix}", job.run))
    }

    /// Makes this the folder's current study.
    pub fn save_grid(&self) -> Result<()> {
        let current = self.folder.join(GRID_FILE);
        match read_json::<Versioned>(&current) {
            Err(Unreadable::Newer(error)) => return Err(error),
            // Only a sweep makes the runs folder, so without it the file is somebody else's.
            Err(_) if !self.folder.join("runs").is_dir() && current.exists() => {
                let problem = "is not a sweep's, and would be replaced. Choose another --out";
                return Err(Error::Input(format!("{} {problem}", current.display())));
            }
            _ => {}
        }
        let folder = self.build_folder();
        fs::create_dir_all(&folder).map_err(|cause| match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => unwritable(&folder, cause),
            _ => Error::bad_path("make the folder", &folder, cause),
        })?;
        self.grid.traces().iter().try_for_each(|digest| traces::keep_copy(digest, &self.folder))?;
        let file = GridFile { grid: &self.grid, precision: self.precision() };
        let json = serde_json::to_vec(&file).expect("a grid is plain data");
        [folder.join(GRID_FILE), current]
            .iter()
            .filter(|path| fs::read(path).map_or(true, |old| old != json))
            .try_for_each(|path| write_atomically(path, &json))
    }

    /// The other builds that have results here.
    pub fn other_builds(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder.join("runs")).into_iter().flatten().flatten();
        let builds = entries.filter(|entry| entry.path().join(GRID_FILE).is_file());
        let names = builds.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let mut others: Vec<_> = names.filter(|name| *name != self.grid.versions.build).collect();
        others.sort();
        others
    }

    /// What is stored for a run. It is an error only if a later release wrote it.
    pub fn read(&self, job: Job) -> Result<Stored> {
        let path = self.path(job, "json");
        let damaged = |why: String| Ok(Stored::Damaged(format!("{} {why}", path.display())));
        match read_json::<Record>(&path) {
            Ok(Some(Record { result, .. }))
                if result.versions.build != self.grid.versions.build =>
            {
                damaged(format!("is from another build, {}", result.versions.build))
            }
            Ok(Some(Record { result, .. })) if result.scenario["run"] != job.run => {
                damaged("holds another run".into())
            }
            Ok(Some(Record { result, usage, .. })) => Ok(Stored::Done(Box::new(result), usage)),
            Ok(None) => Ok(match read_json(&self.path(job, "failed.json")) {
                Ok(Some(failure)) => Stored::Failed(failure),
                _ => Stored::Missing,
            }),
            Err(Unreadable::Damaged(why)) => damaged(format!("is damaged: {why}")),
            Err(Unreadable::Newer(error)) => Err(error),
        }
    }

    /// Secures the disk space for a run's file before the run begins, so that a disk that fills
    /// up meanwhile cannot cost its result.
    pub(super) fn reserve(&self, job: Job, flows: usize) -> Result<Slot<'_>> {
        let path = part_for(&self.path(job, "json"));
        let bytes = 6_000 + 600 * flows + self.grid.cells[job.cell].scenario.get().len();
        let open = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
            let mut file = File::create(&path)?;
            file.write_all(&vec![b' '; bytes])?;
            file.rewind().map(|()| file)
        };
        let file = open().map_err(|cause| {
            let _ = fs::remove_file(&path);
            unwritable(&path, cause)
        })?;
        Ok(Slot { store: self, job, file, part: path })
    }

    /// Opens the file on which sweeps of this folder tell each other what they are running.
    pub(super) fn locks(&self) -> Result<Locks> {
        let path = self.build_folder().join("locks");
        let file = File::options().create(true).append(true).open(&path);
        file.map(Locks).map_err(|cause| unwritable(&path, cause))
    }
}

/// The space for one run's file.
pub(super) struct Slot<'a> {
    store: &'a Store,
    job: Job,
    file: File,
    part: PathBuf,
}

impl Slot<'_> {
    pub(super) fn succeed(self, result: RunResult, usage: Usage) -> Result<()> {
        let failure = self.store.path(self.job, "failed.json");
        self.commit("json", &Record { format: FORMAT, usage, result })?;
        let _ = fs::remove_file(failure);
        Ok(())
    }

    pub(super) fn fail(self, message: String, scenario: serde_json::Value) -> Result<Failure> {
        let path = self.store.path(self.job, "failed.json");
        let path = std::path::absolute(&path).unwrap_or(path);
        let command = format!("multihop run {}", escape::shell_path(&path));
        let failure = Failure { format: FORMAT, message, command, scenario };
        self.commit("failed.json", &failure).map(|()| failure)
    }

    fn commit(self, suffix: &str, content: &impl Serialize) -> Result<()> {
        let json = serde_json::to_vec(content).expect("a record is plain data");
        let path = self.store.path(self.job, suffix);
        publish(self.file, &self.part, &path, &json)
    }
}
