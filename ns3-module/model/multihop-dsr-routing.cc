// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-dsr-routing.h"

#include "multihop-bytes-header.h"
#include "multihop-dsr-link.h"
#include "multihop-options.h"

#include "ns3/ipv4-route.h"
#include "ns3/node.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(DsrRouting);

namespace
{

/// The interface that every node's loopback device has.
constexpr uint32_t LOOPBACK = 0;

ffi::Envelope
ToEnvelope(const Ipv4Header& ip)
{
    return {ip.GetSource().Get(), ip.GetDestination().Get(), ip.GetIdentification(), ip.GetTtl()};
}

} // namespace

struct DsrRouting::Machine
{
    rust::Box<ffi::Dsr> dsr;
    std::unique_ptr<DsrLink> link;
};

TypeId
DsrRouting::GetTypeId()
{
    static TypeId tid = AddOwnOptions(
        TypeId("ns3::multihop::DsrRouting")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("Multihop")
            .AddConstructor<DsrRouting>()
            .AddTraceSource(
                "Accept",
                "The node takes charge of a data packet, its own or another's, with this TTL left.",
                MakeTraceSourceAccessor(&DsrRouting::m_acceptTrace),
                "ns3::multihop::DsrRouting::AcceptCallback")
            .AddTraceSource("PassOn",
                            "The next hop has the packet.",
                            MakeTraceSourceAccessor(&DsrRouting::m_passTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Drop",
                            "The node gives the packet up, for this reason.",
                            MakeTraceSourceAccessor(&DsrRouting::m_dropTrace),
                            "ns3::multihop::DsrRouting::DropCallback")
            .AddTraceSource(
                "RouteChange",
                "Its own packets for this address now take another route, of so many hops.",
                MakeTraceSourceAccessor(&DsrRouting::m_routeTrace),
                "ns3::multihop::DsrRouting::RouteCallback"));
    return tid;
}

DsrRouting::DsrRouting()
    : m_random(CreateObject<UniformRandomVariable>()),
      m_driver([this] {
          m_machine->dsr->HandleTimeout(NowNanos());
          Drain();
      })
{
}

DsrRouting::~DsrRouting() = default;

int64_t
DsrRouting::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

std::optional<uint32_t>
DsrRouting::FindInterface() const
{
    for (uint32_t i = 0; m_ipv4 && i < m_ipv4->GetNInterfaces(); ++i)
    {
        if (DynamicCast<WifiNetDevice>(m_ipv4->GetNetDevice(i)) && m_ipv4->GetNAddresses(i) > 0)
        {
            return i;
        }
    }
    return std::nullopt;
}

std::string
DsrRouting::CheckConfig() const
{
    ffi::DsrNeeds needs{};
    auto error = ffi::CheckDsr(ToRust(m_options), needs);
    const auto interface = FindInterface();
    if (!interface)
    {
        error = {"The node", "needs a WifiNetDevice with an IPv4 address"};
    }
    else if (needs.our_mac &&
             !DynamicCast<DcfMac>(
                 DynamicCast<WifiNetDevice>(m_ipv4->GetNetDevice(*interface))->GetMac()))
    {
        error = {"Metric", m_options.at("Metric") + " needs one of multihop's MACs"};
    }
    return Describe(GetInstanceTypeId(), error);
}

bool
DsrRouting::HasStarted() const
{
    return m_machine != nullptr;
}

void
DsrRouting::DoInitialize()
{
    Start();
    Ipv4RoutingProtocol::DoInitialize();
}

void
DsrRouting::Start()
{
    if (m_machine)
    {
        return;
    }
    NS_ABORT_MSG_IF(!CheckConfig().empty(), CheckConfig());
    m_interface = *FindInterface();
    const auto device = DynamicCast<WifiNetDevice>(m_ipv4->GetNetDevice(m_interface));
    const uint32_t address = m_ipv4->GetAddress(m_interface, 0).GetLocal().Get();
    auto dsr = ffi::NewDsr(ToRust(m_options), address, DrawSeed(*m_random), NowNanos());
    for (uint32_t i = 1; i < m_ipv4->GetNAddresses(m_interface); ++i)
    {
        dsr->Serve(m_ipv4->GetAddress(m_interface, i).GetLocal().Get());
    }
    ffi::DsrNeeds needs{};
    ffi::CheckDsr(ToRust(m_options), needs);
    auto link = std::make_unique<DsrLink>(device, needs, *dsr, [this] { Drain(); });
    m_machine.reset(new Machine{std::move(dsr), std::move(link)});
    // Only here is the sender's link-layer address to be had.
    device->GetNode()->RegisterProtocolHandler(MakeCallback(&DsrRouting::Receive, this),
                                               Ipv4L3Protocol::PROT_NUMBER,
                                               device,
                                               needs.promiscuous);
    Drain();
}

void
DsrRouting::DoDispose()
{
    m_driver.Cancel();
    m_machine.reset();
    m_packets = {};
    m_ipv4 = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

Ptr<Ipv4Route>
DsrRouting::RouteOutput(Ptr<Packet>,
                        const Ipv4Header& header,
                        Ptr<NetDevice>,
                        Socket::SocketErrno& error)
{
    Start();
    const auto own = m_ipv4->GetAddress(m_interface, 0);
    const auto to = header.GetDestination();
    const bool group = to.IsBroadcast() || to.IsMulticast() || to == own.GetBroadcast();
    const auto route = Create<Ipv4Route>();
    route->SetDestination(to);
    route->SetSource(own.GetLocal());
    route->SetGateway(group ? Ipv4Address::GetZero() : Ipv4Address::GetLoopback());
    route->SetOutputDevice(m_ipv4->GetNetDevice(group ? m_interface : LOOPBACK));
    error = Socket::ERROR_NOTERROR;
    return route;
}

bool
DsrRouting::RouteInput(Ptr<const Packet> packet,
                       const Ipv4Header& header,
                       Ptr<const NetDevice> device,
                       compat::RouteCallback<UnicastForwardCallback>,
                       compat::RouteCallback<MulticastForwardCallback>,
                       compat::RouteCallback<LocalDeliverCallback> deliver,
                       compat::RouteCallback<ErrorCallback>)
{
    const uint32_t interface = m_ipv4->GetInterfaceForDevice(device);
    if (header.GetProtocol() == ffi::DsrProtocolNumber())
    {
        // Receive() has it.
        return true;
    }
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        deliver(packet, header, interface);
        return true;
    }
    if (interface != LOOPBACK || !m_machine)
    {
        return false;
    }
    m_machine->dsr->Send(NowNanos(),
                         ToEnvelope(header),
                         m_packets.Add({header, packet}),
                         header.GetProtocol(),
                         packet->GetSize());
    Drain();
    return true;
}

void
DsrRouting::Receive(Ptr<NetDevice>,
                    Ptr<const Packet> frame,
                    uint16_t,
                    const Address& from,
                    const Address&,
                    NetDevice::PacketType type)
{
    Ipv4Header ip;
    if (!m_machine || !m_ipv4->IsUp(m_interface) || frame->GetSize() < ip.GetSerializedSize())
    {
        return;
    }
    const auto body = frame->Copy();
    body->RemoveHeader(ip);
    if (ip.GetProtocol() != ffi::DsrProtocolNumber())
    {
        return;
    }
    // The fixed part of DSR's header ends in the length of its options.
    std::array<uint8_t, 4> fixed{};
    body->CopyData(fixed.data(), fixed.size());
    const uint32_t size = body->GetSize();
    BytesHeader header(
        std::vector<uint8_t>(std::min<uint32_t>(size, fixed.size() + (fixed[2] << 8 | fixed[3]))));
    body->RemoveHeader(header);
    m_sender = from;
    const rust::Slice<const uint8_t> bytes(header.bytes.data(), header.bytes.size());
    if (type == NetDevice::PACKET_OTHERHOST)
    {
        m_machine->dsr->Overhear(NowNanos(), ToEnvelope(ip), bytes);
    }
    else
    {
        m_machine->dsr->Receive(NowNanos(), ToEnvelope(ip), bytes, size, m_packets.Add({ip, body}));
    }
    Drain();
}

void
DsrRouting::Drain()
{
    m_driver.Drain([this] {
        if (!m_machine)
        {
            return false;
        }
        const auto action = m_machine->dsr->Poll();
        Perform(action);
        return action.kind != ffi::DsrActionKind::Wait;
    });
}

void
DsrRouting::Perform(const ffi::DsrAction& action)
{
    using Kind = ffi::DsrActionKind;
    switch (action.kind)
    {
    case Kind::Wait:
        m_driver.SetDeadline(action.time);
        break;
    case Kind::Send: {
        const Held held = action.has_body ? m_packets[action.handle] : Held();
        m_machine->link->Send(action, held.ip, held.body);
        break;
    }
    case Kind::Heard:
        m_machine->link->Learn(action.address, m_sender);
        break;
    case Kind::Accepted:
        m_acceptTrace(m_packets[action.handle].body, action.ip.ttl);
        break;
    case Kind::Deliver:
        Deliver(m_packets.Release(action.handle), action.protocol);
        break;
    case Kind::PassedOn:
        m_passTrace(m_packets.Release(action.handle).body);
        break;
    case Kind::Dropped:
        m_dropTrace(m_packets.Release(action.handle).body, std::string(action.reason));
        break;
    case Kind::Ignored:
        m_packets.Release(action.handle);
        break;
    case Kind::Readdressed:
        m_packets[action.handle].ip.SetDestination(Ipv4Address(action.ip.destination));
        m_packets[action.handle].ip.SetTtl(action.ip.ttl);
        break;
    case Kind::RouteChanged:
        m_destinations.emplace(action.address);
        m_routeTrace(Ipv4Address(action.address), action.hops);
        break;
    }
}

void
DsrRouting::Deliver(Held held, uint8_t protocol)
{
    const auto packet = held.body->Copy();
    held.ip.SetProtocol(protocol);
    held.ip.SetPayloadSize(packet->GetSize());
    if (Node::ChecksumEnabled())
    {
        held.ip.EnableChecksum();
    }
    packet->AddHeader(held.ip);
    const auto device = m_ipv4->GetNetDevice(m_interface);
    m_ipv4->Receive(device,
                    packet,
                    Ipv4L3Protocol::PROT_NUMBER,
                    m_sender,
                    device->GetAddress(),
                    NetDevice::PACKET_HOST);
}

std::vector<std::vector<Ipv4Address>>
DsrRouting::GetRoutes(Ipv4Address destination) const
{
    std::vector<std::vector<Ipv4Address>> routes(1);
    for (const uint32_t node :
         m_machine ? m_machine->dsr->Routes(NowNanos(), destination.Get()) : rust::Vec<uint32_t>())
    {
        node == 0 ? void(routes.emplace_back()) : void(routes.back().emplace_back(node));
    }
    routes.pop_back();
    return routes;
}

uint8_t
DsrRouting::GetMaxHops()
{
    Start();
    return m_machine->dsr->MaxHops();
}

std::vector<Ptr<const Packet>>
DsrRouting::GetHeld() const
{
    return m_packets.Collect<Ptr<const Packet>>(&Held::body);
}

Counters
DsrRouting::GetCounters() const
{
    return m_machine ? FromRust(m_machine->dsr->Counters()) : Counters();
}

void
DsrRouting::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    auto& out = *stream->GetStream();
    out << "DSR routes to this node's destinations at " << Simulator::Now().As(unit) << '\n';
    for (const auto& destination : m_destinations)
    {
        for (const auto& route : GetRoutes(destination))
        {
            out << destination << ':';
            for (const auto& node : route)
            {
                out << ' ' << node;
            }
            out << '\n';
        }
    }
}

void
DsrRouting::NotifyInterfaceUp(uint32_t)
{
}

void
DsrRouting::NotifyInterfaceDown(uint32_t)
{
}

void
DsrRouting::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address)
{
    if (m_machine && interface == m_interface)
    {
        m_machine->dsr->Serve(address.GetLocal().Get());
    }
}

void
DsrRouting::NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress)
{
    NS_ABORT_MSG_IF(m_machine && interface == m_interface,
                    "DSR cannot give up an address once it has started");
}

void
DsrRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = DynamicCast<Ipv4L3Protocol>(ipv4);
}

} // namespace ns3::multihop
