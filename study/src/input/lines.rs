// SPDX-License-Identifier: GPL-2.0-or-later

//! Text files that are too large to hold, a line at a time. They may be packed with gzip.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::text::utf16_order;
use super::{Origin, shorten};
use crate::{Error, Result};

/// The largest file of movements or traffic, once it is unpacked.
pub const MAX_TRACE_BYTES: u64 = 1 << 30;
/// BonnMotion writes all of a node's waypoints on one line.
const MAX_LINE_BYTES: usize = 64 << 20;

const CHUNK: u64 = 1 << 16;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// No file is more than this many times as large unpacked.
const MOST_PACKING: u64 = 1032;

/// Calls `take` with each line that is not empty, and its number. What `take` objects to becomes an
/// error that names and shows the line.
pub(super) fn for_each_line(
    path: &Path,
    mut take: impl FnMut(&str, usize) -> std::result::Result<(), String>,
) -> Result<()> {
    let refuse = |problem: &str| Error::Input(format!("{} {problem}", path.display()));
    let too_large =
        || refuse(&format!("is larger than the limit of {} GiB", MAX_TRACE_BYTES >> 30));
    let unreadable = |cause: io::Error| match cause.kind() {
        io::ErrorKind::UnexpectedEof => refuse("is packed with gzip, and has been cut short"),
        _ => Error::bad_path("read", path, cause),
    };
    let (mut source, stated_size) = open(path).map_err(unreadable)?;
    match stated_size {
        Size::Plain(size) if size > MAX_TRACE_BYTES => return Err(too_large()),
        Size::Unpacked(size) if size > MAX_TRACE_BYTES => {
            return Err(Error::Input(format!("{} unpacked, or has been cut short", too_large())));
        }
        _ => {}
    }
    let mut give = |line: &[u8], number| {
        let text = plain(line);
        take(&text, number).map_err(|problem| {
            let at = Origin::File(path.into(), Some(number));
            at.error(format_args!("{problem}: {}", shorten(text.trim())))
        })
    };

    let (mut chunk, mut line, mut order) = (Vec::new(), Vec::new(), None);
    let (mut total, mut number, mut last_end) = (0, 1, 0);
    loop {
        chunk.clear();
        let read = source.by_ref().take(CHUNK).read_to_end(&mut chunk).map_err(unreadable)?;
        if read == 0 {
            return if line.is_empty() { Ok(()) } else { give(&line, number) };
        }
        total += read as u64;
        if total > MAX_TRACE_BYTES {
            return Err(too_large());
        }
        if let Some(unit) = *order.get_or_insert_with(|| utf16_order(&chunk)) {
            let units = chunk.as_chunks().0.iter().copied().map(unit);
            chunk = String::from_iter(char::decode_utf16(units).flatten()).into_bytes();
        }
        if chunk.contains(&0) {
            return Err(refuse("is not a text file. Save it as UTF-8 text, which gzip may pack"));
        }
        let mut rest = &chunk[..];
        while let Some(at) = rest.iter().position(|&byte| byte == b'\n' || byte == b'\r') {
            let end = rest[at];
            let is_empty = at == 0 && line.is_empty();
            if !is_empty {
                line.extend_from_slice(&rest[..at]);
                give(&line, number)?;
                line.clear();
            }
            number += usize::from(!(is_empty && [last_end, end] == *b"\r\n"));
            (rest, last_end) = (&rest[at + 1..], end);
        }
        line.extend_from_slice(rest);
        if line.len() > MAX_LINE_BYTES {
            let most = MAX_LINE_BYTES >> 20;
            return Err(refuse(&format!("has a line of more than {most} MiB, the limit")));
        }
    }
}

/// What a file says of its size before it is read. A pipe says 0.
enum Size {
    Plain(u64),
    Unpacked(u64),
}

fn open(path: &Path) -> io::Result<(Box<dyn Read>, Size)> {
    let (mut file, mut start) = (File::open(path)?, Vec::new());
    let size = file.metadata()?.len();
    file.by_ref().take(2).read_to_end(&mut start)?;
    if start != GZIP_MAGIC {
        return Ok((Box::new(io::Cursor::new(start).chain(file)), Size::Plain(size)));
    }
    // gzip ends with the size unpacked, modulo 4 GiB.
    let mut trailer = [0; 4];
    let found = file.read_exact_at(&mut trailer, size.saturating_sub(4));
    let unpacked = found.map_or(0, |()| u32::from_le_bytes(trailer).into());
    let unpacked = if unpacked / MOST_PACKING <= size { unpacked } else { 0 };
    Ok((
        Box::new(MultiGzDecoder::new(io::Cursor::new(start).chain(file))),
        Size::Unpacked(unpacked),
    ))
}

/// A line in UTF-8 or Latin-1, without what editors and word processors leave in it.
fn plain(line: &[u8]) -> std::borrow::Cow<'_, str> {
    let text = match std::str::from_utf8(line) {
        Ok(text) if text.is_ascii() => return text.trim_end_matches('\u{1a}').into(),
        Ok(text) => text.to_owned(),
        Err(_) => line.iter().copied().map(char::from).collect(),
    };
    text.replace(['\u{feff}', '\u{a0}'], " ").replace(['“', '”'], "\"").replace('−', "-").into()
}
