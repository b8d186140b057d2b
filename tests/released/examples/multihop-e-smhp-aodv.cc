// SPDX-License-Identifier: GPL-2.0-or-later

// E-SMHP under stock AODV, with the thesis's 802.11g and packet errors. No node is told its role.

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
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
    uint32_t hops = 5;
    std::string mac = "ns3::multihop::ESmhpMac";
    double errorRate = 0.1;
    Time duration = Seconds(5);
    CommandLine cmd(__FILE__);
    cmd.AddValue("hops", "Length of the chain", hops);
    cmd.AddValue("mac", "TypeId of one of multihop's MACs", mac);
    cmd.AddValue("errorRate", "Share of data frames that are lost", errorRate);
    cmd.AddValue("duration", "Measured time, after 2 s to find the route", duration);
    cmd.Parse(argc, argv);

    NodeContainer nodes(hops + 1);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "GridWidth", UintegerValue(1));
    mobility.Install(nodes); // A line of nodes, one metre apart.

    MultihopRadioHelper radio(MultihopRadioHelper::Range{1.5});
    radio.SetPacketErrorRate(errorRate);
    MultihopHelper wifi(WIFI_STANDARD_80211g);
    wifi.SetMac(mac, "ThesisTiming", BooleanValue(true));
    wifi.SetContentionWindow(31, 1023);
    wifi.SetRtsCts(true);
    NetDeviceContainer devices = wifi.Install(radio, nodes);

    AodvHelper aodv;
    aodv.Set("EnableHello", BooleanValue(false));
    InternetStackHelper stack;
    stack.SetRoutingHelper(aodv);
    stack.Install(nodes);
    Ipv4InterfaceContainer addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    MultihopIpv4Helper::Prepare(devices);

    InetSocketAddress destination(addresses.GetAddress(hops), 9);
    OnOffHelper source("ns3::UdpSocketFactory", destination);
    source.SetConstantRate(DataRate("12Mbps"), 1500);
    source.Install(nodes.Get(0));
    auto sinks = PacketSinkHelper("ns3::UdpSocketFactory", destination).Install(nodes.Get(hops));
    Ptr<PacketSink> sink = DynamicCast<PacketSink>(sinks.Get(0));

    uint64_t early = 0;
    multihop::After(Seconds(2), [&] { early = sink->GetTotalRx(); });
    Simulator::Stop(Seconds(2) + duration);
    Simulator::Run();
    double bits = 8.0 * (sink->GetTotalRx() - early);
    std::cout << mac << ": " << bits / duration.GetSeconds() / 1e3 << " kb/s\n";
    Simulator::Destroy();
    return 0;
}
