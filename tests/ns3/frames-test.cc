// SPDX-License-Identifier: GPL-2.0-or-later

// Our frames beside the stock MAC's, to the nanosecond.

#include "line.h"

#include "ns3/simulator.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::multihop::test
{

namespace
{

/// Every rate, with every kind of response rate, and sizes around the symbol boundaries.
class LoneExchanges : public Case
{
  public:
    LoneExchanges()
        : Case("lone exchanges equal the stock MAC's at every rate")
    {
    }

  private:
    std::string Play(const std::string& mac, const std::string& data, const std::string& ack)
    {
        const bool dsss = data.rfind("Dsss", 0) == 0;
        MultihopHelper wifi(dsss ? WIFI_STANDARD_80211b : WIFI_STANDARD_80211g);
        wifi.SetMac(mac);
        wifi.SetRates(data, data);
        wifi.SetRtsCts(true);
        if (!ack.empty())
        {
            wifi.SetAckRate(ack);
        }
        Line line(2, wifi);
        uint32_t count = 0;
        for (const uint32_t size : {1, 2, 3, 26, 27, 28, 1000, 2296})
        {
            line.Send(MilliSeconds(50 * ++count), 0, 1, size);
        }
        RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(line.received[1], count, mac << " at " << data);
        Simulator::Destroy();
        return Describe(line.frames);
    }

    void Compare(const std::string& data, const std::string& ack)
    {
        const auto ours = Play(DCF, data, ack);
        const auto stock = Play(STOCK, data, ack);
        NS_TEST_EXPECT_MSG_EQ(ours, stock, data << ", answered at " << ack);
    }

    void DoRun() override
    {
        for (const std::string rate : {"1", "2", "5_5", "11"})
        {
            for (const auto ack : {"", "DsssRate2Mbps", "DsssRate5_5Mbps"})
            {
                Compare("DsssRate" + rate + "Mbps", ack);
            }
        }
        for (const std::string rate : {"6", "9", "12", "18", "24", "36", "48", "54"})
        {
            for (const auto ack : {"", "DsssRate1Mbps", "ErpOfdmRate6Mbps", "ErpOfdmRate36Mbps"})
            {
                Compare("ErpOfdmRate" + rate + "Mbps", ack);
            }
        }
    }
};

/// With a window of zero nothing is random, so contention itself can be compared frame by frame.
class Contention : public Case
{
  public:
    Contention()
        : Case("without backoff, hidden and exposed senders act as stock ones do")
    {
    }

  private:
    std::vector<Frame> Play(const std::string& mac, bool rts, uint32_t other, Time offset)
    {
        auto wifi = Wifi(mac, rts);
        wifi.SetContentionWindow(0, 0);
        wifi.SetRetryLimits(200, 200);
        if (MULTIHOP_NS3_MINOR >= 45)
        {
            // There the stock EIFS is shorter than ours after a frame at any other rate.
            wifi.SetRates("DsssRate1Mbps", "DsssRate1Mbps");
        }
        Line line(4, wifi, MultihopRadioHelper(MultihopRadioHelper::Range{150, 150, false}));
        line.Send(MilliSeconds(10), 0, 1);
        line.Send(MilliSeconds(10) + offset, other, other == 1 ? 2 : other - 1, 300);
        RunFor(MilliSeconds(30));
        Simulator::Destroy();
        return line.frames;
    }

    void DoRun() override
    {
        for (const bool rts : {false, true})
        {
            for (const uint32_t other : {1, 2, 3})
            {
                for (int64_t offset = 1; offset < 2000; offset += 97)
                {
                    const auto ours = Describe(Play(DCF, rts, other, MicroSeconds(offset)));
                    const auto stock = Describe(Play(STOCK, rts, other, MicroSeconds(offset)));
                    NS_TEST_ASSERT_MSG_EQ(ours, stock, "node " << other << " after " << offset);
                }
            }
        }
    }
};

class MixedCell : public Case
{
  public:
    MixedCell()
        : Case("our MAC and the stock one share a channel evenly")
    {
    }

  private:
    void DoRun() override
    {
        const MultihopRadioHelper radio(MultihopRadioHelper::Range{1000});
        auto ours = Wifi(DCF, true);
        auto stock = Wifi(STOCK, true);
        ours.SetQueue(2000);
        stock.SetQueue(2000);
        Line a(2, ours, radio);
        Line b(2, stock, radio);
        b.Move(0, 0, 10);
        b.Move(1, 100, 10);
        MultihopHelper::AssignStreams(b.devices, 100);
        // Each sends to a receiver of the other kind.
        a.devices.Add(b.devices.Get(1));
        b.devices.Add(a.devices.Get(1));
        for (int i = 0; i < 2000; ++i)
        {
            a.Send(Seconds(0), 0, 2, 100);
            b.Send(Seconds(0), 0, 2, 100);
        }
        RunFor(Seconds(3));
        NS_TEST_EXPECT_MSG_GT(a.received[1], 1000, "the stock sender is starved");
        NS_TEST_EXPECT_MSG_EQ_TOL(1.0 * b.received[1] / a.received[1], 1, 0.07, "unequal shares");
    }
};

class FramesSuite : public TestSuite
{
  public:
    FramesSuite()
        : TestSuite("multihop-frames")
    {
        AddTestCase(new LoneExchanges, MULTIHOP_TEST_QUICK);
        AddTestCase(new Contention, MULTIHOP_TEST_QUICK);
        AddTestCase(new MixedCell, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
