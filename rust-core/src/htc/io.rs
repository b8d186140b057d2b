// SPDX-License-Identifier: GPL-2.0-or-later

//! What a node asks of its owner, and what it counts.

use crate::dcf::Handle;
use crate::loss::Reason;
use crate::stats::counts;
use crate::wpan::wire::{Bytes, Header};

/// Something that the owner must do, or may want to know.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Stop receiving now. A turnaround later, send these bytes, then the packet if there is one,
    /// and then an FCS.
    Transmit(Bytes, Option<Handle>),
    /// Assess the channel, and report by [`Node::handle_cca`](super::Node::handle_cca).
    Assess,
    /// Whether the receiver is to be on, between transmissions.
    Listen(bool),
    /// The node takes charge of a packet. It is in this ring.
    Accepted(Handle, u8),
    /// The node is done with a packet, and the handle is free.
    Done(Handle, Fate),
    /// Pass a copy of the packet up, as if it had come with this header. The node keeps the handle,
    /// since the packet is for others too.
    DeliverCopy(Handle, Header),
    /// So many beacons have been missed that the node waits for one before it sends again.
    BeaconLost,
}

/// What became of a packet at one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It is for this node, and came with this header.
    Delivered(Header),
    /// It was sent, and nothing says that it was lost.
    PassedOn,
    /// It was given up.
    Dropped(Loss),
}

/// Why a packet was given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The queue had no room.
    QueueFull,
    /// The channel was busy at every backoff.
    ChannelAccess,
    /// Every attempt failed.
    RetryLimit,
    /// Coupling failed with every relay that was tried.
    Uncoupled,
    /// The node has no inward neighbour.
    NoRoute,
    /// It does not fit a frame.
    TooLong,
    /// The radio was switched off.
    RadioOff,
}

impl Loss {
    /// Every reason.
    pub const ALL: [Self; 7] = [
        Self::QueueFull,
        Self::ChannelAccess,
        Self::RetryLimit,
        Self::Uncoupled,
        Self::NoRoute,
        Self::TooLong,
        Self::RadioOff,
    ];

    /// Its name in results.
    pub fn name(self) -> &'static str {
        let reason = match self {
            Self::QueueFull => Reason::QueueFull,
            Self::ChannelAccess => Reason::ChannelAccess,
            Self::RetryLimit => Reason::RetryLimit,
            Self::Uncoupled => Reason::Uncoupled,
            Self::NoRoute => Reason::NoRoute,
            Self::TooLong => Reason::TooLong,
            Self::RadioOff => Reason::RadioOff,
        };
        reason.name()
    }
}

counts! {
    /// A node's running totals.
    Stats {
        /// Packets that it was given or sent, to pass on.
        arrivals,
        /// First assessments before data.
        cca1,
        /// Those that found the channel busy.
        cca1_busy,
        /// Second assessments before data.
        cca2,
        /// Those that found the channel busy.
        cca2_busy,
        /// Reserves sent.
        reserves,
        /// Those that no grant followed.
        unanswered,
        /// Unicast data frames sent.
        data_sent,
        /// Those that the addressee received.
        data_arrived,
        /// The same without repeats: the packets that completed a hop from here.
        hops,
        /// The airtime of those.
        hop_airtime_ns,
        /// The sum of their times from arriving here to arriving there.
        hop_delay_ns,
        /// The sum of the times that packets spent in its queue.
        queued_ns,
        /// The airtime of its commands and beacons, and of its ACKs of commands.
        control_ns,
        /// The part of that which was coupling.
        coupling_ns,
        /// How long its radio has been on.
        radio_on_ns,
        /// Relays that it began to couple with.
        couplings,
        /// Those that it gave up.
        couplings_failed,
        /// Frames that it had already.
        duplicates,
        /// Frames that made no sense.
        malformed,
        /// Packets dropped as [`Loss::QueueFull`].
        queue_full,
        /// As [`Loss::ChannelAccess`].
        channel_access,
        /// As [`Loss::RetryLimit`].
        retry_limit,
        /// As [`Loss::Uncoupled`].
        uncoupled,
        /// As [`Loss::NoRoute`].
        no_route,
        /// As [`Loss::TooLong`].
        too_long,
    }
}

impl Stats {
    pub(super) fn count(&mut self, loss: Loss) {
        *match loss {
            Loss::QueueFull => &mut self.queue_full,
            Loss::ChannelAccess => &mut self.channel_access,
            Loss::RetryLimit => &mut self.retry_limit,
            Loss::Uncoupled => &mut self.uncoupled,
            Loss::NoRoute => &mut self.no_route,
            Loss::TooLong => &mut self.too_long,
            // This struct cannot grow, so each MAC counts those beside it.
            Loss::RadioOff => return,
        } += 1;
    }

    pub(super) fn count_assessment(&mut self, is_second: bool, idle: bool) {
        let (all, busy) = match is_second {
            false => (&mut self.cca1, &mut self.cca1_busy),
            true => (&mut self.cca2, &mut self.cca2_busy),
        };
        (*all, *busy) = (*all + 1, *busy + u64::from(!idle));
    }
}
