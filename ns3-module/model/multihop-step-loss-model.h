// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_STEP_LOSS_MODEL_H
#define MULTIHOP_STEP_LOSS_MODEL_H

#include "ns3/propagation-loss-model.h"

namespace ns3::multihop
{

/**
 * Weakens a signal by a fixed step beyond a range.
 *
 * Chained after a RangePropagationLossModel, and with the preamble detector's threshold inside
 * the step, it makes a zone in which frames are sensed and interfere but are never decoded.
 *
 * @ingroup multihop
 */
class StepLossModel : public PropagationLossModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

  private:
    double DoCalcRxPower(double txPower, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_range;
    double m_step;
};

} // namespace ns3::multihop

#endif
