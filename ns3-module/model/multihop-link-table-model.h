// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_LINK_TABLE_MODEL_H
#define MULTIHOP_LINK_TABLE_MODEL_H

#include "ns3/mobility-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"

#include <unordered_map>

namespace ns3::multihop
{

/**
 * A network that is given by who hears whom, wherever its nodes are.
 *
 * A signal crosses a link without loss, and reaches no other node. Each frame of any kind is
 * decoded with the link's delivery ratio. Otherwise it comes Step weaker, so with the preamble
 * detector's threshold inside that step it is still sensed and still interferes.
 * MultihopRadioHelper sets that threshold.
 *
 * @ingroup multihop
 */
class LinkTableModel : public PropagationLossModel
{
  public:
    /// The delivery ratio to each node that hears a sender.
    using Listeners = std::unordered_map<const MobilityModel*, double>;

    /// @return the TypeId
    static TypeId GetTypeId();

    /**
     * Adds one direction of a link, before the simulation starts.
     * @param from the sender's mobility model
     * @param to the receiver's
     * @param delivery the chance that a frame is decoded, from 0 to 1
     */
    void AddLink(Ptr<const MobilityModel> from, Ptr<const MobilityModel> to, double delivery);

    /// @return who hears the node that has this mobility model
    const Listeners& GetListeners(const MobilityModel& from) const;

  private:
    double DoCalcRxPower(double txPower, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    std::unordered_map<const MobilityModel*, Listeners> m_links;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    double m_step;
};

} // namespace ns3::multihop

#endif
