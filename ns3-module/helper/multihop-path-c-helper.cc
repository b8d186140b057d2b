// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-path-c-helper.h"

#include "ns3/uinteger.h"

namespace ns3
{

namespace
{

/// Installs a `Source` with the attributes that `factory` has.
template <typename Source>
Ptr<Source>
Install(ObjectFactory factory,
        Ptr<Node> node,
        InetSocketAddress remote,
        DataRate rate,
        uint16_t packetSize)
{
    factory.SetTypeId(Source::GetTypeId());
    const auto source = factory.Create<Source>();
    source->SetAttribute("Remote", AddressValue(remote));
    source->SetAttribute("DataRate", DataRateValue(rate));
    source->SetAttribute("PacketSize", UintegerValue(packetSize));
    node->AddApplication(source);
    return source;
}

} // namespace

MultihopPathCHelper::MultihopPathCHelper()
    : m_gateway("ns3::multihop::PathCGateway"),
      m_source("ns3::multihop::PathCSource")
{
}

void
MultihopPathCHelper::Set(const std::string& name, const AttributeValue& value)
{
    TypeId::AttributeInformation found;
    (m_gateway.GetTypeId().LookupAttributeByName(name, &found) ? m_gateway : m_source)
        .Set(name, value);
}

Ptr<multihop::PathCGateway>
MultihopPathCHelper::InstallGateway(Ptr<Node> node) const
{
    const auto gateway = m_gateway.Create<multihop::PathCGateway>();
    node->AddApplication(gateway);
    return gateway;
}

Ptr<multihop::PathCSource>
MultihopPathCHelper::InstallSource(Ptr<Node> node,
                                   InetSocketAddress remote,
                                   DataRate rate,
                                   uint16_t packetSize) const
{
    return Install<multihop::PathCSource>(m_source, node, remote, rate, packetSize);
}

Ptr<multihop::PathCTcpSource>
MultihopPathCHelper::InstallTcpSource(Ptr<Node> node,
                                      InetSocketAddress remote,
                                      DataRate rate,
                                      uint16_t segmentSize) const
{
    return Install<multihop::PathCTcpSource>(m_source, node, remote, rate, segmentSize);
}

} // namespace ns3
