// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_HELPER_H
#define MULTIHOP_HELPER_H

#include "multihop-radio-helper.h"

#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-mac-helper.h"

#include <functional>
#include <optional>
#include <string>

/**
 * @defgroup multihop Multi-hop wireless protocols
 *
 * MACs and routing for multi-hop networks, with the helpers that install and measure them.
 *
 * A Wi-Fi script starts from ns3::MultihopRadioHelper and ns3::MultihopHelper, and a sensor network
 * from ns3::MultihopHtcHelper. The manual, in the module's `docs` folder, explains the protocols.
 */

namespace ns3
{

/**
 * Installs ad hoc Wi-Fi devices with one of multihop's MACs.
 *
 * Given ns3::AdhocWifiMac, it installs the stock MAC with the same rates, timing and queue, which
 * makes a fair baseline. The stock WifiHelper can install multihop's MACs too; this one only
 * gathers the settings that are spread over the PHY, the station manager and the Txop.
 *
 * @ingroup multihop
 */
class MultihopHelper
{
  public:
    /**
     * Starts with the DCF, no RTS/CTS, a queue of 50 packets that never expire, and data at the
     * fastest rate of one stream. RTS and broadcasts go at 1 Mb/s on 802.11b, and otherwise at the
     * slowest OFDM rate. Only 802.11b has the long slot. The PHY's helper chooses the channel.
     * @param standard that of 802.11a, b, g, p, n, ac or ax
     */
    explicit MultihopHelper(WifiStandard standard = WIFI_STANDARD_80211b);

    /**
     * @param type the MAC, such as "ns3::multihop::SmhpMac"
     * @param args names and values of its attributes
     */
    template <typename... Args>
    void SetMac(const std::string& type, Args&&... args)
    {
        m_mac = MacHelper();
        m_mac.SetType(type, std::forward<Args>(args)...);
    }

    /// Sets one more attribute of the MAC that SetMac() has chosen.
    void SetMacAttribute(const std::string& name, const AttributeValue& value);

    /**
     * Sets constant rates, each by the name of a WifiMode, such as "DsssRate11Mbps".
     * @param dataMode the mode of unicast data frames
     * @param controlMode the mode of RTS frames
     */
    void SetRates(const std::string& dataMode, const std::string& controlMode);

    /**
     * Has a station manager choose those two for each attempt, in place of SetRates(). This helper
     * still sets the manager's RtsCtsThreshold and NonUnicastMode.
     * @param type the manager, such as "ns3::MinstrelHtWifiManager"
     * @param args names and values of its attributes
     */
    template <typename... Args>
    void SetRateControl(const std::string& type, Args&&... args)
    {
        m_wifi.SetRemoteStationManager(type, std::forward<Args>(args)...);
    }

    /**
     * Says whether a stock QoS MAC keeps its aggregation and its TXOPs. Otherwise they are turned
     * off, so that it sends one packet for each access, as multihop's MACs always do.
     */
    void SetAggregation(bool enable);

    /**
     * Sends CTS and ACK in this mode, unless the frame that they answer is slower. The stock MAC
     * keeps to it only among the devices of one Install(), and needs memory for each pair of them.
     * It cannot be set from 802.11n on.
     */
    void SetAckRate(const std::string& mode);

    /// Sets the mode of broadcast and multicast frames.
    void SetBroadcastRate(const std::string& mode);

    /// Turns RTS/CTS on or off for all unicast frames.
    void SetRtsCts(bool enable);

    /**
     * Sets the size of each queue, and how long a packet may wait in it.
     * @param packets the most packets that a queue holds
     * @param lifetime the longest wait; without one, packets never expire
     */
    void SetQueue(uint32_t packets, std::optional<Time> lifetime = std::nullopt);

    /// Sets the slot time.
    void SetSlot(Time slot);

    /**
     * Sets the bounds of the contention window. Under QoS, those of video and voice follow from
     * them.
     * @param min the window before any failure, in slots, such as 31
     * @param max the largest window, in slots, such as 1023
     */
    void SetContentionWindow(uint32_t min, uint32_t max);

    /**
     * Sets the MAC's ShortRetryLimit and LongRetryLimit, or what the stock MAC has for them.
     * @param shortLimit the attempts allowed for a packet. With SplitRetries, those for an RTS or
     *        for a data frame that is sent without one
     * @param longLimit with SplitRetries, the attempts allowed for a data frame after RTS/CTS
     */
    void SetRetryLimits(uint32_t shortLimit, uint32_t longLimit);

    /**
     * Gives each node a device on the helper's channel.
     * @param radio what makes the PHYs and their channel
     * @param nodes the nodes to equip
     * @return the devices, in the order of the nodes
     */
    NetDeviceContainer Install(const MultihopRadioHelper& radio, const NodeContainer& nodes) const;

    /**
     * Gives each node a device with PHYs of your own set-up. If the MAC has several channels they
     * share that helper's medium, and leak into each other as far as its PHY models that.
     * @param phy a stock helper, whose channel has been set
     * @param nodes the nodes to equip
     * @return the devices, in the order of the nodes
     */
    NetDeviceContainer Install(const WifiPhyHelper& phy, const NodeContainer& nodes) const;

    /**
     * Changes one device's rate of unicast data, at any time. The rate must be a constant one.
     * @param device a WifiNetDevice with a ConstantRateWifiManager; any other aborts the program
     * @param mode the name of a WifiMode
     */
    static void SetDataRate(Ptr<NetDevice> device, const std::string& mode);

    /**
     * Tells each MAC its place on a flow's path. RMP and the four-channel MAC need it, and so does
     * SMHP with Roles=configured.
     * @param path the devices in order, from the source to the destination
     */
    static void SetPath(const NetDeviceContainer& path);

    /**
     * Fixes the random streams of the PHYs and MACs. Every MAC uses as many as the stock one, and
     * the PHYs of further channels come after all of those.
     * @param devices those that Install() has returned
     * @param stream the first stream number to use
     * @return the number of streams used
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    /// Makes the PHY for a device's channel, counted from 0.
    using PhyMaker = std::function<Ptr<WifiPhy>(Ptr<WifiNetDevice>, uint8_t)>;

    NetDeviceContainer Install(const WifiPhyHelper& phy,
                               const PhyMaker& makePhy,
                               const NodeContainer& nodes) const;
    void Configure(Ptr<WifiNetDevice> device) const;
    void ConfigureRates(Ptr<WifiNetDevice> device) const;
    void ConfigureAccess(Ptr<WifiMac> mac) const;

    /// The stock helper keeps its factory to itself.
    struct MacHelper : WifiMacHelper
    {
        using WifiMacHelper::m_mac;
    };

    WifiStandard m_standard;
    WifiHelper m_wifi;
    MacHelper m_mac;
    /// The modes of data and of RTS.
    std::optional<std::pair<std::string, std::string>> m_modes;
    std::optional<std::string> m_broadcastMode;
    std::optional<std::string> m_ackMode;
    bool m_rts{false};
    uint32_t m_queueSize{50};
    std::optional<Time> m_queueLifetime;
    bool m_aggregation{false};
    std::optional<Time> m_slot;
    uint32_t m_cwMin;
    uint32_t m_cwMax{1023};
    std::optional<std::pair<uint32_t, uint32_t>> m_retryLimits;
};

} // namespace ns3

#endif
