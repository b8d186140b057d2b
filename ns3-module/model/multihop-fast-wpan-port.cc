// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-fast-wpan-port.h"

#include "multihop-bridge/src/wpan.rs.h"
#include "multihop-ffi.h"

#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/net-device.h"
#include "ns3/spectrum-value.h"

namespace ns3::multihop
{

namespace
{

// Those of the 2.4 GHz O-QPSK PHY.
constexpr double BIT_RATE = 250e3;
constexpr uint64_t TURNAROUND_NANOS = 192000;
constexpr uint64_t CCA_NANOS = 128000;

// Those of LrWpanPhy, on its default channel.
constexpr uint32_t CHANNEL = 11;
constexpr double LEAST_SINR_DB = -5;
constexpr double BUSY_DBM = -96.58;

/// A signal so far below the noise is left out of the interference.
constexpr double NEGLIGIBLE_DB = 20;

struct Frame : FastFrame
{
    Ptr<Packet> packet;
};

} // namespace

FastWpanPort::FastWpanPort(Ptr<LrWpanPhy> phy,
                           FastWpanChannel& channel,
                           uint64_t seed,
                           OnFrame onFrame,
                           OnCca onCca)
    : m_medium(channel.medium),
      m_air(m_medium->GetAir()),
      m_txPower(channel.txPower),
      m_onFrame(std::move(onFrame)),
      m_onCca(std::move(onCca))
{
    if (!channel.coding)
    {
        // The noise is known only as a whole, so it is taken to lie in one hertz.
        ffi::AirCoding coding{};
        coding.sense_factor = coding.payload.bandwidth = 1;
        coding.payload.bit_rate = BIT_RATE;
        const auto model =
            phy->GetErrorModel() ? phy->GetErrorModel() : CreateObject<LrWpanErrorModel>();
        coding.payload.errors = Tabulate(256, [&](double sinr, uint32_t bits) {
            return model->GetChunkSuccessRate(sinr, bits);
        });
        channel.coding = m_air.AddCoding(coding);
    }
    m_coding = *channel.coding;
    const double noise =
        LrWpanSpectrumValueHelper::TotalAvgPower(phy->GetNoisePowerSpectralDensity(), CHANNEL);
    const double sinr = std::pow(10, LEAST_SINR_DB / 10);
    const double busy = ToWatts(BUSY_DBM);
    const double floor = 10 * std::log10(noise) + 30 - NEGLIGIBLE_DB;
    m_radio =
        m_medium->Add({this, phy->GetDevice()->GetNode(), 0, floor, noise * sinr, 0, false},
                      {noise, 0, noise * sinr, sinr, busy, busy, channel.destroysOverlaps, true},
                      seed);
    m_air.ListenFrom(m_radio, m_listensFrom);
}

FastWpanPort::~FastWpanPort()
{
    m_assessment.Cancel();
    m_medium->Remove(m_radio);
}

void
FastWpanPort::CatchUp()
{
    const uint64_t now = NowNanos();
    for (ffi::AirEvent event; (event = m_air.Poll(m_radio, now)).kind != ffi::AirEventKind::None;)
    {
        if (event.kind == ffi::AirEventKind::Intact)
        {
            // The MAC may be disposed of in this call. What else is due can wait for the next.
            return m_onFrame(FastMedium::GetFrame<Frame>(event).packet, UINT8_MAX * event.chance);
        }
    }
}

uint64_t
FastWpanPort::Approach()
{
    const uint64_t now = NowNanos();
    const uint64_t until = std::min(now, m_air.FirstEnd(m_radio) - 1);
    while (m_air.Poll(m_radio, until).kind != ffi::AirEventKind::None)
    {
    }
    return now;
}

void
FastWpanPort::Listen(bool on)
{
    if (on != (m_listensFrom < UINT64_MAX))
    {
        const uint64_t now = Approach();
        m_listensFrom = !on                  ? UINT64_MAX
                        : now < m_sendsUntil ? m_sendsUntil
                                             : now + TURNAROUND_NANOS;
        m_air.ListenFrom(m_radio, m_listensFrom);
    }
}

void
FastWpanPort::Assess()
{
    if (NowNanos() < std::max(m_listensFrom, m_sendsUntil))
    {
        return m_onCca(false);
    }
    m_assessment = Simulator::Schedule(NanoSeconds(CCA_NANOS), &FastWpanPort::EndAssessment, this);
}

void
FastWpanPort::EndAssessment()
{
    // Every frame is longer than an assessment, so one that began within it is still there.
    const uint64_t now = Approach();
    m_onCca(now >= m_sendsUntil && !m_air.IsBusy(m_radio, now));
}

void
FastWpanPort::Transmit(Ptr<Packet> packet, Time turnaround)
{
    const auto frame = Create<Frame>();
    frame->packet = packet;
    const uint64_t start = Approach() + turnaround.GetNanoSeconds();
    const uint64_t airtime = ffi::WpanAirtime(packet->GetSize());
    m_sendsUntil = start + airtime;
    m_medium->Transmit(m_radio, frame, {0, m_coding, start, airtime, 0}, m_txPower);
}

} // namespace ns3::multihop
