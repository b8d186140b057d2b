// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_PHY_PORT_H
#define MULTIHOP_WPAN_PHY_PORT_H

#include "multihop-wpan-port.h"

namespace ns3::multihop
{

/**
 * Switches an LrWpanPhy between off, receiving and sending.
 *
 * The stock PHY crashes, or stays deaf, if a frame begins while one that it has abandoned is still
 * on the air. So every change goes by way of off, and the receiver stays off until that frame ends.
 */
class WpanPhyPort : public WpanPort
{
  public:
    /// Takes over the PHY's callbacks, until it is destroyed.
    WpanPhyPort(Ptr<LrWpanPhy> phy, OnFrame onFrame, OnCca onCca);
    ~WpanPhyPort() override;

    void Listen(bool on) override;
    void Assess() override;
    void Transmit(Ptr<Packet> frame, Time turnaround) override;

  private:
    using State = decltype(IEEE_802_15_4_PHY_IDLE);

    void Apply();
    void SwitchOff();
    void Send(Ptr<Packet> frame);
    void OnSent();
    void OnRxBegin(Ptr<const Packet>);
    void OnRxEnd(Ptr<const Packet>, double);
    void OnState(Time, State, State state);
    void Recover();

    Ptr<LrWpanPhy> m_phy;
    EventId m_turnaround;
    EventId m_assessment;
    EventId m_recovery;
    bool m_receiving{false}; ///< As the PHY sees it.
    bool m_wanted{false};
    bool m_on{false};
    bool m_sending{false};
    bool m_locked{false}; ///< Whether a frame that the PHY locked on to is still on the air.
};

} // namespace ns3::multihop

#endif
