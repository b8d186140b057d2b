// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_STOCK_HOOKS_H
#define MULTIHOP_STOCK_HOOKS_H

// WifiMac keeps its DroppedMpdu and AckedMpdu traces private, yet stock AODV and users' scripts
// connect to them by name. It does give callbacks that fire them to its Txop and its frame
// exchange manager, as protected members. A derived class may form a pointer to such a member,
// which is how these functions reach them without a patch to ns-3.

#include "ns3/frame-exchange-manager.h"
#include "ns3/random-variable-stream.h"
#include "ns3/txop.h"

namespace ns3::multihop::stock
{

struct TxopMembers : Txop
{
    static constexpr auto DROPPED = &TxopMembers::m_droppedMpduCallback;
    static constexpr auto RANDOM = &TxopMembers::m_rng;
};

struct ExchangeMembers : FrameExchangeManager
{
    static constexpr auto ACKED = &ExchangeMembers::m_ackedMpduCallback;
};

inline void
FireDroppedMpdu(const Txop& txop, WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    (txop.*TxopMembers::DROPPED)(reason, mpdu);
}

inline void
FireAckedMpdu(const FrameExchangeManager& manager, Ptr<const WifiMpdu> mpdu)
{
    (manager.*ExchangeMembers::ACKED)(mpdu);
}

/// The number from which the stock MAC would make its next backoff. It comes from the stream that
/// WifiHelper::AssignStreams() fixes.
inline double
Draw(const Txop& txop)
{
    return (txop.*TxopMembers::RANDOM)->GetValue(0, 1);
}

} // namespace ns3::multihop::stock

#endif
