// SPDX-License-Identifier: GPL-2.0-or-later

// Every attribute and trace source that DcfMac inherits, or that ns-3's objects around it have.

#include "line.h"

#include "ns3/config.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"

#include <set>

namespace ns3::multihop::test
{

namespace
{

using Values = std::map<std::string, std::string>;
using Names = std::set<std::string>;
using MpduPtr = Ptr<const WifiMpdu>;

// The manual must have each name in the first three lists.

/// Attributes of which only the default can work, each with another value.
const Values REFUSED{{"DropPolicy", "DropOldest"},
                     {"GenerateBackoffIfTxopWithoutTx", "true"},
                     {"NSlotsLeft", "2"},
                     {"ProactiveBackoff", "true"},
                     {"SetQueueSize", "true"}};

/// Attributes that bring a warning or an error once a packet would be affected.
const Names WARNED{"BlockAckThreshold",
                   "FragmentationThreshold",
                   "MaxAmpduSize",
                   "MaxAmsduSize",
                   "TxopLimit"};

const Names SILENT{"BaEstablished",
                   "IcfDropReason",
                   "NAckedMpdu",
                   "NSlotsLeftAlert",
                   "PsduMapResponseTimeout",
                   "PsduResponseTimeout",
                   "TxErrHeader",
                   "TxOkHeader",
                   "TxopTrace"};

/// Attributes that are set beside the stock MAC's here, each with a value that changes what is
/// sent.
const Values COMPARED{{"Aifsn", "5"},
                      {MULTIHOP_NS3_MINOR >= 44 ? "FrameRetryLimit" : "MaxSsrc", "3"},
                      {"MaxCw", "31"},
                      {"MaxDelay", "3ms"},
                      {"MaxSize", "4p"},
                      {"MinCw", "63"},
                      {"NonUnicastMode", "OfdmRate12Mbps"},
                      {"RtsCtsThreshold", "1038"},
                      {"RtsCtsTxDurationThresh", "400us"}};

/// Attributes that other suites test, and those that only lead to an object.
const Names HONOURED{"AcIndex",
                     "BlockAckManager",
                     "ChannelAccessManagers",
                     "DefaultTxPowerLevel",
                     "FrameExchangeManagers",
                     "MaxSlrc",
                     "MaxSsrc",
                     "QosSupported",
                     "Queue",
                     "Txop"};

/// Attributes that the stock MAC uses only with an access point, Block Ack, a TXOP or several
/// links.
const Names UNUSED{"AddBaResponseTimeout",
                   "BlockAckInactivityTimeout",
                   "ContinueTxopAfterBsrp",
                   "CtsToSelfSupported",
                   "ErpProtectionMode",
                   "FailedAddBaTimeout",
                   "HtProtectionMode",
                   "IncrementRetryCountUnderBa",
                   "MpduBufferSize",
                   "NMaxInflights",
                   "NSlotsLeftMinDelay",
                   "PifsRecovery",
                   "ProtectSingleExchange",
                   "ProtectedIfResponded",
                   "ResetBackoffThreshold",
                   "RobustAVStreamingSupported",
                   "ShortSlotTimeSupported",
                   "SingleExchangeProtectionSurplus",
                   "Ssid",
                   "UseExplicitBarAfterMissedBlockAck"};

/// @return the first node's MAC, and the objects around it
std::vector<Ptr<Object>>
GetParts(const Line& line)
{
    const auto mac = compat::AsStock(line.GetDevice(0)->GetMac());
    return {mac,
            mac->GetTxop(),
            mac->GetTxop()->GetWifiMacQueue(),
            mac->GetWifiRemoteStationManager()};
}

/// @return whether this release has the attribute
bool
Set(const Line& line, const std::string& name, const std::string& value)
{
    for (const auto& part : GetParts(line))
    {
        // The later releases have a value for each link.
        for (const auto& spelling : {name + "s", name})
        {
            if (part->SetAttributeFailSafe(spelling, StringValue(value)))
            {
                return true;
            }
        }
    }
    return false;
}

/// How often each trace source has fired, in a run that has every kind of success and failure.
std::map<std::string, uint32_t>
CountTraces(const std::string& type)
{
    const auto line = StockLine(type, WIFI_STANDARD_80211a, "OfdmRate18Mbps");
    const auto parts = GetParts(*line);
    const auto mac = parts[0];
    const auto txop = parts[1];
    const auto queue = parts[2];
    const auto manager = parts[3];
    std::map<std::string, uint32_t> fired;
    for (const auto name : {"MacTx", "MacRx", "MacPromiscRx"})
    {
        Count<Ptr<const Packet>>(mac, name, fired[name]);
    }
    Count<MpduPtr>(mac, "AckedMpdu", fired["AckedMpdu"]);
    Count<WifiMacDropReason, MpduPtr>(mac, "DroppedMpdu", fired["DroppedMpdu"]);
    Count<uint8_t, MpduPtr, const WifiTxVector&>(mac,
                                                 "MpduResponseTimeout",
                                                 fired["MpduResponseTimeout"]);
#if MULTIHOP_NS3_MINOR >= 37
    Count<uint32_t, uint8_t>(txop, "BackoffTrace", fired["BackoffTrace"]);
    Count<uint32_t, uint8_t>(txop, "CwTrace", fired["CwTrace"]);
#else
    Count<uint32_t>(txop, "BackoffTrace", fired["BackoffTrace"]);
    Count<uint32_t, uint32_t>(txop, "CwTrace", fired["CwTrace"]);
#endif
    for (const auto name :
         {"Enqueue", "Dequeue", "Drop", "DropBeforeEnqueue", "DropAfterDequeue", "Expired"})
    {
        Count<MpduPtr>(queue, name, fired[name]);
    }
    for (const auto name : {"PacketsInQueue", "BytesInQueue"})
    {
        Count<uint32_t, uint32_t>(queue, name, fired[name]);
    }
    for (const auto name :
         {"MacTxRtsFailed", "MacTxDataFailed", "MacTxFinalRtsFailed", "MacTxFinalDataFailed"})
    {
        Count<Mac48Address>(manager, name, fired[name]);
    }
    line->GetDevice(0)->SetPromiscReceiveCallback(
        ToCallback<NetDevice::PromiscReceiveCallback>([](Ptr<NetDevice>,
                                                         Ptr<const Packet>,
                                                         uint16_t,
                                                         const Address&,
                                                         const Address&,
                                                         NetDevice::PacketType) { return true; }));

    Set(*line, "MaxSize", "3p");
    Set(*line, "RtsCtsThreshold", "500");
    line->Send(MilliSeconds(10), 1, 0);
    // Two packets for a node out of range, one with RTS/CTS and one without.
    line->Send(MilliSeconds(20), 0, 2, 100);
    line->Send(MilliSeconds(200), 0, 2);
    RunFor(Seconds(2));
    // The first is sent, two expire meanwhile, and the last finds no room.
    Set(*line, "MaxDelay", "400us");
    for (int i = 0; i < 4; ++i)
    {
        line->Send(MilliSeconds(2010), 0, 1);
    }
    RunFor(Seconds(1));
    const auto counts = fired;
    Simulator::Destroy();
    return counts;
}

class Traces : public Case
{
  public:
    Traces()
        : Case("the traces of the MAC, Txop, queue and manager fire as often as the stock MAC's")
    {
    }

  private:
    void DoRun() override
    {
        const auto ours = CountTraces(DCF);
        auto stock = CountTraces(STOCK);
        // The stock MAC does not tell of the packet that finds no room.
        for (const auto name : {"Drop", "DropBeforeEnqueue", "DroppedMpdu"})
        {
            ++stock[name];
        }
        // The stock MAC also reports each countdown, and before 3.44 it tries a long frame's RTS
        // until the packet expires.
        const Names alike{"MacTx",
                          "MacRx",
                          "MacPromiscRx",
                          "AckedMpdu",
                          "MacTxDataFailed",
                          "MacTxFinalDataFailed"};
        for (const auto& [name, count] : ours)
        {
            NS_TEST_EXPECT_MSG_GT(count, 0, name);
            if (MULTIHOP_NS3_MINOR >= 44 ? name != "BackoffTrace" : alike.count(name))
            {
                NS_TEST_EXPECT_MSG_EQ(count, stock.at(name), name);
            }
        }
    }
};

class Attributes : public Case
{
  public:
    Attributes()
        : Case("an attribute changes what is sent, as it does for the stock MAC")
    {
    }

  private:
    /// @return nothing if this release lacks the attribute
    static std::string Play(const std::string& mac,
                            const std::string& name,
                            const std::string& value)
    {
        const auto line = StockLine(mac, WIFI_STANDARD_80211a, "OfdmRate18Mbps");
        const bool exists = name.empty() || Set(*line, name, value);
        line->Send(MilliSeconds(10), 0, 3);
        for (int i = 0; i < 8; ++i)
        {
            line->Send(MilliSeconds(10), 0, 1, 1000 + i);
        }
        line->Send(MilliSeconds(100), 0, 2, 100);
        RunFor(Seconds(1));
        Simulator::Destroy();
        return exists ? Describe(line->frames) : "";
    }

    void DoRun() override
    {
        const auto usual = Play(DCF, "", "");
        for (const auto& [name, value] : COMPARED)
        {
            const auto ours = Play(DCF, name, value);
            const auto stock = Play(STOCK, name, value);
            NS_TEST_EXPECT_MSG_EQ(ours, stock, name);
            NS_TEST_EXPECT_MSG_EQ((ours == usual), false, name << " changes nothing");
        }
    }
};

/// @return the types whose attributes and traces a script can reach from a MAC, with their parents
std::vector<TypeId>
GetStockTypes()
{
    std::vector<TypeId> types;
    for (const auto name : {"ns3::AdhocWifiMac",
                            "ns3::QosTxop",
                            "ns3::WifiMacQueue",
                            "ns3::WifiRemoteStationManager",
                            "ns3::ChannelAccessManager",
                            "ns3::HeFrameExchangeManager",
                            "ns3::FcfsWifiQueueScheduler"})
    {
        TypeId type;
        for (const bool exists = TypeId::LookupByNameFailSafe(name, &type);
             exists && type.HasParent();
             type = type.GetParent())
        {
            types.push_back(type);
        }
    }
    return types;
}

class Refusals : public Case
{
  public:
    Refusals()
        : Case("an attribute that cannot work is refused by name")
    {
    }

  private:
    void Expect(const std::string& attribute, const std::string& name, const std::string& value)
    {
        Config::SetDefault(attribute, StringValue(value));
        Config::SetDefault(compat::StockMac::GetTypeId().GetName() + "::QosSupported",
                           StringValue("true"));
        const auto problem =
            StockLine(DCF, WIFI_STANDARD_80211a, "OfdmRate6Mbps")->GetMac(0)->CheckConfig();
        NS_TEST_EXPECT_MSG_NE(problem.find(name + " must"),
                              std::string::npos,
                              name << ": " << problem);
        Simulator::Destroy();
        Config::Reset();
    }

    void DoRun() override
    {
        for (const auto& type : GetStockTypes())
        {
            for (size_t i = 0; i < type.GetAttributeN(); ++i)
            {
                if (const auto found = REFUSED.find(type.GetAttribute(i).name);
                    found != REFUSED.end())
                {
                    Expect(type.GetAttributeFullName(i), found->first, found->second);
                }
            }
        }
        Expect("ns3::WifiMacQueue::MaxSize", "MaxSize", "100kB");
    }
};

class Walk : public Case
{
  public:
    Walk()
        : Case("no attribute or trace source is unaccounted for")
    {
    }

  private:
    static bool IsKnown(std::string name)
    {
        // Each category has its own, such as BE_Txop.
        if (name.find('_') == 2)
        {
            name.erase(0, 3);
        }
        const auto has = [](const std::string& it) {
            return REFUSED.count(it) || WARNED.count(it) || COMPARED.count(it) ||
                   HONOURED.count(it) || UNUSED.count(it);
        };
        return has(name) || (name.back() == 's' && has(name.substr(0, name.size() - 1)));
    }

    void DoRun() override
    {
        auto firing = CountTraces(DCF);
        // Ours fire where the stock MAC's do not, so the suite multihop-mac counts these.
        firing.insert({{"MacTxDrop", 0}, {"MacRxDrop", 0}});
        size_t seen = 0;
        for (const auto& type : GetStockTypes())
        {
            for (size_t i = 0; i < type.GetAttributeN(); ++i, ++seen)
            {
                NS_TEST_EXPECT_MSG_EQ(IsKnown(type.GetAttribute(i).name),
                                      true,
                                      type.GetAttributeFullName(i));
            }
            for (size_t i = 0; i < type.GetTraceSourceN(); ++i, ++seen)
            {
                const auto name = type.GetTraceSource(i).name;
                NS_TEST_EXPECT_MSG_EQ(firing.count(name) + SILENT.count(name),
                                      1,
                                      type.GetName() << "::" << name);
            }
        }
        NS_TEST_EXPECT_MSG_GT(seen, 70, "ns-3.35 has more than that");
    }
};

class InheritedSuite : public TestSuite
{
  public:
    InheritedSuite()
        : TestSuite("multihop-inherited")
    {
        AddTestCase(new Traces, MULTIHOP_TEST_QUICK);
        AddTestCase(new Attributes, MULTIHOP_TEST_QUICK);
        AddTestCase(new Refusals, MULTIHOP_TEST_QUICK);
        AddTestCase(new Walk, MULTIHOP_TEST_QUICK);
    }
} g_suite;

} // namespace

} // namespace ns3::multihop::test
