// SPDX-License-Identifier: GPL-2.0-or-later

#include "routing.h"

#include "nodes.h"
#include "streams.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/multihop-dsr-helper.h"
#include "ns3/multihop-ipv4-helper.h"

#if MULTIHOP_HAS_DSDV
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#endif
#if MULTIHOP_HAS_OLSR
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#endif

namespace ns3::multihop::sim
{

namespace
{

/// What every kind of routing is installed with.
struct Setup
{
    Plan routing;
    const NodeContainer& nodes;
    const NetDeviceContainer& devices;
    int64_t stream; ///< The first that the routing may use.

    void InstallStack(const Ipv4RoutingHelper& helper) const
    {
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(helper);
        stack.Install(nodes);
        stack.AssignStreams(nodes, IP_STREAMS);
        Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
        MultihopIpv4Helper::Prepare(devices);
    }
};

void
InstallStatic(const Setup& setup)
{
    const Ipv4StaticRoutingHelper helper;
    setup.InstallStack(helper);
    for (uint32_t i = 0; i < setup.nodes.GetN(); ++i)
    {
        // Without this, IP takes every node for a neighbour, and ARP looks for it in vain.
        const auto table = helper.GetStaticRouting(setup.nodes.Get(i)->GetObject<Ipv4>());
        table->RemoveRoute(table->GetNRoutes() - 1);
    }
    for (const auto& route : setup.routing["routes"].GetItems())
    {
        const auto device = [&](const char* key) {
            return setup.devices.Get(route.Get<uint32_t>(key));
        };
        MultihopIpv4Helper::AddRoute(device("node"), device("next"), device("to"));
    }
}

void
InstallDsr(const Setup& setup)
{
    setup.InstallStack(MultihopDsrHelper(setup.routing.Get<std::string>("metric")));
    MultihopDsrHelper::AssignStreams(setup.nodes, setup.stream);
    const auto gateways = setup.routing.Get<std::vector<uint32_t>>("gateways");
    MultihopDsrHelper::ShareAddress(Pick(setup.devices, gateways), GATEWAY_ADDRESS);
}

/// One of stock ns-3's protocols. Its settings have come as the defaults of its attributes.
template <typename Helper, typename Protocol>
void
InstallStock(const Setup& setup)
{
    setup.InstallStack(Helper());
    int64_t stream = setup.stream;
    for (uint32_t i = 0; i < setup.nodes.GetN(); ++i)
    {
        stream += setup.nodes.Get(i)->GetObject<Protocol>()->AssignStreams(stream);
    }
}

} // namespace

void
InstallIp(const Plan& plan, const NodeContainer& nodes, const NetDeviceContainer& devices)
{
    const auto routing = plan["wifi"]["routing"];
    const auto kind = routing.Get<std::string>("kind");
    std::map<std::string, void (*)(const Setup&)> installers;
    installers["static"] = InstallStatic;
    installers["dsr"] = InstallDsr;
    installers["aodv"] = InstallStock<AodvHelper, aodv::RoutingProtocol>;
#if MULTIHOP_HAS_OLSR
    installers["olsr"] = InstallStock<OlsrHelper, olsr::RoutingProtocol>;
#endif
#if MULTIHOP_HAS_DSDV
    installers["dsdv"] = InstallStock<DsdvHelper, dsdv::RoutingProtocol>;
#endif
    if (installers.count(kind) == 0)
    {
        throw std::runtime_error("this build lacks ns-3's " + kind + " module");
    }
    installers[kind]({routing, nodes, devices, ProtocolStream(plan, ROUTING_STREAMS)});

    MultihopIpv4Helper::SpreadArpRetries(devices, ARP_STREAM);
    for (const auto& entry : routing["neighbours"].GetItems())
    {
        const auto device = devices.Get(entry.Get<uint32_t>("node"));
        for (const uint32_t neighbour : entry.Get<std::vector<uint32_t>>("knows"))
        {
            MultihopIpv4Helper::AddNeighbour(device, devices.Get(neighbour));
        }
    }
}

} // namespace ns3::multihop::sim
