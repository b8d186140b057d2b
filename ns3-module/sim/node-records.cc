// SPDX-License-Identifier: GPL-2.0-or-later

#include "node-records.h"

#include "ns3/multihop-bandwidth-meter.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multihop::sim
{

NodeRecords::NodeRecords(const NetDeviceContainer& devices, Time measureFrom)
    : m_devices(devices),
      m_records(devices.GetN())
{
    // Just after the window that ends with the warm-up.
    Simulator::Schedule(measureFrom + NanoSeconds(measureFrom.IsZero() ? 0 : 1),
                        &NodeRecords::Begin,
                        this);
}

const Custodian&
NodeRecords::Get(uint32_t node) const
{
    return dynamic_cast<const Custodian&>(*Custodian::Find(m_devices.Get(node)));
}

void
NodeRecords::Begin()
{
    for (uint32_t node = 0; node < m_records.size(); ++node)
    {
        Record& record = m_records[node];
        record.before = Get(node).GetCounters();
        const auto wifi = DynamicCast<WifiNetDevice>(m_devices.Get(node));
        if (const auto mac = wifi ? DynamicCast<DcfMac>(wifi->GetMac()) : nullptr)
        {
            BandwidthMeter::Install(mac)->TraceConnectWithoutContext(
                "Measured",
                Callback<void, const Bandwidth&>([&record](const Bandwidth& found) {
                    record.aefSum += found.aef;
                    ++record.windows;
                }));
        }
    }
}

std::vector<NodeRecords::Totals>
NodeRecords::GetTotals() const
{
    std::vector<Totals> nodes;
    for (uint32_t node = 0; node < m_records.size(); ++node)
    {
        Record record = m_records[node];
        Totals totals{Get(node).GetCounters(),
                      Get(node).GetRing(),
                      std::nullopt,
                      Get(node).GetCoupledTime()};
        for (auto& [name, count] : totals.counts)
        {
            count -= record.before[name];
        }
        if (record.windows > 0)
        {
            totals.aefMean = record.aefSum / record.windows;
        }
        nodes.push_back(totals);
    }
    return nodes;
}

} // namespace ns3::multihop::sim
