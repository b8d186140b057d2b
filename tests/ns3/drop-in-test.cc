// SPDX-License-Identifier: GPL-2.0-or-later

// DcfMac in a script of ns-3's own helpers: each standard, each station manager, and EDCA. What is
// expected comes from the stock MAC in the same script, or from the standard.

#include "line.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/qos-txop.h"
#include "ns3/wifi-mac-queue.h"

#if MULTIHOP_NS3_MINOR >= 44
#include "ns3/wifi-tx-stats-helper.h"
#endif

namespace ns3::multihop::test
{

namespace
{

#if MULTIHOP_NS3_MINOR >= 37
constexpr auto N = WIFI_STANDARD_80211n;
constexpr auto AX = WIFI_STANDARD_80211ax;
#else
constexpr auto N = WIFI_STANDARD_80211n_2_4GHZ;
constexpr auto AX = WIFI_STANDARD_80211ax_5GHZ;
#endif

const std::string MANAGER = "ns3::WifiRemoteStationManager::";

void
SendBurst(const Line& line, int packets, Time at = MilliSeconds(10))
{
    for (int i = 0; i < packets; ++i)
    {
        line.Send(at, 0, 1, 1000 + i % 7);
    }
}

/// @return the frames, with the first one's start as time 0
std::string
FromFirst(std::vector<Frame> frames)
{
    const Time first = frames.at(0).start;
    for (auto& frame : frames)
    {
        frame.start -= first;
        frame.end -= first;
    }
    return Describe(frames);
}

class Standards : public Case
{
  public:
    Standards()
        : Case("at a constant rate, each frame is the stock MAC's, to the nanosecond")
    {
    }

  private:
    static std::string Play(const std::string& mac, WifiStandard standard, const std::string& mode)
    {
        const auto line = StockLine(mac, standard, mode);
        SendBurst(*line, 10);
        line->Send(MilliSeconds(500), 1, 3);
        RunFor(Seconds(1));
        Simulator::Destroy();
        return line->received[0] == 1 && line->received[1] == 10 ? FromFirst(line->frames)
                                                                 : mac + " lost packets";
    }

    void DoRun() override
    {
        const std::tuple<WifiStandard, std::string, std::string> all[]{
            {WIFI_STANDARD_80211a, "OfdmRate18Mbps", "OfdmRate6Mbps"},
            {WIFI_STANDARD_80211b, "DsssRate11Mbps", "DsssRate1Mbps"},
            {WIFI_STANDARD_80211g, "ErpOfdmRate18Mbps", "DsssRate2Mbps"},
            {WIFI_STANDARD_80211p, "OfdmRate9MbpsBW10MHz", "OfdmRate3MbpsBW10MHz"},
            {N, "HtMcs3", "ErpOfdmRate6Mbps"}};
        for (const auto& [standard, data, control] : all)
        {
            for (const uint32_t threshold : {0, 1040, 65535})
            {
                Config::SetDefault("ns3::ConstantRateWifiManager::ControlMode",
                                   StringValue(control));
                Config::SetDefault(MANAGER + "RtsCtsThreshold", UintegerValue(threshold));
                const auto ours = Play(DCF, standard, data);
                const auto stock = Play(STOCK, standard, data);
                NS_TEST_EXPECT_MSG_EQ(ours, stock, data << " with a threshold of " << threshold);
            }
        }
    }
};

class LateStandards : public Case
{
  public:
    LateStandards()
        : Case("on 802.11ac and ax, data frames and their ACKs last as long as the stock MAC's")
    {
    }

  private:
    /// The stock MAC sets up Block Ack first, so only the last exchange is compared.
    static std::string Play(const std::string& mac, WifiStandard standard, const std::string& mode)
    {
        const auto line = StockLine(mac, standard, mode);
        SendBurst(*line, 5);
        RunFor(Seconds(1));
        Simulator::Destroy();
        return line->received[1] == 5 ? FromFirst({line->frames.end() - 2, line->frames.end()})
                                      : mac + " lost packets";
    }

    void DoRun() override
    {
        for (const auto& [standard, mode] :
             {std::pair{WIFI_STANDARD_80211ac, "VhtMcs1"}, std::pair{AX, "HeMcs1"}})
        {
            const auto ours = Play(DCF, standard, mode);
            const auto stock = Play(STOCK, standard, mode);
            NS_TEST_EXPECT_MSG_EQ(ours, stock, mode);
        }
    }
};

class Managers : public Case
{
  public:
    Managers()
        : Case("each station manager makes the choices that it makes for the stock MAC")
    {
    }

  private:
    std::string Play(const std::string& mac, WifiStandard standard, const std::string& manager)
    {
        const auto line = StockLine(mac, standard, "ns3::" + manager + "WifiManager");
        line->Move(1, manager.find("arf") == std::string::npos ? 30 : 20);
        // Some managers think again only once a second.
        for (int i = 0; i < 8; ++i)
        {
            SendBurst(*line, 25, MilliSeconds(10 + 400 * i));
        }
        RunFor(Seconds(4));
        Simulator::Destroy();
        std::string choices;
        for (const auto& frame : line->frames)
        {
            choices += frame.GetName() + frame.mode.GetUniqueName() + std::to_string(frame.watts);
        }
        NS_TEST_EXPECT_MSG_GT(line->received[1], 150, mac << " under " << manager);
        return choices;
    }

    void Compare(WifiStandard standard, const std::string& manager)
    {
        const auto ours = Play(DCF, standard, manager);
        const auto stock = Play(STOCK, standard, manager);
        NS_TEST_EXPECT_MSG_EQ((ours == stock), true, manager << " on " << standard);
    }

    void DoRun() override
    {
        // Three managers choose the power too.
        Config::SetDefault("ns3::WifiPhy::TxPowerStart", DoubleValue(10));
        Config::SetDefault("ns3::WifiPhy::TxPowerEnd", DoubleValue(16));
        Config::SetDefault("ns3::WifiPhy::TxPowerLevels", UintegerValue(7));
        Config::SetDefault(MANAGER + "DefaultTxPowerLevel", UintegerValue(6));
        for (const auto manager : {"Arf",
                                   "Aarf",
                                   "Aarfcd",
                                   "Amrr",
                                   "Cara",
                                   "Onoe",
                                   "Rraa",
                                   "Ideal",
                                   "Minstrel",
                                   "ThompsonSampling",
                                   "Parf",
                                   "Aparf",
                                   "Rrpaa"})
        {
            Compare(WIFI_STANDARD_80211a, manager);
        }
        Compare(WIFI_STANDARD_80211g, "Arf");
        Compare(N, "Ideal");
        Compare(N, "MinstrelHt");
    }
};

class Mixed : public Case
{
  public:
    Mixed()
        : Case("a stock station and one of ours carry each other's packets")
    {
    }

  private:
    void DoRun() override
    {
        for (const auto standard : {WIFI_STANDARD_80211a, N, WIFI_STANDARD_80211ac, AX})
        {
            const auto line = StockLine(DCF, standard, "ns3::IdealWifiManager", true);
            for (int i = 0; i < 20; ++i)
            {
                line->Send(MilliSeconds(10 + 30 * i), 0, 1);
                line->Send(MilliSeconds(20 + 30 * i), 1, 0);
            }
            RunFor(Seconds(2));
            NS_TEST_EXPECT_MSG_EQ(line->received[0], 20, "from ours on " << standard);
            NS_TEST_EXPECT_MSG_EQ(line->received[1], 20, "from stock on " << standard);
            Simulator::Destroy();
        }
    }
};

class Changes : public Case
{
  public:
    Changes()
        : Case("Config paths through AdhocWifiMac change the rate, RTS and the window in mid-run")
    {
    }

  private:
    void DoRun() override
    {
        const auto line = StockLine(DCF, WIFI_STANDARD_80211a, "OfdmRate6Mbps");
        NS_TEST_EXPECT_MSG_EQ(bool(DynamicCast<AdhocWifiMac>(line->GetDevice(0)->GetMac())),
                              true,
                              "a cast");
        SendBurst(*line, 2);
        RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(line->frames.size(), 4, "two exchanges without RTS");

        const std::string device = "/NodeList/0/DeviceList/0/$ns3::WifiNetDevice/";
        Config::Set(device + "RemoteStationManager/$ns3::ConstantRateWifiManager/DataMode",
                    StringValue("OfdmRate12Mbps"));
        Config::Set(device + "RemoteStationManager/RtsCtsThreshold", UintegerValue(0));
        const auto txops = Config::LookupMatches(device + "Mac/$ns3::AdhocWifiMac/Txop");
        NS_TEST_ASSERT_MSG_EQ(txops.GetN(), 1, "the path");
        DynamicCast<Txop>(txops.Get(0))->SetMinCw(0);
        line->frames.clear();
        SendBurst(*line, 5, MilliSeconds(1010));
        RunFor(Seconds(1));
        NS_TEST_ASSERT_MSG_EQ(line->frames.size(), 20, "five exchanges with RTS");
        NS_TEST_EXPECT_MSG_EQ(line->frames[2].mode, WifiMode("OfdmRate12Mbps"), "the new rate");
        NS_TEST_EXPECT_MSG_EQ(line->GetMac(0)->GetDataKbps(), 12000, "the new rate");
        for (size_t rts = 4; rts < 20; rts += 4)
        {
            const Time gap = line->frames[rts].start - line->frames[rts - 1].end;
            NS_TEST_EXPECT_MSG_EQ(gap.GetMicroSeconds(), 34, "a DIFS of 802.11a, and no backoff");
        }
    }
};

class Categories : public Case
{
  public:
    Categories()
        : Case("each access category has its own queue, AIFS and TID")
    {
    }

  private:
    void DoRun() override
    {
        const auto line = StockLine(DCF, N, "HtMcs3");
        for (const auto category : {AC_BK, AC_BE, AC_VI, AC_VO})
        {
            line->GetMac(0)->GetQosTxop(category)->SetMinCw(0);
            line->GetMac(0)->GetQosTxop(category)->SetMaxCw(0);
        }
        // Video waits, or it would collide with voice within the station.
        line->Send(MilliSeconds(10), 0, 1, 1000, 5);
        line->Send(MilliSeconds(10), 0, 1, 1000, 5);
        line->Send(MilliSeconds(20), 0, 1, 1000, 6);
        for (const uint8_t priority : {1, 0, 6})
        {
            line->Send(MicroSeconds(20100), 0, 1, 1000, priority);
        }
        RunFor(MicroSeconds(20200));
        NS_TEST_EXPECT_MSG_EQ(line->GetMac(0)->GetTxopQueue(AC_VO)->GetNPackets(), 2, "voice");
        NS_TEST_EXPECT_MSG_EQ(line->GetMac(0)->GetTxopQueue(AC_BK)->GetNPackets(), 1, "background");
        RunFor(Seconds(1));

        NS_TEST_ASSERT_MSG_EQ(line->frames.size(), 12, "six exchanges");
        const auto phy = line->GetDevice(0)->GetPhy();
        // The place of a data frame, its TID, and its AIFSN by the standard's defaults.
        for (const auto& [place, tid, aifsn] :
             {std::tuple{2, 5, 2}, {6, 6, 2}, {8, 0, 3}, {10, 1, 7}})
        {
            const auto& frame = line->frames[place];
            NS_TEST_ASSERT_MSG_EQ(frame.header.IsQosData(), true, "frame " << place);
            NS_TEST_EXPECT_MSG_EQ(int{frame.header.GetQosTid()}, tid, "frame " << place);
            const Time gap = frame.start - line->frames[place - 1].end;
            const Time aifs = phy->GetSifs() + aifsn * phy->GetSlot();
            NS_TEST_EXPECT_MSG_EQ(gap.GetMicroSeconds(), aifs.GetMicroSeconds(), "frame " << place);
        }
    }
};

#if MULTIHOP_NS3_MINOR >= 44
class TxStats : public Case
{
  public:
    TxStats()
        : Case("WifiTxStatsHelper counts what it counts of the stock MAC")
    {
    }

  private:
    static std::array<uint64_t, 3> Play(const std::string& mac, WifiStandard standard)
    {
        const auto line =
            StockLine(mac,
                      standard,
                      standard == N ? "ns3::MinstrelHtWifiManager" : "ns3::ArfWifiManager");
        line->Move(1, 48);
        WifiTxStatsHelper stats;
        stats.Enable(line->devices);
        SendBurst(*line, 100);
        line->Send(Seconds(1), 0, 2);
        RunFor(Seconds(2));
        const std::array counts{stats.GetSuccesses(),
                                stats.GetFailures(),
                                stats.GetRetransmissions()};
        Simulator::Destroy();
        return counts;
    }

    void DoRun() override
    {
        for (const auto standard : {WIFI_STANDARD_80211a, N})
        {
            const auto ours = Play(DCF, standard);
            const auto stock = Play(STOCK, standard);
            for (size_t i = 0; i < ours.size(); ++i)
            {
                NS_TEST_EXPECT_MSG_GT(stock[i], 0, "count " << i << " on " << standard);
                NS_TEST_EXPECT_MSG_EQ(ours[i], stock[i], "count " << i << " on " << standard);
            }
        }
    }
};
#endif

class DropInSuite : public TestSuite
{
  public:
    DropInSuite()
        : TestSuite("multihop-drop-in")
    {
        AddTestCase(new Standards, MULTIHOP_TEST_QUICK);
        AddTestCase(new LateStandards, MULTIHOP_TEST_QUICK);
        AddTestCase(new Managers, MULTIHOP_TEST_QUICK);
        AddTestCase(new Mixed, MULTIHOP_TEST_QUICK);
        AddTestCase(new Changes, MULTIHOP_TEST_QUICK);
        AddTestCase(new Categories, MULTIHOP_TEST_QUICK);
#if MULTIHOP_NS3_MINOR >= 44
        AddTestCase(new TxStats, MULTIHOP_TEST_QUICK);
#endif
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
