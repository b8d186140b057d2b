// SPDX-License-Identifier: GPL-2.0-or-later

// A saturated chain, written with ns-3's own helpers alone. Only the MAC's type name is ours, so
// --mac=ns3::AdhocWifiMac runs the same script on the stock MAC.

#include "ns3/command-line.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#if __has_include("ns3/regular-wifi-mac.h")
// In ns-3.35 these two standards name their band.
#define WIFI_STANDARD_80211n WIFI_STANDARD_80211n_2_4GHZ
#define WIFI_STANDARD_80211ax WIFI_STANDARD_80211ax_5GHZ
#endif

#include <iostream>
#include <map>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string macType = "ns3::multihop::DcfMac";
    std::string standard = "default";
    std::string manager = "default";
    uint32_t hops = 3;
    double spacing = 30;
    std::string load = "40Mbps";
    Time duration = Seconds(2);
    CommandLine command(__FILE__);
    command.AddValue("mac", "The MAC's type", macType);
    command.AddValue("standard", "a, b, g, p, n, ac or ax", standard);
    command.AddValue("manager", "The station manager's type, such as ns3::ArfWifiManager", manager);
    command.AddValue("hops", "The length of the chain", hops);
    command.AddValue("spacing", "Metres between neighbours", spacing);
    command.AddValue("load", "What the source offers", load);
    command.AddValue("duration",
                     "How long to measure for, after as long again to settle",
                     duration);
    command.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(hops + 1);
    const auto positions = CreateObject<ListPositionAllocator>();
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        positions->Add(Vector(spacing * i, 0, 0));
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(positions);
    mobility.Install(nodes);

    WifiHelper wifi;
    if (standard != "default")
    {
        const std::map<std::string, WifiStandard> standards{{"a", WIFI_STANDARD_80211a},
                                                            {"b", WIFI_STANDARD_80211b},
                                                            {"g", WIFI_STANDARD_80211g},
                                                            {"p", WIFI_STANDARD_80211p},
                                                            {"n", WIFI_STANDARD_80211n},
                                                            {"ac", WIFI_STANDARD_80211ac},
                                                            {"ax", WIFI_STANDARD_80211ax}};
        NS_ABORT_MSG_UNLESS(standards.count(standard), "There is no standard " << standard);
        wifi.SetStandard(standards.at(standard));
    }
    if (manager != "default")
    {
        wifi.SetRemoteStationManager(manager);
    }
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType(macType); // This is the one line that a stock script changes.
    const auto devices = wifi.Install(phy, mac, nodes);

    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.Install(nodes);
    internet.AssignStreams(nodes, wifi.AssignStreams(devices, 0));
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    const auto last = addresses.GetAddress(hops);
    for (uint32_t i = 0; i < hops; ++i)
    {
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(addresses.Get(i).first)
            ->AddHostRouteTo(last, addresses.GetAddress(i + 1), 1);
    }

    // A trickle comes first, so that ARP has a quiet medium.
    const InetSocketAddress port(last, 9);
    const Time start = MilliSeconds(500);
    OnOffHelper source("ns3::UdpSocketFactory", port);
    source.SetConstantRate(DataRate("80kbps"), 1000);
    source.Install(nodes.Get(0)).Stop(start);
    source.SetConstantRate(DataRate(load), 1000);
    source.Install(nodes.Get(0)).Start(start);
    const auto sink = DynamicCast<PacketSink>(
        PacketSinkHelper("ns3::UdpSocketFactory", port).Install(nodes.Get(hops)).Get(0));

    Simulator::Stop(start + duration);
    Simulator::Run();
    const uint64_t before = sink->GetTotalRx();
    Simulator::Stop(duration);
    Simulator::Run();
    std::cout << macType << ", " << hops
              << " hops: " << (sink->GetTotalRx() - before) * 8e-3 / duration.GetSeconds()
              << " kb/s\n";
    Simulator::Destroy();
}
