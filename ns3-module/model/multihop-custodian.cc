// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-custodian.h"

#include "multihop-dsr-routing.h"

#include "ns3/node.h"
#include "ns3/pointer.h"

namespace ns3::multihop
{

Ptr<Object>
Custodian::Find(Ptr<NetDevice> device)
{
    PointerValue mac;
    if (device->GetAttributeFailSafe("Mac", mac) &&
        dynamic_cast<Custodian*>(PeekPointer(mac.GetObject())))
    {
        return mac.GetObject();
    }
    for (auto parts = device->GetAggregateIterator(); parts.HasNext();)
    {
        if (const auto part = parts.Next(); dynamic_cast<const Custodian*>(PeekPointer(part)))
        {
            return ConstCast<Object>(part);
        }
    }
    return device->GetNode()->GetObject<DsrRouting>();
}

std::optional<uint8_t>
Custodian::GetRing() const
{
    return {};
}

std::optional<Time>
Custodian::GetCoupledTime() const
{
    return {};
}

void
Custodian::SwitchRadio(bool)
{
    NS_FATAL_ERROR("This layer has no radio of its own to switch");
}

} // namespace ns3::multihop
