// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-dcf-mac.h"

#include "multihop-config-reader.h"
#include "multihop-options.h"
#include "multihop-phy-port.h"
#include "multihop-stock-hooks.h"
#include "multihop-tags.h"
#include "multihop-user-priority.h"

#include "ns3/channel-access-manager.h"
#include "ns3/log.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/object-vector.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"

#include <utility>

namespace ns3::multihop
{

NS_LOG_COMPONENT_DEFINE("MultihopDcfMac");

NS_OBJECT_ENSURE_REGISTERED(DcfMac);

static_assert(DropReason(ffi::DropReason::QueueFull) == DropReason::QUEUE_FULL &&
              DropReason(ffi::DropReason::Expired) == DropReason::EXPIRED &&
              DropReason(ffi::DropReason::RetryLimit) == DropReason::RETRY_LIMIT &&
              DropReason(ffi::DropReason::RadioOff) == DropReason::RADIO_OFF &&
              DropReason(ffi::DropReason::TooLong) == DropReason::TOO_LONG);

struct DcfMac::Machine
{
    rust::Box<ffi::Mac> dcf;
    ffi::Needs needs;
    std::vector<std::shared_ptr<PhyPort>> ports;
};

TypeId
DcfMac::GetTypeId()
{
    static TypeId tid = AddOwnOptions(
        TypeId("ns3::multihop::DcfMac")
            .SetParent<compat::StockMac>()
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
            .AddTraceSource("Missed",
                            "A PHY received this frame, but the station's one half-duplex "
                            "transceiver was on another channel.",
                            MakeTraceSourceAccessor(&DcfMac::m_missedTrace),
                            "ns3::multihop::DcfMac::MpduCallback"),
        LateSet::WARNS);
    return tid;
}

DcfMac::DcfMac()
    : m_driver([this] {
          m_machine->dcf->HandleTimeout(NowNanos());
          Drain();
      })
{
    SetTypeOfStation(ADHOC_STA);
}

DcfMac::~DcfMac() = default;

bool
DcfMac::CanForwardPacketsTo(Mac48Address) const
{
    return true;
}

void
DcfMac::SetLinkUpCallback(Callback<void> linkUp)
{
    compat::StockMac::SetLinkUpCallback(linkUp);
    // There is no association to wait for.
    linkUp();
}

int64_t
DcfMac::AssignStreams(int64_t stream)
{
    return GetTxop()->AssignStreams(stream);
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
    GetWifiRemoteStationManager()->SetAttribute("DataMode", WifiModeValue(mode));
    NS_ABORT_IF(m_machine && !m_machine->dcf->SetDataRate(ToKbps(mode)));
}

std::vector<Ptr<const WifiMpdu>>
DcfMac::GetQueued() const
{
    std::vector<Ptr<const WifiMpdu>> queued;
    for (const auto& mpdu : m_packets.GetPlaces())
    {
        if (mpdu)
        {
            queued.push_back(mpdu);
        }
    }
    return queued;
}

MacStats
DcfMac::GetStats() const
{
    if (!m_machine)
    {
        return {};
    }
    const auto stats = m_machine->dcf->Stats(NowNanos());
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
    const auto found = m_machine->dcf->TakeBandwidth(NowNanos(), elapsedAccess, keepLast);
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
    return m_machine != nullptr;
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
    const std::array draws{stock::Draw(*GetTxop()), stock::Draw(*GetTxop())};
    auto dcf = ffi::NewMac(reader.GetConfig(), {draws.data(), draws.size()}, NowNanos());

    // The stock machinery stays in place for its attributes and traces, but hears nothing more.
    // It is not initialized, since its Txop would take a number from the stream.
    GetChannelAccessManager()->RemovePhyListener(GetWifiPhy());
    GetFrameExchangeManager()->ResetPhy();

    const auto needs = dcf->GetNeeds();
    std::vector<std::shared_ptr<PhyPort>> ports;
    for (const auto& phy : GetPhys(GetDevice()))
    {
        phy->Initialize();
        ports.push_back(std::make_shared<PhyPort>(
            phy,
            ports.size(),
            GetWifiRemoteStationManager()->GetDefaultTxPowerLevel(),
            needs.short_preamble,
            *dcf,
            [this](Ptr<const WifiMpdu> mpdu) { mpdu ? OnFrame(mpdu) : Drain(); }));
    }
    m_machine.reset(new Machine{std::move(dcf), needs, ports});
    if (const auto queues = GetDevice()->GetObject<NetDeviceQueueInterface>())
    {
        m_flowControl = queues->GetTxQueue(0);
    }
    for (const auto& port : ports)
    {
        port->Attach();
    }
    Drain();
}

void
DcfMac::DoDispose()
{
    NS_LOG_FUNCTION(this);
    m_driver.Cancel();
    for (size_t i = 0; m_machine && i < m_machine->ports.size(); ++i)
    {
        m_machine->ports[i]->Detach();
    }
    m_machine.reset();
    for (const auto& phy : std::exchange(m_extraPhys, {}))
    {
        phy->Dispose();
    }
    m_packets = {};
    m_flowControl = nullptr;
    compat::StockMac::DoDispose();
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

    const uint32_t handle = m_packets.Add(mpdu);

    // A tag travels with its packet, so one that another station left here means nothing.
    NoteTag tag;
    const bool noted = mpdu->GetPacket()->PeekPacketTag(tag) && tag.station == GetAddress();
    RateTag rate;
    mpdu->GetPacket()->PeekPacketTag(rate);
    const uint8_t priority = m_machine->needs.priority ? GetUserPriority(*mpdu->GetPacket()) : 0;
    m_machine->dcf->Enqueue(NowNanos(),
                            handle,
                            ToBytes(to),
                            mpdu->GetPacket()->GetSize(),
                            {{noted, noted ? tag.note : 0}, priority, rate.kbps});
    // A queue disc must see the queue stop before it offers its next packet, even within Drain().
    UpdateFlowControl();
    Drain();
}

void
DcfMac::OnFrame(Ptr<const WifiMpdu> mpdu)
{
    m_heardTrace(mpdu);
    m_received = mpdu;
    Drain();
    const bool missed = !std::exchange(m_received, nullptr);

    const auto& header = mpdu->GetHeader();
    if (m_machine && !missed && header.IsData() && GetFrameExchangeManager()->IsPromisc() &&
        !header.GetAddr1().IsGroup() && header.GetAddr1() != GetAddress())
    {
        ForwardUp(mpdu->GetPacket(), header.GetAddr2(), header.GetAddr1());
    }
}

void
DcfMac::Drain()
{
    m_driver.Drain([this] {
        if (!m_machine)
        {
            return false;
        }
        const auto action = m_machine->dcf->Poll();
        Perform(action);
        return action.kind != ffi::ActionKind::Wait;
    });
}

void
DcfMac::Perform(const ffi::Action& action)
{
    switch (action.kind)
    {
    case ffi::ActionKind::Draw:
        m_machine->dcf->SupplyDraw(stock::Draw(*GetTxop()));
        break;
    case ffi::ActionKind::SendControl:
        Send(action, Create<Packet>());
        break;
    case ffi::ActionKind::SendData:
        Send(action, m_packets[action.handle]->GetPacket());
        break;
    case ffi::ActionKind::Deliver:
        Deliver(action);
        break;
    case ffi::ActionKind::Discard:
        NotifyRxDrop(m_received->GetPacket());
        break;
    case ffi::ActionKind::Missed:
        m_missedTrace(std::exchange(m_received, nullptr));
        break;
    case ffi::ActionKind::Sent:
        if (const auto mpdu = m_packets.Release(action.handle);
            !mpdu->GetHeader().GetAddr1().IsGroup())
        {
            stock::FireAckedMpdu(*GetFrameExchangeManager(), mpdu);
        }
        UpdateFlowControl();
        break;
    case ffi::ActionKind::Dropped:
        NotifyDrop(DropReason(action.reason), m_packets.Release(action.handle));
        UpdateFlowControl();
        break;
    case ffi::ActionKind::NoCts:
        m_ctsTimeoutTrace(m_packets[action.handle]);
        break;
    case ffi::ActionKind::NoAck:
        m_ackTimeoutTrace(m_packets[action.handle]);
        break;
    case ffi::ActionKind::Backoff:
        m_backoffTrace(action.slots);
        break;
    case ffi::ActionKind::Countdown:
        m_countdownTrace(NanoSeconds(action.start), NanoSeconds(action.time));
        break;
    case ffi::ActionKind::Nav:
        if (action.channel == 0)
        {
            m_navTrace(NanoSeconds(action.time));
        }
        m_channelNavTrace(action.channel, NanoSeconds(action.time));
        break;
    case ffi::ActionKind::Wait:
        m_driver.SetDeadline(action.time);
        break;
    }
}

void
DcfMac::Send(const ffi::Action& action, Ptr<const Packet> body)
{
    m_machine->ports[action.channel]->Send(action, body);
    if (action.opens_attempt)
    {
        m_channelTrace(action.channel);
    }
}

void
DcfMac::Deliver(const ffi::Action& action)
{
    Ptr<const Packet> packet = m_received->GetPacket();
    if (action.note.present)
    {
        // Every receiver of a frame shares one packet.
        const auto copy = packet->Copy();
        NoteTag tag;
        copy->RemovePacketTag(tag);
        tag.station = GetAddress();
        tag.note = action.note.value;
        copy->AddPacketTag(tag);
        packet = copy;
    }
    ForwardUp(packet, m_received->GetHeader().GetAddr2(), m_received->GetHeader().GetAddr1());
}

void
DcfMac::UpdateFlowControl()
{
    if (m_flowControl && m_stopped != m_machine->dcf->IsQueueFull())
    {
        m_stopped = !m_stopped;
        m_stopped ? m_flowControl->Stop() : m_flowControl->Wake();
    }
}

void
DcfMac::NotifyDrop(DropReason reason, Ptr<const WifiMpdu> mpdu)
{
    m_dropTrace(reason, mpdu);
    NotifyTxDrop(mpdu->GetPacket());
    switch (reason)
    {
    case DropReason::QUEUE_FULL:
    case DropReason::TOO_LONG:
        stock::FireDroppedMpdu(*GetTxop(), WIFI_MAC_DROP_FAILED_ENQUEUE, mpdu);
        break;
    case DropReason::EXPIRED:
        stock::FireDroppedMpdu(*GetTxop(), WIFI_MAC_DROP_EXPIRED_LIFETIME, mpdu);
        break;
    case DropReason::RETRY_LIMIT:
        stock::FireDroppedMpdu(*GetTxop(), WIFI_MAC_DROP_REACHED_RETRY_LIMIT, mpdu);
        break;
    case DropReason::RADIO_OFF:
        // DroppedMpdu has no such reason.
        break;
    }
}

DropReason
ToDropReason(WifiMacDropReason reason)
{
    return reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? DropReason::RETRY_LIMIT
           : reason == WIFI_MAC_DROP_EXPIRED_LIFETIME  ? DropReason::EXPIRED
                                                       : DropReason::QUEUE_FULL;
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
