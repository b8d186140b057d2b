// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_NETWORK_H
#define MULTIHOP_NETWORK_H

#include "plan.h"

#include "ns3/net-device-container.h"

namespace ns3::multihop::sim
{

/// The first random stream of each part. They are fixed, so that a change of MAC or routing
/// leaves the traffic as it is.
enum FirstStream : int64_t
{
    WIFI_STREAMS = 0,
    IP_STREAMS = 1'000'000,
    ARP_STREAM = 2'000'000,
    ROUTING_STREAMS = 3'000'000,
    TRAFFIC_STREAMS = 4'000'000,
};

/**
 * Builds the nodes with their radios, MACs, addresses and routes.
 * @param plan what to build
 * @param pcapFolder where to write a capture for each node; empty for none
 * @return each node's device
 */
NetDeviceContainer BuildNetwork(const Plan& plan, const std::string& pcapFolder);

} // namespace ns3::multihop::sim

#endif
