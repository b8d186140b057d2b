// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-standards.h"

#include "ns3/he-configuration.h"
#include "ns3/ht-configuration.h"
#include "ns3/multihop-compat.h"
#include "ns3/qos-txop.h"
#include "ns3/vht-configuration.h"

#include <algorithm>
#include <map>

namespace ns3::multihop
{

namespace
{

/// @return the channels of a PHY's band and width, those far apart first
std::vector<int>
GetChannels(const WifiPhy& phy)
{
    static const std::map<int, std::vector<int>> at5Ghz{
        {5, {171, 183, 177, 174, 180, 172, 178, 184}},
        {10, {172, 184, 178, 174, 182, 176, 180}},
        {20, {36, 64, 48, 100, 56, 40, 108, 116}},
        {40, {38, 62, 102, 46, 118, 54, 134, 110}},
        {80, {42, 106, 58, 155, 122, 138}},
        {160, {50, 114}},
    };
    const auto width = static_cast<int>(phy.GetChannelWidth());
    if (phy.GetPhyBand() == WIFI_PHY_BAND_5GHZ)
    {
        return at5Ghz.at(width);
    }
    if (phy.GetPhyBand() == WIFI_PHY_BAND_2_4GHZ)
    {
        // The second is the 2HCR thesis's.
        return width < 40 ? std::vector{1, 10, 5, 13, 3, 7, 12, 9} : std::vector{3, 11, 7};
    }
    NS_FATAL_ERROR("Several Channels need the 2.4 or the 5 GHz band");
}

} // namespace

std::string
GetFastestMode(const WifiNetDevice& device)
{
    if (device.GetHeConfiguration())
    {
        return "HeMcs11";
    }
    if (device.GetVhtConfiguration())
    {
        return device.GetPhy()->GetChannelWidth() > 20 ? "VhtMcs9" : "VhtMcs8";
    }
    if (device.GetHtConfiguration())
    {
        return "HtMcs7";
    }
    return device.GetPhy()->GetModeList().back().GetUniqueName();
}

std::string
GetSlowestOfdmMode(const WifiPhy& phy)
{
    return phy.GetPhyBand() == WIFI_PHY_BAND_2_4GHZ ? "ErpOfdmRate6Mbps"
                                                    : phy.GetDefaultMode().GetUniqueName();
}

std::vector<int>
GetFurtherChannels(const WifiPhy& first, size_t count)
{
    auto numbers = GetChannels(first);
    NS_ABORT_MSG_IF(count >= numbers.size(),
                    "Channels must be at most " << numbers.size() << " at a width of "
                                                << first.GetChannelWidth() << " MHz");
    // If the PHY is on a later one already, the first is free.
    std::replace(numbers.begin() + 1, numbers.end(), +first.GetChannelNumber(), +numbers.front());
    return {numbers.begin() + 1, numbers.begin() + 1 + count};
}

std::vector<Ptr<WifiMacQueue>>
GetMacQueues(Ptr<WifiMac> mac)
{
    const auto stock = compat::AsStock(mac);
    if (!stock->GetQosSupported())
    {
        return {stock->GetTxop()->GetWifiMacQueue()};
    }
    std::vector<Ptr<WifiMacQueue>> queues;
    for (const auto category : {AC_BE, AC_BK, AC_VI, AC_VO})
    {
        queues.push_back(stock->GetQosTxop(category)->GetWifiMacQueue());
    }
    return queues;
}

} // namespace ns3::multihop
