// SPDX-License-Identifier: GPL-2.0-or-later

// `make docs` writes this file from rust-core/src/loss.rs.

#ifndef MULTIHOP_LOSSES_H
#define MULTIHOP_LOSSES_H

/// Why a packet did not arrive, as traces and results name that.
namespace ns3::multihop::losses
{

/// The MAC's queue had no room.
inline constexpr const char* QUEUE_FULL = "queue_full";
/// It outlived `mac.queue_lifetime`.
inline constexpr const char* EXPIRED = "expired";
/// Every attempt to send it failed.
inline constexpr const char* RETRY_LIMIT = "retry_limit";
/// The node's radio was off.
inline constexpr const char* RADIO_OFF = "radio_off";
/// With its headers it does not fit a frame.
inline constexpr const char* TOO_LONG = "too_long";
/// There was no route, or the queue of AODV or DSDV overflowed, turned it away or timed out.
inline constexpr const char* NO_ROUTE = "no_route";
/// DSR lost the next hop, and had no other route.
inline constexpr const char* LINK_BROKEN = "link_broken";
/// DSR had no room for it while it waited for a route.
inline constexpr const char* SEND_BUFFER_FULL = "send_buffer_full";
/// Under Path C, its flow was faster than the rate that it had been granted.
inline constexpr const char* POLICED = "policed";
/// Under Path C, its flow had no grant.
inline constexpr const char* REFUSED = "refused";
/// `radio.hop_loss` took it.
inline constexpr const char* HOP_LOSS = "hop_loss";
/// On 802.15.4, every assessment found the channel busy.
inline constexpr const char* CHANNEL_ACCESS = "channel_access";
/// Under HTC, no relay would couple with its node.
inline constexpr const char* UNCOUPLED = "uncoupled";
/// It did not arrive, and its sender was not told: a broadcast, or a packet on 802.15.4.
inline constexpr const char* LOST = "lost";
/// ARP had no room for it, or got no answer.
inline constexpr const char* ARP = "arp";
/// Its TTL, or DSR's hop limit, ran out.
inline constexpr const char* TTL_EXPIRED = "ttl_expired";
/// A stock routing protocol sent it round in a circle.
inline constexpr const char* ROUTING_LOOP = "routing_loop";
/// Sequence numbers wrapped, and the receiver took it for a retry.
inline constexpr const char* FALSE_DUPLICATE = "false_duplicate";
/// IP dropped it for another reason.
inline constexpr const char* IP_ERROR = "ip_error";

} // namespace ns3::multihop::losses

#endif
