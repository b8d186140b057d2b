// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_AIR_MONITOR_H
#define MULTIHOP_AIR_MONITOR_H

#include "ns3/multihop-fast-frame.h"
#include "ns3/net-device-container.h"
#include "ns3/nstime.h"
#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace ns3::multihop
{

/// A frame that went on the air.
/// @ingroup multihop
struct AirFrame
{
    uint32_t sender;      ///< Its place among the monitor's devices.
    Time start;           ///< When it began.
    Time end;             ///< When it ended.
    WifiMacHeader header; ///< Its header.
    uint8_t channel;      ///< The channel's number.
    uint64_t uid;         ///< That of its packet.
    bool tracked;         ///< Whether it carries a packet that a FlowLedger follows.
    bool lost;            ///< Whether it was unicast, and the addressee did not receive it.
    uint32_t mpdus{1};   ///< The MPDUs in it. An A-MPDU has the header and the packet of its first.
    uint32_t arrived{0}; ///< Those that the addressee received. It is lost only if none did.
    uint64_t bitRate{0}; ///< In bits per second.
};

/// How often one device used one of its channels.
/// @ingroup multihop
struct ChannelUse
{
    uint64_t selections{0}; ///< Attempts begun, with an RTS or with data. Only our MACs tell this.
    uint64_t dataFrames{0}; ///< Data frames sent, retries included.
};

/// The mean rate of some frames.
/// @ingroup multihop
struct MeanRate
{
    uint64_t frames{0}; ///< Their number.
    uint64_t sum{0};    ///< That of their rates, in bits per second.
};

/// Sums over the frames that began in the measured time. Each frame's airtime counts once.
/// Each MPDU of an A-MPDU counts as a frame, with an equal share of the airtime.
/// @ingroup multihop
struct AirTotals
{
    uint64_t dataAttempts{0};   ///< Unicast data transmissions, retries included.
    uint64_t dataLost{0};       ///< Those that the addressee did not receive.
    Time lost;                  ///< The airtime of lost frames.
    Time data;                  ///< That of the other tracked frames.
    Time control;               ///< That of the other control frames.
    Time other;                 ///< That of the rest, such as routing.
    std::set<uint32_t> senders; ///< The devices that sent tracked frames.
    std::vector<std::vector<ChannelUse>> channelUse; ///< By device, and then by its channel.
    MeanRate dataRate;                               ///< That of unicast data.
    MeanRate rtsRate;                                ///< That of RTS.
    MeanRate ctsRate;                                ///< That of CTS.
    MeanRate ackRate;                                ///< That of ACK and Block Ack.
};

/**
 * Watches frames at the PHYs, so that every MAC is measured in the same way.
 *
 * The monitor must outlive the simulation.
 *
 * @ingroup multihop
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

    /// Has `observer` called with every frame, some time after its fate is known.
    void SetObserver(std::function<void(const AirFrame&)> observer);

    /// Counts the last frames, once the simulation has stopped. One still on its way is not lost.
    void Close();

    /// @return the sums, which are complete after Close()
    const AirTotals& GetTotals() const;

  private:
    /// One PHY.
    struct Radio
    {
        uint32_t device;
        uint8_t channel;                     ///< Its place among the device's.
        std::optional<AirFrame> last;        ///< Its last frame, until that is settled.
        uint8_t number{0};                   ///< On the fast radio, that of its channel.
        Ptr<const FastWifiFrame> lastFast{}; ///< There, this stands for `last`.
    };

    /// What the totals need of a frame.
    struct Tally
    {
        const Radio& radio;
        enum Kind
        {
            UNICAST,
            BROADCAST,
            RTS,
            CTS,
            ACK,
            OTHER_CONTROL,
            OTHER
        } kind;
        int64_t airtime; ///< In nanoseconds.
        bool tracked;
        uint32_t mpdus;
        uint32_t lost;
        uint64_t bitRate;
    };

    void Watch(uint32_t index, Ptr<NetDevice> device);
    void WatchStock(Ptr<WifiNetDevice> device);
    void OnSend(uint32_t radio,
                const WifiPhy& phy,
                Ptr<const WifiPsdu> psdu,
                const WifiTxVector& vector);
    void OnReceive(Mac48Address receiver, const WifiMacHeader& header, const Packet& packet);
    void OnSubframe(Mac48Address receiver, const Packet& subframe);
    void Settle(uint32_t radio);
    void SettleFast(Radio& radio, bool isOnItsWay);
    void Count(const Tally& frame);

    Time m_measureFrom;
    AirTotals m_totals;
    std::function<void(const AirFrame&)> m_observer;
    std::vector<Radio> m_radios;
    /// By address, the one radio of each stock MAC.
    std::map<Mac48Address, uint32_t> m_stockRadios;
    /// A frame's airtime and bit rate, by its size, mode, preamble, width, guard interval and
    /// streams.
    std::map<std::array<int64_t, 6>, std::pair<Time, uint64_t>> m_airtimes;
    std::optional<uint32_t>
        m_justHeard; ///< The sender of the last frame received, if for its receiver.
    /// The radios that sent frames that have not been received, by packet and addressee. A CTS or
    /// ACK does not name its sender.
    std::map<std::pair<uint64_t, Mac48Address>, uint32_t> m_awaited;
};

} // namespace ns3::multihop

#endif
