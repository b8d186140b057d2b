// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PRUNER_H
#define MULTIHOP_PRUNER_H

#include "../model/multihop-neighbour-index.h"

#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-phy.h"

#include <memory>

namespace ns3::multihop
{

/// Gives each Yans PHY of one medium a channel of its own, and before each frame leaves in that
/// only the PHYs which might notice it.
class Pruner : public Object
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// @param phys in the order in which they joined the medium
    Pruner(const std::vector<Ptr<YansWifiPhy>>& phys, Ptr<PropagationLossModel> loss);
    ~Pruner() override;

  private:
    class Sender;

    void DoDispose() override;
    void Refresh(Sender& sender);

    Ptr<PropagationLossModel> m_loss;
    Ptr<NeighbourIndex> m_index;
    std::vector<std::shared_ptr<Sender>> m_senders;
    double m_strongest{-INFINITY}; ///< Of the powers that are sent, in dBm.
    double m_floor{INFINITY};      ///< The weakest that any PHY notices.
    double m_highest{-1};          ///< The height for which the reach was found.
};

} // namespace ns3::multihop

#endif
