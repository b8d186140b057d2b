// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_CUSTODIAN_H
#define MULTIHOP_CUSTODIAN_H

#include "multihop-driver.h"

#include "ns3/net-device.h"

#include <optional>

namespace ns3::multihop
{

/**
 * A layer that takes charge of packets hop by hop: DsrRouting or WpanMac.
 *
 * It is also an Object, with the trace sources Accept, PassOn and Drop.
 *
 * @ingroup multihop
 */
class Custodian
{
  public:
    virtual ~Custodian() = default;

    /// @return the one that serves a device, if any does
    static Ptr<Object> Find(Ptr<NetDevice> device);

    /// @return the data packets that it has charge of
    virtual std::vector<Ptr<const Packet>> GetHeld() const = 0;

    /// @return its totals so far
    virtual Counters GetCounters() const = 0;

    /// @return its node's ring about the sink, if it has one
    virtual std::optional<uint8_t> GetRing() const;
};

} // namespace ns3::multihop

#endif
