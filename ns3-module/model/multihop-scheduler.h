// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_SCHEDULER_H
#define MULTIHOP_SCHEDULER_H

#include "ns3/scheduler.h"

#include <unordered_set>
#include <vector>

namespace ns3::multihop
{

/**
 * An event list that is a binary heap.
 *
 * It runs events in the same order as any of ns-3's, and allocates nothing once warm. To use it,
 * pass
 * `--SchedulerType=ns3::multihop::EventHeap` to a script, or see Simulator::SetScheduler().
 *
 * @ingroup multihop
 */
class EventHeap : public Scheduler
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    void Insert(const Event& event) override;
    bool IsEmpty() const override;
    Event PeekNext() const override;
    Event RemoveNext() override;
    void Remove(const Event& event) override;

  private:
    /// Takes removed events off the top, so that the first is always live.
    void Settle();

    std::vector<Event> m_heap;
    std::unordered_set<uint32_t> m_removed;
};

} // namespace ns3::multihop

#endif
