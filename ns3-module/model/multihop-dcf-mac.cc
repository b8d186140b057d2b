// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-dcf-mac.h"

#include "multihop-dcf-machine.h"
#include "multihop-options.h"
#include "multihop-warning.h"

#include "ns3/channel-access-manager.h"
#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/log.h"
#include "ns3/object-vector.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"

#include <utility>

namespace ns3::multihop
{

NS_LOG_COMPONENT_DEFINE("MultihopDcfMac");

NS_OBJECT_ENSURE_REGISTERED(DcfMac);

TypeId
DcfMac::GetTypeId()
{
    static TypeId tid = AddOwnOptions(
        TypeId("ns3::multihop::DcfMac")
            .SetParent<AdhocWifiMac>()
            .SetGroupName("Multihop")
            .AddConstructor<DcfMac>()
            .AddAttribute("ExtraPhys",
                          "The PHYs of the channels after the first.",
                          ObjectVectorValue(),
                          MakeObjectVectorAccessor(&DcfMac::m_extraPhys),
                          MakeObjectVectorChecker<WifiPhy>())
            .AddTraceSource("Drop",
                            "A packet has been given up, for any reason.",
                            MakeTraceSourceAccessor(&DcfMac::m_dropTrace),
                            "ns3::multihop::DcfMac::DropCallback")
            .AddTraceSource("CtsTimeout",
                            "No CTS answered the RTS for this packet.",
                            MakeTraceSourceAccessor(&DcfMac::m_ctsTimeoutTrace),
                            "ns3::multihop::DcfMac::MpduCallback")
            .AddTraceSource("AckTimeout",
                            "No ACK answered this packet.",
                            MakeTraceSourceAccessor(&DcfMac::m_ackTimeoutTrace),
                            "ns3::multihop::DcfMac::MpduCallback")
            .AddTraceSource("Backoff",
                            "The backoff counter has been set to this many slots.",
                            MakeTraceSourceAccessor(&DcfMac::m_backoffTrace),
                            "ns3::multihop::DcfMac::BackoffCallback")
            .AddTraceSource("Countdown",
                            "Backoff slots were counted off between these two times.",
                            MakeTraceSourceAccessor(&DcfMac::m_countdownTrace),
                            "ns3::multihop::DcfMac::CountdownCallback")
            .AddTraceSource("Nav",
                            "The NAV of the first channel now ends at this time.",
                            MakeTraceSourceAccessor(&DcfMac::m_navTrace),
                            "ns3::Time::TracedCallback")
            .AddTraceSource("ChannelNav",
                            "The NAV of this channel, counted from 0, now ends at this time.",
                            MakeTraceSourceAccessor(&DcfMac::m_channelNavTrace),
                            "ns3::multihop::DcfMac::ChannelNavCallback")
            .AddTraceSource("ChannelSelected",
                            "An attempt begins on this channel, counted from 0.",
                            MakeTraceSourceAccessor(&DcfMac::m_channelTrace),
                            "ns3::multihop::DcfMac::ChannelCallback")
            .AddTraceSource("Heard",
                            "A PHY has received this frame, whoever it is for.",
                            MakeTraceSourceAccessor(&DcfMac::m_heardTrace),
                            "ns3::multihop::DcfMac::MpduCallback")
            .AddTraceSource("FastSend",
                            "A frame has been put on the fast radio.",
                            MakeTraceSourceAccessor(&DcfMac::m_fastSendTrace),
                            "ns3::multihop::DcfMac::FastSendCallback")
            .AddTraceSource("Missed",
                            "A PHY received this frame, but the station's one half-duplex "
                            "transceiver was on another channel.",
                            MakeTraceSourceAccessor(&DcfMac::m_missedTrace),
                            "ns3::multihop::DcfMac::MpduCallback"),
        LateSet::WARNS);
    return tid;
}

DcfMac::DcfMac() = default;

DcfMac::~DcfMac() = default;

int64_t
DcfMac::AssignStreams(int64_t stream)
{
    int64_t used = 0;
    for (const auto category : TxopMirror::CategoriesOf(*this))
    {
        used += TxopMirror::GetTxop(*this, category)->AssignStreams(stream + used);
    }
    return used;
}

void
DcfMac::AddPhy(Ptr<WifiPhy> phy)
{
    NS_ABORT_MSG_IF(m_machine, "A MAC's PHYs must be added before the simulation starts");
    m_extraPhys.push_back(phy);
}

void
DcfMac::SetPathPosition(const PathPosition& position)
{
    NS_ABORT_MSG_IF(m_machine, "A MAC's path must be set before the simulation starts");
    m_path = position;
}

void
DcfMac::SetDataMode(WifiMode mode)
{
    NS_ABORT_MSG_UNLESS(GetWifiPhy()->IsModeSupported(mode), "The PHY lacks the mode " << mode);
    const auto manager = DynamicCast<ConstantRateWifiManager>(GetWifiRemoteStationManager());
    NS_ABORT_MSG_UNLESS(manager, "Only an ns3::ConstantRateWifiManager can be given a DataMode");
    manager->SetAttribute("DataMode", WifiModeValue(mode));
    if (m_machine)
    {
        m_machine->SetDataMode(mode);
    }
}

uint32_t
DcfMac::GetDataKbps() const
{
    return m_machine ? m_machine->GetRust().DataRate()
                     : ConfigReader(*this).GetConfig().data_rate.mode.kbps;
}

std::vector<Ptr<const WifiMpdu>>
DcfMac::GetQueued() const
{
    return m_machine ? m_machine->GetQueued() : std::vector<Ptr<const WifiMpdu>>();
}

bool
DcfMac::IsQueueFull(uint8_t priority) const
{
    return m_machine && m_machine->IsQueueFull(priority);
}

FastRadioTimes
DcfMac::GetFastRadioTimes() const
{
    return m_machine ? m_machine->GetFastRadioTimes() : FastRadioTimes();
}

MacStats
DcfMac::GetStats() const
{
    if (!m_machine)
    {
        return {};
    }
    const auto stats = m_machine->GetRust().Stats(m_machine->Now());
    return {NanoSeconds(stats.busy),
            NanoSeconds(stats.load),
            NanoSeconds(stats.access),
            stats.rts_attempts,
            stats.data_attempts,
            stats.duplicates,
            stats.malformed};
}

Bandwidth
DcfMac::TakeBandwidth(bool elapsedAccess, bool keepLast)
{
    if (!m_machine)
    {
        return {};
    }
    const auto found =
        m_machine->GetRust().TakeBandwidth(m_machine->Now(), elapsedAccess, keepLast);
    return {found.busy,
            found.idle,
            found.load,
            found.access,
            found.free,
            found.aef,
            found.capacity,
            found.retries};
}

bool
DcfMac::HasStarted() const
{
    return bool(m_machine);
}

std::string
DcfMac::CheckConfig() const
{
    return ConfigReader(*this).GetProblem();
}

std::map<std::string, std::string>
DcfMac::SummarizeConfig() const
{
    const ConfigReader reader(*this);
    NS_ABORT_MSG_IF(!reader.GetProblem().empty(), reader.GetProblem());
    std::map<std::string, std::string> summary;
    for (const auto& [name, value] : ffi::Summarize(reader.GetConfig()))
    {
        summary.emplace(std::string(name), std::string(value));
    }
    return summary;
}

void
DcfMac::DoInitialize()
{
    NS_LOG_FUNCTION(this);
    const ConfigReader reader(*this);
    NS_ABORT_MSG_IF(!reader.GetProblem().empty(), reader.GetProblem());
    for (const auto& warning : reader.GetWarnings())
    {
        WarnOnce(warning);
    }

    // The stock machinery stays in place for its attributes and traces, but hears nothing more.
    // It is not initialized, since its Txop would take a number from the stream.
    GetChannelAccessManager()->RemovePhyListener(GetWifiPhy());
    GetFrameExchangeManager()->ResetPhy();

    m_machine = Create<Machine>(*this, reader);
    m_machine->Start();
}

void
DcfMac::DoDispose()
{
    NS_LOG_FUNCTION(this);
    if (m_machine)
    {
        std::exchange(m_machine, nullptr)->Stop();
    }
    for (const auto& phy : std::exchange(m_extraPhys, {}))
    {
        phy->Dispose();
    }
    AdhocWifiMac::DoDispose();
}

void
DcfMac::DoEnqueue(Ptr<WifiMpdu> mpdu, Mac48Address to)
{
    NS_LOG_FUNCTION(this << to);
    if (!m_machine)
    {
        // A script may send before the simulation starts.
        Initialize();
    }
    // Those who listen to the drop traces, AODV among them, read the addresses.
    mpdu->GetHeader().SetAddr1(to);
    mpdu->GetHeader().SetAddr2(GetAddress());
    m_machine->Enqueue(mpdu);
}

DropReason
ToDropReason(WifiMacDropReason reason)
{
    // Under Block Ack, a packet that the window has left behind is given up too.
    return reason == WIFI_MAC_DROP_FAILED_ENQUEUE     ? DropReason::QUEUE_FULL
           : reason == WIFI_MAC_DROP_EXPIRED_LIFETIME ? DropReason::EXPIRED
                                                      : DropReason::RETRY_LIMIT;
}

std::vector<Ptr<WifiPhy>>
GetPhys(Ptr<NetDevice> device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    NS_ABORT_MSG_UNLESS(wifi, "Only a WifiNetDevice has Wi-Fi PHYs");
    std::vector phys{wifi->GetPhy()};
    if (const auto mac = DynamicCast<DcfMac>(wifi->GetMac()))
    {
        phys.insert(phys.end(), mac->m_extraPhys.begin(), mac->m_extraPhys.end());
    }
    return phys;
}

} // namespace ns3::multihop
