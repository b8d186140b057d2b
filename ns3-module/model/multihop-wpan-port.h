// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_PORT_H
#define MULTIHOP_WPAN_PORT_H

#include "multihop-compat.h"

#include "ns3/lr-wpan-phy.h"

#include <functional>

namespace ns3::multihop
{

using namespace lrwpan;

/// The radio of a WpanMac.
class WpanPort
{
  public:
    /// Takes a frame that has arrived intact, and its link quality indicator.
    using OnFrame = std::function<void(Ptr<Packet>, uint8_t lqi)>;
    /// Takes the result of an assessment.
    using OnCca = std::function<void(bool idle)>;

    WpanPort() = default;
    WpanPort(const WpanPort&) = delete;
    virtual ~WpanPort() = default;

    /// Sets whether the receiver is on between transmissions.
    virtual void Listen(bool on) = 0;

    /// Begins a clear channel assessment. With the receiver off, it finds the channel busy.
    virtual void Assess() = 0;

    /// Stops receiving now, and sends `frame` after `turnaround`.
    virtual void Transmit(Ptr<Packet> frame, Time turnaround) = 0;
};

} // namespace ns3::multihop

#endif
