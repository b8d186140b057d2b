//! Reading what users write, so that each error names its key, its line and a remedy.

pub(crate) mod declared;
mod degrees;
mod document;
mod headings;
mod links;
mod movements;
mod numbers;
mod points;
mod reader;
mod released;
mod rows;
mod text;
pub mod units;

pub use declared::ByHand;
pub(crate) use document::shorten;
pub use document::{Node, Origin, Value};
pub use links::{Link, LinkTable, MAX_LINK_FILE_BYTES, read_links};
pub use movements::{Move, Movements, read_movements};
pub use points::{Coordinates, Positions, read_positions};
pub use reader::{Field, Table, suggestion};
#[allow(deprecated)]
pub use released::read_points;
pub use rows::{Row, read_rows};
pub use text::{MAX_FILE_BYTES, read_text};
