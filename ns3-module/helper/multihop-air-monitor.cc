// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-air-monitor.h"

#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>

namespace ns3::multihop
{

AirMonitor::AirMonitor(const NetDeviceContainer& devices, Time measureFrom)
    : m_measureFrom(measureFrom)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto phy = DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy();
        const auto address = Mac48Address::ConvertFrom(devices.Get(i)->GetAddress());
        phy->TraceConnectWithoutContext("PhyTxPsduBegin", MakeCallback(&AirMonitor::OnSend, this));
        phy->GetState()->TraceConnectWithoutContext(
            "RxOk",
            Callback<void, Ptr<const Packet>, double, WifiMode, WifiPreamble>(
                [this, address](Ptr<const Packet> frame, double, WifiMode, WifiPreamble) {
                    OnReceive(address, frame);
                }));
    }
}

uint64_t
AirMonitor::GetDataAttempts() const
{
    return m_attempts;
}

uint64_t
AirMonitor::GetDataLost() const
{
    return m_lost + std::count_if(m_pending.begin(), m_pending.end(), [](const auto& pending) {
               return pending.second && *pending.second < Simulator::Now();
           });
}

void
AirMonitor::OnSend(WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    const auto psdu = psdus.begin()->second;
    const auto& header = psdu->GetHeader(0);
    if (header.IsData() && !header.GetAddr1().IsGroup() && Simulator::Now() >= m_measureFrom)
    {
        auto& pending = m_pending[header.GetAddr2()];
        ++m_attempts;
        m_lost += pending.has_value();
        // Bits at this rate, and a millisecond for the preamble and for propagation.
        const double seconds = psdu->GetSize() * 8.0 / vector.GetMode().GetDataRate(20);
        pending = Simulator::Now() + Seconds(seconds) + MilliSeconds(1);
    }
}

void
AirMonitor::OnReceive(Mac48Address receiver, Ptr<const Packet> frame)
{
    WifiMacHeader header;
    frame->PeekHeader(header);
    if (header.IsData() && header.GetAddr1() == receiver)
    {
        m_pending[header.GetAddr2()].reset();
    }
}

} // namespace ns3::multihop
