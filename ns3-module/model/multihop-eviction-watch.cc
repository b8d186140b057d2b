// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-eviction-watch.h"

#include <utility>

namespace ns3::multihop
{

EvictionWatch::EvictionWatch(Ptr<WifiMacQueue> queue,
                             std::function<void(Ptr<const WifiMpdu>)> evicted)
    : m_queue(queue),
      m_evicted(std::move(evicted))
{
    queue->TraceConnectWithoutContext("DropAfterDequeue",
                                      MakeCallback(&EvictionWatch::OnRemoved, this));
    queue->TraceConnectWithoutContext("Enqueue", MakeCallback(&EvictionWatch::OnEnqueued, this));
}

EvictionWatch::~EvictionWatch()
{
    m_queue->TraceDisconnectWithoutContext("DropAfterDequeue",
                                           MakeCallback(&EvictionWatch::OnRemoved, this));
    m_queue->TraceDisconnectWithoutContext("Enqueue",
                                           MakeCallback(&EvictionWatch::OnEnqueued, this));
}

void
EvictionWatch::OnRemoved(Ptr<const WifiMpdu> mpdu)
{
    m_removed = mpdu;
    m_removedAt = Simulator::Now();
}

void
EvictionWatch::OnEnqueued(Ptr<const WifiMpdu> mpdu)
{
    const auto removed = std::exchange(m_removed, nullptr);
    if (removed && m_removedAt == Simulator::Now() && !mpdu->GetHeader().IsData() &&
        m_queue->QueueBase::GetNPackets() >= m_queue->GetMaxSize().GetValue())
    {
        m_evicted(removed);
    }
}

} // namespace ns3::multihop
