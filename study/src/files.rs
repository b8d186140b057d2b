//! Writing and reading our own files.
//!
//! A file appears only by a rename, after its bytes are on the disk, so it is whole or absent.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Error;

/// The version of the format of result folders.
pub(crate) const FORMAT: u32 = 1;

/// Any file of a result folder.
#[derive(Deserialize)]
pub(crate) struct Versioned {
    format: u32,
}

/// Why a file that is there cannot be used.
pub(crate) enum Unreadable {
    Damaged(String),
    /// A later release wrote it, so it must be left as it is.
    Newer(Error),
}

/// Reads a file that has a `format`, if it exists.
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Unreadable> {
    let bytes = match fs::read(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
        other => other.map_err(|cause| Unreadable::Damaged(cause.to_string()))?,
    };
    let damaged = |error: serde_json::Error| Unreadable::Damaged(error.to_string());
    let Versioned { format } = serde_json::from_slice(&bytes).map_err(damaged)?;
    if format > FORMAT {
        return Err(Unreadable::Newer(Error::Input(format!(
            "{} has format {format}, but this release reads up to {FORMAT}. Upgrade multihop",
            path.display()
        ))));
    }
    serde_json::from_slice(&bytes).map(Some).map_err(damaged)
}

/// A name beside `path` that no other writer has.
pub(crate) fn part_for(path: &Path) -> PathBuf {
    // Writers on several machines may share a process number, but hardly a nanosecond too.
    let nanos = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.subsec_nanos());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.with_file_name(format!(".{name}.{}-{nanos}.part", std::process::id()))
}

/// Replaces `path`, whose folder is made if need be.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let part = part_for(path);
    let create =
        || fs::create_dir_all(part.parent().unwrap_or(path)).and_then(|()| File::create(&part));
    publish(create().map_err(|cause| unwritable(path, cause))?, &part, path, bytes)
}

/// Fills `file`, which is open at the start of `part`, and renames it to `path`.
pub(crate) fn publish(mut file: File, part: &Path, path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let mut finish = || {
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_data()?;
        fs::rename(part, path)
    };
    finish().map_err(|cause| {
        let _ = fs::remove_file(part);
        unwritable(path, cause)
    })
}

/// The error for a file that cannot be written.
pub(crate) fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::Failed(format!("cannot write {}: {cause}", path.display()))
}
