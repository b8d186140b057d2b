// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FAST_FRAME_H
#define MULTIHOP_FAST_FRAME_H

#include "multihop-compat.h"

#include <array>

namespace ns3::multihop
{

/// An 802.11 MAC header as it is on the air, which is quicker to make and read than ns-3's.
/// @ingroup multihop
struct RawHeader
{
    /// Room for any header, and the byte that some protocols add to a data frame.
    std::array<uint8_t, 41> bytes;

    bool IsData() const
    {
        return (bytes[0] & 0x0c) == 0x08;
    }

    bool IsCtl() const
    {
        return (bytes[0] & 0x0c) == 0x04;
    }

    bool IsRts() const
    {
        return bytes[0] == 0xb4;
    }

    bool IsAck() const
    {
        return bytes[0] == 0xd4;
    }

    bool IsForGroup() const
    {
        return bytes[4] & 1;
    }

    bool IsFor(const std::array<uint8_t, 6>& address) const
    {
        return std::equal(address.begin(), address.end(), bytes.begin() + 4);
    }

    /// @return the second address, which a CTS or ACK lacks
    Mac48Address GetSender() const;

    /// @return the same header, as ns-3 has it
    WifiMacHeader ToStock() const;
};

/// Whatever is sent on the fast radio. It is kept until every radio has dealt with it.
/// @ingroup multihop
struct FastFrame : SimpleRefCount<FastFrame>
{
    virtual ~FastFrame() = default;
};

/// A Wi-Fi frame on the fast radio.
/// @ingroup multihop
struct FastWifiFrame : FastFrame
{
    RawHeader header;           ///< Its header.
    uint8_t headerSize;         ///< The bytes of that, and any that its protocol adds.
    uint8_t channel;            ///< The place of its PHY among the sender's.
    bool wasReceived{false};    ///< Whether its addressee has received it.
    uint32_t size;              ///< Its length, with header and FCS.
    uint64_t start;             ///< When it began, in nanoseconds.
    uint64_t end;               ///< When it ended.
    uint64_t bitRate;           ///< In bits a second.
    double snr;                 ///< In a CTS or ACK, that of the frame which it answers.
    const WifiTxVector* vector; ///< How it is sent.
    Ptr<const WifiMpdu> packet; ///< What a data frame carries; null for a control frame.
};

} // namespace ns3::multihop

#endif
