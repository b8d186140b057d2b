// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-air-monitor.h"

#include "ns3/ampdu-subframe-header.h"
#include "ns3/ht-configuration.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/multihop-fast-channel.h"
#include "ns3/multihop-tags.h"
#include "ns3/simulator.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-psdu.h"

#include <utility>

namespace ns3::multihop
{

namespace
{

/// @return a guard interval in nanoseconds, which is a Time or a number by the release
template <typename Interval>
int64_t
ToNanos(Interval interval)
{
    if constexpr (std::is_same_v<Interval, Time>)
    {
        return interval.GetNanoSeconds();
    }
    else
    {
        return interval;
    }
}

} // namespace

AirMonitor::AirMonitor(const NetDeviceContainer& devices, Time measureFrom)
    : m_measureFrom(measureFrom)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        Watch(i, devices.Get(i));
    }
}

void
AirMonitor::Watch(uint32_t index, Ptr<NetDevice> device)
{
    const auto address = Mac48Address::ConvertFrom(device->GetAddress());
    const auto phys = GetPhys(device);
    const auto mac = DynamicCast<WifiNetDevice>(device)->GetMac();
    if (!DynamicCast<DcfMac>(mac))
    {
        m_stockRadios[address] = m_radios.size();
        WatchStock(DynamicCast<WifiNetDevice>(device));
    }
    m_totals.channelUse.emplace_back(phys.size());
    for (uint8_t channel = 0; channel < phys.size(); ++channel)
    {
        WifiPhy* phy = PeekPointer(phys[channel]);
        phy->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            Listener<WifiConstPsduMap, WifiTxVector, double>(
                [this, radio = m_radios.size(), phy](const WifiConstPsduMap& psdus,
                                                     const WifiTxVector& vector,
                                                     double) {
                    OnSend(radio, *phy, psdus.begin()->second, vector);
                }));
        m_radios.push_back({index, channel, std::nullopt, phy->GetChannelNumber()});
    }
    mac->TraceConnectWithoutContext("ChannelSelected",
                                    Listener<uint8_t>([this, index](uint8_t channel) {
                                        m_totals.channelUse[index][channel].selections +=
                                            Simulator::Now() >= m_measureFrom;
                                    }));
    if (DynamicCast<FastChannel>(phys.front()->GetChannel()))
    {
        using FramePtr = Ptr<const FastWifiFrame>;
        const auto onSend = [this, first = m_radios.size() - phys.size()](const FramePtr& frame) {
            auto& radio = m_radios[first + frame->channel];
            SettleFast(radio, false);
            radio.lastFast = frame;
        };
        mac->TraceConnectWithoutContext("FastSend", Listener<FramePtr>(onSend));
        return;
    }
    // The stock MAC has none of these. For RxOk, the PHY must write out every frame.
    mac->TraceConnectWithoutContext(
        "Heard",
        Listener<Ptr<const WifiMpdu>>([this, address](Ptr<const WifiMpdu> mpdu) {
            OnReceive(address, mpdu->GetHeader(), *mpdu->GetPacket());
        }));
    mac->TraceConnectWithoutContext("Missed",
                                    Listener<Ptr<const WifiMpdu>>([this](Ptr<const WifiMpdu>) {
                                        if (m_justHeard)
                                        {
                                            m_radios[*m_justHeard].last->lost = true;
                                            m_radios[*m_justHeard].last->arrived = 0;
                                        }
                                    }));
}

void
AirMonitor::WatchStock(Ptr<WifiNetDevice> device)
{
    using PacketPtr = Ptr<const Packet>;
    const auto address = Mac48Address::ConvertFrom(device->GetAddress());
    const auto receive = [this, address](PacketPtr frame) {
        WifiMacHeader header;
        frame->PeekHeader(header);
        OnReceive(address, header, *frame);
    };
    if (!device->GetHtConfiguration())
    {
        device->GetPhy()->GetState()->TraceConnectWithoutContext(
            "RxOk",
            Listener<PacketPtr, double, WifiMode, WifiPreamble>(
                [receive](PacketPtr frame, double, WifiMode, WifiPreamble) { receive(frame); }));
        return;
    }
    // Only this trace tells which MPDUs of an A-MPDU were intact.
    device->GetPhy()->TraceConnectWithoutContext(
        "MonitorSnifferRx",
        Listener<PacketPtr, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t>(
            [this, address, receive](PacketPtr frame, auto, auto, MpduInfo info, auto, auto) {
                info.type == NORMAL_MPDU ? receive(frame) : OnSubframe(address, *frame);
            }));
}

void
AirMonitor::SetObserver(std::function<void(const AirFrame&)> observer)
{
    m_observer = std::move(observer);
}

const AirTotals&
AirMonitor::GetTotals() const
{
    return m_totals;
}

void
AirMonitor::OnSend(uint32_t radio,
                   const WifiPhy& phy,
                   Ptr<const WifiPsdu> psdu,
                   const WifiTxVector& vector)
{
    Settle(radio);
    const Time now = Simulator::Now();
    const auto [known, isNew] =
        m_airtimes.try_emplace({psdu->GetSize(),
                                vector.GetMode().GetUid(),
                                vector.GetPreambleType(),
                                static_cast<int64_t>(vector.GetChannelWidth()),
                                ToNanos(vector.GetGuardInterval()),
                                vector.GetNss()});
    auto& [airtime, bitRate] = known->second;
    if (isNew)
    {
        airtime = WifiPhy::CalculateTxDuration(psdu->GetSize(), vector, phy.GetPhyBand());
        bitRate = vector.GetMode().GetDataRate(vector);
    }
    const auto& header = psdu->GetHeader(0);
    const auto packet = psdu->GetPayload(0);
    const bool unicast = !header.GetAddr1().IsGroup();
    LedgerTag tag;
    const bool tracked = packet->PeekPacketTag(tag);
    m_radios[radio].last = {m_radios[radio].device,
                            now,
                            now + airtime,
                            header,
                            phy.GetChannelNumber(),
                            packet->GetUid(),
                            tracked,
                            unicast,
                            static_cast<uint32_t>(psdu->GetNMpdus()),
                            0,
                            bitRate};
    if (unicast)
    {
        m_awaited[{packet->GetUid(), header.GetAddr1()}] = radio;
    }
}

void
AirMonitor::OnReceive(Mac48Address receiver, const WifiMacHeader& header, const Packet& packet)
{
    m_justHeard.reset();
    // A packet keeps its number from hop to hop, so this may be the next hop's frame, overheard.
    if (header.GetAddr1() != receiver)
    {
        return;
    }
    if (const auto awaited = m_awaited.find({packet.GetUid(), receiver});
        awaited != m_awaited.end())
    {
        m_justHeard = awaited->second;
        m_radios[awaited->second].last->lost = false;
        m_radios[awaited->second].last->arrived = 1;
        m_awaited.erase(awaited);
    }
}

void
AirMonitor::OnSubframe(Mac48Address receiver, const Packet& subframe)
{
    const auto mpdu = subframe.Copy();
    AmpduSubframeHeader delimiter;
    WifiMacHeader header;
    mpdu->RemoveHeader(delimiter);
    mpdu->PeekHeader(header);
    // A subframe is a new packet, so it is known by its sender.
    const auto sender = m_stockRadios.find(header.GetAddr2());
    if (header.GetAddr1() == receiver && sender != m_stockRadios.end())
    {
        if (auto& last = m_radios[sender->second].last; last && last->arrived < last->mpdus)
        {
            last->lost = false;
            ++last->arrived;
        }
    }
}

void
AirMonitor::Settle(uint32_t radio)
{
    const auto frame = std::exchange(m_radios[radio].last, std::nullopt);
    if (!frame)
    {
        return;
    }
    const auto& header = frame->header;
    // A retry on another channel may have taken its place.
    if (const auto awaited = m_awaited.find({frame->uid, header.GetAddr1()});
        awaited != m_awaited.end() && awaited->second == radio)
    {
        m_awaited.erase(awaited);
    }
    if (m_observer)
    {
        m_observer(*frame);
    }
    if (frame->start >= m_measureFrom)
    {
        const bool isUnicast = !header.GetAddr1().IsGroup();
        const auto kind = header.IsData()  ? (isUnicast ? Tally::UNICAST : Tally::BROADCAST)
                          : header.IsRts() ? Tally::RTS
                          : header.IsCts() ? Tally::CTS
                          : header.IsAck() || header.IsBlockAck() ? Tally::ACK
                          : header.IsCtl()                        ? Tally::OTHER_CONTROL
                                                                  : Tally::OTHER;
        Count({m_radios[radio],
               kind,
               (frame->end - frame->start).GetNanoSeconds(),
               frame->tracked,
               frame->mpdus,
               isUnicast ? frame->mpdus - frame->arrived : 0,
               frame->bitRate});
    }
}

void
AirMonitor::SettleFast(Radio& radio, bool isOnItsWay)
{
    const auto frame = std::exchange(radio.lastFast, nullptr);
    if (!frame)
    {
        return;
    }
    const auto& header = frame->header;
    const bool lost = !header.IsForGroup() && !frame->wasReceived && !isOnItsWay;
    LedgerTag tag;
    const bool tracked = frame->packet && frame->packet->GetPacket()->PeekPacketTag(tag);
    if (m_observer)
    {
        m_observer({radio.device,
                    NanoSeconds(frame->start),
                    NanoSeconds(frame->end),
                    header.ToStock(),
                    radio.number,
                    frame->packet ? frame->packet->GetPacket()->GetUid() : 0,
                    tracked,
                    lost,
                    1,
                    !lost,
                    frame->bitRate});
    }
    if (NanoSeconds(frame->start) >= m_measureFrom)
    {
        const auto kind = header.IsData()
                              ? (header.IsForGroup() ? Tally::BROADCAST : Tally::UNICAST)
                          : header.IsRts() ? Tally::RTS
                          : header.IsAck() ? Tally::ACK
                                           : Tally::CTS;
        Count({radio,
               kind,
               static_cast<int64_t>(frame->end - frame->start),
               tracked,
               1,
               lost,
               frame->bitRate});
    }
}

void
AirMonitor::Count(const Tally& frame)
{
    const bool isData = frame.kind <= Tally::BROADCAST;
    m_totals.channelUse[frame.radio.device][frame.radio.channel].dataFrames +=
        isData ? frame.mpdus : 0;
    if (frame.kind == Tally::UNICAST)
    {
        m_totals.dataAttempts += frame.mpdus;
        m_totals.dataLost += frame.lost;
    }
    if (frame.tracked)
    {
        m_totals.senders.insert(frame.radio.device);
    }
    const int64_t wasted = frame.airtime * frame.lost / frame.mpdus;
    Time& total = frame.tracked                          ? m_totals.data
                  : isData || frame.kind == Tally::OTHER ? m_totals.other
                                                         : m_totals.control;
    total += NanoSeconds(frame.airtime - wasted);
    m_totals.lost += NanoSeconds(wasted);

    MeanRate* mean = frame.kind == Tally::UNICAST ? &m_totals.dataRate
                     : frame.kind == Tally::RTS   ? &m_totals.rtsRate
                     : frame.kind == Tally::CTS   ? &m_totals.ctsRate
                     : frame.kind == Tally::ACK   ? &m_totals.ackRate
                                                  : nullptr;
    if (mean)
    {
        mean->frames += frame.mpdus;
        mean->sum += frame.mpdus * frame.bitRate;
    }
}

void
AirMonitor::Close()
{
    // Half a millisecond covers the longest flight that a slot can allow for.
    const Time arrived = Simulator::Now() - MicroSeconds(500);
    for (uint32_t radio = 0; radio < m_radios.size(); ++radio)
    {
        if (auto& last = m_radios[radio].last; last && last->end >= arrived)
        {
            last->lost = false;
            last->arrived = last->mpdus;
        }
        Settle(radio);
        const auto& fast = m_radios[radio].lastFast;
        SettleFast(m_radios[radio], fast && NanoSeconds(fast->end) >= arrived);
    }
    m_awaited.clear();
}

} // namespace ns3::multihop
