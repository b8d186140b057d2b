// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-fast-port.h"

#include "multihop-phy-hooks.h"
#include "multihop-wifi-frames.h"

#include "ns3/error-model.h"
#include "ns3/net-device.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>

namespace ns3::multihop
{

namespace
{

/// Thermal noise at 290 K, in watts for each hertz.
constexpr double THERMAL_NOISE = 1.3803e-23 * 290;

constexpr uint32_t FCS_LEN = 4;
constexpr uint8_t MORE_DATA = 0x20;

uint8_t
GetSize(const RawHeader& header)
{
    constexpr uint8_t QOS = 0x80;
    return header.IsData() ? (header.bytes[0] & QOS ? 26 : 24) : header.IsRts() ? 16 : 10;
}

} // namespace

FastPort::FastPort(const Port::Station& station,
                   Ptr<WifiPhy> phy,
                   uint8_t channel,
                   Ptr<FastChannel> medium)
    : Port(station, phy, channel),
      m_fastChannel(medium),
      m_medium(medium->GetMedium()),
      m_air(m_medium->GetAir()),
      m_detection(WifiPhy::GetPreambleDetectionDuration().GetNanoSeconds())
{
    const auto unsupported = stock::FindUnsupported(*phy);
    NS_ABORT_MSG_UNLESS(unsupported.empty(), "The fast radio cannot have " << unsupported);
    const auto [leastDbm, leastSinrDb] = stock::GetDetectionThresholds(*phy);
    const ffi::AirReceiver receiver{THERMAL_NOISE * stock::GetNoiseFigure(*phy),
                                    m_detection,
                                    ToWatts(leastDbm),
                                    std::pow(10, leastSinrDb / 10),
                                    ToWatts(stock::GetCcaSensitivity(*phy)),
                                    ToWatts(phy->GetCcaEdThreshold()),
                                    medium->m_destroyOverlaps,
                                    false};
    // The sensitivity is given for 20 MHz.
    const double floor = phy->GetRxSensitivity() + 10 * std::log10(phy->GetChannelWidth() / 20.0);
    m_radio = m_medium->Add({this,
                             phy->GetDevice()->GetNode(),
                             phy->GetRxGain(),
                             floor,
                             receiver.least_power,
                             phy->GetChannelNumber(),
                             m_needs.addressee},
                            receiver,
                            DrawSeed(stock::GetRandom(*phy)));
}

void
FastPort::Detach()
{
    m_medium->Remove(m_radio);
    Port::Detach();
}

void
FastPort::Report(ffi::PhyReport report, Time duration)
{
    const uint64_t now = m_station.owner.Now();
    m_receiving.Cut(now);
    const bool listens = report == ffi::PhyReport::Retune || report == ffi::PhyReport::Wake;
    m_air.ListenFrom(m_radio, listens ? now + duration.GetNanoSeconds() : UINT64_MAX);
    if (report == ffi::PhyReport::Retune)
    {
        // The PHY takes its new channel only after it has told its listeners.
        After(Time(), [medium = m_medium, radio = m_radio, phy = m_phy] {
            medium->Retune(radio, phy->GetChannelNumber());
        });
    }
    Port::Report(report, duration);
}

void
FastPort::Send(const ffi::Action& action,
               RateTable::Id rate,
               uint8_t powerLevel,
               const Ptr<WifiMpdu>& packet)
{
    m_ways.resize(std::max<size_t>(m_ways.size(), rate + 1));
    if (!m_ways[rate])
    {
        m_ways[rate] = &m_fastChannel->FindWay(m_station.rates.GetVector(rate), *m_phy);
    }
    const auto& way = *m_ways[rate];

    const auto frame = Create<FastWifiFrame>();
    auto& header = frame->header = GetHeader(action);
    frame->headerSize = GetSize(header);
    frame->channel = m_channel;
    frame->size = frame->headerSize + FCS_LEN + action.padding;
    frame->snr = m_snr;
    frame->vector = &way.vector;
    frame->bitRate = way.bitRate;
    frame->packet = packet;
    if (packet)
    {
        frame->size += packet->GetPacketSize() + m_needs.shim;
    }
    if (packet && m_needs.shim)
    {
        frame->packet =
            Create<WifiMpdu>(CopyWithoutNote(*packet->GetPacket()), packet->GetHeader());
        header.bytes[frame->headerSize] = action.shim;
        frame->headerSize += bool(header.bytes[1] & MORE_DATA);
    }
    const uint64_t airtime = m_station.rates.IsDescribed()
                                 ? m_station.rates.GetAirtime(rate, frame->size).GetNanoSeconds()
                                 : action.time;
    frame->start = NowNanos();
    frame->end = frame->start + airtime;
    m_receiving.Cut(frame->start);
    m_sending.Add(frame->start, frame->end);

    const double errorRate = packet && !header.IsForGroup() ? m_fastChannel->m_dataErrorRate : 0;
    m_medium->Transmit(m_radio,
                       frame,
                       {0, way.coding, frame->start, airtime, errorRate},
                       stock::GetPower(*m_phy, powerLevel) + m_phy->GetTxGain(),
                       {m_detection, way.payloadStart});
    m_station.owner.OnFastSend(frame);
    if (stock::IsSniffed(*m_phy))
    {
        m_phy->NotifyMonitorSniffTx(ToPsdu(*frame), m_phy->GetFrequency(), way.vector);
    }
}

Ptr<WifiPsdu>
FastPort::ToPsdu(const FastWifiFrame& frame) const
{
    const auto body = frame.packet ? frame.packet->GetPacket() : nullptr;
    const uint32_t headerSize = GetSize(frame.header);
    const auto shim =
        body && m_needs.shim ? std::optional(frame.header.bytes[headerSize]) : std::nullopt;
    const uint32_t plain = headerSize + (body ? body->GetSize() : 0) + shim.has_value() + FCS_LEN;
    const uint32_t padding = std::max(frame.size, plain) - plain;
    return Create<WifiPsdu>(MakeFrame(frame.header, body, shim, padding),
                            frame.vector->IsAggregation());
}

void
FastPort::CatchUp()
{
    m_station.owner.CatchUp();
}

bool
FastPort::Advance(uint64_t until, uint64_t& clock)
{
    auto& mac = m_station.mac;
    for (bool isBehind = false;;)
    {
        const auto event = m_air.Poll(m_radio, until);
        if (event.kind == ffi::AirEventKind::None)
        {
            return isBehind;
        }
        clock = event.time;
        isBehind = true;
        if (event.kind == ffi::AirEventKind::Carrier)
        {
            mac.HandlePhy(clock, m_channel, ffi::PhyReport::Carrier, event.end - clock);
        }
        else if (event.kind == ffi::AirEventKind::Header)
        {
            m_receiving.Add(clock, event.end);
            mac.HandlePhy(clock, m_channel, ffi::PhyReport::RxStart, event.end - clock);
            if (m_needs.addressee)
            {
                std::array<uint8_t, 6> addressee;
                std::copy_n(&FastMedium::GetFrame<FastWifiFrame>(event).header.bytes[4],
                            6,
                            addressee.begin());
                mac.HandleAddressee(clock, m_channel, addressee);
            }
        }
        else if (event.kind == ffi::AirEventKind::Intact && Receive(event))
        {
            isBehind = false;
        }
        else
        {
            mac.HandlePhy(clock, m_channel, ffi::PhyReport::RxError, 0);
        }
    }
}

bool
FastPort::Receive(const ffi::AirEvent& event)
{
    auto& frame = FastMedium::GetFrame<FastWifiFrame>(event);
    if (const auto& errors = stock::GetPostReceptionErrorModel(*m_phy);
        errors &&
        errors->IsCorrupt(frame.packet ? frame.packet->GetPacket()->Copy() : Create<Packet>()))
    {
        return false;
    }
    auto heard = std::find_if(m_heardRates.begin(), m_heardRates.end(), [&](const auto& known) {
        return known.first == frame.vector;
    });
    if (heard == m_heardRates.end())
    {
        heard = m_heardRates.emplace(heard, frame.vector, m_station.rates.Find(*frame.vector));
    }
    if (!heard->second)
    {
        return false;
    }
    if (std::exchange(m_lastWatts, event.power) != event.power)
    {
        m_lastDbm = 10 * std::log10(event.power) + 30;
    }
    if (stock::IsSniffed(*m_phy))
    {
        const SignalNoiseDbm powers{m_lastDbm, m_lastDbm - 10 * std::log10(event.sinr)};
        m_phy->NotifyMonitorSniffRx(ToPsdu(frame),
                                    m_phy->GetFrequency(),
                                    *frame.vector,
                                    powers,
                                    {true});
    }

    Reception reception{frame.header,
                        frame.header.IsFor(m_station.address),
                        {event.sinr, m_lastDbm},
                        *frame.vector,
                        {},
                        frame.packet,
                        &frame};
    if (reception.isForUs)
    {
        m_snr = event.sinr;
        if (!frame.packet && !frame.header.IsRts())
        {
            reception.remoteSnr = frame.snr;
        }
    }
    m_station.mac.HandleFrame(event.time,
                              m_channel,
                              {frame.header.bytes.data(), frame.headerSize},
                              m_station.rates.ToRust(*heard->second, frame.size),
                              {m_lastDbm, event.sinr});
    m_station.owner.OnFrame(reception);
    return true;
}

} // namespace ns3::multihop
