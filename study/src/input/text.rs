//! The one place where a user's file becomes text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 4 << 20;

/// Reads a file in UTF-8, UTF-16 or Latin-1, with every line ending in `\n`, and plain spaces
/// for those that a web page or a word processor leaves.
pub fn read_text(path: &Path) -> Result<String> {
    read_text_up_to(path, MAX_FILE_BYTES)
}

/// The same, for a kind of file that has a `limit` of its own.
pub(super) fn read_text_up_to(path: &Path, limit: u64) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::bad_path("read", path, cause))?;
    let refuse = |problem| Error::Input(format!("{} {problem}", path.display()));
    if bytes.len() as u64 > limit {
        return Err(refuse(format!("is larger than the limit of {} MiB", limit >> 20)));
    }
    let text = decode(&bytes).filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| refuse("is not a text file. Save it as UTF-8 text".into()))?;
    // Some DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " "))
}

/// How two bytes make a unit, if text that begins with `bytes` is UTF-16.
pub(super) fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        // A byte-order mark, or an ASCII first character.
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn decode(bytes: &[u8]) -> Option<String> {
    if let Some(unit) = utf16_order(bytes) {
        let (pairs, rest) = bytes.as_chunks();
        let characters = char::decode_utf16(pairs.iter().copied().map(unit));
        return characters.map(|c| c.ok()).collect::<Option<_>>().filter(|_| rest.is_empty());
    }
    // Only comments, labels and the µ of a unit go beyond ASCII, so a code page is no matter.
    Some(match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    })
}
