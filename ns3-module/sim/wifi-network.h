// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WIFI_NETWORK_H
#define MULTIHOP_WIFI_NETWORK_H

#include "plan.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <functional>

namespace ns3::multihop::sim
{

/**
 * Gives the nodes Wi-Fi devices.
 * @param plan the whole plan
 * @param nodes the nodes, which have their positions
 * @param pcapFolder where to write a capture for each node; empty for none
 * @return each node's device
 * @throws std::runtime_error if a MAC has other settings than those that the command checked
 */
NetDeviceContainer BuildWifi(const Plan& plan,
                             const NodeContainer& nodes,
                             const std::string& pcapFolder);

/**
 * Gives each node a data rate from the plan's set, if it has one.
 * @return what to call at each delivery, so that the rates are drawn again as the plan says
 */
std::function<void()> DrawRates(const Plan& plan, const NetDeviceContainer& devices);

} // namespace ns3::multihop::sim

#endif
