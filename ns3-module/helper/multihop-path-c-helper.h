// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PATH_C_HELPER_H
#define MULTIHOP_PATH_C_HELPER_H

#include "ns3/multihop-path-c-gateway.h"
#include "ns3/multihop-path-c-source.h"
#include "ns3/multihop-path-c-tcp-source.h"
#include "ns3/node.h"
#include "ns3/object-factory.h"

namespace ns3
{

/// Installs Path C on nodes that have IPv4, and routes in both directions.
/// @ingroup multihop
class MultihopPathCHelper
{
  public:
    MultihopPathCHelper();

    /// Sets an attribute of the gateway, such as "Threshold", or of the sources, such as "Lease".
    void Set(const std::string& name, const AttributeValue& value);

    /**
     * Installs the gateway, which decides what rate each flow may have.
     * @param node where the flows end
     * @return the gateway's application
     */
    Ptr<multihop::PathCGateway> InstallGateway(Ptr<Node> node) const;

    /**
     * @param node where the flow begins
     * @param remote the gateway's address, and the port of the flow's packets
     * @param rate the rate of payload to ask for
     * @param packetSize the bytes of payload in its largest packet
     * @return what to send the flow's packets through
     */
    Ptr<multihop::PathCSource> InstallSource(Ptr<Node> node,
                                             InetSocketAddress remote,
                                             DataRate rate,
                                             uint16_t packetSize) const;

    /**
     * The same for a TCP stream, which is paced to its grant.
     * @param node where the stream begins
     * @param remote the gateway's address, and the port at which TCP listens there
     * @param rate the rate of payload to ask for
     * @param segmentSize the bytes of payload in a segment
     * @return what to send the stream through
     */
    Ptr<multihop::PathCTcpSource> InstallTcpSource(Ptr<Node> node,
                                                   InetSocketAddress remote,
                                                   DataRate rate,
                                                   uint16_t segmentSize) const;

  private:
    ObjectFactory m_gateway;
    ObjectFactory m_source;
};

} // namespace ns3

#endif
