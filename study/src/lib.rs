//! The library behind the `multihop` command.
//!
//! [`input`] reads what users write, [`scenario`] checks it, and [`run`] has the ns-3 worker
//! simulate it. [`sweep`] does so for a whole study, [`report`] and [`plot`] present the results,
//! and [`claims`] holds them against a paper's, with the help of [`model`].

pub mod claims;
pub mod cli;
mod error;
mod escape;
mod files;
pub mod input;
#[cfg(test)]
mod manual;
pub mod model;
mod parallel;
pub mod plot;
mod progress;
pub mod report;
pub mod run;
pub mod scenario;
pub mod stats;
pub mod sweep;
mod text_table;

pub use error::{Error, Result};

/// Writes a message to stderr. Unlike `eprintln!`, it does not panic when nobody listens.
fn tell(message: &str) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "{message}");
}
