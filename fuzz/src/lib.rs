// SPDX-License-Identifier: GPL-2.0-or-later

//! What the targets share.

use multihop_core::{Duration, Instant};
use tempfile::{NamedTempFile, TempDir};

/// Cuts the input into frames. Each follows a byte for the time since the last, and one for its length.
pub fn frames(mut data: &[u8]) -> impl Iterator<Item = (Instant, &[u8])> {
    let mut now = Instant::ZERO;
    std::iter::from_fn(move || {
        let (&[gap, len], rest) = data.split_first_chunk()?;
        let frame;
        (frame, data) = rest.split_at(rest.len().min(len.into()));
        now = now + Duration::from_micros(u64::from(gap).pow(2) + 1);
        Some((now, frame))
    })
}

/// A file with these contents.
pub fn file(data: &[u8]) -> NamedTempFile {
    let file = NamedTempFile::new().expect("there is a temporary folder");
    std::fs::write(&file, data).expect("it has room");
    file
}

/// A folder with these files, each given by its path within it and its contents.
pub fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().expect("there is a temporary folder");
    for (name, data) in files {
        let path = folder.path().join(name);
        let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        made.and_then(|()| std::fs::write(path, data)).expect("it has room");
    }
    folder
}

/// Whether `text` has a key whose value is a path. It would have the fuzzer open any file.
pub fn may_name_a_file(text: &str) -> bool {
    let text = text.to_lowercase();
    ["file", "activity", "calibration"].iter().any(|key| text.contains(key))
}
