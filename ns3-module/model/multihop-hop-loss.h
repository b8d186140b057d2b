// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_HOP_LOSS_H
#define MULTIHOP_HOP_LOSS_H

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

namespace ns3::multihop
{

/**
 * Loses unicast packets between a Wi-Fi MAC and its device. The MAC has acknowledged them, so they
 * are not sent again. It works with the stock MAC too.
 *
 * @ingroup multihop
 */
class HopLoss : public Object
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the loss, which is aggregated to `device`. Install it before a FlowLedger is made
    static Ptr<HopLoss> Install(Ptr<NetDevice> device, double probability);

    /// Fixes the random stream, and returns 1.
    int64_t AssignStreams(int64_t stream);

  private:
    void Receive(Ptr<const Packet> packet, Mac48Address from, Mac48Address to);

    double m_probability;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    TracedCallback<Ptr<const Packet>> m_dropTrace;
};

} // namespace ns3::multihop

#endif
