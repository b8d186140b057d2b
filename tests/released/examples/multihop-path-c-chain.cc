// SPDX-License-Identifier: GPL-2.0-or-later

// Three sources ask a gateway for more than their chain can carry. Try --threshold=10.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/multihop-helper.h"
#include "ns3/multihop-ipv4-helper.h"
#include "ns3/multihop-path-c-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

using namespace ns3;

namespace
{

constexpr uint32_t HOPS = 9;
constexpr uint16_t SIZE = 2000;

void
Generate(Ptr<multihop::PathCSource> source, DataRate rate)
{
    source->Send(Create<Packet>(SIZE));
    Simulator::Schedule(rate.CalculateBytesTxTime(SIZE), &Generate, source, rate);
}

} // namespace

int
main(int argc, char* argv[])
{
    double threshold = 0.95;
    Time duration = Seconds(10);
    CommandLine cmd(__FILE__);
    cmd.AddValue("threshold", "The sum of shares up to which flows are admitted", threshold);
    cmd.AddValue("duration", "Simulated time, after the last flow has started", duration);
    cmd.Parse(argc, argv);

    NodeContainer nodes(HOPS + 1);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "GridWidth", UintegerValue(1));
    mobility.Install(nodes); // A line of nodes, one metre apart.

    MultihopRadioHelper radio(MultihopRadioHelper::Range{1.1, 2.2});
    MultihopHelper wifi(WIFI_STANDARD_80211b);
    wifi.SetRates("DsssRate11Mbps", "DsssRate1Mbps");
    wifi.SetAckRate("DsssRate1Mbps");
    wifi.SetRtsCts(true);
    NetDeviceContainer devices = wifi.Install(radio, nodes);
    MultihopHelper::AssignStreams(devices, 0);

    InternetStackHelper().Install(nodes);
    Ipv4InterfaceContainer addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    MultihopIpv4Helper::Prepare(devices);

    MultihopPathCHelper admission;
    admission.Set("Threshold", DoubleValue(threshold));
    admission.InstallGateway(nodes.Get(HOPS));

    const std::pair<uint32_t, DataRate> flows[] = {{3, {"512kbps"}},
                                                   {5, {"512kbps"}},
                                                   {9, {"1024kbps"}}};
    std::vector<Ptr<multihop::PathCSource>> sources;
    ApplicationContainer sinks;
    for (const auto& [hops, rate] : flows)
    {
        // Grants come back, so each source needs routes in both directions.
        NetDeviceContainer path;
        for (uint32_t i = HOPS - hops; i <= HOPS; ++i)
        {
            path.Add(devices.Get(i));
        }
        MultihopIpv4Helper::ConnectPath(path);

        const InetSocketAddress remote(addresses.GetAddress(HOPS), 9000 + hops);
        const auto node = nodes.Get(HOPS - hops);
        const Time start = Seconds(sources.size());
        sources.push_back(admission.InstallSource(node, remote, rate, SIZE));
        Simulator::ScheduleWithContext(node->GetId(), start, &Generate, sources.back(), rate);
        sinks.Add(PacketSinkHelper("ns3::UdpSocketFactory", remote).Install(nodes.Get(HOPS)));
    }

    const Time end = Seconds(sources.size() - 1) + duration;
    Simulator::Stop(end);
    Simulator::Run();
    for (size_t i = 0; i < sources.size(); ++i)
    {
        const double bits = 8.0 * DynamicCast<PacketSink>(sinks.Get(i))->GetTotalRx();
        std::cout << flows[i].first << " hops: granted "
                  << sources[i]->GetGrant().GetBitRate() / 1e3 << " kb/s, delivered "
                  << bits / (end.GetSeconds() - i) / 1e3 << " kb/s\n";
    }
    Simulator::Destroy();
    return 0;
}
