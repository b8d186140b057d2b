// SPDX-License-Identifier: GPL-2.0-or-later

#include "traffic.h"

#include "routing.h"
#include "streams.h"
#include "wpan-network.h"

#include "ns3/inet-socket-address.h"
#include "ns3/multihop-ipv4-helper.h"
#include "ns3/multihop-losses.h"
#include "ns3/multihop-path-c-helper.h"
#include "ns3/node.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-socket-base.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace ns3::multihop::sim
{

namespace
{

/// The discard service, which no packet analyser tries to decode.
constexpr uint16_t UDP_PORT = 9;

/// Each TCP flow has a port of its own from here on, among those that name no service.
constexpr uint16_t FIRST_TCP_PORT = 38000;

/// Each broadcast flow sends from a port of its own from here on, by which its receivers know it.
constexpr uint16_t FIRST_BROADCAST_PORT = 38000;

enum class Pattern
{
    CONSTANT,
    POISSON,
    PARETO,
    TCP,
};

/// One of the plan's flows, and what every kind of flow needs.
struct FlowSetup
{
    FlowSetup(const Plan& flow, const NetDeviceContainer& devices, FlowLedger& ledger)
        : source(devices.Get(flow.Get<uint32_t>("from"))->GetNode()),
          sink(devices.Get(flow.Get<uint32_t>("to"))),
          pattern(flow.Choose<Pattern>("pattern",
                                       {{"constant", Pattern::CONSTANT},
                                        {"poisson", Pattern::POISSON},
                                        {"pareto", Pattern::PARETO},
                                        {"tcp", Pattern::TCP}})),
          size(flow.Get<uint32_t>("size")),
          rate(flow.Get<double>("rate")),
          interval(flow.Has("interval") ? flow.Get<double>("interval")
                   : rate > 0           ? 8e9 * size / rate
                                        : 0),
          jitter(flow.Get<double>("jitter")),
          packets(flow.Has("packets") ? flow.Get<uint64_t>("packets") : UINT64_MAX),
          window(flow.Has("window") ? flow.Get<uint32_t>("window") : 0),
          shape(flow.Get<double>("shape")),
          start(flow.GetTime("start")),
          stop(flow.GetTime("stop")),
          isCommand(flow.Get<bool>("is_command")),
          toAnyGateway(flow.Get<bool>("to_any_gateway")),
          isBroadcast(sink->GetNode() == source),
          ledger(ledger),
          id(isBroadcast ? ledger.AddBroadcastFlow(sink) : ledger.AddFlow(source->GetId())),
          random(CreateObject<UniformRandomVariable>())
    {
        random->SetStream(TRAFFIC_STREAMS + id);
        const double delay = random->GetValue() * flow.Get<uint64_t>("start_jitter");
        start += NanoSeconds(static_cast<uint64_t>(delay));
    }

    InetSocketAddress GetRemote(uint16_t port) const
    {
        const auto address = isBroadcast    ? Ipv4Address::GetBroadcast()
                             : toAnyGateway ? GATEWAY_ADDRESS
                                            : MultihopIpv4Helper::GetAddress(sink);
        return {address, port};
    }

    void Connect(Ptr<Socket> socket, uint16_t port) const
    {
        socket->Connect(GetRemote(port));
        SetClass(socket);
    }

    void SetClass(Ptr<Socket> socket) const
    {
        if (isCommand)
        {
            MultihopIpv4Helper::MarkCommands(socket);
        }
    }

    /// Gives the flow's source under Path C its random stream, its end and its class.
    void Prepare(const Plan& plan, Ptr<PathCSource> admission) const
    {
        admission->SetStream(ProtocolStream(plan, ADMISSION_STREAMS) + id);
        admission->SetStopTime(stop);
        SetClass(admission->GetSocket());
    }

    Ptr<Node> source;
    Ptr<NetDevice> sink;
    Pattern pattern;
    uint32_t size;
    double rate;
    double interval; ///< The mean time between datagrams, in nanoseconds.
    double jitter;
    uint64_t packets; ///< The most datagrams.
    uint32_t window;  ///< In segments, or 0 for that of ns-3.
    double shape;
    Time start;
    Time stop;
    bool isCommand;
    bool toAnyGateway; ///< Whether it goes to the address that the gateways share.
    bool isBroadcast;
    FlowLedger& ledger;
    uint32_t id;
    Ptr<UniformRandomVariable> random;
};

/// Datagrams at constant, exponential or Pareto intervals.
class DatagramFlow : public Flow, private FlowSetup
{
  public:
    /// @param send returns whether the packet was taken
    DatagramFlow(const FlowSetup& setup, std::function<bool(Ptr<Packet>)> send)
        : FlowSetup(setup),
          m_send(std::move(send)),
          m_next(start.GetNanoSeconds())
    {
        ScheduleAfter(pattern == Pattern::CONSTANT ? 0 : DrawGap());
    }

    uint64_t GetBytes() const override
    {
        return ledger.GetFlow(id).bytes;
    }

  private:
    double DrawGap()
    {
        if (pattern == Pattern::CONSTANT)
        {
            return jitter > 0 ? interval * (1 + random->GetValue(-jitter, jitter)) : interval;
        }
        const double u = 1 - random->GetValue();
        return pattern == Pattern::POISSON
                   ? -interval * std::log(u)
                   : interval * (shape - 1) / shape * std::pow(u, -1 / shape);
    }

    void ScheduleAfter(double gap)
    {
        // The sum keeps its fractions, so rounding does not bias the rate.
        m_next += gap;
        if (m_next < stop.GetNanoSeconds() && ledger.GetFlow(id).generated < packets)
        {
            const Time delay = NanoSeconds(std::llround(m_next)) - Simulator::Now();
            Simulator::ScheduleWithContext(source->GetId(), delay, &DatagramFlow::Send, this);
        }
    }

    void Send()
    {
        const auto packet = Create<Packet>(size);
        ledger.Track(id, packet);
        if (!m_send(packet))
        {
            ledger.Drop(losses::NO_ROUTE, packet);
        }
        ScheduleAfter(DrawGap());
    }

    std::function<bool(Ptr<Packet>)> m_send;
    long double m_next; ///< When the next packet is due, in nanoseconds.
};

/// A bulk transfer, which Path C may pace. The ledger follows each data segment, a retransmission
/// as a new one.
class TcpFlow : public Flow, private FlowSetup
{
  public:
    TcpFlow(const Plan& plan, const FlowSetup& setup, bool isAdmitted)
        : FlowSetup(setup),
          m_measureFrom(plan.GetTime("warmup"))
    {
        const auto listener = MakeSocket(sink->GetNode());
        if (window > 0)
        {
            listener->SetAttribute("RcvBufSize", UintegerValue(window * size));
        }
        listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), FIRST_TCP_PORT + id));
        listener->Listen();
        listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                    MakeCallback(&TcpFlow::OnAccept, this));
        if (isAdmitted)
        {
            admission = MultihopPathCHelper().InstallTcpSource(source,
                                                               GetRemote(FIRST_TCP_PORT + id),
                                                               DataRate(std::ceil(rate)),
                                                               size);
            Prepare(plan, admission);
        }
        if (start < stop)
        {
            Simulator::ScheduleWithContext(source->GetId(), start, &TcpFlow::Open, this);
        }
    }

    uint64_t GetBytes() const override
    {
        return m_bytes;
    }

  private:
    Ptr<Socket> MakeSocket(Ptr<Node> node) const
    {
        const auto socket = Socket::CreateSocket(node, TcpSocketFactory::GetTypeId());
        socket->SetAttribute("SegmentSize", UintegerValue(size));
        return socket;
    }

    void Open()
    {
        const auto socket = admission ? admission->GetSocket() : MakeSocket(source);
        socket->TraceConnectWithoutContext("Tx", MakeCallback(&TcpFlow::OnSegment, this));
        // The sender's own buffer must not be what limits it.
        UintegerValue buffer;
        socket->GetAttribute("SndBufSize", buffer);
        socket->SetAttribute("SndBufSize",
                             UintegerValue(std::max<uint64_t>(buffer.Get(), window * size)));
        if (admission)
        {
            return DynamicCast<PathCTcpSource>(admission)->SendBulk();
        }
        socket->SetSendCallback(MakeCallback(&TcpFlow::Fill, this));
        socket->Bind();
        Connect(socket, FIRST_TCP_PORT + id);
    }

    void Fill(Ptr<Socket> socket, uint32_t)
    {
        while (Simulator::Now() < stop && socket->Send(Create<Packet>(size)) > 0)
        {
        }
    }

    void OnSegment(Ptr<const Packet> payload, const TcpHeader&, Ptr<const TcpSocketBase>)
    {
        if (payload->GetSize() > 0)
        {
            ledger.Track(id, payload);
        }
    }

    void OnAccept(Ptr<Socket> socket, const Address&)
    {
        socket->SetRecvCallback(MakeCallback(&TcpFlow::OnData, this));
    }

    void OnData(Ptr<Socket> socket)
    {
        for (auto data = socket->Recv(); data && data->GetSize() > 0; data = socket->Recv())
        {
            m_bytes += Simulator::Now() >= m_measureFrom ? data->GetSize() : 0;
        }
    }

    Time m_measureFrom;
    uint64_t m_bytes{0};
};

std::unique_ptr<Flow>
StartUdp(const FlowSetup& setup)
{
    const auto socket = Socket::CreateSocket(setup.source, UdpSocketFactory::GetTypeId());
    setup.Connect(socket, UDP_PORT);
    return std::make_unique<DatagramFlow>(setup, [socket](Ptr<Packet> packet) {
        return socket->Send(packet) >= 0;
    });
}

std::unique_ptr<Flow>
StartBroadcast(const FlowSetup& setup)
{
    const auto socket = Socket::CreateSocket(setup.source, UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), FIRST_BROADCAST_PORT + setup.id));
    setup.Connect(socket, UDP_PORT);
    auto flow = std::make_unique<DatagramFlow>(setup, [socket](Ptr<Packet> packet) {
        // Otherwise AODV and DSDV would flood it.
        SocketIpTtlTag ttl;
        ttl.SetTtl(1);
        packet->AddPacketTag(ttl);
        return socket->Send(packet) >= 0;
    });
    flow->receptions = 0;
    return flow;
}

std::unique_ptr<Flow>
StartAdmitted(const Plan& plan, const FlowSetup& setup)
{
    const auto source = MultihopPathCHelper().InstallSource(setup.source,
                                                            setup.GetRemote(UDP_PORT),
                                                            DataRate(std::ceil(setup.rate)),
                                                            setup.size);
    setup.Prepare(plan, source);
    source->TraceConnectWithoutContext(
        "Drop",
        Callback<void, Ptr<const Packet>, const std::string&>(
            [&ledger = setup.ledger](Ptr<const Packet> packet, const std::string& reason) {
                ledger.Drop(reason, packet);
            }));
    auto flow = std::make_unique<DatagramFlow>(setup, [source](Ptr<Packet> packet) {
        source->Send(packet);
        return true;
    });
    flow->admission = source;
    return flow;
}

void
DiscardDatagram(Ptr<Socket> socket)
{
    socket->Recv();
}

/// The broadcast flows, by the ports from which they send.
using Broadcasts = std::map<uint16_t, Flow*>;

void
CountDatagram(std::shared_ptr<const Broadcasts> broadcasts, Ptr<Socket> socket)
{
    Address from;
    socket->RecvFrom(from);
    const auto found = broadcasts->find(InetSocketAddress::ConvertFrom(from).GetPort());
    if (found != broadcasts->end())
    {
        ++*found->second->receptions;
    }
}

/// Has each of `sinks` take datagrams, and under Path C admit them. Broadcasts make every node a
/// sink.
void
StartUdpSinks(const Plan& wifi,
              const NetDeviceContainer& devices,
              std::set<uint32_t> sinks,
              std::shared_ptr<const Broadcasts> broadcasts)
{
    for (uint32_t i = 0; !broadcasts->empty() && i < devices.GetN(); ++i)
    {
        sinks.insert(i);
    }
    const auto gateways = wifi["routing"].Get<std::vector<uint32_t>>("gateways");
    sinks.insert(gateways.begin(), gateways.end());
    for (const uint32_t sink : sinks)
    {
        const auto socket =
            Socket::CreateSocket(devices.Get(sink)->GetNode(), UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), UDP_PORT));
        socket->SetRecvCallback(broadcasts->empty()
                                    ? MakeCallback(&DiscardDatagram)
                                    : MakeBoundCallback(&CountDatagram, broadcasts));
        if (wifi.Has("capacities"))
        {
            MultihopPathCHelper()
                .InstallGateway(socket->GetNode())
                ->SetCapacities(wifi.Get<std::vector<double>>("capacities"));
        }
    }
}

} // namespace

std::vector<std::unique_ptr<Flow>>
StartFlows(const Plan& plan, const NetDeviceContainer& devices, FlowLedger& ledger)
{
    std::vector<std::unique_ptr<Flow>> flows;
    std::set<uint32_t> udpSinks;
    const bool isAdmitted = plan.Has("wifi") && plan["wifi"].Has("capacities");
    const auto broadcasts = std::make_shared<Broadcasts>();
    for (const auto& flow : plan["flows"].GetItems())
    {
        const FlowSetup setup(flow, devices, ledger);
        if (setup.pattern == Pattern::TCP)
        {
            flows.push_back(std::make_unique<TcpFlow>(plan, setup, isAdmitted));
            if (isAdmitted)
            {
                udpSinks.insert(flow.Get<uint32_t>("to"));
            }
        }
        else if (setup.isBroadcast)
        {
            flows.push_back(StartBroadcast(setup));
            broadcasts->emplace(FIRST_BROADCAST_PORT + setup.id, flows.back().get());
        }
        else if (plan.Has("wpan"))
        {
            const auto send = MakeInwardSender(plan, devices.Get(flow.Get<uint32_t>("from")));
            flows.push_back(std::make_unique<DatagramFlow>(setup, send));
        }
        else
        {
            flows.push_back(isAdmitted ? StartAdmitted(plan, setup) : StartUdp(setup));
            udpSinks.insert(flow.Get<uint32_t>("to"));
        }
    }
    if (plan.Has("wifi"))
    {
        StartUdpSinks(plan["wifi"], devices, udpSinks, broadcasts);
    }
    return flows;
}

} // namespace ns3::multihop::sim
