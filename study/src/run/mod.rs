//! One run: a checked scenario goes to the ns-3 worker, and a result comes back.

mod measurements;
mod nodes;
mod plan;
mod process;
mod result;
mod rings;
mod silence;
mod timeline;
mod worker;

pub use nodes::NodeResult;
pub use process::{Limits, Usage};
pub use result::{
    ChannelUse, EnergyResult, FORMAT, FlowResult, MacResult, RadioResult, RunResult, TimeCost,
    Versions,
};
pub use rings::RingResult;
pub use silence::silent_flows;
pub use timeline::{Span, Timeline, TimelineFrame, Window};
pub use worker::{Finished, RunOptions, Worker};
