// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_ENERGY_METER_H
#define MULTIHOP_ENERGY_METER_H

#include "plan.h"

#include "ns3/net-device-container.h"

#include <deque>
#include <optional>

namespace ns3::multihop::sim
{

/// The radios of one node, as its battery sees them.
class Consumer
{
  public:
    virtual ~Consumer() = default;

    /// @return what they have used so far
    virtual double GetJoules() const = 0;

    /// @return the most that they can draw
    virtual double GetMostWatts() const = 0;

    /// @return whether they are switched off
    virtual bool IsOff() const = 0;
};

/// What one node's radios use, and its battery.
class EnergyMeter
{
  public:
    /// @param battery in joules, if it can run out. The radios then go off for good.
    EnergyMeter(std::unique_ptr<Consumer> consumer,
                Ptr<NetDevice> device,
                Time measureFrom,
                std::optional<double> battery);
    EnergyMeter(const EnergyMeter&) = delete;

    /// @return the joules used in the measured time
    double GetMeasured() const;

    /// @return when the battery ran out, if it has
    std::optional<Time> GetEmptyTime() const;

  private:
    void CheckBattery(double joules);

    std::unique_ptr<Consumer> m_consumer;
    Ptr<NetDevice> m_device;
    double m_usedBefore{0};
    std::optional<Time> m_emptyTime;
};

/// @return a meter for each device, or none if the plan does not measure energy
std::deque<EnergyMeter> StartMeters(const Plan& plan, const NetDeviceContainer& devices);

} // namespace ns3::multihop::sim

#endif
