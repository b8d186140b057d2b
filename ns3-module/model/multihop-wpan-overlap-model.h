// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_OVERLAP_MODEL_H
#define MULTIHOP_WPAN_OVERLAP_MODEL_H

#include "ns3/error-model.h"
#include "ns3/nstime.h"

namespace ns3::multihop
{

/// Destroys every 802.15.4 frame that another overlaps at the PHY that it is aggregated to.
/// @ingroup multihop
class WpanOverlapModel : public ErrorModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// Notes that a frame within the receiver's range begins now. The PHY's own traces miss some.
    void Hear(Time duration);

  private:
    bool DoCorrupt(Ptr<Packet> frame) override;
    void DoReset() override;

    Time m_busyUntil;
    Time m_lastStart;
    Time m_overlapUntil;
    Time m_earlierOverlapUntil; ///< Without the frames that began at m_lastStart.
};

} // namespace ns3::multihop

#endif
