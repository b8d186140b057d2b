// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_SIM_LOSS_H
#define MULTIHOP_SIM_LOSS_H

#include "plan.h"

#include "ns3/multihop-link-table-model.h"
#include "ns3/node-container.h"

namespace ns3::multihop::sim
{

/// @return a physical channel's models of path loss, shadowing and fading, in a chain
Ptr<PropagationLossModel> MakeLoss(const Plan& channel);

/// @return the links of a channel that is given by them
Ptr<LinkTableModel> MakeLinkTable(const Plan& channel, const NodeContainer& nodes);

} // namespace ns3::multihop::sim

#endif
