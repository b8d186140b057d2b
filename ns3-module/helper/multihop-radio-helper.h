// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_RADIO_HELPER_H
#define MULTIHOP_RADIO_HELPER_H

#include "ns3/channel.h"
#include "ns3/multihop-compat.h"
#include "ns3/multihop-link-table-model.h"
#include "ns3/net-device-container.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-helper.h"

#include <memory>
#include <optional>
#include <vector>

namespace ns3
{

/**
 * Sets up ns-3's Wi-Fi PHYs on one channel, of any kind that multi-hop studies use.
 *
 * Pass it to MultihopHelper::Install(). All the nodes that one helper serves share its channel.
 * A MAC with several channels gets a medium for each, so nothing leaks between them.
 *
 * @ingroup multihop
 */
class MultihopRadioHelper
{
  public:
    /// Which model of the PHY to use.
    enum class Phy
    {
        YANS,
        SPECTRUM,
        FAST, ///< The fast radio, which serves only our MACs. See multihop::FastChannel.
    };

    /// A disc model: equal power wherever a signal reaches, and none beyond.
    struct Range
    {
        double range;         ///< Frames are decoded up to here, in metres.
        double senseRange{0}; ///< They are sensed, and interfere, up to here if this is further.
        bool capture{true};   ///< If false, any overlap destroys a frame; else the PHY decides.
    };

    /// Path loss and SINR. Powers are in dBm.
    struct Physical
    {
        Ptr<PropagationLossModel> loss; ///< Any of ns-3's models.
        double txPower{16.0206};        ///< The transmit power.
        double rxThreshold{-82};        ///< The weakest frame that the PHY locks on to.
        double senseThreshold{-82};     ///< The weakest signal that makes the carrier busy.
        double noiseFigure{7};          ///< The receiver's, in dB.
    };

    /// Who hears whom, and how well. It is otherwise like a range channel.
    struct Links
    {
        /// @param table the links
        explicit Links(Ptr<multihop::LinkTableModel> table)
            : table(table)
        {
        }

        Ptr<multihop::LinkTableModel> table; ///< The links.
        bool capture{true}; ///< If false, any overlap destroys a frame; else the PHY decides.
    };

    /**
     * Makes a range channel.
     * @param channel how far frames reach
     * @param phy the model of the PHY
     */
    explicit MultihopRadioHelper(const Range& channel, Phy phy = Phy::YANS);

    /**
     * Makes a physical channel.
     * @param channel its loss model, power and thresholds
     * @param phy the model of the PHY
     */
    explicit MultihopRadioHelper(const Physical& channel, Phy phy = Phy::YANS);

    /**
     * Makes a channel of given links.
     * @param channel the table of those links
     * @param phy the model of the PHY
     */
    explicit MultihopRadioHelper(const Links& channel, Phy phy = Phy::YANS);

    /**
     * Puts the PHYs on a channel other than ns-3's default for the standard.
     * @param number one above 14 is of the 5 GHz band, and any other of the 2.4 GHz band
     * @param width in MHz
     */
    void SetChannel(uint8_t number, uint16_t width = 20);

    /// @return the stock helper within, for further attributes and for pcap
    WifiPhyHelper& GetPhyHelper() const;

    /**
     * Captures a device's frames, and all that it hears, in `STEM.pcap`. Each further channel of
     * the device gets `STEM-chNUMBER.pcap`. On 802.11p there are no radiotap headers.
     * @param stem the name of the capture, without its ending
     * @param device one that this helper has served
     */
    void EnablePcap(const std::string& stem, Ptr<NetDevice> device) const;

    /**
     * Has each Yans PHY send only to the PHYs that it can reach, which saves an event for every
     * other, whether the nodes move or not. It changes no result, provided that the loss model
     * draws no random numbers, and no power is raised later. Other PHYs are left as they are, and
     * so are all under ns-3's Nakagami or random loss.
     * @param devices all that this helper has served, with their positions
     */
    void Prune(const NetDeviceContainer& devices) const;

    /**
     * Damages receptions of unicast data frames at random.
     * @param rate the probability for each reception, from 0 to 1
     */
    void SetPacketErrorRate(double rate);

    /**
     * Fixes the random streams of the errors from SetPacketErrorRate().
     * @param devices those that this helper has served
     * @param stream the first stream number to use
     * @return the number of streams used, which is the number of PHYs
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

    /**
     * Makes one PHY. MultihopHelper::Install() calls this.
     * @param device the device that is to have it
     * @param index which of the device's channels it serves, counted from 0
     * @return the PHY, on the medium of that channel
     */
    Ptr<WifiPhy> CreatePhy(Ptr<WifiNetDevice> device, uint8_t index) const;

    /// Finishes PHYs that the stock helper has made. MultihopHelper::Install() calls this.
    void Complete(const NetDeviceContainer& devices) const;

  private:
    void CreateHelper(Ptr<PropagationLossModel> loss, Phy phy);
    Ptr<Channel> GetMedium(uint8_t index) const;
    void SetPowers(double txPower, double rxThreshold);

    std::shared_ptr<WifiPhyHelper> m_phy;
    Ptr<PropagationLossModel> m_loss;
    /// One for each channel, made when it is first needed. Copies of the helper share them.
    std::shared_ptr<std::vector<Ptr<Channel>>> m_media;
    Phy m_kind;
    bool m_isFlat{false};  ///< Whether a signal loses nothing on its way.
    bool m_hasStep{false}; ///< Whether some are then made just too weak to be decoded.
    bool m_capture{true};
    double m_errorRate{0};
};

} // namespace ns3

#endif
