// SPDX-License-Identifier: GPL-2.0-or-later

// One saturated UDP flow crosses an 802.11b chain whose MAC is this crate's. Try --rounds=0.

#include "ns3/command-line.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/multihop-helper.h"
#include "ns3/multihop-ipv4-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    uint32_t hops = 7;
    uint32_t rounds = 2;
    Time duration = Seconds(5);
    CommandLine cmd(__FILE__);
    cmd.AddValue("hops", "Length of the chain", hops);
    cmd.AddValue("rounds", "Exchanges that the source leaves to its relays", rounds);
    cmd.AddValue("duration", "Simulated time", duration);
    cmd.Parse(argc, argv);

    NodeContainer nodes(hops + 1);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "GridWidth", UintegerValue(1));
    mobility.Install(nodes); // A line of nodes, one metre apart.

    MultihopRadioHelper radio(MultihopRadioHelper::Range{1.5});
    MultihopHelper wifi(WIFI_STANDARD_80211b);
    wifi.SetMac("ns3::multihop::PacedMac", "Rounds", UintegerValue(rounds));
    wifi.SetRates("DsssRate11Mbps", "DsssRate2Mbps");
    wifi.SetRtsCts(true);
    NetDeviceContainer devices = wifi.Install(radio, nodes);
    MultihopHelper::AssignStreams(devices, 0);

    InternetStackHelper().Install(nodes);
    Ipv4InterfaceContainer addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    MultihopIpv4Helper::Prepare(devices);
    MultihopIpv4Helper::ConnectPath(devices);

    InetSocketAddress destination(addresses.GetAddress(hops), 9);
    OnOffHelper source("ns3::UdpSocketFactory", destination);
    source.SetConstantRate(DataRate("6Mbps"), 1500);
    source.Install(nodes.Get(0));
    auto sink = PacketSinkHelper("ns3::UdpSocketFactory", destination).Install(nodes.Get(hops));

    Simulator::Stop(duration);
    Simulator::Run();
    double bits = 8.0 * DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx();
    std::cout << hops << " hops: " << bits / duration.GetSeconds() / 1e3 << " kb/s\n";
    Simulator::Destroy();
    return 0;
}
