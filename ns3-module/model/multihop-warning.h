// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WARNING_H
#define MULTIHOP_WARNING_H

#include <iostream>
#include <set>
#include <string>

namespace ns3::multihop
{

/// Says `text` on stderr, unless this process has said it before.
inline void
WarnOnce(const std::string& text)
{
    static std::set<std::string> said;
    if (said.insert(text).second)
    {
        std::cerr << "multihop: " << text << '\n';
    }
}

/// The same, of a setting that is read only at the start.
inline void
WarnOfLateSet(const std::string& name)
{
    WarnOnce(name + " has no effect when it is set after the simulation has started");
}

} // namespace ns3::multihop

#endif
