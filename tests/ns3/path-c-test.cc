// SPDX-License-Identifier: GPL-2.0-or-later

// Path C's TCP source, as a script uses it.

#include "line.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/multihop-dsr-helper.h"
#include "ns3/multihop-ipv4-helper.h"
#include "ns3/multihop-path-c-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/uinteger.h"

#include <numeric>
#include <optional>

namespace ns3::multihop::test
{

namespace
{

constexpr uint16_t SEGMENT = 1000;
/// 95% of what the gateway takes two hops to carry.
constexpr uint64_t GRANT = 190'000;

/// Two hops, with a TCP source that asks for more than it gets.
struct Chain
{
    /// @param hopLimit that of DSR, if the routes are not static
    /// @param port where the source sends to. The sink is at 9
    explicit Chain(std::optional<uint32_t> hopLimit = {}, uint16_t port = 9)
        : line(3, Wifi(DCF, true))
    {
        InternetStackHelper stack;
        if (hopLimit)
        {
            MultihopDsrHelper dsr("hop-count");
            dsr.Set("HopLimit", UintegerValue(*hopLimit));
            stack.SetRoutingHelper(dsr);
        }
        stack.Install(line.nodes);
        const auto address =
            Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(line.devices).GetAddress(2);
        MultihopIpv4Helper::Prepare(line.devices);
        if (!hopLimit)
        {
            MultihopIpv4Helper::ConnectPath(line.devices);
        }
        const MultihopPathCHelper admission;
        gateway = admission.InstallGateway(line.nodes.Get(2));
        gateway->SetCapacities({400e3, 200e3, 100e3});
        source = admission.InstallTcpSource(line.nodes.Get(0), {address, port}, {"1Mbps"}, SEGMENT);
        PacketSinkHelper sinks("ns3::TcpSocketFactory", InetSocketAddress(address, 9));
        sink = DynamicCast<PacketSink>(sinks.Install(line.nodes.Get(2)).Get(0));
    }

    Line line;
    Ptr<PathCGateway> gateway;
    Ptr<PathCTcpSource> source;
    Ptr<PacketSink> sink;
};

class Stream : public Case
{
  public:
    Stream(const std::string& routing, std::optional<uint32_t> hopLimit)
        : Case("a stream arrives whole, at the grant for its hops, under " + routing),
          m_hopLimit(hopLimit)
    {
    }

  private:
    void DoRun() override
    {
        Chain chain(m_hopLimit);
        std::vector<uint8_t> sent(60'001);
        std::iota(sent.begin(), sent.end(), 0);
        std::vector<uint8_t> received;
        const auto keep = [&](Ptr<const Packet> packet, const Address&) {
            received.resize(received.size() + packet->GetSize());
            packet->CopyData(&*(received.end() - packet->GetSize()), packet->GetSize());
        };
        chain.sink->TraceConnectWithoutContext("Rx",
                                               Listener<Ptr<const Packet>, const Address&>(keep));
        chain.source->Send(Create<Packet>(sent.data(), sent.size()));
        chain.source->SendBulk(2500);
        sent.resize(sent.size() + 2500);

        RunFor(Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(chain.source->GetGrant().GetBitRate(), GRANT, "the grant");
        NS_TEST_EXPECT_MSG_EQ_TOL(received.size(), 2 * GRANT / 8, 2 * SEGMENT, "bytes in 2 s");
        RunFor(Seconds(4));
        NS_TEST_EXPECT_MSG_EQ((received == sent), true, "the stream");
        NS_TEST_EXPECT_MSG_EQ(chain.gateway->GetUsedShare(), 0, "the share after the stream");
    }

    std::optional<uint32_t> m_hopLimit;
};

class Outage : public Case
{
  public:
    Outage()
        : Case("TCP does not make up for an outage by exceeding its grant")
    {
    }

  private:
    void DoRun() override
    {
        Chain chain;
        chain.source->SendBulk();
        RunFor(Seconds(1));
        chain.line.Move(2, 1000);
        RunFor(Seconds(2.5));
        chain.line.Move(2, 200);
        const uint64_t before = chain.sink->GetTotalRx();
        RunFor(Seconds(4));
        NS_TEST_EXPECT_MSG_GT(chain.sink->GetTotalRx() - before, GRANT / 8, "it recovers");
        NS_TEST_EXPECT_MSG_LT(chain.sink->GetTotalRx() - before, 4 * GRANT / 8, "at its grant");
    }
};

class ClosedPort : public Case
{
  public:
    ClosedPort()
        : Case("a source gives its share back when TCP gives up connecting")
    {
    }

  private:
    void DoRun() override
    {
        Chain chain({}, 10);
        // ns-3's TCP ignores the refusal, and by default goes on trying for minutes.
        chain.source->GetSocket()->SetAttribute("ConnCount", UintegerValue(1));
        chain.source->GetSocket()->SetAttribute("ConnTimeout", TimeValue(MilliSeconds(200)));
        chain.source->SendBulk();
        RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(chain.source->GetGrant().GetBitRate(), GRANT, "the grant");
        NS_TEST_EXPECT_MSG_EQ(chain.gateway->GetUsedShare(), 0, "the share");
    }
};

class PathCSuite : public TestSuite
{
  public:
    PathCSuite()
        : TestSuite("multihop-path-c")
    {
        AddTestCase(new Stream("static routes", {}), MULTIHOP_TEST_QUICK);
        AddTestCase(new Stream("DSR", 0), MULTIHOP_TEST_QUICK);
        AddTestCase(new Stream("DSR with a hop limit", 2), MULTIHOP_TEST_QUICK);
        AddTestCase(new Outage, MULTIHOP_TEST_QUICK);
        AddTestCase(new ClosedPort, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
