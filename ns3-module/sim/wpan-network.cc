// SPDX-License-Identifier: GPL-2.0-or-later

#include "wpan-network.h"

#include "loss.h"
#include "nodes.h"
#include "streams.h"

#include "ns3/multihop-config.h"

#if MULTIHOP_HAS_WPAN
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/multihop-htc-helper.h"
#include "ns3/multihop-wpan-forwarder.h"
#endif

namespace ns3::multihop::sim
{

#if MULTIHOP_HAS_WPAN

namespace
{

/// The PHY's default.
constexpr uint8_t CHANNEL = 11;

class WpanConsumer : public Consumer
{
  public:
    WpanConsumer(const Plan& energy, Ptr<NetDevice> device)
        : m_radio(WpanRadio::Of(device)),
          m_tx(energy.Get<double>("tx_current")),
          m_rx(energy.Get<double>("rx_current")),
          m_idle(energy.Get<double>("idle_current")),
          m_sleep(energy.Get<double>("sleep_current")),
          m_voltage(energy.Get<double>("voltage"))
    {
    }

    double GetJoules() const override
    {
        const auto [sending, receiving, listening, asleep] = m_radio->GetTimes();
        return m_voltage * (m_tx * sending.GetSeconds() + m_rx * receiving.GetSeconds() +
                            m_idle * listening.GetSeconds() + m_sleep * asleep.GetSeconds());
    }

    double GetMostWatts() const override
    {
        return m_voltage * std::max({m_tx, m_rx, m_idle, m_sleep});
    }

    bool IsOff() const override
    {
        return !m_radio->IsOn();
    }

  private:
    Ptr<WpanRadio> m_radio;
    double m_tx;
    double m_rx;
    double m_idle;
    double m_sleep;
    double m_voltage;
};

/// Enters what one radio does into a timeline.
struct Lane
{
    void OnSend(Ptr<const Packet> packet, Time start, Time end)
    {
        LrWpanMacHeader header;
        packet->PeekHeader(header);
        Timeline::Frame frame{{node, start, end}, std::nullopt, "BEACON", CHANNEL, false};
        if (header.IsAcknowledgment())
        {
            frame.kind = "ACK";
            frame.to = lastSender;
        }
        else if (!header.IsBeacon())
        {
            frame.kind = header.IsData() ? "DATA" : "COMMAND";
            frame.to = GetAddressee(header);
        }
        frame.lost = frame.to.has_value();
        timeline.Add(frame);
    }

    void OnReceive(Ptr<const Packet> packet, uint32_t from)
    {
        LrWpanMacHeader header;
        packet->PeekHeader(header);
        if (header.IsAckReq() && GetAddressee(header) == node)
        {
            lastSender = from;
        }
        timeline.NoteArrival(from, node);
    }

    static std::optional<uint32_t> GetAddressee(const LrWpanMacHeader& header)
    {
        uint8_t bytes[2];
        header.GetShortDstAddr().CopyTo(bytes);
        return header.GetShortDstAddr().IsBroadcast()
                   ? std::nullopt
                   : std::optional<uint32_t>(bytes[0] << 8 | bytes[1]);
    }

    Timeline& timeline;
    uint32_t node;
    std::optional<uint32_t> lastSender{}; ///< Of a frame that it is to acknowledge.
};

} // namespace

NetDeviceContainer
BuildWpan(const Plan& plan, const NodeContainer& nodes, const std::string& pcapFolder)
{
    using Rings = MultihopHtcHelper::Rings;
    const Plan wpan = plan["wpan"];
    const bool hasLinks = wpan.Has("links");
    const bool byDistance = !hasLinks && wpan.Get<bool>("rings_by_distance");
    MultihopHtcHelper helper(hasLinks ? 1 : wpan.Get<double>("range"),
                             byDistance ? Rings::BY_DISTANCE : Rings::BY_HOPS);
    if (hasLinks)
    {
        helper.SetLinks(MakeLinkTable(wpan, nodes));
    }
    wpan.Has("mac") ? helper.SetMac(wpan.Get<std::string>("mac"))
                    : helper.SetStockMac(wpan.Get<uint32_t>("stock_queue"));
    helper.SetPacketErrorRate(wpan.Get<double>("packet_error_rate"));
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
    ScheduleSwitches(plan["switches"], devices);

    for (uint32_t i = 0; !pcapFolder.empty() && i < devices.GetN(); ++i)
    {
        MultihopHtcHelper::EnablePcap(pcapFolder + "/node-" + std::to_string(i) + ".pcap",
                                      devices.Get(i));
    }
    return devices;
}

std::function<bool(Ptr<Packet>)>
MakeInwardSender(const Plan& plan, Ptr<NetDevice> device)
{
    McpsDataRequestParams params;
    params.m_dstAddr = ToShortAddress(0);
    params.m_txOptions = plan["wpan"].Get<bool>("asks_for_acks") ? TX_OPTION_ACK : TX_OPTION_NONE;
    const auto mac = WpanMac::Of(device);
    const auto forwarder = mac ? nullptr : device->GetObject<WpanForwarder>();
    return [params, mac, forwarder](Ptr<Packet> packet) {
        mac ? mac->McpsDataRequest(params, packet) : forwarder->Send(packet);
        return true;
    };
}

std::unique_ptr<Consumer>
MakeWpanConsumer(const Plan& energy, Ptr<NetDevice> device)
{
    return std::make_unique<WpanConsumer>(energy, device);
}

void
WatchWpan(const NetDeviceContainer& devices, Timeline& timeline)
{
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        const auto radio = WpanRadio::Of(devices.Get(node));
        const auto lane = std::make_shared<Lane>(Lane{timeline, node});
        radio->TraceConnectWithoutContext(
            "Send",
            Listener<Ptr<const Packet>, Time, Time>([lane](auto... all) { lane->OnSend(all...); }));
        radio->TraceConnectWithoutContext("Receive",
                                          Listener<Ptr<const Packet>, uint32_t>(
                                              [lane](auto... all) { lane->OnReceive(all...); }));
        timeline.NoteSleep(node, true);
        radio->TraceConnectWithoutContext("Listen", Listener<bool>([&timeline, node](bool on) {
                                              timeline.NoteSleep(node, !on);
                                          }));
    }
}

#else

NetDeviceContainer
BuildWpan(const Plan&, const NodeContainer&, const std::string&)
{
    throw std::runtime_error("802.15.4 needs ns-3's lr-wpan module, which this build lacks");
}

std::function<bool(Ptr<Packet>)>
MakeInwardSender(const Plan&, Ptr<NetDevice>)
{
    return {};
}

std::unique_ptr<Consumer>
MakeWpanConsumer(const Plan&, Ptr<NetDevice>)
{
    return {};
}

void
WatchWpan(const NetDeviceContainer&, Timeline&)
{
}

#endif

} // namespace ns3::multihop::sim
