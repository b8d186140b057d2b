// SPDX-License-Identifier: GPL-2.0-or-later

#include "nodes.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/multihop-radio-switch.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/waypoint-mobility-model.h"

namespace ns3::multihop::sim
{

NodeContainer
PlaceNodes(const Plan& plan)
{
    NodeContainer nodes;
    for (const auto& way : plan["ways"].GetItems())
    {
        nodes.Create(1);
        const auto node = nodes.Get(nodes.GetN() - 1);
        const auto times = way.Get<std::vector<uint64_t>>("times");
        const auto x = way.Get<std::vector<double>>("x");
        const auto y = way.Get<std::vector<double>>("y");
        const auto z = way.Get<std::vector<double>>("z");
        const auto at = [&](size_t i) {
            return Vector(x.at(i), y.at(i), z.at(z.size() > 1 ? i : 0));
        };
        if (times.size() == 1)
        {
            node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
            node->GetObject<MobilityModel>()->SetPosition(at(0));
            continue;
        }
        const auto model =
            CreateObjectWithAttributes<WaypointMobilityModel>("LazyNotify", BooleanValue(true));
        for (size_t i = 0; i < times.size(); ++i)
        {
            model->AddWaypoint({NanoSeconds(times[i]), at(i)});
        }
        node->AggregateObject(model);
    }
    return nodes;
}

void
ScheduleSwitches(const Plan& switches, const NetDeviceContainer& devices)
{
    const auto items = switches.GetItems();
    for (size_t i = 0; i < items.size(); ++i)
    {
        // The switches of one node follow each other.
        const auto node = items[i].Get<uint32_t>("node");
        const bool isLast = i + 1 == items.size() || items[i + 1].Get<uint32_t>("node") != node;
        const auto off = isLast ? &RadioSwitch::Fail : &RadioSwitch::TurnOff;
        Simulator::ScheduleWithContext(devices.Get(node)->GetNode()->GetId(),
                                       items[i].GetTime("at"),
                                       items[i].Get<bool>("on") ? &RadioSwitch::TurnOn : off,
                                       RadioSwitch::Of(devices.Get(node)));
    }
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
