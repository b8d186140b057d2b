// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FLOW_LEDGER_H
#define MULTIHOP_FLOW_LEDGER_H

#include "multihop-delay-histogram.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/multihop-compat.h"
#include "ns3/multihop-eviction-watch.h"
#include "ns3/net-device-container.h"

#include <functional>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

namespace ns3::multihop
{

/// The books of one flow.
/// @ingroup multihop
struct FlowRecord
{
    // Over the whole run.
    uint64_t generated{0};                   ///< Packets given to FlowLedger::Track().
    uint64_t delivered{0};                   ///< Those that reached IP at the destination.
    std::map<std::string, uint64_t> dropped; ///< Those given up, by reason.
    uint64_t inFlight{0};                    ///< Those that Close() found in a queue.

    // Over the packets delivered in the measured time.
    uint64_t bytes{0};     ///< Their payload.
    uint64_t hops{0};      ///< The sum of their hops.
    DelayHistogram delays; ///< From Track() to delivery.
    Time jitterSum;        ///< The sum of the changes in delay from each packet to the next.
    Time lastDelay;        ///< That of the latest.

    /// Payload that completed its first hop, its second, and so on, in the measured time.
    std::vector<uint64_t> hopBytes;
    /// Payload delivered in each of FlowLedger::SetInterval()'s intervals, up to the last with any.
    std::vector<uint64_t> series;
    /// The delay of the first packet delivered in the measured time.
    Time firstDelay;
};

/**
 * Follows packets through IPv4 and Wi-Fi, or through a WpanMac, and gives each exactly one fate.
 *
 * A packet belongs to the furthest node that has received it. So when only the ACKs are lost and
 * the sender gives up, nothing is counted as dropped. Each fate is observed: none is worked out
 * as what is left over. It works with the stock MAC as with multihop's. Under a Custodian, whose
 * retransmissions make copies, a packet is dropped when its last copy is.
 *
 * Two kinds of loss have no trace of their own, and Close() books them: what a stock MAC discards
 * or still holds while its radio is off, and what AODV turns away or has kept past its time.
 *
 * Under Block Ack, the stock MAC may hold a packet back until earlier ones have come. So a drop is
 * taken back if the next hop passes the packet up after all, and one that it still holds at the
 * end is in flight.
 *
 * The ledger must outlive the simulation. Packets must not be fragmented, and only those of
 * AddBroadcastFlow() may be broadcast.
 *
 * @ingroup multihop
 */
class FlowLedger
{
  public:
    /**
     * @param devices every node's Wi-Fi device, with its IPv4 address and no queue disc: see
     *        MultihopIpv4Helper::Prepare(). Or those of MultihopHtcHelper
     * @param measureFrom the end of the warm-up
     */
    FlowLedger(const NetDeviceContainer& devices, Time measureFrom);

    FlowLedger(const FlowLedger&) = delete;
    FlowLedger& operator=(const FlowLedger&) = delete;

    /**
     * Adds a unicast flow.
     * @param sourceNode the id of the node at which it starts
     * @return the number of the flow, for Track() and GetFlow()
     */
    uint32_t AddFlow(uint32_t sourceNode);

    /**
     * Adds a flow of broadcasts that nobody forwards. A packet is delivered when it first reaches
     * IP at another node, and is `lost` if it was sent and reached none.
     *
     * @param source the Wi-Fi device that sends them
     * @return the number of the flow
     */
    uint32_t AddBroadcastFlow(Ptr<NetDevice> source);

    /**
     * Tags a payload that is about to go to its socket.
     * @param flow the number from AddFlow() or AddBroadcastFlow()
     * @param payload the packet, before any header is added
     */
    void Track(uint32_t flow, Ptr<const Packet> payload);

    /**
     * Records a drop that no trace tells of, as by a socket with no route.
     * @param reason the key under which FlowRecord::dropped counts it
     * @param packet one that was given to Track(); any other is ignored
     */
    void Drop(const std::string& reason, Ptr<const Packet> packet);

    /// Books a packet that waits where Close() does not look, once the simulation has stopped.
    void CountWaiting(Ptr<const Packet> packet);

    /// Has `callback` called after each delivery.
    void SetDeliveryCallback(std::function<void()> callback);

    /// Has each flow's deliveries recorded over the whole run, in steps of `interval`.
    void SetInterval(Time interval);

    /// Settles what is still in queues, once the simulation has stopped. It empties some of them.
    void Close();

    /**
     * @param flow the number from AddFlow() or AddBroadcastFlow()
     * @return its counts and delays, which are complete after Close()
     */
    const FlowRecord& GetFlow(uint32_t flow) const;

  private:
    /// A packet's wait for a route, in the private queue of a protocol such as AODV.
    struct RouteWait
    {
        Ptr<const Packet> copy{}; ///< The one that IP gave the protocol, once it has done so.
        Time expiry{};            ///< When that copy outlives the queue's timeout.
    };

    /// A packet that has no fate yet.
    struct Entry
    {
        uint32_t flow;
        uint32_t size;
        Time created;
        uint32_t holder; ///< The id of the furthest node that has it.
        uint32_t hops{0};
        Ptr<const Packet> queued{}; ///< The holder's copy, while the holder's MAC has it.
        std::optional<RouteWait> routeWait{};
        uint32_t reached{0};    ///< The most hops that it has completed.
        uint32_t copies{0};     ///< Under a Custodian, the nodes that have charge of it.
        uint8_t firstTtl{0};    ///< Likewise, its TTL or ring at the source.
        std::string lastLoss{}; ///< Likewise, why the last copy was given up.
        /// The nodes whose stock MAC discarded a copy while its radio was off.
        std::vector<uint32_t> strandedAt{};

        bool IsStrandedAt(uint32_t node) const;
    };

    using Entries = std::unordered_map<uint64_t, Entry>;

    void Connect(Ptr<NetDevice> device);
    void ConnectMac(Ptr<NetDevice> device);
    void ConnectMacDrops(Ptr<NetDevice> device);
    void ConnectFlowControl(Ptr<NetDevice> device);
    void ConnectBroadcaster(Ptr<NetDevice> device);
    void ConnectStockQueue(Ptr<NetDevice> device);
    void ConnectRouteQueue(Ptr<Ipv4L3Protocol> ipv4);
    void ConnectCustodian(Ptr<NetDevice> device, const char* silentLoss);
    void Arrive(Entry& entry, uint32_t hops);
    void ReleaseCopy(Ptr<const Packet> packet, const std::string& loss, const char* silentLoss);
    Entries::iterator Find(Ptr<const Packet> packet);
    Entries::iterator FindArrived(Ptr<const Packet> packet);
    Entries::iterator Revive(uint64_t id);
    void CountDropped(const std::string& reason, Entries::iterator entry);
    void DropQueued(const std::string& reason, Ptr<const WifiMpdu> mpdu);
    void CountInFlight(Entries::iterator entry);
    bool IsBroadcast(const Entry& entry) const;
    void CloseBroadcaster(Ptr<WifiNetDevice> device, Ptr<const Packet> latest);
    void CloseReordering();
    void CloseMac(Ptr<WifiNetDevice> device);
    void CloseCustodian(Ptr<NetDevice> device);
    void CloseRouteWait(Entries::iterator entry);
    void CloseArp(Ptr<NetDevice> device);

    void OnMacTx(Ptr<const Packet> packet);
    void OnMacRx(uint32_t node, Ptr<const Packet> packet);
    void OnRouted(const Ipv4Header&, Ptr<const Packet> packet, uint32_t interface);
    void OnDelivered(Ptr<const Packet> packet);

    NetDeviceContainer m_devices;
    Time m_measureFrom;
    Time m_interval;
    std::vector<FlowRecord> m_flows;
    std::vector<uint32_t> m_sources; ///< The first node of each flow.
    std::vector<bool> m_isBroadcast; ///< Of each flow.
    /// The nodes that broadcast, each with the last frame that its stock MAC began to send.
    std::map<uint32_t, Ptr<const Packet>> m_broadcasters;
    Entries m_entries;
    bool m_mayReorder{false}; ///< Whether a stock MAC can use Block Ack.
    Entries
        m_doubtful; ///< Then, the dropped packets that a next hop may hold. See lastLoss for why.
    std::list<EvictionWatch> m_evictions;
    uint64_t m_nextId{0};
    std::function<void()> m_onDelivery;
};

} // namespace ns3::multihop

#endif
