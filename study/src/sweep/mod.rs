//! Studies: a file becomes a grid of runs, which are computed into a store.

mod cost;
mod grid;
mod locks;
mod runner;
mod slurm;
mod store;
mod study;

pub use cost::estimate_cpu;
pub use grid::{Axis, Cell, Grid, Job, Level, View};
pub use runner::{Runner, Shard, Tally};
pub use slurm::{Submission, run_task, submit};
pub use store::{Failure, Store, Stored};
pub use study::{MAX_CELLS, MAX_RUNS, Size, Study};
