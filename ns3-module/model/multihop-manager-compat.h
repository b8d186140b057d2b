// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_MANAGER_COMPAT_H
#define MULTIHOP_MANAGER_COMPAT_H

// What differs between ns-3 releases in the station manager. Not a public header.

#include "multihop-compat.h"

#include "ns3/wifi-net-device.h"
#include "ns3/wifi-utils.h"

namespace ns3::multihop::compat
{

/// Gives `vector` the guard interval that the device is set to use with its mode.
inline void
SetUsualGuardInterval(WifiTxVector& vector, Ptr<WifiNetDevice> device)
{
#if MULTIHOP_NS3_MINOR >= 43
    vector.SetGuardInterval(GetGuardIntervalForMode(vector.GetMode(), device));
#else
    vector.SetGuardInterval(ConvertGuardIntervalToNanoSeconds(vector.GetMode(), device));
#endif
}

inline WifiTxVector
GetDataVector(WifiRemoteStationManager& manager,
              const WifiMacHeader& header,
              [[maybe_unused]] const WifiPhy& phy)
{
#if MULTIHOP_NS3_MINOR >= 37
    return manager.GetDataTxVector(header, phy.GetChannelWidth());
#else
    return manager.GetDataTxVector(header);
#endif
}

inline WifiTxVector
GetRtsVector(WifiRemoteStationManager& manager,
             Mac48Address to,
             [[maybe_unused]] const WifiTxVector& data)
{
#if MULTIHOP_NS3_MINOR >= 41
    return manager.GetRtsTxVector(to, data.GetChannelWidth());
#else
    return manager.GetRtsTxVector(to);
#endif
}

/// @return whether the manager gives up a packet whose failure it has just been told of
inline bool
IsGivenUp(WifiRemoteStationManager& manager, Ptr<WifiMpdu> mpdu)
{
#if MULTIHOP_NS3_MINOR >= 44
    return !manager.GetMpdusToDropOnTxFailure(Create<WifiPsdu>(mpdu, false)).empty();
#else
    return !manager.NeedRetransmission(mpdu);
#endif
}

} // namespace ns3::multihop::compat

#endif
