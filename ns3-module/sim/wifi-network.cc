// SPDX-License-Identifier: GPL-2.0-or-later

#include "wifi-network.h"

#include "loss.h"
#include "nodes.h"
#include "streams.h"

#include "ns3/multihop-dcf-mac.h"
#include "ns3/multihop-helper.h"
#include "ns3/multihop-hop-loss.h"
#include "ns3/multihop-standards.h"
#include "ns3/random-variable-stream.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multihop::sim
{

namespace
{

MultihopRadioHelper
MakeRadio(const Plan& plan, const Plan& channel, const NodeContainer& nodes)
{
    using Helper = MultihopRadioHelper;
    const auto phy = plan.Choose<Helper::Phy>("phy",
                                              {{"yans", Helper::Phy::YANS},
                                               {"spectrum", Helper::Phy::SPECTRUM},
                                               {"fast", Helper::Phy::FAST}});
    if (channel.Has("range"))
    {
        return Helper(Helper::Range{channel.Get<double>("range"),
                                    channel.Get<double>("sense_range"),
                                    channel.Get<bool>("capture")},
                      phy);
    }
    if (channel.Has("links"))
    {
        Helper::Links links(MakeLinkTable(channel, nodes));
        links.capture = channel.Get<bool>("capture");
        return Helper(links, phy);
    }
    return Helper(Helper::Physical{MakeLoss(channel),
                                   channel.Get<double>("tx_power"),
                                   channel.Get<double>("rx_threshold"),
                                   channel.Get<double>("sense_threshold"),
                                   channel.Get<double>("noise_figure")},
                  phy);
}

MultihopHelper
MakeHelper(const Plan& wifi)
{
    const Plan radio = wifi["radio"];
    const Plan mac = wifi["mac"];
    MultihopHelper helper(wifi.Choose<WifiStandard>("standard",
                                                    {{"802.11b", WIFI_STANDARD_80211b},
                                                     {"802.11g", WIFI_STANDARD_80211g},
                                                     {"802.11a", WIFI_STANDARD_80211a},
                                                     {"802.11p", WIFI_STANDARD_80211p},
                                                     {"802.11n", compat::N_AT_5_GHZ},
                                                     {"802.11ac", WIFI_STANDARD_80211ac},
                                                     {"802.11ax", compat::AX_AT_5_GHZ}}));
    helper.SetMac(mac.Get<std::string>("type"));
    if (radio.Has("manager"))
    {
        helper.SetRateControl(radio.Get<std::string>("manager"));
    }
    else
    {
        helper.SetRates(radio.Get<std::string>("data_mode"),
                        radio.Get<std::string>("control_mode"));
    }
    helper.SetAggregation(mac.Get<bool>("aggregation"));
    helper.SetBroadcastRate(radio.Get<std::string>("broadcast_mode"));
    if (radio.Has("ack_mode"))
    {
        helper.SetAckRate(radio.Get<std::string>("ack_mode"));
    }
    helper.SetSlot(radio.GetTime("slot"));
    helper.SetRtsCts(mac.Get<bool>("rts"));
    std::optional<Time> lifetime;
    if (mac.Has("queue_lifetime"))
    {
        lifetime = mac.GetTime("queue_lifetime");
    }
    helper.SetQueue(mac.Get<uint32_t>("queue"), lifetime);
    helper.SetContentionWindow(mac.Get<uint32_t>("cw_min"), mac.Get<uint32_t>("cw_max"));
    helper.SetRetryLimits(mac.Get<uint32_t>("short_retry_limit"),
                          mac.Get<uint32_t>("long_retry_limit"));
    return helper;
}

void
DealRates(const Plan& dealt, const NetDeviceContainer& devices)
{
    uint32_t node = 0;
    for (const auto& modes : dealt.GetItems())
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(node++));
        MultihopHelper::SetDataRate(device, modes.Get<std::string>("data"));
        device->GetRemoteStationManager()->SetAttribute(
            "NonUnicastMode",
            StringValue(modes.Get<std::string>("broadcast")));
    }
}

/// Makes sure that the settings which the command checked are those that the MACs have found.
void
Compare(const Plan& checked, const NetDeviceContainer& devices)
{
    for (const auto& station : checked.GetItems())
    {
        const auto node = station.Get<uint32_t>("node");
        const auto mac = DynamicCast<WifiNetDevice>(devices.Get(node))->GetMac();
        auto found = DynamicCast<DcfMac>(mac)->SummarizeConfig();
        for (const auto& [name, value] :
             station.Get<std::map<std::string, std::string>>("settings"))
        {
            if (found[name] != value)
            {
                throw std::runtime_error("node " + std::to_string(node) + " would run with " +
                                         name + " " + found[name] + ", but " + value +
                                         " was checked");
            }
        }
    }
}

} // namespace

NetDeviceContainer
BuildWifi(const Plan& plan, const NodeContainer& nodes, const std::string& pcapFolder)
{
    const Plan wifi = plan["wifi"];
    auto radio = MakeRadio(plan, wifi["channel"], nodes);
    radio.SetPacketErrorRate(wifi["radio"].Get<double>("packet_error_rate"));
    if (wifi["radio"].Has("channel"))
    {
        const Plan channel = wifi["radio"]["channel"];
        radio.SetChannel(channel.Get<uint32_t>("number"), channel.Get<uint32_t>("width"));
    }
    const auto devices = MakeHelper(wifi).Install(radio, nodes);
    MultihopHelper::AssignStreams(devices, ProtocolStream(plan, MAC_STREAMS));
    MultihopRadioHelper::AssignStreams(devices, ERROR_STREAMS);
    if (plan.Get<bool>("prune"))
    {
        radio.Prune(devices);
    }
    const auto hopLoss = wifi["radio"].Get<double>("hop_loss");
    for (uint32_t i = 0; hopLoss > 0 && i < devices.GetN(); ++i)
    {
        HopLoss::Install(devices.Get(i), hopLoss)->AssignStreams(HOP_LOSS_STREAMS + i);
    }
    DealRates(wifi["radio"]["dealt_modes"], devices);
    ScheduleSwitches(plan["switches"], devices);
    if (const auto path = wifi["mac"].Get<std::vector<uint32_t>>("path"); !path.empty())
    {
        MultihopHelper::SetPath(Pick(devices, path));
    }
    Compare(wifi["mac"]["checked"], devices);
    for (uint32_t i = 0; !pcapFolder.empty() && i < devices.GetN(); ++i)
    {
        radio.EnablePcap(pcapFolder + "/node-" + std::to_string(i), devices.Get(i));
    }
    return devices;
}

std::function<void()>
DrawRates(const Plan& plan, const NetDeviceContainer& devices)
{
    const Plan radio = plan["wifi"]["radio"];
    const auto modes = radio.Get<std::vector<std::string>>("drawn_modes");
    if (modes.empty())
    {
        return {};
    }
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(RATE_STREAM);
    const auto draw = [random, devices, modes] {
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            MultihopHelper::SetDataRate(devices.Get(i),
                                        modes[random->GetInteger(0, modes.size() - 1)]);
        }
    };
    draw();
    if (!radio.Has("redraw_every"))
    {
        return {};
    }
    return [draw, period = radio.Get<uint64_t>("redraw_every"), delivered = uint64_t{0}]() mutable {
        if (++delivered % period == 0)
        {
            draw();
        }
    };
}

} // namespace ns3::multihop::sim
