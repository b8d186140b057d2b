// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-range-models.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(StepLossModel);
NS_OBJECT_ENSURE_REGISTERED(OverlapErrorModel);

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

TypeId
OverlapErrorModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::multihop::OverlapErrorModel")
                            .SetParent<ErrorModel>()
                            .SetGroupName("Multihop")
                            .AddConstructor<OverlapErrorModel>();
    return tid;
}

void
OverlapErrorModel::Install(Ptr<WifiPhy> phy)
{
    const auto model = CreateObject<OverlapErrorModel>();
    phy->SetPostReceptionErrorModel(model);
    phy->TraceConnectWithoutContext("PhyRxBegin",
                                    MakeCallback(&OverlapErrorModel::OnRxBegin, model));
    phy->TraceConnectWithoutContext("PhyRxDrop", MakeCallback(&OverlapErrorModel::OnRxDrop, model));
}

bool
OverlapErrorModel::DoCorrupt(Ptr<Packet>)
{
    return m_overlapped;
}

void
OverlapErrorModel::DoReset()
{
    m_overlapped = false;
}

void
OverlapErrorModel::OnRxBegin(Ptr<const Packet>, RxPowerWattPerChannelBand)
{
    m_overlapped = false;
}

void
OverlapErrorModel::OnRxDrop(Ptr<const Packet>, WifiPhyRxfailureReason)
{
    // A PHY that is receiving drops each new signal as it arrives.
    m_overlapped = true;
}

} // namespace ns3::multihop
