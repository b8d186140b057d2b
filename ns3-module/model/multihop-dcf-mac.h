// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DCF_MAC_H
#define MULTIHOP_DCF_MAC_H

#include "multihop-compat.h"
#include "multihop-driver.h"
#include "multihop-fast-frame.h"

#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"

#include <string>
#include <vector>

namespace ns3
{

namespace multihop
{

/// Why a DcfMac gave up a packet.
/// @ingroup multihop
enum class DropReason : uint8_t
{
    QUEUE_FULL,  ///< The queue was full when it came.
    EXPIRED,     ///< It outlived the queue's MaxDelay.
    RETRY_LIMIT, ///< Every attempt failed.
    RADIO_OFF,   ///< The PHY was off.
    TOO_LONG,    ///< It is longer than an MSDU may be.
};

/// @return the reason that one of the stock MAC's comes to
DropReason ToDropReason(WifiMacDropReason reason);

/// What a MAC measured over a window. The first five are shares of it.
/// @ingroup multihop
struct Bandwidth
{
    double busy{0};     ///< The medium was busy, with any station's frames.
    double idle{1};     ///< It was not.
    double load{0};     ///< The station's own frames, and their responses.
    double access{0};   ///< The part of the idle time spent contending.
    double free{1};     ///< The rest of the idle time.
    double aef{1};      ///< The access efficiency factor: load over load and access.
    double capacity{1}; ///< The load that the station could reach at that AEF.
    double retries{0};  ///< Failed attempts for each unicast packet.
};

/// Where a station stands on a path. MultihopHelper::SetPath() fills this in.
/// @ingroup multihop
struct PathPosition
{
    uint32_t index{0};       ///< Hops from the source to this station.
    uint32_t hops{0};        ///< Hops in the whole path; 0 if there is none.
    Mac48Address upstream;   ///< The neighbour towards the source.
    Mac48Address downstream; ///< The neighbour towards the destination.
};

/// A DcfMac's running totals.
/// @ingroup multihop
struct MacStats
{
    Time busy;                ///< Time that the medium was busy, by carrier, NAV or own frames.
    Time load;                ///< Airtime of own frames, and of the responses that they got.
    Time access;              ///< Idle time spent contending for a waiting packet.
    uint64_t rtsAttempts{0};  ///< RTS frames sent.
    uint64_t dataAttempts{0}; ///< Unicast data frames sent, retries included.
    uint64_t duplicates{0};   ///< Retries that had been delivered already.
    uint64_t malformed{0};    ///< Intact frames whose header was not accepted.
};

/// How long a station's fast radios have been in the states that draw more current, all together.
/// @ingroup multihop
struct FastRadioTimes
{
    Time sending;   ///< Sending a frame.
    Time receiving; ///< Receiving the part of one that follows its PHY header.
};

/**
 * An AdhocWifiMac whose decisions are made in Rust, for 802.11a, b, g, p, n, ac and ax.
 *
 * It has the stock MAC's settings: the station manager chooses the rate of each attempt and whether
 * it uses RTS/CTS, the PHY gives slot and SIFS, and each Txop its contention window and its queue's
 * limits. It sends one packet in each exchange, and never aggregates.
 *
 * As ns3::multihop::DcfMac it is the plain DCF. Every other protocol is this class under a TypeId
 * of its own, such as ns3::multihop::SmhpMac, with the protocol's options as attributes.
 *
 * @ingroup multihop
 */
class DcfMac : public compat::Mac, public OptionHolder
{
  public:
    /// @return the TypeId of the plain DCF
    static TypeId GetTypeId();

    DcfMac();
    ~DcfMac() override;

    /**
     * Fixes the random stream of the MAC's backoffs. WifiHelper::AssignStreams() does this too.
     * @param stream the first stream to use
     * @return the number of streams used
     */
    int64_t AssignStreams(int64_t stream) MULTIHOP_OVERRIDE_SINCE_3_42;

    /**
     * Gives the station one more channel, before the simulation starts. A protocol with several
     * needs a PHY for each; the device's own is the first. MultihopHelper::Install() does this.
     * @param phy a PHY made for this device, of the same standard and on a channel of its own
     */
    void AddPhy(Ptr<WifiPhy> phy);

    /// Tells the MAC its place on a path, before the simulation starts.
    void SetPathPosition(const PathPosition& position);

    /// Changes the DataMode of a ConstantRateWifiManager at any time. An exchange that has begun
    /// keeps its own.
    void SetDataMode(WifiMode mode);

    /// @return the rate of unicast data in kb/s. Under rate control it is that of the last attempt.
    uint32_t GetDataKbps() const;

    /// @return the packets in the queue, the one being sent among them, in no particular order
    std::vector<Ptr<const WifiMpdu>> GetQueued() const;

    /// @return whether a packet of this user priority would find its queue full
    bool IsQueueFull(uint8_t priority) const;

    /// @return the totals so far
    MacStats GetStats() const;

    /// @return the times so far, which are zero on ns-3's PHYs
    FastRadioTimes GetFastRadioTimes() const;

    /// @return the measurements since the last call. A BandwidthMeter makes these calls, and its
    ///         attributes explain the arguments.
    Bandwidth TakeBandwidth(bool elapsedAccess = false, bool keepLast = false);

    /// @return what would stop the MAC from starting, by attribute name; empty if nothing would
    std::string CheckConfig() const;

    /// @return the settings that the MAC would start with, as text by name, wherever they were set
    std::map<std::string, std::string> SummarizeConfig() const;

    /// Signature of the Drop trace.
    using DropCallback = void (*)(DropReason reason, Ptr<const WifiMpdu> mpdu);
    /// Signature of the CtsTimeout, AckTimeout, Heard and Missed traces.
    using MpduCallback = void (*)(Ptr<const WifiMpdu> mpdu);
    /// Signature of the Backoff trace.
    using BackoffCallback = void (*)(uint32_t slots);
    /// Signature of the ChannelSelected trace.
    using ChannelCallback = void (*)(uint8_t channel);
    /// Signature of the ChannelNav trace.
    using ChannelNavCallback = void (*)(uint8_t channel, Time end);
    /// Signature of the Countdown trace.
    using CountdownCallback = void (*)(Time from, Time to);
    /// Signature of the FastSend trace.
    using FastSendCallback = void (*)(Ptr<const FastWifiFrame> frame);

  private:
    friend class ConfigReader;
    friend std::vector<Ptr<WifiPhy>> GetPhys(Ptr<NetDevice> device);

    class Machine;

    void DoInitialize() override;
    void DoDispose() override;
    bool HasStarted() const override;
    void DoEnqueue(Ptr<WifiMpdu> mpdu, Mac48Address to) override;

    std::vector<Ptr<WifiPhy>> m_extraPhys;
    PathPosition m_path;
    Ptr<Machine> m_machine; ///< Set from the start of the simulation.

    TracedCallback<DropReason, Ptr<const WifiMpdu>> m_dropTrace;
    TracedCallback<Ptr<const WifiMpdu>> m_ctsTimeoutTrace;
    TracedCallback<Ptr<const WifiMpdu>> m_ackTimeoutTrace;
    TracedCallback<uint32_t> m_backoffTrace;
    TracedCallback<Time, Time> m_countdownTrace;
    TracedCallback<Time> m_navTrace;
    TracedCallback<uint8_t, Time> m_channelNavTrace;
    TracedCallback<uint8_t> m_channelTrace;
    TracedCallback<Ptr<const WifiMpdu>> m_heardTrace;
    TracedCallback<Ptr<const WifiMpdu>> m_missedTrace;
    TracedCallback<Ptr<const FastWifiFrame>> m_fastSendTrace;
};

/// @return the PHY of each of a Wi-Fi device's channels, in order, whatever its MAC
std::vector<Ptr<WifiPhy>> GetPhys(Ptr<NetDevice> device);

} // namespace multihop
} // namespace ns3

#endif
