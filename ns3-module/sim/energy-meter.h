// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_ENERGY_METER_H
#define MULTIHOP_ENERGY_METER_H

#include "plan.h"

#include "ns3/net-device-container.h"

#include <deque>
#include <optional>

namespace ns3
{
class WifiRadioEnergyModel;
}

namespace ns3::multihop::sim
{

/// What one node's Wi-Fi radios use, by ns-3's WifiRadioEnergyModel, and its battery.
class EnergyMeter
{
  public:
    /**
     * @param energy the plan's part
     * @param battery in joules, if it can run out. The radios then go off for good.
     */
    EnergyMeter(const Plan& energy,
                Ptr<NetDevice> device,
                Time measureFrom,
                std::optional<double> battery);
    EnergyMeter(const EnergyMeter&) = delete;
    ~EnergyMeter();

    /// @return the joules used in the measured time
    double GetMeasured() const;

    /// @return when the battery ran out, if it has
    std::optional<Time> GetEmptyTime() const;

  private:
    double GetUsed() const;
    void CheckBattery(double joules);

    Ptr<NetDevice> m_device;
    std::vector<Ptr<WifiRadioEnergyModel>> m_models;
    double m_voltage;
    double m_mostWatts;
    double m_usedBefore{0};
    std::optional<Time> m_emptyTime;
};

/// @return a meter for each device, or none if the plan does not measure energy
std::deque<EnergyMeter> StartMeters(const Plan& plan, const NetDeviceContainer& devices);

} // namespace ns3::multihop::sim

#endif
