// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_IPV4_HELPER_H
#define MULTIHOP_IPV4_HELPER_H

#include "ns3/ipv4-address.h"
#include "ns3/net-device-container.h"
#include "ns3/socket.h"

namespace ns3
{

/// Prepares stock IPv4 for a multi-hop network. Use it after the addresses have been assigned.
/// @ingroup multihop
class MultihopIpv4Helper
{
  public:
    /**
     * Leaves the MAC's queue as the only one, and raises the TTL to 254: the default of 64 silently
     * empties a longer path.
     * @param devices the devices whose queue discs are removed, and whose nodes get that TTL
     */
    static void Prepare(const NetDeviceContainer& devices);

    /**
     * Adds a static route in one direction. The node must have Ipv4StaticRouting.
     * @param device the device that is to send by this route
     * @param next the neighbour to which it passes the packets
     * @param destination the device at which the route ends
     */
    static void AddRoute(Ptr<NetDevice> device, Ptr<NetDevice> next, Ptr<NetDevice> destination);

    /// Gives `device` a permanent ARP entry for `neighbour`.
    static void AddNeighbour(Ptr<NetDevice> device, Ptr<NetDevice> neighbour);

    /**
     * Adds the routes and ARP entries that join the two ends of a path, in both directions.
     * @param path the devices in order
     */
    static void ConnectPath(const NetDeviceContainer& path);

    /**
     * Makes ARP persist. Stock ARP repeats a request after exactly one second, so the requests of
     * two hidden nodes that collide once collide every time, and both then fall silent for 100 s.
     * Here each node repeats after its own time between 50 and 100 ms, 40 times, and pauses 1 s.
     * @param devices the devices to change
     * @param stream the random stream to use; one is used
     */
    static void SpreadArpRetries(const NetDeviceContainer& devices, int64_t stream);

    /**
     * Makes what a connected socket sends into commands, which a MAC's Priority favours at every
     * hop. It sets the IP precedence to 6.
     * @param socket an IPv4 socket, after its Connect()
     */
    static void MarkCommands(Ptr<Socket> socket);

    /// @return the IPv4 address of `device`
    static Ipv4Address GetAddress(Ptr<NetDevice> device);
};

} // namespace ns3

#endif
