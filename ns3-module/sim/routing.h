// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_ROUTING_H
#define MULTIHOP_ROUTING_H

#include "plan.h"

#include "ns3/ipv4-address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::multihop::sim
{

/// The address that gateways share under DSR.
inline const Ipv4Address GATEWAY_ADDRESS("10.0.255.254");

/// Gives the nodes IP, with their addresses and the plan's routing.
void InstallIp(const Plan& plan, const NodeContainer& nodes, const NetDeviceContainer& devices);

} // namespace ns3::multihop::sim

#endif
