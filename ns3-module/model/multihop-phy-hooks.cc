// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-phy-hooks.h"

#include "multihop-reach.h"

#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/error-rate-model.h"
#include "ns3/interference-helper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/threshold-preamble-detection-model.h"

namespace ns3::multihop::stock
{

MULTIHOP_REACH(Interference, WifiPhy::m_interference);
MULTIHOP_REACH(Detection, WifiPhy::m_preambleDetectionModel);
MULTIHOP_REACH(Capture, WifiPhy::m_frameCaptureModel);
MULTIHOP_REACH(Energy, WifiPhy::m_wifiRadioEnergyModel);
MULTIHOP_REACH(PostErrors, WifiPhy::m_postReceptionErrorModel);
MULTIHOP_REACH(PhyRandom, WifiPhy::m_random);
MULTIHOP_REACH(SniffRx, WifiPhy::m_phyMonitorSniffRxTrace);
MULTIHOP_REACH(SniffTx, WifiPhy::m_phyMonitorSniffTxTrace);
MULTIHOP_REACH(NoiseFigure, InterferenceHelper::m_noiseFigure);

namespace
{

const InterferenceHelper&
GetInterference(const WifiPhy& phy)
{
#if MULTIHOP_NS3_MINOR >= 37
    return *Get<Interference>(phy);
#else
    return Get<Interference>(phy);
#endif
}

} // namespace

std::string
FindUnsupported(const WifiPhy& phy)
{
    const auto& detection = Get<Detection>(phy);
    return PeekPointer(Get<Capture>(phy))  ? "a FrameCaptureModel"
           : PeekPointer(Get<Energy>(phy)) ? "a WifiRadioEnergyModel"
           : phy.GetNumberOfAntennas() > 1 ? "several Antennas"
           : detection && !DynamicCast<ThresholdPreambleDetectionModel>(detection)
               ? "a PreambleDetectionModel other than ns3::ThresholdPreambleDetectionModel"
               : "";
}

Ptr<ErrorRateModel>
GetErrorRateModel(const WifiPhy& phy)
{
    return GetInterference(phy).GetErrorRateModel();
}

const Ptr<ErrorModel>&
GetPostReceptionErrorModel(const WifiPhy& phy)
{
    return Get<PostErrors>(phy);
}

UniformRandomVariable&
GetRandom(const WifiPhy& phy)
{
    return *Get<PhyRandom>(phy);
}

double
GetNoiseFigure(const WifiPhy& phy)
{
    return Get<NoiseFigure>(GetInterference(phy));
}

std::pair<double, double>
GetDetectionThresholds(const WifiPhy& phy)
{
    DoubleValue power(-INFINITY);
    DoubleValue sinr(-INFINITY);
    if (const auto& model = Get<Detection>(phy))
    {
        model->GetAttribute("MinimumRssi", power);
        model->GetAttribute("Threshold", sinr);
    }
    return {power.Get(), sinr.Get()};
}

double
GetCcaSensitivity(const WifiPhy& phy)
{
#if MULTIHOP_NS3_MINOR >= 37
    return phy.GetCcaSensitivityThreshold();
#else
    return phy.GetCcaEdThreshold();
#endif
}

double
GetPower(const WifiPhy& phy, uint8_t level)
{
#if MULTIHOP_NS3_MINOR >= 43
    return phy.GetPower(level);
#else
    return phy.GetPowerDbm(level);
#endif
}

bool
IsSniffed(const WifiPhy& phy)
{
    return !Get<SniffRx>(phy).IsEmpty() || !Get<SniffTx>(phy).IsEmpty();
}

} // namespace ns3::multihop::stock
