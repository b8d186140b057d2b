// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FAST_CHANNEL_H
#define MULTIHOP_FAST_CHANNEL_H

#include "ns3/wifi-tx-vector.h"
#include "ns3/yans-wifi-channel.h"

#include <deque>

namespace ns3
{

class WifiPhy;

namespace multihop
{

class FastMedium;

/**
 * A YansWifiChannel on which our MACs use the fast radio in place of ns-3's PHY.
 *
 * Give it a loss model and a delay model, and pass it to YansWifiPhyHelper::SetChannel(). Each
 * YansWifiPhy then only holds the radio's settings: its powers, thresholds, noise figure and error
 * rate model.
 *
 * @ingroup multihop
 */
class FastChannel : public YansWifiChannel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    FastChannel();
    ~FastChannel() override;

  private:
    friend class FastPort;

    /// One way of sending, which all the stations share.
    struct Way
    {
        WifiTxVector vector;
        uint32_t coding;       ///< Its number in Rust.
        uint64_t payloadStart; ///< In nanoseconds.
        uint64_t bitRate;
    };

    void DoDispose() override;

    /// Stops the simulation if a device cannot use the fast radio.
    void CheckDevices() const;

    Ptr<FastMedium> GetMedium();

    /// @return the way that `vector` says. A new one gets its error rates from the model of `phy`.
    const Way& FindWay(const WifiTxVector& vector, const WifiPhy& phy);

    bool m_destroyOverlaps;
    double m_dataErrorRate;
    Ptr<FastMedium> m_medium;
    std::deque<Way> m_ways;
};

} // namespace multihop
} // namespace ns3

#endif
