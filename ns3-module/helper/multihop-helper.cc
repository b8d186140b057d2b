// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-helper.h"

#include "../model/multihop-phy-compat.h"
#include "multihop-standards.h"

#include "ns3/boolean.h"
#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/ht-configuration.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/qos-txop.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-phy.h"

namespace ns3
{

namespace
{

bool
HasConstantRate(Ptr<WifiNetDevice> device)
{
    return DynamicCast<ConstantRateWifiManager>(device->GetRemoteStationManager()) != nullptr;
}

/// The stock MAC makes every mandatory rate a basic one whenever it meets a station that is new to
/// it, which would undo SetAckRate(). So this introduces them all beforehand.
void
KeepBasicRates(Ptr<WifiNetDevice> device, const NetDeviceContainer& peers)
{
    const auto manager = device->GetRemoteStationManager();
    // A constant rate needs no record of what a peer supports.
    const auto modes =
        HasConstantRate(device) ? std::list<WifiMode>() : device->GetPhy()->GetModeList();
    for (uint32_t i = 0; i < peers.GetN(); ++i)
    {
        if (peers.Get(i) != device)
        {
            const auto address = Mac48Address::ConvertFrom(peers.Get(i)->GetAddress());
            for (const auto& mode : modes)
            {
                manager->AddSupportedMode(address, mode);
            }
            manager->RecordDisassociated(address);
        }
    }
}

/// Adds a PHY for each channel after the first, if the MAC has more.
template <typename PhyMaker>
void
AddChannels(Ptr<WifiNetDevice> device, const PhyMaker& makePhy)
{
    const auto mac = DynamicCast<multihop::DcfMac>(device->GetMac());
    UintegerValue channels(1);
    if (!mac || !mac->GetAttributeFailSafe("Channels", channels) || channels.Get() == 1)
    {
        return;
    }
    const auto first = device->GetPhy();
    NS_ABORT_MSG_IF(multihop::compat::WAF && !DynamicCast<YansWifiPhy>(first),
                    "On ns-3.35, several channels need the Yans PHY");

    uint8_t index = 0;
    for (const int number : multihop::GetFurtherChannels(*first, channels.Get() - 1))
    {
        const Ptr<WifiPhy> phy = makePhy(device, ++index);
        multihop::compat::ConfigureLike(*phy, *first, number);
        mac->AddPhy(phy);
    }
}

} // namespace

MultihopHelper::MultihopHelper(WifiStandard standard)
    : m_standard(standard),
      m_cwMin(standard == WIFI_STANDARD_80211b ? 31 : 15)
{
    SetMac("ns3::multihop::DcfMac");
    SetRateControl("ns3::ConstantRateWifiManager");
}

void
MultihopHelper::SetMacAttribute(const std::string& name, const AttributeValue& value)
{
    m_mac.m_mac.Set(name, value);
}

void
MultihopHelper::SetRates(const std::string& dataMode, const std::string& controlMode)
{
    m_modes = {dataMode, controlMode};
}

void
MultihopHelper::SetAggregation(bool enable)
{
    m_aggregation = enable;
}

void
MultihopHelper::SetAckRate(const std::string& mode)
{
    m_ackMode = mode;
}

void
MultihopHelper::SetBroadcastRate(const std::string& mode)
{
    m_broadcastMode = mode;
}

void
MultihopHelper::SetRtsCts(bool enable)
{
    m_rts = enable;
}

void
MultihopHelper::SetQueue(uint32_t packets, std::optional<Time> lifetime)
{
    m_queueSize = packets;
    m_queueLifetime = lifetime;
}

void
MultihopHelper::SetSlot(Time slot)
{
    m_slot = slot;
}

void
MultihopHelper::SetContentionWindow(uint32_t min, uint32_t max)
{
    m_cwMin = min;
    m_cwMax = max;
}

void
MultihopHelper::SetRetryLimits(uint32_t shortLimit, uint32_t longLimit)
{
    m_retryLimits = {shortLimit, longLimit};
}

NetDeviceContainer
MultihopHelper::Install(const MultihopRadioHelper& radio, const NodeContainer& nodes) const
{
    const auto makePhy = [&](auto device, uint8_t index) { return radio.CreatePhy(device, index); };
    const auto devices = Install(radio.GetPhyHelper(), makePhy, nodes);
    radio.Complete(devices);
    return devices;
}

NetDeviceContainer
MultihopHelper::Install(const WifiPhyHelper& phy, const NodeContainer& nodes) const
{
    const auto makePhy = [&](auto device, uint8_t) {
        return multihop::compat::OnlyPhy(phy.Create(device->GetNode(), device));
    };
    return Install(phy, makePhy, nodes);
}

NetDeviceContainer
MultihopHelper::Install(const WifiPhyHelper& phy,
                        const PhyMaker& makePhy,
                        const NodeContainer& nodes) const
{
    WifiHelper wifi = m_wifi;
    // SpectrumWifiPhy fails an assert on 802.11b's 22 MHz channel in ns-3.44. An 802.11g PHY has
    // the same DSSS modes, and with the slot and window of 802.11b it acts the same.
    const bool spectrum = dynamic_cast<const SpectrumWifiPhyHelper*>(&phy);
    const bool imitatesB = spectrum && m_standard == WIFI_STANDARD_80211b;
    NS_ABORT_MSG_IF(spectrum && m_standard == WIFI_STANDARD_80211p &&
                        !multihop::SPECTRUM_PHY_HAS_80211P,
                    "Before ns-3.43, 802.11p needs the Yans PHY");
    wifi.SetStandard(imitatesB ? WIFI_STANDARD_80211g : m_standard);
    const auto devices = wifi.Install(phy, m_mac, nodes);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        NS_ABORT_MSG_IF(imitatesB && !HasConstantRate(device),
                        "SetRateControl() needs the Yans PHY on 802.11b, since the spectrum PHY "
                        "has the rates of 802.11g too");
        Configure(device);
        AddChannels(device, makePhy);
        if (m_ackMode && !DynamicCast<multihop::DcfMac>(device->GetMac()))
        {
            KeepBasicRates(device, devices);
        }
    }
    return devices;
}

void
MultihopHelper::Configure(Ptr<WifiNetDevice> device) const
{
    const auto phy = device->GetPhy();
    const Time usualSlot = m_standard == WIFI_STANDARD_80211b          ? MicroSeconds(20)
                           : phy->GetPhyBand() == WIFI_PHY_BAND_2_4GHZ ? MicroSeconds(9)
                                                                       : phy->GetSlot();
    multihop::compat::AllowCck(*phy);
    phy->SetSlot(m_slot.value_or(usualSlot));
    phy->SetPifs(phy->GetSifs() + phy->GetSlot());
    ConfigureRates(device);

    const auto mac = device->GetMac();
    NS_ABORT_MSG_IF(m_aggregation && DynamicCast<multihop::DcfMac>(mac),
                    "SetAggregation(true) needs ns3::AdhocWifiMac. "
                        << mac->GetInstanceTypeId() << " sends one packet in each frame");
    NS_ABORT_MSG_IF(m_aggregation && !device->GetHtConfiguration(),
                    "SetAggregation(true) needs 802.11n, ac or ax");
    ConfigureAccess(mac);
    if (m_retryLimits && DynamicCast<multihop::DcfMac>(mac))
    {
        mac->SetAttribute("ShortRetryLimit", UintegerValue(m_retryLimits->first));
        mac->SetAttribute("LongRetryLimit", UintegerValue(m_retryLimits->second));
    }
    else if (m_retryLimits)
    {
        multihop::compat::SetStockRetryLimits(mac, m_retryLimits->first, m_retryLimits->second);
        // Since 3.44, a packet under Block Ack would otherwise be repeated for its whole lifetime.
        device->GetRemoteStationManager()->SetAttributeFailSafe("IncrementRetryCountUnderBa",
                                                                BooleanValue(true));
    }
}

void
MultihopHelper::ConfigureRates(Ptr<WifiNetDevice> device) const
{
    const auto manager = device->GetRemoteStationManager();
    const bool b = m_standard == WIFI_STANDARD_80211b;
    const auto slowest = b ? "DsssRate1Mbps" : multihop::GetSlowestOfdmMode(*device->GetPhy());
    const auto fastest = b ? "DsssRate11Mbps" : multihop::GetFastestMode(*device);
    if (HasConstantRate(device))
    {
        manager->SetAttribute("DataMode", StringValue(m_modes ? m_modes->first : fastest));
        manager->SetAttribute("ControlMode", StringValue(m_modes ? m_modes->second : slowest));
    }
    else
    {
        NS_ABORT_MSG_IF(m_modes, "Call either SetRates() or SetRateControl(), not both");
    }
    manager->SetAttribute("NonUnicastMode", StringValue(m_broadcastMode.value_or(slowest)));
    manager->SetAttribute("RtsCtsThreshold", UintegerValue(m_rts ? 0 : 65535));
    if (m_ackMode)
    {
        NS_ABORT_MSG_IF(device->GetHtConfiguration(), "SetAckRate() needs 802.11a, b, g or p");
        manager->AddBasicMode(WifiMode(*m_ackMode));
    }
}

void
MultihopHelper::ConfigureAccess(Ptr<WifiMac> mac) const
{
    for (const auto& queue : multihop::GetMacQueues(mac))
    {
        queue->SetMaxSize(QueueSize(PACKETS, m_queueSize));
        queue->SetMaxDelay(m_queueLifetime.value_or(Years(100)));
    }
    const auto stock = multihop::compat::AsStock(mac);
    if (!stock->GetQosSupported())
    {
        stock->GetTxop()->SetMinCw(m_cwMin);
        stock->GetTxop()->SetMaxCw(m_cwMax);
        return;
    }
    const auto configure = [&](AcIndex category, std::string name, uint32_t min, uint32_t max) {
        const auto txop = stock->GetQosTxop(category);
        txop->SetMinCw(min);
        txop->SetMaxCw(max);
        if (!m_aggregation)
        {
            txop->SetTxopLimit(Time());
            mac->SetAttribute(name + "_MaxAmpduSize", UintegerValue(0));
            mac->SetAttribute(name + "_MaxAmsduSize", UintegerValue(0));
        }
    };
    const auto part = [this](uint32_t share) { return std::max((m_cwMin + 1) / share, 1U) - 1; };
    configure(AC_BK, "BK", m_cwMin, m_cwMax);
    configure(AC_BE, "BE", m_cwMin, m_cwMax);
    configure(AC_VI, "VI", part(2), part(1));
    configure(AC_VO, "VO", part(4), part(2));
}

void
MultihopHelper::SetDataRate(Ptr<NetDevice> device, const std::string& mode)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    NS_ABORT_MSG_UNLESS(wifi, "Only a WifiNetDevice has a data rate");
    NS_ABORT_MSG_UNLESS(HasConstantRate(wifi), "SetDataRate() needs ns3::ConstantRateWifiManager");
    if (const auto mac = DynamicCast<multihop::DcfMac>(wifi->GetMac()))
    {
        return mac->SetDataMode(WifiMode(mode));
    }
    wifi->GetRemoteStationManager()->SetAttribute("DataMode", StringValue(mode));
}

void
MultihopHelper::SetPath(const NetDeviceContainer& path)
{
    NS_ABORT_MSG_IF(path.GetN() < 2, "A path needs at least two devices");
    const uint32_t hops = path.GetN() - 1;
    const auto address = [&](uint32_t i) {
        return i <= hops ? Mac48Address::ConvertFrom(path.Get(i)->GetAddress()) : Mac48Address();
    };
    for (uint32_t i = 0; i <= hops; ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(path.Get(i));
        NS_ABORT_MSG_UNLESS(device, "Every device on a path must be a WifiNetDevice");
        if (const auto mac = DynamicCast<multihop::DcfMac>(device->GetMac()))
        {
            mac->SetPathPosition(
                {i, hops, i > 0 ? address(i - 1) : Mac48Address(), address(i + 1)});
        }
    }
}

int64_t
MultihopHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = WifiHelper().AssignStreams(devices, stream);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const bool wifi = DynamicCast<WifiNetDevice>(devices.Get(i)) != nullptr;
        const auto phys = wifi ? multihop::GetPhys(devices.Get(i)) : std::vector<Ptr<WifiPhy>>();
        for (size_t index = 1; index < phys.size(); ++index)
        {
            used += phys[index]->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace ns3
