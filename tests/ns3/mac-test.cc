// SPDX-License-Identifier: GPL-2.0-or-later

// DcfMac as a script sees it: attributes, traces, streams, and a PHY that comes and goes.

#include "line.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/error-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/txop.h"

namespace ns3::multihop::test
{

namespace
{

using PacketPtr = Ptr<const Packet>;
using MpduPtr = Ptr<const WifiMpdu>;

class Traces : public Case
{
  public:
    Traces()
        : Case("the stock traces fire, and so do ours")
    {
    }

  private:
    void DoRun() override
    {
        auto wifi = Wifi(DCF, true);
        wifi.SetQueue(2);
        Line line(3, wifi);
        const auto mac = line.GetMac(0);
        std::map<std::string, uint32_t> fired;
        Count<PacketPtr>(mac, "MacTx", fired["MacTx"]);
        Count<PacketPtr>(mac, "MacTxDrop", fired["MacTxDrop"]);
        Count<MpduPtr>(mac, "AckedMpdu", fired["AckedMpdu"]);
        Count<MpduPtr>(mac, "CtsTimeout", fired["CtsTimeout"]);
        Count<DropReason, MpduPtr>(mac, "Drop", fired["Drop"]);
        Count<uint32_t>(mac, "Backoff", fired["Backoff"]);
        Count<Time>(line.GetMac(2), "Nav", fired["Nav"]);
        std::vector<int> reasons;
        mac->TraceConnectWithoutContext(
            "DroppedMpdu",
            Listener<WifiMacDropReason, MpduPtr>([&](WifiMacDropReason reason, MpduPtr mpdu) {
                reasons.push_back(reason);
                NS_TEST_EXPECT_MSG_EQ(mpdu->GetHeader().GetAddr1(),
                                      line.GetMac(2)->GetAddress(),
                                      "AODV finds the broken link by this address");
            }));
        // The first is delivered, the second is for a node out of range, the third finds no room.
        line.Send(MilliSeconds(10), 0, 1);
        line.Send(MilliSeconds(10), 0, 2);
        line.Send(MilliSeconds(10), 0, 2);
        RunFor(Seconds(1));

        // Node 2 hears a CTS, and an ACK that adds nothing. A backoff follows start and 8 attempts.
        const std::map<std::string, uint32_t> expected{{"MacTx", 3},
                                                       {"MacTxDrop", 2},
                                                       {"AckedMpdu", 1},
                                                       {"CtsTimeout", 7},
                                                       {"Drop", 2},
                                                       {"Backoff", 9},
                                                       {"Nav", 1}};
        for (const auto& [trace, count] : expected)
        {
            NS_TEST_EXPECT_MSG_EQ(fired[trace], count, trace);
        }
        const std::vector<int> order{WIFI_MAC_DROP_FAILED_ENQUEUE,
                                     WIFI_MAC_DROP_REACHED_RETRY_LIMIT};
        NS_TEST_EXPECT_MSG_EQ((reasons == order), true, "DroppedMpdu gave other reasons");
        NS_TEST_EXPECT_MSG_EQ(line.received[1], 1, "MacRx");
        NS_TEST_EXPECT_MSG_EQ(mac->GetStats().rtsAttempts, 8, "one answered, and seven not");
        NS_TEST_EXPECT_MSG_EQ(mac->GetQueued().size(), 0, "a packet was left behind");
    }
};

class LostAck : public Case
{
  public:
    LostAck()
        : Case("a retry after a lost ACK is passed up once, and overheard each time")
    {
    }

  private:
    void DoRun() override
    {
        Line line(3, Wifi(DCF));
        line.Move(2, 50);
        const auto errors = CreateObject<ReceiveListErrorModel>();
        errors->SetList({0});
        line.GetDevice(0)->GetPhy()->SetPostReceptionErrorModel(errors);
        uint32_t timeouts = 0;
        uint32_t discards = 0;
        uint32_t overheard = 0;
        Count<MpduPtr>(line.GetMac(0), "AckTimeout", timeouts);
        Count<PacketPtr>(line.GetMac(1), "MacRxDrop", discards);
        line.nodes.Get(2)->RegisterProtocolHandler(
            ToCallback<Node::ProtocolHandler>([&](Ptr<NetDevice>,
                                                  PacketPtr,
                                                  uint16_t,
                                                  const Address&,
                                                  const Address&,
                                                  NetDevice::PacketType) { ++overheard; }),
            0,
            line.devices.Get(2),
            true);
        line.Send(MilliSeconds(10), 0, 1);
        RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(timeouts, 1, "AckTimeout");
        NS_TEST_EXPECT_MSG_EQ(discards, 1, "MacRxDrop");
        NS_TEST_EXPECT_MSG_EQ(line.received[1], 1, "deliveries");
        NS_TEST_EXPECT_MSG_EQ(overheard, 2, "frames seen in promiscuous mode");
    }
};

class Settings : public Case
{
  public:
    Settings()
        : Case("bad settings are named by their attribute")
    {
    }

  private:
    void Expect(const MultihopHelper& wifi, const std::string& words)
    {
        const auto problem = Line(2, wifi).GetMac(0)->CheckConfig();
        NS_TEST_EXPECT_MSG_NE(problem.find(words), std::string::npos, problem);
    }

    void DoRun() override
    {
        NS_TEST_EXPECT_MSG_EQ(Line(2, Wifi(SMHP, true)).GetMac(0)->CheckConfig(), "", "good ones");
        Expect(Wifi(SMHP, false), "SmhpMac: ns3::WifiRemoteStationManager::RtsCtsThreshold must");
        auto wifi = Wifi(SMHP, true);
        wifi.SetMac(SMHP, "RelayBackoff", StringValue("none"));
        Expect(wifi, "RelayBackoff must be one of zero, fixed, random");
        wifi = Wifi(DCF);
        wifi.SetRates("ErpOfdmRate54Mbps", "DsssRate1Mbps");
        Expect(wifi, "DataMode must be a mode that the PHY has");
        wifi = Wifi(DCF);
        wifi.SetContentionWindow(63, 31);
        Expect(wifi, "MinCw must be from 0 to 31");

        wifi.SetMac(SMHP, "SourceHold", BooleanValue(false));
        Config::SetDefault(SMHP + "::FixedSlots", UintegerValue(3));
        const auto mac = Line(2, wifi).GetMac(0);
        BooleanValue hold;
        UintegerValue slots;
        mac->GetAttribute("SourceHold", hold);
        mac->GetAttribute("FixedSlots", slots);
        NS_TEST_EXPECT_MSG_EQ(hold.Get(), false, "an option given to the helper");
        NS_TEST_EXPECT_MSG_EQ(slots.Get(), 3, "an option given as a default");
    }
};

class StockHelper : public Case
{
  public:
    StockHelper()
        : Case("the stock WifiHelper installs it, with the stock RTS threshold")
    {
    }

  private:
    void DoRun() override
    {
        // The line provides a receiver, and the node and position for one more device.
        const MultihopRadioHelper radio(MultihopRadioHelper::Range{150});
        Line line(2, Wifi(DCF), radio);
        WifiHelper wifi;
        WifiMacHelper mac;
        wifi.SetStandard(WIFI_STANDARD_80211b);
        mac.SetType(DCF);
        const auto install = [&] {
            const auto device = wifi.Install(radio.GetPhyHelper(), mac, line.nodes.Get(0)).Get(0);
            return DynamicCast<WifiNetDevice>(device);
        };
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue("DsssRate2Mbps"),
                                     "ControlMode",
                                     StringValue("DsssRate1Mbps"),
                                     "RtsCtsThreshold",
                                     UintegerValue(500));
        const auto device = install();
        // Before the simulation starts, too. A frame is 36 bytes longer than its packet.
        device->Send(Create<Packet>(464), line.devices.Get(1)->GetAddress(), 0x88b5);
        device->Send(Create<Packet>(465), line.devices.Get(1)->GetAddress(), 0x88b5);
        RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(line.received[1], 2, "deliveries");
        NS_TEST_EXPECT_MSG_EQ(line.GetFrames(1, "CTS").size(), 1, "only the longer is protected");
    }
};

class Streams : public Case
{
  public:
    Streams()
        : Case("AssignStreams fixes the backoffs")
    {
    }

  private:
    static Time Play(int64_t stream)
    {
        Line line(2, Wifi(DCF));
        MultihopHelper::AssignStreams(line.devices, stream);
        for (int i = 0; i < 50; ++i)
        {
            line.Send(Seconds(0), 0, 1);
        }
        RunFor(Seconds(1));
        Simulator::Destroy();
        return line.frames.back().end;
    }

    void DoRun() override
    {
        const Time first = Play(10);
        const Time again = Play(10);
        const Time other = Play(20);
        NS_TEST_EXPECT_MSG_EQ(again, first, "the same stream");
        NS_TEST_EXPECT_MSG_NE(other, first, "another stream");
    }
};

class Interruptions : public Case
{
  public:
    Interruptions()
        : Case("sleep, power-off, a retune or the end may come at any point of an exchange")
    {
    }

  private:
    void Play(const std::string& what, uint32_t node, Time at)
    {
        Line line(2, Wifi(DCF, true));
        const auto phy = line.GetDevice(node)->GetPhy();
        line.Send(MilliSeconds(10), 0, 1);
        RunFor(MilliSeconds(10) + at);
        // In mid-reception, 3.37's PHY does not survive sleep or power-off, nor 3.35's a retune.
        const bool fatal =
            what == "retune" ? compat::WAF : what != "end" && MULTIHOP_NS3_MINOR < 44;
        while (fatal && (phy->IsStateCcaBusy() || phy->IsStateRx()))
        {
            RunFor(MicroSeconds(1));
        }
        if (what == "sleep")
        {
            phy->SetSleepMode();
            After(MilliSeconds(3), [=] { phy->ResumeFromSleep(); });
        }
        else if (what == "off")
        {
            phy->SetOffMode();
            After(MilliSeconds(3), [=] { phy->ResumeFromOff(); });
        }
        else if (what == "retune")
        {
            compat::Tune(*phy, 6, 22);
            After(MilliSeconds(3), [=] { compat::Tune(*phy, 1, 22); });
        }
        if (what != "end")
        {
            line.Send(MilliSeconds(500), 0, 1);
            RunFor(Seconds(1));
            const uint32_t least = what == "off" && node == 0 ? 1 : 2;
            NS_TEST_EXPECT_MSG_GT_OR_EQ(line.received[1], least, what << node << " at " << at);
            NS_TEST_EXPECT_MSG_LT_OR_EQ(line.received[1], 2, what << node << " at " << at);
            NS_TEST_EXPECT_MSG_EQ(line.GetMac(0)->GetQueued().size(), 0, what << " at " << at);
        }
        Simulator::Destroy();
    }

    void DoRun() override
    {
        for (const auto what : {"sleep", "off", "retune", "end"})
        {
            for (const uint32_t node : {0, 1})
            {
                // In DIFS, RTS, the SIFS after it, CTS, SIFS, DATA, SIFS and ACK.
                for (const int micros : {20, 100, 300, 327, 400, 560, 585, 1000, 1541, 1600})
                {
                    // The PHY of ns-3.35 stays deaf once a frame has begun while it was off.
                    if (!compat::WAF || node == 0 || std::string(what) != "off")
                    {
                        Play(what, node, MicroSeconds(micros));
                    }
                }
            }
        }
    }
};

class MacSuite : public TestSuite
{
  public:
    MacSuite()
        : TestSuite("multihop-mac")
    {
        AddTestCase(new Traces, MULTIHOP_TEST_QUICK);
        AddTestCase(new LostAck, MULTIHOP_TEST_QUICK);
        AddTestCase(new Settings, MULTIHOP_TEST_QUICK);
        AddTestCase(new StockHelper, MULTIHOP_TEST_QUICK);
        AddTestCase(new Streams, MULTIHOP_TEST_QUICK);
        AddTestCase(new Interruptions, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
