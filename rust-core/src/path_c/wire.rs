// SPDX-License-Identifier: GPL-2.0-or-later

//! Path C's messages. Each is one datagram of 28 bytes, in network order:
//!
//! ```text
//! kind (1), TTL (1), packet size (2), sent (8, ns), lease (8, ns), rate (8, bits a second)
//! ```

use crate::{Duration, Instant};

/// The bytes of a message.
pub const LEN: usize = 28;
/// The UDP port of a gateway, among those that name no service.
pub const PORT: u16 = 37_999;

/// What a message does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Asks for `rate`.
    Request = 1,
    /// Answers it, with the rate that is allowed, and its other fields as they were.
    Grant,
    /// Gives the share back.
    Release,
}

/// One message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Message {
    /// What it does.
    pub kind: Kind,
    /// The TTL that its source gave the datagram, from which the gateway counts the hops.
    pub ttl: u8,
    /// Bytes of payload in each of the flow's packets. For TCP it is the mean over segments and
    /// acknowledgements.
    pub size: u16,
    /// By the source's clock. It orders the messages of a flow.
    pub sent: Instant,
    /// How long a grant lasts.
    pub lease: Duration,
    /// Bits of payload a second.
    pub rate: u64,
}

impl Message {
    /// Its bytes.
    pub fn emit(&self) -> [u8; LEN] {
        let mut bytes = [0; LEN];
        let [high, low] = self.size.to_be_bytes();
        bytes[..4].copy_from_slice(&[self.kind as u8, self.ttl, high, low]);
        let words = [self.sent.as_nanos(), self.lease.as_nanos(), self.rate].map(u64::to_be_bytes);
        bytes[4..].copy_from_slice(words.as_flattened());
        bytes
    }

    /// Reads one, if that is what `bytes` are.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (&[kind, ttl, high, low], rest) = bytes.split_first_chunk()?;
        let (&[sent, lease, rate], []) = rest.as_chunks() else { return None };
        let [sent, lease, rate] = [sent, lease, rate].map(u64::from_be_bytes);
        Some(Self {
            kind: [Kind::Request, Kind::Grant, Kind::Release]
                .into_iter()
                .find(|it| *it as u8 == kind)?,
            ttl,
            size: Some(u16::from_be_bytes([high, low])).filter(|&size| size > 0)?,
            sent: Instant::from_nanos(sent),
            lease: Duration::from_nanos(lease),
            rate,
        })
    }
}
