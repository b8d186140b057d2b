// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-reception-error-model.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-header.h"

#include <algorithm>
#include <utility>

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
ReceptionErrorModel::DoCorrupt(Ptr<Packet> body)
{
    return m_overlapped || std::count(m_damaged.begin(), m_damaged.end(), body->GetUid()) > 0;
}

void
ReceptionErrorModel::DoReset()
{
    m_overlapped = false;
    m_damaged.clear();
}

void
ReceptionErrorModel::OnRxBegin(Ptr<const Packet> frame, RxPowerWattPerChannelBand)
{
    // This is called for each MPDU of an A-MPDU, all at one instant.
    if (std::exchange(m_began, Simulator::Now()) != Simulator::Now())
    {
        DoReset();
    }
    // Only here is the header to be seen: DoCorrupt() gets just the body.
    WifiMacHeader header;
    if (m_dataErrorRate > 0 && frame->PeekHeader(header) > 0 && header.IsData() &&
        !header.GetAddr1().IsGroup() && m_random->GetValue() < m_dataErrorRate)
    {
        m_damaged.push_back(frame->GetUid());
    }
}

void
ReceptionErrorModel::OnRxDrop(Ptr<const Packet>, WifiPhyRxfailureReason)
{
    // A PHY that is receiving drops each new signal as it arrives.
    m_overlapped |= m_destroyOverlaps;
}

} // namespace ns3::multihop
