// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_CONFIG_READER_H
#define MULTIHOP_CONFIG_READER_H

#include "multihop-dcf-mac.h"
#include "multihop-rate-table.h"

namespace ns3::multihop
{

/// Gathers a MAC's settings from where the stock MAC finds them, and has Rust check them.
class ConfigReader
{
  public:
    explicit ConfigReader(const DcfMac& mac);

    /// @return one of Rust's errors, as a sentence about the attribute behind it
    static std::string Explain(const DcfMac& mac, const ffi::ConfigError& error);

    /// @return what is wrong, by attribute name; empty if nothing is
    const std::string& GetProblem() const;

    /// @return a sentence for each setting that will have no effect
    const std::vector<std::string>& GetWarnings() const;

    /// @return the settings, which are complete only if there is no problem
    const ffi::MacConfig& GetConfig() const;

    const RateTable& GetRates() const;

    /// @return the attempts allowed for a packet that is sent without RTS/CTS
    uint32_t GetRetryLimit() const;

  private:
    /// @return what keeps this device from working at all
    std::string CheckDevice(const DcfMac& mac) const;
    void Read(const DcfMac& mac);
    void ReadRates(const DcfMac& mac);
    void ReadRetryLimits(const DcfMac& mac);

    std::map<std::string, std::string> m_options;
    RateTable m_rates;
    ffi::MacConfig m_config{};
    std::string m_problem;
    std::vector<std::string> m_warnings;
};

/// The settings of ns-3's own objects that a MAC reads only when it starts.
class FixedSettings
{
  public:
    explicit FixedSettings(const DcfMac& mac);

    /// Tells the user of any that has changed since.
    void WarnOfChanges(const DcfMac& mac);

  private:
    Time m_slot;
    Time m_sifs;
    std::pair<uint32_t, uint32_t> m_retryLimits;
};

} // namespace ns3::multihop

#endif
