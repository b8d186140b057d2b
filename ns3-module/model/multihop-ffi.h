// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FFI_H
#define MULTIHOP_FFI_H

// The generated bridge, and conversions to its types. Not a public header: a user's program needs
// neither cxx's headers nor its symbols.

#include "multihop-bridge/src/lib.rs.h"

#include "ns3/mac48-address.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <array>

namespace ns3::multihop
{

inline uint64_t
NowNanos()
{
    return Simulator::Now().GetNanoSeconds();
}

inline std::array<uint8_t, 6>
ToBytes(Mac48Address address)
{
    std::array<uint8_t, 6> bytes;
    address.CopyTo(bytes.data());
    return bytes;
}

inline std::vector<uint8_t>
ToBytes(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

/// @return a seed for Rust's random numbers
inline uint64_t
DrawSeed(UniformRandomVariable& random)
{
    return static_cast<uint64_t>(random.GetValue() * 0x1p53);
}

} // namespace ns3::multihop

#endif
