// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DSR_HELPER_H
#define MULTIHOP_DSR_HELPER_H

#include "ns3/ipv4-address.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

namespace ns3
{

/// Installs multihop::DsrRouting. Give it to InternetStackHelper::SetRoutingHelper().
/// @ingroup multihop
class MultihopDsrHelper : public Ipv4RoutingHelper
{
  public:
    /**
     * @param metric how routes are ranked: hop-count, aef, mod-aef, etx, ett, mp, or the name of a
     *        metric of your own that has been built in
     */
    explicit MultihopDsrHelper(const std::string& metric = "hop-count");

    /// Sets an attribute of multihop::DsrRouting, such as "HopLimit".
    void Set(const std::string& name, const AttributeValue& value);

    /**
     * Gives each gateway the same further address. A packet for it goes to whichever gateway has
     * the best route. Call it after their own addresses have been assigned.
     * @param gateways the device of each gateway
     * @param address the address that they are to share
     */
    static void ShareAddress(const NetDeviceContainer& gateways, Ipv4Address address);

    /**
     * Fixes the random streams of DSR on these nodes.
     * @param nodes nodes on which DSR has been installed
     * @param stream the first stream number to use
     * @return the number of streams used
     */
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

    /**
     * @return a copy of this helper, which the caller must delete
     */
    MultihopDsrHelper* Copy() const override;
    /**
     * Makes the routing protocol of one node. InternetStackHelper calls this.
     * @param node the node that is to run it
     * @return a multihop::DsrRouting with this helper's attributes
     */
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

  private:
    ObjectFactory m_factory;
};

} // namespace ns3

#endif
