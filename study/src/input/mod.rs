//! Reading what users write, so that each error names its key, its line and a remedy.

mod activity;
mod connections;
pub(crate) mod declared;
mod degrees;
mod document;
mod headings;
mod lines;
mod links;
mod movements;
mod numbers;
mod points;
mod reader;
mod released;
mod rows;
mod tcl;
mod text;
pub mod units;

pub(crate) use activity::MAX_SWITCHES;
pub use activity::{Stay, read_activity};
pub(crate) use connections::read_connections;
pub use declared::ByHand;
pub(crate) use document::shorten;
pub use document::{Node, Origin, Value};
pub use lines::MAX_TRACE_BYTES;
pub use links::{Link, LinkTable, MAX_LINK_FILE_BYTES, read_links};
pub use movements::{Jump, MAX_MOVES, Move, Trace, Waypoint, read_trace};
pub use points::{Coordinates, Positions, read_positions};
pub use reader::{Field, Table, suggestion};
#[allow(deprecated)]
pub use released::{Movements, read_movements, read_points};
pub use rows::{Row, read_rows};
pub(crate) use tcl::MAX_SECONDS;
pub use text::{MAX_FILE_BYTES, read_text};
