// SPDX-License-Identifier: GPL-2.0-or-later

// UDP over stock 6LoWPAN on a line of sensors. Each reports to the sink, which answers it.
//
// The MAC carries packets over all the hops, so to IPv6 the network is one link with no router.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/multihop-htc-helper.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <iomanip>

using namespace ns3;
using namespace ns3::multihop;

namespace
{

constexpr uint16_t PORT = 61616;

struct Tally
{
    uint32_t sent{0};
    uint32_t arrived{0};
    uint32_t answered{0};
};

/// By the sensor's address.
std::map<Ipv6Address, Tally> g_tallies;

void
Report(Ptr<Socket> socket, Ipv6Address sensor, uint32_t size, Time period)
{
    socket->Send(Create<Packet>(size));
    ++g_tallies[sensor].sent;
    Simulator::Schedule(period, &Report, socket, sensor, size, period);
}

void
Answer(Ptr<Socket> socket)
{
    Address from;
    const auto report = socket->RecvFrom(from);
    ++g_tallies[Inet6SocketAddress::ConvertFrom(from).GetIpv6()].arrived;
    socket->SendTo(Create<Packet>(report->GetSize()), 0, from);
}

void
TakeAnswer(Ipv6Address sensor, Ptr<Socket> socket)
{
    socket->Recv();
    ++g_tallies[sensor].answered;
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t hops = 4;
    uint32_t size = 40;
    Time start = Seconds(10);
    Time period = Seconds(5);
    Time duration = Seconds(60);
    CommandLine cmd(__FILE__);
    cmd.AddValue("hops", "The number of sensors, each a hop further out", hops);
    cmd.AddValue("size", "The bytes in a report and in its answer", size);
    cmd.AddValue("start", "The time of the first report", start);
    cmd.AddValue("period", "The time between a sensor's reports", period);
    cmd.AddValue("duration", "The simulated time", duration);
    cmd.Parse(argc, argv);
    if (MULTIHOP_NS3_MINOR < 41)
    {
        std::cout << "Before ns-3.41, an LrWpanNetDevice can send only through the stock MAC.\n";
        return 0;
    }

    NodeContainer nodes;
    nodes.Create(1 + hops);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "DeltaX",
                                  DoubleValue(15),
                                  "GridWidth",
                                  UintegerValue(1 + hops));
    mobility.Install(nodes);

    MultihopHtcHelper helper(20, MultihopHtcHelper::Rings::BY_HOPS);
    helper.SetMac("ns3::multihop::HtcCellsMac");
    // The device takes the address 0 to mean that it has no short one.
    helper.SetSinkAddress(1);
    const auto radios = helper.Install(nodes);
    MultihopHtcHelper::AssignStreams(radios, 0);

    InternetStackHelper internet;
    internet.SetIpv4StackInstall(false);
    internet.Install(nodes);
    Ipv6AddressHelper addresses;
    addresses.SetBase(Ipv6Address("2001:db8::"), Ipv6Prefix(64));
    const auto interfaces = addresses.Assign(SixLowPanHelper().Install(radios));

    const auto sink = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    sink->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), PORT));
    sink->SetRecvCallback(MakeCallback(&Answer));
    for (uint32_t i = 1; i <= hops; ++i)
    {
        const Ipv6Address own = interfaces.GetAddress(i, 1);
        const auto socket = Socket::CreateSocket(nodes.Get(i), UdpSocketFactory::GetTypeId());
        socket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), PORT));
        socket->Connect(Inet6SocketAddress(interfaces.GetAddress(0, 1), PORT));
        socket->SetRecvCallback(MakeBoundCallback(&TakeAnswer, own));
        const Time first = start + period * (i - 1) / (2 * hops);
        Simulator::ScheduleWithContext(i, first, &Report, socket, own, size, period);
    }
    Simulator::Stop(duration - NanoSeconds(1));
    Simulator::Run();

    std::cout << "sensor               ring  sent  arrived  answered\n";
    for (uint32_t i = 1; i <= hops; ++i)
    {
        const Ipv6Address own = interfaces.GetAddress(i, 1);
        const Tally& tally = g_tallies[own];
        std::cout << own << std::setw(6) << +WpanMac::Of(radios.Get(i))->GetRing().value_or(0)
                  << std::setw(6) << tally.sent << std::setw(9) << tally.arrived << std::setw(10)
                  << tally.answered << '\n';
    }
    Simulator::Destroy();
}
