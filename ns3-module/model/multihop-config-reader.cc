// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-config-reader.h"

#include "multihop-options.h"
#include "multihop-protocol-types.h"

#include "ns3/boolean.h"
#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac-trailer.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multihop
{

namespace
{

constexpr uint32_t NO_RTS = UINT32_MAX;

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
        {"CwMin", "The Txop's MinCw"},
        {"CwMax", "The Txop's MaxCw"},
        {"QueueLimit", "ns3::WifiMacQueue::MaxSize"},
        {"QueueLifetime", "ns3::WifiMacQueue::MaxDelay"},
    };
    const auto found = stock.find(setting);
    return found == stock.end() ? setting : found->second;
}

/// The manager does not tell its RTS threshold, so this searches for the longest unprotected frame.
uint32_t
FindRtsThreshold(const DcfMac& mac)
{
    WifiMacHeader header(WIFI_MAC_DATA);
    // Any other station will do. ns-3 never allocates this address.
    header.SetAddr1(Mac48Address("02:ff:ff:ff:ff:ff"));
    uint32_t low = 0;
    uint32_t high = MAX_MSDU_SIZE + 1;
    while (low < high)
    {
        const uint32_t size = (low + high) / 2;
        if (compat::NeedRts(mac.GetWifiRemoteStationManager(), header, size))
        {
            high = size;
        }
        else
        {
            low = size + 1;
        }
    }
    return low > MAX_MSDU_SIZE ? NO_RTS : header.GetSize() + low + WIFI_MAC_FCS_LENGTH - 1;
}

} // namespace

ConfigReader::ConfigReader(const DcfMac& mac)
    : m_problem(CheckDevice(mac))
{
    if (m_problem.empty())
    {
        Read(mac);
        if (const auto error = ffi::CheckConfig(m_config); !error.setting.empty())
        {
            m_problem = AttributeOf(std::string(error.setting)) + " " + std::string(error.problem);
        }
    }
    if (!m_problem.empty())
    {
        m_problem = mac.GetInstanceTypeId().GetName() + ": " + m_problem;
    }
}

const std::string&
ConfigReader::GetProblem() const
{
    return m_problem;
}

const ffi::MacConfig&
ConfigReader::GetConfig() const
{
    return m_config;
}

std::string
ConfigReader::CheckDevice(const DcfMac& mac)
{
    const auto standard = compat::GetStandard(*mac.GetWifiPhy());
    if (!standard)
    {
        return "the standard must be 802.11b or 802.11g: see WifiHelper::SetStandard";
    }
    BooleanValue thesisTiming;
    mac.GetAttribute("ThesisTiming", thesisTiming);
    if (thesisTiming.Get() && standard != WIFI_STANDARD_80211g)
    {
        return "ThesisTiming needs 802.11g; on 802.11b the thesis has the standard's timing";
    }
    if (mac.GetQosSupported())
    {
        return "QosSupported must be false";
    }
    if (mac.GetTxop()->GetAifsn() != 2)
    {
        return "The Txop's Aifsn must be 2, which makes a DIFS";
    }
    if (!DynamicCast<ConstantRateWifiManager>(mac.GetWifiRemoteStationManager()))
    {
        return "the RemoteStationManager must be ns3::ConstantRateWifiManager";
    }
    if (Time::GetResolution() != Time::NS)
    {
        return "the time resolution must be ns-3's default, a nanosecond";
    }
    return "";
}

void
ConfigReader::Read(const DcfMac& mac)
{
    m_config.protocol = ProtocolOf(mac.GetInstanceTypeId());
    m_config.options = ToRust(mac.m_options);
    m_config.address = ToBytes(mac.GetAddress());
    m_config.slot = mac.GetWifiPhy()->GetSlot().GetNanoSeconds();
    m_config.sifs = mac.GetWifiPhy()->GetSifs().GetNanoSeconds();
    m_config.cca_delay = WifiPhy::GetPreambleDetectionDuration().GetNanoSeconds();
    m_config.channels = std::min<size_t>(1 + mac.m_extraPhys.size(), UINT8_MAX);
    m_config.rts_threshold = FindRtsThreshold(mac);
    ReadRates(mac);
    m_config.cw_min = mac.GetTxop()->GetMinCw();
    m_config.cw_max = mac.GetTxop()->GetMaxCw();
    const auto queue = mac.GetTxop()->GetWifiMacQueue();
    m_config.queue_limit = queue->GetMaxSize().GetValue();
    m_config.queue_lifetime = std::max<int64_t>(queue->GetMaxDelay().GetNanoSeconds(), 0);
    const auto& path = mac.m_path;
    m_config.path = {path.index, path.hops, ToBytes(path.upstream), ToBytes(path.downstream)};
}

void
ConfigReader::ReadRates(const DcfMac& mac)
{
    const auto manager = mac.GetWifiRemoteStationManager();
    // A mode that the PHY lacks becomes rate 0, which Rust refuses.
    const auto kbps = [&](WifiMode mode) {
        return mac.GetWifiPhy()->IsModeSupported(mode) ? ToKbps(mode) : 0;
    };
    WifiModeValue mode;
    manager->GetAttribute("DataMode", mode);
    m_config.data_rate = kbps(mode.Get());
    manager->GetAttribute("ControlMode", mode);
    m_config.control_rate = kbps(mode.Get());
    // The manager's default ControlMode is of 802.11a. Scripts without RTS/CTS leave it there.
    if (m_config.control_rate == 0 && m_config.rts_threshold == NO_RTS)
    {
        m_config.control_rate = m_config.data_rate;
    }
    m_config.broadcast_rate = kbps(manager->GetNonUnicastMode());
    for (uint8_t i = 0; i < manager->GetNBasicModes(); ++i)
    {
        m_config.basic_rates.push_back(kbps(manager->GetBasicMode(i)));
    }
}

} // namespace ns3::multihop
