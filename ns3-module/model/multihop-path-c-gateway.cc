// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-path-c-gateway.h"

#include "multihop-bridge/src/path_c.rs.h"
#include "multihop-options.h"

#include "ns3/inet-socket-address.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(PathCGateway);

struct PathCGateway::Machine
{
    rust::Box<ffi::PathCGateway> gateway;
};

TypeId
PathCGateway::GetTypeId()
{
    static TypeId tid = AddOwnOptions(TypeId("ns3::multihop::PathCGateway")
                                          .SetParent<Application>()
                                          .SetGroupName("Multihop")
                                          .AddConstructor<PathCGateway>());
    return tid;
}

PathCGateway::PathCGateway() = default;

PathCGateway::~PathCGateway() = default;

void
PathCGateway::SetCapacities(std::vector<double> capacities)
{
    m_capacities = std::move(capacities);
}

double
PathCGateway::GetUsedShare() const
{
    return m_machine ? m_machine->gateway->Used(NowNanos()) : 0;
}

bool
PathCGateway::HasStarted() const
{
    return m_machine != nullptr;
}

void
PathCGateway::StartApplication()
{
    const auto problem = Describe(GetTypeId(), ffi::CheckPathC(ToRust(m_options)));
    NS_ABORT_MSG_UNLESS(problem.empty(), problem);
    m_machine.reset(new Machine{
        ffi::NewPathCGateway(ToRust(m_options), {m_capacities.data(), m_capacities.size()})});
    m_socket = Socket::CreateSocket(GetNode(), UdpSocketFactory::GetTypeId());
    NS_ABORT_MSG_IF(m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), ffi::PathCPort())) < 0,
                    "Node " << GetNode()->GetId() << " has a PathCGateway already");
    m_socket->SetIpRecvTtl(true);
    m_socket->SetRecvCallback(MakeCallback(&PathCGateway::Receive, this));
}

void
PathCGateway::StopApplication()
{
    if (const auto socket = std::exchange(m_socket, nullptr))
    {
        socket->Close();
    }
}

void
PathCGateway::DoDispose()
{
    m_socket = nullptr;
    m_machine.reset();
    Application::DoDispose();
}

void
PathCGateway::Receive(Ptr<Socket> socket)
{
    Address from;
    while (const auto packet = socket->RecvFrom(from))
    {
        SocketIpTtlTag ttl;
        packet->PeekPacketTag(ttl);
        const auto sender = InetSocketAddress::ConvertFrom(from);
        const uint64_t flow = uint64_t{sender.GetIpv4().Get()} << 16 | sender.GetPort();
        const auto bytes = ToBytes(*packet);
        const auto answer = m_machine->gateway->Receive(NowNanos(),
                                                        flow,
                                                        ttl.GetTtl(),
                                                        {bytes.data(), bytes.size()});
        if (!answer.empty())
        {
            socket->SendTo(answer.data(), answer.size(), 0, from);
        }
    }
}

} // namespace ns3::multihop
