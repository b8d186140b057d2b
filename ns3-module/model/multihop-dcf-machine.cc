// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-dcf-machine.h"

#include "multihop-phy-port.h"
#include "multihop-stock-hooks.h"
#include "multihop-tags.h"
#include "multihop-user-priority.h"
#include "multihop-wifi-frames.h"

#include "ns3/wifi-net-device.h"

namespace ns3::multihop
{

namespace
{

static_assert(DropReason(ffi::DropReason::QueueFull) == DropReason::QUEUE_FULL &&
              DropReason(ffi::DropReason::Expired) == DropReason::EXPIRED &&
              DropReason(ffi::DropReason::RetryLimit) == DropReason::RETRY_LIMIT &&
              DropReason(ffi::DropReason::RadioOff) == DropReason::RADIO_OFF &&
              DropReason(ffi::DropReason::TooLong) == DropReason::TOO_LONG);

rust::Box<ffi::Mac>
NewRust(const DcfMac& mac, const ffi::MacConfig& config)
{
    const auto txop = TxopMirror::GetTxop(mac, ffi::Category::BestEffort);
    const std::array draws{stock::Draw(*txop), stock::Draw(*txop)};
    return ffi::NewMac(config, {draws.data(), draws.size()}, NowNanos());
}

} // namespace

DcfMac::Machine::Machine(DcfMac& mac, const ConfigReader& settings)
    : m_mac(mac),
      m_exchanges(mac.GetFrameExchangeManager()),
      m_fixed(mac),
      m_rates(settings.GetRates()),
      m_dcf(NewRust(mac, settings.GetConfig())),
      m_needs(m_dcf->GetNeeds()),
      m_manager(mac, m_rates, m_needs, settings.GetRetryLimit()),
      m_clock(NowNanos()),
      m_driver([this] { OnTimeout(); })
{
    for (const auto category : TxopMirror::CategoriesOf(mac))
    {
        m_mirrors.emplace_back(mac, category);
    }
    const Port::Station station{*this, *m_dcf, m_rates, ToBytes(mac.GetAddress())};
    for (const auto& phy : GetPhys(mac.GetDevice()))
    {
        phy->Initialize();
        if (const auto channel = DynamicCast<FastChannel>(phy->GetChannel()))
        {
            m_ports.push_back(std::make_shared<FastPort>(station, phy, m_ports.size(), channel));
            m_fastPorts.push_back(static_cast<FastPort*>(m_ports.back().get()));
        }
        else
        {
            m_ports.push_back(std::make_shared<PhyPort>(station, phy, m_ports.size()));
        }
    }
    NS_ABORT_MSG_UNLESS(m_fastPorts.empty() || m_fastPorts.size() == m_ports.size(),
                        "If one of a station's PHYs is on a FastChannel, all must be");
}

void
DcfMac::Machine::Start()
{
    for (const auto& port : m_ports)
    {
        port->Attach();
    }
    Drain();
}

void
DcfMac::Machine::Stop()
{
    m_isStopped = true;
    m_driver.Cancel();
    for (const auto& port : m_ports)
    {
        port->Detach();
    }
    for (auto& mirror : m_mirrors)
    {
        mirror.Close();
    }
}

ffi::Mac&
DcfMac::Machine::GetRust()
{
    return *m_dcf;
}

FastRadioTimes
DcfMac::Machine::GetFastRadioTimes() const
{
    FastRadioTimes times;
    for (const auto port : m_fastPorts)
    {
        times.sending += NanoSeconds(port->GetSending().GetTotal(NowNanos()));
        times.receiving += NanoSeconds(port->GetReceiving().GetTotal(NowNanos()));
    }
    return times;
}

std::vector<Ptr<const WifiMpdu>>
DcfMac::Machine::GetQueued() const
{
    return m_packets.Collect<Ptr<const WifiMpdu>>(&Pending::mpdu);
}

bool
DcfMac::Machine::IsQueueFull(uint8_t priority)
{
    return m_dcf->IsQueueFull(GetMirror(ffi::CategoryOf(priority)).GetCategory());
}

void
DcfMac::Machine::SetDataMode(WifiMode mode)
{
    const auto id = m_rates.Find(mode);
    NS_ABORT_MSG_UNLESS(id, "The PHY cannot send at " << mode << " on this channel");
    m_dcf->SetDataRate(m_rates.ToRust(*id, RateTable::USUAL_LEN));
}

TxopMirror&
DcfMac::Machine::GetMirror(ffi::Category category)
{
    return m_mirrors[m_mirrors.size() > 1 ? static_cast<size_t>(category) : 0];
}

void
DcfMac::Machine::Enqueue(Ptr<WifiMpdu> mpdu)
{
    const auto& header = mpdu->GetHeader();
    const auto packet = mpdu->GetPacket();
    const uint8_t priority = header.IsQosData() ? header.GetQosTid()
                             : m_needs.priority ? GetUserPriority(*packet)
                                                : 0;
    auto& mirror = GetMirror(ffi::CategoryOf(priority));
    FollowSettings(mirror);
    m_manager.CheckLength(*mpdu);

    // A tag travels with its packet, so one that another station left here means nothing.
    NoteTag tag;
    const bool noted = packet->PeekPacketTag(tag) && tag.station == header.GetAddr2();
    RateTag rate;
    packet->PeekPacketTag(rate);
    m_dcf->Enqueue(Now(),
                   m_packets.Add({mpdu, mirror.GetCategory()}),
                   ToBytes(header.GetAddr1()),
                   packet->GetSize(),
                   {{noted, noted ? tag.note : 0}, priority, rate.kbps});
    // A queue disc must see the queue stop before it offers its next packet, even within Drain().
    UpdateFlowControl(mirror);
    Drain();
}

void
DcfMac::Machine::FollowSettings(TxopMirror& mirror)
{
    if (const auto changed = mirror.TakeChange())
    {
        const auto error = m_dcf->SetContention(mirror.GetCategory(), *changed);
        NS_ABORT_MSG_UNLESS(error.setting.empty(), ConfigReader::Explain(m_mac, error));
    }
    mirror.WarnOfBursts(m_mac);
    m_fixed.WarnOfChanges(m_mac);
}

uint64_t
DcfMac::Machine::Now()
{
    if (m_fastPorts.empty())
    {
        return NowNanos();
    }
    if (!m_isAdvancing && !m_driver.IsDraining())
    {
        uint64_t until = NowNanos();
        for (const auto port : m_fastPorts)
        {
            until = std::min(until, port->GetFirstEnd() - 1);
        }
        Advance(std::max(until, m_clock));
    }
    return m_clock;
}

void
DcfMac::Machine::Advance(uint64_t until)
{
    m_isAdvancing = true;
    if (m_fastPorts.size() == 1)
    {
        m_isBehind |= m_fastPorts[0]->Advance(until, m_clock);
    }
    while (m_fastPorts.size() > 1)
    {
        const auto isSooner = [](auto a, auto b) { return a->GetDeadline() < b->GetDeadline(); };
        const auto port = *std::min_element(m_fastPorts.begin(), m_fastPorts.end(), isSooner);
        if (port->GetDeadline() > until)
        {
            break;
        }
        m_isBehind |= port->Advance(port->GetDeadline(), m_clock);
    }
    m_clock = until;
    m_isAdvancing = false;
}

void
DcfMac::Machine::CatchUp()
{
    const Ptr<Machine> alive(this);
    Advance(NowNanos());
    if (m_isBehind)
    {
        Drain();
    }
}

void
DcfMac::Machine::OnTimeout()
{
    const Ptr<Machine> alive(this);
    const uint64_t now = NowNanos();
    Advance(now);
    m_dcf->HandleTimeout(now);
    Drain();
}

void
DcfMac::Machine::OnFastSend(const Ptr<FastWifiFrame>& frame)
{
    m_mac.m_fastSendTrace(frame);
}

void
DcfMac::Machine::OnFrame(const Reception& frame)
{
    const Ptr<Machine> alive(this);
    if (m_isStopped)
    {
        return;
    }
    m_received = &frame;
    if (!m_mac.m_heardTrace.IsEmpty())
    {
        m_mac.m_heardTrace(frame.GetMpdu());
    }
    Drain();
    if (!std::exchange(m_received, nullptr) || m_isStopped)
    {
        return;
    }
    m_manager.ReportFrame(frame);
    if (frame.isForUs && frame.fast)
    {
        frame.fast->wasReceived = true;
    }
    if (!frame.isForUs && frame.header.IsData() && !frame.header.IsForGroup() &&
        m_exchanges->IsPromisc())
    {
        const auto& header = frame.mpdu->GetHeader();
        m_mac.ForwardUp(frame.mpdu->GetPacket(), header.GetAddr2(), header.GetAddr1());
    }
}

void
DcfMac::Machine::Drain()
{
    // Whoever listens to a trace may dispose of the MAC.
    const Ptr<Machine> alive(this);
    m_isBehind = false;
    m_driver.Drain([this] {
        if (m_isStopped)
        {
            return false;
        }
        const auto action = m_dcf->Poll();
        Perform(action);
        return action.kind != ffi::ActionKind::Wait;
    });
}

void
DcfMac::Machine::Perform(const ffi::Action& action)
{
    switch (action.kind)
    {
    case ffi::ActionKind::Draw:
        m_dcf->SupplyDraw(stock::Draw(GetMirror(ffi::Category::BestEffort).GetTxop()));
        break;
    case ffi::ActionKind::Queued: {
        auto& packet = m_packets[action.handle];
        packet.isQueued = true;
        GetMirror(packet.category).NotifyQueued(packet.mpdu);
        break;
    }
    case ffi::ActionKind::Plan:
        m_dcf->Follow(m_manager.Plan(m_packets[action.handle], action));
        break;
    case ffi::ActionKind::SendControl:
    case ffi::ActionKind::SendData:
        Send(action);
        break;
    case ffi::ActionKind::Cleared:
        m_manager.ReportCts(m_packets[action.handle], *m_received);
        break;
    case ffi::ActionKind::Deliver:
        Deliver(action);
        break;
    case ffi::ActionKind::Discard:
        m_mac.NotifyRxDrop(m_received->GetMpdu()->GetPacket());
        break;
    case ffi::ActionKind::Missed:
        m_mac.m_missedTrace(std::exchange(m_received, nullptr)->GetMpdu());
        break;
    case ffi::ActionKind::Sent:
        OnSent(m_packets.Release(action.handle));
        break;
    case ffi::ActionKind::Dropped:
        OnDropped(m_packets.Release(action.handle), DropReason(action.reason));
        break;
    case ffi::ActionKind::NoCts:
    case ffi::ActionKind::NoAck:
        OnFailed(action.handle, action.kind == ffi::ActionKind::NoCts);
        break;
    case ffi::ActionKind::Backoff:
        m_mac.m_backoffTrace(action.slots);
        stock::FireBackoff(GetMirror(action.category).GetTxop(), action.slots);
        break;
    case ffi::ActionKind::Window:
        stock::FireCw(GetMirror(action.category).GetTxop(), action.slots);
        break;
    case ffi::ActionKind::Countdown:
        if (!m_mac.m_countdownTrace.IsEmpty())
        {
            m_mac.m_countdownTrace(NanoSeconds(action.start), NanoSeconds(action.time));
        }
        break;
    case ffi::ActionKind::Nav:
        if (action.channel == 0 && !m_mac.m_navTrace.IsEmpty())
        {
            m_mac.m_navTrace(NanoSeconds(action.time));
        }
        if (!m_mac.m_channelNavTrace.IsEmpty())
        {
            m_mac.m_channelNavTrace(action.channel, NanoSeconds(action.time));
        }
        break;
    case ffi::ActionKind::Wait:
        m_driver.SetDeadline(action.time);
        break;
    }
}

void
DcfMac::Machine::Send(const ffi::Action& action)
{
    const auto rate = m_rates.Find(action);
    const auto packet =
        action.kind == ffi::ActionKind::SendData ? m_packets[action.handle].mpdu : nullptr;
    if (packet || action.opens_attempt)
    {
        m_request = GetHeader(action);
        m_requestRate = rate;
    }
    if (packet)
    {
        // The traces that end a packet's stay show its sequence number and its retry bit.
        constexpr uint8_t RETRY = 0x08;
        const auto& bytes = action.header;
        packet->GetHeader().SetSequenceNumber(bytes[22] >> 4 | bytes[23] << 4);
        bytes[1] & RETRY ? packet->GetHeader().SetRetry() : packet->GetHeader().SetNoRetry();
    }
    m_ports[action.channel]->Send(action, rate, m_manager.GetPowerLevel(action), packet);
    if (action.opens_attempt)
    {
        m_mac.m_channelTrace(action.channel);
    }
}

void
DcfMac::Machine::Deliver(const ffi::Action& action)
{
    const auto& mpdu = *m_received->mpdu;
    Ptr<const Packet> packet = mpdu.GetPacket();
    if (action.note.present)
    {
        // Every receiver of a frame shares one packet.
        const auto copy = packet->Copy();
        NoteTag tag;
        copy->RemovePacketTag(tag);
        tag.station = m_mac.GetAddress();
        tag.note = action.note.value;
        copy->AddPacketTag(tag);
        packet = copy;
    }
    m_mac.ForwardUp(packet, mpdu.GetHeader().GetAddr2(), mpdu.GetHeader().GetAddr1());
}

void
DcfMac::Machine::OnSent(const Pending& packet)
{
    auto& mirror = GetMirror(packet.category);
    mirror.NotifyLeft(packet.mpdu);
    if (!packet.mpdu->GetHeader().GetAddr1().IsGroup())
    {
        m_manager.ReportSuccess(packet, m_received);
        stock::FireAckedMpdu(*m_exchanges, packet.mpdu);
    }
    UpdateFlowControl(mirror);
}

void
DcfMac::Machine::OnFailed(uint32_t handle, bool ofRts)
{
    const auto mpdu = m_packets[handle].mpdu;
    if (stock::IsResponseTimeoutHeard(m_mac))
    {
        const auto request = m_request.IsRts() ? MakeFrame(m_request, nullptr) : mpdu;
        stock::FireResponseTimeout(*m_exchanges, request, m_rates.GetVector(m_requestRate));
    }
    if (m_manager.ReportFailure(m_packets[handle], ofRts))
    {
        m_dcf->GiveUp(Now(), handle);
    }
    (ofRts ? m_mac.m_ctsTimeoutTrace : m_mac.m_ackTimeoutTrace)(mpdu);
}

void
DcfMac::Machine::OnDropped(const Pending& packet, DropReason reason)
{
    if (reason == DropReason::RETRY_LIMIT)
    {
        m_manager.ReportGivenUp(packet);
    }
    m_mac.m_dropTrace(reason, packet.mpdu);
    m_mac.NotifyTxDrop(packet.mpdu->GetPacket());
    auto& mirror = GetMirror(packet.category);
    mirror.NotifyDropped(reason, packet.mpdu, packet.isQueued);
    UpdateFlowControl(mirror);
}

void
DcfMac::Machine::UpdateFlowControl(TxopMirror& mirror)
{
    mirror.SetFull(m_dcf->IsQueueFull(mirror.GetCategory()));
}

} // namespace ns3::multihop
