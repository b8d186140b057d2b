// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_NODE_RECORDS_H
#define MULTIHOP_NODE_RECORDS_H

#include "ns3/multihop-custodian.h"
#include "ns3/net-device-container.h"

#include <optional>

namespace ns3::multihop::sim
{

/// What each node's Custodian counted in the measured time, and its mean AEF or its ring.
class NodeRecords
{
  public:
    NodeRecords(const NetDeviceContainer& devices, Time measureFrom);
    NodeRecords(const NodeRecords&) = delete;

    /// What one node measured.
    struct Totals
    {
        Counters counts;                 ///< In the measured time.
        std::optional<uint8_t> ring;     ///< On 802.15.4, if it has one.
        std::optional<double> aefMean;   ///< On our Wi-Fi MACs, once a window has ended.
        std::optional<Time> coupledTime; ///< Under a MAC with cells, once it has held one.
    };

    /// @return each node's totals so far
    std::vector<Totals> GetTotals() const;

  private:
    struct Record
    {
        Counters before;
        double aefSum{0};
        uint64_t windows{0};
    };

    void Begin();
    const Custodian& Get(uint32_t node) const;

    NetDeviceContainer m_devices;
    std::vector<Record> m_records;
};

} // namespace ns3::multihop::sim

#endif
