// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-phy-port.h"

#include "multihop-shim-trailer.h"
#include "multihop-stock-hooks.h"
#include "multihop-tags.h"

#include "ns3/snr-tag.h"

namespace ns3::multihop
{

namespace
{

/// Longer than any header that WifiMacHeader writes.
constexpr uint32_t HEADER_SPACE = 40;

Ptr<const Packet>
AddShim(Ptr<const Packet> body, uint8_t shim)
{
    const auto extended = body->Copy();
    // What the packet's last relay noted of it stays behind.
    NoteTag note;
    extended->RemovePacketTag(note);
    ShimTrailer trailer;
    trailer.value = shim;
    extended->AddTrailer(trailer);
    return extended;
}

Ptr<const WifiMpdu>
RemoveShim(Ptr<const WifiMpdu> mpdu, uint8_t& shim)
{
    const auto body = mpdu->GetPacket()->Copy();
    ShimTrailer trailer;
    body->RemoveTrailer(trailer);
    shim = trailer.value;
    return Create<WifiMpdu>(body, mpdu->GetHeader());
}

Ptr<const Packet>
Pad(Ptr<const Packet> body, uint32_t bytes)
{
    const auto padded = body->Copy();
    padded->AddAtEnd(Create<Packet>(bytes));
    PaddingTag tag;
    tag.bytes = bytes;
    padded->AddPacketTag(tag);
    return padded;
}

Ptr<const WifiMpdu>
Unpad(Ptr<const WifiMpdu> mpdu)
{
    PaddingTag tag;
    if (!mpdu->GetHeader().IsData() || !mpdu->GetPacket()->PeekPacketTag(tag))
    {
        return mpdu;
    }
    const auto body = mpdu->GetPacket()->Copy();
    body->RemovePacketTag(tag);
    body->RemoveAtEnd(tag.bytes);
    return Create<WifiMpdu>(body, mpdu->GetHeader());
}

} // namespace

PhyPort::PhyPort(Ptr<WifiPhy> phy,
                 uint8_t channel,
                 Mac48Address address,
                 RateTable& rates,
                 ffi::Mac& mac,
                 Reported reported)
    : m_phy(phy),
      m_channel(channel),
      m_address(address),
      m_rates(rates),
      m_mac(mac),
      m_needs(mac.GetNeeds()),
      m_reported(std::move(reported))
{
    m_buffer.AddAtStart(HEADER_SPACE);
}

void
PhyPort::Attach()
{
    m_phy->SetReceiveOkCallback(MakeCallback(&PhyPort::ReceiveOk, this));
    m_phy->SetReceiveErrorCallback(MakeCallback(&PhyPort::ReceiveError, this));
    m_phy->RegisterListener(compat::AsListener(shared_from_this()));
    if (m_needs.addressee)
    {
        m_phy->TraceConnectWithoutContext("PhyRxBegin", MakeCallback(&PhyPort::OnRxBegin, this));
    }
    if (m_phy->IsStateOff())
    {
        NotifyOff();
    }
    else if (m_phy->IsStateSleep())
    {
        NotifySleep();
    }
    else if (m_phy->IsStateSwitching())
    {
        NotifySwitchingStart(m_phy->GetDelayUntilIdle());
    }
}

void
PhyPort::Detach()
{
    m_phy->TraceDisconnectWithoutContext("PhyRxBegin", MakeCallback(&PhyPort::OnRxBegin, this));
    // A PHY that has been disposed of has no state left to hold the callbacks.
    if (m_phy->GetState())
    {
        m_phy->UnregisterListener(compat::AsListener(shared_from_this()));
        m_phy->SetReceiveOkCallback({});
        m_phy->SetReceiveErrorCallback({});
    }
}

Ptr<const WifiMpdu>
PhyPort::Send(const ffi::Action& action, RateTable::Id rate, Ptr<const Packet> body)
{
    m_buffer.Begin().Write(action.header.data(), action.header.size());
    WifiMacHeader header;
    header.Deserialize(m_buffer.Begin());

    m_airtime = NanoSeconds(action.time);
    // A protocol may send a control frame of its own at a rate that was described for another
    // length.
    m_isExact = body || action.opens_attempt || !m_rates.IsDescribed();
    if (!body)
    {
        body = Create<Packet>();
        if (!header.IsRts())
        {
            // As in the stock MAC, which is how IdealWifiManager learns a link's SNR.
            SnrTag tag;
            tag.Set(m_snr);
            body->AddPacketTag(tag);
        }
    }
    if (m_needs.shim && header.IsData())
    {
        body = AddShim(body, action.shim);
    }
    if (action.padding > 0)
    {
        body = Pad(body, action.padding);
    }
    const auto& vector = m_rates.GetVector(rate);
    const auto mpdu = Create<WifiMpdu>(body, header);
    stock::MakeWayToSend(*m_phy);
    m_phy->Send(Create<WifiPsdu>(mpdu, vector.IsAggregation()), vector);
    return mpdu;
}

void
PhyPort::NotifyTxStart(Time duration, double)
{
    // Every timer in Rust rests on its own reckoning of airtime.
    NS_ABORT_MSG_IF(m_isExact ? duration != m_airtime : duration > m_airtime,
                    "The PHY sends for " << duration << ", but the MAC expects " << m_airtime);
}

void
PhyPort::ReceiveOk(compat::RxPsdu psdu,
                   RxSignalInfo signal,
                   compat::RxVector vector,
                   compat::RxStatus status)
{
    // The PHY reports each part of a stock neighbour's A-MPDU so, and then the whole.
    if (status.empty())
    {
        return;
    }
    auto mpdu = Unpad(*psdu->begin());
    std::array<uint8_t, HEADER_SPACE + 1> bytes;
    uint32_t size = mpdu->GetHeader().GetSerializedSize();
    mpdu->GetHeader().Serialize(m_buffer.Begin());
    m_buffer.CopyData(bytes.data(), size);
    if (const auto& header = mpdu->GetHeader();
        m_needs.shim && header.IsData() && compat::IsMoreData(header) && mpdu->GetPacketSize() > 0)
    {
        mpdu = RemoveShim(mpdu, bytes[size++]);
    }

    const Reception frame{mpdu, signal, vector, mpdu->GetHeader().GetAddr1() == m_address};
    if (frame.isForUs)
    {
        m_snr = signal.snr;
    }
    const auto rate = m_rates.Find(vector);
    m_mac.HandleFrame(NowNanos(),
                      m_channel,
                      {bytes.data(), size},
                      rate ? m_rates.ToRust(*rate, (*psdu->begin())->GetSize()) : ffi::Rate{},
                      {signal.rssi, signal.snr});
    m_reported(&frame);
}

void
PhyPort::ReceiveError(compat::RxPsdu)
{
    Report(ffi::PhyReport::RxError);
}

void
PhyPort::NotifyRxStart(Time duration)
{
    Report(ffi::PhyReport::RxStart, duration);
    if (m_needs.addressee)
    {
        m_mac.HandleAddressee(NowNanos(), m_channel, ToBytes(m_addressee));
        m_reported(nullptr);
    }
}

void
PhyPort::OnRxBegin(Ptr<const Packet> frame, RxPowerWattPerChannelBand)
{
    WifiMacHeader header;
    frame->PeekHeader(header);
    m_addressee = header.GetAddr1();
}

void
PhyPort::NotifyCarrier(Time duration)
{
    Report(ffi::PhyReport::Carrier, duration);
}

void
PhyPort::NotifySwitchingStart(Time duration)
{
    Report(ffi::PhyReport::Retune, duration);
}

void
PhyPort::NotifySleep()
{
    Report(ffi::PhyReport::Sleep);
}

void
PhyPort::NotifyOff()
{
    Report(ffi::PhyReport::Off);
}

void
PhyPort::NotifyWakeup()
{
    Report(ffi::PhyReport::Wake);
}

void
PhyPort::NotifyOn()
{
    Report(ffi::PhyReport::Wake);
}

void
PhyPort::Report(ffi::PhyReport report, Time duration)
{
    m_mac.HandlePhy(NowNanos(), m_channel, report, duration.GetNanoSeconds());
    m_reported(nullptr);
}

} // namespace ns3::multihop
