// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-dsr-link.h"

#include "multihop-bandwidth-meter.h"
#include "multihop-bytes-header.h"
#include "multihop-ffi.h"
#include "multihop-tags.h"
#include "multihop-txop-mirror.h"

#include "ns3/boolean.h"
#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node.h"
#include "ns3/socket.h"

namespace ns3::multihop
{

namespace
{

/// The most of DSR's own packets that wait for a place in the MAC's queue.
constexpr size_t MAX_WAITING = 16;

bool
IsFull(Ptr<WifiMac> mac, uint8_t priority)
{
    if (const auto ours = DynamicCast<DcfMac>(mac))
    {
        return ours->IsQueueFull(priority);
    }
    const auto queue =
        TxopMirror::GetTxop(*compat::AsStock(mac), ffi::CategoryOf(priority))->GetWifiMacQueue();
    compat::WipeExpired(*queue);
    return queue->GetNPackets() >= queue->GetMaxSize().GetValue();
}

} // namespace

DsrLink::DsrLink(Ptr<WifiNetDevice> device,
                 const ffi::DsrNeeds& needs,
                 ffi::Dsr& dsr,
                 std::function<void()> drain)
    : m_device(device),
      m_mac(device->GetMac()),
      m_dsr(dsr),
      m_drain(std::move(drain)),
      m_controlWaits(needs.control_waits)
{
    if (const auto mac = DynamicCast<DcfMac>(m_mac))
    {
        m_meter = BandwidthMeter::Install(mac);
        m_meter->SetAttribute("Window", TimeValue(NanoSeconds(needs.window)));
        m_meter->SetAttribute("ElapsedAccess", BooleanValue(needs.elapsed_access));
        m_meter->SetAttribute("KeepLast", BooleanValue(needs.keep_last));
        m_dsr.BeginMeasuring(mac->GetDataKbps());
    }
    else if (const auto stock = compat::AsStock(m_mac); stock->GetQosSupported())
    {
        for (const auto category : TxopMirror::CategoriesOf(*stock))
        {
            m_evictions.emplace_back(
                TxopMirror::GetTxop(*stock, category)->GetWifiMacQueue(),
                [this](auto mpdu) { OnStockDrop(WIFI_MAC_DROP_FAILED_ENQUEUE, mpdu); });
        }
    }
    Connect(true);
}

DsrLink::~DsrLink()
{
    m_retry.Cancel();
    Connect(false);
}

void
DsrLink::Connect(bool on)
{
    const auto connect = [on, this](Ptr<Object> source, const char* name, auto method) {
        const auto callback = MakeCallback(method, this);
        on ? source->TraceConnectWithoutContext(name, callback)
           : source->TraceDisconnectWithoutContext(name, callback);
    };
    connect(m_mac, "AckedMpdu", &DsrLink::OnAcked);
    if (m_meter)
    {
        connect(m_mac, "Drop", &DsrLink::OnDrop);
        connect(m_meter, "Measured", &DsrLink::OnMeasured);
    }
    else
    {
        connect(m_mac, "DroppedMpdu", &DsrLink::OnStockDrop);
    }
}

void
DsrLink::Learn(uint32_t neighbour, const Address& address)
{
    m_neighbours[neighbour] = address;
}

void
DsrLink::Send(const ffi::DsrAction& action, Ipv4Header ip, Ptr<const Packet> body)
{
    SendWaiting();
    const auto packet = body ? body->Copy() : Create<Packet>(action.padding);
    const auto neighbour = m_neighbours.find(action.address);
    const uint8_t priority = ip.GetTos() >> 5;
    const bool unknown = action.address != 0 && neighbour == m_neighbours.end();
    const bool tooLong =
        ip.GetSerializedSize() + action.header.size() + packet->GetSize() > m_device->GetMtu();
    const bool mayWait = m_controlWaits && !body && m_waiting.size() < MAX_WAITING;
    // The stock MAC counts on flow control, which DSR bypasses: it turns packets away without a
    // trace.
    const bool full = (mayWait || !m_meter) && IsFull(m_mac, priority);
    if (unknown || tooLong || (full && !mayWait))
    {
        if (action.has_token)
        {
            m_dsr.HandleDrop(NowNanos(),
                             action.token,
                             unknown   ? ffi::DropReason::RetryLimit
                             : tooLong ? ffi::DropReason::TooLong
                                       : ffi::DropReason::QueueFull);
        }
        return;
    }
    packet->AddHeader(BytesHeader({action.header.begin(), action.header.end()}));
    ip.SetSource(Ipv4Address(action.ip.source));
    ip.SetDestination(Ipv4Address(action.ip.destination));
    ip.SetIdentification(action.ip.id);
    ip.SetTtl(action.ip.ttl);
    ip.SetProtocol(ffi::DsrProtocolNumber());
    ip.SetPayloadSize(packet->GetSize());
    if (Node::ChecksumEnabled())
    {
        ip.EnableChecksum();
    }
    packet->AddHeader(ip);

    TokenTag token;
    packet->RemovePacketTag(token);
    if (action.has_token)
    {
        token.token = action.token;
        packet->AddPacketTag(token);
    }
    // Under rate control each link has a rate of its own, so no one rate stands for the data's.
    if (action.rate != 0 &&
        DynamicCast<ConstantRateWifiManager>(m_device->GetRemoteStationManager()))
    {
        RateTag rate;
        rate.kbps = action.rate;
        packet->AddPacketTag(rate);
    }
    if (compat::AsStock(m_mac)->GetQosSupported())
    {
        // Traffic control would do this, and the MAC chooses a queue by it.
        SocketPriorityTag tag;
        tag.SetPriority(priority);
        packet->ReplacePacketTag(tag);
    }
    const auto to = action.address == 0 ? m_device->GetBroadcast() : neighbour->second;
    if (full)
    {
        m_waiting.push_back({packet, to, priority});
        return;
    }
    m_device->Send(packet, to, Ipv4L3Protocol::PROT_NUMBER);
}

void
DsrLink::SendWaiting()
{
    while (!m_waiting.empty() && !IsFull(m_mac, m_waiting.front().priority))
    {
        const auto first = std::move(m_waiting.front());
        m_waiting.pop_front();
        m_device->Send(first.packet, first.to, Ipv4L3Protocol::PROT_NUMBER);
    }
}

void
DsrLink::SendWaitingSoon()
{
    if (!m_waiting.empty())
    {
        m_retry.Cancel();
        m_retry = Simulator::ScheduleNow(&DsrLink::SendWaiting, this);
    }
}

void
DsrLink::OnAcked(Ptr<const WifiMpdu> mpdu)
{
    SendWaitingSoon();
    if (TokenTag tag; mpdu->GetPacket()->PeekPacketTag(tag))
    {
        m_dsr.HandleAck(NowNanos(), tag.token);
        m_drain();
    }
}

void
DsrLink::OnDrop(DropReason reason, Ptr<const WifiMpdu> mpdu)
{
    SendWaitingSoon();
    if (TokenTag tag; mpdu->GetPacket()->PeekPacketTag(tag))
    {
        m_dsr.HandleDrop(NowNanos(), tag.token, static_cast<ffi::DropReason>(reason));
        m_drain();
    }
}

void
DsrLink::OnStockDrop(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    SendWaitingSoon();
    if (TokenTag tag; mpdu->GetPacket()->PeekPacketTag(tag))
    {
        m_dsr.HandleDrop(NowNanos(), tag.token, static_cast<ffi::DropReason>(ToDropReason(reason)));
        // The stock MAC is in the middle of changing its queue, and must not be given a packet.
        After(Time(), m_drain);
    }
}

void
DsrLink::OnMeasured(const Bandwidth& found)
{
    m_dsr.SetMeasurements({found.busy,
                           found.idle,
                           found.load,
                           found.access,
                           found.free,
                           found.aef,
                           found.capacity,
                           found.retries},
                          DynamicCast<DcfMac>(m_mac)->GetDataKbps());
}

} // namespace ns3::multihop
