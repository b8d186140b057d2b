// SPDX-License-Identifier: GPL-2.0-or-later

#include "nodes.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/object-factory.h"
#include "ns3/waypoint-mobility-model.h"

namespace ns3::multihop::sim
{

NodeContainer
PlaceNodes(const Plan& plan)
{
    const auto at = [](const Plan& turn) {
        return Vector(turn.Get<double>("x"), turn.Get<double>("y"), turn.Get<double>("z"));
    };
    NodeContainer nodes;
    for (const auto& way : plan["ways"].GetItems())
    {
        nodes.Create(1);
        const auto node = nodes.Get(nodes.GetN() - 1);
        const auto turns = way.GetItems();
        if (turns.size() == 1)
        {
            node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
            node->GetObject<MobilityModel>()->SetPosition(at(turns.front()));
            continue;
        }
        const auto model =
            CreateObjectWithAttributes<WaypointMobilityModel>("LazyNotify", BooleanValue(true));
        for (const auto& turn : turns)
        {
            model->AddWaypoint({turn.GetTime("time"), at(turn)});
        }
        node->AggregateObject(model);
    }
    return nodes;
}

NetDeviceContainer
Pick(const NetDeviceContainer& devices, const std::vector<uint32_t>& nodes)
{
    NetDeviceContainer picked;
    for (const uint32_t node : nodes)
    {
        picked.Add(devices.Get(node));
    }
    return picked;
}

} // namespace ns3::multihop::sim
