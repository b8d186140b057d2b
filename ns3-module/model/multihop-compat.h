// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_COMPAT_H
#define MULTIHOP_COMPAT_H

// Everything that differs between ns-3 releases.

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/multihop-config.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-acknowledgment.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy-listener.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-protection.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-parameters.h"

#if MULTIHOP_NS3_MINOR >= 37
#include "ns3/wifi-mpdu.h"
#else
#include "ns3/channel-access-manager.h"
#include "ns3/regular-wifi-mac.h"
#include "ns3/wifi-mac-queue-item.h"
#endif

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#if MULTIHOP_NS3_MINOR >= 42
#define MULTIHOP_OVERRIDE_SINCE_3_42 override
#define MULTIHOP_TEST_QUICK ::ns3::TestCase::Duration::QUICK
#else
#define MULTIHOP_OVERRIDE_SINCE_3_42
#define MULTIHOP_TEST_QUICK ::ns3::TestCase::QUICK
#endif

#if MULTIHOP_NS3_MINOR >= 41
#define MULTIHOP_OVERRIDE_SINCE_3_41 override
#define MULTIHOP_MCPS_STATUS(name) decltype(McpsDataConfirmParams::m_status)::name
#define MULTIHOP_BEACON_LOSS MULTIHOP_MCPS_STATUS(BEACON_LOSS)
#else
#define MULTIHOP_OVERRIDE_SINCE_3_41
#define MULTIHOP_MCPS_STATUS(name) IEEE_802_15_4_##name
#define MULTIHOP_BEACON_LOSS MLMESYNCLOSS_BEACON_LOST
#endif

#if MULTIHOP_NS3_MINOR >= 37
#define MULTIHOP_OVERRIDE_SINCE_3_37 override
#else
#define MULTIHOP_OVERRIDE_SINCE_3_37
namespace ns3
{
using WifiMpdu = WifiMacQueueItem;
}
#endif

// 802.15.4's classes moved into this namespace in 3.42. Code that uses it finds them in any
// release.
namespace ns3::lrwpan
{
}

namespace ns3::multihop
{

/// @return a lambda as a callback of this type. ns-3.35's have no constructor for that.
template <typename Type, typename Function>
Type
ToCallback(Function function)
{
#if MULTIHOP_NS3_MINOR >= 37
    return Type(function);
#else
    struct Comparable : Function
    {
        bool operator!=(const Comparable& other) const
        {
            return this != &other;
        }
    };
    return Type(Comparable{function}, true, true);
#endif
}

/// @return a lambda as a callback for a trace with these arguments
template <typename... Args, typename Function>
Callback<void, Args...>
Listener(Function function)
{
    return ToCallback<Callback<void, Args...>>(function);
}

/// Schedules a lambda, which ns-3.35's Simulator does not take.
inline void
After(Time delay, std::function<void()> function)
{
    Simulator::Schedule(delay, +[](std::function<void()> call) { call(); }, function);
}

} // namespace ns3::multihop

namespace ns3::multihop::compat
{

/// Whether this is ns-3.35, whose PHY has no CcaSensitivity and whose traffic control has no
/// TcDrop.
constexpr bool WAF = MULTIHOP_NS3_MINOR < 37;

/// The class that has a Txop.
#if MULTIHOP_NS3_MINOR >= 37
using StockMac = WifiMac;
#else
using StockMac = RegularWifiMac;
#endif

/// @return the same MAC, as that class
inline Ptr<StockMac>
AsStock(Ptr<WifiMac> mac)
{
    return DynamicCast<StockMac>(mac);
}

/// @return the standard of a PHY, if that is 802.11b or 802.11g
inline std::optional<WifiStandard>
GetStandard(const WifiPhy& phy)
{
#if MULTIHOP_NS3_MINOR >= 37
    const bool b = phy.GetStandard() == WIFI_STANDARD_80211b;
    const bool g = phy.GetStandard() == WIFI_STANDARD_80211g;
#else
    const bool b = phy.GetPhyStandard() == WIFI_PHY_STANDARD_80211b;
    const bool g = phy.GetPhyStandard() == WIFI_PHY_STANDARD_80211g;
#endif
    return b || g ? std::optional(b ? WIFI_STANDARD_80211b : WIFI_STANDARD_80211g) : std::nullopt;
}

/// 802.11n and ax, for a PHY that is given a channel of the 5 GHz band.
#if MULTIHOP_NS3_MINOR >= 37
constexpr WifiStandard N_AT_5_GHZ = WIFI_STANDARD_80211n;
constexpr WifiStandard AX_AT_5_GHZ = WIFI_STANDARD_80211ax;
#else
constexpr WifiStandard N_AT_5_GHZ = WIFI_STANDARD_80211n_5GHZ;
constexpr WifiStandard AX_AT_5_GHZ = WIFI_STANDARD_80211ax_5GHZ;
#endif

/// @return the attributes that put a PHY on a channel. Numbers above 14 are of the 5 GHz band, and
///         a width of 0 is the usual one.
inline std::vector<std::pair<std::string, std::string>>
GetChannelAttributes(int number, int width)
{
#if MULTIHOP_NS3_MINOR >= 37
    const auto numbers = std::to_string(number) + ", " + std::to_string(width);
    const auto band = number > 14 ? "BAND_5GHZ" : "BAND_2_4GHZ";
    return {{"ChannelSettings", "{" + numbers + ", " + band + ", 0}"}};
#else
    if (width == 0)
    {
        return {{"ChannelNumber", std::to_string(number)}};
    }
    return {{"ChannelWidth", std::to_string(width)}, {"ChannelNumber", std::to_string(number)}};
#endif
}

/// Moves a PHY to such a channel.
inline void
Tune(WifiPhy& phy, int number, int width)
{
    for (const auto& [name, value] : GetChannelAttributes(number, width))
    {
        phy.SetAttribute(name, StringValue(value));
    }
}

/// Gives a new PHY the standard of `first`, on another channel.
inline void
ConfigureLike(WifiPhy& phy, const WifiPhy& first, int number)
{
    Tune(phy, number, static_cast<int>(first.GetChannelWidth()));
#if MULTIHOP_NS3_MINOR >= 37
    phy.ConfigureStandard(first.GetStandard());
#else
    phy.ConfigureStandardAndBand(first.GetPhyStandard(), first.GetPhyBand());
#endif
}

/// @return the one PHY that WifiPhyHelper::Create() has made
template <typename Created>
Ptr<WifiPhy>
OnlyPhy(const Created& created)
{
#if MULTIHOP_NS3_MINOR >= 37
    return created.front();
#else
    return created;
#endif
}

/// The first argument of the PHY's receive callbacks.
using RxPsdu = Ptr<std::conditional_t<WAF, WifiPsdu, const WifiPsdu>>;

/// @return the More Data bit
inline bool
IsMoreData(const WifiMacHeader& header)
{
#if MULTIHOP_NS3_MINOR >= 37
    return header.IsMoreData();
#else
    Buffer buffer;
    buffer.AddAtStart(header.GetSerializedSize());
    header.Serialize(buffer.Begin());
    return buffer.PeekData()[1] & 0x20;
#endif
}

// The last two arguments of the PHY's receive callback.
#if MULTIHOP_NS3_MINOR >= 44
using RxVector = const WifiTxVector&;
using RxStatus = const std::vector<bool>&;
#else
using RxVector = WifiTxVector;
using RxStatus = std::vector<bool>;
#endif

/// Whether LrWpanPhy locks on to a frame only once its preamble has passed.
constexpr bool WPAN_LOCKS_LATE = MULTIHOP_NS3_MINOR >= 47;

/// How Ipv4RoutingProtocol::RouteInput() takes its callbacks.
template <typename Callback>
using RouteCallback = std::conditional_t<MULTIHOP_NS3_MINOR >= 39, const Callback&, Callback>;

/// An AdhocWifiMac with one way in for packets.
/// @ingroup multihop
class Mac : public AdhocWifiMac
{
#if MULTIHOP_NS3_MINOR < 37
  protected:
    Ptr<ChannelAccessManager> GetChannelAccessManager() const
    {
        return m_channelAccessManager;
    }
#endif

#if MULTIHOP_NS3_MINOR < 43
  public:
    using StockMac::Enqueue;

    void Enqueue(Ptr<Packet> packet, Mac48Address to) final
    {
        WifiMacHeader header(GetQosSupported() ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
        if (GetQosSupported())
        {
            const uint8_t tid = QosUtilsGetTidForPacket(packet);
            header.SetQosTid(tid < 8 ? tid : 0);
        }
        DoEnqueue(Create<WifiMpdu>(packet, header), to);
    }
#endif

  private:
    /// Takes a data frame whose addresses are not filled in yet.
    virtual void DoEnqueue(Ptr<WifiMpdu> mpdu, Mac48Address to) = 0;

#if MULTIHOP_NS3_MINOR >= 43
    void Enqueue(Ptr<WifiMpdu> mpdu, Mac48Address to, Mac48Address) final
    {
        DoEnqueue(mpdu, to);
    }
#endif
};

/// A listener that learns how a reception ended from the PHY's receive callbacks instead.
/// @ingroup multihop
class PhyListener : public WifiPhyListener
{
    /// The primary channel is busy.
    virtual void NotifyCarrier(Time duration) = 0;

#if MULTIHOP_NS3_MINOR >= 37
    void NotifyCcaBusyStart(Time duration, WifiChannelListType part, const std::vector<Time>&) final
    {
        if (part == WIFI_CHANLIST_PRIMARY)
        {
            NotifyCarrier(duration);
        }
    }
#else
    void NotifyMaybeCcaBusyStart(Time duration) final
    {
        NotifyCarrier(duration);
    }
#endif

    void NotifyRxEndOk() final
    {
    }

#if MULTIHOP_NS3_MINOR >= 45
    void NotifyRxEndError(const WifiTxVector&) final
#else
    void NotifyRxEndError() final
#endif
    {
    }
};

/// The form in which WifiPhy registers and unregisters a listener.
inline auto
AsListener(const std::shared_ptr<WifiPhyListener>& listener)
{
#if MULTIHOP_NS3_MINOR >= 41
    return listener;
#else
    return listener.get();
#endif
}

/// Removes a stock queue's expired packets.
template <typename Queue>
void
WipeExpired(Queue& queue)
{
#if MULTIHOP_NS3_MINOR >= 37
    queue.WipeAllExpiredMpdus();
#else
    queue.GetNPackets();
#endif
}

/// Whether the stock MAC would protect a unicast frame with a body of `size` bytes, which lasts for
/// `airtime` when it is sent by `vector`.
inline bool
NeedRts(Ptr<WifiRemoteStationManager> manager,
        const WifiMacHeader& header,
        uint32_t size,
        [[maybe_unused]] const WifiTxVector* vector = nullptr,
        [[maybe_unused]] Time airtime = Time())
{
    const auto mpdu = Create<WifiMpdu>(Create<Packet>(size), header);
#if MULTIHOP_NS3_MINOR >= 42
    WifiTxParameters parameters;
    parameters.m_txVector.SetMode(vector ? vector->GetMode() : manager->GetDefaultMode());
    parameters.m_txDuration = airtime;
    parameters.AddMpdu(mpdu);
    return manager->NeedRts(header, parameters);
#else
    return manager->NeedRts(header, mpdu->GetSize());
#endif
}

/// Sets the stock MAC's retry limits. Since 3.44 it has only one, which takes the short limit.
inline void
SetStockRetryLimits(Ptr<WifiMac> mac, uint32_t shortLimit, [[maybe_unused]] uint32_t longLimit)
{
#if MULTIHOP_NS3_MINOR >= 44
    mac->SetFrameRetryLimit(shortLimit);
#else
    mac->GetWifiRemoteStationManager()->SetMaxSsrc(shortLimit);
    mac->GetWifiRemoteStationManager()->SetMaxSlrc(longLimit);
#endif
}

} // namespace ns3::multihop::compat

#endif
