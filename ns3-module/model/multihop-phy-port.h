// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PHY_PORT_H
#define MULTIHOP_PHY_PORT_H

#include "multihop-rate-table.h"

#include "ns3/buffer.h"

#include <functional>

namespace ns3::multihop
{

/// A frame that has arrived intact.
struct Reception
{
    Ptr<const WifiMpdu> mpdu;
    RxSignalInfo signal;
    const WifiTxVector& vector;
    bool isForUs; ///< Whether it is addressed to this station alone.
};

/// Ties one WifiPhy to the Rust MAC: the PHY's reports go in, and the MAC's frames go out.
class PhyPort : public compat::PhyListener, public std::enable_shared_from_this<PhyPort>
{
  public:
    /// Called after each report, with the frame if one has arrived intact.
    using Reported = std::function<void(const Reception*)>;

    PhyPort(Ptr<WifiPhy> phy,
            uint8_t channel,
            Mac48Address address,
            RateTable& rates,
            ffi::Mac& mac,
            Reported reported);

    /// Starts to listen.
    void Attach();

    /// Stops listening. The PHY keeps no pointer to this port.
    void Detach();

    /// Puts the frame that `action` describes on the air. A control frame has no body.
    /// @return that frame
    Ptr<const WifiMpdu> Send(const ffi::Action& action, RateTable::Id rate, Ptr<const Packet> body);

  private:
    void NotifyRxStart(Time duration) override;
    void NotifyTxStart(Time duration, double power) override;
    void NotifyCarrier(Time duration) override;
    void NotifySwitchingStart(Time duration) override;
    void NotifySleep() override;
    void NotifyOff() override;
    void NotifyWakeup() override;
    void NotifyOn() override;

    void ReceiveOk(compat::RxPsdu psdu, RxSignalInfo, compat::RxVector, compat::RxStatus);
    void ReceiveError(compat::RxPsdu psdu);
    void OnRxBegin(Ptr<const Packet> frame, RxPowerWattPerChannelBand);
    void Report(ffi::PhyReport report, Time duration = Time());

    Ptr<WifiPhy> m_phy;
    uint8_t m_channel; ///< Its place among the station's PHYs.
    Mac48Address m_address;
    RateTable& m_rates;
    ffi::Mac& m_mac;
    ffi::Needs m_needs;
    Reported m_reported;
    Buffer m_buffer;          ///< Where headers turn into bytes and back.
    Mac48Address m_addressee; ///< That of the frame whose preamble was last detected.
    Time m_airtime;           ///< What Rust expects of the frame being sent.
    bool m_isExact{true};     ///< Whether that is exact, and not just long enough.
    double m_snr{0}; ///< That of the last frame for this station, which its response reports.
};

} // namespace ns3::multihop

#endif
