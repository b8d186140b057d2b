// SPDX-License-Identifier: GPL-2.0-or-later

// The 2HCR thesis's warning network, from sensors to the control station and back.
//
//   sensors ~~ head -- relay -- relay -- backbone node == backbone node == control station
//           1                 2                              3
//
// Each backbone node serves one cluster. Tier 1 is stock 802.15.4. Tiers 2 and 3 run 2HCR, each on
// frequencies of its own. A head packs its sensors' reports into datagrams, and the control station
// sends commands to single sensors.

#include "ns3/command-line.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/multihop-ipv4-helper.h"
#include "ns3/multihop-two-hcr-helper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <array>
#include <cstring>
#include <deque>
#include <iomanip>

using namespace ns3;
using namespace ns3::lrwpan;

namespace
{

constexpr uint32_t MESSAGE_SIZE = 25;
/// As many as fit in a frame of 2000 us behind UDP and IP.
constexpr uint32_t REPORTS_PER_DATAGRAM = 6;
constexpr uint16_t PORT = 9;

enum Kind
{
    REPORT,
    COMMAND,
};

/// Follows each report and command past the four borders of the tiers. A message carries its
/// number.
class Books
{
  public:
    /// @return a message that has just entered the network
    Ptr<Packet> Make(Kind kind, uint32_t sensor)
    {
        const uint32_t number = m_messages.size();
        m_messages.push_back({kind, sensor, {Simulator::Now()}});
        std::array<uint8_t, MESSAGE_SIZE> bytes{};
        std::memcpy(bytes.data(), &number, sizeof(number));
        return Create<Packet>(bytes.data(), bytes.size());
    }

    /// Notes that the messages at the end of `packet` have crossed so many tiers.
    /// @return the sensor of the last
    uint32_t Pass(Ptr<const Packet> packet, size_t tiers, uint32_t headers = 0)
    {
        uint32_t number = 0;
        for (uint32_t at = headers; at + MESSAGE_SIZE <= packet->GetSize(); at += MESSAGE_SIZE)
        {
            packet->CreateFragment(at, sizeof(number))
                ->CopyData(reinterpret_cast<uint8_t*>(&number), sizeof(number));
            // Stock 802.15.4 passes a retry up again.
            if (auto& times = m_messages.at(number).times; times.size() == tiers)
            {
                times.push_back(Simulator::Now());
            }
        }
        return m_messages.at(number).sensor;
    }

    void Print() const
    {
        std::cout << "message   tier    entered  delivered  delay (ms)\n"
                  << std::fixed << std::setprecision(1);
        for (const Kind kind : {REPORT, COMMAND})
        {
            for (size_t border = 0; border < 3; ++border)
            {
                PrintRow(kind,
                         std::to_string(kind == REPORT ? border + 1 : 3 - border),
                         border,
                         border + 1);
            }
            PrintRow(kind, "all", 0, 3);
        }
    }

  private:
    struct Message
    {
        Kind kind;
        uint32_t sensor;
        std::vector<Time> times; ///< When it passed each border so far.
    };

    void PrintRow(Kind kind, const std::string& tier, size_t from, size_t to) const
    {
        uint32_t entered = 0;
        uint32_t delivered = 0;
        Time delay;
        for (const auto& message : m_messages)
        {
            entered += message.kind == kind && message.times.size() > from;
            if (message.kind == kind && message.times.size() > to)
            {
                ++delivered;
                delay += message.times[to] - message.times[from];
            }
        }
        std::cout << (kind == REPORT ? "report " : "command") << std::setw(7) << tier
                  << std::setw(11) << entered << std::setw(11) << delivered << std::setw(12)
                  << (delivered > 0 ? 1e3 * delay.GetSeconds() / delivered : NAN) << '\n';
    }

    std::vector<Message> m_messages;
} g_books;

Ptr<Node>
Place(double x, double y)
{
    const auto position = CreateObject<ConstantPositionMobilityModel>();
    position->SetPosition({x, y, 0});
    const auto node = CreateObject<Node>();
    node->AggregateObject(position);
    return node;
}

/// Calls `act` at exponential intervals until `end`.
void
Repeat(Time mean, Time end, Ptr<UniformRandomVariable> random, std::function<void()> act)
{
    const Time gap = Seconds(-mean.GetSeconds() * std::log(1 - random->GetValue()));
    if (Simulator::Now() + gap < end)
    {
        multihop::After(gap, [=] {
            act();
            Repeat(mean, end, random, act);
        });
    }
}

/// Sensors on a circle around their head, which is their gateway to tier 2.
class Cluster
{
  public:
    Cluster(Ptr<Node> head, uint32_t sensors, Ipv4Address station, int64_t stream)
        : m_socket(Socket::CreateSocket(head, UdpSocketFactory::GetTypeId())),
          m_station(station, PORT)
    {
        const Vector centre = head->GetObject<MobilityModel>()->GetPosition();
        NodeContainer nodes(head);
        for (uint32_t i = 0; i < sensors; ++i)
        {
            const double angle = 2 * M_PI * i / sensors;
            nodes.Add(Place(centre.x + 30 * std::cos(angle), centre.y + 30 * std::sin(angle)));
        }
        m_devices = m_helper.Install(nodes);
        m_helper.AssignStreams(m_devices, stream);
        for (uint32_t i = 0; i <= sensors; ++i)
        {
            const auto device = DynamicCast<LrWpanNetDevice>(m_devices.Get(i));
            device->GetPhy()->SetMobility(nodes.Get(i)->GetObject<MobilityModel>());
            device->GetMac()->SetPanId(1);
            device->GetMac()->SetShortAddress(Mac16Address::Allocate());
            device->SetReceiveCallback(multihop::ToCallback<NetDevice::ReceiveCallback>(
                [this, i](Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
                    g_books.Pass(packet, i == 0 ? 1 : 3);
                    if (i == 0)
                    {
                        Pack(packet);
                    }
                    return true;
                }));
        }
        m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        m_socket->SetRecvCallback(MakeCallback(&Cluster::OnCommand, this));
    }

    /// Has a sensor, counted from 1, send a report.
    void Report(uint32_t sensor) const
    {
        m_devices.Get(sensor)->Send(g_books.Make(REPORT, sensor),
                                    m_devices.Get(0)->GetAddress(),
                                    0);
    }

  private:
    /// A datagram leaves when it is full, or a second after its first report came.
    void Pack(Ptr<const Packet> report)
    {
        if (!m_datagram)
        {
            m_datagram = Create<Packet>();
            m_deadline = Simulator::Schedule(Seconds(1), &Cluster::Flush, this);
        }
        std::array<uint8_t, MESSAGE_SIZE> bytes;
        report->CopyData(bytes.data(), bytes.size());
        m_datagram->AddAtEnd(Create<Packet>(bytes.data(), bytes.size()));
        if (m_datagram->GetSize() == REPORTS_PER_DATAGRAM * MESSAGE_SIZE)
        {
            Flush();
        }
    }

    void Flush()
    {
        m_deadline.Cancel();
        m_socket->SendTo(m_datagram, 0, m_station);
        m_datagram = nullptr;
    }

    void OnCommand(Ptr<Socket> socket)
    {
        const auto command = socket->Recv();
        const uint32_t sensor = g_books.Pass(command, 2);
        m_devices.Get(0)->Send(command, m_devices.Get(sensor)->GetAddress(), 0);
    }

    LrWpanHelper m_helper; ///< It owns the cluster's channel.
    NetDeviceContainer m_devices;
    Ptr<Socket> m_socket;
    InetSocketAddress m_station;
    Ptr<Packet> m_datagram;
    EventId m_deadline;
};

/// Joins nodes, `spacing` metres apart, into a chain with channels and a subnet of its own.
NetDeviceContainer
Join(const NodeContainer& nodes,
     double spacing,
     bool halfDuplex,
     Ipv4AddressHelper& addresses,
     int64_t stream)
{
    TwoHcrHelper wifi(halfDuplex ? TwoHcrHelper::Radio::HALF_DUPLEX : TwoHcrHelper::Radio::DUAL);
    wifi.SetPriority(TwoHcrHelper::Priority::SIMPLE);
    // A slot must cover the round trip of a hop.
    wifi.SetSlot(MicroSeconds(20 + static_cast<int>(spacing / 149)));
    const auto devices =
        wifi.Install(MultihopRadioHelper(MultihopRadioHelper::Range{1.5 * spacing}), nodes);
    MultihopHelper::AssignStreams(devices, stream);
    addresses.Assign(devices);
    addresses.NewNetwork();
    MultihopIpv4Helper::Prepare(devices);
    MultihopIpv4Helper::ConnectPath(devices);
    return devices;
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t clusters = 3;
    uint32_t sensors = 8;
    uint32_t hops = 3;
    bool halfDuplex = false;
    Time period = MilliSeconds(500);
    Time duration = Seconds(20);
    CommandLine cmd(__FILE__);
    cmd.AddValue("clusters", "Clusters, each with a backbone node", clusters);
    cmd.AddValue("sensors", "Sensors in a cluster", sensors);
    cmd.AddValue("hops", "Hops from a head to its backbone node", hops);
    cmd.AddValue("halfDuplex", "One transceiver for both channels of a tier", halfDuplex);
    cmd.AddValue("period",
                 "Mean time between a sensor's reports, and between commands to a cluster",
                 period);
    cmd.AddValue("duration", "Time in which messages are made", duration);
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_UNLESS(clusters >= 1 && clusters <= 100 && sensors >= 1 && hops >= 1 &&
                            hops <= 100 && period.IsStrictlyPositive(),
                        "Give from 1 to 100 clusters and hops, a sensor, and a period above zero");

    constexpr double BACKBONE_HOP = 50e3;
    constexpr double RELAY_HOP = 2e3;
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    NodeContainer backbone; // The control station comes first.
    for (uint32_t i = 0; i <= clusters; ++i)
    {
        backbone.Add(Place(i * BACKBONE_HOP, 0));
    }
    stack.Install(backbone);
    const auto tier3 = Join(backbone, BACKBONE_HOP, halfDuplex, addresses, 1000);

    const auto station = Socket::CreateSocket(backbone.Get(0), UdpSocketFactory::GetTypeId());
    station->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    station->SetRecvCallback(
        multihop::Listener<Ptr<Socket>>([](Ptr<Socket> own) { g_books.Pass(own->Recv(), 3); }));
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(0);

    std::deque<Cluster> tier1;
    for (uint32_t k = 1; k <= clusters; ++k)
    {
        NodeContainer chain;
        for (uint32_t i = hops; i > 0; --i)
        {
            chain.Add(Place(k * BACKBONE_HOP, i * RELAY_HOP));
        }
        stack.Install(chain);
        chain.Add(backbone.Get(k));
        const auto tier2 = Join(chain, RELAY_HOP, halfDuplex, addresses, 100'000 * k);
        for (uint32_t i = 0; i < hops; ++i)
        {
            MultihopIpv4Helper::AddRoute(tier2.Get(i), tier2.Get(i + 1), tier3.Get(0));
        }
        for (uint32_t i = 0; i < k; ++i)
        {
            MultihopIpv4Helper::AddRoute(tier3.Get(i), tier3.Get(i + 1), tier2.Get(0));
        }

        // A message changes tier where the backbone node forwards it from or to its own head.
        const auto head = MultihopIpv4Helper::GetAddress(tier2.Get(0));
        backbone.Get(k)->GetObject<Ipv4L3Protocol>()->TraceConnectWithoutContext(
            "UnicastForward",
            multihop::Listener<const Ipv4Header&, Ptr<const Packet>, uint32_t>(
                [head](const Ipv4Header& ip, Ptr<const Packet> datagram, uint32_t) {
                    if (ip.GetSource() == head || ip.GetDestination() == head)
                    {
                        constexpr uint32_t UDP_HEADER = 8;
                        g_books.Pass(datagram, ip.GetSource() == head ? 2 : 1, UDP_HEADER);
                    }
                }));

        const Cluster& cluster = tier1.emplace_back(chain.Get(0),
                                                    sensors,
                                                    MultihopIpv4Helper::GetAddress(tier3.Get(0)),
                                                    100'000 * k + 1000);
        const auto commands = Socket::CreateSocket(backbone.Get(0), UdpSocketFactory::GetTypeId());
        commands->Connect(InetSocketAddress(head, PORT));
        MultihopIpv4Helper::MarkCommands(commands);
        Repeat(period / sensors, duration, random, [=, &cluster] {
            cluster.Report(random->GetInteger(1, sensors));
        });
        Repeat(period, duration, random, [=] {
            commands->Send(g_books.Make(COMMAND, random->GetInteger(1, sensors)));
        });
    }

    // The last messages get time to arrive.
    Simulator::Stop(duration + Seconds(3));
    Simulator::Run();
    std::cout << "A report's time in tier 2 includes its wait at the head.\n";
    g_books.Print();
    Simulator::Destroy();
    return 0;
}
