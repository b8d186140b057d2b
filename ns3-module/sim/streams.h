// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_STREAMS_H
#define MULTIHOP_STREAMS_H

#include "plan.h"

namespace ns3::multihop::sim
{

/// The first random stream of each part. They are fixed, so that a change of MAC or routing
/// leaves the traffic as it is.
enum FirstStream : int64_t
{
    MAC_STREAMS = 0,
    IP_STREAMS = 1'000'000,
    ARP_STREAM = 2'000'000,
    ROUTING_STREAMS = 3'000'000,
    TRAFFIC_STREAMS = 4'000'000,
    ERROR_STREAMS = 5'000'000,
    RATE_STREAM = 6'000'000,
    HOP_LOSS_STREAMS = 7'000'000,
    ADMISSION_STREAMS = 8'000'000,
    CHANNEL_STREAMS = 9'000'000,
    STREAMS_IN_ALL = 10'000'000,
};

/// @return the first stream of a protocol, which the plan's `protocol_run` moves
inline int64_t
ProtocolStream(const Plan& plan, FirstStream first)
{
    return first + plan.Get<uint32_t>("protocol_run") * STREAMS_IN_ALL;
}

} // namespace ns3::multihop::sim

#endif
