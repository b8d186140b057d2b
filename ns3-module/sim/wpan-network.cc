// SPDX-License-Identifier: GPL-2.0-or-later

#include "wpan-network.h"

#include "loss.h"
#include "streams.h"

#include "ns3/multihop-config.h"

#if MULTIHOP_HAS_WPAN
#include "ns3/multihop-htc-helper.h"
#endif

namespace ns3::multihop::sim
{

#if MULTIHOP_HAS_WPAN

NetDeviceContainer
BuildWpan(const Plan& plan, const NodeContainer& nodes, const std::string& pcapFolder)
{
    using Rings = MultihopHtcHelper::Rings;
    const Plan wpan = plan["wpan"];
    MultihopHtcHelper helper(wpan.Get<double>("range"),
                             wpan.Get<bool>("rings_by_distance") ? Rings::BY_DISTANCE
                                                                 : Rings::BY_HOPS);
    helper.SetMac(wpan.Get<std::string>("mac"));
    helper.SetFast(plan.Get<std::string>("phy") == "fast");
    helper.SetPrune(plan.Get<bool>("prune"));
    if (wpan.Has("loss"))
    {
        helper.SetLoss(MakeLoss(wpan), wpan.Get<double>("tx_power"));
    }
    else
    {
        helper.SetCapture(wpan.Get<bool>("capture"));
    }
    const auto devices = helper.Install(nodes);
    MultihopHtcHelper::AssignStreams(devices, ProtocolStream(plan, MAC_STREAMS));

    for (uint32_t i = 0; !pcapFolder.empty() && i < devices.GetN(); ++i)
    {
        MultihopHtcHelper::EnablePcap(pcapFolder + "/node-" + std::to_string(i) + ".pcap",
                                      devices.Get(i));
    }
    return devices;
}

void
SendInward(Ptr<NetDevice> device, Ptr<Packet> packet)
{
    McpsDataRequestParams params;
    params.m_dstAddr = ToShortAddress(0);
    WpanMac::Of(device)->McpsDataRequest(params, packet);
}

#else

NetDeviceContainer
BuildWpan(const Plan&, const NodeContainer&, const std::string&)
{
    throw std::runtime_error("802.15.4 needs ns-3's lr-wpan module, which this build lacks");
}

void
SendInward(Ptr<NetDevice>, Ptr<Packet>)
{
}

#endif

} // namespace ns3::multihop::sim
