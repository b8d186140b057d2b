// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_NETWORK_H
#define MULTIHOP_WPAN_NETWORK_H

#include "energy-meter.h"
#include "plan.h"
#include "timeline.h"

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

/// @return what hands a packet for the sink to one of those devices
std::function<bool(Ptr<Packet>)> MakeInwardSender(const Plan& plan, Ptr<NetDevice> device);

/// @return what one of those devices draws, at the currents in the plan's part `energy`
std::unique_ptr<Consumer> MakeWpanConsumer(const Plan& energy, Ptr<NetDevice> device);

/// Has the frames and the sleep of those devices entered into a timeline.
void WatchWpan(const NetDeviceContainer& devices, Timeline& timeline);

} // namespace ns3::multihop::sim

#endif
