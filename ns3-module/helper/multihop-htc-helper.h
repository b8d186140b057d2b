// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_HTC_HELPER_H
#define MULTIHOP_HTC_HELPER_H

#include "ns3/multihop-wpan-mac.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/propagation-loss-model.h"

namespace ns3
{

/**
 * Installs stock LrWpanNetDevices with HTC, H-NAMe or CL-DNA as their MAC, on one channel.
 *
 * The first node is the sink, and each one's short address is its place among the nodes. They must
 * have their positions, and must not move.
 *
 * @ingroup multihop
 */
class MultihopHtcHelper
{
  public:
    /// What puts a node into a ring.
    enum class Rings
    {
        BY_DISTANCE, ///< Its distance from the sink in ranges, rounded up, as in the paper.
        BY_HOPS,     ///< Its fewest hops to the sink.
    };

    /**
     * By default the channel is the paper's: equal power within the range, none beyond, and no
     * delay.
     * @param range how far apart neighbours may be, in metres
     * @param rings what puts a node into a ring
     */
    explicit MultihopHtcHelper(double range, Rings rings = Rings::BY_DISTANCE);

    /// Chooses ns3::multihop::HtcMac, which is the default, or HNameMac or ClDnaMac, and its
    /// attributes.
    template <typename... Attributes>
    void SetMac(const std::string& type, Attributes&&... attributes)
    {
        m_mac = ObjectFactory(type, std::forward<Attributes>(attributes)...);
    }

    /// If false, any overlap with a frame from within the range destroys a frame. By default the
    /// PHY decides.
    void SetCapture(bool capture);

    /// Makes the channel a physical one, with this loss, this power in dBm and the speed of light.
    void SetLoss(Ptr<PropagationLossModel> loss, double txPower);

    /// Whether each sender gets a channel of only its neighbours, on a range channel. That is the
    /// default: it saves time, and changes no result.
    void SetPrune(bool prune);

    /// Sets whether the MACs use the fast radio in place of LrWpanPhy. By default they do not.
    void SetFast(bool fast);

    /// @return a device for each node
    NetDeviceContainer Install(const NodeContainer& nodes) const;

    /// Captures a device's frames, and all that it hears. They have an FCS if ChecksumEnabled is
    /// on.
    static void EnablePcap(const std::string& file, Ptr<NetDevice> device);

    /**
     * Fixes the random streams of the MACs and the PHYs.
     * @return the number of streams used
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    double m_range;
    Rings m_rings;
    ObjectFactory m_mac;
    Ptr<PropagationLossModel> m_loss; ///< Only on a physical channel.
    double m_txPower{0};
    bool m_capture{true};
    bool m_prune{true};
    bool m_isFast{false};
};

} // namespace ns3

#endif
