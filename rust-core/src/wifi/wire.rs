//! MAC headers of the four frames that an ad hoc DCF uses (9.3.1 and 9.3.2).

use std::fmt;

use crate::Duration;

/// Bytes in the frame check sequence.
pub const FCS_LEN: u32 = 4;
/// Bytes in a data frame's header.
pub const DATA_HEADER_LEN: u32 = 24;
/// Bytes in a QoS data frame's header, the longest one here.
pub const QOS_HEADER_LEN: u32 = DATA_HEADER_LEN + 2;
/// Bytes in a whole RTS.
pub const RTS_LEN: u32 = 16 + FCS_LEN;
/// Bytes in a whole CTS.
pub const CTS_LEN: u32 = 10 + FCS_LEN;
/// Bytes in a whole ACK.
pub const ACK_LEN: u32 = CTS_LEN;
/// Bytes in the longest frame body.
pub const MAX_MSDU_LEN: u32 = 2304;
/// Bytes of LLC/SNAP header at the start of a frame body.
pub const LLC_SNAP_LEN: u32 = 8;
/// The number of sequence numbers.
pub const SEQUENCE_SPACE: u16 = 4096;

// The first byte of Frame Control: subtype, type and protocol version 0.
const RTS: u8 = 0xb4;
const CTS: u8 = 0xc4;
const ACK: u8 = 0xd4;
const DATA: u8 = 0x08;
const QOS_DATA: u8 = 0x88;
// Its second byte.
const RETRY: u8 = 0x08;
const POWER_MANAGEMENT: u8 = 0x10;
const MORE_DATA: u8 = 0x20;
// The first byte of QoS Control (9.2.4.5).
const TID: u8 = 0x07;
const END_OF_SERVICE_PERIOD: u8 = 0x10;
const NO_ACK: u8 = 0x20;

/// A larger Duration/ID value is not a duration (9.2.4.2).
const MAX_DURATION_MICROS: u16 = 0x7fff;

/// A 48-bit MAC address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub [u8; 6]);

impl Address {
    /// Every station.
    pub const BROADCAST: Self = Self([0xff; 6]);

    /// Whether this is a broadcast or multicast address.
    pub fn is_group(self) -> bool {
        self.0[0] & 1 != 0
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c, d, e, g] = self.0;
        write!(f, "{a:02x}:{b:02x}:{c:02x}:{d:02x}:{e:02x}:{g:02x}")
    }
}

/// A frame's type, with the fields that only this type has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Request to send.
    Rts {
        /// The station that asks.
        transmitter: Address,
    },
    /// Clear to send.
    Cts,
    /// Acknowledgement.
    Ack,
    /// Data. A QoS data frame has a TID besides: see [`Header::parse_qos`].
    Data {
        /// The station that sends it.
        transmitter: Address,
        /// Below [`SEQUENCE_SPACE`].
        sequence: u16,
        /// Whether it has been on the air before.
        retry: bool,
    },
}

/// Why a header was not accepted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// It ends before its last field.
    #[error("truncated header")]
    Truncated,
    /// Management, QoS, fragments, encryption, or a frame to or from an access point.
    #[error("unsupported kind of frame")]
    Unsupported,
    /// It breaks a rule of the standard.
    #[error("malformed header")]
    Malformed,
}

/// A MAC header.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Header {
    /// The type of frame.
    pub kind: Kind,
    /// Address 1.
    pub receiver: Address,
    /// How long the exchange goes on after this frame. It is sent rounded up to a microsecond.
    pub duration: Duration,
    /// The More Data bit, which is spare without power saving. It tells a policy's own frames
    /// from the standard's: a marked CTS or ACK is never taken for a response.
    pub marked: bool,
}

impl Header {
    /// An unmarked header.
    pub fn new(kind: Kind, receiver: Address, duration: Duration) -> Self {
        Self { kind, receiver, duration, marked: false }
    }

    /// Reads the header at the start of `bytes`.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        fn field<const N: usize>(bytes: &[u8], at: usize) -> Result<[u8; N], Error> {
            bytes.get(at..).and_then(<[u8]>::first_chunk).copied().ok_or(Error::Truncated)
        }
        let transmitter = || match Address(field(bytes, 10)?) {
            address if address.is_group() => Err(Error::Malformed),
            address => Ok(address),
        };

        let [frame_type, flags] = field(bytes, 0)?;
        let micros = u16::from_le_bytes(field(bytes, 2)?);
        let receiver = Address(field(bytes, 4)?);
        if flags & !(RETRY | POWER_MANAGEMENT | MORE_DATA) != 0 || micros > MAX_DURATION_MICROS {
            return Err(Error::Unsupported);
        }
        let kind = match frame_type {
            RTS | CTS | ACK if receiver.is_group() => return Err(Error::Malformed),
            RTS => Kind::Rts { transmitter: transmitter()? },
            CTS => Kind::Cts,
            ACK => Kind::Ack,
            DATA => {
                let control = u16::from_le_bytes(field(bytes, 22)?);
                let (sequence, fragment) = (control >> 4, control & 0xf);
                if fragment != 0 {
                    return Err(Error::Unsupported);
                }
                Kind::Data { transmitter: transmitter()?, sequence, retry: flags & RETRY != 0 }
            }
            _ => return Err(Error::Unsupported),
        };
        let duration = Duration::from_micros(micros.into());
        Ok(Self { kind, receiver, duration, marked: flags & MORE_DATA != 0 })
    }

    /// The same, but it also takes a QoS data frame, and then gives its TID.
    ///
    /// Such a frame must hold one MSDU, and ask for an ACK unless it is for a group.
    pub fn parse_qos(bytes: &[u8]) -> Result<(Self, Option<u8>), Error> {
        if bytes.first() != Some(&QOS_DATA) {
            return Ok((Self::parse(bytes)?, None));
        }
        let mut plain: [u8; QOS_HEADER_LEN as usize] =
            *bytes.first_chunk().ok_or(Error::Truncated)?;
        plain[0] = DATA;
        let (header, control) = (Self::parse(&plain)?, plain[DATA_HEADER_LEN as usize]);
        let allowed =
            TID | END_OF_SERVICE_PERIOD | if header.receiver.is_group() { NO_ACK } else { 0 };
        if control & !allowed != 0 {
            return Err(Error::Unsupported);
        }
        Ok((header, Some(control & TID)))
    }

    /// Like [`Self::emit`], but with a `tid` a data frame becomes a QoS data frame.
    pub fn emit_qos<'a>(
        &self,
        tid: Option<u8>,
        buffer: &'a mut [u8; QOS_HEADER_LEN as usize],
    ) -> &'a [u8] {
        let len = self.emit(buffer.first_chunk_mut().expect("a QoS header is the longer")).len();
        let (Some(tid), Kind::Data { .. }) = (tid, self.kind) else { return &buffer[..len] };
        buffer[0] = QOS_DATA;
        buffer[len..]
            .copy_from_slice(&[tid & TID | if self.receiver.is_group() { NO_ACK } else { 0 }, 0]);
        buffer
    }

    /// Writes the header into `buffer`, and returns the part that it fills.
    pub fn emit<'a>(&self, buffer: &'a mut [u8; DATA_HEADER_LEN as usize]) -> &'a [u8] {
        let micros = self.duration.ceil_micros().min(MAX_DURATION_MICROS.into()) as u16;
        buffer[1] = if self.marked { MORE_DATA } else { 0 };
        buffer[2..4].copy_from_slice(&micros.to_le_bytes());
        buffer[4..10].copy_from_slice(&self.receiver.0);
        buffer[0] = match self.kind {
            Kind::Rts { transmitter } => {
                buffer[10..16].copy_from_slice(&transmitter.0);
                RTS
            }
            Kind::Cts => CTS,
            Kind::Ack => ACK,
            Kind::Data { transmitter, sequence, retry } => {
                buffer[1] |= if retry { RETRY } else { 0 };
                buffer[10..16].copy_from_slice(&transmitter.0);
                // The BSSID. No beacons agree on one, so each station gives its own address.
                buffer[16..22].copy_from_slice(&transmitter.0);
                buffer[22..24].copy_from_slice(&(sequence << 4).to_le_bytes());
                DATA
            }
        };
        &buffer[..(self.frame_len(0) - FCS_LEN) as usize]
    }

    /// Bytes in the whole frame, if `body` bytes follow this header.
    pub fn frame_len(&self, body: u32) -> u32 {
        match self.kind {
            Kind::Rts { .. } => RTS_LEN + body,
            Kind::Cts | Kind::Ack => CTS_LEN + body,
            Kind::Data { .. } => data_len(body),
        }
    }
}

/// Bytes in a whole data frame with a body of `body` bytes.
pub const fn data_len(body: u32) -> u32 {
    DATA_HEADER_LEN + body + FCS_LEN
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            Kind::Rts { transmitter } => write!(f, "RTS from {transmitter}"),
            Kind::Cts => write!(f, "CTS"),
            Kind::Ack => write!(f, "ACK"),
            Kind::Data { transmitter, sequence, retry } => {
                let again = if retry { " again" } else { "" };
                write!(f, "DATA {sequence}{again} from {transmitter}")
            }
        }?;
        let mark = if self.marked { ", marked" } else { "" };
        write!(f, " to {}, duration {}{mark}", self.receiver, self.duration)
    }
}
