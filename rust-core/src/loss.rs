// SPDX-License-Identifier: GPL-2.0-or-later

//! Why a packet did not arrive.
//!
//! Each reason is spelled here alone. `make docs` writes the manual's table and the C++ header
//! `multihop-losses.h` from this list.

macro_rules! reasons {
    ($($(#[doc = $help:literal])+ $variant:ident = $name:literal,)+) => {
        /// Why a packet was given up, by any layer.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Reason {
            $($(#[doc = $help])+ $variant,)+
        }

        impl Reason {
            /// Every reason.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name in results and in traces.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            /// What it means.
            pub const fn help(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($help),+).trim_ascii_start(),)+
                }
            }
        }
    };
}

reasons! {
    /// The MAC's queue had no room.
    QueueFull = "queue_full",
    /// It outlived `mac.queue_lifetime`.
    Expired = "expired",
    /// Every attempt to send it failed.
    RetryLimit = "retry_limit",
    /// The node's radio was off.
    RadioOff = "radio_off",
    /// With its headers it does not fit a frame.
    TooLong = "too_long",
    /// There was no route, or the queue of AODV or DSDV overflowed, turned it away or timed out.
    NoRoute = "no_route",
    /// DSR lost the next hop, and had no other route.
    LinkBroken = "link_broken",
    /// DSR had no room for it while it waited for a route.
    SendBufferFull = "send_buffer_full",
    /// Under Path C, its flow was faster than the rate that it had been granted.
    Policed = "policed",
    /// Under Path C, its flow had no grant.
    Refused = "refused",
    /// `radio.hop_loss` took it.
    HopLoss = "hop_loss",
    /// On 802.15.4, every assessment found the channel busy.
    ChannelAccess = "channel_access",
    /// Under HTC, no relay would couple with its node.
    Uncoupled = "uncoupled",
    /// It did not arrive, and its sender was not told: a broadcast, or a packet on 802.15.4.
    Lost = "lost",
    /// ARP had no room for it, or got no answer.
    Arp = "arp",
    /// Its TTL, or DSR's hop limit, ran out.
    TtlExpired = "ttl_expired",
    /// A stock routing protocol sent it round in a circle.
    RoutingLoop = "routing_loop",
    /// Sequence numbers wrapped, and the receiver took it for a retry.
    FalseDuplicate = "false_duplicate",
    /// IP dropped it for another reason.
    IpError = "ip_error",
}
