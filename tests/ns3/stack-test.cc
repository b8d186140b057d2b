// SPDX-License-Identifier: GPL-2.0-or-later

// The MACs under stock IPv4, ARP, UDP, TCP, AODV, FlowMonitor and queue discs.

#include "line.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/multihop-flow-ledger.h"
#include "ns3/multihop-ipv4-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/simulator.h"

#include <sstream>

namespace ns3::multihop::test
{

namespace
{

using Radio = MultihopRadioHelper;
const std::string UDP = "ns3::UdpSocketFactory";
const std::string TCP = "ns3::TcpSocketFactory";

/// Installs the stock stack as it comes, with AODV or with nothing but neighbours.
void
InstallIp(const Line& line, bool useAodv)
{
    // Packets leave AODV's queue together, and ARP holds only three by default.
    Config::SetDefault("ns3::ArpCache::PendingQueueSize", UintegerValue(64));
    AodvHelper aodv;
    // Without hellos, only the MAC's notice can tell AODV of a broken link.
    aodv.Set("EnableHello", BooleanValue(false));
    InternetStackHelper stack;
    if (useAodv)
    {
        stack.SetRoutingHelper(aodv);
    }
    stack.Install(line.nodes);
    stack.AssignStreams(line.nodes, 1000);
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(line.devices);
    if (useAodv)
    {
        aodv.AssignStreams(line.nodes, 2000);
    }
}

InetSocketAddress
Destination(const Line& line)
{
    return {MultihopIpv4Helper::GetAddress(line.devices.Get(line.devices.GetN() - 1)), 9};
}

Ptr<PacketSink>
InstallSink(const Line& line, const std::string& transport)
{
    const auto node = line.nodes.Get(line.nodes.GetN() - 1);
    return DynamicCast<PacketSink>(
        PacketSinkHelper(transport, Destination(line)).Install(node).Get(0));
}

/// Sends `count` packets of 1000 bytes from the first node to the last, from one second on.
Ptr<Application>
InstallUdp(const Line& line, const std::string& rate, uint32_t count)
{
    OnOffHelper source(UDP, Destination(line));
    source.SetConstantRate(DataRate(rate), 1000);
    source.SetAttribute("MaxBytes", UintegerValue(1000 * count));
    auto applications = source.Install(line.nodes.Get(0));
    applications.Start(Seconds(1));
    return applications.Get(0);
}

class OverAodv : public Case
{
  public:
    OverAodv(const std::string& mac, Radio::Phy phy)
        : Case(mac + " carries UDP and TCP over AODV with cold ARP caches"),
          m_mac(mac),
          m_phy(phy)
    {
    }

  private:
    void DoRun() override
    {
        Line line(5, Wifi(m_mac, true), Radio(Radio::Range{150}, m_phy));
        InstallIp(line, true);
        InstallUdp(line, "40kbps", 20);
        BulkSendHelper transfer(TCP, Destination(line));
        transfer.SetAttribute("MaxBytes", UintegerValue(50000));
        transfer.Install(line.nodes.Get(0)).Start(Seconds(6));
        const auto udp = InstallSink(line, UDP);
        const auto tcp = InstallSink(line, TCP);
        FlowMonitorHelper helper;
        const auto monitor = helper.InstallAll();
        RunFor(Seconds(20));

        NS_TEST_EXPECT_MSG_EQ(udp->GetTotalRx(), 20000, "UDP bytes");
        NS_TEST_EXPECT_MSG_EQ(tcp->GetTotalRx(), 50000, "TCP bytes");
        const auto& first = monitor->GetFlowStats().begin()->second;
        NS_TEST_EXPECT_MSG_EQ(first.rxPackets, 20, "FlowMonitor's count");
        // FlowMonitor counts the way out of AODV's queue as one more forwarding.
        NS_TEST_EXPECT_MSG_EQ_TOL(first.timesForwarded, 3 * 20 + 3, 3, "FlowMonitor's hops");
    }

    std::string m_mac;
    Radio::Phy m_phy;
};

class BrokenLink : public Case
{
  public:
    BrokenLink()
        : Case("AODV hears of a broken link, and finds the other path")
    {
    }

  private:
    void DoRun() override
    {
        Line line(5, Wifi(DCF));
        line.Move(3, 200, 1000);
        line.Move(4, 300);
        InstallIp(line, true);
        InstallUdp(line, "80kbps", 60);
        const auto sink = InstallSink(line, UDP);
        RunFor(Seconds(3.05));
        NS_TEST_EXPECT_MSG_EQ(sink->GetTotalRx(), 20000, "by way of node 2");
        line.Move(2, 200, -1000);
        line.Move(3, 200);
        RunFor(Seconds(5));
        NS_TEST_EXPECT_MSG_EQ(sink->GetTotalRx(), 59000, "only the packet that finds it is lost");
    }
};

class FlowControl : public Case
{
  public:
    FlowControl()
        : Case("a queue disc holds what the MAC has no room for")
    {
    }

  private:
    void DoRun() override
    {
        auto wifi = Wifi(DCF);
        wifi.SetQueue(3);
        Line line(2, wifi);
        InstallIp(line, false);
        MultihopIpv4Helper::ConnectPath(line.devices);
        InstallUdp(line, "1Gbps", 30);
        const auto sink = InstallSink(line, UDP);
        RunFor(Seconds(1.001));
        NS_TEST_EXPECT_MSG_EQ(line.GetMac(0)->GetQueued().size(), 3, "the MAC's queue is full");
        RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(sink->GetTotalRx(), 30000, "a burst was lost");
    }
};

/// A ledger with one flow of UDP, from the first node of a line to its last.
struct TrackedFlow
{
    explicit TrackedFlow(const Line& line)
        : ledger(line.devices, Seconds(0)),
          id(ledger.AddFlow(line.nodes.Get(0)->GetId())),
          socket(Socket::CreateSocket(line.nodes.Get(0), TypeId::LookupByName(UDP)))
    {
        socket->Connect(Destination(line));
        InstallSink(line, UDP);
    }

    void Send(Time at, Ptr<Packet> packet = Create<Packet>(1000))
    {
        After(at, [this, packet] {
            ledger.Track(id, packet);
            socket->Send(packet);
        });
    }

    /// Closes the ledger. @return the flow's fates, as "delivered 2, in flight 0, no_route 1"
    std::string Close()
    {
        ledger.Close();
        const auto& record = ledger.GetFlow(id);
        std::ostringstream fates;
        fates << "delivered " << record.delivered << ", in flight " << record.inFlight;
        for (const auto& [reason, count] : record.dropped)
        {
            fates << ", " << reason << ' ' << count;
        }
        return fates.str();
    }

    FlowLedger ledger;
    uint32_t id;
    Ptr<Socket> socket;
};

class Ledger : public Case
{
  public:
    explicit Ledger(const std::string& mac)
        : Case("the ledger of " + mac + " agrees with FlowMonitor"),
          m_mac(mac)
    {
    }

  private:
    void DoRun() override
    {
        Line line(5, Wifi(m_mac));
        InstallIp(line, false);
        MultihopIpv4Helper::Prepare(line.devices);
        MultihopIpv4Helper::ConnectPath(line.devices);
        TrackedFlow flow(line);
        for (int i = 0; i < 1000; ++i)
        {
            flow.Send(MilliSeconds(1 + 2 * i));
        }
        FlowMonitorHelper helper;
        const auto monitor = helper.InstallAll();
        RunFor(Seconds(2));
        flow.Close();

        const auto& ours = flow.ledger.GetFlow(flow.id);
        const auto& theirs = monitor->GetFlowStats().begin()->second;
        NS_TEST_EXPECT_MSG_EQ(ours.delivered, theirs.rxPackets, "deliveries");
        NS_TEST_EXPECT_MSG_EQ(ours.hops, theirs.timesForwarded + theirs.rxPackets, "hops");
        NS_TEST_EXPECT_MSG_EQ(ours.jitterSum, theirs.jitterSum, "jitter");
        NS_TEST_EXPECT_MSG_EQ_TOL(ours.delays.GetMean(),
                                  theirs.delaySum.GetSeconds() / theirs.rxPackets,
                                  1e-9,
                                  "delay");
        uint64_t fates = ours.delivered + ours.inFlight;
        for (const auto& [reason, count] : ours.dropped)
        {
            fates += count;
        }
        NS_TEST_EXPECT_MSG_EQ(fates, 1000, "fates");
        NS_TEST_EXPECT_MSG_GT(ours.inFlight, 40, "the source's queue is full");
    }

    std::string m_mac;
};

class LedgerAfterOutage : public Case
{
  public:
    LedgerAfterOutage()
        : Case("the ledger books what a stock MAC lost, though its radio is on again")
    {
    }

  private:
    void DoRun() override
    {
        Line line(2, Wifi(STOCK));
        InstallIp(line, false);
        MultihopIpv4Helper::Prepare(line.devices);
        MultihopIpv4Helper::ConnectPath(line.devices);
        TrackedFlow flow(line);
        const auto phy = line.GetDevice(0)->GetPhy();
        // The first three are still waiting out their DIFS when the radio goes off.
        for (const int millis : {100, 100, 100, 300, 400})
        {
            flow.Send(MilliSeconds(millis));
        }
        After(MicroSeconds(100'010), [phy] { phy->SetOffMode(); });
        After(MilliSeconds(200), [phy] { phy->ResumeFromOff(); });
        RunFor(Seconds(1));
        const auto fates = flow.Close();
        NS_TEST_EXPECT_MSG_EQ(fates, "delivered 2, in flight 0, radio_off 3", "fates");
    }
};

class LedgerOfRefusedCopy : public Case
{
  public:
    LedgerOfRefusedCopy()
        : Case("the ledger books a packet that AODV's queue turns away")
    {
    }

  private:
    void DoRun() override
    {
        Line line(2, Wifi(DCF));
        line.Move(1, 1000);
        InstallIp(line, true);
        MultihopIpv4Helper::Prepare(line.devices);
        TrackedFlow flow(line);
        // Copies share a uid, as TCP's segments do, and AODV keeps only one packet of each uid.
        const auto packet = Create<Packet>(1000);
        flow.Send(MilliSeconds(100), packet->Copy());
        flow.Send(MilliSeconds(101), packet->Copy());
        flow.Send(MilliSeconds(102));
        RunFor(Seconds(1));
        const auto fates = flow.Close();
        NS_TEST_EXPECT_MSG_EQ(fates, "delivered 0, in flight 2, no_route 1", "fates");
    }
};

class Percentiles : public Case
{
  public:
    Percentiles()
        : Case("percentiles of delay are within 0.1%")
    {
    }

  private:
    void DoRun() override
    {
        DelayHistogram odd;
        DelayHistogram all;
        for (int millis = 1; millis <= 1000; ++millis)
        {
            (millis % 2 ? odd : all).Add(MilliSeconds(millis));
        }
        all.Add(odd);
        for (int percent = 1; percent <= 100; ++percent)
        {
            const double share = percent / 100.0;
            NS_TEST_EXPECT_MSG_EQ_TOL(all.GetQuantile(share), share, share * 1e-3, percent);
        }
        NS_TEST_EXPECT_MSG_EQ(all.GetQuantile(0), 0.001, "the minimum");
        NS_TEST_EXPECT_MSG_EQ_TOL(all.GetMean(), 0.5005, 1e-12, "the mean");
    }
};

class StackSuite : public TestSuite
{
  public:
    StackSuite()
        : TestSuite("multihop-stack")
    {
        for (const auto& mac : {DCF, RB_MAC, SMHP})
        {
            AddTestCase(new OverAodv(mac, Radio::Phy::YANS), MULTIHOP_TEST_QUICK);
            AddTestCase(new OverAodv(mac, Radio::Phy::SPECTRUM), MULTIHOP_TEST_QUICK);
        }
        AddTestCase(new BrokenLink, MULTIHOP_TEST_QUICK);
        AddTestCase(new FlowControl, MULTIHOP_TEST_QUICK);
        AddTestCase(new Ledger(DCF), MULTIHOP_TEST_QUICK);
        AddTestCase(new Ledger(STOCK), MULTIHOP_TEST_QUICK);
        AddTestCase(new LedgerAfterOutage, MULTIHOP_TEST_QUICK);
        AddTestCase(new LedgerOfRefusedCopy, MULTIHOP_TEST_QUICK);
        AddTestCase(new Percentiles, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
