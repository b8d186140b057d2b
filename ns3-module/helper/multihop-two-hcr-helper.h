// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_TWO_HCR_HELPER_H
#define MULTIHOP_TWO_HCR_HELPER_H

#include "multihop-helper.h"

namespace ns3
{

/// Installs 2HCR as its thesis has it: 802.11b at 1 Mb/s on two channels, with a queue of 400
/// packets that last 10 s. MultihopHelper's methods change any of that.
/// @ingroup multihop
class TwoHcrHelper : public MultihopHelper
{
  public:
    /// What a node has for its channels.
    enum class Radio
    {
        DUAL,        ///< A transceiver for each, as the thesis's figures imply.
        HALF_DUPLEX, ///< One for all, as it describes. See SetAttentiveHalfDuplex().
    };

    /// How commands are favoured. See MultihopIpv4Helper::MarkCommands().
    enum class Priority
    {
        NONE,        ///< Not at all.
        EDCA,        ///< As 802.11e's voice over its background.
        RTS_REVERSE, ///< By RTS/CTS.
        SIMPLE,      ///< By RTS/CTS, PIFS and a small window.
    };

    /// @param radio the nodes' hardware
    explicit TwoHcrHelper(Radio radio = Radio::DUAL);

    /// Gives the nodes our variant of the half-duplex radio, "half-duplex-attentive". A node then
    /// contends only while all channels are idle, and leaves a frame that is for another node.
    void SetAttentiveHalfDuplex();

    /// Sets the number of channels, from 1 to 8.
    void SetChannels(uint8_t channels);

    /**
     * Sets how commands are favoured over data.
     * @param priority the scheme
     * @param perClassQueue whether commands have a queue of their own even without EDCA
     */
    void SetPriority(Priority priority, bool perClassQueue = false);
};

} // namespace ns3

#endif
