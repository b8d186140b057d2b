// SPDX-License-Identifier: GPL-2.0-or-later

#include "loss.h"

#include "streams.h"

#include "ns3/node.h"
#include "ns3/object-factory.h"

namespace ns3::multihop::sim
{

Ptr<PropagationLossModel>
MakeLoss(const Plan& channel)
{
    Ptr<PropagationLossModel> first;
    Ptr<PropagationLossModel> last;
    for (const auto& type : channel.Get<std::vector<std::string>>("loss"))
    {
        const auto model = ObjectFactory(type).Create<PropagationLossModel>();
        last ? last->SetNext(model) : void(first = model);
        last = model;
    }
    first->AssignStreams(CHANNEL_STREAMS);
    return first;
}

Ptr<LinkTableModel>
MakeLinkTable(const Plan& channel, const NodeContainer& nodes)
{
    const auto table = CreateObject<LinkTableModel>();
    for (const auto& link : channel["links"].GetItems())
    {
        const auto end = [&](const char* key) {
            return nodes.Get(link.Get<uint32_t>(key))->GetObject<MobilityModel>();
        };
        table->AddLink(end("from"), end("to"), link.Get<double>("delivery"));
    }
    table->AssignStreams(CHANNEL_STREAMS);
    return table;
}

} // namespace ns3::multihop::sim
