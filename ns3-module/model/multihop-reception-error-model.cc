// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-reception-error-model.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/wifi-mac-header.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(ReceptionErrorModel);

TypeId
ReceptionErrorModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::multihop::ReceptionErrorModel")
            .SetParent<ErrorModel>()
            .SetGroupName("Multihop")
            .AddConstructor<ReceptionErrorModel>()
            .AddAttribute("DestroyOverlaps",
                          "Whether every frame that another signal overlaps is lost.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&ReceptionErrorModel::m_destroyOverlaps),
                          MakeBooleanChecker())
            .AddAttribute("DataErrorRate",
                          "The chance that a unicast data frame is lost.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&ReceptionErrorModel::m_dataErrorRate),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

ReceptionErrorModel::ReceptionErrorModel()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

void
ReceptionErrorModel::Install(Ptr<WifiPhy> phy)
{
    phy->SetPostReceptionErrorModel(this);
    phy->AggregateObject(this);
    phy->TraceConnectWithoutContext("PhyRxBegin",
                                    MakeCallback(&ReceptionErrorModel::OnRxBegin, this));
    phy->TraceConnectWithoutContext("PhyRxDrop",
                                    MakeCallback(&ReceptionErrorModel::OnRxDrop, this));
}

int64_t
ReceptionErrorModel::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

bool
ReceptionErrorModel::DoCorrupt(Ptr<Packet>)
{
    return m_damaged;
}

void
ReceptionErrorModel::DoReset()
{
    m_damaged = false;
}

void
ReceptionErrorModel::OnRxBegin(Ptr<const Packet> frame, RxPowerWattPerChannelBand)
{
    // Only here is the header to be seen: DoCorrupt() gets just the body.
    WifiMacHeader header;
    m_damaged = m_dataErrorRate > 0 && frame->PeekHeader(header) > 0 && header.IsData() &&
                !header.GetAddr1().IsGroup() && m_random->GetValue() < m_dataErrorRate;
}

void
ReceptionErrorModel::OnRxDrop(Ptr<const Packet>, WifiPhyRxfailureReason)
{
    // A PHY that is receiving drops each new signal as it arrives.
    m_damaged |= m_destroyOverlaps;
}

} // namespace ns3::multihop
