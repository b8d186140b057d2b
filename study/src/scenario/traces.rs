// SPDX-License-Identifier: GPL-2.0-or-later

//! Traces of movement: reading each file once, and the copies of those too large for a result.
//!
//! A scenario names a large trace by its digest. The trace is then found among the files that this
//! process has read, or as `traces/DIGEST` in the result folder around the scenario.

use std::collections::{BTreeMap, VecDeque};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use super::limits::{MAX_FAST_NODES, MAX_LENGTH};
use super::ways::as_waypoints;
use crate::files::write_atomically;
use crate::input::{MAX_MOVES, Move, Trace, read_trace};
use crate::{Error, Result};

/// The most moves or waypoints of a file that a result lists.
const MAX_LISTED: usize = 10_000;
/// A smaller file is read again sooner than remembered.
const LEAST_REMEMBERED_BYTES: u64 = 1 << 16;

const FOLDER: &str = "traces";
/// A run's file is this far below its result folder: `runs/BUILD/KEY/N.json`.
const MAX_DEPTH: usize = 4;

/// How a copy begins, by what its rows are. Each row is a `u32` and four `f64`, little-endian.
const OF_MOVES: &[u8; 16] = b"multihop moves 1";
const OF_WAYPOINTS: &[u8; 16] = b"multihop ways  1";
const ROW_BYTES: usize = 36;

/// A trace with moves or with waypoints, and no jumps.
#[derive(Debug)]
pub(super) struct Loaded {
    /// One that comes from a copy has nothing but its moves or waypoints.
    pub(super) trace: Trace,
    /// The SHA-256 of its copy, if it is too large to list.
    pub(super) digest: Option<String>,
}

impl Loaded {
    fn rows(&self) -> usize {
        self.trace.moves.len() + self.trace.waypoints.len()
    }
}

/// A file's path, size and time of change.
type Stamp = (PathBuf, u64, SystemTime);

/// What this process has read. A sweep checks each of its scenarios, and each run again.
struct Shelf {
    /// The file from which each large trace came.
    sources: BTreeMap<String, PathBuf>,
    /// The latest traces, with at most [`MAX_MOVES`] rows unless there is only one.
    recent: VecDeque<(Option<Stamp>, Arc<Loaded>)>,
}

/// It stays locked while a file is read, so that threads that want the same one wait for it.
fn shelf() -> MutexGuard<'static, Shelf> {
    static SHELF: Mutex<Shelf> =
        Mutex::new(Shelf { sources: BTreeMap::new(), recent: VecDeque::new() });
    SHELF.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shelf {
    fn keep(&mut self, stamp: Option<Stamp>, loaded: &Arc<Loaded>) {
        self.recent.push_front((stamp, loaded.clone()));
        let rows = |it: &(_, Arc<Loaded>)| it.1.rows().max(MAX_LISTED);
        while self.recent.len() > 1 && self.recent.iter().map(rows).sum::<usize>() > MAX_MOVES {
            self.recent.pop_back();
        }
    }

    fn load(&mut self, path: &Path) -> Result<Arc<Loaded>> {
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let facts = fs::metadata(path).ok().filter(|it| it.len() >= LEAST_REMEMBERED_BYTES);
        let stamp = facts.and_then(|it| Some((whole.clone(), it.len(), it.modified().ok()?)));
        if let Some((_, known)) = self.recent.iter().find(|it| stamp.is_some() && it.0 == stamp) {
            return Ok(known.clone());
        }
        let mut trace = read_trace(path, MAX_FAST_NODES, MAX_LENGTH.0)?;
        if !trace.jumps.is_empty() {
            trace.waypoints = as_waypoints(&trace.starts, &trace.moves, &trace.jumps);
            (trace.moves, trace.jumps) = Default::default();
        }
        let mut loaded = Loaded { trace, digest: None };
        if loaded.rows() > MAX_LISTED {
            let mut hasher = Sha256::new();
            encode(&loaded.trace, |bytes| hasher.update(bytes));
            loaded.digest = Some(in_hexadecimal(&hasher.finalize()));
        }
        let loaded = Arc::new(loaded);
        self.sources.extend(loaded.digest.clone().map(|digest| (digest, whole)));
        if stamp.is_some() || loaded.digest.is_some() {
            self.keep(stamp, &loaded);
        }
        Ok(loaded)
    }

    fn find(&mut self, digest: &str, near: &Path) -> Result<Arc<Loaded>> {
        let has_it = |loaded: &Arc<Loaded>| loaded.digest.as_deref() == Some(digest);
        if let Some((_, known)) = self.recent.iter().find(|it| has_it(&it.1)) {
            return Ok(known.clone());
        }
        let near = fs::canonicalize(near).unwrap_or_else(|_| near.into());
        let mut copies = near.ancestors().take(MAX_DEPTH).map(|it| it.join(FOLDER).join(digest));
        if let Some(copy) = copies.find(|copy| copy.is_file()) {
            let loaded =
                Arc::new(Loaded { trace: read_copy(&copy, digest)?, digest: Some(digest.into()) });
            self.keep(None, &loaded);
            return Ok(loaded);
        }
        let Some(source) = self.sources.get(digest).cloned() else {
            return Err(Error::Input(format!(
                "no folder around this file has {FOLDER}/{digest}. Give the trace again with --set \
                 mobility.file=FILE"
            )));
        };
        let changed =
            || Error::Input(format!("{} has changed since it was read", source.display()));
        Some(self.load(&source)?).filter(has_it).ok_or_else(changed)
    }
}

/// Reads a file of movements, unless that has just been done.
pub(super) fn load(path: &Path) -> Result<Arc<Loaded>> {
    shelf().load(path)
}

/// The trace with this digest, for a scenario in the folder `near`.
pub(super) fn find(digest: &str, near: &Path) -> Result<Arc<Loaded>> {
    shelf().find(digest, near)
}

pub(super) fn is_digest(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

/// Makes sure that a result folder holds a sound copy of the trace with this digest.
pub(crate) fn keep_copy(digest: &str, folder: &Path) -> Result<()> {
    let copy = folder.join(FOLDER).join(digest);
    if !is_digest(digest) || read_sound(&copy, digest).is_ok() {
        return Ok(());
    }
    let mut bytes = Vec::new();
    // The copy that is there, if any, is damaged.
    let _ = fs::remove_file(&copy);
    encode(&find(digest, folder)?.trace, |part| bytes.extend_from_slice(part));
    write_atomically(&copy, &bytes)
}

fn in_hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn encode(trace: &Trace, mut write: impl FnMut(&[u8])) {
    write(if trace.moves.is_empty() { OF_WAYPOINTS } else { OF_MOVES });
    for &(node, a, b, c, d) in trace.moves.iter().chain(&trace.waypoints) {
        write(&node.to_le_bytes());
        write([a, b, c, d].map(f64::to_le_bytes).as_flattened());
    }
}

/// The bytes of a copy, if they have its digest.
fn read_sound(copy: &Path, digest: &str) -> Result<Vec<u8>> {
    // A move or a jump makes up to two waypoints.
    let (most, mut bytes) = ((2 * MAX_MOVES + MAX_FAST_NODES as usize) * ROW_BYTES, Vec::new());
    File::open(copy)
        .and_then(|file| file.take(most as u64).read_to_end(&mut bytes))
        .map_err(|cause| Error::bad_path("read", copy, cause))?;
    if in_hexadecimal(&Sha256::digest(&bytes)) == digest { Ok(bytes) } else { Err(damaged(copy)) }
}

fn damaged(copy: &Path) -> Error {
    Error::Input(format!("{} is damaged. Repeat the sweep, which writes it again", copy.display()))
}

fn read_copy(copy: &Path, digest: &str) -> Result<Trace> {
    let bytes = read_sound(copy, digest)?;
    let (kind, rows) = bytes.split_first_chunk().ok_or_else(|| damaged(copy))?;
    let row = |row: &[u8; ROW_BYTES]| {
        let (node, numbers) = row.split_first_chunk()?;
        let [time, a, b, c] =
            <[_; 4]>::try_from(numbers.as_chunks().0).ok()?.map(f64::from_le_bytes);
        let is_sound = (0.0..=super::mobility::LATEST_WAYPOINT).contains(&time)
            && [a, b, c].iter().all(|it| it.abs() <= 2.0 * MAX_LENGTH.0);
        is_sound.then_some((u32::from_le_bytes(*node), time, a, b, c))
    };
    let rows: Option<Vec<Move>> = rows.as_chunks().0.iter().map(row).collect();
    let mut trace = Trace::default();
    let list = match kind {
        OF_MOVES => &mut trace.moves,
        OF_WAYPOINTS => &mut trace.waypoints,
        _ => return Err(damaged(copy)),
    };
    *list = rows.ok_or_else(|| damaged(copy))?;
    Ok(trace)
}
