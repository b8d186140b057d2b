// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_TIMELINE_H
#define MULTIHOP_TIMELINE_H

#include "ns3/multihop-air-monitor.h"
#include "ns3/net-device-container.h"
#include "ns3/nstime.h"
#include "ns3/wifi-net-device.h"

#include <map>
#include <optional>
#include <vector>

namespace ns3::multihop::sim
{

/// Records frames, NAVs, backoffs and sleep over a span of time. It schedules nothing, so it cannot
/// change a result.
class Timeline
{
  public:
    Timeline(Time from, Time to);

    Timeline(const Timeline&) = delete;

    /// A stretch of time at one node.
    struct Span
    {
        uint32_t node; ///< The node's number.
        Time start;    ///< When it begins.
        Time end;      ///< When it ends.
    };

    /// A frame on the air.
    struct Frame
    {
        Span span;                  ///< Its sender, and its time.
        std::optional<uint32_t> to; ///< The node that it is for, unless it is for a group.
        const char* kind;           ///< Its name in the chart.
        uint8_t channel;            ///< The channel's number.
        bool lost;                  ///< Whether its addressee failed to receive it.
    };

    /// Has the frames, NAVs and backoffs of Wi-Fi devices entered.
    void WatchWifi(const NetDeviceContainer& devices, AirMonitor& air);

    /// Enters a frame, if it is in the span of time.
    void Add(const Frame& frame);

    /// Notes that the frame of `from` which has just ended was received by `node`.
    void NoteArrival(uint32_t from, uint32_t node);

    /// Notes that a node's receiver goes off or on.
    void NoteSleep(uint32_t node, bool sleeps);

    /// @return the frames
    const std::vector<Frame>& GetFrames() const;

    /// @return the times for which a NAV was set, or in which a receiver was off
    const std::vector<Span>& GetNavs() const;

    /// @return the times in which backoff slots were counted off
    const std::vector<Span>& GetCountdowns() const;

  private:
    void Watch(uint32_t node, Ptr<WifiNetDevice> device);
    void OnNav(uint32_t node, uint8_t channel, Time end);
    bool Overlaps(const Span& span) const;

    Time m_from;
    Time m_to;
    std::map<Mac48Address, uint32_t> m_nodes;
    std::vector<Frame> m_frames;
    std::vector<Span> m_navs;
    /// The latest of m_navs for each node and channel.
    std::map<std::pair<uint32_t, uint8_t>, size_t> m_latestNav;
    std::vector<Span> m_countdowns;
};

} // namespace ns3::multihop::sim

#endif
