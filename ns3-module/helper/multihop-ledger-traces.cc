// SPDX-License-Identifier: GPL-2.0-or-later

// The part of FlowLedger that listens to each layer's trace sources.

#include "multihop-flow-ledger.h"
#include "multihop-ledger-devices.h"
#include "multihop-standards.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/ht-configuration.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/multihop-custodian.h"
#include "ns3/multihop-hop-loss.h"
#include "ns3/multihop-losses.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-mac-queue.h"

#include <array>

namespace ns3::multihop
{

using namespace ledger;

namespace
{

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

} // namespace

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

} // namespace ns3::multihop
