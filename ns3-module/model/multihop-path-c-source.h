// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PATH_C_SOURCE_H
#define MULTIHOP_PATH_C_SOURCE_H

#include "multihop-driver.h"

#include "ns3/application.h"
#include "ns3/data-rate.h"
#include "ns3/inet-socket-address.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"
#include "ns3/traced-callback.h"

#include <memory>

namespace ns3::multihop
{

namespace ffi
{
struct PathCAction;
} // namespace ffi

/**
 * Sends one UDP flow within what a PathCGateway at its destination allows.
 *
 * Give it the flow's packets with Send(). It asks when the first comes, and gives its share back
 * when they stop, or when it is stopped. Packets that the node only relays never pass through it.
 * PathCTcpSource is its counterpart for TCP.
 *
 * @ingroup multihop
 */
class PathCSource : public Application, public OptionHolder
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    PathCSource();
    ~PathCSource() override;

    /// Takes a packet, which it sends, holds until the first answer, or drops.
    virtual void Send(Ptr<Packet> packet);

    /// @return the socket of the flow's packets, for its options
    Ptr<Socket> GetSocket();

    /// @return the last rate that the gateway allowed
    DataRate GetGrant() const;

    /// @return the packets that wait for the first answer
    std::vector<Ptr<const Packet>> GetHeld() const;

    /// Fixes the random stream of its retries.
    void SetStream(int64_t stream);

    /// Signature of the Drop trace.
    using DropCallback = void (*)(Ptr<const Packet> packet, const std::string& reason);
    /// Signature of the Grant trace.
    using GrantCallback = void (*)(DataRate rate);

  protected:
    /// @param isTcp whether it is for TCP, whose packets wait until the grant covers them
    explicit PathCSource(bool isTcp);

    void StopApplication() override;
    void DoDispose() override;

    /// @return a new socket for the flow's packets to `remote`
    virtual Ptr<Socket> OpenSocket(const Address& remote);

    /// Sends a packet that the grant covers.
    virtual void Pass(Ptr<Packet> packet);

    /// Counts bytes against the grant that did not go through Send().
    void Charge(uint32_t bytes);

    /// While it is busy, the flow keeps its share without sending.
    void SetBusy(bool isBusy);

    /// @return the attribute PacketSize
    uint16_t GetPacketSize() const;

  private:
    struct Machine;

    bool HasStarted() const override;

    void Start();
    void Receive(Ptr<Socket> socket);
    void Drain();
    void Perform(const ffi::PathCAction& action);

    bool m_isTcp;
    Address m_remote;
    DataRate m_rate;
    uint16_t m_packetSize;
    DataRate m_grant{0};
    Ptr<UniformRandomVariable> m_random;
    std::unique_ptr<Machine> m_machine;
    Driver m_driver;
    HandleTable<Ptr<Packet>> m_packets;
    Ptr<Socket> m_data;
    Ptr<Socket> m_control;

    TracedCallback<Ptr<const Packet>, const std::string&> m_dropTrace;
    TracedCallback<DataRate> m_grantTrace;
};

} // namespace ns3::multihop

#endif
