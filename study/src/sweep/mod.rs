//! Studies: a file becomes a grid of runs, which are computed into a store.

mod cost;
mod grid;
mod locks;
mod packing;
mod precision;
mod refine;
mod released;
mod runner;
mod slurm;
mod store;
mod study;

pub use cost::estimate_cpu;
pub use grid::{Axis, Cell, Grid, Job, Level, View};
pub(crate) use packing::Work;
pub use precision::Precision;
pub(crate) use refine::Refinement;
#[allow(deprecated)]
pub use released::submit;
pub use runner::{Runner, Shard, Tally};
pub(crate) use slurm::Array;
pub use slurm::{Submission, run_task};
pub use store::{Failure, Store, Stored};
pub use study::{MAX_CELLS, MAX_RUNS, Size, Study};
