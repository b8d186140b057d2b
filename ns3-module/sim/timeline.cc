// SPDX-License-Identifier: GPL-2.0-or-later

#include "timeline.h"

#include "ns3/multihop-compat.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"

namespace ns3::multihop::sim
{

namespace
{

const char*
KindOf(const WifiMacHeader& header)
{
    if (header.IsCts())
    {
        return compat::IsMoreData(header) ? "S_CTS" : "CTS";
    }
    if (header.IsAck())
    {
        return compat::IsMoreData(header) ? "S_ACK" : "ACK";
    }
    if (header.IsBlockAck() || header.IsBlockAckReq())
    {
        return header.IsBlockAck() ? "BA" : "BAR";
    }
    return header.IsRts() ? "RTS" : header.IsData() ? "DATA" : "OTHER";
}

} // namespace

Timeline::Timeline(Time from, Time to)
    : m_from(from),
      m_to(to)
{
}

void
Timeline::Add(const Frame& frame)
{
    if (Overlaps(frame.span))
    {
        m_frames.push_back(frame);
    }
}

void
Timeline::NoteArrival(uint32_t from, uint32_t node)
{
    // No frame takes longer to travel, and no sender ends two within this time.
    const Time now = Simulator::Now();
    const Time earliest = now - MicroSeconds(300);
    for (auto frame = m_frames.rbegin(); frame != m_frames.rend(); ++frame)
    {
        if (frame->span.node == from && frame->span.end <= now)
        {
            frame->lost &= frame->to != node || frame->span.end < earliest;
            return;
        }
        if (frame->span.end < now - Seconds(1))
        {
            return;
        }
    }
}

void
Timeline::NoteSleep(uint32_t node, bool sleeps)
{
    const Time now = Simulator::Now();
    if (now >= m_to)
    {
        return;
    }
    const auto [latest, isFirst] = m_latestNav.try_emplace({node, 0}, m_navs.size());
    if (isFirst)
    {
        m_navs.push_back({node, Time(), Time()});
    }
    if (Span& last = m_navs[latest->second]; !sleeps)
    {
        last.end = Min(last.end, now);
    }
    else if (!Overlaps(last))
    {
        last = {node, now, m_to};
    }
    else if (last.end < m_to)
    {
        latest->second = m_navs.size();
        m_navs.push_back({node, now, m_to});
    }
}

void
Timeline::WatchWifi(const NetDeviceContainer& devices, AirMonitor& air)
{
    air.SetObserver([this](const AirFrame& frame) {
        const auto to = m_nodes.find(frame.header.GetAddr1());
        Add({{frame.sender, frame.start, frame.end},
             to == m_nodes.end() ? std::nullopt : std::optional(to->second),
             KindOf(frame.header),
             frame.channel,
             frame.lost});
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

const std::vector<Timeline::Frame>&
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

} // namespace ns3::multihop::sim
