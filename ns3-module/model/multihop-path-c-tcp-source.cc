// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-path-c-tcp-source.h"

#include "ns3/node.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/tcp-tx-buffer.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(PathCTcpSource);

TypeId
PathCTcpSource::GetTypeId()
{
    static TypeId tid = TypeId("ns3::multihop::PathCTcpSource")
                            .SetParent<PathCSource>()
                            .SetGroupName("Multihop")
                            .AddConstructor<PathCTcpSource>();
    return tid;
}

PathCTcpSource::PathCTcpSource()
    : PathCSource(true)
{
}

void
PathCTcpSource::Send(Ptr<Packet> packet)
{
    Append({packet->Copy(), packet->GetSize()});
}

void
PathCTcpSource::SendBulk(uint64_t bytes)
{
    Append({nullptr, bytes});
}

void
PathCTcpSource::Append(Piece piece)
{
    if (piece.left > 0 && !m_hasStopped)
    {
        GetSocket();
        m_backlog.push_back(piece);
        ScheduleFeed();
    }
}

void
PathCTcpSource::StopApplication()
{
    if (std::exchange(m_hasStopped, true))
    {
        return;
    }
    m_backlog.clear();
    PathCSource::StopApplication();
    if (m_hasConnected)
    {
        m_socket->Close();
    }
}

void
PathCTcpSource::DoDispose()
{
    m_hasStopped = true;
    m_feed.Cancel();
    m_backlog.clear();
    m_socket = nullptr;
    PathCSource::DoDispose();
}

Ptr<Socket>
PathCTcpSource::OpenSocket(const Address& remote)
{
    m_peer = remote;
    m_socket =
        DynamicCast<TcpSocketBase>(Socket::CreateSocket(GetNode(), TcpSocketFactory::GetTypeId()));
    m_socket->SetAttribute("SegmentSize", UintegerValue(GetPacketSize()));
    m_socket->TraceConnectWithoutContext("Tx", MakeCallback(&PathCTcpSource::OnSegment, this));
    m_socket->SetSendCallback(MakeCallback(&PathCTcpSource::OnRoom, this));
    const auto onEnd = MakeCallback(&PathCTcpSource::OnEnd, this);
    m_socket->SetConnectCallback(MakeNullCallback<void, Ptr<Socket>>(), onEnd);
    m_socket->SetCloseCallbacks(onEnd, onEnd);
    m_socket->Bind();
    return m_socket;
}

void
PathCTcpSource::Pass(Ptr<Packet> packet)
{
    m_isOffered = false;
    const bool isOpen = std::exchange(m_hasConnected, true) || m_socket->Connect(m_peer) == 0;
    if (!isOpen || m_socket->Send(packet, 0) < 0)
    {
        OnEnd(m_socket);
    }
    ScheduleFeed();
}

void
PathCTcpSource::ScheduleFeed()
{
    if (!m_hasStopped && m_feed.IsExpired())
    {
        m_feed = Simulator::ScheduleNow(&PathCTcpSource::Feed, this);
    }
}

void
PathCTcpSource::Feed()
{
    const auto buffer = m_socket->GetTxBuffer();
    SetBusy(buffer->Size() > 0);
    // Whatever piled up in TCP while its window was shut would later leave faster than the grant.
    const bool isTcpBehind =
        buffer->Size() > 0 && buffer->TailSequence() - m_sentUpTo >= GetPacketSize();
    if (m_isOffered || isTcpBehind || m_backlog.empty())
    {
        return;
    }
    Piece& piece = m_backlog.front();
    const auto size = static_cast<uint32_t>(
        std::min<uint64_t>({piece.left, GetPacketSize(), buffer->MaxBufferSize()}));
    if (size > buffer->Available())
    {
        return;
    }
    const auto segment = piece.data
                             ? piece.data->CreateFragment(piece.data->GetSize() - piece.left, size)
                             : Create<Packet>(size);
    piece.left -= size;
    if (piece.left == 0)
    {
        m_backlog.pop_front();
    }
    m_isOffered = true;
    PathCSource::Send(segment);
}

void
PathCTcpSource::OnSegment(Ptr<const Packet> payload,
                          const TcpHeader& header,
                          Ptr<const TcpSocketBase>)
{
    if (payload->GetSize() > 0)
    {
        const auto start = header.GetSequenceNumber();
        const auto end = start + payload->GetSize();
        Charge(std::max(std::min(end, m_sentUpTo) - start, 0));
        m_sentUpTo = std::max(m_sentUpTo, end);
        ScheduleFeed();
    }
}

void
PathCTcpSource::OnRoom(Ptr<Socket>, uint32_t)
{
    ScheduleFeed();
}

void
PathCTcpSource::OnEnd(Ptr<Socket>)
{
    m_hasConnected = false;
    StopApplication();
}

} // namespace ns3::multihop
