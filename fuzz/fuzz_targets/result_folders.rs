// SPDX-License-Identifier: GPL-2.0-or-later

//! A result folder in which any values have been replaced, as it is reported on.
//!
//! Each line of the input has two bytes that pick a value, and then the JSON to put there.

#![no_main]

use std::fs;
use std::path::Path;

use multihop_study::report::{self, Data};
use multihop_study::sweep::Store;
use serde_json::Value as Json;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/released/folders/wifi");

/// The value that comes after `skip` others, when each comes before its parts.
fn nth<'a>(json: &'a mut Json, skip: &mut usize) -> Option<&'a mut Json> {
    let Some(fewer) = skip.checked_sub(1) else { return Some(json) };
    *skip = fewer;
    match json {
        Json::Array(parts) => parts.iter_mut().find_map(|part| nth(part, skip)),
        Json::Object(parts) => parts.values_mut().find_map(|part| nth(part, skip)),
        _ => None,
    }
}

fn damaged(name: &str, lines: &[u8]) -> Vec<u8> {
    let whole = fs::read(Path::new(FOLDER).join(name)).unwrap();
    let mut json: Json = serde_json::from_slice(&whole).unwrap();
    for (&place, text) in lines.split(|&it| it == b'\n').filter_map(|it| it.split_first_chunk()) {
        let mut skip = usize::from(u16::from_le_bytes(place) % 512);
        if let (Some(old), Ok(new)) = (nth(&mut json, &mut skip), serde_json::from_slice(text)) {
            *old = new;
        }
    }
    serde_json::to_vec(&json).unwrap()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let run = "runs/36be156c358e/0e5e3721634cb14cc841de9f/1.json";
    for (of_study, of_run) in [(data, &[][..]), (&[], data)] {
        let folder = multihop_fuzz::folder(&[
            ("study.json", &damaged("study.json", of_study)),
            (run, &damaged(run, of_run)),
        ]);
        let data = Store::open(folder.path(), None).and_then(Data::load);
        if let Err(error) = data.and_then(|data| report::write(&data)) {
            assert_eq!(error.status(), 2);
        }
    }
});
