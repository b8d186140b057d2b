// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_MEASUREMENTS_H
#define MULTIHOP_MEASUREMENTS_H

#include "energy-meter.h"
#include "node-records.h"
#include "timeline.h"
#include "traffic.h"

#include "ns3/multihop-air-monitor.h"

#include <ostream>

namespace ns3::multihop::sim
{

/// Writes the build's versions as a JSON object.
void WriteVersions(std::ostream& out);

/// Writes what a finished run measured, as one line of JSON. Any pointer may be null.
void WriteMeasurements(std::ostream& out,
                       const std::vector<std::unique_ptr<Flow>>& flows,
                       const FlowLedger& ledger,
                       const std::deque<EnergyMeter>& meters,
                       const AirMonitor* air,
                       const NodeRecords* nodes,
                       const Timeline* timeline);

} // namespace ns3::multihop::sim

#endif
