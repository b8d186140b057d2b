// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_MANAGER_LINK_H
#define MULTIHOP_MANAGER_LINK_H

#include "multihop-port.h"

#include "ns3/constant-rate-wifi-manager.h"

namespace ns3::multihop
{

/// A packet that the MAC has been given, and has not yet sent or dropped.
struct Pending
{
    Ptr<WifiMpdu> mpdu;
    ffi::Category category{ffi::Category::BestEffort};
    bool isQueued{false};
    bool isManaged{true};  ///< Whether the manager is told how its attempts end.
    bool rtsFailed{false}; ///< Whether its last failure was that of an RTS.
    uint16_t failures{0};
};

/// Asks ns-3's station manager how to make each attempt, and tells it what came of that, in the
/// same order as the stock MAC does.
class ManagerLink
{
  public:
    /// @param retryLimit the attempts for a packet that the manager is not told of
    ManagerLink(compat::StockMac& mac, RateTable& rates, ffi::Needs needs, uint32_t retryLimit);

    /// @return whether a manager has retry limits of its own, as Minstrel has
    static bool DecidesRetries(Ptr<WifiRemoteStationManager> manager);

    /// Stops the simulation if the stock MAC would send this packet in fragments.
    void CheckLength(const WifiMpdu& mpdu) const;

    /// @return the answer to a Plan action
    ffi::Plan Plan(Pending& packet, const ffi::Action& action);

    /// @return the power level for a frame
    uint8_t GetPowerLevel(const ffi::Action& action) const;

    /// Reports a frame that has a sender's address, if it is for this station.
    void ReportFrame(const Reception& frame);

    void ReportCts(const Pending& packet, const Reception& cts);

    /// @param proof the ACK, or whatever a protocol took for one; null if it needed no frame
    void ReportSuccess(const Pending& packet, const Reception* proof);

    /// @return whether the packet is now to be given up, if that is for the manager to decide
    bool ReportFailure(Pending& packet, bool ofRts);

    void ReportGivenUp(const Pending& packet);

  private:
    void Introduce(Mac48Address neighbour);

    /// @return the id, or stops the simulation because the PHY lacks the mode
    RateTable::Id Require(std::optional<RateTable::Id> id, const char* name, WifiMode mode) const;

    compat::StockMac& m_mac;
    Ptr<WifiRemoteStationManager> m_manager;
    Ptr<ConstantRateWifiManager> m_constant; ///< The same, if it is of this type.
    RateTable& m_rates;
    ffi::Needs m_needs;
    uint32_t m_retryLimit;
    bool m_decidesRetries;
    /// Whether the manager is told of what goes well. A constant one does nothing with that but
    /// keep some statistics, which the fast radio goes without.
    bool m_tellsAll;

    // Those of the present attempt.
    RateTable::Id m_dataRate{0};
    uint8_t m_dataPower{0};
    uint8_t m_rtsPower{0};
};

} // namespace ns3::multihop

#endif
