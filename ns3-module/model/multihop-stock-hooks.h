// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_STOCK_HOOKS_H
#define MULTIHOP_STOCK_HOOKS_H

// Everything private that the Wi-Fi MAC reads or fires in ns-3's own objects. Stock AODV, ns-3's
// helpers and users' scripts connect to these traces by name, and ns-3 offers no way to fire them.

#include "multihop-compat.h"

namespace ns3
{
class ConstantRateWifiManager;
class FrameExchangeManager;
class Txop;
class WifiMacQueue;
} // namespace ns3

namespace ns3::multihop::stock
{

WifiModeList& GetBasicModes(WifiRemoteStationManager& manager);
uint32_t GetRtsThreshold(const WifiRemoteStationManager& manager);
bool HasRtsDurationThreshold(const WifiRemoteStationManager& manager);
WifiMode GetDataMode(const ConstantRateWifiManager& manager);
WifiMode GetControlMode(const ConstantRateWifiManager& manager);

/// @return the short limit and the long one. Since 3.44 there is only one, and the other is 0.
std::pair<uint32_t, uint32_t> GetRetryLimits(const compat::StockMac& mac);

/// Has AdhocWifiMac tell its manager that a new neighbour can do all that it can do itself.
void Introduce(compat::StockMac& mac, Mac48Address neighbour);

/// The number from which the stock MAC would make its next backoff. It comes from the stream that
/// WifiHelper::AssignStreams() fixes.
double Draw(const Txop& txop);

void FireBackoff(Txop& txop, uint32_t slots);
void FireCw(Txop& txop, uint32_t slots);
void FireDroppedMpdu(const Txop& txop, WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
void FireAckedMpdu(const FrameExchangeManager& manager, Ptr<WifiMpdu> mpdu);

/// @return whether anything listens to MpduResponseTimeout
bool IsResponseTimeoutHeard(const compat::StockMac& mac);

/// @param frame the RTS or data frame that was not answered
void FireResponseTimeout(const FrameExchangeManager& manager,
                         Ptr<const WifiMpdu> frame,
                         const WifiTxVector& vector);

// These keep a queue's counts and fire its traces, but put nothing in it. The stock MAC fires its
// DroppedMpdu trace from the queue's Expired and DropBeforeEnqueue.
void CountEnqueued(WifiMacQueue& queue, Ptr<const WifiMpdu> mpdu);
void CountDequeued(WifiMacQueue& queue, Ptr<const WifiMpdu> mpdu);
void CountRefused(WifiMacQueue& queue, Ptr<WifiMpdu> mpdu);
void CountDiscarded(WifiMacQueue& queue, Ptr<WifiMpdu> mpdu);
void FireExpired(WifiMacQueue& queue, Ptr<const WifiMpdu> mpdu);
void CountEmpty(WifiMacQueue& queue);

/// Ends a reception, so that the PHY can send. Since 3.40 WifiPhy::Send() does that itself.
void MakeWayToSend(WifiPhy& phy);

} // namespace ns3::multihop::stock

#endif
