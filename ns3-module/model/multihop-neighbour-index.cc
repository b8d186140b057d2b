// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-neighbour-index.h"

#include "multihop-compat.h"

#include "ns3/boolean.h"
#include "ns3/waypoint-mobility-model.h"

#include <algorithm>
#include <set>
#include <utility>

namespace ns3::multihop
{

namespace
{

/// While nodes move, this share of the reach is added to it.
constexpr double MARGIN = 0.2;

/// @return whether the model keeps its velocity until it tells of a change of course
bool
MovesStraight(const MobilityModel& model)
{
    static const std::set<std::string> known{"ns3::ConstantPositionMobilityModel",
                                             "ns3::ConstantVelocityMobilityModel",
                                             "ns3::GaussMarkovMobilityModel",
                                             "ns3::RandomDirection2dMobilityModel",
                                             "ns3::RandomWalk2dMobilityModel",
                                             "ns3::RandomWaypointMobilityModel",
                                             "ns3::SteadyStateRandomWaypointMobilityModel",
                                             "ns3::WaypointMobilityModel"};
    return known.count(model.GetInstanceTypeId().GetName()) > 0;
}

double
NowSeconds()
{
    return 1e-9 * Simulator::Now().GetNanoSeconds();
}

} // namespace

NeighbourIndex::NeighbourIndex(Ptr<PropagationLossModel> loss)
    : m_table(DynamicCast<LinkTableModel>(loss))
{
}

NeighbourIndex::~NeighbourIndex()
{
    for (const auto& place : m_places)
    {
        place.mobility->TraceDisconnectWithoutContext("CourseChange", place.listener);
    }
}

void
NeighbourIndex::Add(Ptr<MobilityModel> mobility)
{
    const uint32_t node = m_places.size();
    auto& place = m_places.emplace_back();
    place.mobility = mobility;
    if (m_table)
    {
        m_numbers.emplace(PeekPointer(mobility), node);
    }
    place.listener = Listener<Ptr<const MobilityModel>>(
        [this, node](Ptr<const MobilityModel>) { OnCourseChange(node); });
    mobility->TraceConnectWithoutContext("CourseChange", place.listener);
    m_isOpaque |= !MovesStraight(*mobility);
    m_validUntil = -1;
    OnCourseChange(node);
    if (BooleanValue isLazy; DynamicCast<WaypointMobilityModel>(mobility) &&
                             mobility->GetAttributeFailSafe("LazyNotify", isLazy) && isLazy.Get())
    {
        WakeAtNextWaypoint(node);
    }
}

void
NeighbourIndex::WakeAtNextWaypoint(uint32_t node)
{
    // Such a model tells of a change of course only when it is next asked something.
    const auto model = StaticCast<WaypointMobilityModel>(m_places[node].mobility);
    if (const Time wait = model->GetNextWaypoint().time - Simulator::Now();
        wait.IsStrictlyPositive())
    {
        Simulator::Schedule(wait,
                            &NeighbourIndex::WakeAtNextWaypoint,
                            Ptr<NeighbourIndex>(this),
                            node);
    }
}

void
NeighbourIndex::OnCourseChange(uint32_t node)
{
    auto& place = m_places[node];
    place.turn = place.mobility->GetPosition();
    place.velocity = place.mobility->GetVelocity();
    place.turnTime = NowSeconds();
    m_highest = std::max(m_highest, place.turn.z);
    LimitValidity(place);
}

void
NeighbourIndex::LimitValidity(const Place& place)
{
    const double speed = place.velocity.GetLength();
    const double slack = m_margin / 2 - CalculateDistance(place.turn, place.sorted);
    if (slack < 0 || (m_isStill && speed > 0))
    {
        m_validUntil = -1;
    }
    else if (speed > 0)
    {
        m_validUntil = std::min(m_validUntil, place.turnTime + slack / speed);
    }
}

uint32_t
NeighbourIndex::GetN() const
{
    return m_places.size();
}

const Ptr<MobilityModel>&
NeighbourIndex::GetMobility(uint32_t node) const
{
    return m_places[node].mobility;
}

void
NeighbourIndex::SetReach(double reach)
{
    m_reach = reach;
    m_validUntil = -1;
}

uint64_t
NeighbourIndex::Update()
{
    m_now = NowSeconds();
    if (m_now > m_validUntil)
    {
        Sort();
    }
    return m_version;
}

void
NeighbourIndex::Sort()
{
    ++m_version;
    m_isStill = !m_isOpaque;
    m_cells.clear();
    for (uint32_t node = 0; node < m_places.size(); ++node)
    {
        auto& place = m_places[node];
        place.sorted = place.turn = GetPosition(node);
        place.turnTime = m_now;
        m_isStill &= place.velocity.GetLength() == 0;
        m_highest = std::max(m_highest, place.turn.z);
    }
    m_margin = m_isStill ? 0 : m_isOpaque ? INFINITY : MARGIN * m_reach;
    m_validUntil = INFINITY;
    for (uint32_t node = 0; node < m_places.size(); ++node)
    {
        m_cells.emplace_back(GetCell(m_places[node].sorted), node);
        LimitValidity(m_places[node]);
    }
    std::sort(m_cells.begin(), m_cells.end());
}

NeighbourIndex::Cell
NeighbourIndex::GetCell(const Vector& at) const
{
    const double side = m_reach + m_margin;
    return {std::floor(at.x / side + 0.5), std::floor(at.y / side + 0.5)};
}

const std::vector<uint32_t>&
NeighbourIndex::GetNear(uint32_t node)
{
    auto& place = m_places[node];
    if (std::exchange(place.nearVersion, m_version) == m_version)
    {
        return place.near;
    }
    place.near.clear();
    m_table ? FindInTable(place) : FindInCells(node, place);
    std::sort(place.near.begin(), place.near.end());
    return place.near;
}

void
NeighbourIndex::FindInTable(Place& place) const
{
    for (const auto& link : m_table->GetListeners(*place.mobility))
    {
        for (auto [it, end] = m_numbers.equal_range(link.first); it != end; ++it)
        {
            place.near.push_back(it->second);
        }
    }
}

void
NeighbourIndex::FindInCells(uint32_t node, Place& place) const
{
    const auto [column, row] = GetCell(place.sorted);
    for (int64_t x = column - 1; x <= column + 1; ++x)
    {
        auto it = std::lower_bound(m_cells.begin(), m_cells.end(), std::pair(Cell(x, row - 1), 0U));
        for (; it != m_cells.end() && it->first <= Cell(x, row + 1); ++it)
        {
            if (it->second != node &&
                CalculateDistance(place.sorted, m_places[it->second].sorted) <= m_reach + m_margin)
            {
                place.near.push_back(it->second);
            }
        }
    }
}

Vector
NeighbourIndex::GetPosition(uint32_t node) const
{
    const auto& place = m_places[node];
    if (m_isOpaque)
    {
        return place.mobility->GetPosition();
    }
    const double time = m_now - place.turnTime;
    return {place.turn.x + place.velocity.x * time,
            place.turn.y + place.velocity.y * time,
            place.turn.z + place.velocity.z * time};
}

bool
NeighbourIndex::IsStill() const
{
    return m_isStill;
}

double
NeighbourIndex::GetHighest() const
{
    return m_highest;
}

} // namespace ns3::multihop
