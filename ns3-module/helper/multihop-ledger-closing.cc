// SPDX-License-Identifier: GPL-2.0-or-later

// The part of FlowLedger that searches the queues when a run has ended.

#include "multihop-flow-ledger.h"
#include "multihop-ipv4-helper.h"
#include "multihop-ledger-devices.h"
#include "multihop-standards.h"

#include "ns3/multihop-custodian.h"
#include "ns3/multihop-losses.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"

#include <set>

namespace ns3::multihop
{

using namespace ledger;

namespace
{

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
