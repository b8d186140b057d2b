// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-step-loss-model.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(StepLossModel);

TypeId
StepLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::multihop::StepLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("Multihop")
                            .AddConstructor<StepLossModel>()
                            .AddAttribute("Range",
                                          "The distance up to which there is no loss, in metres.",
                                          DoubleValue(250),
                                          MakeDoubleAccessor(&StepLossModel::m_range),
                                          MakeDoubleChecker<double>(0))
                            .AddAttribute("Step",
                                          "The loss beyond that distance, in dB.",
                                          DoubleValue(1),
                                          MakeDoubleAccessor(&StepLossModel::m_step),
                                          MakeDoubleChecker<double>(0));
    return tid;
}

double
StepLossModel::DoCalcRxPower(double txPower, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    return a->GetDistanceFrom(b) <= m_range ? txPower : txPower - m_step;
}

int64_t
StepLossModel::DoAssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::multihop
