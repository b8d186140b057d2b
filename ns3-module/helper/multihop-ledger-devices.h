// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_LEDGER_DEVICES_H
#define MULTIHOP_LEDGER_DEVICES_H

// What the parts of FlowLedger all need to know of devices and their frames.

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/node.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multihop::ledger
{

using PacketPtr = Ptr<const Packet>;
using MpduPtr = Ptr<const WifiMpdu>;

/// The interface that every node's loopback device has.
constexpr uint32_t LOOPBACK = 0;

inline Ptr<ArpCache>
GetArpCache(Ptr<NetDevice> device)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4L3Protocol>();
    return ipv4->GetInterface(ipv4->GetInterfaceForDevice(device))->GetArpCache();
}

/// @return whether a device has the stock MAC, which unlike ours takes packets with its radio off
inline bool
HasStockMac(Ptr<NetDevice> device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    return wifi && !DynamicCast<DcfMac>(wifi->GetMac());
}

inline bool
IsStockAndOff(Ptr<NetDevice> device)
{
    return HasStockMac(device) && DynamicCast<WifiNetDevice>(device)->GetPhy()->IsStateOff();
}

/// @return the packets in an MPDU, which are several if it is an A-MSDU
inline std::vector<PacketPtr>
GetPackets(MpduPtr mpdu)
{
    std::vector<PacketPtr> packets;
    for (const auto& msdu : *ConstCast<WifiMpdu>(mpdu))
    {
        packets.push_back(msdu.first);
    }
    return packets.empty() ? std::vector{mpdu->GetPacket()} : packets;
}

} // namespace ns3::multihop::ledger

#endif
