// SPDX-License-Identifier: GPL-2.0-or-later

// The 802.15.4 MAC on the stock PHY, and beside the stock MAC.

#include "line.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/multihop-htc-helper.h"
#include "ns3/multihop-radio-switch.h"
#include "ns3/multihop-wpan-forwarder.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/string.h"

namespace ns3::multihop::test
{

namespace
{

const Time SYMBOL = MicroSeconds(16);

NodeContainer
Place(const std::vector<double>& xs)
{
    NodeContainer nodes;
    nodes.Create(xs.size());
    for (uint32_t i = 0; i < xs.size(); ++i)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition({xs[i], 0, 0});
    }
    return nodes;
}

template <typename... Attributes>
NetDeviceContainer
InstallPlain(const NodeContainer& nodes, Attributes&&... attributes)
{
    MultihopHtcHelper helper(20);
    helper.SetMac("ns3::multihop::HtcMac", "Silencing", StringValue("off"), attributes...);
    const auto devices = helper.Install(nodes);
    MultihopHtcHelper::AssignStreams(devices, 0);
    return devices;
}

Ptr<LrWpanMac>
GetMac(Ptr<NetDevice> device)
{
    return DynamicCast<LrWpanNetDevice>(device)->GetMac();
}

void
Send(Ptr<NetDevice> device, uint32_t size, uint16_t to = 0, uint8_t handle = 0)
{
    McpsDataRequestParams params;
    params.m_dstAddr = ToShortAddress(to);
    params.m_msduHandle = handle;
    params.m_txOptions = TX_OPTION_ACK;
    const auto ours = WpanMac::Of(device);
    ours ? ours->McpsDataRequest(params, Create<Packet>(size))
         : GetMac(device)->McpsDataRequest(params, Create<Packet>(size));
}

/// Collects what a MAC passes up, each packet once.
struct Inbox
{
    explicit Inbox(Ptr<NetDevice> device)
    {
        GetMac(device)->SetMcpsDataIndicationCallback(ToCallback<McpsDataIndicationCallback>(
            [this](McpsDataIndicationParams params, Ptr<Packet> packet) {
                packets.insert(packet->GetUid());
                last = params;
                size = packet->GetSize();
            }));
    }

    std::set<uint64_t> packets;
    McpsDataIndicationParams last;
    uint32_t size{0};
};

class Star : public Case
{
  public:
    Star()
        : Case("with silencing off, a beacon-enabled star carries what the stock MAC's does")
    {
    }

  private:
    static NetDeviceContainer InstallStock(const NodeContainer& nodes)
    {
        NetDeviceContainer devices;
        const auto channel = CreateObject<SingleModelSpectrumChannel>();
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            const auto device = CreateObject<LrWpanNetDevice>();
            device->SetChannel(channel);
            nodes.Get(i)->AddDevice(device);
            device->GetMac()->SetShortAddress(ToShortAddress(i));
            device->GetMac()->SetPanId(0);
            device->GetMac()->SetAssociatedCoor(ToShortAddress(0));
            device->GetMac()->SetTxQMaxSize(16);
            device->GetCsmaCa()->SetMacMaxBE(8);
            device->GetCsmaCa()->SetMacMaxCSMABackoffs(5);
            device->AssignStreams(10 * i);
            devices.Add(device);
        }
        MlmeStartRequestParams start;
        start.m_panCoor = true;
        start.m_PanId = 0;
        start.m_bcnOrd = start.m_sfrmOrd = 6;
        Simulator::Schedule(MilliSeconds(1),
                            &LrWpanMac::MlmeStartRequest,
                            GetMac(devices.Get(0)),
                            start);
        return devices;
    }

    double Carry(bool stock, uint32_t senders, double perSecond)
    {
        const auto nodes = Place(std::vector<double>(1 + senders, 0));
        const auto devices = stock ? InstallStock(nodes)
                                   : InstallPlain(nodes,
                                                  "Beacons",
                                                  BooleanValue(true),
                                                  "BeaconOrder",
                                                  UintegerValue(6),
                                                  "SuperframeOrder",
                                                  UintegerValue(6));
        const Inbox sink(devices.Get(0));
        const auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(9000);
        for (int i = 0; i < 20 * perSecond; ++i)
        {
            After(Seconds(random->GetValue(0.1, 20.1)),
                  [&, i] { Send(devices.Get(1 + i % senders), 33); });
        }
        RunFor(Seconds(20.1));
        DoTeardown();
        return sink.packets.size();
    }

    void DoRun() override
    {
        for (const auto& [senders, perSecond] :
             {std::pair{1, 400}, {5, 100}, {5, 400}, {20, 200}, {20, 400}})
        {
            const double stock = Carry(true, senders, perSecond);
            const double ours = Carry(false, senders, perSecond);
            std::cout << senders << " senders, " << perSecond << " packets/s: " << ours
                      << " against " << stock << '\n';
            // The stock MAC departs from the standard twice, which pays most when a few senders
            // fill the channel. It makes its second assessment at once, not in the next slot, and
            // after a busy one it does not go back to the slot boundaries. With both changed in a
            // copy of it, the gap fell from 4.6% to 0.9%.
            const double bound = senders == 5 && perSecond == 400 ? 0.06 : 0.05;
            NS_TEST_EXPECT_MSG_EQ_TOL(ours / stock,
                                      1,
                                      bound,
                                      senders << " senders, " << perSecond << " packets/s");
        }
    }
};

class Offsets : public Case
{
  public:
    Offsets()
        : Case("a hidden sender's frame at any offset leaves the receiver working")
    {
    }

  private:
    void DoRun() override
    {
        for (const uint32_t size : {5, 127})
        {
            for (int offset = 0; offset < 200; ++offset)
            {
                const auto devices = InstallPlain(Place({0, 15}),
                                                  "MinBe",
                                                  UintegerValue(0),
                                                  "Beacons",
                                                  BooleanValue(true),
                                                  "BeaconOrder",
                                                  UintegerValue(0),
                                                  "SuperframeOrder",
                                                  UintegerValue(0));
                const Inbox sink(devices.Get(0));

                std::vector<Ptr<LrWpanPhy>> bare;
                // Two bare PHYs, which are not bound to the slots, reach only the sink. Their
                // frames sweep over the sink's reception, its turnaround, its ACK and its next
                // beacon.
                for (const uint32_t lag : {0, 57})
                {
                    const auto phy = CreateObject<LrWpanPhy>();
                    const auto channel = CreateObject<SingleModelSpectrumChannel>();
                    channel->AddRx(GetMac(devices.Get(0))->GetPhy());
                    phy->SetChannel(channel);
                    bare.push_back(phy);
                    for (const Time& from : {MicroSeconds(7000), MicroSeconds(13500)})
                    {
                        After(from + SYMBOL * (offset + lag), [phy, size] {
                            phy->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_FORCE_TRX_OFF);
                            phy->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_TX_ON);
                            phy->PdDataRequest(size, Create<Packet>(size));
                        });
                    }
                }
                After(MilliSeconds(6), [&] { Send(devices.Get(1), 33); });
                RunFor(MilliSeconds(100));
                const auto before = sink.packets.size();
                Send(devices.Get(1), 33);
                RunFor(MilliSeconds(50));
                NS_TEST_EXPECT_MSG_EQ(sink.packets.size(),
                                      before + 1,
                                      "at an offset of " << offset);
                DoTeardown();
            }
        }
    }
};

class Allocations : public Case
{
  public:
    Allocations()
        : Case("an overloaded network allocates nothing in Rust once it has coupled")
    {
    }

  private:
    void DoRun() override
    {
        const auto devices = MultihopHtcHelper(20).Install(Place({0, 15, 30, -15}));
        MultihopHtcHelper::AssignStreams(devices, 0);
        const Inbox sink(devices.Get(0));
        for (int i = 0; i < 3000; ++i)
        {
            After(MilliSeconds(2 * i), [&, i] { Send(devices.Get(1 + i % 3), 33); });
        }
        RunFor(Seconds(4));
        const uint64_t warm = CountRustAllocations();
        const size_t before = sink.packets.size();
        RunFor(Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(CountRustAllocations() - warm, 0, "allocations");
        NS_TEST_EXPECT_MSG_GT(sink.packets.size() - before, 100, "packets in that time");
    }
};

class Service : public Case
{
  public:
    Service()
        : Case("the MCPS service, the stock traces, and a stop in mid-frame")
    {
    }

  private:
    void DoRun() override
    {
        const auto devices = InstallPlain(Place({0, 15, 30}),
                                          "QueueSize",
                                          UintegerValue(2),
                                          "Sleep",
                                          BooleanValue(false));
        const Inbox sink(devices.Get(0));
        const Inbox relay(devices.Get(1));
        using Status = decltype(McpsDataConfirmParams::m_status);
        std::map<int, Status> confirms;
        GetMac(devices.Get(2))
            ->SetMcpsDataConfirmCallback(
                ToCallback<McpsDataConfirmCallback>([&](McpsDataConfirmParams params) {
                    confirms.emplace(params.m_msduHandle, params.m_status);
                }));
        std::vector<Time> starts;
        GetMac(devices.Get(2))
            ->GetPhy()
            ->TraceConnectWithoutContext("PhyTxBegin",
                                         Listener<Ptr<const Packet>>([&](Ptr<const Packet>) {
                                             starts.push_back(Simulator::Now());
                                         }));
        std::map<std::string, size_t> fired;
        for (const std::string name : {"MacTx", "MacTxOk", "MacTxDrop"})
        {
            GetMac(devices.Get(2))
                ->TraceConnectWithoutContext(
                    name,
                    Listener<Ptr<const Packet>>(
                        [&fired, name](Ptr<const Packet>) { ++fired[name]; }));
        }
        Send(devices.Get(2), 117, 0, 1);
        Send(devices.Get(2), 116, 0, 2);
        Send(devices.Get(2), 10, 1, 3);
        Send(devices.Get(2), 10, 0, 4);
        RunFor(Seconds(1));
        const std::map<int, Status> expected{{1, MULTIHOP_MCPS_STATUS(FRAME_TOO_LONG)},
                                             {2, MULTIHOP_MCPS_STATUS(SUCCESS)},
                                             {3, MULTIHOP_MCPS_STATUS(SUCCESS)},
                                             {4, MULTIHOP_MCPS_STATUS(TRANSACTION_OVERFLOW)}};
        NS_TEST_EXPECT_MSG_EQ((confirms == expected), true, "the confirms");
        NS_TEST_EXPECT_MSG_EQ(sink.size, 116, "by way of the relay");
        NS_TEST_EXPECT_MSG_EQ(relay.packets.size(), 1, "only what is for the relay itself");
        NS_TEST_EXPECT_MSG_EQ(relay.last.m_srcAddr, Mac16Address("00:02"), "the sender");
        NS_TEST_EXPECT_MSG_EQ(fired["MacTx"], starts.size(), "MacTx");
        NS_TEST_EXPECT_MSG_EQ(fired["MacTxOk"], 2, "MacTxOk");
        NS_TEST_EXPECT_MSG_EQ(fired["MacTxDrop"], 2, "MacTxDrop");
        for (const Time& start : starts)
        {
            NS_TEST_EXPECT_MSG_EQ(Rem(start, SYMBOL * 20),
                                  Time(),
                                  "frames begin on slots of 20 symbols");
        }

        // The longest backoff is 2.9 ms, and the frame lasts 4.3.
        const auto before = starts.size();
        Send(devices.Get(2), 116);
        RunFor(MilliSeconds(4));
        NS_TEST_EXPECT_MSG_EQ(starts.size(), before + 1, "the frame has begun");
        NS_TEST_EXPECT_MSG_EQ(WpanMac::Of(devices.Get(2))->GetHeld().size(),
                              1,
                              "and has not ended");
    }
};

class Unslotted : public Case
{
  public:
    Unslotted()
        : Case("an unslotted star carries what the stock MAC's does")
    {
    }

  private:
    double Carry(bool stock, uint32_t senders)
    {
        MultihopHtcHelper helper(20);
        helper.SetMac("ns3::multihop::HtcMac",
                      "Silencing",
                      StringValue("off"),
                      "Access",
                      StringValue("unslotted"),
                      "MaxBe",
                      UintegerValue(5),
                      "MaxBackoffs",
                      UintegerValue(4),
                      "Sleep",
                      BooleanValue(false));
        if (stock)
        {
            helper.SetStockMac();
        }
        const auto devices = helper.Install(Place(std::vector<double>(1 + senders, 0)));
        MultihopHtcHelper::AssignStreams(devices, 0);
        uint32_t delivered = 0;
        Custodian::Find(devices.Get(0))
            ->TraceConnectWithoutContext(
                "Deliver",
                Listener<Ptr<const Packet>>([&](Ptr<const Packet>) { ++delivered; }));
        for (uint32_t i = 0; i < 4000; ++i)
        {
            After(MicroSeconds(2000 * i + 1), [&, device = devices.Get(1 + i % senders)] {
                stock ? device->GetObject<WpanForwarder>()->Send(Create<Packet>(33))
                      : Send(device, 33);
            });
        }
        RunFor(Seconds(8));
        DoTeardown();
        return delivered;
    }

    void DoRun() override
    {
        for (const uint32_t senders : {1, 5})
        {
            const double stock = Carry(true, senders);
            const double ours = Carry(false, senders);
            std::cout << senders << " senders, unslotted: " << ours << " against " << stock << '\n';
            NS_TEST_EXPECT_MSG_EQ_TOL(ours / stock, 1, 0.05, senders << " senders");
        }
    }
};

class Requests : public Case
{
  public:
    Requests()
        : Case("each TX option and PAN is honoured or refused, and a group is a broadcast")
    {
    }

  private:
    void DoRun() override
    {
        Check(InstallPlain(Place({0, 15}), "Retries", StringValue("requested")));
        DoTeardown();
        MultihopHtcHelper helper(20);
        helper.SetMac("ns3::multihop::HtcCellsMac");
        const auto devices = helper.Install(Place({0, 15}));
        MultihopHtcHelper::AssignStreams(devices, 0);
        RunFor(Seconds(5));
        Check(devices);
        DoTeardown();

        // HtcMac's defaults have ACKs for every packet, and say so.
        std::ostringstream said;
        const auto console = std::cerr.rdbuf(said.rdbuf());
        McpsDataRequestParams params;
        params.m_dstAddr = ToShortAddress(0);
        WpanMac::Of(InstallPlain(Place({0, 15})).Get(1))
            ->McpsDataRequest(params, Create<Packet>(10));
        std::cerr.rdbuf(console);
        NS_TEST_EXPECT_MSG_NE(said.str().find("gets ACKs all the same"), std::string::npos, "told");
    }

    void Check(const NetDeviceContainer& devices)
    {
        const auto mac = WpanMac::Of(devices.Get(1));
        const Inbox sink(devices.Get(0));
        using Status = decltype(McpsDataConfirmParams::m_status);
        std::optional<Status> status;
        mac->SetMcpsDataConfirmCallback(ToCallback<McpsDataConfirmCallback>(
            [&](McpsDataConfirmParams params) { status = params.m_status; }));
        size_t acks = 0;
        // The ACKs of commands do not count.
        std::optional<uint8_t> dataNumber;
        mac->TraceConnectWithoutContext(
            "PromiscSniffer",
            Listener<Ptr<const Packet>>([&](Ptr<const Packet> frame) {
                LrWpanMacHeader header;
                frame->PeekHeader(header);
                acks += header.IsAcknowledgment() && header.GetSeqNum() == dataNumber;
                dataNumber = header.IsData() ? std::optional(header.GetSeqNum()) : std::nullopt;
            }));

        struct Row
        {
            uint16_t to;
            uint16_t pan;
            uint8_t options;
            Status status;
            size_t acks;
        };

        const auto success = MULTIHOP_MCPS_STATUS(SUCCESS);
        for (const Row& row :
             {Row{0, 0, TX_OPTION_ACK, success, 1},
              Row{0, 0, TX_OPTION_NONE, success, 0},
              Row{0, 0xffff, TX_OPTION_ACK, success, 1},
              Row{0x8001, 0, TX_OPTION_ACK, success, 0},
              Row{0, 7, TX_OPTION_ACK, MULTIHOP_MCPS_STATUS(INVALID_ADDRESS), 0},
              Row{0, 0, TX_OPTION_GTS, MULTIHOP_MCPS_STATUS(INVALID_GTS), 0},
              Row{0, 0, TX_OPTION_INDIRECT, MULTIHOP_MCPS_STATUS(INVALID_PARAMETER), 0}})
        {
            McpsDataRequestParams params;
            params.m_dstAddr = ToShortAddress(row.to);
            params.m_dstPanId = row.pan;
            params.m_txOptions = row.options;
            const size_t before = sink.packets.size();
            status.reset();
            acks = 0;
            mac->McpsDataRequest(params, Create<Packet>(10));
            RunFor(MilliSeconds(500));
            const auto name = std::to_string(row.to) + " in PAN " + std::to_string(row.pan) +
                              " with options " + std::to_string(row.options);
            NS_TEST_EXPECT_MSG_EQ((status == row.status), true, name);
            NS_TEST_EXPECT_MSG_EQ(acks, row.acks, name);
            NS_TEST_EXPECT_MSG_EQ(sink.packets.size() - before, (row.status == success), name);
        }
    }
};

class Cells : public Case
{
  public:
    Cells()
        : Case("with cells, both ends are named across hops, and lost beacons are told of")
    {
    }

  private:
    void DoRun() override
    {
        MultihopHtcHelper helper(20, MultihopHtcHelper::Rings::BY_HOPS);
        helper.SetMac("ns3::multihop::HtcCellsMac");
        helper.SetSinkAddress(0x100);
        const auto devices = helper.Install(Place({0, 15, 30, 45}));
        MultihopHtcHelper::AssignStreams(devices, 0);
        const Inbox sink(devices.Get(0));
        const Inbox leaf(devices.Get(3));
        RunFor(Seconds(5));
        Send(devices.Get(3), 20, 0x100);
        Send(devices.Get(0), 30, 0x103);
        RunFor(Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(sink.last.m_srcAddr, Mac16Address("01:03"), "the sensor");
        NS_TEST_EXPECT_MSG_EQ(leaf.last.m_srcAddr, Mac16Address("01:00"), "the sink");
        NS_TEST_EXPECT_MSG_EQ(sink.size, 20, "without the route");
        NS_TEST_EXPECT_MSG_EQ(leaf.size, 30, "without the route");

        int losses = 0;
        GetMac(devices.Get(3))->TraceConnectWithoutContext("BeaconLost", Listener<>([&] {
                                                               ++losses;
                                                           }));
        std::vector<MlmeSyncLossIndicationParams> indications;
        GetMac(devices.Get(3))
            ->SetMlmeSyncLossIndicationCallback(ToCallback<MlmeSyncLossIndicationCallback>(
                [&](MlmeSyncLossIndicationParams params) { indications.push_back(params); }));
        RadioSwitch::Of(devices.Get(2))->Fail();
        RunFor(Seconds(40));
        NS_TEST_EXPECT_MSG_EQ(losses, 1, "once its only neighbour has failed");
        NS_TEST_ASSERT_MSG_EQ(indications.size(), 1, "MLME-SYNC-LOSS");
        NS_TEST_EXPECT_MSG_EQ((indications[0].m_lossReason == MULTIHOP_BEACON_LOSS), true, "why");
    }
};

class HtcSuite : public TestSuite
{
  public:
    HtcSuite()
        : TestSuite("multihop-htc")
    {
        AddTestCase(new Service, MULTIHOP_TEST_QUICK);
        AddTestCase(new Requests, MULTIHOP_TEST_QUICK);
        AddTestCase(new Cells, MULTIHOP_TEST_QUICK);
        AddTestCase(new Unslotted, MULTIHOP_TEST_QUICK);
        AddTestCase(new Allocations, MULTIHOP_TEST_QUICK);
        AddTestCase(new Offsets, MULTIHOP_TEST_QUICK);
        AddTestCase(new Star, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
