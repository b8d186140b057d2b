// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as the file of `multihop model tree`.

#![no_main]

use clap::Parser;
use multihop_study::model::{Model, render};

#[derive(Parser)]
struct Call {
    #[command(subcommand)]
    model: Model,
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = multihop_fuzz::file(data);
    let call = Call::parse_from(["model", "tree", &file.path().to_string_lossy(), "--rate=20kbps"]);
    match call.model.evaluate() {
        Ok(outputs) => assert!(!render(&outputs).is_empty()),
        Err(error) => assert_eq!(error.status(), 2),
    }
});
