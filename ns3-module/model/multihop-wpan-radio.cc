// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-wpan-radio.h"

#include "multihop-bridge/src/wpan.rs.h"
#include "multihop-tags.h"

#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-net-device.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(WpanRadio);

namespace
{

/// Who sent a frame, which an ACK does not say.
struct SenderFields
{
    static constexpr const char* NAME = "ns3::multihop::WpanSenderTag";
    uint32_t place{0};
};

using SenderTag = PlainTag<SenderFields>;

Time
Airtime(const Packet& frame)
{
    return NanoSeconds(ffi::WpanAirtime(frame.GetSize()));
}

bool
IsUnicastData(const Packet& frame)
{
    LrWpanMacHeader header;
    frame.PeekHeader(header);
    const auto to = header.GetShortDstAddr();
    return header.IsData() && !to.IsBroadcast() && !to.IsMulticast();
}

} // namespace

TypeId
WpanRadio::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::multihop::WpanRadio")
            .SetParent<Object>()
            .SetGroupName("Multihop")
            .AddTraceSource("Send",
                            "The frame will be on the air between these times.",
                            MakeTraceSourceAccessor(&WpanRadio::m_sendTrace),
                            "ns3::multihop::WpanRadio::SendCallback")
            .AddTraceSource("Receive",
                            "The frame has arrived intact, from the node at this place.",
                            MakeTraceSourceAccessor(&WpanRadio::m_receiveTrace),
                            "ns3::multihop::WpanRadio::ReceiveCallback")
            .AddTraceSource("Listen",
                            "The receiver goes on or off.",
                            MakeTraceSourceAccessor(&WpanRadio::m_listenTrace),
                            "ns3::multihop::WpanRadio::ListenCallback");
    return tid;
}

Ptr<WpanRadio>
WpanRadio::Of(Ptr<LrWpanPhy> phy)
{
    if (!phy->GetObject<WpanRadio>())
    {
        phy->AggregateObject(CreateObject<WpanRadio>());
    }
    return phy->GetObject<WpanRadio>();
}

Ptr<WpanRadio>
WpanRadio::Of(Ptr<NetDevice> device)
{
    const auto wpan = DynamicCast<LrWpanNetDevice>(device);
    NS_ABORT_MSG_UNLESS(wpan, "WpanRadio needs an LrWpanNetDevice");
    return Of(wpan->GetPhy());
}

void
WpanRadio::SetPlace(uint32_t place)
{
    m_place = place;
}

void
WpanRadio::SetDataErrorRate(double rate)
{
    NS_ABORT_MSG_UNLESS(rate >= 0 && rate <= 1, "An error rate must be from 0 to 1, not " << rate);
    m_dataErrorRate = rate;
    if (rate > 0)
    {
        MakeRandom();
    }
}

void
WpanRadio::SetDelivery(uint32_t from, double delivery)
{
    m_deliveries[from] = delivery;
    MakeRandom();
}

void
WpanRadio::MakeRandom()
{
    m_random = m_random ? m_random : CreateObject<UniformRandomVariable>();
}

int64_t
WpanRadio::AssignStreams(int64_t stream)
{
    if (m_random)
    {
        m_random->SetStream(stream);
    }
    return m_random ? 1 : 0;
}

void
WpanRadio::CountTime()
{
    const Time now = Simulator::Now();
    const Time sending = Max(Min(now, m_sendsUntil) - Max(m_countedUntil, m_sendsFrom), Time());
    m_times.sending += sending;
    if (m_isOn)
    {
        (m_listens ? m_times.listening : m_times.asleep) += now - m_countedUntil - sending;
    }
    m_countedUntil = now;
}

WpanRadio::Times
WpanRadio::GetTimes()
{
    CountTime();
    Times times = m_times;
    times.listening -= times.receiving;
    return times;
}

bool
WpanRadio::IsOn() const
{
    return m_isOn;
}

void
WpanRadio::NotePower(bool on)
{
    CountTime();
    m_isOn = on;
}

void
WpanRadio::NoteListening(bool on)
{
    CountTime();
    m_listens = on;
    m_listenTrace(on);
}

void
WpanRadio::NoteSending(Ptr<Packet> frame, Time delay)
{
    CountTime();
    m_sendsFrom = Simulator::Now() + delay;
    m_sendsUntil = m_sendsFrom + Airtime(*frame);
    SenderTag tag;
    tag.place = m_place;
    frame->ReplacePacketTag(tag);
    m_sendTrace(frame, m_sendsFrom, m_sendsUntil);
}

std::optional<uint8_t>
WpanRadio::Admit(Ptr<const Packet> frame, uint8_t lqi)
{
    if (!m_isOn)
    {
        return std::nullopt;
    }
    SenderTag sender;
    const bool isNeeded = !m_deliveries.empty() || !m_receiveTrace.IsEmpty();
    const bool isKnown = isNeeded && frame->PeekPacketTag(sender);
    const auto link = isKnown ? m_deliveries.find(sender.place) : m_deliveries.end();
    const double delivery = link == m_deliveries.end() ? 1 : link->second;
    const double chance =
        m_dataErrorRate > 0 && IsUnicastData(*frame) ? delivery * (1 - m_dataErrorRate) : delivery;
    if (chance < 1 && m_random->GetValue() >= chance)
    {
        return std::nullopt;
    }
    m_times.receiving += Airtime(*frame);
    if (isKnown)
    {
        m_receiveTrace(frame, sender.place);
    }
    // The PHY's indicator is likewise the chance that the frame survives.
    return static_cast<uint8_t>(lqi * delivery);
}

} // namespace ns3::multihop
