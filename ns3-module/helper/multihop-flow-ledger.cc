// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-flow-ledger.h"

#include "multihop-ledger-devices.h"

#include "ns3/multihop-losses.h"
#include "ns3/multihop-tags.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::multihop
{

using namespace ledger;

namespace
{

void
AddAt(std::vector<uint64_t>& sums, size_t index, uint64_t amount)
{
    sums.resize(std::max(sums.size(), index + 1));
    sums[index] += amount;
}

} // namespace

bool
FlowLedger::Entry::IsStrandedAt(uint32_t node) const
{
    return std::find(strandedAt.begin(), strandedAt.end(), node) != strandedAt.end();
}

FlowLedger::FlowLedger(const NetDeviceContainer& devices, Time measureFrom)
    : m_devices(devices),
      m_measureFrom(measureFrom)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        Connect(devices.Get(i));
    }
}

void
FlowLedger::ReleaseCopy(Ptr<const Packet> packet, const std::string& loss, const char* silentLoss)
{
    if (const auto found = Find(packet); found != m_entries.end())
    {
        Entry& entry = found->second;
        entry.lastLoss = loss.empty() ? entry.lastLoss : loss;
        if (--entry.copies == 0)
        {
            Drop(entry.lastLoss.empty() ? silentLoss : entry.lastLoss, packet);
        }
    }
}

void
FlowLedger::Arrive(Entry& entry, uint32_t hops)
{
    entry.hops = hops;
    if (hops > entry.reached && Simulator::Now() >= m_measureFrom)
    {
        AddAt(m_flows[entry.flow].hopBytes, hops - 1, entry.size);
    }
    entry.reached = std::max(entry.reached, hops);
}

void
FlowLedger::SetInterval(Time interval)
{
    m_interval = interval;
}

uint32_t
FlowLedger::AddFlow(uint32_t sourceNode)
{
    m_flows.emplace_back();
    m_sources.push_back(sourceNode);
    m_isBroadcast.push_back(false);
    return m_flows.size() - 1;
}

uint32_t
FlowLedger::AddBroadcastFlow(Ptr<NetDevice> source)
{
    NS_ABORT_MSG_UNLESS(DynamicCast<WifiNetDevice>(source), "Broadcasts need a WifiNetDevice");
    const uint32_t node = source->GetNode()->GetId();
    if (m_broadcasters.try_emplace(node).second)
    {
        ConnectBroadcaster(source);
    }
    const uint32_t flow = AddFlow(node);
    m_isBroadcast[flow] = true;
    return flow;
}

bool
FlowLedger::IsBroadcast(const Entry& entry) const
{
    return m_isBroadcast[entry.flow];
}

void
FlowLedger::SetDeliveryCallback(std::function<void()> callback)
{
    m_onDelivery = std::move(callback);
}

const FlowRecord&
FlowLedger::GetFlow(uint32_t flow) const
{
    return m_flows.at(flow);
}

void
FlowLedger::Track(uint32_t flow, Ptr<const Packet> payload)
{
    ++m_flows.at(flow).generated;
    LedgerTag tag;
    tag.id = m_nextId++;
    payload->AddPacketTag(tag);
    m_entries.emplace(tag.id, Entry{flow, payload->GetSize(), Simulator::Now(), m_sources[flow]});
}

FlowLedger::Entries::iterator
FlowLedger::Find(Ptr<const Packet> packet)
{
    LedgerTag tag;
    return packet->PeekPacketTag(tag) ? m_entries.find(tag.id) : m_entries.end();
}

FlowLedger::Entries::iterator
FlowLedger::FindArrived(Ptr<const Packet> packet)
{
    LedgerTag tag;
    if (!packet->PeekPacketTag(tag))
    {
        return m_entries.end();
    }
    return m_doubtful.count(tag.id) > 0 ? Revive(tag.id) : m_entries.find(tag.id);
}

FlowLedger::Entries::iterator
FlowLedger::Revive(uint64_t id)
{
    const auto entry = m_entries.insert(m_doubtful.extract(id)).position;
    auto& dropped = m_flows[entry->second.flow].dropped;
    const auto reason = std::exchange(entry->second.lastLoss, "");
    if (--dropped[reason] == 0)
    {
        dropped.erase(reason);
    }
    return entry;
}

void
FlowLedger::Drop(const std::string& reason, Ptr<const Packet> packet)
{
    CountDropped(reason, Find(packet));
}

void
FlowLedger::CountDropped(const std::string& reason, Entries::iterator entry)
{
    if (entry != m_entries.end())
    {
        ++m_flows[entry->second.flow].dropped[reason];
        auto taken = m_entries.extract(entry);
        // A packet that a full queue has turned away was never on the air.
        if (m_mayReorder && reason != losses::QUEUE_FULL)
        {
            taken.mapped().lastLoss = reason;
            m_doubtful.insert(std::move(taken));
        }
    }
}

void
FlowLedger::DropQueued(const std::string& reason, Ptr<const WifiMpdu> mpdu)
{
    for (const auto& packet : GetPackets(mpdu))
    {
        if (const auto entry = Find(packet);
            entry != m_entries.end() && entry->second.queued == packet)
        {
            CountDropped(reason, entry);
        }
    }
}

void
FlowLedger::OnMacTx(Ptr<const Packet> packet)
{
    if (const auto entry = Find(packet); entry != m_entries.end())
    {
        entry->second.queued = packet;
    }
}

void
FlowLedger::OnMacRx(uint32_t node, Ptr<const Packet> packet)
{
    const auto entry = FindArrived(packet);
    if (entry == m_entries.end() || IsBroadcast(entry->second))
    {
        return;
    }
    if (node == m_sources[entry->second.flow])
    {
        // AODV discards a packet that returns to its source, and no trace tells of it.
        return Drop(losses::ROUTING_LOOP, packet);
    }
    entry->second.holder = node;
    entry->second.queued = nullptr;
    entry->second.strandedAt.clear();
    Arrive(entry->second, entry->second.hops + 1);
}

void
FlowLedger::OnRouted(const Ipv4Header&, Ptr<const Packet> packet, uint32_t interface)
{
    const auto entry = Find(packet);
    if (entry == m_entries.end())
    {
        return;
    }
    // AODV takes a packet into its private queue by way of the loopback device.
    if (interface == LOOPBACK && entry->second.routeWait)
    {
        return Drop(losses::ROUTING_LOOP, packet);
    }
    entry->second.routeWait = interface == LOOPBACK ? std::optional(RouteWait()) : std::nullopt;
}

void
FlowLedger::OnDelivered(Ptr<const Packet> packet)
{
    const auto found = Find(packet);
    if (found == m_entries.end())
    {
        return;
    }
    Entry& entry = found->second;
    if (IsBroadcast(entry))
    {
        Arrive(entry, 1);
    }
    FlowRecord& flow = m_flows[entry.flow];
    ++flow.delivered;
    if (m_interval.IsStrictlyPositive())
    {
        AddAt(flow.series, Div(Simulator::Now(), m_interval), entry.size);
    }
    if (Simulator::Now() >= m_measureFrom)
    {
        const Time delay = Simulator::Now() - entry.created;
        if (flow.delays.GetCount() > 0)
        {
            flow.jitterSum += Abs(delay - flow.lastDelay);
        }
        else
        {
            flow.firstDelay = delay;
        }
        flow.lastDelay = delay;
        flow.delays.Add(delay);
        flow.bytes += entry.size;
        flow.hops += entry.hops;
    }
    m_entries.erase(found);
    if (m_onDelivery)
    {
        m_onDelivery();
    }
}

} // namespace ns3::multihop
