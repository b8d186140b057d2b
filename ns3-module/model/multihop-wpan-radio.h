// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_RADIO_H
#define MULTIHOP_WPAN_RADIO_H

#include "multihop-compat.h"

#include "ns3/lr-wpan-phy.h"
#include "ns3/net-device.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <map>
#include <optional>

namespace ns3::multihop
{

using namespace lrwpan;

/**
 * What passes between an 802.15.4 PHY and its MAC, under our MACs and the stock one, and on the
 * fast radio too. It loses frames at random, and keeps the time spent in each state.
 *
 * @ingroup multihop
 */
class WpanRadio : public Object
{
  public:
    /// How long a radio has been in each state. The rest of the time it was switched off.
    struct Times
    {
        Time sending;   ///< With a frame of its own on the air.
        Time receiving; ///< With a frame coming in that arrived intact.
        Time listening; ///< With its receiver on otherwise.
        Time asleep;    ///< With its receiver off.
    };

    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the radio of a PHY, which is made when it is first asked for
    static Ptr<WpanRadio> Of(Ptr<LrWpanPhy> phy);

    /// @return the radio of an LrWpanNetDevice
    static Ptr<WpanRadio> Of(Ptr<NetDevice> device);

    /// Sets the number by which the other radios know it.
    void SetPlace(uint32_t place);

    /// Sets the chance that a reception of unicast data is damaged.
    void SetDataErrorRate(double rate);

    /// Sets the chance that it decodes a frame of any kind from the radio at a place.
    void SetDelivery(uint32_t from, double delivery);

    /// Fixes the random stream, if it loses frames. @return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// @return its times so far
    Times GetTimes();

    /// @return whether it is switched on, be it asleep or not
    bool IsOn() const;

    /// The MAC tells that it has been switched on or off.
    void NotePower(bool on);

    /// The MAC tells whether its receiver is on.
    void NoteListening(bool on);

    /// The MAC tells of a frame that begins after `delay`.
    void NoteSending(Ptr<Packet> frame, Time delay);

    /// @return the link quality of a frame that the PHY has decoded, unless it is lost after all
    std::optional<uint8_t> Admit(Ptr<const Packet> frame, uint8_t lqi);

    /// Signature of the Send trace.
    using SendCallback = void (*)(Ptr<const Packet> frame, Time start, Time end);
    /// Signature of the Receive trace.
    using ReceiveCallback = void (*)(Ptr<const Packet> frame, uint32_t from);
    /// Signature of the Listen trace.
    using ListenCallback = void (*)(bool on);

  private:
    void MakeRandom();
    void CountTime();

    uint32_t m_place{0};
    double m_dataErrorRate{0};
    std::map<uint32_t, double> m_deliveries;
    Ptr<UniformRandomVariable> m_random; ///< Only if it loses frames.
    bool m_isOn{true};
    bool m_listens{false};
    Time m_sendsFrom;
    Time m_sendsUntil;
    Time m_countedUntil;
    Times m_times;

    TracedCallback<Ptr<const Packet>, Time, Time> m_sendTrace;
    TracedCallback<Ptr<const Packet>, uint32_t> m_receiveTrace;
    TracedCallback<bool> m_listenTrace;
};

} // namespace ns3::multihop

#endif
