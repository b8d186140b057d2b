// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_BANDWIDTH_METER_H
#define MULTIHOP_BANDWIDTH_METER_H

#include "multihop-dcf-mac.h"

#include "ns3/traced-value.h"

namespace ns3::multihop
{

/// Reads a MAC's Bandwidth at the end of each window, and offers it as trace sources.
/// @ingroup multihop
class BandwidthMeter : public Object
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the meter of `mac`, which is made and aggregated to it if it has none
    static Ptr<BandwidthMeter> Install(Ptr<DcfMac> mac);

    /// Signature of the Measured trace.
    using MeasuredCallback = void (*)(const Bandwidth& bandwidth);

  private:
    void DoDispose() override;
    void Wait();
    void Measure();

    Time m_window;
    bool m_elapsedAccess;
    bool m_keepLast;
    EventId m_timer;

    TracedCallback<const Bandwidth&> m_measuredTrace;
    TracedValue<double> m_busy{0};
    TracedValue<double> m_idle{1};
    TracedValue<double> m_load{0};
    TracedValue<double> m_access{0};
    TracedValue<double> m_free{1};
    TracedValue<double> m_aef{1};
    TracedValue<double> m_capacity{1};
};

} // namespace ns3::multihop

#endif
