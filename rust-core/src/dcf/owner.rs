// SPDX-License-Identifier: GPL-2.0-or-later

//! What an owner needs that takes part in each attempt, as ns-3's station manager does.

use super::{Category, Handle, Output, Packet};
use crate::wifi::Rate;

/// Every [`Output`], and more news between them. [`Dcf::poll_action`](super::Dcf::poll_action) gives
/// these.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Anything but [`Output::Backoff`], which has a fuller form here.
    Output(Output),
    /// An attempt to send this packet begins. Answer at once with [`Dcf::plan`](super::Dcf::plan).
    ///
    /// It comes only under [`Config::owner_plans`](super::Config::owner_plans), and ahead of all
    /// else. If the packet has a rate, the attempt must have that.
    Plan(Packet),
    /// The packet has joined a queue. It leaves it when it is sent or dropped.
    Queued(Handle),
    /// The frame just received is the CTS for this packet.
    Cleared(Handle),
    /// A backoff counter was set to this many slots. Without QoS the category is best effort.
    Backoff(Category, u32),
    /// The start, or the end of an attempt, has left a contention window at this size.
    Window(Category, u32),
}

/// How to make one attempt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The rate of the data frame.
    pub data_rate: Rate,
    /// The rate of an RTS.
    pub rts_rate: Rate,
    /// Whether to use RTS/CTS, unless the policy has decided that.
    pub rts: bool,
}

impl Plan {
    /// A plan with these fields.
    pub fn new(data_rate: Rate, rts_rate: Rate, rts: bool) -> Self {
        Self { data_rate, rts_rate, rts }
    }
}
