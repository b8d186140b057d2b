// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_RECEPTION_ERROR_MODEL_H
#define MULTIHOP_RECEPTION_ERROR_MODEL_H

// First, since error-model.h of ns-3.37 needs it.
#include "ns3/packet.h"

#include "ns3/error-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/wifi-phy.h"

namespace ns3::multihop
{

/**
 * Damages frames that the PHY would have received: those that overlap another, and data at random.
 *
 * It sees the signals that begin during a reception. On a range channel those are all that
 * overlap: at equal power, the PHY cannot lock on to a frame while an earlier signal lasts.
 *
 * @ingroup multihop
 */
class ReceptionErrorModel : public ErrorModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    ReceptionErrorModel();

    /// Becomes the post-reception error model of `phy`, and is aggregated to it.
    void Install(Ptr<WifiPhy> phy);

    /// Fixes the random stream, and returns 1.
    int64_t AssignStreams(int64_t stream);

  private:
    bool DoCorrupt(Ptr<Packet> packet) override;
    void DoReset() override;
    void OnRxBegin(Ptr<const Packet> frame, RxPowerWattPerChannelBand);
    void OnRxDrop(Ptr<const Packet>, WifiPhyRxfailureReason);

    bool m_destroyOverlaps;
    double m_dataErrorRate;
    Ptr<UniformRandomVariable> m_random;
    Time m_began;                    ///< When the reception in progress did.
    bool m_overlapped{false};        ///< Whether an overlap has destroyed it.
    std::vector<uint64_t> m_damaged; ///< The uids of its packets that are to be lost.
};

} // namespace ns3::multihop

#endif
