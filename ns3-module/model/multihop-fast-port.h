// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FAST_PORT_H
#define MULTIHOP_FAST_PORT_H

#include "multihop-fast-channel.h"
#include "multihop-fast-medium.h"
#include "multihop-port.h"

namespace ns3::multihop
{

/// A port on the fast radio. Its PHY only holds the settings, and is put to sleep or switched off.
class FastPort : public Port, private FastMedium::Station
{
  public:
    FastPort(const Port::Station& station,
             Ptr<WifiPhy> phy,
             uint8_t channel,
             Ptr<FastChannel> medium);

    void Detach() override;
    void Send(const ffi::Action& action,
              RateTable::Id rate,
              uint8_t powerLevel,
              const Ptr<WifiMpdu>& packet) override;

    /// @return a time before which the radio has nothing to tell
    uint64_t GetDeadline() const
    {
        return m_air.Deadline(m_radio);
    }

    /// @return a time before which it has no frame to hand over
    uint64_t GetFirstEnd() const
    {
        return m_air.FirstEnd(m_radio);
    }

    /**
     * Tells Rust what the radio has noticed by `until`.
     * @param[out] clock the time of each report, as it is made
     * @return whether Rust may have actions left to carry out
     */
    bool Advance(uint64_t until, uint64_t& clock);

  private:
    void CatchUp() override;
    void Report(ffi::PhyReport report, Time duration) override;

    /// @return false if the frame is damaged after all
    bool Receive(const ffi::AirEvent& event);

    /// @return the frame as a capture shows it
    Ptr<WifiPsdu> ToPsdu(const FastWifiFrame& frame) const;

    Ptr<FastChannel> m_fastChannel;
    Ptr<FastMedium> m_medium;
    ffi::Air& m_air;
    uint32_t m_radio;
    uint64_t m_detection;
    std::vector<const FastChannel::Way*> m_ways; ///< By the id of a rate.
    /// The rates of the frames that have arrived.
    std::vector<std::pair<const WifiTxVector*, std::optional<RateTable::Id>>> m_heardRates;
    double m_lastWatts{0}; ///< The last power that was received, and the same in dBm.
    double m_lastDbm{0};
};

} // namespace ns3::multihop

#endif
