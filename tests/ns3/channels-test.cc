// SPDX-License-Identifier: GPL-2.0-or-later

// MACs with several channels, and priority, on ns-3's PHYs.

#include "line.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/multihop-air-monitor.h"
#include "ns3/multihop-two-hcr-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::multihop::test
{

namespace
{

using Phy = MultihopRadioHelper::Phy;
using Radio = TwoHcrHelper::Radio;

/// With LLC, the header, the hint and the FCS, this makes a frame of 2000 us.
constexpr uint32_t SIZE = 189;

void
Tune(Ptr<WifiPhy> phy, int number)
{
    compat::Tune(*phy, number, 0);
}

class Pattern : public Case
{
  public:
    Pattern()
        : Case("an idle chain changes channel every two hops, and passes up what it was given")
    {
    }

  private:
    void Play(Radio radio, Phy phy)
    {
        Line line(8,
                  TwoHcrHelper(radio),
                  MultihopRadioHelper(MultihopRadioHelper::Range{150}, phy));
        line.Forward([&](Ptr<const Packet> packet) {
            NS_TEST_EXPECT_MSG_EQ(packet->GetSize(), SIZE, "the hint must not be passed up");
        });
        line.Send(MilliSeconds(10), 0, 1, SIZE);
        RunFor(Seconds(1));
        std::string channels;
        for (uint32_t node = 0; node < 7; ++node)
        {
            for (const auto& frame : line.GetFrames(node, "DATA"))
            {
                channels += std::to_string(frame.channel) + " ";
                NS_TEST_EXPECT_MSG_EQ(frame.end - frame.start, MicroSeconds(2000), "airtime");
            }
        }
        const bool right = channels == "1 1 10 10 1 1 10 " || channels == "10 10 1 1 10 10 1 ";
        NS_TEST_EXPECT_MSG_EQ(right, true, channels);
        Simulator::Destroy();
    }

    void DoRun() override
    {
        for (const auto radio : {Radio::DUAL, Radio::HALF_DUPLEX})
        {
            Play(radio, Phy::YANS);
            if (!compat::WAF)
            {
                Play(radio, Phy::SPECTRUM);
            }
        }
    }
};

class Pairs : public Case
{
  public:
    Pairs()
        : Case("three nearby pairs on separate channels get equal shares, and hear nothing else")
    {
    }

  private:
    void DoRun() override
    {
        auto wifi = Wifi(DCF);
        wifi.SetRates("DsssRate1Mbps", "DsssRate1Mbps");
        wifi.SetQueue(1000);
        Line line(6, wifi, MultihopRadioHelper(MultihopRadioHelper::Range{1000}));
        std::vector<uint32_t> heard(6);
        for (uint32_t node = 0; node < 6; ++node)
        {
            const auto phy = line.GetDevice(node)->GetPhy();
            Tune(phy, 1 + 5 * (node / 2));
            Count<Ptr<const Packet>>(phy, "PhyRxEnd", heard[node]);
        }
        for (uint32_t i = 0; i < 3000; ++i)
        {
            line.Send(MilliSeconds(10), 2 * (i % 3), 2 * (i % 3) + 1, SIZE + 1);
        }
        RunFor(MilliSeconds(2010));
        for (const uint32_t sink : {1, 3, 5})
        {
            // DIFS, the mean backoff, the frame, SIFS and the ACK.
            NS_TEST_EXPECT_MSG_EQ_TOL(line.received[sink], 2e6 / 2674, 8, "a whole channel");
            NS_TEST_EXPECT_MSG_EQ(heard[sink], line.received[sink], "frames of other channels");
        }
    }
};

class Retuning : public Case
{
  public:
    Retuning()
        : Case(
              "no reception survives a retune, whatever the PHY is doing and however long it takes")
    {
    }

  private:
    void Play(Radio radio, Time delay, uint32_t node, int micros)
    {
        Config::SetDefault("ns3::WifiPhy::ChannelSwitchDelay", TimeValue(delay));
        Line line(2, TwoHcrHelper(radio));
        const auto tune = [&](int first, int second) {
            Tune(GetPhys(line.devices.Get(node))[0], first);
            Tune(GetPhys(line.devices.Get(node))[1], second);
        };
        line.Send(MilliSeconds(10), 0, 1, SIZE);
        RunFor(MilliSeconds(10) + MicroSeconds(micros));
        tune(4, 7);
        RunFor(MilliSeconds(8));
        // A sender finishes its frame first, and the frame has arrived by 2051 us.
        const bool arrives = micros > (node == 0 ? 50 : 2051);
        NS_TEST_EXPECT_MSG_EQ(line.received[1], arrives, node << " at " << micros << ", " << delay);
        tune(1, 10);
        line.Send(MilliSeconds(300), 0, 1, SIZE);
        RunFor(MilliSeconds(200));
        const uint32_t before = line.received[1];
        RunFor(MilliSeconds(200));
        NS_TEST_EXPECT_MSG_LT_OR_EQ(before, 1, "once at most");
        NS_TEST_EXPECT_MSG_EQ(line.received[1], before + 1, "back on its channels");
        Simulator::Destroy();
    }

    void DoRun() override
    {
        for (const auto radio : {Radio::DUAL, Radio::HALF_DUPLEX})
        {
            for (const int delay : {0, 250, 5000})
            {
                // In DIFS, the preamble, the body, SIFS and the ACK.
                for (const int micros : {20, 150, 1000, 2055, 2300})
                {
                    Play(radio, MicroSeconds(delay), 0, micros);
                    // The PHY of ns-3.35 does not survive a retune within a preamble.
                    Play(radio,
                         MicroSeconds(delay),
                         1,
                         compat::WAF && micros == 150 ? 300 : micros);
                }
            }
        }
    }
};

class Deafness : public Case
{
  public:
    Deafness()
        : Case("a frame for a half-duplex node that is sending is missed, and counts as lost")
    {
    }

  private:
    void DoRun() override
    {
        for (const auto radio : {Radio::DUAL, Radio::HALF_DUPLEX})
        {
            Line line(3, TwoHcrHelper(radio));
            AirMonitor air(line.devices, Seconds(0));
            uint32_t missed = 0;
            Count<Ptr<const WifiMpdu>>(line.GetMac(1), "Missed", missed);
            line.Send(MilliSeconds(10), 1, 2, SIZE);
            line.Send(MicroSeconds(10600), 0, 1, SIZE);
            RunFor(Seconds(1));
            air.Close();
            const uint32_t expected = radio == Radio::HALF_DUPLEX;
            NS_TEST_EXPECT_MSG_EQ(line.GetFrames(0, "DATA").at(0).start,
                                  MicroSeconds(10650),
                                  "at once");
            NS_TEST_EXPECT_MSG_EQ(missed, expected, "missed frames");
            NS_TEST_EXPECT_MSG_EQ(air.GetTotals().dataLost, expected, "lost frames");
            NS_TEST_EXPECT_MSG_EQ(air.GetTotals().dataAttempts, 2 + expected, "attempts");
            NS_TEST_EXPECT_MSG_EQ(line.received[1] + line.received[2], 2, "deliveries");
            Simulator::Destroy();
        }
    }
};

class Attentive : public Case
{
  public:
    Attentive()
        : Case("the attentive radio waits for a next hop that is sending on another channel")
    {
    }

  private:
    void DoRun() override
    {
        TwoHcrHelper wifi;
        wifi.SetAttentiveHalfDuplex();
        Line line(3, wifi);
        line.Send(MilliSeconds(10), 1, 2, SIZE);
        line.Send(MicroSeconds(10600), 0, 1, SIZE);
        RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_GT(line.GetFrames(0, "DATA").at(0).start,
                              line.GetFrames(1, "DATA").at(0).end,
                              "after the neighbour's frame");
        NS_TEST_EXPECT_MSG_EQ(line.received[1] + line.received[2], 2, "deliveries");
    }
};

class Commands : public Case
{
  public:
    Commands()
        : Case("a command is known by its DS field")
    {
    }

  private:
    void Expect(uint16_t type, std::array<uint8_t, 2> start, bool command)
    {
        TwoHcrHelper wifi;
        wifi.SetPriority(TwoHcrHelper::Priority::SIMPLE);
        Line line(2, wifi);
        RunFor(MilliSeconds(10));
        const auto packet = Create<Packet>(start.data(), start.size());
        line.devices.Get(0)->Send(packet, line.devices.Get(1)->GetAddress(), type);
        RunFor(MilliSeconds(10));
        NS_TEST_EXPECT_MSG_EQ(line.frames.at(0).GetName(), (command ? "RTS" : "DATA"), type);
        NS_TEST_EXPECT_MSG_EQ(line.frames.at(0).start, MicroSeconds(command ? 10030 : 10050), type);
        Simulator::Destroy();
    }

    void DoRun() override
    {
        Expect(0x0800, {0x45, 0xc0}, true);
        Expect(0x0800, {0x45, 0xb8}, false);
        Expect(0x86dd, {0x6c, 0x00}, true);
        Expect(0x86dd, {0x6b, 0xf0}, false);
        Expect(0x88b5, {0xff, 0xff}, false);
    }
};

class Settings : public Case
{
  public:
    Settings()
        : Case("each channel has a PHY, which paths reach, and bad settings are named")
    {
    }

  private:
    void DoRun() override
    {
        TwoHcrHelper wifi;
        wifi.SetChannels(8);
        Line line(2, wifi);
        std::set<int> numbers;
        for (const auto& phy : GetPhys(line.devices.Get(0)))
        {
            numbers.insert(phy->GetChannelNumber());
        }
        NS_TEST_EXPECT_MSG_EQ(numbers.size(), 8, "distinct channels");
        NS_TEST_EXPECT_MSG_EQ(line.nodes.Get(0)->GetNDevices(), 1, "one device");
        const auto found = Config::LookupMatches("/NodeList/*/DeviceList/*/Mac/ExtraPhys/*");
        NS_TEST_EXPECT_MSG_EQ(found.GetN(), 14, "PHYs by path");

        line.GetMac(0)->SetAttribute("Channels", UintegerValue(2));
        line.GetMac(1)->SetAttribute("Priority", StringValue("high"));
        for (const auto& [node, words] : {std::pair{0, "is 2, but the station has radios for 8"},
                                          {1, "Priority must be one of none, edca"}})
        {
            const auto problem = line.GetMac(node)->CheckConfig();
            NS_TEST_EXPECT_MSG_NE(problem.find(words), std::string::npos, problem);
        }
    }
};

class ChannelsSuite : public TestSuite
{
  public:
    ChannelsSuite()
        : TestSuite("multihop-channels")
    {
        AddTestCase(new Pattern, MULTIHOP_TEST_QUICK);
        AddTestCase(new Pairs, MULTIHOP_TEST_QUICK);
        AddTestCase(new Retuning, MULTIHOP_TEST_QUICK);
        AddTestCase(new Deafness, MULTIHOP_TEST_QUICK);
        AddTestCase(new Attentive, MULTIHOP_TEST_QUICK);
        AddTestCase(new Commands, MULTIHOP_TEST_QUICK);
        AddTestCase(new Settings, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
