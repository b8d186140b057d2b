// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PORT_H
#define MULTIHOP_PORT_H

#include "multihop-fast-frame.h"
#include "multihop-rate-table.h"

namespace ns3::multihop
{

/// A frame that has arrived intact.
struct Reception
{
    const RawHeader& header;
    bool isForUs; ///< Whether it is addressed to this station alone.
    RxSignalInfo signal;
    const WifiTxVector& vector;
    /// In a CTS or ACK for this station, the SNR at which its sender heard what it answers.
    std::optional<double> remoteSnr;
    Ptr<const WifiMpdu> mpdu; ///< Null for a control frame on the fast radio.
    FastWifiFrame* fast;      ///< Null on ns-3's PHY.

    /// @return `mpdu`, or one that is made for the purpose
    Ptr<const WifiMpdu> GetMpdu() const;
};

/// Ties one of a station's radios to the Rust MAC: its reports go in, and the MAC's frames go out.
class Port : public compat::PhyListener, public std::enable_shared_from_this<Port>
{
  public:
    /// The started MAC.
    class Owner
    {
      public:
        /// Carries out what Rust does with a frame that it has just been given.
        virtual void OnFrame(const Reception& frame) = 0;

        /// Carries out what it does after any other report.
        virtual void Drain() = 0;

        /// Tells Rust of all that its fast radios have noticed, and carries out what it does.
        virtual void CatchUp() = 0;

        /// The same, but it stops short of the end of a frame, so that nothing is passed up.
        /// @return the time that Rust has reached, in nanoseconds
        virtual uint64_t Now() = 0;

        /// Tells of a frame that has been put on the fast radio.
        virtual void OnFastSend(const Ptr<FastWifiFrame>& frame) = 0;

      protected:
        ~Owner() = default;
    };

    /// What the ports of one station share.
    struct Station
    {
        Owner& owner;
        ffi::Mac& mac;
        RateTable& rates;
        std::array<uint8_t, 6> address;
    };

    /// @param channel the place of the PHY among the station's
    Port(const Station& station, Ptr<WifiPhy> phy, uint8_t channel);

    /// Starts to listen.
    virtual void Attach();

    /// Stops listening. The PHY keeps no pointer to this port.
    virtual void Detach();

    /// Puts the frame that `action` describes on the air. A control frame has no `packet`.
    virtual void Send(const ffi::Action& action,
                      RateTable::Id rate,
                      uint8_t powerLevel,
                      const Ptr<WifiMpdu>& packet) = 0;

  protected:
    /// Passes on what the PHY says.
    virtual void Report(ffi::PhyReport report, Time duration);

    Station m_station;
    Ptr<WifiPhy> m_phy;
    uint8_t m_channel;
    ffi::Needs m_needs;
    double m_snr{0}; ///< That of the last frame for this station, which its response reports.

  private:
    void NotifyRxStart(Time duration) override;
    void NotifyTxStart(Time duration, double power) override;
    void NotifyCarrier(Time duration) override;
    void NotifySwitchingStart(Time duration) override;
    void NotifySleep() override;
    void NotifyOff() override;
    void NotifyWakeup() override;
    void NotifyOn() override;
};

/// @return the header of the frame that a Send action describes
RawHeader GetHeader(const ffi::Action& action);

} // namespace ns3::multihop

#endif
