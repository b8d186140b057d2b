// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_SHADOWING_MODEL_H
#define MULTIHOP_SHADOWING_MODEL_H

#include "ns3/propagation-loss-model.h"

namespace ns3::multihop
{

/**
 * Log-normal shadowing that is fixed for each pair of nodes, and the same each way.
 *
 * Chain it after a model of path loss. A pair's gain follows from the Seed attribute and the two
 * nodes' ids, and is cut off at four deviations.
 *
 * @ingroup multihop
 */
class ShadowingModel : public PropagationLossModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the most that it adds to any signal, in dB
    double GetMostGain() const;

  private:
    double DoCalcRxPower(double txPower, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_deviation;
    uint64_t m_seed;
};

} // namespace ns3::multihop

#endif
