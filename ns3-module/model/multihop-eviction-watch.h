// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_EVICTION_WATCH_H
#define MULTIHOP_EVICTION_WATCH_H

#include "multihop-compat.h"

#include "ns3/wifi-mac-queue.h"

#include <functional>

namespace ns3::multihop
{

/// Tells when a full stock queue discards a packet to make room for a management frame, such as
/// one that sets up Block Ack. The MAC's DroppedMpdu trace does not fire for that.
/// @ingroup multihop
class EvictionWatch
{
  public:
    /// @param evicted called with each such packet, while the queue is still being changed
    EvictionWatch(Ptr<WifiMacQueue> queue, std::function<void(Ptr<const WifiMpdu>)> evicted);
    EvictionWatch(const EvictionWatch&) = delete;
    ~EvictionWatch();

  private:
    void OnRemoved(Ptr<const WifiMpdu> mpdu);
    void OnEnqueued(Ptr<const WifiMpdu> mpdu);

    Ptr<WifiMacQueue> m_queue;
    std::function<void(Ptr<const WifiMpdu>)> m_evicted;
    Ptr<const WifiMpdu> m_removed; ///< The last one removed, until another is enqueued.
    Time m_removedAt;
};

} // namespace ns3::multihop

#endif
