// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_CUSTODIAN_H
#define MULTIHOP_CUSTODIAN_H

#include "multihop-driver.h"

#include "ns3/net-device.h"
#include "ns3/nstime.h"

#include <optional>

namespace ns3::multihop
{

/**
 * A layer that takes charge of packets hop by hop: DsrRouting, WpanMac or WpanForwarder.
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

    /// @return when its node first held a cell that it could use, if its MAC has cells
    virtual std::optional<Time> GetCoupledTime() const;

    /// Switches its 802.15.4 radio off, or on again. RadioSwitch calls this.
    virtual void SwitchRadio(bool on);
};

} // namespace ns3::multihop

#endif
