// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-flow-ledger.h"

#include "multihop-ipv4-helper.h"
#include "multihop-standards.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ht-configuration.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/multihop-custodian.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/multihop-hop-loss.h"
#include "ns3/multihop-losses.h"
#include "ns3/multihop-tags.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/node.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

namespace ns3::multihop
{

namespace
{

using PacketPtr = Ptr<const Packet>;
using MpduPtr = Ptr<const WifiMpdu>;

/// The interface that every node's loopback device has.
constexpr uint32_t LOOPBACK = 0;

template <typename... Args, typename Function>
void
Watch(Ptr<Object> source, const std::string& name, Function function)
{
    const bool found = source->TraceConnectWithoutContext(name, Listener<Args...>(function));
    NS_ABORT_MSG_UNLESS(found, source->GetInstanceTypeId() << " has no trace " << name);
}

const char*
Name(DropReason reason)
{
    constexpr std::array NAMES{losses::QUEUE_FULL,
                               losses::EXPIRED,
                               losses::RETRY_LIMIT,
                               losses::RADIO_OFF,
                               losses::TOO_LONG};
    return NAMES.at(static_cast<size_t>(reason));
}

const char*
Name(Ipv4L3Protocol::DropReason reason)
{
    switch (reason)
    {
    case Ipv4L3Protocol::DROP_TTL_EXPIRED:
        return losses::TTL_EXPIRED;
    case Ipv4L3Protocol::DROP_NO_ROUTE:
    case Ipv4L3Protocol::DROP_ROUTE_ERROR:
        return losses::NO_ROUTE;
    default:
        return losses::IP_ERROR;
    }
}

void
AddAt(std::vector<uint64_t>& sums, size_t index, uint64_t amount)
{
    sums.resize(std::max(sums.size(), index + 1));
    sums[index] += amount;
}

Ptr<ArpCache>
GetArpCache(Ptr<NetDevice> device)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4L3Protocol>();
    return ipv4->GetInterface(ipv4->GetInterfaceForDevice(device))->GetArpCache();
}

/// @return whether a device has the stock MAC, which unlike ours takes packets with its radio off
bool
HasStockMac(Ptr<NetDevice> device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    return wifi && !DynamicCast<DcfMac>(wifi->GetMac());
}

bool
IsStockAndOff(Ptr<NetDevice> device)
{
    return HasStockMac(device) && DynamicCast<WifiNetDevice>(device)->GetPhy()->IsStateOff();
}

/// @return the cause of a loss. A stock queue whose radio is off fills and ages for that alone.
std::string
Cause(Ptr<NetDevice> device, const std::string& loss)
{
    const bool ofQueue = loss == losses::QUEUE_FULL || loss == losses::EXPIRED;
    return ofQueue && IsStockAndOff(device) ? losses::RADIO_OFF : loss;
}

/// @return the transmit queue of an IPv4 packet
Ptr<NetDeviceQueue>
GetTxQueue(const NetDeviceQueueInterface& queues, PacketPtr packet)
{
    Ipv4Header header;
    packet->PeekHeader(header);
    return queues.GetTxQueue(queues.GetNTxQueues() > 1 ? QosUtilsMapTidToAc(header.GetTos() >> 5)
                                                       : AC_BE);
}

/// @return the packets in an MPDU, which are several if it is an A-MSDU
std::vector<PacketPtr>
GetPackets(MpduPtr mpdu)
{
    std::vector<PacketPtr> packets;
    for (const auto& msdu : *ConstCast<WifiMpdu>(mpdu))
    {
        packets.push_back(msdu.first);
    }
    return packets.empty() ? std::vector{mpdu->GetPacket()} : packets;
}

/// Empties a stock MAC's queues, and returns what was in them.
std::vector<MpduPtr>
TakeAll(Ptr<NetDevice> device)
{
    std::vector<MpduPtr> taken;
    // Expired packets count as queued until they are wiped, but only this trace shows them.
    const auto collect = Listener<MpduPtr>([&taken](MpduPtr mpdu) { taken.push_back(mpdu); });
    for (const auto& queue : GetMacQueues(DynamicCast<WifiNetDevice>(device)->GetMac()))
    {
        queue->TraceConnectWithoutContext("Dequeue", collect);
        compat::WipeExpired(*queue);
        while (!queue->IsEmpty())
        {
            queue->Remove();
        }
        queue->TraceDisconnectWithoutContext("Dequeue", collect);
    }
    return taken;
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
FlowLedger::Connect(Ptr<NetDevice> device)
{
    const auto node = device->GetNode();
    const auto custodian = Custodian::Find(device);
    if (custodian && !DynamicCast<WifiNetDevice>(device))
    {
        Watch<PacketPtr>(custodian, "Deliver", [this](PacketPtr packet) { OnDelivered(packet); });
        return ConnectCustodian(device, losses::LOST);
    }
    const auto control = node->GetObject<TrafficControlLayer>();
    NS_ABORT_MSG_IF(!control || control->GetRootQueueDiscOnDevice(device),
                    "FlowLedger needs MultihopIpv4Helper::Prepare() first");
    const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
    Watch<const Ipv4Header&, PacketPtr, uint32_t>(
        ipv4,
        "LocalDeliver",
        [this](const Ipv4Header&, PacketPtr packet, uint32_t) { OnDelivered(packet); });
    Watch<const Ipv4Header&, PacketPtr, Ipv4L3Protocol::DropReason, Ptr<Ipv4>, uint32_t>(
        ipv4,
        "Drop",
        [this](const Ipv4Header&, PacketPtr packet, auto reason, Ptr<Ipv4>, uint32_t) {
            Drop(Name(reason), packet);
        });
    if (HasStockMac(device))
    {
        ConnectStockQueue(device);
    }
    if (custodian)
    {
        return ConnectCustodian(device, losses::FALSE_DUPLICATE);
    }
    ConnectMac(device);
    ConnectRouteQueue(ipv4);
    ipv4->TraceConnectWithoutContext("SendOutgoing", MakeCallback(&FlowLedger::OnRouted, this));
    ipv4->TraceConnectWithoutContext("UnicastForward", MakeCallback(&FlowLedger::OnRouted, this));
    const auto dropAs = [this, device](const char* reason) {
        return [this, device = PeekPointer(device), reason](PacketPtr packet) {
            Drop(Cause(device, reason), packet);
        };
    };
    if (const auto loss = device->GetObject<HopLoss>())
    {
        Watch<PacketPtr>(loss, "Drop", dropAs(losses::HOP_LOSS));
    }
    ConnectFlowControl(device);
    Watch<PacketPtr>(node->GetObject<ArpL3Protocol>(), "Drop", dropAs(losses::ARP));
    Watch<PacketPtr>(GetArpCache(device), "Drop", dropAs(losses::ARP));
}

void
FlowLedger::ConnectFlowControl(Ptr<NetDevice> device)
{
    const auto drop = [this, device = PeekPointer(device)](PacketPtr packet) {
        Drop(Cause(device, losses::QUEUE_FULL), packet);
    };
    // Flow control turns packets away while the MAC's queue is full.
    if (compat::WAF)
    {
        const auto queues = device->GetObject<NetDeviceQueueInterface>();
        Watch<PacketPtr, Ptr<Ipv4>, uint32_t>(
            device->GetNode()->GetObject<Ipv4L3Protocol>(),
            "Tx",
            [queues = PeekPointer(queues), drop](PacketPtr packet, Ptr<Ipv4>, uint32_t interface) {
                if (interface != LOOPBACK && GetTxQueue(*queues, packet)->IsStopped())
                {
                    drop(packet);
                }
            });
    }
    else
    {
        Watch<PacketPtr>(device->GetNode()->GetObject<TrafficControlLayer>(), "TcDrop", drop);
    }
}

void
FlowLedger::ConnectMac(Ptr<NetDevice> device)
{
    const auto mac = DynamicCast<WifiNetDevice>(device)->GetMac();
    Watch<PacketPtr>(mac, "MacTx", [this](PacketPtr packet) { OnMacTx(packet); });
    Watch<PacketPtr>(mac, "MacRx", [this, id = device->GetNode()->GetId()](PacketPtr packet) {
        OnMacRx(id, packet);
    });
    ConnectMacDrops(device);
    // Acknowledged, yet never passed up: sequence numbers wrapped, and it looked like a retry.
    Watch<MpduPtr>(mac, "AckedMpdu", [this](MpduPtr mpdu) {
        DropQueued(losses::FALSE_DUPLICATE, mpdu);
    });
}

void
FlowLedger::ConnectMacDrops(Ptr<NetDevice> device)
{
    const auto mac = DynamicCast<WifiNetDevice>(device)->GetMac();
    if (DynamicCast<DcfMac>(mac))
    {
        Watch<DropReason, MpduPtr>(mac, "Drop", [this](auto reason, MpduPtr mpdu) {
            DropQueued(Name(reason), mpdu);
        });
    }
    else
    {
        Watch<WifiMacDropReason, MpduPtr>(
            mac,
            "DroppedMpdu",
            [this, device = PeekPointer(device)](auto reason, MpduPtr mpdu) {
                DropQueued(Cause(device, Name(ToDropReason(reason))), mpdu);
            });
    }
}

void
FlowLedger::ConnectBroadcaster(Ptr<NetDevice> device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    if (HasStockMac(device))
    {
        // The stock MAC takes a broadcast from its queue as it begins to send it.
        Watch<PacketPtr, double>(
            wifi->GetPhy(),
            "PhyTxBegin",
            [this, node = device->GetNode()->GetId()](PacketPtr frame, double) {
                m_broadcasters[node] = frame;
            });
    }
    if (Custodian::Find(device))
    {
        // Broadcasts pass the custodian by, so they alone are followed through the MAC.
        Watch<PacketPtr>(wifi->GetMac(), "MacTx", [this](PacketPtr packet) {
            if (const auto entry = Find(packet);
                entry != m_entries.end() && IsBroadcast(entry->second))
            {
                entry->second.queued = packet;
            }
        });
        ConnectMacDrops(device);
        ConnectFlowControl(device);
    }
}

void
FlowLedger::ConnectStockQueue(Ptr<NetDevice> device)
{
    // When the radio goes off the queue is flushed, and DroppedMpdu does not fire. The frame at its
    // head may still be on its way to the next hop, so the loss is only noted until Close().
    const auto strand = [this, device = PeekPointer(device)](MpduPtr mpdu) {
        for (const auto& packet :
             IsStockAndOff(device) ? GetPackets(mpdu) : std::vector<PacketPtr>())
        {
            const auto entry = Find(packet);
            if (entry != m_entries.end() &&
                (entry->second.copies > 0 || entry->second.queued == packet))
            {
                entry->second.strandedAt.push_back(device->GetNode()->GetId());
                entry->second.lastLoss = losses::RADIO_OFF;
            }
        }
    };
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    for (const auto& queue : GetMacQueues(wifi->GetMac()))
    {
        Watch<MpduPtr>(queue, "DropAfterDequeue", strand);
        if (wifi->GetHtConfiguration())
        {
            m_evictions.emplace_back(queue, [this](MpduPtr mpdu) {
                DropQueued(losses::QUEUE_FULL, mpdu);
            });
        }
    }
    m_mayReorder |= wifi->GetHtConfiguration() != nullptr;
}

void
FlowLedger::ConnectRouteQueue(Ptr<Ipv4L3Protocol> ipv4)
{
    // A protocol with this attribute keeps packets that it gets back from the loopback device.
    const auto routing = ipv4->GetObject<Ipv4RoutingProtocol>();
    TimeValue timeout;
    if (!routing || !routing->GetAttributeFailSafe("MaxQueueTime", timeout))
    {
        return;
    }
    Watch<PacketPtr, Ptr<Ipv4>, uint32_t>(
        ipv4,
        "Rx",
        [this, timeout = timeout.Get()](PacketPtr packet, Ptr<Ipv4>, uint32_t interface) {
            const auto entry = interface == LOOPBACK ? Find(packet) : m_entries.end();
            if (entry != m_entries.end() && entry->second.routeWait)
            {
                entry->second.routeWait = RouteWait{packet, Simulator::Now() + timeout};
            }
        });
}

void
FlowLedger::ConnectCustodian(Ptr<NetDevice> device, const char* silentLoss)
{
    const auto custodian = Custodian::Find(device);
    Watch<PacketPtr, uint8_t>(custodian, "Accept", [this](PacketPtr packet, uint8_t ttl) {
        if (const auto found = FindArrived(packet); found != m_entries.end())
        {
            Entry& entry = found->second;
            entry.firstTtl = std::max(entry.firstTtl, ttl);
            ++entry.copies;
            Arrive(entry, entry.firstTtl - ttl);
        }
    });
    Watch<PacketPtr>(custodian, "PassOn", [this, silentLoss](PacketPtr packet) {
        ReleaseCopy(packet, "", silentLoss);
    });
    const auto giveUp = [this, device = PeekPointer(device), silentLoss](PacketPtr packet,
                                                                         const std::string& loss) {
        ReleaseCopy(packet, Cause(device, loss), silentLoss);
    };
    Watch<PacketPtr, const std::string&>(custodian, "Drop", giveUp);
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

void
FlowLedger::CountInFlight(Entries::iterator entry)
{
    if (entry != m_entries.end())
    {
        ++m_flows[entry->second.flow].inFlight;
        m_entries.erase(entry);
    }
}

void
FlowLedger::CountWaiting(Ptr<const Packet> packet)
{
    CountInFlight(Find(packet));
}

void
FlowLedger::Close()
{
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        const auto device = m_devices.Get(i);
        Custodian::Find(device) ? CloseCustodian(device)
                                : CloseMac(DynamicCast<WifiNetDevice>(device));
        if (const auto found = m_broadcasters.find(device->GetNode()->GetId());
            found != m_broadcasters.end())
        {
            CloseBroadcaster(DynamicCast<WifiNetDevice>(device), found->second);
        }
    }
    CloseReordering();
    std::set<uint32_t> holders;
    for (auto next = m_entries.begin(); next != m_entries.end();)
    {
        if (const auto entry = next++; entry->second.IsStrandedAt(entry->second.holder))
        {
            CountDropped(losses::RADIO_OFF, entry);
        }
        else if (IsBroadcast(entry->second) && entry->second.queued)
        {
            // Its MAC took it, has not dropped it, and no longer has it.
            CountDropped(losses::LOST, entry);
        }
        else if (entry->second.routeWait)
        {
            CloseRouteWait(entry);
        }
        else
        {
            holders.insert(entry->second.holder);
        }
    }
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        if (holders.count(m_devices.Get(i)->GetNode()->GetId()) > 0 &&
            !Custodian::Find(m_devices.Get(i)))
        {
            CloseArp(m_devices.Get(i));
        }
    }
}

void
FlowLedger::CloseMac(Ptr<WifiNetDevice> device)
{
    const auto ours = DynamicCast<DcfMac>(device->GetMac());
    for (const auto& mpdu : ours ? ours->GetQueued() : TakeAll(device))
    {
        for (const auto& packet : GetPackets(mpdu))
        {
            // With the radio off, emptying the queue has stranded its packets as a flush does.
            const auto entry = Find(packet);
            if (entry != m_entries.end() && entry->second.queued == packet &&
                !IsStockAndOff(device))
            {
                CountInFlight(entry);
            }
        }
    }
}

void
FlowLedger::CloseBroadcaster(Ptr<WifiNetDevice> device, Ptr<const Packet> latest)
{
    if (Custodian::Find(device))
    {
        CloseMac(device);
    }
    const auto entry = latest && device->GetPhy()->IsStateTx() ? Find(latest) : m_entries.end();
    if (entry != m_entries.end() && IsBroadcast(entry->second))
    {
        CountInFlight(entry);
    }
}

void
FlowLedger::CloseReordering()
{
    for (auto next = m_doubtful.begin(); next != m_doubtful.end();)
    {
        // It was acknowledged and has not been passed up.
        if (const auto entry = next++; entry->second.lastLoss == losses::FALSE_DUPLICATE)
        {
            CountInFlight(Revive(entry->first));
        }
    }
}

void
FlowLedger::CloseCustodian(Ptr<NetDevice> device)
{
    if (IsStockAndOff(device))
    {
        // This strands the copies that the MAC has taken since its radio went off.
        TakeAll(device);
    }
    for (const auto& packet : dynamic_cast<Custodian&>(*Custodian::Find(device)).GetHeld())
    {
        const auto entry = Find(packet);
        if (entry != m_entries.end() && entry->second.IsStrandedAt(device->GetNode()->GetId()))
        {
            // The custodian still waits for the MAC's word on this copy.
            ReleaseCopy(packet, "", losses::RADIO_OFF);
        }
        else
        {
            CountInFlight(entry);
        }
    }
}

void
FlowLedger::CloseRouteWait(Entries::iterator entry)
{
    // AODV's queue cannot be read, and it loses packets in two ways that fire no trace. It turns
    // some away, such as a second one with the same uid: then only the ledger refers to the copy.
    // And it drops those that have timed out only when it is next used, which may be never.
    const auto& [copy, expiry] = *entry->second.routeWait;
    const bool lost = copy && (copy->GetReferenceCount() == 1 || expiry < Simulator::Now());
    lost ? CountDropped(losses::NO_ROUTE, entry) : CountInFlight(entry);
}

void
FlowLedger::CloseArp(Ptr<NetDevice> device)
{
    const auto cache = GetArpCache(device);
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        if (const auto entry = cache->Lookup(MultihopIpv4Helper::GetAddress(m_devices.Get(i))))
        {
            while (const auto packet = entry->DequeuePending().first)
            {
                CountInFlight(Find(packet));
            }
        }
    }
}

} // namespace ns3::multihop
