// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_STANDARDS_H
#define MULTIHOP_STANDARDS_H

// What the helpers must know of a device's standard and band.

#include "ns3/multihop-config.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <string>
#include <vector>

namespace ns3::multihop
{

/// Whether the spectrum PHY works on 802.11p's narrow channels. Earlier ones stall or abort there.
constexpr bool SPECTRUM_PHY_HAS_80211P = MULTIHOP_NS3_MINOR >= 43;

/// @return the device's fastest mode with one stream. On 802.11g's PHY that is 54 Mb/s.
std::string GetFastestMode(const WifiNetDevice& device);

/// @return the slowest OFDM mode of a PHY that has those
std::string GetSlowestOfdmMode(const WifiPhy& phy);

/// @return the numbers of `count` further channels, in the band and of the width of this PHY's
std::vector<int> GetFurtherChannels(const WifiPhy& first, size_t count);

/// @return a MAC's one queue, or under QoS its four, in the order of the device's transmit queues
std::vector<Ptr<WifiMacQueue>> GetMacQueues(Ptr<WifiMac> mac);

} // namespace ns3::multihop

#endif
