// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_NODES_H
#define MULTIHOP_NODES_H

#include "plan.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::multihop::sim
{

/// @return the plan's nodes, each with its position or its way
NodeContainer PlaceNodes(const Plan& plan);

/// Schedules the plan's list of the times at which the radios go off and on.
void ScheduleSwitches(const Plan& switches, const NetDeviceContainer& devices);

/// @return the devices of the nodes with these numbers
NetDeviceContainer Pick(const NetDeviceContainer& devices, const std::vector<uint32_t>& nodes);

} // namespace ns3::multihop::sim

#endif
