// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-txop-mirror.h"

#include "multihop-stock-hooks.h"
#include "multihop-warning.h"

#include "ns3/ht-configuration.h"
#include "ns3/qos-txop.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multihop
{

namespace
{

struct StockCategory
{
    AcIndex index;
    const char* prefix; ///< That of its attributes in WifiMac.
};

StockCategory
ToStock(ffi::Category category)
{
    constexpr StockCategory ALL[]{{AC_BK, "BK"}, {AC_BE, "BE"}, {AC_VI, "VI"}, {AC_VO, "VO"}};
    return ALL[static_cast<size_t>(category)];
}

} // namespace

std::vector<ffi::Category>
TxopMirror::CategoriesOf(const compat::StockMac& mac)
{
    using C = ffi::Category;
    return mac.GetQosSupported() ? std::vector{C::Background, C::BestEffort, C::Video, C::Voice}
                                 : std::vector{C::BestEffort};
}

Ptr<Txop>
TxopMirror::GetTxop(const compat::StockMac& mac, ffi::Category category)
{
    return mac.GetQosSupported() ? Ptr<Txop>(mac.GetQosTxop(ToStock(category).index))
                                 : mac.GetTxop();
}

ffi::Contention
TxopMirror::ReadContention(const Txop& txop)
{
    const auto queue = txop.GetWifiMacQueue();
    const uint64_t lifetime = std::max<int64_t>(queue->GetMaxDelay().GetNanoSeconds(), 0);
    return {txop.GetAifsn(),
            txop.GetMinCw(),
            txop.GetMaxCw(),
            queue->GetMaxSize().GetValue(),
            lifetime};
}

TxopMirror::TxopMirror(const compat::StockMac& mac, ffi::Category category)
    : m_category(category),
      m_txop(GetTxop(mac, category)),
      m_queue(m_txop->GetWifiMacQueue()),
      m_contention(ReadContention(*m_txop))
{
    const auto queues = mac.GetDevice()->GetObject<NetDeviceQueueInterface>();
    if (!queues)
    {
        return;
    }
    m_flowControl = queues->GetTxQueue(ToStock(category).index);
    // ns-3's own flow control takes the counts for those of one queue, but commands may have
    // another.
    const auto disconnect = [this](const char* trace, auto method) {
        auto listener = MakeCallback(method, PeekPointer(m_flowControl));
        m_queue->TraceDisconnectWithoutContext(trace, listener.Bind(PeekPointer(m_queue)));
    };
    disconnect("Enqueue", &NetDeviceQueue::PacketEnqueued<WifiMacQueue>);
    disconnect("Dequeue", &NetDeviceQueue::PacketDequeued<WifiMacQueue>);
    disconnect("DropBeforeEnqueue", &NetDeviceQueue::PacketDiscarded<WifiMacQueue>);
}

void
TxopMirror::Close()
{
    stock::CountEmpty(*m_queue);
    m_flowControl = nullptr;
}

ffi::Category
TxopMirror::GetCategory() const
{
    return m_category;
}

Txop&
TxopMirror::GetTxop() const
{
    return *m_txop;
}

std::optional<ffi::Contention>
TxopMirror::TakeChange()
{
    const auto now = ReadContention(*m_txop);
    return std::exchange(m_contention, now) == now ? std::nullopt : std::optional(now);
}

void
TxopMirror::WarnOfBursts(const compat::StockMac& mac)
{
    if (std::exchange(m_hasWarned, true) || !mac.GetQosSupported())
    {
        return;
    }
    const auto [index, prefix] = ToStock(m_category);
    const auto warn = [name = std::string(
                           prefix)](bool applies, const char* does, const char* attribute) {
        if (applies)
        {
            WarnOnce(
                std::string("this MAC sends one packet each time that it wins the medium, where "
                            "ns3::AdhocWifiMac would ") +
                does + ". To compare them, set the stock MAC's " + name + attribute + " to 0");
        }
    };
    const bool ht = bool(DynamicCast<WifiNetDevice>(mac.GetDevice())->GetHtConfiguration());
    const bool blockAck = mac.GetQosTxop(index)->GetBlockAckThreshold() > 0;
    warn(ht && mac.GetMaxAmpduSize(index) > 0, "aggregate frames", "_MaxAmpduSize");
    warn(ht && mac.GetMaxAmsduSize(index) > 0, "aggregate packets", "_MaxAmsduSize");
    warn(ht && blockAck, "use Block Ack", "_BlockAckThreshold");
    warn(m_txop->GetTxopLimit().IsStrictlyPositive(), "hold it for a TXOP", "_Txop/TxopLimit");
}

void
TxopMirror::SetFull(bool isFull)
{
    if (m_flowControl && std::exchange(m_isFull, isFull) != isFull)
    {
        isFull ? m_flowControl->Stop() : m_flowControl->Wake();
    }
}

void
TxopMirror::NotifyQueued(Ptr<const WifiMpdu> mpdu)
{
    stock::CountEnqueued(*m_queue, mpdu);
    if (m_flowControl)
    {
        m_flowControl->NotifyQueuedBytes(mpdu->GetSize());
    }
}

void
TxopMirror::NotifyLeft(Ptr<const WifiMpdu> mpdu)
{
    stock::CountDequeued(*m_queue, mpdu);
    if (m_flowControl)
    {
        m_flowControl->NotifyTransmittedBytes(mpdu->GetSize());
    }
}

void
TxopMirror::NotifyDropped(DropReason reason, Ptr<WifiMpdu> mpdu, bool wasQueued)
{
    if (wasQueued)
    {
        NotifyLeft(mpdu);
    }
    // The stock MAC does not count it against the queue when a packet runs out of attempts.
    if (wasQueued && reason != DropReason::RETRY_LIMIT)
    {
        stock::CountDiscarded(*m_queue, mpdu);
    }
    switch (reason)
    {
    case DropReason::QUEUE_FULL:
    case DropReason::TOO_LONG:
        wasQueued ? stock::FireDroppedMpdu(*m_txop, WIFI_MAC_DROP_FAILED_ENQUEUE, mpdu)
                  : stock::CountRefused(*m_queue, mpdu);
        break;
    case DropReason::EXPIRED:
        stock::FireExpired(*m_queue, mpdu);
        break;
    case DropReason::RETRY_LIMIT:
        stock::FireDroppedMpdu(*m_txop, WIFI_MAC_DROP_REACHED_RETRY_LIMIT, mpdu);
        break;
    case DropReason::RADIO_OFF:
        // DroppedMpdu has no such reason.
        break;
    }
}

} // namespace ns3::multihop
