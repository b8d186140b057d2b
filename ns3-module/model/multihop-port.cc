// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-port.h"

#include "multihop-wifi-frames.h"

namespace ns3::multihop
{

Ptr<const WifiMpdu>
Reception::GetMpdu() const
{
    return mpdu ? mpdu : Ptr<const WifiMpdu>(MakeFrame(header, nullptr));
}

RawHeader
GetHeader(const ffi::Action& action)
{
    RawHeader header{};
    std::copy(action.header.begin(), action.header.end(), header.bytes.begin());
    return header;
}

Port::Port(const Station& station, Ptr<WifiPhy> phy, uint8_t channel)
    : m_station(station),
      m_phy(phy),
      m_channel(channel),
      m_needs(station.mac.GetNeeds())
{
}

void
Port::Attach()
{
    m_phy->RegisterListener(compat::AsListener(shared_from_this()));
    if (m_phy->IsStateOff())
    {
        NotifyOff();
    }
    else if (m_phy->IsStateSleep())
    {
        NotifySleep();
    }
    else if (m_phy->IsStateSwitching())
    {
        NotifySwitchingStart(m_phy->GetDelayUntilIdle());
    }
}

void
Port::Detach()
{
    // A PHY that has been disposed of has no state left to hold its listeners.
    if (m_phy->GetState())
    {
        m_phy->UnregisterListener(compat::AsListener(shared_from_this()));
    }
}

void
Port::Report(ffi::PhyReport report, Time duration)
{
    m_station.mac.HandlePhy(m_station.owner.Now(), m_channel, report, duration.GetNanoSeconds());
    m_station.owner.Drain();
}

void
Port::NotifyRxStart(Time duration)
{
    Report(ffi::PhyReport::RxStart, duration);
}

void
Port::NotifyTxStart(Time, double)
{
}

void
Port::NotifyCarrier(Time duration)
{
    Report(ffi::PhyReport::Carrier, duration);
}

void
Port::NotifySwitchingStart(Time duration)
{
    Report(ffi::PhyReport::Retune, duration);
}

void
Port::NotifySleep()
{
    Report(ffi::PhyReport::Sleep, Time());
}

void
Port::NotifyOff()
{
    Report(ffi::PhyReport::Off, Time());
}

void
Port::NotifyWakeup()
{
    Report(ffi::PhyReport::Wake, Time());
}

void
Port::NotifyOn()
{
    Report(ffi::PhyReport::Wake, Time());
}

} // namespace ns3::multihop
