// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_HTC_HELPER_H
#define MULTIHOP_HTC_HELPER_H

#include "ns3/multihop-link-table-model.h"
#include "ns3/multihop-wpan-mac.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/propagation-loss-model.h"

namespace ns3
{

/**
 * Installs stock LrWpanNetDevices with one of our 802.15.4 MACs, or the stock one, on one channel.
 *
 * The first node is the sink, and the short addresses rise from the sink's in the order of the
 * nodes. They must have their positions. Unless they learn their neighbours, they keep those that
 * they have at Install().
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

    /**
     * Chooses one of our MACs. The default is ns3::multihop::HtcMac.
     * @param type ns3::multihop::HtcCellsMac, HtcMac, HNameMac or ClDnaMac
     * @param attributes names and values of its attributes
     */
    template <typename... Attributes>
    void SetMac(const std::string& type, Attributes&&... attributes)
    {
        m_mac = ObjectFactory(type, std::forward<Attributes>(attributes)...);
        m_stockQueue.reset();
    }

    /**
     * Chooses the stock LrWpanMac, under a multihop::WpanForwarder.
     * @param queueLimit the most packets that the forwarder holds
     */
    void SetStockMac(uint32_t queueLimit = 16);

    /// Sets the sink's short address, which is 0 by default. 6LoWPAN needs another, since ns-3's
    /// device takes 0 to mean that it has none.
    void SetSinkAddress(uint16_t address);

    /// Has frames reach only the nodes that this table links, in place of those in range. Two nodes
    /// are neighbours if they are linked both ways, and rings go by hops.
    void SetLinks(Ptr<const multihop::LinkTableModel> links);

    /**
     * Damages receptions of unicast data at random, at each receiver on its own.
     * @param rate the probability for each reception, from 0 to 1
     */
    void SetPacketErrorRate(double rate);

    /// If false, any overlap with a frame from within the range destroys a frame. By default the
    /// PHY decides.
    void SetCapture(bool capture);

    /**
     * Makes the channel a physical one, on which signals travel at the speed of light.
     * @param loss the model of path loss
     * @param txPower every node's transmit power, in dBm
     */
    void SetLoss(Ptr<PropagationLossModel> loss, double txPower);

    /// Whether each sender gets a channel of only its neighbours, on a range channel whose nodes do
    /// not move. That is the default: it saves time, and changes no result.
    void SetPrune(bool prune);

    /// Sets whether the MACs use the fast radio in place of LrWpanPhy. By default they do not.
    void SetFast(bool fast);

    /**
     * Gives each node a device.
     * @param nodes the sink and then the sensors, each with its position
     * @return the devices, in the order of the nodes
     */
    NetDeviceContainer Install(const NodeContainer& nodes) const;

    /**
     * Captures a device's frames, and all that it hears. They have an FCS if ChecksumEnabled is on.
     * @param file the whole name of the capture, with its ending
     * @param device one that Install() has returned
     */
    static void EnablePcap(const std::string& file, Ptr<NetDevice> device);

    /**
     * Fixes the random streams of the MACs and the PHYs.
     * @param devices those that Install() has returned
     * @param stream the first stream number to use
     * @return the number of streams used
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    /// Who hears whom.
    struct Reach;

    Reach FindReach(const NodeContainer& nodes) const;

    double m_range;
    Rings m_rings;
    ObjectFactory m_mac;
    std::optional<uint32_t> m_stockQueue; ///< Only with the stock MAC.
    uint16_t m_sink{0};
    Ptr<const multihop::LinkTableModel> m_links;
    double m_errorRate{0};
    Ptr<PropagationLossModel> m_loss; ///< Only on a physical channel.
    double m_txPower{0};
    bool m_capture{true};
    bool m_prune{true};
    bool m_isFast{false};
};

} // namespace ns3

#endif
