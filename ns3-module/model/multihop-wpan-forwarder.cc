// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-wpan-forwarder.h"

#include "multihop-bridge/src/wpan.rs.h"
#include "multihop-losses.h"
#include "multihop-wpan-overlap-model.h"

#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/node.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(WpanForwarder);

TypeId
WpanForwarder::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::multihop::WpanForwarder")
            .SetParent<Object>()
            .SetGroupName("Multihop")
            .AddTraceSource("Accept",
                            "The node, which is in this ring, takes charge of a packet.",
                            MakeTraceSourceAccessor(&WpanForwarder::m_acceptTrace),
                            "ns3::multihop::WpanMac::AcceptCallback")
            .AddTraceSource("PassOn",
                            "The next hop has acknowledged the packet.",
                            MakeTraceSourceAccessor(&WpanForwarder::m_passTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Deliver",
                            "The packet has reached the sink.",
                            MakeTraceSourceAccessor(&WpanForwarder::m_deliverTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Drop",
                            "The node gives the packet up, for this reason.",
                            MakeTraceSourceAccessor(&WpanForwarder::m_dropTrace),
                            "ns3::multihop::WpanMac::DropCallback");
    return tid;
}

void
WpanForwarder::Install(Ptr<LrWpanNetDevice> device, Role role)
{
    const auto forwarder = CreateObject<WpanForwarder>();
    forwarder->m_mac = device->GetMac();
    forwarder->m_radio = WpanRadio::Of(device->GetPhy());
    forwarder->m_retries = device->GetMac()->GetMacMaxFrameRetries();
    (*role.peers)[device->GetMac()->GetShortAddress()] = PeekPointer(forwarder);
    forwarder->m_role = std::move(role);
    device->AggregateObject(forwarder);
    // By then the device has tied its layers together, in any release.
    Simulator::ScheduleWithContext(device->GetNode()->GetId(),
                                   Time(),
                                   &WpanForwarder::Connect,
                                   forwarder);
}

void
WpanForwarder::DoDispose()
{
    m_mac = nullptr;
    m_radio = nullptr;
    m_queue.clear();
    Object::DoDispose();
}

void
WpanForwarder::Connect()
{
    const auto phy = m_mac->GetPhy();
    m_radio->NoteListening(m_radio->IsOn());
    m_mac->SetMcpsDataConfirmCallback(MakeCallback(&WpanForwarder::OnConfirm, this));
    m_mac->SetMcpsDataIndicationCallback(MakeCallback(&WpanForwarder::OnIndication, this));
    // Since 3.47 there is a further argument, the signal strength.
    phy->SetPdDataIndicationCallback(ToCallback<PdDataIndicationCallback>(
        [this, overlaps = PeekPointer(phy->GetObject<WpanOverlapModel>())](uint32_t size,
                                                                           Ptr<Packet> frame,
                                                                           uint8_t lqi,
                                                                           auto... rest) {
            const bool isIntact = !overlaps || !overlaps->IsCorrupt(frame);
            if (const auto quality = isIntact ? m_radio->Admit(frame, lqi) : std::nullopt)
            {
                m_mac->PdDataIndication(size, frame, *quality, rest...);
            }
        }));
    phy->SetPlmeCcaConfirmCallback(ToCallback<PlmeCcaConfirmCallback>(
        [this, csma = PeekPointer(GetObject<LrWpanNetDevice>()->GetCsmaCa())](auto status) {
            ++m_counts["cca1"];
            m_counts["cca1_busy"] += status != IEEE_802_15_4_PHY_IDLE;
            csma->PlmeCcaConfirm(status);
        }));
    phy->TraceConnectWithoutContext(
        "PhyTxBegin",
        Listener<Ptr<const Packet>>([this](Ptr<const Packet> frame) {
            m_radio->NoteSending(ConstCast<Packet>(frame), Time());
            if (LrWpanMacHeader header; frame->PeekHeader(header) > 0 && header.IsData())
            {
                ++m_counts["data_sent"];
                m_lastAirtime = NanoSeconds(ffi::WpanAirtime(frame->GetSize()));
            }
        }));
}

void
WpanForwarder::SetStream(int64_t stream)
{
    m_random->SetStream(stream);
}

void
WpanForwarder::Send(Ptr<Packet> packet)
{
    m_acceptTrace(packet, m_role.ring.value_or(0));
    if (m_role.ring == 0)
    {
        return m_deliverTrace(packet);
    }
    ++m_counts["arrivals"];
    if (!m_radio->IsOn())
    {
        return Drop(packet, losses::RADIO_OFF);
    }
    if (m_role.inward.empty())
    {
        return Drop(packet, losses::NO_ROUTE);
    }
    if (m_queue.size() >= m_role.queueLimit)
    {
        return Drop(packet, losses::QUEUE_FULL);
    }
    m_queue.push_back({packet, Simulator::Now()});
    // The MAC may be amid a reception, whose ACK it has yet to send.
    Simulator::ScheduleNow(&WpanForwarder::HandOver, this);
}

void
WpanForwarder::HandOver()
{
    if (m_isMacBusy || m_queue.empty())
    {
        return;
    }
    m_isMacBusy = m_isFirstWithMac = true;
    m_firstSince = m_queue.front().since;
    McpsDataRequestParams params;
    params.m_dstPanId = m_mac->GetPanId();
    params.m_dstAddr = m_role.inward[m_random->GetInteger(0, m_role.inward.size() - 1)];
    params.m_txOptions = TX_OPTION_ACK;
    m_mac->McpsDataRequest(params, m_queue.front().packet->Copy());
}

void
WpanForwarder::OnConfirm(McpsDataConfirmParams params)
{
    m_isMacBusy = false;
    if (std::exchange(m_isFirstWithMac, false))
    {
        const auto status = params.m_status;
        Finish(status == MULTIHOP_MCPS_STATUS(SUCCESS)                  ? ""
               : status == MULTIHOP_MCPS_STATUS(CHANNEL_ACCESS_FAILURE) ? losses::CHANNEL_ACCESS
               : status == MULTIHOP_MCPS_STATUS(FRAME_TOO_LONG)         ? losses::TOO_LONG
                                                                        : losses::RETRY_LIMIT);
    }
    Simulator::ScheduleNow(&WpanForwarder::HandOver, this);
}

void
WpanForwarder::OnIndication(McpsDataIndicationParams params, Ptr<Packet> packet)
{
    // The stock MAC passes up a frame again when its ACK was lost.
    const auto [seen, isFirst] = m_seen.try_emplace(params.m_srcAddr, params.m_dsn);
    const bool isNew = std::exchange(seen->second, params.m_dsn) != params.m_dsn || isFirst;
    m_counts["duplicates"] += !isNew;
    if (const auto peer = m_role.peers->find(params.m_srcAddr); peer != m_role.peers->end())
    {
        WpanForwarder& sender = *peer->second;
        const Time delay = Simulator::Now() - sender.m_firstSince;
        ++sender.m_counts["data_arrived"];
        sender.m_counts["hops"] += isNew;
        sender.m_counts["hop_airtime_ns"] += isNew ? sender.m_lastAirtime.GetNanoSeconds() : 0;
        sender.m_counts["hop_delay_ns"] += isNew ? delay.GetNanoSeconds() : 0;
    }
    if (isNew)
    {
        Send(packet);
    }
}

void
WpanForwarder::Finish(const std::string& loss)
{
    const Held held = m_queue.front();
    m_queue.pop_front();
    m_counts["queued_ns"] += (Simulator::Now() - held.since).GetNanoSeconds();
    loss.empty() ? m_passTrace(held.packet) : Drop(held.packet, loss);
}

void
WpanForwarder::Drop(Ptr<const Packet> packet, const std::string& loss)
{
    ++m_counts[loss];
    m_dropTrace(packet, loss);
}

void
WpanForwarder::SwitchRadio(bool on)
{
    m_radio->NotePower(on);
    m_radio->NoteListening(on);
    m_mac->SetMacMaxFrameRetries(on ? m_retries : 0);
    m_isFirstWithMac &= on;
    while (!on && !m_queue.empty())
    {
        Finish(losses::RADIO_OFF);
    }
}

std::vector<Ptr<const Packet>>
WpanForwarder::GetHeld() const
{
    std::vector<Ptr<const Packet>> packets;
    for (const auto& held : m_queue)
    {
        packets.push_back(held.packet);
    }
    return packets;
}

Counters
WpanForwarder::GetCounters() const
{
    Counters counts = m_counts;
    const auto times = m_radio->GetTimes();
    counts["radio_on_ns"] = (times.sending + times.receiving + times.listening).GetNanoSeconds();
    for (const auto& held : m_queue)
    {
        counts["queued_ns"] += (Simulator::Now() - held.since).GetNanoSeconds();
    }
    return counts;
}

std::optional<uint8_t>
WpanForwarder::GetRing() const
{
    return m_role.ring;
}

} // namespace ns3::multihop
