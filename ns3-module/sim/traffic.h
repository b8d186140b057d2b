// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_TRAFFIC_H
#define MULTIHOP_TRAFFIC_H

#include "plan.h"

#include "ns3/multihop-flow-ledger.h"
#include "ns3/multihop-path-c-source.h"

#include <memory>
#include <optional>

namespace ns3::multihop::sim
{

/// One flow's source and sink.
class Flow
{
  public:
    virtual ~Flow() = default;

    /// @return the unique payload that has been delivered in the measured time
    virtual uint64_t GetBytes() const = 0;

    /// What admits its packets, under Path C.
    Ptr<PathCSource> admission;

    /// The copies that have arrived in the whole run, if it is a broadcast.
    std::optional<uint64_t> receptions;
};

/// Schedules the plan's flows. Their numbers in the ledger are their places in the result.
std::vector<std::unique_ptr<Flow>> StartFlows(const Plan& plan,
                                              const NetDeviceContainer& devices,
                                              FlowLedger& ledger);

} // namespace ns3::multihop::sim

#endif
