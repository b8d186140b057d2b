// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-path-c-source.h"

#include "multihop-bridge/src/path_c.rs.h"
#include "multihop-dsr-routing.h"
#include "multihop-losses.h"
#include "multihop-options.h"

#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(PathCSource);

struct PathCSource::Machine
{
    rust::Box<ffi::PathCSource> source;
};

TypeId
PathCSource::GetTypeId()
{
    static TypeId tid = AddOwnOptions(
        TypeId("ns3::multihop::PathCSource")
            .SetParent<Application>()
            .SetGroupName("Multihop")
            .AddConstructor<PathCSource>()
            .AddAttribute("Remote",
                          "The gateway's address, and the port of the flow's packets.",
                          AddressValue(),
                          MakeAddressAccessor(&PathCSource::m_remote),
                          MakeAddressChecker())
            .AddAttribute("DataRate",
                          "The rate of payload that it asks for.",
                          DataRateValue(DataRate("500kbps")),
                          MakeDataRateAccessor(&PathCSource::m_rate),
                          MakeDataRateChecker())
            .AddAttribute("PacketSize",
                          "The bytes of payload in its largest packet.",
                          UintegerValue(2000),
                          MakeUintegerAccessor(&PathCSource::m_packetSize),
                          MakeUintegerChecker<uint16_t>(1))
            .AddTraceSource("Drop",
                            "A packet is dropped as policed, refused or no_route.",
                            MakeTraceSourceAccessor(&PathCSource::m_dropTrace),
                            "ns3::multihop::PathCSource::DropCallback")
            .AddTraceSource("Grant",
                            "The gateway has answered, with this rate.",
                            MakeTraceSourceAccessor(&PathCSource::m_grantTrace),
                            "ns3::multihop::PathCSource::GrantCallback"));
    return tid;
}

PathCSource::PathCSource()
    : PathCSource(false)
{
}

PathCSource::PathCSource(bool isTcp)
    : m_isTcp(isTcp),
      m_random(CreateObject<UniformRandomVariable>()),
      m_driver([this] {
          m_machine->source->HandleTimeout(NowNanos());
          Drain();
      })
{
}

PathCSource::~PathCSource() = default;

bool
PathCSource::HasStarted() const
{
    return m_machine != nullptr;
}

void
PathCSource::SetStream(int64_t stream)
{
    m_random->SetStream(stream);
}

DataRate
PathCSource::GetGrant() const
{
    return m_grant;
}

std::vector<Ptr<const Packet>>
PathCSource::GetHeld() const
{
    std::vector<Ptr<const Packet>> packets;
    const auto& places = m_packets.GetPlaces();
    std::copy_if(places.begin(), places.end(), std::back_inserter(packets), [](const auto& it) {
        return PeekPointer(it);
    });
    return packets;
}

Ptr<Socket>
PathCSource::GetSocket()
{
    if (!m_data)
    {
        NS_ABORT_MSG_UNLESS(InetSocketAddress::IsMatchingType(m_remote),
                            "ns3::multihop::PathCSource: Remote must be an InetSocketAddress");
        m_data = OpenSocket(m_remote);
    }
    return m_data;
}

uint16_t
PathCSource::GetPacketSize() const
{
    return m_packetSize;
}

Ptr<Socket>
PathCSource::OpenSocket(const Address& remote)
{
    const auto socket = Socket::CreateSocket(GetNode(), UdpSocketFactory::GetTypeId());
    socket->Connect(remote);
    return socket;
}

void
PathCSource::Start()
{
    const auto problem = Describe(GetTypeId(), ffi::CheckPathC(ToRust(m_options)));
    NS_ABORT_MSG_UNLESS(problem.empty(), problem);
    GetSocket();
    m_control = Socket::CreateSocket(GetNode(), UdpSocketFactory::GetTypeId());
    m_control->Connect(
        InetSocketAddress(InetSocketAddress::ConvertFrom(m_remote).GetIpv4(), ffi::PathCPort()));
    m_control->SetRecvCallback(MakeCallback(&PathCSource::Receive, this));
    const auto dsr = GetNode()->GetObject<DsrRouting>();
    const uint8_t hopLimit = dsr ? dsr->GetMaxHops() : UINT8_MAX;
    const ffi::PathCFlow flow{m_rate.GetBitRate(), m_packetSize, m_isTcp, hopLimit};
    m_machine.reset(new Machine{ffi::NewPathCSource(ToRust(m_options), flow, DrawSeed(*m_random))});
}

void
PathCSource::StopApplication()
{
    if (m_machine)
    {
        m_machine->source->Stop(NowNanos());
        Drain();
    }
}

void
PathCSource::DoDispose()
{
    m_driver.Cancel();
    m_machine.reset();
    m_packets = {};
    m_data = m_control = nullptr;
    Application::DoDispose();
}

void
PathCSource::Send(Ptr<Packet> packet)
{
    if (!HasStarted())
    {
        Start();
    }
    m_machine->source->Offer(NowNanos(), m_packets.Add(packet), packet->GetSize());
    Drain();
}

void
PathCSource::Pass(Ptr<Packet> packet)
{
    if (m_data->Send(packet) < 0)
    {
        m_dropTrace(packet, losses::NO_ROUTE);
    }
}

void
PathCSource::Charge(uint32_t bytes)
{
    if (m_machine)
    {
        m_machine->source->Charge(NowNanos(), bytes);
    }
}

void
PathCSource::SetBusy(bool isBusy)
{
    if (m_machine)
    {
        m_machine->source->SetBusy(NowNanos(), isBusy);
        Drain();
    }
}

void
PathCSource::Receive(Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        const auto bytes = ToBytes(*packet);
        m_machine->source->Receive(NowNanos(), {bytes.data(), bytes.size()});
    }
    Drain();
}

void
PathCSource::Drain()
{
    m_driver.Drain([this] {
        const auto action = m_machine->source->Poll();
        Perform(action);
        return m_machine && action.kind != ffi::PathCActionKind::Wait;
    });
}

void
PathCSource::Perform(const ffi::PathCAction& action)
{
    using Kind = ffi::PathCActionKind;
    switch (action.kind)
    {
    case Kind::Wait:
        return m_driver.SetDeadline(action.number);
    case Kind::Control:
        m_control->SetIpTtl(action.number);
        m_control->Send(action.message.data(), action.message.size(), 0);
        return;
    case Kind::Pass:
        return Pass(m_packets.Release(action.number));
    case Kind::Policed:
        return m_dropTrace(m_packets.Release(action.number), losses::POLICED);
    case Kind::Refused:
        return m_dropTrace(m_packets.Release(action.number), losses::REFUSED);
    case Kind::Granted:
        m_grant = DataRate(action.number);
        return m_grantTrace(m_grant);
    }
}

} // namespace ns3::multihop
