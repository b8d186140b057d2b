// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PROTOCOL_TYPES_H
#define MULTIHOP_PROTOCOL_TYPES_H

// Gives each protocol that Rust lists a TypeId, with its options as attributes. So a new protocol
// needs no C++.

#include "ns3/type-id.h"

#include <string>

namespace ns3::multihop
{

/// @return the name of the protocol whose TypeId is `tid`, or is the nearest ancestor of it
std::string ProtocolOf(TypeId tid);

} // namespace ns3::multihop

#endif
