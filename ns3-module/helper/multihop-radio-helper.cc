// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-radio-helper.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/multihop-reception-error-model.h"
#include "ns3/multihop-step-loss-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>

namespace ns3
{

namespace
{

/// ns-3's default, in dBm. On a range channel it is also the received power.
constexpr double RANGE_POWER = 16.0206;

/// How much weaker a signal is in the zone that is only sensed, in dB: little enough that it
/// interferes like any other.
constexpr double SENSE_STEP = 1;

/// Where the preamble threshold lies within that step. A spectrum PHY measures a DSSS frame a few
/// tenths of a dB low.
constexpr double SENSE_MARGIN = 0.9;

/// ns-3's default RxSensitivity, in dBm, below which a signal is ignored altogether.
constexpr double STOCK_SENSITIVITY = -101;

} // namespace

MultihopRadioHelper::MultihopRadioHelper(const Range& channel, Phy phy)
    : m_capture(channel.capture)
{
    NS_ABORT_MSG_UNLESS(channel.range > 0, "The range must be above zero");
    const auto loss = CreateObjectWithAttributes<RangePropagationLossModel>(
        "MaxRange",
        DoubleValue(std::max(channel.range, channel.senseRange)));
    if (channel.senseRange > channel.range)
    {
        loss->SetNext(
            CreateObjectWithAttributes<multihop::StepLossModel>("Range",
                                                                DoubleValue(channel.range),
                                                                "Step",
                                                                DoubleValue(SENSE_STEP)));
    }
    CreateChannel(loss, phy);
    SetPowers(RANGE_POWER, RANGE_POWER - SENSE_MARGIN);
}

MultihopRadioHelper::MultihopRadioHelper(const Physical& channel, Phy phy)
{
    NS_ABORT_MSG_UNLESS(channel.loss, "A physical channel needs a loss model");
    CreateChannel(channel.loss, phy);
    SetPowers(channel.txPower, channel.rxThreshold);
    m_phy->Set("CcaSensitivity", DoubleValue(channel.senseThreshold));
    m_phy->Set("CcaEdThreshold", DoubleValue(channel.senseThreshold));
    m_phy->Set("RxSensitivity",
               DoubleValue(std::min(STOCK_SENSITIVITY, channel.senseThreshold - 10)));
    m_phy->Set("RxNoiseFigure", DoubleValue(channel.noiseFigure));
}

WifiPhyHelper&
MultihopRadioHelper::GetPhyHelper() const
{
    return *m_phy;
}

void
MultihopRadioHelper::Complete(const NetDeviceContainer& devices) const
{
    for (uint32_t i = 0; (!m_capture || m_errorRate > 0) && i < devices.GetN(); ++i)
    {
        CreateObjectWithAttributes<multihop::ReceptionErrorModel>("DestroyOverlaps",
                                                                  BooleanValue(!m_capture),
                                                                  "DataErrorRate",
                                                                  DoubleValue(m_errorRate))
            ->Install(DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy());
    }
}

void
MultihopRadioHelper::SetPacketErrorRate(double rate)
{
    m_errorRate = rate;
}

int64_t
MultihopRadioHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto phy = DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy();
        if (const auto model = phy->GetObject<multihop::ReceptionErrorModel>())
        {
            model->AssignStreams(stream + i);
        }
    }
    return devices.GetN();
}

void
MultihopRadioHelper::CreateChannel(Ptr<PropagationLossModel> loss, Phy phy)
{
    const auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    if (phy == Phy::YANS)
    {
        const auto channel = CreateObject<YansWifiChannel>();
        channel->SetPropagationLossModel(loss);
        channel->SetPropagationDelayModel(delay);
        const auto helper = std::make_shared<YansWifiPhyHelper>();
        helper->SetChannel(channel);
        m_phy = helper;
    }
    else
    {
        // Beyond its range, RangePropagationLossModel gives a loss of 1000 dB.
        const auto channel =
            CreateObjectWithAttributes<MultiModelSpectrumChannel>("MaxLossDb", DoubleValue(900));
        channel->AddPropagationLossModel(loss);
        channel->SetPropagationDelayModel(delay);
        const auto helper = std::make_shared<SpectrumWifiPhyHelper>();
        helper->SetChannel(channel);
        m_phy = helper;
    }
    m_phy->SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
}

void
MultihopRadioHelper::SetPowers(double txPower, double rxThreshold)
{
    m_phy->Set("TxPowerStart", DoubleValue(txPower));
    m_phy->Set("TxPowerEnd", DoubleValue(txPower));
    m_phy->SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                     "MinimumRssi",
                                     DoubleValue(rxThreshold));
}

} // namespace ns3
