// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-air-monitor.h"

#include "ns3/multihop-tags.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-psdu.h"

#include <utility>

namespace ns3::multihop
{

AirMonitor::AirMonitor(const NetDeviceContainer& devices, Time measureFrom)
    : m_measureFrom(measureFrom),
      m_last(devices.GetN())
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        WifiPhy* phy = PeekPointer(DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy());
        const auto address = Mac48Address::ConvertFrom(devices.Get(i)->GetAddress());
        phy->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            Callback<void, WifiConstPsduMap, WifiTxVector, double>(
                [this, i, phy](const WifiConstPsduMap& psdus, const WifiTxVector& vector, double) {
                    OnSend(i, *phy, psdus.begin()->second, vector);
                }));
        phy->GetState()->TraceConnectWithoutContext(
            "RxOk",
            Callback<void, Ptr<const Packet>, double, WifiMode, WifiPreamble>(
                [this, address](Ptr<const Packet> frame, double, WifiMode, WifiPreamble) {
                    OnReceive(address, frame);
                }));
    }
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
AirMonitor::OnSend(uint32_t sender,
                   const WifiPhy& phy,
                   Ptr<const WifiPsdu> psdu,
                   const WifiTxVector& vector)
{
    Settle(sender);
    const Time now = Simulator::Now();
    const Time airtime = WifiPhy::CalculateTxDuration(psdu->GetSize(), vector, phy.GetPhyBand());
    const auto& header = psdu->GetHeader(0);
    const auto packet = psdu->GetPayload(0);
    const bool unicast = !header.GetAddr1().IsGroup();
    LedgerTag tag;
    const bool tracked = packet->PeekPacketTag(tag);
    m_last[sender] = {sender,
                      now,
                      now + airtime,
                      header,
                      phy.GetChannelNumber(),
                      packet->GetUid(),
                      tracked,
                      unicast};
    if (unicast)
    {
        m_awaited[{packet->GetUid(), header.GetAddr1()}] = sender;
    }
}

void
AirMonitor::OnReceive(Mac48Address receiver, Ptr<const Packet> frame)
{
    const auto awaited = m_awaited.find({frame->GetUid(), receiver});
    // A packet keeps its number from hop to hop, so this may be the next hop's frame, overheard.
    if (WifiMacHeader header; awaited != m_awaited.end() && frame->PeekHeader(header) > 0 &&
                              header.GetAddr1() == receiver)
    {
        m_last[awaited->second]->lost = false;
        m_awaited.erase(awaited);
    }
}

void
AirMonitor::Settle(uint32_t sender)
{
    const auto frame = std::exchange(m_last[sender], std::nullopt);
    if (!frame)
    {
        return;
    }
    const auto& header = frame->header;
    if (frame->lost)
    {
        m_awaited.erase({frame->uid, header.GetAddr1()});
    }
    if (m_observer)
    {
        m_observer(*frame);
    }
    if (frame->start < m_measureFrom)
    {
        return;
    }
    if (header.IsData() && !header.GetAddr1().IsGroup())
    {
        ++m_totals.dataAttempts;
        m_totals.dataLost += frame->lost;
    }
    if (frame->tracked)
    {
        m_totals.senders.insert(sender);
    }
    Time& total = frame->lost      ? m_totals.lost
                  : frame->tracked ? m_totals.data
                  : header.IsCtl() ? m_totals.control
                                   : m_totals.other;
    total += frame->end - frame->start;
}

void
AirMonitor::Close()
{
    // Half a millisecond covers the longest flight that a slot can allow for.
    const Time arrived = Simulator::Now() - MicroSeconds(500);
    for (uint32_t sender = 0; sender < m_last.size(); ++sender)
    {
        if (m_last[sender] && m_last[sender]->end >= arrived)
        {
            m_last[sender]->lost = false;
        }
        Settle(sender);
    }
    m_awaited.clear();
}

} // namespace ns3::multihop
