// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-config-reader.h"

#include "multihop-manager-link.h"
#include "multihop-options.h"
#include "multihop-protocol-types.h"
#include "multihop-stock-hooks.h"
#include "multihop-txop-mirror.h"
#include "multihop-warning.h"

#include "ns3/channel-access-manager.h"
#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/wifi-net-device.h"

#if MULTIHOP_NS3_MINOR >= 37
#include "ns3/wifi-mac-queue-scheduler.h"
#endif

namespace ns3::multihop
{

namespace
{

constexpr uint32_t NO_RTS = UINT32_MAX;

/// The MAC header and FCS of a data frame without QoS.
constexpr uint32_t DATA_OVERHEAD = 28;
/// The same with an LLC/SNAP header, which every packet has.
constexpr uint32_t SHORTEST_FRAME = DATA_OVERHEAD + 8;

constexpr uint32_t MAX_RETRY_LIMIT = 255;

/// The stock attribute for the short retry limit.
constexpr auto STOCK_SHORT_LIMIT = MULTIHOP_NS3_MINOR >= 44
                                       ? "ns3::WifiMac::FrameRetryLimit"
                                       : "ns3::WifiRemoteStationManager::MaxSsrc";
constexpr auto STOCK_LONG_LIMIT = "ns3::WifiRemoteStationManager::MaxSlrc";

/// @return the attribute behind one of Rust's settings, which may be a stock object's
std::string
AttributeOf(const std::string& setting)
{
    static const std::map<std::string, std::string> stock{
        {"Slot", "ns3::WifiPhy::Slot"},
        {"Sifs", "ns3::WifiPhy::Sifs"},
        {"DataRate", "ns3::ConstantRateWifiManager::DataMode"},
        {"ControlRate", "ns3::ConstantRateWifiManager::ControlMode"},
        {"BroadcastRate", "ns3::WifiRemoteStationManager::NonUnicastMode"},
        {"BasicRates", "Each basic mode"},
        {"RtsThreshold", "ns3::WifiRemoteStationManager::RtsCtsThreshold"},
        {"Channels", "Channels (see MultihopHelper::Install or DcfMac::AddPhy)"},
        {"Aifsn", "The Txop's Aifsn"},
        {"CwMin", "The Txop's MinCw"},
        {"CwMax", "The Txop's MaxCw"},
        {"QueueLimit", "ns3::WifiMacQueue::MaxSize"},
        {"QueueLifetime", "ns3::WifiMacQueue::MaxDelay"},
    };
    const auto found = stock.find(setting);
    return found == stock.end() ? setting : found->second;
}

/// @return what is wrong if `object` has an attribute `name` whose value is not `only`
std::string
CheckIs(Ptr<const Object> object, const std::string& name, const std::string& only)
{
    StringValue value;
    if (!object || !object->GetAttributeFailSafe(name, value) || value.Get() == only)
    {
        return "";
    }
    return object->GetInstanceTypeId().GetName() + "::" + name + " must be " + only +
           ": this MAC has no other way";
}

} // namespace

ConfigReader::ConfigReader(const DcfMac& mac)
    : m_options(mac.m_options),
      m_rates(mac.GetWifiPhy(),
              mac.GetWifiRemoteStationManager(),
              m_options["ShortPreamble"] == "true")
{
    if (const auto problem = CheckDevice(mac); !problem.empty())
    {
        m_problem = mac.GetInstanceTypeId().GetName() + ": " + problem;
        return;
    }
    Read(mac);
    if (const auto error = ffi::CheckConfig(m_config); !error.setting.empty())
    {
        m_problem = Explain(mac, error);
    }
}

std::string
ConfigReader::Explain(const DcfMac& mac, const ffi::ConfigError& error)
{
    return mac.GetInstanceTypeId().GetName() + ": " + AttributeOf(std::string(error.setting)) +
           " " + std::string(error.problem);
}

const std::string&
ConfigReader::GetProblem() const
{
    return m_problem;
}

const std::vector<std::string>&
ConfigReader::GetWarnings() const
{
    return m_warnings;
}

const ffi::MacConfig&
ConfigReader::GetConfig() const
{
    return m_config;
}

const RateTable&
ConfigReader::GetRates() const
{
    return m_rates;
}

uint32_t
ConfigReader::GetRetryLimit() const
{
    return std::stoul(m_options.at("ShortRetryLimit"));
}

std::string
ConfigReader::CheckDevice(const DcfMac& mac) const
{
    const auto phy = mac.GetWifiPhy();
    if (const auto all = phy->GetMcsList();
        !all.empty() && all.back().GetModulationClass() > WIFI_MOD_CLASS_HE)
    {
        return "the standard must be 802.11a, b, g, p, n, ac or ax: see WifiHelper::SetStandard";
    }
    const bool g = !m_rates.IsDescribed() && phy->IsModeSupported(WifiMode("ErpOfdmRate6Mbps"));
    if (m_options.at("ThesisTiming") == "true" && !g)
    {
        return "ThesisTiming needs 802.11g; on 802.11b the thesis has the standard's timing";
    }
    if (m_options.at("ShortPreamble") == "true" && m_rates.IsDescribed())
    {
        return "ShortPreamble needs 802.11b or 802.11g";
    }
    if (Time::GetResolution() != Time::NS)
    {
        return "the time resolution must be ns-3's default, a nanosecond";
    }

    const auto access = mac.GetChannelAccessManager();
    std::vector problems{CheckIs(access, "ProactiveBackoff", "false"),
                         CheckIs(access, "GenerateBackoffIfTxopWithoutTx", "false"),
                         CheckIs(access, "NSlotsLeft", "0"),
                         CheckIs(mac.GetFrameExchangeManager(), "SetQueueSize", "false")};
#if MULTIHOP_NS3_MINOR >= 37
    problems.push_back(CheckIs(mac.GetMacQueueScheduler(), "DropPolicy", "DropNewest"));
#endif
    for (const auto category : TxopMirror::CategoriesOf(mac))
    {
        const auto queue = TxopMirror::GetTxop(mac, category)->GetWifiMacQueue();
        problems.push_back(CheckIs(queue, "DropPolicy", "DropNewest"));
        if (queue->GetMaxSize().GetUnit() != PACKETS)
        {
            return "ns3::WifiMacQueue::MaxSize must be in packets";
        }
    }
    const auto isProblem = [](const std::string& text) { return !text.empty(); };
    const auto first = std::find_if(problems.begin(), problems.end(), isProblem);
    return first == problems.end() ? "" : *first;
}

void
ConfigReader::Read(const DcfMac& mac)
{
    const auto manager = mac.GetWifiRemoteStationManager();
    m_config.protocol = ProtocolOf(mac.GetInstanceTypeId());
    m_config.address = ToBytes(mac.GetAddress());
    m_config.slot = mac.GetWifiPhy()->GetSlot().GetNanoSeconds();
    m_config.sifs = mac.GetWifiPhy()->GetSifs().GetNanoSeconds();
    m_config.cca_delay = WifiPhy::GetPreambleDetectionDuration().GetNanoSeconds();
    m_config.channels = std::min<size_t>(1 + mac.m_extraPhys.size(), UINT8_MAX);
    const uint32_t threshold = stock::GetRtsThreshold(*manager);
    m_config.rts_threshold = threshold < DATA_OVERHEAD + MAX_MSDU_SIZE ? threshold : NO_RTS;
    m_config.manager_gives_up = ManagerLink::DecidesRetries(manager);
    ReadRates(mac);
    ReadRetryLimits(mac);
    m_config.options = ToRust(m_options);
    for (const auto category : TxopMirror::CategoriesOf(mac))
    {
        m_config.contention.push_back(
            TxopMirror::ReadContention(*TxopMirror::GetTxop(mac, category)));
    }
    const auto& path = mac.m_path;
    m_config.path = {path.index, path.hops, ToBytes(path.upstream), ToBytes(path.downstream)};
}

void
ConfigReader::ReadRates(const DcfMac& mac)
{
    const auto manager = mac.GetWifiRemoteStationManager();
    // A mode that the PHY lacks becomes rate 0, which Rust refuses.
    const auto rate = [&](WifiMode mode, uint32_t len) {
        const auto id = m_rates.Find(mode);
        return id ? m_rates.ToRust(*id, len) : ffi::Rate{};
    };
    // Any other manager chooses only once there is a neighbour.
    const auto constant = DynamicCast<ConstantRateWifiManager>(manager);
    const auto data = constant ? stock::GetDataMode(*constant) : manager->GetDefaultMode();
    auto control = constant ? stock::GetControlMode(*constant) : data;
    // The default ControlMode is of 802.11a, and it matters only when an RTS is sent.
    if (!m_rates.Find(control) && m_config.rts_threshold >= SHORTEST_FRAME)
    {
        control = data;
    }
    m_config.manager_adapts = !constant;
    m_config.data_rate = rate(data, RateTable::USUAL_LEN);
    m_config.control_rate = rate(control, RateTable::RTS_LEN);
    m_config.broadcast_rate = rate(manager->GetNonUnicastMode(), RateTable::USUAL_LEN);
    m_config.slowest_ack = m_rates.GetAirtime(0, RateTable::ACK_LEN).GetNanoSeconds();
    for (const auto& mode : stock::GetBasicModes(*manager))
    {
        // A described rate names its own response.
        if (const auto basic = rate(mode, RateTable::ACK_LEN); !basic.is_described)
        {
            m_config.basic_rates.push_back(basic.mode.kbps);
        }
    }
    for (RateTable::Id id = 0; id < m_rates.CountModes(); ++id)
    {
        m_config.rates.push_back(m_rates.ToRust(id, RateTable::USUAL_LEN));
    }
}

void
ConfigReader::ReadRetryLimits(const DcfMac& mac)
{
    // Ours and the stock MAC's have the same defaults. Whichever has been changed counts.
    const auto merge = [this](const std::string& name,
                              const std::string& stockName,
                              uint32_t stock,
                              uint32_t usual) {
        auto& ours = m_options.at(name);
        const auto theirs = std::to_string(std::min(stock, MAX_RETRY_LIMIT));
        if (stock != usual && ours == std::to_string(usual))
        {
            ours = theirs;
            if (stock > MAX_RETRY_LIMIT)
            {
                m_warnings.push_back(stockName + " is taken as " + theirs +
                                     ", the most that this MAC allows");
            }
        }
        else if (stock != usual && ours != theirs)
        {
            m_warnings.push_back(stockName + " has no effect, because " + name + " is set too");
        }
        if (m_config.manager_gives_up && ours != std::to_string(usual))
        {
            m_warnings.push_back(name + " and " + stockName +
                                 " have no effect under Minstrel, which has its own limits");
        }
    };
    const auto [shortLimit, longLimit] = stock::GetRetryLimits(mac);
    merge("ShortRetryLimit", STOCK_SHORT_LIMIT, shortLimit, 7);
    if (longLimit != 0)
    {
        merge("LongRetryLimit", STOCK_LONG_LIMIT, longLimit, 4);
    }
    if (longLimit != 0 && longLimit != 4 && m_options.at("SplitRetries") != "true")
    {
        m_warnings.emplace_back(STOCK_LONG_LIMIT).append(" has no effect without SplitRetries");
    }
}

FixedSettings::FixedSettings(const DcfMac& mac)
    : m_slot(mac.GetWifiPhy()->GetSlot()),
      m_sifs(mac.GetWifiPhy()->GetSifs()),
      m_retryLimits(stock::GetRetryLimits(mac))
{
}

void
FixedSettings::WarnOfChanges(const DcfMac& mac)
{
    const FixedSettings now(mac);
    const auto warn = [](bool changed, const char* name) {
        if (changed)
        {
            WarnOfLateSet(name);
        }
    };
    warn(now.m_slot != m_slot, "ns3::WifiPhy::Slot");
    warn(now.m_sifs != m_sifs, "ns3::WifiPhy::Sifs");
    warn(now.m_retryLimits.first != m_retryLimits.first, STOCK_SHORT_LIMIT);
    warn(now.m_retryLimits.second != m_retryLimits.second, STOCK_LONG_LIMIT);
    *this = now;
}

} // namespace ns3::multihop
