//! What the worker records for a sequence chart. Times are in nanoseconds.

use serde::Deserialize;

use crate::input::units::Time;

/// The part of a run that a chart shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Window {
    pub from: Time,
    pub to: Time,
    pub first_node: u32,
    pub last_node: u32,
}

/// What happened in and around a window.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Timeline {
    /// Every frame.
    pub frames: Vec<TimelineFrame>,
    /// When a node's NAV was set, or on 802.15.4 when its receiver was off.
    pub navs: Vec<Span>,
    /// When a node counted off backoff slots.
    pub countdowns: Vec<Span>,
}

/// A frame on the air.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[allow(missing_docs)]
pub struct TimelineFrame {
    /// Its sender.
    pub node: u32,
    /// Its addressee, unless it is a broadcast.
    pub to: Option<u32>,
    /// `RTS`, `CTS`, `DATA`, `ACK`, `S_CTS` or `S_ACK`. The stock MAC also has `BA` and `BAR`, which
    /// are a Block Ack and its request, and `OTHER`, as for setting those up. On
    /// 802.15.4 it is `DATA`, `ACK`, `BEACON` or `COMMAND`.
    pub kind: String,
    pub channel: u8,
    pub start: u64,
    pub end: u64,
    /// Whether the addressee failed to receive it.
    pub lost: bool,
}

/// A stretch of time at one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[allow(missing_docs)]
pub struct Span {
    pub node: u32,
    pub start: u64,
    pub end: u64,
}
