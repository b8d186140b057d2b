// SPDX-License-Identifier: GPL-2.0-or-later

#include "energy-meter.h"

#include "../model/multihop-reach.h"
#include "wpan-network.h"

#include "ns3/energy-source.h"
#include "ns3/multihop-dcf-mac.h"
#include "ns3/multihop-radio-switch.h"
#include "ns3/node.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-radio-energy-model.h"

namespace ns3::multihop
{

namespace stock
{
MULTIHOP_REACH(SwitchOff, WifiRadioEnergyModel::m_switchToOffEvent);
MULTIHOP_REACH(EnergyState, WifiRadioEnergyModel::m_currentState);
} // namespace stock

namespace sim
{

namespace
{

#if MULTIHOP_NS3_MINOR >= 42
using energy::EnergySource;
#endif

/// A battery is found empty at most this late.
constexpr uint64_t CHECK_MICROS = 100;

/**
 * An endless supply for one model.
 *
 * At each change of state, the model schedules its own end for when its source would be empty, and
 * only cancels the last such event. Those would fill the memory, so each is taken out here.
 */
class Supply : public EnergySource
{
  public:
    Supply(double voltage, WifiRadioEnergyModel& model, const WifiPhy& phy)
        : m_voltage(voltage),
          m_model(model),
          m_phy(phy)
    {
    }

    double GetSupplyVoltage() const override
    {
        return m_voltage;
    }

    double GetInitialEnergy() const override
    {
        return INFINITY;
    }

    double GetRemainingEnergy() override
    {
        // It only sets the time of that event.
        return 0;
    }

    double GetEnergyFraction() override
    {
        return 1;
    }

    void UpdateEnergySource() override
    {
        const auto end = std::exchange(stock::Get<stock::SwitchOff>(m_model), {});
        // The model takes a radio that has gone off to stay so. With such an event it may be on
        // again.
        if (auto& state = stock::Get<stock::EnergyState>(m_model);
            !end.IsExpired() && state == WifiPhyState::OFF && !m_phy.IsStateOff())
        {
            state = WifiPhyState::IDLE;
        }
        Simulator::Remove(end);
    }

  private:
    double m_voltage;
    WifiRadioEnergyModel& m_model;
    const WifiPhy& m_phy;
};

/// Wi-Fi radios, by ns-3's WifiRadioEnergyModel.
class WifiConsumer : public Consumer
{
  public:
    WifiConsumer(const Plan& energy, Ptr<NetDevice> device);

    double GetJoules() const override;

    double GetMostWatts() const override
    {
        return m_mostWatts;
    }

    bool IsOff() const override
    {
        return GetPhys(m_device).front()->IsStateOff();
    }

  private:
    Ptr<NetDevice> m_device;
    std::vector<Ptr<WifiRadioEnergyModel>> m_models;
    double m_voltage;
    double m_mostWatts;
};

WifiConsumer::WifiConsumer(const Plan& energy, Ptr<NetDevice> device)
    : m_device(device),
      m_voltage(energy.Get<double>("voltage"))
{
    const auto tx = energy.Get<double>("tx_current");
    const auto rx = energy.Get<double>("rx_current");
    const auto idle = energy.Get<double>("idle_current");
    for (const auto& phy : GetPhys(device))
    {
        const auto model = m_models.emplace_back(CreateObject<WifiRadioEnergyModel>());
        model->SetTxCurrentA(tx);
        model->SetRxCurrentA(rx);
        model->SetIdleCurrentA(idle);
        model->SetCcaBusyCurrentA(idle);
        model->SetSwitchingCurrentA(idle);
        const auto supply = CreateObject<Supply>(m_voltage, *model, *phy);
        model->SetEnergySource(supply);
        supply->UpdateEnergySource();
        phy->RegisterListener(model->GetPhyListener());
    }
    m_mostWatts = m_models.size() * m_voltage * std::max({tx, rx, idle});
}

double
WifiConsumer::GetJoules() const
{
    double joules = 0;
    for (const auto& model : m_models)
    {
        joules += model->GetTotalEnergyConsumption();
    }
    // On the fast radio a PHY stays idle, and its MAC knows how long it has done more than that.
    if (const auto mac = DynamicCast<DcfMac>(DynamicCast<WifiNetDevice>(m_device)->GetMac()))
    {
        const auto [sending, receiving] = mac->GetFastRadioTimes();
        const auto& model = *m_models.front();
        const double idle = model.GetIdleCurrentA();
        joules += m_voltage * ((model.GetTxCurrentA() - idle) * sending.GetSeconds() +
                               (model.GetRxCurrentA() - idle) * receiving.GetSeconds());
    }
    return joules;
}

} // namespace

EnergyMeter::EnergyMeter(std::unique_ptr<Consumer> consumer,
                         Ptr<NetDevice> device,
                         Time measureFrom,
                         std::optional<double> battery)
    : m_consumer(std::move(consumer)),
      m_device(device)
{
    const uint32_t node = device->GetNode()->GetId();
    Simulator::ScheduleWithContext(node, measureFrom, MakeEvent([this] {
                                       m_usedBefore = m_consumer->GetJoules();
                                   }));
    if (battery)
    {
        Simulator::ScheduleWithContext(node, Time(), &EnergyMeter::CheckBattery, this, *battery);
    }
}

void
EnergyMeter::CheckBattery(double joules)
{
    const double left = joules - m_consumer->GetJoules();
    if (left <= 0)
    {
        m_emptyTime = Simulator::Now();
        return RadioSwitch::Of(m_device)->Fail();
    }
    // No run is longer than this many seconds.
    constexpr double LONGEST = 1e7;
    const Time soonest = Seconds(std::min(left / m_consumer->GetMostWatts(), LONGEST));
    // A radio that is off uses nothing, so the checks would otherwise never get further apart.
    const Time least = MicroSeconds(m_consumer->IsOff() ? 100 * CHECK_MICROS : CHECK_MICROS);
    Simulator::Schedule(Max(soonest, least), &EnergyMeter::CheckBattery, this, joules);
}

double
EnergyMeter::GetMeasured() const
{
    return m_consumer->GetJoules() - m_usedBefore;
}

std::optional<Time>
EnergyMeter::GetEmptyTime() const
{
    return m_emptyTime;
}

std::deque<EnergyMeter>
StartMeters(const Plan& plan, const NetDeviceContainer& devices)
{
    std::deque<EnergyMeter> meters;
    if (!plan.Has("energy"))
    {
        return meters;
    }
    const Plan energy = plan["energy"];
    const auto first = energy.Get<uint32_t>("first_with_battery");
    std::optional<double> battery;
    if (energy.Has("battery"))
    {
        battery = energy.Get<double>("battery");
    }
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = devices.Get(i);
        meters.emplace_back(plan.Has("wifi") ? std::make_unique<WifiConsumer>(energy, device)
                                             : MakeWpanConsumer(energy, device),
                            device,
                            plan.GetTime("warmup"),
                            i < first ? std::nullopt : battery);
    }
    return meters;
}

} // namespace sim
} // namespace ns3::multihop
