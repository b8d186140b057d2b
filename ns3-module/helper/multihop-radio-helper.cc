// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-radio-helper.h"

#include "../model/multihop-loss-reach.h"
#include "multihop-pruner.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/multihop-fast-channel.h"
#include "ns3/multihop-reception-error-model.h"
#include "ns3/multihop-step-loss-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"
#include "ns3/yans-wifi-phy.h"

#include <algorithm>
#include <cmath>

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

Ptr<YansWifiChannel>
WithModels(Ptr<YansWifiChannel> medium, Ptr<PropagationLossModel> loss)
{
    medium->SetPropagationLossModel(loss);
    medium->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return medium;
}

template <typename Helper, typename Medium>
Ptr<WifiPhy>
CreateOn(Helper helper, Ptr<Medium> medium, Ptr<WifiNetDevice> device)
{
    helper.SetChannel(medium);
    return multihop::compat::OnlyPhy(
        static_cast<const WifiPhyHelper&>(helper).Create(device->GetNode(), device));
}

} // namespace

MultihopRadioHelper::MultihopRadioHelper(const Range& channel, Phy phy)
    : m_isFlat(true),
      m_hasStep(channel.senseRange > channel.range),
      m_capture(channel.capture)
{
    NS_ABORT_MSG_UNLESS(channel.range > 0, "The range must be above zero");
    const auto loss = CreateObjectWithAttributes<RangePropagationLossModel>(
        "MaxRange",
        DoubleValue(std::max(channel.range, channel.senseRange)));
    if (m_hasStep)
    {
        loss->SetNext(
            CreateObjectWithAttributes<multihop::StepLossModel>("Range",
                                                                DoubleValue(channel.range),
                                                                "Step",
                                                                DoubleValue(SENSE_STEP)));
    }
    CreateHelper(loss, phy);
    SetPowers(RANGE_POWER, RANGE_POWER - SENSE_MARGIN);
}

MultihopRadioHelper::MultihopRadioHelper(const Physical& channel, Phy phy)
{
    NS_ABORT_MSG_UNLESS(channel.loss, "A physical channel needs a loss model");
    CreateHelper(channel.loss, phy);
    SetPowers(channel.txPower, channel.rxThreshold);
    if (!multihop::compat::WAF)
    {
        m_phy->Set("CcaSensitivity", DoubleValue(channel.senseThreshold));
    }
    m_phy->Set("CcaEdThreshold", DoubleValue(channel.senseThreshold));
    m_phy->Set("RxSensitivity",
               DoubleValue(std::min(STOCK_SENSITIVITY, channel.senseThreshold - 10)));
    m_phy->Set("RxNoiseFigure", DoubleValue(channel.noiseFigure));
}

MultihopRadioHelper::MultihopRadioHelper(const Links& channel, Phy phy)
    : m_isFlat(true),
      m_hasStep(true),
      m_capture(channel.capture)
{
    NS_ABORT_MSG_UNLESS(channel.table, "A channel of links needs a LinkTableModel");
    channel.table->SetAttribute("Step", DoubleValue(SENSE_STEP));
    CreateHelper(channel.table, phy);
    SetPowers(RANGE_POWER, RANGE_POWER - SENSE_MARGIN);
}

void
MultihopRadioHelper::SetChannel(uint8_t number, uint16_t width)
{
    for (const auto& [name, value] : multihop::compat::GetChannelAttributes(number, width))
    {
        m_phy->Set(name, StringValue(value));
    }
}

WifiPhyHelper&
MultihopRadioHelper::GetPhyHelper() const
{
    return *m_phy;
}

void
MultihopRadioHelper::EnablePcap(const std::string& stem, Ptr<NetDevice> device) const
{
    const auto phys = multihop::GetPhys(device);
    // Since ns-3.44, writing a radiotap header fails an assert on a channel narrower than 20 MHz.
    if (phys.front()->GetChannelWidth() < 20)
    {
        m_phy->SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11);
    }
    // The stock helper captures the device's own PHY, so each takes that place in turn.
    for (size_t i = phys.size(); i-- > 0;)
    {
        DynamicCast<WifiNetDevice>(device)->SetPhy(phys[i]);
        const auto suffix = i == 0 ? "" : "-ch" + std::to_string(phys[i]->GetChannelNumber());
        m_phy->EnablePcap(stem + suffix + ".pcap", device, true, true);
    }
}

Ptr<WifiPhy>
MultihopRadioHelper::CreatePhy(Ptr<WifiNetDevice> device, uint8_t index) const
{
    if (const auto yans = std::dynamic_pointer_cast<YansWifiPhyHelper>(m_phy))
    {
        return CreateOn(*yans, DynamicCast<YansWifiChannel>(GetMedium(index)), device);
    }
    return CreateOn(static_cast<const SpectrumWifiPhyHelper&>(*m_phy),
                    DynamicCast<SpectrumChannel>(GetMedium(index)),
                    device);
}

void
MultihopRadioHelper::Complete(const NetDeviceContainer& devices) const
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        for (const auto& phy : multihop::GetPhys(devices.Get(i)))
        {
            // A spectrum PHY measures only the share of a frame's power in its primary 20 MHz.
            if (m_isFlat && !DynamicCast<YansWifiPhy>(phy) && phy->GetChannelWidth() >= 40)
            {
                NS_ABORT_MSG_IF(
                    m_hasStep,
                    "A senseRange beyond the range, or a table of links, needs the Yans PHY or a "
                    "channel of 20 MHz: see MultihopRadioHelper::SetChannel()");
                phy->SetPreambleDetectionModel(CreateObject<ThresholdPreambleDetectionModel>());
            }
            if (m_kind == Phy::FAST)
            {
                phy->GetChannel()->SetAttribute("DestroyOverlaps", BooleanValue(!m_capture));
                phy->GetChannel()->SetAttribute("DataErrorRate", DoubleValue(m_errorRate));
            }
            else if (!m_capture || m_errorRate > 0)
            {
                CreateObjectWithAttributes<multihop::ReceptionErrorModel>("DestroyOverlaps",
                                                                          BooleanValue(!m_capture),
                                                                          "DataErrorRate",
                                                                          DoubleValue(m_errorRate))
                    ->Install(phy);
            }
        }
    }
}

void
MultihopRadioHelper::Prune(const NetDeviceContainer& devices) const
{
    if (multihop::DrawsForEveryPair(m_loss))
    {
        return;
    }
    std::map<Ptr<Channel>, std::vector<Ptr<YansWifiPhy>>> phys;
    for (uint32_t i = 0; m_kind == Phy::YANS && i < devices.GetN(); ++i)
    {
        NS_ABORT_MSG_UNLESS(devices.Get(i)->GetNode()->GetObject<MobilityModel>(),
                            "Give the nodes their positions before Prune()");
        for (const auto& phy : multihop::GetPhys(devices.Get(i)))
        {
            phys[phy->GetChannel()].push_back(DynamicCast<YansWifiPhy>(phy));
        }
    }
    for (const auto& shared : *m_media)
    {
        if (!phys[shared].empty())
        {
            shared->AggregateObject(CreateObject<multihop::Pruner>(phys[shared], m_loss));
        }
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
    int64_t used = 0;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        for (const auto& phy : multihop::GetPhys(devices.Get(i)))
        {
            if (const auto model = phy->GetObject<multihop::ReceptionErrorModel>())
            {
                model->AssignStreams(stream + used);
            }
            ++used;
        }
    }
    return used;
}

void
MultihopRadioHelper::CreateHelper(Ptr<PropagationLossModel> loss, Phy phy)
{
    m_loss = loss;
    m_kind = phy;
    m_media = std::make_shared<std::vector<Ptr<Channel>>>();
    if (phy != Phy::SPECTRUM)
    {
        const auto helper = std::make_shared<YansWifiPhyHelper>();
        m_phy = helper;
        helper->SetChannel(DynamicCast<YansWifiChannel>(GetMedium(0)));
    }
    else
    {
        const auto helper = std::make_shared<SpectrumWifiPhyHelper>();
        m_phy = helper;
        helper->SetChannel(DynamicCast<SpectrumChannel>(GetMedium(0)));
    }
    m_phy->SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
}

Ptr<Channel>
MultihopRadioHelper::GetMedium(uint8_t index) const
{
    while (m_media->size() <= index)
    {
        if (std::dynamic_pointer_cast<YansWifiPhyHelper>(m_phy))
        {
            m_media->push_back(WithModels(
                m_kind == Phy::FAST ? Ptr<YansWifiChannel>(CreateObject<multihop::FastChannel>())
                                    : CreateObject<YansWifiChannel>(),
                m_loss));
        }
        else
        {
            // Beyond its range, RangePropagationLossModel gives a loss of 1000 dB.
            const auto medium =
                CreateObjectWithAttributes<MultiModelSpectrumChannel>("MaxLossDb",
                                                                      DoubleValue(900));
            medium->AddPropagationLossModel(m_loss);
            medium->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
            m_media->push_back(medium);
        }
    }
    return m_media->at(index);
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
