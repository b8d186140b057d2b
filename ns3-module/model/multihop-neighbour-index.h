// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_NEIGHBOUR_INDEX_H
#define MULTIHOP_NEIGHBOUR_INDEX_H

#include "multihop-link-table-model.h"

#include "ns3/mobility-model.h"
#include "ns3/simple-ref-count.h"

#include <cmath>
#include <vector>

namespace ns3::multihop
{

/**
 * Finds the nodes that are near a node, in a time that does not grow with the network.
 *
 * It sorts the nodes into square cells, a little wider than the reach. It follows each change of
 * course, and sorts them again before any two can have closed that margin.
 */
class NeighbourIndex : public SimpleRefCount<NeighbourIndex>
{
  public:
    /// @param loss if it is a LinkTableModel, the nodes that hear a node are those near it
    explicit NeighbourIndex(Ptr<PropagationLossModel> loss);
    ~NeighbourIndex();

    /// Adds a node. They are numbered from 0.
    void Add(Ptr<MobilityModel> mobility);

    uint32_t GetN() const;
    const Ptr<MobilityModel>& GetMobility(uint32_t node) const;

    /// Sets the distance up to which nodes are near, which may be infinite.
    void SetReach(double reach);

    /// @return a number that changes whenever GetNear() does, or a node is put somewhere else
    uint64_t Update();

    /// Call these after Update(), at the same time.
    /// @{

    /// @return in rising order, every other node that is within reach, and perhaps a few more
    const std::vector<uint32_t>& GetNear(uint32_t node);

    Vector GetPosition(uint32_t node) const;

    /// @return whether no node moves
    bool IsStill() const;

    /// @return the greatest height at which a node has been
    double GetHighest() const;

    /// @}

  private:
    struct Place
    {
        Ptr<MobilityModel> mobility;
        Callback<void, Ptr<const MobilityModel>> listener;
        Vector sorted;   ///< Where it was when the nodes were last sorted.
        Vector turn;     ///< Where it was at its last change of course.
        Vector velocity; ///< Since then.
        double turnTime{0};
        std::vector<uint32_t> near;
        uint64_t nearVersion{0};
    };

    using Cell = std::pair<int64_t, int64_t>;

    void OnCourseChange(uint32_t node);
    void WakeAtNextWaypoint(uint32_t node);
    void Sort();
    void FindInTable(Place& place) const;
    void FindInCells(uint32_t node, Place& place) const;
    void LimitValidity(const Place& place);
    Cell GetCell(const Vector& at) const;

    Ptr<const LinkTableModel> m_table;
    /// The nodes of each mobility model, if there is a table.
    std::unordered_multimap<const MobilityModel*, uint32_t> m_numbers;
    std::vector<Place> m_places;
    std::vector<std::pair<Cell, uint32_t>> m_cells; ///< In order.
    double m_reach{INFINITY};
    double m_margin{0};
    double m_highest{0};
    double m_now{0};
    double m_validUntil{-1}; ///< In seconds.
    uint64_t m_version{0};
    bool m_isStill{true};
    bool m_isOpaque{false}; ///< Whether a node moves in a way that cannot be foreseen.
};

} // namespace ns3::multihop

#endif
