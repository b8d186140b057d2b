// SPDX-License-Identifier: GPL-2.0-or-later

// Data crosses a 1 Mb/s chain under 2HCR, and commands come back. Try --halfDuplex or --priority.

#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/multihop-flow-ledger.h"
#include "ns3/multihop-ipv4-helper.h"
#include "ns3/multihop-two-hcr-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

using namespace ns3;

namespace
{

/// With all its headers, a packet of this payload is on the air for 2000 us.
constexpr uint32_t PAYLOAD = 161;

void
SendEvery(Time gap, Ptr<Socket> socket, multihop::FlowLedger* ledger, uint32_t flow)
{
    const auto packet = Create<Packet>(PAYLOAD);
    ledger->Track(flow, packet);
    socket->Send(packet);
    Simulator::Schedule(gap, &SendEvery, gap, socket, ledger, flow);
}

/// Starts a flow, and returns its socket.
Ptr<Socket>
Start(Ptr<NetDevice> from, Ptr<NetDevice> to, Time gap, multihop::FlowLedger& ledger)
{
    const auto sink = Socket::CreateSocket(to->GetNode(), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
    sink->SetRecvCallback(multihop::Listener<Ptr<Socket>>([](Ptr<Socket> own) { own->Recv(); }));
    const auto source = Socket::CreateSocket(from->GetNode(), UdpSocketFactory::GetTypeId());
    source->Connect(InetSocketAddress(MultihopIpv4Helper::GetAddress(to), 9));
    Simulator::Schedule(gap,
                        &SendEvery,
                        gap,
                        source,
                        &ledger,
                        ledger.AddFlow(from->GetNode()->GetId()));
    return source;
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t hops = 7;
    bool halfDuplex = false;
    bool priority = false;
    Time duration = Seconds(10);
    CommandLine cmd(__FILE__);
    cmd.AddValue("hops", "Length of the chain", hops);
    cmd.AddValue("halfDuplex", "One transceiver for both channels", halfDuplex);
    cmd.AddValue("priority", "Simple priority and a queue of their own for commands", priority);
    cmd.AddValue("duration", "Simulated time", duration);
    cmd.Parse(argc, argv);

    NodeContainer nodes(hops + 1);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "GridWidth", UintegerValue(1));
    mobility.Install(nodes); // A line of nodes, one metre apart.

    TwoHcrHelper wifi(halfDuplex ? TwoHcrHelper::Radio::HALF_DUPLEX : TwoHcrHelper::Radio::DUAL);
    if (priority)
    {
        wifi.SetPriority(TwoHcrHelper::Priority::SIMPLE, true);
    }
    const auto devices = wifi.Install(MultihopRadioHelper(MultihopRadioHelper::Range{1.5}), nodes);
    MultihopHelper::AssignStreams(devices, 0);

    InternetStackHelper().Install(nodes);
    Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    MultihopIpv4Helper::Prepare(devices);
    MultihopIpv4Helper::ConnectPath(devices);

    multihop::FlowLedger ledger(devices, Seconds(0));
    Start(devices.Get(0), devices.Get(hops), MicroSeconds(2500), ledger);
    MultihopIpv4Helper::MarkCommands(
        Start(devices.Get(hops), devices.Get(0), MilliSeconds(100), ledger));

    std::vector<uint64_t> attempts(2);
    Config::ConnectWithoutContext(
        "/NodeList/*/DeviceList/*/Mac/$ns3::multihop::DcfMac/ChannelSelected",
        multihop::Listener<uint8_t>([&](uint8_t channel) { ++attempts[channel]; }));

    Simulator::Stop(duration);
    Simulator::Run();
    for (const uint32_t flow : {0, 1})
    {
        const auto& record = ledger.GetFlow(flow);
        std::cout << (flow == 0 ? "data: " : "commands: ") << record.delivered << " of "
                  << record.generated << " delivered";
        if (record.delivered > 0)
        {
            std::cout << ", after " << 1e3 * record.delays.GetMean() << " ms";
        }
        std::cout << '\n';
    }
    std::cout << "attempts by channel: " << attempts[0] << ", " << attempts[1] << '\n';
    Simulator::Destroy();
    return 0;
}
