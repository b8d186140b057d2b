// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-manager-link.h"

#include "multihop-fast-channel.h"
#include "multihop-manager-compat.h"
#include "multihop-stock-hooks.h"
#include "multihop-warning.h"

#include "ns3/minstrel-ht-wifi-manager.h"
#include "ns3/minstrel-wifi-manager.h"

namespace ns3::multihop
{

namespace
{

/// Minstrel counts no failure of an RTS, and leaves such a packet to expire. Ours may have no
/// lifetime. This many attempts take longer than the lifetime that ns-3 gives by default.
constexpr uint32_t MOST_FAILURES = 255;

/// @return the SNR at which the sender of a CTS or ACK heard the frame that it answers
double
GetRemoteSnr(const Reception& response)
{
    // A frame that a protocol takes for a response does not say. Links are much the same both ways.
    return response.remoteSnr.value_or(response.signal.snr);
}

} // namespace

ManagerLink::ManagerLink(compat::StockMac& mac,
                         RateTable& rates,
                         ffi::Needs needs,
                         uint32_t retryLimit)
    : m_mac(mac),
      m_manager(mac.GetWifiRemoteStationManager()),
      m_constant(DynamicCast<ConstantRateWifiManager>(m_manager)),
      m_rates(rates),
      m_needs(needs),
      m_retryLimit(retryLimit),
      m_decidesRetries(DecidesRetries(m_manager)),
      m_tellsAll(!m_constant || !DynamicCast<FastChannel>(mac.GetWifiPhy()->GetChannel()))
{
}

bool
ManagerLink::DecidesRetries(Ptr<WifiRemoteStationManager> manager)
{
    return DynamicCast<MinstrelWifiManager>(manager) || DynamicCast<MinstrelHtWifiManager>(manager);
}

void
ManagerLink::CheckLength(const WifiMpdu& mpdu) const
{
    const uint32_t threshold = m_manager->GetFragmentationThreshold();
    NS_ABORT_MSG_IF(mpdu.GetSize() > threshold && !mpdu.GetHeader().GetAddr1().IsGroup(),
                    m_mac.GetInstanceTypeId().GetName()
                        << " does not send fragments, but a frame of " << mpdu.GetSize()
                        << " bytes exceeds ns3::WifiRemoteStationManager::FragmentationThreshold, "
                        << "which is " << threshold << ". Raise it, or send shorter packets");
}

ffi::Plan
ManagerLink::Plan(Pending& packet, const ffi::Action& action)
{
    const auto& header = packet.mpdu->GetHeader();
    const auto to = header.GetAddr1();
    const uint32_t len = packet.mpdu->GetSize() + m_needs.shim;
    const bool isGiven = action.rate != 0;
    m_dataPower = m_rtsPower = m_manager->GetDefaultTxPowerLevel();
    if (isGiven)
    {
        m_dataRate = m_rates.Find(action);
    }
    if (to.IsGroup())
    {
        if (!isGiven)
        {
            const auto mode = m_manager->GetNonUnicastMode();
            m_dataRate = Require(m_rates.Find(mode), "NonUnicastMode", mode);
        }
        const auto rate = m_rates.ToRust(m_dataRate, len);
        return {rate, rate, false};
    }

    if (m_tellsAll || m_rates.IsDescribed())
    {
        Introduce(to);
    }
    // A manager would take the fate of a rate that it did not choose for that of its own.
    packet.isManaged = m_constant || !isGiven;
    WifiMode rtsMode;
    std::optional<RateTable::Id> rtsRate;
    if (m_constant && !m_rates.IsDescribed())
    {
        // The answer is known, and asking for it would slow the commonest kind of run.
        if (const auto mode = stock::GetDataMode(*m_constant); !isGiven)
        {
            m_dataRate = Require(m_rates.Find(mode), "DataMode", mode);
        }
        rtsMode = stock::GetControlMode(*m_constant);
        rtsRate = m_rates.Find(rtsMode);
    }
    else
    {
        if (!isGiven)
        {
            const auto data = compat::GetDataVector(*m_manager, header, *m_mac.GetWifiPhy());
            m_dataRate = Require(m_rates.Find(data), "DataMode", data.GetMode());
            m_dataPower = data.GetTxPowerLevel();
        }
        const auto rts = compat::GetRtsVector(*m_manager, to, m_rates.GetVector(m_dataRate));
        rtsMode = rts.GetMode();
        rtsRate = m_rates.Find(rts);
        m_rtsPower = rts.GetTxPowerLevel();
    }

    const bool rts = m_constant && !stock::HasRtsDurationThreshold(*m_manager)
                         ? len > stock::GetRtsThreshold(*m_manager)
                         : compat::NeedRts(m_manager,
                                           header,
                                           packet.mpdu->GetPacketSize() + m_needs.shim,
                                           &m_rates.GetVector(m_dataRate),
                                           m_rates.GetAirtime(m_dataRate, len));
    if (!rts && m_needs.rts)
    {
        WarnOnce(m_mac.GetInstanceTypeId().GetName() +
                 " needs RTS/CTS, and uses it although the station manager says not to");
    }
    // The default ControlMode is of 802.11a. Scripts that send no RTS leave it there.
    const auto control =
        rts ? Require(rtsRate, "ControlMode", rtsMode) : rtsRate.value_or(m_dataRate);
    return {m_rates.ToRust(m_dataRate, len), m_rates.ToRust(control, RateTable::RTS_LEN), rts};
}

RateTable::Id
ManagerLink::Require(std::optional<RateTable::Id> id, const char* name, WifiMode mode) const
{
    NS_ABORT_MSG_UNLESS(id,
                        m_mac.GetInstanceTypeId().GetName()
                            << ": the station manager's " << name
                            << " must be a mode that the PHY has, not " << mode);
    return *id;
}

void
ManagerLink::Introduce(Mac48Address neighbour)
{
    if (m_manager->IsBrandNew(neighbour))
    {
        // Basic modes that the user chose stay the only ones.
        auto& basic = stock::GetBasicModes(*m_manager);
        const auto chosen = basic;
        stock::Introduce(m_mac, neighbour);
        if (!chosen.empty())
        {
            basic = chosen;
        }
    }
}

uint8_t
ManagerLink::GetPowerLevel(const ffi::Action& action) const
{
    return action.kind == ffi::ActionKind::SendData ? m_dataPower
           : action.opens_attempt                   ? m_rtsPower
                                                    : m_manager->GetDefaultTxPowerLevel();
}

void
ManagerLink::ReportFrame(const Reception& frame)
{
    const auto& header = frame.header;
    if (m_tellsAll && (frame.isForUs || header.IsForGroup()) && (header.IsRts() || header.IsData()))
    {
        m_manager->ReportRxOk(header.GetSender(), frame.signal, frame.vector);
    }
}

void
ManagerLink::ReportCts(const Pending& packet, const Reception& cts)
{
    if (!m_tellsAll)
    {
        return;
    }
    const auto& header = packet.mpdu->GetHeader();
    m_manager->ReportRxOk(header.GetAddr1(), cts.signal, cts.vector);
    if (packet.isManaged)
    {
        m_manager->ReportRtsOk(header, cts.signal.snr, cts.vector.GetMode(), GetRemoteSnr(cts));
    }
}

void
ManagerLink::ReportSuccess(const Pending& packet, const Reception* proof)
{
    if (!m_tellsAll)
    {
        return;
    }
    const auto& data = m_rates.GetVector(m_dataRate);
    if (proof && proof->header.IsAck())
    {
        m_manager->ReportRxOk(packet.mpdu->GetHeader().GetAddr1(), proof->signal, proof->vector);
    }
    if (packet.isManaged)
    {
        // The managers take an SNR of 0 for one that is not known.
        m_manager->ReportDataOk(packet.mpdu,
                                proof ? proof->signal.snr : 0,
                                (proof ? proof->vector : data).GetMode(),
                                proof ? GetRemoteSnr(*proof) : 0,
                                data);
    }
}

bool
ManagerLink::ReportFailure(Pending& packet, bool ofRts)
{
    packet.rtsFailed = ofRts;
    ++packet.failures;
    if (!packet.isManaged)
    {
        return m_decidesRetries && packet.failures >= m_retryLimit;
    }
    ofRts ? m_manager->ReportRtsFailed(packet.mpdu->GetHeader())
          : m_manager->ReportDataFailed(packet.mpdu);
    return m_decidesRetries &&
           (compat::IsGivenUp(*m_manager, packet.mpdu) || packet.failures >= MOST_FAILURES);
}

void
ManagerLink::ReportGivenUp(const Pending& packet)
{
    if (packet.isManaged)
    {
        packet.rtsFailed ? m_manager->ReportFinalRtsFailed(packet.mpdu->GetHeader())
                         : m_manager->ReportFinalDataFailed(packet.mpdu);
    }
}

} // namespace ns3::multihop
