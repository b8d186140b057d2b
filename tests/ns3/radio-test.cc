// SPDX-License-Identifier: GPL-2.0-or-later

// The range channel's three zones, and capture, on both PHYs.

#include "line.h"

#include "ns3/multihop-standards.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::multihop::test
{

namespace
{

using Radio = MultihopRadioHelper;

class Zones : public Case
{
  public:
    Zones(Radio::Phy phy, WifiStandard standard)
        : Case("a frame is decoded, only sensed, or absent, by distance"),
          m_phy(phy),
          m_standard(standard)
    {
    }

  private:
    void Play(double distance, bool decoded, bool sensed)
    {
        MultihopHelper wifi(m_standard);
        wifi.SetRetryLimits(1, 1);
        Line line(2, wifi, Radio(Radio::Range{150, 290}, m_phy));
        line.Move(1, distance);
        line.Send(MilliSeconds(10), 0, 1);
        RunFor(MilliSeconds(20));
        NS_TEST_EXPECT_MSG_EQ((line.received[1] == 1), decoded, "decoded at " << distance);
        const Time airtime = line.frames[0].end - line.frames[0].start;
        NS_TEST_EXPECT_MSG_EQ((line.GetMac(1)->GetStats().busy > airtime * 0.95),
                              sensed,
                              "sensed at " << distance);
        Simulator::Destroy();
    }

    void DoRun() override
    {
        Play(150, true, true);
        Play(150.1, false, true);
        Play(290, false, true);
        Play(290.1, false, false);
    }

    Radio::Phy m_phy;
    WifiStandard m_standard;
};

class Defaults : public Case
{
  public:
    explicit Defaults(Radio::Phy phy)
        : Case("the helpers' defaults suit the channel that ns-3 gives each standard"),
          m_phy(phy)
    {
    }

  private:
    void Play(WifiStandard standard, const std::string& fastest)
    {
        for (const auto& mac : {STOCK, SMHP})
        {
            MultihopHelper wifi(standard);
            wifi.SetMac(mac);
            wifi.SetRtsCts(true);
            Line line(2, wifi, Radio(Radio::Range{150}, m_phy));
            line.Send(MilliSeconds(10), 0, 1);
            RunFor(MilliSeconds(20));
            NS_TEST_EXPECT_MSG_EQ(line.received[1], 1, mac << " at " << fastest);
            const auto isFastest = [&](const Frame& frame) {
                return frame.mode == WifiMode(fastest);
            };
            NS_TEST_EXPECT_MSG_EQ(std::count_if(line.frames.begin(), line.frames.end(), isFastest),
                                  1,
                                  mac << " at " << fastest);
            Simulator::Destroy();
        }
    }

    void DoRun() override
    {
        if (m_phy == Radio::Phy::YANS || SPECTRUM_PHY_HAS_80211P)
        {
            Play(WIFI_STANDARD_80211p, "OfdmRate27MbpsBW10MHz");
        }
        Play(compat::N_AT_5_GHZ, "HtMcs7");
        Play(WIFI_STANDARD_80211ac, "VhtMcs9");
        Play(compat::AX_AT_5_GHZ, "HeMcs11");
    }

    Radio::Phy m_phy;
};

class Capture : public Case
{
  public:
    explicit Capture(Radio::Phy phy)
        : Case("without capture, any overlap destroys a frame"),
          m_phy(phy)
    {
    }

  private:
    /// Node 0 sends to node 1, while a node hidden from it sends from `x`, `offset` later.
    bool Survives(bool capture, double x, Time offset) const
    {
        MultihopHelper wifi;
        wifi.SetRates("DsssRate1Mbps", "DsssRate1Mbps");
        wifi.SetRetryLimits(1, 1);
        Line line(4, wifi, Radio(Radio::Range{110, 190, capture}, m_phy));
        line.Move(2, x);
        line.Move(3, 1000);
        line.Send(MilliSeconds(10), 0, 1, 100);
        line.Send(MilliSeconds(10) + offset, 2, 3, 1);
        RunFor(MilliSeconds(20));
        Simulator::Destroy();
        return line.received[1] == 1;
    }

    void DoRun() override
    {
        // From within the range, and from the zone that is only sensed.
        for (const double x : {200, 280})
        {
            // The frames last 1280 and 488 microseconds.
            for (const int micros : {-490, -480, 0, 2, 100, 600, 1275, 1285})
            {
                const bool survives = Survives(false, x, MicroSeconds(micros));
                NS_TEST_EXPECT_MSG_EQ(survives,
                                      (micros < -488 || micros > 1280),
                                      x << ", " << micros);
            }
            const bool captured = Survives(true, x, MicroSeconds(600));
            NS_TEST_EXPECT_MSG_EQ(captured, true, "1 Mb/s has 13 dB of spreading gain");
        }
    }

    Radio::Phy m_phy;
};

class RadioSuite : public TestSuite
{
  public:
    RadioSuite()
        : TestSuite("multihop-radio")
    {
        for (const auto phy : {Radio::Phy::YANS, Radio::Phy::SPECTRUM})
        {
            AddTestCase(new Zones(phy, WIFI_STANDARD_80211b), MULTIHOP_TEST_QUICK);
            AddTestCase(new Zones(phy, WIFI_STANDARD_80211g), MULTIHOP_TEST_QUICK);
            AddTestCase(new Zones(phy, WIFI_STANDARD_80211a), MULTIHOP_TEST_QUICK);
            if (phy == Radio::Phy::YANS || SPECTRUM_PHY_HAS_80211P)
            {
                AddTestCase(new Zones(phy, WIFI_STANDARD_80211p), MULTIHOP_TEST_QUICK);
            }
            AddTestCase(new Defaults(phy), MULTIHOP_TEST_QUICK);
            AddTestCase(new Capture(phy), MULTIHOP_TEST_QUICK);
        }
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
