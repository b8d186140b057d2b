// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FAST_PORT_H
#define MULTIHOP_FAST_PORT_H

#include "multihop-fast-channel.h"
#include "multihop-fast-medium.h"
#include "multihop-port.h"

namespace ns3::multihop
{

/// The time that a radio spends in one state, in nanoseconds.
class Spells
{
  public:
    void Add(uint64_t start, uint64_t end)
    {
        m_sum += end - start;
        m_end = end;
    }

    /// Ends the last spell, if it would last beyond `now`.
    void Cut(uint64_t now)
    {
        m_sum = GetTotal(now);
        m_end = std::min(m_end, now);
    }

    uint64_t GetTotal(uint64_t now) const
    {
        return m_sum - (std::max(m_end, now) - now);
    }

  private:
    uint64_t m_sum{0};
    uint64_t m_end{0};
};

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

    const Spells& GetSending() const
    {
        return m_sending;
    }

    const Spells& GetReceiving() const
    {
        return m_receiving;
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
    Spells m_sending;
    Spells m_receiving;
};

} // namespace ns3::multihop

#endif
