// SPDX-License-Identifier: GPL-2.0-or-later

#include "line.h"

#include "../../ns3-module/model/multihop-phy-compat.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/ipv4-address-generator.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <sstream>

namespace ns3::multihop::test
{

Case::Case(const std::string& name)
    : TestCase(name)
{
}

void
Case::DoTeardown()
{
    Simulator::Destroy();
    Ipv4AddressGenerator::Reset();
    Config::Reset();
}

std::string
Frame::GetName() const
{
    if (header.IsCts())
    {
        return compat::IsMoreData(header) ? "S_CTS" : "CTS";
    }
    return header.IsRts() ? "RTS" : header.IsAck() ? "ACK" : "DATA";
}

Line::Line(uint32_t count, const MultihopHelper& wifi, const MultihopRadioHelper& radio)
    : Line(count, [&](const NodeContainer& all) { return wifi.Install(radio, all); })
{
}

Line::Line(uint32_t count, std::function<NetDeviceContainer(const NodeContainer&)> install)
    : received(count)
{
    nodes.Create(count);
    devices = install(nodes);
    MultihopHelper::SetPath(devices);
    MultihopHelper::AssignStreams(devices, 0);
    for (uint32_t i = 0; i < count; ++i)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        Move(i, 100.0 * i);
        Count<Ptr<const Packet>>(GetDevice(i)->GetMac(), "MacRx", received[i]);
        for (const auto& phy : GetPhys(devices.Get(i)))
        {
            const auto record = [this, i, own = PeekPointer(phy)](WifiConstPsduMap psdus,
                                                                  WifiTxVector vector,
                                                                  double watts) {
                const Time now = Simulator::Now();
                const Time end =
                    now + WifiPhy::CalculateTxDuration(psdus, vector, own->GetPhyBand());
                frames.push_back({i,
                                  now,
                                  end,
                                  psdus.begin()->second->GetHeader(0),
                                  vector.GetMode(),
                                  own->GetChannelNumber(),
                                  watts});
            };
            phy->TraceConnectWithoutContext(
                "PhyTxPsduBegin",
                Listener<WifiConstPsduMap, WifiTxVector, double>(record));
        }
    }
}

Ptr<WifiNetDevice>
Line::GetDevice(uint32_t node) const
{
    return DynamicCast<WifiNetDevice>(devices.Get(node));
}

Ptr<DcfMac>
Line::GetMac(uint32_t node) const
{
    return DynamicCast<DcfMac>(GetDevice(node)->GetMac());
}

void
Line::Move(uint32_t node, double x, double y) const
{
    nodes.Get(node)->GetObject<MobilityModel>()->SetPosition({x, y, 0});
}

void
Line::Send(Time at, uint32_t from, uint32_t to, uint32_t size, uint8_t priority) const
{
    constexpr uint16_t EXPERIMENTAL_ETHERTYPE = 0x88b5;
    const auto device = devices.Get(from);
    const auto address =
        to < devices.GetN() ? devices.Get(to)->GetAddress() : device->GetBroadcast();
    After(at - Simulator::Now(), [=] {
        const auto packet = Create<Packet>(size);
        if (priority != 0)
        {
            SocketPriorityTag tag;
            tag.SetPriority(priority);
            packet->AddPacketTag(tag);
        }
        device->Send(packet, address, EXPERIMENTAL_ETHERTYPE);
    });
}

void
Line::Forward(std::function<void(Ptr<const Packet>)> inspect) const
{
    for (uint32_t node = 1; node < devices.GetN(); ++node)
    {
        devices.Get(node)->SetReceiveCallback(
            ToCallback<NetDevice::ReceiveCallback>([this, node, inspect](Ptr<NetDevice> device,
                                                                         Ptr<const Packet> packet,
                                                                         uint16_t type,
                                                                         const Address&) {
                inspect(packet);
                return node + 1 == devices.GetN() ||
                       device->Send(packet->Copy(), devices.Get(node + 1)->GetAddress(), type);
            }));
    }
}

std::vector<Frame>
Line::GetFrames(uint32_t from, const std::string& name) const
{
    std::vector<Frame> found;
    std::copy_if(frames.begin(), frames.end(), std::back_inserter(found), [&](const Frame& frame) {
        return frame.from == from && frame.GetName() == name;
    });
    return found;
}

MultihopHelper
Wifi(const std::string& mac, bool rts)
{
    MultihopHelper wifi;
    wifi.SetMac(mac);
    wifi.SetRates("DsssRate11Mbps", "DsssRate2Mbps");
    wifi.SetRtsCts(rts);
    return wifi;
}

std::unique_ptr<Line>
StockLine(const std::string& mac, WifiStandard standard, const std::string& mode, bool firstIsStock)
{
    WifiHelper wifi;
    wifi.SetStandard(standard);
    if (mode.rfind("ns3::", 0) == 0)
    {
        wifi.SetRemoteStationManager(mode);
    }
    else
    {
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue(mode));
    }
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper stock;
    stock.SetType(STOCK, "BE_MaxAmpduSize", UintegerValue(0));
    WifiMacHelper ours;
    if (mac != STOCK)
    {
        ours.SetType(mac, "SplitRetries", BooleanValue(MULTIHOP_NS3_MINOR < 44));
    }
    auto line = std::make_unique<Line>(3, [&](const NodeContainer& nodes) {
        NetDeviceContainer devices;
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            const bool isStock = mac == STOCK || (i == 0 && firstIsStock);
            devices.Add(wifi.Install(phy, isStock ? stock : ours, nodes.Get(i)));
        }
        return devices;
    });
    for (uint32_t i = 0; i < line->nodes.GetN(); ++i)
    {
        compat::AllowCck(*line->GetDevice(i)->GetPhy());
    }
    line->Move(1, 30);
    line->Move(2, 1000);
    return line;
}

std::string
Describe(const std::vector<Frame>& frames)
{
    std::ostringstream text;
    for (const auto& frame : frames)
    {
        text << frame.from << ' ' << frame.GetName() << ' ' << frame.mode << ' ' << frame.watts
             << " W " << frame.start.GetNanoSeconds() << '-' << frame.end.GetNanoSeconds()
             << " duration " << frame.header.GetDuration().GetMicroSeconds();
        if (frame.header.IsData())
        {
            text << " number " << frame.header.GetSequenceNumber() << " retry "
                 << frame.header.IsRetry();
        }
        text << '\n';
    }
    return text.str();
}

void
RunFor(Time time)
{
    Simulator::Stop(time);
    Simulator::Run();
}

} // namespace ns3::multihop::test
