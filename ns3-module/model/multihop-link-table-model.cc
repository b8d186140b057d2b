// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-link-table-model.h"

#include "ns3/double.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(LinkTableModel);

TypeId
LinkTableModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::multihop::LinkTableModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("Multihop")
                            .AddConstructor<LinkTableModel>()
                            .AddAttribute("Step",
                                          "The loss of a frame that is not delivered, in dB.",
                                          DoubleValue(1),
                                          MakeDoubleAccessor(&LinkTableModel::m_step),
                                          MakeDoubleChecker<double>(0));
    return tid;
}

void
LinkTableModel::AddLink(Ptr<const MobilityModel> from, Ptr<const MobilityModel> to, double delivery)
{
    NS_ABORT_MSG_UNLESS(from && to, "Give the nodes a MobilityModel before their links");
    NS_ABORT_MSG_UNLESS(delivery >= 0 && delivery <= 1,
                        "A delivery ratio must be from 0 to 1, but is " << delivery);
    m_links[PeekPointer(from)][PeekPointer(to)] = delivery;
}

const LinkTableModel::Listeners&
LinkTableModel::GetListeners(const MobilityModel& from) const
{
    static const Listeners none;
    const auto found = m_links.find(&from);
    return found == m_links.end() ? none : found->second;
}

double
LinkTableModel::DoCalcRxPower(double txPower, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    // What RangePropagationLossModel gives beyond its range.
    constexpr double NOTHING = -1000;
    const auto& listeners = GetListeners(*a);
    const auto link = listeners.find(PeekPointer(b));
    if (link == listeners.end())
    {
        return NOTHING;
    }
    return link->second == 1 || m_random->GetValue() < link->second ? txPower : txPower - m_step;
}

int64_t
LinkTableModel::DoAssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

} // namespace ns3::multihop
