// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PATH_C_TCP_SOURCE_H
#define MULTIHOP_PATH_C_TCP_SOURCE_H

#include "multihop-path-c-source.h"

#include "ns3/tcp-header.h"
#include "ns3/tcp-socket-base.h"

#include <deque>

namespace ns3::multihop
{

/**
 * Sends one TCP stream, paced to what a PathCGateway at its destination allows.
 *
 * It asks when it is first given data, and connects once it has a grant. Data waits here, and goes
 * to TCP a segment at a time, as the grant covers it and TCP can send it. Retransmissions count
 * against the grant too. The attribute PacketSize is the segment size.
 *
 * When it is stopped, it discards what still waits and closes the connection. It also stops when
 * the connection fails, or the peer closes it. The socket's callbacks are its own, so do not
 * replace them.
 *
 * @ingroup multihop
 */
class PathCTcpSource : public PathCSource
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    PathCTcpSource();

    /// Adds the packet's bytes to the stream. It may have any size.
    void Send(Ptr<Packet> packet) override;

    /// Adds so many bytes of zeros to the stream, by default without end.
    void SendBulk(uint64_t bytes = UINT64_MAX);

  private:
    /// A part of the stream that has not been offered yet.
    struct Piece
    {
        Ptr<Packet> data; ///< Null for zeros.
        uint64_t left;    ///< Its bytes that remain.
    };

    void StopApplication() override;
    void DoDispose() override;
    Ptr<Socket> OpenSocket(const Address& remote) override;
    void Pass(Ptr<Packet> packet) override;

    void Append(Piece piece);
    /// Has Feed() run once TCP, which may be the caller, has returned.
    void ScheduleFeed();
    /// Offers the next segment, if TCP has sent the last.
    void Feed();
    void OnSegment(Ptr<const Packet> payload, const TcpHeader& header, Ptr<const TcpSocketBase>);
    void OnRoom(Ptr<Socket>, uint32_t);
    void OnEnd(Ptr<Socket>);

    std::deque<Piece> m_backlog;
    Ptr<TcpSocketBase> m_socket;
    Address m_peer;
    EventId m_feed;
    SequenceNumber32 m_sentUpTo{1}; ///< The first byte that TCP has never sent. Its SYN is 0.
    bool m_isOffered{false};        ///< Whether a segment waits for the grant.
    bool m_hasConnected{false};
    bool m_hasStopped{false};
};

} // namespace ns3::multihop

#endif
