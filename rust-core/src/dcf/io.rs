//! What goes into the DCF, and what comes out.

use super::{Category, Class};
use crate::loss::Reason;
use crate::wifi::{Address, Header, Rate, wire};
use crate::{Duration, Instant};

/// One of a station's channels, counted from 0.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Channel(pub u8);

/// The owner's name for a packet. The packet itself never enters the DCF.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Handle(pub u32);

/// A packet to send.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// Comes back in exactly one [`Output::Sent`] or [`Output::Dropped`].
    pub handle: Handle,
    /// The next hop, or a group address.
    pub to: Address,
    /// Bytes in the frame body, LLC header included.
    pub len: u32,
    /// What [`Output::Deliver`] gave, if this station received the packet and now forwards it.
    pub note: Option<Note>,
    /// Whether it is a command.
    pub class: Class,
    /// The rate to send it at, if not the station's.
    pub rate: Option<Rate>,
    /// Its 802.1D user priority, from 0 to 7, which a QoS station goes by.
    pub user_priority: u8,
}

/// A policy's reminder to itself, which stays with a packet from its delivery to its forwarding.
/// It never goes on the air.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Note(pub u64);

impl Packet {
    /// A packet of `len` bytes for `to`.
    pub fn new(handle: Handle, to: Address, len: u32) -> Self {
        Self { handle, to, len, note: None, class: Class::Data, rate: None, user_priority: 0 }
    }

    /// The same, with the note that it was delivered with.
    pub fn with_note(self, note: Option<Note>) -> Self {
        Self { note, ..self }
    }

    /// The same, in this class.
    pub fn with_class(self, class: Class) -> Self {
        Self { class, user_priority: if class == Class::Command { 6 } else { 0 }, ..self }
    }

    /// The same, with this user priority and the class that goes with it.
    pub fn with_user_priority(self, user_priority: u8) -> Self {
        Self { class: Class::of_user_priority(user_priority), user_priority, ..self }
    }

    /// The queue that it joins at a QoS station.
    pub fn category(&self) -> Category {
        Category::of_user_priority(self.user_priority)
    }
}

/// Something that the radio on one channel reports.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum PhyEvent<'a> {
    /// The carrier is busy for this long. Each report replaces the one before.
    Carrier(Duration),
    /// A PHY header has been decoded, and the frame ends after this long (PHY-RXSTART).
    RxStart(Duration),
    /// That frame is for this address. It follows [`Self::RxStart`] at once, and matters only to a
    /// [half-duplex](super::HalfDuplex) station, which waits for the address to arrive.
    Addressee(Address),
    /// That frame arrived intact.
    RxOk {
        /// Its bytes, at least to the end of the MAC header. For a station that
        /// [uses a shim](super::Radios::shim), the last byte of the body must come last.
        header: &'a [u8],
        /// The rate that it was sent at.
        rate: Rate,
    },
    /// That frame arrived damaged.
    RxError,
    /// The radio is changing frequency, and is deaf and mute for this long.
    Retune(Duration),
    /// The radio sleeps until [`Self::Wake`]. Queued packets wait.
    Sleep,
    /// The radio is off until [`Self::Wake`]. With every radio off, packets are dropped.
    Off,
    /// The radio works again.
    Wake,
}

/// How strong a frame was.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Signal {
    /// Its received power in dBm.
    pub power_dbm: f64,
    /// Its power over that of noise and interference, as a plain ratio.
    pub snr: f64,
}

impl Signal {
    /// The signal-to-noise ratio in dB.
    pub fn snr_db(self) -> f64 {
        10.0 * self.snr.log10()
    }
}

/// Why a packet was given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DropReason {
    /// The queue was full when it came.
    QueueFull,
    /// It outlived the queue's lifetime.
    Expired,
    /// Every attempt failed. Routing takes this for a broken link.
    RetryLimit,
    /// The radio was off.
    RadioOff,
    /// It is longer than a frame body may be.
    TooLong,
}

impl From<DropReason> for Reason {
    fn from(reason: DropReason) -> Self {
        match reason {
            DropReason::QueueFull => Self::QueueFull,
            DropReason::Expired => Self::Expired,
            DropReason::RetryLimit => Self::RetryLimit,
            DropReason::RadioOff => Self::RadioOff,
            DropReason::TooLong => Self::TooLong,
        }
    }
}

/// How one attempt to send a packet ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// It was acknowledged, or was a broadcast.
    Sent,
    /// No CTS answered the RTS.
    NoCts,
    /// No ACK answered the data frame.
    NoAck,
}

/// Why a frame that arrived intact was not delivered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Discard {
    /// It had been delivered already, and its ACK was lost.
    Duplicate,
    /// Its header was not accepted.
    Header(wire::Error),
    /// The station's one transceiver was on another channel.
    Missed,
}

/// A frame to put on the air now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmit {
    /// The radio to use.
    pub channel: Channel,
    /// The MAC header.
    pub header: Header,
    /// The TID, if it is a QoS data frame: see [`Header::emit_qos`].
    pub tid: Option<u8>,
    /// The rate.
    pub rate: Rate,
    /// The body of a data frame.
    pub body: Option<Handle>,
    /// A byte to add after the body: see [`Radios::shim`](super::Radios::shim).
    pub shim: Option<u8>,
    /// Whether it is the first frame of an attempt, for which the channel has just been selected.
    pub opens_attempt: bool,
    /// Bytes to add after those: see [`Timing::padding`](crate::wifi::Timing::padding).
    pub padding: u32,
    /// How long the DCF expects the frame to last.
    pub airtime: Duration,
}

/// An action for the DCF's owner, or news for its traces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// Send a frame. Only a timeout, or the plan that one asks for, yields this, so the
    /// radio is never told to send from within one of its own reports.
    Transmit(Transmit),
    /// Pass the body of the frame just received to the layer above, and keep the note with it.
    Deliver(Option<Note>),
    /// The frame just received goes no further.
    Discard(Discard),
    /// The packet is done with: acknowledged, or broadcast.
    Sent(Handle),
    /// The packet is given up.
    Dropped(Handle, DropReason),
    /// An attempt to send the packet failed.
    Failed(Handle, Outcome),
    /// The backoff counter was set to this many slots.
    Backoff(u32),
    /// Backoff slots were counted off from the first time to the second. It is told afterwards.
    Countdown(Instant, Instant),
    /// The NAV of the channel now ends at this time.
    Nav(Channel, Instant),
}
