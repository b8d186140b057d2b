// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_RADIO_SWITCH_H
#define MULTIHOP_RADIO_SWITCH_H

#include "ns3/net-device.h"
#include "ns3/object.h"

namespace ns3
{
class WifiPhy;
}

namespace ns3::multihop
{

/**
 * Switches all the radios of a device off and on, under our MACs and the stock ones.
 *
 * A Wi-Fi radio goes off once it is idle, so it first finishes a frame that it is sending or
 * receiving. An 802.15.4 radio finishes only one that it is sending.
 *
 * No packet that the MAC has while it is off is sent later. FlowLedger books those as `radio_off`.
 *
 * @ingroup multihop
 */
class RadioSwitch : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @return the switch of a WifiNetDevice or of a device of MultihopHtcHelper, which is made
    /// when it is first asked for
    static Ptr<RadioSwitch> Of(Ptr<NetDevice> device);

    /// Switches the radios off until TurnOn().
    void TurnOff();

    /// Switches them on again, unless they have failed.
    void TurnOn();

    /// Switches them off for good.
    void Fail();

  private:
    enum class Position
    {
        ON,
        OFF,
        FAILED,
    };

    void Move(Position position);
    void Follow(Ptr<WifiPhy> phy, bool hasWaited);

    Position m_position{Position::ON};
};

} // namespace ns3::multihop

#endif
