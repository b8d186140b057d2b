// SPDX-License-Identifier: GPL-2.0-or-later

#include "timeline.h"

#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-psdu.h"

namespace ns3::multihop::sim
{

namespace
{

const char*
KindOf(const WifiMacHeader& header)
{
    if (header.IsCts())
    {
        return header.IsMoreData() ? "S_CTS" : "CTS";
    }
    if (header.IsAck())
    {
        return header.IsMoreData() ? "S_ACK" : "ACK";
    }
    return header.IsRts() ? "RTS" : "DATA";
}

} // namespace

Timeline::Timeline(const NetDeviceContainer& devices, Time from, Time to)
    : m_from(from),
      m_to(to)
{
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        m_nodes[Mac48Address::ConvertFrom(devices.Get(node)->GetAddress())] = node;
        Watch(node, DynamicCast<WifiNetDevice>(devices.Get(node)));
    }
}

void
Timeline::Watch(uint32_t node, Ptr<WifiNetDevice> device)
{
    const auto phy = device->GetPhy();
    phy->TraceConnectWithoutContext("PhyTxPsduBegin",
                                    Callback<void, WifiConstPsduMap, WifiTxVector, double>(
                                        [this, node, phy = PeekPointer(phy)](WifiConstPsduMap psdus,
                                                                             WifiTxVector vector,
                                                                             double) {
                                            OnSend(node, phy, psdus.begin()->second, vector);
                                        }));
    phy->GetState()->TraceConnectWithoutContext(
        "RxOk",
        Callback<void, Ptr<const Packet>, double, WifiMode, WifiPreamble>(
            [this, node](Ptr<const Packet> frame, double, WifiMode, WifiPreamble) {
                OnReceive(node, frame);
            }));
    // The stock MAC has neither of these.
    device->GetMac()->TraceConnectWithoutContext(
        "Nav",
        Callback<void, Time>([this, node](Time end) { OnNav(node, end); }));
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
Timeline::OnSend(uint32_t node,
                 Ptr<WifiPhy> phy,
                 Ptr<const WifiPsdu> psdu,
                 const WifiTxVector& vector)
{
    const Time now = Simulator::Now();
    const Span span{node, now, now + WifiPhy::CalculateTxDuration(psdu, vector, phy->GetPhyBand())};
    if (const auto to = m_nodes.find(psdu->GetAddr1()); to != m_nodes.end())
    {
        // A retry after the window must not pass for the attempt within it.
        const std::pair key{psdu->GetPayload(0)->GetUid(), to->second};
        m_latest.erase(key);
        if (Overlaps(span))
        {
            m_latest[key] = m_frames.size();
        }
    }
    if (Overlaps(span))
    {
        m_frames.push_back({span, psdu->GetHeader(0), phy->GetChannelNumber()});
    }
}

void
Timeline::OnReceive(uint32_t node, Ptr<const Packet> frame)
{
    if (const auto sent = m_latest.find({frame->GetUid(), node}); sent != m_latest.end())
    {
        auto& recorded = m_frames[sent->second];
        WifiMacHeader header;
        frame->PeekHeader(header);
        recorded.received |= header.GetAddr1() == recorded.header.GetAddr1();
    }
}

void
Timeline::OnNav(uint32_t node, Time end)
{
    const Time now = Simulator::Now();
    if (const auto last = m_latestNav.find(node);
        last != m_latestNav.end() && m_navs[last->second].end >= now)
    {
        m_navs[last->second].end = end;
    }
    // A NAV may be extended, so one that begins shortly before the window can reach into it.
    else if (Overlaps({node, now, end + MilliSeconds(40)}))
    {
        m_latestNav[node] = m_navs.size();
        m_navs.push_back({node, now, end});
    }
}

void
Timeline::WriteSpan(std::ostream& out, const Span& span)
{
    out << R"({"node":)" << span.node << R"(,"start":)" << span.start.GetNanoSeconds()
        << R"(,"end":)" << span.end.GetNanoSeconds();
}

void
Timeline::Write(std::ostream& out) const
{
    out << R"({"frames":[)";
    for (const auto& frame : m_frames)
    {
        const auto to = m_nodes.find(frame.header.GetAddr1());
        const bool unicast = to != m_nodes.end();
        // A frame that the end of the run cuts short is not lost.
        const bool over = frame.span.end + MicroSeconds(500) < Simulator::Now();
        out << (&frame == m_frames.data() ? "" : ",");
        WriteSpan(out, frame.span);
        out << R"(,"to":)" << (unicast ? std::to_string(to->second) : "null") << R"(,"kind":")"
            << KindOf(frame.header) << R"(","channel":)" << +frame.channel << R"(,"lost":)"
            << (unicast && over && !frame.received ? "true}" : "false}");
    }
    for (const auto& [name, spans] : {std::pair{"navs", &m_navs}, {"countdowns", &m_countdowns}})
    {
        out << R"(],")" << name << R"(":[)";
        for (const auto& span : *spans)
        {
            out << (&span == spans->data() ? "" : ",");
            WriteSpan(out, span);
            out << '}';
        }
    }
    out << "]}";
}

} // namespace ns3::multihop::sim
