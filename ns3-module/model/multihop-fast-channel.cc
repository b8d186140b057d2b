// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-fast-channel.h"

#include "multihop-dcf-mac.h"
#include "multihop-fast-medium.h"
#include "multihop-phy-hooks.h"
#include "multihop-rate-table.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/error-rate-model.h"
#include "ns3/phy-entity.h"
#include "ns3/pointer.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(FastChannel);

namespace
{

// ns-3's default model has a table for frames of each of these lengths. The other models lose bits
// one by one, so for them any length will do.
constexpr uint32_t SHORT_BITS = 8 * 32;
constexpr uint32_t LONG_BITS = 8 * 1458;

/// HT-SIG, or the SIG-A of a later standard, which follows the header that all frames have.
constexpr uint64_t LATER_HEADER_NANOS = 8000;

ffi::AirCoding
MakeCoding(const WifiTxVector& vector, const WifiPhy& phy)
{
    const auto model = stock::GetErrorRateModel(phy);
    const auto curve = [&](WifiMode mode, uint32_t length) {
        return Tabulate(length, [&](double sinr, uint32_t bits) {
            return model->GetChunkSuccessRate(mode, vector, sinr, bits);
        });
    };
    const auto modulation = vector.GetMode().GetModulationClass();
    const bool isDsss = modulation <= WIFI_MOD_CLASS_HR_DSSS;
    const double megahertz = isDsss ? 20 : vector.GetChannelWidth();
    const auto entity = WifiPhy::GetStaticPhyEntity(modulation);
    const auto nanos = [&](WifiPpduField field) {
        return entity->GetDuration(field, vector).GetNanoSeconds();
    };

    ffi::AirCoding coding{};
    const auto headerMode = entity->GetSigMode(WIFI_PPDU_FIELD_NON_HT_HEADER, vector);
    coding.header.start = nanos(WIFI_PPDU_FIELD_PREAMBLE);
    coding.header.bit_rate = headerMode.GetDataRate(std::min(megahertz, 20.0));
    coding.header.bandwidth = 1e6 * (modulation == WIFI_MOD_CLASS_HE ? 20 : megahertz);
    coding.header.errors = curve(headerMode, SHORT_BITS);
    coding.header_end = coding.header.start + nanos(WIFI_PPDU_FIELD_NON_HT_HEADER) +
                        (modulation >= WIFI_MOD_CLASS_HT ? LATER_HEADER_NANOS : 0);

    coding.payload.start = WifiPhy::CalculatePhyPreambleAndHeaderDuration(vector).GetNanoSeconds();
    coding.payload.bit_rate = vector.GetMode().GetDataRate(vector);
    coding.payload.bandwidth = 1e6 * megahertz;
    coding.payload.errors = curve(vector.GetMode(), SHORT_BITS);
    if (UintegerValue bytes; !isDsss && model->GetAttributeFailSafe("SizeThreshold", bytes))
    {
        coding.payload.long_from = 8 * bytes.Get();
        coding.payload.long_errors = curve(vector.GetMode(), LONG_BITS);
    }
    coding.sense_factor = std::min(megahertz / 20, 1.0);
    return coding;
}

} // namespace

TypeId
FastChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::multihop::FastChannel")
            .SetParent<YansWifiChannel>()
            .SetGroupName("Multihop")
            .AddConstructor<FastChannel>()
            .AddAttribute("DestroyOverlaps",
                          "Whether every frame that another signal overlaps is lost.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&FastChannel::m_destroyOverlaps),
                          MakeBooleanChecker())
            .AddAttribute("DataErrorRate",
                          "The chance that a reception of a unicast data frame is damaged.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&FastChannel::m_dataErrorRate),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

FastChannel::FastChannel()
{
    Simulator::ScheduleNow(&FastChannel::CheckDevices, Ptr<FastChannel>(this));
}

FastChannel::~FastChannel() = default;

void
FastChannel::DoDispose()
{
    m_medium = nullptr;
    YansWifiChannel::DoDispose();
}

void
FastChannel::CheckDevices() const
{
    for (size_t i = 0; i < GetNDevices(); ++i)
    {
        const auto mac = DynamicCast<WifiNetDevice>(GetDevice(i))->GetMac();
        NS_ABORT_MSG_UNLESS(DynamicCast<DcfMac>(mac),
                            mac->GetInstanceTypeId().GetName()
                                << " cannot use the fast radio, which serves only multihop's MACs");
    }
}

Ptr<FastMedium>
FastChannel::GetMedium()
{
    if (!m_medium)
    {
        PointerValue loss;
        PointerValue delay;
        GetAttribute("PropagationLossModel", loss);
        GetAttribute("PropagationDelayModel", delay);
        NS_ABORT_MSG_UNLESS(loss.Get<PropagationLossModel>(),
                            "A FastChannel needs a PropagationLossModel");
        m_medium = Create<FastMedium>(loss.Get<PropagationLossModel>(),
                                      delay.Get<PropagationDelayModel>());
    }
    return m_medium;
}

const FastChannel::Way&
FastChannel::FindWay(const WifiTxVector& vector, const WifiPhy& phy)
{
    for (const auto& way : m_ways)
    {
        if (way.vector.GetMode() == vector.GetMode() && RateTable::IsAlike(way.vector, vector))
        {
            return way;
        }
    }
    const auto coding = MakeCoding(vector, phy);
    m_ways.push_back({vector,
                      GetMedium()->GetAir().AddCoding(coding),
                      coding.payload.start,
                      vector.GetMode().GetDataRate(vector)});
    return m_ways.back();
}

} // namespace ns3::multihop
