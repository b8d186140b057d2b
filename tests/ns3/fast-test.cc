// SPDX-License-Identifier: GPL-2.0-or-later

// The fast radio beside ns-3's PHY, and pruning among moving nodes.

#include "line.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/multihop-air-monitor.h"
#include "ns3/multihop-fast-channel.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::multihop::test
{

namespace
{

using Phy = MultihopRadioHelper::Phy;

/// Records each frame's sender, times and fate.
class Record
{
  public:
    explicit Record(const NetDeviceContainer& devices)
        : m_monitor(devices, Time())
    {
        m_monitor.SetObserver([this](const AirFrame& frame) {
            m_frames[{frame.start.GetNanoSeconds(), frame.sender}] = {frame.end, frame.lost};
        });
    }

    /// Ends the simulation.
    auto Close()
    {
        m_monitor.Close();
        Simulator::Destroy();
        return m_frames;
    }

  private:
    AirMonitor m_monitor;
    std::map<std::pair<int64_t, uint32_t>, std::pair<Time, bool>> m_frames;
};

class SameFrames : public Case
{
  public:
    SameFrames()
        : Case("where no frame's fate is left to chance, every frame is as on ns-3's PHY")
    {
    }

  private:
    static auto Play(Phy phy, const std::string& mac, double spacing)
    {
        const MultihopRadioHelper radio(
            MultihopRadioHelper::Range{1.5 * spacing, 2.5 * spacing, false},
            phy);
        auto wifi = Wifi(mac, true);
        wifi.SetSlot(MicroSeconds(40));
        Line line(4, wifi, radio);
        Record record(line.devices);
        for (uint32_t i = 0; i < 4; ++i)
        {
            line.Move(i, spacing * i);
        }
        for (int i = 0; i < 30; ++i)
        {
            line.Send(MilliSeconds(10), 0, 1);
            line.Send(MilliSeconds(10), 3, 2);
        }
        RunFor(Seconds(2));
        return record.Close();
    }

    void DoRun() override
    {
        for (const auto& mac : {DCF, SMHP})
        {
            // At the longer spacing a frame ends at its receivers several microseconds apart.
            for (const double spacing : {100, 1500})
            {
                const auto fast = Play(Phy::FAST, mac, spacing);
                const auto stock = Play(Phy::YANS, mac, spacing);
                NS_TEST_EXPECT_MSG_GT(stock.size(), 200, mac);
                NS_TEST_EXPECT_MSG_EQ((fast == stock), true, mac << " at " << spacing << " m");
            }
        }
    }
};

class ErrorRates : public Case
{
  public:
    ErrorRates()
        : Case("in a stock script, a weak link loses what it does on ns-3's PHY")
    {
    }

  private:
    static constexpr uint32_t FRAMES = 5000;

    static double Play(Ptr<YansWifiChannel> channel,
                       WifiStandard standard,
                       const std::string& mode,
                       double rss,
                       uint32_t size)
    {
        channel->SetPropagationLossModel(
            CreateObjectWithAttributes<FixedRssLossModel>("Rss", DoubleValue(rss)));
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        YansWifiPhyHelper phy;
        phy.SetChannel(channel);
        phy.DisablePreambleDetectionModel();
        WifiHelper wifi;
        wifi.SetStandard(standard);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue(mode),
                                     "NonUnicastMode",
                                     StringValue(mode));
        WifiMacHelper mac;
        mac.SetType(DCF);
        Line line(2, [&](const NodeContainer& nodes) { return wifi.Install(phy, mac, nodes); });
        for (uint32_t i = 0; i < FRAMES; ++i)
        {
            line.Send(MilliSeconds(10 * i), 0, 2, size);
        }
        RunFor(MilliSeconds(10 * FRAMES));
        Simulator::Destroy();
        return double(line.received[1]) / FRAMES;
    }

    void DoRun() override
    {
        const std::tuple<WifiStandard, std::string, double, uint32_t> links[]{
            {WIFI_STANDARD_80211b, "DsssRate2Mbps", -93.0, 500},
            {WIFI_STANDARD_80211b, "DsssRate11Mbps", -88.0, 1000},
            {WIFI_STANDARD_80211a, "OfdmRate6Mbps", -94.3, 100},
            {WIFI_STANDARD_80211a, "OfdmRate24Mbps", -85.1, 1400}};
        for (const auto& [standard, mode, rss, size] : links)
        {
            const double fast = Play(CreateObject<FastChannel>(), standard, mode, rss, size);
            const double stock = Play(CreateObject<YansWifiChannel>(), standard, mode, rss, size);
            NS_TEST_EXPECT_MSG_EQ_TOL(stock, 0.5, 0.4, mode << " is not at the edge");
            // Three standard errors of the difference.
            NS_TEST_EXPECT_MSG_EQ_TOL(fast, stock, 3 * std::sqrt(0.5 / FRAMES), mode);
        }
    }
};

class Interruptions : public Case
{
  public:
    Interruptions()
        : Case("a radio that sleeps, is off, is retuned or is moved away hears nothing meanwhile")
    {
    }

  private:
    void DoRun() override
    {
        Line line(2, Wifi(DCF), MultihopRadioHelper(MultihopRadioHelper::Range{150}, Phy::FAST));
        const auto phy = line.GetDevice(1)->GetPhy();
        const std::pair<std::function<void()>, std::function<void()>> changes[]{
            {[&] { phy->SetSleepMode(); }, [&] { phy->ResumeFromSleep(); }},
            {[&] { phy->SetOffMode(); }, [&] { phy->ResumeFromOff(); }},
            {[&] { compat::Tune(*phy, 6, 22); }, [&] { compat::Tune(*phy, 1, 22); }},
            {[&] { line.Move(1, 151); }, [&] { line.Move(1, 149); }}};
        const auto broadcast = [&] {
            const uint32_t before = line.received[1];
            line.Send(Simulator::Now() + MilliSeconds(10), 0, 2);
            RunFor(MilliSeconds(100));
            return line.received[1] - before;
        };
        broadcast();
        for (const auto& [leave, comeBack] : changes)
        {
            leave();
            const uint32_t away = broadcast();
            comeBack();
            const uint32_t back = broadcast();
            NS_TEST_EXPECT_MSG_EQ(away, 0, "change " << &leave - &changes[0].first);
            NS_TEST_EXPECT_MSG_EQ(back, 1, "change " << &leave - &changes[0].first);
        }
    }
};

class Moving : public Case
{
  public:
    Moving()
        : Case("among moving nodes, pruning and the fast radio reach just those that ns-3 does")
    {
    }

  private:
    /// @return how many broadcasts each node has received, and the number of events
    static std::pair<std::vector<uint32_t>, uint64_t> Play(Phy phy, bool prune)
    {
        NodeContainer nodes(40);
        const auto side = StringValue("ns3::UniformRandomVariable[Max=900]");
        const auto places =
            CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X", side, "Y", side);
        places->AssignStreams(1000);
        MobilityHelper mobility;
        mobility.SetPositionAllocator(places);
        mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                                  "Speed",
                                  StringValue("ns3::UniformRandomVariable[Min=20|Max=300]"),
                                  "Pause",
                                  StringValue("ns3::UniformRandomVariable[Max=1]"),
                                  "PositionAllocator",
                                  PointerValue(places));
        mobility.Install(nodes);
        mobility.AssignStreams(nodes, 2000);
        const MultihopRadioHelper radio(MultihopRadioHelper::Range{150}, phy);
        const auto devices = Wifi(DCF).Install(radio, nodes);
        if (prune)
        {
            radio.Prune(devices);
        }
        std::vector<uint32_t> received(nodes.GetN());
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            Count<Ptr<const Packet>>(DynamicCast<WifiNetDevice>(devices.Get(i))->GetMac(),
                                     "MacRx",
                                     received[i]);
        }
        for (uint32_t turn = 1; turn < 2000; ++turn)
        {
            After(MilliSeconds(5 * turn), [device = devices.Get(turn % nodes.GetN())] {
                device->Send(Create<Packet>(10), device->GetBroadcast(), 0x88b5);
            });
        }
        RunFor(Seconds(11));
        const uint64_t events = Simulator::GetEventCount();
        Simulator::Destroy();
        return {received, events};
    }

    void DoRun() override
    {
        const auto [plain, plainEvents] = Play(Phy::YANS, false);
        const auto [pruned, prunedEvents] = Play(Phy::YANS, true);
        const auto fast = Play(Phy::FAST, false).first;
        NS_TEST_EXPECT_MSG_GT(plain[0], 50, "the first node has neighbours");
        NS_TEST_EXPECT_MSG_EQ((pruned == plain), true, "pruned");
        NS_TEST_EXPECT_MSG_EQ((fast == plain), true, "fast");
        NS_TEST_EXPECT_MSG_LT(prunedEvents, 0.7 * plainEvents, "pruning saves events");
    }
};

class FastSuite : public TestSuite
{
  public:
    FastSuite()
        : TestSuite("multihop-fast")
    {
        AddTestCase(new SameFrames, MULTIHOP_TEST_QUICK);
        AddTestCase(new ErrorRates, MULTIHOP_TEST_QUICK);
        AddTestCase(new Interruptions, MULTIHOP_TEST_QUICK);
        AddTestCase(new Moving, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
