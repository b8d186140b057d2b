// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_AIR_MONITOR_H
#define MULTIHOP_AIR_MONITOR_H

#include "ns3/net-device-container.h"
#include "ns3/nstime.h"
#include "ns3/wifi-phy.h"

#include <map>
#include <optional>

namespace ns3::multihop
{

/**
 * Counts unicast data frames at the PHYs, so that every MAC is measured in the same way.
 *
 * The monitor must outlive the simulation.
 */
class AirMonitor
{
  public:
    /**
     * @param devices every node's Wi-Fi device
     * @param measureFrom frames that begin earlier are not counted
     */
    AirMonitor(const NetDeviceContainer& devices, Time measureFrom);

    AirMonitor(const AirMonitor&) = delete;
    AirMonitor& operator=(const AirMonitor&) = delete;

    /// @return unicast data transmissions, retries included
    uint64_t GetDataAttempts() const;

    /// @return those that the addressee did not receive; a frame still on its way is not lost
    uint64_t GetDataLost() const;

  private:
    void OnSend(WifiConstPsduMap psdus, WifiTxVector vector, double);
    void OnReceive(Mac48Address receiver, Ptr<const Packet> frame);

    Time m_measureFrom;
    uint64_t m_attempts{0};
    uint64_t m_lost{0};
    /// For each sender, when its last data frame is overdue, until that has been received.
    std::map<Mac48Address, std::optional<Time>> m_pending;
};

} // namespace ns3::multihop

#endif
