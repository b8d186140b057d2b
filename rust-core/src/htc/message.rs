// SPDX-License-Identifier: GPL-2.0-or-later

//! HTC's messages. Each is a MAC command with an identifier that the standard leaves unused.
//!
//! ```text
//! hello             0x70, ring, version of the neighbour list
//! reserve, grant    0x71 or 0x72, the symbols that the exchange still takes (2 bytes)
//! a step's fragment 0x73 to 0x76, serial, index, count, bytes
//! those bytes       list, list, …: the path, and then the neighbour lists
//! list              a count (2 bytes) and the addresses; or the bitmap's length + 0x8000, its
//!                   first address, and the bitmap
//! ```

use crate::wpan::wire::{Address, MAX_PAYLOAD, OVERHEAD, take_u16};

/// The whole of a reserve or a grant.
pub(super) const RESERVATION_LEN: u32 = OVERHEAD + 3;
/// What one fragment carries.
pub(super) const FRAGMENT_LEN: usize = MAX_PAYLOAD as usize - 4;

const HELLO: u8 = 0x70;
const RESERVE: u8 = 0x71;
const GRANT: u8 = 0x72;
const FIRST_STEP: u8 = 0x73;
const BITMAP: u16 = 0x8000;

/// A step of coupling (section 3).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// From the source to its relay, with the source's neighbours.
    Request,
    /// The paper's couple ACK: from the relay to all, with the relay's neighbours.
    Answer,
    /// From the relay to the sink, with both.
    Notify,
    /// From the sink back to the source. On its first and last hop it has the sender's neighbours.
    Confirm,
}

/// The payload of one command frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Command<'a> {
    /// A node's ring, or 255 while it has none.
    Hello { ring: u8, version: u8 },
    /// Asks a relay for the channel.
    Reserve { symbols: u16 },
    /// Gives it.
    Grant { symbols: u16 },
    /// A part of a [`Message`].
    Fragment { step: Step, serial: u8, index: u8, count: u8, bytes: &'a [u8] },
}

impl<'a> Command<'a> {
    /// Reads one, if that is what `payload` is.
    pub fn parse(payload: &'a [u8]) -> Option<Self> {
        let steps = [Step::Request, Step::Answer, Step::Notify, Step::Confirm];
        Some(match *payload {
            [HELLO, ring, version] => Self::Hello { ring, version },
            [RESERVE, low, high] => Self::Reserve { symbols: u16::from_le_bytes([low, high]) },
            [GRANT, low, high] => Self::Grant { symbols: u16::from_le_bytes([low, high]) },
            [id, serial, index, count, ref bytes @ ..] if index < count => {
                let step = *steps.get(usize::from(id.checked_sub(FIRST_STEP)?))?;
                Self::Fragment { step, serial, index, count, bytes }
            }
            _ => return None,
        })
    }

    /// Replaces the contents of `out`.
    pub fn emit(&self, out: &mut Vec<u8>) {
        out.clear();
        match *self {
            Self::Hello { ring, version } => out.extend([HELLO, ring, version]),
            Self::Reserve { symbols } => {
                out.extend([RESERVE].into_iter().chain(symbols.to_le_bytes()))
            }
            Self::Grant { symbols } => out.extend([GRANT].into_iter().chain(symbols.to_le_bytes())),
            Self::Fragment { step, serial, index, count, bytes } => {
                out.extend([FIRST_STEP + step as u8, serial, index, count]);
                out.extend(bytes);
            }
        }
    }
}

/// One step of coupling. Hidden sets are not sent, since each receiver can derive them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    /// Which.
    pub step: Step,
    /// The source, its relay, and each node that the notification has gone to.
    pub path: Vec<Address>,
    /// Neighbour lists, each in rising order.
    pub lists: Vec<Vec<Address>>,
}

impl Message {
    /// Its bytes, with each list in the shorter form.
    pub fn emit(&self) -> Vec<u8> {
        let mut out = Vec::new();
        emit_plain(&self.path, &mut out);
        self.lists.iter().for_each(|list| emit_list(list, &mut out));
        out
    }

    /// Reads one, unless it is cut short, has a loop, or has the wrong lists for its step.
    pub fn parse(step: Step, mut bytes: &[u8]) -> Option<Self> {
        let path = take_list(&mut bytes).filter(|path| (2..=256).contains(&path.len()))?;
        let mut lists = Vec::new();
        while !bytes.is_empty() && lists.len() < 3 {
            lists.push(take_list(&mut bytes).filter(|list| list.is_sorted_by(|a, b| a < b))?);
        }
        let fits = match step {
            Step::Request | Step::Answer => path.len() == 2 && lists.len() == 1,
            Step::Notify => path.len() > 2 && lists.len() == 2,
            Step::Confirm => lists.len() <= 1,
        };
        let loops = (1..path.len()).any(|at| path[..at].contains(&path[at]));
        (fits && !loops).then_some(Self { step, path, lists })
    }
}

fn emit_plain(list: &[Address], out: &mut Vec<u8>) {
    out.extend([list.len() as u16].iter().chain(list).flat_map(|word| word.to_le_bytes()));
}

/// Adds a list that is in rising order, in the shorter form.
pub(super) fn emit_list(list: &[Address], out: &mut Vec<u8>) {
    let first = list.first().copied().unwrap_or(0);
    let len = list.last().map_or(0, |last| usize::from(last - first) / 8 + 1);
    if 2 + len >= 2 * list.len() {
        return emit_plain(list, out);
    }
    out.extend([BITMAP | len as u16, first].into_iter().flat_map(u16::to_le_bytes));
    let start = out.len();
    out.resize(start + len, 0);
    for bit in list.iter().map(|node| usize::from(node - first)) {
        out[start + bit / 8] |= 1 << (bit % 8);
    }
}

pub(super) fn take_list(bytes: &mut &[u8]) -> Option<Vec<Address>> {
    let head = take_u16(bytes)?;
    if head & BITMAP == 0 {
        return (0..head).map(|_| take_u16(bytes)).collect();
    }
    let first = take_u16(bytes)?;
    let bitmap = bytes.split_off(..usize::from(head & !BITMAP))?;
    let set = (0..8 * bitmap.len()).filter(|bit| bitmap[bit / 8] >> (bit % 8) & 1 == 1);
    set.map(|bit| Address::try_from(usize::from(first) + bit).ok()).collect()
}
