//! Reading what users write, so that each error names its key, its line and a remedy.

pub(crate) mod declared;
mod document;
mod movements;
mod points;
mod reader;
mod rows;
mod text;
pub mod units;

pub use declared::ByHand;
pub(crate) use document::shorten;
pub use document::{Node, Origin, Value};
pub use movements::{Move, Movements, read_movements};
pub use points::read_points;
pub use reader::{Field, Table, suggestion};
pub use rows::{Row, read_rows};
pub use text::{MAX_FILE_BYTES, read_text};
