//! One run: a checked scenario goes to the ns-3 worker, and a result comes back.

mod plan;
mod result;
mod worker;

pub use result::{FORMAT, FlowResult, MacResult, RadioResult, RunResult, Versions};
pub use worker::{RunOptions, Worker};
