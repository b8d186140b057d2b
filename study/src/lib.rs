//! The library behind the `multihop` command.
//!
//! [`input`] reads what users write, [`scenario`] checks it, and [`run`] has the ns-3 worker
//! simulate it.

pub mod cli;
mod error;
pub mod input;
pub mod run;
pub mod scenario;
mod text_table;

pub use error::{Error, Result};
