// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_NETWORK_H
#define MULTIHOP_WPAN_NETWORK_H

#include "plan.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/packet.h"

namespace ns3::multihop::sim
{

/**
 * Gives the nodes 802.15.4 devices, with the arguments of BuildWifi().
 * @throws std::runtime_error if this ns-3 has no such module
 */
NetDeviceContainer BuildWpan(const Plan& plan,
                             const NodeContainer& nodes,
                             const std::string& pcapFolder);

/// Hands a packet for the sink to one of those devices.
void SendInward(Ptr<NetDevice> device, Ptr<Packet> packet);

} // namespace ns3::multihop::sim

#endif
