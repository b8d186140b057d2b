// SPDX-License-Identifier: GPL-2.0-or-later

#include "timeline.h"

#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"

namespace ns3::multihop::sim
{

Timeline::Timeline(const NetDeviceContainer& devices, AirMonitor& air, Time from, Time to)
    : m_from(from),
      m_to(to)
{
    air.SetObserver([this](const AirFrame& frame) {
        if (Overlaps({frame.sender, frame.start, frame.end}))
        {
            m_frames.push_back(frame);
        }
    });
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        m_nodes[Mac48Address::ConvertFrom(devices.Get(node)->GetAddress())] = node;
        Watch(node, DynamicCast<WifiNetDevice>(devices.Get(node)));
    }
}

void
Timeline::Watch(uint32_t node, Ptr<WifiNetDevice> device)
{
    // The stock MAC has neither of these.
    device->GetMac()->TraceConnectWithoutContext(
        "ChannelNav",
        Callback<void, uint8_t, Time>(
            [this, node](uint8_t channel, Time end) { OnNav(node, channel, end); }));
    device->GetMac()->TraceConnectWithoutContext(
        "Countdown",
        Callback<void, Time, Time>([this, node](Time start, Time end) {
            if (Overlaps({node, start, end}))
            {
                m_countdowns.push_back({node, start, end});
            }
        }));
}

bool
Timeline::Overlaps(const Span& span) const
{
    return span.start < m_to && span.end > m_from;
}

void
Timeline::OnNav(uint32_t node, uint8_t channel, Time end)
{
    const Time now = Simulator::Now();
    if (const auto last = m_latestNav.find({node, channel});
        last != m_latestNav.end() && m_navs[last->second].end >= now)
    {
        m_navs[last->second].end = end;
    }
    // A NAV may be extended, so one that begins shortly before the window can reach into it.
    else if (Overlaps({node, now, end + MilliSeconds(40)}))
    {
        m_latestNav[{node, channel}] = m_navs.size();
        m_navs.push_back({node, now, end});
    }
}

const std::vector<AirFrame>&
Timeline::GetFrames() const
{
    return m_frames;
}

const std::vector<Timeline::Span>&
Timeline::GetNavs() const
{
    return m_navs;
}

const std::vector<Timeline::Span>&
Timeline::GetCountdowns() const
{
    return m_countdowns;
}

std::optional<uint32_t>
Timeline::GetAddressee(const AirFrame& frame) const
{
    const auto found = m_nodes.find(frame.header.GetAddr1());
    return found == m_nodes.end() ? std::nullopt : std::optional(found->second);
}

} // namespace ns3::multihop::sim
