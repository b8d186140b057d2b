// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-bridge/src/lib.rs.h"

#include "ns3/log.h"

namespace ns3::multihop::ffi
{

NS_LOG_COMPONENT_DEFINE("MultihopRust");

namespace
{

ns3::LogLevel
ToNs3(LogLevel level)
{
    switch (level)
    {
    case LogLevel::Error:
        return LOG_ERROR;
    case LogLevel::Warn:
        return LOG_WARN;
    case LogLevel::Info:
        return LOG_INFO;
    case LogLevel::Debug:
        return LOG_DEBUG;
    default:
        return LOG_LOGIC;
    }
}

} // namespace

bool
LogEnabled(LogLevel level)
{
    return g_log.IsEnabled(ToNs3(level));
}

void
LogWrite([[maybe_unused]] LogLevel level, [[maybe_unused]] rust::Str text)
{
    NS_LOG(ToNs3(level), text);
}

} // namespace ns3::multihop::ffi
