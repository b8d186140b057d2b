// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_FORWARDER_H
#define MULTIHOP_WPAN_FORWARDER_H

#include "multihop-custodian.h"
#include "multihop-wpan-radio.h"

#include "ns3/lr-wpan-net-device.h"

#include <deque>

namespace ns3::multihop
{

/**
 * Passes packets inward to the sink over the stock LrWpanMac, as a baseline for a WpanMac.
 *
 * Each packet goes with ACKs to a random neighbour in the next ring. The stock MAC runs unslotted,
 * on its own defaults, and never sleeps. MultihopHtcHelper::SetStockMac() installs this.
 *
 * @ingroup multihop
 */
class WpanForwarder : public Object, public Custodian
{
  public:
    /// Those of one network, by their short addresses.
    using Peers = std::map<Mac16Address, WpanForwarder*>;

    /// A node's part in the network.
    struct Role
    {
        std::optional<uint8_t> ring;      ///< None if it has no way to the sink.
        std::vector<Mac16Address> inward; ///< Its neighbours in the next ring.
        uint32_t queueLimit;              ///< The packets that it holds.
        std::shared_ptr<Peers> peers;     ///< It joins them. They serve only its counts.
    };

    /// @return the TypeId
    static TypeId GetTypeId();

    /// Aggregates one to a device that is on its node and has its short address.
    static void Install(Ptr<LrWpanNetDevice> device, Role role);

    /// Takes a packet for the sink.
    void Send(Ptr<Packet> packet);

    /// Fixes the random stream of its relays.
    void SetStream(int64_t stream);

    std::vector<Ptr<const Packet>> GetHeld() const override;
    Counters GetCounters() const override;
    std::optional<uint8_t> GetRing() const override;

    /// The stock MAC cannot be stopped, so it still makes the attempt that it has begun.
    void SwitchRadio(bool on) override;

  private:
    struct Held
    {
        Ptr<Packet> packet;
        Time since;
    };

    void DoDispose() override;
    void Connect();
    void HandOver();
    void OnConfirm(McpsDataConfirmParams params);
    void OnIndication(McpsDataIndicationParams params, Ptr<Packet> packet);
    void Finish(const std::string& loss);
    void Drop(Ptr<const Packet> packet, const std::string& loss);

    Ptr<LrWpanMac> m_mac;
    Ptr<WpanRadio> m_radio;
    Role m_role;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    std::deque<Held> m_queue;
    bool m_isMacBusy{false};
    bool m_isFirstWithMac{false}; ///< Whether what the MAC is busy with is still in the queue.
    Time m_firstSince;            ///< When the packet that the MAC has came here.
    Time m_lastAirtime;
    uint8_t m_retries{0};                   ///< The MAC's own limit.
    std::map<Mac16Address, uint8_t> m_seen; ///< The last sequence number from each sender.
    Counters m_counts;

    TracedCallback<Ptr<const Packet>, uint8_t> m_acceptTrace;
    TracedCallback<Ptr<const Packet>> m_passTrace;
    TracedCallback<Ptr<const Packet>> m_deliverTrace;
    TracedCallback<Ptr<const Packet>, const std::string&> m_dropTrace;
};

} // namespace ns3::multihop

#endif
