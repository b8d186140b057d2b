// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-phy-port.h"

#include "multihop-phy-compat.h"
#include "multihop-stock-hooks.h"
#include "multihop-wifi-frames.h"

#include "ns3/snr-tag.h"

namespace ns3::multihop
{

void
PhyPort::Attach()
{
    compat::AllowCck(*m_phy);
    m_phy->SetReceiveOkCallback(MakeCallback(&PhyPort::ReceiveOk, this));
    m_phy->SetReceiveErrorCallback(MakeCallback(&PhyPort::ReceiveError, this));
    if (m_needs.addressee)
    {
        m_phy->TraceConnectWithoutContext("PhyRxBegin", MakeCallback(&PhyPort::OnRxBegin, this));
    }
    Port::Attach();
}

void
PhyPort::Detach()
{
    m_phy->TraceDisconnectWithoutContext("PhyRxBegin", MakeCallback(&PhyPort::OnRxBegin, this));
    if (m_phy->GetState())
    {
        m_phy->SetReceiveOkCallback({});
        m_phy->SetReceiveErrorCallback({});
    }
    Port::Detach();
}

void
PhyPort::Send(const ffi::Action& action,
              RateTable::Id rate,
              uint8_t powerLevel,
              const Ptr<WifiMpdu>& packet)
{
    m_airtime = NanoSeconds(action.time);
    // A protocol may send a control frame of its own at a rate that was described for another
    // length.
    m_isExact = packet || action.opens_attempt || !m_station.rates.IsDescribed();
    const auto header = GetHeader(action);
    const auto shim = packet && m_needs.shim ? std::optional(action.shim) : std::nullopt;
    const auto frame =
        MakeFrame(header, packet ? packet->GetPacket() : nullptr, shim, action.padding);
    if (!packet && !header.IsRts())
    {
        // As in the stock MAC, which is how IdealWifiManager learns a link's SNR.
        SnrTag tag;
        tag.Set(m_snr);
        frame->GetPacket()->AddPacketTag(tag);
    }
    auto& vector = m_station.rates.GetVector(rate);
    vector.SetTxPowerLevel(powerLevel);
    stock::MakeWayToSend(*m_phy);
    m_phy->Send(Create<WifiPsdu>(frame, vector.IsAggregation()), vector);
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
    RawHeader header{};
    uint32_t size = 0;
    const auto mpdu = ReadFrame(*psdu->begin(), m_needs.shim, header, size);
    Reception frame{header, header.IsFor(m_station.address), signal, vector, {}, mpdu, nullptr};
    if (frame.isForUs)
    {
        m_snr = signal.snr;
        if (SnrTag tag; header.IsCtl() && mpdu->GetPacket()->PeekPacketTag(tag))
        {
            frame.remoteSnr = tag.Get();
        }
    }
    auto& rates = m_station.rates;
    const auto rate = rates.Find(vector);
    m_station.mac.HandleFrame(NowNanos(),
                              m_channel,
                              {header.bytes.data(), size},
                              rate ? rates.ToRust(*rate, (*psdu->begin())->GetSize()) : ffi::Rate{},
                              {signal.rssi, signal.snr});
    m_station.owner.OnFrame(frame);
}

void
PhyPort::ReceiveError(compat::RxPsdu)
{
    Report(ffi::PhyReport::RxError, Time());
}

void
PhyPort::NotifyRxStart(Time duration)
{
    Report(ffi::PhyReport::RxStart, duration);
    if (m_needs.addressee)
    {
        m_station.mac.HandleAddressee(NowNanos(), m_channel, ToBytes(m_addressee));
        m_station.owner.Drain();
    }
}

void
PhyPort::OnRxBegin(Ptr<const Packet> frame, RxPowerWattPerChannelBand)
{
    WifiMacHeader header;
    frame->PeekHeader(header);
    m_addressee = header.GetAddr1();
}

} // namespace ns3::multihop
