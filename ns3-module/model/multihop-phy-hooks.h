// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PHY_HOOKS_H
#define MULTIHOP_PHY_HOOKS_H

// What the fast radio reads of a WifiPhy that has no getter.

#include "multihop-compat.h"

namespace ns3
{
class ErrorModel;
class ErrorRateModel;
} // namespace ns3

namespace ns3::multihop::stock
{

/// @return the name of a setting of the PHY that the fast radio lacks; empty if there is none
std::string FindUnsupported(const WifiPhy& phy);

Ptr<ErrorRateModel> GetErrorRateModel(const WifiPhy& phy);
const Ptr<ErrorModel>& GetPostReceptionErrorModel(const WifiPhy& phy);
UniformRandomVariable& GetRandom(const WifiPhy& phy);

/// @return it as a plain ratio
double GetNoiseFigure(const WifiPhy& phy);

/// @return the least power in dBm, and the least SINR in dB, at which a preamble is detected
std::pair<double, double> GetDetectionThresholds(const WifiPhy& phy);

/// @return in dBm, the power at which a frame makes the channel busy
double GetCcaSensitivity(const WifiPhy& phy);

/// @return in dBm, the power of a level
double GetPower(const WifiPhy& phy, uint8_t level);

/// @return whether anything listens to MonitorSnifferTx or MonitorSnifferRx, as a capture does
bool IsSniffed(const WifiPhy& phy);

} // namespace ns3::multihop::stock

#endif
