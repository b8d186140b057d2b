// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-stock-hooks.h"

#include "multihop-reach.h"

#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/random-variable-stream.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"

namespace ns3::multihop::stock
{

MULTIHOP_REACH(BasicModes, WifiRemoteStationManager::m_bssBasicRateSet);
MULTIHOP_REACH(RtsThreshold, WifiRemoteStationManager::m_rtsCtsThreshold);
MULTIHOP_REACH(DataMode, ConstantRateWifiManager::m_dataMode);
MULTIHOP_REACH(ControlMode, ConstantRateWifiManager::m_ctlMode);
MULTIHOP_REACH(Receive, compat::StockMac::Receive);
MULTIHOP_REACH(Random, Txop::m_rng);
MULTIHOP_REACH(BackoffTrace, Txop::m_backoffTrace);
MULTIHOP_REACH(CwTrace, Txop::m_cwTrace);
MULTIHOP_REACH(DroppedMpdu, Txop::m_droppedMpduCallback);
MULTIHOP_REACH(AckedMpdu, FrameExchangeManager::m_ackedMpduCallback);
MULTIHOP_REACH(ResponseTimeout, WifiTxTimer::m_mpduResponseTimeoutCallback);
MULTIHOP_REACH(ResponseTimeoutTrace, compat::StockMac::m_mpduResponseTimeoutCallback);
MULTIHOP_REACH(Packets, QueueBase::m_nPackets);
MULTIHOP_REACH(Bytes, QueueBase::m_nBytes);
MULTIHOP_REACH(TotalPackets, QueueBase::m_nTotalReceivedPackets);
MULTIHOP_REACH(TotalBytes, QueueBase::m_nTotalReceivedBytes);
MULTIHOP_REACH(EnqueueTrace, WifiMacQueue::m_traceEnqueue);
MULTIHOP_REACH(DequeueTrace, WifiMacQueue::m_traceDequeue);
MULTIHOP_REACH(ExpiredTrace, WifiMacQueue::m_traceExpired);
MULTIHOP_REACH(DropBeforeEnqueue, WifiMacQueue::DropBeforeEnqueue);
MULTIHOP_REACH(DropAfterDequeue, WifiMacQueue::DropAfterDequeue);
#if MULTIHOP_NS3_MINOR < 40
MULTIHOP_REACH(AbortReception, WifiPhy::AbortCurrentReception);
#endif
#if MULTIHOP_NS3_MINOR >= 42
MULTIHOP_REACH(RtsDurationThreshold, WifiRemoteStationManager::m_rtsCtsTxDurationThresh);
#endif
#if MULTIHOP_NS3_MINOR >= 44
MULTIHOP_REACH(MpduInstance, WifiMpdu::m_instanceInfo);
#else
MULTIHOP_REACH(ShortLimit, WifiRemoteStationManager::m_maxSsrc);
MULTIHOP_REACH(LongLimit, WifiRemoteStationManager::m_maxSlrc);
#endif

WifiModeList&
GetBasicModes(WifiRemoteStationManager& manager)
{
    return Get<BasicModes>(manager);
}

uint32_t
GetRtsThreshold(const WifiRemoteStationManager& manager)
{
    return Get<RtsThreshold>(manager);
}

bool
HasRtsDurationThreshold([[maybe_unused]] const WifiRemoteStationManager& manager)
{
#if MULTIHOP_NS3_MINOR >= 42
    return Get<RtsDurationThreshold>(manager).IsStrictlyPositive();
#else
    return false;
#endif
}

WifiMode
GetDataMode(const ConstantRateWifiManager& manager)
{
    return Get<DataMode>(manager);
}

WifiMode
GetControlMode(const ConstantRateWifiManager& manager)
{
    return Get<ControlMode>(manager);
}

std::pair<uint32_t, uint32_t>
GetRetryLimits(const compat::StockMac& mac)
{
#if MULTIHOP_NS3_MINOR >= 44
    return {mac.GetFrameRetryLimit(), 0};
#else
    const auto manager = mac.GetWifiRemoteStationManager();
    return {Get<ShortLimit>(*manager), Get<LongLimit>(*manager)};
#endif
}

void
Introduce(compat::StockMac& mac, Mac48Address neighbour)
{
    // The stock MAC learns of a neighbour from any frame, and does nothing else with this one.
    WifiMacHeader header(WIFI_MAC_MGT_BEACON);
    header.SetAddr1(Mac48Address::GetBroadcast());
    header.SetAddr2(neighbour);
    const auto frame = Create<WifiMpdu>(Create<Packet>(), header);
#if MULTIHOP_NS3_MINOR >= 37
    Call<Receive>(mac, frame, SINGLE_LINK_OP_ID);
#else
    Call<Receive>(mac, frame);
#endif
}

double
Draw(const Txop& txop)
{
    return Get<Random>(txop)->GetValue(0, 1);
}

void
FireBackoff(Txop& txop, uint32_t slots)
{
#if MULTIHOP_NS3_MINOR >= 37
    Get<BackoffTrace>(txop)(slots, SINGLE_LINK_OP_ID);
#else
    Get<BackoffTrace>(txop)(slots);
#endif
}

void
FireCw(Txop& txop, uint32_t slots)
{
#if MULTIHOP_NS3_MINOR >= 37
    Get<CwTrace>(txop)(slots, SINGLE_LINK_OP_ID);
#else
    Get<CwTrace>(txop) = slots;
#endif
}

void
FireDroppedMpdu(const Txop& txop, WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    Get<DroppedMpdu>(txop)(reason, mpdu);
}

void
FireAckedMpdu(const FrameExchangeManager& manager, Ptr<WifiMpdu> mpdu)
{
#if MULTIHOP_NS3_MINOR >= 44
    // WifiTxStatsHelper asks the packet's place in a queue for the link that carried it.
    static const auto place = [] {
        auto& queue = *new std::list<WifiMacQueueElem>;
        queue.emplace_back(nullptr).inflights[SINGLE_LINK_OP_ID] = nullptr;
        return queue.begin();
    }();
    const auto& header = mpdu->GetHeader();
    place->ac = header.IsQosData() ? QosUtilsMapTidToAc(header.GetQosTid()) : AC_BE_NQOS;
    auto& queueIt = std::get<0>(Get<MpduInstance>(*mpdu)).m_queueIt;
    queueIt = place;
    Get<AckedMpdu>(manager)(mpdu);
    queueIt.reset();
#else
    Get<AckedMpdu>(manager)(mpdu);
#endif
}

bool
IsResponseTimeoutHeard(const compat::StockMac& mac)
{
    return !Get<ResponseTimeoutTrace>(mac).IsEmpty();
}

void
FireResponseTimeout(const FrameExchangeManager& manager,
                    Ptr<const WifiMpdu> frame,
                    const WifiTxVector& vector)
{
    const auto reason =
        frame->GetHeader().IsRts() ? WifiTxTimer::WAIT_CTS : WifiTxTimer::WAIT_NORMAL_ACK;
    Get<ResponseTimeout>(manager.GetWifiTxTimer())(reason, frame, vector);
}

void
CountEnqueued(WifiMacQueue& queue, Ptr<const WifiMpdu> mpdu)
{
    const uint32_t size = mpdu->GetSize();
    Get<Bytes>(queue) += size;
    Get<TotalBytes>(queue) += size;
    ++Get<Packets>(queue);
    ++Get<TotalPackets>(queue);
    Get<EnqueueTrace>(queue)(mpdu);
}

void
CountDequeued(WifiMacQueue& queue, Ptr<const WifiMpdu> mpdu)
{
    Get<Bytes>(queue) -= mpdu->GetSize();
    --Get<Packets>(queue);
    Get<DequeueTrace>(queue)(mpdu);
}

void
CountRefused(WifiMacQueue& queue, Ptr<WifiMpdu> mpdu)
{
    Call<DropBeforeEnqueue>(queue, mpdu);
}

void
CountDiscarded(WifiMacQueue& queue, Ptr<WifiMpdu> mpdu)
{
    Call<DropAfterDequeue>(queue, mpdu);
}

void
FireExpired(WifiMacQueue& queue, Ptr<const WifiMpdu> mpdu)
{
    Get<ExpiredTrace>(queue)(mpdu);
}

void
CountEmpty(WifiMacQueue& queue)
{
    // No listener may be called: a script's own are often gone by the end.
    Get<Packets>(queue).~TracedValue();
    Get<Bytes>(queue).~TracedValue();
    new (&Get<Packets>(queue)) TracedValue<uint32_t>(0);
    new (&Get<Bytes>(queue)) TracedValue<uint32_t>(0);
}

void
MakeWayToSend([[maybe_unused]] WifiPhy& phy)
{
#if MULTIHOP_NS3_MINOR < 40
    if (phy.IsStateRx())
    {
        Call<AbortReception>(phy, RECEPTION_ABORTED_BY_TX);
    }
#endif
}

} // namespace ns3::multihop::stock
