// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_RANGE_MODELS_H
#define MULTIHOP_RANGE_MODELS_H

// What ns-3's RangePropagationLossModel lacks to be the disc model that the papers assume.

// First, since error-model.h of ns-3.37 needs it.
#include "ns3/packet.h"

#include "ns3/error-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-phy.h"

namespace ns3::multihop
{

/**
 * Weakens a signal by a fixed step beyond a range.
 *
 * Chained after a RangePropagationLossModel, and with the preamble detector's threshold inside
 * the step, it makes a zone in which frames are sensed and interfere but are never decoded.
 */
class StepLossModel : public PropagationLossModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

  private:
    double DoCalcRxPower(double txPower, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_range;
    double m_step;
};

/**
 * Destroys every frame that another signal overlaps, whatever the PHY makes of it.
 *
 * It sees the signals that begin during a reception. On a range channel that is all of them: at
 * equal power, the PHY cannot lock on to a frame while an earlier signal lasts.
 */
class OverlapErrorModel : public ErrorModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// Gives `phy` a model of its own.
    static void Install(Ptr<WifiPhy> phy);

  private:
    bool DoCorrupt(Ptr<Packet> packet) override;
    void DoReset() override;
    void OnRxBegin(Ptr<const Packet>, RxPowerWattPerChannelBand);
    void OnRxDrop(Ptr<const Packet>, WifiPhyRxfailureReason);

    bool m_overlapped{false};
};

} // namespace ns3::multihop

#endif
