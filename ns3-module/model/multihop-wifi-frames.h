// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WIFI_FRAMES_H
#define MULTIHOP_WIFI_FRAMES_H

// What Rust asks to send, as one of ns-3's frames, and back.

#include "multihop-fast-frame.h"

#include <optional>

namespace ns3::multihop
{

/// @param body null for a control frame
/// @param shim the byte that some protocols add to a data frame
Ptr<WifiMpdu> MakeFrame(const RawHeader& header,
                        Ptr<const Packet> body,
                        std::optional<uint8_t> shim = std::nullopt,
                        uint32_t padding = 0);

/// @return the body, without what its last relay noted of it
Ptr<Packet> CopyWithoutNote(const Packet& body);

/**
 * @param[out] header the frame's, and after it the added byte if `hasShim` and it is marked
 * @param[out] size how many bytes those are
 * @return the frame without that byte, and without padding
 */
Ptr<const WifiMpdu> ReadFrame(Ptr<const WifiMpdu> frame,
                              bool hasShim,
                              RawHeader& header,
                              uint32_t& size);

} // namespace ns3::multihop

#endif
