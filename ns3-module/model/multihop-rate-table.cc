// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-rate-table.h"

#include "multihop-manager-compat.h"
#include "multihop-stock-hooks.h"

#include "ns3/he-configuration.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>

namespace ns3::multihop
{

namespace
{

/// From 802.11ac on, a lone frame is sent as an A-MPDU of one, behind this many bytes.
constexpr uint32_t DELIMITER_LEN = 4;

bool
IsDsss(WifiMode mode)
{
    return mode.GetModulationClass() <= WIFI_MOD_CLASS_HR_DSSS;
}

} // namespace

RateTable::RateTable(Ptr<WifiPhy> phy, Ptr<WifiRemoteStationManager> manager, bool shortPreamble)
    : m_phy(phy),
      m_manager(manager)
{
    auto modes = phy->GetModeList();
    modes.splice(modes.end(), phy->GetMcsList());
    m_isDescribed = modes.back().GetModulationClass() > WIFI_MOD_CLASS_ERP_OFDM;
    for (const auto& mode : modes)
    {
        const auto vector = MakeUsual(mode, shortPreamble);
        if (mode.IsAllowed(vector.GetChannelWidth(), vector.GetNss()))
        {
            Add(vector);
        }
    }
    m_modes = m_entries.size();
}

WifiTxVector
RateTable::MakeUsual(WifiMode mode, bool shortPreamble) const
{
    const auto modulation = mode.GetModulationClass();
    WifiTxVector vector;
    vector.SetMode(mode);
    if (modulation < WIFI_MOD_CLASS_HT)
    {
        const bool brief = shortPreamble && IsDsss(mode) && mode.GetDataRate(22) > 1e6;
        vector.SetPreambleType(brief ? WIFI_PREAMBLE_SHORT : WIFI_PREAMBLE_LONG);
        vector.SetChannelWidth(IsDsss(mode) ? 22 : std::min<int>(m_phy->GetChannelWidth(), 20));
        return vector;
    }
    const bool ht = modulation == WIFI_MOD_CLASS_HT;
    vector.SetPreambleType(GetPreambleForTransmission(modulation, false));
    vector.SetChannelWidth(std::min<int>(m_phy->GetChannelWidth(), ht ? 40 : 160));
    vector.SetNss(ht ? 1 + mode.GetMcsValue() / 8 : m_phy->GetMaxSupportedTxSpatialStreams());
    compat::SetUsualGuardInterval(vector, DynamicCast<WifiNetDevice>(m_phy->GetDevice()));
    return vector;
}

RateTable::Id
RateTable::Add(const WifiTxVector& like)
{
    // It may be a neighbour's, so only what decides the airtime is taken from it.
    WifiTxVector vector;
    vector.SetMode(like.GetMode());
    vector.SetPreambleType(like.GetPreambleType());
    vector.SetChannelWidth(like.GetChannelWidth());
    vector.SetGuardInterval(like.GetGuardInterval());
    vector.SetNss(like.GetNss());
    vector.SetStbc(like.IsStbc());
    vector.SetLdpc(like.IsLdpc());
    vector.SetNTx(m_isDescribed ? m_phy->GetNumberOfAntennas() : 1);
    vector.SetAggregation(like.GetMode().GetModulationClass() >= WIFI_MOD_CLASS_VHT);
    if (const auto he = DynamicCast<WifiNetDevice>(m_phy->GetDevice())->GetHeConfiguration())
    {
        UintegerValue colour;
        he->GetAttribute("BssColor", colour);
        vector.SetBssColor(colour.Get());
    }
    const uint32_t kbps = vector.GetMode().GetDataRate(vector) / 1000;
    const uint32_t preamble =
        m_isDescribed ? WifiPhy::CalculatePhyPreambleAndHeaderDuration(vector).GetNanoSeconds() : 0;
    m_entries.push_back({vector.GetMode(), vector, kbps, preamble, {}, {}});
    return m_entries.size() - 1;
}

bool
RateTable::IsAlike(const WifiTxVector& a, const WifiTxVector& b)
{
    return a.GetPreambleType() == b.GetPreambleType() &&
           a.GetChannelWidth() == b.GetChannelWidth() && a.GetNss() == b.GetNss() &&
           a.GetGuardInterval() == b.GetGuardInterval() && a.IsStbc() == b.IsStbc() &&
           a.IsLdpc() == b.IsLdpc();
}

bool
RateTable::IsDescribed() const
{
    return m_isDescribed;
}

RateTable::Id
RateTable::CountModes() const
{
    return m_modes;
}

std::optional<RateTable::Id>
RateTable::Find(WifiMode mode) const
{
    const uint32_t uid = mode.GetUid();
    for (Id id = 0; id < m_modes; ++id)
    {
        if (m_entries[id].mode.GetUid() == uid)
        {
            return id;
        }
    }
    return std::nullopt;
}

std::optional<RateTable::Id>
RateTable::Find(const WifiTxVector& vector)
{
    if (!m_isDescribed)
    {
        return Find(vector.GetMode());
    }
    // Only an access point sends to several stations at once, and no ad hoc station answers it.
    if (vector.IsMu())
    {
        return 0;
    }
    const auto mode = vector.GetMode();
    for (Id id = 0; id < m_entries.size(); ++id)
    {
        if (m_entries[id].mode == mode && IsAlike(m_entries[id].vector, vector))
        {
            return id;
        }
    }
    return m_phy->IsModeSupported(mode) ? std::optional(Add(vector)) : std::nullopt;
}

RateTable::Id
RateTable::Find(const ffi::Action& action) const
{
    if (action.mode < m_entries.size())
    {
        return action.mode;
    }
    const auto gap = [&](const Entry& entry) {
        return std::abs(int64_t{entry.kbps} - action.rate);
    };
    const auto isNearer = [&](const Entry& a, const Entry& b) { return gap(a) < gap(b); };
    const auto first = m_entries.begin();
    return std::min_element(first, first + m_modes, isNearer) - first;
}

ffi::Rate
RateTable::ToRust(Id id, uint32_t len)
{
    if (!m_isDescribed)
    {
        return {false, {0, 0, m_entries[id].kbps, 0, 0}, {}};
    }
    return {true, Describe(id, len), Describe(FindResponse(id), ACK_LEN)};
}

ffi::Mode
RateTable::Describe(Id id, uint32_t len)
{
    const uint32_t airtime = GetAirtime(id, len).GetNanoSeconds();
    return {id, static_cast<uint16_t>(len), m_entries[id].kbps, m_entries[id].preamble, airtime};
}

RateTable::Id
RateTable::FindResponse(Id id)
{
    if (!m_entries[id].response)
    {
        // A stock station makes the mandatory modes basic as soon as it has a neighbour.
        auto& basic = stock::GetBasicModes(*m_manager);
        const auto given = basic;
        for (Id mode = 0; given.empty() && mode < m_modes; ++mode)
        {
            const auto found = m_entries[mode].mode;
            if (found.GetModulationClass() < WIFI_MOD_CLASS_HT && found.IsMandatory())
            {
                basic.push_back(found);
            }
        }
        const auto response = Find(m_manager->GetAckTxVector(Mac48Address(), GetVector(id)));
        basic = given;
        m_entries[id].response = response.value_or(0);
    }
    return *m_entries[id].response;
}

WifiTxVector&
RateTable::GetVector(Id id)
{
    return m_entries[id].vector;
}

Time
RateTable::GetAirtime(Id id, uint32_t len)
{
    auto& entry = m_entries[id];
    auto& nanos = entry.airtimes[len];
    if (nanos == 0)
    {
        const uint32_t size = len + (entry.vector.IsAggregation() ? DELIMITER_LEN : 0);
        nanos =
            WifiPhy::CalculateTxDuration(size, entry.vector, m_phy->GetPhyBand()).GetNanoSeconds();
    }
    return NanoSeconds(nanos);
}

} // namespace ns3::multihop
