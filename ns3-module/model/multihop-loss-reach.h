// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_LOSS_REACH_H
#define MULTIHOP_LOSS_REACH_H

// What can be known of a loss model without trying every pair of nodes.

#include "ns3/propagation-loss-model.h"

namespace ns3::multihop
{

/// @return whether the model, and each that follows it, is known to give two nodes that stand still
///         the same gain each time
bool IsFixed(Ptr<PropagationLossModel> loss);

/// @return whether one of them is known to draw a random number for every pair that it is asked
/// about
bool DrawsForEveryPair(Ptr<PropagationLossModel> loss);

/**
 * @param txPower the strongest that is sent, in dBm
 * @param floor the weakest that a receiver notices, in dBm
 * @param height that of the highest node, in metres
 * @return a distance beyond which nothing is noticed; infinity if none is known
 */
double FindReach(Ptr<PropagationLossModel> loss, double txPower, double floor, double height);

} // namespace ns3::multihop

#endif
