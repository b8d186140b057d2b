// SPDX-License-Identifier: GPL-2.0-or-later

//! Frames with short addresses, within one PAN (7.2).

use std::ops::Deref;

/// A short address.
pub type Address = u16;

/// Every node in range.
pub const BROADCAST: Address = 0xffff;
/// aMaxPHYPacketSize.
pub const MAX_LEN: u32 = 127;
/// The frame check sequence, which the owner adds and removes.
pub const FCS_LEN: u32 = 2;
/// The header and FCS of a data or command frame.
pub const OVERHEAD: u32 = 9 + FCS_LEN;
/// The most that such a frame carries.
pub const MAX_PAYLOAD: u32 = MAX_LEN - OVERHEAD;
/// A whole acknowledgement.
pub const ACK_LEN: u32 = 3 + FCS_LEN;
/// A whole beacon.
pub const BEACON_LEN: u32 = 11 + FCS_LEN;

/// aMaxMACSafePayloadSize. A longer payload needs the frame version of 2006.
const MAX_SAFE_PAYLOAD: u32 = 102;

/// In the second byte of a beacon's fields.
pub(crate) const PAN_COORDINATOR: u8 = 1 << 6;

const VERSION_2006: u16 = 1 << 12;
const PENDING: u16 = 1 << 4;
const ACK_REQUEST: u16 = 1 << 5;
const ONE_PAN: u16 = 1 << 6;
const SHORT_TO: u16 = 2 << 10;
const SHORT_FROM: u16 = 2 << 14;
/// Security, PAN compression and the two addressing modes.
const LAYOUT: u16 = 1 << 3 | ONE_PAN | 3 << 10 | 3 << 14;

/// A frame's type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Beacon,
    Data,
    Ack,
    Command,
}

impl Kind {
    fn layout(self) -> u16 {
        match self {
            Self::Beacon => SHORT_FROM,
            Self::Ack => 0,
            Self::Data | Self::Command => ONE_PAN | SHORT_TO | SHORT_FROM,
        }
    }
}

/// A MAC header. The addresses and PAN that a kind lacks read as [`BROADCAST`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Header {
    pub kind: Kind,
    /// The Frame Pending bit, which here asks the addressee to pass the data on to the sink.
    pub pending: bool,
    pub ack_request: bool,
    pub sequence: u8,
    pub pan: u16,
    pub to: Address,
    pub from: Address,
}

impl Header {
    /// The header and what follows it, unless it is cut short or of another layout.
    pub fn parse(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (&[low, high, sequence], mut rest) = bytes.split_first_chunk()?;
        let control = u16::from_le_bytes([low, high]);
        let kinds = [Kind::Beacon, Kind::Data, Kind::Ack, Kind::Command];
        let kind = *kinds.get(usize::from(control & 7))?;
        let mut field = |present: bool| if present { take_u16(&mut rest) } else { Some(BROADCAST) };
        let header = Self {
            kind,
            pending: control & PENDING != 0,
            ack_request: control & ACK_REQUEST != 0,
            sequence,
            pan: field(kind != Kind::Ack)?,
            to: field(kind.layout() & SHORT_TO != 0)?,
            from: field(kind != Kind::Ack)?,
        };
        (control & LAYOUT == kind.layout()).then_some((header, rest))
    }

    /// The header, followed by at most [`MAX_PAYLOAD`] bytes.
    pub fn emit(&self, payload: &[u8]) -> Bytes {
        self.emit_before(payload, 0)
    }

    /// The same, where the owner will add `further` bytes of payload.
    pub fn emit_before(&self, payload: &[u8], further: u32) -> Bytes {
        let flag = |on: bool, bit: u16| if on { bit } else { 0 };
        let flags = flag(self.pending, PENDING)
            | flag(self.ack_request, ACK_REQUEST)
            | flag(payload.len() as u32 + further > MAX_SAFE_PAYLOAD, VERSION_2006);
        let mut bytes = Bytes { bytes: [0; MAX_LEN as usize], len: 0 };
        bytes.push(&(self.kind as u16 | self.kind.layout() | flags).to_le_bytes());
        bytes.push(&[self.sequence]);
        let fields: &[u16] = match self.kind {
            Kind::Ack => &[],
            Kind::Beacon => &[self.pan, self.from],
            Kind::Data | Kind::Command => &[self.pan, self.to, self.from],
        };
        fields.iter().for_each(|field| bytes.push(&field.to_le_bytes()));
        bytes.push(payload);
        bytes
    }
}

/// What follows the header of a PAN coordinator's beacon that has no GTS and nothing pending.
pub fn beacon_fields(beacon_order: u8, superframe_order: u8) -> [u8; 4] {
    const FINAL_CAP_SLOT: u8 = 15;
    [beacon_order | superframe_order << 4, FINAL_CAP_SLOT | PAN_COORDINATOR, 0, 0]
}

pub(crate) fn take_u16(bytes: &mut &[u8]) -> Option<u16> {
    let (first, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u16::from_le_bytes(*first))
}

/// The start of a frame, held without an allocation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bytes {
    bytes: [u8; MAX_LEN as usize],
    len: usize,
}

impl Bytes {
    /// Gives the frame the addresses of the header that `change` makes of its own.
    pub(crate) fn readdress(&mut self, change: impl FnOnce(Header) -> Header) {
        if let Some((header, _)) = Header::parse(self) {
            // The frame control field stays, since it depends on the length of what follows.
            let changed = change(header).emit(&[]);
            self.bytes[2..changed.len].copy_from_slice(&changed[2..]);
        }
    }

    fn push(&mut self, more: &[u8]) {
        self.bytes[self.len..][..more.len()].copy_from_slice(more);
        self.len += more.len();
    }
}

impl Deref for Bytes {
    type Target = [u8];
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
