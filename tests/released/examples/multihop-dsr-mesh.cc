// SPDX-License-Identifier: GPL-2.0-or-later

// Nodes in a square report to node 0 over DSR. Try --metric=aef, or --speed=20 for random
// waypoints.
// --metric=stock runs ns-3's own DSR on its own MAC, with the same nodes and traffic.

#include "ns3/command-line.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/multihop-dsr-helper.h"
#include "ns3/multihop-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <cstdlib>
#include <set>

using namespace ns3;

namespace
{

std::string
Uniform(double low, double high)
{
    return "ns3::UniformRandomVariable[Min=" + std::to_string(low) +
           "|Max=" + std::to_string(high) + "]";
}

void
Place(const NodeContainer& nodes, double side, double speed)
{
    const auto square =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                     StringValue(Uniform(0, side)),
                                                                     "Y",
                                                                     StringValue(Uniform(0, side)));
    square->AssignStreams(0);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(square);
    if (speed > 0)
    {
        mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                                  "Speed",
                                  StringValue(Uniform(speed / 20, speed)),
                                  "PositionAllocator",
                                  PointerValue(square));
    }
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, 10);
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string metric = "hop-count";
    uint32_t count = 50;
    uint32_t sources = 10;
    double side = 700;
    double speed = 0;
    Time duration = Seconds(20);
    CommandLine cmd(__FILE__);
    cmd.AddValue("metric", "hop-count, aef, mod-aef, etx, ett, mp, or stock", metric);
    cmd.AddValue("nodes", "Nodes, each with a range of 195 m", count);
    cmd.AddValue("sources", "Those that send five packets of 512 bytes a second", sources);
    cmd.AddValue("side", "Side of the square, in metres", side);
    cmd.AddValue("speed", "Top speed of the nodes, in metres a second", speed);
    cmd.AddValue("duration", "Time for which the sources send", duration);
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_UNLESS(sources > 0 && sources < count,
                        "There must be a source, and more nodes than sources");
    const bool stock = metric == "stock";

    NodeContainer nodes(count);
    Place(nodes, side, speed);
    MultihopHelper wifi(WIFI_STANDARD_80211b);
    wifi.SetMac(stock ? "ns3::AdhocWifiMac" : "ns3::multihop::DcfMac");
    const auto devices = wifi.Install(MultihopRadioHelper(MultihopRadioHelper::Range{195}), nodes);
    MultihopHelper::AssignStreams(devices, 100'000);

    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    if (!stock)
    {
        stack.SetRoutingHelper(MultihopDsrHelper(metric));
    }
    stack.Install(nodes);
    if (stock)
    {
        DsrHelper dsr;
        DsrMainHelper().Install(dsr, nodes);
    }
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);

    // A packet keeps its number on its way, so copies count once.
    uint64_t sent = 0;
    std::set<uint64_t> delivered;
    const InetSocketAddress gateway(addresses.GetAddress(0), 9);
    PacketSinkHelper("ns3::UdpSocketFactory", gateway)
        .Install(nodes.Get(0))
        .Get(0)
        ->TraceConnectWithoutContext("Rx",
                                     multihop::Listener<Ptr<const Packet>, const Address&>(
                                         [&](Ptr<const Packet> packet, const Address&) {
                                             delivered.insert(packet->GetUid());
                                         }));
    OnOffHelper traffic("ns3::UdpSocketFactory", gateway);
    traffic.SetConstantRate(DataRate("20480bps"), 512);
    for (uint32_t i = 1; i <= sources; ++i)
    {
        auto source = traffic.Install(nodes.Get(i));
        // Probes need a few seconds to show the links.
        source.Start(Seconds(3 + 0.999 * i / sources));
        source.Stop(Seconds(3) + duration);
        source.Get(0)->TraceConnectWithoutContext(
            "Tx",
            multihop::Listener<Ptr<const Packet>>([&](Ptr<const Packet>) { ++sent; }));
    }

    Simulator::Stop(duration + Seconds(5));
    Simulator::Run();
    std::cout << metric << ": " << delivered.size() << " of " << sent << " delivered\n";
    if (stock)
    {
        // In ns-3.37, stock DSR aborts when it is disposed of.
        std::cout.flush();
        std::_Exit(0);
    }
    Simulator::Destroy();
    return 0;
}
