// SPDX-License-Identifier: GPL-2.0-or-later

#include "measurements.h"

#include "multihop-build.h"

#include "ns3/simulator.h"

#include <fstream>
#include <nlohmann/json.hpp>

namespace ns3::multihop::sim
{

using nlohmann::json;

namespace
{

template <typename T>
json
OrNull(const std::optional<T>& value)
{
    return value ? json(*value) : json();
}

/// @return a list of what `convert` makes of each item
template <typename Items, typename Convert>
json
ListOf(const Items& items, Convert convert)
{
    auto list = json::array();
    for (const auto& item : items)
    {
        list.push_back(convert(item));
    }
    return list;
}

json
Versions()
{
    return {{"multihop", MULTIHOP_VERSION},
            {"commit", MULTIHOP_COMMIT},
            {"ns3", MULTIHOP_NS3_VERSION},
            {"build", MULTIHOP_BUILD}};
}

/// @return the mean and every whole percentile, or null if nothing was delivered
json
ToJson(const DelayHistogram& delays)
{
    if (delays.GetCount() == 0)
    {
        return {};
    }
    std::vector<double> percentiles;
    for (int percent = 0; percent <= 100; ++percent)
    {
        percentiles.push_back(delays.GetQuantile(percent / 100.0));
    }
    return {{"count", delays.GetCount()}, {"mean", delays.GetMean()}, {"percentiles", percentiles}};
}

json
ToJson(const FlowRecord& record, const Flow& flow)
{
    return {
        {"generated", record.generated},
        {"delivered", record.delivered},
        {"in_flight", record.inFlight},
        {"dropped", record.dropped},
        {"bytes", flow.GetBytes()},
        {"hops", record.hops},
        {"jitter_sum_ns", record.jitterSum.GetNanoSeconds()},
        {"delays", ToJson(record.delays)},
        {"delay_change_ns", (record.lastDelay - record.firstDelay).GetNanoSeconds()},
        {"granted_bps", flow.admission ? json(flow.admission->GetGrant().GetBitRate()) : json()},
        {"receptions", OrNull(flow.receptions)},
        {"hop_bytes", record.hopBytes},
        {"series", record.series},
    };
}

void
AddAir(json& measured, const AirTotals& air)
{
    measured["mac"] = {{"data_attempts", air.dataAttempts}, {"data_lost", air.dataLost}};
    measured["airtime"] = {
        {"senders", air.senders.size()},
        {"data_ns", air.data.GetNanoSeconds()},
        {"control_ns", air.control.GetNanoSeconds()},
        {"collisions_ns", air.lost.GetNanoSeconds()},
        {"routing_ns", air.other.GetNanoSeconds()},
    };
    const auto mean = [](const MeanRate& rate) {
        return rate.frames > 0 ? rate.sum / rate.frames : 0;
    };
    measured["mean_rates"] = {{"data", mean(air.dataRate)},
                              {"ack", mean(air.ackRate)},
                              {"rts", mean(air.rtsRate)},
                              {"cts", mean(air.ctsRate)}};
    if (air.channelUse.front().size() > 1)
    {
        measured["channel_use"] = ListOf(air.channelUse, [](const auto& channels) {
            return ListOf(channels, [](const ChannelUse& use) {
                return json{{"selections", use.selections}, {"data_frames", use.dataFrames}};
            });
        });
    }
}

json
ToJson(const NodeRecords& nodes)
{
    return ListOf(nodes.GetTotals(), [](const NodeRecords::Totals& node) {
        const auto coupled = node.coupledTime;
        return json{{"counts", node.counts},
                    {"coupled_at_ns", coupled ? json(coupled->GetNanoSeconds()) : json()},
                    {"ring", OrNull(node.ring)},
                    {"aef_mean", OrNull(node.aefMean)}};
    });
}

json
ToJson(const Timeline& timeline)
{
    const auto ofSpan = [](const Timeline::Span& span) {
        return json{{"node", span.node},
                    {"start", span.start.GetNanoSeconds()},
                    {"end", span.end.GetNanoSeconds()}};
    };
    const auto ofFrame = [&](const Timeline::Frame& frame) {
        json entry = ofSpan(frame.span);
        entry["to"] = OrNull(frame.to);
        entry["kind"] = frame.kind;
        entry["channel"] = frame.channel;
        entry["lost"] = frame.lost;
        return entry;
    };
    return {{"frames", ListOf(timeline.GetFrames(), ofFrame)},
            {"navs", ListOf(timeline.GetNavs(), ofSpan)},
            {"countdowns", ListOf(timeline.GetCountdowns(), ofSpan)}};
}

/// @return the bytes of memory at the most, where the system tells that
std::optional<uint64_t>
GetPeakMemory()
{
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;)
    {
        if (uint64_t kilobytes = 0; word == "VmHWM:" && status >> kilobytes)
        {
            return kilobytes * 1024;
        }
    }
    return std::nullopt;
}

} // namespace

void
WriteVersions(std::ostream& out)
{
    out << Versions();
}

void
WriteMeasurements(std::ostream& out,
                  const std::vector<std::unique_ptr<Flow>>& flows,
                  const FlowLedger& ledger,
                  const std::deque<EnergyMeter>& meters,
                  const AirMonitor* air,
                  const NodeRecords* nodes,
                  const Timeline* timeline)
{
    json measured{{"versions", Versions()}, {"events", Simulator::GetEventCount()}};
    DelayHistogram delays;
    for (size_t i = 0; i < flows.size(); ++i)
    {
        measured["flows"].push_back(ToJson(ledger.GetFlow(i), *flows[i]));
        delays.Add(ledger.GetFlow(i).delays);
    }
    measured["delays"] = ToJson(delays);
    if (air)
    {
        AddAir(measured, air->GetTotals());
    }
    if (nodes)
    {
        measured["nodes"] = ToJson(*nodes);
    }
    measured["energy"] = ListOf(meters, [](const EnergyMeter& meter) {
        const auto empty = meter.GetEmptyTime();
        return json{{"joules", meter.GetMeasured()},
                    {"empty_at_ns", empty ? json(empty->GetNanoSeconds()) : json()}};
    });
    if (timeline)
    {
        measured["timeline"] = ToJson(*timeline);
    }
    measured["peak_memory_bytes"] = OrNull(GetPeakMemory());
    out << measured << '\n';
}

} // namespace ns3::multihop::sim
