// SPDX-License-Identifier: GPL-2.0-or-later

// Rings of 802.15.4 sensors report to the sink at their centre.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/multihop-htc-helper.h"
#include "ns3/simulator.h"

#include <iomanip>

using namespace ns3;
using namespace ns3::multihop;

namespace
{

void
Report(Ptr<WpanMac> mac, Ptr<ExponentialRandomVariable> gap)
{
    McpsDataRequestParams params;
    params.m_dstAddr = Mac16Address("00:00");
    params.m_txOptions = TX_OPTION_ACK;
    mac->McpsDataRequest(params, Create<Packet>(33));
    Simulator::Schedule(Seconds(gap->GetValue()), &Report, mac, gap);
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string mac = "HtcCellsMac";
    uint32_t sensors = 100;
    uint32_t rings = 2;
    double range = 20;
    Time period = Seconds(2);
    Time duration = Seconds(10);
    CommandLine cmd(__FILE__);
    cmd.AddValue("mac", "HtcCellsMac, HtcMac, HNameMac or ClDnaMac", mac);
    cmd.AddValue("sensors", "The number of sensors", sensors);
    cmd.AddValue("rings", "The radius of their disc, in ranges", rings);
    cmd.AddValue("range", "The radio range in metres", range);
    cmd.AddValue("period", "The mean time between a sensor's reports", period);
    cmd.AddValue("duration", "The simulated time", duration);
    cmd.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(1 + sensors);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::UniformDiscPositionAllocator",
                                  "rho",
                                  DoubleValue(rings * range));
    mobility.Install(nodes);
    nodes.Get(0)->GetObject<MobilityModel>()->SetPosition({0, 0, 0});

    MultihopHtcHelper helper(range);
    helper.SetMac("ns3::multihop::" + mac);
    const auto devices = helper.Install(nodes);
    MultihopHtcHelper::AssignStreams(devices, 0);

    uint64_t received = 0;
    const auto sink = WpanMac::Of(devices.Get(0));
    sink->SetMcpsDataIndicationCallback(ToCallback<McpsDataIndicationCallback>(
        [&](McpsDataIndicationParams, Ptr<Packet>) { ++received; }));
    const auto gap =
        CreateObjectWithAttributes<ExponentialRandomVariable>("Mean",
                                                              DoubleValue(period.GetSeconds()));
    for (uint32_t i = 1; i <= sensors; ++i)
    {
        Simulator::ScheduleWithContext(i,
                                       Seconds(gap->GetValue()),
                                       &Report,
                                       WpanMac::Of(devices.Get(i)),
                                       gap);
    }
    Simulator::Stop(duration);
    Simulator::Run();

    std::map<int, Counters> totals;
    for (uint32_t i = 1; i <= sensors; ++i)
    {
        const auto sensor = WpanMac::Of(devices.Get(i));
        for (const auto& [name, count] : sensor->GetCounters())
        {
            totals[sensor->GetRing().value_or(0)][name] += count;
        }
    }
    totals.erase(0);
    std::cout << "ring  packets  passed on  delay (ms)\n" << std::fixed << std::setprecision(1);
    for (auto& [ring, counts] : totals)
    {
        std::cout << std::setw(4) << ring << std::setw(9) << counts["arrivals"] << std::setw(11)
                  << counts["hops"] << std::setw(12)
                  << counts["hop_delay_ns"] / 1e6 / std::max<uint64_t>(counts["hops"], 1) << '\n';
    }
    std::cout << "The sink received " << received << " reports, and knows "
              << sink->GetCouples().size() << " couples.\n";
    Simulator::Destroy();
}
