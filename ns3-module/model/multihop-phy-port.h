// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PHY_PORT_H
#define MULTIHOP_PHY_PORT_H

#include "multihop-port.h"

namespace ns3::multihop
{

/// A port on ns-3's own PHY.
class PhyPort : public Port
{
  public:
    using Port::Port;

    void Attach() override;
    void Detach() override;
    void Send(const ffi::Action& action,
              RateTable::Id rate,
              uint8_t powerLevel,
              const Ptr<WifiMpdu>& packet) override;

  private:
    void NotifyRxStart(Time duration) override;
    void NotifyTxStart(Time duration, double power) override;

    void ReceiveOk(compat::RxPsdu psdu, RxSignalInfo, compat::RxVector, compat::RxStatus);
    void ReceiveError(compat::RxPsdu psdu);
    void OnRxBegin(Ptr<const Packet> frame, RxPowerWattPerChannelBand);

    Mac48Address m_addressee; ///< That of the frame whose preamble was last detected.
    Time m_airtime;           ///< What Rust expects of the frame being sent.
    bool m_isExact{true};     ///< Whether that is exact, and not just long enough.
};

} // namespace ns3::multihop

#endif
