// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DSR_ROUTING_H
#define MULTIHOP_DSR_ROUTING_H

#include "multihop-compat.h"
#include "multihop-custodian.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <optional>
#include <set>

namespace ns3::multihop
{

namespace ffi
{
struct DsrAction;
} // namespace ffi

/**
 * Dynamic Source Routing (RFC 4728) with a choice of metrics, on a node's first Wi-Fi interface.
 *
 * The node's own packets reach it by way of the loopback device, so applications need no change.
 * The interface's first address is the node's. Any further one is served for others to find, and
 * several nodes may share it. MultihopDsrHelper installs it.
 *
 * @ingroup multihop
 */
class DsrRouting : public Ipv4RoutingProtocol, public OptionHolder, public Custodian
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    DsrRouting();
    ~DsrRouting() override;

    /// Fixes the random stream, and returns 1.
    int64_t AssignStreams(int64_t stream);

    /// @return what would stop it from starting, by attribute name; empty if nothing would
    std::string CheckConfig() const;

    /// @return the cached routes to an address, the best first, each as the nodes after this one
    std::vector<std::vector<Ipv4Address>> GetRoutes(Ipv4Address destination) const;

    /// Starts the protocol, if it has not started.
    /// @return the most hops in a route, to which it lowers the TTL of the node's own packets
    uint8_t GetMaxHops();

    std::vector<Ptr<const Packet>> GetHeld() const override;
    Counters GetCounters() const override;

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    compat::RouteCallback<UnicastForwardCallback>,
                    compat::RouteCallback<MulticastForwardCallback>,
                    compat::RouteCallback<LocalDeliverCallback> deliver,
                    compat::RouteCallback<ErrorCallback>) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;

    /// Signature of the Accept trace.
    using AcceptCallback = void (*)(Ptr<const Packet> packet, uint8_t ttl);
    /// Signature of the Drop trace.
    using DropCallback = void (*)(Ptr<const Packet> packet, const std::string& reason);
    /// Signature of the RouteChange trace.
    using RouteCallback = void (*)(Ipv4Address destination, uint8_t hops);

  private:
    /// The Rust state machine, and its tie to the device.
    struct Machine;

    /// A packet, without its IP and DSR headers.
    struct Held
    {
        Ipv4Header ip;
        Ptr<const Packet> body;
    };

    void DoInitialize() override;
    void DoDispose() override;
    bool HasStarted() const override;

    std::optional<uint32_t> FindInterface() const;
    void Start();
    void Receive(Ptr<NetDevice>,
                 Ptr<const Packet> frame,
                 uint16_t,
                 const Address& from,
                 const Address&,
                 NetDevice::PacketType);
    void Drain();
    void Perform(const ffi::DsrAction& action);
    void Deliver(Held held, uint8_t protocol);

    Ptr<Ipv4L3Protocol> m_ipv4;
    Ptr<UniformRandomVariable> m_random;
    uint32_t m_interface{0};
    std::unique_ptr<Machine> m_machine;
    Driver m_driver;
    HandleTable<Held> m_packets;
    Address m_sender;                     ///< That of the last frame received.
    std::set<Ipv4Address> m_destinations; ///< Those of its own packets.

    TracedCallback<Ptr<const Packet>, uint8_t> m_acceptTrace;
    TracedCallback<Ptr<const Packet>> m_passTrace;
    TracedCallback<Ptr<const Packet>, const std::string&> m_dropTrace;
    TracedCallback<Ipv4Address, uint8_t> m_routeTrace;
};

} // namespace ns3::multihop

#endif
