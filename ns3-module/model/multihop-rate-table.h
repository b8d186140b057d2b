// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_RATE_TABLE_H
#define MULTIHOP_RATE_TABLE_H

#include "multihop-compat.h"
#include "multihop-ffi.h"

#include <unordered_map>

namespace ns3::multihop
{

/**
 * The ways in which a station sends, both as ns-3's TXVECTORs and as Rust's rates.
 *
 * Rust has tables of 802.11b and g, and knows their rates by kb/s. Any other standard's rate is
 * described to it by the airtimes that the PHY calculates.
 */
class RateTable
{
  public:
    /// A place in the table.
    using Id = uint16_t;

    static constexpr uint32_t ACK_LEN = 14;
    static constexpr uint32_t RTS_LEN = 20;
    /// The length with which a rate is described when no frame is at hand.
    static constexpr uint32_t USUAL_LEN = 1000;

    RateTable(Ptr<WifiPhy> phy, Ptr<WifiRemoteStationManager> manager, bool shortPreamble);

    /// @return whether two ways of sending at one mode have the same airtimes
    static bool IsAlike(const WifiTxVector& a, const WifiTxVector& b);

    /// @return whether the standard is other than 802.11b and g
    bool IsDescribed() const;

    /// @return how many modes the PHY has. They have the first ids, and the slowest has 0.
    Id CountModes() const;

    /// @return the usual way to send at `mode`, if the PHY has it
    std::optional<Id> Find(WifiMode mode) const;

    /// @return the way that `vector` says, which is added if it is new. Rust's tables take no more.
    std::optional<Id> Find(const WifiTxVector& vector);

    /// @return the way that Rust means, or if it gives only a rate that the PHY lacks, the nearest
    Id Find(const ffi::Action& action) const;

    /// @return the rate, whose airtime is exact for a frame of `len` bytes
    ffi::Rate ToRust(Id id, uint32_t len);

    /// @return the TXVECTOR. Whoever sends with it sets its power level.
    WifiTxVector& GetVector(Id id);

    /// @return how long a frame of `len` bytes lasts
    Time GetAirtime(Id id, uint32_t len);

  private:
    struct Entry
    {
        WifiMode mode;
        WifiTxVector vector;
        uint32_t kbps;
        uint32_t preamble;
        std::optional<Id> response;
        std::unordered_map<uint32_t, uint32_t> airtimes; ///< In nanoseconds, by length.
    };

    WifiTxVector MakeUsual(WifiMode mode, bool shortPreamble) const;
    Id Add(const WifiTxVector& like);
    Id FindResponse(Id id);
    ffi::Mode Describe(Id id, uint32_t len);

    Ptr<WifiPhy> m_phy;
    Ptr<WifiRemoteStationManager> m_manager;
    bool m_isDescribed;
    Id m_modes;
    std::vector<Entry> m_entries;
};

} // namespace ns3::multihop

#endif
