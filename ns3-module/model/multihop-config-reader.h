// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_CONFIG_READER_H
#define MULTIHOP_CONFIG_READER_H

#include "multihop-dcf-mac.h"
#include "multihop-ffi.h"

namespace ns3::multihop
{

/// Gathers a MAC's settings from where the stock MAC finds them, and has Rust check them.
class ConfigReader
{
  public:
    explicit ConfigReader(const DcfMac& mac);

    /// @return what is wrong, by attribute name; empty if nothing is
    const std::string& GetProblem() const;

    /// @return the settings, which are complete only if there is no problem
    const ffi::MacConfig& GetConfig() const;

  private:
    /// @return what keeps this device from working at all
    static std::string CheckDevice(const DcfMac& mac);
    void Read(const DcfMac& mac);
    void ReadRates(const DcfMac& mac);

    ffi::MacConfig m_config{};
    std::string m_problem;
};

} // namespace ns3::multihop

#endif
