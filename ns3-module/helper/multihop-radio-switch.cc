// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-radio-switch.h"

#include "../model/multihop-stock-hooks.h"
#include "../model/multihop-txop-mirror.h"
#include "multihop-standards.h"

#include "ns3/ht-configuration.h"
#include "ns3/multihop-custodian.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"

#include <functional>

namespace ns3::multihop
{

namespace
{

/// Has a stock MAC tell of the packets that `flush` discards, so that DSR does not wait for them.
void
ReportFlushed(Ptr<WifiMac> mac, const std::function<void()>& flush)
{
    std::vector<Ptr<const WifiMpdu>> flushed;
    const auto collect = Listener<Ptr<const WifiMpdu>>(
        [&flushed](Ptr<const WifiMpdu> mpdu) { flushed.push_back(mpdu); });
    for (const auto& queue : GetMacQueues(mac))
    {
        queue->TraceConnectWithoutContext("DropAfterDequeue", collect);
    }
    flush();
    for (const auto& queue : GetMacQueues(mac))
    {
        queue->TraceDisconnectWithoutContext("DropAfterDequeue", collect);
    }
    const auto txop = TxopMirror::GetTxop(*compat::AsStock(mac), ffi::Category::BestEffort);
    for (const auto& mpdu : flushed)
    {
        stock::FireDroppedMpdu(*txop, WIFI_MAC_DROP_FAILED_ENQUEUE, mpdu);
    }
}

} // namespace

TypeId
RadioSwitch::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::multihop::RadioSwitch").SetParent<Object>().SetGroupName("Multihop");
    return tid;
}

Ptr<RadioSwitch>
RadioSwitch::Of(Ptr<NetDevice> device)
{
    NS_ABORT_MSG_UNLESS(DynamicCast<WifiNetDevice>(device) || Custodian::Find(device),
                        "RadioSwitch needs a WifiNetDevice, or a device of MultihopHtcHelper");
    if (!device->GetObject<RadioSwitch>())
    {
        device->AggregateObject(CreateObject<RadioSwitch>());
    }
    return device->GetObject<RadioSwitch>();
}

void
RadioSwitch::TurnOff()
{
    Move(Position::OFF);
}

void
RadioSwitch::TurnOn()
{
    Move(Position::ON);
}

void
RadioSwitch::Fail()
{
    Move(Position::FAILED);
}

void
RadioSwitch::Move(Position position)
{
    m_position = m_position == Position::FAILED ? m_position : position;
    const auto device = GetObject<NetDevice>();
    if (!DynamicCast<WifiNetDevice>(device))
    {
        auto& custodian = dynamic_cast<Custodian&>(*Custodian::Find(device));
        return custodian.SwitchRadio(m_position == Position::ON);
    }
    for (const auto& phy : GetPhys(device))
    {
        Follow(phy, false);
    }
}

void
RadioSwitch::Follow(Ptr<WifiPhy> phy, bool hasWaited)
{
    const bool on = m_position == Position::ON;
    if (on != phy->IsStateOff())
    {
        return;
    }
    const auto device = GetObject<WifiNetDevice>();
    const auto mac = device->GetMac();
    // ns-3.37's PHY would not survive going off while it receives. Nor does a stock MAC with Block
    // Ack survive it between two frames of an exchange, so there the pause must outlast a PIFS.
    const bool isIdle = phy->IsStateIdle();
    const bool mustWait = !hasWaited && device->GetHtConfiguration() && !DynamicCast<DcfMac>(mac);
    if (!on && (!isIdle || mustWait))
    {
        const Time wait = isIdle ? phy->GetSifs() + phy->GetSlot() : phy->GetDelayUntilIdle();
        Simulator::Schedule(wait + NanoSeconds(1),
                            &RadioSwitch::Follow,
                            Ptr<RadioSwitch>(this),
                            phy,
                            isIdle);
        return;
    }
    // Before ns-3.40 the stock MAC crashes if it has expired packets to flush.
    for (const auto& queue : GetMacQueues(mac))
    {
        compat::WipeExpired(*queue);
    }
    if (DynamicCast<DcfMac>(mac) || m_position == Position::FAILED)
    {
        return on ? phy->ResumeFromOff() : phy->SetOffMode();
    }
    if (!on)
    {
        return ReportFlushed(mac, [phy] { phy->SetOffMode(); });
    }
    // The stock MAC keeps what it is given while it is off, where ours turn that away.
    ReportFlushed(mac, [mac] {
        for (const auto& queue : GetMacQueues(mac))
        {
            queue->Flush();
        }
    });
    phy->ResumeFromOff();
}

} // namespace ns3::multihop
