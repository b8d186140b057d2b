// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PHY_COMPAT_H
#define MULTIHOP_PHY_COMPAT_H

#include "multihop-compat.h"

namespace ns3::multihop::compat
{

/// Lets an 802.11b PHY receive 5.5 and 11 Mb/s, which those of ns-3.41 and 3.42 ignore.
inline void
AllowCck([[maybe_unused]] WifiPhy& phy)
{
#if MULTIHOP_NS3_MINOR == 41 || MULTIHOP_NS3_MINOR == 42
    if (phy.GetMaxModulationClassSupported() == WIFI_MOD_CLASS_DSSS)
    {
        phy.SetMaxModulationClassSupported(WIFI_MOD_CLASS_HR_DSSS);
    }
#endif
}

} // namespace ns3::multihop::compat

#endif
