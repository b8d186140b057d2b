// SPDX-License-Identifier: GPL-2.0-or-later

//! What travels on the air, beside data. Numbers have their low byte first.
//!
//! ```text
//! beacon      the standard's fields, 0x79, slot (6 bytes), ring, relay, layout
//! report      0x77, then records, each of which is one of
//!             0 or 1, node, list             neighbours, to be added or to replace all
//!             2 or 3, node, relay, serial, packets, ticks, cell slots    a link; 3 asks for cells
//!             4, the same, cell              a link that keeps losing frames in that cell
//!             5, node, relay                 a node that its relay no longer hears
//! confirm     0x78, layout, then assignments: node, relay, ring, count, cells
//! layout      starts (4 bytes), common, open, cell slots, cycle
//! ```
//!
//! A list is as in [`htc::message`](crate::htc::message). Each record and assignment fits one frame
//! and does no harm if it comes twice, so there are no fragments.

use super::load::Load;
use super::timetable::{CELL_SLOTS, Cell, Layout};
use crate::htc::message::{emit_list, take_list};
use crate::wpan::wire::{Address, take_u16};

/// The most neighbours in one record.
pub(super) const MAX_LISTED: usize = 48;
/// The most cells of one link.
pub const MAX_CELLS: usize = 40;

const REPORT: u8 = 0x77;
const CONFIRM: u8 = 0x78;
const BEACON: u8 = 0x79;
const NO_RING: u8 = u8::MAX;

/// What follows the standard's fields in a beacon.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Beacon {
    /// The slot with which the frame began, on the sink's clock.
    pub slot: u64,
    /// Its sender's ring, unless that has lost its way to the sink.
    pub ring: Option<u8>,
    /// Its sender's relay. Without one, it is the broadcast address.
    pub relay: Address,
    /// The newest layout that its sender knows.
    pub layout: Layout,
}

/// What a node wants of the sink when it reports its link.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wish {
    /// No answer.
    Nothing,
    /// To be told its cells.
    Cells,
    /// The same, and another cell for this one, in which it keeps losing frames.
    Move(Cell),
}

/// A node's link to its relay: the paper's couple request, and from the relay on its notification.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The outer end.
    pub node: Address,
    /// The inner end.
    pub relay: Address,
    /// Rises with each of the node's reports, which may overtake each other.
    pub serial: u8,
    /// The node's own packets.
    pub load: Load,
    /// The length of a cell that its frames need.
    pub cell_slots: u8,
    /// What it wants.
    pub wish: Wish,
}

/// One piece of news for the sink.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Record {
    /// Some of those that `node` hears, in rising order.
    Neighbours { node: Address, replaces: bool, list: Vec<Address> },
    /// A link.
    Link(Link),
    /// `relay` no longer hears `node`.
    Lost { node: Address, relay: Address },
}

/// A link's cells: the paper's couple confirmation.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The outer end, which sends in them.
    pub node: Address,
    /// The inner end.
    pub relay: Address,
    /// The node's hops to the sink.
    pub ring: u8,
    /// In rising order.
    pub cells: Vec<Cell>,
}

/// The payload of one command frame.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// It goes inward.
    Report(Vec<Record>),
    /// It goes outward.
    Confirm(Layout, Vec<Assignment>),
}

impl Beacon {
    /// Reads one, if that is what `bytes` are.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let [BEACON, a, b, c, d, e, f, ring, ref rest @ ..] = *bytes else { return None };
        let mut rest = rest;
        let beacon = Self {
            slot: u64::from_le_bytes([a, b, c, d, e, f, 0, 0]),
            ring: Some(ring).filter(|&ring| ring != NO_RING),
            relay: take_u16(&mut rest)?,
            layout: take_layout(&mut rest)?,
        };
        // Its superframe must be one that a layout can name.
        (rest.is_empty() && beacon.slot >> 40 == 0).then_some(beacon)
    }

    /// Adds it to `out`.
    pub fn emit(&self, out: &mut Vec<u8>) {
        out.push(BEACON);
        out.extend(&self.slot.to_le_bytes()[..6]);
        out.push(self.ring.unwrap_or(NO_RING));
        put(&[self.relay], out);
        emit_layout(self.layout, out);
    }
}

impl Command {
    /// Reads one, if that is what `payload` is.
    pub fn parse(mut payload: &[u8]) -> Option<Self> {
        fn all<T>(mut bytes: &[u8], take: fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
            std::iter::from_fn(|| (!bytes.is_empty()).then(|| take(&mut bytes))).collect()
        }
        match *payload.split_off_first()? {
            REPORT => Some(Self::Report(all(payload, Record::take)?)),
            CONFIRM => {
                Some(Self::Confirm(take_layout(&mut payload)?, all(payload, Assignment::take)?))
            }
            _ => None,
        }
    }

    /// Adds it to `out`.
    pub fn emit(&self, out: &mut Vec<u8>) {
        match self {
            Self::Report(records) => {
                out.push(REPORT);
                records.iter().for_each(|record| record.emit(out));
            }
            Self::Confirm(layout, assignments) => {
                out.push(CONFIRM);
                emit_layout(*layout, out);
                assignments.iter().for_each(|assignment| assignment.emit(out));
            }
        }
    }
}

impl Record {
    /// The node that it is about.
    pub fn node(&self) -> Address {
        match *self {
            Self::Neighbours { node, .. } | Self::Lost { node, .. } => node,
            Self::Link(link) => link.node,
        }
    }

    pub(super) fn emit(&self, out: &mut Vec<u8>) {
        match *self {
            Self::Neighbours { node, replaces, ref list } => {
                out.push(replaces.into());
                put(&[node], out);
                emit_list(list, out);
            }
            Self::Link(Link { node, relay, serial, load, cell_slots, wish }) => {
                let (tag, cell) = match wish {
                    Wish::Nothing => (2, None),
                    Wish::Cells => (3, None),
                    Wish::Move(cell) => (4, Some(cell)),
                };
                out.push(tag);
                put(&[node, relay], out);
                out.extend([serial, load.packets]);
                put(&[load.ticks], out);
                out.push(cell_slots);
                put(cell.as_slice(), out);
            }
            Self::Lost { node, relay } => {
                out.push(5);
                put(&[node, relay], out);
            }
        }
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let (tag, node) = (take_u8(bytes)?, take_u16(bytes)?);
        Some(match tag {
            0 | 1 => {
                let list = take_list(bytes).filter(|list| list.is_sorted_by(|a, b| a < b))?;
                Self::Neighbours { node, replaces: tag == 1, list }
            }
            2..=4 => Self::Link(Link {
                node,
                relay: take_u16(bytes)?,
                serial: take_u8(bytes)?,
                load: Load { packets: take_u8(bytes)?, ticks: take_u16(bytes)? },
                cell_slots: take_u8(bytes).filter(|slots| CELL_SLOTS.contains(slots))?,
                wish: match tag {
                    2 => Wish::Nothing,
                    3 => Wish::Cells,
                    _ => Wish::Move(take_u16(bytes)?),
                },
            }),
            5 => Self::Lost { node, relay: take_u16(bytes)? },
            _ => return None,
        })
    }
}

impl Assignment {
    pub(super) fn emit(&self, out: &mut Vec<u8>) {
        put(&[self.node, self.relay], out);
        out.extend([self.ring, self.cells.len() as u8]);
        put(&self.cells, out);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let (node, relay) = (take_u16(bytes)?, take_u16(bytes)?);
        let ring = take_u8(bytes).filter(|&ring| ring != 0 && ring != NO_RING)?;
        let count = take_u8(bytes).filter(|&count| usize::from(count) <= MAX_CELLS)?;
        let cells = (0..count).map(|_| take_u16(bytes)).collect::<Option<Vec<_>>>()?;
        cells.is_sorted_by(|a, b| a < b).then_some(Self { node, relay, ring, cells })
    }
}

fn put(words: &[u16], out: &mut Vec<u8>) {
    out.extend(words.iter().flat_map(|word| word.to_le_bytes()));
}

fn take_u8(bytes: &mut &[u8]) -> Option<u8> {
    bytes.split_off_first().copied()
}

fn emit_layout(Layout { starts, common, open, cell_slots, cycle }: Layout, out: &mut Vec<u8>) {
    out.extend(starts.to_le_bytes());
    out.extend([common, open, cell_slots]);
    put(&[cycle], out);
}

fn take_layout(bytes: &mut &[u8]) -> Option<Layout> {
    let starts = u32::from(take_u16(bytes)?) | u32::from(take_u16(bytes)?) << 16;
    let (common, open, cell_slots) = (take_u8(bytes)?, take_u8(bytes)?, take_u8(bytes)?);
    let layout = Layout { starts, common, open, cell_slots, cycle: take_u16(bytes)? };
    ((1..=open).contains(&common) && CELL_SLOTS.contains(&cell_slots)).then_some(layout)
}
